"""Frequent subgraphs beside other programs."""

import re
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import graphlode as gl
from compare import measuring
from compare.cases import Case, Data
from compare.measuring import Measured, header, row, summarise

MANY_PATTERNS = 40_000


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


def _gaston(binary: Path, case: Case) -> Measured:
    try:
        return measuring.program([binary, case.args["min_support"], case.path])
    except RuntimeError:
        return Measured(0, 0, None)


def gaston(data: Data) -> bool:
    """Gaston writes no patterns here, while graphlode builds its frame."""
    if (binary := data.programs.get("gaston")) is None:
        print("\nleft out: give the path of Gaston's binary with --gaston")
        return True
    header("case", "patterns", "Gaston s", "graphlode s", "ratio", "Gaston MB", "search MB", "as many patterns")
    ratios, agree = [], True
    for case in data.cases("frequent"):
        measures = [partial(_gaston, binary, case), partial(measuring.function, case.run())]
        theirs, ours = measuring.best_rounds(measures, measuring.SHORT_SECONDS)
        search = measuring.function(case.run(min_edges=10**6))
        total = re.search(rb"TOTAL:.*total: (\d+)", theirs.answer or b"", re.DOTALL)
        if total is None:
            row(case, ours.answer, "fails", ours.seconds, "", "", search.megabytes, "")
            continue
        same = int(total[1]) == ours.answer or (
            int(total[1]) < ours.answer == _recount(case.path, case.args["min_support"])[0]
            and f"Gaston loses {ours.answer - int(total[1]):,}"
        )
        agree &= bool(same)
        ratios.append(theirs.seconds / ours.seconds)
        row(case, ours.answer, theirs.seconds, ours.seconds, ratios[-1], theirs.megabytes, search.megabytes, same)
    summarise(ratios)
    return agree


def condensed(data: Data) -> bool:
    """Closed and maximal patterns, where listing all of them would be a long answer."""
    cases = [case for case in data.cases("frequent") if len(case.run(max_patterns=MANY_PATTERNS)()) == MANY_PATTERNS]
    cases += [replace(case, args={"min_support": 13}) for case in cases if case.path.stem == "Compound_422"]
    header("case", "closed", "s", "nodes a row", "maximal", "s", "nodes a row")
    for case in cases:
        runs = (measuring.function(case.run(kind=kind), _rows_and_nodes) for kind in ("closed", "maximal"))
        row(case, *(cell for run in runs for cell in (run.answer[0], run.seconds, run.answer[1] / run.answer[0])))
    return True


def _rows_and_nodes(found: gl.Patterns) -> tuple[int, int]:
    return len(found), found.info["nodes"]


SUITES = {"frequent": frequent, "gaston": gaston, "condensed": condensed}
