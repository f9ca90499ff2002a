"""Reading every column of a table, for formats in which the columns have no fixed roles."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NoReturn

import polars as pl

from graphlode._errors import InputError
from graphlode._input import comments, layout, numbers
from graphlode._input.document import Document
from graphlode._input.names import Floats
from graphlode._input.quoting import hide_breaks
from graphlode._input.roles import plain
from graphlode._input.table import Origin, Table

#: How R, pandas and Weka write an empty cell.
MISSING = ("", "NA", "N/A", "NaN", "nan", "?", "-")


def read_grid(
    document: Document,
    header: Sequence[str] | int,
    after: int,
    *,
    separator: str | None = None,
    numeric_from: int | None = None,
    marks_start_names: bool = False,
) -> Table:
    """The rows below line `after`, under a header or in a number of unnamed columns.

    Columns from `numeric_from` on come as numbers if they are plainly so. With `marks_start_names`, a line such as
    ``#1,CCO`` is a row if it has a row's cells.
    """
    text, dialect, separator = hide_breaks(document.only_text()), document.dialect, separator or document.separator
    names, width = (None, header) if isinstance(header, int) else (list(header), len(header))

    def is_row(start: int, end: int) -> bool:
        line = text[start:end].decode()
        is_attached = line[1:2].strip() not in ("", line[0])
        cells = len(layout.split(line, separator))
        return (is_attached and cells > 1) if separator != " " else (is_attached and cells == width)

    if marks_start_names and dialect.comment is None:
        spans = comments.marked_lines(text, comments.comment_marks(dialect))
        text, dialect = (
            comments.without(text, [span for span in spans if not is_row(*span)]),
            replace(dialect, comment=""),
        )
    marks = comments.comment_marks(dialect)
    body = (line for line in layout.lines(text, document.name) if line.number > after and not line.is_comment(marks))
    if (first := next(body, None)) is None:
        raise InputError(f"{document.name} has no rows")
    shape = layout.Layout(separator, names, width, first, [layout.split(first.text, separator)])
    columns = shape.columns(document.name)
    numeric = set() if numeric_from is None else set(columns[numeric_from:])
    return Table.of_layout(text, document.name, shape, {}, numeric, dialect)


def whole_table(document: Document) -> Table:
    """A frame, or a file whose first row names the columns unless ``header=False``."""
    if document.frame is not None or document.array is not None:
        return Table(document.as_frame(), Origin(document.name, "row {}".format), {})
    document.only_text()
    if not document.rows:
        raise InputError(f"{document.name} has no rows")
    (line, cells), width = document.rows[0], max(len(cells) for _, cells in document.rows)
    if document.dialect.header is False:
        return read_grid(document, width, line.number - 1)
    # R writes no name above the names of the rows.
    return read_grid(document, [""] * (width == len(cells) + 1) + cells, line.number, marks_start_names=True)


def as_numbers(table: Table, words: Mapping[str, str] | None = None) -> Floats:
    """All the cells as a matrix, with NaN for those that are `MISSING`. `words` are those that stand for numbers."""
    frame = table.frame
    if all(dtype.is_numeric() or dtype in (pl.Boolean, pl.Null) for dtype in frame.dtypes):
        is_narrow = all(dtype == pl.Float32 for dtype in frame.dtypes)
        return frame.cast(pl.Float32 if is_narrow else pl.Float64).to_numpy()
    if any(dtype.is_nested() or dtype.is_object() for dtype in frame.dtypes):
        raise InputError(f"{table.origin.name} has a column that holds neither numbers nor text; drop it")
    cells, decimal = pl.concat([column.cast(pl.String) for column in frame]), table.dialect and table.dialect.decimal
    values = cells.cast(pl.Float64, strict=False)
    if values.null_count() > cells.null_count() or decimal == ",":
        cells = cells.str.strip_chars().replace(MISSING, None)
        cells = cells if words is None else cells.str.to_lowercase().replace(dict(words))

        def fail(cell: int, problem: str) -> NoReturn:
            table.origin.fail(cell % len(frame), f"in {frame.columns[cell // len(frame)]!r}, {problem}")

        values = cells.cast(pl.Float64, strict=False)
        if values.null_count() > cells.null_count() or decimal == ",":
            values, _ = numbers.parse(cells, "cell", decimal or None, fail)
    return values.to_numpy().reshape(frame.width, len(frame)).T


def is_row_key(column: pl.Series, *, is_told: bool = False) -> bool:
    """Whether a first column names the rows: its cells all differ, and it is called so, unless `is_told`."""
    is_called = is_told or re.fullmatch(
        r"(transaction|basket|order|t)?id|transaction|index|unnamed0", plain(column.name)
    )
    is_plain = not column.dtype.is_nested() and column.dtype not in (pl.Object, pl.Boolean)
    return bool(is_called) and is_plain and column.n_unique() == len(column)
