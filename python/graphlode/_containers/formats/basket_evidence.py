"""What speaks against reading each line or row as a basket. In baskets any item may stand anywhere; in a table not."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import Any

import polars as pl

from graphlode._errors import InputError, warn
from graphlode._input.layout import is_fraction, is_number
from graphlode._input.table import has_no_names

SAMPLE_ROWS = 1000

_IF_RIGHT = 'pass format="baskets" if each line is a basket'
_CATEGORIES = 'pass format="categorical" for items such as column=value'


def against_lines(rows: list[list[str]], header: bool | None) -> str | None:
    if len(rows) < 2:
        return None
    first, body = rows[0], rows[1:]
    later = set().union(*body)
    has_header = bool(header) or (
        header is None and later.isdisjoint(filter(None, first)) and not any(map(is_number, first))
    )
    counts_items = sum(map(_is_numbered, first)) >= max(len(first) - 1, 2) and not any(map(_is_numbered, later))
    if header is None and has_header and counts_items and len(first) >= max(map(len, body)):
        return f"its first line looks like a header, and is read as a basket; pass header=True, or {_IF_RIGHT}"
    rows, width = body if has_header else rows, len(first)
    if width < 2 or len(rows) < 2 or sum(len(row) == width for row in rows) < 0.9 * len(rows):
        return None
    columns = list(zip(*(row for row in rows if len(row) == width), strict=True))
    has_values = 2 * sum(map(is_fraction, columns[-1])) > len(rows) and not any(map(is_fraction, columns[0]))
    if width in (3, 4) and has_values and not (has_header and set(columns[-3]).isdisjoint(columns[-2])):
        reader = "read_graph" if width == 3 else "read_layers"
        return f"it looks like an edge list with values; read it with {reader}, or {_IF_RIGHT}"
    is_all_numbers = all(is_number(column[0]) for column in columns)
    if has_header and is_all_numbers and 4 * sum(row.count("0") for row in rows) >= width * len(rows):
        return f'it looks like a table of counts, with an item in each column; pass format="onehot", or {_IF_RIGHT}'
    if _is_long(columns) and (has_header or (not is_all_numbers and is_number(columns[0][0]))):
        names = first if has_header else [f"column_{at + 1}" for at in range(width)]
        item = max(
            range(1, width),
            key=lambda at: (_varies(columns[at], columns[0]), not is_number(columns[at][0]), len(set(columns[at]))),
        )
        return (
            f"it looks like a table with a row for each item, and each line is read as a basket; pass "
            f'transaction="{names[0]}" and item="{names[item]}" if those are its columns, or {_CATEGORIES}, '
            f"or {_IF_RIGHT}"
        )
    repeats_items = 3 * sum(len(set(row)) < width for row in rows) >= len(rows) > 2
    has_categories = len(rows) > 2 and any(len(set(column)) < len(rows) for column in columns)
    if header is None and has_header and has_categories:
        return (
            f"its first line looks like the header of a table, and is read as a basket; pass header=True, or name its "
            f"columns with transaction= and item=, or {_CATEGORIES}, or {_IF_RIGHT}"
        )
    if repeats_items and len(rows) > 4 and width > 2:
        remedy = _CATEGORIES + ", with header=False" * (not has_header)
        return f"its lines are of one length and repeat values, as the rows of a table do; {remedy}, or {_IF_RIGHT}"
    return None


def _varies(column: Sequence[str], keys: Sequence[str]) -> bool:
    """Items differ within a transaction, and its date or customer does not."""
    return len(set(zip(keys, column, strict=True))) > len(set(keys))


def _is_numbered(cell: str) -> bool:
    return re.fullmatch(r"(?i)(item|product|column|col|v|x)[ _.]?\d+", cell) is not None


def _is_long(columns: Sequence[Sequence[Any]]) -> bool:
    """Whether the first column comes in runs, as the ids of transactions do, and shares nothing with the last."""
    runs = sum(1 for _ in groupby(columns[0]))
    in_runs = 1 < runs == len(set(columns[0])) < len(columns[0])
    return in_runs and any(set(columns[0]).isdisjoint(column) for column in columns[1:])


def is_wide(frame: pl.DataFrame, name: str) -> bool:
    """Whether each row of a frame is a basket. If not, each is an item of a transaction."""
    columns = [column.head(SAMPLE_ROWS).to_list() for column in frame if not column.dtype.is_nested()]
    cells = [
        {repr(cell).removesuffix(".0") for cell in column if cell is not None and cell == cell} for column in columns
    ]
    if not has_no_names(frame):
        _check_named(frame, columns, cells, name)
        return True
    if len(columns) < 2 or any(column.has_nulls() for column in frame[:, 1:2]):
        return True
    is_text = isinstance(next(iter(columns[0]), None), str)
    are_ids = not is_text or all(re.search(r"\d", cell) for cell in cells[0])
    is_apart = all(cells[0].isdisjoint(other) for other in cells[1:])
    if len(columns) == 2 and (not is_text or are_ids or not is_apart):
        return is_text and not is_apart
    is_padded = any(cell is None or cell != cell for cell in columns[-1])
    in_order = frame.dtypes[0].is_numeric() and frame[:, 0].is_sorted()
    is_long = are_ids and (is_apart or in_order) and 1 < len(cells[0]) < len(columns[0]) and len(columns) <= 5
    if len(columns) > 2 and (is_padded or not is_long):
        return True
    warn(
        f"{name} has no column names, so its first two columns are read as transaction and item; "
        'name them with transaction= and item=, or pass format="baskets" if each row is a basket'
    )
    return False


def _check_named(frame: pl.DataFrame, columns: list[list[Any]], cells: list[set[str]], name: str) -> None:
    rows = [[repr(cell) for cell in row if cell is not None and cell == cell] for row in zip(*columns, strict=True)]
    shares_items = len(cells) > 1 and all(
        not own or any(other is not own and not own.isdisjoint(other) for other in cells[:20]) for own in cells[:2]
    )
    is_text = all(cell.startswith(("'", '"')) for row in rows for cell in row)
    is_varied = 3 * sum(len(set(row)) < len(row) for row in rows) < len(rows)
    if not (all(map(_is_numbered, frame.columns)) or (shares_items and is_text and is_varied)):
        listed = ", ".join(map(repr, frame.columns[:20])) or "none"
        raise InputError(
            f"{name} has no 'transaction' and 'item' columns (it has {listed}); name them with transaction= and item=, "
            f'or {_CATEGORIES}, format="onehot" for counts, or format="baskets" if each row is a basket'
        )
    if lost := [column for column in frame.columns if any(repr(column) in own for own in cells)]:
        warn(
            f"{name}: the column name {lost[0]!r} is also an item; if the names are a basket, read it without a header"
        )
