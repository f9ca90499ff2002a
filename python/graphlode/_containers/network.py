"""Edges as any format gives them, before they become a `Graph` or `Layers`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from graphlode._errors import InputError, counted, warn
from graphlode._input import findings, networks
from graphlode._input.names import Codes, Names
from graphlode._input.roles import Role, find_columns
from graphlode._input.spelling import warn_of_lookalikes
from graphlode._input.table import Origin, Table


@dataclass(frozen=True, eq=False)
class Network:
    names: Names
    sources: Codes
    targets: Codes
    #: A row for each edge, with its ``probability`` or ``weight``, and perhaps its ``layer``.
    table: Table
    #: `None` if the format does not say.
    directed: bool | None = None
    #: Whether an edge that is given twice is two links.
    has_parallel_edges: bool = False
    #: What an edge without a weight weighs, where others have one. `None` makes that an error.
    usual_weight: float | None = None
    #: The layers, if the format lists them. The ``layer`` column then holds their numbers.
    layers: Names | None = None
    #: Whether vertices are known only by their row in a matrix.
    is_numbered: bool = False
    #: What speaks against this reading of the file.
    doubt: str | None = None

    @classmethod
    def of_table(cls, table: Table, listed: pl.Series | None = None, **more: Any) -> Self:
        """From a table with a ``source`` and a ``target``. `listed` are vertices that need not have an edge."""
        names, (sources, targets) = table.names("source", "target")
        if listed is not None and len(listed):
            names, (renumbered, _) = Names.of_columns([names.series, listed], trim=True)
            sources, targets = renumbered[sources], renumbered[targets]
        return cls(names, sources, targets, table, **more)

    @classmethod
    def of_networkx(cls, graph: Any, name: str, roles: Sequence[Role], vertex_name: str | None) -> Self:
        edges = list(graph.edges(data=True))
        vertices = list(graph.nodes(data=True))
        number = {vertex: position for position, (vertex, _) in enumerate(vertices)}
        names, codes = named_vertices(list(number), [vertex[1] for vertex in vertices], vertex_name, name)
        sources, targets = (codes[np.array([number[edge[end]] for edge in edges], np.intp)] for end in (0, 1))
        table = networks.attribute_table([edge[2] for edge in edges], roles, edge_origin(name, names, sources, targets))
        return cls(names, sources, targets, table, graph.is_directed(), graph.is_multigraph(), usual_weight=1)

    def select(self, kept: NDArray[np.bool_]) -> Self:
        rows = np.flatnonzero(kept)
        return replace(self, sources=self.sources[rows], targets=self.targets[rows], table=self.table.select(rows))

    def without_weak(self, keyword: str, least: float | None) -> Self:
        if least is None or not len(self.table):
            return self
        if not isinstance(least, Real) or least != least:
            raise InputError(f"min_weight must be a number, not {least!r}")
        if keyword not in self.table.columns:
            raise InputError(f"{self.table.origin.name} has no values on its edges; leave out min_weight=")
        kept = self.table.numbers(keyword, self.usual_weight) >= float(str(least))
        findings.note_dropped(f"{counted(int((~kept).sum()), 'edge')} below {least:g}")
        return self.select(kept)

    def direction(self, wanted: bool | None) -> bool:
        if wanted and self.directed is False:
            raise InputError(
                f"directed=True was given, and {self.table.origin.name} is undirected; leave it out, or convert a "
                "networkx graph with to_directed()"
            )
        return bool(self.directed) if wanted is None else wanted


def edge_origin(name: str, names: Names, sources: Codes, targets: Codes) -> Origin:
    return Origin(name, lambda row: f"edge {tuple(names.originals(np.array([sources[row], targets[row]])))!r}")


def named_vertices(
    ids: list[Any], attributes: Sequence[Mapping[Any, Any]], vertex_name: str | None, where: str
) -> tuple[Names, Codes]:
    """Names vertices by their ids, or by one of their attributes."""
    keys = [key for key in dict.fromkeys(key for found in attributes for key in found) if isinstance(key, str)]
    values = ids
    if vertex_name is not None and ids and (vertex_name != "id" or "id" in keys):
        role = Role("vertex_name", ()).named(vertex_name)
        key = find_columns(keys, [role], f"the vertex list of {where}", by_position=False)["vertex_name"]
        values = [found.get(key) for found in attributes]
        first: dict[str, Any] = {}
        for vertex, value in zip(ids, values, strict=True):
            if value is None or value == "":
                raise InputError(f"{where}: vertex {vertex!r} has no {key!r}; add it, or choose another vertex_name=")
            if (other := first.setdefault(repr(value), vertex)) != vertex:
                raise InputError(
                    f"{where}: the vertices {other!r} and {vertex!r} both have the {key} {value!r}; "
                    "choose a vertex_name= that tells them apart"
                )
    names, codes = Names.of_objects(values)
    warn_of_lookalikes(names.series, where)
    in_order = [attributes[position] for position in np.argsort(codes).tolist()]
    return replace(names, attributes=networks.plain_attributes(in_order)), codes


def united(parts: Sequence[Network]) -> tuple[Names, list[Codes]]:
    """The vertices of all, and for each part the new numbers of its own."""
    numbered = [part for part in parts if part.is_numbered]
    for part in numbered:
        if len(part.names) != len(numbered[0].names):
            raise InputError(
                f"{numbered[0].table.origin.name} has {len(numbered[0].names):,} rows and {part.table.origin.name} has "
                f"{len(part.names):,}; matrices without names must be of one size"
            )
    if any(part.names.objects for part in parts):
        names, codes = Names.of_objects(name for part in parts for name in part.names.originals())
        return names, np.split(codes, np.cumsum([len(part.names) for part in parts])[:-1])
    names, renumbered = Names.of_columns([part.names.series for part in parts])
    if len(names) > max(len(part.names) for part in parts):
        warn_of_lookalikes(names.series, "the layers")
    if 0 < len(numbered) < len(parts):
        warn(f"{numbered[0].table.origin.name} has no names, and other layers do; its vertices are its row numbers")
    return names, renumbered
