"""Baskets and molecules in their formats, guesses that need evidence, the quirks of frames, and `inspect`."""

import io

import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse

import graphlode as gl
from format_samples import BASKETS, DATABASES
from test_reading_tables import workbook

EXPECTED = [["jam", "tea"], ["tea"], ["bun", "tea"]]


def baskets(*given, **options):
    return [sorted(items) for items in gl.read_transactions(*given, **options)]


@pytest.mark.parametrize("case", BASKETS)
def test_formats_of_transactions(file, case):
    path, name = file(BASKETS[case]), case.split()[0]
    assert baskets(path) == baskets(path, format=name) == EXPECTED
    assert gl.inspect(path).format == name
    if name in ("long", "spmf"):
        with pytest.raises(gl.InputError, match="read_transactions"):
            gl.read_graph(path, probability=1)


def test_frames_and_arrays_of_transactions():
    onehot = pd.read_csv(io.StringIO(BASKETS["onehot"]))
    wide = pd.read_csv(io.StringIO("jam,tea\ntea,\nbun,tea\n"), header=None)
    lists = pd.DataFrame({"id": [1, 2, 3], "bought": list(map(set, EXPECTED))})
    for form in (onehot, onehot.astype(bool), onehot.astype("Sparse[int]"), wide, wide.to_numpy(), lists):
        assert baskets(form) == EXPECTED
    for form in (onehot.to_numpy(), onehot.to_numpy(bool), scipy.sparse.csc_array(onehot.to_numpy())):
        assert list(gl.Transactions(form)) == [[1, 2], [2], [0, 2]]
        assert gl.frequent_itemsets(form, 3).frame["items"].to_list() == [[2]]
    assert baskets(pd.DataFrame([[1, 2, 3], [2, 5, None]])) == [[1, 2, 3], [2, 5]]
    assert baskets(pd.DataFrame([[1, 1], [1, 2], [2, 1]])) == [[1, 2], [1]]
    assert baskets(np.array([[1, 2], [2, 3]])) == [[1, 2], [2, 3]]


def test_an_empty_row_of_a_one_hot_file_counts(file):
    assert baskets(file("a,b\n1,1\n,\n,\n,1\n,\n")) == [["a", "b"], [], [], ["b"]]


def test_categories(file):
    text = "id,size,sweet\n1,big,y\n2,,y\n"
    for form in (file(text), pd.read_csv(io.StringIO(text))):
        assert baskets(form, format="categorical", transaction="id") == [["size=big", "sweet=y"], ["sweet=y"]]


def test_other_files_of_spmf(file):
    with pytest.warns(gl.InputWarning, match="utilities"):
        assert baskets(file("3 5:10:4 6\n5:2:2\n")) == [["3", "5"], ["5"]]
    with pytest.raises(gl.InputError, match="sequences"):
        gl.read_transactions(file("1 -1 2 3 -1 -2\n"))
    assert baskets(file("@ann @bob\n@bob\n")) == [["@ann", "@bob"], ["@bob"]]


@pytest.mark.parametrize("case", DATABASES)
def test_formats_of_databases(file, case):
    name = case.split()[0]
    path = file(DATABASES[case], "some.smi" if case == "smiles" else "input.txt")
    for database in (gl.read_database(path), gl.read_database(path, format=name)):
        assert database.vertices["label"].to_list() == ["C", "O"] * 2
    if "unknown" not in case:
        with pytest.raises(gl.InputError, match="read_database"):
            gl.read_graph(path, probability=1)


def test_the_other_columns_of_molecules_are_properties(file):
    rows = [["#1", "CCO", 1], ["b", "CO 1686", 0], ["c", None, 0], ["d", "[NH4+]", 1]]
    frame = pd.DataFrame(rows, columns=["my id", "Smiles", "class"], index=[9, 8, 7, 6])
    for form in (frame, file(frame.to_csv(index=False)), file(workbook(sheet=[list(frame), *rows]), "book")):
        with pytest.warns(gl.InputWarning, match="2 molecules"):
            database = gl.read_database(form, charges=True)
        assert (database.ids, database.properties["my id"].to_list()) == ([0, 3], ["#1", "d"])
        assert (list(map(int, database.classes)), database.vertices["label"][-1]) == ([1, 1], "N+")


