"""What speaks against reading a table as edges by the position of its columns. Each doubt ends with its remedy."""

import numpy as np
import polars as pl

from graphlode._containers.formats.format import LAYERS, Request
from graphlode._containers.network import Network
from graphlode._input.layout import is_fraction, is_number
from graphlode._input.roles import plain
from graphlode._input.table import Table

SAMPLE_ROWS = 200
#: In fewer rows, two ends may well share no name by chance.
TELLING_ROWS = 5
MANY_LAYERS = 8

_IF_RIGHT = 'pass format="edges" if this reading is right'


def refuse_one_network(table: Table) -> None:
    """``source target weight`` has as many columns as ``layer source target``."""
    is_three = table.frame.columns == ["column_1", "column_2", "column_3"] and table.columns["layer"] == "column_1"
    if not is_three or not table.dialect or table.dialect.header is not None:
        return
    if any(map(is_fraction, _cells(table, "column_3"))) and not any(map(is_fraction, _cells(table, "column_2"))):
        problem = "the third column looks like weights, but three columns are read as layer, source and target"
        remedy = "read one network with read_graph, give a list with one file per layer, or pass header=False"
        table.origin.fail(0, f"{problem}; {remedy}")


def against_edges(network: Network, request: Request, separator_is_given: bool) -> str | None:
    table = network.table
    if not table.is_guessed:
        return _merged_layers(table, request)
    if request.chose("source", "target") or not len(table):
        return None
    return (
        _matrix(table)
        or (_layers_among_vertices(network) if request.reader == LAYERS and not request.chose("layer") else None)
        or _other_column_of_names(table, request)
        or _ends_apart(network)
        or (None if request.chose(request.value.keyword) else _unread_columns(table, separator_is_given))
    )


def _cells(table: Table, column: str) -> list[str]:
    """The distinct ones among the first."""
    first = table.frame[column].head(SAMPLE_ROWS)
    cells = dict.fromkeys(first.to_list()) if first.dtype == pl.String else first.to_list()
    return [str(cell).strip() for cell in cells if cell is not None]


def _merged_layers(table: Table, request: Request) -> str | None:
    if request.rules is not None and request.rules.duplicates is not None:
        return None
    unread = (column for column in table.frame if column.name not in table.columns.values())
    if any(plain(column.name) == "layer" and column.dtype != pl.Object and column.n_unique() > 1 for column in unread):
        return f"it has layers, which this merges into one network; read it with read_layers, or {_IF_RIGHT}"
    return None


def _matrix(table: Table) -> str | None:
    frame = table.frame
    if not all(is_number(str(cell).strip()) for row in frame[:5, :20].rows() for cell in row if cell is not None):
        return None
    columns = (_cells(table, column) for column in frame.columns[:20])
    if (
        len(frame) > 2
        and frame.width > 2
        and all(cell in ("0", "1", "0.0", "1.0") for cells in columns for cell in cells)
    ):
        remedy = 'pass format="matrix"' if len(frame) == frame.width else "read one-hot rows with read_transactions"
        return f"all its cells are 0 and 1, as in a matrix and not an edge list; {remedy}, or {_IF_RIGHT}"
    if len(frame) == frame.width > len(table.columns):
        return f'it is a square table of numbers; pass format="matrix" if it is an adjacency matrix, or {_IF_RIGHT}'
    ends = [cell for end in ("source", "target") for cell in _cells(table, table.columns[end])[:20]]
    if 2 * sum(is_fraction(cell) and not cell.endswith(".0") for cell in ends) > len(ends):
        return (
            f"its vertices would be fractions such as {next(filter(is_fraction, ends))}, and with {len(frame):,} rows "
            f"and {frame.width:,} columns it is no square matrix; check the file, or {_IF_RIGHT}"
        )
    return None


