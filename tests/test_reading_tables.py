"""Edge lists, as people save them."""

import bz2
import gzip
import io
import lzma
import sys
import zipfile

import networkx as nx
import pandas as pd
import polars as pl
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

import graphlode as gl
from strategies import randoms

ROWS = [("NA", "007", 0.95), ("007", "1e5", 0.5), ("1e5", "Zoë", 0.125)]
CLEAN = "NA 007 0.95\n007 1e5 0.5\n1e5 Zoë 0.125\n"
CSV = CLEAN.replace(" ", ",")
FRAME = pl.DataFrame(ROWS, ["source", "target", "probability"], orient="row")


def zipped(data, *others):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in ("net.txt", *others):
            archive.writestr(name, data)
    return buffer.getvalue()


def workbook(**sheets):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return buffer.getvalue()


def parquet(frame):
    frame.write_parquet(buffer := io.BytesIO())
    return buffer.getvalue()


FORMS = {
    **{name: CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    **{pack.__module__: pack(CLEAN.encode()) for pack in (gzip.compress, bz2.compress, lzma.compress)},
    "zip": zipped(CLEAN, "__MACOSX/._net.txt"),
    "gzipped utf-16": gzip.compress(CLEAN.encode("utf-16")),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "commas": CSV,
    "commas and spaces": CLEAN.replace(" ", " , "),
    "trailing commas": CSV.replace("\n", ",,\n") + ",,,,\n",
    "semicolons and decimal commas": CLEAN.replace(" ", ";").replace(".", ","),
    "spaces and decimal commas": CLEAN.replace(".", ","),
    "quoted decimal commas": 'NA,007,"0,95"\n007,1e5,"0,5"\n1e5,Zoë,"0,125"\n',
    "no-break spaces": CSV.replace("NA,", "NA\xa0,"),
    "tabs": CLEAN.replace(" ", "\t"),
    "aligned": "  NA    007\t0.95  \n  007\t\t1e5   0.5\n  1e5   Zoë   0.125 # weak\n",
    "percentages": "NA 007 95%\n007 1e5 50%\n1e5 Zoë 12.5%\n",
    "exponents": "NA 007 9.5E-1\n007 1e5 +.5\n1e5 Zoë 125e-3\n",
    "quotes": '"NA", "007","0.95"\n"007" ,"1e5","0.5"\n"1e5","Zoë","0.125"\n',
    "comments": '# made by hand, "twice\n% again\n\nNA 007 0.95\n# a, b; c\n\n007 1e5 0.5\n1e5 Zoë 0.125\n\n',
    "vertex count": "4\n" + CLEAN,
    "vertex and edge count": "4 3\n" + CLEAN,
    "title": "Table S2: all edges\n" + CSV,
    "titles and header": "Edges from source to target\nExported 2024, March\n\nSource,Target,Probability\n" + CSV,
    "excel separator line": "sep=;\n" + CLEAN.replace(" ", ";"),
    **{
        header: f"{header}\n{CLEAN}"
        for header in (
            "FROM TO SCORE",
            "node1 node2 confidence",
            "#Protein1 Protein2 combined_score",
            "geneA geneB prob",
        )
    },
    "reordered and extra columns": "id,Score,note,To,From\n1,0.95,,007,NA\n2,0.5,x y,1e5,007\n3,0.125,,Zoë,1e5\n",
    "index column": ",source,target,probability\n0,NA,007,0.95\n1,007,1e5,0.5\n2,1e5,Zoë,0.125\n",
    "extra column without header": CLEAN.replace("\n", " seen\n"),
    "string links": "protein1 protein2 combined_score\nNA 007 950\n007 1e5 500\n007 NA 950\n1e5 Zoë 125\n",
    "repeated row": CLEAN + "007 NA 0.95\n",
    "parquet": parquet(FRAME),
    "excel": workbook(empty=[], notes=[["Read me"]], edges=[["My network"], [], ["Source", "Target", "Score"], *ROWS]),
}


@pytest.mark.parametrize("content", FORMS.values(), ids=FORMS)
def test_ordinary_forms_read_like_the_clean_one(file, content):
    assert gl.read_graph(file(content, "my [1] net.dat")).edges.rows() == ROWS


def test_frames_streams_and_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(CLEAN.encode()))))
    for given_file in (io.StringIO(CLEAN), io.BytesIO(CLEAN.encode()), "-"):
        assert gl.read_graph(given_file).edges.rows() == ROWS
    for frame in (
        FRAME,
        FRAME.lazy(),
        FRAME.cast({"source": pl.Categorical, "probability": pl.Float32}),
        pd.DataFrame(ROWS),
        pd.DataFrame(FRAME.to_dict(as_series=False)),
    ):
        assert gl.Graph.from_edges(frame).edges.rows() == ROWS


