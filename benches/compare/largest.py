"""The largest reliable sets: on protein networks beside a plain greedy search, and on a million generated edges."""

from functools import partial
from typing import Any

import graphlode as gl
from compare.cases import Data
from compare.measuring import function, header, row

#: A file under ``networks``, the threshold, and the size that greedy removal and re-adding on sampled worlds reaches.
NETWORKS = [
    ("string_interactions.tsv", 0.95, 146),
    ("krogan2006_core.txt", 0.95, 626),
    ("collins2007.txt", 0.95, 553),
    ("gavin2006_socioaffinities_rescaled.txt", 0.9, 55),
    ("4932.protein.physical.links.v12.0.csv.gz", 0.95, None),
]


def _summary(found: gl.Patterns) -> tuple[int, float, int]:
    return found[0]["size"], found[0]["lower"], len(found)


def _measure(name: str, graph: gl.Graph, threshold: float, greedy: Any) -> bool:
    run = function(partial(gl.reliable_subgraphs, graph, threshold, kind="largest", threads=1), _summary)
    size, lower, rows = run.answer
    gain = [greedy, f"{size / greedy - 1:+.1%}"] if greedy else ["", ""]
    row(name, len(graph.edges), str(threshold), size, *gain, f"{lower:.4f}", rows, run.seconds, run.megabytes)
    return bool(size >= (greedy or 0))


def _header() -> None:
    header("network", "edges", "α", "first row", "greedy", "gain", "its lower bound", "rows", "s", "MB")


def largest(data: Data) -> bool:
    _header()
    if data.folder is None:
        return _measure("generated", gl.datasets.block_network(3000, edges_per_vertex=5), 0.95, None)
    paths = [(data.folder / "networks" / name, threshold, greedy) for name, threshold, greedy in NETWORKS]
    reached = [_measure(path.name, gl.read_graph(path), *case) for path, *case in paths if path.exists()]
    return all(reached)


def largest_generated(_: Data) -> bool:
    """Two sizes, to show that time and memory grow with the edges."""
    _header()
    for vertices in (10_000, 100_000):
        _measure("blocks", gl.datasets.block_network(vertices, edges_per_vertex=10, block_size=50), 0.95, None)
    return True


SUITES = {"largest": largest, "largest-generated": largest_generated}
