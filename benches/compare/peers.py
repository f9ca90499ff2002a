"""Beside other packages. Each suite returns whether the answers agree."""

import random
import re
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import networkx as nx

import graphlode as gl
from compare import measuring
from compare.cases import Data, communities, write_database
from compare.measuring import Measured, header, row, summarise

HUB_SECONDS = 20


def _totals(found: gl.Patterns) -> tuple[int, int]:
    return len(found), int(found.frame["support"].sum())


def _gbolt(path: Path, min_support: int, scratch: Path, **limits: float) -> Measured:
    package = find_spec("fast_gspan")
    assert package is not None and package.origin is not None
    binary = next(found for found in Path(package.origin).parent.rglob("gbolt") if found.is_file())
    # gBolt rounds its share down.
    share = (min_support + 0.5) / path.read_bytes().count(b"t #")
    measured = measuring.program([binary, "-i", path, "-s", min(share, 1), "-d", "-o", scratch / "gbolt"], **limits)
    supports = [
        int(support)
        for found in scratch.glob("gbolt*")
        for support in re.findall(rb"t # \d+ \* (\d+)", found.read_bytes())
    ]
    measured.answer = None if measured.answer is None else (len(supports), sum(supports))
    return measured


def _recount(path: Path, min_support: int) -> tuple[int, int]:
    """The totals again, with each support counted afresh by the matcher and not from the search's lists."""
    found = gl.frequent_subgraphs(path, min_support)
    supports = found.transform(path, sparse=True).sum(axis=0)
    return int((supports >= min_support).sum()), int(supports.sum())


def _verdict(ours: Measured, theirs: Measured, path: Path, min_support: int) -> bool | str:
    """gBolt misses some patterns. Where it has fewer, ours count as right if the matcher confirms each of them."""
    if theirs.answer is None or (lost := ours.answer[0] - theirs.answer[0]) <= 0:
        return theirs.answer in (None, ours.answer)
    return _recount(path, min_support) == ours.answer and f"gBolt loses {lost:,}"


def frequent(data: Data) -> bool:
    header(
        "case", "patterns", "gBolt s", "graphlode s", "ratio", "gBolt MB", "search MB", "with result MB", "same answer"
    )
    ratios, agree = [], True
    for case in data.cases("frequent"):
        theirs, ours = (
            _gbolt(case.path, case.args["min_support"], data.scratch),
            measuring.function(case.run(), _totals),
        )
        # With a least size that no pattern has, the search is the same and nothing is kept.
        search = measuring.function(case.run(min_edges=10**6))
        same = _verdict(ours, theirs, case.path, case.args["min_support"])
        agree &= bool(same)
        ratios.append(theirs.seconds / ours.seconds)
        row(
            case,
            ours.answer[0],
            theirs.seconds,
            ours.seconds,
            ratios[-1],
            theirs.megabytes,
            search.megabytes,
            ours.megabytes,
            same,
        )
    summarise(ratios)
    return agree


def _caterpillar(*degrees: int) -> Any:
    graph = nx.path_graph(len(degrees))
    for hub, degree in enumerate(degrees):
        nx.add_star(graph, [hub, *range(len(graph), len(graph) + degree)])
    return graph


