"""The graphs of networkx and igraph, and their attributes as tables."""

import sys
from collections.abc import Callable, Mapping, Sequence
from numbers import Number
from typing import Any

import polars as pl

from graphlode._errors import InputError
from graphlode._input import findings
from graphlode._input.frames import series_of
from graphlode._input.roles import Role, find_columns
from graphlode._input.table import Origin, Table


def is_networkx(given: object) -> bool:
    networkx = sys.modules.get("networkx")
    return networkx is not None and isinstance(given, networkx.Graph)


def is_igraph(given: object) -> bool:
    igraph = sys.modules.get("igraph")
    return igraph is not None and isinstance(given, igraph.Graph)


def keyed(graphs: Any, what: str) -> dict[Any, Any]:
    """Graphs by their keys, or by position."""
    if is_networkx(graphs) or is_igraph(graphs) or isinstance(graphs, str | bytes) or not hasattr(graphs, "__iter__"):
        raise InputError(f"expected a list or dict of {what}, not one {type(graphs).__name__}; put it in a list")
    found = dict(graphs) if isinstance(graphs, Mapping) else dict(enumerate(graphs))
    if not found:
        raise InputError(f"the list of {what} is empty")
    return found


def direction(graphs: Mapping[Any, Any], directed: bool | None) -> bool:
    """Whether the graphs are directed. `directed=False` ignores the direction of those that are."""
    for key, graph in graphs.items():
        if not is_networkx(graph):
            raise InputError(f"entry {key!r} is a {type(graph).__name__}, not a networkx graph")
    kinds = {graph.is_directed() for graph in graphs.values()}
    if directed is None and len(kinds) > 1:
        raise InputError("some graphs are directed and some are not; convert them, or pass directed=False")
    if directed and False in kinds:
        raise InputError("directed=True was given for an undirected graph; convert it with to_directed()")
    return kinds.pop() if directed is None else directed


def attribute_table(attributes: Sequence[Mapping[Any, Any]], roles: Sequence[Role], origin: Origin) -> Table:
    """A table of the attributes that the roles ask for."""
    keys = [key for key in dict.fromkeys(key for found in attributes for key in found) if isinstance(key, str)]
    return table_of(keys, lambda key: [found.get(key) for found in attributes], len(attributes), roles, origin)


def table_of(
    keys: list[str], values_of: Callable[[str], list[Any]], count: int, roles: Sequence[Role], origin: Origin
) -> Table:
    findings.note_columns(keys, {})
    columns = find_columns(
        keys, roles if count else [role.optional() for role in roles], origin.name, by_position=False
    )
    findings.note_columns(keys, columns)
    series = [series_of(key, values_of(key)) for key in columns.values()]
    return Table(pl.DataFrame(series or [pl.Series("none", [None] * count)]), origin, columns)


def plain_attributes(attributes: Sequence[Mapping[Any, Any]]) -> dict[str, list[Any]]:
    """The attributes that hold only text and numbers, each with a value or `None` for every entry."""
    keys = [key for key in dict.fromkeys(key for found in attributes for key in found) if isinstance(key, str)]
    columns = {key: [found.get(key) for found in attributes] for key in keys}
    return {
        key: values
        for key, values in columns.items()
        if all(issubclass(held, str | Number | None) for held in set(map(type, values)))
    }
