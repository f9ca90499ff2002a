"""Fragments as SMARTS queries, which match in RDKit just where the fragments do in mining.

An atom matches by element, and by charge if the labels hold charges. A bond matches by type. Under the ring rule a bond
that lies on no small ring of the fragment must lie on none in the molecule, which is written ``!@``.

That is too strict in one place: RDKit calls the bonds of a macrocycle ring bonds, and the ring rule does not. SMARTS
cannot ask for the size of a bond's ring, only for that of an atom's. So where a mined molecule holds the fragment only
along a macrocycle, the query lists that placement as an alternative, in which those bonds have an end in no small ring.
"""

from collections.abc import Collection, Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from graphlode._chemistry.fragments import Atom, Fragment, atom_of, atoms_of, rdkit, skeleton
from graphlode._results import matching
from graphlode._results.record import Record

_BONDS = {"single": "-", "double": "=", "triple": "#", "quadruple": "$", "aromatic": ":"}

# SMARTS has "->" for a dative bond, but RDKit reads no form of it that leaves the direction open.
_OTHER_BOND = "&".join(f"!{symbol}" for symbol in _BONDS.values())

_LARGEST_RING = 8
_IN_NO_SMALL_RING = f"&!r{{3-{_LARGEST_RING}}}"
_JOINS_RINGS = "&x{3-}"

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
    macrocycles = _Macrocycles(record)
    for row, (query, in_ring) in enumerate(zip(plain, matching.ring_edges(record), strict=True)):
        chain = set(np.flatnonzero(~in_ring).tolist())
        forms = [query.off_rings(chain).text()]
        for graph, molecule in macrocycles.that_hold(row) if chain else ():
            if not any(molecule.HasSubstructMatch(rdkit().MolFromSmarts(form)) for form in forms):
                placements = matching.placements(record.take([row]), graph, _MOST_PLACEMENTS)[1].tolist()
                described = [_as_placed(query, chain, molecule, images) for images in placements]
                forms.append(min(described, key=lambda form: sum(_JOINS_RINGS in atom for atom in form.atoms)).text())
        first = query.atoms[0] + ";" + ",".join(f"$({form})" for form in forms)
        yield forms[0] if len(forms) == 1 else query._replace(atoms=[first, *query.atoms[1:]]).text()


def _as_placed(query: _Query, chain: set[int], molecule: Any, images: list[int]) -> _Query:
    """The query for one occurrence, some of whose `chain` bonds lie in a macrocycle."""
    rings, conditions, acyclic = molecule.GetRingInfo(), {}, set()
    for number in chain:
        ends = query.bonds[number][:2]
        if not molecule.GetBondBetweenAtoms(*(images[end] for end in ends)).IsInRing():
            acyclic.add(number)
        elif free := [end for end in ends if rings.MinAtomRingSize(images[end]) > _LARGEST_RING]:
            conditions |= dict.fromkeys(free, _IN_NO_SMALL_RING)
        else:
            conditions |= dict.fromkeys(ends, _JOINS_RINGS)
    atoms = [atom + conditions.get(number, "") for number, atom in enumerate(query.atoms)]
    return query._replace(atoms=atoms).off_rings(acyclic)


class _Macrocycles:
    """The mined molecules that have a bond on a large ring only."""

    def __init__(self, record: Record) -> None:
        self._offsets, self._holders = np.zeros(len(record) + 1, np.int64), np.empty(0, np.uint32)
        if record._source is None or not len(numbers := matching.macrocyclic(record._source)):
            return
        self._database = record._source[numbers]
        self._offsets, self._holders = matching.holders(record, self._database)
        self._made: dict[int, tuple[Any, Any]] = {}

    def that_hold(self, row: int) -> Iterator[tuple[Any, Any]]:
        """Each as a database of one graph, and as an RDKit molecule."""
        for number in self._holders[self._offsets[row] : self._offsets[row + 1]].tolist():
            if number not in self._made:
                molecule = skeleton(Fragment.of_graph(self._database, number))
                rdkit().GetSymmSSSR(molecule)
                self._made[number] = self._database[[number]], molecule
            yield self._made[number]
