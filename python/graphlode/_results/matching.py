"""Looking for mined patterns in a database, by the rules under which they were mined."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from graphlode import _core
from graphlode._containers.assembly import CERTAIN, DatabaseArrays
from graphlode._containers.database import Database, as_database
from graphlode._containers.molecules import is_molecule
from graphlode._errors import IncompleteWarning, InputError, LimitError, import_extra, warn
from graphlode._input.frames import is_frame
from graphlode._input.names import Codes, Floats, Names, Offsets, offsets_of, restored
from graphlode._input.source import is_file
from graphlode._results.record import Record
from graphlode._running.session import MAX_MEMORY, Session

MAX_OCCURRENCES = 1_000_000
MAX_DENSE_CELLS = 1 << 29


class Occurrence(NamedTuple):
    graph: Any
    vertices: list[Any]


def has_charges(patterns: Record) -> bool:
    """Whether an atom's label holds its charge, so that one without a sign is neutral."""
    source = patterns._source
    return bool(patterns.parameters.get("charges")) or (isinstance(source, Database) and source._parts.charges)


def database_for(patterns: Record, given: Any, options: dict[str, Any]) -> Database:
    """A file is read with the direction of the patterns, and molecules with charges if the patterns have them."""
    if isinstance(given, Iterator) and not is_file(given):
        given = list(given)
    if is_file(given):
        options = {"directed": patterns.directed, **options}
    if isinstance(given, Database):
        if given._parts.charges != has_charges(patterns):
            warn(
                "only one of the patterns and the database was read with charges=True, so charged atoms will not match"
            )
    elif has_charges(patterns) and (is_file(given) or is_frame(given) or _has_molecules(given)):
        options = {"charges": True, **options}
    database = as_database(given, options)
    if database.directed != patterns.directed:
        raise InputError(
            f"the patterns have directed={patterns.directed}, and the database has not; read both the same way"
        )
    return database


def _has_molecules(given: Any) -> bool:
    entries = given.values() if isinstance(given, Mapping) else given
    return isinstance(entries, Iterable) and any(map(is_molecule, entries))


def _edges(patterns: Record) -> pl.DataFrame:
    edges = patterns.frame["edges"]
    return edges.filter(edges.list.len() > 0).explode().struct.unnest()


def _shapes(patterns: Record, edges: pl.DataFrame) -> DatabaseArrays:
    """The patterns as graphs whose labels are all 0."""
    vertex_offsets, edge_offsets = (
        offsets_of(patterns.frame[column].list.len().to_numpy()) for column in ("labels", "edges")
    )
    sources, targets = (ends.to_numpy() for ends in edges.select("source", "target"))
    labels, edge_labels = (np.zeros(offsets[-1], np.uint32) for offsets in (vertex_offsets, edge_offsets))
    return DatabaseArrays(
        patterns.directed, vertex_offsets, labels, CERTAIN, edge_offsets, sources, targets, edge_labels, CERTAIN
    )


def _arrays(patterns: Record, database: Database) -> DatabaseArrays:
    """The patterns as graphs, with the label numbers of the database."""
    parts, objects, edges = database._parts, patterns._objects, _edges(patterns)
    return _shapes(patterns, edges)._replace(
        vertex_labels=_renumbered(
            patterns.frame["labels"].explode(), objects.get("labels"), parts.vertex_labels, "vertex"
        ),
        edge_labels=_renumbered(edges["label"], objects.get("label"), parts.edge_labels, "edge"),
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


def ring_edges(patterns: Record) -> list[NDArray[np.bool_]]:
    """For each row, which of its edges are ring edges."""
    arrays = _shapes(patterns, _edges(patterns))
    return np.split(_core.rings(Session().run(), arrays)[0], arrays.edge_offsets[1:])[:-1]


def macrocyclic(database: Database) -> Codes:
    """The graphs with an edge that lies on a cycle, and yet is no ring edge."""
    return _core.rings(Session().run(), database._parts.arrays)[1]


def _holders(
    patterns: Record, database: Database, session: Session, counts: bool, accuracy: dict[str, Any] | None = None
) -> tuple[Offsets, Codes, Floats]:
    """Pattern after pattern, the graphs that hold it, with its number of occurrences or its presence in each."""
    index, sought, run = database._index, (_arrays(patterns, database), has_whole_rings(patterns)), session.run()
    found = index.occurrence_counts(run, *sought) if counts else index.presences(run, *sought, accuracy)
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
    numbers, images = database._index.occurrences(run := session.run(), arrays, has_whole_rings(pattern), limit)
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
