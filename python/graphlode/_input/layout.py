"""The lines and cells of a delimited file."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from graphlode._errors import InputError
from graphlode._input.quoting import HIDDEN_BREAK
from graphlode._input.roles import Role

MAX_LINE_BYTES = 1 << 24
MAX_COLUMNS = 100_000

_NUMBER = re.compile(r"[-+−]?((\d[\d.,'’\s]*|[.,]\d+)([eE][-+]?\d+)?\s*%?|nan|inf(inity)?)", re.IGNORECASE)
_FRACTION = re.compile(r"[-+−]?\d*[.,]\d+([eE][-+]?\d+)?")
_BLANK_SEPARATED = re.compile(r'"((?:[^"]|"")*)"|([^ \t]+)')


class Line(NamedTuple):
    number: int
    start: int
    text: str

    def is_comment(self, marks: tuple[str, ...]) -> bool:
        return self.text.lstrip().startswith(marks)


@dataclass(frozen=True)
class Layout:
    separator: str
    #: The names of the columns, if a line gives them.
    header: list[str] | None
    width: int
    #: `None` if the file has no rows.
    first: Line | None
    #: Some rows, split.
    sample: list[list[str]]
    #: The numbers of a leading count line that must be checked against the rows.
    counts: tuple[int, ...] = ()

    def columns(self, name: str, roles: Sequence[Role] = ()) -> list[str]:
        """A column without a name of its own is called by its position, as ``column_3``."""
        if self.width > MAX_COLUMNS:
            raise InputError(
                f"{name} has {self.width:,} columns, and the limit is {MAX_COLUMNS:,}; "
                "check its line ends and separator="
            )
        columns: dict[str, None] = {}
        for position, cell in enumerate(self.header or [""] * self.width, start=1):
            column = cell.replace(HIDDEN_BREAK, "\n")
            if column in columns and any(role.matches([column]) for role in roles):
                raise InputError(f"{name} has two columns named {column!r}; rename one")
            columns[column if column and column not in columns else f"column_{position}"] = None
        if len(columns) < self.width:
            raise InputError(f"{name} has columns with the same name; rename them")
        return list(columns)


def lines(text: bytes, name: str) -> Iterator[Line]:
    """The lines that have more than blanks and separators."""
    number = 1
    position = 0
    while found := _CONTENT.search(text, position):
        start = text.rfind(b"\n", 0, found.start()) + 1
        number += text.count(b"\n", position, start)
        position = end if (end := text.find(b"\n", start)) >= 0 else len(text)
        if position - start > MAX_LINE_BYTES:
            raise InputError(f"{name}, line {number}: longer than {MAX_LINE_BYTES:,} bytes, so this is not a table")
        yield Line(number, start, text[start:position].decode())


_CONTENT = re.compile(rb'[^\s,;"]')


def commonest_separator(texts: list[str]) -> str:
    """The mark that divides most lines, unless more lines have blanks and not that mark."""
    bare = ["".join(text.strip(" ").split('"')[::2]) for text in texts]
    mark = max("\t;,|", key=lambda mark: sum(mark in line for line in bare))
    if sum(mark in line for line in bare) <= sum(" " in line and mark not in line for line in bare):
        return " "
    is_blank_run = mark == "\t" and "".join("".join(bare).split()).isdecimal()
    return " " if is_blank_run else mark


def split(text: str, separator: str) -> list[str]:
    """The trimmed fields of one line, without empty ones at its end."""
    if separator == " " and '"' in text:
        return [bare or quoted.replace('""', '"') for quoted, bare in _BLANK_SEPARATED.findall(text)]
    if separator == " ":
        return list(filter(None, text.replace("\t", " ").partition(" # ")[0].split(" ")))
    try:
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True), []) if '"' in text else None
    except csv.Error:
        cells = None
    fields = list(map(str.strip, text.split(separator) if cells is None else cells))
    while fields and not fields[-1]:
        fields.pop()
    return fields


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def is_fraction(text: str) -> bool:
    """Whether this is a number with decimals, and so hardly a name."""
    return _FRACTION.fullmatch(text) is not None
