"""Names that are nearly the same."""

from difflib import get_close_matches

import polars as pl

#: Only this many names, those that share most pairs of letters with the wanted one, are compared in Python.
SHORTLIST = 300
LONGEST_COMPARED = 64


def near_names(wanted: str, names: pl.Series, most: int = 3) -> list[str]:
    """The names that `wanted` may have been meant for, likeliest first."""
    wanted = wanted.strip().lower()[:LONGEST_COMPARED]
    if not wanted:
        return []
    pairs = {wanted[at : at + 2] for at in range(max(len(wanted) - 1, 1))}
    lower = pl.col("lower")
    shared = pl.sum_horizontal(lower.str.contains(pair, literal=True).cast(pl.Int64) for pair in pairs)
    surplus = (lower.str.len_chars().cast(pl.Int64) - len(wanted)).abs()
    shortlist = (
        pl.LazyFrame({"name": names.cast(pl.String).drop_nulls()})
        .with_columns(lower=pl.col("name").str.to_lowercase())
        .with_columns(merit=pl.when(lower == wanted).then(2**20).otherwise(8 * shared - surplus))
        .top_k(SHORTLIST, by=["merit", "name"], reverse=[False, True])
        .sort("merit", "name", descending=[True, False])
        .collect()
    )
    by_lower = dict(shortlist.reverse().select("lower", "name").iter_rows())
    # Databases put a prefix before a name, as in "4932.YAL001C" and "uniprotkb:P12345".
    prefixed = [name for name in by_lower if name == wanted or name.endswith((f".{wanted}", f":{wanted}"))]
    return [by_lower[name] for name in (sorted(prefixed, key=len) or get_close_matches(wanted, by_lower, most))][:most]
