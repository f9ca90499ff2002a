"""Frequent itemsets."""

from typing import Any

from graphlode import _arguments
from graphlode._containers.transactions import as_transactions
from graphlode._miners.conclusion import conclude, counts
from graphlode._results import frames
from graphlode._results.patterns import Patterns
from graphlode._running.progress import ProgressArgument
from graphlode._running.session import MAX_MEMORY, MAX_PATTERNS, Job, Session


def frequent_itemsets(
    transactions: Any,
    min_support: float,
    *,
    kind: str = "all",
    min_size: int = 1,
    max_size: int | None = None,
    threads: int | None = None,
    progress: ProgressArgument = None,
    time_limit: float | None = None,
    max_patterns: int | None = MAX_PATTERNS,
    max_memory: int | None = MAX_MEMORY,
    executor: Any = None,
    **reader_options: Any,
) -> Patterns:
    """Find the sets of items that `min_support` or more transactions hold.

    `transactions` is a `Transactions`, a path, a frame or a list of iterables. `min_support` is a count if an ``int``
    and a share if a ``float``. `kind` is ``"all"``, ``"closed"`` or ``"maximal"``, judged within the size bounds. The
    other arguments are those of `reliable_subgraphs`.

    Returns
    -------
    Patterns
        ``items``, ``size`` and ``support``.

    Examples
    --------
    >>> list(frequent_itemsets([["tea", "milk"], ["tea", "milk", "jam"], ["tea"]], 2, kind="maximal"))
    [{'items': ['milk', 'tea'], 'size': 2, 'support': 2}]
    """
    with Session(threads, progress, time_limit, max_patterns, max_memory, executor) as session:
        options = {
            "kind": _arguments.choice("kind", kind, _arguments.KINDS),
            **_arguments.bounds("size", min_size, max_size, 1),
        }
        transactions = as_transactions(transactions, reader_options)
        options["min_support"] = _arguments.support_count(min_support, len(transactions), "transactions")
        rows, stopped_by, _ = session.mine(Job("itemsets", transactions._arrays, options))
        frame = frames.of_sets(rows, transactions._names, "items", "support")
        info = session.info("eclat", stopped_by, **counts(rows.work, "nodes"))
        return conclude(
            session,
            "frequent_itemsets",
            transactions,
            options,
            frame,
            info,
            {"items": transactions._names},
            "raise min_support, set max_size",
        )
