"""Every kind of CRS, against pyproj."""

import json
import math
import random
import re
import sqlite3
import xml.etree.ElementTree as ET

import numpy as np
import pyproj
import pytest
from pyproj.database import query_crs_info
from support import CASES, attempt, convert, features, info, reported, sample

CRS = CASES / "crs"
WGS84 = pyproj.Geod(ellps="WGS84")
# A millimetre, in degrees.
FINE = 1e-8


def coordinates(path, kind="alignment"):
    return features(path, kind)[0]["geometry"]["coordinates"]


def codes(entries):
    return {each["code"] for each in entries}


def system(path):
    return ET.parse(path).find("{*}CoordinateSystem").attrib


def collection(path, crs, *geometries):
    members = [{"type": "Feature", "properties": {"name": "A"}, "geometry": each} for each in geometries]
    named = {"type": "name", "properties": {"name": crs}}
    path.write_text(json.dumps({"type": "FeatureCollection", "crs": named, "features": members}))
    return path


@pytest.mark.parametrize(
    ("name", "flags", "kind", "expected"),
    [
        ("heights-ostend-lonlat.geojson", ["--target-crs", "EPSG:4258+5621"], "alignment", [4.35, 50.85, 27.681]),
        ("heights-3d-to-3d.geojson", ["--target-crs", "EPSG:7843"], "element", [151.200005431, -33.869987316, 49.905]),
        ("lonlat-to-lonlat-datum-shift.geojson", ["--target-crs", "7844"], "element", [151.200005431, -33.869987316]),
        ("prj-edited-keeps-code.zip", [], "alignment", [10.0, 49.6525429]),
        ("wkt-edited-keeps-code.gpkg", [], "alignment", [10.3851686, 49.6442569]),
        ("datum-shift-outside-its-area.geojson", [], "alignment", [-5.6013190, 36.0187031]),
        ("ferro-lonlat.geojson", [], "alignment", [16.3321349, 48.1994990]),
        ("ups-northing-first.gml", [], "alignment", [15.4077036, 78.1750215]),
        ("coordinate-epoch.gpkg", ["--target-crs", "EPSG:7856"], None, [333510.547, 6250799.913]),
        ("world-system-with-conversion.ifc", ["--target-crs", "native"], "element", [500010, 5500020, 101]),
        ("world-system-repeats-conversion.ifc", ["--target-crs", "native"], "element", [300010, 200020, 101]),
        ("world-system-repeats-placements.ifc", ["--target-crs", "native"], "element", [500010, 5500020, 101]),
    ],
)
def test_the_first_point_is_where_the_authority_has_it(name, flags, kind, expected, tmp_path):
    output = convert(CRS / name, tmp_path / "out.geojson", "--verify", *flags)
    point = coordinates(output, kind or ("alignment" if features(output, "alignment") else "element"))
    if isinstance(point[0], list):
        point = point[0]
    assert point[:2] == pytest.approx(expected[:2], abs=1e-7 if abs(expected[0]) < 360 else 1e-3)
    assert point[2 : len(expected)] == pytest.approx(expected[2:], abs=1e-3)


@pytest.mark.parametrize(
    ("name", "longitude", "latitude"),
    [
        ("site-longitude-minus-zero.ifc", -0.12736, 51.5074),
        ("rigid-operation-latitude-first.ifc", 139.7701, 35.6802),
        ("rigid-operation-latitude-first-degrees.ifc", 139.7701, 35.6802),
    ],
)
def test_a_misspelled_position_is_repaired_with_a_warning(name, longitude, latitude, tmp_path):
    assert "georeference-repaired" in codes(reported(CRS / name, tmp_path / "out.geojson"))
    assert coordinates(tmp_path / "out.geojson", "element")[:2] == pytest.approx([longitude, latitude], abs=2e-5)


@pytest.mark.parametrize("name", sorted(path.name for path in CRS.glob("world-system-*")))
def test_a_world_system_counts_once_after_a_copy(name, tmp_path):
    direct = convert(CRS / name, tmp_path / "direct.geojson", "--target-crs", "native")
    copy = convert(CRS / name, tmp_path / "copy.ifc", "--verify")
    again = convert(copy, tmp_path / "again.geojson", "--target-crs", "native")
    assert coordinates(again, "element") == coordinates(direct, "element")


