"""Where vertices and their names go. The same pattern always gets the same places.

A place is a complex number, so that distances and directions are plain arithmetic. A box is a centre and a complex
half-size: half its width, and half its height.
"""

import math

import numpy as np
from numpy.typing import NDArray

from graphlode._input.names import Floats
from graphlode._results.pictures.sketch import Sketch
from graphlode._results.record import Integers

Places = NDArray[np.complex128]


def order(sketch: Sketch) -> Integers:
    """An order that puts tightly joined vertices side by side: average linkage, with the closer ends meeting."""
    strengths = np.nan_to_num(sketch.matrix())
    strengths = np.maximum(strengths, strengths.T) + np.eye(len(strengths))
    profiles = strengths / np.linalg.norm(strengths, axis=1, keepdims=True)
    likeness = profiles @ profiles.T
    between, runs, first = likeness.copy(), [[vertex] for vertex in range(len(likeness))], 0
    np.fill_diagonal(between, -np.inf)
    for _ in range(len(runs) - 1):
        first, second = divmod(int(between.argmax()), len(runs))
        left, right = runs[first], runs[second]
        between[first] = between[:, first] = (len(left) * between[first] + len(right) * between[second]) / (
            len(left) + len(right)
        )
        between[second] = between[:, second] = -np.inf
        ways = [(a, b) for a in (left, left[::-1]) for b in (right, right[::-1])]
        left, right = max(ways, key=lambda way: likeness[np.ix_(way[0][-3:], way[1][:3])].sum())
        runs[first] = left + right
    found = np.array(runs[first])
    half, degrees = len(found) // 2, sketch.degrees[found]
    return found if degrees[:half].sum() >= degrees[len(found) - half :].sum() else found[::-1]


def network(sketch: Sketch) -> Places:
    """Places whose distances follow those along the edges, by stress majorization. An edge is about 1 long."""
    count = len(sketch.names)
    lengths = np.nan_to_num(1.5 - sketch.matrix() / 2, nan=np.inf)
    lengths = np.minimum(lengths, lengths.T)
    joined = np.isfinite(lengths).sum() / max(count * (count - 1), 1)
    if count < 3 or joined == 0 or (joined > 0.7 and count > 3):
        # On a circle no edge runs through a third vertex.
        circle = np.exp(2j * np.pi * (np.argsort(order(sketch)) + 0.5) / count) * 1j
        return np.asarray(circle * max(0.5, count / 6))
    np.fill_diagonal(lengths, 0)
    for via in range(count):
        np.minimum(lengths, lengths[:, [via]] + lengths[[via]], out=lengths)
    lengths[np.isinf(lengths)] = lengths[np.isfinite(lengths)].max() + 1
    weights = 1 / (lengths + np.eye(count)) ** 2 - np.eye(count)
    solve = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / count)
    noise = np.random.default_rng(0).normal(size=(6 if count <= 20 else 2 if count <= 50 else 1, count, 2)) @ [1, 1j]
    # Several starts at once, from close to the classical scaling to far from it.
    places = _flattened(lengths**2) + noise * np.geomspace(0.05, 2, len(noise))[:, None]
    for _ in range(120):
        gaps = places[:, :, None] - places[:, None]
        places = (weights * lengths * gaps / (abs(gaps) + 1e-12)).sum(axis=2) @ solve
    stress = (weights * (abs(places[:, :, None] - places[:, None]) - lengths) ** 2).sum(axis=(1, 2))
    best = places[stress.argmin()]
    return _levelled(_off_edges(sketch, best) if count <= 30 else best)


def _off_edges(sketch: Sketch, places: Places) -> Places:
    """Vertices nudged off the edges that pass them, which would otherwise seem to end there."""
    for _ in range(15):
        starts = places[sketch.sources]
        ways = places[sketch.targets] - starts + 1e-9
        # Seen from each edge: the share of the way along it, and the distance to its left.
        seen = (places[:, None] - starts) / ways
        is_near = (abs(seen.real - 0.5) < 0.45) & (abs(seen.imag * ways) < 0.14)
        places = places + (is_near * np.where(seen.imag < 0, -0.02j, 0.02j) * ways / abs(ways)).sum(axis=1)
    return places


def _flattened(squares: Floats) -> Places:
    """Classical scaling, from the squared distances of each vertex to all or some others."""
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    vectors, values, _ = np.linalg.svd(centred, full_matrices=False)
    return np.asarray(vectors[:, :2] * np.sqrt(values[:2] / 2) @ [1, 1j])


def _levelled(places: Places) -> Places:
    """Turned so that the long axis is level."""
    places = places - places.mean()
    return np.asarray(places * np.exp(-0.5j * np.angle((places**2).sum())))


