"""The two engines of frequent subgraphs, on graphs with hubs."""

from functools import partial
from typing import Any

import networkx as nx

import graphlode as gl
from compare import measuring
from compare.cases import Data
from compare.measuring import header, row

MOST_SECONDS = 10
METHODS = ("treewidth", "gspan", "auto")


def _caterpillar(*degrees: int) -> Any:
    graph = nx.path_graph(len(degrees))
    for hub, degree in enumerate(degrees):
        nx.add_star(graph, [hub, *range(len(graph), len(graph) + degree)])
    return graph


def _mining(graphs: list[Any], support: int, **arguments: Any) -> partial[Any]:
    database = gl.Database.from_networkx(graphs)
    return partial(gl.frequent_subgraphs, database, support, threads=1, time_limit=MOST_SECONDS, **arguments)


def _answer(found: gl.Patterns) -> tuple[int, int] | None:
    cut = found.info["stopped_by"] == "time_limit"
    return None if cut else (len(found), int(found.frame.with_row_index().hash_rows().sum()))


def hubs(data: Data) -> bool:
    trees = [_caterpillar(12, 14, 16), _caterpillar(16, 12, 14), _caterpillar(15, 15, 15)]
    windmills = [nx.windmill_graph(blades, 3) for blades in (10, 11)]
    narrow, wide = ([nx.complete_bipartite_graph(3, legs + more) for more in (0, 1)] for legs in (8, 100))
    calls = {
        "stars of 30, 40, 50 leaves": _mining([nx.star_graph(leaves) for leaves in (30, 40, 50)], 2),
        "trees with 3 hubs of 12 to 16": _mining(trees, 2),
        "the same, `top_k=10`": _mining(trees, 2, top_k=10),
        "K(2,n), n = 20, 21": _mining([nx.complete_bipartite_graph(2, legs) for legs in (20, 21)], 2),
        "K(3,n), n = 8, 9": _mining(narrow, 2),
        'the same, `kind="closed"`': _mining(narrow, 2, kind="closed"),
        "K(3,n), n = 100, 101, `max_edges=12`": _mining(wide, 2, max_edges=12),
        "10 or 11 triangles on one vertex": _mining(windmills, 2),
        "the same, `max_patterns=100`": _mining(windmills, 2, max_patterns=100),
        str(case := data.cases("frequent")[0]): case.run(),
    }
    header("graphs", "patterns", *(f'`"{method}"` s' for method in METHODS), "auto over the quicker", "same answer")
    agree = True
    for name, call in calls.items():
        runs = [measuring.function(partial(call, method=method), _answer) for method in METHODS]
        answers = {run.answer for run in runs} - {None}
        agree &= len(answers) == 1
        times = (run.seconds if run.answer else f"> {MOST_SECONDS}" for run in runs)
        over = runs[2].seconds / min(runs[0].seconds, runs[1].seconds)
        row(name, max(answers, default=[0])[0], *times, over, len(answers) == 1)
    return agree


def delay(_: Data) -> bool:
    """The tree-width engine's milliseconds per pattern, by the degree of the hubs and the most edges of a pattern."""
    degrees = (16, 256, 4096)
    families = {
        "K(2,n)": lambda degree: nx.complete_bipartite_graph(2, degree),
        "triangles on one vertex": lambda degree: nx.windmill_graph(degree // 2, 3),
    }
    header("graph", "most edges", *(f"degree {degree:,}" for degree in degrees))
    for name, family in families.items():
        for edges in (6, 12, 24):
            calls = (_mining([family(degree)], 1, method="treewidth", max_edges=edges) for degree in degrees)
            row(name, edges, *(1000 * run.seconds / run.answer for run in map(measuring.function, calls)))
    return True


SUITES = {"hubs": hubs, "delay": delay}
