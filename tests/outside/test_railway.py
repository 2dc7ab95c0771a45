"""Spans, string lines, networks and vocabularies, on the inputs of `cases/railway`."""

import itertools
import json
import xml.etree.ElementTree as ET

import ifcopenshell
import ifcopenshell.util.element
import pytest
from support import CASES, CORPUS, attempt, convert, features, info, needs_corpus, valid_ifc

RAILWAY = CASES / "railway"
NATIVE = ("--target-crs", "native")


def positions(model, name):
    """The name of each relation that positions a product, with the station of its referent."""
    [product] = [each for each in model.by_type("IfcProduct") if each.Name == name]
    found = {}
    for relation in product.PositionedRelativeTo:
        sets = ifcopenshell.util.element.get_psets(relation.RelatingPositioningElement)
        found[relation.Name] = sets["Pset_Stationing"]["Station"]
    assert len(found) == len(product.PositionedRelativeTo)
    return found


SPANS = [
    ("span.ifc", "Ballast 1", 12200, 12450),
    ("typical-section.ifc", "Support class IV", 12300, 12420),
    ("turnout.ifc", "Turnout 1", 12385, 18),
]


@pytest.mark.parametrize(("source", "name", "start", "end"), SPANS)
@pytest.mark.parametrize("way", ["ifc", "ifc4x4", "geojson", "gpkg", "landxml", "csv", "xlsx"])
def test_a_span_keeps_its_stations_in_every_format(source, name, start, end, way, tmp_path):
    flags = ("--strict",) if way.startswith("ifc") else NATIVE
    between = convert(RAILWAY / source, tmp_path / f"between.{way}", "--to", way, "--verify", *flags)
    model = ifcopenshell.open(str(convert(between, tmp_path / "out.ifc", "--verify")))
    assert positions(model, name) == pytest.approx({"Start": start, "End": end})


@pytest.mark.parametrize(("source", "name", "start", "end"), SPANS)
def test_a_span_is_a_line_with_stations_in_a_gis(source, name, start, end, tmp_path):
    layers = json.loads(convert(RAILWAY / source, tmp_path / "out.geojson", *NATIVE).read_text())
    [found] = [each for each in layers["features"] if each["properties"]["name"] == name]
    assert (found["properties"]["start_station"], found["properties"]["end_station"]) == (start, end)
    assert found["geometry"]["type"] == "LineString"
    if source == "turnout.ifc":
        assert (found["properties"]["alignment"], found["properties"]["end_alignment"]) == ("Main", "Siding")


def test_string_lines_keep_their_names(tmp_path):
    layers = convert(RAILWAY / "string-lines.ifc", tmp_path / "out.geojson", "--verify", *NATIVE)
    assert [each["properties"]["name"] for each in features(layers, "stringline")] == ["LEP", "CL", "REP"]
    for source in (RAILWAY / "string-lines.ifc", layers):
        model = valid_ifc(convert(source, tmp_path / "out.ifc", "--strict", "--verify", "--overwrite"))
        assert [each.Name for each in model.by_type("IfcShapeAspect")] == ["LEP", "CL", "REP"]


def test_a_turnout_is_a_node_that_trains_pass_one_way(tmp_path):
    assert info(RAILWAY / "turnout.ifc")["networks"] == [{"name": "Track", "kind": "track", "nodes": 4, "edges": 3}]
    layers = convert(RAILWAY / "turnout.ifc", tmp_path / "out.geojson", "--layers", "node,edge", *NATIVE)
    [node] = [each["properties"] for each in features(layers, "node") if each["properties"]["type"] == "turnout"]
    assert (node["name"], node["passes"]) == ("Main 12400; Siding 0", "edge@1 edge@2; edge@1 edge@3")
    assert [each["properties"]["from_node"] == node["id"] for each in features(layers, "edge")] == [False, True, True]


def test_a_bridge_is_no_junction(tmp_path):
    lines = [[[0, 0, 0], [50, 0, 0], [100, 0, 0]], [[50, -50, 7], [50, 0, 7], [50, 50, 7]]]
    source = tmp_path / "lines.csv"
    texts = [",".join(" ".join(map(str, point)) for point in line) for line in lines]
    source.write_text("name,WKT\n" + "".join(f'{len(text)},"LINESTRING Z ({text})"\n' for text in texts))
    [network] = info(source)["networks"]
    assert (network["nodes"], network["edges"]) == (4, 2)


