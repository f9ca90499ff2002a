"""One pattern as a networkx graph."""

from typing import Any

import numpy as np

from graphlode._containers.graph import Graph
from graphlode._containers.layers import Layers


def to_networkx(row: dict[str, Any], source: Any, directed: bool) -> Any:
    """Without the `source`, a vertex set has no edges."""
    import networkx as nx

    graph = nx.DiGraph() if directed else nx.Graph()
    if "labels" in row:
        graph.add_nodes_from((vertex, _labelled(label)) for vertex, label in enumerate(row["labels"]))
        graph.add_edges_from((edge["source"], edge["target"], _labelled(edge["label"])) for edge in row["edges"])
    elif "edges" in row:
        graph.add_edges_from((edge["source"], edge["target"]) for edge in row["edges"])
    elif isinstance(source, Graph):
        graph = source._induced(source._names.find(row["vertices"])).to_networkx()
    else:
        graph.add_nodes_from(row["vertices" if "vertices" in row else "items"])
    if isinstance(source, Layers):
        _add_weights(graph, source, adds_edges="edges" not in row)
    graph.graph.update(
        {column: value for column, value in row.items() if column not in ("labels", "edges", "vertices", "items")}
    )
    return graph


def _labelled(label: Any) -> dict[str, Any]:
    return {} if label is None else {"label": label}


def _add_weights(graph: Any, layers: Layers, *, adds_edges: bool) -> None:
    """Gives each edge ``weights``, a dict from the layers that have it to its weight there."""
    numbers, sources, targets, weights = layers._rows()
    members = layers._vertices.find(graph)
    inside = np.isin(sources, members) & np.isin(targets, members)
    ends = (layers._vertices.originals(ends[inside]) for ends in (sources, targets))
    for source, target, layer, weight in zip(
        *ends, layers._layers.originals(numbers[inside]), weights[inside].tolist(), strict=True
    ):
        if adds_edges:
            graph.add_edge(source, target)
        if graph.has_edge(source, target):
            graph.edges[source, target].setdefault("weights", {})[layer] = weight
