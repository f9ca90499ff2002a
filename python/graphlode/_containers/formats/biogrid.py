"""BioGRID's tab formats. From version 2 on, vertices are the official symbols and the probability is the ``Score``."""

import re

import polars as pl

from graphlode._containers.formats import interactions
from graphlode._containers.formats.format import GRAPH, Format, Request
from graphlode._containers.network import Network
from graphlode._errors import InputError, counted, warn
from graphlode._input.document import Document
from graphlode._input.layout import Line
from graphlode._input.roles import plain
from graphlode._input.table import Table

_HEADER = re.compile(
    r'(?i)[#"\s]*(?:BioGRID[ _]Interaction[ _]ID[" ]*[\t,;]|INTERACTOR_A\tINTERACTOR_B\tOFFICIAL_SYMBOL)'
)
_SYMBOLS = {"source": "Official Symbol Interactor A", "target": "Official Symbol Interactor B"}


def _header(document: Document) -> Line | None:
    """Version 1 has a page of text above it."""
    return next((line for line in document.head_with_comments if _HEADER.match(line.text)), None)


def read(document: Document, request: Request) -> Network:
    if (header := _header(document)) is None:
        raise InputError(f'{document.name} has no header of BioGRID, which starts with "#BioGRID Interaction ID"')
    separator = next((mark for mark in "\t;" if mark in header.text), ",")
    frame, origin = interactions.tabbed(document, interactions.cells_of(header, separator), header.number, separator)
    is_first_version = plain(frame.columns[0]) == "interactora"
    usual = dict(zip(_SYMBOLS, frame.columns, strict=False)) if is_first_version else _SYMBOLS
    table = interactions.complete_rows(interactions.with_roles(frame, origin, usual, request.roles, document), request)
    if not request.chose_columns:
        _warn_of_shared_symbols(table)
    return Network.of_table(table)


def _warn_of_shared_symbols(table: Table) -> None:
    """Genes of two organisms may have one symbol."""
    ids = {"source": "BioGRID ID Interactor A", "target": "BioGRID ID Interactor B"}
    if set(ids.values()) <= set(table.frame.columns):
        genes = pl.concat(table.frame.select(symbol=table.columns[end], id=ids[end]) for end in ids).unique()
        shared = genes["symbol"].filter(genes["symbol"].is_duplicated()).unique().sort()
        if len(shared):
            warn(
                f"{table.origin.name}: several genes become one vertex under {counted(len(shared), 'symbol')}, such as "
                f"{shared[0]!r}; to keep them apart, pass source={ids['source']!r} and target={ids['target']!r}"
            )


FORMAT = Format(
    "biogrid", "a BioGRID table", (GRAPH,), lambda document, _: _header(document) is not None, read, has_attributes=True
)
