"""Molecules as labelled graphs, through RDKit."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from graphlode._containers.assembly import Parts, Vertices, assemble
from graphlode._errors import InputError, counted, import_extra, warn
from graphlode._input import layout
from graphlode._input.edges import Edges, Rules
from graphlode._input.names import Names, offsets_of
from graphlode._input.options import Dialect
from graphlode._input.roles import Role
from graphlode._input.source import Source
from graphlode._input.table import Origin

_SMILES = Role("smiles", ("smiles", "canonicalsmiles isomericsmiles"))
_SDF_COUNTS = re.compile(rb"(?m)^[ \d]{6}.*V[23]000[ \t]*$")
_SHOWN_REJECTS = 20


def _chem() -> Any:
    return import_extra("rdkit.Chem", "rdkit", "working with molecules")


def is_molecule(given: object) -> bool:
    return isinstance(given, str) or hasattr(given, "GetAtoms")


def is_molecules(file: Source, text: bytes) -> bool:
    named = not {".smi", ".smiles", ".sdf", ".sd", ".mol"}.isdisjoint(file.suffixes)
    return (
        named
        or _SDF_COUNTS.search(text[:4096]) is not None
        or bool(_SMILES.matches(re.split(r"[\s,;]+", text[:4096].partition(b"\n")[0].decode(errors="replace"))))
    )


def of_entries(entries: Mapping[Any, Any], charges: bool = False) -> Parts:
    for key, entry in entries.items():
        if entry is not None and not is_molecule(entry):
            raise InputError(f"entry {key!r} is a {type(entry).__name__}, not an RDKit molecule or SMILES")
    parsed = (_from_smiles(entry) if isinstance(entry, str) else entry for entry in entries.values())
    keys = list(entries)
    return _assemble(keys, parsed, "the molecules", lambda position: f"entry {keys[position]!r}", None, charges)


def read(text: bytes, name: str, dialect: Dialect, charges: bool) -> Parts:
    """A molecule's id is the position of its record, from 0."""
    if _SDF_COUNTS.search(text):
        supplier = _chem().SDMolSupplier()
        supplier.SetData(text.decode())
        properties: list[dict[str, str]] = []

        def molecules() -> Iterable[Any]:
            for position in range(len(supplier)):
                molecule = supplier[position]
                fields = (
                    {} if molecule is None else {"name": "_Name"} | {field: field for field in molecule.GetPropNames()}
                )
                properties.append({column: molecule.GetProp(field) for column, field in fields.items()})
                yield molecule

        return _assemble(
            range(len(supplier)),
            molecules(),
            name,
            lambda position: f"record {position + 1} (id {position})",
            properties,
            charges,
        )
    # "#" is a triple bond, but no SMILES starts with it.
    lines = [
        line for line in layout.lines(text, name) if not line.text.lstrip().startswith(layout.comment_marks(dialect))
    ]
    first = re.sub(r"\|.*\|", "", lines[0].text) if lines else ""
    separator = dialect.separator or (
        "\t" if "\t" in first else found[0] if (found := re.search(r"[,; ]", first.strip())) else " "
    )
    rows = [layout.split(line.text, separator) or [""] for line in lines]
    header = ["smiles", "name"]
    if rows and (dialect.header or (dialect.header is None and _SMILES.matches(rows[0]))):
        header, lines = rows.pop(0), lines[1:]
    elif separator == " ":
        rows = [[row[0], " ".join(row[1:])] for row in rows]
    column = (_SMILES.matches(header) or header)[0]
    properties = [dict(zip(header, row, strict=False)) for row in rows]
    parsed = (_from_smiles(row.get(column, "")) for row in properties)
    return _assemble(
        range(len(rows)),
        parsed,
        name,
        lambda position: f"record {position + 1} (line {lines[position].number}, id {position})",
        properties,
        charges,
    )


def _from_smiles(smiles: str) -> Any:
    return _chem().MolFromSmiles(smiles) if smiles.strip() else None


def _charged_symbol(atom: Any) -> str:
    charge = atom.GetFormalCharge()
    return str(atom.GetSymbol()) + {0: "", 1: "+", -1: "-"}.get(charge, f"{charge:+}")


def _assemble(
    keys: Sequence[Any],
    molecules: Iterable[Any],
    name: str,
    locate: Callable[[int], str],
    properties: list[dict[str, str]] | None,
    charges: bool,
) -> Parts:
    kept, rejected, sizes = [], [], []
    atoms: list[str] = []
    bonds: list[tuple[int, int, str]] = []
    with import_extra("rdkit.rdBase", "rdkit", "working with molecules").BlockLogs():
        for position, molecule in enumerate(molecules):
            if molecule is None:
                rejected.append(position)
                continue
            kept.append(position)
            sizes.append(molecule.GetNumAtoms())
            # By index, which is several times quicker than RDKit's iterators.
            found = map(molecule.GetBondWithIdx, range(molecule.GetNumBonds()))
            bonds += [
                (
                    len(atoms) + bond.GetBeginAtomIdx(),
                    len(atoms) + bond.GetEndAtomIdx(),
                    bond.GetBondType().name.lower(),
                )
                for bond in found
            ]
            own = map(molecule.GetAtomWithIdx, range(sizes[-1]))
            atoms += map(_charged_symbol, own) if charges else [atom.GetSymbol() for atom in own]
    listed = ", ".join(map(locate, rejected[:_SHOWN_REJECTS])) + (", …" if len(rejected) > _SHOWN_REJECTS else "")
    if not kept:
        raise InputError(f"{name}: no molecule that RDKit accepts" + (f"; it rejected {listed}" if rejected else ""))
    if rejected:
        warn(
            f"{name}: RDKit rejected {counted(len(rejected), 'molecule')}, left out and listed in Database.rejected: "
            f"{listed}"
        )
    offsets = offsets_of(sizes)
    indices = (np.arange(len(atoms)) - np.repeat(offsets[:-1], sizes)).astype(np.uint32)
    vertices = Vertices(offsets, (Names(pl.Series(np.arange(max(sizes)))), indices), Names.of_objects(atoms))
    edge_labels, codes = Names.of_objects(bond[2] for bond in bonds)
    sources, targets = (np.array([bond[end] for bond in bonds], np.uint32) for end in (0, 1))
    ids, _ = Names.of_objects((keys[position] for position in kept), sort=False)
    parts = assemble(
        ids,
        vertices,
        Edges(sources, targets, labels=codes),
        edge_labels,
        Rules(False, None, (), "probability"),
        Origin(name, "bond {}".format),
    )
    frame = (
        None
        if properties is None
        else pl.DataFrame([properties[position] for position in kept], infer_schema_length=None)
    )
    return replace(parts, properties=frame, rejected=tuple(keys[position] for position in rejected))
