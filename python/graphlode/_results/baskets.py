"""Looking for mined itemsets in transactions."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphlode._containers.transactions import Transactions
from graphlode._errors import InputError, LimitError, import_extra
from graphlode._input.names import UNKNOWN, offsets_of
from graphlode._results import members
from graphlode._results.matching import MAX_DENSE_CELLS
from graphlode._results.record import Integers, Record

Bits = NDArray[np.uint64]

# The words that one step works on, which fit in the processor's cache.
_BATCH_WORDS = 1 << 17


class Holders:
    """For each item of some itemsets a bit per transaction. An itemset lies where the bits of all its items are set."""

    def __init__(self, record: Record, transactions: Transactions) -> None:
        self._itemsets = members.of_record(record)
        names, arrays = self._itemsets.names, transactions._arrays
        numbers = members.numbers_in(transactions._names, names, record)
        is_known = numbers != UNKNOWN
        if len(names) and len(transactions._names) and not is_known.any():
            ours, theirs = names.originals()[0], transactions.items[0]
            if isinstance(ours, str) != isinstance(theirs, str):
                raise InputError(
                    f"the items of the patterns are like {ours!r} and those of the transactions like {theirs!r}, so "
                    "nothing could match; give both the same kind of item (items from a file are text)"
                )
        codes = np.full(len(transactions._names), -1)
        codes[numbers[is_known]] = np.flatnonzero(is_known)
        items = codes[arrays.values]
        owners = np.repeat(np.arange(len(transactions)), np.diff(arrays.offsets))[items >= 0]
        self.words = len(transactions) // 64 + 1
        self._bits: Bits = np.zeros((len(names), self.words), "<u8")
        # No transaction has an item twice, so adding sets the bits.
        masks = np.uint64(1) << (owners % 64).astype(np.uint64)
        np.add.at(self._bits.reshape(-1), items[items >= 0] * self.words + owners // 64, masks)

    def of(self, rows: Integers) -> Iterator[Bits]:
        """The transactions of each of `rows`, a batch at a time."""
        offsets, codes, _ = self._itemsets
        for batch in members.batches(np.full(len(rows), self.words), _BATCH_WORDS):
            starts, lasts = offsets[rows[batch]], offsets[rows[batch] + 1] - 1
            bits = self._bits[codes[starts]]
            for step in range(1, (lasts - starts).max() + 1):
                bits &= self._bits[codes[np.minimum(starts + step, lasts)]]
            yield bits


def transform(record: Record, transactions: Transactions, sparse: bool) -> Any:
    shape = (len(transactions), len(record))
    if not sparse and shape[0] * shape[1] > MAX_DENSE_CELLS:
        raise LimitError(
            f"a matrix of {shape[0]:,} transactions by {shape[1]:,} itemsets is over 4 GiB; pass sparse=True, "
            "or fewer itemsets"
        )
    counts, holders = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
    for bits in Holders(record, transactions).of(np.arange(len(record))):
        rows, words = np.nonzero(bits)
        which, places = np.nonzero(np.unpackbits(bits[rows, words].view(np.uint8), bitorder="little").reshape(-1, 64))
        counts.append(np.bitwise_count(bits).sum(axis=1, dtype=np.int64))
        holders.append(words[which] * 64 + places)
    supports, found = np.concatenate(counts), np.concatenate(holders)
    if sparse:
        scipy = import_extra("scipy.sparse", "sklearn", "sparse=True")
        return scipy.csc_array((np.ones(len(found)), found, offsets_of(supports)), shape=shape).tocsr()
    matrix = np.zeros(shape)
    matrix[found, np.repeat(np.arange(len(record)), supports)] = 1
    return matrix
