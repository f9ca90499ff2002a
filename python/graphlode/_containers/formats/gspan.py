"""gSpan text, and GraMi's ``.lg``."""

import re

import numpy as np
import polars as pl

from graphlode import _arguments, _core
from graphlode._containers.assembly import Parts, Vertices, assemble
from graphlode._containers.formats.format import DATABASE, Format, Request
from graphlode._errors import InputError, warn
from graphlode._input.document import Document
from graphlode._input.edges import Edges
from graphlode._input.names import Names
from graphlode._input.parsing import line_errors, text_for_parser
from graphlode._input.table import Origin

_GRAMI_HEADING = rb"(?m)^#[ \t]*t[ \t]+(?=\S+[ \t]*$)"
_HEADING = rb"(?im)^[ \t]*t([ \t,;]|$)"


def recognises(document: Document, request: Request) -> bool:
    start = document.start[:4096]
    if document.starts_with(rb"t[ \t,;]*#.*\s+[vt][ \t,;]") or ".lg" in document.suffixes:
        return True
    if re.search(_GRAMI_HEADING, start) and document.starts_with(rb"v[ \t]"):
        return True
    # The database reader also takes damaged text, so that its error names the line.
    is_like = re.search(rb"(?im)^[ \t]*(t[ \t,;]*(#|\d*[ \t]*$)|[ve][ \t]+\d)", start) is not None
    is_smiles = ".smi" in document.suffixes or b"smiles" in start.partition(b"\n")[0].lower()
    return is_like and request.reader == DATABASE and not is_smiles


def _with_headings(document: Document) -> bytes:
    """GraMi writes ``# t 1`` for ``t # 1``, or no such line above its one graph."""
    text = document.only_text()
    if not document.starts_with(rb"v[ \t]"):
        return text
    text, count = re.subn(_GRAMI_HEADING, b"t # ", text)
    return text if count or re.search(_HEADING, text) else b"t # 0\n" + text


def read(document: Document, request: Request) -> Parts:
    text, name, dialect, scale = _with_headings(document), document.name, document.dialect, request.scale
    assert request.rules is not None
    marked = re.search(rb"(?im)^[ \t]*t([,;])", text[:4096])
    separator = dialect.separator or (marked[1].decode() if marked else " ")
    added = int(text.startswith(b"t # 0\n") and not document.text.startswith(b"t"))
    with line_errors(name, added):
        text, mark = text_for_parser(text, name, separator, dialect, names_lead=False)
        parsed = _core.parse_gspan(text, mark, 1 if scale is None else _arguments.number("scale", scale))
    if not len(parsed["graph_ids"]):
        raise InputError(f'{name} has no graphs; each starts with a line such as "t # 0"')
    names, lines = Names(pl.Series(parsed["id_names"])), parsed["edge_lines"]
    ids = names.take(parsed["graph_ids"])
    if ids.n_unique() < len(ids):
        repeat = int(ids.is_first_distinct().arg_min() or 0)
        warn(
            f"{name}, line {parsed['graph_lines'][repeat]}: the graph id {ids[repeat]!r} is used twice; "
            "all graphs are kept, and results may show it twice"
        )
    labels = Names.of_text(parsed["vertex_label_names"]), parsed["vertex_labels"]
    vertices = Vertices(
        parsed["vertex_offsets"].astype(np.int64), (names, parsed["vertex_ids"]), labels, parsed["vertex_probabilities"]
    )
    edges = Edges(parsed["sources"], parsed["targets"], parsed["edge_probabilities"], parsed["edge_labels"])
    return assemble(
        Names(ids),
        vertices,
        edges,
        Names.of_text(parsed["edge_label_names"]),
        request.rules,
        Origin(name, lambda row: f"line {lines[row] - added}"),
    )


FORMAT = Format("gspan", "gSpan text", (DATABASE,), recognises, read)
