"""The reliability of one network beside other methods, and the importance of its edges."""

import math
import random
import time
from collections.abc import Callable
from functools import partial
from statistics import NormalDist
from typing import Any

import networkx as nx

import graphlode as gl
from compare import measuring
from compare.cases import Data
from compare.measuring import header, row

RELATIVE_ERROR, DELTA = 0.05, 1e-6
SEEDS = 100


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


def _grid(side: int, periodic: bool = False) -> Any:
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side, periodic=periodic))


def _uncertain(shape: Any, probability: float | None) -> gl.Graph:
    """Without a probability, links have from two to six nines."""
    rng = random.Random(0)
    drawn = {edge: probability or 1 - 10 ** -rng.uniform(2, 6) for edge in shape.edges}
    nx.set_edge_attributes(shape, drawn, "probability")
    return gl.Graph.from_networkx(shape)


def _timed(function: Callable[..., Any], graph: gl.Graph, **options: Any) -> tuple[Any, float]:
    began = time.process_time()
    return function(graph, threads=1, **options), time.process_time() - began


def _plain_seconds(graph: gl.Graph, terminals: list[int] | None, failure: float) -> float:
    """The time that counting worlds takes to the same relative error, from its speed in a short run."""
    # With a terminal that can be down the failure is not 0, so counting worlds satisfies `epsilon` alone.
    options = {"vertex_probability": {0: 0.99}, "method": "sampling", "relative_error": None, "epsilon": 2e-4}
    found, seconds = _timed(gl.reliability, graph, terminals=terminals, **options)
    assert found.interval == "binomial"
    # By the normal approximation, which asks for fewer worlds than a proven bound does.
    worlds = (NormalDist().inv_cdf(DELTA / 2) / RELATIVE_ERROR) ** 2 * (1 - failure) / failure
    return worlds * seconds / found.samples


def rare_failures(_: Data) -> bool:
    """Beside plain sampling, whose time is extrapolated."""
    header("network", "terminals", "links", "failure", "±", "graphlode s", "plain sampling s", "ratio")
    networks = {
        "grid 40 × 40": (_grid(40), [0, 1599]),
        "torus 40 × 40": (_grid(40, periodic=True), [0, 420, 820]),
        "4-regular, 500": (nx.random_regular_graph(4, 500, seed=0), [0, 1]),
    }
    is_complete = True
    for name, (shape, some) in networks.items():
        for terminals in (None, some):
            for probability in (0.99, 0.9999, 0.999999, None):
                graph = _uncertain(shape, probability)
                found, seconds = _timed(gl.reliability, graph, terminals=terminals)
                plain = _plain_seconds(graph, terminals, found.failure)
                error = (found.failure_upper - found.failure_lower) / 2 / found.failure
                is_complete &= found.complete
                count, links = len(terminals) if terminals else "all", str(probability or "unequal")
                figures = f"{found.failure:.2e}", f"{error:.1%}", seconds, f"{plain:.2g}", f"{plain / seconds:.2g}"
                row(name, count, links, *figures)
    return is_complete


def misses(_: Data) -> bool:
    """How often a sampled interval misses the exact failure, where `delta` allows one in twenty."""
    header("network", "terminals", "links", "seeds", "misses", "worst error", "mean error")
    cases = [
        ("grid 8 × 8", _grid(8), None, 0.999, {}),
        ("grid 8 × 8", _grid(8), [18, 45], 0.99, {}),
        ("torus 5 × 5", _grid(5, periodic=True), None, None, {}),
        ("torus 5 × 5", _grid(5, periodic=True), [0, 7, 18], 0.95, {}),
        ("ring ladder, 20 rungs", nx.circular_ladder_graph(20), [0, 10], 0.999, {}),
        ("ring ladder, 50 rungs", nx.circular_ladder_graph(50), [0, 25], 0.9999, {}),
        ("grid 6 × 6, failing vertices", _grid(6), [7, 28], 0.999, {"vertex_probability": _routers(36, [7, 28])}),
        ("grid 5 × 5, directed", _grid(5).to_directed(), [6, 18, 8], None, {}),
    ]
    holds = True
    for name, shape, terminals, probability, more in cases:
        ask = partial(gl.reliability, _uncertain(shape, probability), terminals=terminals, threads=1, **more)
        truth = ask(method="exact").failure
        found = [ask(method="sampling", delta=0.05, seed=seed) for seed in range(SEEDS)]
        missed = sum(not each.failure_lower <= truth <= each.failure_upper for each in found)
        errors = [each.failure / truth - 1 for each in found]
        holds &= missed <= 0.05 * SEEDS
        figures = SEEDS, missed, f"{max(map(abs, errors)):.2%}", f"{math.fsum(errors) / SEEDS:+.3%}"
        row(name, len(terminals) if terminals else "all", str(probability or "unequal"), *figures)
    return holds


def _routers(count: int, terminals: list[int]) -> dict[int, float]:
    return {vertex: 0.999 for vertex in range(count) if vertex not in terminals}


def importance(data: Data) -> bool:
    """All edges at once, beside one reliability."""
    header("network", "edges", "exact", "reliability s", "importance s", "ratio")
    files = sorted((data.folder / "networks").glob("*.gml")) if data.folder else []
    networks = {path.stem: gl.read_graph(path, probability=0.9) for path in files} | {
        "grid 10 × 10, 0.9": _uncertain(_grid(10), 0.9),
        "grid 40 × 40, 0.999": _uncertain(_grid(40), 0.999),
        "4-regular, 500, 0.99": _uncertain(nx.random_regular_graph(4, 500, seed=0), 0.99),
    }
    gl.edge_importance(_uncertain(_grid(2), 0.9))
    for name, graph in networks.items():
        (_, one), (edges, seconds) = _timed(gl.reliability, graph), _timed(gl.edge_importance, graph)
        row(name, len(edges), "yes" if edges["exact"].all() else "no", one, seconds, seconds / one)
    return True


SUITES = {"reliability": reliability, "rare_failures": rare_failures, "misses": misses, "importance": importance}
