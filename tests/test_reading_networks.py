"""The network formats of the field."""

import io
import math
import random

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.io
import scipy.sparse

import graphlode as gl
from format_samples import NETWORKS, PATH, mitab_row


def edges(graph):
    return sorted((*sorted(row[:2], key=str), row[2]) for row in graph.edges.rows())


@pytest.mark.parametrize("case", NETWORKS)
def test_each_format_is_recognised_by_content_and_by_name(file, case):
    text, name = NETWORKS[case], case.split()[0]
    for data in (text, text.replace("\n", "\r\n").encode("utf-8-sig")):
        for options in ({}, {"format": name}):
            found = edges(gl.read_graph(file(data), **options))
            assert [(a.removeprefix("db:"), b.removeprefix("db:"), p) for a, b, p in found] == PATH
    assert gl.inspect(file(text)).format == name


@pytest.mark.parametrize("case", NETWORKS)
@pytest.mark.parametrize("reader", [gl.read_database, gl.read_transactions])
def test_the_wrong_reader_names_the_right_one(file, case, reader):
    with pytest.raises(gl.InputError, match="read_graph"):
        reader(file(NETWORKS[case]))


def test_sif(file):
    path = file("ant a\tpp\tbee\tcat\nbee\tpd\tcat\nbee\tpd\tant a\nowl\n")
    graph = gl.read_graph(path, probability=0.5)
    assert (graph.vertices, len(graph.edges)) == (["ant a", "bee", "cat", "owl"], 3)
    assert sorted(gl.read_layers(path).edges.rows())[:2] == [("pd", "ant a", "bee", 1), ("pd", "bee", "cat", 1)]
    assert gl.read_layers(file("a eats b\nb eats c\nc fears a\n")).names == ["eats", "fears"]
    assert gl.read_layers(file("a -1 b\nb 1 c\n", "signs.sif")).names == ["-1", "1"]
    with pytest.raises(gl.InputError, match=r"probability=0\.9"):
        gl.read_graph(path)
    with pytest.raises(gl.InputError, match=r"line 2.*no target"):
        gl.read_layers(file("a pp b\nb pp\n", "cut.sif"))


def test_mitab_says_what_it_leaves_out(file):
    rows = [("a", "b", "intact-miscore:0.5|mine:0.25"), ("b", "c", "-"), ("c", None, "intact-miscore:0.5")]
    path = file("".join(mitab_row(*row) for row in rows) + mitab_row("a", "d", "intact-miscore:0.9", negative=True))
    with pytest.warns(gl.InputWarning) as caught:
        assert edges(gl.read_graph(path)) == [("db:a", "db:b", 0.5)]
    assert [str(warning.message).split(": ")[1][:19] for warning in caught] == [
        "1 row marked as neg",
        "1 row with one inte",
        "1 row without a sco",
    ]
    other = file(mitab_row("a", "b", "mine:0.25"))
    with pytest.raises(gl.InputError, match=r"\['mine'\] with probability="):
        gl.read_graph(other)
    assert edges(gl.read_graph(other, probability="mine")) == [("db:a", "db:b", 0.25)]


def test_other_columns_of_biogrid(file):
    path = file(NETWORKS["biogrid"].replace("\t", ","))
    ends = {"source": "Entrez Gene Interactor A", "target": "Entrez Gene Interactor B"}
    assert gl.read_graph(path, **ends).vertices == ["11", "12", "13"]
    assert gl.read_layers(path, layer="Experimental System").names == ["Pull-down", "Two-hybrid"]


def test_pajek(file):
    text = '*Network n\n*Vertices 4\n1 "a b" 0.1 0.2\n2 c\n*Arcs :1 "x"\n1 2 3 c Red\n*Edgeslist :2 "y"\n3 1 2\n'
    layers = gl.read_layers(file(text + "*Partition p\n*Vertices 4\n1\n1\n2\n2\n"), directed=True)
    assert (layers.directed, layers.vertices, len(layers.edges)) == (True, ["3", "4", "a b", "c"], 5)
    assert sorted(gl.read_layers(file(text), duplicates="sum").edges.rows())[:2] == [
        ("x", "a b", "c", 3),
        ("y", "3", "a b", 1),
    ]
    assert edges(gl.read_graph(file("*Vertices 2\n*Matrix\n0 .5\n.5 0\n"))) == [("1", "2", 0.5)]
    with pytest.raises(gl.InputError, match=r"line 3.*from 1 to 2"):
        gl.read_graph(file("*Vertices 2\n*Edges\n1 3 0.5\n"))


def test_sndlib_has_parallel_links(file):
    text = "?SNDlib native format\nNODES (\n a ( 1 2 )\n b\n c\n)\nLINKS (\n L1 ( a b ) 0 ( )\n L2 ( b a ) 0 ( )\n)\n"
    graph = gl.read_graph(file(text + "DEMANDS (\n D ( a c ) 1 2.0 UNLIMITED\n)\n"), probability=0.5)
    assert (graph.vertices, edges(graph)) == (["a", "b", "c"], [("a", "b", 0.75)])
    with pytest.raises(gl.InputError, match="LINKS"):
        gl.read_graph(file(text[:-2]), probability=0.5)


