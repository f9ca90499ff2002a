"""Clusters beside other programs, scored against known complexes."""

from functools import partial
from typing import Any

import networkx as nx

import graphlode as gl
from compare import measuring
from compare.cases import Data, communities
from compare.measuring import header, row


def _mcl(graph: gl.Graph) -> list[set[Any]]:
    import markov_clustering
    from scipy.sparse import csr_matrix

    vertices, matrix = graph.vertices, csr_matrix(nx.to_scipy_sparse_array(graph.to_networkx(), weight="probability"))
    return [
        {vertices[member] for member in cluster}
        for cluster in markov_clustering.get_clusters(markov_clustering.run_mcl(matrix))
        if len(cluster) >= 3
    ]


def _ours(graph: gl.Graph) -> list[set[Any]]:
    return [set(found["vertices"]) for found in gl.reliable_clusters(graph, 0.9)]


def _scores(clusters: list[set[Any]], complexes: list[set[Any]]) -> str:
    matches = [
        (i, j)
        for i, a in enumerate(clusters)
        for j, b in enumerate(complexes)
        if len(a & b) ** 2 >= 0.25 * len(a) * len(b)
    ]
    precision, recall = (
        len({i for i, _ in matches}) / max(len(clusters), 1),
        len({j for _, j in matches}) / len(complexes),
    )
    return f"{precision:.2f} | {recall:.2f} | {2 * precision * recall / max(precision + recall, 1e-9):.3f}"


def clusters(data: Data) -> bool:
    """Scores every network in the folder that shares members with its ``*complexes*`` file, or else planted blocks."""
    gold = None if data.folder is None else next(data.folder.rglob("*complexes*"), None)
    networks, complexes = (
        {"planted": communities(3000)},
        [set(range(start, start + 10)) for start in range(0, 3000, 10)],
    )
    if gold is not None:
        networks, complexes = {}, list(map(set, gl.read_transactions(gold)))
        for path in sorted(set(gold.parent.iterdir()) - {gold}):
            try:
                edges = gl.read_graph(path).edges
            except gl.InputError:
                continue
            # STRING puts the number of the species before each name.
            networks[path.name.split(".txt")[0]] = gl.Graph.from_edges(
                edges.with_columns(edges[end].str.replace(r"^\d+\.", "") for end in ("source", "target"))
            )
    header("network", "precision", "recall", "F", "s", "MCL precision", "MCL recall", "MCL F", "MCL s")
    for name, graph in networks.items():
        vertices = set(graph.vertices)
        if present := [members & vertices for members in complexes if len(members & vertices) >= 3]:
            runs = (measuring.function(partial(find, graph), list) for find in (_ours, _mcl))
            row(name, *(cell for run in runs for cell in (_scores(run.answer, present), run.seconds)))
    return True


SUITES = {"clusters": clusters}
