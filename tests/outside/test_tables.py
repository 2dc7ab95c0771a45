"""Tables, workbooks and archives as engineers bring them."""

import gzip
import json
import math
import zipfile

import openpyxl
import pytest
from support import CASES, RAILWAY, attempt, chainage, convert, features, info, reported, run, sample

TABLES = CASES / "tables"
LINE = TABLES / "line.xml"
SWISS = ["--source-crs", "EPSG:2056", "--target-crs", "EPSG:2056"]
SIGNALS = [2600650, 1200003.2, 400, 2612650, 1199997.5, 400]
POINTS = [2600650, 1200003.2, 405.5, 2612650, 1199997.5, 406.25]


def merged(table, tmp_path, *flags, line=LINE):
    output = tmp_path / "out.geojson"
    chainage("convert", line, table, "--merge", "-o", output, "--target-crs", "native", "--overwrite", *flags)
    return features(output, "element")


def places(found):
    return [number for each in found for number in each["geometry"]["coordinates"]]


def write(tmp_path, text, name="table.csv"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / name


def plan(path, tmp_path, *flags):
    output = convert(path, tmp_path / "plan.geojson", "--target-crs", "native", "--overwrite", *flags)
    return [each["properties"] for each in features(output, "segment")]


def by_libreoffice(path, extension, tmp_path):
    folder = tmp_path / "saved"
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    run("soffice", profile, "--headless", "--convert-to", extension, "--outdir", folder, path)
    return folder / f"{path.stem}.{extension}"


@pytest.mark.parametrize(
    "name",
    [
        "chainage-in-km.csv",
        "offset-in-mm.csv",
        "unit-without-brackets.csv",
        "station-km-prefix.csv",
        "station-km-plus-metres.csv",
        "station-prefix-with-digit.csv",
        "offset-with-side-letter.csv",
        "side-column.csv",
        "side-column-german.csv",
        "side-column-chinese.csv",
        "headings-chinese.csv",
        "names-in-gbk.csv",
        "signals.xlsx",
        "signals.csv.gz",
    ],
)
def test_signals_stand_where_the_clean_table_has_them(name, tmp_path):
    assert places(merged(TABLES / name, tmp_path, "--strict", "--verify")) == pytest.approx(SIGNALS, abs=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        "Signals of lot 3\n\nName,Position,\n,Chainage,Offset\n"
        ",km,mm\nS1,0.650,3200\nS2,12.650,(2500)\nTotal,13.3,700\n",
        "Name;km;m;Abstand links;Abstand rechts\nS1;0;650;3,2;\nS2;12;650;;2,5\nSumme;;;3,2;2,5\n",
        "Nom;PK;Déport (m);Côté\nS1;0,650;3,2;G\nS2;12,650;2,5;D\n",
        "name;station;offset\nS1;650;3,2\nS2;12.650;2,5-\n",
        "名称,キロ程,離れ\nS1,0k650m,左３．２\nS2,12k650m,右２．５\n",
        'name,station,"Offset (m, + right)"\nS1,650,-3.2\nname,station,"Offset (m, + right)"\nS2,12650,2.5\n',
    ],
)
def test_layouts_and_spellings(text, tmp_path):
    assert places(merged(write(tmp_path, text), tmp_path, "--verify")) == pytest.approx(SIGNALS, abs=1e-6)


@pytest.mark.parametrize("name", ["lengths-in-feet.csv", "station-american.csv"])
def test_feet(name, tmp_path):
    assert places(merged(TABLES / name, tmp_path, "--strict")) == pytest.approx([2600381, 1200003.048, 400], abs=1e-6)


def test_metres_beside_a_line_in_feet(tmp_path):
    [signal] = merged(TABLES / "metres-beside-a-line-in-feet.csv", tmp_path, line=TABLES / "line-in-feet.xml")
    found = [signal["properties"][name] for name in ("station", "offset")]
    assert found == pytest.approx([381 * 3937 / 1200, 3 * 3937 / 1200], abs=1e-5)


