"""Vertex sets that stay connected."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import polars as pl

from graphlode import _arguments
from graphlode._containers.failing_vertices import VertexProbability
from graphlode._containers.graph import Graph, as_undirected_graph
from graphlode._errors import InputError
from graphlode._input.names import Codes, Names
from graphlode._miners.conclusion import conclude, counts
from graphlode._miners.maximal_sets import maximal_sets
from graphlode._results import frames
from graphlode._results.patterns import Patterns
from graphlode._running.progress import ProgressArgument
from graphlode._running.session import MAX_MEMORY, MAX_PATTERNS, Job, Session


def reliable_subgraphs(
    graph: Any,
    min_reliability: float,
    *,
    kind: str = "all",
    containing: Iterable[Any] | None = None,
    min_size: int = 3,
    max_size: int | None = None,
    vertex_probability: VertexProbability = None,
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
        ``"all"``; ``"maximal"`` for the sets that lie in no other confirmed set within the size bounds; or
        ``"largest"`` for disjoint confirmed sets: the largest that is found, then the largest in what remains, and so
        on. ``"largest"`` always finishes, and ``info["optimal"]`` says whether no larger sets exist. A ``"maximal"``
        run that is cut short, or is given up as out of reach, returns the largest sets and varied others that no
        single vertex can join, with ``info["maximality"] == "local"``.
    containing
        Vertices that every set must hold. The kind is judged among those sets, and ``"largest"`` gives one row.
    min_size, max_size
        Bounds on the number of vertices. On a large network, ``"all"`` needs `max_size`.
    vertex_probability
        The probability that a vertex is up: a number, a mapping or an attribute's name. By default, that of the graph.
        All the vertices of a set must be up.
    method
        ``"auto"`` is quickest. ``"peeling"`` and ``"naive"`` are the algorithms of Jin, Liu and Aggarwal, for ``"all"``
        and ``"maximal"``. All give the same rows.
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
    >>> found = reliable_subgraphs(nx.barbell_graph(5, 1), 0.95, kind="largest", containing=[9], probability=0.9)
    >>> found[0]["vertices"], found.info["optimal"]
    ([6, 7, 8, 9, 10], True)
    """
    with Session(threads, progress, time_limit, max_patterns, max_memory, executor) as session:
        options = {
            "min_reliability": _arguments.number("min_reliability", min_reliability, 1),
            "kind": _arguments.choice("kind", kind, ("all", "maximal", "largest")),
            **_arguments.bounds("size", min_size, max_size, 1),
            "method": _arguments.choice("method", method, ("auto", "peeling", "naive")),
            **_arguments.accuracy(epsilon, delta, seed),
        }
        require_meaningful(options["min_reliability"])
        if kind == "largest" and method != "auto":
            raise InputError(f'method={method!r} lists sets for kind="all" or "maximal"; leave it out with "largest"')
        graph = as_undirected_graph(graph, reader_options, vertex_probability)
        required = _required(graph._names, containing, options["max_size"])
        miner = "largest_reliable" if kind == "largest" else "reliable"
        job = Job(miner, graph._arrays, options | {"containing": required.tolist()})
        rows, stopped_by, facts = maximal_sets(session, job) if kind == "maximal" else session.mine(job)
        frame = frames.of_sets(rows, graph._names, "vertices", "reliability")
        work = counts(rows.work, "samples", "nodes", "candidates", "exact", "sampled", "peeling_layers", "unpeeled")
        beta = frame["confirmed"].mean() if len(frame) else 1.0
        info = session.info(method, stopped_by, beta=beta, **facts, second_sample=work["samples"], **work)
        if kind == "largest":
            info["optimal"] = info.pop("unpeeled") == 0 and stopped_by in (None, "max_patterns")
        elif kind == "maximal" and stopped_by is not None:
            info["maximality"] = "local"
        if containing is not None:
            options["containing"] = graph._names.take(required).to_list()
        return _conclude(session, graph, options, frame, info)


def _required(names: Names, containing: Iterable[Any] | None, max_size: int | None) -> Codes:
    required = np.empty(0, np.uint32) if containing is None else np.unique(names.find(containing, "containing"))
    if max_size is not None and len(required) > max_size:
        raise InputError(f"containing has {len(required)} vertices, and no set of max_size={max_size} can hold them")
    return required


def _conclude(
    session: Session, graph: Graph, options: dict[str, Any], frame: pl.DataFrame, info: dict[str, Any]
) -> Patterns:
    narrower = "raise min_size or min_reliability"
    if options["kind"] != "largest":
        bound = f"{'set' if options['max_size'] is None else 'lower'} max_size"
        narrower = f'{bound}, raise min_reliability, use kind="largest" or reliable_clusters'
    return conclude(session, "reliable_subgraphs", graph, options, frame, info, {"vertices": graph._names}, narrower)


def require_meaningful(min_reliability: float) -> None:
    if min_reliability <= 3 * _arguments.TOLERANCE:
        raise InputError(
            f"min_reliability={min_reliability:g} is within rounding of 0, which every set reaches; raise it"
        )
