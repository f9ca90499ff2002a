"""Frames as files and as text."""

import os
import shutil
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import polars as pl

from graphlode._errors import InputError

FORMATS = (".parquet", ".jsonl", ".ndjson", ".csv", ".tsv", ".gspan", ".txt")

# Rows are turned into text this many at a time, which bounds memory and lets Ctrl-C through.
_BATCH_ROWS = 20_000


def check_destination(path: str | os.PathLike[str], formats: Any = FORMATS) -> str:
    """Returns the extension."""
    suffix = Path(path).suffix.lower()
    if suffix not in formats:
        raise InputError(f"cannot tell the format of {path}; end its name with one of {', '.join(formats)}")
    if not Path(path).expanduser().parent.is_dir():
        raise InputError(f"cannot write {path}: its folder does not exist")
    return suffix


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` only once it is whole."""
    target = Path(path).expanduser().resolve()
    draft = target.with_name(f".graphlode-{uuid.uuid4().hex}.tmp")
    try:
        if target.exists() and not target.is_file():
            with target.open("wb") as stream:
                yield stream
            return
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except (OSError, pl.exceptions.PolarsError) as error:
        raise InputError(f"cannot write {path}: {getattr(error, 'strerror', None) or error}") from error
    finally:
        draft.unlink(missing_ok=True)


def write(frame: pl.DataFrame, path: str | os.PathLike[str], metadata: dict[str, str] | None = None) -> None:
    suffix = check_destination(path)
    if suffix in (".gspan", ".txt") and "labels" not in frame.columns:
        raise InputError(f"{suffix} is gSpan text, which holds only labelled subgraphs; write these rows as .tsv")
    with replacing(path) as stream:
        if suffix == ".parquet":
            frame.write_parquet(stream, metadata=metadata)
        else:
            write_text(frame, stream, suffix)


def write_text(frame: pl.DataFrame, stream: IO[bytes], suffix: str) -> None:
    formats: dict[str, Callable[[pl.DataFrame, int], str]] = {
        ".csv": lambda batch, start: _flat(batch).write_csv(include_header=start == 0),
        ".tsv": _tsv,
        ".gspan": _gspan,
        ".txt": _gspan,
    }
    as_text = formats.get(suffix, lambda batch, _: batch.write_ndjson())
    for start in range(0, max(len(frame), 1), _BATCH_ROWS):
        stream.write(as_text(frame.slice(start, _BATCH_ROWS), start).encode())


def _flat(frame: pl.DataFrame) -> pl.DataFrame:
    """Lists become JSON: it is unambiguous, and starts with a bracket, so no spreadsheet takes it for a formula."""

    def cell(name: str, dtype: pl.DataType) -> pl.Expr:
        if dtype.is_nested():
            encoded = (
                pl.struct(pl.col(name).alias("x")).struct.json_encode().str.strip_prefix('{"x":').str.strip_suffix("}")
            )
            # With quotes only in pairs, even a reader that counts them finds the line ends.
            return encoded.str.replace_many(["\\\\", '\\"'], ["\\\\", "\\u0022"]).alias(name)
        return pl.col(name).str.replace(r"^([=+\-@\t\r])", "'${1}") if dtype == pl.String else pl.col(name)

    return frame.select(cell(name, dtype) for name, dtype in frame.schema.items())


def _tsv(batch: pl.DataFrame, start: int) -> str:
    # JSON has no raw tab or line break, and reads better without doubled quotes.
    texts = (column for column in batch if column.dtype == pl.String)
    needs_quotes = any(column.str.contains(r'^$|["\t\r\n]').any() for column in texts)
    return _flat(batch).write_csv(
        separator="\t", include_header=start == 0, quote_style="necessary" if needs_quotes else "never"
    )


def _gspan(batch: pl.DataFrame, start: int) -> str:
    def field(label: pl.Expr) -> pl.Expr:
        text = label.cast(pl.String).str.replace_all(r"[\r\n]", " ")
        quoted = '"' + text.str.replace_all('"', '""', literal=True) + '"'
        return (" " + pl.when(text.str.contains(r'[\x00-\x20"]')).then(quoted).otherwise(text)).fill_null("")

    edge = pl.element().struct
    text = pl.concat_str(
        pl.format("t # {} * {}\n", pl.int_range(start, start + pl.len()), pl.col(batch.columns[3])),
        pl.col("labels").list.eval(pl.format("v {}{}\n", pl.int_range(pl.len()), field(pl.element()))).list.join(""),
        pl.col("edges")
        .list.eval(pl.format("e {} {}{}\n", edge["source"], edge["target"], field(edge["label"])))
        .list.join(""),
    )
    return str(batch.select(text.str.join("")).item())


def describe(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(describe, value))
    if isinstance(value, dict):
        return f"{value['source']}–{value['target']}" + ("" if value.get("label") is None else f" ({value['label']})")
    return "·" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)
