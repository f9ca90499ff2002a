"""PSI-MITAB 2.5 to 2.8, with or without its header. The probability is the ``intact-miscore``."""

import re

import polars as pl

from graphlode._containers.formats import interactions
from graphlode._containers.formats.format import GRAPH, Format, Request
from graphlode._containers.network import Network
from graphlode._errors import InputError
from graphlode._input.document import Document
from graphlode._input.layout import Line
from graphlode._input.roles import Role

WIDTH, CONFIDENCE, NEGATIVE = 15, 14, 35
SCORE = "intact-miscore"


def _header(document: Document) -> Line | None:
    pattern = r'(?i)[#"\s]*(id(\(s\))?[ _]*interactor[ _]*a|unique identifier for interactor a|uida)\b'
    found = (line for line in document.head_with_comments if re.match(pattern, line.text))
    return next((line for line in found if line.text.count("\t") >= WIDTH - 1), None)


def recognises(document: Document, _: Request) -> bool:
    if b"\t" not in document.start:
        return False
    rows = [interactions.cells_of(line) for line in document.head[:5]]
    are_records = all(len(row) >= WIDTH and ":" in row[0] and (":" in row[1] or row[1] == "-") for row in rows[-2:])
    return _header(document) is not None or (bool(rows) and are_records)


def read(document: Document, request: Request) -> Network:
    header = _header(document)
    if header is None and document.head and not re.search(r":|^-", document.head[0].text.partition("\t")[0]):
        header = document.head[0]
    width = max((line.text.count("\t") + 1 for line in document.head), default=0)
    columns = interactions.by_position(width) if header is None else interactions.cells_of(header)
    if len(columns) < WIDTH:
        raise InputError(f"{document.name} is not PSI-MITAB, which has at least {WIDTH} columns divided by tabs")
    frame, origin = interactions.tabbed(document, columns, 0 if header is None else header.number)
    columns = frame.columns
    usual = {"source": columns[0], "target": columns[1]}
    if not request.value.matches(columns) or request.value.chosen is None:
        scores = _scores(frame[:, CONFIDENCE], request.value, document.name)
        frame, usual[request.value.keyword] = frame.with_columns(scores), scores.name
    table = interactions.with_roles(frame, origin, usual, request.roles, document)
    if len(columns) > NEGATIVE:
        is_negative = (frame[:, NEGATIVE].str.to_lowercase() == "true").fill_null(False)
        table = interactions.without(table, is_negative, "marked as negative results")
    return Network.of_table(interactions.complete_rows(table, request))


def _scores(cells: pl.Series, value: Role, name: str) -> pl.Series:
    """A cell is such as ``author score:high|intact-miscore:0.42``. ``probability=`` may name another kind of score."""
    kind = value.chosen or SCORE
    scores = cells.str.extract(rf'(?i)(?:^|\|)\s*"?{pl.escape_regex(kind)}"?:"?([^|("]+)').alias(kind)
    if value.required and scores.is_null().all():
        kinds = cells.str.extract_all(r"[^|:]+:[\d.]+").explode().drop_nulls().str.extract("([^:]+)").unique().sort()
        offer = f"choose one of {kinds.head(10).to_list()} with {value.keyword}=, or " * bool(len(kinds))
        raise InputError(
            f"{name} has no {kind!r} in its confidence values; {offer}give one for all, as probability=0.9"
        )
    return scores


FORMAT = Format("mitab", "PSI-MITAB", (GRAPH,), recognises, read, has_attributes=True)
