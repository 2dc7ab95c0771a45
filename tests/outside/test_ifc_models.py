"""Whole IFC models, against IfcOpenShell and against counts that owe nothing to our reader."""

import csv
import json
import re
import zipfile
from collections import Counter
from functools import cache

import ifcopenshell
import ifcopenshell.api.alignment
import ifcopenshell.geom
import ifcopenshell.util.element
import numpy as np
import pytest
import shapely
from shapely.geometry import shape
from support import CORPUS, ROOT, SHARED, convert, corpus, features, needs_corpus, valid_ifc

OLDER_NAMES = " ".join(re.findall(r"from = (\S+)", (ROOT / "mappings/tables/ifc-older.toml").read_text()))
NATIVE = ("--target-crs", "native")


def text_of(path):
    if path.suffix == ".ifczip":
        with zipfile.ZipFile(path) as archive:
            return archive.read(archive.namelist()[0]).decode("latin-1")
    return path.read_text(encoding="latin-1")


@cache
def not_products():
    """The names, in upper case, of all that the EXPRESS schemas define outside IfcProduct."""
    supertypes = {}
    for path in sorted((SHARED / "specs/express").glob("*.exp")):
        for name, head in re.findall(r"ENTITY (\w+)([^;]*);", path.read_text(encoding="latin-1").upper()):
            supertypes.setdefault(name, set()).update(re.findall(r"SUBTYPE OF \((\w+)\)", head))

    def is_product(name):
        return name == "IFCPRODUCT" or any(is_product(each) for each in supertypes.get(name, ()))

    return {name for name in supertypes if not is_product(name)}


def products(path):
    """The class and GlobalId of each product. A class of no released schema counts, but for types and relations."""
    found = re.findall(r"#\d+\s*=\s*(\w+)\s*\(\s*'([^']*)'\s*,\s*[#$]", re.sub(r"(?s)/\*.*?\*/", "", text_of(path)))
    named = [(name.upper(), guid) for name, guid in found if len(guid) > 15]
    return [
        each for each in named if each[0] not in not_products() and not re.match("IFCREL|.*TYPE$|IFCDATASET", each[0])
    ]


def world_vertices(element):
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    made = ifcopenshell.geom.create_shape(settings, element)
    return np.array(made.geometry.verts).reshape(-1, 3)


def extent(vertices):
    return np.r_[vertices.min(axis=0), vertices.max(axis=0)]


def vertices_of(feature):
    return shapely.get_coordinates(shape(feature["geometry"]), include_z=True)


@pytest.mark.parametrize("path", corpus("ifc/*/*.ifc*", "exchanges/*/*.ifc"))
def test_every_product_is_in_the_output_or_in_the_report(path, tmp_path):
    output = convert(path, tmp_path / "out.geojson", *NATIVE, "--report", tmp_path / "report.json")
    written = json.loads(output.read_text())["features"]
    ids = {value for each in written for name, value in each["properties"].items() if name.split(":")[-1] == "id"}
    missing = Counter(name for name, guid in products(path) if guid not in ids)
    for entry in json.loads((tmp_path / "report.json").read_text())["entries"]:
        if entry["code"] in ("alignment-part-folded", "not-converted"):
            missing[entry["subject"].upper()] -= entry["count"]
    assert +missing == {}
    areas = [
        shape(each["geometry"]) for each in written if each["geometry"] and each["properties"]["kind"] == "element"
    ]
    assert shapely.is_valid(areas).all()


@pytest.mark.parametrize("path", corpus("ifc/shapes/*.ifc"))
def test_extents_agree_with_ifcopenshell(path, tmp_path):
    # Both sides are compared in the engineering frame.
    local = tmp_path / "local.ifc"
    text = re.sub(r"(IFCSITE\(.*\.ELEMENT\.,)\(.*\),\(.*\),[^,]*,", r"\1$,$,$,", text_of(path))
    local.write_text(re.sub(r"(?i)#\d+\s*=\s*IFC(MAPCONVERSION|PROJECTEDCRS)\(.*;", "", text), "latin-1")
    model = ifcopenshell.open(str(local))
    for mode, axes in (("mesh", slice(None)), ("footprint", [0, 1, 3, 4])):
        output = convert(local, tmp_path / f"{mode}.geojson", *NATIVE, "--shape", mode, "--units", "m")
        ours = {each["properties"]["id"]: each for kind in ("element", "opening") for each in features(output, kind)}
        assert len(ours) == len(model.by_type("IfcElement"))
        for element in (each for each in model.by_type("IfcElement") if each.Representation):
            theirs, feature = world_vertices(element), ours[element.GlobalId]
            for solid in model.by_type("IfcFixedReferenceSweptAreaSolid"):
                theirs = between_parameters(solid, theirs)
            assert extent(vertices_of(feature))[axes] == pytest.approx(extent(theirs)[axes], abs=0.02)
            heights = [feature["properties"][name] for name in ("z_min", "z_max")]
            assert heights == pytest.approx(extent(theirs)[[2, 5]], abs=0.02)


