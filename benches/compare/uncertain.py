"""Uncertain mining beside certain mining, sampling, and the enumeration of worlds."""

import re
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

import graphlode as gl
from compare import measuring
from compare.cases import Data, write_database
from compare.measuring import header, row


def _values(found: gl.Patterns) -> dict[str, float]:
    score = found.frame.columns[3]
    return {str((pattern["labels"], pattern["edges"])): pattern[score] for pattern in found}


def _without_probabilities(data: Data, path: Path) -> Path:
    plain = data.scratch / "certain.txt"
    plain.write_bytes(re.sub(rb"(?m)^(e \S+ \S+ \S+|v \S+ \S+) .*", rb"\1", path.read_bytes()))
    return plain


def _certain_mining(data: Data, path: Path, patterns: int) -> Callable[[], gl.Patterns]:
    """Mines the same graphs without probabilities, at the lowest support that gives no more patterns."""
    plain = _without_probabilities(data, path)
    database = gl.read_database(plain)
    supports = gl.frequent_subgraphs(database, 1, top_k=patterns + 1).frame["support"]
    return partial(gl.frequent_subgraphs, plain, min(supports[-1] + 1, len(database)), threads=1)


def cases(data: Data) -> bool:
    header(
        "case",
        "patterns",
        "auto s",
        "certain s",
        "ratio",
        "exact s",
        "sampling s",
        "auto: worst error",
        "sampling: worst error",
    )
    agree = True
    for case in data.cases("uncertain"):
        auto, exact, sampling = (
            measuring.function(case.run(method=method), _values) for method in ("auto", "exact", "sampling")
        )
        agree &= exact.answer.keys() <= auto.answer.keys() & sampling.answer.keys()
        errors = [
            max(abs(run.answer.get(pattern, 0) - value) for pattern, value in exact.answer.items())
            for run in (auto, sampling)
        ]
        certain = measuring.function(_certain_mining(data, case.path, len(auto.answer)))
        name = f"{case.call.partition('_')[0]}: {case}"
        row(
            name,
            len(auto.answer),
            auto.seconds,
            certain.seconds,
            auto.seconds / certain.seconds,
            exact.seconds,
            sampling.seconds,
            *(f"{error:.0e}" for error in errors),
        )
        agree &= max(errors) <= 0.02
    return agree


def _counts(found: gl.Patterns) -> dict[str, Any]:
    return {"rows": len(found), "least": found.frame[:, 3].min(), **found.info}


def _databases(data: Data) -> dict[Path, float]:
    """The file of each case of `probable_subgraphs`, with its support."""
    return {case.path: case.args["min_support"] for case in data.cases("uncertain") if "min_probability" in case.args}


def low_thresholds(data: Data) -> bool:
    """A fifth of the support of each case, beside certain mining of the same graphs."""
    header("case", "patterns", "formulas", "s", "certain, same support: s", "certain, as many patterns: s")
    for path, usual in _databases(data).items():
        support, plain = usual / 5, _without_probabilities(data, path)
        certain = measuring.function(partial(gl.frequent_subgraphs, plain, support, threads=1, time_limit=3), _counts)
        same_support = "cut" if certain.answer["stopped_by"] else certain.seconds
        for miner, call in (
            ("expected", partial(gl.expected_subgraphs, path, support, threads=1)),
            ("probable 0.9", partial(gl.probable_subgraphs, path, support, 0.9, threads=1)),
        ):
            ours = measuring.function(call, _counts)
            rows, formulas = ours.answer["rows"], ours.answer["exact"] + ours.answer["sampled"]
            as_many = measuring.function(_certain_mining(data, path, rows))
            row(f"{miner}: {path.stem} at {support:g}", rows, formulas, ours.seconds, same_support, as_many.seconds)
    return True


