"""Track and tunnel from templates, and clearance, against closed forms and IfcOpenShell."""

import json
import math

import ezdxf
import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element
import numpy as np
import pytest
from support import CASES, attempt, chainage, convert, features, valid_ifc

NATIVE = ("--target-crs", "native")
RADIUS, RAMP, GRADIENT, CANT, RAIL_HEADS = 300, 60, 0.025, 0.15, 1.5


@pytest.fixture
def line(tmp_path):
    """A clothoid and an arc to the left, on a slope. The right rail rises along the clothoid."""
    tables = {
        "plan": "PredefinedType,Start Point X,Start Point Y,Start Direction,Start Radius of Curvature,"
        f"End Radius of Curvature,Segment Length\nCLOTHOID,0,0,0,0,{RADIUS},{RAMP}\n"
        f"CIRCULARARC,,,,{RADIUS},{RADIUS},40\n",
        "profile": "PredefinedType,Start Dist Along,Horizontal Length,Start Height,Start Gradient,End Gradient\n"
        f"CONSTANTGRADIENT,0,100,50,{GRADIENT},{GRADIENT}\n",
        "cant": "PredefinedType,Start Dist Along,Horizontal Length,Start Cant left,End Cant left,Start Cant right,"
        f"End Cant right,rail_head_distance\nLINEARTRANSITION,0,{RAMP},0,0,0,{CANT},{RAIL_HEADS}\n"
        f"CONSTANTCANT,{RAMP},40,0,0,{CANT},{CANT},{RAIL_HEADS}\n",
    }
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text)
    chainage("convert", *(tmp_path / f"{name}.csv" for name in tables), "--merge", "-o", tmp_path / "line.ifc")
    return tmp_path / "line.ifc"


def on_track(distance, offset=0.0, height=0.0):
    """The closed form of a point in the plane of the rails. The plan is integrated by the midpoint rule."""

    def direction(along):
        return np.where(along < RAMP, along**2 / (2 * RADIUS * RAMP), (along - RAMP / 2) / RADIUS)

    angles = direction((np.arange(2000) + 0.5) * distance / 2000)
    cant = CANT * min(distance / RAMP, 1)
    centre = np.array([np.cos(angles).mean() * distance, np.sin(angles).mean() * distance, 50 + GRADIENT * distance])
    heading = float(direction(distance))
    ahead = np.array([math.cos(heading), math.sin(heading), GRADIENT]) / math.hypot(1, GRADIENT)
    level = np.array([-math.sin(heading), math.cos(heading), 0])
    tilt = math.asin(cant / RAIL_HEADS)
    left = level * math.cos(tilt) - np.cross(ahead, level) * math.sin(tilt)
    return centre + [0, 0, cant / 2] + left * offset + np.cross(ahead, left) * height


def build(line, output, *flags):
    chainage("build", line, "-o", output, "--overwrite", *flags)
    return output


def triangles_by_name(layers):
    return {
        each["properties"]["name"]: np.array([rings[0][:3] for rings in each["geometry"]["coordinates"]])
        for each in features(layers, "element")
    }


def separation(point, triangles):
    """From a point to the nearest edge of these triangles, or to the plane of one that it lies over."""
    nearest = math.inf
    inside = np.ones(len(triangles), bool)
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    for corner in range(3):
        start, edge = triangles[:, corner], triangles[:, corner - 2] - triangles[:, corner]
        share = np.clip(((point - start) * edge).sum(1) / (edge * edge).sum(1).clip(1e-30), 0, 1)
        nearest = min(nearest, np.linalg.norm(start + edge * share[:, None] - point, axis=1).min())
        inside &= (np.cross(edge, point - start) * normals).sum(1) > 0
    heights = ((point - triangles[inside, 0]) * normals[inside]).sum(1) / np.linalg.norm(normals[inside], axis=1)
    return min([nearest, *abs(heights)])


