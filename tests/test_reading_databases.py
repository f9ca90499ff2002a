import gzip
import io
import shutil

import networkx as nx
import numpy as np
import polars as pl
import pytest
from hypothesis import given
from sklearn.model_selection import train_test_split

import graphlode as gl
from strategies import databases, randoms

CLEAN = "t # 0\nv 0 C\nv 1 O\nv 2 007\ne 0 1 x\ne 1 2 y\nt # 1\nt # 2\nv 0 C\n"


def shape(database):
    """Everything but the ids."""
    return [
        (
            sorted(label for _, label in graph.nodes(data="label")),
            sorted(
                (*sorted(graph.nodes[end]["label"] for end in ends), label)
                for *ends, label in graph.edges(data="label")
            ),
        )
        for graph in database.to_networkx()
    ]


EXPECTED = [(["007", "C", "O"], [("007", "O", "y"), ("C", "O", "x")]), ([], []), (["C"], [])]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace("\n", " \r\n\r\n").replace(" ", "\t"),
        "# made by hand\n" + CLEAN + "t # -1\n",
        CLEAN.replace("# 0", "# 0 * 5").replace("t # 1", "x: 3 4\nt"),
        gzip.compress(CLEAN.encode("utf-16")),
        f't # a\ne 70 {10**20} y\nv 70 O\nv 5 "C"\nv {10**20} 007\ne 70 5 x\ne 5 70 x\nt # b\nt # c\nv 70 C\n',
    ],
)
def test_gspan_text(file, content):
    assert shape(gl.read_database(file(content))) == EXPECTED


def test_probabilities_in_gspan_text(file):
    database = gl.read_database(file("t # 0\nv 0 a\nv 1 a 0,5\nv 2 a\ne 0 1 x 25%\ne 1 2\n"))
    assert database.vertices["probability"].to_list() == [1, 0.5, 1]
    assert database.edges.rows() == [("0", "0", "1", "x", 0.25), ("0", "1", "2", None, 1)]


@pytest.mark.parametrize(
    ("tail", "message"),
    [
        ("e 0 9 x\nv 2 a\n", 'line 4.*vertex "9"'),
        ("t # 1\nv 0 a\ne 0 1 x\n", 'line 6.*vertex "1"'),
        ("v 1 b\n", "line 4.*line 3"),
        ("e 0\n", "line 4.*two vertices"),
        ("e 0 1 x 1.5\n", "line 4.*scale="),
        ("e 0 1 x nan\n", "line 4"),
        ("v 2 carbon atom\n", "line 4.*double quotes"),
        ("q 1\n", "line 4"),
        ("t # -1\nv 0 a\n", "line 5"),
        ("e 0 1 x\ne 1 0 y\n", "line 4 and line 5.*directed=True"),
        ("e 0 1 x 0.5\ne 1 0 x 0.6\n", "line 4 and line 5.*duplicates="),
    ],
)
def test_faults_in_gspan_text(file, tail, message):
    with pytest.raises(gl.InputError, match=message):
        gl.read_database(file("t # 0\nv 0 a\nv 1 a\n" + tail))


def test_tu_dataset(file, tmp_path):
    parts = {
        "A": "1, 2\n2, 1\n2, 3\n3, 2\n1, 2\n2, 1\n",
        "graph_indicator": "1\n1\n1\n3\n",
        "graph_labels": "1\n-1\n1\n",
    }
    for name, text in parts.items():
        file(text, f"SET/SET_{name}.txt")
    bare = gl.read_database(tmp_path / "SET")
    assert (bare.ids, bare.classes) == (["1", "2", "3"], ["1", "-1", "1"])
    assert bare.edges.rows() == [("1", "1", "2", None, 1), ("1", "2", "3", None, 1)]
    file("C\r\nO\r\n007\r\nC\r\n", "SET/SET_node_labels.txt")
    file("x\nx\ny\ny\nx\nx\n", "SET/SET_edge_labels.txt")
    assert shape(gl.read_database(tmp_path / "SET")) == EXPECTED
    assert shape(gl.read_database(shutil.make_archive(tmp_path / "set", "zip", tmp_path, "SET"))) == EXPECTED
    for text, message in (
        ("1, 5\n", "SET_A.txt, line 1"),
        ("1, 2\n3, 4\n", "line 2.*two graphs"),
        ("1, 2\n", "6 labels for 1 edges"),
    ):
        file(text, "SET/SET_A.txt")
        with pytest.raises(gl.InputError, match=message):
            gl.read_database(tmp_path / "SET")


