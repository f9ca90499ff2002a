"""MatrixMarket, in its coordinate and array forms. Rows and columns are named by their numbers, from 1.

It is read with Polars, so that it needs no extra, a fault has its line, and a false size allocates nothing.
"""

import re

import numpy as np
import polars as pl

from graphlode._containers.basket_arrays import Baskets
from graphlode._containers.entries import Entries
from graphlode._containers.formats.format import GRAPH, TRANSACTIONS, Format, Request, check_declared
from graphlode._containers.network import Network
from graphlode._errors import InputError
from graphlode._input.document import Document
from graphlode._input.names import Offsets
from graphlode._input.numbers import first_true
from graphlode._input.table import Origin, Table

_BANNER = rb"(?i)\s*%+ *MatrixMarket\s+matrix\s+(coordinate|array)\s+(\w+)[ \t]*([\w-]*)"


def read(document: Document, request: Request) -> Network | Baskets:
    entries, is_pattern = _entries(document)
    height, width = entries.shape
    if request.reader == TRANSACTIONS:
        return entries.baskets(_numbers(width), document.name)
    if height != width:
        raise InputError(
            f"{document.name} has {height:,} rows and {width:,} columns, and a network's matrix is square; "
            "if the columns are items, read it with read_transactions"
        )
    return entries.network(_numbers(width), document.name, request.edge_roles, request.directed, is_pattern=is_pattern)


def _numbers(count: int) -> pl.Series:
    return pl.Series(np.arange(1, count + 1)).cast(pl.String)


def _entries(document: Document) -> tuple[Entries, bool]:
    banner, lines = re.match(_BANNER, document.only_text()), document.lines()
    if banner is None or lines.is_empty():
        raise InputError(
            f'{document.name} needs a line such as "%%MatrixMarket matrix coordinate real general", and sizes'
        )
    form, field, symmetry = (word.decode().lower() for word in banner.groups())
    if field == "complex" or symmetry not in ("general", "symmetric", ""):
        raise InputError(
            f"{document.name} is a {field} {symmetry} matrix; only real general or symmetric ones are read"
        )
    sizes, is_dense = lines["text"][0].split(), form == "array"
    if len(sizes) != 3 - is_dense or not all(re.fullmatch("[0-9]{1,18}", size) for size in sizes):
        document.origin(lines).fail(0, "expected the numbers of rows and columns" + ", and of entries" * (not is_dense))
    height, width, is_symmetric = int(sizes[0]), int(sizes[1]), symmetry == "symmetric"
    check_declared(max(height, width), "rows or columns", document)
    if is_symmetric and height != width:
        document.origin(lines).fail(0, "a symmetric matrix has as many rows as columns")
    count = int(sizes[2]) if not is_dense else height * (height + 1) // 2 if is_symmetric else height * width
    if len(lines) - 1 != count:
        raise InputError(f"{document.name} declares {count:,} entries and has {len(lines) - 1:,}; it may be cut off")
    words, origin = lines["text"][1:].str.extract_all(r"\S+"), document.origin(lines[1:])
    if not is_dense:
        rows, columns = _indices(words, 0, height, origin), _indices(words, 1, width, origin)
    else:
        columns, rows = np.triu_indices(height) if is_symmetric else np.divmod(np.arange(count), max(height, 1))
    cells = words.list.get(0 if is_dense else 2, null_on_oob=True).to_frame("value")
    values = np.ones(count) if field == "pattern" else Table(cells, origin, {"value": "value"}).numbers("value")
    entries = Entries.of_triples((height, width), rows, columns, values)
    return entries.mirrored() if is_symmetric else entries, field == "pattern"


def _indices(words: pl.Series, position: int, most: int, origin: Origin) -> Offsets:
    numbers = words.list.get(position, null_on_oob=True).cast(pl.Int64, strict=False)
    if (row := first_true(~numbers.is_between(1, most).fill_null(False))) is not None:
        origin.fail(row, f"expected a {('row', 'column')[position]} number from 1 to {most:,}")
    return (numbers - 1).to_numpy()


FORMAT = Format(
    "matrixmarket",
    "a MatrixMarket file",
    (GRAPH, TRANSACTIONS),
    lambda document, _: re.match(rb"(?i)\s*%+ *MatrixMarket", document.start) is not None,
    read,
)
