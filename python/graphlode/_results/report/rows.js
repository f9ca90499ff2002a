// The rows of the report, as content.py wrote them: each as text, and as a sketch to draw.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);

function codesOf(list, row) {
  return list.codes.slice(list.offsets[row], list.offsets[row + 1]);
}

/** The first `most` entries of a list in a row, as text. */
function entriesOf(list, row, most) {
  const { codes, names, width } = list;
  const link = data.directed ? "→" : "–";
  const entries = [];
  for (let at = list.offsets[row]; at < list.offsets[row + 1] && entries.length < most; at += width) {
    const [first, second, label] = [codes[at], codes[at + 1], names[codes[at + 2]]];
    if (width === 1) entries.push(names[first] || "·");
    else if (width === 2) entries.push(names[first] + link + names[second]);
    else entries.push(first + link + second + (label ? ` (${label})` : ""));
  }
  return entries;
}

function lengthOf(list, row) {
  return (list.offsets[row + 1] - list.offsets[row]) / list.width;
}

function listText(list, row, most) {
  return entriesOf(list, row, most).join(", ") + (lengthOf(list, row) > most ? ", …" : "");
}

/** A test of a text for each word of a search. Words in quotes must be a whole name. */
function searchTerms(query) {
  return [...query.toLowerCase().matchAll(/"([^"]+)"|\S+/g)].map(([word, whole]) =>
    whole ? (text) => [whole, word].includes(text.toLowerCase()) : (text) => text.toLowerCase().includes(word),
  );
}

/** The rows in which each term matches a name or a cell of text. */
function rowsMatching(terms) {
  let rows = [...data.numbers.keys()];
  for (const matches of terms) {
    const inLists = Object.values(data.lists).map((list) => {
      const hits = list.names.map(matches);
      // Of a labelled edge, only the third code is a name.
      return (row) => codesOf(list, row).some((code, at) => hits[code] && (list.width < 3 || at % 3 === 2));
    });
    const inCells = data.columns.filter(({ texts }) => texts).map(({ texts, keys }) => {
      const isSearched = !keys || !data.madeOf;
      return (row) => isSearched && matches(texts[row]);
    });
    rows = rows.filter((row) => inLists.some((test) => test(row)) || inCells.some((test) => test(row)));
  }
  return rows;
}

/** What to draw for a row, or nothing. */
function sketchOf(row) {
  const sketchers = { labels: labelledSketch, vertices: vertexSetSketch, edges: edgeSetSketch };
  const sketcher = data.madeOf ? sketchers[data.madeOf] : data.network && linksSketch;
  return sketcher ? { directed: data.directed, ...sketcher(row) } : null;
}

function labelledSketch(row) {
  const { labels, edges: list } = data.lists;
  const codes = codesOf(list, row);
  const edges = [];
  for (let at = 0; at < codes.length; at += 3) {
    edges.push({ source: codes[at], target: codes[at + 1], label: list.names[codes[at + 2]], strength: 0.8 });
  }
  const names = codesOf(labels, row).map((code) => labels.names[code]);
  return { names, edges, isLabelled: true, describe: ({ label }) => label && `label ${label}` };
}

/** Some vertices of the network, with all edges among them. */
function inducedSketch(names, vertices) {
  const { sources, targets, strengths, layers, vertexProbabilities } = data.network;
  const numbers = new Int32Array(names.length).fill(-1);
  vertices.forEach((vertex, number) => (numbers[vertex] = number));
  const edges = [];
  strengths.forEach((strength, edge) => {
    const [source, target] = [numbers[sources[edge]], numbers[targets[edge]]];
    if (source >= 0 && target >= 0) edges.push({ source, target, strength });
  });
  const describe = ({ strength }) =>
    layers ? `in ${Math.round(strength * layers)} of ${layers} layers` : `probability ${strength}`;
  const probabilities = vertexProbabilities && vertices.map((vertex) => vertexProbabilities[vertex]);
  return { names: vertices.map((vertex) => names[vertex]), edges, probabilities, describe, numbers };
}

function vertexSetSketch(row) {
  return inducedSketch(data.lists.vertices.names, codesOf(data.lists.vertices, row));
}

function edgeSetSketch(row) {
  const ends = codesOf(data.lists.edges, row);
  const around = inducedSketch(data.lists.edges.names, [...new Set(ends)]);
  const key = (a, b) => (data.directed || a < b ? `${a} ${b}` : `${b} ${a}`);
  const known = new Map(around.edges.map((edge) => [key(edge.source, edge.target), edge]));
  const edges = [];
  for (let at = 0; at < ends.length; at += 2) {
    const [source, target] = [around.numbers[ends[at]], around.numbers[ends[at + 1]]];
    edges.push({ source, target, strength: 0.8, inLayers: known.get(key(source, target)) });
  }
  return { ...around, edges, describe: ({ inLayers }) => (inLayers ? around.describe(inLayers) : "") };
}

/** In a table with a row per edge, every row gets the whole network, with its own edge marked. */
function linksSketch(chosen) {
  const { names, sources, targets, strengths } = data.network;
  const edges = strengths.map((strength, row) => ({ source: sources[row], target: targets[row], strength, row }));
  edges[chosen].marked = true;
  const told = data.columns.filter(({ name }) => name === "probability" || name === "importance");
  return { names, edges, describe: ({ row }) => told.map(({ name, texts }) => `${name} ${texts[row]}`).join(", ") };
}
