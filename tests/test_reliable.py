import math
import random

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graphlode as gl
from oracles import condense, vertex_sets
from strategies import decorated, randoms, size_bounds, uncertain_network

METHODS = ["auto", "peeling", "naive"]


def scores(found, column="reliability"):
    rows = {frozenset(row["vertices"]): row[column] for row in found}
    assert found.complete
    assert len(rows) == len(found)
    return rows


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kind", ["all", "maximal"])
@given(rng=randoms, threshold=st.sampled_from([0.05, 0.5, 0.81, 0.9, 0.99, 1.0]), bounds=size_bounds())
def test_agrees_with_brute_force(method, kind, rng, threshold, bounds):
    graph = uncertain_network(rng, rng.randint(3, 7), rng.randint(4, 14))
    found = gl.reliable_subgraphs(graph, threshold, kind=kind, min_size=bounds[0], max_size=bounds[1], method=method)
    assert scores(found) == pytest.approx(
        condense(vertex_sets.reliable_sets(graph, threshold, *bounds), kind), abs=1e-12
    )
    assert all(row["exact"] and row["confirmed"] and row["lower"] == row["upper"] for row in found)


@pytest.mark.parametrize("seed", range(6))
def test_methods_and_kinds_agree_on_components_too_large_for_brute_force(seed):
    rng = random.Random(seed)
    graph = decorated(
        nx.connected_watts_strogatz_graph(21, 4, 0.2, seed=seed), "probability", lambda: rng.uniform(0.35, 0.95)
    )
    every = gl.reliable_subgraphs(graph, 0.9, epsilon=0.03)
    confirmed = {frozenset(row["vertices"]) for row in every if row["confirmed"]}
    for max_size in (None, 6):
        within = [members for members in scores(every) if len(members) <= (max_size or 99)]
        expected = {
            members for members in within if not any(members < other for other in confirmed.intersection(within))
        }
        for method in METHODS[:2]:
            assert (
                scores(
                    gl.reliable_subgraphs(graph, 0.9, kind="maximal", max_size=max_size, method=method, epsilon=0.03)
                ).keys()
                == expected
            )
    assert gl.reliable_subgraphs(graph, 0.9, method="peeling", epsilon=0.03).frame.equals(every.frame)


def test_growth_finds_large_sets_with_no_reliable_subset():
    found = gl.reliable_subgraphs(nx.cycle_graph(40), 0.9, min_size=12, probability=0.99)
    assert found.frame["size"].to_list() == [40]


@pytest.mark.parametrize("method", METHODS)
def test_a_large_reliable_clique_is_one_maximal_set(method):
    found = gl.reliable_subgraphs(nx.complete_graph(40), 0.9, kind="maximal", method=method, probability=0.5)
    assert [(row["size"], row["exact"], row["confirmed"]) for row in found] == [(40, False, True)]


@pytest.mark.parametrize("method", METHODS)
def test_a_failed_maximal_candidate_hides_nothing(method):
    graph = decorated(nx.complete_graph(4), "probability", lambda: 1.0)
    graph.add_edges_from([(0, "a"), (1, "b")], probability=0.948)
    found = gl.reliable_subgraphs(graph, 0.9, kind="maximal", method=method)
    assert scores(found).keys() == {frozenset([0, 1, 2, 3, "a"]), frozenset([0, 1, 2, 3, "b"])}


def clique_reliability(size, p):
    """Gilbert's recurrence."""
    values = [0, 1]
    for n in range(2, size + 1):
        values.append(1 - sum(math.comb(n - 1, k - 1) * values[k] * (1 - p) ** (k * (n - k)) for k in range(1, n)))
    return values[size]


@pytest.mark.parametrize("method", ["auto", "peeling"])
def test_guarantees_hold_over_many_seeds(method):
    graph, truth, runs = nx.complete_graph(20), clique_reliability(20, 0.25), 100
    options = {"min_size": 20, "method": method, "epsilon": 0.05, "delta": 0.1, "probability": 0.25}
    just_true = [gl.reliable_subgraphs(graph, truth - 1e-6, seed=seed, **options) for seed in range(runs)]
    just_false = [gl.reliable_subgraphs(graph, truth + 1e-6, seed=seed, **options) for seed in range(runs)]
    rows = [row for found in just_true + just_false for row in found]
    assert sum(len(found) == 0 for found in just_true) <= 0.1 * runs
    assert sum(row["confirmed"] for found in just_false for row in found) <= 0.1 * runs
    assert sum(not row["lower"] <= truth <= row["upper"] for row in rows) <= 0.1 * len(rows)
    assert all(row["upper"] - row["lower"] <= 0.1 and not row["exact"] for row in rows)
    assert len({row["reliability"] for row in rows}) > runs / 2


