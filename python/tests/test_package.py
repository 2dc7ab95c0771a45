"""The installed wheel."""

import importlib.metadata
import json
import os
import pickle
import subprocess
import sys
import threading
from pathlib import Path

import geopandas
import numpy as np
import pyproj
import pytest

import chainage

SAMPLES = Path(__file__).resolve().parents[2] / "samples"
RAILWAY = SAMPLES / "railway.xml"


def test_a_conversion_can_be_read_back(tmp_path):
    report = chainage.convert(RAILWAY, tmp_path / "line.ifc", verify=True)
    assert "verified" in [entry.code for entry in report]
    document = chainage.read(tmp_path / "line.ifc")
    assert (document.crs, document.alignments[0].name, document.alignments[0].length) == (
        "EPSG:2056+5728",
        "Track 1",
        pytest.approx(4600),
    )


def test_arrays_are_sampled_and_located():
    track = chainage.read(RAILWAY).alignments[0]
    distances = np.arange(0.0, 4600, 50).reshape(2, -1)
    rows = track.sample(distances)
    # The sample starts with a straight at 32 degrees.
    assert rows["x"][0, 2] == pytest.approx(2_642_150 + 100 * np.cos(np.radians(32)), abs=1e-5)
    found = track.locate(rows["x"] - 2 * np.sin(rows["direction"]), rows["y"] + 2 * np.cos(rows["direction"]))
    np.testing.assert_allclose([found["distance"], found["offset"]], [distances, np.full_like(distances, 2)], atol=1e-5)
    np.testing.assert_allclose(track.sample(station=[12_500, 0])["distance"], [100, np.nan])


def test_geopandas_and_pyproj_work_in_the_same_process():
    document = chainage.read(SAMPLES / "tunnel.ifc")
    frame = document.to_geodataframe(shape="point", layers=["IfcSignal"])
    assert (list(frame["name"]), frame.crs.to_2d().to_epsg()) == (["S 12", "S 13", "S 14"], 2056)
    start = document.__geo_interface__["features"][0]["geometry"]["coordinates"][0]
    assert start[:2] == pytest.approx(
        pyproj.Transformer.from_crs(2056, 4326, always_xy=True).transform(2_642_150, 1_243_820), abs=1e-8
    )
    assert document.to_geodataframe(target_crs=pyproj.CRS(25832)).crs.to_2d().to_epsg() == 25832


def test_failures_are_exceptions_and_losses_are_warnings(tmp_path):
    with pytest.raises(chainage.FileError, match="absent"):
        chainage.read(tmp_path / "absent.xml")
    with pytest.raises(chainage.CrsError):
        chainage.read(RAILWAY, source_crs="EPSG:1")
    with pytest.raises(TypeError, match="toleranse"):
        chainage.read(RAILWAY, toleranse=1)
    with pytest.raises(chainage.LossError) as failure:
        chainage.convert(RAILWAY, tmp_path / "net.gml", to="inspire", strict=True)
    assert failure.value.report[0].code == "design-not-carried"
    with pytest.warns(chainage.LossWarning, match="design-not-carried"):
        chainage.convert(RAILWAY, tmp_path / "net.gml", to="inspire")
    with pytest.raises(FileExistsError):
        chainage.convert(RAILWAY, tmp_path / "net.gml")


def test_other_threads_run_during_a_read(tmp_path):
    # The read waits on a pipe that only this thread fills, so it would never end if it held the GIL.
    os.mkfifo(tmp_path / "pipe")
    documents = []
    reader = threading.Thread(target=lambda: documents.append(chainage.read(tmp_path / "pipe")))
    reader.start()
    (tmp_path / "pipe").write_bytes(RAILWAY.read_bytes())
    reader.join()
    assert len(documents[0].alignments) == 1


