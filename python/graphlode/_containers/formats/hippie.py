"""HIPPIE: the UniProt name and gene number of each protein, the score, and the evidence. It has no header."""

import re

import polars as pl

from graphlode._containers.formats import interactions
from graphlode._containers.formats.format import GRAPH, Format, Request
from graphlode._containers.network import Network
from graphlode._input import findings
from graphlode._input.document import Document

_ROW = re.compile(r"[^\t]*\t[\d,]*\t[^\t]*\t[\d,]*\t[01]([.,]\d+)?(\t|\s*$)")
_MARK = re.compile(r'\t"?(experiments|pmids|sources):|^[A-Z\d]+_[A-Z]+\t\d+\t[A-Z\d]+_[A-Z]+\t')


def recognises(document: Document, _: Request) -> bool:
    texts = [line.text for line in document.head]
    return all(map(_ROW.match, texts)) and any(map(_MARK.search, texts))


def read(document: Document, request: Request) -> Network:
    frame, origin = interactions.tabbed(document, interactions.by_position(6))
    if unnamed := frame["column_1"].null_count() + frame["column_3"].null_count():
        findings.note(unnamed=f"{unnamed:,} ends have no UniProt name, and go by their gene number")
        frame = frame.with_columns(pl.coalesce("column_1", "column_2"), pl.coalesce("column_3", "column_4"))
    usual = {"source": "column_1", "target": "column_3", request.value.keyword: "column_5"}
    table = interactions.with_roles(frame, origin, usual, request.roles, document)
    return Network.of_table(interactions.complete_rows(table, request))


FORMAT = Format("hippie", "a HIPPIE table", (GRAPH,), recognises, read)
