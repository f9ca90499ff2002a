"""GraphML, through networkx. Vertices are named by their ids."""

import re
from xml.etree import ElementTree

from graphlode._containers.formats.format import GRAPH, Format, Request
from graphlode._containers.formats.gml import of_parsed
from graphlode._containers.network import Network
from graphlode._errors import InputError
from graphlode._input.document import Document


def read(document: Document, request: Request) -> Network:
    import networkx as nx

    text = document.only_text().decode().lstrip()
    try:
        if "<!ENTITY" in text:
            raise ValueError("it defines XML entities")
        hidden = _hidden_graphs(text)
        graph = nx.parse_graphml(text, force_multigraph=True)
    # The parser lets many kinds of error through on a damaged file.
    except Exception as error:
        raise InputError(f"{document.name} is not valid GraphML: {error}") from None
    if hidden is not None:
        raise InputError(f"{document.name} has {hidden}; save one flat graph in each file")
    for _, _, attributes in graph.edges(data=True):
        attributes.update(graph.graph.get("edge_default", {}) | attributes)
    for _, attributes in graph.nodes(data=True):
        attributes.update(graph.graph.get("node_default", {}) | attributes)
    return of_parsed(graph, document, request)


def _hidden_graphs(text: str) -> str | None:
    """networkx reads the first graph, and within it only the groups of yEd."""
    if len(re.findall(r"[<:]graph[\s>/]", text)) < 2:
        return None
    root = ElementTree.fromstring(text)
    if (count := len(root.findall("{*}graph"))) > 1:
        return f"{count} graphs"
    for holder in root.iterfind("{*}graph//{*}graph/.."):
        if holder.get("yfiles.foldertype") != "group":
            return f"a graph nested in {holder.get('id')!r}"
    return None


FORMAT = Format(
    "graphml",
    "GraphML",
    (GRAPH,),
    lambda document, _: document.start.lstrip().startswith(b"<") and b"<graphml" in document.start,
    read,
    takes=("vertex_name",),
    has_attributes=True,
)
