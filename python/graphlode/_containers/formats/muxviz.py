"""The extended edge list of muxViz: ``vertex layer vertex layer weight``."""

from graphlode._containers.formats import interactions
from graphlode._containers.formats.format import GRAPH, LAYERS, Format, Request
from graphlode._containers.network import Network
from graphlode._errors import InputError
from graphlode._input import layout
from graphlode._input.document import Document
from graphlode._input.grid import read_grid
from graphlode._input.table import Table

_COLUMNS = ["source", "layer", "target", "target layer", "weight"]


def recognises(document: Document, request: Request) -> bool:
    """An edge lies within a layer, or joins a vertex to itself in another."""
    rows = [cells for _, cells in document.rows]
    if request.reader not in (GRAPH, LAYERS, None) or request.chose_columns or request.chose("layer"):
        return False
    if len(rows) < 2 or not all(len(row) == len(_COLUMNS) and layout.is_number(row[4]) for row in rows):
        return False
    within = sum(row[1] == row[3] and row[0] != row[2] for row in rows)
    couplings = sum(row[1] != row[3] and row[0] == row[2] for row in rows)
    return within + couplings > 0.6 * len(rows)


def read(document: Document, request: Request) -> Network:
    document.only_text()
    if not document.rows or len(document.rows[0][1]) not in (4, 5):
        raise InputError(f"{document.name} does not have the columns of muxViz: vertex, layer, vertex, layer, weight")
    line, cells = document.rows[0]
    grid = read_grid(document, _COLUMNS[: len(cells)], line.number - (not document.dialect.header))
    columns = {name: name for name in grid.frame.columns if name != "target layer"}
    return Network.of_table(
        within_layers(Table.of_known(grid.frame, grid.origin, columns, request.roles, grid.dialect))
    )


def within_layers(table: Table) -> Table:
    layers, others = (table.frame[name].str.strip_chars() for name in ("layer", "target layer"))
    return interactions.without(table, layers.ne_missing(others), "from one layer to another")


FORMAT = Format("muxviz", "an extended edge list of muxViz", (LAYERS,), recognises, read)
