"""GML, through networkx. Vertices are named by their labels if those are distinct, and else by their ids."""

import re
from typing import Any

from graphlode._containers.formats.format import GRAPH, Format, Request
from graphlode._containers.network import Network
from graphlode._errors import InputError
from graphlode._input.document import Document
from graphlode._input.roles import Role

# networkx knows a real only by its point, and would read 1e-05 as the number 1 and the key e.
_TEXT_OR_BARE_EXPONENT = re.compile(r'("[^"]*"|#.*)|(?<![\w.])(\d+)(?=[eE][-+]?\d)')
_TEXT_OR_SPECIAL = re.compile(r'("[^"]*"|#.*)|(?<=\w)[ \t]+([-+]?(?:Inf|NaN))\b')
_OPENING = r"^((?:\s*(?:Creator|Version)\s+(?:\"[^\"]*\"|\S+))*\s*graph\s*\[)"


def read(document: Document, request: Request) -> Network:
    import networkx as nx

    text = re.sub(r"^\s*multigraph\s+\d", "", document.only_text().decode(), flags=re.MULTILINE)
    text = _TEXT_OR_BARE_EXPONENT.sub(lambda found: found[1] or f"{found[2]}.0", text)
    if "Inf" in text or "NaN" in text:
        text = _TEXT_OR_SPECIAL.sub(lambda found: found[1] or f" {found[2].upper()}", text)
    try:
        graph = nx.parse_gml(re.sub(_OPENING, r"\1 multigraph 1 ", text, count=1, flags=re.MULTILINE), label=None)
    # The parser lets many kinds of error through on a damaged file.
    except Exception as error:
        raise InputError(f"{document.name} is not valid GML: {error}") from None
    labels = {node: str(attributes.get("label", node)) for node, attributes in graph.nodes(data=True)}
    if request.vertex_name is None and len(set(labels.values())) == len(labels):
        nx.set_node_attributes(graph, {node: node for node in graph}, "id")
        return of_parsed(nx.relabel_nodes(graph, labels), document, request)
    return of_parsed(nx.relabel_nodes(graph, str), document, request)


def of_parsed(graph: Any, document: Document, request: Request) -> Network:
    """Names from a file are text, whatever type it gives them."""
    role = Role("vertex_name", ()).named(request.vertex_name)
    if request.vertex_name is not None:
        for _, attributes in graph.nodes(data=True):
            attributes.update({key: str(attributes[key]) for key in role.matches(list(attributes))})
    return Network.of_networkx(graph, document.name, request.edge_roles, request.vertex_name)


def recognises(document: Document, _: Request) -> bool:
    start = document.start[:4096]
    return b"[" in start and re.search(_OPENING.encode(), start, re.MULTILINE) is not None


FORMAT = Format("gml", "GML", (GRAPH,), recognises, read, takes=("vertex_name",), has_attributes=True)
