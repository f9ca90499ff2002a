"""Maximal reliable sets: all of them where the listing ends, and otherwise large ones that no vertex can join."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from graphlode import _core
from graphlode._errors import GraphlodeWarning, IncompleteWarning, warn
from graphlode._running.session import Answer, Job, Rows, Session

#: What `stopped_by` says of a listing that was given up with no limit met.
OUT_OF_REACH = "out_of_reach"

USE_LARGEST = 'kind="largest" finds the largest sets, and always finishes'

# A listing with no time limit is judged after this long, and if it goes on, gets a warning after the second.
JUDGING_SECONDS = 2.0
WARNING_SECONDS = 10.0

# With a time limit, it is judged after the first share of the time, and leaves the second for the large sets.
JUDGING_SHARE = 0.05
RESERVED_SHARE = 0.2
MOST_RESERVED_SECONDS = 5.0

# A doubtful listing is put off until the large sets are found, but keeps this share of the time.
DOUBTFUL_SHARE = 0.25

# The large sets get this long even if the listing ended late, so that the result is not empty.
GRACE_SECONDS = 0.25

# And the rows of the listing get this long to be checked.
CHECK_SECONDS = 0.1

# A listing with a size bound up to this makes steady progress, and needs no warning.
SMALL_SETS = 8


class _LargeSetsFirstError(Exception):
    """Ends a listing from its progress callback, with its outlook."""


def maximal_sets(session: Session, job: Job) -> Answer:
    left = session.seconds_left
    reserved = 0.0 if left is None else min(max(RESERVED_SHARE * left - GRACE_SECONDS, 0.0), MOST_RESERVED_SECONDS)
    try:
        with _watched(session, job), _ending_early(session, reserved):
            listed = session.mine(job)
    except _LargeSetsFirstError as outlook:
        if left is None:
            warn(
                "the maximal sets are far too many to list, so the result is incomplete, and has only some large sets "
                f"that no single vertex can join; {USE_LARGEST}, or narrow the search with containing and max_size",
                IncompleteWarning,
            )
            varied = _varied(session, job)
            return varied._replace(stopped_by=varied.stopped_by or OUT_OF_REACH)
        with _ending_early(session, DOUBTFUL_SHARE * left if str(outlook) == "doubtful" else 0.0):
            varied = _varied(session, job)
        # The caller has given a time to search for, so the listing gets what is left of it.
        listed = session.mine(job)
        return listed if listed.stopped_by is None else _joined(session, job, varied, _saturated(session, job, listed))
    if listed.stopped_by is None:
        return listed
    listed = _saturated(session, job, listed)
    return _joined(session, job, _varied(session, job), listed)


def _saturated(session: Session, job: Job, listed: Answer) -> Answer:
    """Drops the rows that a vertex can join. There are none if the rows are an unbroken start of the listing."""
    is_unbroken = listed.stopped_by == "max_patterns" or (session.threads == 1 and session.executor is None)
    if is_unbroken and job.options["method"] == "auto":
        return listed
    left = session.seconds_left
    run = _core.Run(session.threads, None if left is None else max(left / 2, CHECK_SECONDS), None, None)
    return listed._replace(rows=Rows(*_core.saturated_rows(run, job.data, job.options, listed.rows)))


def _varied(session: Session, job: Job) -> Answer:
    left = session.seconds_left
    seconds = None if left is None else max(left, min(left + 2 * GRACE_SECONDS, GRACE_SECONDS), 0.0)
    if session.time_limit == 0:
        seconds = 0.0
    callback = session.progress.callback or False
    with Session(session.threads or None, callback, seconds, session.max_patterns, session.max_memory) as local:
        return local.mine(Job("varied_reliable", job.data, job.options))


def _joined(session: Session, job: Job, varied: Answer, listed: Answer) -> Answer:
    limits = (session.max_patterns, session.memory_growth // job.expansion)
    rows, _ = _core.join_maximal(session.run(), varied.rows, listed.rows, limits)
    return listed._replace(rows=Rows(*rows))


@contextmanager
def _ending_early(session: Session, seconds: float) -> Iterator[None]:
    limit = session.time_limit
    session.time_limit = None if limit is None else limit - seconds
    try:
        yield
    finally:
        session.time_limit = limit


@contextmanager
def _watched(session: Session, job: Job) -> Iterator[None]:
    """Judges a listing after a while, so that a short one pays nothing and a long one need not restart."""
    show, began, left = session.progress.callback, time.monotonic(), session.seconds_left
    patience = JUDGING_SECONDS if left is None else min(JUDGING_SHARE * left, JUDGING_SECONDS)
    may_be_large = (job.options["max_size"] or SMALL_SETS + 1) > SMALL_SETS
    must_judge, must_warn = may_be_large, may_be_large and left is None

    def watch(found: int) -> None:
        nonlocal must_judge, must_warn
        if show is not None:
            show(found)
        seconds, outlook = time.monotonic() - began, "open"
        if must_judge and seconds > patience:
            must_judge = False
            run = _core.Run(1, None if left is None else left / 4, session.memory_growth, None)
            outlook = _core.maximal_outlook(run, job.data, job.options)
        if outlook == "hopeless" or (outlook == "doubtful" and left is not None):
            raise _LargeSetsFirstError(outlook)
        if must_warn and (outlook == "doubtful" or seconds > WARNING_SECONDS):
            must_warn = False
            warn(
                f"the maximal sets are still being listed, and may be too many to finish; {USE_LARGEST}, and with "
                "time_limit this call returns large sets first",
                GraphlodeWarning,
            )

    session.progress.callback = watch
    try:
        yield
    finally:
        session.progress.callback = show
