"""What the tab-separated downloads of interaction databases share."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from graphlode._containers.formats.format import Request
from graphlode._errors import counted, warn
from graphlode._input import findings
from graphlode._input.document import Document
from graphlode._input.grid import read_grid
from graphlode._input.layout import Line, split
from graphlode._input.roles import Role, find_columns
from graphlode._input.table import Origin, Table


def cells_of(line: Line, separator: str = "\t") -> list[str]:
    text = line.text.lstrip("# ")
    return [cell.strip().strip('"') for cell in text.split("\t")] if separator == "\t" else split(text, separator)


def by_position(count: int) -> list[str]:
    return [f"column_{position}" for position in range(1, count + 1)]


def tabbed(
    document: Document, columns: Sequence[str], after: int = 0, separator: str = "\t"
) -> tuple[pl.DataFrame, Origin]:
    """The first cells of the lines below line `after`, cut at every tab, since databases leave quotes unescaped.

    An empty cell, and ``-``, is null. Another `separator` means that a spreadsheet has saved the file as CSV.
    """
    names = [name if name and name not in columns[:at] else f"column_{at + 1}" for at, name in enumerate(columns)]
    if separator != "\t":
        grid = read_grid(document, names, after, separator=separator)
        return grid.frame.select(pl.all().str.strip_chars().replace(["", "-"], None)), grid.origin
    lines = document.lines().filter(pl.col("line") > after, pl.col("text").str.contains(r'[^\s"]'))
    cells = lines["text"].str.split_exact("\t", len(names) - 1).struct.rename_fields(names).struct.unnest()
    bare = pl.all().str.strip_chars().str.replace(r'^"(.*)"$', "$1")
    return cells.select(bare.replace(["", "-"], None)), document.origin(lines)


def with_roles(
    frame: pl.DataFrame, origin: Origin, usual: Mapping[str, str], roles: Sequence[Role], document: Document
) -> Table:
    """Each role takes the column that the user chose, or else its `usual` one."""
    roles = [role if role.chosen or role.keyword not in usual else role.named(usual[role.keyword]) for role in roles]
    columns = find_columns(frame.columns, roles, origin.name, by_position=False)
    findings.note_columns(frame.columns, columns)
    return Table(frame, origin, columns, document.dialect)


def without(table: Table, unwanted: pl.Series, what: str, remedy: str = "") -> Table:
    if not unwanted.any():
        return table
    first = table.origin.locate(unwanted.arg_max() or 0)
    count = counted(int(unwanted.sum()), "row")
    warn(f"{table.origin.name}: {count} {what} left out, the first at {first}{'; ' * bool(remedy)}{remedy}")
    return table.select(np.flatnonzero(~unwanted.fill_null(False).to_numpy()))


def complete_rows(table: Table, request: Request) -> Table:
    """A database lists interactions that have one partner, and ones that nobody has scored."""
    table = without(table, table.column("source").is_null() | table.column("target").is_null(), "with one interactor")
    value = request.value
    if value.keyword not in table.columns:
        return table
    unscored = table.column(value.keyword).is_null()
    if unscored.all() or (unscored.any() and not value.required):
        columns = {keyword: column for keyword, column in table.columns.items() if keyword != value.keyword}
        if value.keyword == "weight" and not unscored.all():
            warn(f"{table.origin.name}: some rows have no score, so all weigh 1; pass weight= to keep only the scored")
        return Table.of_known(table.frame, table.origin, columns, [value], table.dialect)
    remedy = "to keep them, give all edges one probability, as in probability=0.9" * (value.keyword == "probability")
    return without(table, unscored, "without a score", remedy)
