"""GML, InfraGML, INSPIRE and GDAL's formats, against xmllint and GDAL's own tools."""

import json
import re
import sqlite3
import xml.etree.ElementTree as ElementTree

import numpy as np
import pyproj
import pytest
import shapely
from shapely.geometry import shape
from support import (
    CORPUS,
    PROGRAM,
    RAILWAY,
    ROOT,
    assert_valid_xml,
    convert,
    corpus,
    features,
    info,
    needs_corpus,
    run,
    sample,
    valid_ifc,
)

TUNNEL = ROOT / "samples/tunnel.ifc"
NATIVE = ("--target-crs", "native")
COUNTS = {"alignment": 1, "segment": 21, "vertical": 10, "cant": 21, "element": 63}


def layers_of(path):
    """Name, geometry type, count, extent, CRS and fields of each layer, as ogrinfo lists them."""
    layers = {}
    for text in run(
        "ogrinfo",
        "-ro",
        "-so",
        "-al",
        "--config",
        "GML_DOWNLOAD_SCHEMA",
        "NO",
        *(["-oo", "WRITE_GFS=NO"] if path.suffix == ".gml" else []),
        path,
    ).split("Layer name: ")[1:]:
        extent = re.search(r"Extent: (.*)", text)
        wkt = re.search(r"(?s)Layer SRS WKT:\n(.*?)\nData axis", text)
        layers[text.split("\n")[0]] = {
            "geometry": re.search(r"Geometry: (.*)", text)[1],
            "count": int(re.search(r"Feature Count: (\d+)", text)[1]),
            "extent": [float(each) for each in re.findall(r"-?\d+\.\d+", extent[1])] if extent else None,
            "crs": pyproj.CRS(wkt[1]) if wkt else None,
            "fields": dict(re.findall(r"(?m)^(.+): (\w+(?:\(Boolean\))?) \(\d", text)),
        }
    return layers


@pytest.mark.parametrize("extension", ["gml", "gpkg", "shp", "kml"])
def test_ogrinfo_lists_each_layer_with_its_crs_types_and_count(extension, tmp_path):
    output = convert(TUNNEL, tmp_path / f"out.{extension}")
    layers = layers_of(tmp_path if extension == "shp" else output)
    layers = {name.replace("out_", "").replace("out", "alignment"): each for name, each in layers.items()}
    assert {name: layers[name]["count"] for name in COUNTS} == COUNTS
    for name in COUNTS:
        assert layers[name]["crs"].to_2d().to_epsg(min_confidence=20) == (4326 if extension == "kml" else 2056)
    fields = {name[:10]: kind for name, kind in reversed(layers["element"]["fields"].items())}
    assert (fields["station"], fields["class"], fields["Bolt.Lengt"]) == ("Real", "String", "Real")
    if extension != "kml":
        assert fields["Signalling"].startswith("Integer")
        assert "Polygon" in layers["element"]["geometry"] or extension == "gml"
    if extension in ("gml", "gpkg"):
        assert fields["Bolt.Grout"] == "Integer(Boolean)"
    if extension in ("gpkg", "shp"):
        assert (layers["alignment"]["geometry"], layers["referent"]["geometry"]) == (
            "3D Measured Line String",
            "3D Point",
        )
        measures = re.findall(
            r" ([\d.]+)[,)]",
            run("ogrinfo", "-q", output, "out" if extension == "shp" else "alignment").split("LINESTRING ZM")[1],
        )
        assert [float(measures[0]), float(measures[-1])] == pytest.approx([12_400, 12_400 + 4600 + 25])


@pytest.mark.parametrize(("extension", "count"), [("fgb", 119), ("dxf", 66)])
def test_formats_with_one_layer(extension, count, tmp_path):
    (layer,) = layers_of(convert(TUNNEL, tmp_path / f"out.{extension}")).values()
    assert layer["count"] == count
    assert layer["extent"][:2] == pytest.approx([2_642_150, 1_243_820])


def test_a_crs_with_northings_first_is_understood_by_gdal(tmp_path):
    gml, geojson = (
        convert(RAILWAY, tmp_path / f"out.{extension}", "--target-crs", "EPSG:31467")
        for extension in ("gml", "geojson")
    )
    line = shape(features(geojson, "alignment")[0]["geometry"])
    assert layers_of(gml)["alignment"]["extent"] == pytest.approx(line.bounds)
    assert re.search(r"lowerCorner>(\d)", gml.read_text())[1] == "5"


