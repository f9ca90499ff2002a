"""How a running task learns what its client wants, since no executor interrupts one.

On Dask the signs are in the worker's own list of tasks. With any other executor they are files in the client's
temporary folder, which a worker on another machine may not see.
"""

import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple


class Signs(NamedTuple):
    #: The client has stopped waiting: the task is marked as cancelled, or the file of the input has gone.
    is_abandoned: Callable[[], bool]
    #: Another worker is idle: a task or a file has appeared under the name that this task was told.
    is_recalled: Callable[[], bool]


def visible(input_path: str | None, recall: str) -> Signs | None:
    if input_path is not None:
        path = Path(input_path)
        return Signs(lambda: not path.exists(), path.with_name(recall).exists) if path.exists() else None
    with suppress(KeyError, ValueError, AttributeError):
        worker = sys.modules["distributed"].get_worker()
        tasks = worker.state.tasks
        own = tasks[worker.get_current_task()]
        return Signs(lambda: own.state == "cancelled", lambda: recall in tasks)
    return None
