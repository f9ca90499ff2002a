"""Cytoscape's simple interaction format: a vertex, a relation and any number of targets. A relation is a layer."""

import re

import polars as pl

from graphlode._containers.formats.edge_list import names_its_ends
from graphlode._containers.formats.format import GRAPH, LAYERS, Format, Request
from graphlode._containers.network import Network
from graphlode._input import layout
from graphlode._input.document import Document
from graphlode._input.numbers import first_true
from graphlode._input.roles import paired_columns
from graphlode._input.table import Table

# Those of Cytoscape's manual, and the usual words of pathway databases.
_RELATION = re.compile(
    r"pp|pd|pr|rc|cr|gl|pm|mp|ppi|activat(es|ion)|inhibit(s|ion)|binds|regulates|controls-\S+|\w+[- _]with"
    r"|in-complex-with|catalysis-precedes",
    re.IGNORECASE,
)


def recognises(document: Document, request: Request) -> bool:
    is_named = ".sif" in document.suffixes
    if request.chose_columns or request.chose("layer") or document.dialect.header or document.separator not in " \t":
        return False
    separator = _separator(document)
    first = [row for line in document.head[:5] if len(row := layout.split(line.text, separator)) > 1]
    if not is_named and any(len(row) == 2 or layout.is_number(row[1]) or layout.is_fraction(row[2]) for row in first):
        return False
    rows = [row for line in document.head if len(row := layout.split(line.text, separator)) > 1]
    if not rows or all(len(row) == 2 or layout.is_fraction(row[2]) for row in rows) or names_its_ends(document):
        return False
    relations = [row[1] for row in rows]
    are_usual = all(map(_RELATION.fullmatch, set(relations)))
    is_header = len(rows) > 1 and paired_columns(rows[0]) and relations.count(relations[0]) == 1
    if is_header and not _RELATION.fullmatch(relations[0]):
        return False
    sources, targets = {row[0] for row in rows}, {target for row in rows for target in row[2:]}
    if is_named or any(len(row) == 2 for row in rows) or not (sources | targets).isdisjoint(relations):
        return is_named
    if are_usual:
        return all(map(layout.is_number, sources)) or not all(map(layout.is_number, targets))
    is_shaped = len(set(relations)) < len(rows) and not sources.isdisjoint(targets)
    return request.reader in (GRAPH, LAYERS, None) and is_shaped and not any(map(layout.is_number, relations))


def _separator(document: Document) -> str:
    """One tab anywhere makes blanks part of the names."""
    return document.dialect.separator or ("\t" if any("\t" in line.text.strip() for line in document.head) else " ")


def read(document: Document, request: Request) -> Network:
    lines, separator = document.lines(), _separator(document)
    pattern = r'"[^"]*"|\S+' if separator == " " else rf"[^\s\x{ord(separator):02x}][^\x{ord(separator):02x}]*"
    cell = pl.element().str.strip_chars().str.replace(r'^"(.+)"$', "$1")
    cells = lines["text"].str.extract_all(pattern).list.eval(cell)
    counts = cells.list.len()
    if (row := first_true(counts == 2)) is not None:
        document.origin(lines).fail(
            row, "a line of SIF is a vertex, a relation and its targets, and this has no target"
        )
    rows = lines.select("line", source=cells.list.first(), relation=cells.list.get(1, null_on_oob=True))
    rows = rows.with_columns(target=cells.list.slice(2)).filter(counts > 2)
    columns = {"source": "source", "layer": "relation", "target": "target"}
    last = rows["target"].list.last()
    if len(rows) and (rows["target"].list.len() == 2).all() and _are_values(last, rows["source"]):
        rows = rows.with_columns(target=pl.col("target").list.first(), value=last)
        columns[request.value.keyword] = "value"
    else:
        rows = rows.explode("target")
    table = Table.of_known(rows.drop("line"), document.origin(rows), columns, request.edge_roles, document.dialect)
    return Network.of_table(table, listed=cells.filter(counts == 1).list.first())


def _are_values(cells: pl.Series, sources: pl.Series) -> bool:
    """Some programs add a weight to each line."""
    are_names = sources.cast(pl.Float64, strict=False).is_not_null().any() and not cells.str.contains(r"\.").any()
    return not are_names and not cells.cast(pl.Float64, strict=False).has_nulls()


FORMAT = Format("sif", "SIF", (GRAPH, LAYERS), recognises, read)
