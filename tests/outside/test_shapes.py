"""Solids and surfaces of IFC against closed forms."""

from collections import Counter
from math import pi

import ifcopenshell
import ifcopenshell.geom
import numpy as np
import pytest
from support import CASES, attempt, convert, corpus, features, reported, sample

SHAPES = CASES / "shapes"
AS_MESH = ["--shape", "mesh", "--target-crs", "native", "--tolerance", "0.001", "--verify"]
PIPE = pi * 0.5**2


def converted(name, tmp_path):
    """The one element that has a geometry, and the report's codes."""
    output = tmp_path / "out.geojson"
    entries = reported(SHAPES / f"{name}.ifc", output, *AS_MESH)
    shaped = [each for each in features(output, "element") if each["geometry"]]
    bodies = [each for each in shaped if each["properties"].get("class") != "IfcOpeningElement"]
    assert len(bodies) == 1
    return bodies[0], {each["code"] for each in entries}


def triangles(feature):
    return np.array([polygon[0][:3] for polygon in feature["geometry"]["coordinates"]])


def volume(mesh):
    """Positive if the faces point outwards."""
    return np.linalg.det(mesh).sum() / 6


def area(mesh):
    return np.linalg.norm(np.cross(mesh[:, 1] - mesh[:, 0], mesh[:, 2] - mesh[:, 0]), axis=1).sum() / 2


def is_closed(mesh):
    edges = Counter()
    for corners in mesh.round(6).tolist():
        for index in range(3):
            edges[tuple(corners[index - 1]), tuple(corners[index])] += 1
    return all(edges[end, start] == count for (start, end), count in edges.items())


@pytest.mark.parametrize(
    ("name", "cubic_metres", "square_metres"),
    [
        ("mirror-by-axis1", 6, None),
        ("disk-on-line", PIPE * 10, None),
        ("disk-on-trimmed-line", PIPE * 8, None),
        ("disk-on-composite-curve", PIPE * 13, None),
        ("disk-on-first-edge-of-polyline", PIPE * 5, None),
        ("disk-across-seam-of-circle", PIPE * 10 * pi, None),
        ("disk-with-fillet", PIPE * (16 - 8 + 2 * pi), None),
        ("profile-on-trimmed-arc", 5, None),
        ("full-revolution", pi * (3**2 - 1**2) * 4, 2 * pi * 4 * 4 + 2 * pi * 8),
        ("mapped-item-scaled-up", pi * 2**2 * 10, None),
        ("wall-with-opening", 7, 41),
        ("slab-with-opening", 6.6, 51.8),
        ("clip-by-plane", 12, 39),
        ("clip-by-bounded-half-space", 16, 50),
        ("csg-difference", 32 - 2 * pi, 64 + 2 * pi),
        ("csg-intersection", 1, 6),
        ("csg-union", 15, 42),
        ("advanced-brep-ring", pi * 3 * pi / 2, 3 * pi**2 + 2 * pi),
        ("advanced-brep-spline", 64 / 9, None),
        ("voxel-grid", 40, None),
        ("string-lines-of-solid", 350, None),
    ],
)
def test_a_solid_is_closed_and_has_its_volume(name, cubic_metres, square_metres, tmp_path):
    element, codes = converted(name, tmp_path)
    mesh = triangles(element)
    assert "shape-approximated" not in codes
    assert is_closed(mesh)
    assert volume(mesh) == pytest.approx(cubic_metres, rel=0.005)
    assert element["properties"]["volume"] == pytest.approx(cubic_metres, rel=0.005)
    if square_metres:
        assert area(mesh) == pytest.approx(square_metres, rel=0.005)


@pytest.mark.parametrize(
    ("name", "axis", "extent"),
    [
        ("mirror-by-axis1", 0, (-2, -1)),
        ("mirror-by-axis1", 1, (1, 3)),
        ("disk-on-line", 0, (2, 12)),
        ("disk-on-trimmed-line", 0, (0, 8)),
        ("disk-on-composite-curve", 1, (-0.5, 3)),
        ("disk-on-first-edge-of-polyline", 0, (5, 10)),
        ("disk-across-seam-of-circle", 1, (-10.5, 10.5)),
    ],
)
def test_a_solid_lies_where_its_parameters_say(name, axis, extent, tmp_path):
    element, _ = converted(name, tmp_path)
    coordinates = triangles(element)[:, :, axis]
    assert (coordinates.min(), coordinates.max()) == pytest.approx(extent, abs=0.002)


def test_the_tolerance_holds_after_scaling(tmp_path):
    element, _ = converted("mapped-item-scaled-up", tmp_path)
    assert volume(triangles(element)) == pytest.approx(40 * pi, rel=0.001)


def test_a_tagged_point_follows_its_string_line(tmp_path):
    element, _ = converted("string-line-of-surface", tmp_path)
    assert area(triangles(element)) == pytest.approx(100 * (5 + 9) / 2, rel=0.005)
    assert "volume" not in element["properties"]


def test_a_placement_by_parameter_counts_the_edges_of_a_polyline(tmp_path):
    output = tmp_path / "out.geojson"
    reported(SHAPES / "placement-by-parameter.ifc", output, "--shape", "point", "--target-crs", "native")
    (signal,) = [each for each in features(output, "element") if each["properties"]["class"] == "IfcSignal"]
    assert signal["geometry"]["coordinates"][:2] == pytest.approx([100, 30])


def test_a_clearance_is_no_body(tmp_path):
    element, _ = converted("clearance-without-body", tmp_path)
    points = np.array(element["geometry"]["coordinates"]).reshape(-1, 3)
    assert np.ptp(points, axis=0) == pytest.approx([1, 1, 0])
    assert "volume" not in element["properties"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("profile-with-tiny-negative-length", {"z": 10.75, "gradient": 0.01}),
        ("cant-with-tiny-negative-length", {"cant_left": 0, "cant_right": 0.1}),
    ],
)
def test_one_bad_segment_costs_only_itself(name, expected):
    source = SHAPES / f"{name}.ifc"
    (row,) = sample(source, "--at", "75")
    assert {key: row[key] for key in expected} == pytest.approx(expected)
    assert "segment-length-negative" in attempt("sample", source, "--at", "75").stderr


@pytest.mark.parametrize(
    "path",
    corpus(
        *(f"ifc/shapes/{name}.ifc" for name in ["beam-*", "c[ou][lbr]*", "mapped*", "polygonal*", "reinf*", "slab*"])
    ),
)
def test_volumes_agree_with_ifcopenshell(path, tmp_path):
    output = convert(path, tmp_path / "out.geojson", *AS_MESH)
    ours = {each["properties"]["id"]: each for kind in ("element", "opening") for each in features(output, kind)}
    settings = ifcopenshell.geom.settings()
    settings.set("mesher-linear-deflection", 1e-4)
    settings.set("mesher-angular-deflection", 0.05)
    model = ifcopenshell.open(str(path))
    elements = [each for each in model.by_type("IfcElement") if each.Representation]
    assert elements
    for element in elements:
        theirs = ifcopenshell.geom.create_shape(settings, element).geometry
        mesh = np.reshape(theirs.verts, (-1, 3))[np.reshape(theirs.faces, (-1, 3))]
        assert ours[element.GlobalId]["properties"]["volume"] == pytest.approx(volume(mesh), rel=0.005)
