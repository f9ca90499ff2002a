"""Saved results: a Parquet file of the frame, with all else as JSON under the metadata key ``graphlode``."""

import ast
import io
import json
from typing import TYPE_CHECKING, Any

import polars as pl

from graphlode import _core
from graphlode._errors import InputError
from graphlode._input.options import Dialect
from graphlode._input.source import load
from graphlode._input.table import parquet_frame

if TYPE_CHECKING:
    from graphlode._results.patterns import Patterns

# Every earlier version must stay readable, and has a file in tests/data to prove it.
FORMAT_VERSION = 1
KEY = "graphlode"
_FIELDS = ("complete", "info", "miner", "parameters", "directed")


def metadata(patterns: "Patterns") -> dict[str, str]:
    objects = {key: {text: repr(value) for text, value in found.items()} for key, found in patterns._objects.items()}
    fields = {name: getattr(patterns, name) for name in _FIELDS}
    return {
        KEY: json.dumps(
            {"format_version": FORMAT_VERSION, "written_by": _core.VERSION, **fields, "objects": objects}, default=str
        )
    }


def read(path: Any) -> dict[str, Any]:
    file = load(path, Dialect())
    if (frame := parquet_frame(file)) is None:
        raise InputError(
            f"{file.name} is not a Parquet file; only results saved with .write('NAME.parquet') can be read back"
        )
    try:
        saved = json.loads(pl.read_parquet_metadata(io.BytesIO(file.data))[KEY])
        if saved["format_version"] <= FORMAT_VERSION:
            objects = {
                key: {text: _literal(value, text) for text, value in found.items()}
                for key, found in saved["objects"].items()
            }
            return {"frame": frame, **{name: saved[name] for name in _FIELDS}, "_objects": objects}
    except (KeyError, ValueError, TypeError, AttributeError):
        raise InputError(
            f"{file.name} was not written by Patterns.write, or has lost its metadata; read it with Polars"
        ) from None
    raise InputError(
        f"{file.name} has format version {saved['format_version']}, and this graphlode reads up to {FORMAT_VERSION}; "
        "upgrade graphlode"
    )


def _literal(code: str, text: str) -> Any:
    """Tuples, numbers and text come back as they were. Any other object comes back as its text."""
    try:
        return ast.literal_eval(code)
    except (ValueError, SyntaxError):
        return text
