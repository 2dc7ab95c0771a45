"""Elements, segments, designs and changes."""

import math
from pathlib import Path

import geopandas
import ifcopenshell
import ifcopenshell.util.element
import numpy as np
import pytest
import shapely
from lxml import etree

import chainage
from chainage import CantSegment, IntersectionPoint, PlanSegment, Pvi

SAMPLES = Path(__file__).resolve().parents[2] / "samples"
RAILWAY, TUNNEL = SAMPLES / "railway.xml", SAMPLES / "tunnel.ifc"

pytestmark = pytest.mark.filterwarnings("ignore::chainage.ChainageWarning")


def named(document, name):
    return next(element for element in document.elements if element.name == name)


def test_elements_are_what_ifcopenshell_reads():
    model = ifcopenshell.open(TUNNEL)
    elements = [element for element in chainage.read(TUNNEL).elements if element.role == "physical"]
    assert {element.id for element in elements} == {each.GlobalId for each in model.by_type("IfcElement")}
    for element in elements:
        theirs = model.by_guid(element.id)
        parent = ifcopenshell.util.element.get_parent(theirs)
        assert (element.name, element.parent.id) == (theirs.Name, parent.GlobalId)
        assert element in element.parent.children
        for name, values in ifcopenshell.util.element.get_psets(theirs, should_inherit=False).items():
            assert {**element.properties[name], "id": values["id"]} == values


def test_a_built_ring_has_its_place_and_the_volume_of_a_tube(tmp_path):
    (tmp_path / "ranges.csv").write_text("from,to\n12400,12415\n")
    design = chainage.read(RAILWAY)
    built = chainage.build(design, "bored-tunnel", ranges=tmp_path / "ranges.csv")
    assert design.elements == ()
    ring = next(element for element in built.elements if element.ifc_class == "IfcArchElement")
    start, end = ring.parent.span
    assert (start.alignment.name, start.station, end.station) == ("Track 1", 12400, 12415)
    assert ring.place.station == pytest.approx(12400.75)
    (mesh,) = ring.meshes()
    a, b, c = (mesh.vertices - mesh.vertices[0])[mesh.triangles.T]
    outer = np.ptp(mesh.vertices[:, 2]) / 2
    assert mesh.closed
    assert np.sum(a * np.cross(b, c)) / 6 == pytest.approx(math.pi * (outer**2 - (outer - 0.4) ** 2) * 1.5, rel=0.01)
    assert np.hypot(*(mesh.vertices.mean(axis=0)[:2] - (2_642_150, 1_243_820))) < 1


def test_changed_properties_reach_the_file(tmp_path):
    document = chainage.read(TUNNEL)
    lining = named(document, "Lining 1")
    lining.set_property("Lining", "Thickness", np.float64(0.45))
    lining.set_property("Inspection", "Remark", "'; dry \\X\\")
    lining.name = "Lining A"
    other = named(document, "Lining 2")
    other.remove_property("Lining", "Thickness")
    document.write(tmp_path / "changed.ifc", verify=True)
    model = ifcopenshell.open(tmp_path / "changed.ifc")
    sets = ifcopenshell.util.element.get_psets(model.by_guid(lining.id))
    assert (model.by_guid(lining.id).Name, sets["Lining"]["Thickness"]) == ("Lining A", 0.45)
    assert sets["Inspection"]["Remark"] == "'; dry \\X\\"
    assert "Thickness" not in ifcopenshell.util.element.get_psets(model.by_guid(other.id)).get("Lining", {})
    changes = chainage.diff(TUNNEL, tmp_path / "changed.ifc")
    assert (changes.agrees, [each.change for each in changes.elements]) == (False, ["changed"] * 2)


def test_a_change_that_would_not_reach_the_document_is_refused():
    lining = named(chainage.read(TUNNEL), "Lining 1")
    with pytest.raises(TypeError):
        lining.properties["Lining"]["Thickness"] = 1
    with pytest.raises(AttributeError):
        lining.ifc_class = "IfcWall"
    with pytest.raises(ValueError, match="no property value"):
        lining.set_property("Lining", "Thickness", math.nan)
    with pytest.raises(KeyError):
        lining.remove_property("Lining", "Colour")


def test_intersection_points_give_the_curve_of_the_handbooks(tmp_path):
    document = chainage.new(2056)
    corners = [(0, 0), (1000, 0, 800, (100, 100)), (1800, 600)]
    track = document.add_alignment(
        "Main",
        [IntersectionPoint(2_600_000 + x, 1_200_000 + y, *rest) for x, y, *rest in corners],
        profile=[Pvi(0, 400), Pvi(1000, 410, length=200), Pvi(1900, 401)],
        cant=[CantSegment("linear", 683.166, 100, right=(0, 0.12))],
        start_station=5000,
    )
    # T = (R + p) tan(D / 2) + k, and a parabola passes L (g2 - g1) / 8 from its PVI.
    assert [segment.kind for segment in track.plan] == ["line", "clothoid", "arc", "clothoid", "line"]
    assert [segment.length for segment in track.plan[:3]] == pytest.approx([683.166, 100, 414.801], abs=1e-3)
    assert track.sample(station=6000)["z"] == pytest.approx(410 - 200 * 0.02 / 8)
    document.write(tmp_path / "main.xml")
    assert float(etree.parse(tmp_path / "main.xml").find(".//{*}Curve").get("radius")) == 800
    assert chainage.read(tmp_path / "main.xml").alignments[0].sample(733.166)["cant_right"] == pytest.approx(0.06)


