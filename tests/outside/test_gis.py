"""GDAL opens our GIS output, and pyproj agrees with its coordinates."""

import math
import re

import numpy as np
import pyproj
import pytest
import shapely
from support import CORPUS, RAILWAY, chainage, convert, corpus, features, needs_corpus, run, sample

MILLIMETRE = 1e-3


def assert_on_the_map(source, path, crs, target="EPSG:4326"):
    """Every metre of each alignment lies on its line in the file, and each vertex on the alignment."""
    rows = sample(source, "--every", "0.5")
    forward = pyproj.Transformer.from_crs(crs, target, always_xy=True)
    lines = features(path, "alignment")
    for line in lines:
        exact = np.array([[row["x"], row["y"]] for row in rows if row["alignment"] == line["properties"]["name"]])
        exact = np.column_stack(forward.transform(*exact.T))
        found = np.array(line["geometry"]["coordinates"])[:, :2]
        if pyproj.CRS(target).is_geographic:
            flat = pyproj.Proj(proj="aeqd", lon_0=exact[0, 0], lat_0=exact[0, 1], ellps="WGS84")
            # An edge is straight in degrees, so it is divided before it is measured.
            found = shapely.get_coordinates(shapely.segmentize(shapely.LineString(found), 5e-5))
            exact, found = (np.column_stack(flat(*points.T)) for points in (exact, found))
        for points, other in [(exact, found), (found, exact)]:
            edges = shapely.STRtree(shapely.linestrings(np.stack([other[:-1], other[1:]], axis=1)))
            assert edges.query_nearest(shapely.points(points), return_distance=True)[1].max() < MILLIMETRE
    return len(lines)


@pytest.mark.parametrize("target", ["EPSG:4326", "EPSG:25832", "EPSG:3035"])
def test_the_sample_is_where_pyproj_puts_it(target, tmp_path):
    path = convert(RAILWAY, tmp_path / "out.geojson", *([] if target == "EPSG:4326" else ["--target-crs", target]))
    assert assert_on_the_map(RAILWAY, path, "EPSG:2056", target) == 1
    listing = run("ogrinfo", "-so", "-al", path)
    assert "Feature Count: 56" in listing
    assert f'"EPSG",{target[5:]}' in listing or (target == "EPSG:4326" and "WGS 84" in listing)


@needs_corpus
def test_al01_puts_eleven_tracks_on_the_map(tmp_path):
    source = CORPUS / "exchanges/AL01/BC001_Alignment.xml"
    model = convert(source, tmp_path / "al01.ifc", "--source-crs", "EPSG:2056")
    assert assert_on_the_map(source, convert(model, tmp_path / "al01.geojson"), "EPSG:2056") == 11


@pytest.mark.parametrize("flags", [[], ["-lco", "RFC7946=YES"], ["-t_srs", "EPSG:2056"], ["-dim", "XY"]], ids=str)
def test_the_design_survives_being_saved_by_gdal(flags, tmp_path):
    run(
        "ogr2ogr",
        *flags,
        tmp_path / "saved.geojson",
        convert(RAILWAY, tmp_path / "out.geojson", *(["--target-crs", "native"] if "-t_srs" in flags else [])),
    )
    chainage("convert", tmp_path / "saved.geojson", "-o", tmp_path / "back.xml", "--strict")
    for ours, theirs in zip(
        sample(RAILWAY, "--every", "50"), sample(tmp_path / "back.xml", "--every", "50"), strict=True
    ):
        assert theirs.pop("alignment") == ours.pop("alignment")
        assert theirs == pytest.approx(ours, abs=1e-6, rel=0)


@pytest.mark.parametrize("path", corpus("ifc/georeferencing/*.ifc"))
def test_georeferenced_models_land_where_their_own_statement_puts_them(path, tmp_path):
    """The expected place is worked out here from the file's numbers, with pyproj."""
    text = path.read_text(encoding="latin-1")
    operation = re.search(r"IFC(MAPCONVERSION|RIGIDOPERATION)\w*\(#\d+,\s*#\d+,(.*)\);", text)
    numbers = [float(each) for each in re.findall(r"-?\d+\.\d*(?:E[-+]?\d+)?", operation[2])]
    # A marker is added to the file: on the model, where that is drawn in map coordinates.
    drawn = re.search(r"POINT\(\((\d{6}\.\d*), ?(\d{7}\.\d*)", text) if numbers[0] == 0 else None
    x, y = (float(drawn[1]), float(drawn[2])) if drawn else (30.0, 40.0)
    marker = f"""#900001=IFCCARTESIANPOINT(({x},{y},0.));#900002=IFCAXIS2PLACEMENT3D(#900001,$,$);
        #900003=IFCLOCALPLACEMENT($,#900002);
        #900004=IFCSIGN('0000000000000000000000',$,'Marker',$,$,#900003,$,$,$);"""
    head, tail = text.rsplit("ENDSEC;", 1)
    (tmp_path / "marked.ifc").write_text(f"{head}{marker}ENDSEC;{tail}", encoding="latin-1")

    def marker_with(*flags):
        written = features(convert(tmp_path / "marked.ifc", tmp_path / "out.geojson", *flags), "element")
        return next(each for each in written if each["properties"]["name"] == "Marker")["geometry"]["coordinates"][:2]

    turn = complex(*numbers[3:5]) if len(numbers) > 4 else 1
    step = complex(x, y) * turn / abs(turn)
    place = numbers[0] + step.real, numbers[1] + step.imag
    wkt = re.search(r"(?s)IFCWELLKNOWNTEXT\('(.*?)',\s*#", text)
    if wkt and "..." in wkt[1]:
        # This file leaves out most of its WKT, so only its map coordinates can be known.
        assert marker_with("--target-crs", "native") == pytest.approx(place, abs=1e-3)
        return
    crs = pyproj.CRS(wkt[1] if wkt else re.search(r"CRS\('(EPSG:\d+)", text)[1])
    if crs.is_geographic:
        on_ellipsoid = math.hypot(x, y) * 6_380_000 / (6_380_000 + numbers[2])
        place = crs.get_geod().fwd(*numbers[:2], math.degrees(math.atan2(x, y)), on_ellipsoid)[:2]
    expected = pyproj.Transformer.from_crs(crs.to_2d(), 4326, always_xy=True).transform(*place)
    assert pyproj.Geod(ellps="WGS84").inv(*marker_with(), *expected)[2] < 1e-3
