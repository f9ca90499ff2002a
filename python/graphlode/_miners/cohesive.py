"""Vertex sets that are connected in many layers."""

from typing import Any

from graphlode import _arguments
from graphlode._containers.layers import as_layers
from graphlode._errors import InputError
from graphlode._miners.conclusion import conclude, counts
from graphlode._results import frames
from graphlode._results.patterns import Patterns
from graphlode._running.progress import ProgressArgument
from graphlode._running.session import MAX_MEMORY, MAX_PATTERNS, Job, Session


def cohesive_sets(
    layers: Any,
    min_support: float,
    *,
    kind: str = "all",
    min_size: int = 3,
    max_size: int | None = None,
    top_k: int | None = None,
    threads: int | None = None,
    progress: ProgressArgument = None,
    time_limit: float | None = None,
    max_patterns: int | None = MAX_PATTERNS,
    max_memory: int | None = MAX_MEMORY,
    executor: Any = None,
    **reader_options: Any,
) -> Patterns:
    """Find the vertex sets whose induced subgraph is connected in `min_support` or more layers.

    The layers may be worlds that were sampled elsewhere, with correlated edges. Weights are ignored.

    Parameters
    ----------
    min_support
        A count of layers if an ``int``, and a share of them if a ``float``.
    kind
        ``"all"``, ``"maximal"``, or ``"closed"`` for the sets that lie in no other of the same support.
    top_k
        Return only this many sets: the first rows of the full result, found without listing the rest. The other
        arguments are those of `reliable_subgraphs`.

    Returns
    -------
    Patterns
        ``vertices``, ``size`` and ``support``, largest first.

    Examples
    --------
    >>> import networkx as nx
    >>> cohesive_sets([nx.path_graph("abcd"), nx.path_graph("bac")], 2)[0]
    {'vertices': ['a', 'b', 'c'], 'size': 3, 'support': 2}
    """
    with Session(threads, progress, time_limit, max_patterns, max_memory, executor) as session:
        options = {
            "kind": _arguments.choice("kind", kind, _arguments.KINDS),
            **_arguments.bounds("size", min_size, max_size, 1),
            "top_k": _arguments.optional_whole("top_k", top_k, 1),
        }
        layers = as_layers(layers, reader_options)
        if layers.directed:
            raise InputError(
                "cohesive sets are defined for undirected layers, and these are directed; "
                "pass directed=False to ignore direction"
            )
        options["min_support"] = _arguments.support_count(min_support, len(layers), "layers")
        job = Job("cohesive", layers._arrays, {**options, "max_patterns": session.max_patterns})
        rows, stopped_by, _ = session.mine(job)
        frame = frames.of_sets(rows, layers._vertices, "vertices", "support")
        info = session.info(
            "peeling", stopped_by, **counts(rows.work, "nodes", "candidates", "peeling_layers", "unpeeled")
        )
        narrower = (
            f"{'set' if top_k is None else 'lower'} top_k, {'set' if max_size is None else 'lower'} max_size, "
            "raise min_support"
        )
        return conclude(
            session, "cohesive_sets", layers, options, frame, info, {"vertices": layers._vertices}, narrower
        )
