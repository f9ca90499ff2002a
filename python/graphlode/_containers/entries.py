"""The entries of a matrix that are not 0, as the edges of a network or as the items of transactions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from graphlode._containers.basket_arrays import Baskets
from graphlode._containers.network import Network
from graphlode._errors import InputError, counted
from graphlode._input import findings
from graphlode._input.frames import is_sparse
from graphlode._input.names import Names, Offsets, offsets_of
from graphlode._input.roles import Role
from graphlode._input.table import Origin, Table

#: A correlation matrix differs from its transpose by rounding.
SYMMETRY_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Entries:
    shape: tuple[int, int]
    rows: Offsets
    columns: Offsets
    values: NDArray[Any]

    @classmethod
    def of_array(cls, array: Any, name: str) -> Self:
        if array.ndim != 2 or array.dtype.kind not in "biuf":
            raise InputError(
                f"{name} is not a matrix of real numbers: it has shape {array.shape} and type {array.dtype}"
            )
        if not is_sparse(array):
            rows, columns = np.nonzero(array)
            return cls.of_triples(array.shape, rows, columns, array[rows, columns])
        (triples := array.tocoo(copy=True)).sum_duplicates()
        return cls.of_triples(array.shape, triples.row, triples.col, triples.data)

    @classmethod
    def of_triples(
        cls, shape: tuple[int, int], rows: NDArray[Any], columns: NDArray[Any], values: NDArray[Any]
    ) -> Self:
        """NaN is a missing entry."""
        if missing := int(np.isnan(values).sum()):
            findings.note_dropped(counted(missing, "empty cell"))
        entries = cls(shape, rows.astype(np.int64, copy=False), columns.astype(np.int64, copy=False), values)
        return entries._select((values != 0) & ~np.isnan(values))

    def _select(self, kept: NDArray[Any]) -> Self:
        return type(self)(self.shape, self.rows[kept], self.columns[kept], self.values[kept])

    def mirrored(self) -> Self:
        """The symmetric matrix of which this is one triangle."""
        other = self._select(self.rows != self.columns)
        rows, columns = np.concatenate([self.rows, other.columns]), np.concatenate([self.columns, other.rows])
        return type(self)(self.shape, rows, columns, np.concatenate([self.values, other.values]))

    def is_triangular(self) -> bool:
        return bool((self.rows <= self.columns).all() or (self.rows >= self.columns).all())

    def is_symmetric(self) -> bool:
        keys, opposite = self.rows * self.shape[1] + self.columns, self.columns * self.shape[1] + self.rows
        ours, theirs = np.argsort(keys, kind="stable"), np.argsort(opposite, kind="stable")
        return np.array_equal(keys[ours], opposite[theirs]) and np.allclose(
            self.values[ours], self.values[theirs], rtol=SYMMETRY_TOLERANCE, atol=0
        )

    def network(
        self, labels: pl.Series, name: str, roles: Sequence[Role], directed: bool | None, *, is_pattern: bool = False
    ) -> Network:
        """The diagonal holds no edges. Unless `directed`, a symmetric or triangular matrix is undirected."""
        names, (codes,) = Names.of_columns([labels])
        if len(names) < len(labels) or names.missing() is not None:
            raise InputError(f"{name} has a row without a name of its own; give each a different one")
        entries = self._select(self.rows != self.columns)
        if loops := len(self.rows) - len(entries.rows):
            findings.note_dropped(f"{counted(loops, 'value')} on the diagonal")
        if not directed and entries.is_symmetric():
            entries, directed = entries._select(entries.rows < entries.columns), False
        elif not directed:
            directed = not entries.is_triangular()
        sources, targets = codes[entries.rows], codes[entries.columns]

        def locate(row: int) -> str:
            return "row {!r}, column {!r}".format(*names.originals(np.array([sources[row], targets[row]])))

        value = next(role for role in roles if role.numeric)
        columns = {} if is_pattern else {value.keyword: "entries"}
        table = Table.of_known(pl.DataFrame({"entries": entries.values}), Origin(name, locate), columns, roles, None)
        return Network(names, sources, targets, replace(table, is_matrix=True), directed)

    def baskets(self, items: pl.Series, name: str) -> Baskets:
        """A count above 1 also says that the item is present."""
        for at in np.flatnonzero(self.values < 0)[:1]:
            raise InputError(
                f"{name}: transaction {self.rows[at]} has {self.values[at]} under {items[int(self.columns[at])]!r}; "
                "an item is present (1, True or a count) or absent (0, False or empty)"
            )
        names, (codes,) = Names.of_columns([items])
        offsets = offsets_of(np.bincount(self.rows, minlength=self.shape[0]))
        return Baskets.of_codes(names, codes[self.columns[np.argsort(self.rows, kind="stable")]], offsets)
