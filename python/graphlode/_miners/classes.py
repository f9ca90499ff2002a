"""From the user's classes to the graphs that are positive."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphlode._containers.database import Database
from graphlode._errors import InputError, counted

#: Pairs of classes, the positive one first, that need no ``positive=``.
_CONVENTIONS = (
    (1, 0),
    (1, -1),
    ("true", "false"),
    ("yes", "no"),
    ("active", "inactive"),
    ("positive", "negative"),
)
_MISSING_TEXTS = {"", "na", "n/a", "nan", "null", "<na>", "nat"}
_SHOWN = 6


def of_graphs(database: Database, classes: Any) -> list[Any]:
    """The class of each graph. None is missing, and not all are alike."""
    values = _listed(database, classes)
    try:
        distinct = list(dict.fromkeys(values))
    except TypeError:
        raise InputError(f"classes must have one value for each graph, not one like {values[0]!r}") from None
    if any(map(_is_missing, distinct)):
        lacking = [graph for graph, value in zip(database.ids, values, strict=True) if _is_missing(value)]
        raise InputError(
            f"the class is missing for {counted(len(lacking), 'graph')} ({_some(lacking)}); "
            "give each a class, or leave them out"
        )
    if len(distinct) < 2:
        raise InputError(f"all graphs have the same class ({_some(distinct)}), so no pattern can tell classes apart")
    return values


def positives(values: list[Any], positive: Any) -> tuple[Any, NDArray[np.bool_]]:
    """The positive class as the data spell it, and which of `values` are in it."""
    distinct = list(dict.fromkeys(values))
    meanings = {value: _meaning(value) for value in distinct}
    if positive is None:
        positive = next((pair[0] for pair in _CONVENTIONS if set(pair) == set(meanings.values())), None)
        if positive is None:
            advice = "; for a measured activity, pass classes such as activity > 6" * (len(distinct) > _SHOWN)
            raise InputError(f"say with positive= which class to look for: the classes are {_some(distinct)}{advice}")
    elif isinstance(positive, Iterable) and not isinstance(positive, str | bytes | tuple):
        raise InputError(f"positive= is one class, not {positive!r}; to join classes, pass classes as True and False")
    # Classes from a file are text, so positive=1 finds "1" and "1.0".
    chosen = [value for value in distinct if meanings[value] == _meaning(positive)]
    if isinstance(positive, str) and positive in chosen and len(chosen) == len(distinct):
        chosen = [positive]
    if not chosen:
        raise InputError(f"positive={positive!r} is not among the classes, which are {_some(distinct)}")
    if len(chosen) == len(distinct):
        raise InputError(f"all graphs have the same class ({_some(distinct)}), so no pattern can tell classes apart")
    return chosen[0], np.fromiter(map(set(chosen).__contains__, values), np.bool_, len(values))


def _listed(database: Database, classes: Any) -> list[Any]:
    if classes is None or isinstance(classes, str):
        return _property(database, classes)
    if isinstance(classes, Mapping):
        return [_plain(classes.get(graph)) for graph in database.ids]
    if not isinstance(classes, Iterable) or isinstance(classes, bytes | set | frozenset):
        raise InputError(f"classes must be a sequence, a mapping from ids, or the name of a property, not {classes!r}")
    if len(shape := getattr(classes, "shape", ())) > 1:
        if shape[1:] != (1,):
            raise InputError(f"classes must have one value for each graph, and has the shape {shape}")
        classes = np.asarray(classes)[:, 0]
    values, rejected = list(map(_plain, classes)), database.rejected
    if len(values) == len(database):
        return values
    # The ids of listed molecules are their positions, so the classes of the rejected ones can be dropped.
    if {*database.ids, *rejected} == set(range(len(values))):
        return [values[position] for position in database.ids]
    raise InputError(
        f"classes has {counted(len(values), 'value')}, for {counted(len(database), 'graph')}"
        + (f" and {len(rejected):,} that RDKit rejected" if rejected else "")
        + "; give one for each, or a mapping from ids to classes"
    )


def _property(database: Database, name: str | None) -> list[Any]:
    if name is None and (own := database.classes) is not None:
        return own
    properties = database.properties
    known = [] if properties is None else properties.columns
    if properties is not None and name in known:
        return properties[name].to_list()
    if name is None:
        among = f", or as the name of a property: {_some(known)}" if known else ""
        raise InputError(f"the database has no classes; pass classes= as a sequence with one for each graph{among}")
    near = get_close_matches(name, known, len(known) or 1, 0)
    has = f"its properties are {_some(near)}" if known else "it has none, so give a sequence"
    raise InputError(f"classes={name!r} is not a property of the database; {has}")


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def _is_missing(value: Any) -> bool:
    return value is None or str(value).strip().lower() in _MISSING_TEXTS


def _meaning(value: Any) -> Any:
    """What different spellings of one class have in common."""
    if not isinstance(value, str):
        return value
    try:
        return float(value)
    except ValueError:
        return value.strip().lower()


def _some(values: list[Any]) -> str:
    more = len(values) - _SHOWN
    return ", ".join(map(repr, values[:_SHOWN])) + (f" and {more:,} more" if more > 0 else "")
