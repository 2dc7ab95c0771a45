// The shapes, unpacked. A part is triangles, edges or points, and a use puts one on the map for a record.
const NUMBERS_PER_USE = 15;
const GROUND = "#8fa672";
const AIR = "#4d9be6";

function unpacked(text, Numbers) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = letters.charCodeAt(index);
  return new Numbers(bytes.buffer);
}

// The part's points and indices, which are unpacked when they are first needed.
function meshOf(part) {
  if (typeof part.points === "string") {
    const { low, high } = part;
    const shares = unpacked(part.points, Uint32Array);
    part.points = new Float64Array(shares.length);
    shares.forEach((share, index) => (part.points[index] = low[index % 3] + (share / 0xffffffff) * (high[index % 3] - low[index % 3])));
    part.indices = unpacked(part.indices, Uint32Array);
  }
  return part;
}

// A transform is its four columns.
function moved(m, x, y, z) {
  return [m[0] * x + m[3] * y + m[6] * z + m[9], m[1] * x + m[4] * y + m[7] * z + m[10], m[2] * x + m[5] * y + m[8] * z + m[11]];
}

function hex(shares) {
  return "#" + shares.slice(0, 3).map((share) => Math.round(Math.min(1, Math.max(0, share)) * 255).toString(16).padStart(2, "0")).join("");
}

// Each use with the ball around it.
const uses = [];
function unpackUses() {
  const numbers = unpacked(bodies.uses, Float64Array);
  for (let start = 0; start < numbers.length; start += NUMBERS_PER_USE) {
    const [record, part, transform] = [records[numbers[start]], bodies.parts[numbers[start + 1]], numbers.subarray(start + 3, start + NUMBERS_PER_USE)];
    const half = part.low.map((low, axis) => (part.high[axis] - low) / 2);
    const centre = moved(transform, ...part.low.map((low, axis) => low + half[axis]));
    const radius = Math.hypot(...half.map((reach, axis) => reach * Math.hypot(...transform.subarray(3 * axis, 3 * axis + 3))));
    const [isAir, isGround] = [numbers[start + 2] > 0, record.attributes.get("kind") === "surface"];
    const usual = isGround ? GROUND : (record.colour ?? PALE);
    const colour = isAir ? AIR : colourOf(record, part.colour ? hex(part.colour) : usual);
    const use = { record, part, transform, centre, radius, colour, isGround, isGlass: isAir || part.colour?.[3] < 0.9 };
    part.count = (part.count ?? 0) + 1;
    record.uses.push(use);
    uses.push(use);
  }
}
