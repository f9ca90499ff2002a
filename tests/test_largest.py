"""``kind="largest"``, and the large sets that a cut ``kind="maximal"`` returns."""

import itertools
import math
import random
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graphlode as gl
from graphlode._miners import maximal_sets
from oracles import vertex_sets
from strategies import decorated, randoms, size_bounds, uncertain_network


def largest(graph, threshold, **options):
    return gl.reliable_subgraphs(graph, threshold, kind="largest", **options)


def sampled(graph, members, worlds=20_000):
    """The reliability and its standard error, from worlds that numpy draws."""
    random, edges = np.random.default_rng(1), vertex_sets.induced(graph, set(members))
    present = [np.packbits(random.random(worlds) < probability) for *_, probability in edges]
    reached = {vertex: np.packbits(np.full(worlds, vertex == members[0])) for vertex in members}
    is_changing = True
    while is_changing:
        is_changing = False
        for (a, b, _), bits in zip(edges, present, strict=True):
            crossing = (reached[a] ^ reached[b]) & bits
            reached[a], reached[b] = reached[a] | crossing, reached[b] | crossing
            is_changing |= crossing.any()
    share = np.unpackbits(np.bitwise_and.reduce(list(reached.values()))).sum() / worlds
    return share, math.sqrt(share * (1 - share) / worlds)


@pytest.fixture(scope="module")
def network():
    """Like a protein network: hubs, triangles, and one component that is far from reliable."""
    rng = random.Random(0)
    return decorated(nx.powerlaw_cluster_graph(300, 4, 0.6, seed=0), "probability", lambda: rng.uniform(0.3, 0.95))


@pytest.fixture(scope="module")
def rows(network):
    return largest(network, 0.9, threads=1)


@given(
    rng=randoms,
    threshold=st.sampled_from([0.05, 0.5, 0.81, 0.9, 0.99, 1.0]),
    bounds=size_bounds(),
    required=st.integers(0, 2),
    fails=st.booleans(),
)
def test_each_row_is_the_best_in_what_remains(rng, threshold, bounds, required, fails):
    graph = uncertain_network(rng, rng.randint(3, 8), rng.randint(4, 15))
    up = {vertex: rng.choice([1, 1, 0.99, 0.9, 0]) if fails else 1 for vertex in graph}
    containing = rng.sample(sorted(graph), min(required, bounds[1] or 2))
    scores = {
        members: score * math.prod(map(up.get, members))
        for members, score in vertex_sets.reliable_sets(graph, threshold, *bounds).items()
    }
    left = {members for members in scores if scores[members] >= threshold - 1e-12 and members >= set(containing)}
    options = {"min_size": bounds[0], "max_size": bounds[1], "vertex_probability": up}
    found = largest(graph, threshold, containing=containing or None, **options)
    for row in found:
        members = frozenset(row["vertices"])
        size, score = max((len(other), scores[other]) for other in left)
        assert members in left
        assert (row["size"], row["exact"], row["confirmed"]) == (size, True, True)
        assert row["reliability"] == pytest.approx(score, abs=1e-9)
        left = {other for other in left if other.isdisjoint(members)}
    assert not left
    assert found.complete
    assert found.info["optimal"]


@pytest.mark.parametrize("seed", range(4))
def test_a_component_of_twenty_has_its_proven_optimum(seed):
    rng = random.Random(seed)
    graph = decorated(
        nx.connected_watts_strogatz_graph(20, 4, 0.2, seed=seed), "probability", lambda: rng.uniform(0.5, 0.95)
    )
    found, listed = largest(graph, 0.9), gl.reliable_subgraphs(graph, 0.9, kind="maximal")
    assert found[0]["size"] == listed.filter(confirmed=True)[0]["size"]
    assert found.info["optimal"]


def test_large_rows_are_disjoint_and_pass_an_independent_sampler(network, rows):
    members = [vertex for row in rows for vertex in row["vertices"]]
    assert len(members) == len(set(members))
    assert rows.frame["size"].is_sorted(descending=True)
    assert rows[0]["size"] > 100
    for row in rows:
        share, error = sampled(network, row["vertices"])
        assert row["confirmed"]
        assert row["upper"] - row["lower"] <= 0.02
        assert 0.9 - 4 * error <= row["lower"] - 4 * error <= share <= row["upper"] + 4 * error


def test_a_heuristic_result_says_so(rows):
    assert rows.complete
    assert rows.info["optimal"] is False
    assert "best found" in repr(rows)


def test_threads_and_workers_change_no_row(network):
    small = network.subgraph(range(70))
    expected = largest(small, 0.9, threads=1).frame
    assert largest(small, 0.9, threads=3).frame.equals(expected)
    with ThreadPoolExecutor(2) as pool:
        assert largest(small, 0.9, executor=pool).frame.equals(expected)


