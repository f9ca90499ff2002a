"""Mined sets beside known ones, by the measures of Nepusz, Yu and Paccanaro (2012).

All of them come from the table of how many members each row shares with each known set. Only its non-zero cells are
made, by one join.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from graphlode._errors import InputError, counted
from graphlode._input.names import UNKNOWN, Codes, Names
from graphlode._results import members, name_files, networks
from graphlode._results.members import Members
from graphlode._results.record import Record

MIN_OVERLAP = 0.25


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """How well mined sets agree with known ones.

    The overlap of two sets is ``|A ∩ B|² / (|A| |B|)``, and they match if it reaches ``min_overlap``.

    Attributes
    ----------
    frame
        The rows, each with the known set that overlaps it most (``match``, null if none does), that set's
        ``match_size``, the number of ``shared`` members, and the ``overlap``.
    precision, recall, f_score
        The share of rows that match a known set, the share of known sets that a row matches, and their harmonic mean.
    sensitivity, positive_predictive_value, accuracy
        The share of the known sets' members that lie in each one's best row; the share of all shared members that a
        row shares with its best known set; and the geometric mean of the two.
    matching_ratio
        The greatest total overlap of matching pairs in which no row or known set is used twice, per known set.
    known, left_out
        How many known sets were counted, and how many were not, because too little of them is in the data.
    """

    __module__ = "graphlode"

    frame: pl.DataFrame
    precision: float
    recall: float
    sensitivity: float
    positive_predictive_value: float
    matching_ratio: float
    known: int
    left_out: int = 0

    @property
    def f_score(self) -> float:
        return 2 * self.precision * self.recall / (self.precision + self.recall or 1)

    @property
    def accuracy(self) -> float:
        return math.sqrt(self.sensitivity * self.positive_predictive_value)

    @property
    def composite(self) -> float:
        """The sum of recall, accuracy and matching ratio."""
        return self.recall + self.accuracy + self.matching_ratio

    @property
    def scores(self) -> dict[str, float]:
        """The main measures, by name."""
        return {name: getattr(self, name) for name in ("precision", "recall", "f_score", "accuracy", "matching_ratio")}

    def __repr__(self) -> str:
        left_out = f" ({self.left_out:,} more have too few members in the data)" * (self.left_out > 0)
        scores = ", ".join(f"{name} {value:.3f}" for name, value in self.scores.items())
        return f"{counted(len(self.frame), 'row')} against {counted(self.known, 'known set')}{left_out}:\n{scores}"


def compare(record: Record, given: Any, min_overlap: float, restrict: bool) -> Comparison:
    found = members.of_record(record)
    # A known set may use a vertex's name in the source or the one that `rename` gave it, as it is or as text.
    shown, renamed = found.names.originals(), record._renamed or {}
    universe = networks.source_names(record._source)
    as_mined = [renamed.get(name, name) for name in shown]
    names = list(dict.fromkeys([*as_mined, *([] if universe is None else universe.originals())]))
    numbers = {name: number for number, name in enumerate(names)}
    current = {was: name for name, was in renamed.items()}
    aliases = {current.get(name, name): number for name, number in reversed(numbers.items())}
    if isinstance(given, Record):
        given._require("compare()", "vertices", "edges", "items")
        theirs = members.of_record(given)
        given = [theirs.names.originals(theirs.of_row(row)) for row in range(len(given))]
    sets = name_files.known_sets(given, {str(name) for name in (*numbers, *aliases)})
    known = members.of_sets(sets.values())
    codes = _numbered(known.names, numbers, aliases)
    is_present = codes != UNKNOWN
    if len(names) and not is_present.any():
        example = f"their members are like {known.names.originals()[0]!r}" if len(known.names) else "there are none"
        raise InputError(
            f"the known sets share no name with the data: {example}, and the data has {(shown or names)[0]!r}; "
            "rename one side"
        )
    restrict = restrict and universe is not None
    sizes = members.sums(is_present[known.codes], known.sizes) if restrict else known.sizes
    is_counted = sizes >= (record.parameters.get("min_size") or 1 if restrict else 1)
    pairs = pl.DataFrame({"known": known.rows, "code": codes[known.codes]}).filter(is_counted[known.rows])
    labels = Names.of_objects(sets, sort=False)[0].series
    result = _scored(found, pairs.unique(), np.where(is_counted, sizes, 0), labels, min_overlap)
    frame = record.frame.drop(result.frame.columns, strict=False).hstack(result.frame)
    return replace(result, frame=frame, left_out=int((~is_counted).sum()))


def _numbered(names: Names, as_mined: dict[Any, int], as_shown: dict[Any, int]) -> Codes:
    """The numbers of `names` under the naming that knows more of them."""
    found = []
    for numbers in (as_mined, as_shown):
        by_text = {str(name): number for name, number in numbers.items()}
        found.append([numbers.get(name, by_text.get(str(name), UNKNOWN)) for name in names.originals()])
    return np.array(min(found, key=lambda codes: codes.count(UNKNOWN)), np.uint32)


def compare_sets(
    sets: Iterable[Iterable[Any]], known: Iterable[Iterable[Any]], min_overlap: float = MIN_OVERLAP
) -> Comparison:
    """Scores any sets, such as another program's clusters, against known sets that are taken as they are."""
    found, theirs = members.of_sets(sets), members.of_sets(known)
    pairs = pl.DataFrame({"known": theirs.rows, "code": found.names.find(theirs.names.originals())[theirs.codes]})
    return _scored(found, pairs, theirs.sizes, pl.Series(np.arange(len(theirs.sizes))), min_overlap)


