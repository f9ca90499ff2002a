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


def share_or_none(text: str) -> float | None:
    return None if text.lower() == "none" else float(text)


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
    "rings": {"choices": ("any", "whole"), "help": "whole: only patterns whose rings are unbroken (default: any)"},
    "classes": _value(str, "PROPERTY", "the column or property with each graph's class (default: the file's classes)"),
    "positive": _value(str, "CLASS", "the class in which the patterns are commoner"),
    "significance": _value(float, "ALPHA", "all patterns that pass at this family-wise error rate, not the K best"),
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
    "relative_error": _value(
        share_or_none, "SHARE", "a sampled failure is known to this share of itself (0.05), or none"
    ),
    "delta": _value(float, "D", "the chance that the guarantee fails (1e-6)"),
    "seed": _value(int, "N", "the seed of all sampling (0)"),
    "threads": _value(int, "N", "default: all cores"),
    "time_limit": _value(float, "SECONDS", "stop then, with what has been found"),
    "max_patterns": _value(cap, "N", "stop at this many rows (1000000), or none"),
    "max_memory": _value(size, "BYTES", "stop before using more (4G), or none"),
    "progress": _switch("default: on a terminal, if the run is long"),
    "scheduler": _value(str, "ADDRESS", "search on this Dask cluster"),
    "output": _value(str, "FILE", ".html (a report), .parquet, .jsonl, .csv, .tsv, .graphml, .gmt or .gspan"),
    "plot": _value(str, "FILE", "draw the best patterns: .png, .svg or .pdf"),
    "within": _value(
        str,
        "ID|SMILES",
        "highlight each drawn fragment in this molecule, or else in the smallest that holds it",
        nargs="?",
        const=True,
    ),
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
    "format": _value(str, "NAME", "the format of the file (default: detected)"),
    "vertex_name": _value(str, "ATTRIBUTE", "the attribute that names the vertices"),
    "min_weight": _value(float, "W", "drop edges and matrix entries below this"),
    "channels": _value(str, "NAME", "the evidence channels of STRING to combine", nargs="+"),
    "charges": _switch("whether an atom's charge is part of its label"),
    "smiles_column": _value(str, "COLUMN", "the column with the SMILES"),
    "vertex_labels": _value(str, "MAP", 'what numbered vertex labels stand for: "C,N,O" or "0=C,1=N"'),
    "edge_labels": _value(str, "MAP", 'what numbered edge labels stand for: "single,double" or "0=single"'),
    "reader": {
        "choices": ("graph", "layers", "database", "transactions"),
        "help": "how to read the file (default: detected)",
    },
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
    #: The column that says what each row is made of, which decides the formats that can hold it.
    members: str | None
    question: str
    reading: str
    running: str = "threads time_limit max_patterns max_memory progress scheduler"
    output: str = "output plot representatives rename compare"
    overrides: dict[str, dict[str, Any]] = field(default_factory=dict)

    @property
    def takes_many_files(self) -> bool:
        return self.reading in (_LAYERS, _ANY)

    @property
    def groups(self) -> dict[str, str]:
        reading = f"{self.reading} format separator header skip_rows comment decimal encoding sheet max_bytes"
        return {
            "question": self.question,
            "output": self.output,
            "run": self.running,
            "input": reading,
        }


_GRAPH = "source target probability vertex_probability vertex_name channels min_weight scale duplicates directed"
_LAYERS = "layer source target weight vertex_name min_weight duplicates directed profiles"
_DATABASE = (
    "graph source target label probability scale duplicates directed smiles_column charges vertex_labels edge_labels"
)
_TRANSACTIONS = "transaction item"
_ANY = " ".join(dict.fromkeys(f"{_GRAPH} {_LAYERS} {_DATABASE} {_TRANSACTIONS}".replace("profiles", "").split()))
_FRAGMENTS = "output plot representatives rename smiles smarts within"
_ACCURACY = "epsilon delta seed"
_BOUNDS = "min_edges max_edges max_vertices"
_LARGEST = {"top_k": _value(int, "K", "only the K largest patterns")}
_BEST = {"kind": _choices("all", "maximal"), "top_k": _value(int, "K", "only the K patterns with the highest values")}

