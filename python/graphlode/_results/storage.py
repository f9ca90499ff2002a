"""Saved results: a Parquet file of the frame, with all else in its metadata.

The key ``graphlode`` holds a JSON object. Since version 2 the key ``graphlode.network`` holds, for patterns of a
network or of layers, the edges among their vertices: a JSON object of small Parquet files in base64.
"""

import ast
import base64
import io
import json
from typing import Any

import numpy as np
import polars as pl

from graphlode import _core
from graphlode._errors import InputError, warn
from graphlode._input.names import Names
from graphlode._input.options import Dialect
from graphlode._input.source import load
from graphlode._input.table import parquet_frame
from graphlode._results import members, networks
from graphlode._results.networks import Network
from graphlode._results.record import Record

# Every earlier version must stay readable, and has a file in tests/data to prove it.
FORMAT_VERSION = 2
KEY, NETWORK_KEY = "graphlode", "graphlode.network"
_FIELDS = ("complete", "info", "miner", "parameters", "directed")

# Other Parquet readers refuse metadata of about 100 MB. An edge takes up to 20 bytes.
MOST_EDGES = 4_000_000


def metadata(record: Record) -> dict[str, str]:
    saved = {
        "format_version": FORMAT_VERSION,
        "written_by": _core.VERSION,
        **{name: getattr(record, name) for name in _FIELDS},
        "objects": {key: _spelled(objects) for key, objects in record._objects.items()},
        "renamed": [[repr(new), repr(old)] for new, old in (record._renamed or {}).items()],
        "arranged": record._is_arranged,
    }
    network = _network_text(record)
    return {KEY: json.dumps(saved, default=str)} | ({NETWORK_KEY: network} if network else {})


def _network_text(record: Record) -> str | None:
    if (network := Network.of(record._source)) is None or record._column is None:
        return None
    is_used = np.zeros(len(network.names), bool)
    is_used[networks.source_numbers(record, network, members.of_column(record, record._column).names)] = True
    network = network.edges(is_used[network.sources] & is_used[network.targets])
    if len(network.values) > MOST_EDGES:
        warn(
            f"the {len(network.values):,} edges of these patterns are too many to save with them; "
            "pass graph= to read_patterns to have them again"
        )
        return None
    edges = {"source": network.sources, "target": network.targets, "value": network.values}
    vertices: dict[str, Any] = {"name": network.names.series}
    if network.vertex_probabilities is not None:
        vertices["probability"] = network.vertex_probabilities
    parts: dict[str, Any] = {"vertices": _packed(vertices), "vertex_objects": _spelled(network.names.objects)}
    if network.layers is not None:
        edges["layer"], names = network.layers
        parts |= {"layers": _packed({"name": names.series}), "layer_objects": _spelled(names.objects)}
    return json.dumps(parts | {"edges": _packed(edges)})


def read(path: Any) -> dict[str, Any]:
    """The fields of a `Record`."""
    file = load(path, Dialect())
    if (frame := parquet_frame(file)) is None:
        raise InputError(
            f"{file.name} is not a Parquet file; only results saved with .write('NAME.parquet') can be read back"
        )
    try:
        entries = pl.read_parquet_metadata(io.BytesIO(file.data))
        saved = json.loads(entries[KEY])
        if saved["format_version"] <= FORMAT_VERSION:
            return {
                "frame": frame,
                **{name: saved[name] for name in _FIELDS},
                "_source": _network(json.loads(entries[NETWORK_KEY])) if NETWORK_KEY in entries else None,
                "_objects": {key: _objects(spelled) for key, spelled in saved["objects"].items()},
                "_renamed": {_literal(new, new): _literal(old, old) for new, old in saved.get("renamed", ())} or None,
                "_is_arranged": saved.get("arranged", False),
            }
    except (KeyError, ValueError, TypeError, AttributeError, pl.exceptions.PolarsError, pl.exceptions.PanicException):
        raise InputError(
            f"{file.name} was not written by Patterns.write, or has lost its metadata; read it with Polars"
        ) from None
    raise InputError(
        f"{file.name} has format version {saved['format_version']}, and this graphlode reads up to {FORMAT_VERSION}; "
        "upgrade graphlode"
    )


def _network(parts: dict[str, Any]) -> Network:
    vertices, edges = _unpacked(parts["vertices"]), _unpacked(parts["edges"])
    sources, targets, values = (edges[column].to_numpy() for column in ("source", "target", "value"))
    if max(sources.max(initial=0), targets.max(initial=0)) >= max(len(vertices), 1):
        raise ValueError("an edge has an end that is not a vertex")
    layers = None
    if "layers" in parts:
        layers = edges["layer"].to_numpy(), Names(_unpacked(parts["layers"])["name"], _objects(parts["layer_objects"]))
    failing = vertices["probability"].to_numpy() if "probability" in vertices else None
    return Network(
        Names(vertices["name"], _objects(parts["vertex_objects"])), sources, targets, values, layers, failing
    )


def _packed(columns: dict[str, Any]) -> str:
    pl.DataFrame(columns).write_parquet(buffer := io.BytesIO())
    return base64.b64encode(buffer.getvalue()).decode()


def _unpacked(text: str) -> pl.DataFrame:
    return pl.read_parquet(io.BytesIO(base64.b64decode(text)))


def _spelled(objects: dict[str, Any] | None) -> dict[str, str] | None:
    return objects and {text: repr(value) for text, value in objects.items()}


def _objects(spelled: dict[str, str] | None) -> dict[str, Any] | None:
    return spelled and {text: _literal(code, text) for text, code in spelled.items()}


def _literal(code: str, text: str) -> Any:
    """Tuples, numbers and text come back as they were. Any other object comes back as its text."""
    try:
        return ast.literal_eval(code)
    except (ValueError, SyntaxError):
        return text
