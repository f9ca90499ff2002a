"""For each kind of result, what its rows cover, and how much of that is still open."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol, Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from graphlode._containers.database import Database
from graphlode._containers.transactions import Transactions
from graphlode._errors import InputError
from graphlode._input.names import Codes
from graphlode._results import matching, members, renaming
from graphlode._results.baskets import Holders
from graphlode._results.prefixes import Prefixes
from graphlode._results.record import Integers, Record

_BATCH_CELLS = 1 << 21
# Prefixes are matched if the rows would take more pairs of a row and a graph than this, and then only those that so
# many rows share.
_FEW_MATCHES, _LEAST_SHARED = 5_000, 3


class Cover(Protocol):
    #: What is covered, in the plural.
    things: str
    #: For each row, at least what it covers.
    bounds: Integers
    #: At least how much is not covered yet.
    left: int

    def gains(self, rows: Integers, needed: Integers) -> Integers:
        """What each row would add. Where that is below what it needs to win, any bound below that will do."""

    def take(self, row: int) -> None:
        """Closes what the row covers."""


def of(record: Record) -> Cover:
    if record._column == "vertices":
        return _Vertices(record)
    if record._column == "edges":
        return _Cells(record)
    if isinstance(record._source, Database):
        return _Graphs(renaming.as_mined(record), record._source)
    if isinstance(record._source, Transactions):
        return _Baskets(record, record._source)
    raise InputError(
        "representatives() needs what was mined, which a saved result lacks; pass database= to read_patterns"
    )


@dataclass
class _Runs:
    """A list of numbers for each row, as a run of `codes`. A list that is not known yet starts at -1."""

    starts: Integers
    lengths: Integers
    codes: Codes

    @classmethod
    def unknown(cls, rows: int) -> Self:
        return cls(np.full(rows, -1), np.zeros(rows, np.int64), np.empty(0, np.uint32))

    def learn(self, rows: Integers, offsets: Integers, codes: Codes) -> None:
        self.starts[rows], self.lengths[rows] = len(self.codes) + offsets[:-1], np.diff(offsets)
        self.codes = np.concatenate([self.codes, codes])

    def of(self, row: int) -> Codes:
        return self.codes[self.starts[row] :][: self.lengths[row]]

    def count(self, rows: Integers, is_open: NDArray[np.bool_]) -> Integers:
        """How many numbers of each list are open."""
        starts, lengths, counts = self.starts[rows], self.lengths[rows], np.zeros(len(rows), np.int64)
        for part in members.batches(lengths, _BATCH_CELLS):
            counts[part] = members.sums(is_open[self.codes[members.spans(starts[part], lengths[part])]], lengths[part])
        return counts


class _Vertices:
    things = "vertices"

    def __init__(self, record: Record) -> None:
        found = members.of_record(record)
        self.bounds, self.left = found.sizes, len(found.names)
        self._vertices, self._is_open = _Runs(found.offsets[:-1], found.sizes, found.codes), np.ones(self.left, bool)

    def gains(self, rows: Integers, needed: Integers) -> Integers:
        return self._vertices.count(rows, self._is_open)

    def take(self, row: int) -> None:
        self._is_open[self._vertices.of(row)] = False


class _Graphs:
    """Matching is dear. So a row is matched only once it could win a turn, and only in the graphs still open.

    Before many rows are matched, the prefixes that they share are: most rows then prove unable to win.
    """

    things = "graphs"

    def __init__(self, record: Record, database: Database) -> None:
        self.left = len(database)
        self.bounds = (
            record.frame["support"].to_numpy() if "support" in record.frame else np.full(len(record), self.left)
        )
        self._record, self._database, self._is_open = record, database, np.ones(len(database), bool)
        self._open, self._holders = database, _Runs.unknown(len(record))

    @cached_property
    def _prefixes(self) -> Prefixes:
        return Prefixes(self._record)

    @cached_property
    def _levels(self) -> list[tuple[int, Integers, _Runs]]:
        """For some lengths, each row's prefix, and the graphs that hold each prefix."""
        return [(length, numbers, _Runs.unknown(numbers.max() + 1)) for length, numbers in self._prefixes.numbered()]

    def gains(self, rows: Integers, needed: Integers) -> Integers:
        gains, is_new = np.full(len(rows), self.left), self._holders.starts[rows] < 0
        for length, numbers, holders in self._levels if is_new.sum() * self.left > _FEW_MATCHES else ():
            waiting = np.flatnonzero(is_new & (gains >= needed) & (numbers[rows] >= 0))
            prefixes, firsts, which, uses = np.unique_all(numbers[rows[waiting]])
            if (is_worth := (holders.starts[prefixes] < 0) & (uses >= _LEAST_SHARED)).any():
                patterns = self._prefixes.of(rows[waiting[firsts[is_worth]]], length)
                holders.learn(prefixes[is_worth], *self._match(patterns))
            bounds = np.where(holders.starts[prefixes] < 0, self.left, holders.count(prefixes, self._is_open))
            gains[waiting] = np.minimum(gains[waiting], bounds[which])
        if len(new := rows[is_new & (gains >= needed)]):
            self._holders.learn(new, *self._match(self._record.take(new)))
        return np.where(self._holders.starts[rows] < 0, gains, self._holders.count(rows, self._is_open))

    def _match(self, patterns: Record) -> tuple[Integers, Codes]:
        numbers = np.flatnonzero(self._is_open).astype(np.uint32)
        if len(self._open) > len(numbers):
            self._open = self._database[numbers]
        offsets, holders = matching.holders(patterns, self._open)
        return offsets, numbers[holders]

    def take(self, row: int) -> None:
        self._is_open[self._holders.of(row)] = False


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

    def gains(self, rows: Integers, needed: Integers) -> Integers:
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

    def gains(self, rows: Integers, needed: Integers) -> Integers:
        counts = [np.bitwise_count(bits & self._open).sum(axis=1, dtype=np.int64) for bits in self._holders.of(rows)]
        return np.concatenate(counts)

    def take(self, row: int) -> None:
        self._open &= ~next(self._holders.of(np.array([row])))[0]
