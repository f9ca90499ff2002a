"""An adjacency matrix: a file, a frame, an array or a sparse matrix, with or without names. A stack of them is layers.

Three edges, each with a probability, are a square table of numbers too. So a small table without names is a matrix only
if it is symmetric, or has fractions where an edge list would have names.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from graphlode._containers.entries import SYMMETRY_TOLERANCE, Entries
from graphlode._containers.formats.edge_list import names_its_ends
from graphlode._containers.formats.format import DATABASE, GRAPH, TRANSACTIONS, Format, Request
from graphlode._containers.network import Network
from graphlode._errors import InputError, warn
from graphlode._input import findings, layout
from graphlode._input.document import Document
from graphlode._input.frames import is_text, series_of
from graphlode._input.grid import MISSING, as_numbers, read_grid
from graphlode._input.roles import paired_columns
from graphlode._input.table import Origin, Table, has_no_names

#: No edge list without a header has this many columns, all of numbers.
SURELY_WIDE = 6


@dataclass(frozen=True)
class _Square:
    cells: NDArray[Any]
    row_names: pl.Series | None = None
    column_names: pl.Series | None = None

    @property
    def names_agree(self) -> bool:
        if self.row_names is None or self.column_names is None:
            return False
        return set(map(str, self.row_names)) == set(self.column_names)

    @property
    def is_symmetric(self) -> bool:
        return np.allclose(self.cells, self.cells.T, rtol=SYMMETRY_TOLERANCE, atol=0, equal_nan=True)

    @property
    def has_fractions_first(self) -> bool:
        first = self.cells[:, :2]
        return bool(((np.abs(first) < 1) & (first != 0)).any())

    def is_evident(self) -> bool:
        cells, has_names = np.nan_to_num(self.cells), self.row_names is not None or self.column_names is not None
        size, has_even_diagonal = len(cells), len(np.unique(cells.diagonal())) == 1
        is_triangular = not np.triu(cells, 1).any() or not np.tril(cells, -1).any()
        if size < 2 or self.names_agree:
            return size >= 2
        if size == 2:
            return self.row_names is None and self.has_fractions_first and self.is_symmetric
        if self.is_symmetric:
            return has_even_diagonal or size > 3 or self.has_fractions_first
        if has_even_diagonal and (is_triangular or size > 4 or (size > 3 and not cells[0, 0])):
            return True
        return (size >= SURELY_WIDE and not has_names) or (
            self.has_fractions_first and (has_even_diagonal or not has_names)
        )


def recognises(document: Document, request: Request) -> bool:
    if (array := document.array) is not None:
        is_square = array.ndim == 2 and array.shape[0] == array.shape[1] and array.dtype.kind in "biuf"
        return request.reader != TRANSACTIONS and is_square and not _is_three_edges(array)
    if request.chose_columns or request.chose("layer") or names_its_ends(document):
        return False
    # Baskets of numbers may well be square.
    is_other_reader = request.reader in (TRANSACTIONS, DATABASE)
    if (
        is_other_reader
        and document.frame is None
        and not any(_has_words_or_fractions(row) for _, row in document.rows[:2])
    ):
        return False
    try:
        square = document.once(_square) if _may_be_square(document) else None
    except InputError:
        square = None
    if square is None or not square.is_evident():
        # Its fault is then reported as that of a matrix.
        return not is_other_reader and _has_names_on_both_sides(document)
    return not is_other_reader or square.names_agree or square.has_fractions_first


def _is_three_edges(array: Any) -> bool:
    if array.shape != (3, 3) or not isinstance(array, np.ndarray) or _Square(array.astype(float)).is_evident():
        return False
    return bool(array[:, :2].max() > 1 and not (array[:, :2] % 1).any() and (array[:, 2] % 1).any())


def _has_names_on_both_sides(document: Document) -> bool:
    if len(document.rows) < 3 or len(document.header) < 3 or document.header[0] or paired_columns(document.header):
        return False
    rows = [cells for _, cells in document.rows[1:4] if cells]
    are_numbers = [layout.is_number(cell) for row in rows for cell in row[1:50] if cell not in MISSING]
    return not any(layout.is_number(row[0]) for row in rows) and 3 * sum(are_numbers) > 2 * len(are_numbers)


def _has_words_or_fractions(row: list[str]) -> bool:
    return not all(cell.isdecimal() for cell in row)


def _may_be_square(document: Document) -> bool:
    if document.frame is not None:
        return document.frame.width > 1 and document.frame.width - document.frame.height in (0, 1)
    rows = [cells for _, cells in document.rows]
    width = max(map(len, rows), default=0)
    inner = (cell for row in rows[1:4] for cell in row[1:50])
    if len(rows) < 2 or len(rows) > width + 2 or not all(cell in MISSING or layout.is_number(cell) for cell in inner):
        return False
    return len(rows) > 2 or len(rows[0]) < 4


def _square(document: Document) -> _Square | None:
    if document.frame is not None:
        return _of_frame(document.frame, document.row_names, Origin(document.name, "row {}".format))
    if not document.rows:
        return None
    (line, first), rest = document.rows[0], [cells for _, cells in document.rows[1:]]
    width = max(map(len, [first, *rest]))
    has_words = any(cell not in MISSING and not layout.is_number(cell) for cell in first[1:])
    # pandas leaves the corner empty, and R leaves it out.
    has_corner = len(first) > 1 and not layout.is_number(first[0]) and first[1:2] == [row[0] for row in rest[:1]]
    is_short = len(first) == width - 1 and first[:1] == [row[0] for row in rest[:1]] and len(set(first)) == len(first)
    has_header = document.dialect.header
    if has_header is None:
        has_header = has_words or has_corner or is_short
    height = sum(1 for line in layout.lines(document.text, document.name) if not line.is_comment(("#", "%")))
    # The last column of a lower triangle, and the last row of an upper one, may be empty.
    width += not has_header and height == width + 1 and len(first) < width
    grid = read_grid(document, width, line.number - (not has_header), numeric_from=1, marks_start_names=True)
    header = first if has_header else None
    if document.dialect.header is None and not has_header and len(grid) == width + 1:
        # Numbers name the columns only if they count them, as pandas writes them.
        if first not in ([str(number + start) for number in range(width)] for start in (0, 1)):
            return None
        header, grid = first, grid.select(np.arange(1, len(grid)))
    has_row_names = width == len(grid) + 1
    has_blank_corner = has_header and not first[0]
    if width != len(grid) + has_row_names or not len(grid) or (has_blank_corner and not has_row_names):
        return None
    row_names = grid.frame[:, 0].str.strip_chars().replace("", None) if has_row_names else None
    column_names = None if header is None else pl.Series(header[-len(grid) :])
    return _Square(as_numbers(replace(grid, frame=grid.frame[:, int(has_row_names) :])), row_names, column_names)


def _of_frame(frame: pl.DataFrame, index: list[Any] | None, origin: Origin) -> _Square | None:
    row_names = None if index is None else series_of("name", index)
    is_named = not has_no_names(frame) or (index is not None and set(map(str, index)) == set(frame.columns))
    if frame.width == frame.height + 1 and frame.height:
        row_names, frame = frame[:, 0], frame[:, 1:]
    if frame.width != frame.height or any(map(is_text, frame)):
        return None
    column_names = pl.Series(frame.columns) if is_named else None
    return _Square(as_numbers(Table(frame, origin, {})), row_names, column_names)


def read(document: Document, request: Request) -> Network:
    if (array := document.array) is not None:
        square = _Square(array) if array.ndim == 2 and array.shape[0] == array.shape[1] else None
    else:
        square = document.once(_square)
    if square is None:
        raise InputError(f"{document.name} is not a square matrix: it needs as many rows of numbers as columns")
    cells, labels = square.cells, square.column_names if square.row_names is None else square.row_names
    if square.row_names is not None and square.column_names is not None:
        cells = _in_the_order_of_rows(square, document.name)
    if document.text and np.isnan(cells[0, 1:]).all() and len(np.unique(cells.diagonal())) > 2:
        warn(f"{document.name}: the last value of each row is taken for the diagonal; if it is an edge, add a diagonal")
    is_numbered = labels is None
    if labels is None:
        labels = pl.Series(np.arange(cells.shape[0])).cast(pl.String if document.is_file else pl.Int64)
    findings.note(names="the row numbers, from 0" if is_numbered else "given")
    network = Entries.of_array(cells, document.name).network(
        labels, document.name, request.edge_roles, request.directed
    )
    return replace(network, is_numbered=is_numbered)


def _in_the_order_of_rows(square: _Square, name: str) -> NDArray[Any]:
    assert square.row_names is not None and square.column_names is not None
    if square.names_agree:
        position = {column: at for at, column in enumerate(square.column_names)}
        return square.cells[:, [position[str(row)] for row in square.row_names]]
    # R respells the names of columns, and a symmetric matrix shows that they are the same vertices.
    if square.is_symmetric:
        return square.cells
    raise InputError(f"{name} has other names on its rows than on its columns; a network's matrix has the same on both")


FORMAT = Format("matrix", "an adjacency matrix", (GRAPH,), recognises, read)
