"""How time and memory change with threads, with the size of the input, and with workers."""

import heapq
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
import polars as pl

import graphlode as gl
from compare import measuring
from compare.cases import Data, communities, worlds_of, write_baskets, write_database
from compare.measuring import header, row

TASK_SECONDS = 0.006


def _fingerprint(found: gl.Patterns) -> tuple[int, int]:
    return len(found), int(found.frame.with_row_index().hash_rows().sum())


def _graphs(count: int, certain: bool) -> gl.Database:
    probabilities = {"probability_mean": 1, "probability_sd": 0} if certain else {"probability_mean": 0.8}
    return gl.datasets.kuramochi_karypis(count, graph_size=28, patterns=40, vertex_labels=3, **probabilities)


def _side_by_side(call: Callable[..., gl.Patterns]) -> gl.Patterns:
    """Two runs of one thread that share nothing. They show how much of a second core the machine gives."""
    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(call, threads=1)
        call(threads=1)
        return other.result()


def threads(data: Data) -> bool:
    certain, uncertain = _graphs(4000, True), _graphs(2000, False)
    dense = gl.datasets.block_network(
        1500, edges_per_vertex=3, block_size=14, mixing=0.05, inner_probability=(0.3, 0.95), outer_probability=(0, 0.1)
    )
    modules = gl.datasets.block_network(
        80_000, edges_per_vertex=9, block_size=30, inner_probability=(0.2, 0.8), outer_probability=(0, 0.3)
    )
    baskets = gl.read_transactions(write_baskets(0.95 - np.arange(45) / 60, 200_000, data.scratch / "baskets.dat"))
    calls = {
        "reliable": partial(gl.reliable_subgraphs, dense, 0.9),
        "clusters": partial(gl.reliable_clusters, modules, 0.9),
        "cohesive": partial(gl.cohesive_sets, gl.Layers.from_edges(worlds_of(dense, 500)), 350, kind="all"),
        "coherent": partial(gl.coherent_subgraphs, gl.Layers.from_edges(worlds_of(dense, 30)), 5, max_spread=2),
        "frequent": partial(gl.frequent_subgraphs, certain, 60),
        "treewidth": partial(gl.frequent_subgraphs, certain, 800, method="treewidth"),
        "expected": partial(gl.expected_subgraphs, uncertain, 0.02),
        "probable": partial(gl.probable_subgraphs, uncertain, 0.02, 0.9),
        "itemsets": partial(gl.frequent_itemsets, baskets, 0.12, kind="maximal"),
    }
    header("miner", "patterns", "1 thread s", "2 threads s", "ratio", "machine", "same answer")
    agree = True
    for name, call in calls.items():
        runs = [partial(call, threads=1), partial(call, threads=2), partial(_side_by_side, call)]
        one, two, both = measuring.in_turn(runs, _fingerprint)
        agree &= one.answer == two.answer
        ratios = one.seconds / two.seconds, 2 * one.seconds / both.seconds
        row(name, one.answer[0], one.seconds, two.seconds, *ratios, one.answer == two.answer)
    return agree