def test_stations_keep_their_prefixes_and_their_kilometres(tmp_path):
    found = merged(TABLES / "station-prefixes.csv", tmp_path)
    assert [each["properties"]["prefix"] for each in found] == ["DK", "CK"]
    assert merged(TABLES / "station-short-metres.csv", tmp_path)[0]["properties"]["station"] == 12050


@pytest.mark.parametrize(
    ("name", "cell"), [("station-unreadable.csv", "near the bridge"), ("offset-unreadable.csv", "n/a")]
)
def test_an_unreadable_cell_is_a_loss_and_no_place(name, cell, tmp_path):
    done = attempt("convert", LINE, TABLES / name, "--merge", "-o", tmp_path / "strict.geojson", "--strict")
    assert done.returncode == 1
    assert f'"{cell}"' in done.stderr
    assert "line 3" in done.stderr
    second = merged(TABLES / name, tmp_path)[1]
    assert second["geometry"] is None
    assert cell in second["properties"].values()


def test_a_height_beside_a_station(tmp_path):
    assert places(merged(TABLES / "height-beside-station.csv", tmp_path, "--strict", "--verify")) == pytest.approx(
        POINTS, abs=1e-6
    )


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("height-heading-hoehe.csv", []),
        ("height-heading-rl.csv", []),
        ("headings-german.csv", []),
        ("points-pnezd.csv", ["--column", "name=1", "--column", "y=2", "--column", "x=3", "--column", "z=4"]),
    ],
)
def test_points(name, flags, tmp_path):
    output = convert(TABLES / name, tmp_path / "out.geojson", *SWISS, "--strict", "--verify", *flags)
    assert places(features(output, "element")) == pytest.approx(POINTS, abs=1e-6)


def test_a_table_without_a_header_names_the_flag(tmp_path):
    assert "--column" in attempt("info", TABLES / "points-pnezd.csv").stderr


def test_codes_stay_text(tmp_path):
    output = convert(TABLES / "codes-like-numbers.csv", tmp_path / "out.geojson", *SWISS, "--strict", "--verify")
    first = features(output, "element")[0]["properties"]
    assert [first[name] for name in ("drawing", "part", "version", "serial")] == ["007", "1E5", "1.10", "+4130"]


@pytest.mark.parametrize(
    ("name", "encoding", "names"),
    [
        ("names-in-gbk.csv", "gbk", ["进站信号机", "接触网支柱基础"]),
        ("names-in-shift-jis.csv", "shift_jis", ["場内信号機", "トンネル入口の標識"]),
    ],
)
def test_encodings_are_detected_or_named(name, encoding, names, tmp_path):
    for flags in ([], ["--encoding", encoding]):
        assert [each["properties"]["name"] for each in merged(TABLES / name, tmp_path, *flags)] == names


def test_a_range_follows_the_alignment(tmp_path):
    [barrier] = merged(TABLES / "from-to-chainage.csv", tmp_path, "--strict", "--verify")
    assert barrier["geometry"]["coordinates"] == [[2600650, 1200003.2, 400], [2600900, 1200003.2, 400]]
    assert [barrier["properties"][name] for name in ("start_station", "end_station")] == [650, 900]


@pytest.mark.parametrize("name", ["direction-in-degrees.csv", "direction-in-gon.csv"])
def test_directions(name):
    [end] = sample(TABLES / name, "--at", 1000)
    assert [end["x"], end["y"]] == pytest.approx([2600707.107, 1200707.107], abs=1e-3)
    assert " from " in attempt("info", TABLES / name).stderr


@pytest.mark.parametrize(
    ("name", "distance", "key", "value"),
    [
        ("cant-in-mm.csv", 500, "cant_right", 0.12),
        ("gradient-in-percent.csv", 1000, "z", 408),
        ("pvi-table.csv", 500, "z", 409.25),
    ],
)
def test_profiles_and_cant(name, distance, key, value, tmp_path):
    chainage(
        "convert",
        TABLES / "clean-plan.csv",
        TABLES / name,
        "--merge",
        "-o",
        tmp_path / "out.ifc",
        "--strict",
        "--verify",
    )
    assert sample(tmp_path / "out.ifc", "--at", distance)[0][key] == pytest.approx(value)


