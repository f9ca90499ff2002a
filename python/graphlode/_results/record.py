"""What a result holds. The modules that read a result take a `Record`, and `Patterns` adds their work as methods."""

import operator
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from graphlode._errors import InputError, counted
from graphlode._input.names import restored

Integers = NDArray[np.int64]

#: The columns that say how good a pattern is. A frame is judged by the first that it has.
SCORES = ("log10_p_value", "importance", "reliability", "expected_support", "probability", "support")


@dataclass(frozen=True, eq=False, repr=False)
class Record:
    frame: pl.DataFrame
    complete: bool
    info: dict[str, Any]
    miner: str
    parameters: dict[str, Any]
    directed: bool = False
    #: The container that was mined. A result that was read from a file has its `Network`, or nothing.
    _source: Any = None
    #: For the names that the frame can hold only as text, the originals: by column, or "source", "target" or "label" of
    #: an edge.
    _objects: dict[str, dict[str, Any]] = field(default_factory=dict)
    #: From each name that `rename` gave to the one in the source.
    _renamed: dict[Any, Any] | None = None
    #: Whether the user chose the order of the rows, so that no display should put others first.
    _is_arranged: bool = False

    def __len__(self) -> int:
        return len(self.frame)

    def row(self, i: int) -> dict[str, Any]:
        """Row `i` as a dict."""
        return self._restored(self.frame.row(self._position(i), named=True))

    def take(self, rows: Any) -> Self:
        """Some rows, by their numbers or by a Boolean mask with an entry for each row."""
        rows = np.asarray(rows if hasattr(rows, "__array__") else list(rows))
        if rows.ndim != 1 or (rows.size and rows.dtype.kind not in "biu"):
            raise TypeError(f"rows are chosen by a list of whole numbers or a Boolean mask, not by {rows.dtype} values")
        if rows.dtype == bool:
            if len(rows) != len(self):
                raise IndexError(f"the mask has {len(rows):,} entries, for {counted(len(self), 'pattern')}")
            return replace(self, frame=self.frame.filter(pl.Series(rows)))
        for extreme in (rows.min(), rows.max()) if rows.size else ():
            self._position(extreme)
        return replace(self, frame=self.frame[rows.astype(np.int64) % max(len(self), 1)], _is_arranged=True)

    def _position(self, index: Any) -> int:
        if isinstance(index, bool) or not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no pattern {index} among {len(self):,}")
        return operator.index(index) % len(self)

    def _restored(self, row: dict[str, Any]) -> dict[str, Any]:
        for key, objects in self._objects.items():
            if key in row:
                row[key] = restored(row[key], objects) if isinstance(row[key], list) else objects.get(row[key])
            elif key in ("source", "target", "label"):
                row["edges"] = [edge | {key: objects.get(edge[key])} for edge in row["edges"]]
        return row

    @property
    def _column(self) -> str | None:
        """The column that says what each pattern is made of. A plain table, as of tree-widths, has none."""
        return next((name for name in ("labels", "vertices", "items", "edges") if name in self.frame.columns), None)

    @property
    def _score(self) -> str | None:
        return next((name for name in SCORES if name in self.frame.columns), None)

    @property
    def _needs_ranking(self) -> bool:
        """Most miners give the best rows first. Labelled subgraphs and itemsets come in the order of the search."""
        is_in_search_order = self._column in ("labels", "items") and self._score not in (None, "log10_p_value")
        return is_in_search_order and not self._is_arranged

    def _best(self, count: int) -> Integers:
        """The rows to show if only `count` can be."""
        if not self._needs_ranking:
            return np.arange(min(count, len(self)))
        order = pl.arg_sort_by([self._score or "size", "size"], descending=True, maintain_order=True)
        return self.frame.select(order.head(count)).to_series().to_numpy().astype(np.int64)

    def _require(self, method: str, *columns: str) -> None:
        """Refuses a result whose patterns are made of something else."""
        if self._column not in columns:
            nouns = {"labels": "labelled subgraphs", "vertices": "vertex sets", "items": "itemsets"}
            wanted = " or ".join(nouns.get(column, "edge sets") for column in columns)
            raise InputError(f"{method} is for {wanted}, and these rows come from {self.miner}")

    @property
    def _cause(self) -> str:
        """Why an incomplete run ended."""
        limit = self.info.get("stopped_by") or "a limit"
        return "the full answer is out of reach" if limit == "out_of_reach" else f"stopped by {limit}"

    @property
    def _caveats(self) -> list[str]:
        """What the rows do not promise, though their kind suggests it."""
        caveats = {
            "best found, not proven largest": self.info.get("optimal") is False,
            "maximal only in that no single vertex can be added": self.info.get("maximality") == "local",
        }
        return [caveat for caveat, holds in caveats.items() if holds]

    def _headline(self) -> str:
        state = "; ".join(["complete" if self.complete else f"INCOMPLETE: {self._cause}", *self._caveats])
        return f"{counted(len(self), 'pattern' if self._column else 'row')} from {self.miner} ({state})"
