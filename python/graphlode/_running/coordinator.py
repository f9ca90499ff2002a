"""Keeping an executor busy with the pieces of one search, and collecting their rows."""

import heapq
import queue
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor
from typing import TYPE_CHECKING, Any

from graphlode import _core
from graphlode._errors import GraphlodeError, GraphlodeWarning, warn
from graphlode._running.pieces import Piece
from graphlode._running.workers import Workers

if TYPE_CHECKING:
    from graphlode._running.session import Job, Session

# A piece works this long before it hands back the rest: briefly while workers wait for work, and otherwise long enough
# to dwarf the few milliseconds that a task costs.
HUNGRY_BUDGET = 0.02
BUDGET = 0.4

# Each piece walks to its start afresh, which is dear on a large input. So the budget grows by its first value in each
# span of this many seconds, up to this multiple, and the last piece still takes a small share of the run.
GROWTH_SECONDS, MOST_GROWTH = 3, 8

TASKS_PER_SLOT = 2
POLL_SECONDS = 0.05

# After the time limit, the rows of running pieces are awaited this long.
GRACE_SECONDS = 0.5


class Coordinator:
    def __init__(self, session: "Session", workers: Workers, job: "Job", search: _core.Search, run: _core.Run) -> None:
        self._session, self._workers, self._job, self._search, self._run = session, workers, job, search, run
        #: A heap, so that the earliest piece goes first and a cap is met with little waste.
        self._waiting: list[Piece] = []
        self._running: dict[Any, Piece] = {}
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._seconds: list[float] = session.extra_info.setdefault("piece_seconds", [])
        self._lacks_input: set[tuple[int, ...]] = set()

    def mine(self, limits: tuple[int, int]) -> Any:
        ledger = _core.Ledger(self._search, limits)
        while True:
            try:
                self._walk(ledger)
            finally:
                for future in self._running:
                    future.cancel()
                self._running.clear()
            if (answer := ledger.settle(self._search, self._run)) is not None:
                return answer

    def _walk(self, ledger: _core.Ledger) -> None:
        self._waiting, gives_up_at = [ledger.whole()], None
        while self._waiting or self._running:
            if self._run.stopped():
                self._waiting.clear()
                gives_up_at = gives_up_at or self._session.seconds + GRACE_SECONDS
                if self._session.seconds > gives_up_at:
                    return
            while self._waiting and len(self._running) < TASKS_PER_SLOT * self._workers.slots:
                self._submit(heapq.heappop(self._waiting), ledger)
            try:
                self._collect(self._finished.get(timeout=POLL_SECONDS), ledger)
            except queue.Empty:
                if getattr(self._workers.executor, "status", None) in ("closing", "closed"):
                    raise GraphlodeError("the Dask client was closed during the run") from None
            if (cutoff := ledger.cutoff()) is not None:
                self._waiting = sorted(piece for piece in self._waiting if piece[0] <= cutoff)
                for future in [future for future, piece in self._running.items() if piece[0] > cutoff]:
                    del self._running[future]
                    future.cancel()
            if (show := self._session.progress.callback) is not None:
                show(ledger.rows())

    def _submit(self, piece: Piece, ledger: _core.Ledger) -> None:
        session, wanted = self._session, TASKS_PER_SLOT * self._workers.slots
        known = len(self._waiting) + len(self._running) + 1
        growth = min(1 + session.seconds / GROWTH_SECONDS, MOST_GROWTH)
        task = {
            "search": (self._job.miner, self._job.options),
            "piece": piece,
            "budget": HUNGRY_BUDGET if known < self._workers.slots else BUDGET * growth,
            # Every cut costs a walk from the root, so a piece is cut finely only while there are too few.
            "parts": max(2, 1 + wanted - known) if known <= wanted else 1,
            "limits": ledger.limits(),
            "seconds_left": session.seconds_left,
            "memory_growth": session.memory_growth,
        }
        try:
            future = self._workers.submit(task, with_input=tuple(piece[0]) in self._lacks_input)
        except BrokenExecutor:
            self._go_on_locally()
            return heapq.heappush(self._waiting, piece)
        except Exception as error:
            raise GraphlodeError(f"the executor takes no tasks: {error}") from error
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
            hint = (
                f"; install graphlode {_core.VERSION} on every worker"
                if isinstance(error, ImportError | AttributeError)
                else ""
            )
            raise GraphlodeError(f"a worker failed with {error!r}{hint}") from error
        if report is None:
            self._lacks_input.add(tuple(piece[0]))
            return heapq.heappush(self._waiting, piece)
        ledger.add(piece[0], report["rows"])
        self._seconds.append(report["seconds"])
        if report["stopped_by"]:
            self._run.stop(report["stopped_by"])
        for rest in report["unfinished"]:
            heapq.heappush(self._waiting, rest)
        return None

    def _go_on_locally(self) -> None:
        """Dask replaces the work of a dead worker by itself. A process pool that loses one takes no more tasks."""
        warn("a worker of the executor died, so the run goes on in this process; nothing is lost", GraphlodeWarning)
        self._workers.executor = ThreadPoolExecutor(self._workers.slots)