@pytest.mark.parametrize(
    ("source", "dialect", "expected"),
    [
        (
            "crbim-subsoil.ifc",
            "ifc",
            {
                "GROUTING": "IfcReinforcedSoil.GROUTED",
                "SANDWICK": "IfcReinforcedSoil.VERTICALLYDRAINED",
                "SHEETDRAIN": "IfcReinforcedSoil.VERTICALLYDRAINED",
                "RAMMED": "IfcReinforcedSoil.DYNAMICALLYCOMPACTED",
            },
        ),
        (
            "crbim-track-part.ifc",
            "ifc",
            {"WITHTURNOUT": "IfcRailwayPart.TURNOUTTRACK", "WITHNOTURNOUT": "IfcRailwayPart.PLAINTRACK"},
        ),
        ("crbim-invert.ifc", "ifc", {"INVERTLINING": "IfcSlab", "ARCHWALLLINING": "IfcWall"}),
        ("crbim-earthing.ifc", "ifc4x4", {"EARTHELECTRODE": "IfcEarthingElement", "GROUNDBUS": "IfcEarthingElement"}),
        ("rock-bolt.geojson", "ifc", {"Bolt": "IfcMechanicalFastener.ANCHORBOLT"}),
        ("crbim-tunnel.ifc", "ifc", {"Bolt": "IfcMechanicalFastener.ANCHORBOLT"}),
        (
            "crbim-tunnel.ifc",
            "ifc4x4",
            {
                "Tunnel": "IfcTunnel.RAILWAY",
                "Portal": "IfcTunnelPart.PORTAL",
                "ARCHWALLLINING": "IfcArchElement.LINING",
                "SEGMENT": "IfcArchElement.SEGMENT",
                "Bolt": "IfcGroundReinforcementElement.BOLT",
                "Invert fill": "IfcFillElement.INVERTFILL",
            },
        ),
        (
            "open-line-words.geojson",
            "ifc",
            {
                "Platform access ramp": "IfcRamp",
                "Side ditch": "IfcBuildingElementProxy",
                "Relay room vent": "IfcBuildingElementProxy",
            },
        ),
        (
            "railway-words.geojson",
            "ifc",
            {
                "rail": "IfcRail.RAIL",
                "switch": "IfcElementAssembly.TURNOUTPANEL",
                "borehole": "IfcBorehole",
                "level crossing": "IfcFacilityPartCommon.LEVELCROSSING",
                "platform": "IfcSlab.SIDEWALK",
            },
        ),
    ],
)
def test_each_word_gets_the_class_of_its_standard(source, dialect, expected, tmp_path):
    lines = convert(RAILWAY / source, tmp_path / "out.ifc", "--to", dialect, "--verify").read_text().splitlines()
    for name, wanted in expected.items():
        entity, _, kind = wanted.upper().partition(".")
        assert [line for line in lines if f"={entity}(" in line and f"'{name}'" in line and kind in line], name


def test_a_word_that_is_not_known_is_reported(tmp_path):
    done = attempt("convert", RAILWAY / "open-line-words.geojson", "-o", tmp_path / "out.ifc")
    assert "term-unknown" in done.stderr and "drainage" in done.stderr


def test_crbim_properties_go_to_the_standard_sets(tmp_path):
    model = valid_ifc(convert(RAILWAY / "crbim-rail-properties.ifc", tmp_path / "out.ifc", "--verify"))
    [rail] = model.by_type("IfcRail")
    sets = ifcopenshell.util.element.get_psets(rail)
    assert sets["Pset_RailTypeRail"]["MinimumTensileStrength"] == 880e6
    assert sets["Qto_RailBaseQuantities"]["Length"] == 25
    assert [each.PropertyReference.Name for each in model.by_type("IfcPropertyReferenceValue")] == ["TB/T 2344"]
    assert [name for name, found in sets.items() if "MassPerLength" in found and not name.startswith("Pset_")]


def network_numbers(path):
    """Every level, centre and diameter of a LandXML file's structures and pipes, as the file states them."""
    root = ET.parse(path).getroot()
    numbers = {}
    for structure in root.iterfind(".//{*}Struct"):
        name = structure.get("name")
        numbers[name, "north"], numbers[name, "east"] = map(float, structure.find("{*}Center").text.split()[:2])
        numbers.update({(name, level): float(structure.get(level)) for level in ("elevSump", "elevRim")})
        for invert in structure.iterfind("{*}Invert"):
            numbers[name, invert.get("refPipe"), invert.get("flowDir")] = float(invert.get("elev"))
    for pipe in root.iterfind(".//{*}Pipe"):
        numbers[pipe.get("name"), pipe.get("refStart"), pipe.get("refEnd")] = float(pipe[0].get("diameter"))
    return numbers


