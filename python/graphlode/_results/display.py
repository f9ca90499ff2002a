"""Rows as text for a person to read."""

import math
import shutil
from typing import Any

import polars as pl

from graphlode._errors import counted
from graphlode._results import molecules
from graphlode._results.record import Record
from graphlode._results.writing import describe

_BOUNDS = ("lower", "upper", "exact", "confirmed")


def number(value: float, digits: int = 4) -> str:
    """A few digits, and more just below 1, so that 0.99997 does not pass for certain."""
    if 1 - 1e-7 < value < 1:
        return f"1-{1 - value:.0e}" if 1 - value > 1e-14 else "1"
    if 0.99 < value < 1:
        return f"{value:.{max(digits, 1 - math.floor(math.log10(1 - value)))}f}".rstrip("0")
    return f"{value:,.0f}" if 10**digits <= abs(value) < 1e15 else f"{value:.{digits}g}"


def power_of_ten(exponent: float) -> str:
    """The number with this logarithm, which may be too small for a float."""
    if exponent > -300:
        return f"{10**exponent:.2g}"
    mantissa, carry = f"{10 ** (exponent % 1):.1e}".split("e")
    return f"{mantissa}e{math.floor(exponent) + int(carry)}"


def printable(text: str, width: int) -> str:
    text = "".join(character if character.isprintable() else repr(character)[1:-1] for character in text[: width + 1])
    return text if len(text) <= width else text[: width - 1] + "…"


def cell(value: Any, width: int) -> str:
    if isinstance(value, float):
        return number(value)
    return printable(describe(value[:width] if isinstance(value, list) else value), width)


def score(row: dict[str, Any], column: str | None) -> str:
    """How good a pattern is, in a few words."""
    if column == "log10_p_value":
        supports = f"in {row['positive_support']:,} positive, {row['negative_support']:,} others"
        return f"{supports}; p = {power_of_ten(row[column])}"
    if column is None or column == "support":
        return "" if column is None else f"support {row[column]:,}"
    name, value = column.replace("_", " "), row[column]
    if row.get("exact", True):
        return f"{name} {number(value)}"
    if value >= 0.995:
        # An estimate this high says less than its lower bound does.
        return f"{name} ≥ {math.floor(row['lower'] * 1000) / 1000:g}"
    return f"{name} {value:.3g} ± {max(value - row['lower'], row['upper'] - value):.1g}"


def title(record: Record, row: dict[str, Any], position: int) -> tuple[str, str]:
    """The two lines above a pattern's picture: which it is, and how good."""
    nouns = {"vertices": ("vertex", "vertices"), "items": ("item", "items")}
    noun = nouns.get(record._column or "", ("edge", "edges"))[row["size"] != 1]
    around = f" around {cell(row['around'], 16)}" if "around" in row else ""
    return f"#{position}: {row['size']:,} {noun}{around}", score(row, record._score)


def essentials(frame: pl.DataFrame) -> pl.DataFrame:
    """Without the columns that only repeat others, and with p-values as text, which cannot underflow."""
    if "log10_p_value" in frame:
        texts = pl.Series([power_of_ten(value) for value in frame["log10_p_value"]], dtype=pl.String)
        frame = frame.with_columns(p_value=texts).drop("log10_p_value")
    if "exact" in frame and "size" in frame:
        # Sampling does not know a row's nines.
        is_rough = ~pl.col("exact") & (pl.col("upper") - pl.col("lower") > 1e-3)
        scores = pl.col(pl.Float64)
        frame = frame.with_columns(pl.when(is_rough & (scores > 0.99)).then(scores.round(4)).otherwise(scores))
    if "exact" in frame and frame["exact"].all() and any(name in frame for name in ("size", "importance")):
        return frame.drop(_BOUNDS, strict=False)
    return frame.drop("confirmed") if "confirmed" in frame and frame["confirmed"].all() else frame


def preview(frame: pl.DataFrame, rows: int, width: int, total: int | None = None) -> list[list[str]]:
    """The header and the first rows, as short and printable text. `total` counts rows that the frame lacks too."""
    shown = [frame.columns, *([cell(value, width) for value in row] for row in frame.head(rows).iter_rows())]
    more = (len(frame) if total is None else total) - rows
    return shown + [[f"… {more:,} more", *[""] * (frame.width - 1)]] * (more > 0)


def table(frame: pl.DataFrame, rows: int = 10, total: int | None = None) -> str:
    """Aligned text that fits the terminal. Lists and names share the room that numbers leave."""
    room = shutil.get_terminal_size((120, 24)).columns - 2 * (frame.width - 1)
    widths = [max(map(len, column)) for column in zip(*preview(frame, rows, 1000, total), strict=True)]
    most = next((most for most in range(1000, 16, -1) if sum(min(width, most) for width in widths) <= room), 16)
    cells = preview(frame, rows, most, total)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def best_rows(record: Record, rows: int) -> str:
    """The table that a terminal gets."""
    frame = essentials(molecules.readable(record.take(record._best(rows))))
    if "exact" in frame:
        bounds = frame.select("lower", "upper", "exact").iter_rows()
        intervals = ["exact" if exact else f"{number(lower)} to {number(upper)}" for lower, upper, exact in bounds]
        frame = frame.with_columns(lower=pl.Series(intervals)).rename({"lower": "interval"}).drop("upper", "exact")
    return table(frame, rows, len(record))


def duration(seconds: float) -> str:
    return f"{seconds:.2g} s" if 0.01 <= seconds < 10 else "under 0.01 s" if seconds < 10 else f"{seconds:,.0f} s"


def summary(record: Record) -> str:
    """One line on what was found, and how long it took."""
    return record._headline() + circumstances(record)


def circumstances(record: Record) -> str:
    """What follows the number of rows: the time, and for representatives what they stand for."""
    line, info = "", record.info
    if "seconds" in info:
        line += f" in {duration(info['seconds'])}"
    if "covered" in record.frame and "covers" in info and len(record):
        covered = record.frame["covered"].to_numpy().max()
        line += f", chosen from {info['representatives_of']:,} to cover {covered:,} {info['covers']}"
    return line


def agreement(record: Record) -> str:
    """The scores of a comparison with known sets."""
    scores = dict(record.info["comparison"])
    known = counted(scores.pop("known"), "known set")
    listed = ", ".join(f"{name} {value:.3f}" for name, value in scores.items())
    return f"Against {known}: {listed.replace('f_score', 'F').replace('_', ' ')}"


def remarks(record: Record) -> list[str]:
    """What a reader must know that the rows do not show."""
    lines = [agreement(record)] if "comparison" in record.info else []
    if alone := record.info.get("without_cluster"):
        lines.append(f"No cluster was found around {len(alone):,} of the given vertices: {cell(alone, 200)}")
    if "log10_threshold" in record.info:
        level, threshold = record.parameters["significance"], power_of_ten(record.info["log10_threshold"])
        lines.append(f"At a family-wise error rate of {level:g}, a pattern is significant if p ≤ {threshold}")
    return lines
