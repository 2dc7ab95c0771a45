// The plan. Its scale is pixels for each unit of the map.
const view = { x: 0, y: 0, scale: 1, width: 0, height: 0 };
const toScreen = ([x, y]) => [view.width / 2 + (x - view.x) * view.scale, view.height / 2 - (y - view.y) * view.scale];
const toMap = (x, y) => [view.x + (x - view.width / 2) / view.scale, view.y - (y - view.height / 2) / view.scale];

function boundsOf(paths) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const path of paths) {
    for (const [x, y] of path) [box[0], box[1], box[2], box[3]] = [Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y)];
  }
  return box;
}
for (const thing of scene.things) {
  Object.assign(thing, { box: boundsOf(thing.paths), record: records[thing.record] });
  thing.record.things.push(thing);
  thing.record.colour = scene.classes[thing.class][1];
}

function fitPlan([west, south, east, north]) {
  // A hidden plan has no size of its own.
  const { clientWidth: width, clientHeight: height } = $($("map").hidden ? "views" : "plan");
  const scale = 0.84 * Math.min(width / Math.max(east - west, 1), height / Math.max(north - south, 1));
  Object.assign(view, { x: (west + east) / 2, y: (south + north) / 2, scale, width, height });
}

// Adds a thing's outline to the pen's path, leaving out vertices that fall on one pixel.
function outline(pen, thing) {
  for (const path of thing.paths) {
    let [lastX, lastY] = toScreen(path[0]);
    pen.moveTo(lastX + (thing.dimension ? 0 : 3), lastY);
    if (!thing.dimension) pen.arc(lastX, lastY, 3, 0, 7);
    for (let index = 1; index < path.length; index++) {
      const [x, y] = toScreen(path[index]);
      if (Math.abs(x - lastX) + Math.abs(y - lastY) > 0.7 || index === path.length - 1) pen.lineTo((lastX = x), (lastY = y));
    }
  }
}

function drawThings(pen) {
  const [[west, north], [east, south]] = [toMap(0, 0), toMap(view.width, view.height)];
  const specks = new Set();
  for (const thing of scene.things) {
    const { box } = thing;
    if (!isShown(thing.record) || thing.record.mark || box[2] < west || box[0] > east || box[3] < south || box[1] > north) continue;
    const colour = colourOf(thing.record, thing.record.colour);
    // Thousands of sleepers may fall on a few pixels, and each pixel is drawn once.
    if (thing.dimension && (box[2] - box[0] + box[3] - box[1]) * view.scale < 4) {
      const [x, y] = toScreen(box).map(Math.round);
      if (specks.size === specks.add((x * 8192 + y) * 64 + thing.class).size) continue;
      pen.fillStyle = colour;
      pen.fillRect(x - 1, y - 2, 3, 3);
      continue;
    }
    pen.beginPath();
    outline(pen, thing);
    [pen.strokeStyle, pen.fillStyle, pen.lineWidth] = [colour, colour + (thing.dimension ? "44" : "ff"), thing.paths.length > 50 ? 0.3 : 0.9];
    if (thing.dimension !== 1) pen.fill("evenodd");
    pen.stroke();
  }
}

// A finding keeps its size on the screen, however small it is on the ground.
function drawFindings(pen) {
  for (const thing of scene.things.filter(({ record }) => record.mark && isShown(record))) {
    const { box, record } = thing;
    pen.beginPath();
    if ((box[2] - box[0] + box[3] - box[1]) * view.scale < 10) pen.arc(...toScreen([(box[0] + box[2]) / 2, (box[1] + box[3]) / 2]), 6, 0, 7);
    else outline(pen, thing);
    [pen.strokeStyle, pen.fillStyle, pen.lineWidth] = [record.mark, record.mark + "88", thing.dimension === 1 ? 5 : 2];
    if (thing.dimension !== 1) pen.fill("evenodd");
    pen.stroke();
  }
}

