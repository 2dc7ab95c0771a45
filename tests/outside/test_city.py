"""CityGML and CityJSON, before their schemas, cjio, IfcOpenShell and GDAL."""

import json
import math
import re
import sys

import geopandas
import ifcopenshell
import ifcopenshell.util.element
import jsonschema
import numpy as np
import pyproj
import pytest
from lxml import etree
from support import (
    SHARED,
    TUNNEL,
    assert_valid_xml,
    attempt,
    avenue,
    convert,
    corpus,
    features,
    needs_corpus,
    reported,
    run,
    subjects,
    valid_ifc,
)

FORMS = ["city.json", "city.jsonl", "citygml"]
GML = """<CityModel xmlns="http://www.opengis.net/citygml/2.0" xmlns:gml="http://www.opengis.net/gml"
    xmlns:xlink="http://www.w3.org/1999/xlink">
    <gml:boundedBy><gml:Envelope srsName="{crs}"/></gml:boundedBy>{members}</CityModel>"""
SPIKE = """<gml:Polygon gml:id="spike"><gml:exterior><gml:LinearRing>
    <gml:posList>0 0 0 1 0 0 0 0 3 0 0 0</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon>"""


def elements(source, folder, *flags):
    layers = convert(source, folder / "read.geojson", "--target-crs", "native", "--overwrite", *flags)
    return {each["properties"]["id"]: each for kind in ["element", "spatial"] for each in features(layers, kind)}


def assert_valid_json(path):
    first, *others = [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]
    for name, objects in [("cityjson", [first]), ("cityjsonfeature", others)]:
        schema = json.loads((SHARED / f"specs/json/cityjson/{name}.min.schema.json").read_text())
        validator = jsonschema.Draft7Validator(schema)
        for each in objects:
            # Every face has the same form, and the schema tries each type in turn on all of them.
            del each["vertices"][3:]
            for geometry in [one for held in each["CityObjects"].values() for one in held["geometry"]]:
                del (geometry["boundaries"][0] if geometry["type"] == "Solid" else geometry["boundaries"])[3:]
            assert [error.message[:200] for error in validator.iter_errors(each)] == []


@pytest.mark.parametrize("form", FORMS)
def test_our_output_reads_back_with_ids_classes_and_properties(form, tmp_path):
    back = elements(convert(TUNNEL, tmp_path / f"out.{form}", "--verify"), tmp_path)
    source = ifcopenshell.open(str(TUNNEL))
    for signal in source.by_type("IfcSignal"):
        assert (back[signal.GlobalId]["properties"]["class"], back[signal.GlobalId]["properties"]["name"]) == (
            "IfcSignal",
            signal.Name,
        )
    (lining,) = [each for each in source.by_type("IfcElement") if each.Name == "Lining 1"]
    thickness = ifcopenshell.util.element.get_pset(lining, "Lining", "Thickness")
    assert back[lining.GlobalId]["properties"]["Lining.Thickness"] == thickness
    assert set(back) >= {each.GlobalId for each in source.by_type("IfcElement")}


def test_cjio_reads_the_types_and_the_tree(tmp_path):
    # Importing cjio makes Python's json round every number to six decimals, so it gets a process of its own.
    script = """import json, sys, cjio.cityjson
city = cjio.cityjson.reader(open(sys.argv[1]))
print(json.dumps([city.get_epsg(), city.j["CityObjects"]]))"""
    epsg, objects = json.loads(run(sys.executable, "-c", script, convert(TUNNEL, tmp_path / "out.city.json")))
    by_name = {each["attributes"]["name"]: each for each in objects.values()}
    assert (epsg, len(objects)) == (2056, 66)
    assert [by_name[name]["type"] for name in ["Track 1", "Left rail", "Lining 1"]] == [
        "Railway",
        "Railway",
        "TunnelConstructiveElement",
    ]
    assert objects[by_name["Lining 1"]["parents"][0]]["type"] == "Tunnel"
    assert {each["type"] for each in objects.values() if each["attributes"].get("class") == "IfcSignal"} == {
        "CityFurniture"
    }


