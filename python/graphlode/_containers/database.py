"""Many labelled graphs."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, Self, Unpack

import numpy as np
import polars as pl

from graphlode import _arguments, _core
from graphlode._containers import assembly, formats, molecules, selecting
from graphlode._containers.assembly import Parts
from graphlode._containers.coercion import coerce
from graphlode._containers.formats.format import DATABASE, Request
from graphlode._containers.molecules import of_entries
from graphlode._containers.selecting import LabelMap
from graphlode._errors import InputError
from graphlode._input import networks
from graphlode._input.document import Document
from graphlode._input.edges import PROBABILITY_MERGES, Rules
from graphlode._input.frames import is_frame, is_series
from graphlode._input.options import Dialect, FileOptions
from graphlode._input.roles import GRAPH, LABEL, SOURCE, STATED_PROBABILITY, TARGET, VERTEX, Role
from graphlode._input.source import is_file
from graphlode._input.table import Table


class Database:
    """Labelled graphs, whose vertices and edges may carry probabilities.

    Make one with `read_database`, or with one of the ``from_`` methods. A missing label is one common label, which
    comes back as ``None``. A missing probability is 1.

    It is indexed by position, as an array is. A slice, a mask or a list of integers gives a `Database`, with the ids
    and properties of those graphs. One integer gives a networkx graph.
    """

    __module__ = "graphlode"

    def __init__(self, parts: Parts) -> None:
        self._parts = parts

    @classmethod
    def from_frames(
        cls,
        edges: Any,
        vertices: Any = None,
        *,
        graph: str | None = None,
        source: str | None = None,
        target: str | None = None,
        vertex: str | None = None,
        label: str | None = None,
        vertex_label: str | None = None,
        edge_label: str | None = None,
        probability: str | None = None,
        vertex_probability: str | None = None,
        edge_probability: str | None = None,
        scale: float | None = None,
        duplicates: str | None = None,
        directed: bool = False,
        **options: Unpack[FileOptions],
    ) -> Self:
        """From a frame or file of edges, and one of vertices.

        Edges have ``graph``, ``source``, ``target`` and perhaps ``label`` and ``probability``. Vertices have ``graph``,
        ``vertex`` and perhaps the same two. Each keyword names a column. Graphs keep the order of their first rows.
        """
        dialect = Dialect.of(options)
        vertex_roles, edge_roles = _value_roles(
            label, vertex_label, edge_label, probability, vertex_probability, edge_probability
        )
        edge_table = Table.load(
            edges, [GRAPH.named(graph), SOURCE.named(source), TARGET.named(target), *edge_roles], dialect, "the edges"
        )
        vertex_table = (
            None
            if vertices is None
            else Table.load(
                vertices, [GRAPH.named(graph), VERTEX.named(vertex), *vertex_roles], dialect, "the vertices"
            )
        )
        _check_chosen([edge_table, vertex_table], label=label, probability=probability)
        return cls(assembly.of_tables(edge_table, vertex_table, scale, _rules(directed, duplicates)))

    @classmethod
    def from_networkx(
        cls,
        graphs: Any,
        *,
        label: str | None = None,
        vertex_label: str | None = None,
        edge_label: str | None = None,
        probability: str | None = None,
        vertex_probability: str | None = None,
        edge_probability: str | None = None,
        scale: float | None = None,
        duplicates: str | None = None,
        directed: bool | None = None,
    ) -> Self:
        """From a list of networkx graphs, whose ids are 0, 1, …, or a dict of them. Keywords name attributes."""
        graphs = networks.keyed(graphs, "networkx graphs")
        graphs = {key: graph.to_networkx() if networks.is_igraph(graph) else graph for key, graph in graphs.items()}
        roles = _value_roles(label, vertex_label, edge_label, probability, vertex_probability, edge_probability)
        parts, tables = assembly.of_networkx(
            graphs, *roles, scale, _rules(networks.direction(graphs, directed), duplicates)
        )
        _check_chosen(tables, label=label, probability=probability)
        return cls(parts)

    @classmethod
    def from_molecules(cls, molecules: Any, *, charges: bool = False) -> Self:
        """From a list or dict of RDKit molecules or SMILES. Needs the extra ``graphlode[rdkit]``.

        Vertices are labelled by element, and edges ``"single"``, ``"double"``, ``"triple"`` or ``"aromatic"``. An entry
        that RDKit rejects, or ``None``, is left out with a warning and listed in `rejected`; the others keep their ids.
        With `charges`, the label of a charged atom is such as ``"N+"``, ``"O-"`` or ``"Fe+2"``.
        """
        return cls(of_entries(networks.keyed(molecules, "molecules or SMILES"), charges))

    def __len__(self) -> int:
        return len(self._parts.ids)

    @property
    def shape(self) -> tuple[int]:
        """The number of graphs, which lets scikit-learn split a database as it does an array."""
        return (len(self),)

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, tuple) and len(key) == 2 and key[1] is Ellipsis:
            key = key[0]
        if _arguments.is_whole(key):
            return self[[key]].to_networkx()[0]
        return type(self)(selecting.subset(self._parts, selecting.positions(key, len(self))))

    def relabel(self, vertex_labels: LabelMap = None, edge_labels: LabelMap = None) -> Self:
        """The same graphs with other labels, such as elements and bonds for the numbers of a TU dataset.

        Each argument is a mapping from old labels, or a list of the new labels for 0, 1, …. The key ``0`` also stands
        for the label ``"0"``. Labels without an entry stay, and labels with the same entry become one.
        """
        return type(self)(selecting.relabelled(self._parts, vertex_labels, edge_labels))

    @property
    def ids(self) -> list[Any]:
        """The id of each graph."""
        return self._parts.ids.originals()

    @property
    def directed(self) -> bool:
        return self._parts.arrays.directed

    @property
    def uncertain(self) -> bool:
        """Whether any probability is below 1."""
        return len(self._parts.arrays.vertex_probabilities) + len(self._parts.arrays.edge_probabilities) > 0

    @property
    def classes(self) -> list[Any] | None:
        """The class label of each graph, from a TU dataset or a property named ``class``."""
        properties = self._parts.properties
        return properties["class"].to_list() if properties is not None and "class" in properties else None

    @property
    def properties(self) -> pl.DataFrame | None:
        """What the input says of each graph: its class, or a molecule's other columns or fields. Files give text."""
        return self._parts.properties

    @property
    def rejected(self) -> list[Any]:
        """The ids of the molecules that RDKit rejected."""
        return list(self._parts.rejected)

    @property
    def vertices(self) -> pl.DataFrame:
        """A frame of ``graph``, ``vertex``, ``label`` and ``probability``."""
        parts, arrays = self._parts, self._parts.arrays
        columns = {
            "vertex": parts.vertex_names.take(parts.vertex_ids),
            "label": parts.vertex_labels.take(arrays.vertex_labels),
        }
        return self._frame(arrays.vertex_offsets, columns, arrays.vertex_probabilities)

    @property
    def edges(self) -> pl.DataFrame:
        """A frame of ``graph``, ``source``, ``target``, ``label`` and ``probability``."""
        parts, arrays = self._parts, self._parts.arrays
        sources, targets = (parts.vertex_names.take(parts.vertex_ids[ends]) for ends in arrays.global_ends())
        columns = {"source": sources, "target": targets, "label": parts.edge_labels.take(arrays.edge_labels)}
        return self._frame(arrays.edge_offsets, columns, arrays.edge_probabilities)

    def _frame(self, offsets: Any, columns: dict[str, pl.Series], probabilities: Any) -> pl.DataFrame:
        graphs = self._parts.ids.take(np.repeat(np.arange(len(self)), np.diff(offsets)))
        return pl.DataFrame(
            {"graph": graphs, **columns, "probability": probabilities if len(probabilities) else np.ones(len(graphs))}
        )

    def to_networkx(self) -> list[Any]:
        """One networkx graph for each, with its id as ``graph.graph["id"]``."""
        return assembly.to_networkx(self._parts)

    @cached_property
    def _index(self) -> _core.Index:
        return _core.Index(self._parts.arrays)

    def __getstate__(self) -> dict[str, Any]:
        return {"_parts": self._parts}

    def __repr__(self) -> str:
        arrays = self._parts.arrays
        edges = f"{len(arrays.sources):,} {'directed ' * self.directed}edges"
        graphs = f"{len(self):,} {'uncertain ' * self.uncertain}graphs"
        return f"Database({graphs}, {len(arrays.vertex_labels):,} vertices, {edges})"


