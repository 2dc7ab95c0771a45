// The header and the side panel: views, search, findings, properties, layers and the report.
const findings = records.filter((record) => record.mark);
// No list is longer than this.
const MAX_LISTED = 300;

function choose(record) {
  state.chosen = record;
  $("chosen").textContent = record?.attributes.get("name") ?? "Properties";
  $("properties").replaceChildren();
  for (const [name, value] of record?.attributes ?? []) {
    add($("properties"), "dt", name);
    add($("properties"), "dd", value);
  }
  highlight(record);
  redraw();
}

// Brings the cursor into the middle of the plan and of the 3D view.
function showCursor() {
  const row = state.cursor;
  Object.assign(view, { x: row[X], y: row[Y] });
  if (!space.camera) return;
  space.cursor.position.copy(cursorPoint(row));
  if (!ride.since) lookAt(space.cursor.position.toArray(), closeRange());
}

function setTrack(track) {
  if (track === state.track) return;
  state.track = track;
  $("track").selectedIndex = scene.tracks.indexOf(track);
  fitBands();
}

const middleOf = (record) => record.uses[0]?.centre ?? record.things[0]?.paths[0][0];

// Chooses a record, and shows it in every view.
function goTo(record) {
  stopRide();
  setLayer(record.layer, true);
  choose(record);
  if (!record.things.length) return;
  const [west, south, east, north] = boundsOf(record.things.flatMap((thing) => thing.paths));
  const margin = inUnit(15);
  fitPlan([west - margin, south - margin, east + margin, north + margin]);
  setTrack(scene.tracks.find((track) => track.name === record.attributes.get("alignment")) ?? state.track);
  const distance = distanceNear(middleOf(record), Infinity);
  if (distance !== null) goToStation(state.track, distance);
  Object.assign(view, { x: (west + east) / 2, y: (south + north) / 2 });
  if (record.uses.length) lookAt(record.uses[0].centre, Math.max(inUnit(12), 2.5 * record.uses[0].radius));
}

function goToStation(track, distance) {
  setTrack(track);
  setCursor(distance);
  fitSection();
  showCursor();
}

function addChoice(list, heading, text, action, colour) {
  const item = add(list, "li", "");
  const button = add(item, "button", "");
  add(button, "b", heading);
  button.append(text ?? "");
  button.onclick = action;
  if (colour) item.style.borderColor = colour;
}

// The number in `12+345.6`, `km 12+345,6` or `12345.6`.
function stationIn(text) {
  const [, sign, whole, rest] = text.replace(",", ".").match(/^(?:km\s*)?([-−]?)(?:(\d+)\s*\+\s*)?(\d+\.?\d*)$/) ?? [];
  return rest === undefined ? null : (sign ? -1 : 1) * (Number(whole ?? 0) * (scene.unit.endsWith("ft") ? 100 : 1000) + Number(rest));
}

// Every distance that a station names: none in a skipped range, and several in a repeated one.
function distancesOf(station, { rows }) {
  const found = [];
  rows.slice(1).forEach((row, index) => {
    const before = rows[index];
    const share = (station - before[STATION]) / (row[STATION] - before[STATION]);
    const isEquation = Math.abs(row[STATION] - before[STATION]) > 2 * (row[DISTANCE] - before[DISTANCE]) + 0.01;
    const distance = before[DISTANCE] + share * (row[DISTANCE] - before[DISTANCE]);
    if (share >= 0 && share <= 1 && !isEquation && !(distance - found.at(-1) < 0.01)) found.push(distance);
  });
  return found;
}

function search() {
  const [list, text] = [$("results"), $("search").value.trim().toLowerCase()];
  list.replaceChildren();
  if (!text) return;
  const station = stationIn(text);
  for (const track of new Set(state.track ? [state.track, ...scene.tracks] : [])) {
    for (const distance of station === null ? [] : distancesOf(station, track)) addChoice(list, chainage(station, 1), track.name, () => goToStation(track, distance));
  }
  const words = (record) => ["name", "id"].map((name) => record.attributes.get(name)?.toLowerCase() ?? "");
  const found = records.filter((record) => words(record).some((word) => word.includes(text)));
  const exact = new Set(found.filter((record) => words(record).includes(text)));
  for (const record of [...new Set([...exact, ...found])].slice(0, MAX_LISTED)) addChoice(list, record.name, record.attributes.get("class"), () => goTo(record));
  for (const track of scene.tracks.filter(({ name }) => name.toLowerCase().includes(text))) addChoice(list, track.name, "Alignment", () => goToStation(track, 0));
  if (found.length > MAX_LISTED) add(list, "li", `and ${found.length - MAX_LISTED} more`);
  if (!list.children.length) add(list, "li", "Nothing has this name, id or station.");
}

const switches = new Map();

