// Where the vertices of a sketch go. The same sketch always gets the same places.
//
// A sketch has `names`, and `edges` of {source, target, strength}, strongest first. The ends index `names`.
"use strict";

/** The same numbers from 0 to 1 each time. */
function seededRandom() {
  let state = 12345;
  return () => ((state = (Math.imul(state, 1664525) + 1013904223) | 0) >>> 8) / 2 ** 24;
}

function degreesOf(sketch) {
  const degrees = new Float64Array(sketch.names.length);
  for (const edge of sketch.edges) {
    degrees[edge.source] += edge.strength;
    degrees[edge.target] += edge.strength;
  }
  return degrees;
}

function byFallingDegree(sketch) {
  const degrees = degreesOf(sketch);
  return [...degrees.keys()].sort((a, b) => degrees[b] - degrees[a]);
}

/** The `most` best connected vertices. */
function core(sketch, most) {
  if (sketch.names.length <= most) return sketch;
  const kept = byFallingDegree(sketch).slice(0, most);
  const numbers = new Map(kept.map((vertex, number) => [vertex, number]));
  const edges = sketch.edges
    .filter((edge) => numbers.has(edge.source) && numbers.has(edge.target))
    .map((edge) => ({ ...edge, source: numbers.get(edge.source), target: numbers.get(edge.target) }));
  const pick = (values) => values && kept.map((vertex) => values[vertex]);
  return { ...sketch, names: pick(sketch.names), probabilities: pick(sketch.probabilities), edges };
}

/** About `most` edges: the strongest few of each vertex, and those that keep the parts connected. */
function backbone(sketch, most) {
  if (sketch.edges.length <= most) return sketch;
  const parents = [...sketch.names.keys()];
  const root = (vertex) => (parents[vertex] === vertex ? vertex : (parents[vertex] = root(parents[vertex])));
  const turns = new Uint32Array(parents.length);
  const edges = sketch.edges.filter(({ source, target }) => {
    const joins = root(source) !== root(target);
    parents[root(source)] = root(target);
    return Math.min(turns[source]++, turns[target]++) < most / parents.length || joins;
  });
  return { ...sketch, edges };
}

/** The number of edges between each pair of vertices. Separate parts are one step beyond the farthest pair. */
function distances(sketch) {
  const neighbours = sketch.names.map(() => []);
  for (const { source, target } of sketch.edges) {
    neighbours[source].push(target);
    neighbours[target].push(source);
  }
  let farthest = 1;
  const rows = neighbours.map((_, start) => {
    const steps = new Int16Array(neighbours.length).fill(-1);
    const queue = [start];
    steps[start] = 0;
    for (const vertex of queue) {
      for (const next of neighbours[vertex]) {
        if (steps[next] < 0) steps[queue[queue.push(next) - 1]] = steps[vertex] + 1;
      }
    }
    farthest = Math.max(farthest, steps[queue.at(-1)]);
    return steps;
  });
  return rows.map((steps) => steps.map((step) => (step < 0 ? farthest + 1 : step)));
}

/** Places whose distances follow those along the edges: random pairs are moved towards theirs, ever more gently. */
function networkPlaces(sketch) {
  const count = sketch.names.length;
  const wanted = distances(sketch);
  const random = seededRandom();
  const moves = Math.min(Math.max(60 * count * count, 2000), 1e6);
  let best = { stress: Infinity };
  for (let start = 0; start < (count <= 30 ? 6 : 1); start++) {
    const x = Float64Array.from(sketch.names, random);
    const y = Float64Array.from(sketch.names, random);
    const cooling = (0.01 / 100) ** (1 / moves);
    let stress = 0;
    for (let move = 0, rate = 100; move < moves; move++, rate *= cooling) {
      const a = Math.floor(random() * count);
      const b = Math.floor(random() * count);
      if (a === b) continue;
      const dx = x[a] - x[b];
      const dy = y[a] - y[b];
      const gap = Math.sqrt(dx * dx + dy * dy) || 1e-9;
      const goal = wanted[a][b];
      const step = (Math.min(1, rate / (goal * goal)) * (gap - goal)) / (2 * gap);
      x[a] -= step * dx;
      y[a] -= step * dy;
      x[b] += step * dx;
      y[b] += step * dy;
      if (move > 0.8 * moves) stress += (gap / goal - 1) ** 2;
    }
    if (stress < best.stress) best = { stress, x, y };
  }
  const places = Array.from(best.x, (x, vertex) => ({ x, y: best.y[vertex] }));
  if (count <= 30) clearEdges(sketch, places);
  return levelled(places);
}

