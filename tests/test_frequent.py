import random
from collections import Counter
from functools import cache

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graphlode as gl
from graphlode._miners import frequent
from oracles import condense, subgraphs
from strategies import databases, decorated, kinds, labelled, partial_k_tree, random_graph, randoms, size_bounds


def check_against_brute_force(graphs, rng, kind, bounds, max_vertices, method):
    directed, min_support = graphs[0].is_directed(), rng.randint(1, len(graphs))
    allowed = {
        pattern: support
        for pattern, support in subgraphs.supports(graphs).items()
        if support >= min_support
        and bounds[0] <= len(pattern[1]) <= (99 if bounds[1] is None else bounds[1])
        and len(pattern[0]) <= (max_vertices or 99)
    }
    found = gl.frequent_subgraphs(
        graphs,
        min_support,
        kind=kind,
        min_edges=bounds[0],
        max_edges=bounds[1],
        max_vertices=max_vertices,
        method=method,
    )
    rows = {subgraphs.of_row(row, directed): row["support"] for row in found}
    assert rows == condense(allowed, kind, subgraphs.is_inside(directed))
    assert len(rows) == len(found)


limits = {"rng": randoms, "bounds": size_bounds(least=0), "max_vertices": st.sampled_from([None, None, 1, 3, 4])}


@pytest.mark.parametrize("kind", ["all", "closed", "maximal"])
@given(graphs=databases(), **limits)
def test_gspan_agrees_with_brute_force(listing, kind, graphs, rng, bounds, max_vertices):
    check_against_brute_force(graphs, rng, kind, bounds, max_vertices, "gspan")


@given(graphs=databases(), kind=kinds, **limits)
def test_treewidth_agrees_with_brute_force(kind, graphs, rng, bounds, max_vertices):
    check_against_brute_force([nx.Graph(graph) for graph in graphs], rng, kind, bounds, max_vertices, "treewidth")


@pytest.mark.parametrize("width", [1, 2, 3, 4])
@given(rng=randoms, kind=kinds)
def test_engines_give_the_same_rows_on_partial_k_trees(width, rng, kind):
    labels, size = (rng.randint(1, 2), rng.randint(1, 2)), {1: 17, 2: 10, 3: 8, 4: 7}[width]
    graphs = [labelled(rng, partial_k_tree(rng, rng.randint(size - 2, size), width), *labels) for _ in range(4)]
    options = {"kind": kind, "min_support": rng.randint(2, 3), "max_edges": {1: 16, 2: 10}.get(width, 9)}
    found = gl.frequent_subgraphs(graphs, method="treewidth", **options)
    assert found.info["method"] == "treewidth"
    assert found.frame.equals(gl.frequent_subgraphs(graphs, method="gspan", **options).frame)


@given(rng=randoms, directed=st.booleans())
def test_listing_and_matching_agree_on_large_symmetric_graphs(rng, directed, monkeypatch):
    def molecule():
        graph = nx.random_labeled_tree(rng.choice([20, 90]), seed=rng.randrange(999))
        graph.add_edges_from(random_graph(rng, len(graph), 6).edges)
        return labelled(rng, nx.DiGraph(rng.sample(edge, 2) for edge in graph.edges) if directed else graph, 1, 1)

    graphs, frames = [molecule() for _ in range(3)], []
    for most in (10**9, 0, 20):
        monkeypatch.setattr(frequent, "MAX_LISTED", most)
        frames.append(gl.frequent_subgraphs(graphs, 2, max_edges=6 if directed else 10, method="gspan").frame)
    assert frames[0].equals(frames[1])
    assert frames[0].equals(frames[2])


@pytest.mark.parametrize("method", ["gspan", "treewidth"])
@given(
    graphs=databases(most_graphs=12),
    kind=kinds,
    top_k=st.integers(1, 25),
    min_edges=st.integers(0, 3),
    min_support=st.sampled_from([1, 0.3]),
)
def test_top_k_is_the_head_of_the_sorted_rows(method, graphs, kind, top_k, min_edges, min_support):
    options = {"kind": kind, "min_edges": min_edges, "min_support": min_support}
    graphs = graphs if method == "gspan" else [nx.Graph(graph) for graph in graphs]
    found = gl.frequent_subgraphs(graphs, top_k=top_k, method=method, **options)
    assert found.complete
    assert found.frame.equals(
        gl.frequent_subgraphs(graphs, **options).sort("support", descending=True).head(top_k).frame
    )


