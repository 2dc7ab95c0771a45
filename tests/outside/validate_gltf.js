// Prints the errors and warnings that Khronos's validator finds in the files, as JSON.
const { readFileSync } = require("fs");
const { validateBytes } = require("gltf-validator");

const WARNING = 1;

async function main() {
  const found = [];
  for (const file of process.argv.slice(2)) {
    const { issues } = await validateBytes(new Uint8Array(readFileSync(file)), { maxIssues: 0, ignoredIssues: ["UNUSED_OBJECT"] });
    found.push(...issues.messages.filter(({ severity }) => severity <= WARNING).slice(0, 5).map((issue) => ({ file, ...issue })));
  }
  console.log(JSON.stringify(found));
}

main();
