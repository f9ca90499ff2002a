"""Names that are nearly the same."""

from difflib import get_close_matches

import polars as pl

from graphlode._errors import counted, warn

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


def warn_of_lookalikes(names: pl.Series, where: str) -> None:
    """`names` are distinct. Some may differ only by an unusual space, or by how an accent is composed."""
    if names.dtype != pl.String:
        return
    unusual = names.filter(names.str.len_bytes() != names.str.len_chars())
    if unusual.is_empty():
        return
    seen = unusual.str.replace_all(r"[\u00ad\u200b\u2060\ufeff]", "").str.replace_all(r"\p{Zs}", " ")
    seen = seen.str.normalize("NFC").str.strip_chars()
    pairs = pl.DataFrame({"name": unusual, "seen": seen}).filter(pl.col("name") != pl.col("seen"))
    if pairs.is_empty():
        return
    clashes = pairs.filter(pl.col("seen").is_duplicated() | pl.col("seen").is_in(names.implode()))
    for name, usual in clashes.head(1).iter_rows():
        other = next(iter(clashes.filter(pl.col("seen") == usual, pl.col("name") != name)["name"]), usual)
        warn(
            f"{where}: the names {name!a} and {other!a} look alike but are kept apart, since they differ in an "
            f"unusual space or in how an accent is composed ({counted(len(clashes), 'such name')}); "
            "if they are one, spell them alike"
        )
