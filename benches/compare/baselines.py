"""Beside the papers' own algorithms, written in Rust in ``benches/src``."""

from pathlib import Path
from typing import Any

import polars as pl

import graphlode as gl
from compare import measuring
from compare.cases import Data
from compare.measuring import header, row

PROGRAM = Path(__file__).parents[2] / "target" / "release" / "baseline"

# A baseline is stopped when it has taken this many times as long as graphlode, but not before this many seconds.
PATIENCE, LEAST_SECONDS = 200, 10


def _baseline(
    data: Data, frame: pl.DataFrame, arguments: list[Any], ours: float
) -> tuple[measuring.Measured, list[Any]]:
    """Also returns its cells: seconds and ratio."""
    ends = pl.concat([frame["source"], frame["target"]]).rank("dense") - 1
    numbered = frame.with_columns(source=ends[: len(frame)], target=ends[len(frame) :])
    numbered.write_csv(path := data.scratch / "numbers.txt", separator=" ", include_header=False)
    run = measuring.program([PROGRAM, *arguments], path, most_seconds=max(PATIENCE * ours, LEAST_SECONDS))
    if run.answer is None and run.megabytes > measuring.MOST_MEGABYTES:
        return run, [f"past 4 GiB at {run.seconds:.0f}", "no answer"]
    return run, [run.seconds, run.seconds / ours] if run.answer else [
        f"> {run.seconds:.0f}",
        f"> {run.seconds / ours:,.0f}",
    ]


def reliable(data: Data) -> bool:
    """The paper returns candidates, so the check is only that they are no fewer than the true sets."""
    header("case", "sets", "graphlode s", "MB", "paper s", "ratio", "paper's candidates")
    agree = True
    for case in data.cases("reliable"):
        ours, kind = measuring.function(case.run()), case.args.get("kind", "all")
        theirs, cells = _baseline(
            data,
            gl.read_graph(case.path).edges,
            ["reliable", case.args["min_reliability"], kind, case.args.get("max_size")],
            ours.seconds,
        )
        agree &= kind != "all" or theirs.answer is None or int(theirs.answer) >= ours.answer
        row(case, ours.answer, ours.seconds, ours.megabytes, *cells, int(theirs.answer) if theirs.answer else "")
    return agree


def coherent(data: Data) -> bool:
    header("case", "patterns", "graphlode s", "MB", "subset by subset s", "ratio", "same answer")
    agree = True
    for case in data.cases("coherent"):
        ours, spread = measuring.function(case.run()), case.args["max_spread"]
        edges = gl.read_layers(case.path).edges.with_columns(pl.col("layer").rank("dense") - 1)
        theirs, cells = _baseline(
            data, edges, ["coherent", case.args["min_support"], "inf" if spread is None else spread], ours.seconds
        )
        same = "" if theirs.answer is None else int(theirs.answer) == ours.answer
        agree &= same is not False
        row(case, ours.answer, ours.seconds, ours.megabytes, *cells, same)
    return agree


SUITES = {"reliable": reliable, "coherent": coherent}
