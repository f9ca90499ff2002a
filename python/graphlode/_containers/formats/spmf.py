"""The files of SPMF: baskets of numbers, which ``@ITEM=1=name`` lines name, and ``items:total:utilities`` lines."""

import re

from graphlode._containers.basket_arrays import Baskets
from graphlode._containers.formats.baskets import of_lines
from graphlode._containers.formats.format import TRANSACTIONS, Format, Request
from graphlode._errors import InputError, warn
from graphlode._input import comments
from graphlode._input.document import Document
from graphlode._input.names import Names

_UTILITIES = re.compile(r"\s*\d+( \d+)* ?:-?[\d.]+: ?-?[\d.]+( -?[\d.]+)*(:\d+)?\s*")
_SEQUENCE = re.compile(r".* -1 -2\s*")


def _all_rows_match(pattern: re.Pattern[str], document: Document) -> bool:
    rows = [line.text for line in document.head if not line.text.startswith("@")]
    return bool(rows) and all(map(pattern.fullmatch, rows))


def recognises(document: Document, _: Request) -> bool:
    if document.starts_with(rb"@(CONVERTED_FROM|ITEM=|ATTRIBUTE=|RELATION_NAME=|NAME=|FILETYPE=)"):
        return True
    if b":" not in document.start and b" -1 -2" not in document.start:
        return False
    # Times of day have the form of utilities.
    has_utilities = _all_rows_match(_UTILITIES, document) and all(
        len(parts[0].split()) == len(parts[2].split())
        for parts in (line.text.split(":") for line in document.head)
        if parts[2:]
    )
    return (has_utilities and any(" " in line.text.strip() for line in document.head)) or _all_rows_match(
        _SEQUENCE, document
    )


def read(document: Document, _: Request) -> Baskets:
    text = document.only_text()
    spans = comments.marked_lines(text, ["@"])
    declared = (re.fullmatch(r"@ITEM=(-?\d+)=(.*\S)\s*", text[start:end].decode()) for start, end in spans)
    item_names = {found[1]: found[2] for found in declared if found}
    text = comments.without(text, spans)
    if re.search(rb" -1 -2[ \t]*(\n|$)", text):
        raise InputError(
            f"{document.name} holds sequences in the format of SPMF, and graphlode mines sets; "
            "remove the marks -1 and -2 to take each sequence as one set"
        )
    if b":" in text:
        text, count = re.subn(rb"(?<=\d) ?:.*", b"", text)
        if count:
            warn(f"{document.name} has utilities in the format of SPMF; only the items before the first colon are read")
    baskets = of_lines(text, document.dialect.separator or " ", document)
    if not item_names:
        return baskets
    names, (codes,) = Names.of_columns([baskets.names.series.replace(item_names)])
    if len(names) < len(baskets.names):
        warn(f"{document.name} gives several items the same name, and they become one")
    return Baskets.of_codes(names, codes[baskets.items], baskets.offsets)


FORMAT = Format("spmf", "a file of SPMF", (TRANSACTIONS,), recognises, read)
