"""Vertex sets that stay connected."""

from typing import Any

from graphlode import _arguments
from graphlode._containers.graph import as_undirected_graph
from graphlode._errors import InputError
from graphlode._miners.conclusion import conclude, counts
from graphlode._results import frames
from graphlode._results.patterns import Patterns
from graphlode._running.progress import ProgressArgument
from graphlode._running.session import MAX_MEMORY, MAX_PATTERNS, Job, Session


def reliable_subgraphs(
    graph: Any,
    min_reliability: float,
    *,
    kind: str = "all",
    min_size: int = 3,
    max_size: int | None = None,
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
    """Find the vertex sets whose induced subgraph is connected with probability `min_reliability` or more.

    Parameters
    ----------
    graph
        A `Graph`, or a path, frame or networkx graph to make one from.
    kind
        ``"all"``, or ``"maximal"`` for the sets that lie in no other confirmed set within the size bounds.
    min_size, max_size
        Bounds on the number of vertices. A large network needs `max_size`.
    method
        ``"auto"`` is quickest. ``"peeling"`` and ``"naive"`` are the algorithms of Jin, Liu and Aggarwal. All give the
        same rows.
    epsilon, delta, seed
        A sampled interval is at most ``2 * epsilon`` wide. A true set is missed with probability at most `delta`, and
        with probability ``1 - delta`` every confirmed row is true.
    threads, progress, time_limit, max_patterns, max_memory
        Threads (all cores); a progress bar, or a function of the number found; and limits in seconds, rows and bytes. A
        run that meets a limit returns true rows with ``complete=False``, and warns.
    executor
        A Dask ``Client`` or a ``concurrent.futures.Executor`` to search on.
    **reader_options
        Passed to the reader, if `graph` is not a `Graph` yet.

    Returns
    -------
    Patterns
        ``vertices``, ``size``, ``reliability``, ``lower``, ``upper``, ``exact`` and ``confirmed``, largest first.

    Examples
    --------
    >>> import networkx as nx
    >>> found = reliable_subgraphs(nx.cycle_graph(4), 0.9, probability=0.9)
    >>> found[0]["vertices"], round(found[0]["reliability"], 4)
    ([0, 1, 2, 3], 0.9477)
    """
    with Session(threads, progress, time_limit, max_patterns, max_memory, executor) as session:
        options = {
            "min_reliability": _arguments.number("min_reliability", min_reliability, 1),
            "kind": _arguments.choice("kind", kind, ("all", "maximal")),
            **_arguments.bounds("size", min_size, max_size, 1),
            "method": _arguments.choice("method", method, ("auto", "peeling", "naive")),
            **_arguments.accuracy(epsilon, delta, seed),
        }
        require_meaningful(options["min_reliability"])
        graph = as_undirected_graph(graph, reader_options)
        rows, stopped_by, facts = session.mine(Job("reliable", graph._arrays, options))
        frame = frames.of_sets(rows, graph._names, "vertices", "reliability")
        work = counts(rows.work, "samples", "nodes", "candidates", "exact", "sampled", "peeling_layers", "unpeeled")
        beta = frame["confirmed"].mean() if len(frame) else 1.0
        info = session.info(method, stopped_by, beta=beta, **facts, second_sample=work["samples"], **work)
        narrower = f"{'set' if max_size is None else 'lower'} max_size, raise min_reliability, use reliable_clusters"
        return conclude(
            session, "reliable_subgraphs", graph, options, frame, info, {"vertices": graph._names}, narrower
        )


def require_meaningful(min_reliability: float) -> None:
    if min_reliability <= 3 * _arguments.TOLERANCE:
        raise InputError(
            f"min_reliability={min_reliability:g} is within rounding of 0, which every set reaches; raise it"
        )
