"""glTF and 3D Tiles, before NumPy, pyproj, Khronos's validator and CesiumJS."""

import hashlib
import json
import struct
import zipfile

import ifcopenshell
import jsonschema
import numpy as np
import pyproj
import pytest
import referencing
from support import (
    CORPUS,
    NODE_MODULES,
    RAILWAY,
    ROOT,
    SHARED,
    TUNNEL,
    attempt,
    avenue,
    browser,
    chainage,
    convert,
    features,
    needs_corpus,
    run,
    sample,
)

ENDS = np.array([[400000.1234, 5400000.5678, 300.25], [480000.4321, 5460000.8765, 712.5]])


class Glb:
    def __init__(self, path):
        data = path.read_bytes()
        magic, version, length, text_length = struct.unpack_from("<4sIII", data)
        assert (magic, version, length) == (b"glTF", 2, len(data))
        self.json = json.loads(data[20 : 20 + text_length])
        self.buffer = data[28 + text_length :]

    def view(self, index, kind):
        view = self.json["bufferViews"][index]
        return np.frombuffer(self.buffer[view["byteOffset"] :][: view["byteLength"]], kind)

    def vertices(self, node):
        """The vertices of a node and its children, with z upwards."""
        found = [self.vertices(self.json["nodes"][child]) for child in node.get("children", [])]
        for primitive in self.json["meshes"][node["mesh"]]["primitives"] if "mesh" in node else []:
            view = self.json["accessors"][primitive["attributes"]["POSITION"]]["bufferView"]
            points = self.view(view, "<f4").reshape(-1, 3).astype(float) * node.get("scale", 1)
            *axis, real = node.get("rotation", [0, 0, 0, 1])
            points += 2 * np.cross(axis, np.cross(axis, points) + real * points) + node["translation"]
            found.append(points[:, [0, 2, 1]] * [1, -1, 1])
        return np.concatenate(found)

    def texts(self, name):
        column = self.json["extensions"]["EXT_structural_metadata"]["propertyTables"][0]["properties"][name]
        text, offsets = self.view(column["values"], "u1").tobytes(), self.view(column["stringOffsets"], "<u4")
        return [text[offsets[row] : offsets[row + 1]].decode() for row in range(len(offsets) - 1)]


@pytest.fixture
def long_line(tmp_path):
    path = tmp_path / "line.csv"
    path.write_text(f'name,WKT\nLine,"LINESTRING Z ({",".join(" ".join(map(str, end)) for end in ENDS)})"\n')
    return path


def test_each_element_is_a_node_where_the_gis_has_it(tmp_path):
    model = Glb(convert(TUNNEL, tmp_path / "out.glb"))
    origin = model.json["asset"]["extras"]["chainage"]["origin"]
    nodes = {node["extras"].get("id"): node for node in model.json["nodes"] if "extras" in node}
    layers = convert(TUNNEL, tmp_path / "out.geojson", "--shape", "mesh", "--target-crs", "native")
    solids = [each for each in features(layers, "element") if each["geometry"]["type"] == "MultiPolygon"]
    assert len(solids) > len(model.json["meshes"])
    for solid in solids:
        node = nodes[solid["properties"]["id"]]
        expected, found = np.array(solid["geometry"]["coordinates"]).reshape(-1, 3), model.vertices(node) + origin
        assert [*found.min(0), *found.max(0)] == pytest.approx([*expected.min(0), *expected.max(0)], abs=1e-4, rel=0)
        assert node["extras"]["class"] == solid["properties"]["class"]


def test_a_line_of_100_km_loses_no_millimetre(long_line, tmp_path):
    model = Glb(convert(long_line, tmp_path / "out.glb", "--source-crs", "EPSG:25832"))
    place = model.json["asset"]["extras"]["chainage"]
    points = model.vertices(model.json["nodes"][-1]) + place["origin"]
    ahead = (ENDS[1] - ENDS[0]) / np.linalg.norm(ENDS[1] - ENDS[0])
    assert np.linalg.norm(np.cross(points - ENDS[0], ahead), axis=1).max() < 1e-4
    assert np.array([points.min(0), points.max(0)]) == pytest.approx(ENDS, abs=1e-4, rel=0)
    assert place["crs"] == "EPSG:25832"


