"""The native format of SNDlib. Its nodes and links are read; two links between the same nodes fail independently."""

import polars as pl

from graphlode._containers.formats.format import GRAPH, Format, Request
from graphlode._containers.network import Network
from graphlode._errors import InputError
from graphlode._input import findings
from graphlode._input.document import Document
from graphlode._input.numbers import first_true
from graphlode._input.table import Table

_NAME = r"[^\s()]+"


def read(document: Document, request: Request) -> Network:
    text = pl.col("text").str.replace(r"\s#.*", "").str.strip_chars()
    lines = document.lines(["#", "?"]).with_columns(text)
    opening = pl.col("text").str.extract(r"^(META|NODES|LINKS|DEMANDS|ADMISSIBLE_PATHS)\s*\(\s*\)?$")
    lines = lines.with_columns(section=opening.forward_fill(), is_opening=opening.is_not_null())
    nodes, links = (_section(lines, name, document) for name in ("NODES", "LINKS"))
    if (lines["section"] == "DEMANDS").any():
        findings.note_dropped("the demands")
    ends = links["text"].str.extract_groups(rf"^{_NAME}\s*\(\s*(?<source>{_NAME})\s+(?<target>{_NAME})\s*\)")
    frame, origin, listed = ends.struct.unnest(), document.origin(links), nodes["text"].str.extract(f"^({_NAME})")
    for end in frame:
        if (row := first_true(end.is_null() | ~end.is_in(listed.implode()))) is not None:
            origin.fail(row, 'expected a link between two of the NODES, as "L1 ( Bonn Kiel ) …"')
    table = Table.of_known(frame, origin, {"source": "source", "target": "target"}, request.edge_roles, None)
    return Network.of_table(table, listed.drop_nulls(), has_parallel_edges=True)


def _section(lines: pl.DataFrame, name: str, document: Document) -> pl.DataFrame:
    rows = lines.filter(section=name)
    if rows.is_empty() or not rows["text"][-1].endswith(")") or (len(rows) > 1 and rows["text"][-1] != ")"):
        raise InputError(f'{document.name} has no whole section "{name} ( … )", as a network of SNDlib does')
    return rows.filter(~pl.col("is_opening"), pl.col("text") != ")")


FORMAT = Format(
    "sndlib",
    "a network of SNDlib",
    (GRAPH,),
    lambda document, _: document.starts_with(rb"\?SNDlib|(META|NODES) *\( *\n"),
    read,
)
