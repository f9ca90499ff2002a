"""Sets of items."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple, Self, Unpack

import numpy as np
import polars as pl

from graphlode import _core
from graphlode._containers.coercion import coerce
from graphlode._errors import InputError
from graphlode._input import layout
from graphlode._input.names import Codes, Names, Offsets, offsets_of
from graphlode._input.options import Dialect, FileOptions
from graphlode._input.parsing import line_errors, text_for_parser
from graphlode._input.roles import ITEM, TRANSACTION, Role
from graphlode._input.source import is_file, load
from graphlode._input.table import Table, is_frame, parquet_frame, to_frame
from graphlode._input.text import decode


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
        if not isinstance(transactions, Iterable):
            raise InputError(f"expected a path, a frame or a list of transactions, not {type(transactions).__name__}")
        lists = []
        for number, items in enumerate(transactions):
            if isinstance(items, str | bytes) or not isinstance(items, Iterable):
                raise InputError(f"transaction {number} is {items!r}, and must be a list or set of items")
            lists.append(list(items))
        self._fill(
            *Names.of_objects(item for items in lists for item in items), offsets_of([len(items) for items in lists])
        )

    def _fill(self, names: Names, codes: Codes, offsets: Offsets) -> Self:
        if (missing := names.missing()) is not None:
            number = np.searchsorted(offsets, (codes == missing).argmax(), side="right") - 1
            raise InputError(f"transaction {number} has a missing or empty item; remove it")
        self._names, self._arrays = (
            names,
            TransactionArrays(len(names), *_core.distinct_items(offsets, codes, len(names))),
        )
        return self

    @classmethod
    def from_frame(cls, frame: Any, *, transaction: str | None = None, item: str | None = None) -> Self:
        """From the columns ``transaction`` and ``item``, from one list column, or from a Boolean column per item."""
        frame, made = to_frame(frame.to_frame() if isinstance(frame, pl.Series) else frame), cls.__new__(cls)
        lists = [column for column in frame if column.dtype == pl.List and item in (None, column.name)]
        if len(lists) == 1 and transaction is None:
            lengths = lists[0].list.len().fill_null(0)
            names, (codes,) = Names.of_columns([lists[0].filter(lengths > 0).explode()])
            return made._fill(names, codes, offsets_of(lengths.to_numpy()))
        if set(frame.dtypes) == {pl.Boolean}:
            names, numbers = Names.of_objects(frame.columns)
            rows, columns = np.nonzero(frame.fill_null(False).to_numpy())
            return made._fill(names, numbers[columns], offsets_of(np.bincount(rows, minlength=len(frame))))
        return cls._of_table(Table.load(frame, [TRANSACTION.named(transaction), ITEM.named(item)]))

    @classmethod
    def _of_table(cls, table: Table) -> Self:
        (_, (owners,)), (names, (codes,)) = table.names("transaction"), table.names("item")
        return cls.__new__(cls)._fill(names, codes[np.argsort(owners, kind="stable")], offsets_of(np.bincount(owners)))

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


def read_transactions(
    path: Any, *, transaction: str | None = None, item: str | None = None, **options: Unpack[FileOptions]
) -> Transactions:
    """Read transactions, one a line, with items divided by blanks, tabs, commas or semicolons.

    A table whose header names a ``transaction`` and an ``item`` column is read as one item a row. Lines without items
    are not transactions. The options are those of `read_graph`; a header is skipped only with ``header=True``.
    """
    dialect, roles = Dialect.of(options), [TRANSACTION.named(transaction), ITEM.named(item)]
    file = load(path, dialect)
    if (frame := parquet_frame(file)) is not None:
        return Transactions.from_frame(frame, transaction=transaction, item=item)
    text = decode(file, dialect)
    sample = [
        line
        for line in islice(layout.lines(text, file.name), 100)
        if not line.text.lstrip().startswith(layout.comment_marks(dialect))
    ]
    separator = dialect.separator or _separator([line.text.strip() for line in sample])
    if transaction or item or (dialect.header is not False and _has_header(sample, separator, roles)):
        return Transactions._of_table(Table.of_text(text, file.name, roles, dialect))
    if dialect.header and sample:
        text = text[: sample[0].start] + text[sample[0].start + len(sample[0].text.encode()) :]
    with line_errors(file.name):
        names, (offsets, values) = _core.parse_item_lists(*text_for_parser(text, file.name, separator, dialect))
    if len(offsets) == 1:
        raise InputError(f"{file.name} has no transactions")
    made = Transactions.__new__(Transactions)
    made._names = Names(pl.Series(names))
    made._arrays = TransactionArrays(len(made._names), offsets, values)
    return made


def _separator(lines: list[str]) -> str:
    """The mark that divides most lines, unless more lines have blanks and not that mark."""
    bare = ["".join(line.split('"')[::2]) for line in lines]
    mark = max("\t;,|", key=lambda mark: sum(mark in line for line in bare))
    is_blank_run = mark == "\t" and all(word.isdecimal() for line in bare for word in line.split())
    return (
        mark
        if sum(mark in line for line in bare) > sum(" " in line and mark not in line for line in bare)
        and not is_blank_run
        else " "
    )


def _has_header(sample: list[layout.Line], separator: str, roles: list[Role]) -> bool:
    return any(
        all(role.matches(layout.split(line.text, separator)) for role in roles)
        for line in sample[:3]
        if len(line.text) < 1000
    )


def as_transactions(given: Any, options: dict[str, Any]) -> Transactions:
    is_table = is_frame(given) and not (hasattr(given, "iloc") and not hasattr(given, "columns"))
    reader: Any = read_transactions if is_file(given) else Transactions.from_frame if is_table else Transactions
    return coerce(Transactions, given, reader, options)