def between_parameters(solid, vertices):
    """IfcOpenShell 0.9 sweeps along the whole directrix. This is the part between StartParam and EndParam."""
    for end, sense in ((solid.StartParam, 1), (solid.EndParam, -1)):
        frame = ifcopenshell.api.alignment.evaluate_representation(solid.Directrix, end.wrappedValue)
        ahead = (vertices - frame[3, :3]) @ frame[0, :3] * sense
        # Its rings are closer together than this, so each cut is reached by sliding the nearest ones onto it.
        near = np.abs(ahead) < 0.6
        vertices = np.r_[vertices[ahead >= 0], vertices[near] - np.outer(ahead[near] * sense, frame[0, :3])]
    return vertices


@pytest.mark.parametrize(
    "path",
    corpus(
        "ifc/shapes/*.ifc", "ifc/4x*/*.ifc", "ifc/tunnel/*", "ifc/terrain/*", "ifc/railway/tele*", "ifc/railway/sig*"
    ),
)
def test_an_upgrade_is_valid_and_keeps_every_element(path, tmp_path):
    assert_upgrade_keeps_everything(path, tmp_path)


def assert_upgrade_keeps_everything(path, folder):
    model = valid_ifc(convert(path, folder / "new.ifc"))
    assert model.schema_identifier == "IFC4X3_ADD2"
    sides = []
    assert len(model.by_type("IfcBuildingElementProxy")) <= sum(
        name == "IFCBUILDINGELEMENTPROXY" for name, _ in products(path)
    )
    for index, source in enumerate((path, folder / "new.ifc")):
        output = convert(source, folder / f"{index}.geojson", *NATIVE, "--units", "m")
        kinds = ("element", "spatial", "port", "opening", "surface", "annotation", "group")
        sides.append({each["properties"]["id"]: each for kind in kinds for each in features(output, kind)})
    for guid, before in sides[0].items():
        old, new = before["properties"], sides[1][guid]["properties"]
        if re.fullmatch(r"[0-3][\w$]{21}", guid):
            model.by_guid(guid)
        # The upgrade may add a container and the names that the schema demands.
        for name, value in old.items():
            is_renamed = name in ("class", "predefined_type") and f'"{old["class"]}' in OLDER_NAMES
            if value is not None and not is_renamed:
                assert new.get(name) == (
                    pytest.approx(value, abs=1e-3, rel=1e-9) if isinstance(value, float) else value
                ), (guid, name)
        if before["geometry"]:
            assert extent(vertices_of(sides[1][guid])) == pytest.approx(extent(vertices_of(before)), abs=5e-3), guid
    return model


@needs_corpus
def test_ifcopenshell_finds_upgraded_shapes_where_it_found_the_originals(tmp_path):
    source = tmp_path / "signalling.ifc"
    source.write_text(text_of(CORPUS / "ifc/railway/signalling.ifczip"), "latin-1")
    old, new = ifcopenshell.open(str(source)), ifcopenshell.open(str(convert(source, tmp_path / "new.ifc")))
    assert len(new.by_type("IfcRepresentationMap")) < len(new.by_type("IfcMappedItem")) / 5
    signals = [each for each in old.by_type("IfcSignal") if each.Representation][:12]
    assert len(signals) == 12
    for signal in signals:
        upgraded = new.by_guid(signal.GlobalId)
        assert extent(world_vertices(upgraded)) == pytest.approx(extent(world_vertices(signal)), abs=2e-3)
        parents = [ifcopenshell.util.element.get_parent(each).GlobalId for each in (signal, upgraded)]
        assert parents[0] == parents[1]


def table(path):
    return [[cell.strip() for cell in row] for row in csv.reader(path.read_text(encoding="utf-8-sig").splitlines())]


def published_signals(folder):
    """Name, distance, station, offset and rise of each signal."""
    positions, stations = (
        table(next(folder.glob(pattern)))[1:]
        for pattern in ("Signals_pos*", "*tationing*ignals*" if folder.name == "STN01" else "Signals_stat*")
    )
    return [
        (row[6], float(row[2]), other[2], float(row[3]), float(row[4]))
        for row, other in zip(positions, stations, strict=True)
    ]


def origin_of(product):
    settings = ifcopenshell.geom.settings()
    matrix = ifcopenshell.geom.map_shape(settings, product.ObjectPlacement).components
    return np.array(matrix)[:3, 3]


