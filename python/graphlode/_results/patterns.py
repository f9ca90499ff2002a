"""The result of every miner."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Self, overload

import numpy as np
import polars as pl

from graphlode import _arguments
from graphlode._containers.database import Database
from graphlode._containers.graph import as_undirected_graph
from graphlode._containers.layers import as_layers
from graphlode._containers.transactions import as_transactions
from graphlode._errors import InputError
from graphlode._input.source import is_file
from graphlode._results import (
    baskets,
    comparison,
    covering,
    display,
    exports,
    files,
    matching,
    members,
    molecules,
    networks,
    renaming,
    storage,
)
from graphlode._results.comparison import Comparison
from graphlode._results.pictures import figure, notebook
from graphlode._results.record import Record
from graphlode._running.session import MAX_MEMORY


@dataclass(frozen=True, eq=False, repr=False)
class Patterns(Record):
    """Mined patterns, one a row.

    Indexing with a number gives that row as a dict, and so does iterating. Indexing with a slice, with a list or
    array of numbers, or with a Boolean mask gives `Patterns` again, and so do `filter`, `sort` and `head`.

    Attributes
    ----------
    frame
        The rows, as a Polars frame.
    complete
        False if the run was cut short. ``info["stopped_by"]`` then names the limit.
    info
        The method, the seconds taken, the samples drawn, and counts of work.
    miner, parameters
        The name of the function, and the arguments that decided its answer.
    directed
        Whether the edges of the patterns have a direction.
    """

    __module__ = "graphlode"

    @overload
    def __getitem__(self, index: int) -> dict[str, Any]: ...
    @overload
    def __getitem__(self, index: slice | Iterable[int]) -> Self: ...
    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, str):
            raise InputError(f"patterns are indexed by row; for a column use .frame[{index!r}]")
        if isinstance(index, slice):
            return replace(self, frame=self.frame[index])
        is_many = isinstance(index, Iterable) and getattr(index, "ndim", 1) > 0
        return self.take(index) if is_many else self.row(index)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return map(self._restored, self.frame.iter_rows(named=True))

    def filter(self, *predicates: Any, **constraints: Any) -> Self:
        """The rows that pass, as for ``polars.DataFrame.filter``."""
        return replace(self, frame=self.frame.filter(*predicates, **constraints))

    def sort(self, by: Any, *more_by: Any, descending: bool | list[bool] = False) -> Self:
        """The rows in another order, as for ``polars.DataFrame.sort``. Ties keep their order."""
        frame = self.frame.sort(by, *more_by, descending=descending, maintain_order=True)
        return replace(self, frame=frame, _is_arranged=True)

    def head(self, n: int = 10) -> Self:
        """The first `n` rows."""
        return replace(self, frame=self.frame.head(n))

    def representatives(self, k: int = 10) -> Self:
        """Up to `k` rows that together cover most of the data, in place of many that are nearly the same.

        Vertex sets cover their vertices, coherent subgraphs their edges in their layers, labelled subgraphs the graphs
        that hold them, and itemsets their transactions. Each row in turn is the one that adds most; the column ``adds``
        says how much, and ``covered`` is the total so far. There are fewer than `k` rows if no other adds anything.

        Examples
        --------
        >>> from graphlode import frequent_itemsets
        >>> found = frequent_itemsets([["tea", "jam"], ["tea", "jam"], ["egg"]], 1)
        >>> [(row["items"], row["adds"]) for row in found.filter(size=1).sort("items").representatives(5)]
        [(['jam'], 2), (['egg'], 1)]
        """
        return covering.representatives(self, _arguments.whole("k", k, 1))

    def compare(self, known: Any, *, min_overlap: float = comparison.MIN_OVERLAP, restrict: bool = True) -> Comparison:
        """Each row's best match among known sets, with precision, recall, F, accuracy and matching ratio.

        Parameters
        ----------
        known
            A GMT file, a file with one set a line, a mapping from names to sets, a list of sets, a frame of set names
            and members, or other `Patterns`.
        min_overlap
            Two sets match if ``|A ∩ B|² / (|A| |B|)`` is at least this.
        restrict
            Count only what could have been found: cut each known set to the names in the data, and leave it out if it
            is then below the ``min_size`` of the run.
        """
        self._require("compare()", "vertices", "edges", "items")
        return comparison.compare(self, known, _arguments.number("min_overlap", min_overlap, 1), restrict)

    def rename(self, names: Any) -> Self:
        """The same patterns with other names for their vertices, items or vertex labels.

        `names` is a mapping, a function, or a frame or file whose first two columns are the old name and the new, such
        as STRING's protein info. A name that it lacks stays. Two names never become one.
        """
        return renaming.rename(self, names)

    def to_pandas(self) -> Any:
        """The rows as a pandas frame, with lists as Python lists. It needs pandas, but not pyarrow."""
        return exports.to_pandas(self)

    def to_networkx(self, i: int) -> Any:
        """Pattern `i` as a networkx graph, with its scores in ``graph.graph``."""
        return networks.to_networkx(self, i)

    def graphs(self, i: int) -> list[Any]:
        """The ids of the graphs that hold pattern `i`. Probabilities are ignored."""
        return matching.graphs(renaming.as_mined(self[[i]]), self._database("graphs"))

    def occurrences(self, i: int, limit: int | None = None) -> list[matching.Occurrence]:
        """Where pattern `i` lies, as a list of ``(graph, vertices)``.

        ``vertices[k]`` is the id of the vertex that pattern vertex `k` falls on.
        Placements that cover the same edges count as one. Without a `limit` the list ends, with a warning, at a
        million.
        """
        return matching.occurrences(
            renaming.as_mined(self[[i]]), self._database("occurrences"), _arguments.optional_whole("limit", limit, 0)
        )

    def occurrence_counts(self, i: int) -> pl.DataFrame:
        """A frame of each ``graph`` that holds pattern `i`, and the number of its ``occurrences`` there."""
        return matching.occurrence_counts(renaming.as_mined(self[[i]]), self._database("occurrence_counts"))

    def transform(
        self,
        database: Any,
        *,
        sparse: bool = False,
        counts: bool = False,
        threads: int | None = None,
        time_limit: float | None = None,
        max_memory: int | None = MAX_MEMORY,
        epsilon: float = 0.01,
        delta: float = 1e-6,
        seed: int = 0,
        **reader_options: Any,
    ) -> Any:
        """A matrix of floats with a row per graph of `database` and a column per pattern.

        An entry is 1 or 0 for a certain graph, and the probability that the pattern is present for an uncertain one:
        exact where that is cheap, and otherwise within `epsilon` except with probability `delta`. The result is a numpy
        array, or with `sparse` a SciPy CSR array. Itemsets take transactions, and give a row for each.

        With `counts`, an entry is the number of occurrences in that graph. A matrix cannot be cut short, so reaching
        `time_limit` or `max_memory` is a `LimitError`.
        """
        self._require("transform()", "labels", "items")
        if self._column == "items":
            return baskets.transform(self, as_transactions(database, reader_options), sparse)
        return matching.transform(
            renaming.as_mined(self),
            database,
            reader_options,
            sparse,
            threads,
            _arguments.accuracy(epsilon, delta, seed),
            counts=counts,
            time_limit=time_limit,
            max_memory=max_memory,
        )

    @overload
    def to_smarts(self, i: int) -> str: ...
    @overload
    def to_smarts(self, i: None = None) -> list[str]: ...
    def to_smarts(self, i: int | None = None) -> str | list[str]:
        """Pattern `i` as SMARTS, or a list of all. The patterns must come from molecules."""
        self._require("to_smarts()", "labels")
        return molecules.smarts(self) if i is None else molecules.smarts(self[[i]])[0]

    @overload
    def to_smiles(self, i: int) -> str: ...
    @overload
    def to_smiles(self, i: None = None) -> list[str]: ...
    def to_smiles(self, i: int | None = None) -> str | list[str]:
        """Pattern `i` as SMILES, or a list of all. SMILES is for reading; to search with, use `to_smarts`."""
        self._require("to_smiles()", "labels")
        return molecules.smiles(self) if i is None else molecules.smiles(self[[i]])[0]

    def with_smiles(self) -> Self:
        """The same patterns with a column ``smiles``, which `write` then saves."""
        self._require("with_smiles()", "labels")
        return molecules.with_notation(self, smiles=True, smarts=False)

    def with_smarts(self) -> Self:
        """The same patterns with a column ``smarts``, which `write` then saves."""
        self._require("with_smarts()", "labels")
        return molecules.with_notation(self, smiles=False, smarts=True)

    def plot(
        self, path: str | os.PathLike[str] | None = None, *, limit: int = 12, columns: int = 4, within: Any = None
    ) -> Any:
        """Draw the first `limit` patterns in a grid, save it if a path is given, and return the matplotlib figure.

        A sparse pattern is drawn as a network, a dense one as a heat map, and a large one as an overview. RDKit draws
        fragments of molecules, and `within` highlights each in a whole molecule: ``True`` for the smallest that holds
        it, or the id of a graph, a SMILES or an RDKit molecule.
        """
        rows = np.arange(min(_arguments.whole("limit", limit, 1), len(self)))
        return figure.plot(
            self, rows, path, _arguments.whole("columns", columns, 1), None if within is False else within
        )

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the rows. A write that fails leaves an earlier file as it was.

        The extension picks the format: ``.html``, a report to open in a browser; ``.parquet``, which `read_patterns`
        reads back whole; ``.jsonl``; ``.csv`` or ``.tsv``, with lists as JSON; ``.graphml`` for Cytoscape; ``.gmt`` for
        enrichment tools; and for labelled subgraphs ``.gspan`` or ``.txt``.
        """
        files.write(self, path)

    def _database(self, method: str) -> Database:
        self._require(f"{method}()", "labels")
        if not isinstance(self._source, Database):
            raise InputError(
                f"{method}() needs the database, which a saved result lacks; pass database= to read_patterns"
            )
        return self._source

    def __repr__(self) -> str:
        return f"{self._headline()}\n{display.table(self.frame)}"

    def _repr_html_(self) -> str:
        return notebook.table(self)


def read_patterns(path: Any, *, database: Any = None, graph: Any = None) -> Patterns:
    """Read back what `Patterns.write` saved as Parquet, with its completeness, parameters and `info`.

    Patterns of a network or of layers come back with their edges. For a file of format version 1, which has none, give
    the network or the layers as `graph`. A database or transactions are not saved: give them as `database` to have
    `Patterns.graphs`, `Patterns.occurrences` and `Patterns.representatives` again.
    """
    patterns = Patterns(**storage.read(path))
    source: Any = patterns._source
    if database is not None:
        patterns._require("database= of read_patterns", "labels", "items")
        is_labelled = patterns._column == "labels"
        source = matching.database_for(patterns, database, {}) if is_labelled else as_transactions(database, {})
    if graph is not None:
        patterns._require("graph= of read_patterns", "vertices", "edges")
        if "reliability" in patterns.frame:
            source = as_undirected_graph(graph, {})
        else:
            source = as_layers(graph, {"directed": patterns.directed} if is_file(graph) else {})
        networks.among(replace(patterns, _source=source), members.of_record(patterns).names)
    return replace(patterns, _source=source)
