"""Sampled failures to a relative error."""

import copy
import dataclasses
import math
import pickle
import random

import networkx as nx
import pytest

import graphlode as gl
from strategies import decorated


def grid(side, periodic=False):
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side, periodic=periodic))


def unequal(graph, seed=0):
    rng = random.Random(seed)
    return gl.Graph.from_networkx(decorated(graph, "probability", lambda: 1 - 10 ** -rng.uniform(2, 6)))


def assert_close(found, truth, slack=0.0):
    assert found.complete
    assert not found.exact
    assert found.failure_lower * (1 - slack) <= truth <= found.failure_upper * (1 + slack)
    assert found.failure_upper - found.failure_lower <= 2 * 0.05 * found.failure


@pytest.mark.parametrize("terminals", [None, [0, 48], [3, 17, 24, 45]])
@pytest.mark.parametrize("probability", [0.99, 0.999999, None])
def test_agrees_with_the_exact_program(terminals, probability):
    graph = gl.Graph.from_networkx(grid(7), probability=probability) if probability else unequal(grid(7))
    truth = gl.reliability(graph, terminals=terminals, method="exact").failure
    assert_close(gl.reliability(graph, terminals=terminals, method="sampling"), truth)


@pytest.mark.parametrize(
    ("graph", "terminals", "cuts", "size"),
    [
        (grid(30), [0, 899], 2, 2),
        (grid(30), None, 4, 2),
        (grid(20, periodic=True), None, 400, 4),
        (grid(20, periodic=True), [0, 210, 305], 3, 4),
        (nx.random_regular_graph(4, 500, seed=1), None, 500, 4),
    ],
)
def test_agrees_with_the_count_of_least_cuts(graph, terminals, cuts, size):
    found = gl.reliability(graph, terminals=terminals, probability=1 - 1e-5)
    assert_close(found, cuts * 1e-5**size, slack=1e-3)


def test_the_cost_does_not_grow_with_rarity():
    torus = grid(12, periodic=True)
    samples = [gl.reliability(torus, probability=1 - 10**-nines, method="sampling").samples for nines in (2, 4, 8, 15)]
    assert max(samples) <= 1.1 * samples[0]


@pytest.mark.parametrize("terminals", [None, [0, 10]])
def test_intervals_hold_over_many_seeds(terminals):
    graph = gl.Graph.from_networkx(grid(4, periodic=True), probability=0.97)
    truth, options = gl.reliability(graph, terminals=terminals).failure, {"method": "sampling", "delta": 0.05}
    found = [gl.reliability(graph, terminals=terminals, seed=seed, threads=1, **options) for seed in range(100)]
    assert {each.interval for each in found} == {"normal"}
    assert sum(not each.failure_lower <= truth <= each.failure_upper for each in found) <= 0.05 * 100
    assert sum(each.failure for each in found) / 100 == pytest.approx(truth, rel=0.002, abs=0)


def test_threads_do_not_change_the_answer():
    graph = unequal(grid(8, periodic=True))
    assert len({gl.reliability(graph, method="sampling", threads=threads) for threads in (1, 3)}) == 1
    one, three = (gl.edge_importance(graph, method="sampling", threads=threads) for threads in (1, 3))
    assert one.equals(three)


def test_a_sampled_failure_is_never_zero():
    graph = gl.Graph.from_networkx(grid(20), probability=0.999999)
    assert gl.reliability(graph, relative_error=None).failure == pytest.approx(4e-12, rel=0.5, abs=0)
    unseen = gl.reliability(
        nx.complete_graph(5), probability=0.9999, method="sampling", relative_error=None, epsilon=0.02
    )
    assert (unseen.failure, unseen.complete) == (pytest.approx(5e-16, rel=0.2, abs=0), True)
    assert unseen.lower < 1
    with pytest.warns(gl.IncompleteWarning, match="time_limit"):
        cut_short = gl.reliability(graph, time_limit=0)
    assert not cut_short.complete
    assert 0 < cut_short.failure_lower <= 4.00001e-12 <= cut_short.failure_upper
    assert gl.reliability(nx.complete_graph(40), probability=1 - 1e-12, method="sampling").failure > 0


@pytest.mark.parametrize("relative_error", [0, -0.1, 2, math.nan, "5%"])
def test_a_bad_relative_error_is_named(relative_error):
    with pytest.raises(gl.InputError, match="relative_error"):
        gl.reliability(nx.path_graph(2), probability=0.9, relative_error=relative_error)


def test_the_summary():
    lines = gl.reliability(nx.path_graph(2), probability=0.9999).summary().splitlines()
    assert dict(line.split(maxsplit=1) for line in lines) == {
        "reliability": "0.9999",
        "failure": "0.0001",
        "nines": "4.00",
        "downtime": "52.6 minutes a year",
        "interval": "exact",
    }


def test_an_estimate_of_the_released_fields():
    made = gl.Estimate(0.9, 0.88, 0.91, False, 0.1, 1000)
    assert (made.failure_lower, made.failure_upper, made.nines) == pytest.approx((0.09, 0.12, 1))
    assert list(dataclasses.asdict(made))[:7] == ["value", "lower", "upper", "exact", "failure", "samples", "complete"]
    stored = copy.copy(made)
    for name in ("failure_lower", "failure_upper", "interval"):
        del vars(stored)[name]
    assert pickle.loads(pickle.dumps(stored)) == made
