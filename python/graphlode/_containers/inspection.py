"""Showing what a reader understands of an input, and what it leaves out."""

import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import polars as pl

from graphlode import _arguments
from graphlode._containers import formats, layer_sources
from graphlode._containers.database import Database, read_database
from graphlode._containers.formats.edge_list import names_its_ends
from graphlode._containers.formats.format import DATABASE, GRAPH, LAYERS, READERS, TRANSACTIONS, Request
from graphlode._containers.graph import Graph, read_graph
from graphlode._containers.layers import Layers, read_layers
from graphlode._containers.transactions import read_transactions
from graphlode._errors import InputError, InputWarning
from graphlode._input import findings, layout, roles
from graphlode._input.document import Document
from graphlode._input.options import Dialect

SHOWN_ROWS = 5
SHOWN_COLUMNS = 40

_READ: dict[str, Callable[..., Any]] = {
    GRAPH: read_graph,
    LAYERS: read_layers,
    DATABASE: read_database,
    TRANSACTIONS: read_transactions,
}
#: The arguments that only one reader takes.
_TELLING = {
    LAYERS: ("layer", "weight"),
    DATABASE: ("graph", "label", "charges", "smiles_column", "vertex_labels", "edge_labels"),
    TRANSACTIONS: ("transaction", "item"),
    GRAPH: ("channels", "vertex_probability"),
}


@dataclass(frozen=True, repr=False, eq=False)
class Inspection:
    """What `inspect` found. Print it, or read its attributes."""

    __module__ = "graphlode"

    name: str
    #: ``"graph"``, ``"layers"``, ``"database"`` or ``"transactions"``.
    reader: str
    #: As ``format=`` names it.
    format: str | None = None
    #: Whatever else was detected, such as the separator.
    details: dict[str, str] = field(default_factory=dict)
    #: Each column or attribute, and what it is taken for; `None` if it is not read.
    columns: dict[str, str | None] = field(default_factory=dict)
    counts: dict[str, int] = field(default_factory=dict)
    first_rows: pl.DataFrame = field(default_factory=pl.DataFrame)
    #: What was left out as a matter of course.
    dropped: list[str] = field(default_factory=list)
    #: What the reader warns of: anything else that was left out, and its doubts.
    warnings: list[str] = field(default_factory=list)
    #: Why the reader refuses the input with these arguments.
    problem: str | None = None

    def __repr__(self) -> str:
        title = f"{self.format} ({formats.FORMATS[self.format].title})" if self.format else "unknown"
        columns = [f"{name} (not read)" if role is None else f"{name} ({role})" for name, role in self.columns.items()]
        more = [f"… {len(columns):,} in all"] * (len(columns) > SHOWN_COLUMNS)
        lines = [
            ("input", self.name),
            ("format", title),
            ("reader", f"read_{self.reader}"),
            *self.details.items(),
            ("columns", ", ".join(columns[:SHOWN_COLUMNS] + more)),
            ("counts", ", ".join(f"{things}: {count:,}" for things, count in self.counts.items())),
            *(("dropped", what) for what in self.dropped or ["nothing"] * bool(self.counts and not self.warnings)),
            *(("warning", message) for message in self.warnings),
            ("problem", self.problem),
            *zip(["first rows", *[""] * SHOWN_ROWS], _aligned(self.first_rows), strict=False),
        ]
        return "\n".join(f"{label:12}{text}" for label, text in lines if text)


def _aligned(frame: pl.DataFrame) -> list[str]:
    rows = [frame.columns, *([str(cell)[:100] for cell in row] for row in frame.rows())]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip() for row in rows]


def inspect(path: Any, *, reader: str | None = None, **options: Any) -> Inspection:
    """Show how an input is read: its format, columns, counts and first rows, and what is dropped.

    An input that the reader refuses is reported with the reason as its ``problem``. Only one that cannot be opened
    raises `InputError`.

    Parameters
    ----------
    path
        Whatever one of the four readers takes.
    reader
        ``"graph"``, ``"layers"``, ``"database"`` or ``"transactions"``. By default it is the one that suits the input.
    **options
        The arguments of that reader.

    Examples
    --------
    >>> import io
    >>> inspect(io.StringIO("a pp b c\\nb pd c\\n"), reader="layers").counts
    {'layers': 2, 'vertices': 3, 'edges': 3}
    """
    if reader is not None:
        reader = _arguments.choice("reader", reader, READERS)
    given: Any
    with warnings.catch_warnings(record=True) as opening:
        warnings.simplefilter("always", InputWarning)
        if isinstance(path, list | tuple | dict):
            given, name, reader = path, f"{len(path):,} inputs", reader or LAYERS
        else:
            dialect = Dialect(**{key: options[key] for key in options.keys() & vars(Dialect())})
            given = Document.open(path, dialect, layer_sources.FILES)
            name, reader = given.name, reader or _suitable_reader(given, options)
    found = _attempt(given, name, reader, options)
    # Everything else about a network without probabilities can still be shown.
    lacks_values = reader == GRAPH and "probability=0.9" in (found.problem or "") and "probability" not in options
    if lacks_values and (retry := _attempt(given, name, reader, options | {"probability": 1})).problem is None:
        advice = "it has no probabilities; name their column with probability=, or give one as probability=0.9"
        found = replace(retry, first_rows=retry.first_rows.drop("probability"), warnings=[*retry.warnings, advice])
    return replace(found, warnings=[str(warning.message) for warning in opening] + found.warnings)


