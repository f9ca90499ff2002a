"""Calling the parsers that are written in Rust."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from graphlode import _core
from graphlode._errors import InputError, LimitError, counted, warn
from graphlode._input.layout import comment_marks
from graphlode._input.options import Dialect

# Lines, vertices and items are counted in 32 bits, and each takes at least two bytes.
MAX_TEXT_BYTES = 2**33 - 1


@contextmanager
def line_errors(name: str) -> Iterator[None]:
    try:
        yield
    except _core.ParseError as error:
        raise InputError("{}, line {}: {}".format(name, *error.args)) from None


def text_for_parser(
    text: bytes, name: str, separator: str, dialect: Dialect, *, names_lead: bool = True
) -> tuple[bytes, int | None]:
    """The text without comments, and the separator as a byte. `names_lead` says that a line can start with a name."""
    if len(text) > MAX_TEXT_BYTES:
        raise LimitError(f"{name} is larger than the limit of {MAX_TEXT_BYTES:,} bytes for this format")
    for mark in comment_marks(dialect):
        # gSpan text has a mark in each "t # 0", and seldom any other.
        if not re.search(rb"%b(?<!t %b)" % ((re.escape(mark.encode()),) * 2), text):
            continue
        # Searching for a line break and the mark is far quicker than anchoring at every line.
        start = rb"\n[ \t]*" + re.escape(mark.encode())
        text = b"\n" + text
        if names_lead and dialect.comment is None and (count := len(re.findall(start + rb"\w", text))):
            warn(
                f"{name}: {counted(count, 'line')} left out as comments; "
                f'pass comment="" if names start with {mark!r}, or else comment={mark!r}'
            )
        text = re.sub(start + rb".*", b"\n", text)[1:]
    return text, None if separator == " " else ord(separator)
