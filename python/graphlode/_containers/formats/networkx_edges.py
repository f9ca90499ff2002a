"""What ``networkx.write_edgelist`` writes: two vertices, and their attributes as a Python dict."""

import re

import polars as pl

from graphlode._containers.formats.format import GRAPH, Format, Request
from graphlode._containers.network import Network
from graphlode._input import findings
from graphlode._input.document import Document
from graphlode._input.numbers import first_true
from graphlode._input.roles import find_columns
from graphlode._input.table import Table

_ATTRIBUTES = r"\{(?:'.*)?\}"


def recognises(document: Document, _: Request) -> bool:
    return bool(document.head) and all(re.search(rf"[\s,;|]{_ATTRIBUTES}\s*$", line.text) for line in document.head)


def read(document: Document, request: Request) -> Network:
    lines = document.lines()
    origin = document.origin(lines)
    marked = re.search(rf"([\t,;|]){_ATTRIBUTES}\s*$", document.head[0].text) if document.head else None
    mark = rf"\x{ord(document.dialect.separator or (marked[1] if marked else ' ')):02x}"
    # The vertices of a grid are tuples.
    name = rf"\([^)]*\)|[^{mark}]+"
    pattern = rf"^\s*(?<source>{name}){mark}+(?<target>{name}){mark}+(?<attributes>{_ATTRIBUTES})\s*$"
    frame = lines["text"].str.extract_groups(pattern).struct.unnest()
    if (row := first_true(frame["source"].is_null())) is not None:
        origin.fail(row, "expected two names and a dict; write names that have blanks with another delimiter")
    keys = frame["attributes"].str.extract_all(r"[{ ]'[^']+': ").explode().drop_nulls()
    keys = keys.str.slice(2).str.strip_suffix("': ").unique(maintain_order=True)
    found = find_columns(keys.to_list(), request.edge_roles, document.name, by_position=False)
    findings.note_columns(["vertex 1", "vertex 2", *keys], {"source": "vertex 1", "target": "vertex 2"} | found)
    values = {keyword: _values(frame["attributes"], key) for keyword, key in found.items()}
    frame = frame.select("source", "target", **values)
    return Network.of_table(
        Table(frame, origin, {name: name for name in frame.columns}, document.dialect), usual_weight=1
    )


def _values(attributes: pl.Series, key: str) -> pl.Series:
    """As text. NumPy writes its numbers as ``np.float64(0.5)``, which networkx itself cannot read back."""
    pattern = rf"""[{{ ]'{pl.escape_regex(key)}': (?:np\.\w+\()?('[^']*'|"[^"]*"|[^,)}}]*)"""
    return attributes.str.extract(pattern).replace("None", None).str.strip_chars("'\"")


FORMAT = Format("networkx", "an edge list of networkx", (GRAPH,), recognises, read, has_attributes=True)