def selections(data: Data) -> bool:
    """`top_k` from a floor near 0, and the maximal patterns, each beside all patterns at the same threshold."""
    header("case", "rows", "nodes per row", "s", "all: rows", "all: s", "ratio")
    agree = True
    for path, support in _databases(data).items():
        expected = partial(gl.expected_subgraphs, path, threads=1)
        probable = partial(gl.probable_subgraphs, path, support, threads=1)
        for label, mine, threshold, options in (
            ("expected, top 25", expected, 1e-9, {"top_k": 25}),
            ("expected, top 300", expected, 1e-9, {"top_k": 300}),
            (f"probable at {support}, top 25", probable, 1e-9, {"top_k": 25}),
            (f"expected, maximal at {support / 2}", expected, support / 2, {"kind": "maximal"}),
        ):
            ours = measuring.function(partial(mine, threshold, **options), _counts)
            rows, last = ours.answer["rows"], ours.answer["least"] if "top_k" in options else threshold
            every = measuring.function(partial(mine, last))
            cells = (ours.answer["nodes"] / rows, ours.seconds, every.answer, every.seconds)
            row(f"{label}: {path.stem}", rows, *cells, ours.seconds / every.seconds)
            agree &= rows <= every.answer
    return agree


def _by_enumeration(database: gl.Database, min_support: float) -> tuple[dict[str, float], float]:
    """Tests each pattern in each world with graphlode's own matcher. It is told the patterns, and tests no others.

    Also returns the seconds of that, without those of making the worlds.
    """
    totals: dict[Any, float] = {}
    seconds = 0.0
    candidates = gl.expected_subgraphs(database, min_support, method="exact", threads=1)
    for graph in database.to_networkx():
        edges = pl.DataFrame(
            [(*ends, found["label"], found["probability"]) for *ends, found in graph.edges(data=True)],
            ["source", "target", "label", "p"],
            orient="row",
        )
        vertices = pl.DataFrame(list(graph.nodes(data="label")), ["vertex", "label"], orient="row")
        numbers = pl.DataFrame({"graph": np.arange(2 ** len(edges))})
        has = (numbers["graph"].to_numpy()[:, None] >> np.arange(len(edges)) & 1).astype(bool)
        masses = np.where(has, edges["p"].to_numpy(), 1 - edges["p"].to_numpy()).prod(axis=1)
        worlds = gl.Database.from_frames(
            numbers.join(edges, how="cross", maintain_order="left_right").filter(has.ravel()),
            numbers.join(vertices, how="cross", maintain_order="left_right"),
        )
        began = time.perf_counter()
        presences = masses @ candidates.transform(worlds, sparse=True, threads=1)
        seconds += time.perf_counter() - began
        for pattern, presence in zip(_values(candidates), presences, strict=True):
            totals[pattern] = totals.get(pattern, 0) + presence / len(database)
    return totals, seconds


def worlds(data: Data) -> bool:
    header("D = 20, T = 10, 5 labels", "patterns", "graphlode s", "all worlds s", "ratio", "same answer")
    database = gl.datasets.kuramochi_karypis(20, graph_size=10, patterns=10, vertex_labels=5)
    ours = measuring.function(partial(gl.expected_subgraphs, database, 0.3, method="exact", threads=1), _values)
    totals, seconds = _by_enumeration(database, 0.3)
    agree = all(abs(totals[pattern] - value) < 1e-9 for pattern, value in ours.answer.items())
    row("support 0.3", len(ours.answer), ours.seconds, seconds, seconds / ours.seconds, agree)
    header("graphs, T = 20", "patterns", "expected s", "probable s", "probable, uncertain vertices s")
    counts, calls = (2000, 5000, 10_000, 20_000), []
    for count in counts:
        edges, vertices = (
            write_database(
                gl.datasets.kuramochi_karypis(count, uncertain_vertices=flag), data.scratch / f"kk{count}{flag}.txt"
            )
            for flag in (False, True)
        )
        calls.append(partial(gl.expected_subgraphs, edges, 0.03, threads=1))
        calls += [partial(gl.probable_subgraphs, path, 0.03, 0.9, threads=1) for path in (edges, vertices)]
    runs = measuring.in_turn(calls)
    for count, *ours_at_count in zip(counts, runs[::3], runs[1::3], runs[2::3], strict=True):
        row(count, ours_at_count[0].answer, *(run.seconds for run in ours_at_count))
    return agree


SUITES = {"uncertain": cases, "uncertain-low": low_thresholds, "uncertain-best": selections, "worlds": worlds}
