"""The page of a report: what was asked, whether the answer is complete, and which rows it holds."""

import base64
import hashlib
import json
from html import escape
from importlib import resources
from string import Template
from typing import Any

from graphlode import _core
from graphlode._errors import counted
from graphlode._results import display
from graphlode._results.networks import Network
from graphlode._results.record import Record
from graphlode._results.report import content

_SCRIPTS = ("rows.js", "layout.js", "drawing.js", "table.js")
_LONGEST_VALUE = 300
# The entries of `info` that the heading has already.
_TOLD_ELSEWHERE = ("input", "comparison", "stopped_by", "representatives_of", "covers", "without_cluster")


def html(record: Record) -> str:
    rows = content.held_rows(record)
    script = "\n".join(map(_asset, _SCRIPTS))
    # With no "<" in it, nothing in the JSON can end its element.
    data = json.dumps(content.of(record, rows), separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    counts = {name: value for name, value in record.info.items() if value is not None and name not in _TOLD_ELSEWHERE}
    return Template(_asset("page.html")).substitute(
        title=escape(" of ".join(filter(None, [record.miner, record.info.get("input")]))),
        state="complete" if record.complete else "incomplete",
        verdict=escape(_verdict(record)),
        remarks="".join(f"<p>{escape(remark)}</p>" for remark in display.remarks(record)),
        question=_terms(
            _data(record) | {name: value for name, value in record.parameters.items() if value is not None}
        ),
        run=_terms(counts | {"graphlode": _core.VERSION}),
        held=escape(_held(record, len(rows))),
        style=_asset("style.css"),
        data=data,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _asset(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text(encoding="utf-8")


def _data(record: Record) -> dict[str, str]:
    """What was mined. A saved result knows only the part that its patterns touch."""
    return {} if record._source is None or isinstance(record._source, Network) else {"data": repr(record._source)}


def _terms(values: dict[str, Any]) -> str:
    return "".join(
        f"<div><dt>{escape(name)}</dt><dd>{escape(_value(name, value))}</dd></div>" for name, value in values.items()
    )


def _value(name: str, value: Any) -> str:
    """Only the seconds are rounded: a threshold must read as it was given."""
    if name == "seconds":
        return display.number(value, 3)
    text = ", ".join(map(str, value[:_LONGEST_VALUE])) if isinstance(value, list | tuple) else str(value)
    return display.printable(text, _LONGEST_VALUE)


def _verdict(record: Record) -> str:
    found = counted(len(record), "pattern" if record._column else "row") + display.circumstances(record)
    cut = [] if record.complete else [f"{record._cause}, so the rows are true, but not all that there are"]
    return "; ".join([found, *cut, *record._caveats]) + "."


def _held(record: Record, count: int) -> str:
    if count == len(record):
        return f"This report holds all {counted(count, 'row')}." if count != 1 else "This report holds the only row."
    ranking = f"with the highest {record._score}".replace("_", " ") if record._needs_ranking else "that come first"
    return (
        f"This report holds {count:,} of the {len(record):,} rows: those {ranking}. Sorting and searching see only "
        "these. For all rows, write .parquet or .csv."
    )