def _scored(found: Members, pairs: pl.DataFrame, sizes: Any, labels: pl.Series, min_overlap: float) -> Comparison:
    """`pairs` has each ``known`` set's members as a ``code`` of `found`. Known sets of size 0 do not count."""
    cells = pl.DataFrame({"row": found.rows, "code": found.codes}).join(pairs, on="code")
    cells = cells.group_by("row", "known").agg(shared=pl.len().cast(pl.Int64))
    row, known, shared = (column.to_numpy() for column in cells)
    cells = cells.with_columns(
        match=labels.gather(known), match_size=sizes[known], overlap=shared**2 / (found.sizes[row] * sizes[known])
    ).sort("overlap", "known", "row", descending=[True, False, False])
    best = cells.unique("row", keep="first")
    rows, count = len(found.sizes), int((sizes > 0).sum())
    frame = pl.DataFrame({"row": np.arange(rows)}).join(best, on="row", how="left", maintain_order="left")
    matches = cells.filter(pl.col("overlap") >= min_overlap)

    def most_shared(side: str) -> int:
        return int(cells.group_by(side).agg(pl.max("shared"))["shared"].sum())

    return Comparison(
        frame.select("match", "match_size", pl.col("shared", "overlap").fill_null(0)),
        precision=matches["row"].n_unique() / max(rows, 1),
        recall=matches["known"].n_unique() / max(count, 1),
        sensitivity=most_shared("known") / max(int(sizes.sum()), 1),
        positive_predictive_value=most_shared("row") / max(int(shared.sum()), 1),
        matching_ratio=_heaviest_matching(matches) / max(count, 1),
        known=count,
    )


def _heaviest_matching(matches: pl.DataFrame) -> float:
    """`matches` are by falling overlap."""
    import networkx as nx

    # A known set loses a row only to a rival that matches the same row, so it needs one row more than it has rivals.
    rivals = matches.select("row", "known").join(matches.select("row", rival="known"), on="row")
    needed = rivals.group_by("known").agg(needed=pl.col("rival").n_unique())
    matches = matches.join(needed, on="known", maintain_order="left")
    matches = matches.filter(pl.int_range(pl.len()).over("known") < pl.col("needed"))
    graph = nx.Graph()
    graph.add_weighted_edges_from(matches.select("row", -1 - pl.col("known"), "overlap").iter_rows())
    parts = (graph.subgraph(part).copy() for part in nx.connected_components(graph))
    return math.fsum(part.edges[pair]["weight"] for part in parts for pair in nx.max_weight_matching(part))
