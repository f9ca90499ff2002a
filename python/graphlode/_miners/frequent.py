"""Frequent subgraphs of a certain database, and tree-width."""

from collections import Counter
from typing import Any

import polars as pl

from graphlode import _arguments, _core
from graphlode._containers.database import Database, as_database
from graphlode._errors import InputError, LimitError, warn
from graphlode._miners.conclusion import conclude, counts
from graphlode._results import frames
from graphlode._results.patterns import Patterns
from graphlode._running.progress import ProgressArgument
from graphlode._running.session import MAX_MEMORY, MAX_PATTERNS, Job, Session

#: The most occurrences listed per graph, or `None` for the core's own choice. Tests lower it to reach the matcher.
MAX_LISTED: int | None = None

EXPANSION = 4


def frequent_subgraphs(
    database: Any,
    min_support: float,
    *,
    kind: str = "all",
    min_edges: int = 1,
    max_edges: int | None = None,
    max_vertices: int | None = None,
    top_k: int | None = None,
    rings: str = "any",
    method: str = "auto",
    threads: int | None = None,
    progress: ProgressArgument = None,
    time_limit: float | None = None,
    max_patterns: int | None = MAX_PATTERNS,
    max_memory: int | None = MAX_MEMORY,
    executor: Any = None,
    **reader_options: Any,
) -> Patterns:
    """Find the connected labelled subgraphs that `min_support` or more graphs hold.

    Parameters
    ----------
    database
        A `Database`, or a path, a frame of edges, or a list or dict of networkx graphs, RDKit molecules or SMILES.
    min_support
        A count if an ``int``, a share if a ``float``.
    kind
        ``"all"``, ``"closed"`` or ``"maximal"``, judged within the size bounds.
    min_edges, max_edges, max_vertices
        Size bounds. ``min_edges=0`` adds single vertices.
    top_k
        Return only this many patterns, best supported first. Ties go to the smaller DFS code.
    rings
        With ``"whole"``, an edge on a cycle of at most 8 vertices matches only such edges, and a pattern has each of
        them on such a cycle. `kind` is judged among those patterns.
    method
        ``"gspan"``, ``"treewidth"``, or ``"auto"``: gSpan, with the tree-width engine's tests wherever they prove
        quicker. The rows are the same. The other arguments are those of `reliable_subgraphs`.

    Returns
    -------
    Patterns
        ``labels``, ``edges``, ``size`` and ``support``, in the order of their minimum DFS codes.

    Examples
    --------
    >>> import networkx as nx
    >>> found = frequent_subgraphs([nx.cycle_graph(4), nx.star_graph(3)], 2, kind="maximal")
    >>> found.frame["size"].to_list(), found.graphs(0)
    ([2], [0, 1])
    """
    with Session(threads, progress, time_limit, max_patterns, max_memory, executor) as session:
        parameters = {
            "kind": _arguments.choice("kind", kind, _arguments.KINDS),
            **_arguments.pattern_bounds(min_edges, max_edges, max_vertices),
            "top_k": _arguments.optional_whole("top_k", top_k, 1),
            "rings": _arguments.choice("rings", rings, _arguments.RINGS),
            "method": _arguments.choice("method", method, ("auto", "gspan", "treewidth")),
        }
        if method == "treewidth" and executor is not None:
            raise InputError(
                'the tree-width engine cannot be split among workers; pass method="gspan", or leave out executor='
            )
        if method == "treewidth" and rings == "whole":
            raise InputError('the tree-width engine cannot keep rings whole; pass method="gspan", or rings="any"')
        database = as_database(database, reader_options)
        parameters["min_support"] = _arguments.support_count(min_support, len(database), "graphs")
        if method == "treewidth" and database.directed:
            raise InputError(
                f'method="treewidth" takes undirected graphs, and graph {database.ids[0]!r} is directed; '
                'pass method="gspan"'
            )
        if database.uncertain:
            warn(
                "frequent_subgraphs ignores the probabilities in this database; "
                "expected_subgraphs and probable_subgraphs use them"
            )
        search = _Search(session, database, parameters)
        frame, stopped_by = (
            search.at(parameters["min_support"], session.max_patterns)
            if top_k is None
            else search.best(parameters["top_k"])
        )
        work = counts(search.work, "nodes", "candidates", "matches", "by_treewidth")
        info = session.info("gspan" if method == "auto" else method, stopped_by, **work)
        return conclude(
            session,
            "frequent_subgraphs",
            database,
            parameters,
            frame,
            info,
            label_names(database),
            "raise min_support, set max_edges",
        )