def test_info_has_the_figures_of_the_paper():
    graph = gl.datasets.block_network(60, edges_per_vertex=2.5, inner_probability=(0.4, 1), outer_probability=(0, 0.2))
    info = gl.reliable_subgraphs(graph, 0.9, kind="maximal", method="peeling").info
    assert info["beta"] == 1
    assert info["peeling_layers"] >= 2
    assert 0.87 * info["first_sample"] < info["first_sample_support"] < 0.9 * info["first_sample"]


def test_a_size_bound_does_not_wait_for_peeling():
    graph = gl.datasets.block_network(
        200, edges_per_vertex=4, mixing=0.5, inner_probability=(0.3, 0.9), outer_probability=(0.3, 0.9)
    )
    found = gl.reliable_subgraphs(graph, 0.9, max_size=4, method="peeling", epsilon=0.05)
    assert found.info["unpeeled"] == 1
    assert found.frame.equals(gl.reliable_subgraphs(graph, 0.9, max_size=4).frame)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kind", ["all", "maximal"])
@given(rng=randoms, threshold=st.sampled_from([0.3, 0.81, 0.95]), bounds=size_bounds(), required=st.integers(0, 2))
def test_required_and_failing_vertices_agree_with_brute_force(method, kind, rng, threshold, bounds, required):
    graph = uncertain_network(rng, rng.randint(3, 6), rng.randint(4, 12))
    up = {vertex: rng.choice([1, 1, 0.99, 0.9]) for vertex in graph}
    containing = rng.sample(sorted(graph), min(required, bounds[1] or 2))
    connected = vertex_sets.reliable_sets(graph, threshold, *bounds)
    whole = {members: score * math.prod(map(up.get, members)) for members, score in connected.items()}
    wanted = {
        members: score for members, score in whole.items() if score >= threshold - 1e-12 and members >= {*containing}
    }
    options = {"kind": kind, "min_size": bounds[0], "max_size": bounds[1], "method": method, "vertex_probability": up}
    found = gl.reliable_subgraphs(graph, threshold, containing=containing or None, **options)
    assert scores(found) == pytest.approx(condense(wanted, kind), abs=1e-12)


@pytest.mark.parametrize("kind", ["all", "maximal", "largest"])
def test_a_graphs_own_vertex_probabilities_count(kind):
    ring = decorated(nx.cycle_graph(5), "probability", lambda: 1.0)
    nx.set_node_attributes(ring, 0.9, "probability")
    assert gl.reliable_subgraphs(ring, 0.7, kind=kind)[0]["reliability"] == pytest.approx(0.9**3)
    assert gl.reliable_subgraphs(ring, 0.7, kind=kind, vertex_probability=1)[0]["size"] == 5


@pytest.mark.parametrize("kind", ["all", "maximal", "largest"])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"containing": ["CDC82"]}, "'CDC82'.*did you mean 'CDC28'"),
        ({"containing": "CDC28"}, "list of one or more"),
        ({"containing": []}, "list of one or more"),
        ({"containing": ["CDC28", "CLN2"], "min_size": 1, "max_size": 1}, "max_size=1"),
    ],
)
def test_a_wrong_containing_is_explained(kind, options, message):
    with pytest.raises(gl.InputError, match=message):
        gl.reliable_subgraphs(nx.path_graph(["CDC28", "CLN2", "SIC1"]), 0.5, kind=kind, probability=0.9, **options)


@pytest.mark.parametrize("call", [gl.reliable_subgraphs, gl.reliable_clusters])
def test_directed_graphs_are_refused(call):
    with pytest.raises(gl.InputError, match="undirected"):
        call(nx.DiGraph([(0, 1, {"probability": 0.5})]), 0.5)