def test_tiles_follow_the_curve_of_the_earth(long_line, tmp_path):
    done = attempt("convert", long_line, "-o", tmp_path / "tileset.json", "--source-crs", "EPSG:25832")
    assert "heights-not-transformed" in done.stderr
    tile = Glb(tmp_path / "tileset-0.glb")
    points = np.concatenate([tile.vertices(node) for node in tile.json["nodes"]])
    back = pyproj.Transformer.from_crs(4978, pyproj.CRS(25832).to_3d(), always_xy=True)
    on_map = np.array(back.transform(*points.T)).T
    ahead = (ENDS[1] - ENDS[0]) / np.linalg.norm(ENDS[1] - ENDS[0])
    assert np.linalg.norm(np.cross(on_map - ENDS[0], ahead), axis=1).max() < 0.001
    assert np.array([on_map.min(0), on_map.max(0)]) == pytest.approx(ENDS, abs=0.001, rel=0)
    assert np.diff(np.sort(on_map[:, 0])).max() < 130


@pytest.fixture(scope="module")
def track(tmp_path_factory):
    folder = tmp_path_factory.mktemp("track") / "tiles"
    chainage("build", RAILWAY, "--template", "ballasted-track", "-o", folder / "tileset.json")
    return folder


def test_small_things_load_late_and_each_is_in_its_box(track):
    names = []

    def visit(tile, error):
        content = Glb(track / tile["content"]["uri"])
        names.append(content.texts("name"))
        centre, *axes = np.reshape(tile["boundingVolume"]["box"], (4, 3))
        for node in content.json["nodes"]:
            assert (abs(content.vertices(node) - centre) <= np.sum(axes, 0)).all()
        assert tile["geometricError"] <= error
        for child in tile.get("children", []):
            visit(child, tile["geometricError"])

    tileset = json.loads((track / "tileset.json").read_text())
    visit(tileset["root"], tileset["geometricError"])
    sleepers = [name for own in names for name in own if name.startswith("Sleeper")]
    assert len(sleepers) == len(set(sleepers)) == int((4600 + 0.18) / 0.66)
    assert not [name for name in names[0] if name.startswith("Sleeper")]


@needs_corpus
def test_a_tileset_is_valid_by_its_schema(track):
    folder = SHARED / "specs/json/3d-tiles"

    def retrieve(uri):
        return referencing.Resource.from_contents(json.loads(next(folder.rglob(uri.split("/")[-1])).read_text()))

    schema = json.loads((folder / "tileset.schema.json").read_text())
    validator = jsonschema.Draft202012Validator(schema, registry=referencing.Registry(retrieve=retrieve))
    assert list(validator.iter_errors(json.loads((track / "tileset.json").read_text()))) == []


def test_tiles_need_a_crs(long_line, tmp_path):
    done = attempt("convert", long_line, "-o", tmp_path / "tiles/tileset.json")
    assert (done.returncode, "--source-crs" in done.stderr) == (1, True)
    assert [path.name for path in tmp_path.iterdir()] == ["line.csv"]


def faults_of(*files):
    return json.loads(run("node", ROOT / "tests/outside/validate_gltf.js", *files))


def test_khronos_finds_no_fault_in_any_form(track, tmp_path):
    convert(avenue(tmp_path / "trees.city.json"), tmp_path / "tileset.json", "--compress")
    models = [convert(TUNNEL, tmp_path / "plain.glb"), convert(TUNNEL, tmp_path / "packed.glb", "--compress")]
    assert faults_of(*tmp_path.glob("*.glb"), *track.glob("*.glb")) == []
    assert models[1].stat().st_size < models[0].stat().st_size * 0.7


