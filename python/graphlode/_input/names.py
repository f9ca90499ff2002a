"""Names and labels as numbers, and back."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from graphlode import _core
from graphlode._errors import InputError

Codes = NDArray[np.uint32]
Floats = NDArray[np.float64]
Offsets = NDArray[np.int64]

UNKNOWN = 2**32 - 1


@dataclass(frozen=True, eq=False)
class Names:
    """Distinct values, numbered by position. A missing value is null.

    Polars cannot put tuples, or a mix of types, in a list column. Such names are held as text in `series`, and
    `objects` leads from that text back to the originals.
    """

    series: pl.Series
    objects: dict[str, Any] | None = None

    def __len__(self) -> int:
        return len(self.series)

    @classmethod
    def of_text(cls, array: _core.ArrowArray) -> Self:
        """From the names of the Rust readers, where a missing one is empty and so comes first."""
        series = pl.Series(array)
        return cls(series.scatter(0, None) if len(series) and series[0] == "" else series)

    @classmethod
    def of_columns(cls, columns: Sequence[pl.Series], *, trim: bool = False) -> tuple[Self, list[Codes]]:
        """Numbers the values of some columns in ascending order."""
        columns = [
            column.cast(pl.String) if column.dtype in (pl.Categorical, pl.Enum, pl.Null) else column
            for column in columns
        ]
        types = {column.dtype for column in columns if len(column)} or {columns[0].dtype}
        if types == {pl.String}:
            array, codes = _core.number_names([column.cast(pl.String) for column in columns if len(column)])
            names = cls.of_text(array)
            if trim and ((trimmed := names.series.str.strip_chars()) != names.series).any():
                names, (merged,) = cls.of_columns([trimmed])
                codes = merged[codes]
        elif all(dtype.is_integer() for dtype in types) or (
            len(types) == 1 and not any(dtype.is_nested() or dtype.is_object() for dtype in types)
        ):
            joined = pl.concat(
                [column.to_frame("name") for column in columns if column.dtype in types], how="vertical_relaxed"
            )["name"]
            joined = joined.fill_nan(None) if joined.dtype.is_float() else joined
            names = cls(joined.unique().sort())
            codes = (joined.rank("dense") - int(not joined.has_nulls())).fill_null(0).to_numpy().astype(np.uint32)
        else:
            names, codes = cls.of_objects(value for column in columns for value in column.to_list())
        return names, np.split(codes, np.cumsum([len(column) for column in columns])[:-1])

    @classmethod
    def of_objects(cls, values: Iterable[Any], *, sort: bool = True) -> tuple[Self, Codes]:
        numbers: dict[Hashable, int] = {}
        try:
            codes = np.array([numbers.setdefault(value, len(numbers)) for value in values], dtype=np.uint32)
        except TypeError as error:
            raise InputError(
                f"names, labels and items must be hashable ({error}); use tuples, text or numbers"
            ) from None
        names = cls._of_distinct([value.item() if isinstance(value, np.generic) else value for value in numbers])
        if not sort:
            return names, codes
        order = names.series.arg_sort()
        return cls(names.series.gather(order), names.objects), order.arg_sort().to_numpy()[codes]

    @classmethod
    def _of_distinct(cls, values: list[Any]) -> Self:
        types: set[Any] = {type(value) for value in values if value is not None} or {str}
        fits = types != {int} or all(-(2**63) <= value < 2**63 for value in values if value is not None)
        if len(types) == 1 and types <= {str, int, float, bool} and fits:
            return cls(pl.Series(values, dtype=types.pop()))
        objects: dict[str, Any] = {value: value for value in values if isinstance(value, str)}
        texts = []
        for value in values:
            text = value if isinstance(value, str | None) else repr(value)
            while text is not None and objects.setdefault(text, value) is not value:
                text += "'"
            texts.append(text)
        return cls(pl.Series(texts, dtype=pl.String), objects)

    def take(self, codes: NDArray[Any]) -> pl.Series:
        return self.series.gather(pl.Series(codes))

    def originals(self, codes: NDArray[Any] | None = None) -> list[Any]:
        return restored((self.series if codes is None else self.take(codes)).to_list(), self.objects)

    def find(self, values: Iterable[Any]) -> Codes:
        """The number of each value, or `UNKNOWN`."""
        numbers = {value: number for number, value in enumerate(self.originals())}
        return np.array(
            [numbers.get(value, UNKNOWN) if isinstance(value, Hashable) else UNKNOWN for value in values],
            dtype=np.uint32,
        )

    def missing(self) -> int | None:
        """The number of the missing value, if there is one."""
        return self.series.is_null().arg_max() if self.series.has_nulls() else None


def restored(values: list[Any], objects: dict[str, Any] | None) -> list[Any]:
    return values if objects is None else [objects.get(value) for value in values]


def offsets_of(counts: Any) -> Offsets:
    return np.concatenate([np.zeros(1, np.int64), np.cumsum(counts, dtype=np.int64)])


def nested(offsets: Offsets, values: pl.Series) -> pl.Series:
    """Cuts a series into lists, without copying it."""
    return pl.Series(_core.nest(offsets, values.rechunk()))
