"""Loops and repeated edges."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from graphlode import _arguments, _core
from graphlode._errors import InputError, counted, warn
from graphlode._input import findings
from graphlode._input.names import Codes, Floats, Names
from graphlode._input.table import Origin

PROBABILITY_MERGES = ("max", "min", "mean", "independent")
WEIGHT_MERGES = ("max", "min", "mean", "sum")


NO_VALUES: Floats = np.empty(0)
NO_CODES: Codes = np.empty(0, np.uint32)


@dataclass(frozen=True)
class Edges:
    """One entry per edge in each array that is not empty."""

    sources: Codes
    targets: Codes
    values: Floats = field(default_factory=NO_VALUES.view)
    labels: Codes = field(default_factory=NO_CODES.view)
    layers: Codes = field(default_factory=NO_CODES.view)

    def select(self, rows: NDArray[Any]) -> Self:
        return type(self)(*(array[rows] if len(array) else array for array in vars(self).values()))


@dataclass(frozen=True)
class Rules:
    """How one container treats edges that are given twice."""

    directed: bool
    duplicates: str | None
    merges: tuple[str, ...]
    #: What the values are: "probability" or "weight".
    value: str
    #: Whether `directed=True` is a remedy worth offering.
    offers_direction: bool = True

    def __post_init__(self) -> None:
        if self.duplicates is not None:
            _arguments.choice("duplicates", self.duplicates, self.merges)
        if self.directed not in (True, False):
            raise InputError(f"directed must be True or False, not {self.directed!r}")


def tidy(edges: Edges, rules: Rules, origin: Origin, names: Names, name_of: Codes | None = None) -> Edges:
    """Drops loops, and merges repeated edges or refuses them. Vertex `v` is called ``names[name_of[v]]``."""
    vertices = len(names if name_of is None else name_of)
    first = _core.first_copies(vertices, edges.sources, edges.targets, edges.layers, bool(rules.directed))
    is_dropped = edges.sources == edges.targets
    if is_dropped.any():
        where = origin.locate(int(is_dropped.argmax()))
        warn(
            f"{origin.name}: {counted(int(is_dropped.sum()), 'loop')} (an edge from a vertex to itself) dropped, "
            f"the first at {where}"
        )
    if first is not None:
        is_repeat = (first != np.arange(len(first))) & ~is_dropped
        for what, values in (("label", edges.labels), (rules.value, edges.values if rules.duplicates is None else [])):
            differs = is_repeat & (values != np.take(values, first)) if len(values) else np.empty(0, bool)
            for row in np.flatnonzero(differs)[:1]:
                ends = np.array([edges.sources[row], edges.targets[row]])
                source, target = names.originals(ends if name_of is None else name_of[ends])
                shown = "" if what == "label" else f" ({values[first[row]]:.15g} and {values[row]:.15g})"
                remedies = (
                    [] if what == "label" else [f"merge them with duplicates= ({', '.join(map(repr, rules.merges))})"]
                )
                if rules.offers_direction and not rules.directed:
                    remedies.append("pass directed=True if direction matters")
                raise InputError(
                    f"{origin.name}, {origin.locate(int(first[row]))} and {origin.locate(int(row))}: "
                    f"the edge {source!r} – {target!r} "
                    f"has two values of its {what}{shown}; {', or '.join([*remedies, 'remove one'])}"
                )
        if rules.duplicates is not None and len(edges.values):
            edges = replace(edges, values=_merged(edges.values, first, rules.duplicates))
            for row in np.flatnonzero(~np.isfinite(edges.values))[:1]:
                origin.fail(row, f"the merged {rules.value} is too large to hold; scale the values down")
        if is_repeat.any():
            how = "" if rules.duplicates is None else f" ({rules.duplicates})"
            findings.note_dropped(f"{counted(int(is_repeat.sum()), 'repeated edge')} merged{how}")
        is_dropped |= is_repeat
    return edges.select(~is_dropped) if is_dropped.any() else edges


def _merged(values: Floats, first: Codes, how: str) -> Floats:
    """The merged value of each edge, at its first row."""
    merged, counts = values.copy(), np.bincount(first, minlength=len(values))
    with np.errstate(all="ignore"):
        if how in ("max", "min"):
            (np.maximum if how == "max" else np.minimum).at(merged, first, values)
        elif how == "independent":
            merged = -np.expm1(np.bincount(first, np.log1p(-values), len(values)))
        else:
            merged = np.bincount(first, values, len(values)) / (counts if how == "mean" else 1)
    return np.where(counts > 1, merged, values)
