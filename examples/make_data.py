"""Writes the example network, which is synthetic: 16 planted groups of 8 vertices, with doubtful edges between them."""

import sys
from pathlib import Path

import polars as pl

import graphlode as gl

folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "data"
network = gl.datasets.block_network(
    128, edges_per_vertex=2.8, block_size=8, mixing=0.25, inner_probability=(0.3, 0.99), outer_probability=(0.05, 0.4)
)
named = network.edges.select(pl.format("P{}", "source"), pl.format("P{}", "target"), pl.col("probability").round(2))
named.write_csv(folder / "network.tsv", separator="\t")
print(network)
