"""Reading gSpan text."""

import re

import numpy as np
import polars as pl

from graphlode import _arguments, _core
from graphlode._containers.assembly import Parts, Vertices, assemble
from graphlode._errors import InputError, warn
from graphlode._input.edges import Edges, Rules
from graphlode._input.names import Names
from graphlode._input.options import Dialect
from graphlode._input.parsing import line_errors, text_for_parser
from graphlode._input.table import Origin


def read(text: bytes, name: str, dialect: Dialect, scale: float | None, rules: Rules) -> Parts:
    marked = re.search(rb"(?im)^[ \t]*t([,;])", text[:4096])
    separator = dialect.separator or (marked[1].decode() if marked else " ")
    with line_errors(name):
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
        rules,
        Origin(name, lambda row: f"line {lines[row]}"),
    )
