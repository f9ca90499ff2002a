import random
from functools import partial

import networkx as nx
import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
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
    found = gl.expected_subgraphs([star], 0.05, epsilon=0.02).frame
    truth = vertex_probability * binom.sf(np.arange(40), 40, 0.3 * vertex_probability)
    truth = truth[truth >= 0.05]
    assert found["size"].to_list() == list(range(1, len(truth) + 1))
    assert not found["exact"][-1]
    lower, value, upper = (found[column].to_numpy() for column in ("lower", "expected_support", "upper"))
    assert np.all((lower - 1e-12 <= truth) & (truth <= upper + 1e-12) & (upper - lower <= 0.04))
    # An interval reaches ten standard errors to each side, so an unbiased estimate lies well within it.
    assert np.all(abs(value - truth) <= (upper - lower) / 4 + 1e-12)


def test_a_sum_of_many_graphs_loses_no_pattern():
    edges = pl.DataFrame({"source": [0, 1], "target": [1, 2], "probability": [0.9, 1.0], "label": ["ab", "bc"]})
    database = gl.Database.from_frames(pl.DataFrame({"graph": np.arange(200_000)}).join(edges, how="cross"))
    found = gl.expected_subgraphs(database, 0.9)
    assert sorted(found.frame["expected_support"]) == pytest.approx([0.9, 0.9, 1], abs=1e-15)
    assert found.complete
    assert found.frame["confirmed"].all()


MEASURES = {
    "expected_support": (gl.expected_subgraphs, subgraphs.expected_supports),
    "probability": (
        lambda graphs, threshold, **options: gl.probable_subgraphs(graphs, 0.5, threshold, **options),
        lambda graphs: subgraphs.frequent_probabilities(graphs, 0.5),
    ),
}

size_bounds = st.fixed_dictionaries(
    {
        "min_edges": st.sampled_from([0, 1, 2]),
        "max_edges": st.sampled_from([None, 2, 3]),
        "max_vertices": st.sampled_from([None, 3]),
    }
)


def maximal_ones(truth, threshold, directed, min_edges=1, max_edges=None, max_vertices=None):
    passing = [
        (labels, edges)
        for (labels, edges), value in truth.items()
        if value >= threshold - 1e-12 and len(edges) <= (max_edges or 99) and len(labels) <= (max_vertices or 99)
    ]
    is_inside = subgraphs.is_inside(directed)
    return {
        small
        for small in passing
        if len(small[1]) >= min_edges and not any(is_inside(small, large) for large in passing)
    }


