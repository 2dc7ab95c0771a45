"""Running chainage, and finding the reference files."""

import contextlib
import csv
import io
import json
import math
import os
import shutil
import subprocess
from pathlib import Path

import ifcopenshell
import ifcopenshell.validate
import pytest
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("CHAINAGE", str(ROOT / "target/release/chainage"))
SHARED = Path(os.environ.get("CHAINAGE_SHARED", ROOT.parent / "shared"))
CORPUS = SHARED / "corpus"
RAILWAY = ROOT / "samples/railway.xml"
TUNNEL = ROOT / "samples/tunnel.ifc"
CASES = ROOT / "tests/cases"
NODE_MODULES = Path(os.environ.setdefault("NODE_PATH", str(ROOT / "target/node/node_modules")))

needs_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason="the reference files are not there")


def corpus(*patterns):
    """The matching files as test parameters, or one skipped parameter."""
    if not CORPUS.is_dir():
        return [pytest.param(None, marks=needs_corpus, id="corpus")]
    found = [pytest.param(path, id=path.name) for pattern in patterns for path in sorted(CORPUS.glob(pattern))]
    assert found, patterns
    return found


def run(*words):
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def chainage(*words):
    return run(PROGRAM, *words)


def convert(source, output, *flags):
    chainage("convert", source, "-o", output, *flags)
    return output


def info(path):
    return json.loads(chainage("info", path, "--json"))


def sample(path, *flags):
    rows = csv.DictReader(io.StringIO(chainage("sample", path, *flags)))
    return [
        {key: text if key == "alignment" else float(text) if text else None for key, text in row.items()}
        for row in rows
    ]


def features(path, kind):
    every = json.loads(Path(path).read_text(encoding="utf-8"))["features"]
    return [feature for feature in every if feature["properties"]["kind"] == kind]


def valid_ifc(path):
    """The file, after IfcOpenShell has checked it against the schema and its rules."""
    logger = ifcopenshell.validate.json_logger()
    model = ifcopenshell.open(str(path))
    lists = [each for each in model.by_type("IfcPropertyListValue") if len(each.ListValues or ()) > 100]
    ifcopenshell.validate.validate(str(path), logger, express_rules=not lists)
    if lists:
        # The rule that a list's values have one type takes quadratic time. One value of each type shows the same.
        for each in lists:
            kinds = {value.is_a(): value.wrappedValue for value in each.ListValues}
            each.ListValues = [model.create_entity(*kind) for kind in kinds.items()]
        ifcopenshell.validate.validate(model, logger, express_rules=True)
    faults = [(str(each.get("instance"))[:200], each.get("attribute"), each["message"]) for each in logger.statements]
    assert not faults, faults[:3]
    return ifcopenshell.open(str(path))


def assert_valid_xml(path, schema):
    os.environ["XML_CATALOG_FILES"] = str(SHARED / "specs/xsd/catalog.xml")
    run("xmllint", "--nonet", "--noout", "--schema", SHARED / "specs/xsd" / schema, path)


def attempt(*words, **how):
    """Runs chainage, whatever comes of it."""
    return subprocess.run([PROGRAM, *map(str, words)], capture_output=True, text=True, **how)


def reported(source, output, *flags):
    """Converts, and returns the entries of the report."""
    report = Path(f"{output}.report")
    convert(source, output, "--report", report, *flags)
    return json.loads(report.read_text(encoding="utf-8"))["entries"]


def subjects(entries, *codes):
    return {each["subject"] for each in entries if each["code"] in codes and each.get("subject")}


@contextlib.contextmanager
def browser():
    """Headless Chromium, with WebGL in software."""
    flags = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-background-networking"]
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=shutil.which("chromium"), args=flags)


def avenue(path):
    """CityJSON with 120 trees, 10 m apart eastwards, that share one cone of 2,000 faces and are turned and doubled."""
    sides = 1000
    angles = [math.tau * step / sides for step in range(sides)]
    ring = [[round(math.cos(angle), 6), round(math.sin(angle), 6), 0] for angle in angles]
    faces = [[[step, (step + 1) % sides, sides]] for step in range(sides)]
    faces += [[[(step + 1) % sides, step, sides + 1]] for step in range(sides)]
    cone = {"type": "Solid", "lod": "2", "boundaries": [faces], "material": {"look": {"value": 0}}}
    matrix = [0, -2, 0, 0, 2, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 1]
    use = {"type": "GeometryInstance", "template": 0, "transformationMatrix": matrix}
    trees = {
        f"Tree {n}": {"type": "SolitaryVegetationObject", "geometry": [use | {"boundaries": [n]}]} for n in range(120)
    }
    city = {
        "type": "CityJSON",
        "version": "2.0",
        "metadata": {"referenceSystem": "https://www.opengis.net/def/crs/EPSG/0/25832"},
        "transform": {"scale": [1, 1, 1], "translate": [400000, 5400000, 300]},
        "vertices": [[10 * n, 0, 0] for n in range(120)],
        "CityObjects": trees,
        "appearance": {"materials": [{"name": "leaves", "diffuseColor": [0.1, 0.6, 0.2]}]},
        "geometry-templates": {"templates": [cone], "vertices-templates": [*ring, [0.5, 0, 3], [0, 0, 0]]},
    }
    path.write_text(json.dumps(city))
    return path