@needs_corpus
@pytest.mark.parametrize(
    "source", [TUNNEL, *corpus("exchanges/AL01/*.xml", "landxml/civil3d2014*", "landxml/smt*", "gis/fr_osm*")]
)
def test_every_kind_of_xml_is_valid(source, tmp_path):
    assert_valid_xml(convert(source, tmp_path / "simple.gml"), tmp_path / "simple.xsd")
    assert_valid_xml(convert(source, tmp_path / "infra.gml", "--to", "infragml"), "infragml-all.xsd")
    assert_valid_xml(convert(source, tmp_path / "land.xml"), "landxml/LandXML-1.2.xsd")
    if info(source)["alignments"]:
        network = convert(source, tmp_path / "network.gml", "--to", "inspire")
        assert_valid_xml(network, "inspire.ec.europa.eu/schemas/tn-ra/4.0/RailwayTransportNetwork.xsd")
        assert (
            layers_of(network)["RailwayLink"]["count"]
            == len(info(network)["alignments"])
            >= len(info(source)["alignments"])
        )


def assert_same_design(first, second):
    counts = [
        [(each["horizontal"], each["vertical"], each["cant"]) for each in info(path)["alignments"]]
        for path in (first, second)
    ]
    assert counts[0] == counts[1]
    keys = ("station", "x", "y", "z", "cant_left", "cant_right")
    values = [
        np.array([[row[key] for key in keys] for row in sample(path, "--every", 7.3)], dtype=float)
        for path in (first, second)
    ]
    np.testing.assert_allclose(*values, atol=1e-3, rtol=0)


@pytest.mark.parametrize("source", [RAILWAY, *corpus("exchanges/STN01/*.xml", "exchanges/AL01/*.xml")])
@pytest.mark.parametrize("extension", ["geojson", "gml", "infragml", "gpkg", "fgb", "csv", "zip", "kml"])
def test_the_design_survives_each_format_and_resaving(source, extension, tmp_path):
    crs = {"STN01": ("--source-crs", "EPSG:32633"), "AL01": ("--source-crs", "EPSG:2056")}.get(source.parent.name, ())
    direct = convert(source, tmp_path / "direct.xml")
    paths = [convert(source, tmp_path / f"out.{extension}", "--to", extension, *crs)]
    if extension in ("geojson", "gml", "gpkg", "fgb"):
        paths += [tmp_path / f"resaved.{extension}", tmp_path / "other.gpkg"]
        for path in paths[1:]:
            run("ogr2ogr", path, paths[0])
    for index, path in enumerate(paths):
        back = convert(path, tmp_path / f"back{index}.xml", "--report", tmp_path / f"{index}.json")
        codes = {entry["code"] for entry in json.loads((tmp_path / f"{index}.json").read_text())["entries"]}
        assert not codes & {"geometry-edited", "design-outdated", "design-incomplete"}
        assert_same_design(direct, back)


@pytest.mark.parametrize("path", corpus("gis/*"))
def test_gis_files_agree_with_ogrinfo(path, tmp_path):
    output = convert(path, tmp_path / "out.geojson", *NATIVE)
    ours = [
        each
        for kind in ("alignment", "element", "surface", "stringline", "annotation")
        for each in features(output, kind)
    ]
    assert ours
    if "infragml" not in path.name:
        (tmp_path / path.name).write_bytes(path.read_bytes())
        (theirs,) = layers_of(tmp_path / path.name).values()
        # Each separate run of a multi-line becomes an alignment, and they are numbered.
        later_runs = [each for each in ours if re.search(r" \((?!1\))\d+\)$", each["properties"]["name"] or "")]
        assert len(ours) - len(later_runs) == theirs["count"]
        if "no_srsdimension" not in path.name:
            assert shapely.total_bounds([shape(each["geometry"]) for each in ours]) == pytest.approx(
                theirs["extent"], abs=2e-3 if theirs["extent"][0] > 1000 else 1e-6
            )


def faces_of(path):
    """For each surface, its points, and the corners of each face with whether it is hidden."""
    found = []
    for surface in ElementTree.parse(path).findall(".//{*}Surface"):
        points = {
            each.get("id"): tuple(round(float(word), 6) for word in each.text.split())
            for each in surface.findall(".//{*}P")
        }
        faces = [
            ([points[corner] for corner in each.text.split()], each.get("i") == "1")
            for each in surface.findall(".//{*}F")
        ]
        found.append(
            (
                surface.get("name"),
                list(points.values()),
                faces,
                len(surface.findall(".//{*}Breakline")),
                len(surface.findall(".//{*}Boundary")),
            )
        )
    return found


