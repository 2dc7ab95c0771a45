// The 3D view. It is built when it is first shown.
// A graphics card has numbers of 32 bits, so the model is cut into squares that each have their own origin.
const SQUARE = inUnit(400);
// A part is drawn once for all its uses if it has this many.
const MANY_USES = 8;
// What would fill less than this share of the view's height is not drawn.
const TOO_SMALL = 1 / 700;
const RIDE = { speed: inUnit(25), eye: inUnit(2.6), ahead: inUnit(35) };
// How far the camera is from a place that it is asked to show.
const closeRange = () => Math.max(inUnit(14), 3 * cut.size);
const space = {};
const ride = { since: null };
let THREE;

// The triangles, edges or points of one square and one layer that are drawn together.
function batchAt(batches, [x, y, z], record, kind) {
  const [column, row] = [Math.floor(x / SQUARE), Math.floor(y / SQUARE)];
  const key = `${column} ${row} ${kind} ${record.layer}`;
  if (!batches.has(key)) batches.set(key, { origin: [(column + 0.5) * SQUARE, (row + 0.5) * SQUARE, z], layer: record.layer, positions: [], colours: [], uses: [] });
  return batches.get(key);
}

function addLoose(batches, use) {
  const { points, indices, corners } = meshOf(use.part);
  const { r, g, b } = new THREE.Color(use.colour);
  const vertex = (at) => moved(use.transform, points[3 * indices[at]], points[3 * indices[at] + 1], points[3 * indices[at] + 2]);
  let batch = null;
  for (let at = 0; at < indices.length; at += corners) {
    const first = vertex(at);
    if (!batch || Math.abs(first[0] - batch.origin[0]) > SQUARE || Math.abs(first[1] - batch.origin[1]) > SQUARE) {
      batch = batchAt(batches, first, use.record, `${corners} ${use.isGlass}`);
      batch.like = use;
    }
    for (let corner = 0; corner < corners; corner++) {
      const [x, y, z] = corner ? vertex(at + corner) : first;
      batch.positions.push(x - batch.origin[0], y - batch.origin[1], z - batch.origin[2]);
      batch.colours.push(r, g, b);
    }
    batch.uses.push(use);
  }
}

function geometryOf(attributes) {
  const geometry = new THREE.BufferGeometry();
  for (const [name, numbers] of Object.entries(attributes)) geometry.setAttribute(name, new THREE.BufferAttribute(Float32Array.from(numbers), 3));
  return geometry;
}

// A finding and a choice show through what hides them.
function drawable(geometry, corners, { isGlass = false, isOnTop = false, count = 0, ...paint }) {
  const look = { ...paint, transparent: isGlass || isOnTop, depthTest: !isOnTop, depthWrite: !isGlass };
  if (corners === 1) {
    const dots = new THREE.PointsMaterial({ ...look, size: isOnTop ? 13 : 6, sizeAttenuation: false });
    // A point is drawn as a square, and this cuts off its corners.
    dots.onBeforeCompile = (shader) => (shader.fragmentShader = shader.fragmentShader.replace("void main() {", "$& if (length(gl_PointCoord - 0.5) > 0.5) discard;"));
    return new THREE.Points(geometry, dots);
  }
  if (corners === 2) return new THREE.LineSegments(geometry, new THREE.LineBasicMaterial(look));
  const material = new THREE.MeshLambertMaterial({ ...look, flatShading: true, side: THREE.DoubleSide, opacity: isGlass ? 0.2 : isOnTop ? 0.7 : 1 });
  return count ? new THREE.InstancedMesh(geometry, material, count) : new THREE.Mesh(geometry, material);
}

function looseObject({ positions, colours, like }) {
  return drawable(geometryOf({ position: positions, color: colours }), like.part.corners, { vertexColors: true, isGlass: like.isGlass, isOnTop: !!like.record.mark });
}

function sharedObject({ origin, uses: members }) {
  const { part, isGlass, record } = members[0];
  const { points, indices, low } = meshOf(part);
  part.geometry ??= geometryOf({ position: points.map((value, index) => value - low[index % 3]) }).setIndex(new THREE.BufferAttribute(indices, 1));
  const object = drawable(part.geometry, 3, { isGlass, isOnTop: !!record.mark, count: members.length });
  members.forEach(({ transform: m, colour }, index) => {
    const [x, y, z] = moved(m, ...low).map((value, axis) => value - origin[axis]);
    object.setMatrixAt(index, new THREE.Matrix4().set(m[0], m[3], m[6], x, m[1], m[4], m[7], y, m[2], m[5], m[8], z, 0, 0, 0, 1));
    object.setColorAt(index, new THREE.Color(colour));
  });
  return object;
}

