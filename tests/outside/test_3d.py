"""glTF and 3D Tiles, read with NumPy and compared with pyproj."""

import json
import struct

import jsonschema
import numpy as np
import pyproj
import pytest
import referencing
from support import RAILWAY, ROOT, SHARED, attempt, chainage, convert, features, needs_corpus

TUNNEL = ROOT / "samples/tunnel.ifc"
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
