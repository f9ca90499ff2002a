"""Itemsets beside pyfim."""

from functools import partial
from pathlib import Path
from typing import Any

from compare import measuring
from compare.cases import Data
from compare.frequent import totals
from compare.measuring import header, row, summarise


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
        ours, faster = measuring.function(case.run(), totals), min(theirs, key=lambda run: run.seconds)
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


SUITES = {"itemsets": itemsets}
