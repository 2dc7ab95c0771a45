"""A script written against the Python package of afd8cc9. It is never edited."""

import warnings
from pathlib import Path

import chainage
import numpy as np
import pytest

INPUTS = Path(__file__).parent / "inputs"
RAILWAY = INPUTS / "railway.xml"


def test_a_document_is_read_sampled_and_written(tmp_path):
    document = chainage.read([RAILWAY, INPUTS / "ground.xml"])
    assert isinstance(document, chainage.Document) and isinstance(chainage.__version__, str)
    assert (document.crs, document.info["format"]) == ("EPSG:2056+5728", "landxml")
    assert all(isinstance(entry, chainage.Entry) for entry in document.report)

    track = document.alignments[0]
    assert isinstance(track, chainage.Alignment)
    assert (track.name, track.length) == ("Track 1", 4600)
    rows = track.sample(np.array([0.0, 500.0]))
    columns = "distance station x y z direction curvature gradient cant_left cant_right"
    assert list(rows.dtype.names[:10]) == columns.split()
    assert (rows["x"][0], rows["y"][0], rows["z"][0]) == pytest.approx((2642150, 1243820, 412.3), abs=1e-6)
    assert (rows["curvature"][1], rows["cant_right"][1]) == pytest.approx((1 / 900, 0.12))
    assert track.sample(station=14_525)["distance"] == pytest.approx(2100)

    found = track.locate(rows["x"], rows["y"])
    assert list(found.dtype.names[:3]) == ["distance", "station", "offset"]
    assert found["station"] == pytest.approx([12_400, 12_900])

    document.write(tmp_path / "line.ifc")
    assert chainage.read(tmp_path / "line.ifc").alignments[0].length == pytest.approx(4600)
    assert document.__geo_interface__["type"] == "FeatureCollection"
    assert {"alignment", "segment", "surface"} <= set(document.to_geodataframe()["kind"])


def test_every_option_is_taken(tmp_path):
    options = chainage.Options(
        from_format="landxml",
        to="geojson",
        source_crs="EPSG:2056",
        target_crs="native",
        tolerance=0.01,
        units="m",
        shape="footprint",
        layers=[],
        mapping="osm",
        fit=False,
        verify=True,
        strict=False,
        overwrite=True,
    )
    report = chainage.convert(RAILWAY, tmp_path / "line.txt", **options)
    entry = next(entry for entry in report if entry.code == "verified")
    assert (entry.severity, entry.size, entry.count) == ("note", None, 1)
    assert entry.message and hasattr(entry, "subject") and hasattr(entry, "place")


def test_failures_have_their_classes(tmp_path):
    (tmp_path / "taken.ifc").write_text("not a model")
    calls = {
        chainage.FileError: lambda: chainage.read(tmp_path / "missing.xml"),
        chainage.OutputExistsError: lambda: chainage.convert(RAILWAY, tmp_path / "taken.ifc"),
        chainage.InvalidInputError: lambda: chainage.read(tmp_path / "taken.ifc"),
        chainage.CrsError: lambda: chainage.read(RAILWAY, source_crs="EPSG:0"),
        chainage.UsageError: lambda: chainage.convert(RAILWAY, tmp_path / "a.ifc", tolerance=-1),
        chainage.LossError: lambda: chainage.convert(RAILWAY, tmp_path / "a.gml", to="inspire", strict=True),
    }
    for failure, call in calls.items():
        with pytest.raises(failure) as raised:
            call()
        assert isinstance(raised.value, chainage.ChainageError) and isinstance(raised.value.report, tuple)


def test_a_loss_is_a_warning(tmp_path):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        chainage.convert(RAILWAY, tmp_path / "a.gml", to="inspire")
    assert any(issubclass(each.category, chainage.LossWarning) for each in caught)
    assert issubclass(chainage.LossWarning, chainage.ChainageWarning)
