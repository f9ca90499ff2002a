// A sketch as SVG: a network, or a heat map. Each returns {svg, drawn}, where `drawn` is the part that it shows.
//
// Beyond what layout.js needs, a sketch has `directed`, `isLabelled`, maybe `probabilities` of its vertices, and
// `describe(edge)`, which says what is known of an edge. An edge may have a `label`, and may be `marked`.
// An element's `data-tip` is the text to show on hover.
"use strict";

const LARGEST_NETWORK = 600, MOST_LINES = 1500, LARGEST_MATRIX = 400, LONGEST_NAME = 24;
const LABEL_COLOURS = ["#8dd3c7", "#ffffb3", "#bebada", "#fb8072", "#80b1d3", "#fdb462", "#b3de69", "#fccde5"];
const ruler = document.createElement("canvas").getContext("2d");

function shape(parent, tag, attributes, text) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  if (text !== undefined) made.textContent = text;
  parent?.append(made);
  return made;
}

function canvas(width, height) {
  return shape(null, "svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "text-anchor": "middle" });
}

function textWidth(text, size) {
  ruler.font = `${size}px system-ui, sans-serif`;
  return ruler.measureText(text).width;
}

/** Long names tend to differ at one end or the other, so the middle goes. */
function shortened(name) {
  return name.length <= LONGEST_NAME ? name : `${name.slice(0, LONGEST_NAME - 10)}…${name.slice(-9)}`;
}

/** From pale blue for 0 to dark blue for 1. */
function shade(strength) {
  return `hsl(212, ${55 + 30 * strength}%, ${90 - 66 * strength}%)`;
}

function vertexTip(sketch, vertex) {
  const probability = sketch.probabilities ? `\nprobability ${sketch.probabilities[vertex]}` : "";
  return (sketch.isLabelled ? `vertex ${vertex}: ` : "") + sketch.names[vertex] + probability;
}

function edgeTip(sketch, source, target, edge) {
  const ends = `${sketch.names[source]} ${sketch.directed ? "→" : "–"} ${sketch.names[target]}`;
  return `${ends}\n${edge ? sketch.describe(edge) : "no edge"}`.trim();
}

/** `isMarked` says whether the search matches a name. */
function drawNetwork(whole, width, height, isMarked) {
  const sketch = backbone(core(whole, LARGEST_NETWORK), MOST_LINES);
  const count = sketch.names.length;
  const places = fitted(networkPlaces(sketch), width, height, count > 80 ? 16 : 44, sketch.isLabelled ? 160 : 260);
  const scale = Math.max(0.3, Math.min(1, Math.min(width, height) / Math.sqrt(count) / 55));
  const degrees = degreesOf(sketch);
  const hasLabelsInside = sketch.isLabelled && count <= 60 && sketch.names.every((name) => name.length <= 3);
  const most = Math.max(...degrees) || 1;
  const radii = degrees.map((degree) => scale * (hasLabelsInside ? 14 : 4 + 5 * Math.sqrt(degree / most)));
  const svg = canvas(width, height);
  const room = new Room(width, height);
  const lines = shape(svg, "g", {});
  for (const edge of [...sketch.edges].reverse()) drawEdge(lines, sketch, edge, places, radii[edge.target], scale);

  const labels = [...new Set(sketch.names)].sort();
  const vertices = places.map(({ x, y }, vertex) => {
    const name = sketch.names[vertex];
    const group = shape(svg, "g", { class: "vertex", "data-tip": vertexTip(sketch, vertex) });
    group.classList.toggle("marked", isMarked(name));
    const fill = sketch.isLabelled ? LABEL_COLOURS[labels.indexOf(name) % LABEL_COLOURS.length] : "#e8833a";
    shape(group, "circle", { cx: x, cy: y, r: radii[vertex], fill, stroke: sketch.isLabelled ? "#22313f" : "white" });
    if (hasLabelsInside) shape(group, "text", { x, y, "font-size": 12 * scale }, name);
    if (count <= 80) room.take({ x, y, w: radii[vertex], h: radii[vertex] });
    return group;
  });

  if (!hasLabelsInside) nameVertices({ svg, sketch, places, room }, vertices, radii, isMarked);
  labelEdges({ svg, sketch, places, room });
  return { svg, drawn: sketch };
}

/** Names go where there is room, on the outer side if they can: those searched for, and then the best connected. */
function nameVertices({ svg, sketch, places, room }, vertices, radii, isMarked) {
  const byDegree = byFallingDegree(sketch).filter((vertex) => sketch.names[vertex]);
  const wanted = new Set([...byDegree.filter((vertex) => isMarked(sketch.names[vertex])), ...byDegree]);
  const [size, spacing] = places.length <= 80 ? [12, 1] : [10, 12];
  for (const vertex of [...wanted].slice(0, 80)) {
    const name = shortened(sketch.names[vertex]);
    const [w, h, { x, y }] = [textWidth(name, size) / 2 + 1, size * 0.65, places[vertex]];
    const [across, up] = [w + radii[vertex] + 2, h + radii[vertex] + 2];
    const sides = [[0, -up], [0, up], [across, 0], [-across, 0]];
    const outwards = ([dx, dy]) => Math.sign(dx) * (x - room.width / 2) + Math.sign(dy) * (y - room.height / 2);
    sides.sort((a, b) => outwards(b) - outwards(a));
    const box = room.claim(sides.map(([dx, dy]) => ({ x: x + dx, y: y + dy, w: w + spacing, h: h + spacing })));
    if (!box) continue;
    shape(vertices[vertex], "text", { class: "name", x: box.x, y: box.y, "font-size": size }, name);
    svg.append(vertices[vertex]);
  }
}

function labelEdges({ svg, sketch, places, room }) {
  for (const { source, target, label } of sketch.edges.filter((edge) => edge.label)) {
    const [from, to, text] = [places[source], places[target], shortened(label)];
    const along = (share) => ({ x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) });
    const shares = sketch.directed ? [0.62, 0.5, 0.7] : [0.5, 0.38, 0.62];
    const box = room.claim(shares.map((share) => ({ ...along(share), w: textWidth(text, 10) / 2 + 1, h: 7 })));
    if (box) shape(svg, "text", { class: "name", x: box.x, y: box.y, "font-size": 10, "pointer-events": "none" }, text);
  }
}

