"""Writes the example networks, which are synthetic.

One has 16 planted groups of 8 vertices, with doubtful edges between them. The other is a backbone of 5 regions with 6
sites each, whose long links between regions are the less available.
"""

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

backbone = gl.datasets.block_network(
    30, edges_per_vertex=1.7, block_size=6, inner_probability=(0.999, 0.9999), outer_probability=(0.99, 0.999), seed=368
)
sites = {site: f"{'ABCDE'[site // 6]}{site % 6 + 1}" for site in backbone.vertices}
links = backbone.edges.select(
    pl.col("source", "target").replace_strict(sites), availability=pl.col("probability").round(5)
)
links.write_csv(folder / "backbone.csv")
print(backbone)