@pytest.mark.parametrize(
    "text", ["*Vertices 99999999999\n", "%%MatrixMarket matrix coordinate real general\n99999999999 99999999999 0\n"]
)
def test_a_declared_size_is_limited(file, text):
    with pytest.raises(gl.LimitError, match="declares"):
        gl.read_graph(file(text))


@pytest.mark.parametrize("seed", range(6))
def test_what_the_libraries_write_reads_back(seed):
    rng = random.Random(seed)
    count = rng.randint(4, 8)
    graph = nx.path_graph(count)
    graph.add_edges_from(nx.gnp_random_graph(count, 0.4, seed=rng.randrange(99)).edges)
    for *_, attributes in graph.edges(data=True):
        attributes["weight"] = rng.choice([1e-05, 0.25, 0.9])
    matrix = nx.to_numpy_array(graph) + rng.choice([0, 1]) * np.eye(count)
    names = [f"v{number}" for number in graph]
    named, frame = nx.relabel_nodes(graph, dict(enumerate(names))), pd.DataFrame(matrix, names, names)

    def written(write):
        write(buffer := io.BytesIO())
        return io.BytesIO(buffer.getvalue())

    forms = [
        matrix,
        matrix.astype(np.float32),
        np.triu(matrix),
        scipy.sparse.csr_array(matrix),
        frame,
        frame[names[::-1]],
        pl.DataFrame(matrix, names),
        igraph.Graph.from_networkx(graph),
        *(written(lambda out, write=write: write(named, out)) for write in (nx.write_edgelist, nx.write_pajek)),
        written(lambda out: np.save(out, matrix)),
        written(lambda out: np.savetxt(out, matrix)),
        written(lambda out: frame.to_csv(out, sep=rng.choice(",;\t"))),
        written(lambda out: frame.to_csv(out, sep=" ", index_label=False)),
        written(lambda out: frame.to_csv(out, index=False)),
        written(lambda out: frame.to_csv(out, header=False)),
        written(lambda out: frame.where(np.tri(count, dtype=bool)).to_csv(out, sep=";", decimal=",")),
        written(lambda out: pd.DataFrame(matrix).to_csv(out)),
        written(lambda out: pd.DataFrame(matrix).to_csv(out, index=False)),
    ]
    expected = sorted(graph.edges(data="weight"))
    for number, form in enumerate(forms):
        read = gl.read_graph(form)
        assert [(int(str(a).lstrip("v")), int(str(b).lstrip("v")), p) for a, b, p in edges(read)] == expected, number
        assert not read.directed
    for form in (matrix, scipy.sparse.coo_array(matrix)):
        read = gl.read_graph(written(lambda out, form=form: scipy.io.mmwrite(out, form, symmetry="symmetric")))
        assert [(int(a) - 1, int(b) - 1, p) for a, b, p in edges(read)] == expected


def test_a_square_edge_list_stays_one(file):
    assert len(gl.read_graph(file("0 1 0.5\n1 2 0.5\n0 2 0.25\n")).edges) == 3
    assert len(gl.read_graph(file("1 2\n2 3\n"), probability=1).edges) == 2
    assert len(gl.read_layers(file("1 1 2 0.5\n1 2 3 0.5\n2 1 2 1\n2 1 3 2\n"))) == 2
    assert len(gl.read_transactions(file("1 2 3\n2 3 4\n3 4 5\n"))) == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [(",a,b,c\na,0,1,1\nb,1,0,1\n", "not a square"), (",x,y\na,0,0.5\nb,0.2,0\n", "other names on its rows")],
)
def test_a_faulty_matrix_is_not_taken_for_edges(file, text, message):
    with pytest.raises(gl.InputError, match=message):
        gl.read_graph(file(text))


def test_asymmetric_and_negative_matrices():
    matrix = np.array([[0, 0.5, -0.1], [0.25, 0, 0], [0, 0.05, 0]])
    with pytest.raises(gl.InputError, match=r"row 0, column 2.*min_weight=0"):
        gl.read_graph(matrix)
    assert gl.read_graph(matrix, min_weight=0.25).edges.rows() == [(0, 1, 0.5), (1, 0, 0.25)]
    assert gl.read_graph(matrix, min_weight=0.25, directed=False, duplicates="max").edges.rows() == [(0, 1, 0.5)]


