"""From bytes in any encoding to UTF-8 with ``\\n`` line ends."""

import codecs
import re
from dataclasses import replace

from graphlode import _core
from graphlode._errors import InputError, warn
from graphlode._input.options import Dialect
from graphlode._input.source import Source, is_workbook

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)

# Western text has accented letters among plain ones, and a few signs. Other code pages, read as Windows-1252, do not.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}|[^\x00-\x7fÀ-ÖØ-öø-ÿŒœ’‘“”–—€£°µ\xa0]|Ã[^A-Z]|[a-z][À-Þ]|\b[À-ÿ]{2}\b")


def decode(source: Source, dialect: Dialect) -> bytes:
    """The first `skip_rows` lines are emptied, so that the others keep their numbers."""
    source = source.single()
    text = source.data
    if text.startswith(b"PAR1") and text.endswith(b"PAR1"):
        raise InputError(f"{source.name} is a Parquet file, and text is needed here")
    if is_workbook(text):
        text = _with_plain_lines(_sheet_as_text(source, dialect), source.name)
    elif dialect.encoding is not None or not _core.is_ascii_without(text, b"\r\0"):
        text = _with_plain_lines(text if source.decoded else _as_utf8(source, dialect.encoding), source.name)
    if dialect.skip_rows:
        *skipped, rest = (text + b"\n").split(b"\n", min(dialect.skip_rows, len(text) + 1))
        text = b"\n" * len(skipped) + rest
    return text.removesuffix(b"\x1a")


def dialect_of(source: Source, text: bytes, dialect: Dialect) -> Dialect:
    """The cells of a worksheet are never cut again, unless it has one column, into which a file was pasted."""
    is_cut = dialect.separator is None and is_workbook(source.data) and b"\t" in text
    return replace(dialect, separator="\t") if is_cut else dialect


def _with_plain_lines(text: bytes, name: str) -> bytes:
    if b"\xef" in text:
        # Files that were joined have a mark at each seam.
        text = text.removeprefix(codecs.BOM_UTF8).replace(b"\n" + codecs.BOM_UTF8, b"\n")
    if b"\r" in text:
        text = text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\0" in text:
        line = text.count(b"\n", 0, text.index(b"\0")) + 1
        raise InputError(f"{name}, line {line}: a zero byte, so this is not text; if it is, give its encoding=")
    return text


def _as_utf8(source: Source, encoding: str | None) -> bytes:
    data = source.data
    declared = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None) or _wide_encoding(data)
    if declared is None and data.isascii():
        return data
    try:
        return data.decode(declared or "utf-8").encode()
    except (LookupError, TypeError):
        raise InputError(f'encoding={encoding!r} is not a text encoding; try "utf-8" or "cp1252"') from None
    except UnicodeError as error:
        start = getattr(error, "start", 0)
    line = data.count(b"\n", 0, start) + 1
    place = f"{source.name}, line {line}"
    western = data.decode("cp1252", errors="replace")
    if declared is None and not _NOT_WESTERN.search(western):
        warn(
            f'{place}: not UTF-8, so read as Windows-1252 ({western[start]!r}); say encoding="cp1252", or name another'
        )
        return western.encode()
    raise InputError(
        f"{place}: the byte {data[start]:#04x} is not {declared or 'UTF-8'}; give the file's encoding=, such as "
        '"cp1252" (Western), "cp1250" (Central European) or "cp1251" (Cyrillic)'
    )


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 without a mark shows as a zero in every other byte."""
    even, odd = data[:512:2].count(0), data[1:512:2].count(0)
    if max(even, odd) < len(data[:512]) / 8 or 4 * min(even, odd) >= max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _sheet_as_text(source: Source, dialect: Dialect) -> bytes:
    from graphlode._input.excel import sheet_as_text

    return sheet_as_text(source, dialect.sheet)
