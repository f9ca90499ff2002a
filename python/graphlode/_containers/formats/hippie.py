"""HIPPIE: the UniProt name and gene number of each protein, the score, and the evidence. It has no header."""

import re

import polars as pl

from graphlode._containers.formats import interactions
from graphlode._containers.formats.format import GRAPH, Format, Request
from graphlode._containers.network import Network
from graphlode._input import findings
from graphlode._input.document import Document
from graphlode._input.layout import is_number

_EVIDENCE = ("experiments:", "pmids:", "sources:")
_ENTRY_NAME = re.compile(r"[A-Z\d]+_[A-Z]+")


def _separator(document: Document) -> str:
    """The evidence has commas and semicolons of its own."""
    first = document.head[0].text if document.head else ""
    return document.dialect.separator or next((mark for mark in "\t;," if first.count(mark) >= 4), "\t")


def _is_record(cells: list[str]) -> bool:
    return len(cells) in (5, 6) and all(re.fullmatch(r"[\d,]*", cell) for cell in cells[1:4:2]) and is_number(cells[4])


def recognises(document: Document, _: Request) -> bool:
    separator = _separator(document)
    rows = [interactions.cells_of(line, separator) for line in document.head[:10]]
    records = list(filter(_is_record, rows))
    is_marked = (row[-1].startswith(_EVIDENCE) or all(map(_ENTRY_NAME.fullmatch, row[0:3:2])) for row in records)
    return 2 * len(records) >= len(rows) and rows[:1] == records[:1] and any(is_marked)


def read(document: Document, request: Request) -> Network:
    frame, origin = interactions.tabbed(document, interactions.by_position(6), separator=_separator(document))
    if unnamed := frame["column_1"].null_count() + frame["column_3"].null_count():
        findings.note(unnamed=f"{unnamed:,} ends have no UniProt name, and go by their gene number")
        frame = frame.with_columns(pl.coalesce("column_1", "column_2"), pl.coalesce("column_3", "column_4"))
    usual = {"source": "column_1", "target": "column_3", request.value.keyword: "column_5"}
    table = interactions.with_roles(frame, origin, usual, request.roles, document)
    return Network.of_table(interactions.complete_rows(table, request))


FORMAT = Format("hippie", "a HIPPIE table", (GRAPH,), recognises, read)