@pytest.mark.parametrize("environment", [{}, {"PROJ_DATA": "/usr/share/proj"}])
def test_the_command_is_installed_and_survives_an_older_proj(environment, tmp_path):
    words = [Path(sys.executable).with_name("chainage"), "convert", RAILWAY, "-o", "-", "--to", "geojson"]
    done = subprocess.run(words, cwd=tmp_path, env=environment, capture_output=True, check=True)
    assert json.loads(done.stdout)["features"][0]["geometry"]["coordinates"][0][:2] == pytest.approx(
        [8.0, 47.34], abs=0.01
    )


def test_templates_build_along_the_alignment(tmp_path):
    (tmp_path / "ranges.csv").write_text("from,to\n12400,12415\n")
    document = chainage.read(RAILWAY, templates=["bored-tunnel"], ranges=tmp_path / "ranges.csv")
    assert document.info["elements"] == {"IfcArchElement": 10}


def test_options_reports_and_errors_pickle(tmp_path):
    options = chainage.Options(to="inspire", strict=True)
    with pytest.raises(chainage.LossError) as loss:
        chainage.convert(RAILWAY, tmp_path / "net.gml", **pickle.loads(pickle.dumps(options)))
    with pytest.raises(chainage.FileError) as absent:
        chainage.read(tmp_path / "absent.xml")
    for error in (loss.value, absent.value):
        copy = pickle.loads(pickle.dumps(error))
        assert (type(copy), str(copy), copy.report) == (type(error), str(error), error.report)
    assert loss.value.report


def test_an_archive_is_converted_on_a_dask_cluster(tmp_path):
    (tmp_path / "archive/2019").mkdir(parents=True)
    (tmp_path / "archive/2019/line.xml").write_bytes(RAILWAY.read_bytes())
    (tmp_path / "archive/cut.xml").write_bytes(RAILWAY.read_bytes()[:900])
    example = Path(__file__).parents[1] / "examples/convert_archive.py"
    done = subprocess.run([sys.executable, example, "archive", "out"], cwd=tmp_path, capture_output=True, text=True)
    converted, failed = done.stdout.splitlines()
    assert (done.returncode, converted) == (1, "2019/line.xml: 0 losses"), done.stderr
    assert failed.startswith("cut.xml: InvalidInputError")
    assert len(geopandas.read_file(tmp_path / "out/2019/line.xml.gpkg", layer="segment")) == 21


def test_a_geoid_grid_in_geotiff_form_is_used(tmp_path):
    (tmp_path / "geoid.asc").write_text("ncols 2\nnrows 2\nxllcorner 0\nyllcorner 40\ncellsize 8\n50 50\n50 50\n")
    flags = ["-q", "-ot", "Float32", "-a_srs", "EPSG:4326", "-co", "COMPRESS=DEFLATE"]
    subprocess.run(["gdal_translate", *flags, "geoid.asc", "us_nga_egm96_15.tif"], cwd=tmp_path, check=True)
    (tmp_path / "mast.csv").write_text("longitude,latitude,z\n8,47,400\n")
    words = ["mast.csv", "--source-crs=EPSG:4326+5773", "--target-crs=EPSG:4979", "--to=geojson", "-o", "-"]
    command = [sys.executable, "-m", "chainage", "convert", *words]
    done = subprocess.run(command, cwd=tmp_path, env={"PROJ_DATA": tmp_path}, capture_output=True, check=True)
    assert json.loads(done.stdout)["features"][0]["geometry"]["coordinates"] == pytest.approx([8, 47, 450])


def test_the_wheel_ships_its_licences_and_no_libjbig():
    files = {file.name: file for file in importlib.metadata.files("chainage")}
    assert {"LICENSE-MIT", "LICENSE-APACHE"} <= files.keys()
    others = files["LICENSE-THIRD-PARTY"].read_text()
    assert all(name in others for name in ("three.js", "proj-9", "libtiff", "quick-xml"))
    libraries = [file for name, file in files.items() if ".so" in name]
    assert libraries
    assert [file.name for file in libraries if b"jbg_" in file.read_binary() or "jbig" in file.name] == []