def _layers_among_vertices(network: Network) -> str | None:
    table = network.table
    first, second, third = (set(_cells(table, table.columns[role])) for role in ("layer", "source", "target"))
    if all(map(is_number, first)) and pl.Object not in table.frame.dtypes:
        # Numbered layers and vertices overlap as a rule. But layers are few, and only two ends never meet in a row.
        count = table.column("layer").n_unique()
        are_many = count >= max(MANY_LAYERS, len(network.names) / 4)
        is_doubtful = (are_many or 2 * len(third) < min(len(first), len(second))) and not first.isdisjoint(second)
        is_doubtful = is_doubtful and not (table.column("layer").cast(str) == table.column("source").cast(str)).any()
    else:
        is_doubtful = 3 * len(first & (second | third)) >= len(first)
    if not is_doubtful:
        return None
    others = {column: set(_cells(table, column)) for column in table.frame.columns[2:5]}
    likely = [
        column
        for column, cells in others.items()
        if not any(map(is_fraction, cells)) and (cells.isdisjoint(first | second) or 2 * len(cells) < len(first))
    ]
    likely.sort(key=lambda column: all(map(is_number, others[column])))
    offer = f'pass layer="{likely[0]}" if that holds the layers' if likely else "name the layers with layer="
    return (
        f"its layers, such as {min(first & (second | third))!r}, are also vertices; {offer}, "
        f"read one network with read_graph, or {_IF_RIGHT}"
    )


def _other_column_of_names(table: Table, request: Request) -> str | None:
    """The vertices of one end recur in a column that was not taken for the other."""
    ends = [table.columns["source"], table.columns["target"]]
    sources, targets = (set(_cells(table, column)) for column in ends)
    if request.reader == LAYERS or not sources.isdisjoint(targets):
        return None
    for column in table.frame.columns[2:6]:
        cells = set(_cells(table, column))
        for end, names in zip(ends, (sources, targets), strict=True):
            if any(not is_number(name) for name in cells & names):
                layered = ", read layers with read_layers" * (end == ends[1])
                return (
                    f"{ends[0]} and {ends[1]} share no name, while {end} and {column} do; "
                    f'pass source="{end}" and target="{column}"{layered}, or {_IF_RIGHT}'
                )
    return None


def _ends_apart(network: Network) -> str | None:
    """A network may be bipartite, but so is any table of things and their properties."""
    if not set(network.sources[:SAMPLE_ROWS].tolist()).isdisjoint(network.targets[:SAMPLE_ROWS].tolist()):
        return None
    is_source, is_target = np.zeros((2, len(network.names)), bool)
    is_source[network.sources], is_target[network.targets] = True, True
    fewest = min(is_source.sum(), is_target.sum())
    if (is_source & is_target).any() or fewest < 2:
        return None
    table = network.table
    source, target = table.columns["source"], table.columns["target"]
    are_numbers = {all(map(is_number, _cells(table, column))) for column in (source, target)}
    if (len(table) < TELLING_ROWS or fewest < 3) and len(are_numbers) == 1:
        return None
    return (
        f"its two ends, {source} and {target}, never share a name; choose the columns with source= and target=, "
        'or pass format="edges" if the network is bipartite'
    )


def _unread_columns(table: Table, separator_is_given: bool) -> str | None:
    if not table.is_unnamed:
        return None
    read = set(table.columns.values())
    for keyword in ("probability", "weight"):
        # With one probability for all, words in the third column would pass unseen.
        if keyword in table.columns and not any(map(is_number, _cells(table, table.columns[keyword]))):
            read.discard(table.columns[keyword])
    unread = [column for column in table.frame.columns if column not in read and _says_something(table, column)]
    # That is how ``a,b,0,9`` is declared to be four columns.
    if not unread or (separator_is_given and table.dialect and table.dialect.separator == "," and len(unread) == 1):
        return None
    roles = ", ".join(f"{column} as the {role}" for role, column in table.columns.items() if column in read)
    layered = ", read layers with read_layers" * ("layer" not in table.columns and table.frame.width <= 4)
    return (
        f"it has no header, and reading {roles} leaves {', '.join(unread[:5])}{', …' * (len(unread) > 5)} unread; "
        f"choose the columns with source=, target= and the like{layered}, or {_IF_RIGHT}"
    )


def _says_something(table: Table, column: str) -> bool:
    """One word on every row tells the edges apart no more than an empty column does."""
    cells = set(_cells(table, column)) - {""}
    return len(cells) > 1 or any(map(is_number, cells))
