"""Pictures of fragments, alone or marked in a molecule that holds them."""

import io
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from graphlode._chemistry import fragments
from graphlode._chemistry.fragments import Fragment, rdkit
from graphlode._containers.database import Database
from graphlode._errors import InputError, import_extra
from graphlode._results import matching
from graphlode._results.record import Record

_HIGHLIGHT = (1.0, 0.78, 0.42)

#: The width of the bitmap on a panel: 300 dots an inch for a panel of three inches.
_PANEL_PIXELS = 900

#: A bond is at most this share of the picture's width, so that small fragments are not blown up.
_LONGEST_BOND = 0.14


class _Scene(NamedTuple):
    molecule: Any
    #: What is highlighted.
    atoms: list[int]
    bonds: list[int]
    note: str = ""


def svg(record: Record, row: int, width: int, height: int, within: Any = None) -> str:
    """An ``<svg>`` element. `within` is as for `draw`."""
    text = _rendered(rdkit("Chem.Draw.rdMolDraw2D").MolDraw2DSVG(width, height), _scene(record, row, within))
    return str(text[text.index("<svg") :])


def draw(panel: Any, record: Record, row: int, within: Any = None) -> None:
    """Draws on a matplotlib Axes.

    With `within`, draws that molecule and highlights the fragment. It is the id of a mined graph, a SMILES, an RDKit
    molecule, or True for the smallest mined molecule that holds the fragment.
    """
    canvas = rdkit("Chem.Draw.rdMolDraw2D").MolDraw2DCairo(_PANEL_PIXELS, _PANEL_PIXELS * 5 // 6)
    png = _rendered(canvas, _scene(record, row, within))
    panel.imshow(import_extra("matplotlib.image", "plot", "drawing").imread(io.BytesIO(png)))
    panel.set_axis_off()


def _rendered(canvas: Any, scene: _Scene) -> Any:
    options, width = canvas.drawOptions(), canvas.Width()
    options.fixedBondLength = _LONGEST_BOND * width
    options.bondLineWidth = max(1.5, width / 220)
    options.maxFontSize, options.legendFontSize = width // 13, width // 22
    options.setHighlightColour(_HIGHLIGHT)
    # An aromatic ring that is broken has no Kekulé form, and is drawn with dashed bonds.
    options.prepareMolsBeforeDrawing = False
    chem, molecule = rdkit(), rdkit().RWMol(scene.molecule)
    with rdkit("rdBase").BlockLogs():
        chem.KekulizeIfPossible(molecule, clearAromaticFlags=True)
        rdkit("Chem.rdDepictor").Compute2DCoords(molecule)
        canvas.DrawMolecule(molecule, highlightAtoms=scene.atoms, highlightBonds=scene.bonds, legend=scene.note)
    canvas.FinishDrawing()
    return canvas.GetDrawingText()


def _scene(record: Record, row: int, within: Any) -> _Scene:
    pattern = record.take([row])
    (fragment,) = Fragment.of_rows(pattern)
    if within is None or within is False:
        molecule = fragments.molecule(fragment, kekule=True)
        # An open valence of a fragment need not hold a hydrogen.
        for atom in molecule.GetAtoms():
            atom.SetNoImplicit(True)
        molecule.UpdatePropertyCache(strict=False)
        return _Scene(molecule, [], [])
    graph, molecule, note = _host(pattern, within)
    for images in matching.placements(pattern, graph, 1)[1].tolist():
        bonds = [molecule.GetBondBetweenAtoms(images[source], images[target]) for source, target, _ in fragment.bonds]
        return _Scene(molecule, images, [bond.GetIdx() for bond in bonds], note)
    return _Scene(molecule, [], [], f"not in {note.removeprefix('in ') or 'this molecule'}")


def _host(pattern: Record, within: Any) -> tuple[Database, Any, str]:
    """The molecule to draw, as a database of one graph and for RDKit with the same numbering, and its caption."""
    source = pattern._source
    if within is True:
        if source is None:
            raise InputError(
                "within=True needs the database, which a saved result lacks; pass database= to read_patterns"
            )
        holders = matching.holders(pattern, source)[1]
        if not len(holders):
            raise InputError("no molecule of the database holds this pattern; give one as within=")
        return _mined(source, int(holders[np.diff(source._parts.arrays.vertex_offsets)[holders].argmin()]))
    if source is not None and isinstance(within, Hashable) and within in (ids := source.ids):
        return _mined(source, ids.index(within))
    with rdkit("rdBase").BlockLogs():
        molecule = rdkit().MolFromSmiles(within) if isinstance(within, str) else within
    if not hasattr(molecule, "GetAtoms"):
        raise InputError(
            f"within={within!r} is not the id of a mined graph, a SMILES that RDKit accepts, or an RDKit molecule"
        )
    return matching.database_for(pattern, [molecule], {}), molecule, ""


def _mined(source: Database, number: int) -> tuple[Database, Any, str]:
    graph = source[[number]]
    fragment = Fragment.of_graph(graph, 0)
    return graph, _as_read(graph, fragment) or fragments.molecule(fragment, kekule=True), f"in molecule {graph.ids[0]}"


def _as_read(graph: Database, fragment: Fragment) -> Any:
    """The molecule of a SMILES among the properties, which has the charges and hydrogens that the graph lacks."""
    properties = graph.properties
    texts = [] if properties is None else [properties[name][0] for name in properties.columns if "smi" in name.lower()]
    wanted = [atom.number for atom in fragments.atoms_of(fragment)], {frozenset(bond[:2]) for bond in fragment.bonds}
    with rdkit("rdBase").BlockLogs():
        for molecule in filter(None, (rdkit().MolFromSmiles(text) for text in texts if isinstance(text, str))):
            bonds = {frozenset((bond.GetBeginAtomIdx(), bond.GetEndAtomIdx())) for bond in molecule.GetBonds()}
            if ([atom.GetAtomicNum() for atom in molecule.GetAtoms()], bonds) == wanted:
                return molecule
    return None