function drawEdge(parent, sketch, edge, places, targetRadius, scale) {
  const [from, to] = [places[edge.source], places[edge.target]];
  const tip = edgeTip(sketch, edge.source, edge.target, edge);
  const group = shape(parent, "g", { class: `edge ${edge.marked ? "marked" : ""}`, "data-tip": tip });
  const ends = { x1: from.x, y1: from.y, x2: to.x, y2: to.y };
  const colour = shade(edge.strength);
  // An unseen wider line is easier to point at.
  shape(group, "line", { ...ends, class: "reach" });
  shape(group, "line", { ...ends, stroke: colour, "stroke-width": scale * (1 + 1.8 * edge.strength ** 2) });
  if (!sketch.directed) return;
  const degrees = (Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI;
  const transform = `translate(${to.x} ${to.y}) rotate(${degrees}) translate(${-targetRadius}) scale(${scale})`;
  shape(group, "path", { d: "M0 0l-13 5.5v-11z", fill: colour, transform });
}

/** The same order goes down and across. */
function drawMatrix(whole, width, height, isMarked) {
  const sketch = core(whole, LARGEST_MATRIX);
  const order = matrixOrder(sketch);
  const count = order.length;
  const positions = new Map(order.map((vertex, position) => [vertex, position]));
  const size = count <= 25 ? 12 : 10;
  const margin = Math.min(Math.max(...sketch.names.map((name) => textWidth(shortened(name), size))) + 12, height / 2.5);
  const side = Math.min(Math.min(width, height) - margin - 14, 48 * count);
  const [left, top, cell] = [(width - side + margin) / 2, (height - side - margin) / 2 + 3, side / count];
  const svg = canvas(width, height);

  // One path for each shade keeps the page light, however many cells there are.
  const paths = Array.from({ length: 33 }, () => []);
  const cells = new Map();
  for (const edge of sketch.edges) {
    const ends = [positions.get(edge.source), positions.get(edge.target)];
    for (const [row, column] of sketch.directed ? [ends] : [ends, [ends[1], ends[0]]]) {
      paths[Math.round(32 * edge.strength)].push(`M${column} ${row}h1v1h-1z`);
      cells.set(row * count + column, edge);
    }
  }
  const transform = `translate(${left} ${top}) scale(${cell})`;
  const grid = shape(svg, "g", { transform, "shape-rendering": "crispEdges" });
  paths.forEach((path, level) => path.length && shape(grid, "path", { d: path.join(""), fill: shade(level / 32) }));
  const frame = shape(svg, "rect", { class: "matrix", x: left, y: top, width: side, height: side });
  frame.addEventListener("mousemove", ({ clientX, clientY }) => {
    const box = frame.getBoundingClientRect();
    const index = (share) => Math.max(0, Math.min(count - 1, Math.floor(share * count)));
    const [row, column] = [index((clientY - box.top) / box.height), index((clientX - box.left) / box.width)];
    const [source, target, edge] = [order[row], order[column], cells.get(row * count + column)];
    frame.dataset.tip = row === column ? vertexTip(sketch, source) : edgeTip(sketch, source, target, edge);
  });

  // Rows are named where there is room: first those that were searched for.
  const room = new Room(1, Infinity);
  for (const vertex of [...order.filter((vertex) => isMarked(sketch.names[vertex])), ...order]) {
    const [name, offset] = [sketch.names[vertex], (positions.get(vertex) + 0.5) * cell];
    if (!room.claim([{ x: 0.5, y: offset + size, w: 0.5, h: size * 0.62 }])) continue;
    const pair = shape(svg, "g", { "font-size": size, "text-anchor": "end", "data-tip": vertexTip(sketch, vertex) });
    pair.classList.toggle("marked", isMarked(name));
    shape(pair, "text", { x: left - 5, y: top + offset }, shortened(name));
    shape(pair, "text", { transform: `translate(${left + offset} ${top + side + 5}) rotate(-90)` }, shortened(name));
  }
  return { svg, drawn: sketch };
}