def test_geographic_heights_keep_their_datum_on_the_map(tmp_path):
    output = tmp_path / "out.xml"
    entries = reported(CRS / "heights-ostend-lonlat.geojson", output, "--target-crs", "EPSG:25831")
    assert "heights-not-transformed" not in codes(entries)
    assert system(output)["verticalCoordinateSystemName"] == "EPSG:5710"
    assert [row["z"] for row in sample(output, "--every", 1e4)] == pytest.approx([30, 35])


def test_a_missing_geoid_is_named_for_geographic_data(tmp_path, monkeypatch):
    for variable in ("PROJ_DATA", "PROJ_LIB"):
        monkeypatch.delenv(variable, raising=False)
    entries = reported(CRS / "heights-egm96-lonlat.geojson", tmp_path / "out.geojson", "--target-crs", "EPSG:4979")
    assert {"crs-ballpark", "crs-missing-grid"} <= codes(entries)


@pytest.mark.parametrize("extension", ["ifc", "xml"])
def test_heights_in_metres_are_not_labelled_as_feet(extension, tmp_path):
    output = convert(CRS / "heights-navd88-feet.xml", tmp_path / f"out.{extension}", "--target-crs", "EPSG:26918")
    assert info(output)["crs"] == "EPSG:26918+5703"
    assert sample(output, "--at", 0)[0]["z"] == pytest.approx(30.480, abs=1e-3)


def test_depths_are_heights_below_zero(tmp_path):
    source = CRS / "depth-axis.geojson"
    assert coordinates(convert(source, tmp_path / "out.geojson"))[-1][2] == -40
    assert sample(source, "--at", 0)[0]["gradient"] == pytest.approx(-0.02)
    assert coordinates(convert(source, tmp_path / "own.geojson", "--target-crs", "native", "--verify"))[0][2] == 30
    for name, flags in (("out.xml", []), ("out.ifc", []), ("out.gml", ["--to", "infragml"])):
        output = convert(source, tmp_path / name, "--verify", *flags)
        assert info(output)["crs"] == "EPSG:25832+5714"
        assert sample(output, "--at", 0)[0]["z"] == -30


def test_the_vertical_part_of_esri_wkt_counts(tmp_path):
    output = convert(CRS / "wkt-esri-vertcs.geojson", tmp_path / "out.xml")
    assert sample(output, "--at", 0)[0]["z"] == pytest.approx(30.480, abs=1e-3)
    assert system(output)["verticalCoordinateSystemName"] == "EPSG:5703"


@pytest.mark.parametrize("name", ["vertical-datum-code.ifc", "vertical-datum-name.ifc"])
def test_a_vertical_datum_gives_its_heights(name, tmp_path):
    assert system(convert(CRS / name, tmp_path / "out.xml"))["verticalCoordinateSystemName"] == "EPSG:5783"


def test_edited_wkt_loses_its_code_in_the_output(tmp_path):
    assert "crs-code-ignored" in codes(reported(CRS / "prj-edited-keeps-code.zip", tmp_path / "out.xml"))
    assert "25832" not in str(system(tmp_path / "out.xml"))


def test_landxml_wkt_beats_a_code_that_it_contradicts(tmp_path):
    wkt = pyproj.CRS(25833).to_wkt("WKT1_GDAL").replace('"', "&quot;")
    text = (CRS / "krovak-east-north.xml").read_text().replace('"5514"', f'"25832" ogcWktCode="{wkt}"')
    (tmp_path / "in.xml").write_text(text)
    assert info(tmp_path / "in.xml")["crs"] == "EPSG:25833"


def test_an_arc_stays_one_arc_in_krovak(tmp_path):
    output = convert(CRS / "krovak-east-north.xml", tmp_path / "out.xml", "--target-crs", "EPSG:5513", "--verify")
    (arc,) = ET.parse(output).iterfind(".//{*}Curve")
    assert (arc.get("rot"), float(arc.get("radius"))) == ("ccw", pytest.approx(500))
    assert [float(word) for word in arc.find("{*}End").text.split()] == pytest.approx(
        [1042960.530, 742305.291], abs=1e-3
    )


def test_left_is_left_in_krovak(tmp_path):
    output = convert(CRS / "krovak-offset-side.geojson", tmp_path / "out.geojson")
    assert features(output, "element")[0]["properties"]["offset"] == pytest.approx(10)


