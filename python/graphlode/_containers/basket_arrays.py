"""Transactions as any format gives them."""

from collections.abc import Iterable
from typing import Any, NamedTuple, Self

import numpy as np

from graphlode import _core
from graphlode._errors import InputError
from graphlode._input.names import Codes, Names, Offsets, offsets_of


class Baskets(NamedTuple):
    """No transaction repeats an item."""

    names: Names
    offsets: Offsets
    items: Codes

    @classmethod
    def of_codes(cls, names: Names, codes: Codes, offsets: Offsets) -> Self:
        if (missing := names.missing()) is not None:
            number = np.searchsorted(offsets, (codes == missing).argmax(), side="right") - 1
            raise InputError(f"transaction {number} has a missing or empty item; remove it")
        return cls(names, *_core.distinct_items(offsets, codes, len(names)))

    @classmethod
    def of_lists(cls, transactions: Iterable[Any]) -> Self:
        lists = []
        for number, items in enumerate(transactions):
            if isinstance(items, str | bytes) or not isinstance(items, Iterable):
                raise InputError(f"transaction {number} is {items!r}, and must be a list or set of items")
            lists.append(list(items))
        names, codes = Names.of_objects(item for items in lists for item in items)
        return cls.of_codes(names, codes, offsets_of([len(items) for items in lists]))
