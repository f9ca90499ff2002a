"""Looking for mined patterns in a database, by the rules under which they were mined."""

from typing import Any, NamedTuple

import numpy as np
import polars as pl

from graphlode import _core
from graphlode._containers.assembly import CERTAIN, DatabaseArrays
from graphlode._containers.database import Database, as_database
from graphlode._errors import IncompleteWarning, InputError, LimitError, import_extra, warn
from graphlode._input.names import Codes, Floats, Names, Offsets, offsets_of, restored
from graphlode._input.source import is_file
from graphlode._results.record import Record
from graphlode._running.session import MAX_MEMORY, Session

MAX_OCCURRENCES = 1_000_000
MAX_DENSE_CELLS = 1 << 29


class Occurrence(NamedTuple):
    graph: Any
    vertices: list[Any]


def database_for(patterns: Record, given: Any, options: dict[str, Any]) -> Database:
    """A file is read with the direction of the patterns."""
    database = as_database(given, {"directed": patterns.directed, **options} if is_file(given) else options)
    if database.directed != patterns.directed:
        raise InputError(
            f"the patterns have directed={patterns.directed}, and the database has not; read both the same way"
        )
    return database


def _arrays(patterns: Record, database: Database) -> DatabaseArrays:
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


def has_whole_rings(patterns: Record) -> bool:
    return patterns.parameters.get("rings") == "whole"


def _index(patterns: Record, database: Database) -> _core.Index:
    return database._index


def _holders(
    patterns: Record, database: Database, session: Session, counts: bool, accuracy: dict[str, Any] | None = None
) -> tuple[Offsets, Codes, Floats]:
    """Pattern after pattern, the graphs that hold it, with its number of occurrences or its presence in each."""
    index, arrays, run = _index(patterns, database), _arrays(patterns, database), session.run()
    found = index.occurrence_counts(run, arrays) if counts else index.presences(run, arrays, accuracy)
    _require_finished(run, session)
    return found


def _require_finished(run: _core.Run, session: Session) -> None:
    """A graph that was not searched would look like one that lacks the pattern, so there is no partial answer."""
    if limit := run.stopped():
        raise LimitError(
            f"matching stopped at {limit}={getattr(session, limit):,.12g}; give fewer patterns or graphs at a time"
        )


def holders(patterns: Record, database: Database) -> tuple[Offsets, Codes]:
    """The numbers of the graphs that hold each row. Probabilities are ignored."""
    return _holders(patterns, database, Session(), False)[:2]


def graphs(pattern: Record, database: Database) -> list[Any]:
    return database._parts.ids.originals(holders(pattern, database)[1])


def occurrence_counts(pattern: Record, database: Database) -> pl.DataFrame:
    """A row for each graph that holds the pattern."""
    _, numbers, counts = _holders(pattern, database, Session(), True)
    return pl.DataFrame({"graph": database._parts.ids.take(numbers), "occurrences": counts.astype(np.int64)})


def placements(pattern: Record, database: Database, limit: int) -> tuple[Codes, Codes]:
    """The graph of each occurrence, and a row with the numbers in that graph of the vertices that it falls on."""
    session, arrays = Session(), _arrays(pattern, database)
    numbers, images = _index(pattern, database).occurrences(run := session.run(), arrays, limit)
    _require_finished(run, session)
    return numbers, images.reshape(-1, len(arrays.vertex_labels))


def occurrences(pattern: Record, database: Database, limit: int | None) -> list[Occurrence]:
    parts = database._parts
    numbers, images = placements(pattern, database, MAX_OCCURRENCES + 1 if limit is None else limit)
    vertices = parts.vertex_ids[parts.arrays.vertex_offsets[numbers, np.newaxis] + images]
    names, width = parts.vertex_names.originals(vertices.ravel()), images.shape[1]
    found = [
        Occurrence(graph, names[row * width : (row + 1) * width])
        for row, graph in enumerate(parts.ids.originals(numbers))
    ]
    if limit is None and len(found) > MAX_OCCURRENCES:
        warn(
            f"only the first {MAX_OCCURRENCES:,} occurrences are listed; set limit= for more or fewer",
            IncompleteWarning,
        )
        found.pop()
    return found


def transform(
    patterns: Record,
    given: Any,
    options: dict[str, Any],
    sparse: bool,
    threads: int | None,
    accuracy: dict[str, Any],
    counts: bool = False,
    time_limit: float | None = None,
    max_memory: int | None = MAX_MEMORY,
) -> Any:
    session = Session(threads, time_limit=time_limit, max_memory=max_memory)
    database = database_for(patterns, given, options)
    shape = (len(database), len(patterns))
    if not sparse and shape[0] * shape[1] > MAX_DENSE_CELLS:
        raise LimitError(
            f"a matrix of {shape[0]:,} graphs by {shape[1]:,} patterns is over 4 GiB; pass sparse=True, "
            "or fewer patterns"
        )
    if counts and database.uncertain:
        warn("counts=True ignores the probabilities in this database")
    offsets, numbers, values = _holders(patterns, database, session, counts, accuracy)
    if sparse:
        return (
            import_extra("scipy.sparse", "sklearn", "sparse=True")
            .csc_array((values, numbers.astype(np.int64), offsets), shape=shape)
            .tocsr()
        )
    matrix = np.zeros(shape)
    matrix[numbers, np.repeat(np.arange(len(patterns)), np.diff(offsets))] = values
    return matrix
