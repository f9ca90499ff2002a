"""Sets of items."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, Self, Unpack

import numpy as np
import polars as pl

from graphlode._containers import formats
from graphlode._containers.basket_arrays import Baskets
from graphlode._containers.coercion import coerce
from graphlode._containers.formats.format import TRANSACTIONS, Request
from graphlode._errors import InputError, warn
from graphlode._input.document import Document
from graphlode._input.frames import is_frame, is_sparse
from graphlode._input.names import Codes, Offsets
from graphlode._input.options import Dialect, FileOptions
from graphlode._input.roles import ITEM, TRANSACTION
from graphlode._input.source import is_file
from graphlode._input.spelling import warn_of_lookalikes


class TransactionArrays(NamedTuple):
    items: int
    offsets: Offsets
    values: Codes


class Transactions:
    """Sets of items, made from a list of iterables, by `Transactions.from_frame`, or by `read_transactions`.

    An item that a transaction repeats counts once.
    """

    __module__ = "graphlode"

    def __init__(self, transactions: Iterable[Iterable[Any]]) -> None:
        if _is_table(transactions):
            self._fill(_read(transactions, Dialect()))
            return
        if not isinstance(transactions, Iterable):
            raise InputError(f"expected a path, a frame or a list of transactions, not {type(transactions).__name__}")
        self._fill(Baskets.of_lists(transactions))
        warn_of_lookalikes(self._names.series, "the transactions")
        if isinstance(transactions, list) and _look_one_hot(transactions, self.items):
            warn(
                "the transactions hold only 0 and 1, which are taken as items; pass one-hot rows as an array or a frame"
            )

    def _fill(self, baskets: Baskets) -> Self:
        self._names, self._arrays = baskets.names, TransactionArrays(len(baskets.names), *baskets[1:])
        return self

    @classmethod
    def from_frame(
        cls, frame: Any, *, format: str | None = None, transaction: str | None = None, item: str | None = None
    ) -> Self:
        """From the columns ``transaction`` and ``item``, a list column, a one-hot frame, or a frame of baskets.

        The arguments are those of `read_transactions`.
        """
        frame = frame.to_frame() if isinstance(frame, pl.Series) else frame
        return cls.__new__(cls)._fill(_read(frame, Dialect(), format, transaction, item))

    def __len__(self) -> int:
        return len(self._arrays.offsets) - 1

    def __iter__(self) -> Iterator[list[Any]]:
        items, offsets = self._names.originals(self._arrays.values), self._arrays.offsets
        return (items[offsets[number] : offsets[number + 1]] for number in range(len(self)))

    @property
    def items(self) -> list[Any]:
        """The distinct items."""
        return self._names.originals()

    def __repr__(self) -> str:
        return f"Transactions({len(self):,} transactions, {len(self._names):,} items)"


def _is_table(given: object) -> bool:
    return (is_frame(given) and hasattr(given, "columns")) or is_sparse(given) or isinstance(given, np.ndarray)


def _look_one_hot(rows: list[Any], items: list[Any]) -> bool:
    if len(items) != 2 or set(map(str, items)) not in ({"0", "1"}, {"0.0", "1.0"}, {"False", "True"}):
        return False
    widths = {len(row) if isinstance(row, list | tuple | np.ndarray) else 0 for row in rows}
    return len(rows) > 2 and len(widths) == 1 and min(widths) > 2


def _read(
    given: Any, dialect: Dialect, format: str | None = None, transaction: str | None = None, item: str | None = None
) -> Baskets:
    request = Request(TRANSACTIONS, [TRANSACTION.named(transaction), ITEM.named(item)], format)
    baskets: Baskets = formats.read(Document.open(given, dialect), request)
    return baskets


def read_transactions(
    path: Any,
    *,
    format: str | None = None,
    transaction: str | None = None,
    item: str | None = None,
    **options: Unpack[FileOptions],
) -> Transactions:
    """Read sets of items from a file, a frame, an array or a sparse matrix.

    Parameters
    ----------
    path
        By default each line or row is a transaction, with items divided by blanks, tabs, commas or semicolons. Lines
        without items are not transactions, and a header is skipped only with ``header=True``.
    format
        ``"baskets"``, ``"long"`` (a row for each item), ``"onehot"``, ``"spmf"``, ``"matrixmarket"``, or
        ``"categorical"`` (each cell is the item ``column=value``). All but the last are recognised.
    transaction, item
        The columns of a table with a row for each item.
    **options
        As for `read_graph`.
    """
    return Transactions.__new__(Transactions)._fill(_read(path, Dialect.of(options), format, transaction, item))


def as_transactions(given: Any, options: dict[str, Any]) -> Transactions:
    reader: Any = Transactions
    if is_file(given) or _is_table(given):
        reader = read_transactions
    elif is_frame(given) and not hasattr(given, "iloc"):
        reader = Transactions.from_frame
    return coerce(Transactions, given, reader, options)
