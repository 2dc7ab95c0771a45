"""IFC to IFC and LandXML to LandXML, compared by other programs: nothing is missing that the report does not name."""

import re
import zipfile
from collections import Counter

import ifcopenshell
import pytest
from lxml import etree
from support import (
    CASES,
    assert_valid_xml,
    attempt,
    convert,
    corpus,
    features,
    needs_corpus,
    reported,
    subjects,
    valid_ifc,
)

FIDELITY = sorted(path for path in (CASES / "fidelity").glob("*.ifc") if not path.name.startswith("column"))
LANDXML = CASES / "landxml"
# The header, and what follows from the geometry.
UNSAID_ELEMENTS = {"Application", "FeatureDictionary", "Settings", "Units", "CoordinateSystem"}
UNSAID_ATTRIBUTES = {
    *("date", "time", "version", "language", "readOnly", "LandXMLId", "crc", "schemaLocation"),
    *(
        "chord",
        "delta",
        "external",
        "midOrd",
        "tangent",
        "constant",
        "theta",
        "totalX",
        "totalY",
        "tanLong",
        "tanShort",
    ),
    *("area2DSurf", "area3DSurf", "elevMax", "elevMin", "n", "staStart", "dir", "length", "pntRef", "staBack"),
}
# What the output says in other words, such as a speed as a SpeedStation, or equal halves as one ParaCurve.
REWORDED = {
    *("CantStation.speed", "CantStation.adverse", "Spiral.spiType", "PI", "CgPoint.featureRef", "Feature.name"),
    *("UnsymParaCurve", "UnsymParaCurve.lengthIn", "UnsymParaCurve.lengthOut"),
}
# The entries that account for whole parts of a file.
WHOLES = {
    "plan-from-intersections": ["AlignPIs"],
    "curve-approximated": ["PlanFeature"],
    "unreadable": ["Surface", "CrossSect", "ProfSurf"],
}


def content(value):
    """An instance with all that it refers to, and without the numbers that the file gives them."""
    if isinstance(value, tuple):
        return tuple(sorted(map(content, value), key=repr))
    if not isinstance(value, ifcopenshell.entity_instance):
        return value
    if value.is_a("IfcPointByDistanceExpression"):
        # Its curve is written anew from the alignment.
        return content(tuple(value)[:-1])
    return (value.is_a(), *(content(each) for each in value))


def own_content(instance):
    """As `content`, but other objects count only by their ids, and what is written anew not at all."""
    said = {}
    for name, value in instance.get_info(include_identifier=False).items():
        is_rewritten = instance.is_a().startswith("IfcAlignment") and name in ("ObjectPlacement", "Representation")
        if name in ("UnitsInContext", "RepresentationContexts", "BasisCurve") or is_rewritten:
            continue
        members = value if isinstance(value, tuple) else (value,)
        said[name] = [getattr(each, "GlobalId", None) or content(each) for each in members]
    return repr(said)


@pytest.mark.parametrize("path", FIDELITY, ids=lambda path: path.name)
def test_ifc_keeps_what_the_model_has_no_word_for(path, tmp_path):
    before = ifcopenshell.open(str(path))
    after = valid_ifc(convert(path, tmp_path / "out.ifc", "--strict", "--verify"))
    # The exchange tests ask for names and a history where the source has none.
    for each in before.by_type("IfcProduct"):
        for name in ("Name", "OwnerHistory"):
            if each.is_a().startswith("IfcAlignment") and getattr(each, name) is None:
                setattr(after.by_guid(each.GlobalId), name, None)
    kept = {own_content(each) for each in after}
    # Nesting and the list of units are written anew, and a design's points come with its segments.
    anew = ("IfcRelNests", "IfcUnitAssignment", "IfcCartesianPoint")
    curves = [
        part
        for each in before.by_type("IfcAlignment")
        if each.Representation
        for part in before.traverse(each.Representation)
    ]
    missing = [each for each in before if own_content(each) not in kept and each.is_a() not in anew]
    assert [each for each in missing if each not in curves] == []


