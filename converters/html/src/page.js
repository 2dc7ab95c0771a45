"use strict";
// The page's state, and all that is not drawn. Text from the file is only ever set as text.
const $ = (id) => document.getElementById(id);
const [scene, report] = JSON.parse($("data").textContent);
const [DISTANCE, STATION, X, Y, HEIGHT, CURVATURE, CANT, COLOUR] = [0, 1, 2, 3, 4, 5, 6, 7];
const state = { track: scene.tracks[0], cursor: null, chosen: null, due: false };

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
  return a.map((value, column) => (value === null || b[column] === null ? null : value + (b[column] - value) * share));
}

function setCursor(distance) {
  const row = (state.cursor = rowAt(state.track, distance));
  const radius = Math.abs(1 / row[CURVATURE]);
  const parts = [chainage(row[STATION], 1), `E ${row[X].toFixed(2)}   N ${row[Y].toFixed(2)}`];
  if (row[HEIGHT] !== null) parts.push(`height ${row[HEIGHT].toFixed(2)}`);
  parts.push(radius > 1e6 ? "straight" : `R ${radius.toFixed(0)} ${row[CURVATURE] > 0 ? "left" : "right"}`);
  if (row[CANT] !== null) parts.push(`cant ${Math.abs(row[CANT]).toFixed(0)} mm`);
  $("readout").textContent = parts.join("      ");
  redraw();
}

function choose(thing) {
  state.chosen = thing;
  const pairs = thing ? thing.attributes.map(([name, value]) => [scene.names[name], value]) : [];
  $("chosen").textContent = pairs.find(([name]) => name === "name")?.[1] ?? "Properties";
  $("properties").replaceChildren();
  pairs.forEach((pair) => pair.forEach((text, index) => add($("properties"), ["dt", "dd"][index], text)));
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
    drawPlan();
    if (state.track) drawBands();
  });
}

// Dragging pans, the wheel zooms, and a press that does not move is a click.
function steer(canvas, { pan, zoom, hover, click }) {
  let dragged = null;
  canvas.onpointerdown = (event) => {
    dragged = 0;
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = (event) => {
    if (dragged === null) return hover(event.offsetX, event.offsetY);
    dragged += Math.hypot(event.movementX, event.movementY);
    pan(event.movementX, event.movementY);
    redraw();
  };
  canvas.onpointerup = (event) => {
    if (dragged < 4) click(event.offsetX, event.offsetY);
    dragged = null;
  };
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : 0.002)), event.offsetX, event.offsetY);
    redraw();
  }, { passive: false });
}

function start() {
  document.title = $("title").textContent = scene.title;
  $("crs").textContent = scene.crs ?? "No CRS";
  scene.tracks.forEach((track) => add($("track"), "option", track.name));
  const segments = state.track ? ["straight", "arc", "transition"].map((name, index) => [name, scene.colours[index]]) : [];
  for (const [name, colour] of [...segments, ...scene.classes.slice(0, 12)]) {
    const line = add($("legend"), "div", "");
    add(line, "i", "").style.background = colour;
    line.append(name);
  }
  for (const { severity, code, subject, place, message, size, count } of report) {
    const item = add($("report"), "li", "");
    item.className = severity;
    add(item, "b", `${severity}: ${code}${count > 1 ? ` (${count} times)` : ""}`);
    item.append([subject, place, message].filter(Boolean).join(": ") + (size ? ` (${(size * 1000).toFixed(1)} mm)` : ""));
  }
  if (!report.length) add($("report"), "li", "Nothing was assumed, approximated or left out.");
  const showAll = () => {
    fitPlan(scene.bounds);
    if (state.track) fitBands();
    redraw();
  };
  $("whole").onclick = showAll;
  $("track").onchange = () => {
    state.track = scene.tracks[$("track").selectedIndex];
    fitPlan(boundsOf([state.track.rows.map((row) => [row[X], row[Y]])]));
    fitBands();
    setCursor(0);
  };
  if (!state.track) [$("diagram"), $("readout"), $("track").parentNode].forEach((element) => element.remove());
  onresize = redraw;
  steerPlan();
  showAll();
  if (!state.track) return;
  steerBands();
  setCursor(0);
}
