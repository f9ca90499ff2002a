"""Telling one input with all the layers from one input for each, and naming those."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import numpy as np

from graphlode._containers import formats
from graphlode._containers.formats.format import Request
from graphlode._errors import InputError
from graphlode._input import networks
from graphlode._input.document import Document
from graphlode._input.frames import is_frame, is_sparse
from graphlode._input.options import Dialect
from graphlode._input.source import Source, is_file, load

FILES = "(?i)^(?!(.*/)?(readme|licen[cs]e))"


def open_layers(given: Any, dialect: Dialect, request: Request) -> Document | Iterator[tuple[Any, Document]]:
    """One document, or each layer's name and document. Those are opened one at a time."""
    is_graph = networks.is_networkx(given) or networks.is_igraph(given)
    is_array = is_sparse(given) or (isinstance(given, np.ndarray) and given.dtype != object)
    if isinstance(given, Document) or is_file(given) or is_frame(given) or is_array or is_graph:
        document = Document.open(given, dialect, FILES)
        if document.array is not None and document.array.ndim == 3:
            return _slices(document)
        if not document.members or formats.tu.recognises(document, request):
            return document
        given = list(document.members.values())
    entries = networks.keyed(given, "files, matrices or graphs")
    if not isinstance(given, Mapping) and all(
        is_file(entry) or isinstance(entry, Source) for entry in entries.values()
    ):
        entries = _by_file_name({key: load(entry, dialect) for key, entry in entries.items()})
    return ((key, _opened(key, entry, dialect)) for key, entry in entries.items())


def _by_file_name(files: dict[Any, Any]) -> dict[Any, Any]:
    for naming in (lambda name: PurePath(name).name.partition(".")[0], lambda name: PurePath(name).stem, str):
        if len(named := {naming(file.name): file for file in files.values()}) == len(files):
            return named
    return files


def _opened(key: Any, entry: Any, dialect: Dialect) -> Document:
    document = Document.open(
        np.array(entry, object if _is_ragged(entry) else None) if isinstance(entry, list) else entry, dialect
    )
    return document if document.is_file else replace(document, name=f"layer {key!r}")


def _is_ragged(rows: list[Any]) -> bool:
    return len({len(row) if hasattr(row, "__len__") else None for row in rows}) > 1


def _slices(stack: Document) -> Iterator[tuple[Any, Document]]:
    """The layers are the first axis, or the last, as MATLAB and R have them."""
    array = stack.array
    first, middle, last = array.shape
    is_first, is_last = middle == last, first == middle
    if not (is_first or is_last) or not array.size:
        raise InputError(f"{stack.name} has the shape {array.shape}; layers need (layers, vertices, vertices)")
    if is_first and is_last:
        is_first = _is_symmetric(array, 1, 2) or not _is_symmetric(array, 0, 1)
    for number, layer in enumerate(array if is_first else np.moveaxis(array, 2, 0)):
        yield (
            str(number) if stack.is_file else number,
            replace(stack, name=f"layer {number} of {stack.name}", array=layer),
        )


def _is_symmetric(array: Any, *axes: int) -> bool:
    return array.dtype.kind in "biuf" and np.allclose(array, np.swapaxes(array, *axes), equal_nan=True)