// Some drivers drop a long edge that passes behind the camera, so a straight is cut into short ones.
function shortEdges(corners) {
  const MAX_PIECES = 200;
  const points = [...corners[0]];
  for (let index = 1; index < corners.length; index++) {
    const [from, to] = [corners[index - 1], corners[index]];
    const pieces = Math.min(MAX_PIECES, Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1]) / inUnit(10)));
    for (let piece = 1; piece <= pieces; piece++) points.push(...from.map((start, axis) => start + ((to[axis] - start) * piece) / pieces));
  }
  return points;
}

// The alignments as uses of edges that no record owns.
function trackUses() {
  const record = { layer: "alignments", mark: null };
  return scene.tracks.map(({ rows }) => {
    const points = shortEdges(rows.map((row) => [row[X], row[Y], (row[HEIGHT] ?? 0) + row[LIFT]]));
    const indices = Array.from({ length: points.length / 3 - 1 }, (_, index) => [index, index + 1]).flat();
    return { record, part: { points, indices, corners: 2 }, transform: [1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0], colour: scene.colours[1], isGlass: false };
  });
}

function objectsOf(all) {
  const batches = new Map();
  const numbers = new Map(bodies.parts.map((part, index) => [part, index]));
  for (const use of all) {
    const isShared = use.part.count >= MANY_USES && use.part.corners === 3 && use.radius < SQUARE;
    if (isShared) batchAt(batches, use.centre, use.record, `part ${numbers.get(use.part)} ${use.isGlass}`).uses.push(use);
    else addLoose(batches, use);
  }
  return [...batches.values()].map((batch) => {
    const object = batch.like ? looseObject(batch) : sharedObject(batch);
    object.position.set(...batch.origin);
    object.userData = { layer: batch.layer, uses: batch.uses, size: batch.like || batch.layer === "findings" ? Infinity : 2 * batch.uses[0].radius };
    return object;
  });
}

// Returns false if the browser cannot.
function buildSpace() {
  THREE = loadThree();
  const canvas = $("space");
  try {
    space.renderer = new THREE.WebGLRenderer({ canvas, antialias: true, alpha: true, logarithmicDepthBuffer: true, preserveDrawingBuffer: true });
  } catch {
    [canvas.hidden, $("no-space").hidden] = [true, false];
    return false;
  }
  space.camera = new THREE.PerspectiveCamera(50, 1, inUnit(0.1), inUnit(1e6));
  space.camera.up.set(0, 0, 1);
  const [sky, sun] = [new THREE.HemisphereLight("#ffffff", "#7d7a74", 2), new THREE.DirectionalLight("#ffffff", 1.3)];
  sky.position.set(0, 0, 1);
  sun.position.set(-0.5, -0.3, 0.8);
  space.objects = objectsOf([...uses, ...trackUses()]);
  space.cursor = drawable(geometryOf({ position: [0, 0, 0] }), 1, { color: HIGHLIGHT, isOnTop: true });
  space.world = new THREE.Scene().add(sky, sun, space.cursor);
  space.objects.forEach((object) => space.world.add(object));
  space.chosen = [];
  space.orbit = new THREE.OrbitControls(space.camera, canvas);
  space.orbit.zoomToCursor = true;
  space.orbit.addEventListener("change", redraw);
  space.orbit.addEventListener("start", stopRide);
  steerSpace();
  if (state.cursor) space.cursor.position.copy(cursorPoint(state.cursor));
  if (state.track && uses.length) lookAt(space.cursor.position.toArray(), closeRange());
  else showAllInSpace();
  highlight(state.chosen);
  return true;
}

const cursorPoint = (row) => new THREE.Vector3(row[X], row[Y], (row[HEIGHT] ?? 0) + row[LIFT]);

// From behind and to the right of a heading.
function lookAt(target, distance, heading = state.cursor?.[DIRECTION] ?? Math.PI / 2, rise = 0.45) {
  if (!space.camera) return;
  const towards = new THREE.Vector3(Math.cos(heading + 0.6), Math.sin(heading + 0.6), -rise).normalize();
  space.orbit.target.set(...target);
  space.camera.position.copy(space.orbit.target).addScaledVector(towards, -distance);
  space.orbit.update();
}

function showAllInSpace() {
  const [west, south, east, north] = scene.bounds;
  const heights = [...uses.map((use) => use.centre[2]), ...(state.track?.rows ?? []).map((row) => row[HEIGHT] ?? 0)].sort((a, b) => a - b);
  const size = Math.max(inUnit(10), Math.hypot(east - west, north - south), heights.at(-1) - heights[0] || 0);
  lookAt([(west + east) / 2, (south + north) / 2, heights[heights.length >> 1] ?? 0], 1.15 * size, Math.PI / 2 - 0.6, 0.9);
}

