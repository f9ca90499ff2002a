import math
import random
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graphlode as gl
from oracles import subsets, vertex_sets
from strategies import decorated, randoms, size_bounds, uncertain_network


@given(rng=randoms, threshold=st.sampled_from([0.3, 0.9, 0.999]), bounds=size_bounds(least=2))
def test_clusters_are_disjoint_reliable_and_within_bounds(rng, threshold, bounds):
    graph = nx.disjoint_union_all(uncertain_network(rng, rng.randint(3, 7), rng.randint(3, 15)) for _ in range(3))
    graph.add_edge(0, len(graph) - 1, probability=0.2)
    found = gl.reliable_clusters(graph, threshold, min_size=bounds[0], max_size=bounds[1])
    members = [vertex for row in found for vertex in row["vertices"]]
    assert len(members) == len(set(members))
    for row in found:
        assert row["confirmed"]
        assert bounds[0] <= row["size"] <= (bounds[1] or 99)
        assert row["reliability"] == pytest.approx(
            vertex_sets.reliability(row["vertices"], vertex_sets.induced(graph, row["vertices"]))
        )
        assert row["reliability"] >= threshold - 1e-12


def test_planted_blocks_are_recovered_though_the_whole_is_reliable():
    graph = gl.datasets.block_network(300, edges_per_vertex=4.5, inner_probability=(0.7, 1), outer_probability=(0.5, 1))
    assert gl.reliability(graph, epsilon=0.01).lower > 0.9
    found = sorted(row["vertices"] for row in gl.reliable_clusters(graph, 0.9))
    assert found == [list(range(start, start + 10)) for start in range(0, 300, 10)]


def test_a_size_bound_cuts_a_large_module_into_several():
    assert (
        gl.reliable_clusters(nx.complete_graph(20), 0.9, max_size=5, probability=0.9).frame["size"].to_list() == [5] * 4
    )


def test_min_separation_drops_clusters_that_bleed_into_the_rest():
    graph = gl.datasets.block_network(
        200, edges_per_vertex=3, mixing=0.5, inner_probability=(0.8, 1), outer_probability=(0.8, 1)
    )
    counts = [len(gl.reliable_clusters(graph, 0.8, min_separation=share)) for share in (0, 0.5, 1)]
    assert counts[0] > counts[1] > counts[2] == 0


def test_a_hub_does_not_stall_it():
    graph = nx.star_graph(30_000)
    graph.add_edges_from(nx.complete_graph(range(-4, 0)).edges)
    assert [-4, -3, -2, -1] in [row["vertices"] for row in gl.reliable_clusters(graph, 0.9, probability=0.95)]


def true_reliability(graph, members):
    up = math.prod(graph.nodes[vertex].get("probability", 1) for vertex in members)
    return up * vertex_sets.reliability(members, vertex_sets.induced(graph, members))


def small_network(rng, vertices_fail):
    graph = uncertain_network(rng, rng.randint(4, 8), rng.randint(4, 14))
    return decorated(graph, "probability", on_vertices=lambda: rng.choice([1, 1, 0.99, 0.8]) if vertices_fail else 1)


thresholds = st.sampled_from([0.3, 0.7, 0.9, 0.99])


@given(rng=randoms, threshold=thresholds, bounds=size_bounds(least=2), vertices_fail=st.booleans())
def test_every_vertex_of_a_small_reliable_set_gets_a_cluster(rng, threshold, bounds, vertices_fail):
    graph, (least, most) = small_network(rng, vertices_fail), bounds
    asked = rng.sample(list(graph), len(graph))
    found = gl.reliable_clusters(graph, threshold, around=asked, min_size=least, max_size=most)
    served, small = found.frame["around"].to_list(), subsets(graph, least, min(most or 4, 4))
    owed = {vertex for members in small if true_reliability(graph, members) >= threshold for vertex in members}
    assert owed <= set(served)
    assert served == [vertex for vertex in asked if vertex in served]
    assert found.info["without_cluster"] == [vertex for vertex in asked if vertex not in served]
    for row in found:
        assert row["around"] in row["vertices"]
        assert least <= row["size"] <= (most or 99)
        assert row["reliability"] == pytest.approx(true_reliability(graph, row["vertices"]))
        assert row["reliability"] >= threshold - 1e-12


@given(rng=randoms, threshold=thresholds, overlap=st.sampled_from([0, 0.1, 0.5, 1]), vertices_fail=st.booleans())
def test_clusters_overlap_no_more_than_allowed(rng, threshold, overlap, vertices_fail):
    graph = small_network(rng, vertices_fail)
    found = gl.reliable_clusters(graph, threshold, max_overlap=overlap)
    for row in found:
        assert row["reliability"] == pytest.approx(true_reliability(graph, row["vertices"]))
        assert row["reliability"] >= threshold - 1e-12
    for a, b in combinations((set(row["vertices"]) for row in found), 2):
        assert a != b
        assert len(a & b) ** 2 <= overlap * len(a) * len(b) + 1e-9


def test_two_modules_that_share_members_are_both_found():
    graph = nx.compose(nx.complete_graph(range(7)), nx.complete_graph(range(5, 12)))
    found = [row["vertices"] for row in gl.reliable_clusters(graph, 0.9, max_overlap=0.5, probability=0.8)]
    assert list(range(7)) in found
    assert list(range(5, 12)) in found


@pytest.mark.parametrize("mode", [{}, {"max_overlap": 0.5}, {"around": [0, 45, 90]}])
def test_large_rows_pass_another_sampler_on_any_threads(mode):
    graph = gl.datasets.block_network(120, edges_per_vertex=6, block_size=30, inner_probability=(0.2, 0.7))
    found, again = (gl.reliable_clusters(graph, 0.6, threads=threads, **mode) for threads in (1, 3))
    assert found.frame.equals(again.frame)
    rng, whole, sampled = random.Random(0), graph.to_networkx(), [row for row in found if not row["exact"]]
    assert sampled
    for row in sampled[:3]:
        edges = vertex_sets.induced(whole, row["vertices"])
        worlds = (nx.Graph([(a, b) for a, b, p in edges if rng.random() < p]) for _ in range(1000))
        share = sum(len(world) == row["size"] and nx.is_connected(world) for world in worlds) / 1000
        assert row["lower"] >= 0.6
        assert share == pytest.approx(row["reliability"], abs=0.06)


def test_a_vertex_that_is_often_down_is_left_out():
    found = gl.reliable_clusters(nx.complete_graph(6), 0.9, probability=0.95, vertex_probability={2: 0.5})
    assert [row["vertices"] for row in found] == [[0, 1, 3, 4, 5]]


def test_an_unknown_vertex_is_named_with_near_names():
    with pytest.raises(gl.InputError, match=r"around has 'YAL01'.*YAL001"):
        gl.reliable_clusters(nx.complete_graph(["YAL001", "YBR002", "YCL003"]), 0.5, around=["YAL01"], probability=0.9)


@pytest.mark.parametrize("option", ["max_overlap", "min_separation"])
def test_options_that_around_ignores_warn(option):
    with pytest.warns(gl.InputWarning, match="no effect with around"):
        assert len(gl.reliable_clusters(nx.path_graph(9), 0.8, around=[4], probability=0.9, **{option: 0.9})) == 1
