"""The few rows that together cover most of the data.

The choice is greedy: each turn takes the row that adds most, and the earliest of equals. What a row adds can only fall
from turn to turn, so its last value bounds it, and a turn counts again only the rows whose bound could still win.
"""

from dataclasses import replace
from typing import Protocol, TypeVar

import numpy as np
import polars as pl

from graphlode._containers.database import Database
from graphlode._containers.transactions import Transactions
from graphlode._errors import InputError
from graphlode._input.names import Codes
from graphlode._results import matching, members, renaming
from graphlode._results.baskets import Holders
from graphlode._results.record import Integers, Record

R = TypeVar("R", bound=Record)

_FIRST_BATCH = 16
_BATCH_CELLS = 1 << 21


class Cover(Protocol):
    #: What is covered, in the plural.
    things: str
    #: For each row, at least what it covers.
    bounds: Integers
    #: At least how much is not covered yet.
    left: int

    def gains(self, rows: Integers) -> Integers: ...
    def take(self, row: int) -> None: ...


def representatives(record: R, count: int) -> R:
    cover = _cover(record)
    chosen, adds = _greedy(cover, count)
    gained = pl.Series(adds, dtype=pl.Int64)
    picked = record.take(chosen)
    return replace(
        picked,
        frame=picked.frame.with_columns(adds=gained, covered=gained.cum_sum()),
        info=record.info | {"representatives_of": len(record), "covers": cover.things},
    )


def _greedy(cover: Cover, count: int) -> tuple[list[int], list[int]]:
    bounds, chosen, adds = cover.bounds.astype(np.int64), [], []
    earliness = np.arange(len(bounds))[::-1]
    while len(chosen) < count and len(bounds):
        np.minimum(bounds, cover.left, out=bounds)
        is_counted, batch = bounds == 0, _FIRST_BATCH
        while not is_counted[best := int(bounds.argmax())]:
            ranks = bounds * len(bounds) + earliness
            rivals = np.flatnonzero(ranks > ranks.max(where=is_counted, initial=len(bounds) - 1))
            rows = np.sort(rivals[np.argpartition(-ranks[rivals], min(batch, len(rivals)) - 1)[:batch]])
            bounds[rows], is_counted[rows], batch = cover.gains(rows), True, 4 * batch
        if bounds[best] == 0:
            break
        chosen.append(best)
        adds.append(int(bounds[best]))
        cover.take(best)
        cover.left -= adds[-1]
        bounds[best] = 0
    return chosen, adds


def _cover(record: Record) -> Cover:
    if record._column == "vertices":
        offsets, codes, names = members.of_record(record)
        return _Lists("vertices", len(names), offsets[:-1], np.diff(offsets), codes)
    if record._column == "edges":
        return _Cells(record)
    if isinstance(record._source, Database):
        return _Graphs(renaming.as_mined(record), record._source)
    if isinstance(record._source, Transactions):
        return _Baskets(record, record._source)
    raise InputError(
        "representatives() needs what was mined, which a saved result lacks; pass database= to read_patterns"
    )


class _Lists:
    """Each row lists the numbers, below `total`, of what it covers."""

    def __init__(self, things: str, total: int, starts: Integers, lengths: Integers, codes: Codes) -> None:
        self.things, self.bounds, self.left = things, lengths, total
        self._starts, self._lengths, self._codes, self._is_open = starts, lengths, codes, np.ones(total, bool)

    def gains(self, rows: Integers) -> Integers:
        starts, lengths = self._starts[rows], self._lengths[rows]
        return np.concatenate(
            [
                members.sums(self._is_open[self._codes[members.spans(starts[part], lengths[part])]], lengths[part])
                for part in members.batches(lengths, _BATCH_CELLS)
            ]
        )

    def take(self, row: int) -> None:
        self._is_open[self._codes[self._starts[row] :][: self._lengths[row]]] = False


class _Graphs(_Lists):
    """A row's graphs are listed only when it could win a turn, and then only among those that are not covered yet."""

    def __init__(self, record: Record, database: Database) -> None:
        rows = len(record)
        super().__init__("graphs", len(database), np.full(rows, -1), np.zeros(rows, np.int64), np.empty(0, np.uint32))
        self.bounds = record.frame["support"].to_numpy() if "support" in record.frame else np.full(rows, len(database))
        self._record, self._database = record, database
        self._open: tuple[Integers, Database] | None = (np.arange(len(database)), database)

    def gains(self, rows: Integers) -> Integers:
        if len(new := rows[self._starts[rows] < 0]):
            if self._open is None:
                self._open = (numbers := np.flatnonzero(self._is_open), self._database[numbers])
            numbers, graphs = self._open
            offsets, holders = matching.holders(self._record.take(new), graphs)
            self._starts[new], self._lengths[new] = len(self._codes) + offsets[:-1], np.diff(offsets)
            self._codes = np.concatenate([self._codes, numbers.astype(np.uint32)[holders]])
        return super().gains(rows)

    def take(self, row: int) -> None:
        super().take(row)
        self._open = None


class _Cells:
    """A row covers each of its edges in each of its layers. Sets of layers are held as bits."""

    things = "(edge, layer) cells"

    def __init__(self, record: Record) -> None:
        ends, layers = members.of_column(record, "edges"), members.of_column(record, "layers")
        pairs = pl.Series(ends.codes[::2].astype(np.int64) * len(ends.names) + ends.codes[1::2])
        distinct = pairs.unique().sort()
        self._edges = pairs.replace_strict(distinct, np.arange(len(distinct)), return_dtype=pl.Int64).to_numpy()
        self._starts, self._lengths = ends.offsets[:-1] // 2, ends.sizes // 2
        self._layers = np.zeros((len(record), len(layers.names) // 64 + 1), np.uint64)
        np.add.at(
            self._layers, (layers.rows, layers.codes // 64), np.uint64(1) << (layers.codes % 64).astype(np.uint64)
        )
        self._open = ~np.zeros((len(distinct), self._layers.shape[1]), np.uint64)
        self.bounds, self.left = self._lengths * layers.sizes, len(distinct) * len(layers.names)

    def gains(self, rows: Integers) -> Integers:
        gains = []
        for part in members.batches(self._lengths[rows] * self._layers.shape[1], _BATCH_CELLS):
            lengths = self._lengths[rows[part]]
            cells = self._open[self._edges[members.spans(self._starts[rows[part]], lengths)]]
            cells &= np.repeat(self._layers[rows[part]], lengths, axis=0)
            gains.append(members.sums(np.bitwise_count(cells).sum(axis=1, dtype=np.int64), lengths))
        return np.concatenate(gains)

    def take(self, row: int) -> None:
        self._open[self._edges[self._starts[row] :][: self._lengths[row]]] &= ~self._layers[row]


class _Baskets:
    things = "transactions"

    def __init__(self, record: Record, transactions: Transactions) -> None:
        self.bounds, self.left = record.frame["support"].to_numpy(), len(transactions)
        self._holders = Holders(record, transactions)
        self._open = ~np.zeros(self._holders.words, np.uint64)

    def gains(self, rows: Integers) -> Integers:
        counts = [np.bitwise_count(bits & self._open).sum(axis=1, dtype=np.int64) for bits in self._holders.of(rows)]
        return np.concatenate(counts)

    def take(self, row: int) -> None:
        self._open &= ~next(self._holders.of(np.array([row])))[0]
