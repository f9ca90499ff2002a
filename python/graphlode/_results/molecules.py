"""Where results turn to RDKit, which is imported only for patterns of molecules."""

from typing import Any

import polars as pl

from graphlode._chemistry.smarts import smarts as _smarts
from graphlode._results.record import Record


def is_molecular(record: Record) -> bool:
    return False


def svg(record: Record, row: int, width: int, height: int) -> str:
    raise NotImplementedError


def draw(*a: Any) -> None:
    raise NotImplementedError


def smarts(record: Record) -> list[str]:
    return [_smarts(row["labels"], row["edges"]) for row in map(record.row, range(len(record)))]


def readable(record: Record) -> pl.DataFrame:
    return record.frame
