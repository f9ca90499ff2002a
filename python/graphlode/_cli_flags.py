"""The commands and their flags. Each flag is the argument of the same name. This module imports nothing slow."""

import argparse
import re
from dataclasses import dataclass, field
from typing import Any


def support(text: str) -> int | float:
    return (
        int(text)
        if re.fullmatch(r"[-+]?\d+", text)
        else float(text[:-1] + "e-2")
        if text.endswith("%")
        else float(text)
    )


def cap(text: str) -> int | None:
    return None if text.lower() == "none" else int(text)


def size(text: str) -> int | None:
    found = re.fullmatch(r"([\d.]+)\s*([KMGT])i?B?", text, re.IGNORECASE)
    return int(float(found[1]) * 1024 ** ("KMGT".index(found[2].upper()) + 1)) if found else cap(text)


def column_or_number(text: str) -> str | float:
    try:
        return float(text)
    except ValueError:
        return text


def character(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)


def _value(kind: Any, metavar: str, text: str, **more: Any) -> dict[str, Any]:
    return {"type": kind, "metavar": metavar, "help": text, **more}


def _switch(text: str) -> dict[str, Any]:
    return {"action": argparse.BooleanOptionalAction, "help": text}


def _choices(*choices: str) -> dict[str, Any]:
    return {"choices": choices, "help": f"default: {choices[0]}"}


_COLUMNS = ("source", "target", "layer", "weight", "graph", "label", "transaction", "item")

FLAGS: dict[str, dict[str, Any]] = {
    "min_reliability": _value(float, "P", "the least probability of being connected", required=True),
    "min_support": _value(support, "N", "a count (5), or a share (0.05 or 5%%)", required=True),
    "min_probability": _value(float, "P", "the least probability of being frequent", required=True),
    "min_separation": _value(float, "SHARE", "the least share of a cluster's affinity that stays inside it (0.3)"),
    "max_spread": _value(float, "D", "how far apart weights may be within a layer (default: ignore weights)"),
    "kind": _choices("all", "closed", "maximal"),
    "method": _choices("auto", "exact", "sampling"),
    "min_size": _value(int, "N", "the fewest members"),
    "max_size": _value(int, "N", "the most members"),
    "min_edges": _value(int, "N", "the fewest edges (1)"),
    "max_edges": _value(int, "N", "the most edges"),
    "max_vertices": _value(int, "N", "the most vertices"),
    "top_k": _value(int, "K", "only the K best supported patterns"),
    "containing": _value(str, "NAME", "only sets that hold all of these", nargs="+"),
    "around": _value(str, "NAME", "the best cluster for each of these", nargs="+"),
    "max_overlap": _value(float, "SHARE", "the most that two clusters may share: |A and B|^2 / (|A| |B|) (0)"),
    "vertices": _value(str, "NAME", "use only the subgraph on these", nargs="+"),
    "terminals": _value(str, "NAME", "only these must be connected", nargs="+"),
    "epsilon": _value(float, "E", "a sampled interval is at most 2E wide"),
    "delta": _value(float, "D", "the chance that the guarantee fails (1e-6)"),
    "seed": _value(int, "N", "the seed of all sampling (0)"),
    "threads": _value(int, "N", "default: all cores"),
    "time_limit": _value(float, "SECONDS", "stop then, with what has been found"),
    "max_patterns": _value(cap, "N", "stop at this many rows (1000000), or none"),
    "max_memory": _value(size, "BYTES", "stop before using more (4G), or none"),
    "progress": _switch("default: on a terminal, if the run is long"),
    "scheduler": _value(str, "ADDRESS", "search on this Dask cluster"),
    "output": _value(str, "FILE", ".html (a report), .parquet, .jsonl, .csv, .tsv, .graphml, .gmt or .gspan"),
    "plot": _value(str, "FILE", "draw the first patterns: .png, .svg or .pdf"),
    "representatives": _value(int, "K", "keep only the K rows that together cover most of the data"),
    "rename": _value(str, "FILE", "a table of old and new names, such as the protein info of STRING"),
    "compare": _value(str, "FILE", "score the rows against known sets: GMT, or one set a line"),
    "smiles": {"action": "store_true", "help": "add a column with each fragment as SMILES"},
    "smarts": {"action": "store_true", "help": "add a column with each fragment as SMARTS"},
    "vertex_probability": _value(
        column_or_number, "ATTRIBUTE|P", "the attribute with each vertex's probability, or one probability for all"
    ),
    **{name: _value(str, "COLUMN", f"the {name} column") for name in _COLUMNS},
    "probability": _value(column_or_number, "COLUMN|P", "the probability column, or one probability for all edges"),
    "scale": _value(float, "SCORE", "the score that stands for a probability of 1"),
    "duplicates": _value(
        str, "HOW", "merge repeated edges: max, min, mean, sum (weights) or independent (probabilities)"
    ),
    "directed": _switch("whether an edge differs from its opposite"),
    "profiles": {"action": "store_true", "help": "the file has a row per edge and a column per layer"},
    "separator": _value(character, "CHAR", "one character, tab or space (default: detected)"),
    "header": _switch("whether the first row names the columns (default: detected)"),
    "skip_rows": _value(int, "N", "ignore the first N lines"),
    "comment": _value(str, "TEXT", 'what starts a comment line (# and %%), or "" for none'),
    "decimal": _value(str, "MARK", "the decimal mark, . or , (default: detected)"),
    "encoding": _value(str, "NAME", "such as cp1252 (default: detected)"),
    "sheet": _value(str, "NAME", "the sheet of a workbook"),
    "max_bytes": _value(size, "BYTES", "the largest input, once unpacked (8G)"),
}