function setLayer(name, isOn) {
  if (switches.has(name)) switches.get(name).checked = isOn;
  if (isOn) state.hidden.delete(name);
  else state.hidden.add(name);
  redraw();
}

function listLayers() {
  for (const name of [...new Set(records.filter((record) => record.things.length).map((record) => record.layer))].sort()) {
    const label = add($("layers"), "label", "");
    const box = Object.assign(add(label, "input", ""), { type: "checkbox", checked: !state.hidden.has(name) });
    box.onchange = () => setLayer(name, box.checked);
    label.append(name);
    switches.set(name, box);
  }
}

function listFindings() {
  $("found").hidden = !findings.length;
  for (const [index, record] of findings.entries()) {
    const { attributes } = record;
    record.distances = new Map();
    if (index >= MAX_LISTED) continue;
    const track = scene.tracks.find(({ name }) => name === attributes.get("alignment"));
    if (track && middleOf(record)) record.distances.set(track, distanceNear(middleOf(record), Infinity, track));
    const place = attributes.has("at_station") ? ` at ${chainage(Number(attributes.get("at_station")), 1)}` : "";
    addChoice($("findings"), `${attributes.get("change") ?? attributes.get("finding")}: ${record.name}${place}`, attributes.get("details"), () => goTo(record), record.mark);
  }
  if (findings.length > MAX_LISTED) add($("findings"), "li", `and ${findings.length - MAX_LISTED} more, which the views show`);
}

function listReport() {
  for (const { severity, code, subject, place, message, size, count } of report) {
    const item = add($("report"), "li", "");
    item.className = severity;
    add(item, "b", `${severity}: ${code}${count > 1 ? ` (${count} times)` : ""}`);
    item.append([subject, place, message].filter(Boolean).join(": ") + (size ? ` (${(size * 1000).toFixed(1)} mm)` : ""));
  }
  if (!report.length) add($("report"), "li", "Nothing was assumed, approximated or left out.");
}

function listLegend() {
  const segments = state.track ? ["straight", "arc", "transition"].map((name, index) => [name, scene.colours[index]]) : [];
  const drawn = new Set(scene.things.filter(({ record }) => isShown(record) && !record.mark).map((thing) => thing.class));
  const classes = scene.classes.filter((_, index) => drawn.has(index)).slice(0, 12);
  for (const [name, colour] of [...segments, ...(hasChanges ? Object.entries(CHANGE_COLOURS) : classes)]) {
    const line = add($("legend"), "div", "");
    add(line, "i", "").style.background = colour;
    line.append(name);
  }
}

function showViews(wanted) {
  const width = $("plan").clientWidth;
  [$("map").hidden, $("model").hidden] = [wanted === "space", wanted === "plan"];
  if (width && $("plan").clientWidth) view.scale *= $("plan").clientWidth / width;
  for (const name of ["plan", "space", "both"]) $(`show-${name}`).setAttribute("aria-pressed", name === wanted);
  if (wanted !== "plan") space.isBuilt ??= buildSpace();
  redraw();
}

function showAll() {
  stopRide();
  fitPlan(scene.bounds);
  if (state.track) fitBands();
  if (state.cursor) fitSection();
  showAllInSpace();
  redraw();
}

// The cursor starts where there is something to see.
function firstDistance() {
  const built = uses.filter((use) => use.part.corners === 3 && !use.isGround);
  return built.length ? distanceNear(built[built.length >> 1].centre, Infinity) : 0;
}

function start() {
  document.title = $("title").textContent = scene.title;
  $("crs").textContent = scene.crs ?? "No CRS";
  scene.tracks.forEach((track) => add($("track"), "option", track.name));
  unpackUses();
  [listLegend, listLayers, listFindings, listReport].forEach((list) => list());
  for (const name of ["plan", "space", "both"]) $(`show-${name}`).onclick = () => showViews(name);
  $("whole").onclick = showAll;
  $("ride").onclick = toggleRide;
  $("search").oninput = search;
  $("search").onkeydown = (event) => {
    if (event.key === "Enter") $("results").querySelector("button")?.click();
  };
  onkeydown = (event) => {
    if (event.key === "Escape") stopRide();
    if (event.key !== "/" || event.target === $("search")) return;
    event.preventDefault();
    $("search").select();
  };
  $("track").onchange = () => {
    goToStation(scene.tracks[$("track").selectedIndex], 0);
    fitPlan(boundsOf([state.track.rows.map((row) => [row[X], row[Y]])]));
  };
  if (!state.track) [$("diagrams"), $("readout"), $("ride"), $("track").parentNode].forEach((element) => (element.hidden = true));
  onresize = redraw;
  steerPlan();
  showAll();
  if (!state.track) return;
  steerBands();
  steerSection();
  setCursor(firstDistance());
  fitSection();
}