@needs_corpus
@pytest.mark.parametrize("source", ["STN01/Alignment_exchange.xml", "STN02/Alignment_STN02.xml"])
def test_signals_from_a_layer_of_stations_are_placed_linearly(source, tmp_path):
    source = CORPUS / "exchanges" / source
    layer = json.loads(convert(source, tmp_path / "line.geojson", *NATIVE).read_text())
    signals = published_signals(source.parent)
    for name, _, station, offset, rise in signals:
        properties = {
            "name": name,
            "class": "IfcSignal",
            "predefined_type": "VISUAL",
            "station": station,
            "offset": offset,
            "rise": rise,
            "Signalling.Aspects": 3,
        }
        layer["features"].append({"type": "Feature", "properties": properties, "geometry": None})
    (tmp_path / "signals.geojson").write_text(json.dumps(layer))
    model = valid_ifc(convert(tmp_path / "signals.geojson", tmp_path / "signals.ifc"))
    ours = features(convert(tmp_path / "signals.ifc", tmp_path / "back.geojson", *NATIVE), "element")
    assert len(ours) == len(signals) > 1
    for signal, feature, (name, distance, station, offset, _) in zip(
        model.by_type("IfcSignal"), ours, signals, strict=True
    ):
        location = signal.ObjectPlacement.RelativePlacement.Location
        assert (signal.Name, signal.PredefinedType) == (name, "VISUAL")
        assert (location.DistanceAlong.wrappedValue, location.OffsetLateral) == pytest.approx(
            (distance, offset), abs=1e-3
        )
        assert origin_of(signal) == pytest.approx(feature["geometry"]["coordinates"], abs=1e-4)
        assert feature["properties"]["station"] == pytest.approx(float(station.replace("+", "")))
        assert ifcopenshell.util.element.get_pset(signal, "Signalling", "Aspects") == 3


@needs_corpus
def test_a_real_line_gives_a_valid_footprint_for_every_sleeper(tmp_path):
    elements = features(
        convert(CORPUS / "ifc/railway/track-19mb.ifczip", tmp_path / "track.geojson", *NATIVE), "element"
    )
    shaped = [each for each in elements if each["geometry"]]
    counts = Counter(each["properties"]["class"] for each in shaped)
    stated = Counter(name for name, _ in products(CORPUS / "ifc/railway/track-19mb.ifczip"))
    assert sum(each["properties"]["predefined_type"] == "SLEEPER" for each in shaped) == 9477
    assert (counts["IfcRail"], counts["IfcCourse"]) == (stated["IFCRAIL"], stated["IFCCOURSE"])
    assert {each["geometry"]["type"] for each in shaped} <= {"Polygon", "MultiPolygon"}
    assert shapely.is_valid([shape(each["geometry"]) for each in shaped]).all()
    assert all("station" in each["properties"] for each in shaped)


def test_the_sample_tunnel_is_valid_and_its_footprints_are_those_of_its_meshes(tmp_path):
    tunnel = ROOT / "samples/tunnel.ifc"
    valid_ifc(tunnel)
    assert_upgrade_keeps_everything(tunnel, tmp_path)
    footprints, meshes = (
        features(convert(tunnel, tmp_path / f"{mode}.geojson", *NATIVE, "--shape", mode), "element")
        for mode in ("footprint", "mesh")
    )
    for footprint, mesh in zip(footprints, meshes, strict=True):
        if mesh["geometry"] and "Polygon" in mesh["geometry"]["type"]:
            triangles = shapely.force_2d(shapely.get_parts(shape(mesh["geometry"])))
            union = shapely.union_all(triangles[shapely.area(triangles) > 1e-12])
            outline = shape(footprint["geometry"])
            assert union.buffer(0.005).covers(outline) and outline.buffer(0.005).covers(union)


def test_the_crbim_sample_becomes_valid_ifc(tmp_path):
    model = valid_ifc(convert(ROOT / "samples/crbim.ifc", tmp_path / "out.ifc"))
    assert [each.Name for each in model.by_type("IfcReferent")] == ["DK12+345.678", "DK12+700.000", "D1K3+500.000"]


@needs_corpus
def test_openstreetmap_becomes_a_railway_with_its_tags(tmp_path):
    source = CORPUS / "gis/fr_osm_saclay_railways.geojson"
    model = valid_ifc(convert(source, tmp_path / "out.ifc", "--mapping", "osm"))
    (railway,) = model.by_type("IfcRailway")
    assert set(railway.ReferencesElements[0].RelatedElements) == set(model.by_type("IfcAlignment"))
    for way, alignment in zip(json.loads(source.read_text())["features"], model.by_type("IfcAlignment"), strict=True):
        tags = ifcopenshell.util.element.get_pset(alignment, "OSM")
        assert {**tags, "name": alignment.Name}.items() >= {
            key: text for key, text in way["properties"].items() if key != "description"
        }.items()