def test_a_design_in_krovaks_own_order_keeps_its_place(tmp_path):
    """Design attributes without `axes_swapped` have the southing first."""
    output = convert(CRS / "krovak-offset-side.geojson", tmp_path / "out.geojson", "--target-crs", "native")
    layers = json.loads(output.read_text())
    for values in (feature["properties"] for feature in layers["features"]):
        values.pop("axes_swapped", None)
        if values["kind"] == "segment":
            values.update(start_x=1043000.0, start_y=743000.0, direction=-math.pi / 2)
    output.write_text(json.dumps(layers))
    (end,) = sample(output, "--at", 500)
    assert [end["x"], end["y"]] == pytest.approx([1043000, 742500], abs=1e-6)


@pytest.mark.parametrize(
    ("name", "length"),
    [("web-mercator.geojson", 1002.5), ("ferro-lonlat.geojson", 743.3), ("antimeridian-lonlat.geojson", 1066.0)],
)
def test_lengths_are_those_on_the_ground(name, length, tmp_path):
    # UTM is up to a thousandth from true scale.
    assert info(convert(CRS / name, tmp_path / "out.xml"))["alignments"][0]["length"] == pytest.approx(length, rel=1e-3)


def test_a_map_that_is_far_from_true_scale_gets_a_warning(tmp_path):
    output = tmp_path / "out.xml"
    assert "crs-scale" in codes(reported(CRS / "web-mercator.geojson", output, "--target-crs", "native"))
    assert info(output)["alignments"][0]["length"] == pytest.approx(2000, abs=1e-3)


@pytest.mark.parametrize("name", ["antimeridian-lonlat.geojson", "antimeridian-grid.xml"])
def test_a_line_is_cut_at_the_antimeridian(name, tmp_path):
    west, east = coordinates(convert(CRS / name, tmp_path / "out.geojson", "--verify"))
    assert (west[-1][0], east[0][0]) == (180, -180)
    assert len(west) + len(east) < 50


@pytest.mark.parametrize(
    "points",
    [
        [[-9.1, 38.7], [24.9, 60.2]],
        [[0, 89.5], [120, 89.9], [-120, 88]],
        [[-74, 40.7], [139.7, 35.7], [151.2, -33.9], [18.4, -33.9], [-58.4, -34.6]],
    ],
)
def test_wide_and_polar_points_stay_as_they_are(points, tmp_path):
    source = collection(
        tmp_path / "in.geojson", "EPSG:4326", *({"type": "Point", "coordinates": each} for each in points)
    )
    found = features(convert(source, tmp_path / "out.geojson", "--verify"), "element")
    assert np.array([each["geometry"]["coordinates"] for each in found]) == pytest.approx(np.array(points), abs=FINE)


def test_a_crs_in_grads_from_paris(tmp_path):
    source = collection(tmp_path / "in.geojson", "EPSG:4807", {"type": "Point", "coordinates": [1.0, 54.0]})
    expected = pyproj.Transformer.from_crs(4807, 4275, always_xy=True).transform(1.0, 54.0)
    output = convert(source, tmp_path / "out.geojson", "--target-crs", "EPSG:4275", "--verify")
    assert coordinates(output, "element") == pytest.approx(expected, abs=FINE)


def test_an_epoch_is_kept_or_reported(tmp_path):
    source = CRS / "coordinate-epoch.gpkg"
    with sqlite3.connect(convert(source, tmp_path / "out.gpkg", "--strict", "--verify")) as package:
        assert (2026.0,) in package.execute("select epoch from gpkg_spatial_ref_sys")
    assert "crs-not-stated" in codes(reported(source, tmp_path / "out.gml"))
    plain = collection(tmp_path / "in.geojson", "EPSG:9000", {"type": "Point", "coordinates": [151.2, -33.87]})
    assert "crs-epoch-missing" in codes(reported(plain, tmp_path / "out.geojson", "--target-crs", "EPSG:7856"))


def test_gml_has_the_northing_first_at_the_pole(tmp_path):
    output = convert(CRS / "ups-lonlat.geojson", tmp_path / "out.gml", "--target-crs", "EPSG:32661")
    first = ET.parse(output).find(".//{*}posList").text.split()[:2]
    assert [float(word) for word in first] == pytest.approx([733880.307, 2353506.970], abs=1e-3)