@dataclass(frozen=True)
class Command:
    function: str
    summary: str
    question: str
    reading: str
    running: str = "threads time_limit max_patterns max_memory progress scheduler"
    output: str = "output plot representatives rename compare"
    overrides: dict[str, dict[str, Any]] = field(default_factory=dict)

    @property
    def takes_layers(self) -> bool:
        return self.reading == _LAYERS

    @property
    def groups(self) -> dict[str, str]:
        reading = f"{self.reading} separator header skip_rows comment decimal encoding sheet max_bytes"
        return {
            "question": self.question,
            "output": self.output,
            "run": self.running,
            "input": reading,
        }


_GRAPH = "source target probability vertex_probability scale duplicates directed"
_LAYERS = "layer source target weight duplicates directed profiles"
_DATABASE = "graph source target label probability scale duplicates directed"
_FRAGMENTS = "output plot representatives rename"
_ACCURACY = "epsilon delta seed"
_BOUNDS = "min_edges max_edges max_vertices"
_LARGEST = {"top_k": _value(int, "K", "only the K largest patterns")}
_BEST = {"kind": _choices("all", "maximal"), "top_k": _value(int, "K", "only the K patterns with the highest values")}

COMMANDS = {
    "clusters": Command(
        "reliable_clusters",
        "the reliable modules of an uncertain network",
        f"min_reliability around max_overlap min_size max_size min_separation {_ACCURACY}",
        _GRAPH,
        "threads time_limit max_patterns max_memory progress",
    ),
    "reliable": Command(
        "reliable_subgraphs",
        "vertex sets that stay connected with a given probability",
        f"min_reliability kind containing min_size max_size method {_ACCURACY}",
        _GRAPH,
        overrides={"kind": _choices("all", "maximal", "largest"), "method": _choices("auto", "peeling", "naive")},
    ),
    "reliability": Command(
        "reliability",
        "the probability that a network is connected",
        f"vertices terminals method {_ACCURACY}",
        _GRAPH,
        "threads time_limit max_memory progress",
        output="output",
    ),
    "cohesive": Command(
        "cohesive_sets",
        "vertex sets that are connected in many layers",
        "min_support kind top_k min_size max_size",
        _LAYERS,
        overrides=_LARGEST,
    ),
    "coherent": Command(
        "coherent_subgraphs",
        "edge sets that recur with like weights in many layers",
        "min_support max_spread kind top_k min_edges",
        _LAYERS,
        overrides={"kind": _choices("maximal", "closed", "all"), **_LARGEST},
    ),
    "frequent": Command(
        "frequent_subgraphs",
        "frequent subgraphs of labelled graphs or molecules",
        f"min_support kind {_BOUNDS} top_k method",
        _DATABASE,
        output=f"{_FRAGMENTS} smiles smarts",
        overrides={"method": _choices("auto", "gspan", "treewidth")},
    ),
    "expected": Command(
        "expected_subgraphs",
        "subgraphs of uncertain graphs, by expected support",
        f"min_support kind top_k {_BOUNDS} method {_ACCURACY}",
        _DATABASE,
        output=_FRAGMENTS,
        overrides=_BEST,
    ),
    "probable": Command(
        "probable_subgraphs",
        "subgraphs of uncertain graphs that are probably frequent",
        f"min_support min_probability kind top_k {_BOUNDS} method {_ACCURACY}",
        _DATABASE,
        output=_FRAGMENTS,
        overrides=_BEST,
    ),
    "treewidth": Command(
        "treewidth", "bounds on the tree-width of each graph", "", _DATABASE, "threads time_limit", output="output"
    ),
    "itemsets": Command(
        "frequent_itemsets", "frequent itemsets", "min_support kind min_size max_size", "transaction item"
    ),
}
