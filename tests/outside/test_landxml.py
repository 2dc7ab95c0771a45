"""LandXML as its schema has it and as programs write it, and values that contradict each other."""

import json
import math
import xml.etree.ElementTree as ET

import ifcopenshell
import ifcopenshell.geom
import numpy as np
import pytest
from support import (
    CASES,
    assert_valid_xml,
    attempt,
    convert,
    features,
    info,
    needs_corpus,
    reported,
    run,
    sample,
    valid_ifc,
)

LANDXML = CASES / "landxml"
ALIGNMENTS = CASES / "alignments"


def entry(entries, code):
    (found,) = (each for each in entries if each["code"] == code)
    return found


def native(source, tmp_path, *flags):
    return convert(source, tmp_path / "native.geojson", "--target-crs", "native", *flags)


def numbers(element):
    return [float(word) for word in element.text.split()]


def edited(source, tmp_path, *pairs):
    text = source.read_text()
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    path = tmp_path / f"edited{source.suffix}"
    path.write_text(text)
    return path


def plan_feature(tmp_path, elements):
    path = tmp_path / "feature.xml"
    path.write_text(
        '<LandXML><Units><Metric linearUnit="meter"/></Units><PlanFeatures><PlanFeature name="Kerb">'
        f"<CoordGeom>{elements}</CoordGeom></PlanFeature></PlanFeatures></LandXML>"
    )
    return path


def test_a_center_on_the_arc_is_a_point_of_it(tmp_path):
    (kerb,) = features(native(LANDXML / "feature-line-center-on-arc.xml", tmp_path), "annotation")
    line = np.array(kerb["geometry"]["coordinates"])
    assert np.linalg.norm(line[:, :2] - [2000, 1200], axis=1) == pytest.approx(200, abs=1e-3)
    assert line[[0, -1]] == pytest.approx(np.array([[2000, 1000, 10], [2095.885, 1024.483, 11]]), abs=1e-3)


@pytest.mark.parametrize("sweep", [0.5, -0.5, math.pi, 4.5, -6.0])
@pytest.mark.parametrize("share", [0.5, 0.2])
def test_a_center_on_the_arc_in_either_hand_and_any_sweep(sweep, share, tmp_path):
    start, through, end = (f"{200 * math.sin(sweep * at):.6f} {200 * math.cos(sweep * at):.6f}" for at in (0, share, 1))
    arc = f'<Curve radius="200"><Start>{start}</Start><Center>{through}</Center><End>{end}</End></Curve>'
    (kerb,) = features(native(plan_feature(tmp_path, arc), tmp_path), "annotation")
    line = np.array(kerb["geometry"]["coordinates"])
    assert np.linalg.norm(line, axis=1) == pytest.approx(200, abs=1e-3)
    assert np.unwrap(np.arctan2(line[:, 1], line[:, 0]))[-1] == pytest.approx(sweep, abs=1e-5)


@pytest.mark.parametrize("extension", ["xml", "ifc", "gml", "gpkg"])
def test_a_plan_feature_keeps_its_arc(extension, tmp_path):
    there = convert(LANDXML / "plan-feature-arc.xml", tmp_path / f"there.{extension}", "--strict", "--verify")
    # Another unit keeps the source's own elements from being copied.
    (arc,) = ET.parse(convert(there, tmp_path / "back.xml", "--units", "mm")).iterfind(".//{*}Curve")
    assert (arc.get("rot"), float(arc.get("radius"))) == ("ccw", pytest.approx(500e3, abs=1))
    assert numbers(arc.find("{*}Center")) == pytest.approx([1500e3, 2000e3], abs=1)
    if extension in ("gml", "gpkg"):
        assert "CIRCULARSTRING" in run("ogrinfo", "-al", there)
    if extension == "ifc":
        assert [each.is_a() for each in valid_ifc(there).by_type("IfcIndexedPolyCurve")[0].Segments] == ["IfcArcIndex"]


# A clothoid of L 100 into R 500 ends at L(1 - τ²/10 + τ⁴/216) and L(τ/3 - τ³/42), with τ = 0.1.
SPIRAL_END = [99.900046, 3.330953]
SPIRAL = f"""<Line><Start>0 -50 9</Start><End>0 0 10</End></Line>
<Spiral length="100" radiusStart="INF" radiusEnd="500" rot="ccw" spiType="clothoid">
<Start>0 0 10</Start><PI>0 66.70163</PI><End>{SPIRAL_END[1]} {SPIRAL_END[0]} 11</End></Spiral>"""


