"""Keeping an executor busy with the pieces of one search, and collecting their rows."""

import heapq
import queue
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor
from contextlib import suppress
from itertools import pairwise
from typing import Any, NamedTuple

from graphlode import _core
from graphlode._errors import GraphlodeError, GraphlodeWarning, warn
from graphlode._running.pieces import Piece
from graphlode._running.workers import Workers, asking, require_open

# A piece works this long before it hands back the rest: briefly while workers wait for work, and otherwise long enough
# to dwarf what a task costs. At the end of a run some worker waits for about one piece, so that is a share of the run.
HUNGRY_BUDGET = 0.02
BUDGETS = (0.4, 5.0)
BUDGET_SHARE = 0.08

TASKS_PER_SLOT = 2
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
        #: A heap, so that the earliest piece goes first and a cap is met with little waste.
        self._waiting: list[Piece] = []
        self._running: dict[Any, Piece] = {}
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._began = time.monotonic()
        self._lacks_input: set[tuple[int, ...]] = set()
        #: By the start of a piece, the worker that stopped there and can go on at no cost.
        self._stopped_at: dict[tuple[int, ...], str | None] = {}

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
        (first, end), addresses, gives_up_at = ledger.whole(), self._workers.addresses, None
        starts = [[first[0] + slot] for slot in range(len(addresses))]
        self._waiting = list(pairwise([*starts, end]))
        self._stopped_at = dict(zip(map(tuple, starts), addresses, strict=True))
        while self._waiting or self._running:
            if self._run.stopped():
                self._waiting.clear()
                gives_up_at = gives_up_at or time.monotonic() + GRACE_SECONDS
                if time.monotonic() > gives_up_at:
                    return
            while self._waiting and len(self._running) < TASKS_PER_SLOT * self._workers.slots:
                self._submit(heapq.heappop(self._waiting), ledger)
            try:
                self._collect(self._finished.get(timeout=POLL_SECONDS), ledger)
            except queue.Empty:
                require_open(self._workers.executor)
            if (cutoff := ledger.cutoff()) is not None:
                self._waiting = sorted(piece for piece in self._waiting if piece[0] <= cutoff)
                self._cancel([future for future, piece in self._running.items() if piece[0] > cutoff])
            if self._show is not None:
                self._show(ledger.rows())

    def _cancel(self, futures: list[Any]) -> None:
        for future in futures:
            del self._running[future]
            # An executor that has gone runs nothing, and its complaint must not hide why the run ended.
            with suppress(Exception):
                future.cancel()

    def _submit(self, piece: Piece, ledger: _core.Ledger) -> None:
        wanted, start = TASKS_PER_SLOT * self._workers.slots, tuple(piece[0])
        known = len(self._waiting) + len(self._running) + 1
        budget = min(max(BUDGET_SHARE * (time.monotonic() - self._began), BUDGETS[0]), BUDGETS[1])
        task = {
            "search": (self._order.miner, self._order.options),
            "piece": piece,
            "budget": HUNGRY_BUDGET if known < self._workers.slots else budget,
            # Another worker has to walk to a cut, so a piece is cut only while there are too few.
            "parts": max(2, 1 + wanted - known) if known < wanted else 1,
            "limits": ledger.limits(),
            "seconds_left": self._order.seconds_left(),
            "memory_growth": self._order.memory_growth,
        }
        try:
            with asking(self._workers.executor):
                future = self._workers.submit(
                    task, with_input=start in self._lacks_input, near=self._stopped_at.pop(start, None)
                )
        except BrokenExecutor:
            self._go_on_locally()
            return heapq.heappush(self._waiting, piece)
        self._running[future] = piece
        return future.add_done_callback(self._finished.put)  # type: ignore[no-any-return]

    def _collect(self, future: Any, ledger: _core.Ledger) -> None:
        if (piece := self._running.pop(future, None)) is None:
            return None
        try:
            report = future.result()
        except GraphlodeError:
            raise
        except BrokenExecutor:
            return heapq.heappush(self._waiting, piece)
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
            return heapq.heappush(self._waiting, piece)
        ledger.add(self._run, piece[0], report["rows"])
        self._seconds.append(report["seconds"])
        if report["stopped_by"]:
            self._run.stop(report["stopped_by"])
        if report["unfinished"]:
            self._stopped_at[tuple(report["unfinished"][0][0])] = report["worker"]
        for rest in report["unfinished"]:
            heapq.heappush(self._waiting, rest)
        return None

    def _go_on_locally(self) -> None:
        """Dask replaces the work of a dead worker by itself. A process pool that loses one takes no more tasks."""
        warn("a worker of the executor died, so the run goes on in this process; nothing is lost", GraphlodeWarning)
        self._workers.executor = ThreadPoolExecutor(self._workers.slots)
