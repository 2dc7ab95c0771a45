"""Awkward names survive every writer, as other programs read them."""

import csv
import json
import xml.etree.ElementTree as ElementTree

import ifcopenshell
import pytest
from support import convert, features, run

PRINTABLE = "=a \"b\" 'c' \\d\\X2\\ ]]> <e> &amp; ;#1=f(); %s 線 🚆"
SPACED = PRINTABLE + " g\th\ni\rj"
CONTROLS = SPACED + "\x01\x1b\x7fk"
# XML 1.0 has no way to hold the first two.
IN_XML = SPACED + "\ufffd\ufffd\x7fk"


def write(folder, format_name):
    line = {"type": "LineString", "coordinates": [[8, 47, 400], [8.001, 47, 401]]}
    point = {"type": "Point", "coordinates": [8, 47.001, 400]}
    described = [({"name": CONTROLS}, line), ({"name": CONTROLS, "class": "IfcSignal"}, point)]
    layer = [{"type": "Feature", "properties": properties, "geometry": geometry} for properties, geometry in described]
    (folder / "in.json").write_text(json.dumps({"type": "FeatureCollection", "features": layer}))
    flags = ("--to", format_name, "--report", folder / "report.json")
    return convert(folder / "in.json", folder / f"出力 é.{format_name}", *flags)


def codes(folder):
    return [entry["code"] for entry in json.loads((folder / "report.json").read_text())["entries"]]


def names_read_back(path):
    back = convert(path, path.with_name("back.geojson"))
    return {each["properties"]["name"] for kind in ("alignment", "element") for each in features(back, kind)}


def test_ifc(tmp_path):
    path = write(tmp_path, "ifc")
    model = ifcopenshell.open(str(path), format=".ifc")
    assert [model.by_type(name)[0].Name for name in ("IfcAlignment", "IfcSignal")] == [CONTROLS] * 2
    assert names_read_back(path) == {CONTROLS}


@pytest.mark.parametrize("format_name", ["landxml", "gml", "infragml", "inspire", "kml"])
def test_xml(format_name, tmp_path):
    path = write(tmp_path, format_name)
    texts = [text for each in ElementTree.parse(path).iter() for text in (each.text, *each.attrib.values())]
    assert IN_XML in texts and "character-replaced" in codes(tmp_path)
    # InfraGML's design is JSON, which holds any character, and INSPIRE's nodes have no names.
    others = {"infragml": {CONTROLS}, "inspire": {None}}.get(format_name, set())
    assert names_read_back(path) == {IN_XML} | others


@pytest.mark.parametrize("format_name", ["geojson", "gpkg", "fgb", "zip"])
def test_gis(format_name, tmp_path):
    path = write(tmp_path, format_name)
    source, layer = (f"/vsizip/{path}", ["element"]) if format_name == "zip" else (path, [])
    layer = ["element"] if format_name == "gpkg" else layer
    resaved = json.loads(run("ogr2ogr", "-f", "GeoJSON", "/vsistdout/", source, *layer))
    assert CONTROLS in [each["properties"].get("name") for each in resaved["features"]]
    assert names_read_back(path) == {CONTROLS}


def test_csv_keeps_a_formula_from_running(tmp_path):
    path = write(tmp_path, "csv")
    with path.open(encoding="utf-8-sig", newline="") as file:
        assert "'" + CONTROLS in [cell for row in csv.reader(file) for cell in row]
    assert names_read_back(path) == {CONTROLS}


def test_a_picture_and_a_drawing_stay_well_formed(tmp_path):
    labels = ElementTree.parse(write(tmp_path, "svg")).findall(".//{*}text")
    assert IN_XML in [label.text for label in labels]
    (tmp_path / "report.json").unlink()
    assert "POINT Z" in run("ogrinfo", "-al", write(tmp_path, "dxf"))


def test_kml_in_a_code_page_is_read(tmp_path):
    point = "<Placemark><name>Zürich</name><Point><coordinates>8,47</coordinates></Point></Placemark>"
    text = f'<?xml version="1.0" encoding="windows-1252"?><kml><Document>{point}</Document></kml>'
    (tmp_path / "in.kml").write_text(text, "cp1252")
    assert names_read_back(tmp_path / "in.kml") == {"Zürich"}
