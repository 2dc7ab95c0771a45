"""A write that fails, or that would harm another file, says so and harms nothing."""

import json
import os
import resource
import shutil
import signal

import pytest
from support import CASES, attempt, convert, features, reported, subjects

WRITING = CASES / "writing"
LINE = WRITING / "line.xml"
SWISS = ("--source-crs", "EPSG:2056")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("extension", "kilobytes"),
    [("kml", 16), ("fgb", 16), ("shp", 91), ("shp", 16), ("dxf", 8), ("dxf", 4), ("gpkg", 16), ("zip", 1)],
)
def test_a_full_disk_fails_with_its_cause_and_leaves_the_earlier_output(extension, kilobytes, tmp_path):
    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (kilobytes * 1024, kilobytes * 1024))

    flags = ("--to", "shp") if extension == "zip" else ()
    output = convert(WRITING / "points.csv", tmp_path / f"out.{extension}", *SWISS, *flags)
    before = contents(tmp_path)
    done = attempt("convert", WRITING / "masts.csv", "-o", output, "--overwrite", *SWISS, *flags, preexec_fn=limit)
    assert done.returncode == 1
    assert "too large" in done.stderr
    assert contents(tmp_path) == before


@pytest.mark.parametrize("link", [None, os.symlink])
def test_an_output_never_replaces_its_input(link, tmp_path):
    source = output = shutil.copy(LINE, tmp_path / "out.xml")
    if link:
        output = tmp_path / "link.xml"
        link(source, output)
    assert attempt("convert", source, "-o", output, "--to", "dxf", "--overwrite").returncode == 2
    assert source.read_bytes() == LINE.read_bytes()


def test_a_merge_never_replaces_one_of_its_inputs(tmp_path):
    points = shutil.copy(WRITING / "points.csv", tmp_path / "out.csv")
    assert attempt("convert", LINE, points, "--merge", "-o", points, "--overwrite").returncode == 2
    assert points.read_bytes() == (WRITING / "points.csv").read_bytes()


def test_a_batch_names_a_clash_of_shapefiles(tmp_path):
    done = attempt("convert", WRITING / "clash", "-o", tmp_path, "--to", "shp", *SWISS, "--overwrite", "--jobs", 1)
    assert done.returncode != 0
    assert "line_segment" in done.stderr


@pytest.mark.parametrize(
    ("extension", "second", "stale"),
    [("shp", (WRITING / "points.csv", *SWISS), "out_segment.shp"), ("gml", (LINE, "--to", "infragml"), "out.xsd")],
)
def test_side_files_of_an_earlier_output_go_or_are_named(extension, second, stale, tmp_path):
    output = convert(LINE, tmp_path / f"out.{extension}")
    assert (tmp_path / stale).exists()
    (tmp_path / "out_notes.txt").write_text("mine")
    entries = reported(second[0], output, "--overwrite", *second[1:])
    warnings = [each["message"] for each in entries if each["code"] == "stale-side-files"]
    assert not (tmp_path / stale).exists() or stale in warnings[0]
    assert (tmp_path / "out_notes.txt").read_text() == "mine"


def test_a_private_file_stays_private(tmp_path):
    output = tmp_path / "out.ifc"
    output.touch(0o600)
    assert convert(LINE, output, "--overwrite").stat().st_mode & 0o777 == 0o600


def update(folder, *flags):
    done = attempt("convert", WRITING / "one-line", "-o", folder / "out", "--update", "--report", folder / "r", *flags)
    summary = json.loads((folder / "r").read_text())["summary"]
    return done.returncode, summary["up_to_date"]


def test_an_update_gives_the_same_verdict_each_time(tmp_path):
    # A drawing's losses are all in the report, so only a strict run fails on them.
    assert [update(tmp_path, "--to", "dxf", "--verify") for _ in range(2)] == [(0, 0), (0, 1)]
    assert [update(tmp_path, "--to", "dxf", "--verify", "--strict") for _ in range(2)] == [(1, 0), (1, 0)]


def test_an_update_notices_other_flags(tmp_path):
    assert update(tmp_path, "--to", "geojson") == (0, 0)
    assert [update(tmp_path, "--to", "geojson", "--target-crs", "EPSG:2056") for _ in range(2)] == [(0, 0), (0, 1)]
    line = features(tmp_path / "out/line.geojson", "alignment")[0]
    assert line["geometry"]["coordinates"][0][:2] == [2600000, 1200000]


@pytest.mark.parametrize("extension", ["gpkg", "kml", "fgb", "gml", "csv", "geojson"])
def test_users_text_stays_text_in_field_names(extension, tmp_path):
    names = ['a"); DROP TABLE element; --', "<b>&amp;'", "=1+1", "Höhe", "höhe", "HÖHE"]
    properties = {name: f"value {number}" for number, name in enumerate(names)}
    point = {"type": "Point", "coordinates": [7.4, 46.9]}
    source = tmp_path / "in.geojson"
    source.write_text(json.dumps({"type": "Feature", "geometry": point, "properties": properties}))
    entries = reported(source, tmp_path / f"out.{extension}", "--verify")
    assert subjects(entries, "not-converted") == set()
    again = features(convert(tmp_path / f"out.{extension}", tmp_path / "again.geojson"), "element")[0]["properties"]
    assert {
        name.split("#same")[0]: value for name, value in again.items() if value in properties.values()
    } == properties
