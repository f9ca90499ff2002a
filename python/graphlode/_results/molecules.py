"""Patterns as molecules: text, tables and pictures. RDKit is imported only once the labels look like a molecule's."""

from dataclasses import replace
from typing import TypeVar

import polars as pl

from graphlode._chemistry.drawing import draw, svg
from graphlode._chemistry.fragments import Fragment, foreign_labels, molecule, rdkit
from graphlode._chemistry.smarts import queries
from graphlode._errors import MissingExtraError
from graphlode._results.record import Record

__all__ = ["draw", "is_molecular", "readable", "smarts", "smiles", "svg", "with_notation"]

R = TypeVar("R", bound=Record)


def is_molecular(record: Record) -> bool:
    """Whether every label is an element or a type of bond, and RDKit is there to deal with them."""
    if "labels" not in record.frame.columns or record.directed or not len(record) or record._objects:
        return False
    atoms = record.frame["labels"].explode().unique().to_list()
    edges = record.frame.filter(pl.col("edges").list.len() > 0)["edges"].explode()
    bonds = edges.struct.field("label").unique().to_list()
    # Most graphs that are no molecules are turned down without the time that importing RDKit takes.
    if not all(isinstance(label, str) and not label.isdigit() for label in atoms + bonds):
        return False
    try:
        rdkit()
    except MissingExtraError:
        return False
    return not foreign_labels(atoms, bonds)


def smiles(record: Record) -> list[str]:
    """Each row as the molecule that it would be with hydrogens at its open valences."""
    record._require("SMILES", "labels")
    return [rdkit().MolToSmiles(molecule(fragment)) for fragment in Fragment.of_rows(record)]


def smarts(record: Record) -> list[str]:
    """Each row as a query."""
    record._require("SMARTS", "labels")
    return queries(record)


def with_notation(record: R, smiles: bool = True, smarts: bool = True) -> R:
    """With a column for each notation that is asked for."""
    wanted = {"smiles": smiles, "smarts": smarts}
    columns = [pl.Series(name, write(record), pl.String) for name, write in _NOTATIONS.items() if wanted[name]]
    return replace(record, frame=record.frame.with_columns(columns))


_NOTATIONS = {"smiles": smiles, "smarts": smarts}


def readable(record: Record) -> pl.DataFrame:
    """The frame for a person: molecules have SMILES in place of their labels and edges."""
    if not is_molecular(record):
        return record.frame
    frame = record.frame if "smiles" in record.frame else with_notation(record, smarts=False).frame
    return frame.select("smiles", pl.exclude("smiles", "labels", "edges"))
