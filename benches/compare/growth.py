"""Every function on plain shapes of two sizes, to show what grows faster than its answer needs."""

import math
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

import graphlode as gl
from compare.cases import Data
from compare.measuring import header, row

SIZES = (4_000, 40_000)
MOST_SECONDS, MOST_ROWS = 5, 50_000

# Below this a time is mostly fixed costs and noise.
LEAST_SECONDS = 0.01

Ends = NDArray[np.int64]


def _lattice(rows: int, columns: int) -> Ends:
    cells = np.arange(rows * columns).reshape(rows, columns)
    return np.hstack([[cells[:, :-1].ravel(), cells[:, 1:].ravel()], [cells[:-1].ravel(), cells[1:].ravel()]])


def _hubs(hubs: int, vertices: int) -> Ends:
    return np.array([np.repeat(np.arange(hubs), vertices - hubs), np.tile(np.arange(hubs, vertices), hubs)])


SHAPES: dict[str, Callable[[int], Ends]] = {
    "path": lambda vertices: _lattice(1, vertices),
    "star": lambda vertices: _hubs(1, vertices),
    "grid": lambda vertices: _lattice(math.isqrt(vertices), math.isqrt(vertices)),
    "ladder": lambda vertices: _lattice(2, vertices // 2),
    "K(2,n)": lambda vertices: _hubs(2, vertices),
}


def _containers(ends: Ends) -> dict[str, Any]:
    """Names and edges are shuffled, so that no function gains from their order."""
    random = np.random.default_rng(0)
    sources, targets = random.permutation(ends.max() + 1)[random.permutation(ends, axis=1)]
    edges = pl.DataFrame({"source": sources, "target": targets})
    twice = pl.concat(edges.with_columns(copy=copy) for copy in range(2))
    return {
        "graph": gl.Graph.from_edges(edges, probability=0.9),
        "layers": gl.Layers.from_edges(twice, layer="copy"),
        "database": gl.Database.from_frames(twice, graph="copy"),
        "uncertain": gl.Database.from_frames(twice.with_columns(probability=0.9), graph="copy"),
        "baskets": gl.Transactions(edges.rows()),
    }


#: The container, the function and its arguments. The bounds keep each answer finite on every shape.
CALLS: dict[str, tuple[str, str, dict[str, Any]]] = {
    "reliable, all": ("graph", "reliable_subgraphs", {"min_reliability": 0.85}),
    "reliable, largest": ("graph", "reliable_subgraphs", {"min_reliability": 0.85, "kind": "largest"}),
    "clusters": ("graph", "reliable_clusters", {"min_reliability": 0.85}),
    "clusters, overlapping": ("graph", "reliable_clusters", {"min_reliability": 0.85, "max_overlap": 0.5}),
    "reliability": ("graph", "reliability", {}),
    "importance": ("graph", "edge_importance", {}),
    "cohesive, maximal": ("layers", "cohesive_sets", {"min_support": 2, "kind": "maximal"}),
    "cohesive, closed": ("layers", "cohesive_sets", {"min_support": 2, "kind": "closed"}),
    "coherent": ("layers", "coherent_subgraphs", {"min_support": 2}),
    "frequent": ("database", "frequent_subgraphs", {"min_support": 2, "max_edges": 4}),
    "frequent, closed": ("database", "frequent_subgraphs", {"min_support": 2, "max_edges": 4, "kind": "closed"}),
    "frequent, whole rings": ("database", "frequent_subgraphs", {"min_support": 2, "max_edges": 4, "rings": "whole"}),
    "discriminative": ("database", "discriminative_subgraphs", {"classes": [0, 1], "positive": 1, "max_edges": 4}),
    "treewidth": ("database", "treewidth", {}),
    "expected": ("uncertain", "expected_subgraphs", {"min_support": 0.5, "max_edges": 2}),
    "probable": ("uncertain", "probable_subgraphs", {"min_support": 1, "min_probability": 0.5, "max_edges": 2}),
    "itemsets": ("baskets", "frequent_itemsets", {"min_support": 1, "kind": "closed"}),
}
_WITHOUT_ROWS = ("reliability", "edge_importance", "treewidth")


def _seconds(container: Any, function: str, arguments: dict[str, Any]) -> float:
    limits = {"threads": 1, "time_limit": MOST_SECONDS} | (
        {} if function in _WITHOUT_ROWS else {"max_patterns": MOST_ROWS}
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", gl.GraphlodeWarning)
        began = time.perf_counter()
        getattr(gl, function)(container, **arguments, **limits)
        return time.perf_counter() - began


def growth(_: Data) -> bool:
    """A cell has the seconds for the larger input, and how many times that is of the smaller one's."""
    inputs = [[_containers(shape(size)) for size in SIZES] for shape in SHAPES.values()]
    header(f"{SIZES[1]:,} vertices: s (× {SIZES[0]:,})", *SHAPES)
    for name, (container, function, arguments) in CALLS.items():
        cells = []
        for pair in inputs:
            small, large = (_seconds(made[container], function, arguments) for made in pair)
            ratio = "cut" if large > 0.9 * MOST_SECONDS else f"× {large / max(small, LEAST_SECONDS):.0f}"
            cells.append(f"{large:.2f}" + f" ({ratio})" * (large > 10 * LEAST_SECONDS))
        row(name, *cells)
    return True


SUITES = {"growth": growth}
