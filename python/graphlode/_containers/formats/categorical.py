"""A table of categories, in which each cell is the item ``column=value``. Only ``format=`` can say that it is one."""

import polars as pl

from graphlode._containers.basket_arrays import Baskets
from graphlode._containers.formats.baskets import of_cells
from graphlode._containers.formats.format import TRANSACTIONS, Format, Request
from graphlode._errors import InputError, counted
from graphlode._input import findings
from graphlode._input.document import Document
from graphlode._input.frames import whole_if_possible
from graphlode._input.grid import whole_table
from graphlode._input.roles import find_columns


def read(document: Document, request: Request) -> Baskets:
    """``transaction=`` names a column of ids, which holds no items."""
    frame = whole_table(document).frame
    keys = find_columns(
        frame.columns, [role for role in request.roles if role.chosen], document.name, by_position=False
    )
    findings.note_columns(frame.columns, keys, rest="category")
    items = [_items(column, document.name) for column in frame if column.name not in keys.values()]
    if missing := sum(column.null_count() for column in items):
        findings.note_dropped(counted(missing, "empty cell"))
    return of_cells(items, document.name)


def _items(column: pl.Series, name: str) -> pl.Series:
    if column.dtype.is_nested():
        raise InputError(f"{name}: the column {column.name!r} holds {column.dtype}, which is no category; drop it")
    if column.dtype in (pl.Object, pl.Boolean):
        column = pl.Series(column.name, [None if cell is None else str(cell) for cell in column.to_list()], pl.String)
    return f"{column.name}=" + whole_if_possible(column).cast(pl.String).str.strip_chars().replace("", None)


FORMAT = Format("categorical", "a table of categories", (TRANSACTIONS,), lambda *_: False, read)