COMMANDS = {
    "clusters": Command(
        "reliable_clusters",
        "the reliable modules of an uncertain network",
        "vertices",
        f"min_reliability around max_overlap min_size max_size min_separation {_ACCURACY}",
        _GRAPH,
        "threads time_limit max_patterns max_memory progress",
    ),
    "reliable": Command(
        "reliable_subgraphs",
        "vertex sets that stay connected with a given probability",
        "vertices",
        f"min_reliability kind containing min_size max_size method {_ACCURACY}",
        _GRAPH,
        overrides={"kind": _choices("all", "maximal", "largest"), "method": _choices("auto", "peeling", "naive")},
    ),
    "reliability": Command(
        "reliability",
        "the probability that a network is connected",
        None,
        f"vertices terminals method relative_error {_ACCURACY}",
        _GRAPH,
        "threads time_limit max_memory progress",
        output="output",
    ),
    "importance": Command(
        "edge_importance",
        "how much each link matters to the reliability",
        "source",
        f"vertices terminals method relative_error {_ACCURACY}",
        _GRAPH,
        "threads time_limit max_memory progress",
        output="output plot",
        overrides={
            "relative_error": _value(
                share_or_none, "SHARE", "a sampled importance is known to this share of the largest (0.1), or none"
            ),
            "plot": _value(str, "FILE", "draw the network with its important links dark: .png, .svg or .pdf"),
        },
    ),
    "cohesive": Command(
        "cohesive_sets",
        "vertex sets that are connected in many layers",
        "vertices",
        "min_support kind top_k min_size max_size",
        _LAYERS,
        overrides=_LARGEST,
    ),
    "coherent": Command(
        "coherent_subgraphs",
        "edge sets that recur with like weights in many layers",
        "edges",
        "min_support max_spread kind top_k min_edges",
        _LAYERS,
        overrides={"kind": _choices("maximal", "closed", "all"), **_LARGEST},
    ),
    "frequent": Command(
        "frequent_subgraphs",
        "frequent subgraphs of labelled graphs or molecules",
        "labels",
        f"min_support kind {_BOUNDS} top_k rings method",
        _DATABASE,
        output=_FRAGMENTS,
        overrides={"method": _choices("auto", "gspan", "treewidth")},
    ),
    "discriminative": Command(
        "discriminative_subgraphs",
        "subgraphs that are commoner in one class of graphs or molecules",
        "labels",
        f"classes positive top_k significance min_support {_BOUNDS} rings",
        _DATABASE,
        output=_FRAGMENTS,
        overrides={
            "min_support": _value(support, "N", "a count (2), or a share (0.05 or 5%%)", required=False),
            "top_k": _value(int, "K", "the K patterns with the lowest p-values (100)"),
        },
    ),
    "expected": Command(
        "expected_subgraphs",
        "subgraphs of uncertain graphs, by expected support",
        "labels",
        f"min_support kind top_k {_BOUNDS} method {_ACCURACY}",
        _DATABASE,
        output=_FRAGMENTS,
        overrides=_BEST,
    ),
    "probable": Command(
        "probable_subgraphs",
        "subgraphs of uncertain graphs that are probably frequent",
        "labels",
        f"min_support min_probability kind top_k {_BOUNDS} method {_ACCURACY}",
        _DATABASE,
        output=_FRAGMENTS,
        overrides=_BEST,
    ),
    "treewidth": Command(
        "treewidth",
        "bounds on the tree-width of each graph",
        None,
        "",
        _DATABASE,
        "threads time_limit",
        output="output",
    ),
    "itemsets": Command(
        "frequent_itemsets", "frequent itemsets", "items", "min_support kind min_size max_size", _TRANSACTIONS
    ),
    "inspect": Command("inspect", "how a file is read, and what is in it", None, "reader", _ANY, "", ""),
}
