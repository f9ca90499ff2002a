"""Virtual screening as in Deshpande, Kuramochi, Wale and Karypis: mine, make features, and train an SVM.

The molecules are generated, and "active" by a made-up rule: a nitro group together with an aromatic ring that holds
nitrogen. Needs ``pip install ".[rdkit,sklearn]"``.
"""

import numpy as np
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import Pipeline
from sklearn.svm import SVC

from graphlode.sklearn import SubgraphFeatures

random = np.random.default_rng(0)
cores = ["c1cc({})ccc1{}", "c1nc({})ccc1{}", "c1cc({})ncc1{}", "C1CC({})CCC1{}", "C1CC({})NCC1{}"]
groups = ["[N+](=O)[O-]", "[N+](=O)[O-]", "Cl", "O", "N", "C(=O)O", "C#N", "OC", "S"]
smiles = [
    random.choice(cores).format(*("C" * random.integers(3) + group for group in random.choice(groups, 2)))
    for _ in range(240)
]
active = ["[N+]" in molecule and "n" in molecule for molecule in smiles]

# The patterns are mined inside each fold, so nothing leaks from the molecules that are held out.
model = Pipeline([("subgraphs", SubgraphFeatures(0.1, kind="closed")), ("svm", SVC(kernel="linear"))])
search = GridSearchCV(model, {"subgraphs__max_edges": [2, 5]}, cv=3, scoring="roc_auc")
print("ROC AUC per fold:", cross_val_score(search, smiles, active, cv=3, scoring="roc_auc").round(3))

best = search.fit(smiles, active).best_estimator_
weights = best["svm"].coef_[0]
for feature in np.argsort(weights)[::-1][:3]:
    print(f"weight {weights[feature]:.2f}: {best['subgraphs'].patterns_.to_smarts(feature)}")
