"""The options that every reader of files takes."""

from dataclasses import dataclass, fields
from typing import Any, Self, TypedDict

from graphlode import _arguments
from graphlode._errors import InputError

MAX_BYTES = 8 << 30


class FileOptions(TypedDict, total=False):
    """Each settles something that is otherwise detected. `docs/inputs.md` describes them."""

    separator: str | None
    header: bool | None
    skip_rows: int
    comment: str | None
    decimal: str | None
    encoding: str | None
    sheet: str | None
    max_bytes: int | None


@dataclass(frozen=True)
class Dialect:
    separator: str | None = None
    header: bool | None = None
    skip_rows: int = 0
    comment: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    max_bytes: int | None = None

    @classmethod
    def of(cls, options: Any) -> Self:
        for name in options.keys() - {field.name for field in fields(cls)}:
            raise InputError(f"{name}= is not an argument of this function or of its reader")
        return cls(**options)

    def __post_init__(self) -> None:
        separator = self.separator
        if separator is not None and not (isinstance(separator, str) and len(separator.encode()) == 1):
            raise InputError(f'separator must be one ASCII character (" " for runs of blanks), not {separator!r}')
        if separator in ('"', "\n", "\r"):
            raise InputError(f"separator cannot be {separator!r}")
        if self.header not in (None, True, False):
            raise InputError(f"header must be True or False, not {self.header!r}")
        if not isinstance(self.comment, str | None):
            raise InputError(f'comment must be the text that starts a comment ("" for none), not {self.comment!r}')
        if self.decimal is not None:
            _arguments.choice("decimal", self.decimal, (".", ","))
        _arguments.whole("skip_rows", self.skip_rows, 0)
        _arguments.optional_whole("max_bytes", self.max_bytes, 1)
