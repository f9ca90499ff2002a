"""Numbers as people write them: decimal commas, percentages, exponents and thousands separators."""

from collections.abc import Callable
from typing import NoReturn

import polars as pl

Fail = Callable[[int, str], NoReturn]

# A number that reads as 1234 in one country and as 1.234 in another.
_AMBIGUOUS = r"^[-+]?[1-9]\d{0,2},\d{3}$"


def first_true(mask: pl.Series) -> int | None:
    return mask.fill_null(False).arg_max() if mask.any() else None


def parse(texts: pl.Series, what: str, decimal: str | None, fail: Fail) -> tuple[pl.Series, pl.Series]:
    """The values, null where a cell is empty, and which of them were percentages."""
    clean = texts.str.strip_chars().str.replace("−", "-", literal=True).replace("", None)
    is_percentage = clean.str.ends_with("%").fill_null(False)
    clean = clean.str.strip_suffix("%").str.strip_chars_end().str.replace_all(r"(\d)[\s'’](\d{3})\b", "${1}${2}")
    mark = decimal or _decimal_mark(clean, what, fail)
    grouping = "." if mark == "," else ","
    is_grouped = clean.str.contains(rf"^[-+]?[1-9]\d{{0,2}}(\{grouping}\d{{3}})+(\{mark}\d*)?$")
    is_stray = clean.str.contains(grouping, literal=True) & ~is_grouped
    clean = clean.str.replace_all(grouping, "", literal=True).str.replace(",", ".", literal=True)
    values = clean.cast(pl.Float64, strict=False)
    if (row := first_true(is_stray | (values.is_null() & clean.is_not_null()))) is not None:
        fail(
            row,
            f"the {what} {texts[row]!r} is not a number with the decimal mark {mark!r}; correct it, or remove the row",
        )
    if is_percentage.any():
        # Moving the point in the text gives the same float as writing the share would.
        values = (clean + "e-2").cast(pl.Float64, strict=False).fill_null(values / 100).zip_with(is_percentage, values)
    return values, is_percentage


def _decimal_mark(texts: pl.Series, what: str, fail: Fail) -> str:
    has_comma = texts.str.contains(",", literal=True)
    if (row := first_true(has_comma)) is None:
        return "."
    for_comma = (texts.str.contains(r"^[^,]*,[^,.]*$") & ~texts.str.contains(_AMBIGUOUS)).any()
    for_point = (texts.str.contains(r"\.[^,]*$|,.*,") & ~texts.str.contains(r"^[-+]?[1-9]\d{0,2}(\.\d{3})+$")).any()
    if for_comma == for_point:
        doubt = "other rows have a decimal point" if for_comma else "the comma may mark decimals or thousands"
        fail(row, f'the {what} {texts[row]!r} is ambiguous: {doubt}; pass decimal="," or decimal="."')
    return "," if for_comma else "."
