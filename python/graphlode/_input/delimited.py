"""Reading the rows of a delimited file with Polars, each with the number of its line."""

import csv
import io
import re
from collections.abc import Collection, Mapping
from typing import Any

import polars as pl

from graphlode import _core
from graphlode._errors import InputError, counted, warn
from graphlode._input import comments
from graphlode._input.comments import comment_marks
from graphlode._input.layout import Layout, is_number, split
from graphlode._input.options import Dialect

LINE, SURPLUS = "\0line", "\0surplus"


def read_rows(
    text: bytes, name: str, layout: Layout, columns: list[str], numeric: Collection[str], dialect: Dialect
) -> tuple[pl.DataFrame, int | pl.Series]:
    """The rows, and their line numbers or, where those are consecutive, the first of them."""
    if layout.first is None:
        return pl.DataFrame(schema=dict.fromkeys(columns, pl.String)), 1
    first, has_quotes = layout.first.number, False
    if not _core.is_ascii_without(text, "".join(['"', *comment_marks(dialect)]).encode()):
        text = _blank_comments(text, name, layout, dialect)
        has_quotes = b'"' in text
    if not has_quotes and not (layout.separator == " " and b"\t" in text):
        schema = {
            column: pl.Float64 if column in numeric and dialect.decimal != "," else pl.String for column in columns
        }
        frame = _try_polars(text, layout.separator, first, schema, strict=True)
        if frame is not None and not any(column.has_nulls() for column in frame):
            return frame, first
    frame = _read_irregular(text, name, layout.separator, first, [*columns, SURPLUS], has_quotes)
    is_filled = {column: pl.col(column).str.strip_chars().fill_null("") != "" for column in [*columns, SURPLUS]}
    for line, surplus in frame.filter(is_filled[SURPLUS]).select(LINE, SURPLUS).head(1).iter_rows():
        raise InputError(
            f"{name}, line {line}: {surplus!r} comes after the last of {counted(len(columns), 'column')}; "
            "put names and "
            "numbers that contain the separator in double quotes, or give the right separator="
        )
    frame = frame.filter(pl.any_horizontal(is_filled.values()))
    return frame.select(pl.nth(range(1, len(columns) + 1))), frame[LINE]


def _try_polars(
    text: bytes, separator: str, first: int, schema: Mapping[str, Any], *, strict: bool
) -> pl.DataFrame | None:
    try:
        return pl.read_csv(
            text,
            has_header=False,
            separator=separator,
            skip_lines=first - 1,
            schema=schema,
            missing_columns="raise" if strict else "insert",
            raise_if_empty=False,
        )
    except pl.exceptions.PolarsError:
        return None


def _read_irregular(
    text: bytes, name: str, separator: str, first: int, columns: list[str], has_quotes: bool
) -> pl.DataFrame:
    """All as text, with the line number as the first column."""
    if separator == " ":
        text = _single_blanks(text, has_quotes)
    # Polars takes a quote for one only where it fills a field exactly, and would join lines after a stray one.
    mark = re.escape(separator.encode())
    whole_fields = rb'(?:(?<=%b)|^)"[^"\n]*(?:""[^"\n]*)*"(?=%b|$)' % (mark, mark)
    if not has_quotes or b'"' not in re.sub(whole_fields, b"", text, flags=re.MULTILINE):
        frame = _try_polars(text, separator, first, dict.fromkeys(columns, pl.String), strict=False)
        if frame is not None:
            return frame.with_row_index(LINE, first)
    return _read_row_by_row(text, name, separator, first, columns)


def _single_blanks(text: bytes, has_quotes: bool) -> bytes:
    if has_quotes:
        text = re.sub(rb'("[^"\n]*")|[ \t]+(?:#[ \t].*)?', lambda found: found[1] or b" ", text)
    else:
        text = re.sub(rb" # .*", b"", text.replace(b"\t", b" "))
        while b"  " in text:
            text = text.replace(b"  ", b" ")
    return text.replace(b"\n ", b"\n").replace(b" \n", b"\n").strip(b" ")


def _read_row_by_row(text: bytes, name: str, separator: str, first: int, columns: list[str]) -> pl.DataFrame:
    """For what Polars refuses: stray quotes, and rows that are far too long."""
    body = text.decode().split("\n", first - 1)[-1]
    if separator != " ":
        body = re.sub(f'" +(?={re.escape(separator)}|\n|$)', '"', body)
    reader = csv.reader(io.StringIO(body), delimiter=separator, skipinitialspace=True, strict=True)
    rows, line, width = [], first, len(columns) - 1
    try:
        for fields in reader:
            surplus = next(filter(str.strip, fields[width:]), "")
            rows.append([line, *fields[:width], *[""] * (width - len(fields)), surplus])
            line = first + reader.line_num
    except csv.Error as error:
        raise InputError(
            f'{name}, line {line}: a quote is out of place ({error}); write a quote inside a quoted name as ""'
        ) from None
    return pl.DataFrame(rows, schema={LINE: pl.UInt32, **dict.fromkeys(columns, pl.String)}, orient="row")


def _blank_comments(text: bytes, name: str, layout: Layout, dialect: Dialect) -> bytes:
    spans = comments.marked_lines(text, comment_marks(dialect))
    if dialect.comment is None:
        _check_lookalikes(text, name, layout, spans)
    return comments.without(text, spans)


def _check_lookalikes(text: bytes, name: str, layout: Layout, spans: list[comments.Span]) -> None:
    """A line such as ``#tag other 0.9`` may be a row whose first name starts with the mark."""
    shape = [is_number(field) for field in layout.sample[0]]
    starts = []
    for start, end in spans:
        fields = split(text[start:end].decode(), layout.separator)
        if len(fields) == len(shape) and len(fields[0]) > 1 and fields[0][1] != " " and fields != layout.header:
            is_header = layout.header is not None and fields[1:] == layout.header[1:]
            starts += [start] * (not is_header and is_number(fields[-1]) == shape[-1])
    if starts:
        line = text.count(b"\n", 0, starts[0]) + 1
        message = f"{name}, line {line}: {counted(len(starts), 'line')} with a comment mark and the form of a row"
        remedy = 'pass comment="" if such lines are rows, or comment="#" if they are comments'
        if any(field.startswith(("#", "%")) for fields in layout.sample for field in fields[1:]):
            raise InputError(f"{message}, and other names start with that mark; {remedy}")
        warn(f"{message} left out; {remedy}")
