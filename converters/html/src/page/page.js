"use strict";
// The page's state, and all that is not drawn. Text from the file is only ever set as text.
const $ = (id) => document.getElementById(id);
const [scene, report, bodies] = JSON.parse($("data").textContent);
const [DISTANCE, STATION, X, Y, HEIGHT, CURVATURE, CANT, COLOUR, DIRECTION, LIFT] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];
const state = { track: scene.tracks[0], cursor: null, chosen: null, hidden: new Set(), due: false };
const HIGHLIGHT = "#0a84ff";
const CHANGE_COLOURS = { added: "#1a9850", removed: "#d7191c", moved: "#f28e00", changed: "#9440c8" };
const SEVERITY_COLOURS = { note: "#1a9850", warning: "#d7191c", loss: "#d7191c" };
// Where there are findings, all else is pale.
const PALE = "#a9b1ba";

// Lengths are in the map's unit.
const inUnit = (metres) => metres / scene.metres;

const records = scene.records.map((pairs) => {
  const attributes = new Map(pairs.map(([name, value]) => [scene.names[name], value]));
  const [layer, kind] = [attributes.get("layer"), attributes.get("kind")];
  const isFinding = kind === "annotation" || kind === "surface";
  const ofChange = layer === "changes" && CHANGE_COLOURS[attributes.get("change")];
  const ofCheck = ["findings", "clearance"].includes(layer) && SEVERITY_COLOURS[attributes.get("severity")];
  const mark = (isFinding && (ofChange || ofCheck)) || null;
  const group = attributes.get("discipline") ?? layer ?? { surface: "ground", node: "network", edge: "network" }[kind] ?? "other";
  return { attributes, mark, name: attributes.get("name") ?? attributes.get("id"), layer: mark ? "findings" : group, things: [], uses: [] };
});
const hasChanges = records.some((record) => record.mark && record.attributes.has("change"));
const isShown = (record) => !state.hidden.has(record.layer);
const colourOf = (record, own) => record.mark ?? (hasChanges ? PALE : own);
// The network only repeats the alignments.
state.hidden.add("network");

function add(parent, tag, text) {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  return element;
}

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => step >= least);
}

function chainage(station, decimals = 0) {
  const [digits, whole] = scene.unit.endsWith("ft") ? [2, 100] : [3, 1000];
  const size = Number(Math.abs(station).toFixed(decimals));
  const rest = (size % whole).toFixed(decimals).padStart(digits + (decimals ? decimals + 1 : 0), "0");
  return `${station < 0 ? "−" : ""}${Math.floor(size / whole)}+${rest}`;
}

// The alignment's values at a distance, between its two nearest rows.
function rowAt(track, distance) {
  let [low, high] = [0, track.rows.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    [low, high] = track.rows[middle][DISTANCE] <= distance ? [middle, high] : [low, middle];
  }
  const [a, b] = [track.rows[low], track.rows[high]];
  const share = Math.min(1, Math.max(0, (distance - a[DISTANCE]) / (b[DISTANCE] - a[DISTANCE] || 1)));
  const row = a.map((value, column) => (value === null || b[column] === null ? null : value + (b[column] - value) * share));
  const turn = b[DIRECTION] - a[DIRECTION];
  row[DIRECTION] = a[DIRECTION] + Math.atan2(Math.sin(turn), Math.cos(turn)) * share;
  return row;
}

function setCursor(distance) {
  const row = (state.cursor = rowAt(state.track, distance));
  const radius = Math.abs(1 / row[CURVATURE]);
  const parts = [chainage(row[STATION], 1), `E ${row[X].toFixed(2)}   N ${row[Y].toFixed(2)}`];
  if (row[HEIGHT] !== null) parts.push(`height ${row[HEIGHT].toFixed(2)}`);
  parts.push(radius > 1e6 ? "straight" : `R ${radius.toFixed(0)} ${row[CURVATURE] > 0 ? "left" : "right"}`);
  if (row[CANT] !== null) parts.push(`cant ${Math.abs(row[CANT]).toFixed(0)} mm`);
  $("readout").textContent = parts.join("      ");
  followCursor();
  redraw();
}

// A cleared context whose units are CSS pixels, and its size.
function surface(canvas) {
  const [width, height, ratio] = [canvas.clientWidth, canvas.clientHeight, devicePixelRatio];
  [canvas.width, canvas.height] = [width * ratio, height * ratio];
  const pen = canvas.getContext("2d");
  pen.scale(ratio, ratio);
  Object.assign(pen, { font: "11px system-ui, sans-serif", lineJoin: "round", lineCap: "round", textBaseline: "middle" });
  return [pen, width, height];
}

function trace(pen, points, colour, width) {
  pen.beginPath();
  points.forEach(([x, y]) => pen.lineTo(x, y));
  [pen.strokeStyle, pen.lineWidth] = [colour, width];
  pen.stroke();
}

function write(pen, text, x, y, align = "center") {
  [pen.fillStyle, pen.textAlign] = ["#4a5663", align];
  pen.fillText(text, x, y);
}

function redraw() {
  if (state.due) return;
  state.due = true;
  requestAnimationFrame(() => {
    state.due = false;
    if (!$("map").hidden) drawPlan();
    if (!$("model").hidden) drawSpace();
    if (!state.track) return;
    drawBands();
    drawSection();
  });
}

// A press that moves by fewer pixels than this is a click.
const STILL = 4;
const STEPS = { a: [1, 0], d: [-1, 0], w: [0, 1], s: [0, -1] };

// Dragging pans, the wheel or two fingers zoom, and a press that does not move is a click.
function steer(canvas, { pan, zoom, hover, click }) {
  const pointers = new Map();
  let dragged = 0;
  canvas.onpointerdown = (event) => {
    if (!pointers.size) dragged = 0;
    pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = ({ pointerId, offsetX: x, offsetY: y }) => {
    const last = pointers.get(pointerId);
    if (!last) return hover?.(x, y);
    const other = [...pointers.values()].find((point) => point !== last);
    pointers.set(pointerId, [x, y]);
    dragged += Math.hypot(x - last[0], y - last[1]);
    if (other) zoom(Math.hypot(x - other[0], y - other[1]) / (Math.hypot(last[0] - other[0], last[1] - other[1]) || 1), ...other);
    else pan(x - last[0], y - last[1]);
    redraw();
  };
  canvas.onpointerup = (event) => {
    if (pointers.delete(event.pointerId) && dragged < STILL) click(event.offsetX, event.offsetY);
  };
  canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : 0.002)), event.offsetX, event.offsetY);
    redraw();
  }, { passive: false });
  steerByKeys(canvas, { pan, zoom, click });
}

function steerByKeys(canvas, { pan, zoom, click }) {
  canvas.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const middle = [canvas.clientWidth / 2, canvas.clientHeight / 2];
    const along = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }[event.key];
    const factor = { "+": 1.4, "=": 1.4, "-": 1 / 1.4 }[event.key];
    const step = STEPS[event.key.toLowerCase()];
    if (along && state.track) setCursor(state.cursor[DISTANCE] + along * (event.shiftKey ? 50 : 5));
    else if (factor) zoom(factor, ...middle);
    else if (step) pan(step[0] * 40, step[1] * 40);
    else if (event.key === "Enter") click(...middle);
    else return;
    event.preventDefault();
    redraw();
  };
}
