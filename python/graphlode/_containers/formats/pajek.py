"""Pajek's ``.net``: numbered vertices with labels, then edges, arcs, lists of either, or a matrix.

A numbered relation, as in ``*Edges :1 "work"``, is a layer. The parser of networkx is not used, since it takes
everything after the first section of edges for more of them.
"""

import re

import numpy as np
import polars as pl

from graphlode._containers.formats.format import GRAPH, LAYERS, Format, Request, check_declared
from graphlode._containers.network import Network, named_vertices
from graphlode._errors import InputError, warn
from graphlode._input import findings
from graphlode._input.document import Document
from graphlode._input.names import Codes, Names
from graphlode._input.numbers import first_true
from graphlode._input.table import Table

_LINKS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_SCHEMA = {
    "line": pl.UInt32,
    **dict.fromkeys(("source", "target", "value", "relation"), pl.String),
    "is_arc": pl.Boolean,
}


def read(document: Document, request: Request) -> Network:
    sections = _sections(document)
    names, codes = _vertices(sections[0], document, request.vertex_name)
    parts = [_links(section, len(names), document) for section in sections[1:]]
    links = pl.concat([pl.DataFrame(schema=_SCHEMA), *parts])
    is_directed = bool(links["is_arc"].any())
    if is_directed and request.directed is not False:
        links = pl.concat([links, links.filter(~pl.col("is_arc")).with_columns(source="target", target="source")])
    origin, ends = document.origin(links), []
    for end in ("source", "target"):
        numbers = links[end].cast(pl.Int64, strict=False)
        if (row := first_true(~numbers.is_between(1, len(names)).fill_null(False))) is not None:
            origin.fail(row, f"expected two vertex numbers from 1 to {len(names):,}")
        ends.append(codes[numbers.to_numpy() - 1])
    columns = {"source": "source", "target": "target"}
    columns |= {request.value.keyword: "value"} if links["value"].is_not_null().any() else {}
    columns |= {"layer": "relation"} if links["relation"].is_not_null().any() else {}
    frame = links.select("source", "target", pl.col("value").fill_null("1"), "relation")
    table = Table.of_known(frame, origin, columns, request.edge_roles, document.dialect)
    return Network(names, ends[0], ends[1], table, is_directed)


def _kind(section: pl.DataFrame) -> str:
    return str(section["text"][0].split()[0][1:].lower())


def _sections(document: Document) -> list[pl.DataFrame]:
    """The vertices, and then those with links. Each starts with its heading."""
    lines = document.lines().with_columns(pl.col("text").str.strip_chars())
    sections = lines.with_columns(part=pl.col("text").str.starts_with("*").cum_sum()).partition_by("part")
    kinds = [_kind(section) for section in sections]
    if kinds.count("network") > 1:
        raise InputError(f"{document.name} has {kinds.count('network')} networks; save one in each file")
    start = int(kinds[:1] == ["network"])
    if kinds[start : start + 1] != ["vertices"]:
        raise InputError(f'{document.name} does not start with a line such as "*Vertices 34", as Pajek files do')
    end = next((at for at in range(start + 1, len(kinds)) if kinds[at] not in _LINKS), len(kinds))
    if end < len(kinds):
        if not set(kinds[end:]).isdisjoint(_LINKS) or kinds[end] not in (
            "partition",
            "vector",
            "cluster",
            "permutation",
        ):
            document.origin(sections[end]).fail(0, f"the section *{kinds[end]} is unknown or out of place; remove it")
        findings.note_dropped("the partitions and vectors")
    return sections[start:end]


def _vertices(section: pl.DataFrame, document: Document, vertex_name: str | None) -> tuple[Names, Codes]:
    origin = document.origin(section)
    if (heading := re.match(r"\S+\s+([0-9]{1,18})\b", section["text"][0])) is None:
        origin.fail(0, "expected the number of vertices")
    check_declared(count := int(heading[1]), "vertices", document)
    rows = section["text"][1:].str.extract_groups(r'^(?<number>[0-9]+)(?:\s+(?<label>"[^"]*"|\S+)|$)').struct.unnest()
    numbers = rows["number"].cast(pl.Int64, strict=False)
    if (row := first_true(~numbers.is_between(1, count).fill_null(False) | ~numbers.is_first_distinct())) is not None:
        origin.fail(row + 1, f"expected a new vertex number from 1 to {count:,}, and its label")
    ids = pl.Series(np.arange(1, count + 1)).cast(pl.String)
    given = rows["label"].str.strip_chars('" ').replace("", None).fill_null(numbers.cast(pl.String))
    labels = ids.clone().scatter(numbers - 1, given)
    if vertex_name is None and labels.n_unique() == count:
        names, (codes,) = Names.of_columns([labels])
        return names, codes
    if vertex_name is None:
        shared = labels.filter(labels.is_duplicated())[0]
        warn(f'{document.name}: several vertices have the label {shared!r}, so all go by number; say vertex_name="id"')
    return named_vertices(ids.to_list(), [{"label": label} for label in labels], vertex_name, document.name)


def _links(section: pl.DataFrame, count: int, document: Document) -> pl.DataFrame:
    kind, words = _kind(section), pl.col("text").str.extract_all(r"\S+")
    heading = re.search(r':\s*(\d+)(?:\s+"([^"]*)")?', section["text"][0])
    # A single line may name its own relation, as in "2: 1 3".
    own = pl.col("text").str.extract(r"^(\d+):").fill_null(pl.lit(heading and (heading[2] or heading[1]), pl.String))
    rows = section[1:].select("line", relation=own, text=pl.col("text").str.replace(r"^\d+:", ""))
    is_arc, first = kind.startswith("arcs"), words.list.first()
    if kind == "matrix":
        rows, is_arc = _entries(rows.with_columns(value=words).explode("value"), count, section, document)
    elif kind.endswith("list"):
        rows = rows.filter(words.list.len() > 1).with_columns(source=first, target=words.list.slice(1), value=None)
        rows = rows.explode("target")
    else:
        # Drawing options, such as "c Blue", may follow in place of a value.
        value = words.list.get(2, null_on_oob=True).str.extract(r"^([-+.\d].*)")
        rows = rows.with_columns(source=first, target=words.list.get(1, null_on_oob=True), value=value)
    return rows.with_columns(is_arc=is_arc).select(pl.col(name).cast(dtype) for name, dtype in _SCHEMA.items())


def _entries(cells: pl.DataFrame, count: int, section: pl.DataFrame, document: Document) -> tuple[pl.DataFrame, bool]:
    """The cells of a matrix that are not 0, and whether it is directed."""
    values = cells["value"].cast(pl.Float64, strict=False)
    if len(cells) != count * count or values.has_nulls():
        document.origin(section).fail(0, f"expected a matrix of {count:,} by {count:,} numbers")
    square, position = values.to_numpy().reshape(count, count), pl.int_range(len(cells))
    cells = cells.with_columns(source=position // count + 1, target=position % count + 1)
    return cells.filter(values != 0, pl.col("source") != pl.col("target")), not np.array_equal(square, square.T)


FORMAT = Format(
    "pajek",
    "a Pajek network",
    (GRAPH, LAYERS),
    lambda document, _: document.starts_with(rb"\*(vertices[ \t]+\d|network\b)"),
    read,
    takes=("vertex_name",),
)
