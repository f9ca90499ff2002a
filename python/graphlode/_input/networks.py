"""networkx graphs as tables, and the file formats that networkx reads."""

import re
import sys
from collections.abc import Mapping, Sequence
from numbers import Number
from typing import Any

import polars as pl

from graphlode._errors import InputError
from graphlode._input.roles import Role, find_columns
from graphlode._input.table import Origin, Table, series_of


def is_networkx(given: object) -> bool:
    networkx = sys.modules.get("networkx")
    return networkx is not None and isinstance(given, networkx.Graph)


def keyed(graphs: Any, what: str) -> dict[Any, Any]:
    """Graphs by their keys, or by position."""
    if is_networkx(graphs) or isinstance(graphs, str | bytes) or not hasattr(graphs, "__iter__"):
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
    columns = find_columns(
        keys, roles if attributes else [role.optional() for role in roles], origin.name, by_position=False
    )
    series = [series_of(key, [found.get(key) for found in attributes]) for key in columns.values()]
    return Table(pl.DataFrame(series or [pl.Series("none", [None] * len(attributes))]), origin, columns)


def plain_attributes(attributes: Sequence[Mapping[Any, Any]]) -> dict[str, list[Any]]:
    """The attributes that hold only text and numbers, each with a value or `None` for every entry."""
    keys = [key for key in dict.fromkeys(key for found in attributes for key in found) if isinstance(key, str)]
    columns = {key: [found.get(key) for found in attributes] for key in keys}
    return {
        key: values
        for key, values in columns.items()
        if all(issubclass(held, str | Number | None) for held in set(map(type, values)))
    }


def parse_network(text: bytes, name: str) -> Any | None:
    """The graph of a GML or GraphML file, or `None` for any other text. Parallel edges are kept."""
    is_graphml = text[:4096].lstrip().startswith(b"<") and b"<graphml" in text[:4096]
    if not is_graphml and not re.search(rb"^\s*graph\s*\[", text[:4096], re.MULTILINE):
        return None
    import networkx as nx

    try:
        if is_graphml:
            if b"<!ENTITY" in text:
                raise ValueError("it defines XML entities")
            graph = nx.parse_graphml(text.decode(), force_multigraph=True)
            for _, _, attributes in graph.edges(data=True):
                attributes.update(graph.graph.get("edge_default", {}) | attributes)
            for _, attributes in graph.nodes(data=True):
                attributes.update(graph.graph.get("node_default", {}) | attributes)
            return graph
        opened = re.sub(r"^\s*multigraph\s+\d", "", text.decode(), flags=re.MULTILINE)
        graph = nx.parse_gml(
            re.sub(r"^(\s*graph\s*\[)", r"\1 multigraph 1 ", opened, count=1, flags=re.MULTILINE), label=None
        )
    # These parsers let many kinds of error through on a damaged file.
    except Exception as error:
        raise InputError(f"{name} is not valid {'GraphML' if is_graphml else 'GML'}: {error}") from None
    labels = {node: str(attributes.get("label", node)) for node, attributes in graph.nodes(data=True)}
    return nx.relabel_nodes(graph, labels if len(set(labels.values())) == len(labels) else str)
