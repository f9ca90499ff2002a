import csv
import json
import pickle
from pathlib import Path

import networkx as nx
import polars as pl
import pytest

import graphlode as gl
from graphlode._results import storage, writing
from workloads import modest

DATA = Path(__file__).parent / "data"
AWKWARD = ["=1+1", "+a", "-b", "@c", 'd,"e\\', "f\tg\nh", "<b>$x$"]


@pytest.fixture
def awkward():
    return gl.reliable_subgraphs(nx.complete_graph(AWKWARD), 0.5, min_size=1, probability=0.9)


@pytest.mark.parametrize("name", ["reliable", "cohesive", "coherent", "frequent closed", "expected", "itemsets"])
def test_results_survive_pickle_and_parquet_and_draw(name, tmp_path):
    with pytest.warns(gl.IncompleteWarning):
        found = modest()[name](max_patterns=5)
    found.write(tmp_path / "saved.parquet")
    for again in (pickle.loads(pickle.dumps(found)), gl.read_patterns(tmp_path / "saved.parquet")):
        assert again.frame.equals(found.frame)
        assert (again.complete, again.parameters, again.info, again.miner) == (
            False,
            found.parameters,
            found.info,
            found.miner,
        )
        assert set(again.to_networkx(0)) == set(found.to_networkx(0))
    figure = found.plot(tmp_path / "picture.png", limit=3)
    assert [panel.get_title()[:2] for panel in figure.axes] == ["#0", "#1", "#2"]
    assert (tmp_path / "picture.png").read_bytes().startswith(b"\x89PNG")
    container = modest()[name].args[0]
    assert (
        modest()[name]
        .func(pickle.loads(pickle.dumps(container)), *modest()[name].args[1:], **modest()[name].keywords)
        .frame.equals(modest()[name]().frame)
    )


def test_format_version_1_stays_readable():
    found = gl.read_patterns(DATA / "patterns-v1.parquet")
    assert (found.miner, found.complete, found.directed, found.parameters["min_support"]) == (
        "frequent_subgraphs",
        False,
        True,
        1,
    )
    assert list(found) == [
        {"labels": [("C", 1), None], "edges": [{"source": 0, "target": 1, "label": "x"}], "size": 1, "support": 1}
    ]


def test_format_version_2_stays_readable():
    found = gl.read_patterns(DATA / "patterns-v2.parquet")
    assert (found.miner, found.complete, found.parameters["min_reliability"]) == ("reliable_clusters", True, 0.9)
    assert found[0]["vertices"] == [("c", 1), "A", "b"]
    assert found.to_networkx(0).adj["A"] == {"b": {"probability": 0.9}, ("c", 1): {"probability": 0.8}}


@pytest.mark.parametrize("name", ["reliable", "cohesive", "coherent"])
def test_saved_patterns_keep_their_edges(name, tmp_path):
    found = modest()[name]()[::50].rename("v{}".format)
    found.write(tmp_path / "once.parquet")
    gl.read_patterns(tmp_path / "once.parquet").write(tmp_path / "twice.parquet")
    again = gl.read_patterns(tmp_path / "twice.parquet")
    for row in (0, -1):
        assert found.to_networkx(row).number_of_edges() > 0
        assert nx.utils.graphs_equal(again.to_networkx(row), found.to_networkx(row))


def test_clusters_of_version_1_say_that_they_lack_their_edges_and_take_the_graph(tmp_path):
    path, graph = DATA / "clusters-v1.parquet", nx.complete_graph("abc")
    nx.set_edge_attributes(graph, 0.9, "probability")
    found = gl.read_patterns(path)
    for show in (
        lambda: found.to_networkx(0),
        lambda: found.plot(tmp_path / "x.svg"),
        lambda: found.write(tmp_path / "x.html"),
    ):
        with pytest.warns(gl.InputWarning, match="without its edges.*graph="):
            show()
    assert gl.read_patterns(path, graph=graph).to_networkx(0).adj == graph.adj
    with pytest.raises(gl.InputError, match="no vertex 'c'"):
        gl.read_patterns(path, graph=graph.subgraph("ab"))