def test_weak_cuts_between_groups_are_counted():
    """No vertex is weak, and the first row has as many of the bridges as 0.99 ** k >= 0.935 allows."""
    graph = nx.Graph()
    for start in range(0, 200, 5):
        graph.add_edges_from(itertools.combinations(range(start, start + 5), 2), probability=0.9999)
        graph.add_edges_from([(start - 1, start)] * (start > 0), probability=0.99)
    assert largest(graph, 0.935)[0]["size"] == 35


@pytest.mark.parametrize(
    ("graph", "probability", "size"),
    [(nx.path_graph(600), 0.999, 106), (nx.star_graph(600), 0.999, 106), (nx.cycle_graph(300), 0.999, 300)],
    ids=["path", "star", "cycle"],
)
def test_thin_shapes_reach_their_known_optimum(graph, probability, size):
    assert largest(graph, 0.9, probability=probability)[0]["size"] == size


def test_a_size_bound_gives_many_rows_of_that_size(network):
    sizes = largest(network, 0.9, min_size=4, max_size=6).frame["size"]
    assert (sizes.min() >= 4, sizes.max()) == (True, 6)
    assert (sizes == 6).sum() >= 3


def test_a_required_vertex_is_kept_where_the_largest_set_drops_it(network, rows):
    strength = {v: -sum(math.log(1 - p) for *_, p in network.edges(v, data="probability")) for v in network}
    outsider = max(set(network) - set(rows[0]["vertices"]), key=strength.get)
    (row,) = largest(network, 0.9, containing=[outsider])
    assert outsider in row["vertices"]
    assert row["size"] > 0.9 * rows[0]["size"]


def test_failing_vertices_bound_a_large_set():
    found = largest(nx.complete_graph(60), 0.9, probability=0.9, vertex_probability=0.995)
    assert found.frame["size"].to_list() == [21, 21, 18]
    assert found[0]["reliability"] == pytest.approx(0.995**21)


def test_no_false_set_is_confirmed_over_many_seeds():
    graph = nx.complete_graph(20)
    truth, error = sampled(decorated(graph, "probability", lambda: 0.25), list(graph), 1_000_000)
    options = {"min_size": 20, "epsilon": 0.05, "delta": 0.1, "probability": 0.25}
    rows = [row for seed in range(30) for row in largest(graph, truth - 0.04, seed=seed, **options)]
    assert len(rows) == 30
    assert sum(not row["lower"] <= truth <= row["upper"] for row in rows) <= 3
    assert abs(np.mean([row["reliability"] for row in rows]) - truth) < 0.003
    assert sum(len(largest(graph, truth + 4 * error, seed=seed, **options)) for seed in range(20)) <= 2


def test_maximal_sets_out_of_reach_give_large_ones_and_say_so(network, rows, monkeypatch):
    monkeypatch.setattr(maximal_sets, "JUDGING_SECONDS", 0)
    with pytest.warns(gl.IncompleteWarning, match='too many to list.*kind="largest"'):
        found = gl.reliable_subgraphs(network, 0.9, kind="maximal")
    assert (found.complete, found.info["stopped_by"], found.info["maximality"]) == (False, "out_of_reach", "local")
    sets = [set(row["vertices"]) for row in found]
    assert sets[0] >= set(rows[0]["vertices"]) or len(sets[0]) > rows[0]["size"]
    assert len(sets) > 10
    assert not any(a <= b for a, b in itertools.permutations(sets, 2))
    for members in sets[:: len(sets) // 2]:
        failure = {
            vertex: math.prod(1 - network[vertex][other]["probability"] for other in members & set(network[vertex]))
            for vertex in set(network) - members
        }
        share, error = sampled(network, [*members, min(failure, key=failure.get)])
        assert share - 4 * error < 0.9 + 0.01


def test_a_listing_within_reach_is_not_given_up(monkeypatch):
    graph = nx.star_graph(800)
    expected = gl.reliable_subgraphs(graph, 0.9, kind="maximal", probability=0.95)
    monkeypatch.setattr(maximal_sets, "JUDGING_SECONDS", 0)
    monkeypatch.setattr(maximal_sets, "WARNING_SECONDS", 0)
    with pytest.warns(gl.GraphlodeWarning, match='still being listed.*kind="largest"'):
        found = gl.reliable_subgraphs(graph, 0.9, kind="maximal", probability=0.95)
    assert found.complete
    assert len(found) == math.comb(800, 2)
    assert found.frame.equals(expected.frame)


def test_a_cap_on_maximal_sets_keeps_the_largest():
    graph = nx.disjoint_union_all([nx.complete_graph(size) for size in [3] * 20 + [9, 6]])
    with pytest.warns(gl.IncompleteWarning, match="max_patterns"):
        found = gl.reliable_subgraphs(graph, 0.9, kind="maximal", probability=0.9, max_patterns=3)
    assert found.frame["size"].to_list() == [9, 6, 3]


def test_the_papers_methods_are_refused():
    with pytest.raises(gl.InputError, match="leave it out"):
        largest(nx.path_graph(3), 0.5, probability=0.9, method="peeling")
