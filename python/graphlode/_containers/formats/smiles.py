"""A table or frame with a column of SMILES, or a ``.smi`` file. A molecule's id is the position of its row."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

import polars as pl

from graphlode._containers import molecules
from graphlode._containers.assembly import Parts
from graphlode._containers.formats.edge_list import names_its_ends
from graphlode._containers.formats.format import DATABASE, Format, Request
from graphlode._errors import InputError
from graphlode._input import findings, layout
from graphlode._input.document import Document
from graphlode._input.frames import is_text
from graphlode._input.grid import read_grid, whole_table
from graphlode._input.roles import Role, plain
from graphlode._input.table import Table

_COLUMN = Role("smiles_column", ("smiles", "canonicalsmiles isomericsmiles", "smile smi"))
# The letters of SMILES, and the extension that may follow them after a blank.
_EXTENSION = r"( +\|.*\|)?"
_LOOKS = re.compile(r"(?=[A-Za-z\[*])(\[[^\] ]+\]|Cl|Br|[BCNOPSFIbcnops*\d()=#$:/\\.%+\-<>~])+" + _EXTENSION)


class _Header(NamedTuple):
    line: layout.Line
    separator: str
    cells: list[str]


def _column(names: list[str], chosen: str | None) -> str | None:
    found = _COLUMN.named(chosen).matches(names)
    found += [name for name in names if chosen is None and "smiles" in plain(name) and len(name) < 40]
    return next(iter(found), None)


def _share_of_smiles(cells: list[Any]) -> float:
    filled = [cell for cell in cells if cell]
    looks = (hasattr(cell, "GetAtoms") or (isinstance(cell, str) and bool(_LOOKS.fullmatch(cell))) for cell in filled)
    return sum(looks) / max(len(filled), 1)


def _header(document: Document, request: Request) -> _Header | None:
    """A line that names the column, above rows that have SMILES there. Blanks divide it only if nothing else does."""
    if document.dialect.header is False:
        return None
    lines, found = document.head_with_comments, None
    for at, line in enumerate(lines[:20]):
        if request.smiles_column is None and "smi" not in line.text.lower():
            continue
        is_comment = line not in document.head
        present = [mark for mark in "\t;,|" if mark in line.text] or [" "]
        for separator in document.dialect.separator or sorted(present, key=lambda mark: mark != document.separator):
            cells = layout.split(line.text.lstrip("#") if is_comment else line.text, separator)
            if (column := _column(cells, request.smiles_column)) is None:
                continue
            rows = [layout.split(other.text, separator) for other in lines[at + 1 : at + 21]]
            position, header = cells.index(column), _Header(line, separator, cells)
            fits = len(cells) <= max(map(len, rows), default=0) or not is_comment
            if fits and _share_of_smiles([row[position] for row in rows if position < len(row)]) >= 0.5:
                return header
            if request.reader == DATABASE and not is_comment and _COLUMN.named(request.smiles_column).matches(cells):
                found = found or header
    return found


def _frame_column(frame: pl.DataFrame, chosen: str | None) -> str | None:
    """By its name, or else by holding molecules or SMILES."""
    if (named := _column(frame.columns, chosen)) is not None or chosen is not None:
        return named if named is None or is_text(frame[named]) or frame[named].dtype in (pl.Object, pl.Null) else None
    columns = (column for column in frame[:, :50] if is_text(column) or column.dtype == pl.Object)
    return next((column.name for column in columns if _holds_molecules(column.head(50).to_list())), None)


def _holds_molecules(cells: list[Any]) -> bool:
    """Single letters, and ids such as C1, have the letters of SMILES too."""
    is_long = any(not isinstance(cell, str) or len(re.findall("[CcNnO(=]", cell)) > 2 for cell in cells if cell)
    return is_long and _share_of_smiles(cells) >= 0.8


def recognises(document: Document, request: Request) -> bool:
    if request.smiles_column is not None or not {".smi", ".smiles"}.isdisjoint(document.suffixes):
        return True
    if request.chose_columns or (names_its_ends(document) and request.reader != DATABASE):
        return False
    is_own = request.reader in (DATABASE, None)
    if (frame := document.frame) is not None:
        return (
            not names_its_ends(document)
            and (_frame_column(frame, None) if is_own else _column(frame.columns, None)) is not None
        )
    if _header(document, request) is not None:
        return True
    columns = zip(*(cells[:20] for _, cells in document.rows[1:] or document.rows), strict=False)
    return is_own and not names_its_ends(document) and any(_holds_molecules(list(cells)) for cells in columns)


def read(document: Document, request: Request) -> Parts:
    molecules.refuse_direction(request.directed, document.name)
    table, column = _table(document, request)
    if column is None:
        wanted = f"column {request.smiles_column!r}" if request.smiles_column else "column of SMILES"
        raise InputError(f"{document.name} has no {wanted} (it has {table.frame.columns[:20]}); set smiles_column=")
    findings.note_columns(table.frame.columns, {"smiles": column}, rest="property")
    frame = table.frame
    # RDKit would take "CO 1686" for methanol with a name.
    parsed = (
        molecules.parse(cell) if not isinstance(cell, str) or re.fullmatch(rf"\s*\S+{_EXTENSION}\s*", cell) else None
        for cell in frame[column].to_list()
    )
    parts = molecules.of_parsed(
        range(len(frame)),
        parsed,
        document.name,
        lambda row: f"record {row + 1} ({table.origin.locate(row)}, id {row})",
        bool(request.charges),
    )
    properties = [own for own in map(_property, frame) if own is not None]
    return replace(parts, properties=pl.DataFrame(properties)[parts.ids.series] if properties else None)


def _property(column: pl.Series) -> pl.Series | None:
    if column.dtype != pl.Object:
        return column
    cells = column.to_list()
    if any(hasattr(cell, "GetAtoms") for cell in cells):
        return None
    return pl.Series(column.name, [None if cell is None else str(cell) for cell in cells], pl.String)


def _table(document: Document, request: Request) -> tuple[Table, str | None]:
    if document.frame is not None or document.array is not None:
        table = whole_table(document)
        return table, _frame_column(table.frame, request.smiles_column)
    document.only_text()
    header = _header(document, request)
    if header is None and not document.head:
        raise InputError(f"{document.name}: no molecule that RDKit accepts")
    separator = _separator(document) if header is None else header.separator
    rows = [layout.split(line.text, separator) or [""] for line in document.head]
    # A first row without a molecule names the columns, unless it may be one with a damaged molecule.
    is_words = (
        len(rows) > 1 and len(rows[0]) > 1 and not _share_of_smiles(rows[0]) and not re.search(r"[=(]", rows[0][0])
    )
    has_header = (
        is_words and not any(map(layout.is_number, rows[0]))
        if document.dialect.header is None
        else document.dialect.header
    )
    if header is None and has_header:
        header, rows = _Header(document.head[0], separator, rows[0]), rows[1:]
    names, after = ([], 0) if header is None else (header.cells, header.line.number)
    is_first = (
        _column(names, request.smiles_column) == names[0] if names else _share_of_smiles([row[0] for row in rows])
    )
    if separator == " " and len(names) <= 2 and is_first and b'"' not in document.start:
        table = _smiles_and_names(document, names or ["smiles", "name"], after)
    else:
        width = max(map(len, rows), default=1)
        table = read_grid(document, names or width, after, separator=separator, marks_start_names=True)
        table = replace(table, frame=table.frame.select(pl.all().str.strip_chars().replace("", None)))
    frame = table.frame
    if (column := _column(frame.columns, request.smiles_column)) is not None or request.smiles_column is not None:
        return table, column
    column = max(frame.columns, key=lambda name: _share_of_smiles(frame[name].head(100).to_list()))
    if header is not None:
        return table, column
    others = [name for name in frame.columns if name != column]
    return replace(table, frame=frame.rename({column: "smiles"} | dict.fromkeys(others[:1], "name"))), "smiles"


def _separator(document: Document) -> str:
    """What follows the first SMILES. A name after a blank may hold commas."""
    first = re.sub(r" \|.*\|", "", document.head[0].text.strip())
    mark = re.search(r"[,; ]", first)
    if (
        document.dialect.separator
        or "\t" in first
        or (mark and mark[0] == " " and not _LOOKS.fullmatch(first[: mark.start()]))
    ):
        return document.dialect.separator or ("\t" if "\t" in first else document.separator)
    is_id_with_blank = (
        mark and mark[0] == " " and _holds_molecules([cells[-1] for _, cells in document.rows if cells[1:]])
    )
    return document.separator if is_id_with_blank else mark[0] if mark else " "


def _smiles_and_names(document: Document, names: list[str], after: int) -> Table:
    """All that follows the SMILES on its line is its name."""
    lines = document.lines().filter(pl.col("line") > after, pl.col("text").str.contains(r'[^\s,;"]'))
    cells = lines["text"].str.extract_groups(r"^\s*(\S+)\s*(.*?)\s*$").struct.unnest()[:, : len(names)]
    cells.columns = layout.Layout(" ", names, len(names), None, []).columns(document.name)
    return Table(cells, document.origin(lines), {})


FORMAT = Format("smiles", "a table of SMILES", (DATABASE,), recognises, read, takes=("charges", "smiles_column"))