def test_intersection_points_and_cant_by_station(tmp_path):
    found = plan(TABLES / "pi-table.csv", tmp_path, "--strict", "--verify")
    assert [each["type"] for each in found] == ["line", "clothoid", "arc", "clothoid", "line"]
    assert [each["length"] for each in found] == pytest.approx([683.166, 100, 414.801, 100, 683.166], abs=1e-3)
    assert found[2]["start_radius"] == 800

    cant = write(tmp_path, "Station;Überhöhung (mm)\n683,166;0\n783,166;120\n1197,967;120\n1297,967;0\n")
    chainage("convert", TABLES / "pi-table.csv", cant, "--merge", "-o", tmp_path / "out.xml")
    [middle] = sample(tmp_path / "out.xml", "--at", 733.166)
    assert [middle["cant_left"], middle["cant_right"]] == pytest.approx([0, 0.06], abs=1e-6)


def test_an_element_list_needs_only_one_start(tmp_path):
    quarter = 250 * math.pi
    rows = "Element;km;Radius;Seite;Rechtswert;Hochwert;Richtung (gon)\n"
    rows += f"Gerade;1,0;;;0;0;100\nBogen;1,2;500;rechts;;;\n;{1.2 + quarter / 1000};;;;;\n"
    [end] = sample(write(tmp_path, rows.replace(".", ",")), "--station", 1200 + quarter - 1e-6)
    assert [end["x"], end["y"]] == pytest.approx([700, -500], abs=1e-5)


def test_a_users_own_words(tmp_path):
    words = write(
        tmp_path, 'version = 1\nstation = ["Pikietaż"]\noffset = ["Odsunięcie"]\nright = ["prawa"]\n', "words.toml"
    )
    table = write(tmp_path, "name,Pikietaż,Odsunięcie\nS1,650,3.2\nS2,12650,2.5 prawa\n")
    assert places(merged(table, tmp_path, "--headings", words)) == pytest.approx(SIGNALS, abs=1e-6)


def test_the_attributes_of_a_gis_are_read_as_a_table(tmp_path):
    rows = [
        {"chainage_km": 0.65, "Offset_mm": 3200, "Side": "L"},
        {"chainage_km": 12.65, "Offset_mm": 2500, "Side": "R"},
    ]
    layer = {
        "type": "FeatureCollection",
        "features": [{"type": "Feature", "geometry": None, "properties": row} for row in rows],
    }
    assert places(merged(write(tmp_path, json.dumps(layer), "layer.geojson"), tmp_path)) == pytest.approx(
        SIGNALS, abs=1e-6
    )


def test_info_shows_the_columns():
    found = [(each["heading"], each["role"], each["unit"]) for each in info(TABLES / "chainage-in-km.csv")["columns"]]
    assert found == [("name", "name", None), ("Chainage (km)", "station", "km"), ("offset", "offset", "m")]
    assert "points of vertical intersection" in chainage("info", TABLES / "pvi-table.csv")


@pytest.mark.parametrize("name", ["line.xml.gz", "landxml-in-a-zip.zip"])
def test_archives(name, tmp_path):
    assert info(convert(TABLES / name, tmp_path / "out.ifc", "--strict"))["alignments"][0]["length"] == 15000


def test_a_delivery_is_merged_and_what_is_unknown_is_named(tmp_path):
    output = convert(TABLES / "delivery-of-three-files.zip", tmp_path / "out.geojson", *SWISS, "--strict", "--verify")
    assert (len(features(output, "alignment")), len(features(output, "element"))) == (1, 3)
    with zipfile.ZipFile(tmp_path / "in.zip", "w") as archive:
        archive.write(LINE, "../../line.xml")
        archive.writestr("docs/report.pdf", b"%PDF-1.7")
    losses = [
        each["subject"] for each in reported(tmp_path / "in.zip", tmp_path / "out.ifc") if each["severity"] == "loss"
    ]
    assert losses == ["docs/report.pdf"]


