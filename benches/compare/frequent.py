"""Frequent subgraphs beside other programs."""

import re
from importlib.util import find_spec
from pathlib import Path

import graphlode as gl
from compare import measuring
from compare.cases import Data
from compare.measuring import Measured, header, row, summarise


def totals(found: gl.Patterns) -> tuple[int, int]:
    return len(found), int(found.frame["support"].sum())


def gbolt(path: Path, min_support: int, scratch: Path, **limits: float) -> Measured:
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


def verdict(ours: Measured, theirs: Measured, path: Path, min_support: int) -> bool | str:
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
            gbolt(case.path, case.args["min_support"], data.scratch),
            measuring.function(case.run(), totals),
        )
        # With a least size that no pattern has, the search is the same and nothing is kept.
        search = measuring.function(case.run(min_edges=10**6))
        same = verdict(ours, theirs, case.path, case.args["min_support"])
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


SUITES = {"frequent": frequent}
