"""Rows from a file or a frame, with a column for each role, and errors that point at a line."""

import io
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any, NoReturn, Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from graphlode import _arguments
from graphlode._errors import InputError, LimitError, warn
from graphlode._input import findings, numbers
from graphlode._input import layout as layouts
from graphlode._input.delimited import read_rows
from graphlode._input.detection import detect
from graphlode._input.frames import is_text, to_frame
from graphlode._input.names import Codes, Floats, Names
from graphlode._input.options import Dialect
from graphlode._input.quoting import HIDDEN_BREAK, hide_breaks, show_breaks
from graphlode._input.roles import Role, find_columns, paired_columns, plain
from graphlode._input.source import Source, is_file, load
from graphlode._input.spelling import warn_of_lookalikes
from graphlode._input.text import decode, dialect_of

MAX_ROWS = 2**31 - 1


@dataclass(frozen=True)
class Origin:
    """Where rows came from."""

    name: str
    #: Says where a row is, such as "line 7".
    locate: Callable[[int], str]

    def fail(self, row: int, problem: str) -> NoReturn:
        raise InputError(f"{self.name}, {self.locate(int(row))}: {problem}")


def parquet_frame(source: Source) -> pl.DataFrame | None:
    if not source.data.startswith(b"PAR1") or b"\0" not in source.data[:4096]:
        return None
    try:
        return pl.read_parquet(io.BytesIO(source.data))
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        raise InputError(
            f"{source.name} is a damaged Parquet file ({str(error).splitlines()[0]}); save it again"
        ) from None