@given(graphs=databases())
def test_graphs_and_occurrences_agree_with_brute_force(graphs):
    named = {f"g{number}": nx.relabel_nodes(graph, lambda vertex: 100 - vertex) for number, graph in enumerate(graphs)}
    truth, directed = {key: subgraphs.of_graph(graph) for key, graph in named.items()}, graphs[0].is_directed()
    found = gl.frequent_subgraphs(named, 1, min_edges=0, max_edges=4)
    for number, row in list(enumerate(found))[:: max(3, len(found) // 12)]:
        pattern, places = subgraphs.of_row(row, directed), found.occurrences(number)
        assert found.graphs(number) == [key for key in named if pattern in truth[key]]
        assert len(places) == sum(len(truth[key].get(pattern, ())) for key in named)
        for key, vertices in places:
            assert [named[key].nodes[vertex]["label"] for vertex in vertices] == row["labels"]
            assert all(
                named[key].edges[vertices[edge["source"]], vertices[edge["target"]]]["label"] == edge["label"]
                for edge in row["edges"]
            )
        assert found.occurrences(number, limit=1) == places[:1]


@pytest.mark.parametrize("method", ["auto", "gspan", "treewidth"])
def test_hubs_do_not_drown_it(method):
    stars = gl.frequent_subgraphs([nx.star_graph(40), nx.star_graph(45)], 2, method=method)
    assert stars.frame["size"].to_list() == list(range(1, 41))
    books = gl.frequent_subgraphs(
        [nx.complete_bipartite_graph(2, n) for n in (10, 11)], 2, kind="maximal", method=method
    )
    assert books.frame["size"].to_list() == [20]


@cache
def ring_pairs(pairs):
    cycles = nx.simple_cycles(nx.Graph(list(pairs)), length_bound=8)
    return {frozenset(pair) for cycle in cycles for pair in nx.utils.pairwise(cycle, cyclic=True)}


def ring_edges(edges):
    """Those that lie on a cycle of three to eight vertices."""
    pairs = ring_pairs(frozenset(edge[:2] for edge in edges))
    return {edge for edge in edges if frozenset(edge[:2]) in pairs}


@cache
def with_whole_rings(labels, edges, directed):
    """The patterns that occur in a graph with each of their ring edges on a ring."""
    rings, found = ring_edges(edges), subgraphs.occurrences(dict(enumerate(labels)), edges, directed)
    return {
        pattern
        for pattern, places in found.items()
        if any(ring_edges(chosen) == rings.intersection(chosen) for _, chosen in places)
    }


@given(graphs=databases(), kind=kinds, **limits)
def test_whole_rings_agree_with_brute_force(listing, graphs, kind, rng, bounds, max_vertices):
    check_whole_rings(graphs, rng.randint(1, len(graphs)), kind, bounds, max_vertices)


def check_whole_rings(graphs, min_support, kind, bounds=(1, None), max_vertices=None):
    directed, supports = graphs[0].is_directed(), Counter()
    for graph in map(nx.convert_node_labels_to_integers, graphs):
        labels = tuple(label for _, label in graph.nodes(data="label"))
        supports.update(with_whole_rings(labels, tuple(graph.edges(data="label")), directed))
    allowed = {
        pattern: support
        for pattern, support in supports.items()
        if support >= min_support
        and bounds[0] <= len(pattern[1]) <= (99 if bounds[1] is None else bounds[1])
        and len(pattern[0]) <= (max_vertices or 99)
    }

    def is_inside(small, large):
        return small != large and small in with_whole_rings(*large, directed)

    sizes = {"min_edges": bounds[0], "max_edges": bounds[1], "max_vertices": max_vertices}
    found = gl.frequent_subgraphs(graphs, min_support, kind=kind, rings="whole", **sizes)
    assert {subgraphs.of_row(row, directed): row["support"] for row in found} == condense(allowed, kind, is_inside)


@pytest.mark.parametrize("seed", range(12))
def test_pruning_by_rings_loses_no_fused_or_bridged_system(seed):
    rng = random.Random(seed)
    graph = nx.cycle_graph(rng.randint(5, 10))
    for _ in range(2):
        ends = rng.sample(list(graph), 2)
        nx.add_path(graph, [ends[0], *range(len(graph), len(graph) + rng.randint(1, 3)), ends[1]])
    graph = labelled(rng, graph, 2, 1)
    rings = ring_edges(list(graph.edges))
    marked = graph.copy()
    nx.set_edge_attributes(marked, {edge: int(edge in rings) for edge in graph.edges}, "label")

    def is_whole(row):
        edges = [tuple(edge.values()) for edge in row["edges"]]
        return ring_edges(edges) == {edge for edge in edges if edge[2]}

    wanted = [(row["size"], sorted(row["labels"])) for row in gl.frequent_subgraphs([marked], 1) if is_whole(row)]
    found = gl.frequent_subgraphs([graph], 1, rings="whole")
    assert sorted((row["size"], sorted(row["labels"])) for row in found) == sorted(wanted)


@pytest.mark.parametrize("kind", ["all", "closed", "maximal"])
@pytest.mark.parametrize("seed", range(10))
def test_rings_of_one_label_are_found_with_each_of_their_substituents(listing, seed, kind):
    rng, size, graphs = random.Random(seed), 3 + seed % 4, []
    for _ in range(4):
        graph = nx.cycle_graph(size)
        graph.add_edges_from((rng.randrange(size), leaf) for leaf in range(size, size + rng.randint(0, 2)))
        if rng.random() < 0.3:
            graph.add_edge(0, 2)
        graph = labelled(rng, graph, 1, 1)
        graph.add_nodes_from((leaf, {"label": rng.choice("AB")}) for leaf, degree in graph.degree if degree == 1)
        graphs.append(graph)
    check_whole_rings(graphs, 1 + seed // 4 % 2, kind)


def test_a_long_cycle_may_be_closed_by_a_chain_edge_between_rings():
    graph = nx.path_graph(12)
    nx.set_edge_attributes(graph, 0, "label")
    for vertex in range(11):
        nx.add_path(graph, [vertex, 20 + vertex, vertex + 1], label=1)
    graph.add_edge(1, 10, label=0)
    assert gl.frequent_subgraphs([graph], 1, kind="maximal", rings="whole").frame["size"].to_list() == [34]


def test_a_run_that_is_stopped_gives_the_best_supported_first():
    graphs = [labelled(random.Random(seed), nx.grid_2d_graph(6, 6), 3, 1) for seed in range(6)]
    with pytest.warns(gl.IncompleteWarning):
        found = gl.frequent_subgraphs(graphs, 1, method="gspan", time_limit=0.5, max_patterns=None)
    assert found.frame["support"].is_sorted(descending=True)


def test_dense_unlabelled_graphs():
    # There are 1, 2, 6 and 21 connected graphs on 2 to 5 vertices.
    assert len(gl.frequent_subgraphs([nx.complete_graph(60)] * 3, 3, max_vertices=5)) == 30


def test_no_limit_on_labels_or_pattern_size():
    path = nx.path_graph(150)
    assert gl.frequent_subgraphs([path, nx.cycle_graph(200)], 2, kind="closed").frame["size"].to_list() == [149]
    star, numbers = nx.star_graph(30_000), iter(range(10**6))
    assert (
        len(gl.frequent_subgraphs([decorated(star, "label", on_vertices=lambda: next(numbers))], 1, max_edges=1))
        == 30_000
    )
    small = decorated(nx.star_graph(200), "label", on_vertices=lambda: next(numbers))
    assert (
        len(gl.frequent_subgraphs([small], 1, max_edges=3, max_patterns=None))
        == 200 + 200 * 199 // 2 + 200 * 199 * 198 // 6
    )


def test_the_treewidth_engine_refuses_what_it_cannot_take():
    with pytest.raises(gl.InputError, match=r"graph 'dense' has tree-width 11.*gspan"):
        gl.frequent_subgraphs({"thin": nx.path_graph(4), "dense": nx.complete_graph(12)}, 1, method="treewidth")
    with pytest.raises(gl.InputError, match=r"directed.*gspan"):
        gl.frequent_subgraphs([nx.DiGraph([(0, 1)])], 1, method="treewidth")


def test_treewidth_bounds():
    graphs = [
        nx.Graph(),
        nx.empty_graph(3),
        nx.star_graph(9),
        nx.cycle_graph(9),
        partial_k_tree(random.Random(1), 500, 3),
        nx.complete_graph(9),
        nx.grid_2d_graph(12, 12),
    ]
    *exact, (lower, upper) = gl.treewidth(graphs).select("lower", "upper").rows()
    assert exact == [(width, width) for width in (0, 0, 1, 2, 3, 8)]
    assert 4 <= lower <= 12 <= upper <= 18


def test_probabilities_are_ignored_with_a_warning():
    with pytest.warns(gl.InputWarning, match="ignores the probabilities"):
        assert len(gl.frequent_subgraphs([nx.Graph([(0, 1, {"probability": 0.01})])], 1)) == 1
