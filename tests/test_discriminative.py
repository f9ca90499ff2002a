import math
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graphlode as gl
from oracles import screening, subgraphs
from strategies import labelled, random_graph, randoms, size_bounds

SMILES = ["c1ccccc1[N+](=O)[O-]", "Cc1ccccc1[N+](=O)[O-]", "CC[N+](=O)[O-]", "Cc1ccccc1", "CCO", "Oc1ccccc1"]
ACTIVE = [1, 1, 1, 0, 0, 0]

rings = st.sampled_from(["any", "whole"])


def screen(rng, count, rings="any"):
    """Graphs and their classes, which lean on the number of edges so that some patterns stand out."""
    directed, labels = rings == "any" and rng.random() < 0.3, (rng.randint(1, 2), rng.randint(1, 2))
    graphs = [labelled(rng, random_graph(rng, 5, rng.randint(1, 5), directed), *labels) for _ in range(count)]
    return graphs, [True, False] + [len(graph.edges) + 2 * rng.random() > 4 for graph in graphs[2:]]


def truth(graphs, classes, *family):
    sizes = sum(classes), len(classes) - sum(classes)
    tables = {
        pattern: (a := sum(classes[number] for number in holders), len(holders) - a)
        for pattern, holders in screening.closed(graphs, *family).items()
    }
    return {pattern: (screening.p_value(*table, *sizes), *table) for pattern, table in tables.items()}, sizes


def checked(found, tests):
    """The exact p-value of each row, once its columns agree with them."""
    patterns = [subgraphs.of_row(row, found.directed) for row in found]
    assert found.complete
    assert len(set(patterns)) == len(patterns)
    for row, (p, a, b) in zip(found, map(tests.__getitem__, patterns), strict=True):
        assert (row["positive_support"], row["negative_support"], row["support"]) == (a, b, a + b)
        assert (row["p_value"], row["log10_p_value"]) == pytest.approx((p, math.log10(p)), abs=1e-12)
    return [tests[pattern][0] for pattern in patterns]


@given(rng=randoms, top_k=st.integers(1, 12), support=st.integers(1, 3), bounds=size_bounds(0), rings=rings)
def test_the_best_agree_with_brute_force(rng, top_k, support, bounds, rings):
    graphs, classes = screen(rng, rng.randint(3, 10), rings)
    tests, _ = truth(graphs, classes, support, *bounds, rings)
    options = {"min_support": support, "min_edges": bounds[0], "max_edges": bounds[1], "rings": rings}
    found = gl.discriminative_subgraphs(graphs, classes, top_k=top_k, **options)
    assert checked(found, tests) == sorted(p for p, *_ in tests.values())[:top_k]


@given(rng=randoms, percent=st.sampled_from([5, 25, 50]), support=st.integers(1, 3), rings=rings)
def test_significance_agrees_with_brute_force(rng, percent, support, rings):
    graphs, classes = screen(rng, rng.randint(6, 18), rings)
    (tests, sizes), rate = truth(graphs, classes, support, 1, None, rings), Fraction(percent, 100)
    factor = screening.tarone([a + b for _, a, b in tests.values()], *sizes, rate)
    found = gl.discriminative_subgraphs(graphs, classes, significance=percent / 100, min_support=support, rings=rings)
    assert found.info["correction_factor"] == factor
    assert checked(found, tests) == sorted(p for p, *_ in tests.values() if p <= rate / factor)


@pytest.fixture(scope="module")
def large():
    """Large enough that the depth-first walk follows the scout."""
    rng = random.Random(1)
    graphs = [labelled(rng, random_graph(rng, 9, rng.randint(8, 13)), 2, 1) for _ in range(80)]
    return gl.Database.from_networkx(graphs), [len(graph.edges) + 2 * rng.random() > 11.5 for graph in graphs]


def test_pruning_loses_nothing_on_any_threads_or_workers(large):
    everything = gl.discriminative_subgraphs(*large, top_k=None, threads=1)
    assert len(everything) == len(gl.frequent_subgraphs(large[0], 2, kind="closed"))
    with ThreadPoolExecutor(2) as executor:
        for top_k, options in [(30, {"threads": 1}), (3000, {"threads": 3}), (3000, {"executor": executor})]:
            best = gl.discriminative_subgraphs(*large, top_k=top_k, **options)
            assert best.frame.equals(everything.frame.head(top_k))
            assert best.info["nodes"] < everything.info["nodes"]


