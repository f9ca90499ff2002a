"""Fragments as SMARTS queries, which match in RDKit just where the fragments do in mining.

An atom matches by element, and by charge if the labels hold charges. A bond matches by type. Under the ring rule a bond
that lies on no small ring of the fragment must lie on none in the molecule, which is written ``!@``.

That is too strict in one place: RDKit calls the bonds of a macrocycle ring bonds, and the ring rule does not. SMARTS
cannot ask for the size of a bond's ring, only for that of an atom's. So where a mined molecule holds the fragment only
along a macrocycle, the query lists that placement as an alternative, in which those bonds have an end in no small ring.

It is too lax in another: RDKit sees no ring through a dative bond. So where a mined chelate would match falsely, chain
bonds must also be far from dative bonds, and the chelates that do hold the fragment get alternatives in the same way.
"""

from collections.abc import Collection, Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from graphlode._chemistry.fragments import Atom, Fragment, atom_of, atoms_of, rdkit, skeleton
from graphlode._containers.database import Database
from graphlode._results import matching
from graphlode._results.record import Record

_BONDS = {"single": "-", "double": "=", "triple": "#", "quadruple": "$", "aromatic": ":"}

# SMARTS has "->" for a dative bond, but RDKit reads no form of it that leaves the direction open.
_OTHER_BOND = "&".join(f"!{symbol}" for symbol in _BONDS.values())

_LARGEST_RING = 8
_IN_NO_SMALL_RING = f"&!r{{3-{_LARGEST_RING}}}"
_JOINS_RINGS = "&x{3-}"

