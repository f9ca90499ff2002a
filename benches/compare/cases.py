"""The inputs: those that ``cases.json`` lists for a data folder, or generated ones."""

import gzip
import json
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

import graphlode as gl


@dataclass(frozen=True)
class Case:
    #: Not compressed, since the peers read plain text.
    path: Path
    call: str
    args: dict[str, Any]

    def run(self, **more: Any) -> partial[Any]:
        return partial(getattr(gl, self.call), self.path, **{"threads": 1, **self.args, **more})

    def __str__(self) -> str:
        return f"{self.path.stem}, " + ", ".join(str(value) for value in self.args.values())


class Data:
    """``cases.json`` is a list of objects with ``group``, ``file``, ``call`` and ``args``."""

    def __init__(self, folder: Path | None, scratch: Path, programs: dict[str, Path | None]) -> None:
        self.folder, self.scratch = folder, scratch
        #: The peers that no registry has, where their paths were given.
        self.programs = programs
        if folder is None:
            self._listed = _generate(scratch)
        else:
            found = [path for path in (folder / "cases.json", folder.resolve().parent / "cases.json") if path.exists()]
            if not found:
                raise SystemExit(f"there is no cases.json in {folder} or beside it")
            self._listed = json.loads(found[0].read_text())

    def cases(self, group: str) -> list[Case]:
        return [
            Case(self.plain(case["file"]), case["call"], case["args"])
            for case in self._listed
            if case["group"] == group
        ]

    def plain(self, name: str) -> Path:
        path = (self.folder or self.scratch) / name
        if path.suffix != ".gz":
            return path
        (self.scratch / path.stem).write_bytes(gzip.decompress(path.read_bytes()))
        return self.scratch / path.stem


def write_database(database: gl.Database, path: Path) -> Path:
    """As gSpan text. The graphs and their vertices must be numbered from 0."""
    on_vertices, on_edges = (
        pl.format(" {}", pl.col("probability").round(3)) if (frame["probability"] < 1).any() else pl.lit("")
        for frame in (database.vertices, database.edges)
    )
    lines = [
        pl.DataFrame({"graph": database.ids}).select("graph", line=pl.format("t # {}", "graph")),
        database.vertices.select(
            "graph", line=pl.format("v {} {}{}", "vertex", pl.col("label").fill_null(0), on_vertices)
        ),
        database.edges.select(
            "graph", line=pl.format("e {} {} {}{}", "source", "target", pl.col("label").fill_null(0), on_edges)
        ),
    ]
    pl.concat(lines).sort("graph", maintain_order=True).select("line").write_csv(path, include_header=False)
    return path


def communities(vertices: int, seed: int = 0) -> gl.Graph:
    """Three edges a vertex, in groups of ten."""
    return gl.datasets.block_network(
        vertices, edges_per_vertex=3, mixing=0.15, inner_probability=(0.2, 0.95), outer_probability=(0, 0.2), seed=seed
    )


def worlds_of(graph: gl.Graph, count: int) -> pl.DataFrame:
    """Layers that are worlds of a network, with weights from 1 to 4."""
    random, edges = np.random.default_rng(0), graph.edges
    drawn = (
        edges.select("source", "target", weight=random.integers(1, 5, len(edges))).filter(
            random.random(len(edges)) < edges["probability"].to_numpy()
        )
        for _ in range(count)
    )
    return pl.concat(layer.select(pl.lit(number).alias("layer"), pl.all()) for number, layer in enumerate(drawn))


def write_baskets(shares: Any, count: int, path: Path) -> Path:
    random = np.random.default_rng(0)
    path.write_text(
        "".join(" ".join(map(str, np.flatnonzero(random.random(len(shares)) < shares))) + "\n" for _ in range(count))
    )
    return path


def _generate(folder: Path) -> list[dict[str, Any]]:
    make = partial(gl.datasets.kuramochi_karypis, graph_size=25, patterns=40, vertex_labels=4)
    write_database(make(2000, probability_mean=1, probability_sd=0), folder / "graphs.txt")
    write_database(make(400, probability_mean=0.8), folder / "uncertain.txt")
    communities(3000).edges.write_csv(folder / "communities.csv")
    worlds_of(communities(300), 8).write_csv(folder / "layers.csv")
    write_baskets(0.95 - np.arange(45) / 60, 3000, folder / "dense.dat")
    write_baskets(2 / (np.arange(2000) + 5), 50_000, folder / "sparse.dat")
    listed = [
        *(("frequent", "graphs.txt", "frequent_subgraphs", {"min_support": support}) for support in (60, 20)),
        *(
            ("reliable", "communities.csv", "reliable_subgraphs", {"min_reliability": 0.9, "kind": kind})
            for kind in ("all", "maximal")
        ),
        *(
            ("coherent", "layers.csv", "coherent_subgraphs", {"min_support": 3, "max_spread": spread})
            for spread in (1, None)
        ),
        ("uncertain", "uncertain.txt", "expected_subgraphs", {"min_support": 0.05}),
        ("uncertain", "uncertain.txt", "probable_subgraphs", {"min_support": 0.05, "min_probability": 0.9}),
        *(
            ("itemsets", "dense.dat", "frequent_itemsets", {"min_support": 800, "kind": kind})
            for kind in ("all", "closed", "maximal")
        ),
        ("itemsets", "sparse.dat", "frequent_itemsets", {"min_support": 8, "kind": "maximal"}),
    ]
    return [dict(zip(("group", "file", "call", "args"), case, strict=True)) for case in listed]
