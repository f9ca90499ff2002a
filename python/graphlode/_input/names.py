"""Names and labels as numbers, and back."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import Any, Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from graphlode import _core
from graphlode._errors import InputError
from graphlode._input.spelling import near_names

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
    #: What else a networkx graph, or a file such as GML, says of its vertices: a text, number or `None` for each name.
    attributes: dict[str, list[Any]] = field(default_factory=dict)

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
            if joined.dtype == pl.Int128:
                # Signed beside unsigned. Results cannot hold 128 bits.
                return cls._of_mixed(columns)
            joined = joined.fill_nan(None) if joined.dtype.is_float() else joined
            names = cls(joined.unique().sort())
            codes = (joined.rank("dense") - int(not joined.has_nulls())).fill_null(0).to_numpy().astype(np.uint32)
        else:
            return cls._of_mixed(columns)
        return names, _per_column(codes, columns)

    @classmethod
    def _of_mixed(cls, columns: Sequence[pl.Series]) -> tuple[Self, list[Codes]]:
        names, codes = cls.of_objects(value for column in columns for value in column.to_list())
        return names, _per_column(codes, columns)

    @classmethod
    def of_objects(cls, values: Iterable[Any], *, sort: bool = True) -> tuple[Self, Codes]:
        numbers: dict[Hashable, int] = {}
        try:
            codes = np.array([numbers.setdefault(value, len(numbers)) for value in values], dtype=np.uint32)
        except TypeError as error:
            raise InputError(
                f"names, labels and items must be hashable ({error}); use tuples, text or numbers"
            ) from None
        if any(map(_is_nan, numbers)):
            # NaN stands for a missing value, and no two are equal.
            names, merged = cls.of_objects((None if _is_nan(value) else value for value in numbers), sort=sort)
            return names, merged[codes]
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
        return self.series[pl.Series(codes)]

    def originals(self, codes: NDArray[Any] | None = None) -> list[Any]:
        return restored((self.series if codes is None else self.take(codes)).to_list(), self.objects)

    def filter(self, kept: NDArray[np.bool_]) -> Self:
        attributes = {key: list(compress(values, kept)) for key, values in self.attributes.items()}
        return type(self)(self.series.filter(kept), self.objects, attributes)

    def find(self, values: Iterable[Any], argument: str | None = None, where: str = "the graph") -> Codes:
        """The number of each value.

        With `argument`, the user's keyword for these vertices, they must be a list of one or more, and an unknown one
        is an `InputError` that suggests near names. Without it, an unknown value is `UNKNOWN`.
        """
        if argument is not None:
            is_list = isinstance(values, Iterable) and not isinstance(values, str | bytes)
            if not is_list or not (isinstance(values, dict) or (values := list(values))):
                raise InputError(f"{argument} must be a list of one or more vertices, not {values!r}")
        values = list(values)
        numbers = self._numbers_among(values)
        codes = np.array([_number(numbers, value) for value in values], dtype=np.uint32)
        if argument is not None and UNKNOWN in codes:
            name = values[codes.argmax()]
            raise InputError(f"{argument} has {name!r}, which is not a vertex of {where}{self._hint(name)}")
        return codes

    def _numbers_among(self, values: list[Any]) -> dict[Any, int]:
        """The numbers of at least those names that are among `values`."""
        if self.objects is None and self.series.dtype == pl.String:
            texts = pl.Series([str(value) for value in values if isinstance(value, str)], dtype=pl.String)
            codes = self.series.is_in(texts.implode()).fill_null(True).arg_true().to_numpy()
            return dict(zip(self.originals(codes), codes.tolist(), strict=True))
        return {value: number for number, value in enumerate(self.originals())}

    def _hint(self, name: Any) -> str:
        if not isinstance(name, str) and self.find([str(name)])[0] != UNKNOWN:
            return f"; names from a file are text, so write {str(name)!r}"
        for key, values in self.attributes.items():
            if any(value is not None and str(value) == str(name) for value in values):
                return f"; it is the {key!r} of a vertex, so pass vertex_name={key!r} to name vertices by that"
        if self.series.dtype != pl.String and not self.series.dtype.is_numeric():
            return ""
        near = pl.Series(near_names(str(name), self.series), dtype=pl.String).cast(self.series.dtype).to_list()
        return f"; did you mean {' or '.join(map(repr, restored(near, self.objects)))}?" if near else ""

    def missing(self) -> int | None:
        """The number of the missing value, if there is one."""
        return self.series.is_null().arg_max() if self.series.has_nulls() else None


def _is_nan(value: object) -> bool:
    return isinstance(value, (float, np.floating)) and value != value


def _per_column(codes: Codes, columns: Sequence[pl.Series]) -> list[Codes]:
    return np.split(codes, np.cumsum([len(column) for column in columns])[:-1])


def _number(numbers: dict[Any, int], value: Any) -> int:
    try:
        return numbers.get(value, UNKNOWN)
    except TypeError:
        return UNKNOWN


def restored(values: list[Any], objects: dict[str, Any] | None) -> list[Any]:
    return values if objects is None else [objects.get(value) for value in values]


def offsets_of(counts: Any) -> Offsets:
    return np.concatenate([np.zeros(1, np.int64), np.cumsum(counts, dtype=np.int64)])


def nested(offsets: Offsets, values: pl.Series) -> pl.Series:
    """Cuts a series into lists, without copying it."""
    return pl.Series(_core.nest(offsets, values.rechunk()))
