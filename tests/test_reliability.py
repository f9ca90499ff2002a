import random

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graphlode as gl
from oracles import vertex_sets
from strategies import decorated, random_graph, randoms, uncertain_network


def shuffled_grid(side):
    edges = list(nx.grid_2d_graph(side, side).edges)
    names = dict(
        zip(nx.grid_2d_graph(side, side), random.Random(side).sample(range(side * side), side * side), strict=True)
    )
    random.Random(0).shuffle(edges)
    return nx.Graph((names[source], names[target]) for source, target in edges)


@given(rng=randoms, restricts=st.booleans(), terminal_count=st.sampled_from([None, 1, 2, 2, 3, 5]))
def test_agrees_with_brute_force(rng, restricts, terminal_count):
    graph = uncertain_network(rng, rng.randint(5, 9), rng.randint(5, 20))
    if rng.random() < 0.5:
        decorated(graph, "probability", lambda: rng.uniform(0.05, 0.95))
    vertices = rng.sample(list(graph), len(graph) - 2) if restricts else None
    members = vertices or list(graph)
    terminals = terminal_count and rng.sample(members, min(terminal_count, len(members)))
    truth = vertex_sets.reliability(members, vertex_sets.induced(graph, members), terminals)
    found = gl.reliability(graph, vertices=vertices, terminals=terminals, method="exact")
    assert (found.value, found.failure, found.exact) == (
        pytest.approx(truth, abs=1e-12),
        pytest.approx(1 - truth, abs=1e-12),
        True,
    )
    sampled = gl.reliability(graph, vertices=vertices, terminals=terminals, method="sampling", epsilon=0.01)
    assert sampled.lower - 1e-12 <= truth <= sampled.upper + 1e-12 <= sampled.lower + 0.02 + 1e-12


@given(rng=randoms, terminals=st.sampled_from([None, [0, 1], [0, 1, 2]]))
def test_failure_keeps_its_digits(rng, terminals):
    graph = decorated(random_graph(rng, 6, rng.randint(7, 15)), "probability", lambda: 1 - 10 ** -rng.uniform(5, 9))
    truth = vertex_sets.failure(list(graph), list(graph.edges(data="probability")), terminals)
    assert gl.reliability(graph, terminals=terminals).failure == pytest.approx(truth, rel=1e-10, abs=0)


@pytest.mark.parametrize(("side", "value"), [(8, 0.925028216530), (10, 0.914321046795), (11, 0.908736661888)])
def test_grids_in_random_order(side, value):
    assert gl.reliability(shuffled_grid(side), method="exact", probability=0.9).value == pytest.approx(value, abs=1e-12)


def test_hubs_with_many_legs():
    graph = nx.complete_bipartite_graph(3, 200)
    p, q = 0.05, 0.95
    apart, one_pair = q**3 + 3 * p * q**2, p * p * q
    third_alone = (apart + one_pair) ** 200
    truth = 1 - (2 * third_alone - apart**200)
    assert gl.reliability(graph, terminals=[0, 1], method="exact", probability=p).value == pytest.approx(truth)


def test_too_wide_a_network_is_refused_or_sampled():
    graph = gl.Graph.from_networkx(shuffled_grid(10), probability=0.9)
    with pytest.raises(gl.LimitError, match=r"open at once.*auto"):
        gl.reliability(graph, method="exact", max_memory=1 << 20)
    found = gl.reliability(graph, max_memory=1 << 20)
    assert not found.exact
    assert found.lower <= 0.914321046795 <= found.upper <= found.lower + 0.002


def test_the_interval_holds_over_many_seeds():
    graph = gl.Graph.from_networkx(nx.petersen_graph(), probability=0.6)
    truth = gl.reliability(graph).value
    found = [gl.reliability(graph, method="sampling", epsilon=0.05, delta=0.2, seed=seed) for seed in range(300)]
    assert sum(not each.lower <= truth <= each.upper for each in found) <= 0.2 * 300
    assert sum(each.value for each in found) / 300 == pytest.approx(truth, abs=0.004)


def test_time_limit():
    graph = gl.Graph.from_networkx(shuffled_grid(30), probability=0.9)
    with pytest.warns(gl.IncompleteWarning, match="time_limit"):
        assert not gl.reliability(graph, epsilon=1e-4, time_limit=0.05).complete
    with pytest.raises(gl.LimitError, match="time_limit"):
        gl.reliability(shuffled_grid(14), method="exact", time_limit=0.05, probability=0.9)


def test_parallel_links_and_corner_cases():
    assert gl.reliability(nx.MultiGraph([(0, 1), (0, 1)]), probability=0.9).value == pytest.approx(0.99)
    apart = nx.Graph([(0, 1), (2, 3)])
    assert [gl.reliability(apart, terminals=chosen, probability=0.5).value for chosen in (None, [2], [0, 1])] == [
        0,
        1,
        0.5,
    ]
    assert gl.reliability(nx.cycle_graph(100_000), probability=1 - 1e-9).failure == pytest.approx(5e-9, rel=1e-3)


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml])
def test_gml_and_graphml(write, tmp_path):
    graph = nx.MultiGraph([("Köln", "Ulm", {"probability": 0.9}), ("Köln", "Ulm", {"probability": 0.5})])
    write(graph, tmp_path / "backbone")
    assert gl.reliability(tmp_path / "backbone", terminals=["Köln", "Ulm"]).value == pytest.approx(0.95)
    assert gl.reliability(tmp_path / "backbone", probability=0.9).value == pytest.approx(0.99)


def test_an_unknown_terminal_is_named(file):
    with pytest.raises(gl.InputError, match="write '7'"):
        gl.reliability(file("7 8 0.5\n"), terminals=[7, 8])
