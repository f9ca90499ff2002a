"""Sending tasks to an executor, and the input to each of its workers once."""

import os
import pickle
import tempfile
import warnings
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import graphlode
from graphlode._errors import GraphlodeError
from graphlode._running import pieces


@dataclass
class Workers:
    executor: Any
    #: One for each task that can run at once: the address of its worker, if the executor is Dask.
    addresses: list[str | None]
    token: str
    payload: bytes
    #: With Dask: the future of the payload, which the scheduler copies to each worker that needs it.
    shared: Any = None
    #: With any other executor: a file of the payload, for the workers that can see it.
    path: str | None = None

    @property
    def slots(self) -> int:
        return len(self.addresses)

    def submit(self, task: dict[str, Any], slot: int, *, with_input: bool) -> Any:
        arguments = (pieces.walk_piece, graphlode.__version__, {**task, "token": self.token, "path": self.path})
        if self.shared is not None:
            address = self.addresses[slot]
            wish = {} if address is None else {"workers": [address], "allow_other_workers": True}
            return self.executor.submit(*arguments, self.shared, pure=False, **wish)
        return self.executor.submit(*arguments, self.payload if with_input else None)

    def recall(self, name: str, slot: int) -> object:
        """Puts up the sign for which a running task looks. It stays for as long as the returned value is kept.

        A sign that is missed costs only time, as when Dask has moved the task to another worker.
        """
        if self.path is not None:
            with suppress(OSError):
                Path(self.path).with_name(name).touch()
        elif (address := self.addresses[slot]) is not None:
            with asking(self.executor):
                return self.executor.submit(bool, key=name, workers=[address])
        return name


def require_open(executor: Any) -> None:
    if getattr(executor, "status", None) in ("closing", "closed"):
        raise GraphlodeError("the Dask client is closed; pass an open one as executor=")


@contextmanager
def asking(executor: Any) -> Iterator[None]:
    """Turns the executor's own errors into ours, except for that of a broken pool, which the run can outlive."""
    require_open(executor)
    try:
        yield
    except BrokenExecutor:
        raise
    except Exception as error:
        raise GraphlodeError(f"the executor takes no tasks: {error}") from error


@contextmanager
def connect(executor: Any, data: Any) -> Iterator[Workers]:
    payload = pickle.dumps(data, protocol=5)
    token = pieces.token_of(payload)
    if hasattr(executor, "scatter"):
        with asking(executor), warnings.catch_warnings():
            # As the result of a task, and not as scattered data, the input outlives the death of every worker that has
            # it.
            warnings.filterwarnings("ignore", "Sending large graph")
            shared = executor.submit(bytes, payload, pure=False)
            addresses = [address for address, threads in executor.nthreads().items() for _ in range(threads)]
        try:
            yield Workers(executor, addresses or [None], token, payload, shared=shared)
        finally:
            shared.release()
        return
    with tempfile.TemporaryDirectory(prefix="graphlode-", ignore_cleanup_errors=True) as folder:
        path = Path(folder, "input")
        with suppress(OSError):
            path.write_bytes(payload)
        slots = getattr(executor, "_max_workers", None) or os.cpu_count() or 1
        try:
            yield Workers(executor, [None] * slots, token, payload, path=str(path))
        finally:
            pieces.forget(token)