@needs_corpus
@pytest.mark.parametrize("way", ["ifc", "geojson", "gpkg", "xml"])
def test_a_pipe_network_comes_back_with_every_invert(way, tmp_path):
    source = CORPUS / "drainage/DrainageSystem-1-1.xml"
    back = convert(
        convert(source, tmp_path / f"between.{way}", "--verify"),
        tmp_path / "back.xml",
        "--verify",
        "--target-crs",
        "EPSG:3878",
    )
    assert network_numbers(back) == pytest.approx(network_numbers(source), abs=1e-3)


@needs_corpus
def test_a_pipe_network_agrees_with_the_ifc_beside_it(tmp_path):
    ours = convert(CORPUS / "drainage/DrainageSystem-1-1.xml", tmp_path / "ours.ifc")
    assert len(valid_ifc(ours).by_type("IfcRelConnectsPorts")) == 12
    assert [(each["kind"], each["nodes"], each["edges"]) for each in info(ours)["networks"]] == [("pipe", 7, 6)]

    def chambers(path):
        found = {}
        for each in features(convert(path, tmp_path / "out.geojson", "--overwrite", *NATIVE), "element"):
            if each["properties"]["class"] == "IfcDistributionChamberElement":
                east, north, _ = zip(*each["geometry"]["coordinates"][0], strict=True)
                place = [(min(east) + max(east)) / 2, (min(north) + max(north)) / 2]
                levels = [each["properties"]["z_min"], each["properties"]["z_max"]]
                found.update({(each["properties"]["name"], key): value for key, value in enumerate(place + levels)})
        return found

    assert chambers(ours) == pytest.approx(chambers(CORPUS / "drainage/DrainageSystem-1-1.ifc"), abs=0.005)


@pytest.mark.parametrize("unit", ['diameterUnit="millimeter"', ""])
def test_diameters_have_a_unit_of_their_own(unit, tmp_path):
    source = tmp_path / "pipes.xml"
    structure = (
        '<Struct name="{}" elevSump="9" elevRim="12"><Center>0 {}</Center><CircStruct diameter="1200"/>{}</Struct>'
    )
    invert = '<Invert elev="10" flowDir="{}" refPipe="P"/>'
    source.write_text(
        f'<LandXML version="1.2"><Units><Metric linearUnit="meter" {unit}/></Units><PipeNetworks>'
        '<PipeNetwork name="N" pipeNetType="storm"><Structs>'
        + structure.format("A", 100, invert.format("out"))
        + structure.format("B", 120, invert.format("in"))
        + '</Structs><Pipes><Pipe name="P" refStart="A" refEnd="B"><CircPipe diameter="300" thickness="0.05"/></Pipe>'
        "</Pipes></PipeNetwork></PipeNetworks></LandXML>"
    )
    pipe = features(convert(source, tmp_path / "out.geojson", *NATIVE), "element")[-1]["properties"]
    assert [pipe["z_min"], pipe["z_max"]] == pytest.approx([9.95, 10.35])
    assert pipe["volume"] == pytest.approx(20 * 3.14159 * (0.2**2 - 0.15**2), rel=0.005)


@needs_corpus
def test_parcels_are_polygons_of_their_stated_areas(tmp_path):
    source = CORPUS / "landxml/liscad10_irregularline_pntref.xml"
    found = features(convert(source, tmp_path / "out.geojson", *NATIVE), "annotation")
    parcels = [each for each in found if each["geometry"]["type"] == "Polygon" and "LandXML.area" in each["properties"]]
    assert parcels
    for parcel in parcels:
        ring = parcel["geometry"]["coordinates"][0]
        doubled = sum((a[0] - b[0]) * (a[1] + b[1] - 2 * ring[0][1]) for a, b in itertools.pairwise(ring))
        assert abs(doubled) / 2 == pytest.approx(float(parcel["properties"]["LandXML.area"]), rel=0.005)


@needs_corpus
def test_diameters_of_48_in_a_file_in_feet_are_inches(tmp_path):
    between = convert(CORPUS / "landxml/landdesktop2005_subdivision.xml", tmp_path / "out.ifc")
    root = ET.parse(convert(between, tmp_path / "back.xml")).getroot()
    assert root.find(".//{*}Imperial").get("diameterUnit") == "foot"
    assert float(root.find(".//{*}CircStruct").get("diameter")) == pytest.approx(4)


@pytest.mark.parametrize(
    ("source", "flags"),
    [
        ("span.ifc", ("--layers", "element")),
        ("turnout.ifc", ("--layers", "node,edge")),
        ("string-lines.ifc", ("--shape", "point")),
    ],
)
def test_what_is_left_out_on_request_verifies(source, flags, tmp_path):
    done = attempt("convert", RAILWAY / source, "-o", tmp_path / "out.gpkg", "--verify", *flags)
    assert "[verified]" in done.stderr
