import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graphlode as gl
from oracles import vertex_sets
from strategies import randoms, size_bounds, uncertain_network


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