// A camera that looks at the cursor goes along with it.
function followCursor() {
  if (!space.camera) return;
  const point = cursorPoint(state.cursor);
  if (ride.since) {
    const heading = new THREE.Vector3(Math.cos(state.cursor[DIRECTION]), Math.sin(state.cursor[DIRECTION]), 0);
    const ahead = cursorPoint(rowAt(state.track, state.cursor[DISTANCE] + RIDE.ahead)).addScaledVector(heading, inUnit(1));
    space.camera.position.copy(point).z += RIDE.eye;
    space.orbit.target.copy(ahead).z += RIDE.eye / 2;
  } else if (space.orbit.target.distanceTo(space.cursor.position) < inUnit(0.01)) {
    space.camera.position.add(point.clone().sub(space.orbit.target));
    space.orbit.target.copy(point);
  }
  space.cursor.position.copy(point);
  space.orbit.update();
}

function highlight(record) {
  if (!space.camera) return;
  for (const object of space.chosen) {
    space.world.remove(object);
    object.geometry.dispose();
  }
  const chosen = { layer: "chosen", mark: HIGHLIGHT };
  const batches = new Map();
  record?.uses.forEach((use) => use.isGround || addLoose(batches, { ...use, record: chosen, colour: HIGHLIGHT }));
  space.chosen = [...batches.values()].map((batch) => {
    const object = looseObject(batch);
    object.position.set(...batch.origin);
    space.world.add(object);
    return object;
  });
}

function drawSpace() {
  if (!space.camera) return;
  const { clientWidth: width, clientHeight: height } = $("model");
  const size = space.renderer.getSize(new THREE.Vector2());
  if (size.x !== width || size.y !== height) {
    space.renderer.setDrawingBufferSize(width, height, devicePixelRatio);
    space.camera.aspect = width / height;
    space.camera.updateProjectionMatrix();
  }
  for (const object of space.objects) {
    const isLargeEnough = object.userData.size > TOO_SMALL * (object.position.distanceTo(space.camera.position) - SQUARE);
    object.visible = isLargeEnough && !state.hidden.has(object.userData.layer);
  }
  space.cursor.visible = !!state.cursor && !ride.since;
  space.renderer.render(space.world, space.camera);
}

// The nearest solid thing under a pixel, or else the nearest line, point or space.
function pick(x, y) {
  const ray = new THREE.Raycaster();
  const { clientWidth: width, clientHeight: height } = $("space");
  ray.setFromCamera(new THREE.Vector2((2 * x) / width - 1, 1 - (2 * y) / height), space.camera);
  ray.params.Line.threshold = ray.params.Points.threshold = (4 * space.camera.position.distanceTo(space.orbit.target)) / height;
  const hits = ray.intersectObjects(space.objects.filter((object) => object.visible && object.userData.layer !== "alignments"), false);
  const found = hits.map(({ object, instanceId, faceIndex, index, point }) => {
    const number = instanceId ?? faceIndex ?? (object.isPoints ? index : index >> 1);
    return { point, use: object.userData.uses[number] };
  });
  const hit = found.find(({ use }) => use.record.mark) ?? found.find(({ use }) => !use.isGlass) ?? found[0];
  choose(hit?.use.record);
  const distance = hit ? distanceNear([hit.point.x, hit.point.y], inUnit(100)) : null;
  if (distance === null) return;
  // The camera stays where it is.
  space.cursor.position.setScalar(Infinity);
  setCursor(distance);
}

function steerSpace() {
  const canvas = $("space");
  let pressed = [0, 0];
  canvas.addEventListener("pointerdown", (event) => (pressed = [event.clientX, event.clientY]));
  canvas.addEventListener("click", (event) => {
    if (Math.hypot(event.clientX - pressed[0], event.clientY - pressed[1]) < STILL) pick(event.offsetX, event.offsetY);
  });
  const { camera, orbit } = space;
  steerByKeys(canvas, {
    pan(dx, dy) {
      orbit.rotateLeft(dx / 300);
      orbit.rotateUp(dy / 300);
    },
    zoom: (factor) => camera.position.lerp(orbit.target, 1 - 1 / factor),
    click: pick,
  });
}

function stopRide() {
  ride.since = null;
  $("ride").setAttribute("aria-pressed", false);
}

function toggleRide() {
  if (ride.since) return stopRide();
  if ($("model").hidden) showViews("both");
  const length = state.track.rows.at(-1)[DISTANCE];
  const started = (ride.started = ride.since = performance.now());
  $("ride").setAttribute("aria-pressed", true);
  if (state.cursor[DISTANCE] >= length) setCursor(0);
  const advance = () => {
    if (!ride.since || ride.started !== started) return;
    const now = performance.now();
    setCursor(state.cursor[DISTANCE] + RIDE.speed * Math.min(0.5, (now - ride.since) / 1000));
    Object.assign(view, { x: state.cursor[X], y: state.cursor[Y] });
    ride.since = now;
    if (state.cursor[DISTANCE] >= length) stopRide();
    requestAnimationFrame(advance);
  };
  advance();
}
