"""Clusters beside other programs, scored against known complexes."""

import shutil
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
import polars as pl

import graphlode as gl
from compare import measuring
from compare.cases import Data, communities
from compare.measuring import Measured, header, row
from graphlode._results.comparison import compare_sets

Sets = list[set[Any]]

#: ClusterONE takes minutes on a network with more edges.
MOST_PEER_EDGES = 50_000

ASKED_VERTICES = 100


def _networks(data: Data) -> Iterator[tuple[str, gl.Graph, Sets]]:
    """Each network that shares members with the folder's ``*complexes*`` file, or else planted blocks.

    The known sets are the complexes' members in the network, where they are three or more.
    """
    gold = None if data.folder is None else next(data.folder.rglob("*complexes*"), None)
    if gold is None:
        yield "planted", communities(3000), [set(range(start, start + 10)) for start in range(0, 3000, 10)]
        return
    complexes = list(map(set, gl.read_transactions(gold)))
    for path in sorted(set(gold.parent.iterdir()) - {gold}):
        try:
            edges = gl.read_graph(path).edges
        except gl.InputError:
            continue
        # STRING puts the number of the species before each name.
        graph = gl.Graph.from_edges(edges.with_columns(pl.col("source", "target").str.replace(r"^\d+\.", "")))
        vertices = set(graph.vertices)
        if present := [members & vertices for members in complexes if len(members & vertices) >= 3]:
            yield path.name.split(".txt")[0], graph, present


def _mcl(graph: gl.Graph) -> Sets:
    import markov_clustering
    from scipy.sparse import csr_matrix

    vertices, matrix = graph.vertices, csr_matrix(nx.to_scipy_sparse_array(graph.to_networkx(), weight="probability"))
    return [
        {vertices[member] for member in cluster}
        for cluster in markov_clustering.get_clusters(markov_clustering.run_mcl(matrix))
        if len(cluster) >= 3
    ]


def _clusterone(jar: Path, edges: Path, output: Path) -> Measured:
    # Its answer is too long for a pipe that is read only at the end.
    run = measuring.program(
        ["/bin/sh", "-c", 'exec "$0" -jar "$1" "$2" > "$3"', shutil.which("java"), jar, edges, output]
    )
    return Measured(run.seconds, run.megabytes, [set(line.split()) for line in output.read_text().splitlines()])


def _sets(found: gl.Patterns) -> Sets:
    return list(map(set, found.frame["vertices"].to_list()))


def _cells(run: Measured, known: Sets, *names: str) -> list[Any]:
    scores = compare_sets(run.answer, known)
    return [*(f"{getattr(scores, name):.3f}" for name in names), run.seconds]


def clusters(data: Data) -> bool:
    """Disjoint clusters at 0.9, beside MCL."""
    header("network", "precision", "recall", "F", "s", "MCL precision", "MCL recall", "MCL F", "MCL s")
    for name, graph, known in _networks(data):
        ours = measuring.function(partial(gl.reliable_clusters, graph, 0.9), _sets)
        runs = (ours, measuring.function(partial(_mcl, graph), list))
        row(name, *(cell for run in runs for cell in _cells(run, known, "precision", "recall", "f_score")))
    return True


def overlapping(data: Data) -> bool:
    """Overlapping clusters at 0.3, from a file and on one thread, beside ClusterONE if its jar was given."""
    jar, path = data.programs["clusterone"], data.scratch / "network.txt"
    header("network", "F", "composite", "s", *(f"ClusterONE {name}" for name in ("F", "composite", "s") if jar))
    for name, graph, known in _networks(data):
        if len(graph.edges) <= MOST_PEER_EDGES:
            graph.edges.write_csv(path, include_header=False, separator="\t")
            runs = [measuring.function(partial(gl.reliable_clusters, path, 0.3, max_overlap=0.5, threads=1), _sets)]
            runs += [_clusterone(jar, path, data.scratch / "clusters.txt")] if jar else []
            known = [set(map(str, members)) for members in known]
            row(name, *(cell for run in runs for cell in _cells(run, known, "f_score", "composite")))
    return True


def around(data: Data) -> bool:
    """The members of known complexes that get a cluster at 0.9, and the time to ask about one of them."""
    header("network", "members", "in a disjoint cluster", "with a cluster around them", "median ms", "most ms")
    for name, graph, known in _networks(data):
        members, milliseconds = sorted(set().union(*known)), []
        for member in members[:: max(len(members) // ASKED_VERTICES, 1)]:
            began = time.perf_counter()
            gl.reliable_clusters(graph, 0.9, around=[member], threads=1)
            milliseconds.append(1000 * (time.perf_counter() - began))
        covered = set().union(*_sets(gl.reliable_clusters(graph, 0.9))).intersection(members)
        served = len(gl.reliable_clusters(graph, 0.9, around=members))
        row(name, len(members), len(covered), served, pl.Series(milliseconds).median(), max(milliseconds))
    return True


SUITES = {"clusters": clusters, "overlapping": overlapping, "around": around}
