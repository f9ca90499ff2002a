"""A table with a row for each item of each transaction."""

import numpy as np

from graphlode._containers.basket_arrays import Baskets
from graphlode._containers.formats.format import TRANSACTIONS, Format, Request
from graphlode._input import layout
from graphlode._input.document import Document
from graphlode._input.names import offsets_of
from graphlode._input.roles import ITEM, TRANSACTION


def recognises(document: Document, request: Request) -> bool:
    if request.chose_columns:
        return request.chose("transaction", "item") and (request.chose("transaction") or not document.list_columns)
    if document.dialect.header is False or document.list_columns:
        return False
    lines = (layout.split(line.text, document.separator) for line in document.head[:3] if len(line.text) < 1000)
    return any(TRANSACTION.matches(cells) and ITEM.matches(cells) for cells in [document.header, *lines])


def read(document: Document, request: Request) -> Baskets:
    table = document.table(request.roles)
    (_, (owners,)), (names, (codes,)) = table.names("transaction"), table.names("item")
    return Baskets.of_codes(names, codes[np.argsort(owners, kind="stable")], offsets_of(np.bincount(owners)))


FORMAT = Format("long", "a table of transactions and items", (TRANSACTIONS,), recognises, read)
