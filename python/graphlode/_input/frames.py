"""Frames of any library as Polars frames, with no value changed."""

from itertools import chain
from typing import Any

import numpy as np
import polars as pl

from graphlode._errors import InputError


def is_frame(given: object) -> bool:
    return isinstance(given, pl.DataFrame | pl.LazyFrame) or is_pandas(given) or hasattr(given, "__arrow_c_stream__")


def is_pandas(given: object) -> bool:
    return hasattr(given, "iloc") and hasattr(given, "columns")


def is_series(given: object) -> bool:
    return isinstance(given, pl.Series) or (hasattr(given, "iloc") and not hasattr(given, "columns"))


def is_sparse(given: object) -> bool:
    return hasattr(given, "tocsr")


def is_text(column: pl.Series) -> bool:
    return column.dtype in (pl.String, pl.Categorical, pl.Enum)


def to_frame(given: Any) -> pl.DataFrame:
    try:
        if is_pandas(given):
            return pl.DataFrame([_from_pandas(str(name), column) for name, column in given.items()])
        if is_frame(given) or isinstance(given, dict):
            return given.collect() if isinstance(given, pl.LazyFrame) else pl.DataFrame(given)
    except (pl.exceptions.PolarsError, TypeError, ValueError, OSError) as error:
        raise InputError(f"the frame cannot be read: {str(error).splitlines()[0]}") from error
    raise InputError(f"expected a path, an open file, a frame, a matrix or a graph, not {type(given).__name__}")


def _from_pandas(name: str, column: Any) -> pl.Series:
    """Through NumPy, since Polars needs pyarrow for all but pandas' plainest columns. What pandas misses is null."""
    if hasattr(column, "cat"):
        codes = pl.Series(column.cat.codes.to_numpy()).replace(-1, None)
        return _from_pandas(name, column.cat.categories.to_series()).gather(codes)
    if hasattr(column.dtype, "subtype") and hasattr(column, "sparse"):
        column = column.sparse.to_dense()
    dtype = getattr(column.dtype, "numpy_dtype", column.dtype)
    if not isinstance(dtype, np.dtype) or dtype.kind not in "biufM":
        return series_of(name, column.to_numpy(object, na_value=None).tolist())
    if dtype.kind == "M":
        return pl.Series(name, column.to_numpy("datetime64[ms]" if dtype == "datetime64[s]" else dtype))
    if dtype is column.dtype:
        return pl.Series(name, column.to_numpy(), nan_to_null=True)
    values = pl.Series(name, column.to_numpy(dtype, na_value=dtype.type(0)), nan_to_null=True)
    return values.set(pl.Series(column.isna().to_numpy()), None)


def series_of(name: str, values: list[Any]) -> pl.Series:
    """A series that changes no value: a mix of types stays a mix."""
    types = set(map(type, values)) - {type(None)}
    held: set[Any] = set(map(type, chain.from_iterable(filter(None, values)))) if types == {list} else types
    if len(held) <= 1 and held <= {str, int, float, bool}:
        try:
            kind: Any = held.pop() if held else str
            dtype = pl.Series(dtype=kind).dtype
            return pl.Series(name, values, dtype=pl.List(dtype) if types == {list} else dtype)
        except (TypeError, OverflowError):
            pass  # An integer beyond 64 bits.
    return pl.Series(name, values, dtype=pl.Object)


def whole_if_possible(column: pl.Series) -> pl.Series:
    """pandas makes floats of whole numbers once a cell is empty. NaN becomes null."""
    if not column.dtype.is_float():
        return column
    column = column.fill_nan(None)
    whole = column.cast(pl.Int64, strict=False)
    return whole if whole.eq_missing(column).all() else column


def frame_of_array(array: np.ndarray) -> pl.DataFrame:
    """Its columns are called as those of a file without a header."""

    def column(name: str, cells: np.ndarray) -> pl.Series:
        if cells.dtype != object:
            return whole_if_possible(pl.Series(name, cells))
        return series_of(name, [None if isinstance(cell, float) and cell != cell else cell for cell in cells])

    return pl.DataFrame([column(f"column_{at}", cells) for at, cells in enumerate(array.T, start=1)])
