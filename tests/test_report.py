"""The HTML report, in a real browser."""

import itertools
import math

import networkx as nx
import pytest

import graphlode as gl
from browser import PROGRAM, Browser
from graphlode._cli import main
from graphlode._results.report import content
from workloads import modest

MARKUP = ["</script><script>alert(1)</script>", "<img src=x onerror=alert(2)>", "<!--<script>", "$data &amp; \"é'"]


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    if PROGRAM is None:
        pytest.skip("Chromium is not installed")
    started = Browser(tmp_path_factory.mktemp("profile"))
    yield started
    started.close()


@pytest.fixture
def show(browser, tmp_path):
    """Opens the report of a result, or a file. It must load nothing else, and meet no error."""
    path = tmp_path / "report.html"

    def open_report(result):
        if result != path:
            result.write(path)
        browser.open(path)
        return browser

    yield open_report
    requests = [event["request"]["url"] for event in browser.seen("Network.requestWillBeSent")]
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
    assert browser.seen("Runtime.exceptionThrown") + browser.seen("Log.entryAdded") == []


@pytest.fixture
def cliques():
    graph = nx.Graph()
    for names, probability in (("abcde", 0.7), ("wxyz", 0.95), (["P1", "P10", "P11"], 0.9)):
        graph.add_edges_from(itertools.combinations(names, 2), probability=probability)
    return gl.reliable_clusters(graph, 0.9)


def column(page, number):
    return page.texts(f"tbody td:nth-child({number})")


def test_it_says_what_was_asked_and_found(show, cliques):
    page = show(cliques)
    assert dict(zip(page.texts("#question dt"), page.texts("#question dd"), strict=True))["min_reliability"] == "0.9"
    assert page.texts("#verdict")[0].startswith("complete 3 patterns")
    assert page.texts("#held") == ["This report holds all 3 rows."]
    assert column(page, 2) == ["a, b, c, d, e", "w, x, y, z", "P1, P10, P11"]


def test_sorting_and_searching(show, cliques):
    page = show(cliques)
    page.click("th:nth-child(4)")
    assert (column(page, 1), page.texts(".vertex")[0] in "wxyz") == (["1", "2", "0"], True)
    page.click("th:nth-child(4)")
    assert column(page, 1) == ["0", "2", "1"]
    for query, rows, marked in (("p1", ["2"], 3), ('"P1"', ["2"], 1), ("a e", ["0"], 2), ("a z", [], 0)):
        page.type("#search", query)
        assert (column(page, 1), len(page.texts(".vertex.marked"))) == (rows, marked)


def test_the_chosen_row_is_drawn_with_names_and_probabilities_on_hover(show, cliques):
    page = show(cliques)
    page.click("tbody tr:nth-child(3)")
    assert sorted(page.texts(".vertex")) == ["P1", "P10", "P11"]
    page.point_at(".edge")
    assert page.texts("#tip:not([hidden])")[0].endswith("\nprobability 0.9")
    page.point_at(".vertex circle")
    assert page.texts("#tip:not([hidden])") == page.texts(".vertex")[:1]
    page.click("#forms button:last-child")
    page.point_at(".matrix", 0.9, 0.1)
    assert page.texts("#tip:not([hidden])") == ["P1 – P11\nprobability 0.9"]


def test_no_name_covers_another(show):
    graph = nx.relabel_nodes(nx.barabasi_albert_graph(70, 2, seed=1), "protein {}".format)
    page = show(gl.coherent_subgraphs([graph], 1))
    for form in (1, 2):
        page.click(f"#forms button:nth-child({form})")
        boxes = page.boxes("svg text")
        assert len(boxes) > 10
        for a, b in itertools.combinations(boxes, 2):
            assert min(a["right"], b["right"]) <= max(a["left"], b["left"]) or (
                min(a["bottom"], b["bottom"]) <= max(a["top"], b["top"]) + 1
            )


@pytest.mark.parametrize("made_of", ["vertices", "edges", "labels", "items"])
def test_the_users_text_stays_text(show, made_of):
    graph = nx.complete_graph(MARKUP)
    labelled = nx.Graph([(0, 1, {"label": MARKUP[0]})])
    nx.set_node_attributes(labelled, dict(enumerate(MARKUP[1:])), "label")
    found = {
        "vertices": lambda: gl.reliable_subgraphs(graph, 0.5, probability=0.9),
        "edges": lambda: gl.coherent_subgraphs({MARKUP[0]: graph}, 1),
        "labels": lambda: gl.frequent_subgraphs([labelled], 1),
        "items": lambda: gl.frequent_itemsets([MARKUP], 1, kind="closed"),
    }[made_of]()
    found.parameters["containing"] = MARKUP
    page = show(found)
    assert all(name in page.texts("tbody tr")[0] for name in MARKUP[:3])
    assert ", ".join(MARKUP) in page.texts("#question dd")
    assert (len(page.texts("script")), page.texts("img")) == (2, [])


@pytest.mark.parametrize("name", ["reliable", "cohesive", "coherent", "frequent closed", "probable", "itemsets"])
def test_every_kind_of_row_is_drawn_and_a_cut_run_says_so(show, name):
    with pytest.warns(gl.IncompleteWarning):
        page = show(modest()[name](max_patterns=5))
    assert (page.texts("strong"), "stopped by max_patterns" in page.texts("#verdict")[0]) == (["incomplete"], True)
    assert len(column(page, 1)) == 5
    assert page.texts("#picture .vertex, #picture .matrix, #picture > span")


def test_a_large_result_keeps_its_best_rows_and_says_so(show):
    found = gl.frequent_itemsets([range(14), [12, 13]], 1)
    page = show(found)
    assert f"{content.MOST_ROWS:,} of the 16,383 rows: those with the highest support" in page.texts("#held")[0]
    assert found[int(column(page, 1)[0])] == {"items": [12, 13], "size": 2, "support": 2}
    assert len(column(page, 1)) < 200
    page.run("document.querySelector('#scroller').scrollTop = 1e6")
    page.run("document.querySelector('#scroller').dispatchEvent(new Event('scroll'))")
    assert len(column(page, 1)) > 200


def test_fragments_are_molecules_and_p_values_keep_their_digits(show):
    found = gl.discriminative_subgraphs(["CCN", "CCO"] * 600, [1, 0] * 600)
    page = show(found)
    assert page.run("document.querySelector('#picture img').naturalWidth") > 0
    assert f"e{math.floor(-math.log10(math.comb(1200, 600)))}" in page.texts("tbody tr")[0]


def test_an_empty_result(show):
    page = show(gl.frequent_subgraphs([nx.path_graph(2)], 1, min_edges=5))
    assert (page.texts("#count"), column(page, 1)) == (["0 rows"], [])


@pytest.mark.parametrize(("command", "rows", "edges"), [("importance", 3, 3), ("reliability", 1, 0)])
def test_commands_that_give_a_plain_table(show, file, tmp_path, command, rows, edges):
    assert main([command, str(file("a b 0.9\nb c 0.8\na c 0.7\n")), "-o", str(tmp_path / "report.html")]) == 0
    page = show(tmp_path / "report.html")
    assert page.texts("h1")[0].endswith(f"{command} of input.txt")
    assert (len(column(page, 1)), len(page.texts(".edge"))) == (rows, edges)
