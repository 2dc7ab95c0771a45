"""`--verify` raises no false alarm, and `diff` misses no change."""

import json
import shutil

import pytest
from support import CASES, CORPUS, RAILWAY, ROOT, attempt, convert, features, needs_corpus, reported

NATIVE = ("--target-crs", "native")
FIDELITY = CASES / "fidelity"


@pytest.mark.parametrize(
    ("name", "extension", "flags", "code"),
    [
        ("assembly-without-shape.ifc", "xml", NATIVE, "not-converted"),
        ("draft-class-renamed.ifc", "ifc", (), "class-mapped"),
        ("cross-sections.xml", "gpkg", NATIVE, "verified"),
        ("cross-sections.xml", "geojson", NATIVE, "verified"),
        ("surface-with-unused-point.xml", "geojson", NATIVE, "not-converted"),
        ("two-elements-with-one-id.ifc", "geojson", NATIVE, "verified"),
        ("surface-of-break-lines-only.xml", "geojson", NATIVE, "verified"),
        ("latitude-before-longitude.ifc", "ifc", (), "georeference-repaired"),
    ],
)
def test_what_the_report_states_is_no_difference(name, extension, flags, code, tmp_path):
    entries = reported(CASES / "verify" / name, tmp_path / f"out.{extension}", "--verify", *flags)
    assert {"verified", code} <= {each["code"] for each in entries}


def test_a_latitude_before_its_longitude_is_put_in_its_place(tmp_path):
    output = convert(CASES / "verify/latitude-before-longitude.ifc", tmp_path / "out.geojson", "--shape", "point")
    places = [
        each["geometry"]["coordinates"][:2] for each in json.loads(output.read_text())["features"] if each["geometry"]
    ]
    assert places[0] == pytest.approx([135, 35], abs=0.01)


def test_an_output_in_feet_says_so_to_a_later_run(tmp_path):
    source = CASES / "verify/surface-in-feet-without-crs.xml"
    output = convert(source, tmp_path / "out.geojson", "--verify", *NATIVE)
    assert features(output, "surface")[0]["properties"]["length_unit"].endswith("ft")
    assert "moved" not in attempt("diff", source, output).stdout


@pytest.mark.parametrize("flags", [("--layers", "IfcSignal"), ("--shape", "point"), ("--shape", "footprint")])
def test_what_the_options_leave_out_is_no_difference(flags, tmp_path):
    entries = reported(ROOT / "samples/tunnel.ifc", tmp_path / "out.gpkg", "--verify", *flags)
    assert {"verified", "left-out-on-request"} <= {each["code"] for each in entries}


@pytest.mark.parametrize("extension", ["ifc", "xml", "geojson", "gml", "gpkg", "kml", "csv"])
@pytest.mark.parametrize("sample", [RAILWAY, ROOT / "samples/tunnel.ifc"], ids=["railway", "tunnel"])
def test_our_own_files_read_back_with_no_notes(sample, extension, tmp_path):
    output = convert(sample, tmp_path / f"out.{extension}", "--verify")
    entries = reported(output, tmp_path / f"again.{extension}")
    # These speak of writing it again.
    of_writing = ("crs-", "heights-", "class-mapped", "ifc-practice", "ifc-rule-met")
    of_reading = [each for each in entries if not each["code"].startswith(of_writing)]
    assert of_reading == []


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        # 3 m of 0.4 m square, and of that less 0.38 m square.
        ("hollow", ["Column 1", "0.480 m³ → 0.0468 m³"]),
        ("hollow-steel", ["0.480 m³ → 0.0468 m³", "material: Concrete → Steel"]),
        ("brace-reversed", ["Brace 1", "shape: the surfaces lie up to 2."]),
        ("other-material", ["Column 1", "material: Concrete → Steel"]),
        ("other-container", ["Column 1", "container: North → South"]),
        ("other-assembly", ["Brace 1", "part of: Frame 1 → Frame 2"]),
        ("other-group", ["Column 1", "group: Stage 1 → Stage 2"]),
        ("other-tag", ["Column 1", "Tag: C1 → C9"]),
        ("other-description", ["Column 1", "description: To be kept → To be removed"]),
        ("other-type", ["Column 1", "type: Type A → Type B"]),
        ("other-classification", ["Column 1", "28.1 → 28.2"]),
        ("other-colour", ["Column 1", "colour: (0.5, 0.5, 0.5) → (1, 0, 0)"]),
        ("other-facility-property", ["North", "Design.Speed: 160 → 80"]),
        ("unconnected", ["Column 1", "connected to: Brace 1 → none"]),
    ],
)
def test_diff_names_each_change(name, phrases):
    done = attempt("diff", FIDELITY / "column.ifc", FIDELITY / f"column-{name}.ifc")
    assert done.returncode == 1
    assert [phrase for phrase in phrases if phrase not in done.stdout] == [], done.stdout


def test_diff_gives_the_changes_as_a_layer(tmp_path):
    moved = tmp_path / "moved.xml"
    moved.write_text(RAILWAY.read_text().replace('appliedCant="135', 'appliedCant="137'))
    done = attempt("diff", RAILWAY, moved, "-o", tmp_path / "changes.geojson")
    assert done.returncode == 1
    assert "differs over" in done.stdout
    changes = json.loads((tmp_path / "changes.geojson").read_text())["features"]
    assert {each["geometry"]["type"] for each in changes} == {"LineString"}
    assert "cant 2.0 mm" in json.dumps(changes[0]["properties"])


@needs_corpus
@pytest.mark.parametrize("to", ["ifc", "landxml", "geojson", "gpkg"])
def test_every_real_file_that_converts_passes_verify(to, tmp_path):
    (tmp_path / "in").mkdir()
    for number, path in enumerate(sorted(CORPUS.rglob("*"))):
        if path.suffix.lower() in (".ifc", ".ifczip", ".xml", ".gml", ".geojson"):
            shutil.copy(path, tmp_path / f"in/{number}-{path.name}")
    report = tmp_path / "report.json"
    flags = NATIVE if to == "geojson" else ()
    attempt("convert", tmp_path / "in", "-o", tmp_path / "out", "--to", to, "--verify", "--report", report, *flags)
    files = json.loads(report.read_text())["files"]
    codes = [(each["input"], entry["code"]) for each in files for entry in each["entries"]]
    assert [name for name, code in codes if code == "verify-differs"] == []
    assert sum(code == "verified" for _, code in codes) > 320


@pytest.mark.parametrize("flags", [("--units", "mm"), ("--target-crs", "EPSG:25832")])
def test_a_model_that_cannot_be_copied_as_it_is_still_verifies(flags, tmp_path):
    entries = reported(ROOT / "samples/tunnel.ifc", tmp_path / "out.ifc", "--verify", *flags)
    assert "verified" in {each["code"] for each in entries}
