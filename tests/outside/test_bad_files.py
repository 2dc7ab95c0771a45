"""Files that are built to exhaust the machine, or to make a reader open something else."""

import json
import os
import re
import resource
import select
import socket
import subprocess
import zipfile

import pytest
from support import PROGRAM, RAILWAY, ROOT, convert, features

MILLION = 1_000_000
LINE, TUNNEL = RAILWAY.read_text(), (ROOT / "samples/tunnel.ifc").read_text()
NATIVE = ("--target-crs", "native")


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (30, 30))


def capped(*words):
    """The exit code and the messages. Past a cap, a signal ends the program."""
    environment = {**os.environ, "RAYON_NUM_THREADS": "2"}
    done = subprocess.run(
        [PROGRAM, *words], capture_output=True, text=True, preexec_fn=cap, timeout=120, env=environment
    )
    return done.returncode, done.stderr


def attempt(content, folder, *flags):
    (folder / "in").write_text(content)
    return capped("convert", folder / "in", "-o", folder / "out.geojson", *(flags or NATIVE))


def changed(text, pattern, new):
    result, count = re.subn(pattern, lambda _: new, text, count=1)
    assert count, pattern
    return result


def with_signal(entities, placement="$", shape="$"):
    """The sample tunnel with one more signal, which these entities place or shape."""
    signal = f"#9000=IFCSIGNAL('0000000000000000009000',$,'Bad',$,$,{placement},{shape},$,$);"
    return changed(TUNNEL, "ENDSEC;\nEND", f"{signal}\n{entities}\nENDSEC;\nEND")


def mapped(levels, uses, last):
    """Representations that each use the next several times."""
    rows = [
        "#9001=IFCPRODUCTDEFINITIONSHAPE($,$,(#10000));#9002=IFCCARTESIANPOINT((0.,0.,0.));",
        "#9003=IFCAXIS2PLACEMENT3D(#9002,$,$);#9004=IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#9002,$,$);",
        "#9005=IFCSPHERE(#9003,1.);#9006=IFCSHAPEREPRESENTATION($,'Body','CSG',(#9005));",
    ]
    for at in range(10_000, 10_000 + 3 * levels, 3):
        inner = at + 3 if at + 3 < 10_000 + 3 * levels else last
        rows.append(
            f"#{at}=IFCSHAPEREPRESENTATION($,'Body','MappedRepresentation',({','.join([f'#{at + 1}'] * uses)}));"
        )
        rows.append(f"#{at + 1}=IFCMAPPEDITEM(#{at + 2},#9004);#{at + 2}=IFCREPRESENTATIONMAP(#9003,#{inner});")
    return with_signal("\n".join(rows), shape="#9001")


def doubled(first, make):
    """Forty entities from #9100 on, each of which holds the next twice."""
    return first + "".join(f"#{at}={make.replace('#', f'#{at + 1}')};\n" for at in range(9100, 9140))


SHAPE = """#9001=IFCPRODUCTDEFINITIONSHAPE($,$,(#9002));#9002=IFCSHAPEREPRESENTATION($,'Body','CSG',(#9100));
#9003=IFCAXIS2PLACEMENT3D(#9004,$,$);#9004=IFCCARTESIANPOINT((0.,0.,0.));"""
GML = '<FeatureCollection xmlns:gml="http://www.opengis.net/gml/3.2" xmlns:xlink="http://www.w3.org/1999/xlink">{}</FeatureCollection>'
POINT = (
    '{"type": "FeatureCollection", "crs": null, "features": [{"type": "Feature", "properties": %s, "geometry": %s}]}'
)

