"""Keeping an executor busy with the pieces of one search, and collecting their rows.

A worker that begins a piece must first walk to its start, over the dearest nodes of the search, unless it has just
stopped there. So each slot has one task at a time, and goes on from where it stopped for as long as it can. Pieces are
cut only to keep a reserve of one for each slot, which a slot takes when its own range is done. If the reserve runs
out all the same, a running task is recalled: it hands back its rest at once, in parts.
"""

import queue
import time
import uuid
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from graphlode import _core
from graphlode._errors import GraphlodeError, GraphlodeWarning, warn
from graphlode._running.pieces import Piece
from graphlode._running.workers import Workers, asking, require_open

# A piece works this long before it hands back the rest: briefly while workers wait for work, and otherwise long enough
# to dwarf what a task costs. That is a share of the run so far. If pieces cannot be recalled, some worker waits for
# about one piece at the end, so the share is small, and none while the reserve is short.
HUNGRY_BUDGET = 0.02
BUDGETS = (0.4, 5.0)
BUDGET_SHARE = 0.15
RECALLABLE_BUDGET_SHARE = 1.0

POLL_SECONDS = 0.05

# After the time limit, the rows of running pieces are awaited this long.
GRACE_SECONDS = 0.3


class Order(NamedTuple):
    """What every piece of one search is told."""

    #: The function of `_core` that prepares the search.
    miner: str
    options: dict[str, Any]
    memory_growth: int
    seconds_left: Callable[[], float | None]


@dataclass
class _Task:
    piece: Piece
    slot: int
    budget: float
    #: The name of the sign that recalls it, and that sign once it is up.
    recall: str
    sign: object = None


class Coordinator:
    def __init__(
        self,
        workers: Workers,
        order: Order,
        run: _core.Run,
        show: Callable[[int], object] | None,
        piece_seconds: list[float],
    ) -> None:
        self._workers, self._order, self._run, self._show, self._seconds = workers, order, run, show, piece_seconds
        self._waiting: list[Piece] = []
        self._running: dict[Any, _Task] = {}
        #: The slots that have no task, each with the path at which it stopped.
        self._free: dict[int, list[int]] = {}
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._began = time.monotonic()
        self._lacks_input: set[tuple[int, ...]] = set()
        self._can_recall = True

    def mine(self, search: _core.Search, limits: tuple[int, int]) -> Any:
        ledger = _core.Ledger(search, limits)
        while True:
            try:
                self._walk(ledger)
            finally:
                self._cancel(list(self._running))
            if (answer := ledger.settle(search, self._run)) is not None:
                return answer

    def _walk(self, ledger: _core.Ledger) -> None:
        # Each worker starts on a root of its own, so that all prepare the search at once.
        (first, end), gives_up_at = ledger.whole(), None
        self._free = {slot: [first[0] + slot] for slot in range(self._workers.slots)}
        self._waiting = list(pairwise([*self._free.values(), end]))
        while self._waiting or self._running:
            if self._run.stopped():
                self._waiting.clear()
                gives_up_at = gives_up_at or time.monotonic() + GRACE_SECONDS
                if time.monotonic() > gives_up_at:
                    return
            while self._waiting and self._free:
                self._submit(*self._next(), ledger)
            self._recall_for_free_slots()
            try:
                self._collect(self._finished.get(timeout=POLL_SECONDS), ledger)
            except queue.Empty:
                require_open(self._workers.executor)
            if (cutoff := ledger.cutoff()) is not None:
                self._waiting = [piece for piece in self._waiting if piece[0] <= cutoff]
                self._cancel([future for future, task in self._running.items() if task.piece[0] > cutoff])
            if self._show is not None:
                self._show(ledger.rows())

    def _cancel(self, futures: list[Any]) -> None:
        for future in futures:
            self._free[self._running.pop(future).slot] = []
            # An executor that has gone runs nothing, and its complaint must not hide why the run ended.
            with suppress(Exception):
                future.cancel()

    def _recall_for_free_slots(self) -> None:
        """One task for each, the oldest first. A task with the shortest budget is back before a sign could reach it."""
        for task in [task for task in self._running.values() if task.budget > HUNGRY_BUDGET][: len(self._free)]:
            if task.sign is None:
                task.sign = self._workers.recall(task.recall, task.slot)

    def _next(self) -> tuple[Piece, int]:
        """A piece that a free slot stands at. Otherwise the earliest, so that a cap is met with little waste."""
        ready = ((piece, slot) for slot, path in self._free.items() for piece in self._waiting if piece[0] == path)
        return next(ready, None) or (min(self._waiting), next(iter(self._free)))

    def _submit(self, piece: Piece, slot: int, ledger: _core.Ledger) -> None:
        known = len(self._waiting) + len(self._running)
        lacking = max(0, 2 * self._workers.slots - known)
        share = RECALLABLE_BUDGET_SHARE if self._can_recall else 0 if lacking else BUDGET_SHARE
        ample = min(max(share * (time.monotonic() - self._began), BUDGETS[0]), BUDGETS[1])
        task = _Task(piece, slot, HUNGRY_BUDGET if known < self._workers.slots else ample, f"recall-{uuid.uuid4().hex}")
        message = {
            "search": (self._order.miner, self._order.options),
            "piece": piece,
            "budget": task.budget,
            "recall": task.recall,
            "parts": 1 + lacking,
            "limits": ledger.limits(),
            "seconds_left": self._order.seconds_left(),
            "memory_growth": self._order.memory_growth,
        }
        try:
            with asking(self._workers.executor):
                future = self._workers.submit(message, slot, with_input=tuple(piece[0]) in self._lacks_input)
        except BrokenExecutor:
            return self._go_on_locally()
        self._waiting.remove(piece)
        del self._free[slot]
        self._running[future] = task
        return future.add_done_callback(self._finished.put)  # type: ignore[no-any-return]

    def _collect(self, future: Any, ledger: _core.Ledger) -> None:
        if future not in self._running:
            return None
        task = self._running.pop(future)
        piece, slot = task.piece, task.slot
        self._free[slot] = piece[0]
        try:
            report = future.result()
        except GraphlodeError:
            raise
        except BrokenExecutor:
            return self._waiting.append(piece)
        except Exception as error:
            require_open(self._workers.executor)
            hint = (
                f"; install graphlode {_core.VERSION} on every worker"
                if isinstance(error, ImportError | AttributeError)
                else ""
            )
            raise GraphlodeError(f"a worker failed with {error!r}{hint}") from error
        if report is None:
            self._lacks_input.add(tuple(piece[0]))
            return self._waiting.append(piece)
        ledger.add(self._run, piece[0], report["rows"])
        self._seconds.append(report["seconds"])
        self._can_recall &= report["heeds"]
        if report["stopped_by"]:
            self._run.stop(report["stopped_by"])
        self._free[slot] = report["unfinished"][0][0] if report["unfinished"] else piece[1]
        return self._waiting.extend(report["unfinished"])

    def _go_on_locally(self) -> None:
        """Dask replaces the work of a dead worker by itself. A process pool that loses one takes no more tasks."""
        warn("a worker of the executor died, so the run goes on in this process; nothing is lost", GraphlodeWarning)
        self._workers.executor = ThreadPoolExecutor(self._workers.slots)