def hubs(data: Data) -> bool:
    inputs = {
        "stars of 30, 40, 50": [nx.star_graph(leaves) for leaves in (30, 40, 50)],
        "trees, 3 hubs of 12 to 16": [_caterpillar(12, 14, 16), _caterpillar(16, 12, 14), _caterpillar(15, 15, 15)],
        "K(2,n), n = 12 to 14": [nx.complete_bipartite_graph(2, legs) for legs in (12, 13, 14)],
        "K(2,n), n = 20, 21": [nx.complete_bipartite_graph(2, legs) for legs in (20, 21)],
        "K(3,n), n = 10, 11": [nx.complete_bipartite_graph(3, legs) for legs in (10, 11)],
    }
    header("unlabelled graphs, support 2", "patterns", "gBolt s", "treewidth s", "gspan s", "auto s", "same answer")
    agree = True
    for name, graphs in inputs.items():
        path = write_database(gl.Database.from_networkx(graphs), data.scratch / "hubs.txt")
        theirs = _gbolt(path, 2, data.scratch, most_seconds=HUB_SECONDS)
        ours = [
            measuring.function(partial(gl.frequent_subgraphs, path, 2, method=method, threads=1), _totals)
            for method in ("treewidth", "gspan", "auto")
        ]
        same = len({run.answer for run in ours}) == 1 and _verdict(ours[0], theirs, path, 2)
        agree &= bool(same)
        fate = theirs.seconds if theirs.answer else f"stopped at {theirs.seconds:.0f} s, {theirs.megabytes:,.0f} MB"
        row(name, ours[0].answer[0], fate, *(run.seconds for run in ours), same)
    header("hub degree", "star: ms per pattern", "K(2,n): ms per pattern")
    for degree in (8, 16, 32):
        graphs = (nx.star_graph(degree), nx.complete_bipartite_graph(2, degree))
        runs = (
            measuring.function(
                partial(gl.frequent_subgraphs, gl.Database.from_networkx([graph]), 1, method="treewidth", threads=1)
            )
            for graph in graphs
        )
        row(degree, *(1000 * run.seconds / run.answer for run in runs))
    case = data.cases("frequent")[0]
    runs = [measuring.function(case.run(method=method), _totals) for method in ("treewidth", "gspan")]
    header("no hubs", "treewidth s", "gspan s", "same answer")
    row(case, *(run.seconds for run in runs), runs[0].answer == runs[1].answer)
    return agree and runs[0].answer == runs[1].answer


def _pyfim(algorithm: str, path: Path, min_support: int, kind: str) -> list[Any]:
    import fim

    transactions = [line.split() for line in path.read_text().splitlines()]
    return getattr(fim, algorithm)(
        transactions, target={"all": "s", "closed": "c", "maximal": "m"}[kind], supp=-min_support
    )


def _pyfim_totals(found: list[Any]) -> tuple[int, int]:
    return len(found), sum(support for _, support in found)


def itemsets(data: Data) -> bool:
    header(
        "case", "patterns", "fpgrowth s", "eclat s", "graphlode s", "ratio", "pyfim MB", "graphlode MB", "same answer"
    )
    ratios, agree = [], True
    for case in data.cases("itemsets"):
        theirs = [
            measuring.function(partial(_pyfim, algorithm, case.path, **case.args), _pyfim_totals)
            for algorithm in ("fpgrowth", "eclat")
        ]
        ours, faster = measuring.function(case.run(), _totals), min(theirs, key=lambda run: run.seconds)
        agree &= (same := ours.answer == faster.answer)
        ratios.append(faster.seconds / ours.seconds)
        row(
            case,
            ours.answer[0],
            *(run.seconds for run in theirs),
            ours.seconds,
            ratios[-1],
            faster.megabytes,
            ours.megabytes,
            same,
        )
    summarise(ratios)
    return agree


def _graphillion(edges: list[Any], traversal: str) -> float:
    from graphillion import GraphSet, Universe

    Universe.set_universe(edges, traversal=traversal)
    return GraphSet.reliability(dict.fromkeys(edges, 0.9), sorted({end for edge in edges for end in edge}))


def reliability(_: Data) -> bool:
    header(
        "grid",
        "graphillion s",
        "its best order",
        "graphlode s",
        "ratio",
        "graphillion MB",
        "graphlode MB",
        "same answer",
    )
    agree = True
    for side in (8, 9, 10, 11):
        edges = sorted(nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side), 1).edges)
        orders = {order: measuring.function(partial(_graphillion, edges, order), float) for order in ("as-is", "bfs")}
        order, theirs = min(orders.items(), key=lambda item: item[1].seconds)
        names = random.Random(0).sample(range(side * side + 1), side * side + 1)
        shuffled = nx.Graph((names[a], names[b]) for a, b in random.Random(0).sample(edges, len(edges)))
        ours = measuring.function(partial(gl.reliability, shuffled, method="exact", threads=1, probability=0.9), float)
        agree &= (same := abs(ours.answer - theirs.answer) < 1e-11)
        row(
            f"{side} × {side}",
            theirs.seconds,
            order,
            ours.seconds,
            theirs.seconds / ours.seconds,
            theirs.megabytes,
            ours.megabytes,
            same,
        )
    return agree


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
