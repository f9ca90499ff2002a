"""What follows mining: representatives, a picture and a report, for results of up to 200,000 rows."""

import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import graphlode as gl
from compare.cases import Data
from compare.measuring import header, row

MOST_ROWS = 200_000

_REAL = [
    ("networks/krogan2006_core.txt", partial(gl.reliable_clusters, min_reliability=0.9)),
    (
        "networks/4932.protein.physical.links.v12.0.csv.gz",
        partial(gl.reliable_clusters, min_reliability=0.9, scale=1000),
    ),
    ("networks/krogan2006_core.txt", partial(gl.reliable_subgraphs, min_reliability=0.95, max_size=6)),
    ("layers/mouse_connectomes.csv", partial(gl.coherent_subgraphs, min_support=24)),
    ("databases/MUTAG.txt.gz", partial(gl.frequent_subgraphs, min_support=14)),
    ("itemsets/retail.dat.gz", partial(gl.frequent_itemsets, min_support=12)),
]


def _mined(data: Data) -> Iterator[tuple[str, gl.Patterns]]:
    if data.folder is None:
        calls = [(str(case), case.run()) for group in ("frequent", "itemsets") for case in data.cases(group)]
    else:
        calls = [(f"{name}, {miner.func.__name__}", partial(miner, data.folder / name)) for name, miner in _REAL]
    for name, call in calls:
        with warnings.catch_warnings(action="ignore", category=gl.IncompleteWarning):
            found = call(max_patterns=MOST_ROWS)
        yield name, found


def _seconds(call: Callable[..., Any], *arguments: Any) -> float:
    began = time.perf_counter()
    call(*arguments)
    return time.perf_counter() - began


def results(data: Data) -> bool:
    """The first picture includes importing matplotlib."""
    header("case", "rows", "representatives(10) s", "plot s", "report s", "report MB")
    report = data.scratch / "report.html"
    for name, found in _mined(data):
        steps = (found.representatives, 10), (found.plot, data.scratch / "plot.png"), (found.write, report)
        seconds = [_seconds(*step) for step in steps]
        row(name, len(found), *seconds, report.stat().st_size / 1e6)
    return True


SUITES = {"results": results}