@pytest.mark.parametrize("column", MEASURES)
@settings(max_examples=settings().max_examples // 2)
@given(graphs=uncertain_databases(), threshold=st.sampled_from([0.03, 0.25, 0.5, 1.0]), bounds=size_bounds)
def test_maximal_patterns_agree_with_all_worlds(listing, column, graphs, threshold, bounds):
    mine, oracle = MEASURES[column]
    found, truth = mine(graphs, threshold, kind="maximal", **bounds), oracle(graphs)
    rows = {subgraphs.of_row(row, found.directed): row[column] for row in found}
    assert len(rows) == len(found)
    assert rows == pytest.approx({one: truth[one] for one in maximal_ones(truth, threshold, found.directed, **bounds)})
    assert found.frame["confirmed"].all()


@pytest.mark.parametrize("column", MEASURES)
@given(
    graphs=uncertain_databases(),
    floor=st.sampled_from([1e-9, 0.25]),
    top_k=st.sampled_from([1, 2, 5, 100]),
    kind=st.sampled_from(["all", "maximal"]),
    method=st.sampled_from(METHODS),
    bounds=size_bounds,
)
def test_top_k_is_the_head_of_the_sorted_answer(column, graphs, floor, top_k, kind, method, bounds):
    mine = partial(MEASURES[column][0], graphs, floor, kind=kind, method=method, epsilon=0.05, **bounds)
    best = mine(top_k=top_k)
    assert best.complete
    assert best.frame.equals(mine().frame.sort(column, descending=True, maintain_order=True).head(top_k))


@pytest.fixture(scope="module")
def molecules():
    return gl.datasets.kuramochi_karypis(150, graph_size=16, patterns=10, vertex_labels=3)


def test_top_k_with_a_low_floor_costs_about_as_much_as_its_last_value(molecules):
    best = gl.expected_subgraphs(molecules, 1e-9, top_k=25, threads=1)
    at_last = gl.expected_subgraphs(molecules, best[-1]["expected_support"], threads=1)
    assert len(at_last) == len(best) == 25
    assert best.info["exact"] <= 2 * at_last.info["exact"]


def test_top_k_passes_over_rare_labels():
    graphs = [nx.path_graph(2) for _ in range(400)]
    for index, graph in enumerate(graphs):
        graph.edges[0, 1].update(label=index if index >= 6 else index // 3, probability=0.5)
    best = gl.expected_subgraphs(graphs, 1e-9, top_k=2)
    assert best.frame["expected_support"].to_list() == [1.5 / 400] * 2
    assert best.info["nodes"] < 40


@pytest.mark.parametrize(("method", "hub"), [("exact", 1), ("auto", 1), ("auto", 0.5), ("sampling", 0.5)])
def test_a_large_hub_is_certain_only_if_it_exists(method, hub):
    star = decorated(nx.star_graph(200), "probability", lambda: 0.9, lambda: 0.9)
    star.nodes[0]["probability"] = hub
    found = gl.expected_subgraphs([star], 0.1, max_edges=2, method=method, epsilon=0.05)
    assert len(found) == 2
    for row in found:
        assert row["lower"] - 1e-12 <= hub <= row["upper"] + 1e-12
        assert row["exact"] or hub < 1


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("vertices", [20, 50, 100, 300])
def test_a_path_agrees_with_its_recurrence_at_every_width_of_clause(directed, vertices):
    rng = random.Random(vertices)
    order = rng.sample(range(vertices), vertices)
    path = nx.path_graph(order, nx.DiGraph if directed else nx.Graph)
    path = decorated(path, "probability", lambda: rng.uniform(0.1, 0.5), lambda: rng.uniform(0.5, 1))
    found = gl.expected_subgraphs([path], 1e-6, max_edges=3, method="exact")
    assert len(found) == 3
    for row in found:
        # The mass of worlds without the pattern so far, by the number of vertices in the run that ends here.
        runs = np.eye(row["size"] + 1)[0]
        for before, vertex in zip([None, *order], order, strict=False):
            exists = path.nodes[vertex]["probability"]
            joins = 0 if before is None else path.edges[before, vertex]["probability"]
            starts = runs[0] + (1 - joins) * runs[1:].sum()
            runs = np.array([(1 - exists) * runs.sum(), exists * starts, *(exists * joins * runs[1:-1])])
        assert row["expected_support"] == pytest.approx(1 - runs.sum(), abs=1e-12)


def test_top_k_ends_among_countless_patterns_of_probability_one():
    graphs = [nx.complete_graph(12)] * 2
    best = gl.probable_subgraphs(graphs, 2, 1e-9, top_k=5)
    assert best.complete
    assert best.frame["probability"].to_list() == [1] * 5


@pytest.mark.parametrize("options", [{"top_k": 50}, {"kind": "maximal"}, {"kind": "maximal", "top_k": 50}])
def test_a_cut_run_gives_the_first_rows_of_the_answer(molecules, options):
    whole = gl.expected_subgraphs(molecules, 0.1, threads=1, **options)
    with pytest.warns(gl.IncompleteWarning):
        cut = gl.expected_subgraphs(molecules, 0.1, max_patterns=7, threads=3, **options)
    assert not cut.complete
    assert cut.frame.equals(whole.frame.head(7))


@pytest.mark.parametrize("column", MEASURES)
def test_sampled_selections_keep_their_guarantee_over_many_seeds(column):
    rng = random.Random(5)
    graphs = [labelled(rng, random_graph(rng, 5, 7), 1, 1) for _ in range(3)]
    graphs = [decorated(graph, "probability", lambda: rng.uniform(0.3, 0.9), None) for graph in graphs]
    mine, oracle = MEASURES[column]
    truth = {pattern: value for pattern, value in oracle(graphs).items() if pattern[1]}
    mine = partial(mine, gl.Database.from_networkx(graphs), method="sampling", epsilon=0.1, delta=0.1)
    # The hardest threshold is one that a pattern only just reaches.
    threshold = sorted(truth.values())[-5]
    maximal, failures, is_sampled = maximal_ones(truth, threshold, False), 0, False
    for seed in range(40):
        best = {subgraphs.of_row(row, False): row for row in mine(1e-6, top_k=4, seed=seed)}
        largest = {subgraphs.of_row(row, False): row for row in mine(threshold, kind="maximal", seed=seed)}
        rows, last = [*best.items(), *largest.items()], min(row[column] for row in best.values())
        is_sampled |= not all(row["exact"] for _, row in rows)
        failures += not (
            all(row["lower"] - 1e-12 <= truth[pattern] <= row["upper"] + 1e-12 for pattern, row in rows)
            and all(value <= last + 0.2 for pattern, value in truth.items() if pattern not in best)
            and {pattern for pattern, row in largest.items() if row["confirmed"]} <= maximal <= largest.keys()
        )
    assert is_sampled
    assert failures <= 4


@pytest.mark.parametrize(("count", "share"), [(3000, 0.3), (3000, 0.30123), (14_000, 0.30001)])
def test_thousands_of_graphs_that_may_be_empty(count, share):
    from scipy.stats import binom

    holds, empty = 0.5 * 0.5 * 0.9, 0.25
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


@pytest.mark.parametrize("min_edges", [0, 1, 2])
@pytest.mark.parametrize("top_k", [1, 7, 40])
def test_top_k_among_hundreds_of_labels(top_k, min_edges):
    database = gl.datasets.kuramochi_karypis(
        300, graph_size=8, patterns=150, pattern_size=3, vertex_labels=900, uncertain_vertices=True
    )
    assert database.vertices["label"].n_unique() > 300
    every = gl.expected_subgraphs(database, 0.005, min_edges=min_edges, method="exact").frame["expected_support"]
    best = gl.expected_subgraphs(database, 1e-9, min_edges=min_edges, top_k=top_k, method="exact")
    assert best.frame["expected_support"].to_list() == pytest.approx(every.sort(descending=True)[:top_k].to_list())