def test_drifting_chainage_is_a_loss(tmp_path):
    done = attempt(
        "convert", CRS / "heights-navd88-feet.xml", "-o", tmp_path / "out.xml", "--target-crs", 26918, "--strict"
    )
    assert done.returncode == 1
    assert "loss [chainage-drifts]" in done.stderr


@pytest.fixture
def local_model(tmp_path):
    """A signal at (10, 20, 1), with no georeferencing."""
    lines = (CRS / "vertical-datum-code.ifc").read_text().splitlines()
    path = tmp_path / "model.ifc"
    path.write_text("\n".join(line for line in lines if not re.search("PROJECTEDCRS|MAPCONVERSION", line)))
    return path


@pytest.mark.parametrize("extension", ["geojson", "ifc", "xml"])
def test_an_origin_places_a_model(local_model, extension, tmp_path):
    flags = ["--origin", "500000,5500000,100,90", "--source-crs", "EPSG:25832", "--verify"]
    placed = convert(local_model, tmp_path / f"placed.{extension}", *flags)
    output = convert(placed, tmp_path / "out.geojson", "--target-crs", "EPSG:25832")
    assert coordinates(output, "element") == pytest.approx([499980, 5500010, 101], abs=1e-3)


def test_an_origin_may_be_a_longitude_and_latitude(local_model, tmp_path):
    output = convert(local_model, tmp_path / "out.geojson", "--origin", "-0.5,51", "--source-crs", "EPSG:4326")
    expected = WGS84.fwd(-0.5, 51, math.degrees(math.atan2(10, 20)), math.hypot(10, 20))[:2]
    assert coordinates(output, "element")[:2] == pytest.approx(expected, abs=FINE)


@pytest.mark.parametrize("stem", ["model", "esri_cad"])
def test_the_files_of_arcgis_place_a_model(local_model, stem, tmp_path):
    (tmp_path / f"{stem}.prj").write_text(pyproj.CRS(25832).to_wkt("WKT1_ESRI"))
    (tmp_path / f"{stem}.wld3").write_text("0,0,0 500000,5500000,100\r\n100,0,0 500000,5500100,100\r\n")
    output = convert(local_model, tmp_path / "out.geojson", "--target-crs", "EPSG:25832", "--verify")
    assert coordinates(output, "element") == pytest.approx([499980, 5500010, 101], abs=1e-3)


def test_a_shapefile_never_replaces_a_models_prj(local_model, tmp_path):
    (tmp_path / "model.prj").write_text(pyproj.CRS(25832).to_wkt("WKT1_ESRI"))
    done = attempt("convert", local_model, "-o", tmp_path / "model.shp", "--overwrite")
    assert "never replaces" in done.stderr


def drawn_systems(count, seed):
    """Projected CRSs of EPSG: some of every order of axes and every unit, and the rest at random."""
    forms = {}
    for entry in query_crs_info(auth_name="EPSG", pj_types=["PROJECTED_CRS"]):
        axes = pyproj.CRS.from_epsg(entry.code).axis_info
        form = (tuple(axis.direction for axis in axes), axes[0].name[:4], axes[0].unit_name)
        forms.setdefault(form, []).append(int(entry.code))
    draw = random.Random(seed)
    chosen = []
    for form in sorted(forms):
        draw.shuffle(forms[form])
        chosen += [code for code in forms[form][:4] if can_project(code)]
    rest = sorted(code for members in forms.values() for code in members[4:])
    draw.shuffle(rest)
    while len(chosen) < count:
        code = rest.pop()
        chosen += [code] if can_project(code) else []
    return chosen


def can_project(code):
    """PROJ lacks a few methods, such as the west-orientated Lambert."""
    crs = pyproj.CRS(code)
    return crs.coordinate_operation.is_instantiable and crs.geodetic_crs.to_epsg() is not None


