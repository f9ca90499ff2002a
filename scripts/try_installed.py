"""Uses an installed graphlode once with each of its dependencies. check-packages runs it beside a sets.parquet."""

import importlib.resources
import io
import sys
from pathlib import Path

import networkx as nx
import numpy as np

import graphlode as gl


def try_base() -> None:
    assert importlib.resources.files(gl).joinpath("py.typed").is_file()
    found = gl.read_patterns("sets.parquet")
    assert found.complete and found.frame["confirmed"].all() and len(found) > 0
    found.write("report.html")
    assert "<script" in Path("report.html").read_text(encoding="utf-8")
    for write in (nx.write_gml, nx.write_graphml, nx.write_pajek, nx.write_edgelist):
        write(nx.Graph([("a", "b", {"weight": 1e-5})]), "network")
        assert gl.read_graph("network").edges.rows() == [("a", "b", 1e-5)]
    assert len(gl.cohesive_sets(np.ones((2, 3, 3)), 2, min_size=3)) == 1
    assert len(gl.frequent_itemsets(io.StringIO("a,b\n1,1\n1,0\n"), 1)) == 3


def try_extras() -> None:
    import xlsxwriter
    from distributed import Client
    from sklearn.linear_model import LogisticRegression
    from sklearn.model_selection import cross_val_score
    from sklearn.pipeline import make_pipeline

    from graphlode.sklearn import SubgraphFeatures

    with xlsxwriter.Workbook("molecules.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([("smiles", "class"), *[("c1ccccc1O", 1), ("CCN", 0)] * 4]):
            sheet.write_row(number, 0, row)
    database = gl.read_database("molecules.xlsx")
    model = make_pipeline(SubgraphFeatures(sparse=True), LogisticRegression())
    assert cross_val_score(model, database, database.classes, cv=2).min() == 1
    fragments = gl.frequent_subgraphs(database, 4)
    for patterns in (fragments, gl.read_patterns("sets.parquet")):
        patterns.plot("picture.png")
        assert Path("picture.png").stat().st_size > 0
    assert len(fragments.to_pandas()) == len(fragments)
    with Client(processes=False, dashboard_address=None) as client:
        assert gl.frequent_subgraphs(database, 4, executor=client).frame.equals(fragments.frame)


if __name__ == "__main__":
    try_base()
    if sys.argv[1] == "extras":
        try_extras()