def _rules(directed: bool, duplicates: str | None) -> Rules:
    return Rules(directed, duplicates, PROBABILITY_MERGES, "probability")


def _value_roles(*names: str | None) -> tuple[list[Role], list[Role]]:
    """The label and probability of vertices, and of edges. A name given for both need be present on only one."""
    label, vertex_label, edge_label, probability, vertex_probability, edge_probability = names

    def role(base: Role, own: str | None, shared: str | None) -> Role:
        return base.named(shared).optional() if own is None else base.named(own)

    return (
        [role(LABEL, vertex_label, label), role(STATED_PROBABILITY, vertex_probability, probability)],
        [role(LABEL, edge_label, label), role(STATED_PROBABILITY, edge_probability, probability)],
    )


def _check_chosen(tables: list[Any], **chosen: str | None) -> None:
    for keyword, name in chosen.items():
        if name is not None and not any(table is not None and keyword in table.columns for table in tables):
            raise InputError(f"neither vertices nor edges have a column or attribute {name!r}; correct {keyword}=")


def read_database(
    path: Any,
    *,
    format: str | None = None,
    directed: bool = False,
    duplicates: str | None = None,
    scale: float | None = None,
    smiles_column: str | None = None,
    charges: bool = False,
    vertex_labels: LabelMap = None,
    edge_labels: LabelMap = None,
    **options: Any,
) -> Database:
    """Read labelled graphs from gSpan text, a TU dataset, an SDF file, a table of SMILES, or a table of edges.

    Parameters
    ----------
    path
        A path, an open file or a frame. A TU dataset is a folder or a zip archive.
    format
        ``"gspan"`` (also for GraMi), ``"tu"``, ``"sdf"``, ``"smiles"`` or ``"edges"``. By default it is recognised.
    directed
        Whether an edge differs from its opposite.
    duplicates
        How to merge the probabilities of an edge that is given twice: ``"max"``, ``"min"``, ``"mean"`` or
        ``"independent"``.
    scale
        The score that stands for a probability of 1.
    smiles_column
        The column of the molecules, if its name does not say so. The other columns become `Database.properties`.
    charges
        Whether the label of an atom includes its charge, as in ``"N+"``.
    vertex_labels, edge_labels
        New labels, as for `Database.relabel`.
    **options
        As for `read_graph`, and for a table the column names of `Database.from_frames`.
    """
    chosen = {name: options.pop(name, None) for name in _COLUMN_KEYWORDS}
    label, probability = chosen["edge_label"] or chosen["label"], chosen["edge_probability"] or chosen["probability"]
    roles = [role.named(chosen[role.keyword]) for role in (GRAPH, SOURCE, TARGET)]
    roles += [LABEL.named(label), STATED_PROBABILITY.named(probability)]
    request = Request(
        DATABASE,
        roles,
        format,
        directed,
        smiles_column=smiles_column,
        charges=charges or None,
        scale=scale,
        rules=_rules(directed, duplicates),
    )
    document = Document.open(path, Dialect.of(options), members=formats.tu.FILES)
    if named := [name for name, column in chosen.items() if column is not None]:
        found = formats.recognise(document, request)
        if found is not None and found.name != "edges" and DATABASE in found.readers:
            raise InputError(f"{named[0]}= names a column of edges, and {document.name} is {found.title}")
    return Database(formats.read(document, request)).relabel(vertex_labels, edge_labels)


_COLUMN_KEYWORDS = ("graph", "source", "target", "label", "edge_label", "probability", "edge_probability")


def as_database(given: Any, options: dict[str, Any]) -> Database:
    maps = {name: options[name] for name in ("vertex_labels", "edge_labels") if name in options}
    if maps:
        return as_database(given, {name: options[name] for name in options.keys() - maps}).relabel(**maps)
    reader: Any = read_database
    if is_series(given):
        given = list(given)
    if isinstance(given, tuple) and len(given) == 2 and all(map(is_frame, given)):
        given, options = given[0], {"vertices": given[1], **options}
    if is_frame(given) and not options.keys().isdisjoint(("vertices", "vertex", "vertex_label", "vertex_probability")):
        reader = Database.from_frames
    elif not is_file(given) and not is_frame(given) and type(given).__module__ != "graphlode":
        entries = networks.keyed(given, "networkx graphs, molecules or SMILES")
        given = entries if isinstance(given, Mapping) else list(entries.values())
        reader = (
            Database.from_molecules if any(map(molecules.is_molecule, entries.values())) else Database.from_networkx
        )
    return coerce(Database, given, reader, options)
