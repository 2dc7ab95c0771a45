#!/bin/sh
# Bundles the parts of three.js that the page uses, with its licence. Run it after a change of these names or versions.
set -eu
target=$(cd "$(dirname "$0")/../converters/html/three" && pwd)
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
cd "$folder"
npm install --silent three@0.188.0 esbuild@0.28.2
cat > entry.js <<'END'
export {
  BufferAttribute, BufferGeometry, Color, DirectionalLight, DoubleSide, HemisphereLight, InstancedMesh, LineBasicMaterial,
  LineSegments, Matrix4, Mesh, MeshLambertMaterial, PerspectiveCamera, Points, PointsMaterial, Raycaster, Scene, Vector2,
  Vector3, WebGLRenderer,
} from "three";
export { OrbitControls } from "three/addons/controls/OrbitControls.js";
END
npx esbuild entry.js --bundle --minify --global-name=THREE --legal-comments=none --outfile="$target/three.min.js"
cp node_modules/three/LICENSE "$target"
