"""GIS files as their specifications have them."""

import json
import math
import xml.etree.ElementTree as ET
import zipfile

import ifcopenshell
import pyproj
import pytest
import shapely
from support import CASES, RAILWAY, attempt, chainage, convert, features, info, reported, run, sample, subjects

GIS = CASES / "gis"


def codes(entries):
    return {each["code"] for each in entries}


def native(source, tmp_path):
    return convert(source, tmp_path / "native.geojson", "--target-crs", "native")


def edited(name, tmp_path, old, new):
    text = (GIS / name).read_text()
    assert old in text
    (tmp_path / name).write_text(text.replace(old, new))
    return tmp_path / name


@pytest.mark.parametrize(
    ("name", "metres"),
    [
        ("dxf-millimetres.dxf", 250),
        ("dxf-feet.dxf", 304.8),
        ("gml-radius-in-kilometres.gml", 250 * math.pi),
        ("gml-2d-list-guessed-as-3d.gml", 1585.489),
        ("gml-dimension-from-count.gml", 300),
        ("multiline-empty-part.geojson", 160),
        # On its central meridian UTM has the scale 0.9996.
        ("gml-radius-in-metres-on-lonlat.gml", 10 * math.pi * 0.9996),
    ],
)
def test_a_line_has_its_true_length(name, metres, tmp_path):
    output = convert(GIS / name, tmp_path / "out.xml", "--verify")
    assert sample(output, "--every", 1e6, "--units", "m")[-1]["distance"] == pytest.approx(metres, abs=1e-3)


def test_a_count_gives_the_dimension():
    assert [row["z"] for row in sample(GIS / "gml-dimension-from-count.gml", "--every", 300)] == [10, 12]


def test_heights_in_a_crs_without_any_are_read_with_a_warning(tmp_path):
    line = '<gml:LineString gml:id="g"><gml:posList count="2">0 0 10 300 0 12'
    other = '<gml:LineString srsName="EPSG:27700"><gml:posList>400000 300000 10 400300 300000 12'
    source = edited("gml-dimension-from-count.gml", tmp_path, line, other)
    assert "dimension-assumed" in codes(reported(source, tmp_path / "out.xml"))
    assert info(source)["alignments"][0]["length"] == 300


def test_an_arcs_angles_count_from_the_first_axis():
    # With the latitude first, 0° to 90° leads from north to east, as GDAL has it.
    assert sample(GIS / "gml-radius-in-metres-on-lonlat.gml", "--at", 0)[0]["curvature"] < 0


def test_an_unknown_unit_is_quoted(tmp_path):
    done = attempt("info", edited("gml-radius-in-kilometres.gml", tmp_path, '"km"', '"furlong"'))
    assert done.returncode == 1
    assert "furlong" in done.stderr


def test_a_drawing_states_its_unit_and_can_be_told_another(tmp_path):
    again = convert(GIS / "dxf-feet.dxf", tmp_path / "out.dxf")
    assert (info(again)["unit"], info(again)["alignments"][0]["length"]) == ("ft", 1000)
    assert sample(again, "--every", 1e6, "--source-units", "cm")[-1]["distance"] == pytest.approx(10)


def test_gdals_own_header_states_no_inches(tmp_path):
    run("ogr2ogr", "-skipfailures", tmp_path / "out.dxf", GIS / "plain-line.geojson")
    assert info(tmp_path / "out.dxf")["alignments"][0]["length"] == pytest.approx(1300)


def test_map_coordinates_overrule_a_templates_unit(tmp_path):
    drawing = convert(GIS / "plain-line.geojson", tmp_path / "out.dxf")
    drawing.write_text(drawing.read_text().replace("$INSUNITS\n 70\n     6", "$INSUNITS\n 70\n     4"))
    assert info(drawing)["alignments"][0]["length"] == pytest.approx(1.3)
    (tmp_path / "out.prj").write_text(pyproj.CRS(25832).to_wkt("WKT1_ESRI"))
    assert "units-assumed" in codes(reported(drawing, tmp_path / "out.xml"))
    assert info(drawing)["alignments"][0]["length"] == pytest.approx(1300)


