"""The last step of every miner."""

from typing import Any

import polars as pl

from graphlode._containers.database import Database
from graphlode._errors import counted
from graphlode._input.names import Names
from graphlode._results.patterns import Patterns
from graphlode._running.session import Session


def conclude(
    session: Session,
    miner: str,
    source: Any,
    parameters: dict[str, Any],
    frame: pl.DataFrame,
    info: dict[str, Any],
    names: dict[str, Names],
    narrower: str,
) -> Patterns:
    """`names` are those that the frame uses, by column or field. `narrower` says how to ask for fewer patterns.

    A miner that stops for another reason than a limit gives its own warning.
    """
    session.progress.close()
    if info["stopped_by"] in session.limits:
        session.warn_incomplete(
            info["stopped_by"], f"{counted(len(frame), 'pattern')}, so the result is incomplete", narrower
        )
    if isinstance(source, Database) and source._parts.charges:
        parameters = parameters | {"charges": True}
    objects = {key: found.objects for key, found in names.items() if found.objects is not None}
    return Patterns(
        frame, info["stopped_by"] is None, info, miner, parameters, getattr(source, "directed", False), source, objects
    )


def counts(work: dict[str, int], *names: str) -> dict[str, int]:
    return {name: work[name] for name in names}
