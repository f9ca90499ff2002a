"""Whatever a reader was given, opened far enough to tell its format."""

import io
import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any, Self, TypeVar

import numpy as np
import polars as pl

from graphlode._errors import InputError
from graphlode._input import layout, networks
from graphlode._input.comments import comment_marks
from graphlode._input.frames import frame_of_array, is_pandas, is_sparse, to_frame
from graphlode._input.options import Dialect
from graphlode._input.quoting import hide_breaks
from graphlode._input.roles import Role
from graphlode._input.source import Source, is_file, is_workbook, load
from graphlode._input.table import Origin, Table, parquet_frame
from graphlode._input.text import decode, dialect_of

HEAD_LINES = 100
HEADER_WITHIN = 50
HEAD_BYTES = 1 << 16

Result = TypeVar("Result")


@dataclass(eq=False)
class Document:
    """It holds one of `text`, `frame`, `array`, `graph` and `members`."""

    name: str
    dialect: Dialect
    text: bytes = b""
    frame: pl.DataFrame | None = None
    #: The index of a pandas frame, unless that only counts the rows.
    row_names: list[Any] | None = None
    #: A NumPy array, or a sparse matrix of SciPy.
    array: Any = None
    #: A graph of networkx or igraph.
    graph: Any = None
    members: dict[str, Source] = field(default_factory=dict)
    suffixes: Sequence[str] = ()
    is_file: bool = False
    is_worksheet: bool = False
    _results: dict[Any, Any] = field(default_factory=dict, init=False)

    @classmethod
    def open(cls, given: Any, dialect: Dialect, members: str = "") -> "Document":
        """`members` is a pattern for the files that are wanted of a folder."""
        if isinstance(given, Document):
            return given
        if is_file(given) or isinstance(given, Source):
            if not members and isinstance(given, str | os.PathLike) and os.path.isdir(given):  # noqa: PTH112
                raise InputError(
                    f"{given} is a folder; give the path of one file, or read a folder of layers with read_layers and "
                    "a TU dataset with read_database"
                )
            return cls._of_file(load(given, dialect, members), dialect)
        for option in (option for option, value in vars(dialect).items() if value != getattr(Dialect, option)):
            raise InputError(f"{option}= is for files, and has no effect on a {type(given).__name__}")
        if networks.is_networkx(given) or networks.is_igraph(given):
            return cls("the graph", dialect, graph=given)
        if isinstance(given, np.ndarray) or is_sparse(given):
            return cls("the array", dialect, array=given if is_sparse(given) else np.asarray(given))
        is_labelled = is_pandas(given) and len(given) <= len(given.columns)
        row_names = given.index.tolist() if is_labelled and not hasattr(given.index, "step") else None
        return cls("the frame", dialect, frame=to_frame(given), row_names=row_names)

    @classmethod
    def _of_file(cls, file: Source, dialect: Dialect) -> Self:
        if file.members:
            return cls(file.name, dialect, members=file.members, is_file=True)
        if (frame := parquet_frame(file)) is not None:
            return cls(file.name, dialect, frame=frame, is_file=True)
        if file.data.startswith(b"\x93NUMPY"):
            return cls(file.name, dialect, array=_saved_array(file), is_file=True)
        if file.data.startswith((b"MATLAB 5", b"MATLAB 7")):
            raise InputError(f"{file.name} is a MATLAB file; load it with scipy.io.loadmat, and pass the array")
        text = decode(file, dialect)
        dialect = dialect_of(file, text, dialect)
        return cls(file.name, dialect, text, suffixes=file.suffixes, is_file=True, is_worksheet=is_workbook(file.data))

    def once(self, work: Callable[["Document"], Result]) -> Result:
        """For what both the recognising and the reading of a format need."""
        if work not in self._results:
            self._results[work] = work(self)
        result: Result = self._results[work]
        return result

    @cached_property
    def start(self) -> bytes:
        """The first few whole lines, however long they are."""
        end = HEAD_BYTES
        for _ in range(4):
            end = self.text.find(b"\n", end) + 1 or len(self.text)
        return self.text[:end]

    @cached_property
    def _opening(self) -> bytes:
        return re.sub(rb"\A(?:\s*+[#%].*+)*+\s*", b"", self.start, count=1)

    def starts_with(self, pattern: bytes) -> bool:
        """Whether this follows any blank lines and comments."""
        return re.match(pattern, self._opening, re.IGNORECASE) is not None

    @cached_property
    def head(self) -> list[layout.Line]:
        """The first lines that are neither blank nor comments."""
        marks = comment_marks(self.dialect)
        return list(islice((line for line in self._lines() if not line.is_comment(marks)), HEAD_LINES))

    @cached_property
    def head_with_comments(self) -> list[layout.Line]:
        """Enough to hold a header, wherever it is."""
        return list(islice(self._lines(), HEADER_WITHIN))

    def _lines(self) -> Iterator[layout.Line]:
        return layout.lines(hide_breaks(self.start), self.name)

    @cached_property
    def separator(self) -> str:
        return self.dialect.separator or layout.commonest_separator([line.text for line in self.head])

    @cached_property
    def rows(self) -> list[tuple[layout.Line, list[str]]]:
        """The head as rows of a table, from below any titles."""
        rows = [(line, layout.split(line.text, self.separator)) for line in self.head]
        while len(rows) > 2 and self.separator != " " and self.separator not in rows[0][0].text.strip(",; \t"):
            if len(rows[0][1]) > 1:
                break
            del rows[0]
        return rows

    @property
    def header(self) -> list[str]:
        """What would be the names of the columns."""
        if self.frame is not None:
            return self.frame.columns
        return self.rows[0][1] if self.rows and self.dialect.header is not False else []

    def lines(self, comments: Sequence[str] | None = None) -> pl.DataFrame:
        """The ``line`` number and the ``text`` of each line that is neither blank nor a comment."""
        lines = pl.Series("text", [self.only_text().decode()]).str.split("\n").explode().to_frame()
        bare = pl.col("text").str.strip_chars_start()
        marks = comment_marks(self.dialect) if comments is None else comments
        return lines.with_row_index("line", 1).filter(bare != "", *(~bare.str.starts_with(mark) for mark in marks))

    def origin(self, lines: pl.DataFrame) -> Origin:
        """For rows that have their ``line`` number."""
        numbers = lines["line"]
        return Origin(self.name, lambda row: f"line {numbers[row]}")

    def only_text(self) -> bytes:
        Source(self.name, b"", members=self.members).single()
        if any(held is not None for held in (self.frame, self.array, self.graph)):
            raise InputError(f"{self.name} is not text, and this format is; leave out format=")
        return self.text

    def forget_text(self) -> None:
        """Frees the file's bytes once they are a table."""
        self.text = b""

    @cached_property
    def list_columns(self) -> list[str]:
        def holds_lists(column: pl.Series) -> bool:
            cells = [cell for cell in column.head(100).to_list() if cell is not None]
            return bool(cells) and all(isinstance(cell, list | set | frozenset | np.ndarray) for cell in cells)

        columns = [] if self.frame is None else self.frame.get_columns()
        return [own.name for own in columns if own.dtype == pl.List or (own.dtype == pl.Object and holds_lists(own))]

    def as_frame(self) -> pl.DataFrame:
        """The frame, or the columns of a dense array."""
        if self.frame is not None:
            return self.frame
        if not isinstance(self.array, np.ndarray) or self.array.ndim != 2 or self.array.dtype.kind not in "biufUO":
            raise InputError(
                f"{self.name} has the shape {self.array.shape} and the type {self.array.dtype}; a network is a square "
                "matrix, and a stack of those is read with read_layers"
            )
        return frame_of_array(self.array)

    def table(self, roles: Sequence[Role]) -> Table:
        if self.frame is not None or self.array is not None:
            return Table.of_frame(self.as_frame(), roles, Origin(self.name, "row {}".format))
        return Table.of_text(self.only_text(), self.name, roles, self.dialect)


def _saved_array(file: Source) -> Any:
    """A view of the bytes, so that a false shape in the header allocates nothing."""
    try:
        stream, npy = io.BytesIO(file.data), np.lib.format
        read_header = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
        shape, is_fortran, dtype = read_header(stream)
        return np.frombuffer(file.data, dtype, offset=stream.tell()).reshape(shape, order="F" if is_fortran else "C")
    # The header is Python source, and its parser lets many kinds of error through.
    except Exception as error:
        raise InputError(f"{file.name} is not a NumPy file of numbers ({error}); save it again") from None
