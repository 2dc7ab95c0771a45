"""Batches, and what a kill, Ctrl-C or a full disk leaves behind."""

import json
import os
import resource
import shutil
import signal
import subprocess
import time

import pytest
from support import CORPUS, PROGRAM, RAILWAY, ROOT, convert, features, needs_corpus

FIXED = {**os.environ, "SOURCE_DATE_EPOCH": "1700000000"}


def start(*words, **how):
    return subprocess.Popen([PROGRAM, "convert", *map(str, words)], env=FIXED, stderr=subprocess.DEVNULL, **how)


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("[!.]*") if path.is_file()}


def stop_midway(process, folder, count, how):
    while sum(len(set(names) - {".chainage"}) for _, _, names in os.walk(folder)) < count:
        assert process.poll() is None
        time.sleep(0.005)
    process.send_signal(how)
    assert process.wait() not in (0, 1)


@needs_corpus
def test_the_whole_corpus_converts_and_a_killed_run_resumes(tmp_path):
    # Files that differ only in their extension would get one output, and STEP fragments and rasters are no models.
    left_out = shutil.ignore_patterns("drainage", "ifcowl", "city", "terrain")
    corpus = shutil.copytree(
        CORPUS,
        tmp_path / "corpus",
        ignore=lambda folder, names: left_out(folder, names) if folder == str(CORPUS) else [],
    )
    assert start(corpus, "-o", tmp_path / "whole", "--to", "gpkg", "--report", tmp_path / "report.json").wait() == 1
    report, whole = json.loads((tmp_path / "report.json").read_text()), contents(tmp_path / "whole")
    summary = report["summary"]
    assert summary["converted"] + summary["warned"] == len(whole) > 300
    assert sum(summary.values()) == len(contents(corpus))
    # A profile or cant alone has no plan to belong to.
    failed = [each["input"].split("_")[-1] for each in report["files"] if each["status"] == "failed"]
    alone = [path.name.split("_")[-1] for ending in ("cant", "vertical") for path in corpus.rglob(f"*_{ending}.csv")]
    assert sorted(failed) == alone != []
    assert {name.rsplit(".")[-1] for name in report["passed_over"]} == {"txt", "md", "png", "jpg"}
    stop_midway(start(corpus, "-o", tmp_path / "resumed", "--to", "gpkg"), tmp_path / "resumed", 100, signal.SIGKILL)
    start(corpus, "-o", tmp_path / "resumed", "--to", "gpkg", "--update", "--report", tmp_path / "again.json").wait()
    assert json.loads((tmp_path / "again.json").read_text())["summary"]["up_to_date"] > 90
    resumed = contents(tmp_path / "resumed")
    assert [path for path in whole.keys() | resumed.keys() if whole.get(path) != resumed.get(path)] == []


def test_ctrl_c_leaves_only_whole_files(tmp_path):
    (tmp_path / "in").mkdir()
    for number in range(200):
        shutil.copy(ROOT / "samples/tunnel.ifc", tmp_path / f"in/{number}.ifc")
    stop_midway(start(tmp_path / "in", "-o", tmp_path / "out", "--to", "geojson"), tmp_path / "out", 5, signal.SIGINT)
    assert len({path.read_bytes() for path in (tmp_path / "out").iterdir() if path.name != ".chainage"}) == 1


def test_two_inputs_with_one_output_are_caught_before_any_work(tmp_path):
    for name in ("a.xml", "line.xml", "LINE.landxml"):
        shutil.copy(RAILWAY, tmp_path / name)
    assert start(tmp_path, "-o", tmp_path / "out", "--to", "ifc").wait() == 2
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("spell", [str.lower, str.upper])
def test_a_shapefile_is_one_input_with_its_side_files(spell, tmp_path):
    folder, output, report = tmp_path / "in", tmp_path / "out", tmp_path / "report.json"
    folder.mkdir()
    (tmp_path / "masts.csv").write_text("name,x,y\nM 7,2642400,1243990\n")
    convert(tmp_path / "masts.csv", folder / "masts.shp", "--source-crs", "EPSG:2056")
    for path in list(folder.iterdir()):
        path.rename(path.with_suffix(spell(path.suffix)))

    def summary(*inputs):
        assert start(*inputs, "-o", output, "--to", "geojson", "--update", "--report", report).wait() == 0
        return {status: count for status, count in json.loads(report.read_text())["summary"].items() if count}

    assert summary(folder) == {"converted": 1, "passed_over": 4}
    assert summary(*folder.iterdir()) == {"up_to_date": 1, "passed_over": 4}
    table = folder / f"masts{spell('.dbf')}"
    table.write_bytes(table.read_bytes().replace(b"M 7", b"M 8"))
    os.utime(table, (time.time() + 10,) * 2)
    assert summary(folder) == {"converted": 1, "passed_over": 4}
    assert features(output / "masts.geojson", "element")[0]["properties"]["name"] == "M 8"
    assert start(folder / f"masts{spell('.shx')}", "-o", tmp_path / "index.ifc").wait() == 1


def fill_the_disk():
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))


@pytest.mark.parametrize("extension", ["ifc", "gml", "shp", "gpkg"])
def test_a_full_disk_leaves_the_earlier_output_whole(extension, tmp_path):
    output = convert(RAILWAY, tmp_path / f"out.{extension}")
    before = contents(tmp_path)
    assert start(ROOT / "samples/tunnel.ifc", "-o", output, "--overwrite", preexec_fn=fill_the_disk).wait() == 1
    assert contents(tmp_path) == before
