"""Coherent subgraphs of weighted layers."""

from typing import Any

import numpy as np

from graphlode import _arguments
from graphlode._containers.layers import as_layers
from graphlode._errors import warn
from graphlode._miners.conclusion import conclude, counts
from graphlode._results import frames
from graphlode._results.patterns import Patterns
from graphlode._running.progress import ProgressArgument
from graphlode._running.session import MAX_MEMORY, MAX_PATTERNS, Job, Rows, Session


def coherent_subgraphs(
    layers: Any,
    min_support: float,
    *,
    max_spread: float | None = None,
    kind: str = "maximal",
    top_k: int | None = None,
    min_edges: int = 1,
    threads: int | None = None,
    progress: ProgressArgument = None,
    time_limit: float | None = None,
    max_patterns: int | None = MAX_PATTERNS,
    max_memory: int | None = MAX_MEMORY,
    executor: Any = None,
    **reader_options: Any,
) -> Patterns:
    """Find the connected sets of edges that recur, with like weights, in `min_support` or more layers.

    Parameters
    ----------
    layers
        A `Layers`, or a path, a frame, or a list or dict of networkx graphs or of files.
    min_support
        A count if an ``int``, a share if a ``float``.
    max_spread
        A layer supports a pattern if it has all its edges, and their weights there span at most this. ``None`` ignores
        weights.
    kind
        ``"maximal"``, ``"closed"`` or ``"all"``.
    top_k
        Return only the first so many rows of the full answer: the largest, and among equals the best supported. That
        works at supports where the full answer is out of reach. The other arguments are those of `reliable_subgraphs`.

    Returns
    -------
    Patterns
        ``edges``, ``size``, ``support`` and ``layers``, largest first.

    Examples
    --------
    >>> import networkx as nx
    >>> found = coherent_subgraphs({"may": nx.path_graph("abc"), "june": nx.cycle_graph("abcd")}, 2)
    >>> found[0]["edges"], found[0]["layers"]
    ([{'source': 'a', 'target': 'b'}, {'source': 'b', 'target': 'c'}], ['may', 'june'])
    """
    with Session(threads, progress, time_limit, max_patterns, max_memory, executor) as session:
        options: dict[str, Any] = {
            "max_spread": None if max_spread is None else _arguments.number("max_spread", max_spread, zero=True),
            "kind": _arguments.choice("kind", kind, _arguments.KINDS),
            "top_k": _arguments.optional_whole("top_k", top_k, 1),
            "min_edges": _arguments.whole("min_edges", min_edges, 1),
        }
        layers = as_layers(layers, reader_options)
        options["min_support"] = _arguments.support_count(min_support, len(layers), "layers")
        if max_spread is not None and not layers._is_weighted:
            warn("the layers have no weights, so max_spread has no effect; name the column or attribute with weight=")
        needed = {"top_k": options["top_k"] and session.rows_to_seek(options["top_k"])}
        rows, stopped_by, facts = session.mine(Job("coherent", layers._arrays, options | needed, expansion=9))
        frame = frames.of_layer_edges(rows, layers)
        frequent_edges = int((np.diff(layers._arrays.offsets) >= options["min_support"]).sum())
        method = "windows" if facts.get("by_windows") else "closure"
        work = counts(rows.work, "nodes")
        info = session.info(method, stopped_by, **work, frequent_edges=frequent_edges, **_statistics(rows))
        names = {"source": layers._vertices, "target": layers._vertices, "layers": layers._layers}
        narrower = "raise min_support, lower max_spread" + ", ask for the largest with top_k" * (top_k is None)
        return conclude(session, "coherent_subgraphs", layers, options, frame, info, names, narrower)


def _statistics(rows: Rows) -> dict[str, Any]:
    """As in the paper's tables, the means are over the patterns of two or more edges."""
    is_large = rows.sizes >= 2
    edges, vertices = rows.sizes[is_large], rows.score_columns(2)[1][is_large]
    return {
        "multi_edge_patterns": len(edges),
        "mean_size": float(edges.mean()) if len(edges) else 0.0,
        "density": float((2 * edges / (vertices * (vertices - 1))).mean())
        if len(edges)
        else float(len(rows.sizes) > 0),
        "largest_size": int(rows.sizes.max(initial=0)),
    }