def test_an_archive_that_unpacks_too_far_is_refused(tmp_path):
    (tmp_path / "in.csv.gz").write_bytes(gzip.compress(b"x,y\n" + b"0" * (70 << 20)))
    assert "200 times" in attempt("info", tmp_path / "in.csv.gz").stderr


def test_a_workbook_with_merged_cells_formats_and_several_sheets(tmp_path):
    book = openpyxl.Workbook()
    signals = book.active
    for row in [["Name", "Position"], [None, "Chainage (km)", "Offset"], ["S1", 0.65, 3.2], ["S2", 12.65, -2.5]]:
        signals.append(row)
    signals.merge_cells("A1:A2")
    signals.merge_cells("B1:C1")
    profile = book.create_sheet("Profile")
    profile.append(["Start Dist Along", "Horizontal Length", "Start Height", "Gradient (%)"])
    profile.append([0, 1000, 400, 0.008])
    profile["D2"].number_format = "0.0%"
    book.create_sheet("Notes").append(["Checked"])
    book.save(tmp_path / "in.xlsx")

    for source in [
        tmp_path / "in.xlsx",
        *(by_libreoffice(tmp_path / "in.xlsx", each, tmp_path) for each in ("xls", "ods")),
    ]:
        assert places(merged(source, tmp_path, "--sheet", "sheet", "--strict")) == pytest.approx(SIGNALS, abs=1e-6)
        done = attempt(
            "convert", TABLES / "clean-plan.csv", source, "--merge", "-o", tmp_path / "out.xml", "--overwrite"
        )
        assert "sheet Notes" in done.stderr
        assert sample(tmp_path / "out.xml", "--at", 1000)[0]["z"] == pytest.approx(408)


def test_our_table_is_the_same_with_its_headings_in_capitals(tmp_path):
    table = convert(RAILWAY, tmp_path / "line.csv")
    header, rows = table.read_text().split("\n", 1)
    (tmp_path / "capitals.csv").write_text(f"{header.upper()}\n{rows}")
    assert convert(tmp_path / "capitals.csv", tmp_path / "again.csv").read_text() == table.read_text()


def test_our_workbook_comes_back_from_libreoffice(tmp_path):
    ours = convert(RAILWAY, tmp_path / "railway.xlsx", "--verify")
    book = openpyxl.load_workbook(ours)
    assert {"Plan", "Intersection points", "Profile", "Cant", "Equations and posts"} <= set(book.sheetnames)
    assert all(sheet.freeze_panes == "A2" for sheet in book)
    headings = [cell.value for cell in book["Plan"][1]]
    assert isinstance(book["Plan"][2][headings.index("Start Point X (m)")].value, int | float)

    done = attempt("diff", ours, by_libreoffice(ours, "xlsx", tmp_path), "--tolerance", "0.000001")
    assert (done.returncode, done.stderr) == (0, ""), done.stdout
    book["Intersection points"]["E3"] = 999
    book.save(tmp_path / "edited.xlsx")
    assert "no longer agrees" in attempt("info", tmp_path / "edited.xlsx").stderr


def test_a_text_stays_a_text_in_a_workbook(tmp_path):
    long = "é" * 40_000
    table = write(tmp_path, f"name,x,y,code,note\n'=1+1,1,2,1.10,{long}\n")
    book = openpyxl.load_workbook(convert(table, tmp_path / "out.xlsx", "--strict", "--verify"))
    cells = {cell.value: cell.data_type for cell in book["Assets"][2]}
    assert (cells["=1+1"], cells["1.10"]) == ("s", "s")


def test_sample_and_locate_write_workbooks(tmp_path):
    chainage("sample", LINE, "--at", 650, "-o", tmp_path / "samples.xlsx")
    headings, row = openpyxl.load_workbook(tmp_path / "samples.xlsx").active.values
    assert dict(zip(headings, row, strict=True))["x (m)"] == 2600650
    chainage("locate", LINE, "--points", TABLES / "codes-like-numbers.csv", "-o", tmp_path / "located.xlsx")
    headings, row, _ = openpyxl.load_workbook(tmp_path / "located.xlsx").active.values
    found = dict(zip(headings, row, strict=True))
    assert (found["station (m)"], found["drawing"]) == (650, "007")
