"""IfcOpenShell accepts our alignments, and evaluates their curves as we do."""

import math

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.unit
import numpy as np
import pytest
from ifcopenshell import ifcopenshell_wrapper as wrapper
from support import RAILWAY, convert, corpus, info, sample, valid_ifc

MILLIMETRE = 1e-3


def axis_of(alignment):
    """The curve with the most in it. With several profiles, that is the first child's."""
    children = [child for relation in alignment.IsDecomposedBy for child in relation.RelatedObjects]
    shapes = (children or [alignment])[0].Representation.Representations
    return next(shape.Items[0] for shape in shapes if shape.RepresentationIdentifier == "Axis")


def evaluator(curve):
    settings = ifcopenshell.geom.settings()
    item = wrapper.map_shape(settings, getattr(curve, "wrapped_data", curve))
    evaluate = wrapper.function_item_evaluator(settings, item)
    return lambda distance: np.array(evaluate.evaluate(distance))


def largest_difference(source, path):
    """Between our samples of the source and IfcOpenShell's of our IFC: at the track's centre and at each rail."""
    model = ifcopenshell.open(str(path))
    scale = ifcopenshell.util.unit.calculate_unit_scale(model)
    shift = next(([c.Eastings, c.Northings, c.OrthogonalHeight] for c in model.by_type("IfcMapConversion")), [0, 0, 0])
    alignments = [
        each for each in model.by_type("IfcAlignment") if each.Decomposes[0].RelatingObject.is_a("IfcProject")
    ]
    rows, index, worst = sample(source, "--every", "7.3", "--units", "m"), -1, 0.0
    for row in rows:
        if row["distance"] == 0:
            index += 1
            curve = axis_of(alignments[index])
            canted = curve.is_a("IfcSegmentedReferenceCurve")
            heights = curve.BaseCurve if canted else curve
            in_plan, in_space = evaluator(getattr(heights, "BaseCurve", heights)), evaluator(curve)
            cant = next((each for each in model.by_type("IfcAlignmentCant") if owns(alignments[index], each)), None)
            # IfcOpenShell loses its place after a vertical drop shaft, which one sewer among the real files has.
            slopes = [each.Placement.RefDirection.DirectionRatios for each in heights.Segments]
            has_shaft = heights.is_a("IfcGradientCurve") and any(abs(run) < 1e-6 for run, _ in slopes)
        place = np.array([row["x"], row["y"], row["z"] or 0]) - np.array(shift) * scale
        distance = max(row["distance"] - 1e-7, 0)
        worst = max(worst, math.dist(in_plan(distance)[:2, 3], place[:2]))
        if row["z"] is not None and not has_shaft and not (canted and row["cant_left"] is None):
            frame = in_space(distance)
            left, right = row["cant_left"] or 0, row["cant_right"] or 0
            worst = max(worst, math.dist(frame[:3, 3], [*place[:2], place[2] + (left + right) / 2]))
            if canted:
                across = frame[2, 1] * cant.RailHeadDistance * scale * math.hypot(1, row["gradient"])
                worst = max(worst, abs(across - (left - right)))
    assert index + 1 == len(alignments)
    return worst


def owns(alignment, layout):
    holder = layout.Nests[0].RelatingObject
    return alignment in (holder, holder.Decomposes[0].RelatingObject)


def test_the_sample_is_valid_and_evaluates_alike(tmp_path):
    for unit in ["m", "ft", "mm"]:
        path = convert(RAILWAY, tmp_path / f"{unit}.ifc", "--units", unit)
        valid_ifc(path)
        assert largest_difference(RAILWAY, path) < MILLIMETRE


def one_of_each(folder, plan="LINE", radii=(0, 0), slope="CONSTANTGRADIENT", gradients=(0, 0), cant=None):
    """A file with 100 m of one segment in each layout, as design parameters only."""
    law, rails = cant or ("CONSTANTCANT", (0, 0, 0, 0))
    layouts = [
        ("HORIZONTAL", "", f"#9,0.3,{radii[0]},{radii[1]},100.,1.8,.{plan}."),
        ("VERTICAL", "", f"0.,100.,50.,{gradients[0]},{gradients[1]},$,.{slope}."),
        ("CANT", ",1.5", f"0.,100.,{','.join(map(str, rails))},.{law}."),
    ]
    lines = ["#1=IFCALIGNMENT('a',$,'A',$,$,$,$,$);", "#9=IFCCARTESIANPOINT((10.,20.));"]
    lines.append("#2=IFCRELNESTS('b',$,$,$,#1,(#10,#20,#30));")
    for tens, (kind, more, parameters) in enumerate(layouts, start=1):
        lines.append(f"#{tens}0=IFCALIGNMENT{kind}('l{tens}',$,$,$,$,$,${more});")
        lines.append(f"#{tens}1=IFCALIGNMENT{kind}SEGMENT($,$,{parameters});")
        lines.append(f"#{tens}2=IFCALIGNMENTSEGMENT('s{tens}',$,$,$,$,$,$,#{tens}1);")
        lines.append(f"#{tens}3=IFCRELNESTS('n{tens}',$,$,$,#{tens}0,(#{tens}2));")
    path = folder / "source.ifc"
    path.write_text("\n".join(["ISO-10303-21;", "DATA;", *lines, "ENDSEC;", "END-ISO-10303-21;"]))
    return path


LAWS = ["BLOSSCURVE", "HELMERTCURVE", "COSINECURVE", "SINECURVE", "VIENNESEBEND"]
RADII = [(0, 300), (-300, 0), (1000, 300), (-300, -1000), (500, -400)]
# Left at the start and the end, then right: about the low rail, about the centre, and from one side to the other.
RAILS = [(0, 0, 0.02, 0.15), (0.075, 0, -0.075, 0), (0.1, 0, 0, 0.1), (0.12, 0, 0, 0.05)]
CASES = [
    *({"plan": plan, "radii": radii} for plan in ["CLOTHOID", "CUBIC", *LAWS] for radii in RADII),
    *(
        {"slope": slope, "gradients": pair}
        for slope in ["PARABOLICARC", "CIRCULARARC", "CLOTHOID"]
        for pair in [(0.03, -0.02), (-0.01, 0.025)]
    ),
    *({"cant": (law, rails), "gradients": (0.02, 0.02)} for law in ["LINEARTRANSITION", *LAWS] for rails in RAILS),
    {"plan": "VIENNESEBEND", "radii": (0, 300), "cant": ("VIENNESEBEND", RAILS[0])},
    {"plan": "CIRCULARARC", "radii": (-300, -300), "cant": ("CONSTANTCANT", (0.1, 0.1, 0, 0))},
]


@pytest.mark.parametrize("case", CASES, ids=str)
def test_every_segment_type_evaluates_alike(case, tmp_path):
    source = one_of_each(tmp_path, **case)
    assert largest_difference(source, convert(source, tmp_path / "out.ifc")) < MILLIMETRE


@pytest.mark.parametrize("source", corpus("transitions/*.ifc", "vertical-curves/*.ifc"))
def test_published_cases_evaluate_alike(source, tmp_path):
    assert largest_difference(source, convert(source, tmp_path / "out.ifc")) < MILLIMETRE


@pytest.mark.parametrize(
    "source", corpus("landxml/*", "exchanges/*/*.xml", "ifc/4x3-rc/UT_AWC_?_*", "ifc/with-curves/*")
)
def test_real_files_are_valid_and_evaluate_alike(source, tmp_path):
    path = convert(source, tmp_path / "out.ifc")
    valid_ifc(path)
    if info(source)["alignments"]:
        assert largest_difference(source, path) < MILLIMETRE
