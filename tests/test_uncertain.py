import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graphlode as gl
from oracles import subgraphs
from strategies import databases, decorated, labelled, probability, random_graph, randoms

METHODS = ["auto", "exact", "sampling"]


@st.composite
def uncertain_databases(draw):
    graphs, rng, where = (
        draw(databases(most_graphs=3, most_vertices=4, most_edges=5)),
        draw(randoms),
        draw(st.sampled_from(["e", "v", "ev"])),
    )
    return [
        decorated(graph, "probability", *((lambda: probability(rng)) if place in where else None for place in "ev"))
        for graph in graphs
    ]


def check(found, truth, column, threshold, method):
    rows = {subgraphs.of_row(row, found.directed): row for row in found}
    true_ones = {pattern for pattern, value in truth.items() if value >= threshold - 1e-12}
    assert len(rows) == len(found)
    assert true_ones <= rows.keys()
    for pattern, row in rows.items():
        assert row["lower"] - 1e-11 <= truth[pattern] <= row["upper"] + 1e-11
        assert row["lower"] <= row[column] <= row["upper"] <= row["lower"] + 0.04
        assert pattern in true_ones if row["confirmed"] else row["lower"] < threshold <= row["upper"] + 1e-12
        assert (
            row["confirmed"] and row["exact"]
            if method != "sampling"
            else row["exact"] <= (row["lower"] == row["upper"])
        )


@pytest.mark.parametrize("method", METHODS)
@given(graphs=uncertain_databases(), threshold=st.sampled_from([0.03, 0.25, 0.5, 1.0]))
def test_expected_support_agrees_with_all_worlds(listing, method, graphs, threshold):
    found = gl.expected_subgraphs(graphs, threshold, min_edges=0, method=method, epsilon=0.02)
    check(found, subgraphs.expected_supports(graphs), "expected_support", threshold, method)


@pytest.mark.parametrize("method", METHODS)
@given(
    graphs=uncertain_databases(),
    min_support=st.sampled_from([1, 0.3, 0.5, 0.618, 1.0]),
    threshold=st.sampled_from([0.05, 0.5, 0.9]),
)
def test_probability_agrees_with_all_worlds(method, graphs, min_support, threshold):
    found = gl.probable_subgraphs(graphs, min_support, threshold, min_edges=0, method=method, epsilon=0.02)
    check(found, subgraphs.frequent_probabilities(graphs, min_support), "probability", threshold, method)


@pytest.mark.parametrize("method", METHODS)
@given(graphs=databases(), rng=randoms)
def test_certain_databases_give_the_frequent_subgraphs(method, graphs, rng):
    count = rng.randint(1, len(graphs))
    frequent = gl.frequent_subgraphs(graphs, count).frame
    expected = gl.expected_subgraphs(graphs, count, method=method).frame
    assert expected.select("labels", "edges").equals(frequent.select("labels", "edges"))
    assert (expected["expected_support"] * len(graphs)).to_list() == pytest.approx(frequent["support"].to_list())
    assert gl.probable_subgraphs(graphs, count, 1.0, method=method).frame["edges"].equals(frequent["edges"])


@pytest.mark.parametrize(
    ("mine", "column"),
    [
        (lambda graphs, threshold, **options: gl.expected_subgraphs(graphs, threshold, **options), "expected_support"),
        (lambda graphs, threshold, **options: gl.probable_subgraphs(graphs, 0.5, threshold, **options), "probability"),
    ],
)
def test_recall_and_intervals_hold_over_many_seeds(mine, column):
    rng = random.Random(3)
    graphs = [labelled(rng, random_graph(rng, 5, 7), 1, 1) for _ in range(4)]
    database = gl.Database.from_networkx(
        [decorated(graph, "probability", lambda: rng.uniform(0.3, 0.9), lambda: 0.7) for graph in graphs]
    )
    truth = {str(row["edges"]): row[column] for row in mine(database, 0.01, method="exact", max_edges=3)}
    # The hardest threshold is one that a pattern only just reaches.
    threshold, failures, values = sorted(truth.values())[1], 0, set()
    for seed in range(100):
        rows = {
            str(row["edges"]): row
            for row in mine(database, threshold, method="sampling", max_edges=3, epsilon=0.1, delta=0.1, seed=seed)
        }
        is_lost = any(value >= threshold and edges not in rows for edges, value in truth.items())
        failures += is_lost or any(
            not row["lower"] - 1e-12 <= truth[edges] <= row["upper"] + 1e-12 for edges, row in rows.items()
        )
        values |= {row[column] for row in rows.values()}
    assert failures <= 10
    assert len(values) > 100


@pytest.mark.parametrize("vertex_probability", [1, 0.3])
def test_worlds_are_sampled_where_occurrences_are_too_many(vertex_probability):
    from scipy.stats import binom

    star = decorated(nx.star_graph(40), "probability", lambda: 0.3, lambda: vertex_probability)
    found = gl.expected_subgraphs([star], 0.05, epsilon=0.02)
    assert not found[-1]["exact"]
    assert len(found) >= 5
    for row in found:
        assert (
            row["lower"] - 1e-12
            <= vertex_probability * binom.sf(row["size"] - 1, 40, 0.3 * vertex_probability)
            <= row["upper"] + 1e-12
        )


@pytest.mark.parametrize("share", [0.3, 0.30123])
def test_thousands_of_graphs_that_may_be_empty(share):
    from scipy.stats import binom

    count, holds, empty = 3000, 0.5 * 0.5 * 0.9, 0.25
    graph = decorated(nx.path_graph(2), "probability", lambda: 0.9, lambda: 0.5)
    inhabited = np.arange(1, count + 1)
    truth = (
        binom.pmf(inhabited, count, 1 - empty)
        * binom.sf(np.ceil(share * inhabited - 1e-9) - 1, inhabited, holds / (1 - empty))
    ).sum()
    assert gl.probable_subgraphs([graph] * count, share, 0.1)[0]["probability"] == pytest.approx(truth, abs=1e-10)


@given(graphs=uncertain_databases(), others=uncertain_databases())
def test_transform_gives_the_probability_of_presence(graphs, others):
    others = [type(graphs[0])(graph) for graph in others]
    patterns = gl.expected_subgraphs(graphs, 0.01, min_edges=0)
    truth = [
        [subgraphs.presences(graph)[0] for graph in others],
        [subgraphs.of_row(row, patterns.directed) for row in patterns],
    ]
    if any(graph.number_of_edges() for graph in others):
        assert patterns.transform(others) == pytest.approx(
            np.array([[presence[pattern] for pattern in truth[1]] for presence in truth[0]])
        )


def test_generators_are_seeded():
    for make in (
        lambda seed: gl.datasets.kuramochi_karypis(50, seed=seed),
        lambda seed: gl.datasets.block_network(50, seed=seed),
    ):
        assert make(1).edges.equals(make(1).edges)
        assert not make(1).edges.equals(make(2).edges)
    database = gl.datasets.kuramochi_karypis(400, graph_size=20, probability_mean=0.7, probability_sd=0.05)
    assert len(database.edges) / 400 == pytest.approx(20, abs=1.5)
    assert (database.edges["probability"].mean(), database.edges["probability"].std()) == pytest.approx(
        (0.7, 0.05), abs=0.005
    )
    assert all(map(nx.is_connected, database.to_networkx()))
