"""The rules of buildingSMART's validation service and exchange tests, checked on our IFC with IfcOpenShell."""

import json
import math
import os
import re

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element
import ifcopenshell.util.pset
import pyproj
import pytest
from support import (
    CASES,
    CORPUS,
    RAILWAY,
    ROOT,
    attempt,
    convert,
    corpus,
    features,
    needs_corpus,
    reported,
    sample,
    subjects,
    valid_ifc,
)

VALIDATION = CASES / "validation"
TEMPLATES = ifcopenshell.util.pset.get_template("IFC4X3")


def written(source, tmp_path, *flags):
    """The output, once it is valid and verified, and the report."""
    output = tmp_path / "out.ifc"
    entries = reported(VALIDATION / source, output, "--verify", *flags)
    return valid_ifc(output), entries


def assert_standard_sets_are_standard(model):
    for owner in model.by_type("IfcObjectDefinition"):
        for name, values in ifcopenshell.util.element.get_psets(owner, should_inherit=False).items():
            if not name.lower().startswith("pset") and not name.startswith("Qto_"):
                continue
            template = TEMPLATES.get_by_name(name)
            assert template, name
            assert any(owner.is_a(each.split("/")[0]) for each in template.ApplicableEntity.split(",")), name
            assert values.keys() - {"id"} <= {each.Name for each in template.HasPropertyTemplates}


def assert_types_alone_state_their_type(model):
    for relation in model.by_type("IfcRelDefinesByType"):
        if getattr(relation.RelatingType, "PredefinedType", None) not in (None, "NOTDEFINED"):
            assert all(each.PredefinedType is None for each in relation.RelatedObjects)


@pytest.mark.parametrize(
    ("source", "view"), [("base-quantities.ifc", "ReferenceView"), (ROOT / "samples/tunnel.ifc", "Alignment-basedView")]
)
def test_the_header_names_one_view(source, view, tmp_path):
    model, _ = written(source, tmp_path)
    assert model.header.file_description.description == (f"ViewDefinition [{view}]",)


@pytest.mark.parametrize(
    "source",
    [
        ROOT / "samples/tunnel.ifc",
        ROOT / "samples/crbim.ifc",
        *corpus("ifc/tunnel/project_team-IFCTunnelDep2.1.ifc", "exchanges/STN01/STN01_*.ifc"),
    ],
)
def test_sets_and_predefined_types_keep_to_the_standard(source, tmp_path):
    model, entries = written(source, tmp_path)
    assert_standard_sets_are_standard(model)
    assert_types_alone_state_their_type(model)
    assert not [each for each in model.by_type("IfcObject") if each.ObjectType == "USERDEFINED"]
    renamed = {each.Name for each in model.by_type("IfcPropertySet") if each.Name.startswith("Chainage_Pset")}
    assert renamed == {f"Chainage_{name}" for name in subjects(entries, "set-renamed")}


@needs_corpus
def test_a_predefined_type_that_only_the_type_states_is_read_back(tmp_path):
    written(CORPUS / "exchanges/STN01/STN01_ACCA.ifc", tmp_path)
    back = convert(tmp_path / "out.ifc", tmp_path / "back.geojson", "--target-crs", "native")
    signals = [each["properties"] for each in features(back, "element") if each["properties"]["class"] == "IfcSignal"]
    assert [each["predefined_type"] for each in signals] == ["VISUAL", "VISUAL"]


def test_a_standard_set_is_split_from_what_it_may_not_hold(tmp_path):
    source = tmp_path / "wall.geojson"
    properties = {
        "class": "IfcWall",
        "Pset_WallCommon.Reference": "W1",
        "Pset_WallCommon.Status": "NEW",
        "Pset_WallCommon.Builder": "Smith",
        "Qto_WallBaseQuantities.Length": 6.5,
    }
    geometry = {"type": "Point", "coordinates": [8.5, 47.4, 400]}
    source.write_text(json.dumps({"type": "Feature", "properties": properties, "geometry": geometry}))
    model, _ = written(source, tmp_path)
    sets = {each.Name: each for each in model.by_type("IfcPropertySetDefinition")}
    reference, status = sorted(sets["Pset_WallCommon"].HasProperties, key=lambda each: each.Name)
    assert reference.NominalValue.is_a("IfcIdentifier")
    assert status.is_a("IfcPropertyEnumeratedValue")
    assert [each.Name for each in sets["Chainage_Pset_WallCommon"].HasProperties] == ["Builder"]
    assert sets["Qto_WallBaseQuantities"].Quantities[0].LengthValue == 6.5