def test_our_own_closing_segments_need_no_note(tmp_path):
    first = convert(CASES / "fidelity/straight-with-profile.xml", tmp_path / "out.ifc")
    assert reported(first, tmp_path / "again.ifc") == []
    ids = [
        {each.GlobalId for each in valid_ifc(path).by_type("IfcAlignmentSegment")}
        for path in (first, tmp_path / "again.ifc")
    ]
    assert ids[0] == ids[1]
    assert len(ids[0]) == 4


def open_ifc(path, folder):
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            path = archive.extract(next(name for name in archive.namelist() if name.endswith(".ifc")), folder)
    try:
        return ifcopenshell.open(str(path))
    except (ifcopenshell.Error, ifcopenshell.SchemaError):
        pytest.skip("IfcOpenShell does not open it")


def texts(instance):
    """Each attribute's name with each text in it."""
    for name, value in instance.get_info(include_identifier=False).items():
        for each in value if isinstance(value, tuple) else (value,):
            text = each.wrappedValue if isinstance(each, ifcopenshell.entity_instance) and not each.id() else each
            if isinstance(text, str) and text.strip() and name != "type":
                yield name, text


@pytest.mark.parametrize("path", corpus("ifc/*/*.ifc*", "exchanges/*/*.ifc", "drainage/*.ifc"))
def test_no_class_or_text_of_a_real_ifc_file_is_missing_unnamed(path, tmp_path):
    before = open_ifc(path, tmp_path)
    entries = reported(path, tmp_path / "out.ifc")
    after = ifcopenshell.open(str(tmp_path / "out.ifc"))
    named = set(re.findall(r"Ifc[\w.]+", " ".join(f"{each.get('subject')} {each.get('place')}" for each in entries)))
    classes = {each.is_a() for each in after}
    kept = {text for each in after for _, text in texts(each)}
    missing = Counter()
    for each in before:
        if each.is_a() in named:
            continue
        if each.is_a() not in classes:
            missing[each.is_a()] += 1
        for name, text in texts(each):
            # An enumeration or the kind of a representation follows from the geometry, which is compared elsewhere.
            is_derived = (
                text.isupper()
                or name.startswith("Representation")
                or (name == "GlobalId" and not each.is_a("IfcObjectDefinition"))
            )
            if text not in kept and not is_derived and f"{each.is_a()}.{name}" not in named:
                missing[f"{each.is_a()}.{name}"] += 1
    assert missing == {}


def local(name):
    return etree.QName(name).localname


def statements(path):
    """Each element's name, and each attribute with its owner and its value."""
    found = set()
    waiting = [etree.parse(str(path), etree.XMLParser(recover=True, huge_tree=True)).getroot()]
    while waiting:
        element = waiting.pop()
        if not isinstance(element.tag, str) or local(element.tag) in UNSAID_ELEMENTS:
            continue
        if "".join(element.itertext()).strip() or any(
            value.strip() for each in element.iter("{*}*") for value in each.attrib.values()
        ):
            found.add((local(element.tag), None, None))
        found.update((local(element.tag), local(name), value.strip()) for name, value in element.attrib.items())
        waiting.extend(element)
    return found


def is_number(text):
    return re.fullmatch(r"[-+]?([\d.]+([eE][-+]?\d+)?|INF|NaN)", text) is not None


def missing_from(output, source):
    """The elements, attributes and texts of the source that the output has neither as they were nor as a property."""
    after = statements(output)
    names = {(owner, name) for owner, name, _ in after}
    values = {value for _, _, value in after}
    missing = set()
    for owner, name, value in statements(source):
        if name is None:
            is_kept = (owner, None) in names
        elif name in UNSAID_ATTRIBUTES or not value:
            is_kept = True
        else:
            is_kept = value in values or (is_number(value) and (owner, name) in names)
        if not is_kept:
            missing.add(owner if name is None else f"{owner}.{name}")
    return missing - REWORDED


@pytest.mark.parametrize("path", corpus("landxml/*.[xX]*", "exchanges/*/*.xml", "drainage/*.xml"))
def test_nothing_of_a_real_landxml_file_is_missing_unnamed(path, tmp_path):
    entries = reported(path, tmp_path / "out.xml")
    named = subjects(entries, "not-converted")
    named |= {name for each in entries for name in WHOLES.get(each["code"], [])}
    root = etree.parse(str(path), etree.XMLParser(recover=True, huge_tree=True))
    for whole in (each for each in root.iter("{*}*") if local(each.tag) in named):
        named |= {local(each.tag) for each in whole.iter("{*}*")}
    missing = missing_from(tmp_path / "out.xml", path)
    assert {each for each in missing if each not in named and each.split(".")[0] not in named} == set()