function drawTrack(pen, track) {
  let [run, colour] = [[], track.rows[0][COLOUR]];
  for (const [index, row] of track.rows.entries()) {
    run.push(toScreen([row[X], row[Y]]));
    if (row[COLOUR] === colour && index < track.rows.length - 1) continue;
    trace(pen, run, scene.colours[colour], track === state.track ? 2.5 : 1.2);
    [run, colour] = [run.slice(-1), row[COLOUR]];
  }
  if (track !== state.track) return;
  const step = Math.max(100, roundStep(80 / view.scale));
  for (const [station, east, north, direction] of track.ticks) {
    const [[x, y], isMain] = [toScreen([east, north]), station % step === 0];
    if ((!isMain && view.scale < 0.05) || x < 0 || y < 0 || x > view.width || y > view.height) continue;
    const beside = (reach) => [x - Math.sin(direction) * reach, y - Math.cos(direction) * reach];
    trace(pen, [[x, y], beside(isMain ? 13 : 6)], "#6b7785", 1);
    if (isMain) write(pen, chainage(station), ...beside(22 + 16 * Math.abs(Math.sin(direction))));
  }
}

function drawPlan() {
  const [pen, width, height] = surface($("plan"));
  Object.assign(view, { width, height });
  drawThings(pen);
  scene.tracks.forEach((track) => drawTrack(pen, track));
  drawFindings(pen);
  pen.beginPath();
  state.chosen?.things.forEach((thing) => outline(pen, thing));
  if (state.cursor) outline(pen, { dimension: 0, paths: [[[state.cursor[X], state.cursor[Y]]]] });
  [pen.strokeStyle, pen.lineWidth] = [HIGHLIGHT, 3];
  pen.stroke();
  const bar = roundStep(70 / view.scale);
  const [right, base] = [16 + bar * view.scale, height - 16];
  trace(pen, [[16, base - 5], [16, base], [right, base], [right, base - 5]], "#38434f", 1.5);
  write(pen, `${Number(bar.toPrecision(1))} ${scene.unit}`, right + 8, base - 2, "left");
  write(pen, "↑ N", width - 14, 18, "right");
}

// The nearest place of the alignment within reach, as a distance.
function distanceNear(point, reach, track = state.track) {
  let [best, found] = [reach, null];
  track?.rows.forEach((row, index, rows) => {
    const next = rows[index + 1] ?? row;
    const [dx, dy, px, py] = [next[X] - row[X], next[Y] - row[Y], point[0] - row[X], point[1] - row[Y]];
    const share = Math.min(1, Math.max(0, (px * dx + py * dy) / (dx * dx + dy * dy || 1)));
    const apart = Math.hypot(px - share * dx, py - share * dy);
    if (apart < best) [best, found] = [apart, row[DISTANCE] + share * (next[DISTANCE] - row[DISTANCE])];
  });
  return found;
}

// The topmost thing under a pixel.
function thingAt(x, y) {
  const [pen, [east, north], reach] = [document.createElement("canvas").getContext("2d"), toMap(x, y), 5 / view.scale];
  const near = scene.things.filter(({ box, record }) => isShown(record) && east > box[0] - reach && east < box[2] + reach && north > box[1] - reach && north < box[3] + reach);
  pen.lineWidth = 5;
  return near.findLast((thing) => {
    pen.beginPath();
    outline(pen, thing);
    return pen.isPointInStroke(x, y) || (thing.dimension !== 1 && pen.isPointInPath(x, y, "evenodd"));
  });
}

function steerPlan() {
  steer($("plan"), {
    pan: (dx, dy) => Object.assign(view, { x: view.x - dx / view.scale, y: view.y + dy / view.scale }),
    zoom(factor, x, y) {
      const [east, north] = toMap(x, y);
      view.scale = Math.min(5000, Math.max(1e-5, view.scale * factor));
      const [movedEast, movedNorth] = toMap(x, y);
      Object.assign(view, { x: view.x + east - movedEast, y: view.y + north - movedNorth });
    },
    hover(x, y) {
      const distance = distanceNear(toMap(x, y), 30 / view.scale);
      if (distance !== null && !ride.since) setCursor(distance);
    },
    click: (x, y) => choose(thingAt(x, y)?.record),
  });
}