/** Nudges vertices off the edges that pass them, which would otherwise seem to end there. */
function clearEdges(sketch, places) {
  for (let round = 0; round < 15; round++) {
    for (const { source, target } of sketch.edges) {
      const from = places[source];
      const [dx, dy] = [places[target].x - from.x, places[target].y - from.y];
      const length = Math.hypot(dx, dy);
      for (const place of places) {
        const along = ((place.x - from.x) * dx + (place.y - from.y) * dy) / length ** 2;
        const aside = ((place.y - from.y) * dx - (place.x - from.x) * dy) / length;
        if (!(along > 0.05 && along < 0.95 && Math.abs(aside) < 0.1)) continue;
        const push = (aside < 0 ? -0.02 : 0.02) / length;
        place.x -= push * dy;
        place.y += push * dx;
      }
    }
  }
}

/** Turned so that the long axis is level. */
function levelled(places) {
  const mean = (of) => places.reduce((sum, place) => sum + of(place), 0) / places.length;
  const [cx, cy] = [mean(({ x }) => x), mean(({ y }) => y)];
  const covariance = mean(({ x, y }) => (x - cx) * (y - cy));
  const twice = Math.atan2(2 * covariance, mean(({ x, y }) => (x - cx) ** 2 - (y - cy) ** 2));
  const [cos, sin] = [Math.cos(twice / 2), Math.sin(twice / 2)];
  return places.map(({ x, y }) => ({ x: x * cos + y * sin, y: y * cos - x * sin }));
}

/** Centred in a box, and scaled by at most `longest` to fill it. */
function fitted(places, width, height, margin, longest) {
  const range = (values) => [Math.min(...values), Math.max(...values)];
  const [left, right] = range(places.map(({ x }) => x));
  const [top, bottom] = range(places.map(({ y }) => y));
  const scale = Math.min((width - 2 * margin) / (right - left), (height - 2 * margin) / (bottom - top), longest);
  return places.map(({ x, y }) => ({
    x: width / 2 + (x - (left + right) / 2) * scale,
    y: height / 2 + (y - (top + bottom) / 2) * scale,
  }));
}

/** An order that puts tightly joined vertices side by side: next comes the one most joined to the latest few. */
function matrixOrder(sketch) {
  const count = sketch.names.length;
  const strengths = sketch.names.map(() => new Float32Array(count));
  for (const { source, target, strength } of sketch.edges) {
    strengths[source][target] = strengths[target][source] = Math.max(strength, strengths[source][target]);
  }
  const pull = new Float64Array(count);
  const waiting = byFallingDegree(sketch);
  const order = [];
  while (waiting.length) {
    const next = waiting.reduce((best, vertex) => (pull[vertex] > pull[best] ? vertex : best));
    order.push(...waiting.splice(waiting.indexOf(next), 1));
    for (const vertex of waiting) pull[vertex] = 0.85 * pull[vertex] + strengths[next][vertex] ** 2;
  }
  return order;
}

/** The boxes that are taken in a picture, so that no name covers another. */
class Room {
  constructor(width, height) {
    Object.assign(this, { width, height, boxes: [] });
  }

  /** A box is its centre, with half its width and height. */
  take(box) {
    this.boxes.push(box);
  }

  /** The first of some boxes that is free, which is then taken. */
  claim(choices) {
    const isInside = (box) =>
      box.x >= box.w && box.x + box.w <= this.width && box.y >= box.h && box.y + box.h <= this.height;
    const meet = (a, b) => Math.abs(a.x - b.x) < a.w + b.w && Math.abs(a.y - b.y) < a.h + b.h;
    const free = choices.find((box) => isInside(box) && !this.boxes.some((other) => meet(box, other)));
    if (free) this.take(free);
    return free;
  }
}
