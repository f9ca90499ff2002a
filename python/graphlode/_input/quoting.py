"""Line breaks inside quoted cells. They are hidden while a table is cut into rows, so that a line is always a row."""

import re

import numpy as np
import polars as pl

HIDDEN_BREAK = "\v"
#: A quote that is not closed within this many bytes is a stray one.
LONGEST_CELL = 1 << 16

_CELL = rb'(?: *"(?:[^"]|"")*+" *|[^"\n,;\t|]*+)'
_ROW = re.compile(rb"%b(?:[,;\t|]%b)*+(?=\n|\Z)" % (_CELL, _CELL))


def hide_breaks(text: bytes) -> bytes:
    """Joins the lines of each row. Empty lines follow it, so that the other rows keep their numbers."""
    if b'"' not in text:
        return text
    data = np.frombuffer(text, np.uint8)
    starts = np.concatenate([[0], np.flatnonzero(data == ord("\n")) + 1, [len(text) + 1]])
    quotes = np.diff(np.searchsorted(np.flatnonzero(data == ord('"')), starts))
    pieces, done = [], 0
    for start in starts[:-1][quotes % 2 == 1].tolist():
        is_comment = text.startswith((b"# ", b"% "), start)
        if start >= done and not is_comment and (row := _ROW.match(text, start, start + LONGEST_CELL)):
            pieces += [text[done:start], row[0].replace(b"\n", HIDDEN_BREAK.encode()), b"\n" * row[0].count(b"\n")]
            done = row.end()
    return b"".join([*pieces, text[done:]]) if pieces else text


def show_breaks(cells: pl.Series) -> pl.Series:
    return cells.str.replace_all(HIDDEN_BREAK, "\n", literal=True) if cells.dtype == pl.String else cells
