"""Ahmed's co-authorship study, on generated data: which teams publish equally often at several venues?"""

import numpy as np
import polars as pl

import graphlode as gl

random = np.random.default_rng(0)
venues = [f"venue {number}" for number in range(20)]

# Teams of two to six authors return to their favourite venues. Now and then a member sits a paper out, or a guest
# joins.
rows = []
for team in range(400):
    members = random.choice(3000, size=random.integers(2, 7), replace=False)
    for venue in random.choice(venues, size=min(random.geometric(0.3), 12), replace=False):
        for paper in range(random.integers(1, 4)):
            authors = [*members[random.random(len(members)) < 0.9], *random.choice(3000, size=random.poisson(0.3))]
            rows += [(str(venue), f"{team}/{paper}", f"author {author}") for author in authors]

papers = pl.DataFrame(rows, ["venue", "paper", "author"], orient="row")
layers = gl.Layers.from_groups(papers, layer="venue", group="paper", member="author")
print(layers)

columns = ["frequent_edges", "multi_edge_patterns", "mean_size", "density", "largest_size"]
table = []
for support, spread in [(8, 0), (6, 0), (4, 0), (3, 0), (2, 0), (4, 1), (4, 2)]:
    found = gl.coherent_subgraphs(layers, support, max_spread=spread)
    table.append(
        {"support": support, "spread": spread, "patterns": len(found)} | {name: found.info[name] for name in columns}
    )
print(pl.DataFrame(table))

largest = gl.coherent_subgraphs(layers, 4, max_spread=0).to_networkx(0)
print("The largest team at support 4:", sorted(largest), "at", largest.graph["layers"])
