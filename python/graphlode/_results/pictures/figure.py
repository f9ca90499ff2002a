"""A grid of patterns, drawn with matplotlib. All lengths are in points."""

import math
import os
from typing import Any

import numpy as np
import polars as pl

from graphlode._errors import InputError, counted, import_extra
from graphlode._results import display, molecules, writing
from graphlode._results.pictures.sketch import Sketch, sketches, strength_name
from graphlode._results.record import Integers, Record

FORMATS = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
DOTS_PER_INCH = 150

_HEADING, _TITLE, _NOTE, _KEY, _GAP = 30, 30, 12, 40, 8
# These bound the time of a figure: the vertices of all its overviews, and its names, which cost milliseconds each.
_MOST_VERTICES, _MOST_NAMES = 6_000, 400
_SMALLEST_OVERVIEW = 400
_EDGE_COLOURS = ("#22313f", "#d55e00", "#0072b2", "#009e73", "#cc79a7", "#8c6d1f", "#7a5cc7", "#56b4e9")


def check_destination(path: str | os.PathLike[str] | None) -> Any:
    """Returns pyplot."""
    if path is not None:
        writing.check_destination(path, FORMATS)
    import_extra("scipy", "plot", "drawing")
    return import_extra("matplotlib.pyplot", "plot", "drawing")


def plot(record: Record, rows: Integers, path: str | os.PathLike[str] | None, columns: int, within: Any = None) -> Any:
    """A table with a row per edge is drawn as one network, whatever `rows` are."""
    pyplot = check_destination(path)
    shown = record if record._column is None else record.take(rows)
    is_molecular = molecules.is_molecular(shown)
    if within is not None and len(shown) and not is_molecular:
        raise InputError("within= shows a fragment in a molecule, and needs RDKit and patterns of molecules")
    drawn = sketches(shown) if len(shown) else []
    columns = max(1, min(columns, len(drawn)))
    size = _panel_size(record, drawn, is_molecular)
    strength = strength_name(record) if any(len(sketch.sources) for sketch in drawn) else None
    edge_colours = {} if is_molecular else _edge_colours(drawn)
    grid = complex(columns * size.real, max(1, math.ceil(len(drawn) / columns)) * size.imag)
    page = complex(max(grid.real, 380), grid.imag + _HEADING + _KEY * bool(strength or edge_colours))
    figure = pyplot.figure(figsize=(page.real / 72, page.imag / 72), layout="none")
    try:
        for number, sketch in enumerate(drawn):
            line, column = divmod(number, columns)
            left = (page.real - grid.real) / 2 + column * size.real + _GAP
            inner = size - complex(2 * _GAP, _TITLE + _NOTE)
            bottom = page.imag - _HEADING - (line + 1) * size.imag + _NOTE
            axes = figure.add_axes(
                (left / page.real, bottom / page.imag, inner.real / page.real, inner.imag / page.imag)
            )
            if is_molecular:
                molecules.draw(axes, shown, number, within)
            else:
                _draw(axes, inner / 2, record, sketch, drawn, edge_colours)
            axes.set_axis_off()
            if record._column is not None:
                title = "\n".join(display.title(shown, shown.row(number), rows[number]))
                axes.set_title(title, fontsize=9, parse_math=False, y=1, pad=4, linespacing=1.25)
        _add_key(figure, page, strength, edge_colours)
        figure.suptitle(_heading(record, len(shown)), fontsize=11, y=1 - 9 / page.imag)
        if path is not None:
            # Journals ask for TrueType fonts.
            with writing.replacing(path) as stream, pyplot.rc_context({"pdf.fonttype": 42}):
                figure.savefig(stream, format=writing.check_destination(path, FORMATS)[1:], dpi=DOTS_PER_INCH)
    except BaseException:
        pyplot.close(figure)
        raise
    if path is not None:
        pyplot.close(figure)
    return figure


def plot_table(frame: pl.DataFrame, path: str | os.PathLike[str] | None = None) -> Any:
    """The frame of `edge_importance`, as one network."""
    return plot(Record(frame, True, {}, "edge_importance", {}), np.arange(1), path, 1)


def _panel_size(record: Record, drawn: list[Sketch], is_molecular: bool) -> complex:
    """A few large patterns get more room each."""
    largest = max((len(sketch.names) for sketch in drawn), default=0)
    if record._column == "items":
        return complex(240, 90 if largest <= 6 else 150)
    letters = max((sum(map(len, sketch.names)) for sketch in drawn), default=0)
    if is_molecular or (largest <= 20 and letters <= 120) or len(drawn) > 4:
        return complex(240, 220 if record._column == "labels" else 260)
    return 520 + 540j if len(drawn) == 1 else 340 + 360j


def _draw(axes: Any, half: complex, record: Record, sketch: Sketch, drawn: list[Sketch], edge_colours: Any) -> None:
    from matplotlib import colormaps

    from graphlode._results.pictures.panels import Panel

    labels = sorted({name for other in drawn if other.is_labelled for name in other.names} - {""})
    colours = {label: colormaps["Set3"](number % 12) for number, label in enumerate(labels)}
    axes.set(xlim=(-half.real, half.real), ylim=(-half.imag, half.imag), autoscale_on=False)
    panel = Panel(axes, half, colours, edge_colours, max(_MOST_NAMES // len(drawn), 10))
    if record._column == "items":
        panel.items(sketch.names)
    elif sketch.is_dense:
        panel.matrix(sketch)
    else:
        large = sum(len(other.names) > _SMALLEST_OVERVIEW for other in drawn)
        panel.network(sketch, max(_MOST_VERTICES // max(large, 1), _SMALLEST_OVERVIEW))


def _edge_colours(drawn: list[Sketch]) -> dict[str, str]:
    """A few edge labels get a colour each, since a short edge has no room for its label."""
    labels = sorted({label for sketch in drawn for label in sketch.edge_labels or ()} - {""})
    return dict(zip(labels, _EDGE_COLOURS, strict=False)) if len(labels) <= len(_EDGE_COLOURS) else {}


def _heading(record: Record, shown: int) -> str:
    count = counted(len(record), "edge" if record._column is None else "pattern")
    return f"{record.miner}: {f'{shown} of ' * (shown < len(record))}{count}{' (incomplete)' * (not record.complete)}"


def _add_key(figure: Any, page: complex, strength: str | None, edge_colours: dict[str, str]) -> None:
    from matplotlib.lines import Line2D

    from graphlode._results.pictures.panels import SHADES

    if strength is not None:
        bounds = (0.5 - 10 / page.real, 22 / page.imag, 130 / page.real, 7 / page.imag)
        bar = figure.axes[-1].inset_axes(bounds, transform=figure.transFigure)
        bar.imshow([np.linspace(0, 1, 256)], cmap=SHADES, extent=(0, 1, 0, 1), aspect="auto")
        bar.set(yticks=[], xticks=[0, 0.5, 1], xticklabels=["0", "0.5", "1"], frame_on=False)
        bar.tick_params(labelsize=7, length=2, pad=1)
        bar.text(-0.05, 0.5, strength, ha="right", va="center", fontsize=8)
    elif edge_colours:
        lines = [Line2D([], [], color=colour) for colour in edge_colours.values()]
        columns = int(page.real // (40 + 5 * max(map(len, edge_colours))))
        style = {"loc": "lower center", "frameon": False, "fontsize": 7, "title_fontsize": 7, "borderaxespad": 0.2}
        legend = figure.legend(lines, list(edge_colours), title="edge label", ncols=columns, **style)
        for text in legend.get_texts():
            text.set_parse_math(False)