def test_measures_are_chainage(tmp_path):
    rows = sample(convert(GIS / "line-with-measures.zip", tmp_path / "out.xml", "--strict"), "--every", 1e4)
    assert [row["station"] for row in rows] == pytest.approx([12400, 13200])


def test_a_key_column_gives_ids(tmp_path):
    found = features(native(GIS / "id-primary-key.gpkg", tmp_path), "element")
    assert [each["properties"]["id"] for each in found] == ["4711", "4715"]


@pytest.mark.parametrize("name", ["kml-relative-to-ground.kml", "kml-clamp-to-ground.kml"])
def test_altitudes_from_the_ground_are_no_profile(name, tmp_path):
    assert "altitudeMode" in subjects(reported(GIS / name, tmp_path / "out.xml"), "not-converted", "altitude-ignored")
    assert info(tmp_path / "out.xml")["alignments"][0]["profiles"] == 0


def test_an_absolute_altitude_of_zero_is_a_height(tmp_path):
    source = edited("kml-clamp-to-ground.kml", tmp_path, "clampToGround", "absolute")
    source.write_text(source.read_text().replace(",25", ",0"))
    assert sample(source, "--at", 0)[0]["z"] == 0


def test_kml_says_that_its_heights_are_absolute(tmp_path):
    root = ET.parse(convert(GIS / "line-with-heights.geojson", tmp_path / "out.kml", "--verify"))
    assert {line.findtext("{*}altitudeMode") for line in root.iterfind(".//{*}LineString")} == {"absolute"}


def test_kml_escapes_the_names_of_fields(tmp_path):
    root = ET.parse(convert(GIS / "field-name-with-markup.geojson", tmp_path / "out.kml"))
    assert {"R&D", "h<5m"} <= {field.get("name") for field in root.iterfind(".//{*}SimpleData")}


def test_rings_run_as_the_rfc_says(tmp_path):
    (feature,) = features(convert(GIS / "polygon-clockwise.geojson", tmp_path / "out.geojson"), "element")
    assert [shapely.LinearRing(ring).is_ccw for ring in feature["geometry"]["coordinates"]] == [True, False]


def test_inspire_names_its_crs_by_url(tmp_path):
    root = ET.parse(convert(GIS / "inspire-crs-identifier.geojson", tmp_path / "out.gml", "--to", "inspire"))
    assert {each.get("srsName") for each in root.iter()} == {None, "http://www.opengis.net/def/crs/EPSG/0/25832"}


@pytest.mark.parametrize(
    ("name", "extension"), [("real-fields.geojson", "shp"), ("names-differ-in-case.geojson", "gpkg")]
)
def test_every_value_is_stored(name, extension, tmp_path):
    output = convert(GIS / name, tmp_path / f"out.{extension}", "--strict", "--verify")
    stored = json.loads(run("ogr2ogr", "-f", "GeoJSON", "/vsistdout/", output))["features"][0]["properties"]
    for value in json.loads((GIS / name).read_text())["features"][0]["properties"].values():
        assert (value if isinstance(value, str) else pytest.approx(value, rel=1e-14, abs=0)) in list(stored.values())


@pytest.mark.parametrize(
    ("name", "text", "is_assumed"),
    [
        ("shp-no-cpg-windows-1252.zip", "Würzburg\N{EN DASH}Süd", True),
        ("shp-ldid-ansi.zip", "Œuvre \N{EN DASH} Süd", False),
        ("shp-cpg-contradicts-text.zip", "Süd", True),
    ],
)
def test_a_shapefiles_text_is_decoded(name, text, is_assumed, tmp_path):
    assert ("encoding-assumed" in codes(reported(GIS / name, tmp_path / "out.xml"))) == is_assumed
    assert text in (tmp_path / "out.xml").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["tin.gml", "tin.gpkg"])
