"""The ``.mpx`` files of multinet: sections such as ``#LAYERS``, ``#ACTORS`` and ``#EDGES``, with rows of CSV."""

import re
from dataclasses import replace

import polars as pl

from graphlode._containers.formats.format import LAYERS, Format, Request
from graphlode._containers.formats.muxviz import within_layers
from graphlode._containers.network import Network
from graphlode._errors import InputError
from graphlode._input import findings
from graphlode._input.document import Document
from graphlode._input.names import Names
from graphlode._input.roles import find_columns
from graphlode._input.table import Table

_HEADING = r"(?i)^#\s?(TYPE|VERSION|LAYERS|ACTORS|VERTICES|NODES|EDGES|(?:ACTOR|VERTEX|NODE|EDGE) ATTRIBUTES)\b"


def recognises(document: Document, _: Request) -> bool:
    headings = re.findall(rb"\n#(TYPE|LAYERS|ACTORS|EDGES)(?: +(?i:multi\w+))? *(?=\n)", b"\n" + document.start)
    return ".mpx" in document.suffixes or len(set(headings)) > 1


def read(document: Document, request: Request) -> Network:
    heading = pl.col("text").str.strip_chars().str.extract(_HEADING).str.to_uppercase()
    lines = document.lines(["--"]).with_columns(section=heading.forward_fill().fill_null("EDGES"))
    is_multilayer = lines.filter(section="TYPE")["text"].str.contains("(?i)multilayer").any()
    cell = pl.element().str.strip_chars().str.strip_chars('"')
    lines = lines.filter(~pl.col("text").str.contains(r"^\s*(#|%\s)|^[\s,]*$"))
    lines = lines.with_columns(cells=pl.col("text").str.split(document.dialect.separator or ",").list.eval(cell))

    def rows(*sections: str) -> pl.DataFrame:
        return lines.filter(pl.col("section").is_in(sections))

    edges = rows("EDGES")
    fixed = ["source", "layer", "target", "target layer"] if is_multilayer else ["source", "target", "layer"]
    frame = edges.select(pl.col("cells").list.get(at, null_on_oob=True).alias(name) for at, name in enumerate(fixed))
    columns = {name: name for name in ("source", "target", "layer")}
    attributes = rows("EDGE ATTRIBUTES")["cells"].to_list()
    if (weights := _weights(edges["cells"].list.slice(len(fixed)), frame["layer"], attributes, request)) is not None:
        frame, columns["weight"] = frame.with_columns(weight=weights), "weight"
    table = Table.of_known(frame, document.origin(edges), columns, request.edge_roles, document.dialect)
    listed = rows("ACTORS", "VERTICES", "NODES")["cells"].list.first()
    network = Network.of_table(within_layers(table) if is_multilayer else table, listed.filter(listed != ""))
    return _with_layers(replace(network, usual_weight=1), rows("LAYERS")["cells"].to_list(), request)


def _weights(values: pl.Series, layers: pl.Series, declared: list[list[str]], request: Request) -> pl.Series | None:
    """An attribute is declared as ``name,type``, or as ``layer,name,type``. Edges have their values in that order."""
    declared = [row for row in declared if len(row) > 1]
    names = list(dict.fromkeys(row[-2] for row in declared))
    if not (found := find_columns(names, [request.value], "the edge attributes", by_position=False)):
        if (values.list.len() > 0).any():
            findings.note_dropped(f"the attributes of the edges, {names}")
        return None
    positions = {}
    for layer in layers.drop_nulls().unique():
        own = [row[-2] for row in declared if len(row) == 2 or row[0] == layer]
        positions[layer] = own.index(found["weight"]) if found["weight"] in own else len(own)
    at = layers.replace_strict(positions, default=0, return_dtype=pl.Int64)
    return values.list.get(at, null_on_oob=True).replace("NA", None)


def _with_layers(network: Network, declared: list[list[str]], request: Request) -> Network:
    """A layer is declared as ``name,DIRECTED`` or ``name,UNDIRECTED``, and may have no edge."""
    kinds = {row[0]: row[1].upper() for row in declared if row[0] and row[1:] and row[1].upper().endswith("DIRECTED")}
    used, (codes,) = network.table.names("layer")
    directions = {kinds.get(layer) == "DIRECTED" for layer in used.series}
    if len(directions) > 1 and request.directed:
        raise InputError(
            f"{network.table.origin.name} has directed and undirected layers; leave out directed= to ignore direction"
        )
    layers, (renumbered, _) = Names.of_columns([used.series, pl.Series(list(kinds), dtype=pl.String)])
    table = replace(network.table, frame=network.table.frame.with_columns(layer=renumbered[codes]))
    return replace(network, table=table, layers=layers, directed=True in directions if kinds else None)


FORMAT = Format("mpx", "a multiplex network of multinet", (LAYERS,), recognises, read)
