"""The arrays of a database, and how vertices and edges from any source become them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from graphlode._input import networks
from graphlode._input.edges import Edges, Rules, tidy
from graphlode._input.names import Codes, Floats, Names, Offsets, offsets_of
from graphlode._input.roles import Role
from graphlode._input.table import Origin, Table, names_of

CERTAIN: Floats = np.empty(0)


class DatabaseArrays(NamedTuple):
    """Edge ends are numbered within their graph. An array of probabilities is empty if all would be 1."""

    directed: bool
    vertex_offsets: Offsets
    vertex_labels: Codes
    vertex_probabilities: Floats
    edge_offsets: Offsets
    sources: Codes
    targets: Codes
    edge_labels: Codes
    edge_probabilities: Floats

    def global_ends(self) -> tuple[Offsets, Offsets]:
        bases = np.repeat(self.vertex_offsets[:-1], np.diff(self.edge_offsets))
        return bases + self.sources, bases + self.targets

    def certain(self) -> "DatabaseArrays":
        return self._replace(vertex_probabilities=CERTAIN, edge_probabilities=CERTAIN)

    def blank(self) -> "DatabaseArrays":
        """Those of no graphs."""
        offsets, codes = self.vertex_offsets[:1], self.sources[:0]
        return DatabaseArrays(self.directed, offsets, codes, CERTAIN, offsets, codes, codes, codes, CERTAIN)


@dataclass(frozen=True, eq=False)
class Parts:
    arrays: DatabaseArrays
    ids: Names
    vertex_names: Names
    #: For each vertex, its number in `vertex_names`.
    vertex_ids: Codes
    vertex_labels: Names
    edge_labels: Names
    properties: pl.DataFrame | None = None
    rejected: tuple[Any, ...] = ()
    #: Whether the labels are atoms with their charges, so that one without a sign is neutral.
    charges: bool = False


class Vertices(NamedTuple):
    """Graph after graph."""

    offsets: Offsets
    ids: tuple[Names, Codes]
    labels: tuple[Names, Codes]
    probabilities: Floats = CERTAIN


def _by_graph(edges: Edges, vertex_offsets: Offsets) -> tuple[Edges, Offsets]:
    """The edges graph after graph, and where those of each start."""
    numbers = np.arange(len(vertex_offsets), dtype=np.uint32)
    graphs = np.repeat(numbers[:-1], np.diff(vertex_offsets))[edges.sources]
    if (graphs[1:] < graphs[:-1]).any():
        order = np.argsort(graphs, kind="stable")
        edges, graphs = edges.select(order), graphs[order]
    return edges, np.searchsorted(graphs, numbers)


def assemble(ids: Names, vertices: Vertices, edges: Edges, edge_labels: Names, rules: Rules, origin: Origin) -> Parts:
    """The ends of `edges` are numbered across the database, and lie in one graph."""
    edges = tidy(edges, rules, origin, *vertices.ids)
    edges, edge_offsets = _by_graph(edges, vertices.offsets)
    bases = np.repeat(vertices.offsets[:-1].astype(np.uint32), np.diff(edge_offsets))
    on_vertices, on_edges = (
        values if (values < 1).any() else CERTAIN for values in (vertices.probabilities, edges.values)
    )
    arrays = DatabaseArrays(
        bool(rules.directed),
        vertices.offsets,
        vertices.labels[1],
        on_vertices,
        edge_offsets,
        edges.sources - bases,
        np.subtract(edges.targets, bases, out=bases),
        edges.labels,
        on_edges,
    )
    return Parts(arrays, ids, *vertices.ids, vertices.labels[0], edge_labels)


def _probabilities(table: Table, scale: float | None) -> Floats:
    # An empty cell of a file is more likely a slip than a certainty.
    return (
        table.probabilities("probability", scale, None if table.dialect else 1)
        if "probability" in table.columns
        else CERTAIN
    )


def of_tables(edges: Table, vertices: Table | None, scale: float | None, rules: Rules) -> Parts:
    listed = [] if vertices is None else [vertices]
    sorted_ids, owners = names_of([(table, "graph") for table in [*listed, edges]])
    names, ends = names_of([*((table, "vertex") for table in listed), (edges, "source"), (edges, "target")])
    appearance = pl.Series(np.concatenate(owners)).unique(maintain_order=True).to_numpy()
    ids, position = Names(sorted_ids.take(appearance), sorted_ids.objects), np.argsort(appearance).astype(np.uint64)
    *declared, sources, targets = (
        position[owner] << np.uint64(32) | end for owner, end in zip([*owners, owners[-1]], ends, strict=True)
    )
    keys, rows, copies = np.unique(
        np.concatenate(declared or [sources, targets]), return_index=True, return_inverse=True
    )
    if vertices is None:
        labels, probabilities = (Names(pl.Series([None], dtype=pl.String)), np.zeros(len(keys), np.uint32)), CERTAIN
    else:
        (label_names, codes), values = vertices.labels("label"), _probabilities(vertices, scale)
        for column in (codes, values) if len(values) else (codes,):
            for row in np.flatnonzero(column != column[rows[copies]])[:1]:
                earlier = vertices.origin.locate(int(rows[copies[row]]))
                vertices.origin.fail(row, f"this vertex has other values at {earlier}; remove one of the two")
        labels, probabilities = (label_names, codes[rows]), values[rows] if len(values) else values
    for wanted, end in ((sources, ends[-2]), (targets, ends[-1])):
        for row in np.flatnonzero(~np.isin(wanted, keys))[:1]:
            edges.origin.fail(
                row,
                f"the edge names vertex {names.originals(end[[row]])[0]!r}, which its graph does not have; "
                "add it to the vertices",
            )
    offsets = np.searchsorted(keys >> np.uint64(32), np.arange(len(ids) + 1, dtype=np.uint64))
    edge_labels, edge_codes = edges.labels("label")
    found = (np.searchsorted(keys, wanted).astype(np.uint32) for wanted in (sources, targets))
    joined = Edges(next(found), next(found), _probabilities(edges, scale), edge_codes)
    return assemble(
        ids,
        Vertices(offsets, (names, keys.astype(np.uint32)), labels, probabilities),
        joined,
        edge_labels,
        rules,
        edges.origin,
    )


def of_networkx(
    graphs: Mapping[Any, Any],
    vertex_roles: Sequence[Role],
    edge_roles: Sequence[Role],
    scale: float | None,
    rules: Rules,
) -> tuple[Parts, list[Table]]:
    """Also returns the tables of attributes."""
    vertices: list[tuple[Any, Any, Any]] = []
    edges: list[tuple[int, int, Any]] = []
    for key, graph in graphs.items():
        number = {vertex: len(vertices) + position for position, vertex in enumerate(graph)}
        vertices += [(key, *vertex) for vertex in graph.nodes(data=True)]
        edges += [(number[source], number[target], attributes) for source, target, attributes in graph.edges(data=True)]
    vertex_origin = Origin("the graphs", lambda row: "graph {!r}, vertex {!r}".format(*vertices[row]))
    edge_origin = Origin(
        "the graphs",
        lambda row: "graph {!r}, edge ({!r}, {!r})".format(*vertices[edges[row][0]][:2], vertices[edges[row][1]][1]),
    )
    vertex_table = networks.attribute_table([vertex[2] for vertex in vertices], vertex_roles, vertex_origin)
    edge_table = networks.attribute_table([edge[2] for edge in edges], edge_roles, edge_origin)
    offsets, ids = (
        offsets_of([len(graph) for graph in graphs.values()]),
        Names.of_objects(vertex[1] for vertex in vertices),
    )
    edge_labels, codes = edge_table.labels("label")
    sources, targets = (np.array([edge[end] for edge in edges], np.uint32) for end in (0, 1))
    parts = assemble(
        Names.of_objects(graphs, sort=False)[0],
        Vertices(offsets, ids, vertex_table.labels("label"), _probabilities(vertex_table, scale)),
        Edges(sources, targets, _probabilities(edge_table, scale), codes),
        edge_labels,
        rules,
        edge_origin,
    )
    return parts, [vertex_table, edge_table]


def to_networkx(parts: Parts) -> list[Any]:
    import networkx as nx

    def attributes(labels: list[Any], probabilities: Floats) -> list[dict[str, Any]]:
        found = [{} if label is None else {"label": label} for label in labels]
        for entry, probability in zip(found, probabilities.tolist(), strict=False):
            entry["probability"] = probability
        return found

    arrays, names = parts.arrays, parts.vertex_names.originals(parts.vertex_ids)
    vertices = list(
        zip(
            names,
            attributes(parts.vertex_labels.originals(arrays.vertex_labels), arrays.vertex_probabilities),
            strict=True,
        )
    )
    ends = ([names[vertex] for vertex in column.tolist()] for column in arrays.global_ends())
    edges = list(
        zip(*ends, attributes(parts.edge_labels.originals(arrays.edge_labels), arrays.edge_probabilities), strict=True)
    )
    graphs = [(nx.DiGraph if arrays.directed else nx.Graph)(id=key) for key in parts.ids.originals()]
    for number, graph in enumerate(graphs):
        graph.add_nodes_from(vertices[slice(*arrays.vertex_offsets[number : number + 2])])
        graph.add_edges_from(edges[slice(*arrays.edge_offsets[number : number + 2])])
        if parts.properties is not None:
            graph.graph.update(parts.properties.row(number, named=True) | graph.graph)
    return graphs
