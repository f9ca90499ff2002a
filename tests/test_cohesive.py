import random
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graphlode as gl
from oracles import condense, vertex_sets
from strategies import kinds, random_graph, randoms, size_bounds

KINDS = ["all", "closed", "maximal"]


def supports(found):
    rows = {frozenset(row["vertices"]): row["support"] for row in found}
    assert len(rows) == len(found)
    return rows


def variations(rng, graph, count, changes):
    """Layers that differ in a few edges, so that sets lie in others of higher support."""
    return [
        nx.symmetric_difference(graph, random_graph(rng, len(graph), rng.randint(0, changes))) for _ in range(count)
    ]


def small_layers(rng, count):
    vertices = rng.randint(3, 8 if count < 20 else 5)
    if rng.random() < 0.5:
        return [random_graph(rng, vertices, rng.randint(2, 12)) for _ in range(count)]
    return variations(rng, random_graph(rng, vertices, rng.randint(5, 16)), count, 3)


@pytest.mark.parametrize("kind", KINDS)
@given(rng=randoms, bounds=size_bounds(), count=st.sampled_from([1, 2, 3, 4, 7, 70]))
def test_agrees_with_brute_force(kind, rng, bounds, count):
    layers = small_layers(rng, count)
    min_support = rng.randint(1, count)
    options = {"kind": kind, "min_size": bounds[0], "max_size": bounds[1]}
    found = gl.cohesive_sets(layers, min_support, **options)
    assert found.complete
    assert supports(found) == condense(vertex_sets.cohesive_sets(layers, min_support, *bounds), kind)
    top_k = rng.choice([1, 2, 5, 20, 1000])
    top = gl.cohesive_sets(layers, min_support, top_k=top_k, **options)
    assert top.complete
    assert top.frame.equals(found.frame.head(top_k))


@given(rng=randoms, kind=kinds, max_size=st.sampled_from([None, None, 4, 6, 9]))
def test_kinds_and_top_k_agree_with_the_full_list_on_larger_layers(rng, kind, max_size):
    graph = random_graph(rng, 12, rng.randint(12, 20))
    layers = gl.Layers.from_networkx(variations(rng, graph, rng.randint(2, 5), 10))
    min_support = rng.randint(1, len(layers))
    every = supports(gl.cohesive_sets(layers, min_support, max_size=max_size))
    expected = {}
    for members, support in every.items():
        if kind == "all" or not any(
            members < row and (kind == "maximal" or support == of) for row, of in expected.items()
        ):
            expected[members] = support
    found = gl.cohesive_sets(layers, min_support, kind=kind, max_size=max_size)
    assert supports(found) == expected
    top = gl.cohesive_sets(layers, min_support, kind=kind, max_size=max_size, top_k=30, threads=rng.randint(1, 3))
    assert top.frame.equals(found.frame.head(30))


def test_a_closed_set_may_lie_in_one_of_higher_support():
    found = gl.cohesive_sets([nx.cycle_graph("abcd"), nx.path_graph("abcd")], 1, kind="closed")
    assert supports(found) == {frozenset("abcd"): 2, frozenset("abd"): 1, frozenset("acd"): 1}


@pytest.mark.parametrize("count", [3, 100])
def test_closed_sets_are_found_without_their_subsets(count):
    layers = [nx.complete_graph(50) for _ in range(count)]
    layers[0].add_edge(0, 50)
    layers[1].remove_edge(1, 2)
    found = gl.cohesive_sets(layers, 1, kind="closed", min_size=2)
    assert [(row["size"], row["support"]) for row in found] == [(51, 1), (50, count), (2, count - 1)]
    assert found.info["candidates"] < 20


def test_the_largest_of_countless_sets_cost_few_tests():
    rng = random.Random(0)
    layers = [random_graph(rng, 200, 1500) for _ in range(4)]
    found = gl.cohesive_sets(layers, 3, top_k=10)
    assert found.complete
    assert found.frame["size"].to_list() == [200] + [199] * 9
    assert found.info["candidates"] < 50
    bounded = gl.cohesive_sets([nx.complete_graph(40)] * 2, 1, top_k=3, max_size=6)
    assert bounded.frame["vertices"].to_list() == [[0, 1, 2, 3, 4, last] for last in (5, 6, 7)]
    assert bounded.info["candidates"] < 5000


@pytest.mark.parametrize("kind", ["closed", "maximal"])
def test_a_capped_run_returns_the_first_rows(kind):
    rng = random.Random(1)
    layers = [nx.disjoint_union(random_graph(rng, 13, 15), random_graph(rng, 9, 9)) for _ in range(8)]
    found = gl.cohesive_sets(layers, 3, kind=kind)
    with pytest.warns(gl.IncompleteWarning, match="top_k"):
        capped = gl.cohesive_sets(layers, 3, kind=kind, max_patterns=4)
    assert capped.frame.equals(found.frame.head(4))


def test_large_sets_agree_with_the_common_components_of_each_choice_of_layers():
    def common_components(members, chosen):
        for layer in chosen:
            if len(parts := list(nx.connected_components(layer.subgraph(members)))) > 1:
                return {found for part in parts if len(part) >= 3 for found in common_components(part, chosen)}
        return {frozenset(members)}

    for seed in range(4):
        rng = random.Random(seed)
        layers = [random_graph(rng, 80, 150) for _ in range(6)]
        candidates = {found for chosen in combinations(layers, 3) for found in common_components(range(80), chosen)}
        expected = condense(dict.fromkeys(candidates), "maximal").keys()
        assert max(map(len, expected)) > 50
        assert supports(gl.cohesive_sets(layers, 3, kind="maximal")).keys() == expected


@pytest.mark.parametrize("top_k", [0, -1, 1.5, "3"])
def test_top_k_is_a_positive_whole_number(top_k):
    with pytest.raises(gl.InputError, match="top_k"):
        gl.cohesive_sets([nx.path_graph(3)], 1, top_k=top_k)
