"""Several weighted networks over the same vertices."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Self, Unpack

import numpy as np
import polars as pl

from graphlode._containers import formats, layer_sources
from graphlode._containers.coercion import coerce
from graphlode._containers.formats.format import GRAPH, LAYERS, Despite, Request
from graphlode._containers.network import Network, united
from graphlode._errors import InputError, LimitError, warn
from graphlode._input import networks
from graphlode._input.document import Document
from graphlode._input.edges import NO_VALUES, WEIGHT_MERGES, Edges, Rules, tidy
from graphlode._input.frames import is_frame, to_frame
from graphlode._input.names import Codes, Floats, Names, Offsets
from graphlode._input.options import Dialect, FileOptions
from graphlode._input.roles import GROUP, LAYER, MEMBER, SOURCE, TARGET, WEIGHT
from graphlode._input.table import Origin, Table

# Beyond this, one large group is far likelier to be a placeholder id than real co-occurrence.
MAX_PAIRS = 200_000_000


class LayerArrays(NamedTuple):
    """The distinct edges, ascending, and for each its rows by ascending layer."""

    vertices: int
    layers: int
    sources: Codes
    targets: Codes
    offsets: Offsets
    row_layers: Codes
    row_weights: Floats


class Layers:
    """Networks over the same named vertices, with a weight on each edge of each.

    Make one with `read_layers`, or with one of the ``from_`` methods. Edges without a weight have weight 1.
    """

    __module__ = "graphlode"

    def __init__(self, vertices: Names, layers: Names, edges: Edges, rules: Rules, origin: Origin) -> None:
        edges = tidy(edges, rules, origin, vertices)
        ends = (edges.sources, edges.targets)
        sources, targets = ends if rules.directed else (np.minimum(*ends), np.maximum(*ends))
        keys = sources.astype(np.uint64) << np.uint64(32) | targets
        order = (
            pl.DataFrame({"key": keys, "layer": edges.layers})
            .select(pl.arg_sort_by("key", "layer"))
            .to_series()
            .to_numpy()
        )
        keys = keys[order]
        offsets = np.flatnonzero(np.concatenate([[True], keys[1:] != keys[:-1], [len(keys) > 0]]))
        firsts, weights = order[offsets[:-1]], edges.values[order] if len(edges.values) else np.ones(len(keys))
        self._arrays = LayerArrays(
            len(vertices), len(layers), sources[firsts], targets[firsts], offsets, edges.layers[order], weights
        )
        self._vertices, self._layers, self.directed = vertices, layers, rules.directed
        self._is_weighted = len(edges.values) == len(keys)

    @classmethod
    def from_edges(
        cls,
        frame: Any,
        *,
        layer: str | None = None,
        source: str | None = None,
        target: str | None = None,
        weight: str | None = None,
        duplicates: str | None = None,
        directed: bool = False,
    ) -> Self:
        """From a frame with a row per edge of a layer. The arguments are those of `read_layers`."""
        roles = [LAYER.named(layer), SOURCE.named(source), TARGET.named(target), WEIGHT.named(weight)]
        return cls._of_network(Network.of_table(Table.load(frame, roles)), _rules(directed, duplicates))

    @classmethod
    def _of_network(cls, network: Network, rules: Rules) -> Self:
        table = network.table
        layers, (codes,) = (
            (network.layers, [table.column("layer").to_numpy()]) if network.layers else table.names("layer")
        )
        edges = Edges(network.sources, network.targets, _weights(network), layers=codes)
        return cls(network.names, layers, edges, rules, table.origin)

    @classmethod
    def _of_networks(cls, by_layer: Mapping[Any, Network], rules: Rules) -> Self:
        parts = list(by_layer.values())
        weighted = any("weight" in part.table.columns for part in parts if len(part.table))
        for part in parts:
            if weighted and len(part.table) and "weight" not in part.table.columns and part.usual_weight is None:
                raise InputError(
                    f"{part.table.origin.name} has no weights, and other layers do; add them, or name them with weight="
                )
        vertices, renumbered = united(parts)
        layers, numbers = Names.of_objects(by_layer, sort=False)
        of_row = np.repeat(numbers, [len(part.table) for part in parts])

        def locate(row: int) -> str:
            origin = parts[of_row[row]].table.origin
            return f"{origin.name} {origin.locate(row - int(np.searchsorted(of_row, of_row[row])))}"

        edges = Edges(
            np.concatenate([codes[part.sources] for codes, part in zip(renumbered, parts, strict=True)]),
            np.concatenate([codes[part.targets] for codes, part in zip(renumbered, parts, strict=True)]),
            np.concatenate([part.table.numbers("weight", part.usual_weight) for part in parts])
            if weighted
            else NO_VALUES,
            layers=of_row,
        )
        return cls(vertices, layers, edges, rules, Origin("the layers", locate))

    @classmethod
    def from_networkx(
        cls, graphs: Any, *, weight: str | None = None, duplicates: str | None = None, directed: bool | None = None
    ) -> Self:
        """From a list of networkx graphs, whose layers are named 0, 1, …, or from a dict of them."""
        graphs = networks.keyed(graphs, "networkx graphs")
        rules = _rules(networks.direction(graphs, directed), duplicates)
        rows: list[tuple[Any, ...]] = [
            (number, *edge) for number, graph in enumerate(graphs.values()) for edge in graph.edges(data=True)
        ]
        origin = Origin("the graphs", lambda row: f"edge {rows[row][1:3]!r} of layer {list(graphs)[rows[row][0]]!r}")
        table = networks.attribute_table([row[3] for row in rows], [WEIGHT.named(weight)], origin)
        vertices, codes = Names.of_objects(
            [*(row[1] for row in rows), *(row[2] for row in rows), *(v for g in graphs.values() for v in g)]
        )
        weights = table.numbers("weight", missing=1) if table.columns else np.empty(0)
        edges = Edges(
            codes[: len(rows)],
            codes[len(rows) : 2 * len(rows)],
            weights,
            layers=np.array([row[0] for row in rows], np.uint32),
        )
        return cls(vertices, Names.of_objects(graphs, sort=False)[0], edges, rules, origin)

    @classmethod
    def from_profiles(
        cls,
        table: Any,
        *,
        source: str | None = None,
        target: str | None = None,
        layers: Sequence[str] | None = None,
        duplicates: str | None = None,
        directed: bool = False,
        **options: Unpack[FileOptions],
    ) -> Self:
        """From a frame or file with a row per edge and a column of weights per layer, where 0 or empty means absent.

        `layers` names the columns to take. By default they are all but `source` and `target`.
        """
        wide = Table.load(table, [SOURCE.named(source), TARGET.named(target)], Dialect.of(options))
        others = [column for column in wide.frame.columns if column not in wide.columns.values()]
        columns = others if layers is None else list(dict.fromkeys(layers))
        if not columns or not set(columns) <= set(others):
            raise InputError(
                f"{wide.origin.name} needs a column of weights for each layer; it has {others}, and layers= is {layers}"
            )
        vertices, (sources, targets) = wide.names("source", "target")
        # pandas writes an empty cell of a column of numbers as NaN.
        cells = wide.frame if wide.dialect else wide.frame.with_columns(pl.selectors.float().fill_nan(None))
        weights = np.array(
            [
                replace(wide, frame=cells, columns={f"weight in {name!r}": name}).numbers(
                    f"weight in {name!r}", missing=0
                )
                for name in columns
            ]
        )
        numbers, rows = np.nonzero(weights)
        edges = Edges(sources[rows], targets[rows], weights[numbers, rows], layers=numbers.astype(np.uint32))
        origin = Origin(wide.origin.name, lambda row: wide.origin.locate(int(rows[row])))
        return cls(vertices, Names(pl.Series(columns)), edges, _rules(directed, duplicates), origin)

    @classmethod
    def from_groups(
        cls,
        frame: Any,
        *,
        layer: str | None = None,
        group: str | None = None,
        member: str | None = None,
        **options: Unpack[FileOptions],
    ) -> Self:
        """Co-occurrence layers from rows of layer, group and member, such as venue, paper and author.

        Two members are joined in a layer by the number of its groups that they share. A frame of three columns with
        other names is read in that order.
        """
        roles = [LAYER.named(layer), GROUP.named(group), MEMBER.named(member)]
        if (
            is_frame(frame)
            and len(columns := (frame := to_frame(frame)).columns) == 3
            and not any(role.matches(columns) or role.chosen for role in roles)
        ):
            roles = [role.named(column) for role, column in zip(roles, columns, strict=True)]
        table = Table.load(frame, roles, Dialect.of(options))
        (layers, (of_layer,)), (_, (of_group,)), (vertices, (of_member,)) = (
            table.names(role.keyword) for role in roles
        )
        rows = pl.DataFrame({"layer": of_layer, "group": of_group, "member": of_member}).unique()
        sizes = rows.group_by("layer", "group").len()["len"].to_numpy().astype(np.float64)
        if (count := (sizes * (sizes - 1) / 2).sum()) > MAX_PAIRS:
            raise LimitError(
                f"the groups make {count:,.0f} pairs, and the limit is {MAX_PAIRS:,}; "
                f"leave out the largest ({sizes.max():,.0f} members)"
            )
        pairs = rows.join(rows, on=["layer", "group"]).filter(pl.col("member") < pl.col("member_right"))
        numbers, sources, targets, counts = (
            column.to_numpy() for column in pairs.group_by("layer", "member", "member_right").len()
        )
        return cls(
            vertices,
            layers,
            Edges(sources, targets, counts.astype(np.float64), layers=numbers),
            _rules(False, None),
            table.origin,
        )

    def __len__(self) -> int:
        return len(self._layers)

    @property
    def names(self) -> list[Any]:
        """The names of the layers."""
        return self._layers.originals()

    @property
    def vertices(self) -> list[Any]:
        """The names of the vertices."""
        return self._vertices.originals()

    @property
    def edges(self) -> pl.DataFrame:
        """A frame of ``layer``, ``source``, ``target`` and ``weight``."""
        layers, sources, targets, weights = self._rows()
        ends = {"source": self._vertices.take(sources), "target": self._vertices.take(targets)}
        return pl.DataFrame({"layer": self._layers.take(layers), **ends, "weight": weights})

    def to_networkx(self) -> dict[Any, Any]:
        """A networkx graph for each layer, by name. Each has all the vertices."""
        import networkx as nx

        vertices = self.vertices
        graphs = [nx.empty_graph(vertices, nx.DiGraph if self.directed else nx.Graph) for _ in range(len(self))]
        for layer, source, target, weight in zip(*(column.tolist() for column in self._rows()), strict=True):
            graphs[layer].add_edge(vertices[source], vertices[target], weight=weight)
        return dict(zip(self.names, graphs, strict=True))

    def _rows(self) -> tuple[Codes, Codes, Codes, Floats]:
        arrays, counts = self._arrays, np.diff(self._arrays.offsets)
        return (
            arrays.row_layers,
            np.repeat(arrays.sources, counts),
            np.repeat(arrays.targets, counts),
            arrays.row_weights,
        )

    def __repr__(self) -> str:
        edges = f"{len(self._arrays.row_layers):,} {'directed ' * self.directed}edges"
        return f"Layers({len(self):,} layers, {len(self._vertices):,} vertices, {edges})"


def _rules(directed: bool, duplicates: str | None) -> Rules:
    return Rules(directed, duplicates, WEIGHT_MERGES, "weight")


def _weights(network: Network) -> Floats:
    return network.table.numbers("weight", network.usual_weight) if "weight" in network.table.columns else NO_VALUES


def read_layers(
    path: Any,
    *,
    format: str | None = None,
    layer: str | None = None,
    source: str | None = None,
    target: str | None = None,
    weight: str | None = None,
    duplicates: str | None = None,
    directed: bool = False,
    vertex_name: str | None = None,
    min_weight: float | None = None,
    **options: Unpack[FileOptions],
) -> Layers:
    """Read layers from one file that has them all, or from one network per layer.

    Parameters
    ----------
    path
        A path, an open file or a frame, with rows of ``layer source target [weight]``; or SIF, ``.mpx`` or muxViz. Or a
        folder, a zip archive, a list or a dict of whatever `read_graph` takes, such as edge lists or matrices; the
        layers are then named by file name or by key. Or a three-dimensional array.
    format
        That of the file, or of each file. By default it is recognised; `inspect` shows as what.
    layer, source, target, weight
        The columns, where the header calls them something else.
    duplicates
        How to merge an edge that a layer has twice: ``"max"``, ``"min"``, ``"mean"`` or ``"sum"``.
    directed
        Whether an edge differs from its opposite. Without it, a directed format or an asymmetric matrix warns.
    vertex_name, min_weight, **options
        As for `read_graph`.
    """
    dialect, rules = Dialect.of(options), _rules(directed, duplicates)
    roles = [SOURCE.named(source), TARGET.named(target), WEIGHT.named(weight)]
    request = Request(LAYERS, [LAYER.named(layer), *roles], format, directed, vertex_name, rules=rules)
    opened = layer_sources.open_layers(path, dialect, request)
    if isinstance(opened, Document):
        network: Network = formats.read(opened, request)
        with Despite(network.doubt, opened.name):
            made = Layers._of_network(network.without_weak("weight", min_weight), rules)
        _check_direction([network], rules)
        return made
    request = replace(request, reader=GRAPH, roles=roles)
    parts: dict[Any, Network] = {
        key: formats.read(one, request).without_weak("weight", min_weight) for key, one in opened
    }
    doubtful = next((part for part in parts.values() if part.doubt), next(iter(parts.values())))
    with Despite(doubtful.doubt, doubtful.table.origin.name):
        made = Layers._of_networks(parts, rules)
    _check_direction(list(parts.values()), rules)
    return made


def _check_direction(parts: list[Network], rules: Rules) -> None:
    """Whoever passes ``duplicates=`` has said how opposite edges are to be merged."""
    ignored = [part for part in parts if not part.direction(rules.directed) and part.directed]
    if ignored and rules.duplicates is None:
        warn(
            f"{ignored[0].table.origin.name} is directed or asymmetric, and is read as undirected; pass directed=True, "
            "or say with duplicates= how to merge opposite edges"
        )


def as_layers(given: Any, options: dict[str, Any]) -> Layers:
    graphs = given.values() if isinstance(given, Mapping) else given if isinstance(given, list | tuple) else [None]
    is_networkx = all(map(networks.is_networkx, graphs)) and options.keys() <= {"weight", "duplicates", "directed"}
    return coerce(Layers, given, Layers.from_networkx if is_networkx else read_layers, options)