def test_segments_follow_on_in_the_unit_of_the_crs(tmp_path):
    document = chainage.new("EPSG:2263")
    plan = [PlanSegment("line", 100, start=(1e6, 2e5), direction=0), PlanSegment("arc", 500 * math.pi, -1000)]
    document.add_alignment("Spur", plan)
    document.write(tmp_path / "spur.ifc")
    track = chainage.read(tmp_path / "spur.ifc").alignments[0]
    assert track.sample(100 + 500 * math.pi)[["x", "y"]].tolist() == pytest.approx((1_001_100, 199_000), abs=1e-5)


@pytest.mark.parametrize("source", [RAILWAY, TUNNEL], ids=lambda path: path.name)
def test_an_alignment_is_rebuilt_from_its_own_segments(source):
    original = chainage.read(source)
    track = original.alignments[0]
    copy = chainage.new(original.crs)
    copy.add_alignment(
        track.name,
        track.plan,
        profile=track.profile,
        cant=track.cant,
        rail_head_distance=track.rail_head_distance,
        stationing=track.stationing,
    )
    (found,) = chainage.diff(original, copy).alignments
    assert max(each.size for each in (found.plan, found.height, found.cant, found.chainage)) < 1e-6
    assert found.unshared_plan == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("design", "cause"),
    [
        ({"plan": [PlanSegment("line", 10)]}, "needs a start"),
        ({"plan": [PlanSegment("spiral", 10, start=(0, 0), direction=0)]}, 'no kind of segment "spiral"'),
        ({"plan": [PlanSegment("arc", 10, start=(0, 0), direction=0)]}, "one radius"),
        ({"plan": [IntersectionPoint(0, 0), IntersectionPoint(9, 0, 500), IntersectionPoint(9, 9)]}, "point 2"),
        ({"plan": [IntersectionPoint(0, 0), IntersectionPoint(math.nan, 0)]}, "point 2"),
        ({"profile": [Pvi(0, 0), Pvi(10, 1, length=90), Pvi(99, 0)]}, "overlaps"),
        ({"profile": [Pvi(0, 0)]}, "two PVIs"),
        ({"cant": [CantSegment("constant", 0, 9, right=(120, 120))]}, "cant"),
    ],
)
def test_an_impossible_design_is_refused_with_its_cause(design, cause):
    document = chainage.new()
    with pytest.raises(chainage.ChainageError, match=cause):
        document.add_alignment("A", **{"plan": [IntersectionPoint(0, 0), IntersectionPoint(99, 0)], **design})
    assert document.alignments == []


def test_a_turnout_is_a_node_that_trains_pass():
    document = chainage.new()
    document.add_alignment("Main", [PlanSegment("line", 200, start=(0, 0), direction=0)])
    document.add_alignment("Siding", [PlanSegment("arc", 60, 300, start=(80, 0), direction=0)])
    network = document.network()
    assert [(link.alignment.name, round(link.distances[1])) for link in network.links] == [
        ("Main", 80),
        ("Main", 200),
        ("Siding", 60),
    ]
    assert network.nodes[network.links[2].nodes[0], :2] == pytest.approx((80, 0))
    assert sorted(map(sorted, network.passes)) == [[0, 1], [0, 2]]


def test_a_kink_is_found_where_it_is():
    document = chainage.new()
    plan = [PlanSegment("line", 100, start=(0, 0), direction=0), PlanSegment("arc", 100, 9000, direction=0.1)]
    document.add_alignment("A", plan, start_station=2000)
    assert [each.station for each in chainage.check(document) if "kink" in each.code] == [2100]
    assert chainage.check(RAILWAY) == ()
    assert "clearance-margin" in {each.code for each in chainage.check(TUNNEL, clearance="example")}


def test_a_line_from_geopandas_is_fitted():
    angles = np.arange(60) / 100
    line = shapely.LineString(np.c_[2_600_000 + 500 * np.cos(angles), 1_200_000 + 500 * np.sin(angles)])
    frame = geopandas.GeoDataFrame({"name": ["Survey"]}, geometry=[line], crs=2056)
    fitted = chainage.fit(chainage.from_geodataframe(frame))
    (arc,) = fitted.alignments[0].plan
    assert (fitted.crs, arc.kind, arc.start_radius) == ("EPSG:2056", "arc", pytest.approx(500, abs=0.01))


@pytest.mark.parametrize("source", [RAILWAY, TUNNEL], ids=lambda path: path.name)
def test_a_frame_holds_what_geojson_does_and_comes_back(source, tmp_path):
    document = chainage.read(source)
    document.write(tmp_path / "layers.geojson", target_crs="native")
    frame = document.to_geodataframe()
    theirs = geopandas.read_file(tmp_path / "layers.geojson")
    assert shapely.equals_exact(frame.geometry.array, theirs.geometry.array, 1e-6)[frame.geometry.notna()].all()
    difference = chainage.diff(tmp_path / "layers.geojson", chainage.from_geodataframe(frame))
    assert difference.agrees, difference


def test_a_frame_keeps_its_index_its_dates_and_its_gaps():
    columns = {"name": ["M 1", "M 2"], "class": "IfcSignal", "height": [4.5, None], "seen": np.datetime64("2024-05-01")}
    frame = geopandas.GeoDataFrame(columns, geometry=geopandas.points_from_xy([8, 8.001], [47, 47]), crs=4326)
    first, second = chainage.from_geodataframe(frame.set_index("name"), target_crs=2056).elements
    assert (first.name, first.ifc_class, first.properties[""]["seen"][:10]) == ("M 1", "IfcSignal", "2024-05-01")
    assert "height" not in second.properties[""]


def test_a_document_shows_its_plan():
    picture = etree.fromstring(chainage.read(RAILWAY)._repr_svg_().encode())
    assert picture.tag.endswith("svg") and "12+500" in "".join(picture.itertext())
