"""A column for each item, which says whether the transaction has it: a file, a frame, an array or a sparse matrix."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from graphlode._containers.basket_arrays import Baskets
from graphlode._containers.entries import Entries
from graphlode._containers.formats.format import TRANSACTIONS, Format, Request
from graphlode._errors import InputError, warn
from graphlode._input import findings
from graphlode._input.document import Document
from graphlode._input.frames import is_sparse, is_text
from graphlode._input.grid import MISSING, as_numbers, is_row_key, read_grid, whole_table
from graphlode._input.table import Table, has_no_names

_TRUTH = {
    **dict.fromkeys(("1", "true", "t", "yes", "wahr", "vrai"), "1"),
    **dict.fromkeys(("0", "false", "f", "no", "falsch", "faux"), "0"),
}
_MARKS = _TRUTH.keys() | {cell.lower() for cell in MISSING}
_DECIMAL = re.compile(r"[01]([.,]0*)?([eE][-+]?0+)?")


def recognises(document: Document, request: Request) -> bool:
    if request.chose_columns:
        return False
    if (array := document.array) is not None:
        is_binary = array.ndim == 2 and (is_sparse(array) or (array.dtype.kind in "biuf" and _is_binary(array)))
        return is_binary and (request.reader in (TRANSACTIONS, None) or array.shape[1] > 3)
    if (frame := document.frame) is not None:
        items = frame.columns[_starts_with_key(frame) :]
        is_binary = bool(items) and all(_is_marks(frame[item]) for item in items) and not document.list_columns
        return is_binary and len(frame) > 0 and (request.reader in (TRANSACTIONS, None) or frame.width > 4)
    rows = [cells for _, cells in document.rows]
    if len(rows) < 2 or not all(_are_marks(row[1:]) for row in rows[1:]):
        return False
    if not _has_header(document):
        # No basket repeats an item.
        is_even = len({len(row) for row in rows}) == 1 and any(len(set(row)) < len(row) for row in rows)
        return request.reader in (TRANSACTIONS, None) and is_even and all(map(_are_marks, rows))
    # Blanks leave no empty cells, so short rows between them are baskets.
    is_ragged = document.separator == " " and any(len(row) < len(rows[0]) for row in rows)
    if is_ragged or not any(_is_present(cell) for row in rows[1:] for cell in row):
        return False
    firsts = [row[0] for row in rows[1:]]
    has_key = len(set(firsts)) == len(firsts) and any(len(row) > 2 for row in rows[1:])
    is_table = len(rows[0]) > 1 and any(len(row) > 1 for row in rows[1:]) and max(map(len, rows)) <= len(rows[0]) + 1
    is_own = request.reader in (TRANSACTIONS, None)
    return is_table and ((_are_marks(firsts) and (is_own or len(rows) > 3)) or (has_key and is_own))


def _has_header(document: Document) -> bool:
    if document.dialect.header is not None:
        return document.dialect.header
    return bool(document.rows) and not _are_marks(document.rows[0][1])


def _are_marks(cells: list[str]) -> bool:
    return all(cell.lower() in _MARKS or _DECIMAL.fullmatch(cell) for cell in cells)


def _is_present(cell: str) -> bool:
    return cell.startswith("1") or _TRUTH.get(cell.lower()) == "1"


def _is_binary(array: np.ndarray) -> bool:
    return array.size > 0 and bool(((array == 0) | (array == 1) | np.isnan(array)).all())


def _is_marks(column: pl.Series) -> bool:
    if column.dtype == pl.Boolean or column.dtype == pl.Null:
        return True
    if column.dtype.is_numeric():
        return bool(column.cast(pl.Float64).fill_nan(None).is_in([0.0, 1.0]).all())
    return is_text(column) and _are_marks(column.cast(pl.String).drop_nulls().unique().str.strip_chars().to_list())


def _starts_with_key(frame: pl.DataFrame) -> bool:
    return frame.width > 1 and is_row_key(frame[:, 0], is_told=frame.width > 2 and not _is_marks(frame[:, 0]))


def read(document: Document, request: Request) -> Baskets:
    if (array := document.array) is not None:
        entries = Entries.of_array(array, document.name)
        return entries.baskets(
            pl.Series(np.arange(array.shape[1])).cast(str if document.is_file else int), document.name
        )
    if document.frame is not None or _has_header(document) or not document.rows:
        table = whole_table(replace(document, text=_with_empty_rows(document)))
    else:
        table = read_grid(document, max(len(row) for _, row in document.rows), document.rows[0][0].number - 1)
        if request.format is None:
            warn(
                f"{document.name}: all its cells are 0 and 1, so it is read as one-hot, with the items column_1 and so "
                'on; say format="onehot", or pass format="baskets" if 0 and 1 are the items'
            )
    frame = table.frame
    is_key = _starts_with_key(frame) and not (request.format and _is_counts(frame[:, 0]))
    # pandas and R write no name above the names of the rows.
    is_key |= frame.columns[:1] == ["column_1"] and not has_no_names(frame)
    findings.note_columns(frame.columns, {"transaction": frame.columns[0]} if is_key else {}, rest="item")
    frame = frame[:, int(is_key) :]
    if not frame.width:
        raise InputError(f"{document.name} has no columns")
    return _entries(replace(table, frame=frame)).baskets(pl.Series(frame.columns), document.name)


def _with_empty_rows(document: Document) -> bytes:
    """Where an empty cell means absent, a line of separators between two rows is a transaction without items."""
    if not document.rows or document.separator == " ":
        return document.text
    line, cells = document.rows[0]
    empty = b"\n" + document.separator.encode() * (len(cells) - 1) + b"\n"
    head, body = document.text[: line.start], document.text[line.start :].rstrip(b",;\t\n")
    # Twice, since two such lines share a line end.
    return (
        head + body.replace(empty, b"\n0" + empty[1:]).replace(empty, b"\n0" + empty[1:])
        if len(cells) > 1
        else document.text
    )


def _is_counts(column: pl.Series) -> bool:
    """In a table of counts, numbers that all differ are no sign of a key."""
    return not is_row_key(column) and not column.cast(pl.Float64, strict=False).has_nulls()


def _entries(table: Table) -> Entries:
    """Some columns at a time, since a wide table is mostly zeros."""
    frame, found = table.frame, []
    step = max(1, 2**22 // max(len(frame), 1))
    for start in range(0, frame.width, step):
        cells = as_numbers(replace(table, frame=frame[:, start : start + step]), words=_TRUTH)
        rows, columns = np.nonzero(np.nan_to_num(cells))
        found.append((rows, columns + start, cells[rows, columns]))
    return Entries.of_triples(frame.shape, *map(np.concatenate, zip(*found, strict=True)))


FORMAT = Format("onehot", "a one-hot table", (TRANSACTIONS,), recognises, read)
