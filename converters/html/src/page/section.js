// The cross section: the upright plane through the cursor, seen in the direction of the chainage.
// Its middle is an offset to the right and a height over the profile, and its width is in the map's unit.
const cut = { offset: 0, rise: inUnit(2.5), width: inUnit(18), size: 0, shapes: [] };
// A sleeper or a mast this near to the plane is shown faintly, as a drawing would.
const [NEARBY, SMALL] = [inUnit(0.4), inUnit(6)];

// The ends of the edges in which a plane, `ahead` of the cursor, cuts a use: four numbers for each.
function slice(use, row, ahead) {
  const { points, indices, corners } = meshOf(use.part);
  const [cos, sin, m] = [Math.cos(row[DIRECTION]), Math.sin(row[DIRECTION]), use.transform];
  const [east, north] = [m[9] - row[X], m[10] - row[Y]];
  const along = [0, 3, 6].map((column) => m[column] * cos + m[column + 1] * sin);
  const start = east * cos + north * sin - ahead;
  const before = (index) => along[0] * points[3 * index] + along[1] * points[3 * index + 1] + along[2] * points[3 * index + 2] + start;
  const inPlane = (index) => {
    const [x, y, z] = moved(m, points[3 * index], points[3 * index + 1], points[3 * index + 2]);
    return [(x - row[X]) * sin - (y - row[Y]) * cos, z];
  };
  const ends = [];
  const addCrossing = (from, to, first, second) => {
    if (first < 0 === second < 0) return;
    const [a, b, share] = [inPlane(from), inPlane(to), first / (first - second)];
    ends.push(a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share);
  };
  for (let at = 0; at < indices.length; at += corners) {
    const a = indices[at];
    const first = before(a);
    if (corners === 1) {
      if (Math.abs(first) < NEARBY) ends.push(...inPlane(a));
      continue;
    }
    const b = indices[at + 1];
    const second = before(b);
    addCrossing(a, b, first, second);
    if (corners === 2) continue;
    const c = indices[at + 2];
    const third = before(c);
    addCrossing(b, c, second, third);
    addCrossing(c, a, third, first);
  }
  return ends;
}

function sliceAll(row) {
  const [cos, sin] = [Math.cos(row[DIRECTION]), Math.sin(row[DIRECTION])];
  // At the very ends of a line, a plane would only touch what is built along it.
  const inwards = inUnit(row[DISTANCE] < 1 ? 0.002 : -0.002);
  const shapes = [];
  for (const use of uses) {
    const [east, north] = [use.centre[0] - row[X], use.centre[1] - row[Y]];
    const [ahead, aside] = [east * cos + north * sin, east * sin - north * cos];
    if (Math.abs(ahead) > use.radius + NEARBY || Math.abs(aside - cut.offset) > use.radius + cut.width || !isShown(use.record)) continue;
    let [ends, isFaint] = [slice(use, row, inwards), false];
    if (!ends.length && use.radius < SMALL && Math.abs(ahead) < NEARBY) [ends, isFaint] = [slice(use, row, ahead), true];
    if (ends.some((offset, index) => index % 2 === 0 && Math.abs(offset - cut.offset) < cut.width) || (ends.length && use.isGround)) shapes.push({ use, ends, isFaint });
  }
  return shapes.sort((a, b) => !!a.use.record.mark - !!b.use.record.mark || b.use.radius - a.use.radius);
}

// The cut's edges come in no order, but triangles from one point to each of them cover exactly its inside an odd number of times.
function drawSlice(pen, { use, ends, isFaint }, place) {
  const points = [];
  for (let at = 0; at < ends.length; at += 2) points.push(place(ends[at], ends[at + 1]));
  const [edges, inside] = [new Path2D(), new Path2D()];
  const isChosen = use.record === state.chosen;
  if (use.part.corners < 3) {
    for (const [x, y] of points) {
      edges.moveTo(x + 3, y);
      edges.arc(x, y, 3, 0, 7);
    }
  }
  for (let at = 0; use.part.corners === 3 && at < points.length; at += 2) {
    edges.moveTo(...points[at]);
    edges.lineTo(...points[at + 1]);
    inside.moveTo(...points[0]);
    inside.lineTo(...points[at]);
    inside.lineTo(...points[at + 1]);
  }
  pen.globalAlpha = isFaint && !use.record.mark ? 0.5 : 1;
  [pen.fillStyle, pen.strokeStyle] = [use.colour + (use.isGlass ? "18" : "99"), isChosen ? HIGHLIGHT : use.colour];
  if (use.part.closed) pen.fill(inside, "evenodd");
  pen.lineWidth = isChosen || use.record.mark ? 3 : use.isGround ? 2 : 1.2;
  pen.stroke(edges);
  pen.globalAlpha = 1;
  return { edges, inside };
}

