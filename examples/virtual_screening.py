"""From a table of SMILES and activities to a picture of the fragments that mark the active compounds.

    python examples/virtual_screening.py [TABLE [COLUMN [POSITIVE]]]

The table needs a SMILES column and a column of classes. The default table is made up: see make_compounds.py. Needs
``pip install ".[rdkit,plot,sklearn]"``.
"""

import argparse
from pathlib import Path

import polars as pl
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import StratifiedKFold, cross_val_score
from sklearn.pipeline import make_pipeline

import graphlode as gl
from graphlode.sklearn import SubgraphFeatures

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("table", nargs="?", default=Path(__file__).parent / "data" / "compounds.csv")
parser.add_argument("column", nargs="?", default="active", help="the column of classes")
parser.add_argument("positive", nargs="?", help="the class of the active compounds")
given = parser.parse_args()

compounds = gl.read_database(given.table)
found = gl.discriminative_subgraphs(compounds, given.column, positive=given.positive, rings="whole")
actives, inactives = found.info["positives"], found.info["negatives"]
print(f"{actives} active and {inactives} inactive compounds")

# The best rows are variants of each other. Of the strongly enriched, take the few that cover the most compounds.
enrichment = (pl.col("positive_support") / actives) / (pl.col("negative_support") / inactives)
best = (found.filter(enrichment >= 4) or found).representatives(4)
for row, smiles, smarts in zip(best, best.to_smiles(), best.to_smarts(), strict=True):
    counts = f"{row['positive_support']} active, {row['negative_support']} inactive"
    print(f"{smiles}: in {counts}, log10 p = {row['log10_p_value']:.1f}\n    {smarts}")
best.plot("fragments.png")
best.plot("fragments_in_molecules.png", within=True)
print("drew fragments.png and fragments_in_molecules.png")

# Do such fragments predict? They are chosen inside each fold, so nothing leaks from the compounds that are held out.
model = make_pipeline(SubgraphFeatures(2, kind="discriminative", rings="whole"), LogisticRegression())
is_active = (compounds.properties[given.column] == found.parameters["positive"]).to_numpy()
folds = StratifiedKFold(5, shuffle=True, random_state=0)
print("ROC AUC per fold:", cross_val_score(model, compounds, is_active, cv=folds, scoring="roc_auc").round(2))
