"""Frequent subgraphs as features for scikit-learn. Needs the extra ``graphlode[sklearn]``."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Self

import numpy as np

from graphlode._containers.database import Database, as_database
from graphlode._errors import import_extra
from graphlode._input.source import is_file
from graphlode._miners.frequent import frequent_subgraphs
from graphlode._miners.uncertain import expected_subgraphs
from graphlode._results.writing import describe
from graphlode._running.session import MAX_PATTERNS

__all__ = ["SubgraphFeatures"]

_base = import_extra("sklearn.base", "sklearn", "graphlode.sklearn")
_validation = import_extra("sklearn.utils.validation", "sklearn", "graphlode.sklearn")


class SubgraphFeatures(_base.TransformerMixin, _base.BaseEstimator):  # type: ignore[name-defined,misc]
    """Mines frequent subgraphs in `fit`, and gives each graph a column per pattern in `transform`.

    ``X`` is a list, an array or a one-column frame of networkx graphs, RDKit molecules or SMILES, or a `Database`. A
    molecule that RDKit rejects gets a warning and a row of zeros, so that rows stay in step with ``y``.

    Parameters
    ----------
    min_support, kind, min_edges, max_edges, max_vertices, top_k, threads, time_limit, max_patterns
        As for `frequent_subgraphs`. Uncertain graphs are mined by expected support, unless `kind` or `top_k` is set.
    vertex_label, edge_label
        The attributes that hold the labels of networkx graphs.
    sparse
        Whether `transform` returns a SciPy CSR array.

    Attributes
    ----------
    patterns_ : Patterns
        One row per feature.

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
    ) -> None:
        self.min_support, self.kind, self.top_k = min_support, kind, top_k
        self.min_edges, self.max_edges, self.max_vertices = min_edges, max_edges, max_vertices
        self.vertex_label, self.edge_label, self.sparse = vertex_label, edge_label, sparse
        self.threads, self.time_limit, self.max_patterns = threads, time_limit, max_patterns

    def fit(self, X: Any, y: Any = None) -> Self:
        database, _ = self._database(X)
        names = ("min_edges", "max_edges", "max_vertices", "threads", "time_limit", "max_patterns")
        options = {name: getattr(self, name) for name in names}
        if database.uncertain and self.kind == "all" and self.top_k is None:
            patterns = expected_subgraphs(database, self.min_support, progress=False, **options)
        else:
            patterns = frequent_subgraphs(
                database, self.min_support, kind=self.kind, top_k=self.top_k, progress=False, **options
            )
        # A saved model should not carry its training graphs.
        self.patterns_ = replace(patterns, _source=None)
        return self

    def transform(self, X: Any) -> Any:
        _validation.check_is_fitted(self)
        database, count = self._database(X)
        matrix = self.patterns_.transform(database, sparse=True, threads=self.threads)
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
        return tags

    def _database(self, X: Any) -> tuple[Database, int]:
        """Also returns the number of rows that `X` stands for."""
        options = {name: value for name in ("vertex_label", "edge_label") if (value := getattr(self, name)) is not None}
        if isinstance(X, Database) or is_file(X):
            database = as_database(X, options)
            return database, len(database)
        if getattr(X, "shape", ())[1:] == (1,):
            X = np.asarray(X)[:, 0]
        entries = list(X.values() if isinstance(X, Mapping) else X)
        return as_database(entries, options), len(entries)
