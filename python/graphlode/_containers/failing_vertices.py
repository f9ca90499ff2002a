"""The probability that each vertex of a network is up."""

from collections.abc import Mapping
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import polars as pl

from graphlode import _arguments
from graphlode._errors import InputError
from graphlode._input.edges import NO_VALUES
from graphlode._input.frames import series_of
from graphlode._input.names import Floats, Names
from graphlode._input.roles import STATED_PROBABILITY, find_columns
from graphlode._input.table import Origin, Table

#: One probability for all, one for each of some vertices, or the name of an attribute.
VertexProbability: TypeAlias = float | Mapping[Any, float] | str | None


def vertex_probabilities(names: Names, given: Any, scale: float | None = None) -> Floats:
    """Empty if all vertices are certain. A vertex that has no value is certain."""
    if isinstance(given, str | None):
        values = _of_attribute(names, given, scale)
    elif hasattr(given, "items"):
        stated, values = dict(given.items()), np.ones(len(names))
        values[names.find(stated, "vertex_probability")] = [
            _arguments.number(f"vertex_probability of {name!r}", value, 1, zero=True) for name, value in stated.items()
        ]
    elif isinstance(given, Real):
        values = np.full(len(names), _arguments.number("vertex_probability", given, 1, zero=True))
    else:
        raise InputError(f"vertex_probability must be a number, a mapping or an attribute's name, not {given!r}")
    return unless_certain(values)


def unless_certain(values: Floats) -> Floats:
    return values if (values < 1).any() else NO_VALUES


def _of_attribute(names: Names, attribute: str | None, scale: float | None) -> Floats:
    role = STATED_PROBABILITY.named(attribute, "vertex_probability")
    columns = find_columns(list(names.attributes), [role], "the vertex list", by_position=False)
    if not columns:
        return NO_VALUES
    frame = pl.DataFrame([series_of(key, names.attributes[key]) for key in columns.values()])
    origin = Origin("the graph", lambda row: f"vertex {names.originals(np.array([row]))[0]!r}")
    table = Table(frame, origin, columns)
    # `scale` is meant for the edges' scores, unless the vertices have scores too.
    has_scores = table.numbers(role.keyword, missing=1).max(initial=0) > 1
    return table.probabilities(role.keyword, scale if has_scores else None, missing=1)
