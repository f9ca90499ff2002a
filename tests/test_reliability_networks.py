"""Failing vertices, directed links and the importance of edges, against the enumeration of worlds."""

import networkx as nx
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import graphlode as gl
from oracles.worlds import Worlds
from strategies import decorated, probability, random_graph, randoms


@st.composite
def questions(draw):
    """A small network and its terminals."""
    rng, is_directed, is_rare = draw(randoms), draw(st.booleans()), draw(st.booleans())
    size = rng.randint(4, 7)
    graph = random_graph(rng, size, rng.randint(size + 3 * is_directed, 12), is_directed)

    def chance():
        if rng.random() < 0.1:
            return probability(rng)
        return 1 - 10 ** -rng.uniform(2, 7) if is_rare else rng.uniform(0.3, 0.99)

    decorated(graph, "probability", chance)
    for vertex in rng.sample(range(size), rng.choice([0, 1, 3])):
        graph.nodes[vertex]["probability"] = chance()
    count = rng.choice([1, 2, 2, 2, 3, 3, size, size])
    return graph, None if count == size and not is_directed else rng.sample(range(size), count)


def by_edge(frame, graph):
    rows = {(row["source"], row["target"]): row for row in frame.iter_rows(named=True)}
    assert len(rows) == graph.number_of_edges()
    return [rows.get(edge) or rows[edge[::-1]] for edge in graph.edges]


def holds(lower, truth, upper):
    return lower * (1 - 1e-9) <= truth <= upper * (1 + 1e-9)


@settings(max_examples=max(150, settings().max_examples))
@given(questions())
def test_exact_answers(question):
    graph, terminals = question
    worlds, found = Worlds(graph, terminals), gl.reliability(graph, terminals=terminals, method="exact")
    assert found.exact
    assert found.failure_lower == found.failure == found.failure_upper
    assert (found.value, found.failure) == pytest.approx((worlds.reliability, worlds.failure), rel=1e-9, abs=0)
    edges = gl.edge_importance(graph, terminals=terminals)
    assert edges["exact"].all()
    assert edges["importance"].is_sorted(descending=True)
    largest = max(worlds.importance)
    importance = [row["importance"] for row in by_edge(edges, graph)]
    assert importance == pytest.approx(worlds.importance, rel=1e-6, abs=1e-12 * largest)


@given(questions())
def test_sampled_answers(question):
    graph, terminals = question
    worlds, options = Worlds(graph, terminals), {"terminals": terminals, "method": "sampling", "epsilon": 0.02}
    found = gl.reliability(graph, **options)
    assert holds(found.lower, worlds.reliability, found.upper)
    assert holds(found.failure_lower, worlds.failure, found.failure_upper)
    assert found.failure_upper - found.failure_lower <= min(0.04, 0.1 * found.failure)
    edges = by_edge(gl.edge_importance(graph, **options), graph)
    assert all(holds(row["lower"], truth, row["upper"]) for row, truth in zip(edges, worlds.importance, strict=True))
    assert max(row["upper"] - row["lower"] for row in edges) <= 0.04


def test_the_ways_to_give_vertex_probabilities():
    ring = decorated(nx.cycle_graph(6), "probability", lambda: 1, lambda: 0.9)
    nx.set_node_attributes(ring, 0.5, "availability")
    assert gl.reliability(ring).value == pytest.approx(0.9**6)
    assert gl.reliability(ring, terminals=[0, 3]).value == pytest.approx(0.81 * (1 - 0.19**2))
    assert gl.reliability(ring, vertices=[0, 1, 2], terminals=[0, 2]).value == pytest.approx(0.9**3)
    assert gl.reliability(ring, terminals=[4]).value == pytest.approx(0.9)
    for given_as, value in [(0.8, 0.8**6), ("availability", 0.5**6), ({2: 0.25}, 0.25), (1, 1)]:
        assert gl.reliability(ring, vertex_probability=given_as).value == pytest.approx(value)


def test_direction():
    ring = nx.cycle_graph(4, nx.DiGraph)
    assert gl.reliability(ring, terminals=[0, 1], probability=0.9).value == pytest.approx(0.9)
    assert gl.reliability(ring, terminals=[1, 0], probability=0.9).value == pytest.approx(0.9**3)
    with pytest.raises(gl.InputError, match=r"terminals.*directed=False"):
        gl.reliability(ring, probability=0.9)
    both_ways = gl.reliability(nx.petersen_graph().to_directed(), terminals=[3, 0, 7], probability=0.7)
    assert both_ways == gl.reliability(nx.petersen_graph(), terminals=[3, 0, 7], probability=0.7)


@pytest.mark.parametrize("options", [{}, {"terminals": [0, 35], "vertex_probability": 0.95}])
def test_importance_is_the_difference_of_two_reliabilities(options):
    grid = decorated(nx.convert_node_labels_to_integers(nx.grid_2d_graph(6, 6)), "probability", lambda: 0.8)
    for source, target, _, importance, *_ in gl.edge_importance(grid, **options).gather_every(12).rows():
        changed, values = grid.copy(), []
        for changed.edges[source, target]["probability"] in (1, 0):
            values.append(gl.reliability(changed, **options).value)
        assert importance == pytest.approx(values[0] - values[1], abs=1e-13)


def test_importance_within_a_module():
    graph = nx.Graph([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d"), ("d", "e")])
    found = gl.edge_importance(graph, vertices=["a", "b", "c", "d"], probability=0.9)
    assert found.columns == ["source", "target", "probability", "importance", "lower", "upper", "exact"]
    assert found.row(0)[:4] == ("c", "d", 0.9, pytest.approx(0.972))
    assert found["importance"][1:].to_list() == pytest.approx([0.18 * 0.9] * 3)
    assert gl.edge_importance(graph, vertices=["a", "e"], probability=0.9).is_empty()


def test_a_wide_block_is_sampled_beside_exact_ones():
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(8, 8))
    nx.add_cycle(graph, [0, 100, 101])
    graph = gl.Graph.from_networkx(graph, probability=0.9)
    with pytest.raises(gl.LimitError, match="no exact importance"):
        gl.edge_importance(graph, method="exact", max_memory=1 << 20)
    sampled = gl.edge_importance(graph, max_memory=1 << 20)
    both = sampled.join(gl.edge_importance(graph, method="exact"), on=["source", "target"])
    assert not both["exact"].any()
    assert both.select(pl.col("importance_right").is_between("lower", "upper").all()).item()


def test_the_picture(tmp_path):
    edges = gl.edge_importance(nx.wheel_graph(6), probability=0.999)
    gl.plot_importance(edges, tmp_path / "links.svg")
    assert "<svg" in (tmp_path / "links.svg").read_text()
    with pytest.raises(gl.InputError, match="edge_importance"):
        gl.plot_importance(edges.drop("importance"))
