"""From a path, a file object or standard input to plain bytes. Compression is recognised by content."""

import bz2
import gzip
import io
import lzma
import os
import re
import sys
import zipfile
import zlib
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import IO, Any

from graphlode._errors import InputError, LimitError
from graphlode._input.options import MAX_BYTES, Dialect

# Real data shrinks up to about 50 times. Far more than that is a mistake or a trap, and is refused long before memory
# is.
MAX_EXPANSION = 200
EXPANSION_CHECKED_FROM = 256 << 20
MAX_NESTING = 3
CHUNK_BYTES = 1 << 20

_UNPACKERS: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    rb"BZh\d(1AY&SY|\x17rE8P)": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, RuntimeError, ValueError, OverflowError)


@dataclass(frozen=True)
class Source:
    name: str
    data: bytes
    #: True if the bytes come from a text stream, and so are UTF-8 whatever the file was.
    decoded: bool = False
    #: The files of a folder, or of a zip archive that has several.
    members: dict[str, "Source"] = field(default_factory=dict)

    @property
    def suffixes(self) -> list[str]:
        return [suffix.lower() for suffix in Path(self.name).suffixes]

    def single(self) -> "Source":
        if self.members:
            listed = ", ".join(list(self.members)[:5])
            raise InputError(f"{self.name} holds {len(self.members)} files ({listed}); give the path of one of them")
        return self


def is_file(given: object) -> bool:
    """Whether this names a file, or is one."""
    return (
        isinstance(given, str | os.PathLike) or callable(getattr(type(given), "read", None)) or hasattr(given, "fileno")
    )


def load(given: Any, dialect: Dialect, members: str = "") -> Source:
    """`members` is a pattern for the files that are wanted of a folder. Without it a folder is an error."""
    if isinstance(given, Source):
        return given
    if not is_file(given):
        raise InputError(f"expected a path or an open file, not {type(given).__name__}")
    limit = MAX_BYTES if dialect.max_bytes is None else dialect.max_bytes
    is_stream = not isinstance(given, str | os.PathLike) or given == "-"
    name = "standard input" if given == "-" else str(getattr(given, "name", "the file") if is_stream else given)
    try:
        if is_stream:
            source = _read(name, sys.stdin.buffer if given == "-" else given, limit)
        elif (path := Path(given).expanduser()).is_dir() and members:
            found = sorted(entry for entry in path.iterdir() if entry.is_file() and _is_wanted(entry.name, members))
            if not found:
                raise InputError(f"{name} is a folder without any file that this reader takes")
            return Source(name, b"", members={entry.name: load(entry, dialect) for entry in found})
        elif path.is_file():
            _check_size(name, path.stat().st_size, limit)
            source = Source(name, path.read_bytes())
        else:
            with path.open("rb") as stream:
                source = _read(name, stream, limit)
    except InputError:
        raise
    except UnicodeError as error:
        raise InputError(f"{name} cannot be decoded ({error}); open it in binary mode, or give its path") from None
    except _DAMAGE as error:
        raise InputError(f"cannot read {name}: {getattr(error, 'strerror', None) or error}") from None
    if dialect.max_bytes is None:
        limit = min(limit, max(EXPANSION_CHECKED_FROM, MAX_EXPANSION * len(source.data)))
    try:
        return _unpack(source, limit, members, MAX_NESTING)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"{name} is compressed, but damaged or cut off ({error}); fetch or save it again") from None


def _is_wanted(name: str, pattern: str) -> bool:
    return not any(part.startswith((".", "__MACOSX")) for part in PurePosixPath(name).parts) and bool(
        re.search(pattern, name)
    )


def _check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise LimitError(
            f"{name} is larger than the limit of {limit:,} bytes once unpacked; raise max_bytes= if that is right"
        )


def _read(name: str, stream: IO[Any], limit: int) -> Source:
    buffer, decoded = io.BytesIO(), False
    while chunk := stream.read(CHUNK_BYTES):
        decoded = isinstance(chunk, str)
        buffer.write(chunk.encode() if decoded else chunk)
        _check_size(name, buffer.tell(), limit)
    return Source(name, buffer.getvalue(), decoded)


def _unpack(source: Source, limit: int, members: str, depth: int) -> Source:
    name, data = source.name, source.data
    unpacker = next((unpacker for magic, unpacker in _UNPACKERS.items() if re.match(magic, data)), None)
    if unpacker is None and not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return source
    if depth == 0:
        raise LimitError(f"{name} is packed more than {MAX_NESTING} times over; unpack it first")
    if unpacker is not None:
        return _unpack(_read(name, unpacker(io.BytesIO(data)), limit), limit, members, depth - 1)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        _check_size(name, sum(entry.file_size for entry in archive.infolist()), limit)
        if is_workbook(data):
            return source
        entries = [entry for entry in archive.namelist() if not entry.endswith("/") and _is_wanted(entry, "")]
        if len(entries) > 1:
            entries = [entry for entry in entries if _is_wanted(entry, members)] or entries
        if not entries:
            raise InputError(f"{name} is a zip archive without files")
        found = {}
        for entry in entries:
            found[entry] = _unpack(_read(f"{name}/{entry}", archive.open(entry), limit), limit, members, depth - 1)
            limit -= len(found[entry].data)
    return found[entries[0]] if len(found) == 1 else Source(name, b"", members=found)


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return not {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}.isdisjoint(archive.namelist())
    return data.startswith(b"\xd0\xcf\x11\xe0")
