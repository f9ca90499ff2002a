"""Looking for mined patterns in a database."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import polars as pl

from graphlode._containers.assembly import CERTAIN, DatabaseArrays
from graphlode._containers.database import Database, as_database
from graphlode._errors import IncompleteWarning, InputError, LimitError, import_extra, warn
from graphlode._input.names import Codes, Names, offsets_of, restored
from graphlode._input.source import is_file
from graphlode._running.session import Session

if TYPE_CHECKING:
    from graphlode._results.patterns import Patterns

MAX_OCCURRENCES = 1_000_000
MAX_DENSE_CELLS = 1 << 29


class Occurrence(NamedTuple):
    graph: Any
    vertices: list[Any]


def database_for(patterns: "Patterns", given: Any, options: dict[str, Any]) -> Database:
    """A file is read with the direction of the patterns."""
    database = as_database(given, {"directed": patterns.directed, **options} if is_file(given) else options)
    if database.directed != patterns.directed:
        raise InputError(
            f"the patterns have directed={patterns.directed}, and the database has not; read both the same way"
        )
    return database


def _arrays(patterns: "Patterns", database: Database) -> DatabaseArrays:
    """The patterns as graphs, with the label numbers of the database."""
    frame = patterns.frame
    edges = frame["edges"].filter(frame["size"] > 0).explode().struct.unnest()
    labels = _renumbered(
        frame["labels"].explode(), patterns._objects.get("labels"), database._parts.vertex_labels, "vertex"
    )
    edge_labels = _renumbered(edges["label"], patterns._objects.get("label"), database._parts.edge_labels, "edge")
    ends = (edges[end].to_numpy() for end in ("source", "target"))
    vertex_offsets, edge_offsets = (offsets_of(frame[column].list.len().to_numpy()) for column in ("labels", "edges"))
    return DatabaseArrays(
        patterns.directed, vertex_offsets, labels, CERTAIN, edge_offsets, next(ends), next(ends), edge_labels, CERTAIN
    )


def _renumbered(labels: pl.Series, objects: dict[str, Any] | None, theirs: Names, what: str) -> Codes:
    distinct = labels.unique()
    values, known = restored(distinct.to_list(), objects), theirs.originals()
    ours, others = (
        {"none" if value is None else "text" if isinstance(value, str) else "not text" for value in side}
        for side in (values, known)
    )
    if ours and others and ours.isdisjoint(others):
        raise InputError(
            f"the {what} labels of the patterns are like {values[0]!r} and those of the database like {known[0]!r}, "
            "so nothing "
            "could match; give both the same kind of label (labels from a file are text)"
        )
    return (
        labels.replace_strict(distinct, theirs.find(values), return_dtype=pl.UInt32).to_numpy()
        if len(labels)
        else np.empty(0, np.uint32)
    )


def graphs(pattern: "Patterns", database: Database) -> list[Any]:
    _, holders, _ = database._index.presences(Session(max_memory=None).run(), _arrays(pattern, database), None)
    return database._parts.ids.originals(holders)


def occurrences(pattern: "Patterns", database: Database, limit: int | None) -> list[Occurrence]:
    parts, arrays = database._parts, _arrays(pattern, database)
    holders, images = database._index.occurrences(
        Session(max_memory=None).run(), arrays, MAX_OCCURRENCES + 1 if limit is None else limit
    )
    width = len(arrays.vertex_labels)
    names = parts.vertex_names.originals(
        parts.vertex_ids[np.repeat(parts.arrays.vertex_offsets[holders], width) + images]
    )
    found = [
        Occurrence(graph, names[row * width : (row + 1) * width])
        for row, graph in enumerate(parts.ids.originals(holders))
    ]
    if limit is None and len(found) > MAX_OCCURRENCES:
        warn(
            f"only the first {MAX_OCCURRENCES:,} occurrences are listed; set limit= for more or fewer",
            IncompleteWarning,
        )
        found.pop()
    return found


def transform(
    patterns: "Patterns",
    given: Any,
    options: dict[str, Any],
    sparse: bool,
    threads: int | None,
    accuracy: dict[str, Any],
) -> Any:
    database = database_for(patterns, given, options)
    shape = (len(database), len(patterns))
    if not sparse and shape[0] * shape[1] > MAX_DENSE_CELLS:
        raise LimitError(
            f"a matrix of {shape[0]:,} graphs by {shape[1]:,} patterns is over 4 GiB; pass sparse=True, "
            "or fewer patterns"
        )
    offsets, holders, presences = database._index.presences(
        Session(threads, max_memory=None).run(), _arrays(patterns, database), accuracy
    )
    if sparse:
        return (
            import_extra("scipy.sparse", "sklearn", "sparse=True")
            .csc_array((presences, holders.astype(np.int64), offsets), shape=shape)
            .tocsr()
        )
    matrix = np.zeros(shape)
    matrix[holders, np.repeat(np.arange(len(patterns)), np.diff(offsets))] = presences
    return matrix
