"""gSpan and the tree-width engine give the same rows, whatever cuts the run."""

from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest

import graphlode as gl
from workloads import hopeless

pytestmark = pytest.mark.filterwarnings("ignore::graphlode.IncompleteWarning")


def caterpillar(*degrees):
    graph = nx.path_graph(len(degrees))
    for hub, degree in enumerate(degrees):
        nx.add_star(graph, [hub, *range(len(graph), len(graph) + degree)])
    return graph


HUBS = {
    "trees": [caterpillar(10, 3, 11), caterpillar(11, 10), caterpillar(2, 12, 1, 4)],
    "shared neighbours": [nx.complete_bipartite_graph(2, 10), nx.complete_bipartite_graph(2, 11), nx.wheel_graph(7)],
    "many maximal": [nx.random_labeled_tree(13, seed=seed) for seed in range(8)] + [nx.ladder_graph(4)],
}


@pytest.mark.parametrize("kind", ["all", "closed", "maximal"])
@pytest.mark.parametrize("name", HUBS)
def test_caps_and_ties_are_the_same_on_any_engine_or_executor(name, kind):
    database = gl.Database.from_networkx(HUBS[name])
    cuts = [{"max_patterns": cap} for cap in (1, 2, 7, 40)] + [{"top_k": k} for k in (1, 5, 30)]
    with ThreadPoolExecutor(2) as pool:
        for cut in [{}, *cuts, {"max_patterns": 5, "min_edges": 0}, {"max_patterns": 3, "min_edges": 6}]:
            ways = [{"method": "gspan"}, {"method": "treewidth"}, {}, {"executor": pool}]
            first, *others = (gl.frequent_subgraphs(database, 2, kind=kind, **cut, **way) for way in ways)
            assert others[0].info["method"] == "treewidth"
            assert all(other.frame.equals(first.frame) and other.complete == first.complete for other in others), cut


def test_a_cut_run_has_whole_levels_and_shows_them_as_progress():
    seen = []
    found = hopeless()["treewidth"](time_limit=0.5, progress=seen.append)
    assert 0 < max(seen) <= len(found)
    assert found.frame.equals(hopeless()["treewidth"](max_edges=found.frame["size"].max()).frame)


def test_a_cut_run_calls_nothing_maximal_that_is_not():
    assert len(hopeless()["treewidth"](time_limit=0.2, kind="maximal")) == 0


@pytest.mark.parametrize("method", ["auto", "treewidth"])
def test_a_hub_of_any_degree(method):
    huge, small = (
        gl.frequent_subgraphs([nx.complete_bipartite_graph(2, legs)], 1, max_edges=10, method=method)
        for legs in (100_000, 10)
    )
    assert huge.frame.equals(small.frame)


@pytest.mark.parametrize("kind", ["all", "closed"])
def test_auto_hands_over_the_questions_that_backtracking_cannot_answer(kind):
    windmills = [nx.windmill_graph(blades, 3) for blades in (12, 13)]
    expected = gl.frequent_subgraphs(windmills, 2, kind=kind, method="treewidth")
    found = gl.frequent_subgraphs(windmills, 2, kind=kind)
    assert found.frame.equals(expected.frame)
    assert found.info["by_treewidth"] > 0
    with ThreadPoolExecutor(2) as pool:
        assert gl.frequent_subgraphs(windmills, 2, kind=kind, executor=pool).frame.equals(expected.frame)
