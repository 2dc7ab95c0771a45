"""What was made fast still gives the right result. `make bench` measures the speed."""

import json
import math
import os
import pty
import sqlite3
import subprocess
import sys

import geopandas
import pytest
import shapely
from support import CASES, PROGRAM, RAILWAY, TUNNEL, attempt, chainage, convert, features, reported, run

SWISS = ["--source-crs", "EPSG:2056", "--target-crs", "EPSG:2056"]


def made(folder, name, size):
    path = folder / f"{name}.in"
    path.write_text(run(sys.executable, "-B", CASES / "growth/make.py", name, size))
    return path


def outline(source):
    (element,) = features(convert(source, source.with_suffix(".geojson"), *SWISS), "element")
    return shapely.geometry.shape(element["geometry"])


def test_a_wall_of_bars_is_one_strip(tmp_path):
    # The bars are 6 m long and 16 mm thick, and up to 10 mm out of line.
    strip = outline(made(tmp_path, "rebar", 200))
    assert (strip.geom_type, len(strip.interiors)) == ("Polygon", 0)
    assert strip.bounds == pytest.approx((0, -0.018, 6, 0.018), abs=0.01)


def test_a_spiral_bar_is_one_ring(tmp_path):
    ring = outline(made(tmp_path, "helix", 2000))
    # Its chords turn by half a radian, so their middles are 0.5 cos(0.25) m from the axis.
    radii = [math.sqrt(shapely.Polygon(each).area / math.pi) for each in (ring.exterior, *ring.interiors)]
    assert radii == pytest.approx([0.505, 0.5 * math.cos(0.25) - 0.005], abs=0.01)


def test_loose_triangles_have_the_outline_that_geos_gives(tmp_path):
    source = made(tmp_path, "soup", 1000)
    points = source.read_text().split("IFCCARTESIANPOINTLIST3D(")[1].split(",$)")[0]
    corners = json.loads(points.replace("(", "[").replace(")", "]"))
    theirs = shapely.union_all([shapely.Polygon(corners[at : at + 3]) for at in range(0, len(corners), 3)])
    ours = outline(source)
    assert ours.buffer(0.011).contains(theirs) and theirs.buffer(0.011).contains(ours)


def test_each_mast_finds_the_track_that_it_names(tmp_path):
    inputs = [made(tmp_path, name, 600) for name in ("tracks", "stations")]
    chainage("convert", *inputs, "--merge", "-o", tmp_path / "out.geojson", "--target-crs", "native")
    mast = features(tmp_path / "out.geojson", "element")[-1]
    assert mast["geometry"]["coordinates"][:2] == pytest.approx([2_600_185, 1_200_000 + 5 * 599 + 2], abs=1e-6)


def test_a_tolerance_below_the_noise_is_named(tmp_path):
    entries = reported(made(tmp_path, "survey", 500), tmp_path / "out.xml", "--fit", "--tolerance", 0.005, *SWISS)
    assert any("noise" in entry["message"] for entry in entries if entry["severity"] != "note")


@pytest.mark.parametrize("name", ["a.geojson", "a.gpkg", "a.csv", "a.ifc", "a.glb", "a.3tz", "a.city.json"])
def test_the_bytes_are_the_same_on_any_number_of_threads(name, tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    (tmp_path / "ranges.csv").write_text("from,to\n12400,13400\n")
    model = tmp_path / "track.ifc"
    chainage("build", RAILWAY, "--template", "ballasted-track", "--ranges", tmp_path / "ranges.csv", "-o", model)
    flags = ["--overwrite", "--jobs"]
    assert len({convert(model, tmp_path / name, *flags, jobs).read_bytes() for jobs in (1, 3)}) == 1


@pytest.mark.parametrize("name", ["a.geojson", "a.ifc"])
def test_a_file_that_is_large_enough_to_be_mapped_gives_the_same(name, tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    padded = tmp_path / "padded.ifc"
    padded.write_text(TUNNEL.read_text().replace("DATA;", "DATA;/*" + "x" * (65 << 20) + "*/", 1))
    expected = convert(TUNNEL, tmp_path / name).read_bytes()
    assert convert(padded, tmp_path / name, "--overwrite").read_bytes() == expected


def test_the_last_feature_may_widen_a_column_and_the_type_of_geometry(tmp_path):
    def mast(height, kind, place):
        return {"properties": {"height": height}, "geometry": {"type": kind, "coordinates": place}}

    masts = [mast(7, "Point", [number, 0, 5]) for number in range(3000)]
    masts.append(mast(7.5, "MultiPoint", [[0, 9, 5], [1, 9, 5]]))
    (tmp_path / "in.geojson").write_text(json.dumps({"type": "FeatureCollection", "crs": None, "features": masts}))
    found = geopandas.read_file(convert(tmp_path / "in.geojson", tmp_path / "a.gpkg"))
    assert list(found["height"]) == [7.0] * 3000 + [7.5]
    assert [each.wkt for each in found.geometry[-2:]] == [
        "MULTIPOINT Z ((2999 0 5))",
        "MULTIPOINT Z ((0 9 5), (1 9 5))",
    ]


def test_gdal_finds_features_by_the_index_of_our_geopackage(tmp_path):
    package = convert(TUNNEL, tmp_path / "a.gpkg")
    database = sqlite3.connect(package)
    checks = "select integrity_check, rtreecheck('rtree_element_geom') from pragma_integrity_check"
    assert database.execute(checks).fetchall() == [("ok", "ok")]
    window = [2_643_360, 1_245_045, 2_643_370, 1_245_055]
    assert "S 13" in run("ogrinfo", "-q", "-spat", *window, package, "element")
    assert "S 12" not in run("ogrinfo", "-q", "-spat", *window, package, "element")


def test_without_gdal_a_geopackage_is_written_and_reading_says_what_is_missing(tmp_path, monkeypatch):
    monkeypatch.setenv("CHAINAGE_GDAL", str(tmp_path / "absent.so"))
    done = attempt("info", convert(RAILWAY, tmp_path / "a.gpkg"))
    assert done.returncode == 1 and "GDAL" in done.stderr


def test_a_long_conversion_shows_its_progress_on_a_terminal(tmp_path):
    # The input comes only once the progress has shown, so the conversion lasts as long as that needs.
    screen, terminal = pty.openpty()
    words = [PROGRAM, "convert", "-", "-o", tmp_path / "a.ifc"]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stderr=terminal, env={"TERM": "xterm"}) as process:
        os.close(terminal)
        shown = b""
        while b"reading" not in shown:
            shown += os.read(screen, 1000)
        process.communicate(RAILWAY.read_bytes())
    assert process.returncode == 0