def label_names(database: Database) -> dict[str, Any]:
    return {"labels": database._parts.vertex_labels, "label": database._parts.edge_labels}


class _Search:
    def __init__(self, session: Session, database: Database, parameters: dict[str, Any]) -> None:
        self._session, self._database, self._parameters = session, database, parameters
        self.work: Counter[str] = Counter()

    def at(self, support: int, cap: int) -> tuple[pl.DataFrame, str | None]:
        """The first `cap` wanted patterns that have this support or more, and the limit that was met."""
        # What is maximal depends on the user's threshold, however few rows are asked for.
        floor = self._parameters["min_support"] if self._parameters["kind"] == "maximal" else support
        options = {"min_support": floor, "reported_support": support, "max_listed": MAX_LISTED}
        options = self._parameters | options | {"max_patterns": cap}
        parts = self._database._parts
        try:
            job = Job("frequent", parts.arrays.certain(), options, EXPANSION, parts.arrays.blank())
            rows, stopped_by, facts = self._session.mine(job, cap)
        except _core.Unsuited as refusal:
            graph, lower = refusal.args
            width = (
                f"has tree-width {lower} or more"
                if lower > _core.MAX_WIDTH
                else "has no known decomposition that narrow"
            )
            raise LimitError(
                f'method="treewidth" takes graphs of tree-width up to {_core.MAX_WIDTH}, '
                f'and graph {self._database.ids[graph]!r} {width}; pass method="gspan"'
            ) from None
        self.work.update(rows.work, by_treewidth=facts.get("rival_wins", 0))
        return frames.of_labelled(rows, parts, "support"), stopped_by

    def best(self, wanted: int) -> tuple[pl.DataFrame, str | None]:
        """Looks for the support of the last of the best, with runs that each stop after that many rows.

        A bound that rose during one run would depend on timing. These runs give the same rows on any threads or
        workers.
        """
        cap, floor = self._session.rows_to_seek(wanted), self._parameters["min_support"]
        # Fewer than `cap` patterns have the support `high`; `tied` are the first `cap` with the support `low`.
        high, low = len(self._database) + 1, None
        above: list[pl.DataFrame] = []
        tied: list[pl.DataFrame] = []
        stopped_by = None
        while high > floor and high - 1 != low and stopped_by in (None, "max_patterns"):
            support = max(floor, min(high - 1, high * 3 // 4)) if low is None else (low + high) // 2
            frame, stopped_by = self.at(support, cap)
            if len(frame) < cap and stopped_by is None:
                high, above = support, [frame]
            else:
                low, tied = frame["support"].to_numpy().min(initial=high - 1), [frame]
        frame = pl.concat([*above, *(frame.filter(pl.col("support") < high) for frame in tied)])
        frame = frame.sort("support", descending=True, maintain_order=True).head(cap)
        if stopped_by in (None, "max_patterns"):
            stopped_by = "max_patterns" if len(frame) > self._session.max_patterns else None
        return frame.head(self._session.max_patterns), stopped_by


def treewidth(
    database: Any, *, threads: int | None = None, time_limit: float | None = None, **reader_options: Any
) -> pl.DataFrame:
    """Bounds on the tree-width of each graph, as a frame of ``graph``, ``lower`` and ``upper``.

    They are equal for tree-width up to 3, and for small graphs. Direction is ignored. At `time_limit` the bounds are
    still true, but may be wider.

    Examples
    --------
    >>> import networkx as nx
    >>> treewidth([nx.path_graph(5), nx.petersen_graph()]).rows()
    [(0, 1, 1), (1, 4, 4)]
    """
    with Session(threads, False, time_limit) as session:
        database = as_database([database] if hasattr(database, "adj") else database, reader_options)
        run = session.run()
        lower, upper = _core.treewidths(run, database._parts.arrays)
        if lower != upper and (stopped_by := run.stopped()):
            session.warn_incomplete(stopped_by, "bounds that may be wider than they need be", "give fewer graphs")
        return pl.DataFrame({"graph": database._parts.ids.series, "lower": lower, "upper": upper})
