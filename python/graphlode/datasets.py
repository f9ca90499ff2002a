"""Seeded generators of synthetic data. The same arguments give the same data with the same version of numpy."""

import numpy as np
import polars as pl

from graphlode import _arguments
from graphlode._containers.database import Database
from graphlode._containers.graph import Graph
from graphlode._errors import InputError

__all__ = ["block_network", "kuramochi_karypis"]

_Sketch = tuple[list[int], dict[tuple[int, int], int]]


def kuramochi_karypis(
    graphs: int = 1000,
    *,
    graph_size: float = 20,
    patterns: int = 100,
    pattern_size: float = 5,
    vertex_labels: int = 10,
    edge_labels: int = 1,
    probability_mean: float = 0.9,
    probability_sd: float = 0.1,
    uncertain_vertices: bool = False,
    seed: int = 0,
) -> Database:
    """A database after Kuramochi and Karypis: connected graphs, glued together from recurring seed patterns.

    Parameters
    ----------
    graphs, graph_size, patterns, pattern_size, vertex_labels, edge_labels
        The paper's D, T, L, I, V and E. Sizes are means, in edges, of Poisson distributions.
    probability_mean, probability_sd
        Edge probabilities are normal, clipped to [0.001, 1]. A mean of 1 and no deviation give a certain database.
    uncertain_vertices
        Whether vertices have such probabilities too.

    Examples
    --------
    >>> len(kuramochi_karypis(20, graph_size=10, vertex_labels=5))
    20
    """
    for name, count in {
        "graphs": graphs,
        "patterns": patterns,
        "vertex_labels": vertex_labels,
        "edge_labels": edge_labels,
    }.items():
        _arguments.whole(name, count, 1)
    _arguments.number("graph_size", graph_size, 1e6)
    _arguments.number("pattern_size", pattern_size, 1e6)
    _arguments.number("probability_mean", probability_mean, 1)
    _arguments.number("probability_sd", probability_sd, zero=True)
    random = np.random.default_rng(_arguments.whole("seed", seed, 0))
    seeds = [
        _seed_pattern(max(1, random.poisson(pattern_size)), vertex_labels, edge_labels, random) for _ in range(patterns)
    ]
    popularity = np.cumsum(random.exponential(size=patterns))
    vertex_rows: list[tuple[int, ...]] = []
    edge_rows: list[tuple[int, ...]] = []
    for graph in range(graphs):
        sketch: _Sketch = ([], {})
        wanted = max(1, random.poisson(graph_size))
        while len(sketch[1]) < wanted:
            pattern = seeds[np.searchsorted(popularity, random.random() * popularity[-1])]
            # A pattern that does not fit goes in half of the time, which keeps the mean size.
            if sketch[1] and len(sketch[1]) + len(pattern[1]) > wanted and random.random() < 0.5:
                break
            _glue(sketch, pattern, edge_labels, random)
        vertex_rows += [(graph, *vertex) for vertex in enumerate(sketch[0])]
        edge_rows += [(graph, *ends, label) for ends, label in sketch[1].items()]

    def frame(rows: list[tuple[int, ...]], columns: list[str], is_uncertain: bool) -> pl.DataFrame:
        drawn = (
            random.normal(probability_mean, probability_sd, len(rows)).clip(0.001, 1)
            if is_uncertain
            else np.ones(len(rows))
        )
        return pl.DataFrame(np.array(rows), schema=columns, orient="row").with_columns(probability=drawn)

    return Database.from_frames(
        frame(edge_rows, ["graph", "source", "target", "label"], True),
        frame(vertex_rows, ["graph", "vertex", "label"], uncertain_vertices),
    )


def _seed_pattern(size: int, vertex_labels: int, edge_labels: int, random: np.random.Generator) -> _Sketch:
    """A connected graph in which about one edge in five closes a cycle."""
    vertices, edges = 1, dict[tuple[int, int], int]()
    while len(edges) < size:
        source, target = sorted(random.integers(vertices, size=2).tolist())
        if source == target or (source, target) in edges or random.random() > 0.4:
            source, target, vertices = int(random.integers(vertices)), vertices, vertices + 1
        edges[source, target] = int(random.integers(edge_labels))
    return random.integers(vertex_labels, size=vertices).tolist(), edges


def _glue(sketch: _Sketch, pattern: _Sketch, edge_labels: int, random: np.random.Generator) -> None:
    """Adds a pattern, sharing a vertex with the graph if they have a label in common, and by a new edge otherwise."""
    labels, edges = sketch
    shared = [
        (ours, theirs) for ours, label in enumerate(labels) for theirs, other in enumerate(pattern[0]) if label == other
    ]
    ours, theirs = shared[random.integers(len(shared))] if shared else (None, None)
    if labels and not shared:
        edges[int(random.integers(len(labels))), len(labels)] = int(random.integers(edge_labels))
    places = []
    for vertex, label in enumerate(pattern[0]):
        places.append(ours if ours is not None and vertex == theirs else len(labels))
        labels += [label] * (vertex != theirs)
    edges.update({(places[source], places[target]): label for (source, target), label in pattern[1].items()})


def block_network(
    vertices: int = 1000,
    *,
    edges_per_vertex: float = 1.5,
    block_size: int = 10,
    mixing: float = 0.2,
    inner_probability: tuple[float, float] = (0.0, 1.0),
    outer_probability: tuple[float, float] = (0.0, 1.0),
    seed: int = 0,
) -> Graph:
    """A block random network with uniform edge probabilities. Vertex ``v`` is in block ``v // block_size``.

    Parameters
    ----------
    edges_per_vertex, mixing
        The number of edges, and the share of them that join two blocks.
    inner_probability, outer_probability
        The ranges of the probabilities within blocks, and between them.

    Examples
    --------
    >>> block_network(3000)
    Graph(3,000 vertices, 4,500 edges)
    """
    vertices, block_size = _arguments.whole("vertices", vertices, 2), _arguments.whole("block_size", block_size, 1)
    total = round(vertices * _arguments.number("edges_per_vertex", edges_per_vertex, 1e6))
    outer = 0 if block_size >= vertices else round(total * _arguments.number("mixing", mixing, 1, zero=True))
    inner_pairs = vertices // block_size * _pairs(block_size) + _pairs(vertices % block_size)
    if total - outer > inner_pairs or outer > _pairs(vertices) - inner_pairs:
        raise InputError(
            f"blocks of {block_size} have no room for that many edges; change edges_per_vertex, block_size or mixing"
        )
    random = np.random.default_rng(_arguments.whole("seed", seed, 0))
    parts = []
    for count, is_inner, (low, high) in ((total - outer, True, inner_probability), (outer, False, outer_probability)):
        pairs = pl.DataFrame(schema={"source": pl.Int64, "target": pl.Int64})
        while len(pairs) < count:
            first = random.integers(vertices, size=2 * count)
            second = (
                first // block_size * block_size + random.integers(block_size, size=len(first))
                if is_inner
                else random.integers(vertices, size=len(first))
            )
            fits = (first != second) & (second < vertices) & ((first // block_size == second // block_size) == is_inner)
            drawn = pl.DataFrame({"source": np.minimum(first, second)[fits], "target": np.maximum(first, second)[fits]})
            pairs = pl.concat([pairs, drawn]).unique(maintain_order=True)
        parts.append(pairs.head(count).with_columns(probability=random.uniform(low, high, count)))
    # Vertices without an edge belong to the network too.
    return Graph._of_numbered(vertices, pl.concat(parts).sort("source", "target"))


def _pairs(count: int) -> int:
    return count * (count - 1) // 2
