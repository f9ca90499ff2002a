"""A dataset of the TU Dortmund collection: ``NAME_A.txt``, ``NAME_graph_indicator.txt`` and optional labels."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from graphlode._containers.assembly import Parts, Vertices, assemble
from graphlode._containers.formats.format import DATABASE, Format, Request
from graphlode._errors import InputError
from graphlode._input.document import Document
from graphlode._input.edges import Edges
from graphlode._input.names import Codes, Names, Offsets, offsets_of
from graphlode._input.numbers import first_true
from graphlode._input.options import Dialect
from graphlode._input.source import Source
from graphlode._input.table import Origin
from graphlode._input.text import decode

FILES = r"_(A|graph_indicator|graph_labels|node_labels|edge_labels)\.txt(\.\w+)?$"


class _Lines:
    """The lines of one file that are not blank."""

    def __init__(self, file: Source, dialect: Dialect) -> None:
        lines = pl.Series([decode(file, dialect).decode()]).str.split("\n").explode().str.strip_chars()
        is_filled = (lines != "") & ~lines.str.starts_with("#")
        self.values, numbers = lines.filter(is_filled), is_filled.arg_true()
        self.origin = Origin(file.name, lambda row: f"line {numbers[row] + 1}")

    def whole_numbers(self, pattern: str, group: int, most: int, what: str) -> Offsets:
        numbers = self.values.str.extract(pattern, group).cast(pl.Int64, strict=False)
        if (row := first_true(~numbers.is_between(1, most).fill_null(False))) is not None:
            self.origin.fail(row, f"expected {what} from 1 to {most:,}, not {self.values[row]!r}")
        return (numbers - 1).to_numpy()


def recognises(document: Document, request: Request) -> bool:
    has_indicator = any("_graph_indicator." in name for name in document.members)
    return has_indicator or (bool(document.members) and request.reader == DATABASE)


def read(folder: Document, request: Request) -> Parts:
    assert request.rules is not None
    files: dict[str, _Lines] = {}
    for name, file in folder.members.items():
        if found := re.search(FILES, name):
            if found[1] in files:
                raise InputError(f"{folder.name} holds several datasets; give a folder with one")
            files[found[1]] = _Lines(file, folder.dialect)
    for part in {"A", "graph_indicator"} - files.keys():
        raise InputError(
            f"{folder.name} is not a TU dataset: it has no file NAME_{part}.txt; give such a folder, or one file"
        )
    count, classes = len(files["graph_indicator"].values), files.get("graph_labels")
    # Without class labels, only graphs with vertices can be known, and so there are no more graphs than vertices.
    most_graphs = 2**62 if classes is None else len(classes.values)
    owners = files["graph_indicator"].whole_numbers(r"^(\d+)$", 1, most_graphs, "a graph number")
    numbers = np.unique(owners) if classes is None else np.arange(most_graphs)
    if not len(numbers):
        raise InputError(f"{folder.name} has no graphs")
    sources, targets = (
        files["A"].whole_numbers(r"^(\d+)[\s,;]+(\d+)$", end, count, "two vertex numbers") for end in (1, 2)
    )
    for row in np.flatnonzero(owners[sources] != owners[targets])[:1]:
        files["A"].origin.fail(row, "the edge joins vertices of two graphs; check the graph indicator file")
    order = np.argsort(owners, kind="stable").astype(np.uint32)
    place = np.argsort(order).astype(np.uint32)
    vertex_labels, codes = _labels(files.get("node_labels"), count, "vertices")
    edge_labels, edge_codes = _labels(files.get("edge_labels"), len(sources), "edges")
    offsets = offsets_of(np.bincount(np.searchsorted(numbers, owners), minlength=len(numbers)))
    vertices = Vertices(offsets, (_numbered(np.arange(count)), order), (vertex_labels, codes[order]))
    edges = Edges(place[sources], place[targets], labels=edge_codes)
    parts = assemble(_numbered(numbers), vertices, edges, edge_labels, request.rules, files["A"].origin)
    return replace(parts, properties=None if classes is None else classes.values.to_frame("class"))


def _numbered(numbers: Offsets) -> Names:
    return Names(pl.Series(numbers + 1).cast(pl.String))


def _labels(lines: _Lines | None, count: int, things: str) -> tuple[Names, Codes]:
    if lines is not None and len(lines.values) != count:
        raise InputError(
            f"{lines.origin.name} has {len(lines.values):,} labels for {count:,} {things}; it needs one a line for each"
        )
    names, (codes,) = Names.of_columns([pl.Series([""] * count, dtype=pl.String) if lines is None else lines.values])
    return names, codes


FORMAT = Format("tu", "a TU dataset", (DATABASE,), recognises, read)