@pytest.mark.parametrize(
    "source",
    [
        *corpus("city/*", "drainage/*.xml"),
        pytest.param(TUNNEL, marks=needs_corpus),
        pytest.param(avenue, marks=needs_corpus),
    ],
)
def test_what_we_write_is_valid_by_its_schema(source, tmp_path):
    source = source(tmp_path / "in.city.json") if callable(source) else source
    assert_valid_xml(convert(source, tmp_path / "out.gml", "--to", "citygml", "--verify"), "citygml-all.xsd")
    assert_valid_json(convert(source, tmp_path / "out.city.jsonl", "--verify"))
    if source.stat().st_size < 500_000:
        assert_valid_json(convert(source, tmp_path / "out.city.json"))


def objects_in(path):
    """The id and the type of each object, as the file has them."""
    if path.suffix == ".json":
        return [(name, each["type"]) for name, each in json.loads(path.read_text())["CityObjects"].items()]
    found = []
    for node in etree.parse(path).iter("{*}*"):
        name = etree.QName(node)
        ids = [value for key, value in node.items() if key.endswith("}id")]
        if (
            ids
            and "/citygml" in name.namespace
            and "appearance" not in name.namespace
            and name.localname != "CityModel"
        ):
            found.append((ids[0], name.localname))
    return found


@pytest.mark.parametrize("source", corpus("city/*"))
def test_each_object_is_in_the_output_or_in_the_report(source, tmp_path):
    named = subjects(reported(source, tmp_path / "out.gpkg", "--verify"), "not-converted")
    layers = geopandas.list_layers(tmp_path / "out.gpkg")["name"]
    in_layers = {each for layer in layers for each in geopandas.read_file(tmp_path / "out.gpkg", layer=layer)["id"]}
    convert(source, tmp_path / "out.ifc", "--verify")
    model = (
        valid_ifc(tmp_path / "out.ifc")
        if source.stat().st_size < 50_000
        else ifcopenshell.open(str(tmp_path / "out.ifc"))
    )
    in_model = {each.NominalValue[0] for each in model.by_type("IfcPropertySingleValue") if each.Name == "SourceId"}
    in_model |= {ifcopenshell.guid.expand(each.GlobalId) for each in model.by_type("IfcProduct")}
    for ids in [in_layers, in_model]:
        # A railway of several lines is several alignments, which are numbered.
        ids = {re.sub(r" \(\d+\)$", "", each) for each in ids}
        assert [(name, kind) for name, kind in objects_in(source) if name not in ids and kind not in named] == []


@pytest.mark.parametrize("source", corpus("city/plateau_railway_55360718.gml"))
def test_a_japanese_file_has_its_latitude_first(source, tmp_path):
    (railway,) = features(convert(source, tmp_path / "out.geojson"), "spatial")
    corners = np.array(railway["geometry"]["coordinates"][0])
    assert [*corners.min(0)[:2], *corners.max(0)[:2]] == pytest.approx(
        [136.9753677, 36.6622807, 136.9833983, 36.6833092], abs=1e-7
    )


@pytest.mark.parametrize("form", FORMS)
def test_a_shared_shape_is_written_once_and_placed_by_its_matrix(form, tmp_path):
    written = convert(avenue(tmp_path / "in.city.json"), tmp_path / f"out.{form}", "--verify", "--strict")
    assert written.stat().st_size < 900_000
    tree = elements(written, tmp_path)["Tree 3"]["properties"]
    assert (tree["z_min"], tree["z_max"], tree["volume"]) == (300, 306, pytest.approx(8 * math.pi, rel=1e-4))


