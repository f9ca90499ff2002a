"""Modules that are reliable and well separated."""

from typing import Any

from graphlode import _arguments
from graphlode._containers.graph import as_undirected_graph
from graphlode._errors import InputError
from graphlode._miners.conclusion import conclude, counts
from graphlode._miners.reliable import require_meaningful
from graphlode._results import frames
from graphlode._results.patterns import Patterns
from graphlode._running.progress import ProgressArgument
from graphlode._running.session import MAX_MEMORY, MAX_PATTERNS, Job, Session


def reliable_clusters(
    graph: Any,
    min_reliability: float,
    *,
    min_size: int = 3,
    max_size: int | None = None,
    min_separation: float = 0.3,
    epsilon: float = 0.01,
    delta: float = 1e-6,
    seed: int = 0,
    threads: int | None = None,
    progress: ProgressArgument = None,
    time_limit: float | None = None,
    max_patterns: int | None = MAX_PATTERNS,
    max_memory: int | None = MAX_MEMORY,
    **reader_options: Any,
) -> Patterns:
    """Find disjoint modules that are reliable, and well separated from the rest of the network.

    Every row is confirmed. `min_separation` is the least share of a cluster's edge affinity that stays inside it; 0
    keeps every reliable cluster that is found. The other arguments and the columns are those of `reliable_subgraphs`.

    Examples
    --------
    >>> import networkx as nx
    >>> [row["vertices"] for row in reliable_clusters(nx.barbell_graph(4, 0), 0.95, probability=0.9)]
    [[0, 1, 2, 3], [4, 5, 6, 7]]
    """
    if reader_options.pop("executor", None) is not None:
        raise InputError("reliable_clusters cannot be split among workers; leave out executor=")
    with Session(threads, progress, time_limit, max_patterns, max_memory) as session:
        options = {
            "min_reliability": _arguments.number("min_reliability", min_reliability, 1),
            **_arguments.bounds("size", min_size, max_size, 2),
            "min_separation": _arguments.number("min_separation", min_separation, 1, zero=True),
            **_arguments.accuracy(epsilon, delta, seed),
        }
        require_meaningful(options["min_reliability"])
        graph = as_undirected_graph(graph, reader_options)
        rows, stopped_by, _ = session.mine(Job("clusters", graph._arrays, options))
        frame = frames.of_sets(rows, graph._names, "vertices", "reliability")
        info = session.info("growth", stopped_by, **counts(rows.work, "samples", "candidates", "exact", "sampled"))
        return conclude(
            session, "reliable_clusters", graph, options, frame, info, {"vertices": graph._names}, "raise min_size"
        )
