"""A small table with pictures, as HTML. It needs neither matplotlib nor scripts."""

import base64
from html import escape

import numpy as np

from graphlode._results import display, molecules, networks
from graphlode._results.pictures import layout
from graphlode._results.pictures.sketch import Sketch, sketches
from graphlode._results.record import Record

ROWS, WIDTH, HEIGHT = 10, 150, 90
_MOST_VERTICES, _MOST_EDGES = 40, 150
_BLUE = "#08519c"


def table(record: Record) -> str:
    shown = record.take(np.arange(min(ROWS, len(record))))
    header, *body = display.preview(display.essentials(molecules.readable(shown)), ROWS, 80, len(record))
    pictures = _pictures(shown)
    lines = [_line("th", ["", *[""] * bool(pictures), *map(escape, header)])]
    for row, cells in enumerate(body):
        start = [str(row), *pictures[row : row + 1]] if row < len(shown) else [""] * (1 + bool(pictures))
        lines.append(_line("td", [*start, *map(escape, cells)]))
    head = f"<p>{escape(display.summary(record))}</p>"
    return f"{head}<table><thead>{lines[0]}</thead><tbody>{''.join(lines[1:])}</tbody></table>"


def _line(tag: str, cells: list[str]) -> str:
    return "<tr>" + "".join(f'<{tag} style="text-align:left">{cell}</{tag}>' for cell in cells) + "</tr>"


def _pictures(shown: Record) -> list[str]:
    has_no_edges = shown._column == "vertices" and networks.source_names(shown._source) is None
    if shown._column == "items" or has_no_edges or not len(shown):
        return []
    if molecules.is_molecular(shown):
        drawings = [molecules.svg(shown, row, WIDTH, HEIGHT) for row in range(len(shown))]
    else:
        drawings = [_svg(sketch) for sketch in sketches(shown)]
    # Notebooks that are not trusted strip inline SVG, but keep images.
    size = f'width="{WIDTH}" height="{HEIGHT}" style="max-width:none"'
    return [
        f'<img {size} alt="pattern {row}" src="data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}">'
        for row, svg in enumerate(drawings)
    ]


def _svg(whole: Sketch) -> str:
    sketch = whole.core(_MOST_VERTICES)
    shapes = _matrix(sketch) if sketch.is_dense else _network(sketch)
    if sketch is not whole:
        shapes.append(f'<text y="{HEIGHT / 2 - 2}" font-size="7">{len(sketch.names)} of {len(whole.names):,}</text>')
    frame = f'x="{-WIDTH / 2}" y="{-HEIGHT / 2}" width="{WIDTH}" height="{HEIGHT}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{-WIDTH / 2} {-HEIGHT / 2} {WIDTH} {HEIGHT}" '
        f'font-family="sans-serif" text-anchor="middle"><rect {frame} fill="white"/>{"".join(shapes)}</svg>'
    )


def _matrix(sketch: Sketch) -> list[str]:
    order, side = layout.order(sketch), HEIGHT - 20
    cells = sketch.matrix()[np.ix_(order, order)]
    squares = "".join(
        f'<path d="M{x} {y}h1v1h-1z" opacity="{0.15 + 0.85 * cells[y, x]:.2f}"/>'
        for y, x in np.argwhere(~np.isnan(cells))
    )
    place = f"translate({-side / 2} {-side / 2}) scale({side / len(order)})"
    return [f'<g transform="{place}" fill="{_BLUE}" shape-rendering="crispEdges">{squares}</g>']


def _network(sketch: Sketch) -> list[str]:
    places = layout.fitted(layout.network(sketch), complex(WIDTH / 2 - 10, HEIGHT / 2 - 12), 32)
    strongest = np.argsort(-sketch.weights, kind="stable")[:_MOST_EDGES]
    shapes = [
        f'<path d="M{start.real:.1f} {start.imag:.1f}L{end.real:.1f} {end.imag:.1f}" stroke="{_BLUE}" '
        f'opacity="{0.15 + 0.75 * weight:.2f}"/>'
        for start, end, weight in zip(
            places[sketch.sources[strongest]], places[sketch.targets[strongest]], sketch.weights[strongest], strict=True
        )
    ]
    for place, name in zip(places, sketch.names, strict=True):
        x, y = f"{place.real:.1f}", f"{place.imag:.1f}"
        if sketch.is_labelled and 0 < len(name) <= 3 and len(places) <= 20:
            shapes.append(f'<circle cx="{x}" cy="{y}" r="6" fill="#e3edf7"/>')
            shapes.append(f'<text x="{x}" y="{y}" dy="2.8" font-size="8">{escape(name)}</text>')
        else:
            shapes.append(f'<circle cx="{x}" cy="{y}" r="2.5" fill="#e8833a"/>')
    return shapes
