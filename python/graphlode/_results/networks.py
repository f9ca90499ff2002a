"""The edges behind a result, and one pattern as a networkx graph."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from graphlode._containers.graph import Graph
from graphlode._containers.layers import Layers
from graphlode._containers.transactions import Transactions
from graphlode._errors import InputError, warn
from graphlode._input.names import UNKNOWN, Codes, Floats, Names, offsets_of
from graphlode._results import members
from graphlode._results.members import Members
from graphlode._results.record import Integers, Record

_BATCH_PAIRS = 1 << 21


@dataclass(frozen=True, eq=False)
class Network:
    """A `Graph` or `Layers` as a plain list of edges. It is what a saved result keeps of them."""

    names: Names
    sources: Codes
    targets: Codes
    #: Probabilities, or with `layers` weights.
    values: Floats
    #: The layer of each edge, and the names of the layers. An edge is listed once for each layer that has it.
    layers: tuple[Codes, Names] | None = None
    #: The probability of each vertex, if any can fail.
    vertex_probabilities: Floats | None = None

    @classmethod
    def of(cls, source: Any) -> Self | None:
        if isinstance(source, Graph):
            arrays = source._arrays
            failing = getattr(arrays, "vertex_probabilities", ())
            ends = (arrays.sources, arrays.targets)
            return cls(source._names, *ends, arrays.probabilities, None, np.asarray(failing) if len(failing) else None)
        if isinstance(source, Layers):
            layers, sources, targets, weights = source._rows()
            return cls(source._vertices, sources, targets, weights, (layers, source._layers))
        return source if isinstance(source, cls) else None

    def edges(self, chosen: Any) -> Self:
        """With only some of the edges."""
        layers = self.layers and (self.layers[0][chosen], self.layers[1])
        return replace(
            self, sources=self.sources[chosen], targets=self.targets[chosen], values=self.values[chosen], layers=layers
        )

    def among(self, vertices: Codes, names: Names) -> Self:
        """The subgraph on `vertices`, which are numbered in that order and called `names`."""
        numbers = np.full(len(self.names), UNKNOWN, np.uint32)
        numbers[vertices] = np.arange(len(vertices))
        failing = None if self.vertex_probabilities is None else self.vertex_probabilities[vertices]
        whole = replace(
            self,
            names=names,
            sources=numbers[self.sources],
            targets=numbers[self.targets],
            vertex_probabilities=failing,
        )
        return whole.edges((whole.sources != UNKNOWN) & (whole.targets != UNKNOWN))

    def merged(self) -> Self:
        """Each edge of some layers once, with the share of the layers that have it as its value."""
        if self.layers is None:
            return self
        pairs = self.sources.astype(np.int64) * len(self.names) + self.targets
        _, firsts, counts = np.unique(pairs, return_index=True, return_counts=True)
        return replace(self.edges(firsts), values=counts / len(self.layers[1]), layers=None)


def source_names(source: Any) -> Names | None:
    """All vertices or items of what was mined."""
    if isinstance(source, Graph | Transactions):
        return source._names
    return source._vertices if isinstance(source, Layers) else source.names if isinstance(source, Network) else None


def source_numbers(record: Record, network: Network, names: Names) -> Codes:
    numbers = members.numbers_in(network.names, names, record)
    if (numbers == UNKNOWN).any():
        missing = names.originals()[(numbers == UNKNOWN).argmax()]
        raise InputError(f"the graph has no vertex {missing!r}, so it is not the one that these patterns come from")
    return numbers


def among(record: Record, names: Names) -> Network:
    """The edges of the source among some vertices of the record. If the source is missing there are none."""
    if (network := Network.of(record._source)) is not None:
        return network.among(source_numbers(record, network, names), names)
    if record._column == "vertices":
        warn("this result was saved without its edges, so none are shown; pass graph= to read_patterns")
    return Network(names, np.empty(0, np.uint32), np.empty(0, np.uint32), np.empty(0))


def first_holders(found: Members, network: Network) -> Integers:
    """For each edge the first row that has both its ends, or -1."""
    first = np.full(len(network.values), -1)
    count, rows = len(found.names), found.rows
    degrees = np.bincount(network.sources, minlength=count)
    for batch in _row_batches(found, degrees):
        # An edge that an earlier row holds is not looked at again.
        waiting = np.flatnonzero(first < 0)
        waiting = waiting[np.argsort(network.sources[waiting], kind="stable")]
        starts = offsets_of(np.bincount(network.sources[waiting], minlength=count))
        codes = found.codes[batch]
        lengths = np.diff(starts)[codes]
        edges, owners = waiting[members.spans(starts[codes], lengths)], np.repeat(rows[batch], lengths)
        is_inside = np.isin(owners * count + network.targets[edges], rows[batch] * count + codes)
        edges, earliest = np.unique(edges[is_inside], return_index=True)
        first[edges] = owners[is_inside][earliest]
    return first


def _row_batches(found: Members, degrees: Integers) -> Iterator[slice]:
    """Runs of members that end with a row."""
    for rows in members.batches(members.sums(degrees[found.codes], found.sizes), _BATCH_PAIRS):
        yield slice(found.offsets[rows.start], found.offsets[rows.stop])


def to_networkx(record: Record, i: int) -> Any:
    import networkx as nx

    row, graph = record.row(i), nx.DiGraph() if record.directed else nx.Graph()
    if "labels" in row:
        graph.add_nodes_from((vertex, _labelled(label)) for vertex, label in enumerate(row["labels"]))
        graph.add_edges_from((edge["source"], edge["target"], _labelled(edge["label"])) for edge in row["edges"])
    elif "edges" in row:
        graph.add_edges_from((edge["source"], edge["target"]) for edge in row["edges"])
    else:
        graph.add_nodes_from(row["vertices" if "vertices" in row else "items"])
    if record._column in ("vertices", "edges"):
        _add_values(graph, among(record, Names.of_objects(graph, sort=False)[0]), adds_edges="edges" not in row)
    graph.graph.update(
        {column: value for column, value in row.items() if column not in ("labels", "edges", "vertices", "items")}
    )
    return graph


def _labelled(label: Any) -> dict[str, Any]:
    return {} if label is None else {"label": label}


def _add_values(graph: Any, network: Network, *, adds_edges: bool) -> None:
    """Gives each edge its ``probability``, or ``weights``: a dict from the layers that have it to its weight there."""
    names = network.names
    edges = zip(
        names.originals(network.sources), names.originals(network.targets), network.values.tolist(), strict=True
    )
    if network.vertex_probabilities is not None:
        for name, probability in zip(names.originals(), network.vertex_probabilities.tolist(), strict=True):
            graph.nodes[name]["probability"] = probability
    if network.layers is None:
        graph.add_weighted_edges_from(edges, weight="probability")
        return
    for (source, target, weight), layer in zip(edges, network.layers[1].originals(network.layers[0]), strict=True):
        if adds_edges:
            graph.add_edge(source, target)
        if graph.has_edge(source, target):
            graph.edges[source, target].setdefault("weights", {})[layer] = weight
