"""The two engines on graphs with hubs."""

from functools import partial
from typing import Any

import networkx as nx

import graphlode as gl
from compare import measuring
from compare.cases import Data, write_database
from compare.frequent import gbolt, totals, verdict
from compare.measuring import header, row

HUB_SECONDS = 20


def _caterpillar(*degrees: int) -> Any:
    graph = nx.path_graph(len(degrees))
    for hub, degree in enumerate(degrees):
        nx.add_star(graph, [hub, *range(len(graph), len(graph) + degree)])
    return graph


def hubs(data: Data) -> bool:
    inputs = {
        "stars of 30, 40, 50": [nx.star_graph(leaves) for leaves in (30, 40, 50)],
        "trees, 3 hubs of 12 to 16": [_caterpillar(12, 14, 16), _caterpillar(16, 12, 14), _caterpillar(15, 15, 15)],
        "K(2,n), n = 12 to 14": [nx.complete_bipartite_graph(2, legs) for legs in (12, 13, 14)],
        "K(2,n), n = 20, 21": [nx.complete_bipartite_graph(2, legs) for legs in (20, 21)],
        "K(3,n), n = 10, 11": [nx.complete_bipartite_graph(3, legs) for legs in (10, 11)],
    }
    header("unlabelled graphs, support 2", "patterns", "gBolt s", "treewidth s", "gspan s", "auto s", "same answer")
    agree = True
    for name, graphs in inputs.items():
        path = write_database(gl.Database.from_networkx(graphs), data.scratch / "hubs.txt")
        theirs = gbolt(path, 2, data.scratch, most_seconds=HUB_SECONDS)
        ours = [
            measuring.function(partial(gl.frequent_subgraphs, path, 2, method=method, threads=1), totals)
            for method in ("treewidth", "gspan", "auto")
        ]
        same = len({run.answer for run in ours}) == 1 and verdict(ours[0], theirs, path, 2)
        agree &= bool(same)
        fate = theirs.seconds if theirs.answer else f"stopped at {theirs.seconds:.0f} s, {theirs.megabytes:,.0f} MB"
        row(name, ours[0].answer[0], fate, *(run.seconds for run in ours), same)
    header("hub degree", "star: ms per pattern", "K(2,n): ms per pattern")
    for degree in (8, 16, 32):
        graphs = (nx.star_graph(degree), nx.complete_bipartite_graph(2, degree))
        runs = (
            measuring.function(
                partial(gl.frequent_subgraphs, gl.Database.from_networkx([graph]), 1, method="treewidth", threads=1)
            )
            for graph in graphs
        )
        row(degree, *(1000 * run.seconds / run.answer for run in runs))
    case = data.cases("frequent")[0]
    runs = [measuring.function(case.run(method=method), totals) for method in ("treewidth", "gspan")]
    header("no hubs", "treewidth s", "gspan s", "same answer")
    row(case, *(run.seconds for run in runs), runs[0].answer == runs[1].answer)
    return agree and runs[0].answer == runs[1].answer


SUITES = {"hubs": hubs}
