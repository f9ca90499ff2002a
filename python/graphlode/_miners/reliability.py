"""The reliability of one network, and the importance of its edges."""

import math
import os
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import polars as pl

from graphlode import _arguments, _core
from graphlode._containers.failing_vertices import VertexProbability
from graphlode._containers.graph import Graph, as_graph
from graphlode._errors import IncompleteWarning, InputError, LimitError, warn
from graphlode._results.estimate import Estimate
from graphlode._results.pictures import figure
from graphlode._running.progress import ProgressArgument
from graphlode._running.session import MAX_MEMORY, Session

__all__ = ["Estimate", "edge_importance", "plot_importance", "reliability"]

Answer = TypeVar("Answer")

# "auto" gives the exact program this many states in all, a few seconds' worth, before it samples.
AUTO_STEPS = 1 << 26

# The states of the exact program may take this share of `max_memory`.
STATE_SHARE = 8

# Sampling may go on for longer than usual if it is asked for less than these.
USUAL_RELATIVE_ERROR, USUAL_EPSILON = 0.05, 0.001


def reliability(
    graph: Any,
    *,
    vertices: Iterable[Any] | None = None,
    terminals: Iterable[Any] | None = None,
    vertex_probability: VertexProbability = None,
    method: str = "auto",
    relative_error: float | None = 0.05,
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
        Only these must be connected, through any others. By default all vertices must be. In a directed network the
        first must reach the others.
    vertex_probability
        The probability that a vertex is up: a number, a mapping, or the name of an attribute. By default it is that
        of the graph. A vertex that is down takes its edges with it, and terminals must be up.
    method
        ``"exact"`` raises `LimitError` if the network is too wide for `max_memory`, or at `time_limit`. ``"auto"`` then
        samples, and ``"sampling"`` does so for all that simple reductions leave.
    relative_error
        The most that the half-width of a sampled interval may be, as a share of the failure. ``None`` asks only for
        `epsilon`.
    epsilon, delta, seed
        A sampled interval is at most ``2 * epsilon`` wide, and holds the true value except with probability `delta`.
        For a rare failure that is not proven: see ``Estimate.interval``.

    Examples
    --------
    >>> import networkx as nx
    >>> round(reliability(nx.cycle_graph(4), terminals=[0, 2], probability=0.9).failure, 6)
    0.0361
    """
    with Session(threads, progress, time_limit, None, max_memory) as session:
        options = _options(session, method, relative_error, epsilon, delta, seed)
        graph, question = _question(as_graph(graph, reader_options, vertex_probability), vertices, terminals)
        answer = _ask(_core.reliability, "reliability", session, graph, options | question)
        (value, lower, upper), (failure, least, most), interval, samples, is_precise, stopped_by = answer
        if not is_precise:
            _warn_imprecise(session, stopped_by, f"an interval of width {most - least:.2g}")
        return Estimate(value, lower, upper, interval == "exact", failure, samples, is_precise, least, most, interval)


def edge_importance(
    graph: Any,
    *,
    vertices: Iterable[Any] | None = None,
    terminals: Iterable[Any] | None = None,
    vertex_probability: VertexProbability = None,
    method: str = "auto",
    relative_error: float | None = 0.1,
    epsilon: float = 0.01,
    delta: float = 1e-6,
    seed: int = 0,
    threads: int | None = None,
    progress: ProgressArgument = None,
    time_limit: float | None = None,
    max_memory: int | None = MAX_MEMORY,
    **reader_options: Any,
) -> pl.DataFrame:
    """How much each edge matters: the reliability with that edge certain, less that with it absent.

    This is Birnbaum's importance. Raising an edge's probability by x raises the reliability by x times its importance.

    Parameters
    ----------
    graph, vertices, terminals, vertex_probability, method
        As for `reliability`.
    relative_error
        The most that the half-width of a sampled interval may be, as a share of the largest importance. It holds for
        networks that work more often than not. ``None`` asks only for `epsilon`.
    epsilon, delta, seed
        A sampled interval is at most ``2 * epsilon`` wide. All of them are meant to hold, except with probability
        `delta`, by the normal approximation.

    Returns
    -------
    polars.DataFrame
        A row for each edge among `vertices`, the most important first: ``source``, ``target``, ``probability``,
        ``importance``, its bounds ``lower`` and ``upper``, and whether it is ``exact``.

    Examples
    --------
    >>> import networkx as nx
    >>> links = edge_importance(nx.cycle_graph(3), terminals=[0, 2], probability=0.9)
    >>> [(source, target, round(importance, 6)) for source, target, _, importance, *_ in links.rows()]
    [(0, 2, 0.19), (0, 1, 0.09), (1, 2, 0.09)]
    """
    with Session(threads, progress, time_limit, None, max_memory) as session:
        options = _options(session, method, relative_error, epsilon, delta, seed)
        graph, question = _question(as_graph(graph, reader_options, vertex_probability), vertices, terminals)
        answer = _ask(_core.edge_importance, "importance", session, graph, options | question)
        importance, lower, upper, exact, is_precise, stopped_by = answer
        if not is_precise:
            _warn_imprecise(session, stopped_by, f"intervals of width up to {(upper - lower).max():.2g}")
        columns = {"importance": importance, "lower": lower, "upper": upper, "exact": exact}
        edges: pl.DataFrame = graph.edges.hstack(pl.DataFrame(columns))
        return edges.sort("importance", descending=True, maintain_order=True)


def plot_importance(edges: pl.DataFrame, path: str | os.PathLike[str] | None = None) -> Any:
    """Draw the answer of `edge_importance` as a network whose edges are shaded by importance.

    It returns the matplotlib figure, and writes it to `path` (``.png``, ``.svg`` or ``.pdf``) if that is given.
    """
    if not isinstance(edges, pl.DataFrame) or not {"source", "target", "importance"} <= set(edges.columns):
        raise InputError("edges must be a frame from edge_importance, with source, target and importance")
    return figure.plot_table(edges, path)


def _options(session: Session, method: Any, relative_error: Any, epsilon: Any, delta: Any, seed: Any) -> dict[str, Any]:
    options = {
        "method": _arguments.choice("method", method, ("auto", "exact", "sampling")),
        "relative_error": None if relative_error is None else _arguments.number("relative_error", relative_error, 1),
        **_arguments.accuracy(epsilon, delta, seed),
        "state_bytes": session.max_memory // STATE_SHARE,
    }
    # The exact program leaves most of a time limit to sampling.
    steps = AUTO_STEPS if session.time_limit is None else min(AUTO_STEPS, int(min(session.time_limit, 1e6) * 5e6))
    finer = max(1, USUAL_RELATIVE_ERROR / (options["relative_error"] or 1), USUAL_EPSILON / options["epsilon"])
    return options | {
        "steps": steps if method == "auto" else _arguments.LARGEST_COUNT,
        "patience": finer * finer if session.time_limit is None else math.inf,
    }


def _question(
    graph: Graph, vertices: Iterable[Any] | None, terminals: Iterable[Any] | None
) -> tuple[Graph, dict[str, Any]]:
    """The part of the graph that is asked about, and what must be connected in it."""
    if vertices is not None:
        graph = graph._induced(graph._names.find(vertices, "vertices"))
    if not graph._arrays.vertices:
        raise InputError("the graph has no vertices")
    if terminals is None and graph.directed:
        raise InputError(
            "this network is directed; pass terminals, of which the first must reach the others, "
            "or directed=False to ignore direction"
        )
    where = "the graph" if vertices is None else "vertices="
    numbers = None if terminals is None else graph._names.find(terminals, "terminals", where).tolist()
    return graph, {"terminals": numbers, "directed": graph.directed}


def _ask(function: Callable[..., Answer], what: str, session: Session, graph: Graph, options: dict[str, Any]) -> Answer:
    run = session.run()
    try:
        return function(run, graph._arrays, options)
    except OverflowError as refusal:
        limit = run.stopped()
        cause = f"{limit} was reached" if limit else refusal
        raise LimitError(
            f'no exact {what}: {cause}; pass method="auto" to sample, or raise {limit or "max_memory"}'
        ) from None


def _warn_imprecise(session: Session, stopped_by: str | None, outcome: str) -> None:
    if stopped_by is not None:
        session.warn_incomplete(stopped_by, outcome, "raise epsilon or relative_error")
    else:
        longer = ", or set a time_limit to go on for that long" if session.time_limit is None else ""
        warn(f"sampling gave up with {outcome}; raise epsilon or relative_error{longer}", IncompleteWarning)
