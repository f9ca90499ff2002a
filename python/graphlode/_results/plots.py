"""A grid of patterns, drawn with matplotlib."""

import math
import os
import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from graphlode._errors import counted, import_extra
from graphlode._results import writing

if TYPE_CHECKING:
    from graphlode._results.patterns import Patterns

FORMATS = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
PANEL_INCHES = 3.2

# Beyond these sizes names would cover each other, and the better layout would take seconds.
MOST_NAMED = 40
MOST_STRESSED = 150

_INK, _PLAIN = "#33475b", "#cfe3f5"
_SCORES = {
    "reliability": "reliability",
    "expected_support": "expected support",
    "probability": "probability",
    "support": "support",
}


def check_destination(path: str | os.PathLike[str] | None) -> Any:
    """Returns pyplot."""
    if path is not None:
        writing.check_destination(path, FORMATS)
    import_extra("scipy", "plot", "drawing")
    return import_extra("matplotlib.pyplot", "plot", "drawing")


def plot(patterns: "Patterns", path: str | os.PathLike[str] | None, limit: int, columns: int) -> Any:
    pyplot = check_destination(path)
    graphs = [patterns.to_networkx(row) for row in range(min(limit, len(patterns)))]
    columns = max(1, min(columns, len(graphs)))
    rows = max(1, math.ceil(len(graphs) / columns))
    figure, panels = pyplot.subplots(
        rows,
        columns,
        figsize=(max(columns * PANEL_INCHES, 5), rows * PANEL_INCHES + 0.4),
        squeeze=False,
        layout="constrained",
    )
    labels = sorted({str(label) for graph in graphs for _, label in graph.nodes(data="label") if label is not None})
    colours = {label: pyplot.get_cmap("Set3")(number % 12) for number, label in enumerate(labels)}
    for panel in panels.flat:
        panel.set_axis_off()
    for number, (graph, panel) in enumerate(zip(graphs, panels.flat, strict=False)):
        score = next(column for column in _SCORES if column in graph.graph)
        value = (
            f"{graph.graph[score]:,}"
            if score == "support"
            else ("" if graph.graph["exact"] else "≈ ") + f"{graph.graph[score]:.4g}"
        )
        panel.set_title(f"#{number}   size {graph.graph['size']}, {_SCORES[score]} {value}", fontsize=10)
        if "items" in patterns.frame.columns:
            text = textwrap.fill(", ".join(map(str, graph)), 32, max_lines=12)
            panel.text(
                0.5,
                0.5,
                text,
                ha="center",
                va="center",
                parse_math=False,
                bbox={"boxstyle": "round", "facecolor": _PLAIN},
            )
        else:
            _draw(graph, panel, colours, is_labelled="labels" in patterns.frame.columns)
    shown = f"{len(graphs)} of " * (len(graphs) < len(patterns)) + counted(len(patterns), "pattern")
    note = "; darker, thicker edges are likelier" * ("reliability" in patterns.frame.columns)
    figure.suptitle(
        f"{patterns.miner}: {shown}{' (incomplete)' * (not patterns.complete)}{note}", fontsize=11, wrap=True
    )
    if path is not None:
        try:
            with writing.replacing(path) as stream:
                figure.savefig(stream, format=writing.check_destination(path, FORMATS)[1:], dpi=110)
        finally:
            pyplot.close(figure)
    return figure


def _positions(graph: Any) -> dict[Any, Any]:
    import networkx as nx

    plain = graph.to_undirected()
    if 1.5 * len(plain) < plain.number_of_edges() and len(plain) <= MOST_NAMED:
        # On a circle no edge runs through a third vertex.
        positions = nx.circular_layout(plain)
    elif 2 < len(plain) <= MOST_STRESSED and nx.is_connected(plain):
        positions = nx.kamada_kawai_layout(plain, weight=None)
    else:
        positions = nx.spring_layout(plain, seed=0, weight=None)
    points = np.array(list(positions.values()))
    points = points - (points.max(axis=0) + points.min(axis=0)) / 2
    return dict(zip(positions, points / max(np.abs(points).max(), 1e-9), strict=True))


def _draw(graph: Any, panel: Any, colours: dict[str, Any], *, is_labelled: bool) -> None:
    positions, is_named = _positions(graph), len(graph) <= MOST_NAMED
    font = 9 if len(graph) <= 8 else 7.5 if len(graph) <= 20 else 6
    text = {"ha": "center", "va": "center", "parse_math": False, "zorder": 3}
    for source, target, attributes in graph.edges(data=True):
        strength = attributes.get("probability", 0.6 if is_named else 0.2)
        style = {"color": _INK, "linewidth": 0.4 + 2.2 * strength**2, "alpha": 0.15 + 0.75 * strength}
        start, end = positions[source], positions[target]
        bend = 0.2 * (graph.is_directed() and graph.has_edge(target, source))
        if graph.is_directed() and is_named:
            arrow = {
                "arrowstyle": "-|>",
                "shrinkA": font,
                "shrinkB": font + 2,
                "connectionstyle": f"arc3,rad={bend}",
                **style,
            }
            panel.annotate("", end, start, arrowprops=arrow, zorder=1)
        else:
            panel.plot(*zip(start, end, strict=True), zorder=1, **style)
        if is_named and attributes.get("label") is not None:
            middle = (start + end) / 2 + bend / 2 * (end - start)[::-1] * [1, -1]
            panel.text(
                *middle,
                _short(attributes["label"]),
                fontsize=font - 2,
                bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.6},
                **text,
            )
    for vertex, label in graph.nodes(data="label"):
        name, colour = _short(label if is_labelled else vertex), colours.get(str(label), _PLAIN)
        if is_named and name:
            shape = "circle,pad=0.3" if len(name) <= 2 else "round,pad=0.25"
            panel.text(
                *positions[vertex],
                name,
                fontsize=font,
                bbox={"boxstyle": shape, "facecolor": colour, "edgecolor": _INK, "linewidth": 0.6},
                **text,
            )
        else:
            panel.plot(
                *positions[vertex],
                "o",
                markersize=11 if is_named else 3,
                markerfacecolor=colour,
                markeredgecolor=_INK,
                zorder=2,
            )
    panel.set(xlim=(-1.3, 1.3), ylim=(-1.2, 1.2), aspect="equal")


def _short(name: Any) -> str:
    text = "" if name is None else " ".join(str(name).split())
    return text if len(text) <= 18 else text[:17] + "…"
