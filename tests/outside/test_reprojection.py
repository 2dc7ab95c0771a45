"""Designs on another map, against pyproj; and real GIS lines as designs."""

import json

import numpy as np
import pyproj
import pytest
from support import CORPUS, assert_valid_xml, convert, corpus, info, needs_corpus, sample, valid_ifc


def columns(rows, *names):
    return np.array([[row[name] for name in names] for row in rows])


@needs_corpus
@pytest.mark.parametrize("extension", ["xml", "ifc"])
def test_a_design_moves_to_another_crs_and_back_within_a_millimetre(extension, tmp_path):
    source = CORPUS / "exchanges/AL01/BC001_Alignment.xml"
    there = convert(source, tmp_path / f"there.{extension}", "--source-crs", "EPSG:2056", "--target-crs", "EPSG:25832")
    back = convert(there, tmp_path / f"back.{extension}", "--target-crs", "EPSG:2056")
    transformer = pyproj.Transformer.from_crs(2056, 25832, always_xy=True)
    for before, after in zip(info(source)["alignments"], info(back)["alignments"], strict=True):
        assert after["equations"] == before["equations"]
        for first in range(0, int(before["length"]), 10_000):
            # Each place is named by its station, so this checks the chainage too.
            stations = ",".join(
                str(before["start_station"] + 0.5 + metre)
                for metre in range(first, min(first + 10_000, int(before["length"])))
            )
            rows = [
                columns(sample(path, "--alignment", before["name"], "--station", stations), "x", "y", "z")
                for path in (source, there, back)
            ]
            expected = np.c_[np.array(transformer.transform(*rows[0][:, :2].T)).T, rows[0][:, 2]]
            assert np.linalg.norm(rows[1] - expected, axis=1).max() < 1e-3
            assert np.linalg.norm(rows[2] - rows[0], axis=1).max() < 1e-3


@pytest.mark.parametrize("path", corpus("gis/*.geojson"))
def test_map_lines_fit_within_two_metres(path, tmp_path):
    valid_ifc(convert(path, tmp_path / "out.ifc", "--fit", "--tolerance", 2, "--report", tmp_path / "report.json"))
    entries = json.loads((tmp_path / "report.json").read_text())["entries"]
    assert {"fitted", "working-crs"} <= {entry["code"] for entry in entries}
    # One of the lines that mark Ueno station doubles back on itself.
    missed = [entry["subject"] for entry in entries if entry["code"] == "fit-beyond-tolerance"]
    assert missed == (["上野 (3)"] if path.stem == "jp_yamanote" else [])
    assert_valid_xml(convert(tmp_path / "out.ifc", tmp_path / "out.xml"), "landxml/LandXML-1.2.xsd")
