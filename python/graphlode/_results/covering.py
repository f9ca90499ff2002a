"""The few rows that together cover most of the data.

The choice is greedy: each turn takes the row that adds most, and the earliest of equals. What a row adds can only fall
from turn to turn, so its last value bounds it, and a turn counts again only the rows whose bound could still win.
"""

from dataclasses import replace
from typing import TypeVar

import numpy as np
import polars as pl

from graphlode._results import covers
from graphlode._results.covers import Cover
from graphlode._results.record import Record

R = TypeVar("R", bound=Record)

_FIRST_BATCH = 16


def representatives(record: R, count: int) -> R:
    cover = covers.of(record)
    chosen, adds = _greedy(cover, count)
    gained = pl.Series(adds, dtype=pl.Int64)
    picked = record.take(chosen)
    return replace(
        picked,
        frame=picked.frame.with_columns(adds=gained, covered=gained.cum_sum()),
        info=record.info | {"representatives_of": len(record), "covers": cover.things},
    )


def _greedy(cover: Cover, count: int) -> tuple[list[int], list[int]]:
    bounds = cover.bounds.astype(np.int64)
    chosen: list[int] = []
    adds: list[int] = []
    # A row's rank is its bound, and then its earliness, as one number.
    earliness = np.arange(len(bounds))[::-1]
    while len(chosen) < count and len(bounds):
        np.minimum(bounds, cover.left, out=bounds)
        is_counted, batch = bounds == 0, _FIRST_BATCH
        while not is_counted[best := int(bounds.argmax())]:
            ranks = bounds * len(bounds) + earliness
            leading = ranks.max(where=is_counted, initial=len(bounds) - 1)
            rivals = np.flatnonzero(ranks > leading)
            rows = np.sort(rivals[np.argpartition(-ranks[rivals], min(batch, len(rivals)) - 1)[:batch]])
            needed = (leading - earliness[rows]) // len(bounds) + 1
            bounds[rows] = np.minimum(bounds[rows], cover.gains(rows, needed))
            is_counted[rows], batch = True, 4 * batch
        if bounds[best] == 0:
            break
        chosen.append(best)
        adds.append(int(bounds[best]))
        cover.take(best)
        cover.left -= adds[-1]
        bounds[best] = 0
    return chosen, adds
