"""A database with some of its graphs, or with other labels."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
import polars as pl

from graphlode._containers.assembly import CERTAIN, DatabaseArrays, Parts
from graphlode._errors import InputError, warn
from graphlode._input.names import Codes, Floats, Names, Offsets, offsets_of

#: New labels by old label, or in the order of the numbers 0, 1, …, or either as text: ``"1=C,2=N"`` or ``"C,N"``.
LabelMap: TypeAlias = Mapping[Any, Any] | Sequence[Any] | str | None


def positions(key: Any, count: int) -> Offsets:
    """The positions that a slice, a mask or some integers stand for."""
    if isinstance(key, slice):
        return np.arange(count)[key]
    wanted = np.asarray(key)
    if wanted.ndim != 1 or (len(wanted) and wanted.dtype.kind not in "biu"):
        raise TypeError("a Database is indexed by position: give an integer, a slice, a list of integers or a mask")
    found: Offsets = np.arange(count)[wanted if len(wanted) else slice(0)]
    return found


def subset(parts: Parts, graphs: Offsets) -> Parts:
    arrays = parts.arrays
    vertex_offsets, vertices = _runs(arrays.vertex_offsets, graphs)
    edge_offsets, edges = _runs(arrays.edge_offsets, graphs)
    chosen = DatabaseArrays(
        arrays.directed,
        vertex_offsets,
        arrays.vertex_labels[vertices],
        _probabilities(arrays.vertex_probabilities, vertices),
        edge_offsets,
        arrays.sources[edges],
        arrays.targets[edges],
        arrays.edge_labels[edges],
        _probabilities(arrays.edge_probabilities, edges),
    )
    return replace(
        parts,
        arrays=chosen,
        ids=Names(parts.ids.take(graphs), parts.ids.objects),
        vertex_ids=parts.vertex_ids[vertices],
        properties=None if parts.properties is None else parts.properties[pl.Series(graphs)],
        rejected=(),
    )


def _runs(offsets: Offsets, graphs: Offsets) -> tuple[Offsets, Offsets]:
    """The new offsets, and the old position of each vertex or edge."""
    counts = np.diff(offsets)[graphs]
    new = offsets_of(counts)
    return new, np.arange(new[-1]) + np.repeat(offsets[graphs] - new[:-1], counts)


def _probabilities(values: Floats, rows: Offsets) -> Floats:
    return values[rows] if len(values) and (values[rows] < 1).any() else CERTAIN


def relabelled(parts: Parts, vertex_labels: LabelMap, edge_labels: LabelMap) -> Parts:
    arrays = parts.arrays
    on_vertices, vertex_codes = _mapped(parts.vertex_labels, arrays.vertex_labels, vertex_labels, "vertex_labels")
    on_edges, edge_codes = _mapped(parts.edge_labels, arrays.edge_labels, edge_labels, "edge_labels")
    arrays = arrays._replace(vertex_labels=vertex_codes, edge_labels=edge_codes)
    return replace(parts, arrays=arrays, vertex_labels=on_vertices, edge_labels=on_edges)


def _mapped(labels: Names, codes: Codes, given: LabelMap, argument: str) -> tuple[Names, Codes]:
    if given is None or not len(codes):
        return labels, codes
    # Labels from a file are text, so the key 0 also stands for "0".
    by_text = {str(old): new for old, new in _pairs(given, argument)}
    used, places = np.unique(codes, return_inverse=True)
    old = labels.originals(used)
    left = [label for label in old if str(label) not in by_text]
    if len(left) == len(old):
        raise InputError(f"{argument} has none of the labels of the database, which are {_listed(old)}")
    if numbers := [label for label in left if str(label).isdecimal()]:
        warn(f"{argument} has no entry for {_listed(numbers)}, left as before; add what is missing")
    names, new = Names.of_objects(by_text.get(str(label), label) for label in old)
    return names, new[places]


def _pairs(given: Any, argument: str) -> Iterable[tuple[Any, Any]]:
    if isinstance(given, str):
        entries = [[part.strip() for part in entry.split("=", 1)] for entry in given.split(",")]
        return [(entry[0] if len(entry) == 2 else number, entry[-1]) for number, entry in enumerate(entries)]
    if not isinstance(given, Iterable):
        raise InputError(f"{argument} must map old labels to new ones, as {{0: 'C', 1: 'N'}} does, not {given!r}")
    return given.items() if hasattr(given, "items") else enumerate(given)


def _listed(labels: list[Any]) -> str:
    return ", ".join(map(repr, labels[:10])) + ", …" * (len(labels) > 10)
