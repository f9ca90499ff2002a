"""The lists of names that users bring to a result: known sets, and tables of new names."""

import csv
from collections.abc import Iterable, Mapping
from typing import Any

from graphlode._errors import InputError, counted, warn
from graphlode._input.frames import is_frame, to_frame
from graphlode._input.options import Dialect
from graphlode._input.source import Source, is_file, load
from graphlode._input.table import parquet_frame
from graphlode._input.text import decode


def _rows(file: Source, separators: str = "\t,;") -> list[list[str]]:
    """The cells of each line that is not empty or a comment. Without one of the `separators`, blanks divide them."""
    lines = [line for line in decode(file, Dialect()).decode().split("\n") if line.strip() and line[0] != "#"]
    separator = next((mark for mark in separators if 2 * sum(mark in line for line in lines) > len(lines)), None)

    def cells(line: str) -> list[str]:
        # A quote may open in a description and never close, so it counts only within its line.
        return line.split() if separator is None else next(csv.reader([line], delimiter=separator))

    try:
        return [[cell.strip() for cell in cells(line)] for line in lines]
    except csv.Error as error:
        raise InputError(f"{file.name} is not a table of names: {error}") from None


def _pairs(frame: Any, meaning: str) -> list[tuple[Any, ...]]:
    frame = to_frame(frame)
    if frame.width < 2:
        raise InputError(f"the table needs two columns, {meaning}; it has {frame.columns}")
    return list(zip(frame[:, 0], frame[:, 1], strict=True))


def known_sets(given: Any, present: set[str]) -> dict[Any, list[Any]]:
    """The members of each set, by its name or else its position. `present` are the names in the data, as text."""
    if is_file(given):
        file = load(given, Dialect())
        if (given := parquet_frame(file)) is None:
            return _sets_of_text(file, present)
    sets: dict[Any, list[Any]] = {}
    if is_frame(given):
        for name, members in _pairs(given, "the name of a set and a member"):
            sets.setdefault(name, []).extend(members if hasattr(members, "to_list") else [members])
        return sets
    if not isinstance(given, Iterable):
        raise InputError(f"known sets are a file, a frame, a mapping or a list of sets, not {type(given).__name__}")
    for name, members in given.items() if hasattr(given, "items") else enumerate(given):
        if isinstance(members, str | bytes) or not isinstance(members, Iterable):
            raise InputError(f"the known set {name!r} is {members!r}, and must be a list or set of names")
        sets[name] = list(members)
    return sets


def _sets_of_text(file: Source, present: set[str]) -> dict[Any, list[Any]]:
    rows = _rows(file, "\t")
    # GMT has a name and a description before the members. Under another extension, it shows in that neither is one.
    if ".gmt" in file.suffixes or all(len(row) > 2 and present.isdisjoint(row[:2]) for row in rows):
        named: dict[Any, list[Any]] = {}
        for row in rows:
            named.setdefault(row[0], []).extend(filter(None, row[2:]))
        if ".gmt" in file.suffixes or any(not present.isdisjoint(members) for members in named.values()):
            return named
    return {number: list(filter(None, row)) for number, row in enumerate(_rows(file))}


def new_names(given: Any, old: list[Any]) -> list[Any]:
    """The new name of each of `old`, or None. A number and its text are the same name, since files hold text."""
    if callable(given):
        return [given(name) for name in old]
    if is_file(given):
        file = load(given, Dialect())
        if (given := parquet_frame(file)) is None:
            given = [row[:2] for row in _rows(file) if len(row) > 1]
            if not given:
                raise InputError(f"{file.name} needs two columns, the old name and the new")
    if is_frame(given) and hasattr(given, "columns"):
        given = _pairs(given, "the old name and the new")
    try:
        pairs = [(key, new) for key, new in (given.items() if hasattr(given, "items") else given)]
    except (TypeError, ValueError):
        raise InputError("new names are a mapping, a function, or a frame or file of two columns") from None
    # NaN, which differs from itself, is how pandas leaves a cell empty.
    pairs = [(key, new) for key, new in pairs if new not in (None, "") and new == new]
    first, by_text = dict(reversed(pairs)), {str(key): new for key, new in reversed(pairs)}
    if not isinstance(given, Mapping):
        wanted = set(map(str, old))
        if unsure := sorted({str(key) for key, new in pairs if new != first[key]} & wanted):
            warn(
                f"the table has several new names for {counted(len(unsure), 'name')}, such as {unsure[0]!r}; "
                "the first of each is taken"
            )
    return [first.get(name, by_text.get(str(name))) for name in old]
