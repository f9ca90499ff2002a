"""A worksheet as tab-separated text, so that it takes the same path as any other table."""

from typing import Any

import polars as pl

from graphlode._errors import InputError, import_extra
from graphlode._input.source import Source


def sheet_as_text(source: Source, sheet: str | None) -> bytes:
    fastexcel = import_extra("fastexcel", "excel", f"reading {source.name}")
    try:
        book = fastexcel.read_excel(source.data)
        if sheet is not None and sheet not in book.sheet_names:
            raise InputError(f"{source.name} has no sheet {sheet!r}; set sheet= to one of {book.sheet_names}")
        widths = {name: _cells(book, name, "string").width for name in book.sheet_names if sheet in (None, name)}
        # A sheet of one column beside a wider one holds notes.
        filled = [name for name, width in widths.items() if width > 1] or [
            name for name, width in widths.items() if width
        ]
        if len(filled) > 1:
            raise InputError(f"{source.name} has several sheets with data; set sheet= to one of {filled}")
        if not filled:
            return b""
        texts, numbers = _cells(book, filled[0], "string"), _cells(book, filled[0], "float")
    except fastexcel.FastExcelError as error:
        raise InputError(
            f"{source.name} is not a readable workbook ({str(error).splitlines()[0]}); save it again"
        ) from None
    # The text of a number cell is rounded to nine places, so it is replaced where it has lost something.
    exact = [
        pl.when(text.cast(pl.Float64, strict=False) != number)
        .then(number.cast(pl.String))
        .otherwise(text)
        .alias(text.name)
        for text, number in zip(texts, numbers, strict=True)
    ]
    return pl.select(exact).write_csv(separator="\t", include_header=False).encode()


def _cells(book: Any, sheet: str, dtype: str) -> pl.DataFrame:
    return pl.DataFrame(book.load_sheet(sheet, header_row=None, skip_rows=0, dtypes=dtype))
