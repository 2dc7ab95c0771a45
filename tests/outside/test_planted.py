"""Something that no reader knows is planted in a file of each format. It must be kept or reported."""

import csv
import json
import random
import re
import sqlite3
import zipfile

import pytest
from lxml import etree
from support import RAILWAY, ROOT, attempt, convert, run

TUNNEL = ROOT / "samples/tunnel.ifc"
MARK = "Zq7planted"
SEEDS = range(6)


def assert_kept_or_reported(path, *names):
    for to in ("ifc", "geojson"):
        output, report = path.with_name(f"out.{to}"), path.with_name("report.json")
        done = attempt("convert", path, "-o", output, "--overwrite", "--report", report, "--target-crs", "native")
        said = (report.read_text() + (output.read_text() if done.returncode == 0 else "")).lower()
        assert any(name.lower() in said for name in (MARK, *names)), (to, done.stderr)


def is_header(element):
    """Readers pass over these whole, by their tables of what to ignore."""
    names = {etree.QName(each).localname for each in (element, *element.iterancestors())}
    return bool(names & {"Application", "Units", "boundedBy"})


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("what", ["element", "attribute"])
@pytest.mark.parametrize("to", ["landxml", "gml", "infragml", "inspire", "kml"])
def test_an_xml_element_or_attribute(to, what, seed, tmp_path):
    path = convert(RAILWAY, tmp_path / ("in.kml" if to == "kml" else "in.xml"), "--to", to)
    tree = etree.parse(str(path))
    host = random.Random(seed).choice([each for each in tree.iter("{*}*") if not is_header(each)])
    if what == "element":
        etree.SubElement(host, MARK).text = MARK
    else:
        host.set(MARK, MARK)
    tree.write(str(path))
    # A style is reported whole.
    is_in_style = any(etree.QName(each).localname == "Style" for each in (host, *host.iterancestors()))
    assert_kept_or_reported(path, *(['"Style"'] if is_in_style else []))


@pytest.mark.parametrize("seed", SEEDS)
def test_an_ifc_entity(seed, tmp_path):
    planted, name = random.Random(seed).choice(
        [
            (f"IFC{MARK.upper()}('{MARK}')", MARK),
            (f"IFCTASK('0000000000000000000099',$,'{MARK}',$,$,$,$,$,$,.F.,$,$,$)", "IfcTask"),
            (f"IFCDOCUMENTREFERENCE($,'{MARK}',$,$,$)", "IfcDocumentReference"),
            (f"IFCMATERIAL('{MARK}',$,$)", "IfcMaterial"),
        ]
    )
    lines = TUNNEL.read_text().splitlines()
    place = random.Random(seed).choice([index for index, line in enumerate(lines) if line.startswith("#")])
    lines.insert(place, f"#999999={planted};")
    (tmp_path / "in.ifc").write_text("\n".join(lines))
    assert_kept_or_reported(tmp_path / "in.ifc", name)


@pytest.mark.parametrize("seed", SEEDS)
def test_an_ifc_description(seed, tmp_path):
    text = TUNNEL.read_text()
    host = random.Random(seed).choice(list(re.finditer(r"=(IFC\w+)\('.{22}',\$,(?:\$|'[^']*'),(\$)", text)))
    (tmp_path / "in.ifc").write_text(f"{text[: host.start(2)]}'{MARK}'{text[host.end(2) :]}")
    types = ["descriptions of types"] if host[1].endswith("TYPE") else []
    assert_kept_or_reported(tmp_path / "in.ifc", f"{host[1]}.Description", f'"{host[1]}"', *types)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("where", ["properties", "geometry", "feature", "collection"])
def test_a_geojson_member(where, seed, tmp_path):
    path = convert(TUNNEL, tmp_path / "in.geojson")
    collection = json.loads(path.read_text())
    feature = random.Random(seed).choice([each for each in collection["features"] if each["geometry"]])
    {"collection": collection, "feature": feature, **feature}[where][MARK] = MARK
    path.write_text(json.dumps(collection))
    assert_kept_or_reported(path)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_csv_column(seed, tmp_path):
    path = convert(TUNNEL, tmp_path / "in.csv")
    rows = list(csv.reader(path.open(encoding="utf-8-sig", newline="")))
    chosen = random.Random(seed).randrange(1, len(rows))
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([*row, MARK if index in (0, chosen) else ""] for index, row in enumerate(rows))
    assert_kept_or_reported(path)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_geopackage_field(seed, tmp_path):
    path = convert(TUNNEL, tmp_path / "in.gpkg")
    with sqlite3.connect(path) as database:
        layers = sorted(name for (name,) in database.execute("SELECT table_name FROM gpkg_contents"))
    layer = random.Random(seed).choice(layers)
    run("ogrinfo", path, "-sql", f'ALTER TABLE "{layer}" ADD COLUMN {MARK} TEXT')
    run("ogrinfo", path, "-sql", f"UPDATE \"{layer}\" SET {MARK} = '{MARK}'")
    assert_kept_or_reported(path)


@pytest.mark.parametrize(("name", "to"), [("in.ifczip", "ifc"), ("in.zip", "shp")])
def test_a_member_of_an_archive(name, to, tmp_path):
    path = convert(RAILWAY, tmp_path / name, "--to", to)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr(f"{MARK}.pdf", "a drawing")
    assert_kept_or_reported(path)