@given(graphs=databases())
def test_frames_networkx_and_text_round_trips(graphs, tmp_path):
    database, directed = gl.Database.from_networkx(graphs), graphs[0].is_directed()
    assert all(
        nx.utils.graphs_equal(nx.compose(ours, type(ours)(id=number)), theirs)
        for number, (ours, theirs) in enumerate(zip(graphs, database.to_networkx(), strict=True))
    )
    again = gl.Database.from_frames(database.edges.reverse(), database.vertices, directed=directed)
    assert sorted(again.edges.rows()) == sorted(database.edges.rows())
    found = gl.frequent_subgraphs(database, 1, min_edges=0, max_edges=3)
    if len(found):
        assert gl.frequent_subgraphs(again, 1, min_edges=0, max_edges=3).frame.equals(found.frame)
        found.write(tmp_path / "patterns.gspan")
        written = gl.read_database(tmp_path / "patterns.gspan", directed=directed)
        assert written.vertices["label"].to_list() == [label for row in found for label in row["labels"]]
        assert written.edges.select("source", "target", "label").rows() == [
            (str(edge["source"]), str(edge["target"]), edge["label"]) for row in found for edge in row["edges"]
        ]


def test_a_table_of_edges(file):
    database = gl.read_database(file("Graph,From,To,bond,probability\nm2,a,b,x,0.5\nm1,a,b,y,1\n"), edge_label="bond")
    assert database.ids == ["m2", "m1"]
    assert database.edges.rows() == [("m2", "a", "b", "x", 0.5), ("m1", "a", "b", "y", 1)]


def test_faults_in_frames():
    edges, vertices = (
        pl.DataFrame({"graph": [1], "source": [1], "target": [2]}),
        pl.DataFrame({"graph": [1, 1], "vertex": [1, 1], "label": ["a", "b"]}),
    )
    with pytest.raises(gl.InputError, match=r"row 0.*vertex 2"):
        gl.Database.from_frames(edges, vertices.head(1))
    with pytest.raises(gl.InputError, match=r"row 1.*row 0"):
        gl.Database.from_frames(edges, vertices)
    with pytest.raises(gl.InputError, match="'element'"):
        gl.Database.from_networkx([nx.path_graph(2)], vertex_label="element")
    with pytest.raises(gl.InputError, match="put it in a list"):
        gl.frequent_subgraphs(nx.path_graph(2), 1)


def test_labels_with_blanks_survive_gspan_text(tmp_path):
    graph = nx.Graph([(0, 1, {"label": 'a "b" c'})])
    gl.frequent_subgraphs([graph], 1).write(tmp_path / "out.gspan")
    assert gl.read_database(io.BytesIO((tmp_path / "out.gspan").read_bytes())).edges["label"].to_list() == ['a "b" c']


@given(graphs=databases(), rng=randoms)
def test_indexing_is_that_of_a_list(graphs, rng):
    database, count = gl.Database.from_networkx(graphs), len(graphs)
    whole = database.to_networkx()
    mask = np.array([rng.random() < 0.5 for _ in graphs])
    for key in (rng.choices(range(-count, count), k=4), mask, slice(None, None, -2), []):
        wanted = [whole[position] for position in np.arange(count)[key]]
        assert all(nx.utils.graphs_equal(*pair) for pair in zip(database[key].to_networkx(), wanted, strict=True))
    assert nx.utils.graphs_equal(database[-1], whole[-1])
    with pytest.raises(IndexError):
        database[[count]]


def test_scikit_learn_splits_a_database_with_its_properties(file):
    database = gl.read_database(file("smiles,class\n" + "CCO,a\nCCN,b\n" * 4))
    train, _, classes, _ = train_test_split(database, database.classes, random_state=0)
    assert train.classes == classes
    assert ["O" in labels for labels, _ in shape(train)] == [name == "a" for name in classes]


def test_charges_and_label_maps(file):
    labels = gl.Database.from_molecules(["C[N+](=O)[O-].[Fe+2]"], charges=True).vertices["label"]
    assert labels.to_list() == ["C", "N+", "O", "O-", "Fe+2"]
    numbered = file("t # 0\nv 0 0\nv 1 1\nv 2 2\ne 0 1 1\n")
    for given_map in ({0: "O", 1: "C", "2": "C"}, ["O", "C", "C"], "O,C,C", "2=C, 1=C, 0=O"):
        database = gl.read_database(numbered, vertex_labels=given_map, edge_labels={1: "single"})
        assert shape(database) == [(["C", "C", "O"], [("C", "O", "single")])]
    with pytest.warns(gl.InputWarning, match="no entry for '2'"):
        gl.read_database(numbered).relabel(["O", "C"])
    with pytest.raises(gl.InputError, match="none of the labels"):
        gl.read_database(numbered).relabel(edge_labels={7: "single"})
