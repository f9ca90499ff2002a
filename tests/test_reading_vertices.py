"""Looking vertices up, and vertices that fail."""

import io

import networkx as nx
import polars as pl
import pytest

import graphlode as gl
from graphlode._containers.graph import as_graph, as_undirected_graph


def ring():
    graph = nx.cycle_graph(["d", "c", "b", "a"])
    nx.set_edge_attributes(graph, 1.0, "probability")
    nx.set_node_attributes(graph, {"d": 0.9, "a": 0.5}, "probability")
    nx.set_node_attributes(graph, {"c": 0.25}, "uptime")
    return graph


@pytest.mark.parametrize(
    ("wanted", "hint"),
    [
        ("YAL001C", "did you mean '4932.YAL001C'"),
        ("cdc28", r"did you mean 'CDC28'\?"),
        ("CDC82", "did you mean 'CDC28'"),
        (7, "write '7'"),
        ("zzzzzz", "of the graph$"),
        ([], "of the graph$"),
    ],
)
def test_an_unknown_vertex_is_named_with_near_names(wanted, hint):
    others = "".join(f"g{number} 7 0.5\n" for number in range(1000))
    graph = gl.read_graph(io.StringIO(f"4932.YAL001C CDC28 0.5\n{others}"))
    with pytest.raises(gl.InputError, match=f"around has .*{hint}"):
        graph._names.find(["CDC28", wanted], "around")


def test_vertex_probabilities_come_from_the_attribute_and_survive():
    for write in (nx.write_gml, nx.write_graphml):
        write(ring(), file := io.BytesIO())
        assert gl.read_graph(io.BytesIO(file.getvalue())).vertex_probabilities == {"a": 0.5, "d": 0.9}
    graph = gl.Graph.from_networkx(ring())
    assert gl.Graph.from_networkx(graph.to_networkx()).vertex_probabilities == {"a": 0.5, "d": 0.9}
    assert graph._induced(graph._names.find(["c", "d"])).vertex_probabilities == {"d": 0.9}
    assert not len(graph._induced(graph._names.find(["b", "c"]))._arrays.vertex_probabilities)


@pytest.mark.parametrize("make", [lambda graph: graph, gl.Graph.from_networkx])
def test_the_argument_replaces_the_attribute(make):
    for given, expected in [(0.5, dict.fromkeys("abcd", 0.5)), ({"b": 0}, {"b": 0}), ("uptime", {"c": 0.25}), (1, {})]:
        assert as_undirected_graph(make(ring()), {}, given).vertex_probabilities == expected
    for given, message in [(2, "at most 1"), ({"e": 1}, "not a vertex"), ("up", "no 'up'"), ([1], "a mapping")]:
        with pytest.raises(gl.InputError, match=message):
            as_graph(make(ring()), {}, given)


def test_a_frame_takes_vertex_probabilities():
    frame = pl.DataFrame({"source": [1], "target": [2], "probability": [0.5]})
    assert as_graph(frame, {"directed": True}, {2: 0.5}).vertex_probabilities == {2: 0.5}