def _attempt(given: Any, name: str, reader: str, options: dict[str, Any]) -> Inspection:
    found = Inspection(name, reader)
    with findings.recording() as noted, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        try:
            counts, rows = _summary(_READ[reader](replace(given) if isinstance(given, Document) else given, **options))
            found = replace(found, counts=counts, first_rows=rows)
        except InputError as error:
            found = replace(found, problem=str(error))
    details = dict(noted.facts)
    if "separator" in details:
        details["separator"] = {"\t": "tab", " ": "blanks"}.get(details["separator"], details["separator"])
    return replace(
        found,
        format=details.pop("format", None),
        details=details,
        columns=noted.columns,
        dropped=[
            what if count == 1 else f"{what}, in each of {count}" for what, count in Counter(noted.dropped).items()
        ],
        warnings=[str(warning.message) for warning in caught if issubclass(warning.category, InputWarning)],
    )


def _summary(read: Any) -> tuple[dict[str, int], pl.DataFrame]:
    if not isinstance(read, Graph | Layers | Database):
        baskets = [", ".join(map(str, items)) for items in islice(read, SHOWN_ROWS)]
        return {"transactions": len(read), "items": len(read.items)}, pl.DataFrame({"items": baskets})
    parts = {} if isinstance(read, Graph) else {"layers" if isinstance(read, Layers) else "graphs": len(read)}
    edges = read.edges
    counts = parts | {"vertices": len(read.vertices), f"{'directed ' * read.directed}edges": len(edges)}
    return counts, edges.head(SHOWN_ROWS)


def _suitable_reader(document: Document, options: dict[str, Any]) -> str:
    for reader, arguments in _TELLING.items():
        if not options.keys().isdisjoint(arguments):
            return reader
    try:
        with findings.recording():
            found = formats.recognise(document, Request(None, format=options.get("format")))
    except InputError:
        return GRAPH
    if found is not None and found.name != "edges":
        return found.readers[0]
    if document.members or (document.array is not None and document.array.ndim == 3):
        return LAYERS
    if names_its_ends(document) or "source" in options:
        has_layers, has_graphs = (role.matches(document.header) for role in (roles.LAYER, roles.GRAPH))
        return DATABASE if has_graphs else LAYERS if has_layers else GRAPH
    if not options.keys().isdisjoint(("probability", "scale")):
        return GRAPH
    if document.frame is not None or document.array is not None:
        rows = [[str(cell) for cell in row if cell is not None] for row in document.as_frame().head(100).rows()]
    else:
        rows = [cells for _, cells in document.rows]
    return _by_shape(rows, is_edges=found is not None)


def _by_shape(rows: list[list[str]], is_edges: bool) -> str:
    """Edges have two columns that share names, and are all of one width."""
    width = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0
    columns = [set(cells) for cells in zip(*(row for row in rows[len(rows) > 2 :] if len(row) == width), strict=True)]
    if sum(len(row) != width for row in rows[1:]) > len(rows) / 10 or not 2 <= width <= 5 or not columns:
        return GRAPH if is_edges else TRANSACTIONS
    has_values = [all(map(layout.is_number, cells)) for cells in columns]
    has_fractions = [any(map(layout.is_fraction, cells)) for cells in columns]
    if width > 2 and not has_fractions[2] and (not has_values[2] or width == 4):
        shares = not (columns[1].isdisjoint(columns[2]) and columns[0].isdisjoint(columns[1]))
        is_layered = (width == 3 or has_values[3]) and (has_values[0] or columns[0].isdisjoint(columns[2]))
        return LAYERS if is_edges or (is_layered and (shares or width == 4)) else TRANSACTIONS
    return GRAPH if is_edges or any(has_fractions) or not columns[0].isdisjoint(columns[1]) else TRANSACTIONS