def test_a_plan_feature_keeps_its_spiral_in_ifc(tmp_path):
    there = convert(plan_feature(tmp_path, SPIRAL), tmp_path / "there.ifc", "--strict", "--verify")
    model = valid_ifc(there)
    assert model.by_type("IfcClothoid")[0].ClothoidConstant == pytest.approx(math.sqrt(100 * 500))
    (spiral,) = ET.parse(convert(there, tmp_path / "back.xml")).iterfind(".//{*}Spiral")
    assert (float(spiral.get("length")), float(spiral.get("radiusEnd"))) == pytest.approx((100, 500))
    assert numbers(spiral.find("{*}End")) == pytest.approx([*SPIRAL_END[::-1], 11], abs=1e-4)

    settings = ifcopenshell.geom.settings()
    settings.set("dimensionality", ifcopenshell.ifcopenshell_wrapper.CURVES_SURFACES_AND_SOLIDS)
    settings.set("use-world-coords", True)
    drawn = np.reshape(
        ifcopenshell.geom.create_shape(settings, model.by_type("IfcAnnotation")[0]).geometry.verts, (-1, 3)
    )
    assert np.linalg.norm(drawn - [*SPIRAL_END, 11], axis=1).min() < 1e-3


@pytest.mark.parametrize("extension", ["gml", "gpkg"])
def test_a_spiral_becomes_arcs_in_a_gis(extension, tmp_path):
    output = tmp_path / f"out.{extension}"
    assert entry(reported(plan_feature(tmp_path, SPIRAL), output, "--verify"), "curve-approximated")["size"] == 0.001
    assert "CIRCULARSTRING" in run("ogrinfo", "-al", output)


@needs_corpus
def test_curves_are_valid_in_landxml_and_gml(tmp_path):
    source = plan_feature(tmp_path, SPIRAL)
    assert_valid_xml(convert(source, tmp_path / "out.xml", "--units", "ft", "--verify"), "landxml/LandXML-1.2.xsd")
    assert_valid_xml(convert(source, tmp_path / "out.gml"), tmp_path / "out.xsd")


@pytest.mark.parametrize(
    ("name", "end"),
    [
        ("pntref-to-named-end.xml", [2250, 1000, None]),
        ("pntref-to-survey-point.xml", [2100, 1000, 11]),
        ("pntref-to-own-name.xml", [2100, 1000, None]),
    ],
)
def test_a_pntref_names_any_point(name, end, tmp_path):
    last = sample(convert(LANDXML / name, tmp_path / "out.xml", "--strict", "--verify"), "--every", 1e3)[-1]
    assert [last["x"], last["y"], last["z"]] == end
    assert last["distance"] == end[0] - 2000


def test_a_point_that_is_listed_before_its_definition_is_one_point(tmp_path):
    points = [
        each["properties"] for each in features(native(LANDXML / "pntref-to-own-name.xml", tmp_path), "annotation")
    ]
    assert [(each["name"], each.get("LandXML.group")) for each in points] == [("1", "Track"), ("2", None)]


def test_a_name_of_two_points_gets_a_warning(tmp_path):
    entries = reported(LANDXML / "point-name-in-two-groups.xml", tmp_path / "out.xml", "--strict", "--verify")
    sizes = [each["size"] for each in entries if each["code"] == "point-name-repeated"]
    assert sizes == pytest.approx([math.hypot(4000, 5000)] * 2)


def test_a_rail_head_distance_that_is_a_gauge_is_the_gauge(tmp_path):
    output = convert(LANDXML / "rail-head-distance-is-a-gauge.ifc", tmp_path / "out.xml", "--strict", "--verify")
    assert ET.parse(output).find(".//{*}Cant").get("gauge") == "1.435"


@pytest.mark.parametrize("gauge", [1.435, 1.067, 1.52, 1.0])
def test_a_gauge_in_metres_in_a_file_in_feet(gauge, tmp_path):
    source = edited(LANDXML / "gauge-in-metres-in-a-feet-file.xml", tmp_path, ('"1.435"', f'"{gauge}"'))
    entry(reported(source, tmp_path / "out.ifc", "--strict", "--verify"), "gauge-assumed")
    (cant,) = ifcopenshell.open(tmp_path / "out.ifc").by_type("IfcAlignmentCant")
    assert cant.RailHeadDistance == pytest.approx((gauge + 0.065) / 0.3048)


@pytest.mark.parametrize("extension", ["ifc", "gpkg"])
def test_a_ground_profile_comes_back_from_another_format(extension, tmp_path):
    source = LANDXML / "ground-profile.xml"
    stated = np.reshape(numbers(ET.parse(source).find(".//{*}ProfSurf/{*}PntList2D")), (-1, 2))
    back = convert(convert(source, tmp_path / f"there.{extension}"), tmp_path / "back.xml", "--verify")
    (ground,) = ET.parse(back).iterfind(".//{*}Profile/{*}ProfSurf")
    found = np.reshape(numbers(ground.find("{*}PntList2D")), (-1, 2))
    assert ground.get("name") == "Ground"
    assert found[[0, -1], 0] == pytest.approx([0, 100])
    assert found[:, 1] == pytest.approx(np.interp(found[:, 0], *stated.T), abs=1e-4)


