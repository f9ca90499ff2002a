import pickle
import sys

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from rdkit import Chem
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV, cross_val_score, train_test_split
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

import graphlode as gl
from graphlode.sklearn import SubgraphFeatures
from oracles import subgraphs
from strategies import databases

SMILES = [
    "CC(=O)Oc1ccccc1C(=O)O",
    "Cn1cnc2c1c(=O)n(C)c(=O)n2C",
    "N#Cc1ccccc1Cl",
    "C1CC1[N+](=O)[O-]",
    "[Na+].[Cl-]",
    "OCC1CC1",
]


@given(graphs=databases(), others=databases())
def test_transform_agrees_with_brute_force(graphs, others):
    patterns = gl.frequent_subgraphs(graphs, 1, min_edges=0)
    # Cutting the edges keeps the brute force quick where an undirected graph has become a directed one.
    others = [type(graphs[0])(graph) for graph in [*others, *graphs]]
    for graph in others:
        graph.remove_edges_from(list(graph.edges)[8:])
    wanted = [subgraphs.of_row(row, patterns.directed) for row in patterns]
    truth = [[pattern in held for pattern in wanted] for held in map(subgraphs.of_graph, others)]
    assert patterns.transform(others).tolist() == truth
    assert patterns.transform(others, sparse=True).toarray().tolist() == truth


def test_transform_refuses_labels_of_another_type(file):
    graph = nx.Graph([(0, 1, {"label": 1})])
    with pytest.raises(gl.InputError, match="labels from a file are text"):
        gl.frequent_subgraphs(file("t # 0\nv 0\nv 1\ne 0 1 1\n"), 1).transform([graph])


def test_rejected_records_are_numbered_and_the_others_keep_their_ids(file):
    blocks = [
        Chem.MolToMolBlock(Chem.MolFromSmiles(smiles, sanitize=False)) + "> <active>\nyes\n\n$$$$\n"
        for smiles in ("CCO", "FF(F)F", "C#N")
    ]
    for path in (
        file("CCO ethyl alcohol\nFF(F)F bad\nC#N prussic acid\n", "a.smi"),
        file("id,SMILES\na,CCO\nb,C1CC\nc,C#N\n", "a.csv"),
        file("".join(blocks)),
    ):
        with pytest.warns(gl.InputWarning, match="record 2"):
            database = gl.read_database(path)
        assert (database.ids, database.rejected) == ([0, 2], [1])
        assert database.edges["label"].to_list() == ["single", "single", "triple"]
        assert len(database.properties) == 2


def test_transformer_in_a_grid_search():
    smiles = ["C" * size + tail for size in range(1, 9) for tail in ("C(=O)O", "CN")]
    search = GridSearchCV(
        make_pipeline(SubgraphFeatures(0.3, sparse=True), SVC(kernel="linear")),
        {"subgraphfeatures__max_edges": [1, 3]},
        cv=2,
        error_score="raise",
    )
    model = pickle.loads(pickle.dumps(search.fit(smiles, [1, 0] * 8)))
    assert model.predict(["CC(C)C(=O)O", "CC(C)CN"]).tolist() == [1, 0]


def test_transformer_takes_every_kind_of_list():
    features = clone(SubgraphFeatures(2, max_edges=3)).fit(SMILES)
    matrix, names = features.transform(SMILES), features.get_feature_names_out()
    assert len(set(names)) == matrix.shape[1] > 5
    graphs = gl.Database.from_molecules(SMILES).to_networkx()
    for same in (
        np.array(SMILES),
        pd.Series(SMILES, index=range(9, 15)),
        pd.DataFrame({"smiles": SMILES}),
        pd.DataFrame({"N": range(6), "SMILES": SMILES}, index=range(9, 15)),
        pl.DataFrame({"smiles": SMILES, "C": range(6)}),
        list(map(Chem.MolFromSmiles, SMILES)),
        graphs,
    ):
        assert np.array_equal(features.transform(same), matrix)
    with pytest.warns(gl.InputWarning, match="entry 1"):
        assert np.array_equal(features.transform([SMILES[0], "C1", SMILES[2]]), [matrix[0], 0 * matrix[1], matrix[2]])
    assert list(features.set_output(transform="pandas").transform(SMILES).columns) == list(names)


@pytest.mark.parametrize(
    "rejected", [["C1CC"], [None, ""], pd.Series(["C1CC", np.nan]), pd.DataFrame({"id": [1], "smiles": ["C1CC"]})]
)
def test_only_rejected_molecules_give_zeros(rejected):
    features = SubgraphFeatures(2, max_edges=2).fit(SMILES)
    with pytest.warns(gl.InputWarning, match="rejected"):
        assert np.array_equal(features.transform(rejected), np.zeros((len(rejected), len(features.patterns_))))
    with pytest.raises(gl.InputError, match="no molecule"):
        features.fit(rejected)


def test_a_frame_without_molecules_is_refused():
    with pytest.raises(gl.InputError, match="column"):
        SubgraphFeatures(1).fit(pd.DataFrame({"C": [1.5, 2.5], "N": [0.5, 0.1]}))


def test_discriminative_features_are_chosen_in_each_fold():
    smiles, y = ["C" * size + tail for size in range(1, 11) for tail in ("C(=O)O", "CN")], np.array([1, 0] * 10)
    database = gl.Database.from_molecules(smiles)
    features = SubgraphFeatures(2, kind="discriminative", top_k=2, max_edges=2)
    scores = cross_val_score(make_pipeline(features, SVC(kernel="linear")), database, y, cv=2, error_score="raise")
    assert scores.tolist() == [1, 1]
    train, test, y_train, y_test = train_test_split(database, y, random_state=0, stratify=y)
    features.fit(train, y_train)
    assert features.patterns_.frame["support"].sum() == len(train)
    assert np.array_equal(features.transform(test).T, [y_test == int(c) for c in features.patterns_.frame["class"]])
    with pytest.warns(gl.InputWarning, match="rejected"):
        one_sided = clone(features).set_params(positive=0, significance=0.05, top_k=None).fit(["C1", *smiles], [1, *y])
    assert set(one_sided.patterns_.frame["negative_support"]) == {0}
    for bad, message in [(None, "fit.X, y"), (np.linspace(0, 1, 20), "continuous")]:
        with pytest.raises(gl.InputError, match=message):
            features.fit(smiles, bad)


def test_features_follow_rings_charges_and_counts():
    features = SubgraphFeatures(1, max_edges=1, rings="whole", charges=True, counts=True).fit(["C[NH3+]"])
    model = pickle.loads(pickle.dumps(features))
    assert model.transform(["C[N+](C)(C)C", "CN", "C[NH+]1CCCC1"]).tolist() == [[4], [0], [1]]


@pytest.mark.parametrize(
    ("module", "extra", "call"),
    [
        ("rdkit.Chem", "rdkit", lambda: gl.Database.from_molecules(["C"])),
        ("matplotlib.pyplot", "plot", lambda: gl.frequent_itemsets([[1]], 1).plot()),
    ],
)
def test_a_missing_extra_gives_the_command(module, extra, call, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(gl.MissingExtraError, match=rf'pip install "graphlode\[{extra}\]"'):
        call()
