"""Finding and emptying the lines that start with a comment mark."""

from collections.abc import Iterable

import numpy as np

from graphlode._input.options import Dialect

Span = tuple[int, int]


def comment_marks(dialect: Dialect) -> tuple[str, ...]:
    return ("#", "%") if dialect.comment is None else tuple(filter(None, [dialect.comment]))


def marked_lines(text: bytes, marks: Iterable[str]) -> list[Span]:
    """From the mark to the end of each line that has only blanks before one of the marks, in order."""
    data, spans = np.frombuffer(text, np.uint8), set()
    for mark in (mark.encode() for mark in marks if mark.encode() in text):
        # All marks step back over their blanks together, which is far quicker than looking at every line.
        found = before = np.flatnonzero(data == mark[0])
        while len(found):
            before = before - 1
            byte = np.where(before < 0, ord("\n"), data[before])
            for start in found[byte == ord("\n")].tolist():
                if text.startswith(mark, start):
                    spans.add((start, end if (end := text.find(b"\n", start)) >= 0 else len(text)))
            is_blank = (byte == ord(" ")) | (byte == ord("\t"))
            found, before = found[is_blank], before[is_blank]
    return sorted(spans)


def without(text: bytes, spans: list[Span]) -> bytes:
    """Line ends stay, so that lines keep their numbers."""
    if not spans:
        return text
    edges = [0, *(edge for span in spans for edge in span), len(text)]
    view = memoryview(text)
    return b"".join(view[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True))