def test_other_parquet_files_are_refused(tmp_path, awkward, monkeypatch):
    awkward.frame.write_parquet(tmp_path / "plain.parquet")
    with pytest.raises(gl.InputError, match="not written by"):
        gl.read_patterns(tmp_path / "plain.parquet")
    with monkeypatch.context() as patch:
        patch.setattr(storage, "FORMAT_VERSION", 99)
        awkward.write(tmp_path / "future.parquet")
    with pytest.raises(gl.InputError, match=r"version 99.*upgrade"):
        gl.read_patterns(tmp_path / "future.parquet")


def test_filtered_and_sorted_results_keep_their_methods(tmp_path):
    found = modest()["frequent all"]()
    best = found.filter(pl.col("size") == 3).sort("support", descending=True)[:4]
    assert [len(best.graphs(row)) for row in range(4)] == best.frame["support"].to_list()
    assert best.to_networkx(-1).number_of_edges() == 3
    best.write(tmp_path / "best.parquet")
    with pytest.raises(gl.InputError, match="database="):
        gl.read_patterns(tmp_path / "best.parquet").graphs(0)
    assert gl.read_patterns(tmp_path / "best.parquet", database=modest()["frequent all"].args[0]).graphs(
        0
    ) == best.graphs(0)
    with pytest.raises(IndexError):
        best[4]


@pytest.mark.parametrize(
    "names", [[3, 1, 2], ["007", "7", "x"], [(0, 1), (1, 0), (2, 2)], [1, "1", 2.5], [2**70, 1, 2]]
)
def test_names_come_back_as_they_went_in(names):
    graph = nx.complete_graph(names)
    found = gl.reliable_subgraphs(graph, 0.5, probability=0.9)
    assert sorted(map(repr, found[0]["vertices"])) == sorted(map(repr, names))
    assert nx.utils.edges_equal(found.to_networkx(0).edges, graph.edges)
    assert {end for edge in gl.coherent_subgraphs([graph], 1)[0]["edges"] for end in edge.values()} == set(names)
    assert set(gl.frequent_itemsets([names], 1, kind="closed")[0]["items"]) == set(names)


@pytest.mark.parametrize(("suffix", "separator"), [(".csv", ","), (".tsv", "\t")])
def test_written_tables_are_safe_and_unambiguous(awkward, tmp_path, suffix, separator):
    awkward.write(path := tmp_path / f"out{suffix}")
    with path.open(newline="") as stream:
        cells = [row["vertices"] for row in csv.DictReader(stream, delimiter=separator)]
    assert cells == pl.read_csv(path, separator=separator)["vertices"].to_list()
    assert all(cell.startswith("[") for cell in cells)
    assert list(map(json.loads, cells)) == awkward.frame["vertices"].to_list()
    writing.write(gl.treewidth({"=cmd": nx.path_graph(2)}), path)
    assert path.read_text().splitlines()[1].startswith("'=cmd")


def test_json_lines(awkward, tmp_path):
    awkward.write(tmp_path / "out.jsonl")
    assert list(map(json.loads, (tmp_path / "out.jsonl").read_text().splitlines())) == list(awkward)


@pytest.mark.parametrize(
    ("failure", "raised"), [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "No space left"), gl.InputError)]
)
def test_a_failed_write_leaves_the_earlier_file(awkward, file, monkeypatch, failure, raised):
    def fail(frame, stream, suffix):
        stream.write(b"half")
        raise failure

    monkeypatch.setattr(writing, "write_text", fail)
    path = file("earlier", "out.csv")
    with pytest.raises(raised):
        awkward.write(path)
    assert [(found.name, found.read_text()) for found in path.parent.iterdir()] == [("out.csv", "earlier")]


def test_displays_escape_names(awkward):
    assert "<b>" not in awkward._repr_html_()
    assert "&lt;b&gt;" in awkward._repr_html_()
    assert len(repr(awkward).splitlines()) == 13
    awkward.plot(limit=1).canvas.draw()


def test_empty_results_work_throughout(tmp_path):
    found = gl.frequent_subgraphs([nx.path_graph(2)], 1, min_edges=5)
    for suffix in writing.FORMATS:
        found.write(tmp_path / f"empty{suffix}")
    assert (
        gl.read_patterns(tmp_path / "empty.parquet").frame.schema
        == gl.frequent_subgraphs([nx.path_graph(2)], 1).frame.schema
    )
    assert found.transform([nx.path_graph(2)]).shape == (1, 0)
    assert "0 patterns" in found.plot(tmp_path / "empty.svg").get_suptitle()
