// The profile, curvature and cant bands, over one range of distances.
const range = { from: 0, to: 1 };
const [LEFT, RIGHT, FOOT] = [84, 18, 22];
const BANDS = [
  { name: "Profile", column: HEIGHT, share: 0.42, colour: "#4c9a6a", label: (value) => value.toFixed(1) },
  { name: "Curvature", column: CURVATURE, share: 0.29, colour: "#d6452f", label: (value) => (value ? `R ${Math.abs(1 / value).toFixed(0)} ${value > 0 ? "L" : "R"}` : "") },
  { name: "Cant", column: CANT, share: 0.29, colour: "#3b7ea1", label: (value) => (value ? `${Math.abs(value).toFixed(0)} mm` : "") },
];
const perPixel = () => (range.to - range.from) / ($("bands").clientWidth - LEFT - RIGHT);
const across = (distance) => LEFT + (distance - range.from) / perPixel();

function fitBands() {
  Object.assign(range, { from: 0, to: state.track.rows.at(-1)[DISTANCE] });
}

function drawBand(pen, { name, column, colour, label }, rows, top, height) {
  trace(pen, [[0, top + height], [pen.canvas.clientWidth, top + height]], "#dde1e6", 1);
  write(pen, name, 12, top + height / 2, "left");
  const isInRange = ([distance]) => distance >= range.from && distance <= range.to;
  const ground = column === HEIGHT ? state.track.ground.map((levels) => levels.filter(isInRange)) : [];
  const values = rows.map((row) => row[column]).filter((value) => value !== null).concat(ground.flat().map(([, level]) => level));
  if (!values.length) return;
  const isSigned = column !== HEIGHT;
  const [low, high] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b), isSigned ? 0 : values[0]));
  const up = (value) => top + height - 9 - (height - 18) * (high > low ? (value - low) / (high - low) : 0.5);
  const base = isSigned ? up(0) : top + height;
  const runs = [[]];
  for (const row of rows) {
    if (row[column] === null) runs.push([]);
    else runs.at(-1).push([across(row[DISTANCE]), up(row[column])]);
  }
  for (const run of runs.filter((each) => each.length)) {
    trace(pen, [[run[0][0], base], ...run, [run.at(-1)[0], base]], "#0000", 1);
    pen.fillStyle = colour + "26";
    pen.fill();
    trace(pen, run, colour, 1.6);
  }
  for (const levels of ground.filter((each) => each.length)) {
    trace(pen, levels.map(([distance, level]) => [across(distance), up(level)]), "#8a6d3b", 1.2);
  }
  new Set([low, high]).forEach((value) => write(pen, label(value), LEFT - 8, up(value), "right"));
}

function drawBands() {
  const [pen, width, height] = surface($("bands"));
  const inside = state.track.rows.filter((row) => row[DISTANCE] > range.from && row[DISTANCE] < range.to);
  const rows = [rowAt(state.track, range.from), ...inside, rowAt(state.track, range.to)];
  const step = roundStep(90 * perPixel());
  rows.slice(1).forEach((row, index) => {
    const [from, to, start] = [rows[index][STATION], row[STATION], rows[index][DISTANCE]];
    // The chainage that an equation skips has no place.
    if (Math.abs(to - from) > 2 * (row[DISTANCE] - start) + 0.01) return trace(pen, [[across(start), 0], [across(start), height - FOOT]], "#e8a317", 1);
    for (let station = Math.ceil(Math.min(from, to) / step) * step; station < Math.max(from, to); station += step) {
      const x = across(start + Math.abs(station - from));
      trace(pen, [[x, 0], [x, height - FOOT]], "#edf0f2", 1);
      write(pen, chainage(station), x, height - FOOT / 2);
    }
  });
  let top = 0;
  for (const band of BANDS) {
    drawBand(pen, band, rows, top, band.share * (height - FOOT));
    top += band.share * (height - FOOT);
  }
  for (const record of findings.filter(isShown)) {
    const distance = record.distances.get(state.track);
    if (distance >= range.from && distance <= range.to) trace(pen, [[across(distance), 0], [across(distance), 9]], record.mark, 3);
  }
  const x = across(state.cursor?.[DISTANCE] ?? -Infinity);
  if (x >= LEFT && x <= width - RIGHT) trace(pen, [[x, 0], [x, height - FOOT]], HIGHLIGHT, 1.2);
}

function steerBands() {
  const distanceAt = (x) => range.from + (x - LEFT) * perPixel();
  const show = (from, wanted) => {
    const length = state.track.rows.at(-1)[DISTANCE];
    const span = Math.min(length, Math.max(20, wanted));
    range.from = Math.min(length - span, Math.max(0, from));
    range.to = range.from + span;
  };
  steer($("bands"), {
    pan: (dx) => show(range.from - dx * perPixel(), range.to - range.from),
    zoom: (factor, x) => show(distanceAt(x) - (distanceAt(x) - range.from) / factor, (range.to - range.from) / factor),
    hover: (x) => ride.since || setCursor(distanceAt(x)),
    click(x) {
      setCursor(distanceAt(x));
      showCursor();
    },
  });
}