@pytest.mark.parametrize("flags", [[], ["--units", "ft"]], ids=["copied", "from the model"])
class TestWhetherCopiedOrNot:
    def test_a_bounded_value_stays_one_property(self, flags, tmp_path):
        model, _ = written("bounded-value-in-standard-set.ifc", tmp_path, *flags)
        (bounded,) = model.by_type("IfcPropertyBoundedValue")
        assert bounded.Name == "OperationalTemperatureRange"
        assert (bounded.LowerBoundValue.wrappedValue, bounded.UpperBoundValue.wrappedValue) == (233, 343)
        assert bounded.PartOfPset[0].Name == "Pset_RailwayBalise"

    def test_standard_quantities_state_their_method(self, flags, tmp_path):
        model, _ = written("base-quantities.ifc", tmp_path, *flags)
        (quantities,) = model.by_type("IfcElementQuantity")
        assert (quantities.Name, quantities.MethodOfMeasurement) == ("Qto_WallBaseQuantities", "BaseQuantities")

    def test_a_door_keeps_an_operation_of_its_own(self, flags, tmp_path):
        model, _ = written("door-with-own-operation.ifc", tmp_path, *flags)
        (door,) = model.by_type("IfcDoor")
        assert door.OperationType == "USERDEFINED"
        assert door.UserDefinedOperationType


def test_a_typed_door_leaves_its_operation_to_its_type(tmp_path):
    source = ifcopenshell.open(str(VALIDATION / "door-with-own-operation.ifc"))
    kind = source.createIfcDoorType("1" * 22, Name="D", PredefinedType="DOOR", OperationType="SINGLE_SWING_LEFT")
    source.createIfcRelDefinesByType("2" * 22, RelatedObjects=source.by_type("IfcDoor"), RelatingType=kind)
    source.write(str(tmp_path / "typed.ifc"))
    model, _ = written(tmp_path / "typed.ifc", tmp_path)
    (door,) = model.by_type("IfcDoor")
    assert door.OperationType is None
    assert ifcopenshell.util.element.get_pset(door, "IFC", "OperationType") == "USERDEFINED"


def test_a_crs_without_a_code_is_a_local_grid_under_its_name(tmp_path):
    model, _ = written("map-conversion-with-unnamed-crs.ifc", tmp_path)
    (system,) = model.by_type("IfcProjectedCRS")
    assert system.Name == "WKT"
    crs = pyproj.CRS(system.WellKnownText[0].WellKnownText)
    assert (crs.name, crs.is_engineering) == ("Works grid", True)
    (conversion,) = model.by_type("IfcMapConversion")
    assert (conversion.Eastings, conversion.Northings) == (1000, 2000)
    again = convert(tmp_path / "out.ifc", tmp_path / "again.ifc", "--strict", "--verify")
    assert 'ENGCRS["Works grid"' in again.read_text()


@needs_corpus
def test_no_crs_is_made_up(tmp_path):
    model, _ = written(CORPUS / "ifc/tunnel/Trimble_Tekla-Sprint_1_1.ifc", tmp_path)
    assert not model.by_type("IfcCoordinateReferenceSystem")


def test_without_a_crs_the_container_is_a_site(tmp_path):
    model, _ = written("line-and-point-without-crs.xml", tmp_path)
    assert [each.is_a() for each in model.by_type("IfcSpatialElement")] == ["IfcSite"]


def test_the_parts_of_a_facility_are_of_its_kind(tmp_path):
    model, _ = written("draft-facility-parts.ifc", tmp_path)
    (part,) = [
        each for each in model.by_type("IfcFacilityPart") if each.Decomposes[0].RelatingObject.is_a("IfcRailwayPart")
    ]
    assert (part.is_a(), part.PredefinedType) == ("IfcRailwayPart", "USERDEFINED")
    assert "CROSSING" in part.ObjectType


@needs_corpus
def test_a_fault_of_the_source_is_named_by_its_rule(tmp_path):
    entries = reported(CORPUS / "ifc/4x3/BC003_ALX4_reference.ifc", tmp_path / "out.ifc")
    assert subjects(entries, "ifc-rule-broken") == {"SPS002"}


def test_check_names_the_rules_that_a_file_breaks(tmp_path):
    source = tmp_path / "wall.ifc"
    source.write_text((VALIDATION / "base-quantities.ifc").read_text().replace("Qto_WallBase", "Qto_SlabBase"))
    done = attempt("check", source, "--json")
    found = {each["subject"]: each["code"] for each in json.loads(done.stdout)["findings"]}
    assert done.returncode == 1
    assert found == {"QTY001": "ifc-rule-broken", "GEM052": "ifc-practice"}