class Map:
    """A CRS by pyproj, with a place in its area of use."""

    def __init__(self, code):
        self.crs = pyproj.CRS(code)
        self.base = self.crs.geodetic_crs
        self.unit = self.crs.axis_info[0].unit_conversion_factor
        self.to_base = pyproj.Transformer.from_crs(self.crs, self.base, always_xy=True)
        west, south, east, north = self.crs.area_of_use.bounds
        meridian = self.base.prime_meridian
        longitude = (
            west
            + ((east - west) % 360 or 360) * 0.4
            - math.degrees(meridian.longitude * meridian.unit_conversion_factor)
        )
        self.degrees = math.degrees(self.base.axis_info[0].unit_conversion_factor)
        place = np.array([(longitude + 180) % 360 - 180, south + (north - south) * 0.6]) / self.degrees
        self.start = np.array(self.to_base.transform(*place, direction="INVERSE"))
        steps = [np.array(self.to_base.transform(*(self.start + step))) for step in ([0, 0], [1, 0], [0, 1])]
        self.is_left_handed = np.linalg.det(np.array(steps[1:]) - steps[0]) < 0

    def at(self, ahead, left):
        """The CRS's coordinates, in a GIS's order, at so many metres from the place."""
        return self.start + np.array([left, ahead] if self.is_left_handed else [ahead, left]) / self.unit

    def landxml(self, ahead, left):
        first, second = self.at(ahead, left) * self.unit
        return f"{first} {second}" if self.is_left_handed else f"{second} {first}"

    def apart(self, found, ahead, left):
        """The metres between coordinates of the base CRS and the point."""
        expected = self.to_base.transform(*self.at(ahead, left))
        return WGS84.inv(*(value * self.degrees for value in (*found[:2], *expected)))[2]

    def turn(self, *points):
        """The angle by which a way through three points of the base CRS turns left."""
        first, second, third = ([value * self.degrees for value in point[:2]] for point in points)
        return (WGS84.inv(*first, *second)[0] - WGS84.inv(*first, *third)[0] + 180) % 360 - 180


# 100 m of straight, then 100 m of a left-hand arc of R 500. The mast stands 5 m left of station 50.
END = (100 + 500 * math.sin(0.2), 500 * (1 - math.cos(0.2)))
MAST = (50, 5)
TRACK = """<LandXML><Units><Metric linearUnit="meter"/></Units><CoordinateSystem epsgCode="{code}"/>
<CgPoints><CgPoint name="Mast">{mast}</CgPoint></CgPoints>
<Alignments><Alignment name="Track" staStart="0"><CoordGeom>
<Line><Start>{start}</Start><End>{joint}</End></Line>
<Curve rot="ccw" radius="500"><Start>{joint}</Start><Center>{centre}</Center><End>{end}</End></Curve>
</CoordGeom></Alignment></Alignments></LandXML>"""


@pytest.mark.parametrize("code", drawn_systems(300, seed=13))
def test_a_track_and_its_mast_keep_their_places_in_any_crs(code, tmp_path):
    chart = Map(code)
    points = {"start": (0, 0), "joint": (100, 0), "centre": (100, 500), "end": END, "mast": MAST}
    path = tmp_path / "in.xml"
    path.write_text(TRACK.format(code=code, **{name: chart.landxml(*point) for name, point in points.items()}))

    path = convert(path, tmp_path / "1.geojson", "--target-crs", "native")
    assert coordinates(path, "annotation") == pytest.approx(chart.at(*MAST), abs=1e-3 / chart.unit)

    path = convert(path, tmp_path / "2.gml")
    position = [float(word) for word in ET.parse(path).find(".//{*}annotation//{*}pos").text.split()]
    base = pyproj.Transformer.from_crs(chart.crs, chart.base).transform(*position)
    assert chart.apart(base[::-1] if chart.base.axis_info[0].direction == "north" else base, *MAST) < 1e-3

    for name in ("3.xml", "4.ifc"):
        path = convert(path, tmp_path / name)
    path = convert(path, tmp_path / "5.geojson", "--target-crs", chart.base.to_string())
    line = coordinates(path)
    (mast,) = features(path, "annotation")
    assert chart.apart(line[0], 0, 0) < 1e-3
    assert chart.apart(line[-1], *END) < 1e-3
    assert chart.apart(mast["geometry"]["coordinates"], *MAST) < 1e-3
    assert mast["properties"]["offset"] * chart.unit == pytest.approx(5, abs=1e-3)
    assert features(path, "segment")[1]["properties"]["start_radius"] > 0
    assert chart.turn(line[0], line[1], mast["geometry"]["coordinates"]) > 0