@pytest.mark.parametrize("path", corpus("landxml/*_tin*", "landxml/inframodel_surface.xml"))
def test_surfaces_go_to_ifc_and_back_unchanged(path, tmp_path):
    model, before = valid_ifc(convert(path, tmp_path / "out.ifc")), faces_of(path)
    assert faces_of(convert(tmp_path / "out.ifc", tmp_path / "back.xml")) == before != []
    tins = model.by_type("IfcTriangulatedIrregularNetwork")
    assert [tin.Flags.count(-2) for tin in tins] == [sum(hidden for _, hidden in each[2]) for each in before]
    through_gis = faces_of(convert(convert(path, tmp_path / "out.gpkg"), tmp_path / "gis.xml"))
    assert [(len(each[2]), sum(hidden for _, hidden in each[2]), each[3:]) for each in through_gis] == [
        (len(each[2]), sum(hidden for _, hidden in each[2]), each[3:]) for each in before
    ]


@pytest.mark.parametrize("path", corpus("ifc/terrain/*"))
def test_ifc_terrain_goes_to_landxml(path, tmp_path):
    output, text = convert(path, tmp_path / "out.xml"), path.read_text(encoding="latin-1")
    assert_valid_xml(output, "landxml/LandXML-1.2.xsd")
    ((_, points, faces, *_),) = faces_of(output)
    triangles = re.findall(
        r"\((\d+),\s*(\d+),\s*(\d+)\)", text.split("IFCTRIANGULATEDIRREGULARNETWORK")[1].split(";")[0]
    )
    assert len(faces) == sum(max(map(int, corners)) <= len(points) for corners in triangles) > 1000


@pytest.mark.parametrize("path", corpus("landxml/*"))
def test_landxml_converts_to_valid_files(path, tmp_path):
    assert_valid_xml(convert(path, tmp_path / "out.xml"), "landxml/LandXML-1.2.xsd")
    before, after = info(path), info(tmp_path / "out.xml")
    assert [before[key] for key in ("surfaces", "elements", "others")] == [
        after[key] for key in ("surfaces", "elements", "others")
    ]
    assert layers_of(convert(path, tmp_path / "out.gpkg"))


@needs_corpus
def test_cross_sections_become_string_lines_and_sectioned_solids(tmp_path):
    path = CORPUS / "landxml/civil3d2024_crosssects_superelev.xml"
    output = convert(path, tmp_path / "out.geojson", *NATIVE)
    assert len(features(output, "section")) == path.read_text().count("<DesignCrossSectSurf ")
    # The crown runs on the profile, and the right edge 3.6 m to the right of it and 72 mm below.
    crown, edge = (np.array(each["geometry"]["coordinates"][0]) for each in features(output, "stringline")[:2])
    (start,) = sample(path, "--station", 238.089790576908)
    assert crown == pytest.approx([start["x"], start["y"], start["z"]], abs=1e-4)
    assert edge - crown == pytest.approx(
        [3.6 * np.sin(start["direction"]), -3.6 * np.cos(start["direction"]), -0.072], abs=1e-4
    )
    model = valid_ifc(convert(path, tmp_path / "out.ifc"))
    assert [len(solid.CrossSections) for solid in model.by_type("IfcSectionedSolidHorizontal")] == [448, 448]
    back = convert(tmp_path / "out.ifc", tmp_path / "back.xml").read_text()
    assert [back.count(tag) for tag in ("<CrossSect ", "<FullSuperelev>")] == [
        448,
        path.read_text().count("<FullSuperelev>"),
    ]
    valid_ifc(convert(CORPUS / "landxml/jlandxml_sample_staequation.xml", tmp_path / "open.ifc"))


@needs_corpus
def test_an_alignment_a_terrain_and_an_asset_table_merge_into_one_model(tmp_path):
    folder = CORPUS / "exchanges/STN02"
    inputs = [
        folder / "Signals_stationing_values.csv",
        folder / "Alignment_STN02.xml",
        CORPUS / "landxml/openroads10_tin.xml",
    ]
    run(PROGRAM, "convert", *inputs, "--merge", "-o", tmp_path / "all.ifc")
    model = valid_ifc(tmp_path / "all.ifc")
    placed = [each for each in model.by_type("IfcElement") if each.ObjectPlacement.is_a("IfcLinearPlacement")]
    distances = [each.ObjectPlacement.RelativePlacement.Location.DistanceAlong.wrappedValue for each in placed]
    assert distances == pytest.approx([353.1, 853.1, 1109.3721, 1419.3721], abs=1e-3)
    assert len(model.by_type("IfcTriangulatedIrregularNetwork")) == 1


