"""The one list of formats, which all four readers share.

A reader asks each format in turn whether it recognises the input. Those with a signature come first, and then those
that are known by their shape. What none recognises is a plain table, and is read by position only as far as its content
bears that out (`evidence`). To add a format, write a module with a `FORMAT`, and list it here.
"""

from typing import Any

from graphlode import _arguments
from graphlode._containers.formats import (
    baskets,
    biogrid,
    categorical,
    edge_list,
    foreign,
    gml,
    graph_objects,
    graphml,
    gspan,
    hippie,
    item_rows,
    matrix,
    matrix_market,
    mitab,
    mpx,
    muxviz,
    networkx_edges,
    onehot,
    pajek,
    sdf,
    sif,
    smiles,
    sndlib,
    spmf,
    string_links,
    tu,
)
from graphlode._containers.formats.format import GRAPH, LAYERS, OWN_ARGUMENTS, TRANSACTIONS, Format, Request
from graphlode._errors import InputError
from graphlode._input import findings
from graphlode._input.document import Document

_WITH_SIGNATURE = (graph_objects, tu, graphml, gml, matrix_market, pajek, sndlib, mpx, sdf, gspan, spmf)
_WITH_KNOWN_COLUMNS = (mitab, biogrid, hippie, string_links, networkx_edges, item_rows, smiles)
_BY_SHAPE = (matrix, onehot, sif, muxviz, categorical, edge_list, baskets)

FORMATS: dict[str, Format] = {
    module.FORMAT.name: module.FORMAT for module in (*_WITH_SIGNATURE, *_WITH_KNOWN_COLUMNS, *_BY_SHAPE)
}


def recognise(document: Document, request: Request) -> Format | None:
    if request.format is not None:
        return FORMATS[_arguments.choice("format", request.format, sorted(FORMATS))]
    foreign.refuse(document)
    return next((known for known in FORMATS.values() if known.recognises(document, request)), None)


def read(document: Document, request: Request) -> Any:
    found = recognise(document, request) or (baskets if request.reader == TRANSACTIONS else edge_list).FORMAT
    findings.note(format=found.name)
    if request.reader not in found.readers and not (
        request.reader == LAYERS and found.has_attributes and request.chose("layer")
    ):
        raise InputError(_wrong_reader(document, request, found))
    for argument, purpose in OWN_ARGUMENTS.items():
        if getattr(request, argument) is not None and argument not in found.takes:
            raise InputError(f"{argument}= is for {purpose}, and {document.name} is {found.title}; leave it out")
    return found.read(document, request)


def _wrong_reader(document: Document, request: Request, found: Format) -> str:
    remedy = "read it with " + " or ".join(f"read_{reader}" for reader in found.readers)
    if request.reader == LAYERS and GRAPH in found.readers:
        remedy += ", or give a list with one for each layer"
        remedy += ", or name the column or attribute of the layers with layer=" * found.has_attributes
    if request.format is None:
        remedy += ". If it is something else, say what with format="
    return f"{document.name} is {found.title}, which read_{request.reader} does not take; {remedy}"