def test_a_header_above_rows_without_numbers(file):
    assert gl.read_graph(file("gene1,gene2\nTP53,MDM2\n"), probability=1).vertices == ["MDM2", "TP53"]
    assert len(gl.read_graph(file("gene1,gene2\ngene3,gene4\n"), probability=1).edges) == 2


def test_names_are_numbered_alike_on_several_threads():
    edges = gl.datasets.block_network(200_000, edges_per_vertex=3).edges.cast({"source": str, "target": str})
    graph = gl.Graph.from_edges(pl.concat([edges, edges.tail(5)]))
    assert graph.edges.equals(edges)
    assert graph.vertices == sorted({*edges["source"], *edges["target"]})


def test_code_pages(file):
    with pytest.warns(gl.InputWarning, match=r"line 3.*Windows-1252"):
        assert gl.read_graph(file(CLEAN.encode("cp1252"))).edges.rows() == ROWS
    for text, encoding in (("Москва Тверь 0.5", "cp1251"), ("Łódź Kraków 0.5", "cp1250")):
        with pytest.raises(gl.InputError, match=r"line 1.*encoding="):
            gl.read_graph(file(text.encode(encoding)))
        assert gl.read_graph(file(text.encode(encoding)), encoding=encoding).edges.row(0) == (*text.split()[:2], 0.5)


@pytest.mark.parametrize(
    ("content", "message", "remedy"),
    [
        ("a b 0.5\nb c 7\n", "line 2: the probability 7 .*scale=", {"scale": 10}),
        ("a b\nb c\n", "probability=0.9", {"probability": 0.9}),
        ("source target pvalue\na b 0.01\n", "'pvalue'.*probability=", {"probability": "pvalue"}),
        ("from to score confidence\na b 0.5 0.6\n", "both 'score' and 'confidence'", {"probability": "score"}),
        ("left right strength\na b 0.5\n", "line 1.*header=True", {"header": True}),
        ("My fine network of yeast\na b 0.5\nb c 0.5\n", "line 1.*skip_rows=1", {"skip_rows": 1}),
        ("a b 0.5\n\nc d 1\nb a 0.6\n", r"line 1 and line 4.*0.5 and 0.6.*duplicates=", {"duplicates": "max"}),
        ("node1 node2\nnode2 node3\n", "line 1.*header=False", {"header": False, "probability": 1}),
        ("cat dog\nhead tail\nup down\n", "line 2.*header=False", {"header": False, "probability": 1}),
        ("a,b,0,9\nb,c,0,8\n", "line 1.*decimal comma", {"separator": ","}),
        ("a #b 0.5\n#b c 0.5\n", 'line 2.*comment=""', {"comment": ""}),
        (workbook(one=ROWS, two=ROWS), "sheet=", {"sheet": "two"}),
    ],
)
def test_ambiguous_files_name_the_argument_that_settles_them(file, content, message, remedy):
    with pytest.raises(gl.InputError, match=message):
        gl.read_graph(file(content))
    assert len(gl.read_graph(file(content), **remedy).edges) > 0


