"""Other names for the vertices, items or vertex labels of a result."""

from collections import Counter
from dataclasses import replace
from typing import Any, TypeVar

import polars as pl

from graphlode._errors import counted, warn
from graphlode._input.names import Names, nested
from graphlode._results import members, name_files, networks
from graphlode._results.record import Record

R = TypeVar("R", bound=Record)


def rename(record: R, given: Any) -> R:
    found = members.of_column(record, record._column or "")
    old = found.names.originals()
    earlier, universe = record._renamed or {}, networks.source_names(record._source)
    # The names that are in no row are renamed too, so that `compare` knows all that is in the data.
    current = {was: name for name, was in earlier.items()}
    used = set(old)
    others = [current.get(name, name) for name in ([] if universe is None else universe.originals())]
    others = [name for name in others if name not in used]
    new = name_files.new_names(given, [*old, *others])
    if old and all(name is None for name in new):
        warn(f"nothing was renamed: none of the names, such as {old[0]!r}, has a new one")
        return record
    new = [was if name is None else name for was, name in zip([*old, *others], new, strict=True)]
    new[: len(old)] = _kept_apart(old, new[: len(old)])
    # Reversed, so that a name in a row wins over an equal one that is in none.
    renamed = {name: earlier.get(was, was) for was, name in reversed([*zip([*old, *others], new, strict=True)])}
    changed = {name: was for name, was in renamed.items() if name != was}
    return replace(_with_names(record, found, new[: len(old)]), _renamed=changed)


def as_mined(record: R) -> R:
    """With the names of the source again."""
    if not record._renamed:
        return record
    found = members.of_column(record, record._column or "")
    old = [record._renamed.get(name, name) for name in found.names.originals()]
    return replace(_with_names(record, found, old), _renamed=None)


def _kept_apart(old: list[Any], new: list[Any]) -> list[Any]:
    """Two vertices that became one would change what the sizes and scores mean."""
    shared = {name for name, uses in Counter(new).items() if uses > 1}
    if not shared:
        return new
    warn(
        f"{counted(len(shared), 'new name')}, such as {min(map(str, shared))!r}, would stand for several old ones, "
        "so the old name follows in brackets"
    )
    taken, apart = set(new), []
    for was, name in zip(old, new, strict=True):
        if name in shared and name != was:
            while name in taken:
                name = f"{name} ({was})"
            taken.add(name)
        apart.append(name)
    return apart


def _with_names(record: R, found: members.Members, new: list[Any]) -> R:
    column = record._column or ""
    names, _ = Names.of_objects(new, sort=False)
    values = names.take(found.codes)
    keys = ["source", "target"] if column == "edges" else [column]
    if column == "edges":
        ends = pl.DataFrame({"source": values.gather_every(2), "target": values.gather_every(2, 1)})
        columns = {column: nested(found.offsets // 2, ends.to_struct())}
    else:
        columns = {column: nested(found.offsets, values)}
    if "around" in record.frame.columns:
        keys.append("around")
        numbers = Names(found.names.series).find(record.frame["around"])
        columns["around"] = names.take(numbers)
    objects = {key: known for key, known in record._objects.items() if key not in keys}
    objects |= {} if names.objects is None else dict.fromkeys(keys, names.objects)
    return replace(record, frame=record.frame.with_columns(**columns), _objects=objects)