@dataclass(frozen=True)
class Table:
    frame: pl.DataFrame
    origin: Origin
    #: The column of each role that has one, by the role's keyword.
    columns: dict[str, str]
    #: Present if the rows come from text.
    dialect: Dialect | None = None
    #: Whether the columns have no names.
    is_unnamed: bool = False
    #: Whether the roles went by position, because the columns have no names or none that are known.
    is_guessed: bool = False
    #: Whether the rows are the entries of a matrix.
    is_matrix: bool = False

    @classmethod
    def load(cls, given: Any, roles: Sequence[Role], dialect: Dialect | None = None, name: str = "the frame") -> Self:
        dialect = dialect or Dialect()
        if not is_file(given) and not isinstance(given, Source):
            return cls.of_frame(to_frame(given), roles, Origin(name, "row {}".format))
        source = load(given, dialect).single()
        if (frame := parquet_frame(source)) is not None:
            return cls.of_frame(frame, roles, Origin(source.name, "row {}".format))
        text = decode(source, dialect)
        return cls.of_text(text, source.name, roles, dialect_of(source, text, dialect))

    @classmethod
    def of_frame(cls, frame: pl.DataFrame, roles: Sequence[Role], origin: Origin) -> Self:
        is_unnamed = has_no_names(frame)
        findings.note_columns(frame.columns, {})
        found = find_columns(frame.columns, roles, origin.name, by_position=is_unnamed)
        findings.note_columns(frame.columns, found)
        return cls(frame, origin, found, is_unnamed=is_unnamed, is_guessed=is_unnamed)

    @classmethod
    def of_known(
        cls,
        frame: pl.DataFrame,
        origin: Origin,
        columns: dict[str, str],
        roles: Sequence[Role],
        dialect: Dialect | None,
    ) -> Self:
        """For a format that says which column has which role. Those of `roles` that it lacks must be optional."""
        findings.note_columns(list(columns.values()), columns)
        for role in roles:
            if role.required and role.keyword not in columns and len(frame):
                remedy = {
                    "probability": "give one for all edges with probability=0.9",
                    "layer": "read it with read_graph, or give a list with one file per layer",
                }.get(role.keyword, f"leave out {role.keyword}=")
                raise InputError(f"{origin.name} has no {role.keyword} on its edges; {remedy}")
            if (
                role.chosen is not None
                and not role.matches(list(columns.values()))
                and columns.get(role.keyword) != "weight"
            ):
                raise InputError(f"{origin.name} has no column {role.chosen!r} to choose; leave out {role.keyword}=")
        return cls(frame, origin, columns, dialect)

    @classmethod
    def of_text(cls, text: bytes, name: str, roles: Sequence[Role], dialect: Dialect) -> Self:
        text = hide_breaks(text)
        layout = detect(text, name, roles, dialect)
        if layout.first is None and layout.header is None:
            raise InputError(
                f"{name} has no rows" + ('; if its lines are not comments, pass comment=""' if text.strip() else "")
            )
        columns = layout.columns(name, roles)
        findings.note_columns(columns, {})
        found = find_columns(
            columns,
            roles,
            name if layout.header or not layout.first else f"{name}, line {layout.first.number}",
            by_position=layout.header is None or bool(dialect.header),
        )
        numeric = [found[role.keyword] for role in roles if role.numeric and role.keyword in found]
        table = cls.of_layout(text, name, layout, found, numeric, dialect)
        if layout.counts and (len(table) not in layout.counts or 0 in layout.counts):
            line = next(line.number for line in layouts.lines(text, name) if line.text.lstrip()[0].isdecimal())
            raise InputError(
                f"{name}, line {line}: the row is short of a field; if it is not a row, pass skip_rows={line}"
            )
        if layout.header is None and layout.separator == "," and dialect.separator is None:
            _refuse_split_numbers(layout, roles, table.origin)
        is_known = any(role.matches(columns) for role in roles if not role.numeric) or paired_columns(columns)
        return replace(table, is_guessed=layout.header is None or not is_known)

    @classmethod
    def of_layout(
        cls,
        text: bytes,
        name: str,
        layout: layouts.Layout,
        found: dict[str, str],
        numeric: Collection[str],
        dialect: Dialect,
    ) -> Self:
        """`text` has been through `hide_breaks`."""
        columns = layout.columns(name)
        findings.note(separator=layout.separator, header="no" if layout.header is None else "yes")
        findings.note_columns(columns, found)
        frame, lines = read_rows(text, name, layout, columns, numeric, dialect)
        if HIDDEN_BREAK.encode() in text:
            frame = pl.DataFrame([show_breaks(column) for column in frame])
        origin = Origin(name, lambda row: f"line {lines + row if isinstance(lines, int) else lines[row]}")
        return cls(frame, origin, found, dialect, is_unnamed=layout.header is None)

    def __post_init__(self) -> None:
        if len(self.frame) > MAX_ROWS:
            raise LimitError(f"{self.origin.name} has {len(self.frame):,} rows, and the limit is {MAX_ROWS:,}")

    def __len__(self) -> int:
        return len(self.frame)

    def select(self, rows: NDArray[Any]) -> Self:
        origin = Origin(self.origin.name, lambda row: self.origin.locate(int(rows[row])))
        return replace(self, frame=self.frame[rows], origin=origin)

    def column(self, keyword: str) -> pl.Series:
        """All null if the role has no column."""
        if keyword not in self.columns:
            return pl.Series(keyword, dtype=pl.String).extend_constant(None, len(self))
        return self.frame[self.columns[keyword]]

    def names(self, *keywords: str) -> tuple[Names, list[Codes]]:
        return names_of([(self, keyword) for keyword in keywords])

    def labels(self, keyword: str) -> tuple[Names, Codes]:
        """As `names`, but a label may be missing."""
        names, (codes,) = Names.of_columns([self.column(keyword)], trim=self.dialect is not None)
        return names, codes

    def numbers(self, keyword: str, missing: float | None = None, scale: float = 1) -> Floats:
        """Finite numbers, divided by `scale` unless they are percentages. Empty cells need `missing`."""
        column, divisor = self.column(keyword), np.asarray(scale)
        if column.dtype == pl.Object:
            column = pl.Series([None if value is None else str(value) for value in column], dtype=pl.String)
        if is_text(column):
            decimal = self.dialect.decimal if self.dialect else None
            column, is_percentage = numbers.parse(column.cast(pl.String), keyword, decimal, self.origin.fail)
            divisor = np.where(is_percentage.to_numpy(), 1, scale)
        elif column.dtype in (pl.Float16, pl.Float32):
            # Through text, so that 0.9 stays 0.9.
            column = column.cast(pl.String)
        elif not column.dtype.is_numeric() and column.dtype not in (pl.Null, pl.Boolean):
            raise InputError(f"{self.origin.name}: the {keyword} column holds {column.dtype}, and must hold numbers")
        if column.has_nulls() and missing is None:
            self.origin.fail(
                column.is_null().arg_max() or 0, f"the {keyword} is missing or empty; fill it in, or remove the row"
            )
        values = column.cast(pl.Float64).fill_null((missing or 0) * scale).to_numpy()
        if not np.isfinite(values).all():
            row = int(np.isfinite(values).argmin())
            self.origin.fail(row, f"the {keyword} is {values[row]}, not a finite number; correct it, or remove the row")
        return values if scale == 1 else values / divisor

    def probabilities(self, keyword: str, scale: float | None, missing: float | None = None) -> Floats:
        values = self.numbers(keyword, missing, 1 if scale is None else _arguments.number("scale", scale))
        if scale is None and values.max(initial=0) > 1 and self._is_string_format(keyword, values):
            values, scale = values / 1000, 1000
        if not 0 <= values.min(initial=0) <= values.max(initial=0) <= 1:
            row = int(((values < 0) | (values > 1)).argmax())
            negative = "drop such entries with min_weight=0" if self.is_matrix else "correct it"
            remedy = negative if values[row] < 0 else "if these are scores, give the largest possible one as scale="
            self.origin.fail(
                row, f"the {keyword} {values[row] * (scale or 1):.15g} is not between 0 and {scale or 1:g}; {remedy}"
            )
        return values

    def _is_string_format(self, keyword: str, values: Floats) -> bool:
        """The links files of the STRING database have whole scores from 0 to 1000."""
        names = [plain(self.columns.get(role)) for role in ("source", "target", keyword)]
        return (
            names[:2] == ["protein1", "protein2"]
            and "combinedscore" in map(plain, self.frame.columns)
            and not (values % 1).any()
        )


