"""Subgraphs as features for scikit-learn. Needs the extra ``graphlode[sklearn]``."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Self

import numpy as np
import polars as pl

from graphlode import _arguments
from graphlode._containers.database import Database, as_database
from graphlode._containers.molecules import is_molecule, of_entries
from graphlode._errors import InputError, import_extra
from graphlode._input.frames import is_frame
from graphlode._input.source import is_file
from graphlode._miners import classes
from graphlode._miners.discriminative import TOP_K, discriminative_subgraphs
from graphlode._miners.frequent import frequent_subgraphs
from graphlode._miners.uncertain import expected_subgraphs
from graphlode._results.matching import has_charges
from graphlode._results.patterns import Patterns
from graphlode._results.writing import describe
from graphlode._running.session import MAX_PATTERNS

__all__ = ["SubgraphFeatures"]

_base = import_extra("sklearn.base", "sklearn", "graphlode.sklearn")
_validation = import_extra("sklearn.utils.validation", "sklearn", "graphlode.sklearn")

_SEARCH_OPTIONS = ("min_edges", "max_edges", "max_vertices", "threads", "time_limit", "max_patterns")


class SubgraphFeatures(_base.TransformerMixin, _base.BaseEstimator):  # type: ignore[name-defined,misc]
    """Mines subgraphs in `fit`, and gives each graph a column per pattern in `transform`.

    ``X`` is a list, an array or a one-column frame of networkx graphs, RDKit molecules or SMILES, a frame with a column
    ``smiles``, or a `Database`. A molecule that RDKit rejects gets a warning and a row of zeros, so that rows stay in
    step with ``y``.

    Parameters
    ----------
    min_support, min_edges, max_edges, max_vertices, top_k, rings, threads, time_limit, max_patterns
        As for `frequent_subgraphs`. Uncertain graphs are mined by expected support, unless `kind`, `top_k` or `rings`
        is set.
    kind
        As for `frequent_subgraphs`, or ``"discriminative"`` to choose the `top_k` patterns (100 by default) that best
        tell the classes in ``y`` apart. That needs no high support, so pass ``min_support=2``.
    positive, significance
        As for `discriminative_subgraphs`. Without `positive`, every class gets an equal share of `top_k`, or of
        `significance`.
    charges
        Whether the label of an atom holds its charge.
    counts
        Whether a feature is the number of occurrences, instead of 1 or 0.
    vertex_label, edge_label
        The attributes that hold the labels of networkx graphs.
    sparse
        Whether `transform` returns a SciPy CSR array.

    Attributes
    ----------
    patterns_ : Patterns
        One row per feature. Discriminative patterns have the column ``class``, in which they are commoner.

    Examples
    --------
    >>> import networkx as nx
    >>> SubgraphFeatures(1, min_edges=3).fit([nx.cycle_graph(3)]).transform([nx.path_graph(4), nx.complete_graph(4)])
    array([[0.],
           [1.]])
    """

    def __init__(
        self,
        min_support: float = 0.1,
        *,
        kind: str = "all",
        min_edges: int = 1,
        max_edges: int | None = None,
        max_vertices: int | None = None,
        top_k: int | None = None,
        vertex_label: str | None = None,
        edge_label: str | None = None,
        sparse: bool = False,
        threads: int | None = None,
        time_limit: float | None = None,
        max_patterns: int | None = MAX_PATTERNS,
        rings: str = "any",
        positive: Any = None,
        significance: float | None = None,
        charges: bool = False,
        counts: bool = False,
    ) -> None:
        self.min_support, self.kind, self.top_k = min_support, kind, top_k
        self.min_edges, self.max_edges, self.max_vertices = min_edges, max_edges, max_vertices
        self.vertex_label, self.edge_label, self.sparse = vertex_label, edge_label, sparse
        self.threads, self.time_limit, self.max_patterns = threads, time_limit, max_patterns
        self.rings, self.positive, self.significance = rings, positive, significance
        self.charges, self.counts = charges, counts

    def fit(self, X: Any, y: Any = None) -> Self:
        kind = _arguments.choice("kind", self.kind, (*_arguments.KINDS, "discriminative"))
        if kind != "discriminative" and (self.positive is not None or self.significance is not None):
            raise InputError('positive= and significance= choose patterns by class; also pass kind="discriminative"')
        database, _ = self._database(X, self.charges)
        options: dict[str, Any] = {"progress": False} | {name: getattr(self, name) for name in _SEARCH_OPTIONS}
        if kind == "discriminative":
            patterns = self._discriminative(database, y, options)
        elif database.uncertain and (kind, self.top_k, self.rings) == ("all", None, "any"):
            patterns = expected_subgraphs(database, self.min_support, **options)
        else:
            patterns = frequent_subgraphs(
                database, self.min_support, kind=kind, top_k=self.top_k, rings=self.rings, **options
            )
        charges = {"charges": True} if database._parts.charges else {}
        # A saved model should not carry its training graphs.
        self.patterns_ = replace(patterns, _source=None, parameters=patterns.parameters | charges)
        return self

    def _discriminative(self, database: Database, y: Any, options: dict[str, Any]) -> Patterns:
        if y is None and database.classes is None:
            raise InputError('kind="discriminative" needs the class of each graph; call fit(X, y)')
        y = classes.of_graphs(database, y)
        if any(isinstance(value, float) and not value.is_integer() for value in y):
            raise InputError('kind="discriminative" needs classes, and y is continuous; pass classes such as y > 6')
        # Not in order of appearance, so that shuffling the graphs keeps the order of the classes.
        wanted = sorted(set(y), key=str) if self.positive is None else [self.positive]
        top_k = _arguments.optional_whole("top_k", self.top_k, 1)
        options = options | {"min_support": self.min_support, "rings": self.rings}
        if self.significance is None:
            top_k = top_k or TOP_K
            options["top_k"] = -(-top_k // len(wanted))
        else:
            share = _arguments.number("significance", self.significance, 1) / len(wanted)
            options |= {"top_k": None, "significance": share}
        if self.time_limit is not None:
            options["time_limit"] = _arguments.number("time_limit", self.time_limit, zero=True) / len(wanted)
        found = [discriminative_subgraphs(database, y, positive=positive, **options) for positive in wanted]
        frames = (each.frame.with_columns(pl.lit(str(each.parameters["positive"])).alias("class")) for each in found)
        frame = pl.concat(frames).sort("log10_p_value", maintain_order=True)
        frame = frame.unique(["labels", "edges"], keep="first", maintain_order=True).head(top_k or len(frame))
        return replace(min(found, key=lambda each: each.complete), frame=frame)

    def transform(self, X: Any) -> Any:
        _validation.check_is_fitted(self)
        database, count = self._database(X, has_charges(self.patterns_), may_be_empty=True)
        matrix = self.patterns_.transform(database, sparse=True, threads=self.threads, counts=self.counts)
        if count > len(database):
            # The last row, which is added empty, stands in for every rejected molecule.
            rows = np.full(count, len(database))
            rows[database.ids] = np.arange(len(database))
            matrix.resize((len(database) + 1, matrix.shape[1]))
            matrix = matrix[rows]
        # Many estimators refuse 64-bit indices.
        matrix = (
            type(matrix)((matrix.data, matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)), matrix.shape)
            if matrix.nnz < 2**31
            else matrix
        )
        return matrix if self.sparse else matrix.toarray()

    def get_feature_names_out(self, input_features: Any = None) -> Any:
        """Each name has the number of the pattern, its vertex labels, and its edges."""
        _validation.check_is_fitted(self)
        names = [
            f"{number}: {describe(row['labels'])} | {describe(row['edges'])}"
            for number, row in enumerate(self.patterns_)
        ]
        return np.array(names, dtype=object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array, tags.input_tags.one_d_array, tags.input_tags.string = False, True, True
        tags.target_tags.required = self.kind == "discriminative"
        return tags

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A model that an earlier release pickled lacks the newer parameters."""
        super().__setstate__(vars(SubgraphFeatures()) | state)

    def _database(self, X: Any, charges: bool, *, may_be_empty: bool = False) -> tuple[Database, int]:
        """Also returns the number of rows that `X` stands for."""
        options = {name: value for name in ("vertex_label", "edge_label") if (value := getattr(self, name)) is not None}
        if isinstance(X, Database) or is_file(X):
            database = as_database(X, options | ({"charges": True} if charges and is_file(X) else {}))
            return database, len(database)
        entries = _entries(X)
        if not options and all(is_molecule(entry) or entry is None or entry != entry for entry in entries):
            return Database(of_entries(dict(enumerate(entries)), charges, allow_empty=may_be_empty)), len(entries)
        return as_database(entries, options), len(entries)


def _entries(X: Any) -> list[Any]:
    """The graph or molecule of each row."""
    if isinstance(X, Mapping):
        return list(X.values())
    if len(getattr(X, "shape", ())) != 2:
        return list(X)
    names = list(X.columns) if is_frame(X) else range(X.shape[1])
    found = [name for name in names if len(names) == 1 or "smiles" in str(name).lower()]
    found = [name for name in found if str(name).lower() == "smiles"] or found
    if len(found) != 1:
        raise InputError(
            f"X has the columns {list(names)[:20]}, and it is not clear which holds the molecules or graphs; "
            'pass that column alone, or name it "smiles"'
        )
    return list(X[found[0]] if is_frame(X) else X[:, 0])
