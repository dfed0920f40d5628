"use strict";
const byId = (id) => document.getElementById(id);
const figures = JSON.parse(byId("figures").textContent);
const NONE = 255, GREY = "#bbbbbb", FAINT = "#e4e4e4", MOST_LABELS = 60;
const TOUCH = matchMedia("(pointer: coarse)").matches;
let marked = null; // the name of the cluster that was clicked

// Only the map zooms, and only with a mouse: a finger has to scroll the page.
function draw(id, { data, layout, width }, more = {}) {
  const zooms = id === "map" && !TOUCH;
  const all = { margin: { t: 30, r: 10, b: 50, l: 40 }, font: { family: "system-ui, sans-serif" }, ...layout, ...more };
  for (const axis of ["xaxis", "yaxis"]) all[axis] = { automargin: true, ...all[axis] };
  Object.assign(byId(id).style, { minWidth: `${width ?? 0}px`, height: `${layout.height}px` });
  const config = {
    responsive: true, displaylogo: false, typesetMath: false, displayModeBar: TOUCH ? false : "hover",
    modeBarButtons: [zooms ? ["toImage", "zoom2d", "pan2d", "resetScale2d"] : ["toImage"]],
  };
  return Plotly.react(id, data, { ...all, dragmode: zooms && "zoom" }, config);
}

// The map

const bytes = (text) => Uint8Array.from(atob(text), (char) => char.charCodeAt(0));
const words = (text) => Array.from(new Uint16Array(bytes(text).buffer));
const [x, y, counts] = ["x", "y", "counts"].map((key) => figures.map && words(figures.map[key]));
const extent = (places) => places.reduce((a, b) => Math.max(a, b)) + 1;
const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];

// A score is stored in 250ths. Clusters count from 1, and only the commonest have a name and a hue.
function readMarks(layer) {
  const clusters = layer.clusters && words(layer.clusters);
  return Array.from(bytes(layer.scores), (stored, at) => {
    const cluster = clusters ? clusters[at] - 1 : -1, name = layer.names?.[cluster];
    const score = stored === NONE ? null : stored / 250, others = counts[at] - 1;
    const tip = [
      figures.map.names && `<b>${figures.map.names[at]}</b>${others ? ` and ${others} more` : ""}`,
      clusters && (cluster < 0 ? "no cluster" : name === undefined ? "a small cluster" : `cluster ${name}`),
      score !== null && `${others ? "mean " : ""}${figures.score} ${score.toFixed(2)}`,
    ].filter(Boolean).join("<br>");
    const hues = cluster < 0 ? null : layer.hues[cluster] ?? cluster % figures.map.colors.length;
    return { x: x[at], y: y[at], cluster, name, scores: score, hues, tip };
  });
}

function traceMarks(marks, value, scale, low, high, bar = { showscale: false }) {
  const shared = { hoverinfo: "text", hoverlabel: { bgcolor: "white" } };
  if (figures.map.gridded) {
    const width = extent(x), [z, text] = [0, 1].map(() => Array.from({ length: extent(y) }, () => Array(width).fill(null)));
    for (const mark of marks) [z[mark.y][mark.x], text[mark.y][mark.x]] = [value(mark), mark.tip];
    return { type: "heatmap", z, text, zmin: low, zmax: high, colorscale: scale, hoverongaps: false, ...bar, ...shared };
  }
  const size = Math.max(3, Math.min(12, byId("map").clientWidth / 4 / Math.sqrt(x.length)));
  const marker = { size, color: marks.map(value), cmin: low, cmax: high, colorscale: scale, ...bar };
  return { x: marks.map((m) => m.x), y: marks.map((m) => m.y), text: marks.map((m) => m.tip), mode: "markers", marker, ...shared };
}

// A large cluster has its name on it, and a small one beside it. Each name takes the nearest place
// that is free of other names and of small clusters, and is left out if there is none.
function placeLabels(marks, names, width, height) {
  const zoom = 0.88 * Math.min(width / extent(x), height / extent(y)), members = names.map(() => []);
  for (const mark of marks) members[mark.cluster]?.push(mark);
  const spots = members.flatMap((own, at) => {
    if (!own.length || (marked === null && at >= MOST_LABELS)) return [];
    const [mx, my] = ["x", "y"].map((key) => median(own.map((mark) => mark[key])));
    const away = own.map((mark) => Math.hypot(mark.x - mx, mark.y - my) * zoom);
    const middle = own[away.indexOf(away.reduce((a, b) => Math.min(a, b)))], radius = median(away);
    const [left, top] = [(middle.x - extent(x) / 2) * zoom, (extent(y) / 2 - middle.y) * zoom];
    return { text: names[at], middle, left, top, reach: own.length < 50 || radius < 12 ? Math.min(1.5 * radius, 18) + 3 : 0 };
  });
  const taken = spots.filter((spot) => spot.reach).map((spot) => [spot.left, spot.top, spot.reach, spot.reach]);
  return spots.flatMap(({ text, middle, left, top, reach }) => {
    const [w, h] = [4 * text.length + 3, 9];
    for (let step = 0; step < 12 * 12; step++) {
      const far = 9 * Math.floor(step / 12), angle = (step * Math.PI) / 6;
      const [ax, ay] = [far * Math.sin(angle), -far * Math.cos(angle)], [a, b] = [left + ax, top + ay];
      if (Math.abs(a) + w > width / 2 || Math.abs(b) + h > height / 2) continue;
      if (taken.some((box) => Math.abs(box[0] - a) < box[2] + w && Math.abs(box[1] - b) < box[3] + h)) continue;
      taken.push([a, b, w, h]);
      const line = { showarrow: far > 0, arrowhead: 0, arrowwidth: 1, arrowcolor: "#555", ax, ay, borderpad: 0 };
      return { text, x: middle.x, y: middle.y, font: { size: 12, color: "#000" }, ...line };
    }
    return [];
  });
}