def backbone(sketch: Sketch, most: int) -> Sketch:
    """At most `most` edges: a strongest spanning forest, and then the strongest of each vertex in turn."""
    from scipy.sparse import coo_array, csgraph

    if len(sketch.sources) <= most:
        return sketch
    count, edges = len(sketch.names), len(sketch.sources)
    # Equal strengths are shuffled, or the vertices that come first would get all the edges.
    strongest = np.argsort(np.random.default_rng(0).random(edges) * 1e-9 - sketch.weights)
    sources, targets = sketch.sources[strongest], sketch.targets[strongest]
    forest = csgraph.minimum_spanning_tree(coo_array((np.arange(1.0, edges + 1), (sources, targets)), (count, count)))
    ends = np.stack([sources, targets], axis=1).ravel()
    by_end, turns = np.argsort(ends, kind="stable"), np.empty(2 * edges, np.int64)
    turns[by_end] = np.arange(2 * edges) - np.searchsorted(ends[by_end], ends[by_end])
    turns = turns.reshape(-1, 2).min(axis=1)
    turns[forest.data.astype(np.int64) - 1] = -1
    return sketch.edges(strongest[np.argsort(turns, kind="stable")[:most]])


def overview(sketch: Sketch) -> Places:
    """Places for hundreds or thousands of vertices: edges pull, and all vertices push each other away.

    In each round only a random few push, and as many times harder, so that the cost is linear in the vertices.
    """
    from scipy.sparse import coo_array, csgraph

    count, sources, targets, random = len(sketch.names), sketch.sources, sketch.targets, np.random.default_rng(0)
    graph = coo_array((np.ones(len(sources)), (sources, targets)), (count, count)).tocsr()
    steps = csgraph.shortest_path(graph, "D", directed=False, indices=random.choice(count, min(count, 30), False)).T
    steps[np.isinf(steps)] = steps[np.isfinite(steps)].max() + 1
    places = _flattened(steps**2)
    side = math.sqrt(count)
    places = places / (abs(places).std() + 1e-9) * side / 4 + random.normal(size=(count, 2)) @ [0.3, 0.3j]
    pull, pushers = 0.2 + sketch.weights, min(count, max(40, 30_000 // count))
    ends = np.concatenate([sources, targets])
    stiffness = np.bincount(ends, np.tile(pull, 2), count) + 0.5
    for heat in np.geomspace(side / 8, side / 200, 120):
        x, y, chosen = (
            places.real.astype(np.float32),
            places.imag.astype(np.float32),
            random.choice(count, pushers, False),
        )
        dx, dy = x[:, None] - x[chosen], y[:, None] - y[chosen]
        push = 1 / (dx * dx + dy * dy + np.float32(0.02 * count / pushers))
        forces = (np.einsum("ij,ij->i", dx, push) + 1j * np.einsum("ij,ij->i", dy, push)) * (0.6 * count / pushers)
        gaps = places[targets] - places[sources]
        pulls = np.concatenate([gaps * pull, -gaps * pull])
        forces += np.bincount(ends, pulls.real, count) + 1j * np.bincount(ends, pulls.imag, count) - 0.15 * places
        moves = forces / stiffness * 0.8
        places = places + moves * np.minimum(1, heat / (abs(moves) + 1e-12))
    return _levelled(places)


def fitted(places: Places, half: complex, longest: float = math.inf) -> Places:
    """Centred, and scaled by at most `longest` to fill a box."""
    x, y = (part - (part.max() + part.min()) / 2 for part in (places.real, places.imag))
    return np.asarray((x + 1j * y) * min(half.real / (x.max() + 1e-9), half.imag / (y.max() + 1e-9), longest))


def _depths(places: Places, halves: Places, others: Places, other_halves: Places) -> tuple[Floats, Floats]:
    """How far each box reaches into each other one, across and up. They overlap if both are positive."""
    gaps, reach = places[:, None] - others, halves[:, None] + other_halves
    return reach.real - abs(gaps.real), reach.imag - abs(gaps.imag)


def separated(places: Places, halves: Places, frame: complex) -> Places | None:
    """The boxes pushed apart within a frame, each pair the shorter way, or None if they do not come free."""
    limits, others = frame - halves, ~np.eye(len(places), dtype=bool)
    ties = np.subtract.outer(*[np.arange(len(places))] * 2) * (1e-6 + 1e-6j)
    for _ in range(150):
        places = places.real.clip(-limits.real, limits.real) + 1j * places.imag.clip(-limits.imag, limits.imag)
        across, up = _depths(places, halves, places, halves)
        if not (overlaps := (across > 0) & (up > 0) & others).any():
            return np.asarray(places)
        gaps = places[:, None] - places + ties
        pushes = np.where(across < up, np.sign(gaps.real) * (across + 1), 1j * np.sign(gaps.imag) * (up + 1))
        places = places + (pushes * overlaps).sum(axis=1) * 0.4
    return None


class Room:
    """The boxes that are taken within a frame."""

    def __init__(self, frame: complex, places: Places, halves: Places) -> None:
        self._frame, self._places, self._halves = frame, places, halves

    def claim(self, choices: Places, half: complex) -> complex | None:
        """The first of some places where a box is free, which is then taken."""
        across, up = _depths(choices, np.full(len(choices), half), self._places, self._halves)
        limit = self._frame - half
        is_inside = (abs(choices.real) <= limit.real) & (abs(choices.imag) <= limit.imag)
        for place in choices[is_inside & ~((across > 0) & (up > 0)).any(axis=1)][:1]:
            self._places, self._halves = np.append(self._places, place), np.append(self._halves, half)
            return complex(place)
        return None
