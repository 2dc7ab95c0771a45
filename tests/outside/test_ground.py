"""Elevation grids and point lists as TINs, and ground profiles."""

import xml.etree.ElementTree as ET

import numpy as np
import pyproj
import pytest
from support import CORPUS, attempt, chainage, convert, needs_corpus, run, sample


def grid_file(path, heights, corner=(2600000, 1200000), cell=2):
    rows, columns = heights.shape
    header = (
        f"ncols {columns}\nnrows {rows}\nxllcorner {corner[0]}\nyllcorner {corner[1]}\ncellsize {cell}\nNODATA_value 0"
    )
    np.savetxt(path, heights, "%.4f", header=header, comments="")
    return path


def surface(path):
    """The triangles of a LandXML surface, with the easting first."""
    root = ET.parse(path).getroot()
    points = {each.get("id"): [float(word) for word in each.text.split()] for each in root.iterfind(".//{*}P")}
    return np.array([[points[name] for name in face.text.split()] for face in root.iterfind(".//{*}F")])[
        :, :, [1, 0, 2]
    ]


def heights_on(triangles, east, north):
    """The height of the surface at each place, or NaN."""
    found = np.full(east.shape, np.nan)
    for corners in triangles:
        (ax, ay), (bx, by), (cx, cy) = ((x - east, y - north) for x, y, _ in corners)
        weights = np.array([bx * cy - by * cx, cx * ay - cy * ax, ax * by - ay * bx])
        weights /= weights.sum(0)
        inside = (weights > -1e-7).all(0)
        found[inside] = np.tensordot(corners[:, 2], weights, 1)[inside]
    return found


def hills():
    east, north = np.meshgrid(2600001.0 + 2 * np.arange(90), 1200139.0 - 2 * np.arange(70))
    return east, north, np.round(400 + 5 * np.sin(east / 40) * np.cos(north / 25), 4)


@pytest.mark.parametrize("form", ["asc", "tif", "xyz"])
def test_every_cell_is_within_the_tolerance_and_no_data_is_left_out(form, tmp_path):
    east, north, heights = hills()
    heights[20:30, 40:55] = heights[:8, :11] = heights[50, 7] = 0
    source = grid_file(tmp_path / "grid.asc", heights)
    if form == "tif":
        flags = ("-q", "-a_srs", "EPSG:2056", "-co", "COMPRESS=DEFLATE", "-co", "PREDICTOR=3", "-co", "TILED=YES")
        run("gdal_translate", *flags, source, source := tmp_path / "grid.tif")
    if form == "xyz":
        rows = np.column_stack([east.ravel(), north.ravel(), np.where(heights == 0, -9999, heights).ravel()])
        np.savetxt(source := tmp_path / "grid.xyz", np.random.default_rng(1).permutation(rows), "%.4f")

    triangles = surface(convert(source, tmp_path / "out.xml", "--tolerance", 0.05, "--strict", "--verify"))
    found = heights_on(triangles, east, north)
    assert np.isnan(found[heights == 0]).all()
    assert abs(found - heights)[heights != 0].max() <= 0.0501
    assert len(triangles) < heights.size / 2
    assert form != "tif" or 'epsgCode="2056"' in (tmp_path / "out.xml").read_text()


def test_a_break_line_is_kept_as_edges(tmp_path):
    (tmp_path / "ditch.csv").write_text('WKT\n"LINESTRING Z (2600010.3 1200010.7 390,2600150.9 1200120.2 392)"\n')
    flags = ("--tolerance", 0.2, "--break-lines", tmp_path / "ditch.csv", "--verify")
    triangles = surface(convert(grid_file(tmp_path / "grid.asc", hills()[2]), tmp_path / "out.xml", *flags))
    east, north, ditch = np.linspace([2600010.3, 1200010.7, 390], [2600150.9, 1200120.2, 392], 50).T
    assert heights_on(triangles, east, north) == pytest.approx(ditch, abs=1e-4)


def test_an_alignment_gets_its_ground_profile(tmp_path):
    east, north, _ = hills()
    grid = grid_file(tmp_path / "grid.asc", 400 + 0.1 * abs(east - 2600091) + 0.02 * (north - 1200000))
    (tmp_path / "plan.csv").write_text(
        "Type,Easting,Northing,Bearing,Radius,Length,Hand\nCurve,2599990,1200020,90,200,150,L\n"
    )
    chainage(
        "convert", tmp_path / "plan.csv", grid, "--merge", "-o", tmp_path / "out.xml", "--tolerance", 0.001, "--verify"
    )
    assert (tmp_path / "out.xml").read_text().count("<ProfSurf") == 1
    rows = sample(tmp_path / "out.xml", "--every", 10)
    assert [row["ground"] for row in rows[:2]] == [None, None]
    expected = [400 + 0.1 * abs(row["x"] - 2600091) + 0.02 * (row["y"] - 1200000) for row in rows[2:]]
    assert [row["ground"] for row in rows[2:]] == pytest.approx(expected, abs=0.002)


@needs_corpus
def test_a_grid_in_degrees_is_projected(tmp_path):
    source = CORPUS / "terrain/srtm_gl3_colorado.asc"
    corners = surface(convert(source, tmp_path / "out.xml", "--tolerance", 20, "--target-crs", "EPSG:32613"))
    corners = corners.reshape(-1, 3)
    longitude, latitude = pyproj.Transformer.from_crs(32613, 4326, always_xy=True).transform(*corners.T[:2])
    columns, rows = (longitude + 105.56) * 1200, (40.21 - latitude) * 1200
    assert abs(columns - columns.round()).max() < 1e-4 and abs(rows - rows.round()).max() < 1e-4
    heights = np.loadtxt(source, skiprows=6)
    assert corners[:, 2] == pytest.approx(heights[rows.round().astype(int), columns.round().astype(int)])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 3", "cut short"),
        ("ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 3 x", '"x" is not a number'),
        ("ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 0\n1 2 3 4", "no size"),
        ("ncols 9999999\nnrows 9999999\n", "over 100000000 cells"),
        ("ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\nnodata_value 0\n0 0 0 4", "no three heights"),
    ],
)
def test_a_bad_grid_gets_its_cause(text, cause, tmp_path):
    (tmp_path / "grid.asc").write_text(text)
    done = attempt("info", tmp_path / "grid.asc")
    assert (done.returncode, cause in done.stderr) == (1, True), done.stderr


def test_numbers_of_points_are_not_taken_for_eastings(tmp_path):
    (tmp_path / "points.xyz").write_text("1 0 0 5\n2 10 0 6\n3 0 10 7\n4 10 10 9\n")
    assert "number the points" in attempt("info", tmp_path / "points.xyz").stderr
