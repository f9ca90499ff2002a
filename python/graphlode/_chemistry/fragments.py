"""Labelled graphs as RDKit molecules.

A fragment is not a molecule: it may hold half an aromatic ring, and its labels say nothing of hydrogens and, as a rule,
nothing of charges. `molecule` adds what valence implies, and leaves as it is what RDKit still cannot sanitise.
"""

import re
from collections.abc import Iterator
from functools import cache
from itertools import chain, combinations, islice
from typing import Any, NamedTuple, Self

from graphlode._containers.database import Database
from graphlode._errors import InputError, import_extra
from graphlode._results.record import Record

_ATOM = re.compile(r"(\*|R#?\d*|[A-Z][a-z]{0,2})(?:([+-])(\d*))?")
_DUMMY = re.compile(r"\*|R#?(\d*)|Pol|Mod")

#: The most ways of completing aromatic nitrogens that are tried on one fragment.
_MOST_TRIALS = 64


class Atom(NamedTuple):
    symbol: str
    #: The atomic number, which is 0 for an R-group or another dummy atom.
    number: int
    charge: int
    #: The 3 of R3, which RDKit keeps as an isotope; otherwise 0.
    group: int


class Fragment(NamedTuple):
    labels: list[Any]
    #: Source, target and label.
    bonds: list[tuple[int, int, Any]]

    @classmethod
    def of_rows(cls, record: Record) -> Iterator[Self]:
        if record.directed:
            raise InputError("these patterns are directed, so they are not molecules; leave out directed= when reading")
        for row in map(record._restored, record.frame.iter_rows(named=True)):
            yield cls(row["labels"], [(edge["source"], edge["target"], edge["label"]) for edge in row["edges"]])

    @classmethod
    def of_graph(cls, database: Database, number: int) -> Self:
        parts, arrays = database._parts, database._parts.arrays
        vertices, edges = (slice(*ends[number : number + 2]) for ends in (arrays.vertex_offsets, arrays.edge_offsets))
        bonds = zip(
            arrays.sources[edges].tolist(),
            arrays.targets[edges].tolist(),
            parts.edge_labels.originals(arrays.edge_labels[edges]),
            strict=True,
        )
        return cls(parts.vertex_labels.originals(arrays.vertex_labels[vertices]), list(bonds))


def rdkit(module: str = "Chem") -> Any:
    return import_extra(f"rdkit.{module}", "rdkit", "working with molecules")


@cache
def _elements() -> dict[str, int]:
    return {rdkit().GetPeriodicTable().GetElementSymbol(number): number for number in range(1, 119)}


@cache
def bond_types() -> dict[str, Any]:
    return {name.lower(): bond_type for name, bond_type in rdkit().BondType.names.items()}


@cache
def atom_of(label: Any) -> Atom | None:
    """What a label such as ``"Cl"``, ``"N+"``, ``"Fe+2"`` or ``"R1"`` stands for."""
    if not isinstance(label, str) or (parts := _ATOM.fullmatch(label)) is None:
        return None
    symbol, sign, amount = parts.groups()
    charge = int(sign + (amount or "1")) if sign else 0
    if symbol in _elements():
        return Atom(symbol, _elements()[symbol], charge, 0)
    dummy = _DUMMY.fullmatch(symbol)
    return None if dummy is None else Atom(symbol, 0, charge, int(dummy[1] or 0))


def foreign_labels(atoms: list[Any], bonds: list[Any]) -> list[Any]:
    """Those that are neither an element nor a type of bond."""
    return [
        *(label for label in atoms if atom_of(label) is None),
        *(label for label in bonds if label not in bond_types()),
    ]


def atoms_of(fragment: Fragment) -> list[Atom]:
    """Refuses a graph that is not made of atoms and bonds."""
    for label in foreign_labels(fragment.labels, [bond[2] for bond in fragment.bonds]):
        raise InputError(
            f"the label {label!r} is not an element or a bond type, so these patterns are not molecules; "
            "if the labels are numbers for them, name them with vertex_labels= and edge_labels= when reading"
        )
    return [atom for label in fragment.labels if (atom := atom_of(label))]


def skeleton(fragment: Fragment) -> Any:
    """Just the atoms and bonds, in the same order, with nothing perceived."""
    chem = rdkit()
    built = chem.RWMol()
    for atom in atoms_of(fragment):
        added = built.GetAtomWithIdx(built.AddAtom(chem.Atom(atom.number)))
        added.SetFormalCharge(atom.charge)
        added.SetIsotope(atom.group)
        if atom.number == 0 and atom.symbol != "*":
            added.SetProp("dummyLabel", atom.symbol)
    for source, target, label in fragment.bonds:
        # Mining forgets which way a dative bond points. It points to the metal.
        if label == "dative" and _is_donor(built, target) and not _is_donor(built, source):
            built.AddBond(target, source, bond_types()[label])
        else:
            built.AddBond(source, target, bond_types()[label])
    built.UpdatePropertyCache(strict=False)
    return built


def _is_donor(built: Any, atom: int) -> bool:
    return built.GetAtomWithIdx(atom).GetSymbol() in {"C", "N", "O", "P", "S", "As", "Se", "F", "Cl", "Br", "I"}


def molecule(fragment: Fragment, *, kekule: bool = False) -> Any:
    """Atom `k` is vertex `k`. The result is sanitised if that can be done.

    With `kekule`, no ring is made aromatic, so double bonds stay where the labels have them.
    """
    chem, built = rdkit(), skeleton(fragment)
    steps = chem.SANITIZE_ALL ^ (chem.SANITIZE_SETAROMATICITY if kekule else 0)
    _add_implied_charges(built)
    # A nitrogen may give two electrons to its ring or one, and the labels do not say which.
    unsure = [
        atom.GetIdx()
        for atom in map(built.GetAtomWithIdx, range(len(fragment.labels)))
        if atom.GetAtomicNum() == 7 and atom.GetIsAromatic() and atom.GetFormalCharge() == 0
    ]
    unsure.sort(key=lambda atom: built.GetAtomWithIdx(atom).GetDegree())
    choices = chain.from_iterable(combinations(unsure, count) for count in range(len(unsure) + 1))
    with rdkit("rdBase").BlockLogs():
        for chosen in islice(choices, _MOST_TRIALS):
            trial = chem.RWMol(built)
            for atom in map(trial.GetAtomWithIdx, chosen):
                if atom.GetDegree() == 2:
                    atom.SetNumExplicitHs(1)
                else:
                    _make_cation(atom)
            if not chem.SanitizeMol(trial, steps, catchErrors=True):
                return trial
    built.UpdatePropertyCache(strict=False)
    chem.GetSymmSSSR(built)
    return built


def _add_implied_charges(built: Any) -> None:
    """Nitrogen with four bonds is a cation, as in a nitro group, and so is oxygen with three."""
    for atom in map(built.GetAtomWithIdx, range(built.GetNumAtoms())):
        usual = {7: 3, 8: 2}.get(atom.GetAtomicNum())
        if usual is None or atom.GetFormalCharge() or atom.GetIsAromatic():
            continue
        if sum(bond.GetValenceContrib(atom) for bond in atom.GetBonds()) == usual + 1:
            _make_cation(atom)


def _make_cation(atom: Any) -> None:
    atom.SetFormalCharge(1)
    ends = (bond.GetOtherAtom(atom) for bond in atom.GetBonds() if bond.GetBondType() == bond_types()["single"])
    if oxide := next((end for end in ends if end.GetAtomicNum() == 8 and end.GetDegree() == 1), None):
        oxide.SetFormalCharge(-1)