def has_no_names(frame: pl.DataFrame) -> bool:
    return all(plain(column).removeprefix("column").isdecimal() for column in frame.columns)


def names_of(columns: Sequence[tuple[Table, str]]) -> tuple[Names, list[Codes]]:
    """Numbers the names in columns of one or more tables. None may be missing."""
    series = [table.column(keyword) for table, keyword in columns]
    kinds = {is_text(column) for column in series if len(column) and column.dtype not in (pl.Object, pl.Null)}
    if len(kinds) > 1:
        found = ", ".join(f"{column.name!r} is {column.dtype}" for column in series)
        raise InputError(
            f"{columns[0][0].origin.name}: columns that hold the same names differ in type ({found}); cast them to one"
        )
    names, codes = Names.of_columns(series, trim=any(table.dialect for table, _ in columns))
    if (missing := names.missing()) is not None:
        for (table, keyword), column in zip(columns, codes, strict=True):
            for row in np.flatnonzero(column == missing)[:1]:
                table.origin.fail(row, f"the {keyword} is missing or empty; fill it in, or remove the row")
    warn_of_lookalikes(names.series, columns[0][0].origin.name)
    for text, name in (names.objects or {}).items():
        if text.endswith("'") and isinstance(name, int) and str(name) in (names.objects or {}):
            warn(f"{columns[0][0].origin.name}: {name} and '{name}' are two names; if they are one, cast to one type")
            break
    return names, codes


def _refuse_split_numbers(layout: layouts.Layout, roles: Sequence[Role], origin: Origin) -> None:
    """``a,b,0,9`` may be a decimal comma in a file that commas divide, or a further column."""
    for at, role in enumerate(roles):
        pairs = [fields[at : at + 2] for fields in layout.sample]
        if (
            role.numeric
            and role.chosen is None
            and layout.width > at + 1
            and all(part.lstrip("-").isdecimal() for pair in pairs for part in pair)
        ):
            problem = f"{','.join(pairs[0])!r} may be one number with a decimal comma, or two columns"
            origin.fail(0, f'{problem}; quote the number, or pass separator="," if they are two')
