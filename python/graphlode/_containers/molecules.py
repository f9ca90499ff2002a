"""Molecules as labelled graphs, through RDKit."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from graphlode._containers.assembly import Parts, Vertices, assemble
from graphlode._errors import InputError, counted, import_extra, warn
from graphlode._input.edges import Edges, Rules
from graphlode._input.names import Names, offsets_of
from graphlode._input.table import Origin

_SHOWN_REJECTS = 20


def chem() -> Any:
    return import_extra("rdkit.Chem", "rdkit", "working with molecules")


def is_molecule(given: object) -> bool:
    return isinstance(given, str) or hasattr(given, "GetAtoms")


def refuse_direction(directed: bool | None, name: str) -> None:
    if directed:
        raise InputError(f"{name} holds molecules, whose bonds have no direction; leave out directed=")


def of_entries(entries: Mapping[Any, Any], charges: bool = False, *, allow_empty: bool = False) -> Parts:
    """With `allow_empty`, it is only a warning if RDKit rejects them all."""
    for key, entry in entries.items():
        # pandas leaves NaN in an empty cell.
        if entry is not None and not is_molecule(entry) and not (isinstance(entry, float) and entry != entry):
            raise InputError(f"entry {key!r} is a {type(entry).__name__}, not an RDKit molecule or SMILES")
    keys = list(entries)
    return of_parsed(
        keys, map(parse, entries.values()), "the molecules", lambda at: f"entry {keys[at]!r}", charges, allow_empty
    )


def parse(entry: Any) -> Any:
    """`None` for what is no molecule."""
    if isinstance(entry, str):
        return chem().MolFromSmiles(entry.strip()) if entry.strip() else None
    return entry if is_molecule(entry) else None


def _charged_symbol(atom: Any) -> str:
    charge = atom.GetFormalCharge()
    return str(atom.GetSymbol()) + {0: "", 1: "+", -1: "-"}.get(charge, f"{charge:+}")


def of_parsed(
    keys: Sequence[Any],
    molecules: Iterable[Any],
    name: str,
    locate: Callable[[int], str],
    charges: bool,
    allow_empty: bool = False,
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
    if not kept and not allow_empty:
        raise InputError(f"{name}: no molecule that RDKit accepts" + (f"; it rejected {listed}" if rejected else ""))
    if rejected:
        warn(
            f"{name}: RDKit rejected {counted(len(rejected), 'molecule')}, left out and listed in Database.rejected: "
            f"{listed}"
        )
    offsets = offsets_of(sizes)
    indices = (np.arange(len(atoms)) - np.repeat(offsets[:-1], sizes)).astype(np.uint32)
    vertices = Vertices(offsets, (Names(pl.Series(np.arange(max(sizes, default=0)))), indices), Names.of_objects(atoms))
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
    return replace(parts, charges=bool(charges), rejected=tuple(keys[position] for position in rejected))
