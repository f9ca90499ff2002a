import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial

import networkx as nx
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graphlode as gl
from oracles import condense, is_connected, subsets
from strategies import kinds, random_graph, randoms

# Figure 15 of Ahmed's paper.
PROFILES = {
    "12": [2, 1, 2, 0, 2, 0],
    "13": [2, 2, 2, 2, 0, 0],
    "23": [1, 2, 3, 0, 0, 2],
    "24": [3, 3, 1, 2, 2, 2],
    "25": [3, 1, 3, 0, 0, 0],
    "26": [1, 0, 0, 2, 1, 1],
    "34": [0, 2, 0, 1, 0, 1],
    "46": [0, 0, 2, 3, 2, 2],
}


def supporters(layers, edges, spread):
    def supports(layer):
        weights = [Fraction(str(layer.edges[edge]["weight"])) for edge in edges if layer.has_edge(*edge)]
        return len(weights) == len(edges) and (spread is None or max(weights) - min(weights) <= Fraction(str(spread)))

    return [number for number, layer in enumerate(layers) if supports(layer)]


@pytest.mark.parametrize("directed", [False, True])
@given(
    rng=randoms,
    kind=kinds,
    spread=st.sampled_from([None, 0, 0.2, 0.5]),
    min_edges=st.integers(1, 3),
    count=st.sampled_from([1, 3, 5, 70]),
)
def test_agrees_with_brute_force(directed, rng, kind, spread, min_edges, count):
    whole = random_graph(rng, rng.randint(3, 7), 8 if count < 10 else 5, directed)
    layers = [nx.create_empty_copy(whole) for _ in range(count)]
    for layer in layers:
        layer.add_weighted_edges_from((*edge, rng.randint(-2, 4) / 10) for edge in whole.edges if rng.random() < 0.8)
    layers[0].add_edge(*next(iter(whole.edges)), weight=0)
    min_support = rng.randint(1, (count + 1) // 2)
    held = {edges: supporters(layers, edges, spread) for edges in filter(is_connected, subsets(whole.edges, min_edges))}
    wanted = condense({edges: len(found) for edges, found in held.items() if len(found) >= min_support}, kind)
    found = gl.coherent_subgraphs(layers, min_support, max_spread=spread, kind=kind, min_edges=min_edges)
    rows = {
        frozenset((edge["source"], edge["target"]) for edge in row["edges"]): (row["support"], row["layers"])
        for row in found
    }
    assert rows == {edges: (support, held[edges]) for edges, support in wanted.items()}
    assert len(rows) == len(found)
    top_k = rng.choice([1, 2, 5, 40])
    largest = gl.coherent_subgraphs(layers, min_support, max_spread=spread, kind=kind, min_edges=min_edges, top_k=top_k)
    assert largest.frame.equals(found.frame.head(top_k))


@pytest.mark.parametrize("kind", ["maximal", "closed"])
@pytest.mark.parametrize(("spread", "count", "min_support"), [(None, 14, 6), (17, 5, 3)])
def test_large_patterns_are_found_by_windows(kind, spread, count, min_support):
    rng = random.Random(0)
    whole, layers = random_graph(rng, 40, 120), [nx.Graph() for _ in range(count)]
    for layer in layers:
        layer.add_weighted_edges_from((*edge, rng.randint(0, 20)) for edge in whole.edges if rng.random() < 0.9)
    mine = partial(gl.coherent_subgraphs, layers, min_support, max_spread=spread, kind=kind)
    found, largest = mine(), mine(top_k=15)
    assert largest.frame.equals(found.frame.head(15))
    assert largest.info["method"] == "windows"


def test_top_k_reaches_what_cannot_be_listed():
    # Layer i lacks i + 1 edges of a star, and no edge is lacking twice. Any 20 of the 40 give a maximal pattern.
    layers = [nx.star_graph(900) for _ in range(40)]
    for number, layer in enumerate(layers):
        layer.remove_nodes_from(range(1 + sum(range(number + 1)), 1 + sum(range(number + 2))))
    found = gl.coherent_subgraphs(layers, 20, top_k=4)
    assert found.frame["size"].to_list() == [690, 689, 688, 688]
    assert found[0]["layers"] == list(range(20))
    assert gl.coherent_subgraphs(layers, 20, top_k=4, kind="all").frame["size"].to_list() == [690, 689, 689, 689]


@pytest.mark.parametrize(
    ("spread", "answer"),
    [(1, {"12 24", "24 34", "24 26 46", "12 13 23", "12 13 25"}), (None, {"24 34", "24 26 46", "12 13 23 24 25"})],
)
def test_figure_15(spread, answer):
    table = pl.DataFrame(
        [[*edge, *weights] for edge, weights in PROFILES.items()], ["source", "target", *"uvwxyz"], orient="row"
    )
    found = gl.coherent_subgraphs(gl.Layers.from_profiles(table), 3, max_spread=spread)
    assert {" ".join(edge["source"] + edge["target"] for edge in row["edges"]) for row in found} == answer
    if spread == 1:
        expected = {
            "frequent_edges": 8,
            "multi_edge_patterns": 5,
            "mean_size": 2.6,
            "density": (2 / 3 + 2 / 3 + 1 + 1 + 1 / 2) / 5,
            "largest_size": 3,
        }
        assert {name: found.info[name] for name in expected} == pytest.approx(expected)


def test_a_huge_pattern_costs_one_closure():
    assert gl.coherent_subgraphs([nx.path_graph(50_001)] * 2, 2).frame["size"].to_list() == [50_000]


def test_large_weights_are_within_a_decimal_spread():
    layer = nx.Graph([(0, 1, {"weight": 1000000.1}), (1, 2, {"weight": 1000000.3})])
    assert gl.coherent_subgraphs([layer], 1, max_spread=0.2).frame["size"].to_list() == [2]


def test_a_spread_without_weights_warns():
    with pytest.warns(gl.InputWarning, match="no weights"):
        gl.coherent_subgraphs([nx.path_graph(3)], 1, max_spread=1)


def test_layers_from_groups():
    rows = [
        ("kdd", 1, "ann"),
        ("kdd", 1, "bo"),
        ("kdd", 1, "bo"),
        ("kdd", 2, "bo"),
        ("kdd", 2, "ann"),
        ("kdd", 2, "cy"),
        ("www", 1, "cy"),
    ]
    layers = gl.Layers.from_groups(pl.DataFrame(rows, ["venue", "paper", "author"], orient="row"))
    assert layers.names == ["kdd", "www"]
    assert layers.edges.rows() == [("kdd", "ann", "bo", 2), ("kdd", "ann", "cy", 1), ("kdd", "bo", "cy", 1)]


def test_top_k_under_a_cap_and_on_workers():
    rng = random.Random(0)
    mine = partial(gl.coherent_subgraphs, [random_graph(rng, 20, 160) for _ in range(24)], 6)
    largest = mine(top_k=10, threads=1)
    with ThreadPoolExecutor(2) as workers:
        assert mine(top_k=10, executor=workers).frame.equals(largest.frame)
    with pytest.warns(gl.IncompleteWarning, match="max_patterns"):
        assert mine(top_k=10**9, max_patterns=10, threads=3).frame.equals(largest.frame)