@needs_corpus
def test_khronos_finds_no_fault_in_any_corpus_model(tmp_path):
    for folder in ["ifc", "city", "landxml"]:
        convert(CORPUS / folder, tmp_path / folder, "--to", "glb")
    models = list(tmp_path.rglob("*.glb"))
    assert len(models) > 150
    assert faults_of(*models) == []


def test_an_archive_has_the_index_that_readers_search(tmp_path):
    path = tmp_path / "track.3tz"
    chainage("build", RAILWAY, "--template", "ballasted-track", "-o", path)
    archive = zipfile.ZipFile(path)
    *members, index = archive.infolist()
    rows = [
        (*struct.unpack("<QQ", hashlib.md5(each.filename.encode()).digest()), each.header_offset) for each in members
    ]
    assert (index.filename, index.compress_type, len(rows) > 3) == ("@3dtilesIndex1@", zipfile.ZIP_STORED, True)
    assert list(struct.iter_unpack("<QQQ", archive.read(index))) == sorted(rows)
    assert json.loads(archive.read("tileset.json"))["root"]["content"]["uri"] in archive.namelist()


GLOBE = """<link rel="stylesheet" href="cesium/Widgets/widgets.css"><script src="cesium/Cesium.js"></script>
<div id="globe" style="width: 200px; height: 200px"></div><script>
async function pickFromAbove(place) {
  const bare = { baseLayer: false, globe: false, skyBox: false, skyAtmosphere: false, useDefaultRenderLoop: false };
  const widget = new Cesium.CesiumWidget("globe", bare);
  const tiles = widget.scene.primitives.add(await Cesium.Cesium3DTileset.fromUrl("tiles/tileset.json"));
  widget.camera.lookAt(Cesium.Cartesian3.fromDegrees(...place), new Cesium.HeadingPitchRange(0, -Math.PI / 2, 8));
  for (let settled = 0; settled < 5; settled = tiles.tilesLoaded ? settled + 1 : 0) {
    widget.render();
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  return widget.scene.pick(new Cesium.Cartesian2(100, 100))?.getProperty("id");
}
</script>"""


def picked_by_cesium(tiles, crs, point):
    """The id of what CesiumJS has under the middle of its view, straight above a point."""
    folders = {"cesium": NODE_MODULES / "cesium/Build/Cesium", "tiles": tiles}

    def serve(route):
        folder, _, rest = route.request.url.removeprefix("http://localhost/").partition("/")
        route.fulfill(**({"path": folders[folder] / rest} if rest else {"body": GLOBE, "content_type": "text/html"}))

    place = pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform(*point[:2])
    with browser() as chromium:
        context = chromium.new_context()
        context.route("**/*", serve)
        page = context.new_page()
        page.goto("http://localhost/globe")
        return page.evaluate("pickFromAbove", [*place, point[2]])


def test_picking_a_sleeper_in_cesium_gives_its_global_id(track, tmp_path):
    chainage("build", RAILWAY, "--template", "ballasted-track", "-o", tmp_path / "track.ifc")
    model = ifcopenshell.open(str(tmp_path / "track.ifc"))
    sleeper = model.by_type("IfcTrackElement")[100]
    layers = convert(tmp_path / "track.ifc", tmp_path / "track.geojson", "--shape", "point", "--target-crs", "native")
    (feature,) = [each for each in features(layers, "element") if each["properties"]["id"] == sleeper.GlobalId]
    (row,) = sample(RAILWAY, "--station", feature["properties"]["station"])
    # Beside the centre line, which is drawn too.
    beside = [row["x"] - 0.4 * np.sin(row["direction"]), row["y"] + 0.4 * np.cos(row["direction"]), row["z"]]
    assert picked_by_cesium(track, 2056, beside) == sleeper.GlobalId


def test_cesium_picks_a_compressed_instance(tmp_path):
    tiles = convert(avenue(tmp_path / "trees.city.json"), tmp_path / "tiles/tileset.json", "--compress").parent
    assert sum(path.stat().st_size for path in tiles.iterdir()) < 300_000
    assert picked_by_cesium(tiles, 25832, [400770, 5400001, 306]) == "Tree 77"
