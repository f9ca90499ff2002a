"""Time and peak memory, of a function in a fresh process or of a program."""

import math
import multiprocessing
import re
import statistics
import subprocess
import time
import warnings
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

# A measurement is the best of this many runs, or of as many as start within this many seconds.
RUNS, RUNS_SECONDS = 5, 3.0

# Calls that are compared closely take turns this many times, so that a slow spell of the machine falls on all of them.
ROUNDS = 5

# A longer run averages over such spells by itself.
SHORT_SECONDS = 2.5

# A program is stopped when it takes more.
MOST_MEGABYTES = 4096


@dataclass
class Measured:
    seconds: float
    #: For a function, beyond what the process held before the call.
    megabytes: float
    #: `None` if a program was stopped at its limit.
    answer: Any


def _status(field: str, process: int | str = "self") -> float:
    found = re.search(rf"{field}:\s+(\d+)", Path(f"/proc/{process}/status").read_text())
    return int(found[1]) / 1024 if found else 0.0


def _best_of(run: Callable[[], Measured]) -> Measured:
    began, best = time.perf_counter(), run()
    for _ in range(RUNS - 1):
        if time.perf_counter() - began < RUNS_SECONDS and best.answer is not None:
            best.seconds = min(best.seconds, run().seconds)
    return best


def _here(call: Callable[[], Any], summary: Callable[[Any], Any]) -> Measured:
    import io

    import graphlode as gl

    warnings.simplefilter("ignore", gl.InputWarning)
    warnings.simplefilter("ignore", gl.IncompleteWarning)
    # Importing, and the first use of each library, are not part of any measurement.
    gl.frequent_subgraphs(io.StringIO("t # 0\nv 0 a\nv 1 a\ne 0 1 a\n"), 1)
    gl.reliable_subgraphs(io.StringIO("a b 1\nb c 1\n"), 0.5)

    def run() -> Measured:
        # This resets the peak.
        Path("/proc/self/clear_refs").write_text("5")
        before, began = _status("VmRSS"), time.perf_counter()
        result = call()
        return Measured(time.perf_counter() - began, _status("VmHWM") - before, summary(result))

    return _best_of(run)


def function(call: Callable[[], Any], summary: Callable[[Any], Any] = len) -> Measured:
    """Both must be picklable. `summary` is applied to the result, off the clock."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_here, call, summary).result()


def in_turn(calls: Sequence[Callable[[], Any]], summary: Callable[[Any], Any] = len) -> list[Measured]:
    """The best round of each call."""
    return best_rounds([partial(function, call, summary) for call in calls])


def best_rounds(measures: Sequence[Callable[[], Measured]], most_seconds: float = math.inf) -> list[Measured]:
    """The best of each measurement. There is only one round if a run of it takes more than `most_seconds`."""
    rounds = [[measure() for measure in measures]]
    if all(run.seconds <= most_seconds for run in rounds[0]):
        rounds += [[measure() for measure in measures] for _ in range(ROUNDS - 1)]
    return [min(runs, key=lambda run: run.seconds) for runs in zip(*rounds, strict=True)]


def program(command: Sequence[Any], source: Path | None = None, most_seconds: float = 600) -> Measured:
    """Its answer is its standard output, which must be short. It runs on one thread."""

    def run() -> Measured:
        with (source or Path("/dev/null")).open() as stream:
            began, peak = time.perf_counter(), 0.0
            process = subprocess.Popen(
                list(map(str, command)),
                stdin=stream,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={"OMP_NUM_THREADS": "1"},
            )
        while process.poll() is None:
            with suppress(OSError):
                peak = max(peak, _status("VmHWM", process.pid))
            if time.perf_counter() - began > most_seconds or peak > MOST_MEGABYTES:
                process.kill()
            time.sleep(0.001)
        seconds, output = time.perf_counter() - began, process.communicate()[0]
        if process.returncode > 0:
            raise RuntimeError(f"{command[0]} failed with status {process.returncode}")
        return Measured(seconds, peak, output if process.returncode == 0 else None)

    return _best_of(run)


def header(*columns: str) -> None:
    print()
    row(*columns)
    print("|" + "---|" * len(columns))


def row(*cells: Any) -> None:
    def text(cell: Any) -> str:
        if isinstance(cell, float):
            return f"{cell:,.0f}" if cell >= 100 else f"{cell:#.3g}" if cell >= 1 else f"{cell:#.2g}"
        return (
            ("yes" if cell else "NO") if isinstance(cell, bool) else f"{cell:,}" if isinstance(cell, int) else str(cell)
        )

    print("| " + " | ".join(map(text, cells)) + " |", flush=True)


def summarise(ratios: Iterable[float]) -> None:
    ratios = list(ratios)
    print(f"\nratios: geometric mean {statistics.geometric_mean(ratios):.1f}, least {min(ratios):.1f}")