@pytest.mark.parametrize(
    ("content", "message"),
    [
        *(
            (f"a,b,0.5\n\n# note\nb,c,{value}\nc,d,1\n", "line 4")
            for value in ("", "NaN", "inf", "-0.1", "high", "0.5,7", "0.5.1")
        ),
        ("a b\nb c 0.5\nc d 0.5\n", "line 1.*missing"),
        ("0 1\n1 2 0.5\n2 3 0.5\n", "line 1"),
        ("a b NaN\nb c 0.5\n", "line 1"),
        ("a b 0.5\nc\nd e 0.5\n", "line 2.*missing"),
        ("a,b,0.5\n,c,0.5\n", "line 2: the source is missing"),
        ("a b 0.5\nNew York c 0.5\nd e 0.5\n", "line 2.*double quotes"),
        ('a,b,0.5\n"c,d,0.5\ne,f,0.5\n', "line 2.*quote"),
        ('"a\nb",c,0.5\nd,e,0.5\nf,g,0.5\nh,i,7\n', "line 5"),
        ("", "no rows"),
        (b"\x00\x01\x02\x00\x00\x00", "not text"),
        (gzip.compress(CLEAN.encode())[:-9], "cut off"),
        (zipped(CLEAN, "other.txt"), "2 files"),
    ],
)
def test_faults_are_named_with_their_line(file, content, message):
    with pytest.raises(gl.InputError, match=f"(?s)input.txt.*{message}"):
        gl.read_graph(file(content))


@pytest.mark.parametrize(("how", "merged"), [("max", 0.5), ("min", 0.2), ("mean", 0.4), ("independent", 0.8)])
def test_duplicates(file, how, merged):
    assert gl.read_graph(file("a b 0.5\nb a 0.2\na b 0.5\n"), duplicates=how).edges.rows() == [
        ("a", "b", pytest.approx(merged))
    ]


def test_loops_are_dropped_with_one_warning(file):
    with pytest.warns(gl.InputWarning, match=r"2 loops.*line 2") as caught:
        assert len(gl.read_graph(file("a b 1\nc c 0.5\nc c 0.6\n")).edges) == 1
    assert len(caught) == 1


def test_a_row_that_is_commented_out_warns(file):
    with pytest.warns(gl.InputWarning, match="line 2"):
        assert len(gl.read_graph(file("a b 1\n#c d 0.5\n")).edges) == 1


def test_limits(file):
    with pytest.raises(gl.LimitError, match="max_bytes"):
        gl.read_graph(file(bz2.compress(b"\n" * 2**24) * 1000))
    with pytest.raises(gl.LimitError, match="max_bytes"):
        gl.read_graph(file(CLEAN), max_bytes=10)
    assert gl.read_graph(file(f"1 {10**30} 0.5\n")).vertices == ["1", str(10**30)]
    assert gl.Graph.from_edges(pl.DataFrame({"source": [1], "target": [2**62]}), probability=1).vertices == [1, 2**62]


def test_small_numbers_in_a_workbook_keep_their_digits(file):
    assert gl.read_graph(file(workbook(edges=[[7, "b", 1.23456789e-12]]))).edges.rows() == [("7", "b", 1.23456789e-12)]


names = st.text("ab1 ,;'\"é-=中", min_size=1, max_size=6).map(str.strip).filter(lambda name: name.strip('",; '))