def test_a_geopackage_that_a_gis_has_open_is_read_with_its_saved_edits(tmp_path):
    (tmp_path / "masts.csv").write_text("name,x,y\nM 7,2642400,1243990\n")
    path = convert(tmp_path / "masts.csv", tmp_path / "masts.gpkg", "--source-crs", "EPSG:2056")
    gis = sqlite3.connect(path, isolation_level=None)
    gis.execute("PRAGMA journal_mode = WAL")
    # The triggers of the spatial index call functions that only a GIS has.
    for (name,) in gis.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
        gis.execute(f'DROP TRIGGER "{name}"')
    gis.execute("UPDATE element SET name = 'M 8'")
    assert b"M 8" not in path.read_bytes()
    assert features(convert(path, tmp_path / "out.geojson"), "element")[0]["properties"]["name"] == "M 8"
    convert(RAILWAY, path, "--overwrite")
    assert [each.name for each in tmp_path.glob("masts.gpkg*")] == ["masts.gpkg"]
    gis.close()
    assert layers_of(path)["segment"]["count"] == 21


def slab(tmp_path, rings, **properties):
    feature = {
        "type": "Feature",
        "properties": {"class": "IfcSlab", "z_min": 400, "z_max": 401, **properties},
        "geometry": {
            "type": "Polygon",
            "coordinates": [np.add(ring, [2642400, 1243990]).tolist() for ring in rings],
        },
    }
    crs = {"type": "name", "properties": {"name": "EPSG:2056"}}
    (tmp_path / "in.geojson").write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": [feature]}))
    return tmp_path / "in.geojson", shape(feature["geometry"])


def square(low, high):
    return [(low, low), (high, low), (high, high), (low, high), (low, low)]


POLYGONS = {
    "bow tie": [[(0, 0), (10, 10), (10, 0), (0, 10), (0, 0)]],
    "hole across the edge": [square(0, 10), square(8, 12)[::-1]],
    "hole outside": [square(0, 10), square(20, 22)[::-1]],
    "hole that runs as the outer ring": [square(0, 10), square(2, 4)],
    "clockwise": [square(0, 10)[::-1], square(2, 4)],
}


@pytest.mark.parametrize("extension", ["ifc", "gpkg", "xml"])
@pytest.mark.parametrize("case", POLYGONS)
def test_a_polygon_keeps_the_area_that_a_gis_draws(case, extension, tmp_path):
    source, polygon = slab(tmp_path, POLYGONS[case])
    output = convert(source, tmp_path / f"out.{extension}", "--report", tmp_path / "report.json")
    assert ("polygon-repaired" in (tmp_path / "report.json").read_text()) != polygon.is_valid
    (found,) = features(convert(output, tmp_path / "back.geojson", *NATIVE), "element")
    assert shape(found["geometry"]).symmetric_difference(shapely.make_valid(polygon)).area < 1e-6


def test_dates_are_read_in_iso_form(tmp_path):
    dates = {"built": "2020-03-04", "seen": "2020-03-04T10:00:00.250"}
    run("ogr2ogr", tmp_path / "in.gpkg", slab(tmp_path, [square(0, 1)], **dates)[0])
    assert layers_of(tmp_path / "in.gpkg")["in"]["fields"]["built"] == "Date"
    (found,) = features(convert(tmp_path / "in.gpkg", tmp_path / "out.geojson"), "element")
    assert set(dates.values()) <= set(found["properties"].values())


@pytest.mark.parametrize("extension", ["gpkg", "fgb", "kml", "zip"])
def test_a_missing_number_does_not_become_zero(extension, tmp_path):
    (tmp_path / "in.csv").write_text(
        "name,x,y,mass,count\nA,2642400,1243990,,\nB,2642401,1243990,0.5,2\nC,2642402,1243990,0,0\n"
    )
    output = convert(tmp_path / "in.csv", tmp_path / f"out.{extension}", "--source-crs", "EPSG:2056")
    found = [each["properties"] for each in features(convert(output, tmp_path / "back.geojson"), "element")]
    assert [(each.get("mass"), each.get("count")) for each in found] == [(None, None), (0.5, 2), (0, 0)]


def test_a_flatgeobuf_with_no_geometry_is_still_a_file_that_gdal_opens(tmp_path):
    (tmp_path / "in.csv").write_text("name,station\nA,100\n")
    assert "features" in run("ogrinfo", "-so", convert(tmp_path / "in.csv", tmp_path / "out.fgb"))


def test_shapefiles_restore_a_design_whose_crs_has_no_code(tmp_path):
    crs = "+proj=tmerc +lon_0=8 +x_0=2600000 +y_0=-4000000 +ellps=GRS80 +units=m +type=crs"
    output = convert(RAILWAY, tmp_path / "out.zip", "--source-crs", crs)
    assert sample(output, "--every", 500) == [pytest.approx(row, abs=1e-9) for row in sample(RAILWAY, "--every", 500)]