def test_rails_lie_on_the_closed_form(line, tmp_path):
    flags = ("--template", "ballasted-track", "--shape", "mesh", "--tolerance", 0.001, *NATIVE)
    built = triangles_by_name(build(line, tmp_path / "out.geojson", *flags))
    for distance in np.linspace(1, 99, 15):
        for name, side in (("Left rail 1", 1), ("Right rail 1", -1)):
            assert separation(on_track(distance, side * RAIL_HEADS / 2), built[name]) < 0.001
            assert separation(on_track(distance, side * (RAIL_HEADS / 2 + 0.075), -0.172), built[name]) < 0.001
    assert built["Sleeper 51"].reshape(-1, 3).mean(0) == pytest.approx(on_track(50.5 * 0.66, 0, -0.262), abs=0.06)
    assert separation(on_track(50.5 * 0.66, 1.15, -0.172), built["Sleeper 51"]) < 0.001


@pytest.mark.parametrize("template", ["ballasted-track", "slab-track", "bored-tunnel", "mined-tunnel"])
def test_ifcopenshell_builds_the_same_solids(template, line, tmp_path):
    flags = ("--template", template, "--tolerance", 0.002)
    model = valid_ifc(build(line, tmp_path / "out.ifc", *flags, "--strict", "--verify"))
    assert not model.by_type("IfcTriangulatedFaceSet")
    ours = triangles_by_name(build(line, tmp_path / "out.geojson", *flags, "--shape", "mesh", *NATIVE))
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    elements = model.by_type("IfcElement")
    for element in [each for each in elements if each.Name.endswith((" 1", "8"))]:
        shape = ifcopenshell.geom.create_shape(settings, element)
        theirs = np.array(shape.geometry.verts).reshape(-1, 3)
        worst = max(separation(vertex, ours[element.Name]) for vertex in theirs[:: len(theirs) // 60 + 1])
        assert worst < 0.01, element.Name
        assert np.ptp(theirs, axis=0) == pytest.approx(np.ptp(ours[element.Name].reshape(-1, 3), axis=0), abs=0.02)


def test_a_track_is_what_the_exchange_test_asks_for(line, tmp_path):
    model = ifcopenshell.open(str(build(line, tmp_path / "out.ifc", "--template", "ballasted-track")))
    [part] = model.by_type("IfcRailwayPart")
    assert ifcopenshell.util.element.get_aggregate(part).is_a("IfcRailway")
    found = [
        (
            each.is_a(),
            ifcopenshell.util.element.get_predefined_type(each),
            ifcopenshell.util.element.get_material(each).Name,
        )
        for each in part.ContainsElements[0].RelatedElements
    ]
    assert found.count(("IfcRail", "RAIL", "Steel")) == 2
    assert found.count(("IfcCourse", "BALLASTBED", "Gravel")) == 1
    assert found.count(("IfcTrackElement", "SLEEPER", "Concrete")) == len(found) - 3 == round(100 / 0.66) - 1
    assert len(model.by_type("IfcExtrudedAreaSolid")) == len(model.by_type("IfcRailType")) == 1
    assert [each.ProfileName for each in model.by_type("IfcProfileDef")].count("60E1") == 1

    # EN 13674-1 gives 60E1 an area of 76.70 cm².
    quantities = ifcopenshell.util.element.get_psets(model.by_type("IfcRail")[0])["Qto_RailBaseQuantities"]
    assert quantities["Volume"] / quantities["Length"] == pytest.approx(76.70e-4, rel=0.01)


def test_ranges_set_the_parameters_and_volumes_are_area_times_length(line, tmp_path):
    ranges = tmp_path / "ranges.csv"
    ranges.write_text(
        "name;from;to;template;Lining thickness (mm);class of rock\n"
        "Bored;0;20,5;bored-tunnel;350;II\nMined;20,5;100;mined-tunnel;600;IV\n"
    )
    flags = ("--template", "bored-tunnel", "--template", "mined-tunnel", "--ranges", ranges, *NATIVE)
    layers = build(line, tmp_path / "out.geojson", *flags)
    volumes = {each["properties"]["name"]: each["properties"]["volume"] for each in features(layers, "element")}
    rings = sum(volume for name, volume in volumes.items() if name.startswith("Ring"))
    assert rings == pytest.approx(math.pi * (4.75**2 - 4.4**2) * 20.5, rel=0.005)
    assert volumes["Lining 1"] == pytest.approx((math.pi / 2 * (4.6**2 - 4**2) + 2 * 0.6 * 3.9) * 79.5, rel=0.005)
    [mined] = [each["properties"] for each in features(layers, "spatial") if each["properties"]["name"] == "Mined"]
    assert (mined["start_station"], mined["end_station"], mined["class of rock"]) == (20.5, 100, "IV")


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("from,to\n0,50\n40,90\n", "overlap"),
        ("from,to\n0,500\n", "not on the alignment"),
        ("from,to,ring_width\n0,50,wide\n", '"wide"'),
        ("from,to,template\n0,50,bored-tunel\n", "nearest valid name is bored-tunnel"),
        ("from,to,lining_thickness\n0,50,-1\n", "hole outside"),
        ("station\n5\n", "from and to"),
    ],
)
def test_a_wrong_range_is_an_error(rows, cause, line, tmp_path):
    (tmp_path / "ranges.csv").write_text(rows)
    done = attempt(
        "build", line, "--template", "bored-tunnel", "--ranges", tmp_path / "ranges.csv", "-o", tmp_path / "a.ifc"
    )
    assert (done.returncode, cause in done.stderr) == (1, True), done.stderr


