"""Modules that are reliable and well separated."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from graphlode import _arguments
from graphlode._containers.failing_vertices import VertexProbability
from graphlode._containers.graph import as_undirected_graph
from graphlode._errors import InputError, warn
from graphlode._miners.conclusion import conclude, counts
from graphlode._miners.reliable import require_meaningful
from graphlode._results import frames
from graphlode._results.patterns import Patterns
from graphlode._running.progress import ProgressArgument
from graphlode._running.session import MAX_MEMORY, MAX_PATTERNS, Job, Session

MIN_SEPARATION = 0.3


def reliable_clusters(
    graph: Any,
    min_reliability: float,
    *,
    around: Iterable[Any] | None = None,
    max_overlap: float = 0.0,
    min_size: int = 3,
    max_size: int | None = None,
    min_separation: float = MIN_SEPARATION,
    vertex_probability: VertexProbability = None,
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
    """Find modules that are reliable, and well separated from the rest of the network. Every row is confirmed.

    Parameters
    ----------
    around
        Vertices. Each gets a row with the most cohesive cluster that is found to hold it, and is named in the column
        ``around``. One that lies in a reliable set of three or four always gets a row. Those with none are listed in
        ``info["without_cluster"]``.
    max_overlap
        The most that two clusters A and B may share, as ``|A & B| ** 2 / (|A| * |B|)``. At 0 they are disjoint. At 0.5
        complexes may share members, and the dense cores of a complex are rows too.
    min_separation
        The least share of a cluster's edge affinity that stays inside it. 0 keeps every reliable cluster that is
        found. Neither this nor `max_overlap` applies with `around`.
    vertex_probability
        The probability that a vertex is up: a number, a mapping, or the name of an attribute. All of a cluster's
        vertices must be up. The other arguments and the columns are those of `reliable_subgraphs`.

    Examples
    --------
    >>> import networkx as nx
    >>> [row["vertices"] for row in reliable_clusters(nx.barbell_graph(4, 0), 0.95, probability=0.9)]
    [[0, 1, 2, 3], [4, 5, 6, 7]]
    >>> reliable_clusters(nx.barbell_graph(4, 0), 0.95, around=[6], probability=0.9)[0]["vertices"]
    [4, 5, 6, 7]
    """
    if reader_options.pop("executor", None) is not None:
        raise InputError("reliable_clusters cannot be split among workers; leave out executor=")
    with Session(threads, progress, time_limit, max_patterns, max_memory) as session:
        options: dict[str, Any] = {
            "min_reliability": _arguments.number("min_reliability", min_reliability, 1),
            **_arguments.bounds("size", min_size, max_size, 2),
            "min_separation": _arguments.number("min_separation", min_separation, 1, zero=True),
            "max_overlap": _arguments.number("max_overlap", max_overlap, 1, zero=True),
            **_arguments.accuracy(epsilon, delta, seed),
        }
        require_meaningful(options["min_reliability"])
        graph = as_undirected_graph(graph, reader_options, vertex_probability)
        asked = None if around is None else list(dict.fromkeys(graph._names.find(around, "around").tolist()))
        if asked:
            if max_overlap or min_separation not in (0, MIN_SEPARATION):
                warn("max_overlap and min_separation have no effect with around: each vertex gets its best cluster")
            options |= {"min_separation": 0.0, "max_overlap": 0.0}
        rows, stopped_by, _ = session.mine(Job("clusters", graph._arrays, options | {"around": asked}))
        frame, names = frames.of_sets(rows, graph._names, "vertices", "reliability"), {"vertices": graph._names}
        info = session.info("growth", stopped_by, **counts(rows.work, "samples", "candidates", "exact", "sampled"))
        if asked:
            frame = frame.insert_column(0, graph._names.take(rows.details).alias("around"))
            names["around"] = graph._names
            options["around"] = graph._names.originals(np.array(asked))
            info["without_cluster"] = graph._names.originals(np.setdiff1d(asked, rows.details, assume_unique=True))
        narrower = "ask about fewer vertices" if asked else "raise min_size"
        return conclude(session, "reliable_clusters", graph, options, frame, info, names, narrower)
