"""One call of a miner: its clock, its limits, and the search that it runs."""

import os
import time
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from graphlode import _arguments, _core
from graphlode._errors import IncompleteWarning, InputError, warn
from graphlode._input.names import Codes, Floats, Offsets
from graphlode._running.coordinator import Coordinator, Order
from graphlode._running.progress import Progress, ProgressArgument
from graphlode._running.workers import connect

MAX_PATTERNS = 1_000_000
MAX_MEMORY = 4 << 30
MAX_THREADS = 1024

# The search may grow the process by this share of `max_memory`. The rest is for the input and for the frame.
SEARCH_SHARE = 0.6

# Sorting rows and making a frame take about this long for each byte that they fill. A time limit leaves room for that.
FRAME_SECONDS_PER_BYTE = 3e-9


class Rows(NamedTuple):
    member_offsets: Offsets
    members: Codes
    detail_offsets: Offsets
    details: Codes
    scores: Floats
    work: dict[str, int]

    @property
    def sizes(self) -> Offsets:
        return np.diff(self.member_offsets)

    def score_columns(self, count: int) -> Floats:
        return self.scores.reshape(-1, count).T


class Answer(NamedTuple):
    rows: Rows
    #: The argument whose limit ended the run.
    stopped_by: str | None
    facts: dict[str, int]


@dataclass(frozen=True)
class Job:
    """A search, as the function of `_core` that prepares it and that function's arguments."""

    miner: str
    data: Any
    options: dict[str, Any]
    #: How many times as much memory the rows take on their way into a frame.
    expansion: int = 7
    #: If putting the rows together needs no data: an empty input, which spares a client of workers the preparing.
    blank: Any = None

    def prepare(self, run: _core.Run, *, walks: bool) -> _core.Search:
        data = self.data if walks or self.blank is None else self.blank
        search: _core.Search = getattr(_core, self.miner)(run, data, self.options)
        return search


class Session:
    """The clock starts when this is made, so that `time_limit` covers reading too."""

    def __init__(
        self,
        threads: int | None = None,
        progress: ProgressArgument = False,
        time_limit: float | None = None,
        max_patterns: int | None = None,
        max_memory: int | None = MAX_MEMORY,
        executor: Any = None,
    ) -> None:
        self._began = time.perf_counter()
        self.threads = _arguments.optional_whole("threads", threads, 1) or 0
        if self.threads > MAX_THREADS:
            raise InputError(f"threads must be at most {MAX_THREADS}, not {threads}")
        self.time_limit = None if time_limit is None else _arguments.number("time_limit", time_limit, zero=True)
        self.max_patterns = _arguments.optional_whole("max_patterns", max_patterns, 1) or _arguments.LARGEST_COUNT
        self.max_memory = _arguments.optional_whole("max_memory", max_memory, 1 << 20) or _arguments.LARGEST_COUNT
        if executor is not None and not callable(getattr(executor, "submit", None)):
            raise InputError(
                f"executor must be a Dask Client or a concurrent.futures.Executor, not {type(executor).__name__}"
            )
        self.executor, self.progress = executor, Progress(progress)
        self._cleanup = ExitStack()
        self._workers: Any = None
        self.extra_info: dict[str, Any] = {}

    def __enter__(self) -> Self:
        self._cleanup.callback(self.progress.close)
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def seconds_left(self) -> float | None:
        return None if self.time_limit is None else self.time_limit - self.seconds

    @property
    def memory_growth(self) -> int:
        return int(self.max_memory * SEARCH_SHARE)

    @property
    def limits(self) -> dict[str, float | None]:
        return {"time_limit": self.time_limit, "max_patterns": self.max_patterns, "max_memory": self.max_memory}

    def rows_to_seek(self, top_k: int) -> int:
        """No more of the best rows than can be returned, and one beyond, which shows that `max_patterns` cut them."""
        return min(top_k, self.max_patterns + 1)

    def run(self, seconds_per_byte: float = 0.0) -> _core.Run:
        return _core.Run(self.threads, self.seconds_left, self.memory_growth, self.progress.callback, seconds_per_byte)

    def mine(self, job: Job, max_patterns: int | None = None) -> Answer:
        run = self.run(job.expansion * FRAME_SECONDS_PER_BYTE)
        search = job.prepare(run, walks=self.executor is None)
        limits = (max_patterns or self.max_patterns, self.memory_growth // job.expansion)
        if self.executor is None:
            rows, stopped_by = search.mine(run, limits)
        else:
            self._workers = self._workers or self._cleanup.enter_context(connect(self.executor, job.data))
            order = Order(job.miner, job.options, self.memory_growth, lambda: self.seconds_left)
            piece_seconds = self.extra_info.setdefault("piece_seconds", [])
            coordinator = Coordinator(self._workers, order, run, self.progress.callback, piece_seconds)
            rows, stopped_by = coordinator.mine(search, limits)
        return Answer(Rows(*rows), stopped_by, search.facts)

    def info(self, method: str, stopped_by: str | None, **counts: Any) -> dict[str, Any]:
        threads = self.threads or (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count())
        return {
            "method": method,
            "seconds": self.seconds,
            "threads": threads,
            "stopped_by": stopped_by,
            "samples": 0,
            **counts,
            **self.extra_info,
        }

    def warn_incomplete(self, stopped_by: str, outcome: str, narrower: str) -> None:
        """`narrower` says how to ask for less."""
        warn(
            f"the run stopped at {stopped_by}={self.limits[stopped_by]:,.12g} with {outcome}; "
            f"{narrower}, or raise {stopped_by}",
            IncompleteWarning,
        )