def size(data: Data) -> bool:
    """Databases and transactions are repeated ten times, and networks get ten times the communities."""
    graphs = max(
        (case.path for case in data.cases("frequent") if b"v 99 " in case.path.read_bytes() or data.folder is None),
        key=lambda path: path.stat().st_size,
    )
    uncertain, baskets = (
        write_database(_graphs(2000, False), data.scratch / "some.txt"),
        data.cases("itemsets")[-1].path,
    )
    inputs: dict[str, list[Any]] = {"network": [], "layers": []}
    for name, path in {"graphs": graphs, "uncertain": uncertain, "baskets": baskets}.items():
        (larger := data.scratch / f"tenfold-{name}").write_bytes(path.read_bytes() * 10)
        inputs[name] = [path, larger]
    for vertices in (33_400, 334_000):
        communities(vertices).edges.write_csv(network := data.scratch / f"network{vertices}.csv")
        worlds_of(communities(vertices // 10), 12).write_csv(layers := data.scratch / f"layers{vertices}.csv")
        inputs["network"].append(network)
        inputs["layers"].append(layers)
    calls = [
        ("network", partial(gl.reliable_subgraphs, min_reliability=0.95)),
        ("network", partial(gl.reliable_clusters, min_reliability=0.9)),
        ("layers", partial(gl.cohesive_sets, min_support=10, kind="maximal")),
        ("layers", partial(gl.coherent_subgraphs, min_support=6, max_spread=2)),
        ("graphs", partial(gl.frequent_subgraphs, min_support=0.2)),
        ("uncertain", partial(gl.expected_subgraphs, min_support=0.1)),
        ("uncertain", partial(gl.probable_subgraphs, min_support=0.1, min_probability=0.9)),
        ("baskets", partial(gl.frequent_itemsets, min_support=0.001, kind="closed")),
    ]
    readers = {"network": gl.read_graph, "layers": gl.read_layers, "baskets": gl.read_transactions}
    header("miner", "larger input", "patterns", "s", "MB", "× patterns", "× time", "× memory")
    for name, call in calls:
        small, large = measuring.in_turn([partial(call, path, threads=1) for path in inputs[name]])
        described = repr(readers.get(name, gl.read_database)(inputs[name][1])).partition("(")[2][:-1]
        growth = (large.answer / small.answer, large.seconds / small.seconds, large.megabytes / small.megabytes)
        row(call.func.__name__, described, large.answer, large.seconds, large.megabytes, *growth)
    return True


def loading(data: Data) -> bool:
    header("edges", "names", "Polars s", "graphlode s", "ratio", "Polars MB", "graphlode MB")
    for edges in (10**6, 10**7):
        for per_vertex, block_size in ((10, 50), (500, 1500)):
            frame = gl.datasets.block_network(
                edges // per_vertex,
                edges_per_vertex=per_vertex,
                block_size=block_size,
                mixing=0.2 if per_vertex == 10 else 0.5,
            ).edges
            named = frame.select(pl.format("P{}", "source"), pl.format("P{}", "target"), pl.col("probability").round(3))
            named.write_csv(path := data.scratch / "edges.tsv", separator="\t", include_header=False)
            calls = [partial(pl.read_csv, path, separator="\t", has_header=False), partial(gl.read_graph, path)]
            theirs, ours = measuring.in_turn(calls, repr)
            row(
                edges,
                edges // per_vertex,
                theirs.seconds,
                ours.seconds,
                ours.seconds / theirs.seconds,
                theirs.megabytes,
                ours.megabytes,
            )
    return True


def _makespan(pieces: list[float], count: int) -> float:
    """The pieces in the order in which they finished, each on the first worker that is free."""
    free = [0.0] * count
    for seconds in pieces:
        heapq.heapreplace(free, free[0] + seconds + TASK_SECONDS)
    return max(free)


def workers(_: Data) -> bool:
    from distributed import Client, LocalCluster

    call = partial(gl.frequent_subgraphs, _graphs(14_000, True), 56, kind="closed")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **options) as cluster,
        Client(cluster) as client,
    ):
        # The first task makes the workers import graphlode.
        call(executor=client, max_edges=3)
        best: dict[str, tuple[gl.Patterns, float]] = {}
        for name, value in [("threads", 2), ("executor", client)] * measuring.ROUNDS:
            began = time.perf_counter()
            run = call(**{name: value}), time.perf_counter() - began
            best[name] = min(best.get(name, run), run, key=lambda run: run[1])
    (local, local_seconds), (remote, remote_seconds) = best.values()
    pieces, same = remote.info["piece_seconds"], local.frame.equals(remote.frame)
    header("patterns", "2 threads s", "2 workers s", "overhead", "pieces", "their sum s", "longest s", "same answer")
    row(
        len(local),
        local_seconds,
        remote_seconds,
        f"{remote_seconds / local_seconds - 1:.1%}",
        len(pieces),
        sum(pieces),
        max(pieces),
        same,
    )
    header("projection: workers", "these pieces s", "speed-up over one")
    for count in (16, 128):
        row(count, _makespan(pieces, count), sum(pieces) / _makespan(pieces, count))
    return same


SUITES = {"threads": threads, "size": size, "loading": loading, "workers": workers}
