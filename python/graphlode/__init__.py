"""Pattern mining in uncertain, weighted and plain graphs.

Names are imported when first used, so that ``import graphlode`` does not wait for Polars.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from graphlode._core import VERSION as _VERSION
from graphlode._errors import (
    GraphlodeError,
    GraphlodeWarning,
    IncompleteWarning,
    InputError,
    InputWarning,
    LimitError,
    MissingExtraError,
)

if TYPE_CHECKING:
    from graphlode import datasets as datasets
    from graphlode import sklearn as sklearn
    from graphlode._containers.database import Database, read_database
    from graphlode._containers.graph import Graph, read_graph
    from graphlode._containers.inspection import Inspection, inspect
    from graphlode._containers.layers import Layers, read_layers
    from graphlode._containers.transactions import Transactions, read_transactions
    from graphlode._miners.clusters import reliable_clusters
    from graphlode._miners.coherent import coherent_subgraphs
    from graphlode._miners.cohesive import cohesive_sets
    from graphlode._miners.discriminative import discriminative_subgraphs
    from graphlode._miners.frequent import frequent_subgraphs, treewidth
    from graphlode._miners.itemsets import frequent_itemsets
    from graphlode._miners.reliability import Estimate, edge_importance, plot_importance, reliability
    from graphlode._miners.reliable import reliable_subgraphs
    from graphlode._miners.uncertain import expected_subgraphs, probable_subgraphs
    from graphlode._results.comparison import Comparison
    from graphlode._results.patterns import Patterns, read_patterns

__version__ = _VERSION

__all__ = [
    "Comparison",
    "Database",
    "Estimate",
    "Graph",
    "GraphlodeError",
    "GraphlodeWarning",
    "IncompleteWarning",
    "InputError",
    "InputWarning",
    "Inspection",
    "Layers",
    "LimitError",
    "MissingExtraError",
    "Patterns",
    "Transactions",
    "coherent_subgraphs",
    "cohesive_sets",
    "discriminative_subgraphs",
    "edge_importance",
    "expected_subgraphs",
    "frequent_itemsets",
    "frequent_subgraphs",
    "inspect",
    "plot_importance",
    "probable_subgraphs",
    "read_database",
    "read_graph",
    "read_layers",
    "read_patterns",
    "read_transactions",
    "reliability",
    "reliable_clusters",
    "reliable_subgraphs",
    "treewidth",
]

_MODULES = {
    "_containers.database": ("Database", "read_database"),
    "_containers.graph": ("Graph", "read_graph"),
    "_containers.inspection": ("Inspection", "inspect"),
    "_containers.layers": ("Layers", "read_layers"),
    "_containers.transactions": ("Transactions", "read_transactions"),
    "_miners.clusters": ("reliable_clusters",),
    "_miners.coherent": ("coherent_subgraphs",),
    "_miners.cohesive": ("cohesive_sets",),
    "_miners.discriminative": ("discriminative_subgraphs",),
    "_miners.frequent": ("frequent_subgraphs", "treewidth"),
    "_miners.itemsets": ("frequent_itemsets",),
    "_miners.reliability": ("Estimate", "edge_importance", "plot_importance", "reliability"),
    "_miners.reliable": ("reliable_subgraphs",),
    "_miners.uncertain": ("expected_subgraphs", "probable_subgraphs"),
    "_results.comparison": ("Comparison",),
    "_results.patterns": ("Patterns", "read_patterns"),
}


def __getattr__(name: str) -> Any:
    if name in ("datasets", "sklearn"):
        return import_module(f"graphlode.{name}")
    for module, names in _MODULES.items():
        if name in names:
            return globals().setdefault(name, getattr(import_module(f"graphlode.{module}"), name))
    raise AttributeError(f"module 'graphlode' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__", "datasets"]
