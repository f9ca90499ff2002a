"""Writes the example data, which is synthetic.

- network.tsv has 16 planted groups of 8 vertices, with doubtful edges between them.
- backbone.csv has 5 regions of 6 sites each, whose long links between regions are the less available.
- contacts.csv has the minutes that 24 people in 4 teams spent together, on each of 6 days.
- graphs.txt has 60 small labelled graphs with uncertain edges.
"""

import sys
from pathlib import Path

import numpy as np
import polars as pl

import graphlode as gl

folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "data"
network = gl.datasets.block_network(
    128, edges_per_vertex=2.8, block_size=8, mixing=0.25, inner_probability=(0.3, 0.99), outer_probability=(0.05, 0.4)
)
named = network.edges.select(pl.format("P{}", "source"), pl.format("P{}", "target"), pl.col("probability").round(2))
named.write_csv(folder / "network.tsv", separator="\t")
print(network)

backbone = gl.datasets.block_network(
    30, edges_per_vertex=1.7, block_size=6, inner_probability=(0.999, 0.9999), outer_probability=(0.99, 0.999), seed=368
)
sites = {site: f"{'ABCDE'[site // 6]}{site % 6 + 1}" for site in backbone.vertices}
links = backbone.edges.select(
    pl.col("source", "target").replace_strict(sites), availability=pl.col("probability").round(5)
)
links.write_csv(folder / "backbone.csv")
print(backbone)

random = np.random.default_rng(0)
pairs = gl.datasets.block_network(
    24, edges_per_vertex=2, block_size=6, inner_probability=(0.5, 0.95), outer_probability=(0.05, 0.3)
).edges
days = (
    pairs.select(
        pl.lit(f"day{day}").alias("layer"),
        pl.format("p{}", "source"),
        pl.format("p{}", "target"),
        weight=(30 * pl.col("probability") + random.integers(0, 6, len(pairs))).cast(int),
    ).filter(random.random(len(pairs)) < pairs["probability"].to_numpy())
    for day in range(1, 7)
)
pl.concat(days).write_csv(folder / "contacts.csv")

database = gl.datasets.kuramochi_karypis(60, graph_size=9, patterns=6, vertex_labels=5)
with (folder / "graphs.txt").open("w") as text:
    for number, graph in enumerate(database.to_networkx()):
        print("t #", number, file=text)
        for vertex, label in graph.nodes(data="label"):
            print("v", vertex, "ABCDE"[label], file=text)
        for source, target, probability in graph.edges(data="probability"):
            print("e", source, target, "link", round(probability, 2), file=text)
print(database)
