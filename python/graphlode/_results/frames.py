"""From the flat rows of a search to a frame."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from graphlode._containers.assembly import Parts
from graphlode._containers.layers import Layers
from graphlode._input.names import Names, nested
from graphlode._running.session import Rows


def scores(rows: Rows, name: str) -> dict[str, pl.Series]:
    """A support, or a probability with its bounds."""
    if name == "support":
        return {name: pl.Series(rows.scores.astype(np.int64))}
    value, lower, upper, exact, confirmed = rows.score_columns(5)
    columns = {name: value, "lower": lower, "upper": upper, "exact": exact == 1, "confirmed": confirmed == 1}
    return {name: pl.Series(np.ascontiguousarray(column)) for name, column in columns.items()}


def of_sets(rows: Rows, names: Names, members: str, score: str) -> pl.DataFrame:
    return pl.DataFrame(
        {members: nested(rows.member_offsets, names.take(rows.members)), "size": rows.sizes, **scores(rows, score)}
    )


def of_labelled(rows: Rows, parts: Parts, score: str) -> pl.DataFrame:
    sources, targets, labels = (np.ascontiguousarray(rows.members[field::3]) for field in range(3))
    edges = _structs(
        ["source", "target", "label"], [pl.Series(sources), pl.Series(targets), parts.edge_labels.take(labels)]
    )
    lists = {
        "labels": nested(rows.detail_offsets, parts.vertex_labels.take(rows.details)),
        "edges": nested(rows.member_offsets // 3, edges),
    }
    return pl.DataFrame({**lists, "size": rows.sizes // 3, **scores(rows, score)})


def of_layer_edges(rows: Rows, layers: Layers) -> pl.DataFrame:
    ends = [
        layers._vertices.take(ends).gather(pl.Series(rows.members))
        for ends in (layers._arrays.sources, layers._arrays.targets)
    ]
    return pl.DataFrame(
        {
            "edges": nested(rows.member_offsets, _structs(["source", "target"], ends)),
            "size": rows.sizes,
            "support": np.diff(rows.detail_offsets),
            "layers": nested(rows.detail_offsets, layers._layers.take(rows.details)),
        }
    )


def _structs(fields: Sequence[str], columns: Sequence[pl.Series]) -> pl.Series:
    return pl.DataFrame(dict(zip(fields, columns, strict=True))).to_struct()
