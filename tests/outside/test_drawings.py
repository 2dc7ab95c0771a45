"""DXF: exact arcs, blocks and faces, against ezdxf."""

import json
import math

import ezdxf
import pytest
from support import CASES, RAILWAY, attempt, convert, features, info, sample

TABLES = CASES / "tables"
QUARTER = 250 * math.pi


def as_layers(source, tmp_path):
    return convert(source, tmp_path / "out.geojson", "--target-crs", "native", "--overwrite")


def plan(source, tmp_path):
    found = [each["properties"] for each in features(as_layers(source, tmp_path), "segment")]
    return [number for each in found for number in (each["length"], each.get("start_radius", 0))]


def drawn(tmp_path, draw):
    drawing = ezdxf.new(units=ezdxf.units.M)
    draw(drawing, drawing.modelspace())
    drawing.saveas(tmp_path / "in.dxf")
    return tmp_path / "in.dxf"


@pytest.mark.parametrize(
    ("name", "expected"), [("arc.dxf", [QUARTER, 500]), ("polyline-with-bulge.dxf", [200, 0, QUARTER, 500, 200, 0])]
)
def test_arcs_are_exact_both_ways(name, expected, tmp_path):
    assert plan(TABLES / name, tmp_path) == pytest.approx(expected, abs=1e-6)
    again = convert(TABLES / name, tmp_path / "out.dxf", "--verify")
    assert plan(again, tmp_path) == pytest.approx(expected, abs=1e-6)
    [polyline] = ezdxf.readfile(again).modelspace()
    assert [each.dxf.radius for each in polyline.virtual_entities() if each.dxftype() == "ARC"] == pytest.approx([500])


def test_a_circle_is_an_element(tmp_path):
    assert convert(TABLES / "one-circle.dxf", tmp_path / "out.ifc", "--verify").stat().st_size < 20_000
    found = info(TABLES / "manhole-circles.dxf")
    assert (found["alignments"], sum(found["elements"].values())) == ([], 800)
    [circle] = ezdxf.readfile(convert(TABLES / "one-circle.dxf", tmp_path / "out.dxf")).modelspace()
    assert (circle.dxftype(), circle.dxf.radius) == ("CIRCLE", pytest.approx(0.5))


def test_lines_and_a_mirrored_arc_make_one_axis(tmp_path):
    def draw(_, space):
        space.add_line((-200, 0), (0, 0))
        # Seen from below, this arc turns right from the origin.
        space.add_arc((0, -500), 500, 90, 180, dxfattribs={"extrusion": (0, 0, -1)})
        space.add_line((500, -700), (500, -500))

    assert plan(drawn(tmp_path, draw), tmp_path) == pytest.approx([200, 0, QUARTER, -500, 200, 0], abs=1e-6)


def test_inserts_faces_and_splines(tmp_path):
    def draw(drawing, space):
        drawing.blocks.new("MAST").add_circle((0, 0), 0.3)
        space.add_blockref("MAST", (10, 20, 5), dxfattribs={"layer": "Oberleitung"}).add_attrib("NUMBER", "1.10 ü")
        for corners in [[(0, 0, 1), (9, 0, 2), (9, 9, 3), (0, 9, 2)], [(9, 0, 2), (9, 9, 3), (20, 0, 1)]]:
            space.add_3dface(corners, dxfattribs={"layer": "Ground"})
        space.add_open_spline([(0, 0), (30, 10), (70, 10), (100, 0)])

    source = drawn(tmp_path, draw)
    assert "block MAST" in attempt("info", source).stderr
    assert (info(source)["surfaces"][0]["triangles"], len(info(source)["alignments"])) == (3, 1)
    [mast] = features(as_layers(source, tmp_path), "element")
    assert (mast["geometry"]["coordinates"], mast["properties"]["NUMBER"]) == ([10, 20, 5], "1.10 ü")

    again = ezdxf.readfile(convert(source, tmp_path / "out.dxf"))
    assert not again.audit().has_errors
    [insert] = again.modelspace().query("INSERT")
    assert (insert.dxf.layer, ezdxf.decode_dxf_unicode(insert.get_attrib_text("NUMBER"))) == ("Oberleitung", "1.10 ü")
    assert len(again.modelspace().query("3DFACE")) == 3


def test_a_line_with_a_profile_keeps_its_arcs_and_its_heights(tmp_path):
    again = convert(RAILWAY, tmp_path / "out.dxf", "--verify")
    assert len(info(again)["alignments"]) == len(info(RAILWAY)["alignments"])
    for ours, theirs in zip(sample(RAILWAY, "--every", 250), sample(again, "--every", 250), strict=True):
        assert [theirs[axis] for axis in "xyz"] == pytest.approx([ours[axis] for axis in "xyz"], abs=1.5e-3)


@pytest.mark.parametrize("end", ["\r", " \r\n"])
def test_any_line_end(end, tmp_path):
    (tmp_path / "in.dxf").write_bytes((TABLES / "arc.dxf").read_text().replace("\n", end).encode())
    assert plan(tmp_path / "in.dxf", tmp_path) == pytest.approx([QUARTER, 500], abs=1e-6)


@pytest.mark.parametrize("number", [0, 1])
def test_an_asset_with_the_attributes_of_an_alignment_is_drawn_as_itself(number, tmp_path):
    layers = json.loads(convert(RAILWAY, tmp_path / "line.geojson", "--target-crs", "native").read_text())
    place = layers["features"][0]["geometry"]["coordinates"][0][:2]
    attributes = {"name": "Mast", "class": "IfcColumn", "alignment_no": number, "design_version": 1}
    mast = {"type": "Feature", "properties": attributes, "geometry": {"type": "Point", "coordinates": place}}
    plain = ezdxf.readfile(convert(tmp_path / "line.geojson", tmp_path / "line.dxf")).modelspace()
    layers["features"].append(mast)
    (tmp_path / "both.geojson").write_text(json.dumps(layers))
    drawn = ezdxf.readfile(convert(tmp_path / "both.geojson", tmp_path / "both.dxf")).modelspace()
    assert len(drawn.query("POLYLINE")) == len(plain.query("POLYLINE"))
    assert len(drawn.query("POINT INSERT")) == len(plain.query("POINT INSERT")) + 1