REFUSED = {
    "nested elements": (lambda: changed(LINE, "<Alignments>", "<a>" * MILLION), "nest over 200"),
    "nested GML": (lambda: GML.format("<gml:featureMember>" * MILLION), "nest over 200"),
    "nested coordinates": (
        lambda: POINT % ("{}", '{"type": "Point", "coordinates": %s}' % ("[" * MILLION + "]" * MILLION)),
        "nest|recursion",
    ),
    "nested properties": (lambda: POINT % ('{"a": %s}' % ("[" * MILLION + "]" * MILLION), "null"), "nest|recursion"),
    "huge length": (lambda: changed(LINE, 'length="120"', 'length="1e300"'), "length"),
    "tiny radius": (lambda: changed(LINE, 'radiusEnd="900"', 'radiusEnd="1e-300"'), "radius|turns"),
    "no number": (lambda: changed(LINE, "1243820.000000", "NaN"), "line 11"),
    "huge segment": (
        lambda: "Start Point X,Start Point Y,Start Direction,Segment Length,PredefinedType\n0,0,0,1e300,LINE\n",
        "length",
    ),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_hopeless_file_is_refused_with_its_cause(case, tmp_path):
    make, cause = REFUSED[case]
    code, messages = attempt(make(), tmp_path)
    assert code == 1 and re.search(f"^error: .*({cause})", messages, re.MULTILINE), messages[-500:]
    assert not (tmp_path / "out.geojson").exists()


SURVIVED = {
    "nested brackets": (
        lambda: with_signal(f"#9001=IFCLOCALPLACEMENT($,{'(' * MILLION}{')' * MILLION});", "#9001"),
        "where a reference belongs",
    ),
    "open brackets": (lambda: with_signal(f"#9001=IFCLOCALPLACEMENT({'(' * MILLION};", "#9001"), "malformed"),
    "dangling reference": (lambda: with_signal("", "#9999"), "#9999, which is not in the file"),
    "cyclic placement": (
        lambda: with_signal("#9001=IFCLOCALPLACEMENT(#9002,$);#9002=IFCLOCALPLACEMENT(#9001,$);", "#9001"),
        "relative to itself",
    ),
    "cyclic aggregation": (
        lambda: with_signal("#9001=IFCRELAGGREGATES('0000000000000000009001',$,$,$,#9000,(#9000));"),
        "a part of itself",
    ),
    "cyclic mapped item": (lambda: mapped(3, 2, last=10_000), "holds itself"),
    "multiplying mapped items": (lambda: mapped(40, 10, last=9006), "multiply"),
    "multiplying unions": (
        lambda: with_signal(
            doubled(SHAPE + "#9140=IFCSPHERE(#9003,1.);", "IFCBOOLEANRESULT(.UNION.,#,#)"), shape="#9001"
        ),
        "multiply",
    ),
    "huge sphere": (lambda: with_signal(SHAPE + "#9100=IFCSPHERE(#9003,1.E300);", shape="#9001"), "Radius is over"),
    "huge swept disk": (
        lambda: with_signal(SHAPE + "#9100=IFCSWEPTDISKSOLID(#9101,1.E9,$,$,$);", shape="#9001"),
        "Radius is over",
    ),
    "huge rounding": (
        lambda: with_signal(
            SHAPE + "#9100=IFCEXTRUDEDAREASOLID(#9101,#9003,#9102,1.);#9102=IFCDIRECTION((0.,0.,1.));"
            "#9101=IFCROUNDEDRECTANGLEPROFILEDEF(.AREA.,$,$,1.E3,1.,1.E6);",
            shape="#9001",
        ),
        "larger than the profile",
    ),
    "no number": (lambda: with_signal(SHAPE + "#9100=IFCSPHERE(#9003,NaN);", shape="#9001"), "where a number belongs"),
}


@pytest.mark.parametrize("case", SURVIVED)
def test_a_hopeless_element_costs_only_itself(case, tmp_path):
    make, cause = SURVIVED[case]
    code, messages = attempt(make(), tmp_path)
    assert code == 0 and re.search(f"^loss .*({cause})", messages, re.MULTILINE), messages[-500:]
    found = features(tmp_path / "out.geojson", "element")
    assert sum(bool(each["geometry"]) for each in found if each["properties"]["name"] != "Bad") == 63


@pytest.mark.parametrize("member", ["model.ifc", "layer.shp"])
def test_a_zip_bomb_is_refused(member, tmp_path):
    with zipfile.ZipFile(tmp_path / "bomb", "w", zipfile.ZIP_DEFLATED) as archive, archive.open(member, "w") as file:
        for _ in range(200):
            file.write(bytes(MILLION))
    code, messages = capped("info", tmp_path / "bomb")
    assert code == 1 and "200 times its size" in messages


def test_entities_are_not_expanded(tmp_path):
    entities = "".join(f'<!ENTITY e{level} "{f"&e{level + 1};" * 10}">' for level in range(12))
    text = changed(LINE, "<LandXML", f'<!DOCTYPE LandXML [{entities}<!ENTITY e12 "ha">]><LandXML')
    assert attempt(changed(text, "Track 1", "&e0;"), tmp_path)[0] == 0
    assert features(tmp_path / "out.geojson", "alignment")[0]["properties"]["name"] == "&e0;"


def test_a_tiny_step_is_refused():
    code, messages = capped("sample", RAILWAY, "--every", "1e-12")
    assert code == 2 and "rows" in messages


LURES = {
    "entity": lambda to: changed(
        changed(LINE, "<LandXML", f'<!DOCTYPE LandXML SYSTEM "{to}" [<!ENTITY e SYSTEM "{to}">]><LandXML'),
        "<Units>",
        "<Units>&e;",
    ),
    "schema": lambda to: changed(
        LINE, "<LandXML", f'<LandXML xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="a {to}"'
    ),
    "xlink": lambda to: GML.format(
        f'<gml:featureMember xlink:href="{to}#a"/>'
        f'<gml:featureMember><a><b xlink:href="{to}#b"/></a></gml:featureMember>'
    ),
    "virtual layer": lambda to: (
        f'<OGRVRTDataSource><OGRVRTLayer name="a"><SrcDataSource>{to}</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>'
    ),
    "kml": lambda to: (
        f"<kml><Document><NetworkLink><Link><href>{to}</href></Link></NetworkLink><Placemark><styleUrl>{to}#a</styleUrl><Point><coordinates>8,47</coordinates></Point></Placemark></Document></kml>"
    ),
    "linked crs": lambda to: changed(
        POINT % ("{}", "null"), "null", json.dumps({"type": "link", "properties": {"href": to}})
    ),
    "grid": lambda to: changed(
        POINT % ("{}", '{"type": "Point", "coordinates": [0, 0]}'),
        "null",
        json.dumps({"type": "name", "properties": {"name": f"+proj=tmerc +ellps=bessel +nadgrids={to}"}}),
    ),
}


@pytest.mark.parametrize("case", LURES)
def test_reading_opens_no_other_file_and_no_connection(case, tmp_path):
    # Opening this pipe would wait for ever.
    os.mkfifo(tmp_path / "pipe")
    with socket.create_server(("127.0.0.1", 0)) as server:
        for lure in (str(tmp_path / "pipe"), f"http://127.0.0.1:{server.getsockname()[1]}/a"):
            assert attempt(LURES[case](lure), tmp_path, "--overwrite")[0] in (0, 1)
            if case == "virtual layer":
                assert attempt(LURES[case](lure), tmp_path, "--from", "gpkg")[0] == 1
        assert select.select([server], [], [], 0)[0] == []


def test_a_closed_pipe_ends_the_run_quietly(tmp_path):
    words = [PROGRAM, "convert", convert(RAILWAY, tmp_path / "in.ifc"), "-o", "-", "--to", "geojson", "--quiet"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize("profile", ["ELLIPSEPROFILEDEF(.AREA.,$,$,-1.E9,-1.E9)", "CIRCLEPROFILEDEF(.AREA.,$,$,1.E6)"])
def test_a_profile_as_wide_as_a_country_is_refused(profile, tmp_path):
    entities = f"""#9001=IFCPRODUCTDEFINITIONSHAPE($,$,(#9002));#9002=IFCSHAPEREPRESENTATION($,'Body','',(#9003));
#9003=IFCEXTRUDEDAREASOLID(#9004,$,#9005,1.);#9004=IFC{profile};#9005=IFCDIRECTION((0.,0.,1.));"""
    code, messages = attempt(with_signal(entities, shape="#9001"), tmp_path)
    assert code == 0 and "is over 10000 m" in messages


@pytest.mark.parametrize("before", ["// exported\n", "```json\n"])
def test_json_after_a_remark_is_not_taken_for_a_table(before, tmp_path):
    code, messages = attempt(before + convert(RAILWAY, tmp_path / "a.city.json").read_text(), tmp_path)
    assert code == 1 and "JSON with other text before it" in messages


def test_a_profile_that_is_revolved_many_times_is_one_ring(tmp_path):
    entities = """#9001=IFCPRODUCTDEFINITIONSHAPE($,$,(#9002));#9002=IFCSHAPEREPRESENTATION($,'Body','',(#9003));
#9003=IFCREVOLVEDAREASOLID(#9004,$,#9005,1.E9);#9004=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,1.,1.);
#9005=IFCAXIS1PLACEMENT(#9006,#9007);#9006=IFCCARTESIANPOINT((5.,0.,0.));#9007=IFCDIRECTION((0.,1.,0.));"""
    assert attempt(with_signal(entities, shape="#9001"), tmp_path)[0] == 0
    described = [each["properties"] for each in features(tmp_path / "out.geojson", "element")]
    # Pappus: the profile's area times the way of its centroid.
    assert [each["volume"] for each in described if each["name"] == "Bad"] == [pytest.approx(31.416, rel=0.005)]
