"""The reliability of one network."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from graphlode import _arguments, _core
from graphlode._containers.graph import Graph, as_undirected_graph
from graphlode._errors import InputError, LimitError
from graphlode._input.names import UNKNOWN, Codes
from graphlode._running.progress import ProgressArgument
from graphlode._running.session import MAX_MEMORY, Session

# "auto" gives the exact program this many states in all, a few seconds' worth, before it samples.
AUTO_STEPS = 1 << 26

# The states of the exact program may take this share of `max_memory`.
STATE_SHARE = 8


@dataclass(frozen=True)
class Estimate:
    """A probability with bounds on its true value.

    Attributes
    ----------
    value, lower, upper, exact
        The bounds equal the value where it is exact.
    failure
        ``1 - value``, computed without cancellation, so that an exact 1e-20 keeps its digits.
    samples
        The number of worlds drawn.
    complete
        False if the time limit left the interval wider than was asked for.
    """

    __module__ = "graphlode"

    value: float
    lower: float
    upper: float
    exact: bool
    failure: float
    samples: int = 0
    complete: bool = True

    def __float__(self) -> float:
        return self.value


def reliability(
    graph: Any,
    *,
    vertices: Iterable[Any] | None = None,
    terminals: Iterable[Any] | None = None,
    method: str = "auto",
    epsilon: float = 0.001,
    delta: float = 1e-6,
    seed: int = 0,
    threads: int | None = None,
    progress: ProgressArgument = None,
    time_limit: float | None = None,
    max_memory: int | None = MAX_MEMORY,
    **reader_options: Any,
) -> Estimate:
    """The probability that a network, or a part of it, is connected.

    Parameters
    ----------
    graph
        A `Graph`, or a path, frame or networkx graph to make one from.
    vertices
        Use only the subgraph that these induce.
    terminals
        Only these must be connected, through any others. By default all vertices must be.
    method
        ``"exact"`` raises `LimitError` if the network is too wide for `max_memory`, or at `time_limit`. ``"auto"`` then
        samples, and ``"sampling"`` does so for all that series–parallel reduction leaves.
    epsilon, delta, seed
        A sampled interval is at most ``2 * epsilon`` wide, and holds the true value except with probability `delta`.

    Examples
    --------
    >>> import networkx as nx
    >>> round(reliability(nx.cycle_graph(4), terminals=[0, 2], probability=0.9).failure, 6)
    0.0361
    """
    with Session(threads, progress, time_limit, None, max_memory) as session:
        options = {
            "method": _arguments.choice("method", method, ("auto", "exact", "sampling")),
            **_arguments.accuracy(epsilon, delta, seed),
        }
        graph = as_undirected_graph(graph, reader_options)
        if vertices is not None:
            graph = graph._induced(_numbers(graph, vertices, "vertices", "the graph"))
        if not graph._arrays.vertices:
            raise InputError("the graph has no vertices")
        options["terminals"] = (
            None
            if terminals is None
            else _numbers(graph, terminals, "terminals", "the graph" if vertices is None else "vertices=").tolist()
        )
        # The exact program leaves most of a time limit to sampling.
        steps = AUTO_STEPS if session.time_limit is None else min(AUTO_STEPS, int(min(session.time_limit, 1e6) * 5e6))
        options |= {
            "state_bytes": session.max_memory // STATE_SHARE,
            "steps": steps if method == "auto" else _arguments.LARGEST_COUNT,
        }
        run = session.run()
        try:
            value, lower, upper, exact, failure, samples, stopped_by = _core.reliability(run, graph._arrays, options)
        except OverflowError as refusal:
            limit = run.stopped()
            cause = f"{limit} was reached" if limit else refusal
            raise LimitError(
                f'no exact reliability: {cause}; pass method="auto" to sample, or raise {limit or "max_memory"}'
            ) from None
        estimate = Estimate(value, lower, upper, exact, failure, samples, complete=stopped_by is None)
        if stopped_by is not None:
            session.warn_incomplete(
                stopped_by, f"an interval of width {estimate.upper - estimate.lower:.2g}", "raise epsilon"
            )
        return estimate


def _numbers(graph: Graph, given: Iterable[Any], argument: str, where: str) -> Codes:
    if isinstance(given, str | bytes) or not isinstance(given, Iterable) or not (given := list(given)):
        raise InputError(f"{argument} must be a list of one or more vertices, not {given!r}")
    numbers = graph._names.find(given)
    for name in (name for name, number in zip(given, numbers, strict=True) if number == UNKNOWN):
        hint = (
            f"; names from a file are text, so write {str(name)!r}"
            if graph._names.find([str(name)])[0] != UNKNOWN
            else ""
        )
        raise InputError(f"{argument} has {name!r}, which is not a vertex of {where}{hint}")
    return numbers
