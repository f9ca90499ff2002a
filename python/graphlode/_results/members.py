"""The members of all rows as numbers, so that NumPy can work on them at once."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from graphlode._input.names import UNKNOWN, Codes, Names, offsets_of
from graphlode._results.record import Integers, Record


class Members(NamedTuple):
    """Row `i` has ``codes[offsets[i]:offsets[i + 1]]``, which number `names`."""

    offsets: Integers
    codes: Codes
    names: Names

    @property
    def sizes(self) -> Integers:
        return np.diff(self.offsets)

    @property
    def rows(self) -> Integers:
        """The row of each code."""
        return np.repeat(np.arange(len(self.offsets) - 1), self.sizes)

    def of_row(self, row: int) -> Codes:
        return self.codes[self.offsets[row] : self.offsets[row + 1]]

    def distinct(self) -> "Members":
        """Without the repeats within a row."""
        pairs = np.sort(self.rows * len(self.names) + self.codes)
        rows, codes = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], max(len(self.names), 1))
        return Members(np.searchsorted(rows, np.arange(len(self.offsets))), codes.astype(np.uint32), self.names)


def of_sets(sets: Iterable[Iterable[Any]]) -> Members:
    lists = [list(members) for members in sets]
    names, codes = Names.of_objects(member for members in lists for member in members)
    return Members(offsets_of([len(members) for members in lists]), codes, names).distinct()


def flattened(lists: pl.Series) -> tuple[Integers, pl.Series]:
    """The offsets of a list column, and its values."""
    lengths = lists.list.len()
    return offsets_of(lengths.to_numpy()), lists.filter(lengths > 0).explode()


def of_column(record: Record, column: str) -> Members:
    """For ``edges`` the members are the ends, with each source before its target."""
    offsets, values = flattened(record.frame[column])
    if column != "edges":
        names, (codes,) = Names.of_columns([values])
        return Members(offsets, codes, Names(names.series, record._objects.get(column)))
    names, ends = Names.of_columns([values.struct.field("source"), values.struct.field("target")])
    return Members(2 * offsets, np.stack(ends, axis=1).ravel(), Names(names.series, record._objects.get("source")))


def of_record(record: Record) -> Members:
    """The vertices or the items of each row."""
    members = of_column(record, record._column or "")
    return members.distinct() if record._column == "edges" else members


def numbers_in(theirs: Names, names: Names, record: Record) -> Codes:
    """The number in `theirs` of each of the record's `names`, whether or not `theirs` were renamed too."""
    shown = names.originals()
    if not record._renamed:
        return theirs.find(shown)
    as_mined, as_shown = theirs.find(record._renamed.get(name, name) for name in shown), theirs.find(shown)
    return as_shown if (as_shown == UNKNOWN).sum() < (as_mined == UNKNOWN).sum() else as_mined


def spans(starts: Integers, lengths: Integers) -> Integers:
    """All positions of some ranges, range after range."""
    offsets = offsets_of(lengths)
    return np.repeat(starts - offsets[:-1], lengths) + np.arange(offsets[-1])


def sums(values: Any, lengths: Integers) -> Integers:
    """The sum of each run of `values`."""
    return np.diff(offsets_of(values)[offsets_of(lengths)])


def batches(costs: Integers, budget: int) -> Iterator[slice]:
    """Runs of rows that each cost about `budget`, which bounds memory and lets Ctrl-C through."""
    totals, start = offsets_of(costs), 0
    while start < len(costs):
        end = max(start + 1, int(np.searchsorted(totals, totals[start] + budget, side="right")) - 1)
        yield slice(start, end)
        start = end