@pytest.mark.parametrize(
    ("right", "wrong", "nearest"),
    [
        ("IfcArchElement.SEGMENT", "IfcArchElment.SEGMENT", "IfcArchElement"),
        ('spacing = "ring_width"', 'spacng = "ring_width"', "spacing"),
        ('rise = "axis_height"', 'rise = "axis_hight"', "axis_height"),
        ('profile = "Ring"', 'profile = "Rings"', "Ring"),
        ('"gradient"', '"gradeint"', "gradient"),
    ],
)
def test_a_wrong_template_gets_its_line_and_the_nearest_name(right, wrong, nearest, line, tmp_path):
    text = chainage("templates", "bored-tunnel")
    (tmp_path / "own.toml").write_text(text.replace(right, wrong))
    done = attempt("build", line, "--template", tmp_path / "own.toml", "-o", tmp_path / "out.ifc")
    assert f"own.toml: line {text[: text.index(right)].count(chr(10)) + 1}: " in done.stderr
    assert f"nearest valid name is {nearest}" in done.stderr


def test_a_profile_may_be_a_drawing(line, tmp_path):
    drawing = ezdxf.new(units=4)
    drawing.modelspace().add_lwpolyline([(300, 0, 1), (-300, 0, 0), (-300, -200, 0), (300, -200, 0)], "xyb", close=True)
    drawing.modelspace().add_circle((0, 0), 100)
    drawing.saveas(tmp_path / "duct.dxf")
    (tmp_path / "duct.toml").write_text(
        'version = 1\nprofiles.Duct.dxf = "duct.dxf"\n'
        '[[parts]]\nname = "Duct"\nclass = "IfcCableCarrierSegment"\nprofile = "Duct"\nfollows = "upright"\n'
    )
    [duct] = features(build(line, tmp_path / "out.geojson", "--template", tmp_path / "duct.toml", *NATIVE), "element")
    assert duct["properties"]["volume"] == pytest.approx((math.pi * (0.3**2 / 2 - 0.1**2) + 0.12) * 100, rel=0.005)


def clearance(*words):
    findings = json.loads(attempt("check", *words, "--json").stdout)["findings"]
    return {each["subject"]: each for each in findings if each["code"].startswith("clearance-")}