def test_family_wise_errors_over_shuffled_classes():
    rng, rounds, rate = random.Random(2), 200, 0.2
    graphs, classes = screen(rng, 60)
    database, errors, uncorrected = gl.Database.from_networkx(graphs), 0, 0
    assert len(gl.discriminative_subgraphs(database, classes, significance=rate)) > 0
    for _ in range(rounds):
        rng.shuffle(classes)
        errors += len(gl.discriminative_subgraphs(database, classes, significance=rate, threads=1)) > 0
        uncorrected += gl.discriminative_subgraphs(database, classes, top_k=1, threads=1)[0]["p_value"] <= rate
    assert 0 < errors <= rate * rounds < uncorrected


def test_p_values_keep_their_digits():
    graphs = [nx.path_graph(3)] * 1400 + [nx.path_graph(2)] * 1600
    best = gl.discriminative_subgraphs(graphs, [1] * 1390 + [0] * 1510 + [1] * 100)[0]
    p = screening.p_value(1390, 10, 1490, 1510)
    assert best["log10_p_value"] == pytest.approx(math.log10(p.numerator) - math.log10(p.denominator), abs=1e-9)
    assert best["log10_p_value"] < -700


def test_limits_keep_the_best_rows(large):
    whole = gl.discriminative_subgraphs(*large, significance=0.05)
    with pytest.warns(gl.IncompleteWarning, match="max_patterns"):
        capped = gl.discriminative_subgraphs(*large, significance=0.05, max_patterns=5)
    assert capped.frame.equals(whole.frame.head(5))
    with pytest.warns(gl.IncompleteWarning, match="time_limit"):
        hurried = gl.discriminative_subgraphs(*large, significance=0.05, time_limit=0)
    assert hurried.info["correction_factor"] is None
    assert hurried.info["log10_threshold"] < whole.info["log10_threshold"]


def test_classes_come_in_every_form(file):
    wanted = gl.discriminative_subgraphs(SMILES, ACTIVE).frame
    assert wanted.row(0, named=True)["p_value"] == pytest.approx(1 / 20)
    table = file("smiles,y\n" + "".join(f"{s},{y}\n" for s, y in zip(SMILES, ACTIVE, strict=True)), "a.csv")
    for database, classes, positive in [
        (SMILES, np.array(ACTIVE) > 0, None),
        (SMILES, pd.Series(ACTIVE, index=range(9, 3, -1)), "1"),
        (SMILES, pl.DataFrame({"y": [2 * y - 1 for y in ACTIVE]}), None),
        (SMILES, dict(enumerate(ACTIVE)), 1.0),
        (SMILES, ["Active"] * 3 + ["inactive"] * 3, None),
        (SMILES, list("aaabcd"), "a"),
        (table, "y", None),
        (table, "y", 1),
        (pl.DataFrame({"y": ACTIVE, "smiles": SMILES}), "y", None),
    ]:
        assert gl.discriminative_subgraphs(database, classes, positive=positive).frame.equals(wanted)
    with pytest.warns(gl.InputWarning, match="rejected"):
        assert gl.discriminative_subgraphs(["C1", *SMILES], [0, *ACTIVE]).frame.equals(wanted)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "has no classes"),
        ({"classes": "activity"}, "not a property"),
        ({"classes": [1, 0]}, "2 values, for 6 graphs"),
        ({"classes": [1] * 6}, "same class"),
        ({"classes": [1, None, 1, 0, math.nan, 0]}, r"missing for 2 graphs \(1, 4\)"),
        ({"classes": pd.array([1, None, 1, 0, 0, 0])}, "missing for 1 graph"),
        ({"classes": [[1]] * 6}, "one value for each"),
        ({"classes": 1}, "must be a sequence"),
        ({"classes": list("aaabbb")}, "positive="),
        ({"classes": ACTIVE, "positive": 2}, "not among the classes, which are 1, 0"),
        ({"classes": ACTIVE, "significance": 1}, "below 1"),
        ({"classes": ACTIVE, "significance": 0.05, "top_k": 5}, "takes the place"),
        ({"classes": ACTIVE, "rings": "all"}, "rings must be"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(gl.InputError, match=message):
        gl.discriminative_subgraphs(SMILES, **arguments)
