"""Whole rings, discriminative fragments, and how well they predict beside other features."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import graphlode as gl
from compare import measuring
from compare.cases import Data
from compare.measuring import header, row

COMPOUNDS = Path(__file__).parents[2] / "examples" / "data" / "compounds.csv"

#: For each TU set: its file, its positive class, and what its numbered atoms and bonds stand for.
TU_SETS = {
    "MUTAG": ("MUTAG", "1", "C,N,O,F,I,Cl,Br", "aromatic,single,double,triple"),
    "Mutagenicity": ("Mutagenicity.zip", "0", "C,O,Cl,H,N,F,Br,S,P,I", "single,double,triple"),
}

FEATURES = 500
TIME_LIMIT = 10


def _found(data: Data, name: str) -> Path | None:
    return None if data.folder is None else next(data.folder.rglob(name), None)


def _screens(data: Data) -> dict[str, tuple[gl.Database, Any]]:
    """Molecules, and which of them are active."""
    screens = {}
    for name, (file, positive, atoms, bonds) in TU_SETS.items():
        if path := _found(data, file):
            database = gl.read_database(path, vertex_labels=atoms, edge_labels=bonds)
            screens[name] = database, np.array(database.classes) == positive
    if not screens:
        database = gl.read_database(COMPOUNDS)
        screens["compounds"] = database, database.properties["active"].to_numpy() == "1"
    return screens


def _outcome(found: gl.Patterns) -> str:
    return f"{len(found):,}" + ("" if found.complete else f" (stopped by {found.info['stopped_by']})")


def rings(data: Data) -> bool:
    """Closed mining on one thread, without the reading."""
    real = [
        (path, supports)
        for name, supports in [("MUTAG", (19, 1)), ("first_5K.smi", (0.01, 5, 2))]
        if (path := _found(data, name))
    ]
    header("molecules", "support", "any: rows", "s", "whole: rows", "s", "ratio")
    for path, supports in real or [(COMPOUNDS, (0.01, 2))]:
        mine = partial(gl.frequent_subgraphs, gl.read_database(path), kind="closed", threads=1, time_limit=TIME_LIMIT)
        for support in supports:
            calls = [partial(mine, support, rings=rule) for rule in ("any", "whole")]
            measures = [partial(measuring.function, call, _outcome) for call in calls]
            loose, whole = measuring.best_rounds(measures, measuring.SHORT_SECONDS)
            row(
                path.stem,
                str(support),
                loose.answer,
                loose.seconds,
                whole.answer,
                whole.seconds,
                loose.seconds / whole.seconds,
            )
    return True


def _best(found: gl.Patterns) -> tuple[Any, ...]:
    return _outcome(found), f"{found.frame['log10_p_value'].min() or 0:.2f}", found.info["nodes"]


def discriminative(data: Data) -> bool:
    """On one thread, without the reading."""
    header("molecules", "rings", "asked", "rows", "best log10 p", "patterns visited", "s")
    for name, screen in _screens(data).items():
        mine = partial(gl.discriminative_subgraphs, *screen, threads=1, time_limit=TIME_LIMIT)
        for rule in ("any", "whole"):
            for argument, value in (("top_k", 100), ("significance", 0.05)):
                run = measuring.function(partial(mine, rings=rule, **{argument: value}), _best)
                row(name, rule, f"{argument}={value}", *run.answer, run.seconds)
    return True


def _morgan(database: gl.Database) -> Any:
    """Radius 2 and 2,048 bits. A fingerprint learns nothing from the data, so it is made once for all folds."""
    from rdkit import Chem, rdBase
    from rdkit.Chem.rdFingerprintGenerator import GetMorganGenerator

    from graphlode._chemistry.fragments import Fragment, molecule

    generator = GetMorganGenerator(radius=2, fpSize=2048)
    with rdBase.BlockLogs():
        made = [Chem.RemoveHs(molecule(Fragment.of_graph(database, n)), sanitize=False) for n in range(len(database))]
    for each in made:
        each.UpdatePropertyCache(strict=False)
        Chem.FastFindRings(each)
    return np.array([generator.GetFingerprintAsNumPy(each) for each in made])


def accuracy(data: Data) -> bool:
    """Five stratified folds, and a random forest with its default settings."""
    from sklearn.ensemble import RandomForestClassifier
    from sklearn.model_selection import StratifiedKFold, cross_validate
    from sklearn.pipeline import make_pipeline

    from graphlode.sklearn import SubgraphFeatures

    folds, forest = StratifiedKFold(5, shuffle=True, random_state=0), RandomForestClassifier(random_state=0)
    header("molecules", "features", "accuracy", "ROC AUC", "s per fold")
    for name, (database, is_active) in _screens(data).items():
        models = {"Morgan, 2,048 bits": (forest, _morgan(database))}
        for rule in ("any", "whole"):
            for kind, title in (("closed", "most frequent closed"), ("discriminative", "discriminative")):
                features = SubgraphFeatures(2, kind=kind, top_k=FEATURES, rings=rule, threads=1)
                models[f"{FEATURES} {title}, rings {rule}"] = make_pipeline(features, forest), database
        for title, (model, given) in models.items():
            scores = cross_validate(model, given, is_active, cv=folds, scoring=["accuracy", "roc_auc"])
            cells = (f"{scores[key].mean():.3f} ± {scores[key].std():.3f}" for key in ("test_accuracy", "test_roc_auc"))
            row(name, title, *cells, float(np.mean(scores["fit_time"] + scores["score_time"])))
    return True


SUITES = {"rings": rings, "discriminative": discriminative, "accuracy": accuracy}
