"""Patterns as SMARTS."""

from typing import Any

from graphlode._errors import InputError, import_extra

_BONDS = {"single": "-", "double": "=", "triple": "#", "quadruple": "$", "aromatic": ":"}


def smarts(labels: list[Any], edges: list[dict[str, Any]]) -> str:
    """Atoms match by element and bonds by type, as in mining. A bond of a type that SMARTS lacks matches any."""
    chem = import_extra("rdkit.Chem", "rdkit", "working with molecules")
    table = chem.GetPeriodicTable()
    elements = {table.GetElementSymbol(number): number for number in range(119)}
    known_bonds = {name.lower() for name in chem.BondType.names}
    for label in [
        *(label for label in labels if label not in elements),
        *(edge["label"] for edge in edges if edge["label"] not in known_bonds),
    ]:
        raise InputError(
            f"the label {label!r} is not an element or a bond type; "
            "SMARTS needs patterns that were mined from molecules"
        )
    query = chem.RWMol()
    for label in labels:
        query.AddAtom(chem.AtomFromSmarts(f"[#{elements[label]}]"))
    for edge in edges:
        count = query.AddBond(edge["source"], edge["target"])
        query.ReplaceBond(count - 1, chem.BondFromSmarts(_BONDS.get(edge["label"], "~")))
    return str(chem.MolToSmarts(query))
