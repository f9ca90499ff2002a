"""Closed subgraphs that are commoner in one class of graphs."""

from typing import Any

import numpy as np
import polars as pl

from graphlode import _arguments, _core
from graphlode._containers.assembly import Parts
from graphlode._containers.database import as_database
from graphlode._errors import InputError, warn
from graphlode._miners.classes import of_graphs, positives
from graphlode._miners.conclusion import conclude, counts
from graphlode._miners.frequent import EXPANSION, label_names
from graphlode._results import frames
from graphlode._results.patterns import Patterns
from graphlode._running.progress import ProgressArgument
from graphlode._running.session import MAX_MEMORY, MAX_PATTERNS, Job, Rows, Session

TOP_K = 100

#: Counting the testable patterns may take this share of `time_limit`. The rest is kept for finding the significant.
COUNTING_SHARE = 0.7


def discriminative_subgraphs(
    database: Any,
    classes: Any = None,
    *,
    positive: Any = None,
    top_k: int | None = TOP_K,
    significance: float | None = None,
    min_support: float = 2,
    min_edges: int = 1,
    max_edges: int | None = None,
    max_vertices: int | None = None,
    rings: str = "any",
    threads: int | None = None,
    progress: ProgressArgument = None,
    time_limit: float | None = None,
    max_patterns: int | None = MAX_PATTERNS,
    max_memory: int | None = MAX_MEMORY,
    executor: Any = None,
    **reader_options: Any,
) -> Patterns:
    """Find the closed subgraphs that best tell one class of graphs from the rest.

    A pattern's p-value is that of the one-sided Fisher test that it is commoner in the class `positive`. The search
    skips every pattern whose extensions could not be among the best, so there is no support to guess.

    Parameters
    ----------
    database
        As for `frequent_subgraphs`.
    classes
        A sequence with the class of each graph, a mapping from ids, or the name of a column of `Database.properties`.
        The default is `Database.classes`. A sequence may include the molecules that RDKit rejected.
    positive
        The class to look for; all others are negative. It may be left out for 1 against 0 or -1, and for true, yes,
        active or positive against its opposite.
    top_k
        How many patterns to return, or ``None`` for all. Ties go to the pattern with fewer edges.
    significance
        Instead of `top_k`: return all patterns that pass at this family-wise error rate, by Tarone's correction.
        ``info`` then has the ``correction_factor`` and the ``log10_threshold``. If a limit stops the count of
        hypotheses, the factor is ``None`` and the threshold is stricter, so every row still passes.
    min_support, min_edges, max_edges, max_vertices, rings
        The patterns to test, as for `frequent_subgraphs`. The other arguments are those of `reliable_subgraphs`.

    Returns
    -------
    Patterns
        ``labels``, ``edges``, ``size``, ``support``, ``positive_support``, ``negative_support``, ``p_value`` and
        ``log10_p_value``, by rising p-value. The p-values are not corrected. Below 1e-308 only the logarithm has
        their digits.

    Examples
    --------
    >>> import networkx as nx
    >>> graphs = [nx.cycle_graph(3), nx.complete_graph(4), nx.path_graph(4), nx.star_graph(3)]
    >>> best = discriminative_subgraphs(graphs, [1, 1, 0, 0])[0]
    >>> best["size"], best["positive_support"], best["negative_support"], round(best["p_value"], 3)
    (3, 2, 0, 0.167)
    """
    with Session(threads, progress, time_limit, max_patterns, max_memory, executor) as session:
        parameters = {
            **_selection(top_k, significance),
            **_arguments.pattern_bounds(min_edges, max_edges, max_vertices),
            "rings": _arguments.choice("rings", rings, _arguments.RINGS),
        }
        database = as_database(database, reader_options)
        parameters["min_support"] = _arguments.support_count(min_support, len(database), "graphs")
        positive, is_positive = positives(of_graphs(database, classes), positive)
        parameters["positive"] = positive if isinstance(positive, str | int | float) else str(positive)
        if database.uncertain:
            warn("discriminative_subgraphs ignores the probabilities in this database")
        arrays, options = database._parts.arrays.certain(), parameters | {"is_positive": is_positive.tobytes()}
        threshold, stopped_early, correction = 0.0, None, {}
        if significance is not None:
            seconds = None if session.seconds_left is None else session.seconds_left * COUNTING_SHARE
            run = _core.Run(session.threads, seconds, session.memory_growth, session.progress.callback)
            threshold, factor = _core.tarone(run, arrays, options)
            stopped_early = run.stopped() if factor is None else None
            correction = {"correction_factor": factor, "log10_threshold": threshold}
        wanted = session.rows_to_seek(parameters["top_k"] or _arguments.LARGEST_COUNT)
        job = Job("discriminative", arrays, options | {"wanted": wanted, "max_log10_p": threshold}, EXPANSION)
        rows, stopped_by, _ = session.mine(job)
        sizes = {"positives": int(is_positive.sum()), "negatives": int((~is_positive).sum())}
        work = counts(rows.work, "nodes", "candidates", "matches")
        frame = _frame(rows, database._parts)
        return conclude(
            session,
            "discriminative_subgraphs",
            database,
            parameters,
            frame,
            session.info("gspan", stopped_early or stopped_by, **sizes, **correction, **work),
            label_names(database),
            'set max_edges or rings="whole"' if rings == "any" else "raise min_support, set max_edges",
        )


def _selection(top_k: Any, significance: Any) -> dict[str, Any]:
    top_k = _arguments.optional_whole("top_k", top_k, 1)
    if significance is None:
        return {"top_k": top_k, "significance": None}
    if (significance := _arguments.number("significance", significance, 1)) == 1:
        raise InputError("significance is an error rate, and must be below 1")
    if top_k not in (None, TOP_K):
        raise InputError(f"significance= takes the place of top_k={top_k}; leave one out, or cap with max_patterns=")
    return {"top_k": None, "significance": significance}


def _frame(rows: Rows, parts: Parts) -> pl.DataFrame:
    support, positive, log10_p = map(np.ascontiguousarray, rows.score_columns(3))
    with np.errstate(under="ignore"):
        p_value = 10.0**log10_p
    return frames.of_labelled(rows._replace(scores=support), parts, "support").with_columns(
        positive_support=pl.Series(positive.astype(np.int64)),
        negative_support=pl.Series((support - positive).astype(np.int64)),
        p_value=pl.Series(p_value),
        log10_p_value=pl.Series(log10_p),
    )