// The plane of the rails. A left turn raises the right rail.
function drawCant(pen, row, base, place) {
  trace(pen, [place(0, base - inUnit(0.5)), place(0, base + inUnit(0.5))], HIGHLIGHT, 1);
  if (row[CANT] === null) return;
  const [half, rise] = [state.track.rail_heads / 2, inUnit(row[CANT] / 2000)];
  const reach = Math.sqrt(Math.max(0, half * half - rise * rise));
  const rails = [-1, 1].map((side) => place(side * reach, base + row[LIFT] + side * rise));
  trace(pen, rails, HIGHLIGHT, 1.5);
  const [x, y] = rails[row[CANT] < 0 ? 0 : 1];
  if (Math.abs(row[CANT]) >= 0.5) write(pen, `▲ ${Math.abs(row[CANT]).toFixed(0)} mm`, x, y - 12);
}

function drawSection() {
  const [pen, width, height] = surface($("section"));
  const row = state.cursor;
  const [base, scale] = [row[HEIGHT] ?? 0, width / cut.width];
  const place = (offset, level) => [width / 2 + (offset - cut.offset) * scale, height / 2 - (level - base - cut.rise) * scale];
  const step = roundStep(40 / scale);
  const label = (value) => String(Number(value.toFixed(3)));
  for (let offset = Math.ceil((cut.offset - cut.width / 2) / step) * step; offset < cut.offset + cut.width / 2; offset += step) {
    const [x] = place(offset, 0);
    trace(pen, [[x, 0], [x, height - 16]], "#edf0f2", 1);
    write(pen, label(Math.abs(offset)) + (Math.abs(offset) < step / 2 ? "" : offset < 0 ? " L" : " R"), x, height - 9);
  }
  const top = base + cut.rise + height / 2 / scale;
  for (let level = Math.floor(top / step) * step; place(0, level)[1] < height - 22; level -= step) {
    const [, y] = place(0, level);
    trace(pen, [[0, y], [width, y]], "#edf0f2", 1);
    write(pen, label(level), 4, y, "left");
  }
  cut.shapes = sliceAll(row).map((shape) => ({ ...shape, ...drawSlice(pen, shape, place) }));
  drawCant(pen, row, base, place);
  const names = new Set(cut.shapes.map(({ use }) => use.record.name));
  $("cut-through").textContent = `Section at ${chainage(row[STATION], 1)}${names.size ? ": " : ""}${[...names].slice(0, 20).join(", ")}`;
}

// Shows all that is built near the track at the cursor.
function fitSection() {
  const base = state.cursor[HEIGHT] ?? 0;
  const isNear = ([offset, rise]) => Math.hypot(offset, rise) < inUnit(15);
  const built = sliceAll(state.cursor).filter(({ use }) => !use.isGround);
  const points = built.flatMap(({ ends }) => ends.flatMap((offset, at) => (at % 2 ? [] : [[offset, ends[at + 1] - base]])));
  const [left, low, right, high] = boundsOf([points.filter(isNear), [[inUnit(-2), inUnit(-0.5)], [inUnit(2), inUnit(1)]]]);
  const { clientWidth: width, clientHeight: height } = $("section");
  cut.size = Math.max(right - left, high - low);
  Object.assign(cut, { offset: (left + right) / 2, rise: (low + high) / 2, width: 1.3 * Math.max(right - left, ((high - low) * width) / height) });
}

function steerSection() {
  const canvas = $("section");
  const perPixel = () => cut.width / canvas.clientWidth;
  const pan = (dx, dy) => Object.assign(cut, { offset: cut.offset - dx * perPixel(), rise: cut.rise + dy * perPixel() });
  steer(canvas, {
    pan,
    zoom(factor, x, y) {
      const [dx, dy] = [x - canvas.clientWidth / 2, y - canvas.clientHeight / 2];
      pan(-dx, -dy);
      cut.width = Math.min(inUnit(1000), Math.max(inUnit(0.3), cut.width / factor));
      pan(dx, dy);
    },
    click(x, y) {
      const pen = document.createElement("canvas").getContext("2d");
      pen.lineWidth = 6;
      const isHit = ({ use, edges, inside }) => pen.isPointInStroke(edges, x, y) || (use.part.closed && !use.isGlass && pen.isPointInPath(inside, x, y, "evenodd"));
      choose(cut.shapes.findLast(isHit)?.use.record);
    },
  });
}
