"""One network with a probability on each edge."""

from typing import Any, NamedTuple, Self, Unpack

import numpy as np
import polars as pl

from graphlode import _arguments
from graphlode._containers.coercion import coerce
from graphlode._errors import InputError
from graphlode._input import networks
from graphlode._input.edges import PROBABILITY_MERGES, Edges, Rules, tidy
from graphlode._input.names import Codes, Floats, Names
from graphlode._input.options import Dialect, FileOptions
from graphlode._input.roles import PROBABILITY, SOURCE, TARGET, Role
from graphlode._input.source import is_file, load
from graphlode._input.table import Origin, Table, parquet_frame
from graphlode._input.text import decode


class GraphArrays(NamedTuple):
    vertices: int
    sources: Codes
    targets: Codes
    probabilities: Floats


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
    ) -> Self:
        """From a Polars or pandas frame with a row per edge. The arguments are those of `read_graph`."""
        table = Table.load(frame, _roles(source, target, probability))
        return cls._of_table(table, table.names("source", "target"), probability, scale, _rules(directed, duplicates))

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        *,
        probability: str | float | None = None,
        scale: float | None = None,
        duplicates: str | None = None,
        directed: bool | None = None,
    ) -> Self:
        """From a networkx graph. By default the parallel edges of a multigraph combine as independent ones."""
        return cls._of_networkx(graph, "the graph", probability, scale, duplicates, directed)

    @classmethod
    def _of_networkx(
        cls,
        graph: Any,
        name: str,
        probability: str | float | None,
        scale: float | None,
        duplicates: str | None,
        directed: bool | None,
    ) -> Self:
        directed = networks.direction({0: graph}, directed)
        edges = list(graph.edges(data=True))
        origin = Origin(name, lambda row: f"edge {edges[row][:2]!r}")
        table = networks.attribute_table([edge[2] for edge in edges], _roles(None, None, probability)[2:], origin)
        names, codes = Names.of_objects([*(edge[0] for edge in edges), *(edge[1] for edge in edges), *graph])
        ends = [codes[: len(edges)], codes[len(edges) : 2 * len(edges)]]
        duplicates = duplicates or (
            "independent" if graph.is_multigraph() and directed == graph.is_directed() else None
        )
        return cls._of_table(table, (names, ends), probability, scale, _rules(directed, duplicates))

    @classmethod
    def _of_table(
        cls,
        table: Table,
        ends: tuple[Names, list[Codes]],
        probability: str | float | None,
        scale: float | None,
        rules: Rules,
    ) -> Self:
        names, (sources, targets) = ends
        if isinstance(probability, str | None):
            values = table.probabilities("probability", scale)
        else:
            values = np.full(len(sources), _arguments.number("probability", probability, 1, zero=True))
        edges = tidy(Edges(sources, targets, values), rules, table.origin, names)
        return cls(names, GraphArrays(len(names), edges.sources, edges.targets, edges.values), rules.directed)

    @classmethod
    def _of_numbered(cls, vertices: int, frame: pl.DataFrame) -> Self:
        """The vertices are the numbers below `vertices`, whether or not they have an edge."""
        table = Table.load(frame, _roles(None, None, None))
        ends = [frame[end].cast(pl.UInt32).to_numpy() for end in ("source", "target")]
        return cls._of_table(table, (Names(pl.Series(np.arange(vertices))), ends), None, None, _rules(False, None))

    @property
    def vertices(self) -> list[Any]:
        """The names of the vertices."""
        return self._names.originals()

    @property
    def edges(self) -> pl.DataFrame:
        """A frame of ``source``, ``target`` and ``probability``."""
        _, sources, targets, probabilities = self._arrays
        return pl.DataFrame(
            {"source": self._names.take(sources), "target": self._names.take(targets), "probability": probabilities}
        )

    def to_networkx(self) -> Any:
        """A networkx graph whose edges have the attribute ``probability``."""
        import networkx as nx

        graph = nx.DiGraph() if self.directed else nx.Graph()
        graph.add_nodes_from(self.vertices)
        _, sources, targets, probabilities = self._arrays
        edges = zip(self._names.originals(sources), self._names.originals(targets), probabilities.tolist(), strict=True)
        graph.add_weighted_edges_from(edges, weight="probability")
        return graph

    def _induced(self, vertices: Codes) -> "Graph":
        """The subgraph on some vertices, which keep their order."""
        kept = np.zeros(len(self._names), bool)
        kept[vertices] = True
        _, sources, targets, probabilities = self._arrays
        inside, renumbered = kept[sources] & kept[targets], (np.cumsum(kept) - 1).astype(np.uint32)
        arrays = GraphArrays(
            int(kept.sum()), renumbered[sources[inside]], renumbered[targets[inside]], probabilities[inside]
        )
        return Graph(Names(self._names.series.filter(kept), self._names.objects), arrays, self.directed)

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
    source: str | None = None,
    target: str | None = None,
    probability: str | float | None = None,
    scale: float | None = None,
    duplicates: str | None = None,
    directed: bool | None = None,
    **options: Unpack[FileOptions],
) -> Graph:
    """Read an uncertain network from an edge list, a STRING links file, GML or GraphML.

    Parameters
    ----------
    path
        A path, an open file, or ``"-"`` for standard input.
    source, target
        The columns of the two ends. A file without a header is read as ``source target probability``.
    probability
        The column or attribute of the probabilities, or one probability for all edges.
    scale
        The score that stands for a probability of 1.
    duplicates
        How to merge an edge that is given twice: ``"max"``, ``"min"``, ``"mean"`` or ``"independent"``.
    directed
        ``False`` ignores the direction in a GML or GraphML file.
    **options
        ``separator``, ``header``, ``skip_rows``, ``comment``, ``decimal``, ``encoding``, ``sheet`` and ``max_bytes``
        settle what is otherwise detected.
    """
    dialect, roles = Dialect.of(options), _roles(source, target, probability)
    file = load(path, dialect)
    if (frame := parquet_frame(file)) is not None:
        table = Table.of_frame(frame, roles, Origin(file.name, "row {}".format))
    else:
        text = decode(file, dialect)
        if (network := networks.parse_network(text, file.name)) is not None:
            return Graph._of_networkx(network, file.name, probability, scale, duplicates, directed)
        table = Table.of_text(text, file.name, roles, dialect)
        del text
    del file
    return Graph._of_table(
        table, table.names("source", "target"), probability, scale, _rules(directed or False, duplicates)
    )


def as_undirected_graph(given: Any, options: dict[str, Any]) -> Graph:
    reader: Any = (
        read_graph if is_file(given) else Graph.from_networkx if networks.is_networkx(given) else Graph.from_edges
    )
    graph = coerce(Graph, given, reader, options)
    if graph.directed:
        raise InputError(
            "reliability is defined for undirected networks, and this one is directed; "
            "pass directed=False to ignore direction"
        )
    return graph
