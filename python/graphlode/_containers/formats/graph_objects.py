"""A graph of networkx or igraph."""

import numpy as np

from graphlode._containers.formats.format import GRAPH, Format, Request
from graphlode._containers.network import Network, edge_origin, named_vertices
from graphlode._errors import InputError
from graphlode._input import networks
from graphlode._input.document import Document


def read(document: Document, request: Request) -> Network:
    graph = document.graph
    if graph is None:
        raise InputError(f"{document.name} is not a graph of networkx or igraph; leave out format=")
    if networks.is_networkx(graph):
        return Network.of_networkx(graph, document.name, request.edge_roles, request.vertex_name)
    # igraph itself looks vertices up by this attribute.
    vertex_name = request.vertex_name or ("name" if "name" in graph.vertex_attributes() else None)
    described = [vertex.attributes() for vertex in graph.vs]
    names, codes = named_vertices(list(range(graph.vcount())), described, vertex_name, document.name)
    sources, targets = codes[np.array(graph.get_edgelist(), np.intp).reshape(-1, 2).T].copy(order="C")
    origin = edge_origin(document.name, names, sources, targets)
    columns = {key: graph.es[key] for key in graph.edge_attributes()}
    table = networks.table_of(list(columns), columns.__getitem__, graph.ecount(), request.edge_roles, origin)
    return Network(names, sources, targets, table, graph.is_directed(), has_parallel_edges=True, usual_weight=1)


FORMAT = Format(
    "object",
    "a graph of networkx or igraph",
    (GRAPH,),
    lambda document, _: document.graph is not None,
    read,
    takes=("vertex_name",),
    has_attributes=True,
)