@pytest.mark.parametrize(("header", "unit"), [("protein1 protein2", 1000), ("#node1 node2", 1)])
def test_string_channels(file, header, unit):
    row = " ".join(f"{score * unit:g}" for score in (0.6, 0.5, 0, 0.9, 0.98))
    path = file(f"{header} experimental database fusion textmining combined_score\na b {row}\n")
    expected = 0.041 + (1 - 0.041) * (1 - math.prod(1 - (score - 0.041) / (1 - 0.041) for score in (0.6, 0.5)))
    assert edges(gl.read_graph(path, channels=["experiments", "database", "fusion"])) == [
        ("a", "b", pytest.approx(expected))
    ]
    assert edges(gl.read_graph(path, channels="textmining")) == [("a", "b", 0.9)]
    with pytest.raises(gl.InputError, match=r"'coexpression'.*'database'"):
        gl.read_graph(path, channels=["coexpression"])
    with pytest.raises(gl.InputError, match="channels= is for"):
        gl.read_graph(file("a b 0.5\n"), channels=["database"])


@pytest.mark.parametrize("stated", [900, 470])
def test_homology_counts_where_the_file_counted_it(file, stated):
    path = file(f"protein1 protein2 homology textmining combined_score\na b 500 900 {stated}\n")
    assert edges(gl.read_graph(path, channels=["textmining"]))[0][2] == pytest.approx(stated / 1000, abs=0.001)


@pytest.mark.parametrize("write", [igraph.Graph.write_gml, igraph.Graph.write_graphml])
def test_names_and_small_numbers_as_igraph_writes_them(tmp_path, write):
    graph = igraph.Graph([(0, 1), (1, 2)], vertex_attrs={"name": ["a", "b", "1e5"]}, edge_attrs={"weight": [1e-5, 1]})
    write(graph, path := str(tmp_path / "graph"))
    assert edges(gl.read_graph(path, vertex_name="name")) == [("1e5", "b", 1), ("a", "b", 1e-5)]
    assert edges(gl.read_graph(graph)) == edges(gl.read_graph(path, vertex_name="name"))
    with pytest.raises(gl.InputError, match="vertex_name='name'"):
        gl.read_graph(path)._names.find(["a"], "terminals")
    graph.vs["name"] = ["a", "a", "b"]
    with pytest.raises(gl.InputError, match="both have the name 'a'"):
        gl.read_graph(graph)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("</graph>", '</graph><graph edgedefault="undirected"/>', "2 graphs"),
        ('<node id="cat"/>', '<node id="cat"><graph><node id="kit"/></graph></node>', "nested in 'cat'"),
    ],
)
def test_no_graph_of_graphml_is_lost(file, old, new, message):
    with pytest.raises(gl.InputError, match=message):
        gl.read_graph(file(NETWORKS["graphml"].replace(old, new)))


def test_layers_of_matrices(file, tmp_path):
    stack = np.array([[[1, 0.5, 0.1], [0.5, 1, 0], [0.1, 0, 1]], [[0, 0, 0.7], [0, 0, 0.2], [0.7, 0.2, 0]]])
    for name, matrix in enumerate(stack):
        file("\n".join(",".join(map(str, row)) for row in matrix), f"scans/{name}.csv")
    for form in (
        stack,
        np.moveaxis(stack, 0, 2),
        list(stack),
        list(map(scipy.sparse.csr_array, stack)),
        tmp_path / "scans",
    ):
        rows = gl.read_layers(form, min_weight=0.2).edges.rows()
        assert [(*map(int, row[:3]), row[3]) for row in rows] == [(0, 0, 1, 0.5), (1, 0, 2, 0.7), (1, 1, 2, 0.2)]
    assert len(gl.cohesive_sets(stack, 2, min_size=3)) == 1
    with pytest.raises(gl.InputError, match="of one size"):
        gl.read_layers([stack[0], np.ones((4, 4))])
    with pytest.raises(gl.InputError, match=r"adjacency matrix.*read_graph"):
        gl.read_layers(tmp_path / "scans/0.csv")


def test_mpx_and_muxviz(file):
    head = "#LAYERS\nx,UNDIRECTED\ny,UNDIRECTED\nz,UNDIRECTED\n#ACTORS\nd,7\n#EDGE ATTRIBUTES\nx,note,STRING\n"
    layers = gl.read_layers(file(head + "x,weight,NUMERIC\n-- said\n#EDGES\na,b,x,hi,2.5\nb,c,y\n"))
    expected = [("x", "a", "b", 2.5), ("y", "b", "c", 1)]
    assert (layers.names, layers.vertices, layers.edges.rows()) == (list("xyz"), list("abcd"), expected)
    with pytest.warns(gl.InputWarning, match="1 row from one layer to another"):
        assert gl.read_layers(file("a x b x 2.5\nb y c y 1\nb x b y 1\n")).edges.rows() == expected
    mixed = file("#LAYERS\nx,DIRECTED\ny,UNDIRECTED\n#EDGES\na,b,x\na,b,y\n")
    with pytest.warns(gl.InputWarning, match="read as undirected"):
        gl.read_layers(mixed)
    with pytest.raises(gl.InputError, match="directed and undirected layers"):
        gl.read_layers(mixed, directed=True)
