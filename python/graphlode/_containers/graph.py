"""One network with a probability on each edge."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self, Unpack

import numpy as np
import polars as pl

from graphlode import _arguments
from graphlode._containers import formats
from graphlode._containers.coercion import coerce
from graphlode._containers.failing_vertices import VertexProbability, unless_certain, vertex_probabilities
from graphlode._containers.formats.format import GRAPH, Despite, Request
from graphlode._containers.network import Network
from graphlode._errors import InputError
from graphlode._input import networks
from graphlode._input.document import Document
from graphlode._input.edges import NO_VALUES, PROBABILITY_MERGES, Edges, Rules, tidy
from graphlode._input.names import Codes, Floats, Names
from graphlode._input.options import Dialect, FileOptions
from graphlode._input.roles import PROBABILITY, SOURCE, TARGET, Role
from graphlode._input.table import Table


class GraphArrays(NamedTuple):
    vertices: int
    sources: Codes
    targets: Codes
    probabilities: Floats
    #: Empty if all vertices are certain.
    vertex_probabilities: Floats = NO_VALUES


class Graph:
    """A network whose edges exist independently, each with its probability.

    Make one with `read_graph`, `Graph.from_edges` or `Graph.from_networkx`.
    """

    __module__ = "graphlode"

    def __init__(self, names: Names, arrays: GraphArrays, directed: bool) -> None:
        self._names, self._arrays, self.directed = names, arrays, directed

    @classmethod
    def from_edges(
        cls,
        frame: Any,
        *,
        source: str | None = None,
        target: str | None = None,
        probability: str | float | None = None,
        scale: float | None = None,
        duplicates: str | None = None,
        directed: bool = False,
        vertex_probability: VertexProbability = None,
    ) -> Self:
        """From a Polars or pandas frame with a row per edge. The arguments are those of `read_graph`."""
        network = Network.of_table(Table.load(frame, _roles(source, target, probability)))
        made = cls._of_network(network, probability, scale, duplicates, directed)
        return made._failing(vertex_probability)

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        *,
        probability: str | float | None = None,
        scale: float | None = None,
        duplicates: str | None = None,
        directed: bool | None = None,
        vertex_probability: VertexProbability = None,
        vertex_name: str | None = None,
    ) -> Self:
        """From a networkx graph. By default the parallel edges of a multigraph combine as independent ones."""
        networks.direction({0: graph}, directed)
        network = Network.of_networkx(graph, "the graph", _roles(None, None, probability)[2:], vertex_name)
        return cls._of_network(network, probability, scale, duplicates, directed)._failing(vertex_probability, scale)

    @classmethod
    def _of_network(
        cls,
        network: Network,
        probability: str | float | None = None,
        scale: float | None = None,
        duplicates: str | None = None,
        directed: bool | None = None,
    ) -> Self:
        directed, names, table = network.direction(directed), network.names, network.table
        if duplicates is None and network.has_parallel_edges and (directed or not network.directed):
            duplicates = "independent"
        rules = _rules(directed, duplicates)
        if isinstance(probability, str | None):
            values = table.probabilities("probability", scale)
        else:
            values = np.full(len(table), _arguments.number("probability", probability, 1, zero=True))
        edges = tidy(Edges(network.sources, network.targets, values), rules, table.origin, names)
        return cls(names, GraphArrays(len(names), edges.sources, edges.targets, edges.values), directed)

    @classmethod
    def _of_numbered(cls, vertices: int, frame: pl.DataFrame) -> Self:
        """The vertices are the numbers below `vertices`, whether or not they have an edge."""
        table = Table.load(frame, _roles(None, None, None))
        sources, targets = (frame[end].cast(pl.UInt32).to_numpy() for end in ("source", "target"))
        return cls._of_network(Network(Names(pl.Series(np.arange(vertices))), sources, targets, table))

    def _failing(self, vertex_probability: VertexProbability, scale: float | None = None) -> Self:
        """The same graph with these probabilities on its vertices, or else with those of their usual attribute."""
        values = vertex_probabilities(self._names, vertex_probability, scale)
        return type(self)(self._names, self._arrays._replace(vertex_probabilities=values), self.directed)

    @property
    def vertex_probabilities(self) -> dict[Any, float]:
        """The probability of being up, for each vertex that can fail."""
        values = self._arrays.vertex_probabilities
        failing = np.flatnonzero(values < 1)
        return dict(zip(self._names.originals(failing), values[failing].tolist(), strict=True))

    @property
    def vertices(self) -> list[Any]:
        """The names of the vertices."""
        return self._names.originals()

    @property
    def edges(self) -> pl.DataFrame:
        """A frame of ``source``, ``target`` and ``probability``."""
        _, sources, targets, probabilities, _ = self._arrays
        return pl.DataFrame(
            {"source": self._names.take(sources), "target": self._names.take(targets), "probability": probabilities}
        )

    def to_networkx(self) -> Any:
        """A networkx graph whose edges have the attribute ``probability``, as its vertices do if any can fail."""
        import networkx as nx

        graph = nx.DiGraph() if self.directed else nx.Graph()
        graph.add_nodes_from(self.vertices)
        _, sources, targets, probabilities, on_vertices = self._arrays
        nx.set_node_attributes(graph, dict(zip(self.vertices, on_vertices.tolist(), strict=False)), "probability")
        edges = zip(self._names.originals(sources), self._names.originals(targets), probabilities.tolist(), strict=True)
        graph.add_weighted_edges_from(edges, weight="probability")
        return graph

    def _induced(self, vertices: Codes) -> "Graph":
        """The subgraph on some vertices, which keep their order."""
        kept = np.zeros(len(self._names), bool)
        kept[vertices] = True
        _, sources, targets, probabilities, on_vertices = self._arrays
        inside, renumbered = kept[sources] & kept[targets], (np.cumsum(kept) - 1).astype(np.uint32)
        arrays = GraphArrays(
            int(kept.sum()),
            renumbered[sources[inside]],
            renumbered[targets[inside]],
            probabilities[inside],
            unless_certain(on_vertices[kept]) if len(on_vertices) else on_vertices,
        )
        return Graph(self._names.filter(kept), arrays, self.directed)

    def __repr__(self) -> str:
        return f"Graph({len(self._names):,} vertices, {len(self._arrays.sources):,} {'directed ' * self.directed}edges)"


def _roles(source: str | None, target: str | None, probability: str | float | None) -> list[Role]:
    value = PROBABILITY.named(probability) if isinstance(probability, str | None) else PROBABILITY.optional()
    return [SOURCE.named(source), TARGET.named(target), value]


def _rules(directed: bool, duplicates: str | None) -> Rules:
    return Rules(directed, duplicates, PROBABILITY_MERGES, "probability", offers_direction=False)


def read_graph(
    path: Any,
    *,
    format: str | None = None,
    source: str | None = None,
    target: str | None = None,
    probability: str | float | None = None,
    scale: float | None = None,
    duplicates: str | None = None,
    directed: bool | None = None,
    vertex_probability: VertexProbability = None,
    vertex_name: str | None = None,
    channels: Sequence[str] | str | None = None,
    min_weight: float | None = None,
    **options: Unpack[FileOptions],
) -> Graph:
    """Read an uncertain network from an edge list, a matrix, or one of the network formats in docs/inputs.md.

    Parameters
    ----------
    path
        A path, an open file, or ``"-"`` for standard input. Or a frame, an array, a sparse matrix, or a graph of
        networkx or igraph.
    format
        Such as ``"edges"``, ``"matrix"`` or ``"sif"``. By default it is recognised; `inspect` shows as what.
    source, target
        The columns of the two ends. A file without a header is read as ``source target probability``.
    probability
        The column or attribute of the probabilities, or one probability for all edges.
    scale
        The score that stands for a probability of 1.
    duplicates
        How to merge an edge that is given twice: ``"max"``, ``"min"``, ``"mean"`` or ``"independent"``.
    directed
        ``False`` ignores the direction that a format or an asymmetric matrix gives.
    vertex_probability
        The probability that a vertex is up: one number, a mapping from vertices, or the name of their attribute. By
        default it is the attribute ``probability``, or 1.
    vertex_name
        The attribute that names the vertices of GML, GraphML, networkx or igraph.
    channels
        The evidence channels of a STRING file to combine by STRING's rule, such as ``["experiments", "database"]``.
    min_weight
        Edges, and entries of a matrix, with a value below this are dropped. It is in the units of the file.
    **options
        ``separator``, ``header``, ``skip_rows``, ``comment``, ``decimal``, ``encoding``, ``sheet`` and ``max_bytes``
        settle what is otherwise detected.
    """
    rules = _rules(directed or False, duplicates)
    roles = _roles(source, target, probability)
    request = Request(GRAPH, roles, format, directed, vertex_name, channels, scale=scale, rules=rules)
    network: Network = formats.read(Document.open(path, Dialect.of(options)), request)
    with Despite(network.doubt, network.table.origin.name):
        graph = Graph._of_network(
            network.without_weak("probability", min_weight), probability, scale, duplicates, directed
        )
    return graph._failing(vertex_probability, scale)


def as_graph(given: Any, options: dict[str, Any], vertex_probability: VertexProbability = None) -> Graph:
    """`vertex_probability`, here or among the options, also replaces the probabilities of a ready `Graph`."""
    options = dict(options)
    vertex_probability = options.pop("vertex_probability", vertex_probability)
    if vertex_probability is None:
        return coerce(Graph, given, read_graph, options)
    if isinstance(given, Graph):
        return coerce(Graph, given, read_graph, options)._failing(vertex_probability)
    return coerce(Graph, given, read_graph, options | {"vertex_probability": vertex_probability})


def as_undirected_graph(given: Any, options: dict[str, Any], vertex_probability: VertexProbability = None) -> Graph:
    graph = as_graph(given, options, vertex_probability)
    if graph.directed:
        raise InputError(
            "this is defined for undirected networks, and this one is directed; pass directed=False to ignore direction"
        )
    return graph