@given(vertices=st.lists(names, min_size=3, max_size=8, unique=True), rng=randoms)
def test_a_random_graph_in_a_random_form_reads_back(vertices, rng):
    rows = [(*edge, rng.randint(0, 1000) / 1000) for edge in nx.path_graph(vertices).edges]
    separator, mark = rng.choice([",", ";", "\t", " ", "   "]), rng.choice(".,")
    spell = rng.choice([str, "{:e}".format, lambda value: f"{value * 100:.1f}%"])

    def field(text):
        must_quote = any(sign in text for sign in ',;" ') or rng.random() < 0.2
        return '"' + text.replace('"', '""') + '"' if must_quote else text

    lines = [
        separator.join(map(field, (source, target, spell(value).replace(".", mark)))) for source, target, value in rows
    ]
    lines.insert(rng.randint(0, len(lines)), rng.choice(["", "# a comment, with; marks"]))
    if rng.random() < 0.5:
        lines.insert(0, separator.join(rng.choice([("From", "To", "Score"), ("source", "target", "probability")])))
    data = rng.choice(["\n", "\r\n", "\r"]).join(lines).encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))
    data = rng.choice([bytes, gzip.compress, bz2.compress, lzma.compress, zipped])(data)
    assert gl.read_graph(io.BytesIO(data)).edges.rows() == rows


def test_layers_in_every_shape(file, tmp_path):
    expected = [("x", "a", "b", -1.5), ("y", "a", "b", 0.0), ("x", "b", "c", 2000.0)]
    paths = [file("a b -1.5\nc b 2e3\n", "parts/x.txt"), file("from,to,weight\nb,a,0\n", "parts/y.csv")]
    graphs = {
        "x": nx.Graph([("a", "b", {"weight": -1.5}), ("b", "c", {"weight": 2000})]),
        "y": nx.Graph([("a", "b", {"weight": 0})]),
    }
    for layers in (
        gl.read_layers(file("x a b -1.5\ny b a 0\nx b c 2000\n", "long.edges")),
        gl.read_layers(file("Layer;Source;Target;Weight\nx;a;b;−1,5\ny;a;b;0\nx;b;c;2.000,0\n")),
        gl.read_layers(paths),
        gl.read_layers(tmp_path / "parts"),
        gl.Layers.from_networkx(graphs),
        gl.Layers.from_networkx(gl.Layers.from_networkx(graphs).to_networkx()),
        gl.Layers.from_edges(
            pd.DataFrame(expected, columns=["year", "source", "target", "n"]), layer="year", weight="n"
        ),
    ):
        assert layers.edges.rows() == expected
    assert gl.Layers.from_profiles(file("source,target,2001,2002\na,b,3,\nb,c,0,4\n")).edges.rows() == [
        ("2001", "a", "b", 3),
        ("2002", "b", "c", 4),
    ]


def test_ambiguous_layers(file):
    opposite = file("x a b 1\nx b a 2\n")
    with pytest.raises(gl.InputError, match=r"line 1 and line 2.*'sum'.*directed=True"):
        gl.read_layers(opposite)
    assert [
        gl.read_layers(opposite, **options).edges["weight"].to_list()
        for options in ({"directed": True}, {"duplicates": "sum"})
    ] == [[1, 2], [3]]
    thousands = file("x;a;b;1,234\nx;b;c;12\n")
    with pytest.raises(gl.InputError, match=r"line 1.*decimal="):
        gl.read_layers(thousands)
    assert [gl.read_layers(thousands, decimal=mark).edges["weight"][0] for mark in ".,"] == [1234, 1.234]
    with pytest.raises(gl.InputError, match="looks like weights"):
        gl.read_layers(file(CLEAN))


@pytest.mark.parametrize(
    "content",
    [
        "007 NA \r\n\r\n# note\r\nNA NA\r\n",
        "007, NA,,\nNA,,\n",
        '"007";"NA"\nNA',
        "007\tNA\nNA\n",
        "Transaction,Item\n1,007\n2,NA\n1,NA\n",
        workbook(baskets=[["007", "NA"], ["NA"]]),
    ],
)
def test_transactions(file, content):
    assert list(gl.read_transactions(file(content))) == [["007", "NA"], ["NA"]]


def test_items_with_spaces(file):
    assert list(gl.read_transactions(file("whole milk,tea\nrye bread\njam,tea\n"))) == [
        ["whole milk", "tea"],
        ["rye bread"],
        ["jam", "tea"],
    ]
