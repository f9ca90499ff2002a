"""What there is to draw of a pattern, and the form that suits it."""

import re
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import polars as pl

from graphlode._input.names import UNKNOWN, Floats, Names
from graphlode._results import members, networks
from graphlode._results.record import Integers, Record

#: Lines are too many to follow from this many for each vertex, if they also join this share of all pairs.
DENSE_EDGES_PER_VERTEX, DENSE_SHARE = 2.75, 0.2
#: The most vertices of a heat map, and of a drawing that shows each vertex apart.
LARGEST_MATRIX, LARGEST_NETWORK = 400, 120
LONGEST_NAME = 20


@dataclass(frozen=True, eq=False)
class Sketch:
    #: The text of each vertex: its name, or in a labelled subgraph its label.
    names: list[str]
    sources: Integers
    targets: Integers
    #: From 0 to 1 for each edge, if edges differ.
    strengths: Floats | None = None
    edge_labels: list[str] | None = None
    directed: bool = False

    @property
    def is_labelled(self) -> bool:
        return self.edge_labels is not None

    @property
    def weights(self) -> Floats:
        return np.ones(len(self.sources)) if self.strengths is None else self.strengths

    @property
    def degrees(self) -> Floats:
        ends = np.concatenate([self.sources, self.targets])
        return np.bincount(ends, np.tile(self.weights, 2), len(self.names)).astype(float)

    @property
    def is_dense(self) -> bool:
        count, edges = len(self.names), len(self.sources) / (1 + self.directed / 2)
        is_dense = edges > DENSE_EDGES_PER_VERTEX * count and edges >= DENSE_SHARE * count * (count - 1) / 2
        return is_dense and not self.is_labelled

    def matrix(self) -> Floats:
        """The strength of each edge, and NaN where there is none."""
        cells = np.full((len(self.names),) * 2, np.nan)
        cells[self.sources, self.targets] = self.weights
        if not self.directed:
            cells[self.targets, self.sources] = self.weights
        return cells

    def edges(self, chosen: Integers) -> Self:
        return replace(
            self,
            sources=self.sources[chosen],
            targets=self.targets[chosen],
            strengths=None if self.strengths is None else self.strengths[chosen],
            edge_labels=self.edge_labels and [self.edge_labels[edge] for edge in chosen],
        )

    def core(self, most: int) -> Self:
        """The `most` best connected vertices."""
        if len(self.names) <= most:
            return self
        kept = np.sort(np.argsort(-self.degrees, kind="stable")[:most])
        numbers = np.full(len(self.names), -1)
        numbers[kept] = np.arange(most)
        sources, targets = numbers[self.sources], numbers[self.targets]
        whole = replace(self, names=[self.names[vertex] for vertex in kept], sources=sources, targets=targets)
        return whole.edges(np.flatnonzero((sources >= 0) & (targets >= 0)))


def strength_name(record: Record) -> str | None:
    """What the darkness of an edge stands for."""
    if record._column is None:
        return "importance, as a share of the greatest"
    if record._column != "vertices":
        return None
    return "edge probability" if "reliability" in record.frame else "share of the layers with the edge"


def relative_importance(frame: pl.DataFrame) -> Floats:
    importance = frame["importance"].to_numpy().clip(0)
    return np.asarray(importance / (importance.max(initial=0) or 1))


def sketches(record: Record) -> list[Sketch]:
    """One for each of a few rows. A table with a row per edge gives one for all."""
    if record._column is None:
        return [_of_links(record.frame)]
    if record._column == "labels":
        return [_of_labelled(record.row(row), record.directed) for row in range(len(record))]
    found = members.of_column(record, record._column)
    texts = _texts(found.names.originals())
    network = networks.among(record, found.names).merged() if record._column == "vertices" and len(record) else None
    made = []
    for row in range(len(record)):
        codes = found.of_row(row)
        vertices = np.unique(codes)
        numbers = np.full(len(texts), UNKNOWN, np.int64)
        numbers[vertices] = np.arange(len(vertices))
        ends = numbers[codes if record._column == "edges" else codes[:0]]
        sketch = Sketch([texts[code] for code in vertices], ends[::2], ends[1::2], directed=record.directed)
        if network is not None:
            sources, targets = numbers[network.sources], numbers[network.targets]
            sketch = replace(sketch, sources=sources, targets=targets, strengths=network.values)
            sketch = sketch.edges(np.flatnonzero((sources != UNKNOWN) & (targets != UNKNOWN) & (network.values > 0)))
        made.append(sketch)
    return made


def _of_links(frame: pl.DataFrame) -> Sketch:
    names, ends = Names.of_columns([frame["source"], frame["target"]])
    return Sketch(
        _texts(names.originals()), ends[0].astype(np.int64), ends[1].astype(np.int64), relative_importance(frame)
    )


def _of_labelled(row: dict[str, Any], directed: bool) -> Sketch:
    sources, targets = (np.array([edge[end] for edge in row["edges"]], np.int64) for end in ("source", "target"))
    labels = [_short(edge["label"]) for edge in row["edges"]]
    return Sketch([_short(label) for label in row["labels"]], sources, targets, None, labels, directed)


def _texts(names: list[Any]) -> list[str]:
    """STRING puts the number of the species before each name, which tells no two apart."""
    species = re.match(r"\d+\.(?=[A-Za-z])", str(names[0])) if names else None
    if species and all(str(name).startswith(species[0]) for name in names):
        names = [str(name).removeprefix(species[0]) for name in names]
    return [_short(name) for name in names]


def _short(name: Any) -> str:
    """Long names tend to differ at one end or the other, so the middle goes."""
    text = "" if name is None else " ".join(str(name).split())
    text = text if text.isprintable() else repr(text)[1:-1]
    return text if len(text) <= LONGEST_NAME else f"{text[: LONGEST_NAME - 8]}…{text[-7:]}"