@pytest.mark.parametrize(
    ("reader", "text", "doubt", "remedy"),
    [
        ("graph", "a b 0.5 0.1\nb c 0.5 0.2\n", "column_4 unread", {"probability": "column_3"}),
        ("graph", "a,1,0.5\nb,2,0.5\n", "never share a name", {"format": "edges"}),
        ("layers", "a,b,x\nb,c,x\na,b,y\n", 'also vertices; pass layer="column_3"', {"layer": "column_3"}),
        ("layers", "".join(f"{n} {n + 1} 99\n" for n in range(6)), 'layer="column_3"', {"layer": "column_3"}),
        ("layers", "".join(f"{n} {n + 1} {7 * n}\n" for n in range(9)), "also vertices", {"format": "edges"}),
        ("graph", "layer,from,to,p\nx,a,b,1\ny,b,c,1\n", "read_layers", {"duplicates": "max"}),
        ("transactions", "1 0 1\n0 0 1\n", "0 and 1", {"format": "onehot"}),
        (
            "transactions",
            "bill,day,good\n1,mon,jam\n1,mon,tea\n2,mon,bun\n",
            'transaction="bill" and item="good"',
            {"transaction": "bill", "item": "good"},
        ),
        ("transactions", "size,sweet\nbig,y\nbig,n\nsmall,y\nbig,y\n", "categorical", {"format": "categorical"}),
        ("transactions", "Item 1,Item 2,Item 3\njam,tea\nbun\n", "header=True", {"header": True}),
        ("transactions", "a b 0.5\nb c 0.25\n", "read_graph", {"format": "baskets"}),
    ],
)
def test_a_doubtful_guess_warns_and_its_remedy_settles_it(file, reader, text, doubt, remedy):
    read = getattr(gl, f"read_{reader}")
    with pytest.warns(gl.InputWarning, match=doubt):
        read(file(text))
    read(file(text), **remedy)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("1 5 6 20\n1 6 7 30\n2 5 6 10\n", "read_layers"),
        ("0 3 1 0\n2 0 9 1\n4 4 1 7\n1 1 5 0\n", 'format="matrix"'),
        ("a,101,b,102\nb,102,c,103\n", 'source="column_1" and target="column_3"'),
        ("0.1 0.2 3.5\n0.3 0.4 4.5\n", "fractions"),
        ("jam,7\ntea,8\n", "never share a name"),
        ("0,1,1\n1,0,1\n0,1,0\n1,1,1\n0,1,0\n", "0 and 1"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*loop")
def test_no_remedy_is_offered_that_would_misread(file, text, doubt):
    with pytest.raises(gl.InputError, match=doubt) as caught:
        gl.read_graph(file(text))
    assert not any(remedy in str(caught.value) for remedy in ("scale=", "duplicates=", "probability=0.9"))


@pytest.mark.parametrize(
    ("text", "title"), [('{"nodes": []}', "JSON"), ("digraph g {\na -> b\n}", "DOT"), ("<?xml ?>\n<gexf>", "GEXF")]
)
def test_foreign_formats_are_named(file, text, title):
    with pytest.raises(gl.InputError, match=title):
        gl.read_transactions(file(text))


def test_real_cell_boundaries_beat_blanks(file):
    rows = [["whole milk"], ["rye bread"], ["whole milk", "tea"]]
    for content in (workbook(sheet=rows), *("\n".join(mark.join(row) for row in rows) for mark in "\t,")):
        assert list(gl.read_transactions(file(content))) == rows
    assert list(gl.read_transactions(file(workbook(sheet=rows[:2])))) == rows[:2]
    assert gl.read_layers(file("Week 1\t101\t102\n")).edges.rows() == [("Week 1", "101", "102", 1)]
    assert len(gl.read_graph(file("# from here to\na b 0.5\n")).edges) == 1
    assert gl.read_graph(file("from kind to p\na x b 0.5\n")).edges.rows() == [("a", "b", 0.5)]
    noted = "a\tb\t0.5\tmoved from here to there\nb\tc\t0.5\tnew\n"
    assert len(gl.read_graph(file(noted), probability="column_3").edges) == 2
    assert baskets(file('"two\nlines",tea\ntea,jam\n')) == [["tea", "two\nlines"], ["jam", "tea"]]
    book = workbook(sheet=[["Source", "Target", "Combined\nscore"], ["a\nb", "c", 0.5]])
    assert gl.read_graph(file(book)).edges.rows() == [("a\nb", "c", 0.5)]


@pytest.mark.parametrize("dtype", ["Int64", "category", "int64"])
def test_numbers_beside_text_are_refused(dtype):
    frame = pd.DataFrame({"source": pd.Series([1, 2], dtype=dtype), "target": ["2", "3"]})
    with pytest.raises(gl.InputError, match="differ in type"):
        gl.read_graph(frame, probability=1)


def test_the_types_of_pandas():
    frame = pd.DataFrame(
        {
            "source": np.array([1, 2**63], np.uint64),
            "target": pd.array([2, 1], "Int64"),
            "probability": pd.array([0.9, 0.9], "Float32"),
            "seen": np.array(["2020-01-01", "NaT"], "datetime64[s]"),
        }
    )
    found = gl.reliable_subgraphs(frame, 0.9, min_size=2)
    assert sorted(sorted(row["vertices"]) for row in found) == [[1, 2], [1, 2**63]]
    assert baskets(pd.DataFrame({"items": [[1, 2], [1.5, 2]]})) == [[1, 2], [1.5, 2]]
    for library in (pd, pl):
        with pytest.raises(gl.InputError, match="row 1: the source is missing"):
            gl.read_graph(library.DataFrame({"source": [1.0, np.nan], "target": [2.0, 1.0]}), probability=1)


@pytest.mark.parametrize("pair", [("New York", "New\xa0York"), ("Zo\xeb", "Zoe\u0308")])
def test_names_that_look_alike_warn(file, pair):
    for read, text in ((gl.read_graph, "{},x,1\nx,{},1\n"), (gl.read_transactions, "{},x\n{},y\n")):
        with pytest.warns(gl.InputWarning, match="look alike"):
            read(file(text.format(*pair)))


def test_inspect(file):
    found = gl.inspect(file("from;to;note;score\na;b;x;0,5\nb;a;x;0,5\nc;c;x;1\n"))
    assert (found.reader, found.format, found.counts) == ("graph", "edges", {"vertices": 3, "edges": 1})
    assert found.columns == {"from": "source", "to": "target", "note": None, "score": "probability"}
    assert (found.first_rows.rows(), found.dropped) == ([("a", "b", 0.5)], ["1 repeated edge merged"])
    assert all(part in str(found) for part in ("1 loop", "note (not read)", "edges: 1"))
    for text, reader in (("a b\nb c\n", "graph"), ("x a b 2\nx b c 1\n", "layers"), ("t # 0\nv 0 a\n", "database")):
        found = gl.inspect(io.StringIO(text))
        assert (found.reader, found.problem) == (reader, None)
    assert "scale=" in gl.inspect(file("a b 7\nb c 8\n")).problem
    assert gl.inspect(file("a b 7\nb c 8\n"), scale=10).counts["edges"] == 2
