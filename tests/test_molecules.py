"""Fragments as SMARTS, SMILES and pictures, and the ring rule in matching."""

import xml.etree.ElementTree as ET

import networkx as nx
import pytest
from hypothesis import given
from rdkit import Chem

import graphlode as gl
from graphlode._results import molecules
from oracles import screening, subgraphs
from strategies import labelled, random_graph, randoms

DRUGS = [
    "CC(=O)Oc1ccccc1C(=O)O",
    "Cn1cnc2c1c(=O)n(C)c(=O)n2C",
    "N#Cc1ccccc1Cl",
    "c1ccc2[nH]ccc2c1",
    "C[n+]1ccccc1",
    "C1CC1[N+](=O)[O-]",
    "CCCC[NH3+]",
    "CCCCN",
    "CC1CCCCC1",
    "[Na+].[Cl-]",
]
# Rings of more than eight atoms are rings to RDKit, and chains to the ring rule.
MACROCYCLES = ["C1CCCCCCCC1", "C1CCCCCCC1", "C1CCOCCc2ccccc2CCNC1", "C1CCCCc2ccccc2-c2ccccc2CCC1", "c1ccccc1-c1ccccc1"]
METALS = ["N->[Pt](Cl)Cl", "N[Pt](Cl)Cl", "[Pt](<-N)Cl", "C1CN->[Cu]<-N1", "CCN->[Cu]", "NCCN"]


def r_group(name):
    block = Chem.MolToMolBlock(Chem.MolFromSmiles("OCC[Xe]"))
    return Chem.MolFromMolBlock(block.replace("Xe ", f"{name:3}"))


@pytest.mark.parametrize("charges", [False, True])
@pytest.mark.parametrize("rings", ["any", "whole"])
def test_every_smarts_matches_just_its_support_in_rdkit(rings, charges):
    given = [*map(Chem.MolFromSmiles, [*DRUGS, *MACROCYCLES, *METALS, "*CCO"]), r_group("R1"), r_group("R2")]
    database = gl.Database.from_molecules(given, charges=charges)
    found = gl.frequent_subgraphs(database, 1, min_edges=0, max_edges=4 if rings == "any" else 8, rings=rings)
    matrix = found.transform(given)
    assert matrix.sum(axis=0).tolist() == found.frame["support"].to_list()
    for column, smarts in zip(matrix.T.tolist(), found.to_smarts(), strict=True):
        query = Chem.MolFromSmarts(smarts)
        assert [molecule.HasSubstructMatch(query) for molecule in given] == column, smarts


def test_a_whole_molecule_comes_back_as_its_smiles():
    for smiles in DRUGS[:-1]:
        for charges in (False, True) if "H3+" not in smiles else (True,):
            found = gl.frequent_subgraphs([smiles], 1, kind="maximal", rings="whole", charges=charges)
            assert found.to_smiles() == [Chem.CanonSmiles(smiles)]


def test_broken_rings_have_smiles_and_pictures():
    found = gl.frequent_subgraphs(DRUGS + METALS, 1, max_edges=3)
    for number, (row, smiles) in enumerate(zip(found, found.to_smiles(), strict=True)):
        parsed = Chem.MolFromSmiles(smiles, sanitize=False)
        assert (parsed.GetNumAtoms(), parsed.GetNumBonds()) == (len(row["labels"]), row["size"])
        assert "bond-0" in molecules.svg(found, number, 120, 90)


def test_the_fragment_is_highlighted_in_a_molecule():
    found = gl.frequent_subgraphs(["CCC#N", "N#Cc1ccccc1Cl"], 2, kind="maximal")

    def marked_atoms(within):
        picture = ET.fromstring(molecules.svg(found, 0, 200, 200, within))
        return sorted(shape.get("class") for shape in picture.iter() if shape.tag.endswith("ellipse"))

    assert marked_atoms(None) == marked_atoms("CCO") == []
    assert marked_atoms(True) == marked_atoms(0) == ["atom-1", "atom-2", "atom-3"]
    assert marked_atoms(1) == marked_atoms(Chem.MolFromSmiles("N#CCCO")) == ["atom-0", "atom-1", "atom-2"]
    with pytest.raises(gl.InputError, match="not the id of a mined graph"):
        marked_atoms(7)
    assert len(found.plot(within=True).axes[0].images) == 1


def test_numbered_labels_become_molecules_through_a_map(file):
    path = file("t # 0\nv 0 0\nv 1 1\nv 2 0\ne 0 1 1\ne 0 2 0\n")
    with pytest.raises(gl.InputError, match="vertex_labels="):
        gl.frequent_subgraphs(path, 1).to_smiles()
    found = gl.frequent_subgraphs(path, 1, kind="maximal", vertex_labels="C,O", edge_labels="single,double")
    assert found.to_smiles() == ["CC=O"]


def test_a_saved_result_keeps_its_rules(tmp_path):
    found = gl.frequent_subgraphs(["CCCCN", "CCCC[NH3+]", "CCCCN"], 2, rings="whole", charges=True)
    found.write(tmp_path / "a.parquet")
    saved, others = gl.read_patterns(tmp_path / "a.parquet"), ["NC1CCCCC1", "CCCC[NH3+]", "CCCCN"]
    assert saved.to_smarts() == found.to_smarts()
    assert saved.transform(others).sum(axis=1).tolist() == [1, 3, 7]


@given(rng=randoms)
def test_counts_and_occurrences_agree_with_brute_force(rng):
    rings = rng.choice(["any", "whole"])
    directed, labels = rings == "any" and rng.random() < 0.5, (rng.randint(1, 2), rng.randint(1, 2))
    graphs = [labelled(rng, random_graph(rng, 5, rng.randint(2, 6), directed), *labels) for _ in range(4)]
    found = gl.frequent_subgraphs(graphs[:2], 1, min_edges=0, rings=rings)
    held, patterns = (
        [screening.held(graph, rings) for graph in graphs],
        [subgraphs.of_row(row, directed) for row in found],
    )
    counts = [[len(places.get(pattern, ())) for pattern in patterns] for places in held]
    assert found.transform(graphs, counts=True).tolist() == counts
    assert found.transform(graphs).tolist() == [[count > 0 for count in row] for row in counts]
    row = rng.randrange(len(found))
    assert found.occurrence_counts(row).rows() == [(graph, counts[graph][row]) for graph in found.graphs(row)]
    assert sorted((graph, sorted(vertices)) for graph, vertices in found.occurrences(row)) == sorted(
        (graph, sorted(vertices)) for graph in (0, 1) for vertices, _ in held[graph].get(patterns[row], ())
    )


def test_matching_that_meets_a_limit_gives_no_partial_matrix():
    star = gl.frequent_subgraphs([nx.star_graph(12)], 1, kind="maximal")
    with pytest.raises(gl.LimitError, match="time_limit"):
        star.transform([nx.star_graph(100)], counts=True, time_limit=0.05)
