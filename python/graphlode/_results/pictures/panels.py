"""One pattern on a matplotlib panel, in each of the forms.

A panel's coordinates are points, with 0 at its centre, so that the room that a text takes is known before it is drawn.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path

from graphlode._results.pictures import layout
from graphlode._results.pictures.layout import Places, Room
from graphlode._results.pictures.sketch import LARGEST_MATRIX, LARGEST_NETWORK, Sketch

INK, GREY, PAPER, ACCENT = "#22313f", "#66727f", "#f3f7fb", "#e8833a"
SHADES = ListedColormap(colormaps["Blues"](np.linspace(0.28, 1, 256)))

_FONTS = (9, 8, 7, 6, 5.5)
# Names in boxes may cover this share of a panel before they hide its edges.
_MOST_COVERED = 0.2
# As a share of half a panel's width. It keeps small patterns from being blown up.
_LONGEST_EDGE = 0.65
# From one line of text to the next, in font sizes.
_LEADING = 1.25


@lru_cache(maxsize=4096)
def width(text: str) -> float:
    """At a font size of 1, with some room for hinting."""
    return 1.04 * float(text_to_path.get_text_width_height_descent(text, FontProperties(size=20), False)[0]) / 20


def _points(places: Any) -> Any:
    return np.stack([places.real, places.imag], axis=-1)


@dataclass(frozen=True)
class Panel:
    axes: Any
    #: Half the width and half the height.
    half: complex
    vertex_colours: dict[str, Any]
    edge_colours: dict[str, Any]
    #: The panel's share of the texts of a figure.
    most_names: int

    def text(self, place: complex, text: str, size: float, **style: Any) -> None:
        style = {"ha": "center", "va": "center_baseline", "color": INK} | style
        self.axes.text(place.real, place.imag, text, fontsize=size, parse_math=False, zorder=4, **style)

    def note(self, text: str, place: complex | None = None) -> None:
        """Says what is left out, by default below the panel."""
        if text:
            self.text(complex(0, -self.half.imag - 5) if place is None else place, text, 6, color=GREY)

    def network(self, sketch: Sketch, most_vertices: int) -> None:
        whole, core, is_small = sketch, sketch.core(most_vertices), len(sketch.names) <= LARGEST_NETWORK
        if is_small:
            places = layout.network(sketch)
            if len(sketch.names) <= self.most_names and self._named(sketch, places):
                return
        else:
            sketch = layout.backbone(core, min(int(2.5 * most_vertices), 6 * len(core.names)))
            places = layout.overview(sketch)
        named = self._dotted(sketch, places, core.degrees, is_small)
        parts = [
            f"the {len(sketch.names):,} best connected vertices" * (len(sketch.names) < len(whole.names)),
            f"{len(sketch.sources):,} of {len(whole.sources):,} edges" * (len(sketch.sources) < len(whole.sources)),
            f"{named} of {len(sketch.names):,} vertices named" * (0 < named < len(sketch.names) == len(whole.names)),
        ]
        self.note("; ".join(filter(None, parts)))

    def _named(self, sketch: Sketch, places: Places) -> bool:
        """Each name in a box of its own, if they all fit."""
        widths = np.array([max(width(name), 0.8) for name in sketch.names])
        is_round, longest = widths.max() < 1.5, _LONGEST_EDGE * self.half.real
        for font in _FONTS:
            halves = font * (np.full(len(widths), 0.95 + 0.95j) if is_round else widths / 2 + 0.3 + 0.8j)
            if (halves.real * halves.imag).sum() > _MOST_COVERED * self.half.real * self.half.imag:
                continue
            start = layout.fitted(places, self.half - halves[halves.real.argmax()] - (2 + 2j), longest)
            lengths = abs(start[sketch.sources] - start[sketch.targets])
            if font > _FONTS[-1] and len(lengths) and np.median(lengths) < 3.2 * font:
                continue
            if (apart := layout.separated(start, halves + font * (0.15 + 0.25j), self.half)) is not None:
                break
        else:
            return False
        self._edges(sketch, apart, halves, 1)
        colours = [self.vertex_colours.get(name, PAPER) for name in sketch.names]
        turn = np.exp(2j * np.pi * (np.arange(24) + 0.5) / 24)
        # Four quarter circles, moved apart to the corners.
        radius = halves.imag[:, None] * (1 if is_round else 0.45)
        corners = halves[:, None] - radius * (1 + 1j)
        outlines = (
            apart[:, None] + radius * turn + np.sign(turn.real) * corners.real + 1j * np.sign(turn.imag) * corners.imag
        )
        boxes = PolyCollection(_points(outlines), facecolors=colours, edgecolors=INK, linewidths=0.5, zorder=3)
        self.axes.add_collection(boxes)
        for place, name in zip(apart, sketch.names, strict=True):
            self.text(place, name, font)
        self._edge_labels(sketch, apart, Room(self.half, apart, halves), max(font - 2, 5))
        return True

    def _dotted(self, sketch: Sketch, places: Places, degrees: Any, is_small: bool) -> int:
        """Dots that grow with the degree, and the names that have room, best connected first. Returns how many do."""
        count = len(sketch.names)
        places = layout.fitted(places, self.half - (10 + 8j))
        scale = min(1, self.half.real / math.sqrt(count) / (14 if is_small else 24))
        radii = np.maximum(scale * (2 + 2.5 * np.sqrt(degrees / (degrees.max() or 1))), 0.5)
        self._edges(sketch, places, radii * (1 + 1j), max(0.7 * scale, 0.15))
        colours = [self.vertex_colours.get(name, ACCENT) for name in sketch.names] if sketch.is_labelled else ACCENT
        dots = {"edgecolors": "white", "linewidths": 0.4 * scale, "zorder": 3}
        self.axes.scatter(places.real, places.imag, (2 * radii) ** 2, colours, **dots)
        kept_free = slice(count if is_small else 0)
        room, font = Room(self.half, places[kept_free], radii[kept_free] * (1 + 1j)), 6
        most = int(min(self.most_names, self.half.real / (4 if is_small else 10)))
        backings: list[Any] = []
        # Ties are shuffled, or all names could fall in one corner.
        for vertex in np.lexsort((np.random.default_rng(0).random(count), -degrees))[: 8 * most]:
            if not (name := sketch.names[vertex]) or len(backings) == most:
                continue
            half = font * (width(name) / 2 + 0.15 + 0.7j)
            reach = half + (radii[vertex] + 0.5) * (1 + 1j)
            sides = np.array([1j * reach.imag, -1j * reach.imag, reach.real, -reach.real])
            # In an overview, names keep their distance, or they would bury the densest part.
            if (place := room.claim(places[vertex] + sides, half + (0 if is_small else 8 + 8j))) is not None:
                self.text(place, name, font)
                backings.append(_points(place + np.array([half, half.conjugate(), -half, -half.conjugate()])))
        self.axes.add_collection(PolyCollection(backings, facecolors="white", linewidths=0, alpha=0.8, zorder=3.5))
        return len(backings)

    def _edges(self, sketch: Sketch, places: Places, halves: Places, scale: float) -> None:
        """Edges that look alike make one path, which is far quicker than a path each. The weakest come first."""
        looks = np.array(sketch.edge_labels) if sketch.is_labelled else np.round(sketch.weights * 20) / 20
        for look in np.unique(looks):
            colour, breadth = self.edge_colours.get(look, INK) if sketch.is_labelled else GREY, 1.3
            if sketch.strengths is not None:
                colour, breadth = SHADES(look), 0.6 + 1.4 * look**2
            targets = sketch.targets[looks == look]
            starts, ends = places[sketch.sources[looks == look]], places[targets]
            path = np.stack([starts, ends, np.full(len(ends), np.nan * (1 + 1j))], axis=1).ravel()
            line = Line2D(path.real, path.imag, color=colour, linewidth=breadth * scale, solid_capstyle="butt")
            line.set(alpha=min(1, 0.45 + scale), snap=False)
            self.axes.add_artist(line)
            if sketch.directed:
                way, box = (ends - starts) / (abs(ends - starts) + 1e-9), halves[targets]
                tips = ends - way * np.minimum(box.real / (abs(way.real) + 1e-9), box.imag / (abs(way.imag) + 1e-9))
                heads = tips[:, None] - way[:, None] * np.array([0, 7 + 2.8j, 7 - 2.8j]) * scale
                self.axes.add_collection(PolyCollection(_points(heads), facecolors=colour, linewidths=0, zorder=2.5))

    def _edge_labels(self, sketch: Sketch, places: Places, room: Room, font: float) -> None:
        """On an edge with a direction, the label is nearer the head, so that the opposite edge has room for its own."""
        along = np.array([0.62, 0.5, 0.7] if sketch.directed else [0.5, 0.38, 0.62])
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.4}
        for source, target, label in zip(sketch.sources, sketch.targets, sketch.edge_labels or (), strict=False):
            choices = places[source] + along * (places[target] - places[source])
            if label and (place := room.claim(choices, font * (width(label) / 2 + 0.1 + 0.65j))) is not None:
                self.text(place, label, font, color=self.edge_colours.get(label, INK), bbox=backing)

    def matrix(self, whole: Sketch) -> None:
        """A heat map with the same order down and across."""
        sketch = whole.core(LARGEST_MATRIX)
        order, count = layout.order(sketch), len(sketch.names)
        longest = max(map(width, sketch.names))
        font = float(np.clip(min(1.3 * self.half.imag / count, 0.55 * self.half.real / (longest + 0.1)), 5, 7))
        margin = longest * font + 3
        has_columns = 4 * count <= self.most_names and (2 * self.half.imag - margin) / count >= _LEADING * font
        side = min(2 * self.half.real - margin, 2 * self.half.imag - margin * has_columns) - 2
        left, top = (margin - side) / 2, self.half.imag - 1
        step, cell = math.ceil(max(_LEADING * font / side, 1 / self.most_names) * count), side / count
        extent = (left, left + side, top - side, top)
        cells = sketch.matrix()[np.ix_(order, order)]
        self.axes.imshow(cells, cmap=SHADES, vmin=0, vmax=1, extent=extent, interpolation="none", aspect="auto")
        self.axes.plot(
            [left, left + side, left + side, left, left], [top, top, top - side, top - side, top], c=INK, lw=0.5
        )
        for position in range(0, count, step):
            name, offset = sketch.names[order[position]], (position + 0.5) * cell
            self.text(complex(left - 2, top - offset), name, font, ha="right")
            if has_columns:
                self.text(complex(left + offset, top - side - 2), name, font, va="top", rotation=90)
        if not has_columns:
            parts = [f"the {count} best connected; " * (sketch is not whole), f"1 in {step} named; " * (step > 1)]
            self.note("".join(parts) + "same order across", complex(left + side / 2, top - side - 7))

    def items(self, names: list[str]) -> None:
        """Names in boxes, line after line."""
        font = 9 if sum(width(name) + 1.3 for name in names) * 9 * 18 < 2.5 * self.half.real * self.half.imag else 6.5
        box = {"boxstyle": "round,pad=0.3", "facecolor": PAPER, "edgecolor": INK, "linewidth": 0.5}
        widths = np.array([width(name) + 1.3 for name in names]) * font
        shown, y = 0, self.half.imag - 1.4 * font
        while shown < min(len(names), self.most_names) and y - font > -self.half.imag:
            ends = np.cumsum(widths[shown:])
            ends = ends[: max(1, np.searchsorted(ends, 2 * self.half.real))]
            for end in ends:
                self.text(complex(end - (widths[shown] + ends[-1]) / 2, y), names[shown], font, bbox=box)
                shown += 1
            y -= 2 * font
        self.note(f"{shown} of {len(names):,} items" * (shown < len(names)))