def test_a_model_is_tested_against_its_own_envelope():
    found = clearance(CASES / "railway/clearance.ifc")
    inside, outside = found["Signal inside"], found["Signal outside"]
    assert (inside["code"], outside["code"]) == ("clearance-intruded", "clearance-margin")
    assert [inside["station"], inside["size"], outside["size"]] == pytest.approx([12150, 0.5, 1], abs=0.001)


def test_depths_agree_with_closed_forms_in_a_canted_curve(line, tmp_path):
    gauge = tmp_path / "gauge.toml"
    gauge.write_text(
        "version = 1\nwidening_inside = 45\nwidening_outside = 30\n"
        "[profile]\nmirror = true\npoints = [[2, 0.1], [2, 5]]\n"
    )
    # In the arc the sides lie at 2 + 45 / 300 and at 2 + 30 / 300, and in mid-clothoid at half as much more.
    points = {
        "inner": (80, 2.05, 3),
        "outer": (70, -2.07, 1),
        "ramp": (30, 2, 2),
        "top": (90, 0, 4.8),
        "free": (85, -2.4, 2),
    }
    rows = [f"{name},{','.join(map(str, on_track(*place)))}\n" for name, place in points.items()]
    (tmp_path / "survey.csv").write_text("name,x,y,z\n" + "".join(rows))
    # A straight wire between two points outside the arc cuts into the outline by its sagitta.
    ends = ",".join(" ".join(map(str, on_track(distance, -2.6, 2))) for distance in (61, 99))
    (tmp_path / "wire.csv").write_text(f'name,class,WKT\nwire,IfcCableSegment,"LINESTRING Z ({ends})"\n')

    inputs = (line, tmp_path / "survey.csv", tmp_path / "wire.csv")
    found = clearance(*inputs, "--clearance", gauge, "-o", tmp_path / "found.geojson")
    sagitta = (RADIUS + 2.6) * (1 - math.cos(19 / RADIUS)) * math.cos(math.asin(CANT / RAIL_HEADS))
    expected = {"inner": 0.1, "outer": 0.03, "ramp": 0.075, "top": 0.2, "free": 0.3, "wire": sagitta - 0.5}
    assert {name: each["size"] for name, each in found.items()} == pytest.approx(expected, abs=0.005)
    assert [found[name]["station"] for name in points] == pytest.approx([80, 70, 30, 90, 85], abs=0.005)
    assert found["free"]["code"] == "clearance-margin"
    assert len(features(tmp_path / "found.geojson", "annotation")) == len(expected)


def test_a_built_tunnel_leaves_the_example_outline_free_until_it_is_too_narrow(line, tmp_path):
    flags = ("--template", "ballasted-track", "--template", "bored-tunnel")
    wide = clearance(build(line, tmp_path / "wide.ifc", *flags), "--clearance", "example")
    assert {each["code"] for each in wide.values()} == {"clearance-margin"}
    (tmp_path / "ranges.csv").write_text("from,to,inner_diameter\n0,3,4.8\n")
    narrow = build(line, tmp_path / "narrow.ifc", *flags, "--ranges", tmp_path / "ranges.csv")
    assert clearance(narrow, "--clearance", "example")["Ring 1"]["code"] == "clearance-intruded"
    assert convert(narrow, tmp_path / "again.ifc", "--strict", "--verify").exists()


def test_a_decimal_comma_is_read_and_millimetres_without_a_unit_are_queried(line, tmp_path):
    (tmp_path / "ranges.csv").write_text("von;bis;ring_width;axis_offset\n0;6,000;1,200;250\n")
    flags = ("--template", "bored-tunnel", "--ranges", tmp_path / "ranges.csv", *NATIVE)
    done = attempt("build", line, *flags, "-o", tmp_path / "out.geojson")
    assert "[parameter-implausible] axis_offset" in done.stderr
    assert len(features(tmp_path / "out.geojson", "element")) == 5