def test_the_proposed_profile_gives_the_heights(tmp_path):
    output = native(LANDXML / "existing-profile-before-proposed.xml", tmp_path, "--strict")
    assert [point[2] for point in features(output, "alignment")[0]["geometry"]["coordinates"]] == [10, 11]
    assert ET.parse(convert(output, tmp_path / "back.xml")).find(".//{*}Profile").get("name") == "Long section"


def test_a_section_before_the_profile_has_an_assumed_height(tmp_path):
    output = tmp_path / "out.geojson"
    entries = reported(LANDXML / "section-before-the-profile.xml", output, "--target-crs", "native", "--strict")
    assert entry(entries, "height-assumed")["place"] == "station 0+010.000"
    assert features(output, "section")[1]["geometry"]["coordinates"][0][2] == pytest.approx(10.286, abs=1e-3)


def test_cross_sections_come_back_from_a_gis_with_their_surface(tmp_path):
    there = native(LANDXML / "section-before-the-profile.xml", tmp_path)
    assert len(ET.parse(convert(there, tmp_path / "back.xml")).findall(".//{*}CrossSect")) == 2
    (surface,) = features(
        convert(there, tmp_path / "mesh.geojson", "--shape", "mesh", "--target-crs", "native"), "element"
    )
    heights = {round(point[2], 3) for polygon in surface["geometry"]["coordinates"] for point in polygon[0]}
    assert heights == {9.714, 10.286}


def test_a_skewed_section_is_turned(tmp_path):
    output = native(LANDXML / "skewed-cross-section.xml", tmp_path, "--verify")
    left, right = features(output, "section")[0]["geometry"]["coordinates"]
    assert [left[:2], right[:2]] == [
        pytest.approx([2045, 1008.660], abs=1e-3),
        pytest.approx([2055, 991.340], abs=1e-3),
    ]
    assert float(ET.parse(convert(output, tmp_path / "back.xml")).find(".//{*}CrossSect").get("angleSkew")) == 0.5236


def test_a_negative_id_is_its_point(tmp_path):
    entry(reported(LANDXML / "face-with-negative-id.xml", tmp_path / "out.xml", "--strict"), "point-id-signed")
    assert info(tmp_path / "out.xml")["surfaces"][0]["triangles"] == 2


def test_a_surface_without_faces_gets_a_warning(tmp_path):
    entry(reported(LANDXML / "surface-without-faces.xml", tmp_path / "out.ifc"), "surface-without-faces")


def findings(path):
    done = attempt("check", path, "--json")
    found = json.loads(done.stdout)
    return {each["code"]: each for each in (found["findings"] if isinstance(found, dict) else found)}


@pytest.mark.parametrize(
    ("name", "code", "words"),
    [
        ("vertical-radius-contradicts-gradients.ifc", "values-disagree", "-17733.8 m"),
        ("vertical-arc-radius-contradicts-length.ifc", "values-disagree", "10000.5 m"),
        ("constant-gradient-with-two-gradients.ifc", "values-disagree", "ends at 0.03"),
        ("viennese-without-cant.ifc", "viennese-without-cant", "no cant segment"),
    ],
)
def test_check_finds_values_that_contradict_each_other(name, code, words):
    assert words in findings(ALIGNMENTS / name)[code]["message"]


@pytest.mark.parametrize("radius", ["-17734.", "17700."])
def test_a_radius_that_is_only_rounded_is_no_fault(radius, tmp_path):
    source = ALIGNMENTS / "vertical-radius-contradicts-gradients.ifc"
    found = findings(edited(source, tmp_path, ("100.,.PARABOLICARC.", f"{radius},.PARABOLICARC.")))
    assert found.keys() <= {"ifc-practice"}


@pytest.mark.parametrize(
    "change",
    [
        ('radius="500"', 'radius="500" chord="90"'),
        ("<PVI>100 11</PVI>", '<CircCurve length="40" radius="500">50 11</CircCurve><PVI>100 10</PVI>'),
    ],
)
def test_check_finds_contradictions_in_landxml(change, tmp_path):
    assert "values-disagree" in findings(edited(LANDXML / "gauge-in-metres-in-a-feet-file.xml", tmp_path, change))


def test_children_that_roll_differently_on_one_plan_get_a_warning(tmp_path):
    entries = reported(
        ALIGNMENTS / "viennese-children-with-two-cants.ifc", tmp_path / "out.ifc", "--strict", "--verify"
    )
    assert entry(entries, "values-disagree")["size"] == pytest.approx(1.8 * 0.1 / 1.5, abs=1e-3)


@pytest.mark.parametrize("extension", ["ifc", "xml", "geojson"])
def test_a_station_counts_from_its_post(extension, tmp_path):
    output = convert(ALIGNMENTS / "stations-restart-at-each-post.ifc", tmp_path / f"out.{extension}")
    (row,) = sample(output, "--station", "26+236")
    assert (row["distance"], row["x"], row["y"]) == (436, 500436, 5400000)
