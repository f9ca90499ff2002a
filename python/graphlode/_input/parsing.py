"""Calling the parsers that are written in Rust."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from graphlode import _core
from graphlode._errors import InputError, LimitError, counted, warn
from graphlode._input import comments
from graphlode._input.options import Dialect

# Lines, vertices and items are counted in 32 bits, and each takes at least two bytes.
MAX_TEXT_BYTES = 2**33 - 1


@contextmanager
def line_errors(name: str, added: int = 0) -> Iterator[None]:
    """`added` is the number of lines that were put above those of the file."""
    try:
        yield
    except _core.ParseError as error:
        raise InputError(f"{name}, line {error.args[0] - added}: {error.args[1]}") from None


def text_for_parser(
    text: bytes, name: str, separator: str, dialect: Dialect, *, names_lead: bool = True
) -> tuple[bytes, int | None]:
    """The text without comments, and the separator as a byte. `names_lead` says that a line can start with a name."""
    if len(text) > MAX_TEXT_BYTES:
        raise LimitError(f"{name} is larger than the limit of {MAX_TEXT_BYTES:,} bytes for this format")
    spans = comments.marked_lines(text, comments.comment_marks(dialect))
    doubtful = [start for start, _ in spans if re.match(rb"\w", text[start + 1 : start + 2])]
    if names_lead and dialect.comment is None and doubtful:
        mark = chr(text[doubtful[0]])
        warn(
            f"{name}: {counted(len(doubtful), 'line')} left out as comments; "
            f'pass comment="" if names start with {mark!r}, or else comment={mark!r}'
        )
    return comments.without(text, spans), None if separator == " " else ord(separator)
