"""The first few edges of labelled subgraphs, as patterns of their own.

The edges of a row are in the order of a DFS code. So any first few of them are connected and use the first few
vertices, and a graph that lacks this prefix lacks the row. Many rows share a prefix, and one test speaks for them all.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np
import polars as pl

from graphlode._input.names import Names, nested, offsets_of
from graphlode._results import members
from graphlode._results.record import Integers, Record


class Prefixes:
    def __init__(self, record: Record) -> None:
        self._record, self._labels = record, members.of_column(record, "labels")
        self._offsets, self._edges = members.flattened(record.frame["edges"])
        sources, targets, labels = self._edges.struct.unnest()
        ends = np.stack([sources.to_numpy(), targets.to_numpy()]).astype(np.int64)
        self._last_vertices = ends.max(axis=0)
        end_labels = self._labels.codes[ends + np.repeat(self._labels.offsets[:-1], np.diff(self._offsets))]
        #: What tells one edge of a DFS code from another.
        self._fields = [*ends, *end_labels, Names.of_columns([labels])[1][0]]

    def numbered(self) -> Iterator[tuple[int, Integers]]:
        """For ever longer lengths, a number for each row's prefix of that length, or -1 if the row is no longer."""
        sizes = np.diff(self._offsets)
        rows, numbers, next_length = np.arange(len(sizes)), np.zeros(len(sizes), np.int64), 2
        for length in count(1):
            is_longer = sizes[rows] > length
            rows, numbers = rows[is_longer], numbers[is_longer]
            if not len(rows):
                return
            # A prefix is a shorter prefix and an edge.
            parts = [numbers, *(field[self._offsets[rows] + length - 1] for field in self._fields)]
            numbers = pl.DataFrame(parts, orient="col").to_struct().rank("dense").to_numpy().astype(np.int64) - 1
            if length == next_length:
                of_rows = np.full(len(sizes), -1)
                of_rows[rows] = numbers
                yield length, of_rows
                next_length += 1 + length // 4

    def of(self, rows: Integers, length: int) -> Record:
        """A prefix may break a ring, so it is matched with no rule on rings, which can only find more."""
        sizes = np.full(len(rows), length)
        edges = members.spans(self._offsets[rows], sizes)
        vertices = self._last_vertices[edges].reshape(-1, length).max(axis=1) + 1
        labels = self._labels.codes[members.spans(self._labels.offsets[rows], vertices)]
        columns = {
            "labels": nested(offsets_of(vertices), self._labels.names.take(labels)),
            "edges": nested(offsets_of(sizes), self._edges.gather(edges)),
            "size": sizes,
        }
        return replace(self._record, frame=pl.DataFrame(columns), parameters={})
