"""What runs on a worker: one piece of a search."""

import hashlib
import pickle
import threading
import time
from concurrent.futures import CancelledError
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import graphlode
from graphlode import _core
from graphlode._errors import GraphlodeError
from graphlode._running import signs

Piece = tuple[list[int], list[int]]

# A worker is not told when a run ends, so it keeps only the latest few inputs.
KEPT_INPUTS = 2


@dataclass
class _Input:
    data: Any
    searches: dict[bytes, _core.Search] = field(default_factory=dict)


_inputs: dict[str, _Input] = {}
_lock = threading.Lock()


def token_of(payload: bytes) -> str:
    return hashlib.sha256(payload).hexdigest()


def forget(token: str) -> None:
    with _lock:
        _inputs.pop(token, None)


def walk_piece(version: str, task: dict[str, Any], payload: bytes | None) -> dict[str, Any] | None:
    """Returns `None` if this worker lacks the input, and the task must be sent again with it.

    The name, the place and the first argument of this function must never change: they let any two versions notice that
    they differ.
    """
    if version != graphlode.__version__:
        raise GraphlodeError(
            f"a worker has graphlode {graphlode.__version__} and the client has {version}; "
            "install the same version on both"
        )
    seen = signs.visible(task["path"], task["recall"])

    def heed(_: int) -> None:
        if seen and seen.is_abandoned():
            raise CancelledError
        if seen and seen.is_recalled():
            run.recall()

    run = _core.Run(1, task["seconds_left"], task["memory_growth"], heed)
    search = _search(task, payload, run)
    if search is None:
        return None
    began = time.perf_counter()
    rows, unfinished = search.walk_piece(run, task["piece"], task["budget"], task["parts"], task["limits"])
    seconds = time.perf_counter() - began
    return {
        "rows": rows,
        "unfinished": unfinished,
        "stopped_by": run.stopped(),
        "seconds": seconds,
        "heeds": bool(seen),
    }


def _search(task: dict[str, Any], payload: bytes | None, run: _core.Run) -> _core.Search | None:
    token, key = task["token"], pickle.dumps(task["search"])
    with _lock:
        if token not in _inputs and (payload := payload or _shared_payload(task["path"], token)) is None:
            return None
        known = _inputs[token] = _inputs.pop(token) if token in _inputs else _Input(pickle.loads(payload or b""))
        for stale in list(_inputs)[:-KEPT_INPUTS]:
            del _inputs[stale]
        if key in known.searches:
            return known.searches[key]
        miner, options = task["search"]
        search: _core.Search = getattr(_core, miner)(run, known.data, options)
        # A search that was prepared in a hurry differs from the client's.
        known.searches = {} if run.stopped() else {key: search}
        return search


def _shared_payload(path: str | None, token: str) -> bytes | None:
    """The input from the client's temporary file, if this worker sees that very file."""
    try:
        payload = b"" if path is None else Path(path).read_bytes()
    except OSError:
        return None
    return payload if token_of(payload) == token else None