def test_a_tin_is_terrain(name, tmp_path):
    (surface,) = info(convert(GIS / name, tmp_path / "out.xml", "--verify"))["surfaces"]
    assert (surface["points"], surface["triangles"]) == (4, 2)


def test_a_hole_at_zero_stays_a_hole(tmp_path):
    model = ifcopenshell.open(
        convert(GIS / "polygon-hole-at-zero.geojson", tmp_path / "out.ifc", "--strict", "--verify")
    )
    (faces,) = model.by_type("IfcTriangulatedFaceSet")
    points = faces.Coordinates.CoordList
    area = sum(shapely.Polygon([points[index - 1][:2] for index in face]).area for face in faces.CoordIndex)
    assert area == pytest.approx(1500)


@pytest.mark.parametrize(("name", "area"), [("polygon-empty-hole.gml", 800), ("polygon-empty-hole.geojson", 1600)])
def test_an_empty_ring_costs_only_itself(name, area, tmp_path):
    assert "geometry-repaired" in codes(reported(GIS / name, tmp_path / "out.csv", "--verify"))
    feature = features(native(tmp_path / "out.csv", tmp_path), "element")[0]
    assert shapely.geometry.shape(feature["geometry"]).area == pytest.approx(area)


def test_a_plain_line_gets_no_equations(tmp_path):
    output = convert(
        GIS / "plain-line.geojson", tmp_path / "out.xml", "--target-crs", "EPSG:25833", "--strict", "--verify"
    )
    assert info(output)["alignments"][0]["equations"] == 0
    assert sample(output, "--every", 1e4)[-1]["station"] == pytest.approx(1300.361, abs=1e-3)


@pytest.mark.parametrize("is_unpacked_zip", [False, True])
def test_loose_shapefiles_restore_a_design(is_unpacked_zip, tmp_path):
    folder = tmp_path / "layers"
    folder.mkdir()
    if is_unpacked_zip:
        zipfile.ZipFile(convert(RAILWAY, tmp_path / "line.zip")).extractall(folder)
    else:
        convert(RAILWAY, folder / "line.shp")
    main = folder / ("alignment.shp" if is_unpacked_zip else "line.shp")
    chainage("convert", *folder.glob("*.shp"), "--merge", "-o", tmp_path / "merged.xml")
    chainage("convert", folder, "-o", tmp_path / "batch", "--to", "landxml")
    (of_batch,) = (tmp_path / "batch").glob("*.xml")
    for design in (main, convert(folder, tmp_path / "folder.xml"), tmp_path / "merged.xml", of_batch):
        assert info(design)["alignments"] == info(RAILWAY)["alignments"]


def test_one_designs_layers_stay_apart_from_anothers(tmp_path):
    convert(RAILWAY, tmp_path / "line.shp")
    convert(GIS / "plain-line.geojson", tmp_path / "line_2.shp")
    assert info(tmp_path / "line.shp")["alignments"] == info(RAILWAY)["alignments"]
    assert len(info(tmp_path / "line_2.shp")["alignments"]) == 1


def test_a_feature_may_have_a_crs_of_its_own(tmp_path):
    def point(coordinates, **more):
        return {"type": "Feature", "properties": {}, "geometry": {"type": "Point", "coordinates": coordinates}, **more}

    swiss = {"type": "name", "properties": {"name": "EPSG:2056"}}
    members = [point([7.4, 46.9]), point([2600000, 1200000], crs=swiss)]
    (tmp_path / "in.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": members}))
    found = features(convert(tmp_path / "in.geojson", tmp_path / "out.geojson"), "element")
    expected = pyproj.Transformer.from_crs(2056, 4326, always_xy=True).transform(2600000, 1200000)
    assert found[1]["geometry"]["coordinates"] == pytest.approx(expected, abs=1e-8)
