"""SDF and MOL files, through RDKit. A molecule's id is the position of its record, and its fields are properties."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import polars as pl

from graphlode._containers import molecules
from graphlode._containers.assembly import Parts
from graphlode._containers.formats.format import DATABASE, Format, Request
from graphlode._input.document import Document

# Old files have no version after the counts.
_SIGNATURE = re.compile(rb"\n(?:[ \d]{6}.*V[23]000|M  END|\$\$\$\$)[ \t]*(?:\n|$)")


def recognises(document: Document, _: Request) -> bool:
    start = document.start
    return any(mark in start for mark in (b"V2000", b"V3000", b"M  END", b"$$$$")) and bool(_SIGNATURE.search(start))


def read(document: Document, request: Request) -> Parts:
    molecules.refuse_direction(request.directed, document.name)
    supplier = molecules.chem().SDMolSupplier()
    supplier.SetData(document.only_text().decode())
    properties: list[dict[str, str]] = []

    def records() -> Iterator[Any]:
        for position in range(len(supplier)):
            if (molecule := supplier[position]) is not None:
                fields = {"name": "_Name"} | {field: field for field in molecule.GetPropNames()}
                properties.append({column: molecule.GetProp(field) for column, field in fields.items()})
            yield molecule

    parts = molecules.of_parsed(
        range(len(supplier)), records(), document.name, lambda at: f"record {at + 1} (id {at})", bool(request.charges)
    )
    return replace(parts, properties=pl.DataFrame(properties, infer_schema_length=None))


FORMAT = Format("sdf", "an SDF file", (DATABASE,), recognises, read, takes=("charges",))
