"""A backbone's weakest links: how long is it down, which links are to blame, and what would upgrading them buy?

The backbone is synthetic, from make_data.py. Give a file name to get a picture too.
"""

import sys
from pathlib import Path

import polars as pl

import graphlode as gl

UPGRADED, UPGRADES = 0.9999, 3

backbone = gl.read_graph(Path(__file__).parent / "data" / "backbone.csv", probability="availability")
print(backbone, gl.reliability(backbone).summary(), sep="\n")

# Raising a link's availability by x raises the reliability by x times the link's importance. So the weakest link is not
# always the least available one, nor the most important one.
gain = pl.col("importance") * (UPGRADED - pl.col("probability"))


def ranked(network: gl.Graph) -> pl.DataFrame:
    return gl.edge_importance(network).with_columns(gain=gain).sort("gain", descending=True, maintain_order=True)


print("\nThe weakest links:")
print(ranked(backbone).select("source", "target", "probability", "importance", "gain").head(5))

# Two links of one cut are important for the same reason. Upgrading one relieves the other, so rank again each time.
network = backbone
for _ in range(UPGRADES):
    links = ranked(network)
    source, target, availability = links.row(0)[:3]
    is_first = pl.int_range(pl.len()) == 0
    network = gl.Graph.from_edges(
        links.select("source", "target", probability=pl.when(is_first).then(UPGRADED).otherwise("probability"))
    )
    minutes = gl.reliability(network).downtime / 60
    print(f"Upgrade {source}-{target} from {availability:.3%}: down {minutes:.1f} minutes a year")

# Between two data centres, the routers on the way matter as well as the links.
centres = ["A1", "E1"]
routers = {site: 0.9995 for site in backbone.vertices if site not in centres}
for label, up in [("perfect routers", None), ("routers of 99.95%", routers)]:
    service = gl.reliability(backbone, terminals=centres, vertex_probability=up)
    print(f"{' to '.join(centres)} with {label}: {service.nines:.2f} nines")

if len(sys.argv) > 1:
    gl.plot_importance(gl.edge_importance(backbone), sys.argv[1])
