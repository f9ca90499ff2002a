"""The reliability of one network beside other methods."""

import random
from functools import partial
from typing import Any

import networkx as nx

import graphlode as gl
from compare import measuring
from compare.cases import Data
from compare.measuring import header, row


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


SUITES = {"reliability": reliability}
