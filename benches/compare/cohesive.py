"""Closed, maximal and the largest cohesive sets, with the work that each row costs."""

from functools import partial
from typing import Any

import graphlode as gl
from compare import measuring
from compare.cases import Data
from compare.measuring import header, row

MOST_SECONDS = 10

#: For each file, the supports and arguments to try.
CASES: dict[str, list[tuple[int, dict[str, Any]]]] = {
    "layers/dblp_by_year.csv": [(2, {"kind": "maximal"}), (2, {"kind": "closed"}), (2, {"top_k": 20})],
    "layers/hospital_by_day.csv": [(3, {"kind": "maximal"}), (3, {"kind": "closed"}), (3, {"top_k": 20})],
    "layers/pierreauger_multiplex.edges": [(2, {"kind": "closed"})],
    "layers/yeast_biogrid.csv.gz": [(3, {"kind": "maximal"}), (3, {"top_k": 20})],
    "layers/mouse_connectomes.csv": [(28, {"kind": "maximal"}), (16, {"kind": "maximal", "top_k": 20})],
}
GENERATED = {"layers.csv": [(3, {"kind": "maximal"}), (3, {"kind": "closed"}), (3, {"top_k": 20})]}


def _summary(found: gl.Patterns) -> tuple[int, int, bool, int, int]:
    largest = found[0]["size"] if len(found) else 0
    return len(found), largest, found.complete, found.info["nodes"], found.info["candidates"]


def cohesive(data: Data) -> bool:
    """A node of this search tests many sets, so the tests per row are the better measure of its work."""
    header("data", "support", "arguments", "rows", "largest", "finished", "s", "MB", "nodes per row", "tests per row")
    for name, cases in (GENERATED if data.folder is None else CASES).items():
        if not ((data.folder or data.scratch) / name).exists():
            continue
        path = data.plain(name)
        for support, arguments in cases:
            call = partial(gl.cohesive_sets, path, support, threads=1, time_limit=MOST_SECONDS, **arguments)
            run = measuring.function(call, _summary)
            rows, largest, finished, *work = run.answer
            asked = ", ".join(f"{key}={value}" for key, value in arguments.items())
            per_row = (count / max(rows, 1) for count in work)
            row(path.stem, support, asked, rows, largest, finished, run.seconds, run.megabytes, *per_row)
    return True


SUITES = {"cohesive": cohesive}
