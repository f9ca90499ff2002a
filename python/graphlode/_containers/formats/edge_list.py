"""A table with a row for each edge: of one network, of layers, or of the graphs of a database."""

from contextlib import suppress
from dataclasses import replace

from graphlode._containers import assembly
from graphlode._containers.assembly import Parts
from graphlode._containers.formats import evidence
from graphlode._containers.formats.format import DATABASE, GRAPH, LAYERS, Despite, Format, Request
from graphlode._containers.network import Network
from graphlode._errors import InputError
from graphlode._input import findings
from graphlode._input.document import Document
from graphlode._input.roles import SOURCE, TARGET


def names_its_ends(document: Document) -> bool:
    return all(role.matches(document.header[:100]) for role in (SOURCE, TARGET))


def recognises(document: Document, request: Request) -> bool:
    """Baskets, too, may hold the words "head" and "tail", but not only in their first line."""
    if not names_its_ends(document) or request.chose("transaction", "item") or document.dialect.header:
        return False
    rows = [cells for _, cells in document.rows[1:]]
    return all(1 < len(row) <= len(document.header) and set(row).isdisjoint(document.header) for row in rows)


def read(document: Document, request: Request) -> Network | Parts:
    if request.reader == DATABASE:
        return _read_database(document, request)
    try:
        table = document.table(request.roles)
    except InputError:
        with Despite(_doubt_without_values(document, request), document.name):
            raise
    separator_is_given = document.dialect.separator is not None
    document.forget_text()
    if request.reader == LAYERS and request.format is None:
        evidence.refuse_one_network(table)
    network = Network.of_table(table)
    if request.format is not None:
        return network
    return replace(network, doubt=evidence.against_edges(network, request, separator_is_given))


def _doubt_without_values(document: Document, request: Request) -> str | None:
    """Whether the table would be doubtful even if it were given the probabilities that it lacks."""
    if request.format is None and request.reader == GRAPH and request.value.required:
        with suppress(InputError), findings.recording():
            table = document.table([role.optional() if role.numeric else role for role in request.roles])
            return evidence.against_edges(Network.of_table(table), request, separator_is_given=False)
    return None


def _read_database(document: Document, request: Request) -> Parts:
    is_told = request.format or document.dialect.header is not None or any(role.chosen for role in request.roles)
    if document.frame is None and document.array is None and not is_told:
        if not document.only_text().strip():
            raise InputError(f"{document.name} has no graphs")
        if b"graph" not in document.start[:4096].lower():
            remedy = (
                "name its columns with graph=, or pass header=False if they are graph, source, target and label"
                if not names_its_ends(document)
                else "name that column with graph=, or read one network with read_graph and layers with read_layers"
            )
            raise InputError(
                f'{document.name} is not gSpan text (no line such as "t # 0"), an SDF or a SMILES file, '
                f"or a table with a graph column; {remedy}"
            )
    assert request.rules is not None
    return assembly.of_tables(document.table(request.roles), None, request.scale, request.rules)


FORMAT = Format("edges", "an edge list", (GRAPH, LAYERS, DATABASE), recognises, read)
