"""The result of every miner."""

import html
import operator
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Self, overload

import polars as pl

from graphlode import _arguments
from graphlode._errors import InputError, counted
from graphlode._input.names import restored
from graphlode._results import matching, networks, storage, writing

if TYPE_CHECKING:
    from graphlode._containers.database import Database


@dataclass(frozen=True, eq=False, repr=False)
class Patterns:
    """Mined patterns, one a row.

    Indexing with a number gives that row as a dict, and so does iterating. Indexing with a slice or a list, `filter`,
    `sort` and `head` give `Patterns` again.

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

    frame: pl.DataFrame
    complete: bool
    info: dict[str, Any]
    miner: str
    parameters: dict[str, Any]
    directed: bool = False
    #: The container that was mined. A result that was read from a file has none.
    _source: Any = None
    #: For the names that the frame can hold only as text, the originals: by column, or "source", "target" or "label" of
    #: an edge.
    _objects: dict[str, dict[str, Any]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.frame)

    @overload
    def __getitem__(self, index: int) -> dict[str, Any]: ...
    @overload
    def __getitem__(self, index: slice | Iterable[int]) -> Self: ...
    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, str):
            raise InputError(f"patterns are indexed by row; for a column use .frame[{index!r}]")
        if isinstance(index, slice | Iterable):
            return replace(
                self, frame=self.frame[index if isinstance(index, slice) else [self._position(row) for row in index]]
            )
        return self._restored(self.frame.row(self._position(index), named=True))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return map(self._restored, self.frame.iter_rows(named=True))

    def _position(self, index: Any) -> int:
        if isinstance(index, bool) or not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no pattern {index} among {len(self):,}")
        return operator.index(index) % len(self)

    def _restored(self, row: dict[str, Any]) -> dict[str, Any]:
        for key, objects in self._objects.items():
            if key in row:
                row[key] = restored(row[key], objects)
            else:
                row["edges"] = [edge | {key: objects.get(edge[key])} for edge in row["edges"]]
        return row

    def filter(self, *predicates: Any, **constraints: Any) -> Self:
        """The rows that pass, as for ``polars.DataFrame.filter``."""
        return replace(self, frame=self.frame.filter(*predicates, **constraints))

    def sort(self, by: Any, *more_by: Any, descending: bool | list[bool] = False) -> Self:
        """The rows in another order, as for ``polars.DataFrame.sort``. Ties keep their order."""
        return replace(self, frame=self.frame.sort(by, *more_by, descending=descending, maintain_order=True))

    def head(self, n: int = 10) -> Self:
        """The first `n` rows."""
        return replace(self, frame=self.frame.head(n))

    def to_networkx(self, i: int) -> Any:
        """Pattern `i` as a networkx graph, with its scores in ``graph.graph``."""
        return networks.to_networkx(self[i], self._source, self.directed)

    def graphs(self, i: int) -> list[Any]:
        """The ids of the graphs that hold pattern `i`. Probabilities are ignored."""
        return matching.graphs(self[[i]], self._database("graphs"))

    def occurrences(self, i: int, limit: int | None = None) -> list[matching.Occurrence]:
        """Where pattern `i` lies, as a list of ``(graph, vertices)``.

        ``vertices[k]`` is the id of the vertex that pattern vertex `k` falls on.
        Placements that cover the same edges count as one. Without a `limit` the list ends, with a warning, at a
        million.
        """
        return matching.occurrences(
            self[[i]], self._database("occurrences"), _arguments.optional_whole("limit", limit, 0)
        )

    def transform(
        self,
        database: Any,
        *,
        sparse: bool = False,
        threads: int | None = None,
        epsilon: float = 0.01,
        delta: float = 1e-6,
        seed: int = 0,
        **reader_options: Any,
    ) -> Any:
        """A matrix of floats with a row per graph of `database` and a column per pattern.

        An entry is 1 or 0 for a certain graph, and the probability that the pattern is present for an uncertain one:
        exact where that is cheap, and otherwise within `epsilon` except with probability `delta`. The result is a numpy
        array, or with `sparse` a SciPy CSR array.
        """
        self._require_labelled("transform")
        return matching.transform(
            self, database, reader_options, sparse, threads, _arguments.accuracy(epsilon, delta, seed)
        )

    @overload
    def to_smarts(self, i: int) -> str: ...
    @overload
    def to_smarts(self, i: None = None) -> list[str]: ...
    def to_smarts(self, i: int | None = None) -> str | list[str]:
        """Pattern `i` as SMARTS, or a list of all. The patterns must come from molecules."""
        from graphlode._chemistry.smarts import smarts

        self._require_labelled("to_smarts")
        found = [smarts(row["labels"], row["edges"]) for row in (self if i is None else [self[i]])]
        return found if i is None else found[0]

    def plot(self, path: str | os.PathLike[str] | None = None, *, limit: int = 12, columns: int = 4) -> Any:
        """Draw the first `limit` patterns in a grid, save it if a path is given, and return the matplotlib figure."""
        from graphlode._results.plots import plot

        return plot(self, path, _arguments.whole("limit", limit, 1), _arguments.whole("columns", columns, 1))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the rows. A write that fails leaves an earlier file as it was.

        The extension picks the format: ``.parquet``, which `read_patterns` reads back whole; ``.jsonl``; ``.csv`` or
        ``.tsv``, with lists as JSON; and for labelled subgraphs ``.gspan`` or ``.txt``.
        """
        writing.write(self.frame, path, storage.metadata(self))

    def _require_labelled(self, method: str) -> None:
        if "labels" not in self.frame.columns:
            raise InputError(
                f"{method}() is for patterns of a database of labelled graphs, and these come from {self.miner}"
            )

    def _database(self, method: str) -> "Database":
        self._require_labelled(method)
        if self._source is None:
            raise InputError(
                f"{method}() needs the database, which a saved result lacks; pass database= to read_patterns"
            )
        return self._source  # type: ignore[no-any-return]

    def _headline(self) -> str:
        state = "complete" if self.complete else f"INCOMPLETE: stopped by {self.info.get('stopped_by')}"
        return f"{counted(len(self), 'pattern')} from {self.miner} ({state})"

    def __repr__(self) -> str:
        return f"{self._headline()}\n{writing.table(self.frame)}"

    def _repr_html_(self) -> str:
        def row(cells: Iterable[str], tag: str) -> str:
            return (
                "<tr>"
                + "".join(f'<{tag} style="text-align:left">{html.escape(cell)}</{tag}>' for cell in cells)
                + "</tr>"
            )

        header, *body = writing.preview(self.frame, 20, 200)
        rows = "".join(row(cells, "td") for cells in body)
        table = f"<table><thead>{row(header, 'th')}</thead><tbody>{rows}</tbody></table>"
        return f"<p>{html.escape(self._headline())}</p>{table}"


def read_patterns(path: Any, *, database: Any = None) -> Patterns:
    """Read back what `Patterns.write` saved as Parquet, with its completeness, parameters and `info`.

    The input is not saved. Give it as `database` to have `Patterns.graphs` and `Patterns.occurrences` again.
    """
    patterns = Patterns(**storage.read(path))
    if database is None:
        return patterns
    patterns._require_labelled("database= of read_patterns")
    return replace(patterns, _source=matching.database_for(patterns, database, {}))