function drawMap(layer) {
  const kind = byId("colour")?.value ?? "scores", marks = readMarks(layer), { colors } = figures.map;
  const lit = (mark) => marked === null || mark.name === marked, coloured = (mark) => lit(mark) && mark[kind] !== null;
  const steps = colors.flatMap((colour, at) => [at, at + 1].map((end) => [end / colors.length, colour]));
  const colorbar = { title: { text: figures.score, side: "top" }, orientation: "h", thickness: 10, len: 0.6, y: 0, yanchor: "top", ypad: 4 };
  const scale = kind === "scores" ? ["Viridis", figures.floor, 1, { showscale: true, colorbar }] : [steps, -0.5, colors.length - 0.5];
  const rest = marks.filter((mark) => !coloured(mark));
  const data = [
    ...(rest.length ? [traceMarks(rest, (mark) => Number(lit(mark)), [[0, FAINT], [1, GREY]], 0, 1)] : []),
    traceMarks(marks.filter(coloured), (mark) => mark[kind], ...scale),
  ];
  const width = byId("map").clientWidth - 10, height = Math.min(width, Math.max(300, innerHeight - 240), 620);
  draw("map", { data, layout: { height: height + 75 } }, {
    showlegend: false, uirevision: "kept", margin: { t: 10, r: 5, b: 65, l: 5 }, hovermode: "closest",
    xaxis: { visible: false, range: [-0.068 * extent(x), 1.068 * extent(x)] },
    yaxis: { visible: false, range: [-0.068 * extent(y), 1.068 * extent(y)], scaleanchor: "x" },
    annotations: placeLabels(marks.filter(lit), layer.names ?? [], width, height),
  });
}

// The settings. Gold is for the recommended one alone; the one that is shown has a dotted frame.

function frameSettings(shown, locate, layer) {
  const gold = layer === "below" ? { fillcolor: "rgba(230,159,0,0.25)", line: { width: 0 } } : { line: { color: "#e69f00", width: 4 } };
  const styles = [[figures.best, gold], [shown, { line: { color: "#777", width: 1, dash: "dot" } }]];
  return styles.flatMap(([at, style]) => {
    const cell = locate(at), shape = { type: "rect", layer, ...style };
    ["x", "y"].forEach((axis, which) => {
      const middle = cell?.[which] ?? null, ends = middle === null ? [0, 1] : [middle - 0.46, middle + 0.46];
      Object.assign(shape, { [`${axis}ref`]: middle === null ? "paper" : axis, [`${axis}0`]: ends[0], [`${axis}1`]: ends[1] });
    });
    return cell ? [shape] : [];
  });
}

function drawSettings(shown) {
  const chart = figures.charts.consistency, { trees } = figures;
  const rings = (tree) => tree.data.at(-1).marker.line.width?.filter((width) => width > 1).length;
  const tree = trees.find(({ rows }) => rows.includes(shown)) ?? trees.reduce((a, b) => (rings(b) > rings(a) ? b : a));
  draw("tree", tree, { shapes: frameSettings(shown, (at) => tree.rows.includes(at) && [null, tree.rows.indexOf(at)], "below") });
  if (byId("slice")) byId("slice").textContent = tree.name;
  if (chart) draw("consistency", chart, { shapes: frameSettings(shown, (at) => chart.cells[at], trees.length > 1 ? "above" : "below") });
}

function markRow(shown) {
  document.querySelectorAll(".clusters").forEach((section, at) => { section.hidden = at !== shown; });
  document.querySelector("tr.marked")?.classList.remove("marked");
  const rows = Array.from(document.querySelectorAll(".clusters:not([hidden]) tbody tr"));
  const row = rows.find(({ cells }) => cells[0].textContent === marked);
  row?.classList.add("marked");
  const cells = row ? Array.from(row.closest("table").rows[0].cells).slice(0, 3) : [];
  byId("marked").firstChild.textContent = cells.map((cell, at) => `${cell.textContent} ${row.cells[at].textContent}`).join(", ");
  byId("marked").hidden = marked === null;
}

function show(cluster = null) {
  const shown = Number(byId("setting")?.value ?? 0);
  marked = cluster;
  if (figures.trees) [markRow, drawSettings].forEach((update) => update(shown));
  if (figures.map) drawMap(figures.layers[shown]);
  if (cluster !== null) byId("view").scrollIntoView();
}

if (figures.charts.scores) draw("scores", figures.charts.scores);
show();

byId("setting")?.addEventListener("change", () => show());
byId("colour")?.addEventListener("change", () => drawMap(figures.layers[byId("setting").value]));
byId("view")?.addEventListener("click", ({ target }) => {
  if (target.matches("button")) show(target.closest("td") ? target.textContent : null);
});

// Plotly takes a swipe that starts on a node for a click.
let swiped = false;
for (const kind of ["pointerdown", "touchmove"]) addEventListener(kind, () => { swiped = kind === "touchmove"; }, { capture: true, passive: true });
byId("tree")?.on("plotly_click", ({ points: [{ customdata: [row, name] }] }) => {
  if (swiped) return;
  byId("setting").value = row;
  show(name);
});

byId("copy").addEventListener("click", async () => {
  getSelection().selectAllChildren(byId("methods"));
  const copied = await (navigator.clipboard?.writeText(byId("methods").textContent) ?? Promise.reject()).then(() => true, () => document.execCommand("copy"));
  byId("copied").textContent = copied ? "Copied." : "It is selected: copy it with the keyboard.";
});