@needs_corpus
@pytest.mark.parametrize(
    ("name", "kept"),
    [
        ("plan-feature-arc", ['//PlanFeature//Curve[@rot="ccw"][@radius=500]/Center[starts-with(., "1500")]']),
        (
            "cant-station-design-values",
            [
                "//CantStation[@equilibriumCant=151][@cantDeficiency=51][@cantExcess=15]",
                "//Cant[@equilibriumConstant=11.8]",
            ],
        ),
        ("speed-only-gauge", ['//Cant[@gauge=1.067][@name="Speeds"][@desc="Line speed"]']),
        ("ground-profile", ['//Alignment/Profile/ProfSurf[@name="Ground"]/PntList2D[starts-with(., "-20")]']),
        (
            "skewed-cross-section",
            ["//CrossSect[@angleSkew=0.5236][@areaCut=12.5][@areaFill=3.25]", '//Metric[@angularUnit="radians"]'],
        ),
        ("surface-source-data", ['//Breakline[@brkType="wall"]', '//Boundary[@edgeTrim="false"]', "//DataPoints"]),
        (
            "group-names-and-features",
            ["//Alignments[@name][@desc][@state]/Feature", "//Profile[@desc]", "//Line[@note]"],
        ),
        ("point-feature-by-reference", []),
    ],
)
def test_landxml_keeps_what_the_model_has_no_word_for(name, kept, tmp_path):
    output = convert(LANDXML / f"{name}.xml", tmp_path / "out.xml", "--strict", "--verify")
    assert_valid_xml(output, "landxml/LandXML-1.2.xsd")
    tree = etree.fromstring(re.sub(rb' xmlns="[^"]*"', b"", output.read_bytes()))
    assert [path for path in kept if not tree.xpath(path)] == []
    assert missing_from(output, LANDXML / f"{name}.xml") == set()


def test_other_formats_name_each_attribute_that_they_lack(tmp_path):
    entries = reported(LANDXML / "cant-station-design-values.xml", tmp_path / "out.ifc")
    lost = {"CantStation.equilibriumCant", "CantStation.cantDeficiency", "Cant.equilibriumConstant"}
    assert lost <= subjects(entries, "not-converted")


def test_leftovers_are_not_put_back_in_another_unit(tmp_path):
    entries = reported(LANDXML / "skewed-cross-section.xml", tmp_path / "out.xml", "--units", "ft")
    assert "CrossSect.areaCut" in subjects(entries, "not-converted")
    assert "areaCut" not in (tmp_path / "out.xml").read_text()


def test_points_and_faces_are_read_without_a_definition(tmp_path):
    output = convert(LANDXML / "points-and-faces-without-definition.xml", tmp_path / "out.xml", "--strict")
    assert [len(etree.parse(str(output)).findall(f".//{{*}}{name}")) for name in "PF"] == [4, 2]


def test_a_point_id_that_stands_twice_is_named():
    assert "id 3" in attempt("check", LANDXML / "surface-point-id-twice.xml").stdout


def points(name, folder):
    output = convert(LANDXML / name, folder / "out.geojson", "--target-crs", "native")
    return [each["properties"] for each in features(output, "annotation")]


def test_a_group_may_list_its_points_by_reference(tmp_path):
    found = points("point-group-by-reference.xml", tmp_path)
    assert [(each["name"], each["LandXML.code"], each["LandXML.group"]) for each in found] == [
        ("1", "MAST", "Masts"),
        ("2", "MAST", "Masts"),
    ]


def test_a_point_has_only_the_feature_that_it_refers_to(tmp_path):
    found = points("point-feature-by-reference.xml", tmp_path)
    assert [[value for name, value in each.items() if name.startswith("Asset.")] for each in found] == [
        ["mast"],
        ["signal"],
    ]
