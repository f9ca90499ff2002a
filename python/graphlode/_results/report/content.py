"""The rows of a report as plain lists, which JSON can hold.

A list column becomes ``offsets`` and ``codes`` into its ``names``, so that each name is written once. The budgets keep
the file to a few megabytes, which a browser opens within a second.
"""

import math
from typing import Any

import numpy as np
import polars as pl

from graphlode._input.names import Names
from graphlode._results import display, members, molecules, networks
from graphlode._results.pictures import sketch
from graphlode._results.record import Integers, Record

MOST_ROWS, MOST_MEMBERS, MOST_EDGES = 5_000, 400_000, 300_000
#: RDKit draws this many fragments. The browser draws the others, as networks.
MOST_MOLECULES = 300
_MOLECULE_SIZE = (480, 360)


def held_rows(record: Record) -> Integers:
    """The best rows that fit the budgets, and at least one."""
    rows = record._best(MOST_ROWS)
    lists = [column.gather(rows).list.len().to_numpy() for column in record.frame if column.dtype == pl.List]
    costs = np.cumsum(sum(lists, np.zeros(len(rows))))
    return rows[: max(1, int(np.searchsorted(costs, MOST_MEMBERS, side="right")))]


def of(record: Record, rows: Integers) -> dict[str, Any]:
    held = record.take(rows)
    is_molecular = len(held) > 0 and molecules.is_molecular(held)
    table = molecules.readable(held) if is_molecular else held.frame
    lists = {column.name: _lists(held, column.name) for column in held.frame if column.dtype == pl.List}
    drawn = range(min(len(held), MOST_MOLECULES) if is_molecular else 0)
    return {
        "numbers": rows.tolist(),
        "columns": [_column(column, table) for column in display.essentials(table)],
        "lists": lists,
        "madeOf": record._column,
        "titles": _titles(held, rows),
        "directed": record.directed,
        "network": _network(record, held),
        "molecules": [molecules.svg(held, row, *_MOLECULE_SIZE) for row in drawn],
        "dense": {"perVertex": sketch.DENSE_EDGES_PER_VERTEX, "share": sketch.DENSE_SHARE},
    }


def _titles(held: Record, rows: Integers) -> list[str]:
    if held._column is None:
        return [f"#{row}" for row in rows]
    scores = held.frame.drop(name for name, dtype in held.frame.schema.items() if dtype == pl.List)
    pairs = zip(scores.iter_rows(named=True), rows, strict=True)
    return [", ".join(display.title(held, values, row)) for values, row in pairs]


def _column(column: pl.Series, table: pl.DataFrame) -> dict[str, Any]:
    """A column of numbers has `keys` to sort by. A list column has only its name here."""
    if column.dtype == pl.List:
        return {"name": column.name}
    keys = table["log10_p_value"] if column.name == "p_value" and "log10_p_value" in table else column
    texts = [display.number(value) if isinstance(value, float) else _text(value) for value in column]
    if not keys.dtype.is_numeric():
        return {"name": column.name, "texts": texts}
    finite = [None if key is None or not math.isfinite(key) else key for key in keys]
    return {"name": column.name, "texts": texts, "keys": finite}


def _text(value: Any) -> str:
    return "" if value is None else ("no", "yes")[value] if isinstance(value, bool) else str(value)


def _texts(names: Names) -> list[str]:
    return list(map(_text, names.originals()))


def _lists(held: Record, column: str) -> dict[str, Any]:
    """An entry takes `width` codes: 1 for a name, 2 for an edge's ends, and 3 for two positions and a label."""
    if column == "edges" and held._column == "labels":
        offsets, edges = members.flattened(held.frame[column])
        source, target, label = edges.struct.unnest()
        names, (labels,) = Names.of_columns([label])
        codes = np.stack([source.to_numpy(), target.to_numpy(), labels], axis=1).ravel()
        found, width = members.Members(3 * offsets, codes, Names(names.series, held._objects.get("label"))), 3
    else:
        found, width = members.of_column(held, column), 1 + (column == "edges")
    return {
        "width": width,
        "names": _texts(found.names),
        "offsets": found.offsets.tolist(),
        "codes": found.codes.tolist(),
    }


def _network(record: Record, held: Record) -> dict[str, Any] | None:
    """The edges that the pictures need, strongest first, between the names of the column that the rows are made of."""
    if held._column is None and "importance" in held.frame:
        return _of_links(held)
    if held._column not in ("vertices", "edges") or not len(held):
        return None
    found = members.of_record(held)
    whole = networks.among(held, found.names)
    network = whole.merged()
    inside = np.flatnonzero((networks.first_holders(found, network) >= 0) & (network.values > 0))
    network = network.edges(inside[np.argsort(-network.values[inside], kind="stable")[:MOST_EDGES]])
    note = f"The report holds only the {MOST_EDGES:,} strongest of {len(inside):,} edges." * (len(inside) > MOST_EDGES)
    if record._source is None and held._column == "vertices":
        note = "This result was saved without its edges; pass graph= to read_patterns."
    failing = network.vertex_probabilities
    return {
        "sources": network.sources.tolist(),
        "targets": network.targets.tolist(),
        "strengths": _short(network.values),
        "layers": whole.layers and len(whole.layers[1]),
        "vertexProbabilities": None if failing is None else _short(failing),
        "strength": sketch.strength_name(held),
        "note": note,
    }


def _of_links(held: Record) -> dict[str, Any]:
    """In a table with a row per edge, the edges are the rows."""
    names, (sources, targets) = Names.of_columns([held.frame["source"], held.frame["target"]])
    return {
        "names": _texts(names),
        "sources": sources.tolist(),
        "targets": targets.tolist(),
        "strengths": _short(sketch.relative_importance(held.frame)),
        "strength": sketch.strength_name(held),
        "note": "",
    }


def _short(probabilities: Any) -> list[float]:
    """Few digits, but enough to tell 0.999999 from 1, and 1e-9 from 0."""
    digits = np.where(probabilities > 0.999, 12, 4 - np.floor(np.log10(probabilities.clip(1e-18))))
    return list((np.round(probabilities * 10.0**digits) / 10.0**digits).tolist())
