"""A transaction on each line of a file, or in each row of a frame or an array."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from graphlode import _core
from graphlode._containers.basket_arrays import Baskets
from graphlode._containers.formats import basket_evidence, item_rows
from graphlode._containers.formats.format import TRANSACTIONS, Format, Request
from graphlode._errors import InputError, warn
from graphlode._input import findings, layout
from graphlode._input.document import Document
from graphlode._input.frames import whole_if_possible
from graphlode._input.names import Names, offsets_of
from graphlode._input.parsing import line_errors, text_for_parser
from graphlode._input.quoting import hide_breaks, show_breaks
from graphlode._input.spelling import warn_of_lookalikes


def read(document: Document, request: Request) -> Baskets:
    if document.array is not None:
        if document.array.ndim == 2 and isinstance(document.array, np.ndarray):
            return of_cells([whole_if_possible(column) for column in document.as_frame()], document.name)
        return Baskets.of_lists(document.array)
    if document.frame is not None:
        return _of_frame(document.frame, document, request)
    text, separator = document.only_text(), _separator(document)
    findings.note(separator=separator)
    if request.format is None:
        rows = [layout.split(line.text, separator) for line in document.head]
        if (doubt := basket_evidence.against_lines(rows, document.dialect.header)) is not None:
            warn(f"{document.name}: {doubt}")
    if document.dialect.header and document.head:
        first, text = document.head[0], hide_breaks(text)
        text = text[: first.start] + text[first.start + len(first.text.encode()) :]
    return of_lines(text, separator, document)


def of_lines(text: bytes, separator: str, document: Document) -> Baskets:
    joined = hide_breaks(text)
    with line_errors(document.name):
        array, (offsets, items) = _core.parse_item_lists(
            *text_for_parser(joined, document.name, separator, document.dialect)
        )
    if len(offsets) == 1:
        raise InputError(f"{document.name} has no transactions")
    names = pl.Series(array)
    warn_of_lookalikes(names, document.name)
    return Baskets(Names(show_breaks(names)), offsets, items)


def _separator(document: Document) -> str:
    """Lines of one item have no separator, so blanks may be the commonest mark and still lie within items."""
    texts = [line.text.strip() for line in document.head]
    if document.dialect.separator or document.separator != " " or "".join("".join(texts).split()).isdecimal():
        return document.separator
    mark = max("\t;,", key=lambda mark: sum(mark in text for text in texts))
    cells = {cell.strip() for text in texts if mark in text for cell in text.split(mark)}
    is_cut = cells and (
        mark == "\t" or ".csv" in document.suffixes or any(" " in text and text in cells for text in texts)
    )
    return mark if is_cut or document.is_worksheet else " "


def _of_frame(frame: pl.DataFrame, document: Document, request: Request) -> Baskets:
    item = request.roles[1].chosen
    lists = [name for name in document.list_columns if item in (None, name)]
    if len(lists) == 1:
        findings.note_columns(frame.columns, {"item": lists[0]})
        return _of_lists(frame[lists[0]])
    if document.list_columns:
        raise InputError(f"{document.name} has the list columns {document.list_columns}; choose one with item=")
    if request.format is None and not basket_evidence.is_wide(frame, document.name):
        return item_rows.read(document, request)
    findings.note_columns(frame.columns, {}, rest="item")
    return of_cells([whole_if_possible(column) for column in frame], document.name)


def _of_lists(column: pl.Series) -> Baskets:
    if column.dtype == pl.Object:
        return Baskets.of_lists([] if items is None else items for items in column.to_list())
    lengths = column.list.len().fill_null(0)
    names, (codes,) = Names.of_columns([column.filter(lengths > 0).explode()])
    return Baskets.of_codes(names, codes, offsets_of(lengths.to_numpy()))


def of_cells(columns: Sequence[pl.Series], name: str) -> Baskets:
    """A row is a transaction, and its empty cells are no items."""
    if not columns:
        raise InputError(f"{name} has no columns with items")
    filled = [column for column in columns if column.null_count() < len(column)] or columns
    names, codes = Names.of_columns(filled, trim=True)
    cells, is_item = np.column_stack(codes), ~names.series.is_null().to_numpy()
    kept, renumbered = is_item[cells], (np.cumsum(is_item) - 1).astype(np.uint32)
    warn_of_lookalikes(names.series, name)
    return Baskets.of_codes(names.filter(is_item), renumbered[cells[kept]], offsets_of(kept.sum(axis=1)))


FORMAT = Format("baskets", "a list of baskets", (TRANSACTIONS,), lambda document, _: bool(document.list_columns), read)