@pytest.mark.parametrize(
    ("crs", "place", "tip"),
    [
        ("EPSG:31467", "3500000 5400000", [3500000, 5400002]),
        ("urn:ogc:def:crs:EPSG::31467", "5400000 3500000", [3500002, 5400000]),
    ],
)
def test_an_implicit_geometry_follows_the_order_of_the_axes(crs, place, tip, tmp_path):
    mast = f"""<cityObjectMember><CityFurniture gml:id="mast"><lod2ImplicitRepresentation><ImplicitGeometry>
        <transformationMatrix>0 -2 0 0 2 0 0 0 0 0 1 0 0 0 0 1</transformationMatrix>
        <relativeGMLGeometry>{SPIKE}</relativeGMLGeometry>
        <referencePoint><gml:Point><gml:pos>{place} 100</gml:pos></gml:Point></referencePoint>
        </ImplicitGeometry></lod2ImplicitRepresentation></CityFurniture></cityObjectMember>"""
    (tmp_path / "in.gml").write_text(GML.format(crs=crs, members=mast))
    (ring,) = elements(tmp_path / "in.gml", tmp_path, "--shape", "mesh", "--strict")["mast"]["geometry"]["coordinates"]
    assert sorted(ring[:3]) == sorted([[3500000, 5400000, 100], [*tip, 100], [3500000, 5400000, 103]])


def test_what_no_reader_knows_is_kept_or_reported(tmp_path):
    members = f"""<cityObjectMember><Building gml:id="hall" colour="red"><class>007</class><station>12</station>
        <doubleAttribute name="volume"><value>5.5</value></doubleAttribute><lod1MultiSurface>{SPIKE}</lod1MultiSurface>
        <lod2MultiSurface xlink:href="#spike"/></Building></cityObjectMember>
        <cityObjectMember><Building><lod2Solid xlink:href="#gone"/></Building></cityObjectMember>"""
    (tmp_path / "in.gml").write_text(GML.format(crs="", members=members))
    entries = reported(tmp_path / "in.gml", tmp_path / "out.ifc")
    assert subjects(entries, "not-converted", "unreadable") == {"Building.colour", "geometry of LoD 1", "Building"}
    hall = elements(tmp_path / "in.gml", tmp_path)["hall"]["properties"]
    assert (hall["Attributes.class"], hall["station"], hall["Attributes.volume"]) == ("007", 12, 5.5)


def test_a_damaged_object_costs_only_itself_and_latitudes_may_come_first(tmp_path):
    point = {"type": "MultiPoint", "lod": "0", "boundaries": [0]}
    objects = {
        "good": {"type": "CityFurniture", "geometry": [point | {"texture": {}}]},
        "bad": {"type": "Road", "geometry": [point | {"boundaries": [9]}]},
    }
    city = {
        "vertices": [[35.5, 139.5, 4]],
        "CityObjects": objects,
        "type": "CityJSON",
        "metadata": {"referenceSystem": "EPSG:6697"},
        "x": 1,
    }
    (tmp_path / "in.json").write_text(json.dumps(city))
    entries = reported(tmp_path / "in.json", tmp_path / "out.gpkg", "--target-crs", "EPSG:6677")
    assert subjects(entries, "not-converted", "unreadable") == {"geometry.texture", "CityJSON.x", "city objects"}
    found = geopandas.read_file(tmp_path / "out.gpkg").geometry[0]
    assert (found.x, found.y) == pytest.approx(
        pyproj.Transformer.from_crs(6668, 6677, always_xy=True).transform(139.5, 35.5), abs=1e-3
    )


def test_features_without_their_first_line_are_refused(tmp_path):
    lines = convert(TUNNEL, tmp_path / "whole.city.jsonl").read_text().splitlines()
    (tmp_path / "cut.city.jsonl").write_text("\n".join(lines[1:]))
    done = attempt("info", tmp_path / "cut.city.jsonl")
    assert (done.returncode, "its first line" in done.stderr) == (1, True)


def test_an_index_may_be_written_with_a_decimal_point(tmp_path):
    sign = {"type": "CityFurniture", "geometry": [{"type": "MultiPoint", "lod": "0", "boundaries": [1.0]}]}
    city = {"type": "CityJSON", "vertices": [[0, 0, 0], [30, 40, 5]], "CityObjects": {"sign": sign}}
    (tmp_path / "in.json").write_text(json.dumps(city))
    [found] = geopandas.read_file(convert(tmp_path / "in.json", tmp_path / "out.gpkg")).geometry
    assert (found.x, found.y, found.z) == (30, 40, 5)