def precision(model):
    return model.by_type("IfcGeometricRepresentationContext", include_subtypes=False)[0].Precision


def joints(model, curve_class):
    (curve,) = model.by_type(curve_class, include_subtypes=False)
    return [each.Transition for each in curve.Segments]


def test_the_precision_covers_a_sources_rounding(tmp_path):
    model, _ = written("plan-rounded-to-millimetres.xml", tmp_path)
    assert 0.00041 < precision(model) <= 0.001


def test_a_tiny_kink_after_a_long_straight_is_a_kink(tmp_path):
    model, _ = written("long-straight-with-tiny-kink.xml", tmp_path)
    assert joints(model, "IfcCompositeCurve")[0] == "CONTINUOUS"


@pytest.mark.parametrize(
    ("source", "curve_class", "code"),
    [
        ("plan-gap-of-5-cm.xml", "IfcCompositeCurve", "plan-gap"),
        ("profile-step-of-2-cm.ifc", "IfcGradientCurve", "profile-step"),
    ],
)
def test_a_real_gap_is_not_hidden(source, curve_class, code, tmp_path):
    model, entries = written(source, tmp_path)
    assert precision(model) <= 0.001
    assert "DISCONTINUOUS" not in joints(model, curve_class)[:-1]
    assert code in {each["code"] for each in entries}


@pytest.mark.parametrize(
    "source", ["equation-at-a-joint-with-a-gap.xml", *corpus("exchanges/AL01/BC001_Alignment.xml")]
)
def test_a_referents_fallback_is_where_ifcopenshell_places_it(source, tmp_path):
    model = ifcopenshell.open(str(convert(VALIDATION / source, tmp_path / "out.ifc")))
    for placement in model.by_type("IfcLinearPlacement"):
        matrix = ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), placement).matrix
        assert math.dist(matrix[12:14], placement.CartesianPosition.Location.Coordinates[:2]) < 1e-4


def test_every_product_has_a_name_and_every_alignment_a_history(tmp_path):
    output = tmp_path / "out.ifc"
    attempt("convert", RAILWAY, "-o", output, env={**os.environ, "SOURCE_DATE_EPOCH": "86400"})
    model = valid_ifc(output)
    assert all(each.Name for each in model.by_type("IfcProduct"))
    assert model.by_type("IfcAlignmentHorizontal")[0].Name == "H1"
    for alignment in model.by_type("IfcAlignment"):
        history = alignment.OwnerHistory
        assert history.OwningUser and history.OwningApplication and history.State and history.ChangeAction
        assert history.CreationDate == 86400
    assert not re.search("History|Person|Segment no", attempt("convert", output, "-o", tmp_path / "back.xml").stderr)
    assert "Segment no" not in (tmp_path / "back.xml").read_text()


@pytest.mark.parametrize("source", [RAILWAY, *corpus("exchanges/STN02/Alignment_STN02.xml")])
def test_referents_stand_at_whole_stations_and_joints(source, tmp_path):
    model, _ = written(source, tmp_path, "--referents", "100")
    stations = [
        ifcopenshell.util.element.get_pset(each, "Pset_Stationing", "Station") for each in model.by_type("IfcReferent")
    ]
    wanted = {
        round(row["station"] / 100) * 100
        for row in sample(source, "--every", "1")
        if abs(row["station"] % 100 - 1) < 0.5
    }
    plan = model.by_type("IfcAlignmentHorizontal")[0].IsNestedBy[0].RelatedObjects
    assert len(stations) >= len(plan)
    assert len(wanted) > 5
    for station in wanted:
        assert min(abs(each - station) for each in stations if each is not None) < 1e-6
    before, after = (sample(path, "--every", "50") for path in (source, tmp_path / "out.ifc"))
    assert [row["station"] for row in after] == pytest.approx([row["station"] for row in before])


@pytest.mark.parametrize("interval", ["0", "-5", "nan", "1e-9"])
def test_an_impossible_interval_is_refused(interval, tmp_path):
    done = attempt("convert", RAILWAY, "-o", tmp_path / "out.ifc", "--referents", interval)
    assert done.returncode == 2
    assert "referents cannot stand" in done.stderr


@needs_corpus
def test_markers_give_signals_a_body(tmp_path):
    folder = CORPUS / "exchanges/STN01"
    others = [folder / "Signals_positions.csv", "--merge", "--markers"]
    model, entries = written(folder / "Alignment_exchange.xml", tmp_path, *others)
    bodies = [each.Representation.Representations[0].RepresentationIdentifier for each in model.by_type("IfcSignal")]
    assert bodies == ["Body", "Body"]
    assert subjects(entries, "marker-added") == {"IfcSignal"}
