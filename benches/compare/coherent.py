"""The largest coherent patterns, where the full answer is out of reach."""

from functools import partial

import graphlode as gl
from compare import measuring
from compare.cases import Data, communities, worlds_of
from compare.measuring import header, row

TOP_K, MOST_SECONDS = 20, 10


def _summary(found: gl.Patterns) -> tuple[list[int], int, bool]:
    return found.frame["size"].to_list(), found.info["nodes"], found.complete


def largest_coherent(data: Data) -> bool:
    """The folder's connectomes, or else worlds of a generated network. One thread."""
    path = None if data.folder is None else next(data.folder.rglob("*connectomes*"), None)
    layers = gl.read_layers(path) if path else gl.Layers.from_edges(worlds_of(communities(60), 32))
    header("spread", "support", "largest", f"{TOP_K}th", "nodes per row", "s", "finished")
    for spread in (None, 20_000 if path else 2):
        for support in (24, 20, 16, 12, 8, 2):
            options = {"max_spread": spread, "top_k": TOP_K, "threads": 1, "time_limit": MOST_SECONDS}
            run = measuring.function(partial(gl.coherent_subgraphs, layers, support, **options), _summary)
            sizes, nodes, complete = run.answer
            if sizes:
                row(spread or "none", support, sizes[0], sizes[-1], nodes // len(sizes), run.seconds, complete)
    return True


SUITES = {"largest-coherent": largest_coherent}
