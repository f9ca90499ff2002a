"""Rows from a file or a frame, with a column for each role, and errors that point at a line."""

import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NoReturn, Self

import numpy as np
import polars as pl

from graphlode import _arguments
from graphlode._errors import InputError, LimitError
from graphlode._input import layout as layouts
from graphlode._input import numbers
from graphlode._input.delimited import read_rows
from graphlode._input.names import Codes, Floats, Names
from graphlode._input.options import Dialect
from graphlode._input.roles import Role, find_columns, plain
from graphlode._input.source import Source, is_file, load
from graphlode._input.text import decode

MAX_ROWS = 2**31 - 1


@dataclass(frozen=True)
class Origin:
    """Where rows came from."""

    name: str
    #: Says where a row is, such as "line 7".
    locate: Callable[[int], str]

    def fail(self, row: int, problem: str) -> NoReturn:
        raise InputError(f"{self.name}, {self.locate(int(row))}: {problem}")


def is_frame(given: object) -> bool:
    return isinstance(given, pl.DataFrame | pl.LazyFrame) or _is_pandas(given) or hasattr(given, "__arrow_c_stream__")


def _is_pandas(given: object) -> bool:
    return hasattr(given, "iloc") and hasattr(given, "columns")


def to_frame(given: Any) -> pl.DataFrame:
    try:
        if _is_pandas(given):
            return pl.DataFrame([_from_pandas(str(name), column) for name, column in given.items()])
        if is_frame(given) or isinstance(given, dict):
            return given.collect() if isinstance(given, pl.LazyFrame) else pl.DataFrame(given)
    except (pl.exceptions.PolarsError, TypeError, ValueError, OSError) as error:
        raise InputError(f"the frame cannot be read: {str(error).splitlines()[0]}") from error
    raise InputError(f"expected a path, an open file, a frame or networkx graphs, not {type(given).__name__}")


def _from_pandas(name: str, column: Any) -> pl.Series:
    """Column by column, so that pyarrow is not needed."""
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biufM":
        return pl.Series(name, column.to_numpy())
    return series_of(name, column.astype(object).where(column.notna(), None).tolist())


def series_of(name: str, values: list[Any]) -> pl.Series:
    """A series that changes no value: a mix of types stays a mix."""
    types = set(map(type, values)) - {type(None)}
    return pl.Series(name, values, dtype=None if len(types) <= 1 and types <= {str, float, bool, list} else pl.Object)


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

    @classmethod
    def load(cls, given: Any, roles: Sequence[Role], dialect: Dialect | None = None, name: str = "the frame") -> Self:
        dialect = dialect or Dialect()
        if not is_file(given) and not isinstance(given, Source):
            return cls.of_frame(to_frame(given), roles, Origin(name, "row {}".format))
        source = load(given, dialect).single()
        if (frame := parquet_frame(source)) is not None:
            return cls.of_frame(frame, roles, Origin(source.name, "row {}".format))
        return cls.of_text(decode(source, dialect), source.name, roles, dialect)

    @classmethod
    def of_frame(cls, frame: pl.DataFrame, roles: Sequence[Role], origin: Origin) -> Self:
        is_unnamed = all(plain(column).removeprefix("column").isdecimal() for column in frame.columns)
        return cls(frame, origin, find_columns(frame.columns, roles, origin.name, by_position=is_unnamed))

    @classmethod
    def of_text(cls, text: bytes, name: str, roles: Sequence[Role], dialect: Dialect) -> Self:
        layout = layouts.detect(text, name, roles, dialect)
        if layout.first is None and layout.header is None:
            raise InputError(
                f"{name} has no rows" + ('; if its lines are not comments, pass comment=""' if text.strip() else "")
            )
        columns = _column_names(layout, name, roles)
        found = find_columns(
            columns,
            roles,
            name if layout.header or not layout.first else f"{name}, line {layout.first.number}",
            by_position=layout.header is None or bool(dialect.header),
        )
        numeric = [found[role.keyword] for role in roles if role.numeric and role.keyword in found]
        frame, lines = read_rows(text, name, layout, columns, numeric, dialect)
        origin = Origin(name, lambda row: f"line {lines + row if isinstance(lines, int) else lines[row]}")
        if layout.counts and (len(frame) not in layout.counts or 0 in layout.counts):
            line = next(line.number for line in layouts.lines(text, name) if line.text.lstrip()[0].isdecimal())
            raise InputError(
                f"{name}, line {line}: the row is short of a field; if it is not a row, pass skip_rows={line}"
            )
        if layout.header is None and layout.separator == "," and dialect.separator is None:
            _refuse_split_numbers(layout, roles, origin)
        return cls(frame, origin, found, dialect)

    def __post_init__(self) -> None:
        if len(self.frame) > MAX_ROWS:
            raise LimitError(f"{self.origin.name} has {len(self.frame):,} rows, and the limit is {MAX_ROWS:,}")

    def __len__(self) -> int:
        return len(self.frame)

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
        if column.dtype in (pl.String, pl.Categorical, pl.Enum):
            decimal = self.dialect.decimal if self.dialect else None
            column, is_percentage = numbers.parse(column.cast(pl.String), keyword, decimal, self.origin.fail)
            divisor = np.where(is_percentage.to_numpy(), 1, scale)
        elif column.dtype == pl.Float32:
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
            remedy = "correct it" if values[row] < 0 else "if these are scores, give the largest possible one as scale="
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


def names_of(columns: Sequence[tuple[Table, str]]) -> tuple[Names, list[Codes]]:
    """Numbers the names in columns of one or more tables. None may be missing."""
    series = [table.column(keyword) for table, keyword in columns]
    kinds = {
        "text" if column.dtype in (pl.String, pl.Categorical, pl.Enum) else "numbers"
        for column in series
        if len(column) and column.dtype not in (pl.Object, pl.Null)
    }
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
    return names, codes


def _column_names(layout: layouts.Layout, name: str, roles: Sequence[Role]) -> list[str]:
    columns: dict[str, None] = {}
    for position, column in enumerate(layout.header or [""] * layout.width, start=1):
        if column in columns and any(role.matches([column]) for role in roles):
            raise InputError(f"{name} has two columns named {column!r}; rename one")
        columns[column if column and column not in columns else f"column_{position}"] = None
    if len(columns) < layout.width:
        raise InputError(f"{name} has columns with the same name; rename them")
    return list(columns)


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
