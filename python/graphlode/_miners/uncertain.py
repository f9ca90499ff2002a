"""Frequent subgraphs of uncertain databases."""

from typing import Any

from graphlode import _arguments
from graphlode._containers.database import Database, as_database
from graphlode._miners import frequent
from graphlode._miners.conclusion import conclude, counts
from graphlode._results import frames
from graphlode._results.patterns import Patterns
from graphlode._running.progress import ProgressArgument
from graphlode._running.session import MAX_MEMORY, MAX_PATTERNS, Job, Session


def expected_subgraphs(
    database: Any,
    min_support: float,
    *,
    kind: str = "all",
    min_edges: int = 1,
    max_edges: int | None = None,
    max_vertices: int | None = None,
    top_k: int | None = None,
    method: str = "auto",
    epsilon: float = 0.01,
    delta: float = 1e-6,
    seed: int = 0,
    threads: int | None = None,
    progress: ProgressArgument = None,
    time_limit: float | None = None,
    max_patterns: int | None = MAX_PATTERNS,
    max_memory: int | None = MAX_MEMORY,
    executor: Any = None,
    **reader_options: Any,
) -> Patterns:
    """Find the subgraphs whose mean probability of being present in a graph is `min_support` or more.

    Parameters
    ----------
    database
        As for `frequent_subgraphs`, with probabilities on edges, on vertices, or on both.
    min_support
        A share if a ``float``, which is not rounded, or an expected number of graphs if an ``int``.
    kind
        ``"all"``, or ``"maximal"`` for the patterns that no larger one within the size bounds contains.
    top_k
        Return only this many patterns, the highest value first. Ties go to the smaller DFS code. `min_support` is then
        a floor, and with ``kind="all"`` it may be near 0. Sampled rows are ranked by their estimates, also where their
        intervals overlap.
    method
        ``"exact"`` never samples, ``"sampling"`` uses the Karp–Luby estimator throughout, and ``"auto"`` samples only
        what would take long to solve.
    epsilon, delta, seed
        A sampled interval is at most ``2 * epsilon`` wide. With probability ``1 - delta`` no true pattern is missed and
        every interval holds its value. The other arguments are those of `frequent_subgraphs`.

    Returns
    -------
    Patterns
        ``labels``, ``edges``, ``size``, ``expected_support`` (a share), ``lower``, ``upper``, ``exact`` and
        ``confirmed``.

    Examples
    --------
    >>> import networkx as nx
    >>> graph = nx.Graph([(0, 1, {"probability": 0.5}), (1, 2, {"probability": 0.5})])
    >>> expected_subgraphs([graph], 0.25).frame["expected_support"].to_list()
    [0.75, 0.25]
    """
    with Session(threads, progress, time_limit, max_patterns, max_memory, executor) as session:
        parameters = _parameters(kind, min_edges, max_edges, max_vertices, top_k, method)
        parameters |= _arguments.accuracy(epsilon, delta, seed)
        database = as_database(database, reader_options)
        support = parameters["min_support"] = _arguments.support(min_support, len(database), "graphs")
        threshold = support / len(database) if isinstance(support, int) else support
        return _mine(session, "expected_subgraphs", "expected_support", database, parameters, threshold, None)


def probable_subgraphs(
    database: Any,
    min_support: float,
    min_probability: float,
    *,
    kind: str = "all",
    min_edges: int = 1,
    max_edges: int | None = None,
    max_vertices: int | None = None,
    top_k: int | None = None,
    method: str = "auto",
    epsilon: float = 0.01,
    delta: float = 1e-6,
    seed: int = 0,
    threads: int | None = None,
    progress: ProgressArgument = None,
    time_limit: float | None = None,
    max_patterns: int | None = MAX_PATTERNS,
    max_memory: int | None = MAX_MEMORY,
    executor: Any = None,
    **reader_options: Any,
) -> Patterns:
    """Find the subgraphs that are frequent with probability `min_probability` or more.

    In one world, a pattern is frequent if `min_support` graphs hold it: a count if an ``int``, and if a ``float`` a
    share of the graphs that have a vertex in that world. `top_k` ranks by the probability, with `min_probability` as
    its floor. The other arguments are those of `expected_subgraphs`.

    Returns
    -------
    Patterns
        ``labels``, ``edges``, ``size``, ``probability``, ``lower``, ``upper``, ``exact`` and ``confirmed``.

    Examples
    --------
    >>> import networkx as nx
    >>> graph = nx.Graph([(0, 1, {"probability": 0.5})])
    >>> probable_subgraphs([graph, graph, graph], 2, 0.5).frame["probability"].to_list()
    [0.5]
    """
    with Session(threads, progress, time_limit, max_patterns, max_memory, executor) as session:
        parameters = _parameters(kind, min_edges, max_edges, max_vertices, top_k, method)
        parameters |= _arguments.accuracy(epsilon, delta, seed)
        threshold = parameters["min_probability"] = _arguments.number("min_probability", min_probability, 1)
        database = as_database(database, reader_options)
        support = parameters["min_support"] = _arguments.support(min_support, len(database), "graphs")
        return _mine(session, "probable_subgraphs", "probability", database, parameters, threshold, support)


def _parameters(
    kind: str, min_edges: int, max_edges: int | None, max_vertices: int | None, top_k: int | None, method: str
) -> dict[str, Any]:
    return {
        "kind": _arguments.choice("kind", kind, ("all", "maximal")),
        **_arguments.pattern_bounds(min_edges, max_edges, max_vertices),
        "top_k": _arguments.optional_whole("top_k", top_k, 1),
        "method": _arguments.choice("method", method, ("auto", "exact", "sampling")),
    }


def _mine(
    session: Session,
    miner: str,
    score: str,
    database: Database,
    parameters: dict[str, Any],
    threshold: float,
    needed: float | None,
) -> Patterns:
    options = parameters | {
        "threshold": threshold,
        "needed_count": needed if isinstance(needed, int) else None,
        "needed_share": needed if isinstance(needed, float) else None,
        "top_k": parameters["top_k"] and session.rows_to_seek(parameters["top_k"]),
        "max_listed": frequent.MAX_LISTED,
    }
    rows, stopped_by, _ = session.mine(Job("uncertain", database._parts.arrays, options, frequent.EXPANSION))
    frame = frames.of_labelled(rows, database._parts, score)
    info = session.info(
        parameters["method"], stopped_by, **counts(rows.work, "samples", "nodes", "candidates", "exact", "sampled")
    )
    return conclude(
        session,
        miner,
        database,
        parameters,
        frame,
        info,
        frequent.label_names(database),
        "raise min_support, set max_edges",
    )