# These two spell out paths, so they do not depend on the rings that RDKit perceives.
_ON_NO_SMALL_CYCLE = "".join(f"&!$(*1{'~*' * others}~1)" for others in range(2, _LARGEST_RING))
_FAR_FROM_DATIVE = "".join(f"&!$(*{'~*' * bonds}{_OTHER_BOND}*)" for bonds in range(_LARGEST_RING // 2))

#: So many occurrences in a macrocyclic molecule are compared, to find one that SMARTS can describe exactly.
_MOST_PLACEMENTS = 200


class _Query(NamedTuple):
    """The text of each atom, without its brackets, and of each bond."""

    atoms: list[str]
    bonds: list[tuple[int, int, str]]

    def text(self) -> str:
        chem = rdkit()
        query = chem.RWMol()
        for atom in self.atoms:
            query.AddAtom(_parsed_atom(atom))
        for source, target, bond in self.bonds:
            query.ReplaceBond(query.AddBond(source, target) - 1, _parsed_bond(bond))
        return str(chem.MolToSmarts(query, rootedAtAtom=0))

    def off_rings(self, bonds: Collection[int]) -> "_Query":
        marked = [(*bond[:2], bond[2] + "&!@" * (number in bonds)) for number, bond in enumerate(self.bonds)]
        return self._replace(bonds=marked)

    def where(self, conditions: dict[int, str]) -> "_Query":
        return self._replace(atoms=[atom + conditions.get(number, "") for number, atom in enumerate(self.atoms)])


@cache
def _parsed_atom(text: str) -> Any:
    return rdkit().AtomFromSmarts(f"[{text}]")


@cache
def _parsed_bond(text: str) -> Any:
    return rdkit().BondFromSmarts(text)


def queries(record: Record) -> list[str]:
    """The SMARTS of every row."""
    rdkit()
    labels = record.frame["labels"].explode().unique().to_list()
    labels += record._source._parts.vertex_labels.originals() if record._source is not None else []
    known = [atom for label in labels if (atom := atom_of(label))]
    has_charges = matching.has_charges(record) or any(atom.charge for atom in known)
    groups = sorted({atom.group for atom in known} - {0})

    def atom_text(atom: Atom) -> str:
        text = f"{atom.group or ''}#{atom.number}" + (f"&{atom.charge:+d}" if has_charges else "")
        return text + "".join(f"&!{group}*" for group in groups if atom.number == atom.group == 0)

    def query(fragment: Fragment) -> _Query:
        bonds = [(source, target, _BONDS.get(label, _OTHER_BOND)) for source, target, label in fragment.bonds]
        return _Query(list(map(atom_text, atoms_of(fragment))), bonds)

    plain = map(query, Fragment.of_rows(record))
    return list(_with_ring_rule(record, plain) if matching.has_whole_rings(record) else map(_Query.text, plain))


def _with_ring_rule(record: Record, plain: Iterator[_Query]) -> Iterator[str]:
    disputed = _Disputed(record)
    for row, (query, in_ring) in enumerate(zip(plain, matching.ring_edges(record), strict=True)):
        chain = set(np.flatnonzero(~in_ring).tolist())
        forms, holders = [query.off_rings(chain).text()], disputed.holders(row) if chain else []
        is_misled = bool(chain) and any(_matches(host.molecule, forms) for host in disputed.chelates_without(row))
        if is_misled:
            ends = (end for number in chain for end in query.bonds[number][:2])
            forms = [query.where(dict.fromkeys(ends, _FAR_FROM_DATIVE)).off_rings(chain).text()]
        for host in holders:
            if not _matches(host.molecule, forms):
                placements = matching.placements(record.take([row]), host.graph, _MOST_PLACEMENTS)[1].tolist()
                described = [_as_placed(query, chain, host.molecule, images, is_misled) for images in placements]
                forms.append(min(described, key=lambda form: sum(_JOINS_RINGS in atom for atom in form.atoms)).text())
        either = ";" + ",".join(f"$({form})" for form in forms)
        yield forms[0] if len(forms) == 1 else query.where({0: either}).text()


def _matches(molecule: Any, forms: list[str]) -> bool:
    return any(molecule.HasSubstructMatch(rdkit().MolFromSmarts(form)) for form in forms)


class _Host(NamedTuple):
    #: A database of this one graph.
    graph: Database
    molecule: Any
    is_chelate: bool


def _as_placed(query: _Query, chain: set[int], molecule: Any, images: list[int], is_misled: bool) -> _Query:
    """The query for one occurrence in a molecule whose rings are disputed. If RDKit `is_misled` by a chelate, cycles
    are spelled out."""
    is_free = _ON_NO_SMALL_CYCLE if is_misled else _IN_NO_SMALL_RING
    free_atoms = molecule.GetSubstructMatches(rdkit().MolFromSmarts(f"[*{is_free}]"), maxMatches=2**31)
    conditions: dict[int, str] = {}
    acyclic = set()
    for number in chain:
        ends = query.bonds[number][:2]
        free = [end for end in ends if (images[end],) in free_atoms]
        if is_misled and free:
            conditions |= dict.fromkeys(free, is_free)
        elif not molecule.GetBondBetweenAtoms(*(images[end] for end in ends)).IsInRing():
            acyclic.add(number)
        else:
            conditions |= dict.fromkeys(free, is_free) or dict.fromkeys(ends, _JOINS_RINGS)
    return query.where(conditions).off_rings(acyclic)


class _Disputed:
    """The mined molecules in which RDKit and the ring rule may see different rings."""

    def __init__(self, record: Record) -> None:
        self._offsets, self._holders = np.zeros(len(record) + 1, np.int64), np.empty(0, np.uint32)
        self._hosts: list[_Host] = []
        if (source := record._source) is None:
            return
        arrays = source._parts.arrays
        dative = np.flatnonzero(arrays.edge_labels == source._parts.edge_labels.find(["dative"])[0])
        chelates = np.searchsorted(arrays.edge_offsets, dative, "right") - 1
        numbers = np.union1d(matching.macrocyclic(source), chelates)
        for number in numbers.tolist():
            molecule = skeleton(Fragment.of_graph(source, number))
            rdkit().GetSymmSSSR(molecule)
            self._hosts.append(_Host(source[[number]], molecule, number in chelates))
        if self._hosts:
            self._offsets, self._holders = matching.holders(record, source[numbers])

    def _numbers(self, row: int) -> list[int]:
        return [int(number) for number in self._holders[self._offsets[row] : self._offsets[row + 1]]]

    def holders(self, row: int) -> list[_Host]:
        return [self._hosts[number] for number in self._numbers(row)]

    def chelates_without(self, row: int) -> list[_Host]:
        holders = set(self._numbers(row))
        return [host for number, host in enumerate(self._hosts) if host.is_chelate and number not in holders]
