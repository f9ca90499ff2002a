"""One uncertain database under both semantics: frequent on average, and frequent with high probability."""

import polars as pl

import graphlode as gl

database = gl.datasets.kuramochi_karypis(300, graph_size=15, patterns=20, vertex_labels=5, probability_mean=0.7)
print(database)

on_average = gl.expected_subgraphs(database, 0.1, min_edges=3)
surely = gl.probable_subgraphs(database, 0.1, 0.99, min_edges=3)
print(on_average.sort("expected_support", descending=True).head(5))

# Patterns just above the threshold on average fall below it in many worlds.
doubtful = on_average.frame.join(surely.frame, on=["labels", "edges"], how="anti")
print(
    f"{len(doubtful)} of {len(on_average)} are not frequent with probability 0.99. Their expected support is at most:"
)
print(doubtful.select(pl.col("expected_support").max()).item())
