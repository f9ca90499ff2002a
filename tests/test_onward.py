"""What is done with a result: representatives, comparison, new names, and the formats of other tools."""

import gzip
import itertools
import math
import random
import subprocess
import sys

import networkx as nx
import numpy as np
import polars as pl
import pytest

import graphlode as gl
from graphlode._results import comparison, covers
from workloads import modest


@pytest.fixture
def clusters():
    graph = nx.Graph([("d", "x", {"probability": 0.1}), ("z", "lone", {"probability": 0.1})])
    graph.add_edges_from(itertools.combinations("abcd", 2), probability=0.9)
    graph.add_edges_from(itertools.combinations("xyz", 2), probability=0.95)
    return gl.reliable_clusters(graph, 0.9)


def covered_by(found, row, data):
    values = found[row]
    if "labels" in values:
        return set(found.graphs(row))
    if "items" in values:
        return {number for number, basket in enumerate(data) if set(values["items"]) <= set(basket)}
    if "edges" in values:
        return {(*edge.values(), layer) for edge in values["edges"] for layer in values["layers"]}
    return set(values["vertices"])


@pytest.mark.parametrize("name", ["reliable", "cohesive", "coherent", "frequent closed", "uncertain", "rings", "items"])
def test_representatives_are_those_of_plain_greedy_choice(name, monkeypatch):
    monkeypatch.setattr(covers, "_FEW_MATCHES", 0)
    rng = random.Random(1)
    baskets = [rng.sample(range(12), 5) for _ in range(150)]
    rings = ["c1ccccc1" + tail for tail in ("N", "O", "CN", "CO", "CCl")] + [
        "CC1CCCCC1",
        "NC1CCOC1",
        "CCCCCCN",
        "OCCCCO",
    ]
    calls = {
        "items": lambda: gl.frequent_itemsets(baskets, 8, min_size=2),
        "uncertain": lambda: gl.expected_subgraphs(gl.datasets.kuramochi_karypis(30, graph_size=7, patterns=8), 0.03),
        "rings": lambda: gl.frequent_subgraphs(rings, 1, rings="whole"),
    }
    found = (modest() | calls)[name]()
    found = found.filter(pl.col("size").is_between(4, 8) if name != "items" else True)
    found = found[:: len(found) // 200 + 1]
    left, wanted = [covered_by(found, row, baskets) for row in range(len(found))], []
    while len(wanted) < 12 and (best := max(left, key=len)):
        wanted.append(found[left.index(best)] | {"adds": len(best)})
        left = [things - best for things in left]
    chosen = found.representatives(12)
    assert len(wanted) > 1
    assert [{key: row[key] for key in wanted[0]} for row in chosen] == wanted
    assert chosen.frame["covered"].to_list() == list(itertools.accumulate(row["adds"] for row in wanted))
    assert len(found.head(0).representatives(3)) == 0


@pytest.mark.parametrize("seed", range(12))
def test_comparison_follows_its_definitions(seed):
    rng = random.Random(seed)
    found, known = ([set(rng.sample(range(10), rng.randint(2, 5))) for _ in range(count)] for count in (5, 4))
    shared = np.array([[len(ours & theirs) for theirs in known] for ours in found])
    overlap = shared**2 / np.outer(list(map(len, found)), list(map(len, known)))
    matches = overlap >= 0.25
    heaviest = max((overlap * matches)[rows, range(4)].sum() for rows in itertools.permutations(range(5), 4))
    sensitivity, predictive = shared.max(axis=0).sum() / sum(map(len, known)), shared.max(axis=1).sum() / shared.sum()
    precision, recall = matches.any(axis=1).mean(), matches.any(axis=0).mean()
    result = comparison.compare_sets(found, known)
    assert result.frame["overlap"].to_list() == pytest.approx(overlap.max(axis=1))
    assert result.scores == pytest.approx(
        {
            "precision": precision,
            "recall": recall,
            "f_score": 2 * precision * recall / (precision + recall),
            "accuracy": math.sqrt(sensitivity * predictive),
            "matching_ratio": heaviest / 4,
        }
    )


@pytest.mark.parametrize(
    ("name", "text", "match"),
    [
        ("known.gmt", "one\tabout it\ta\tb\tc\ntwo\t\td\tx\tlone\n", "one"),
        ("known.txt", "a b c\nd x lone\n", 0),
        ("known.tsv", "a\tb\tc\r\nd\tx\tlone\r\n", 0),
        ("known.csv", "a,b,c\nd,x,lone\n", 0),
    ],
)
def test_known_sets_from_files(clusters, file, name, text, match):
    result = clusters.compare(file(text, name))
    assert result.frame.select("match", "shared", "overlap").row(0) == (match, 3, 0.75)
    assert result.scores == clusters.compare({"one": list("abc"), "two": ["d", "x", "lone"]}).scores
    assert (result.precision, result.recall) == (0.5, 0.5)


def test_known_sets_that_the_data_cannot_hold(clusters):
    known = [list("abcd"), ["p", "q", "r"]]
    assert (clusters.compare(known).recall, clusters.compare(known).left_out) == (1, 1)
    assert clusters.compare(known, restrict=False).recall == 0.5
    with pytest.raises(gl.InputError, match="share no name"):
        clusters.compare([["p", "q"]])


def test_new_names_from_a_mapping_a_function_a_frame_or_strings_protein_info(clusters, file):
    names = {name: name.upper() for name in "abcdxyz"}
    info = "#string_protein_id\tpreferred_name\tprotein_size\tannotation\n"
    info += "".join(f'{old}\t{new}\t100\t"unclosed, with; marks\n' for old, new in names.items())
    frame = pl.DataFrame({"old": list(names), "new": list(names.values())})
    for given in (names, str.upper, frame, file(gzip.compress(info.encode()), "info.txt.gz")):
        renamed = clusters.rename(given)
        assert renamed.frame["vertices"].to_list() == [list("ABCD"), list("XYZ")]
        assert renamed.to_networkx(1).edges["X", "Y"] == {"probability": 0.95}
        assert renamed.compare([list("ABCD")]).recall == renamed.compare([list("abcd")]).recall == 1


def test_renaming_loses_nothing_in_silence(clusters):
    assert clusters.rename({"a": ("gene", 1)})[0]["vertices"] == [("gene", 1), "b", "c", "d"]
    with pytest.warns(gl.InputWarning, match="several old ones"):
        assert clusters.rename({"a": "G", "b": "G"})[0]["vertices"] == ["G (a)", "G (b)", "c", "d"]
    with pytest.warns(gl.InputWarning, match="nothing was renamed"):
        clusters.rename({"q": "Q"})


def test_renamed_patterns_still_match_their_data():
    found = gl.frequent_subgraphs(["CCO", "CC"], 1).rename({"C": "carbon"})
    assert [len(found.graphs(row)) for row in range(len(found))] == found.frame["support"].to_list()
    edges = gl.coherent_subgraphs([nx.path_graph(2)], 1).rename({0: "zero"})
    assert edges[0]["edges"] == [{"source": "zero", "target": 1}]
    assert gl.frequent_itemsets([["a"], ["b"]], 1).rename(str.upper).transform([["a"]]).sum() == 1


def test_gmt_has_a_line_for_each_row(clusters, tmp_path):
    clusters.write(path := tmp_path / "sets.gmt")
    assert [line.split("\t")[2:] for line in path.read_text().splitlines()] == [list("abcd"), list("xyz")]
    assert set(clusters.compare(path).scores.values()) == {1}
    with pytest.raises(gl.InputError, match="only vertices or items"):
        gl.frequent_subgraphs([nx.path_graph(2)], 1).write(path)


def test_graphml_has_probabilities_and_membership(clusters, tmp_path):
    clusters.rename({"a": '<a & "é">'}).write(path := tmp_path / "network.graphml")
    graph = nx.read_graphml(path)
    assert dict(graph.nodes(data="pattern")) == {'<a & "é">': 0, "b": 0, "c": 0, "d": 0, "x": 1, "y": 1, "z": 1}
    assert (graph.number_of_edges(), graph.edges["x", "y"]) == (9, {"probability": 0.95, "pattern": 1})


@pytest.mark.parametrize("name", ["reliable", "cohesive", "coherent", "frequent closed"])
def test_graphml_holds_every_edge_of_every_row(name, tmp_path):
    found = modest()[name]()[::7][:20]
    found.write(path := tmp_path / "network.graphml")
    graph, parts = nx.read_graphml(path), list(map(found.to_networkx, range(len(found))))
    whole = nx.disjoint_union_all(parts) if "labels" in found.frame else nx.compose_all(parts)
    assert nx.utils.edges_equal(graph.edges, nx.relabel_nodes(whole, str).edges)
    found.head(0).write(path)
    assert not nx.read_graphml(path)


def test_to_pandas_needs_no_pyarrow():
    script = """
import sys; sys.modules["pyarrow"] = None
import graphlode as gl, networkx as nx
for found in (gl.frequent_subgraphs([nx.path_graph(3)], 1), gl.frequent_itemsets([[(1, 2), "b"]], 1)):
    assert found.to_pandas().to_dict("records") == list(found)
    assert found.to_pandas()["support"].dtype == "int64"
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_itemsets_transform_transactions():
    rng = random.Random(0)
    old, new = ([rng.sample(range(start, 9), 4) for _ in range(70)] for start in (0, 2))
    found = gl.frequent_itemsets(old, 4)
    wanted = [[set(row["items"]) <= set(basket) for row in found] for basket in new]
    assert (found.transform(new) == wanted).all()
    assert (found.transform(new, sparse=True).toarray() == wanted).all()


def test_occurrences_are_counted_in_each_graph():
    graphs = {"ring": nx.cycle_graph(4), "link": nx.path_graph(2), "star": nx.star_graph(3)}
    found = gl.frequent_subgraphs(graphs, 2, min_edges=2)
    assert found.occurrence_counts(0).rows() == [("ring", 4), ("star", 3)]
    assert found.transform(graphs, counts=True).tolist() == [[4], [0], [3]]


def test_indexing_by_a_mask_or_an_array():
    found = gl.frequent_itemsets([["a", "b"], ["a"]], 1)
    rows, mask = list(found), found.frame["support"] == 1
    assert list(found[mask.to_numpy()]) == list(found[mask]) == [row for row in rows if row["support"] == 1]
    assert list(found[np.array([2, 0, -1])]) == list(found[[2, 0, -1]]) == [rows[2], rows[0], rows[2]]
    assert (found[np.int64(1)], len(found[[]])) == (rows[1], 0)
    for wrong in (np.array([True]), [3]):
        with pytest.raises(IndexError):
            found[wrong]
