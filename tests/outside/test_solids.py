"""Exact solids, styles and further shapes, when IFC is written from the model and not copied."""

import ifcopenshell
import ifcopenshell.geom
import numpy as np
import pytest
from support import CORPUS, attempt, convert, corpus, needs_corpus, valid_ifc

EXACT = ["IfcExtrudedAreaSolid", "IfcRevolvedAreaSolid", "IfcSweptDiskSolid", "IfcFixedReferenceSweptAreaSolid"]


def volumes(model):
    settings = ifcopenshell.geom.settings()
    settings.set("mesher-linear-deflection", 1e-4)
    found = {}
    for element in model.by_type("IfcElement"):
        if element.Representation and not element.is_a("IfcOpeningElement"):
            shape = ifcopenshell.geom.create_shape(settings, element).geometry
            points = np.array(shape.verts).reshape(-1, 3)
            corners = (points - points.mean(axis=0))[np.array(shape.faces).reshape(-1, 3)]
            found[element.GlobalId] = abs(np.linalg.det(corners).sum()) / 6
    return found


@pytest.mark.parametrize(
    "source",
    corpus("ifc/shapes/*extruded*.ifc", "ifc/shapes/*revolved*.ifc", "ifc/shapes/*csg*.ifc", "ifc/shapes/slab*.ifc"),
)
def test_a_solid_stays_exact_in_another_unit(source, tmp_path):
    before = ifcopenshell.open(str(source))
    after = valid_ifc(convert(source, tmp_path / "out.ifc", "--units", "cm", "--verify"))
    for name in EXACT:
        assert bool(after.by_type(name)) >= bool(before.by_type(name)), name
    assert not after.by_type("IfcTriangulatedFaceSet")
    assert volumes(after) == pytest.approx(volumes(before), rel=0.005)


@pytest.mark.parametrize("source", corpus("ifc/shapes/*.ifc"))
def test_what_is_written_from_the_model_is_valid(source, tmp_path):
    before = ifcopenshell.open(str(source))
    after = valid_ifc(convert(source, tmp_path / "out.ifc", "--units", "cm", "--verify"))

    def purposes(model):
        shapes = [each.Representation for each in model.by_type("IfcElement") if each.Representation]
        names = [each.RepresentationIdentifier for shape in shapes for each in shape.Representations]
        return sorted(name for name in names if name in ("FootPrint", "Clearance"))

    assert purposes(after) == purposes(before)
    assert len(after.by_type("IfcIndexedColourMap")) == len(before.by_type("IfcIndexedColourMap"))


@needs_corpus
@pytest.mark.parametrize(
    "name",
    [
        "Quadri_Railway_STN01",
        "STN01_SierraSoft",
        "RoadSectionsCurved",
        "RWR_Rail_Phase2_UT_SAS_1",
        "Georeferencing_COMPDCS_WKT-RO",
        "basin-advanced-brep",
        "structural-curve-member",
        "project_team-TESTSWE_UT_LP_4",
    ],
)
def test_a_file_that_breaks_the_schema_is_mended_without_loss(name, tmp_path):
    done = attempt("convert", next(CORPUS.rglob(f"{name}.ifc")), "-o", tmp_path / "out.ifc", "--strict", "--verify")
    assert done.returncode == 0, done.stderr
    valid_ifc(tmp_path / "out.ifc")
