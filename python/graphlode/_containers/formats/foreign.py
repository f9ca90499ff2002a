"""Formats that no reader takes. They are refused by name, since any text can be misread as baskets or edges."""

from graphlode._errors import InputError
from graphlode._input.document import Document

_AS_GRAPHML = "export it as GraphML or as an edge list"
_SIGNATURES = (
    (rb"(<\?xml[^>]*>\s*)?<gexf", "GEXF", "load it with networkx.read_gexf, and pass the graph"),
    (rb"<!doctype html|<html", "a web page", "fetch the file itself"),
    (rb"<\?xml", "XML other than GraphML", _AS_GRAPHML),
    (rb'(\[\s*)?\{\s*"[^"\n]*"\s*:|\[\s*\[', "JSON", "load it in Python, and pass a frame, a graph or lists"),
    (rb'(strict\s+)?(di)?graph(\s+("[^"\n]*"|\w+))?\s*\{', "Graphviz DOT", _AS_GRAPHML),
    (rb"dl[\s,]+n\s*=", "UCINET DL", "export it as Pajek or as a matrix"),
    (rb"@relation\s[\s\S]*\n@attribute\s", "ARFF", "export it as CSV"),
    (rb"@<tripos>", "Mol2", "convert it to SDF"),
    (rb"version https://git-lfs", "a Git LFS pointer", "fetch the file itself with git lfs pull"),
)


def refuse(document: Document) -> None:
    for pattern, title, remedy in _SIGNATURES:
        if document.starts_with(pattern) and b"<graphml" not in document.start:
            raise InputError(f"{document.name} is {title}, which graphlode does not read; {remedy}")
