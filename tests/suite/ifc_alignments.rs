//! Alignments that IFC gives only as curves.

use chainage::Document;
use chainage::analysis::deviation;
use chainage::model::{PlanShape, Severity};
use proptest::prelude::*;

use crate::random;
use crate::support::*;

/// The file with its layouts cut off from their alignments, so that only the curves are left to
/// read.
fn curves_alone(text: &str) -> String {
    text.replace("IFCRELNESTS", "IFCRELASSIGNSTOGROUP")
}

proptest! {
    #![proptest_config(random::config(60))]

    #[test]
    fn our_curves_alone_give_the_design(mut alignment in random::alignment()) {
        alignment.profiles.truncate(1);
        prop_assume!(alignment.profile().is_some());
        let mut source = Document::default();
        source.alignments.push(alignment);
        let (again, _) = read(curves_alone(&text_of(&source, "ifc")));
        let found = deviation(&source.alignments[0], &again.alignments[0], 5.0);
        let stands_in = source.alignments[0].plan.segments().iter().any(|segment| matches!(segment.shape, PlanShape::Parabola(_)) && segment.shape.name() != "cubic");
        prop_assert!(found.largest() < if stands_in { MILLIMETRE } else { 1e-5 }, "{found:?}");
    }
}

#[test]
#[ignore = "needs the reference files"]
fn other_producers_curves_agree_with_their_parameters() {
    let names = [
        "AL01/BC001_AL01_SierraSoft",
        "STN01/STN01_SierraSoft",
        "STN01/STN01_ACCA",
    ];
    let exchanges = names.map(|name| corpus(&format!("exchanges/{name}.ifc")));
    for path in files(&corpus("ifc/with-curves"), ".ifc")
        .into_iter()
        .chain(exchanges)
    {
        let designed = open(&path).0;
        let drawn = read(curves_alone(&std::fs::read_to_string(&path).unwrap())).0;
        assert_eq!(
            designed.alignments.len(),
            drawn.alignments.len(),
            "{path:?}"
        );
        for (designed, drawn) in designed.alignments.iter().zip(&drawn.alignments) {
            let found = deviation(designed, drawn, 2.0);
            let cant = if path.starts_with(corpus("ifc")) {
                found.rails.size
            } else {
                0.0
            };
            assert!(
                found.plan.size.max(found.height.size).max(cant) < MILLIMETRE,
                "{path:?} {}: {found:?}",
                drawn.name()
            );
        }
    }
}

#[test]
fn a_polyline_with_an_arc_is_an_alignment() {
    let curve = "#13=IFCINDEXEDPOLYCURVE(#14,(IFCLINEINDEX((1,2)),IFCARCINDEX((2,3,4))),$);
        #14=IFCCARTESIANPOINTLIST3D(((0.,0.,5.),(100.,0.,7.),(150.,50.,7.),(100.,100.,7.)),$);";
    let alignment = &read(ifc("m", &format!("{ON_CURVE}{curve}"))).0.alignments[0];
    assert_near(
        alignment.length(),
        100.0 + 50.0 * std::f64::consts::PI,
        1e-9,
        "length",
    );
    assert_eq!(
        (
            at(alignment, 50.0).level.unwrap().height,
            alignment.plan.segments()[1].start_radius
        ),
        (6.0, 50.0)
    );
}

#[test]
fn an_offset_curve_runs_beside_its_basis() {
    let curve = "#13=IFCOFFSETCURVEBYDISTANCES(#14,(#20),$);#20=IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE(0.),4.,$,$,#14);
        #14=IFCCOMPOSITECURVE((#15),.F.);#15=IFCCURVESEGMENT(.DISCONTINUOUS.,#16,IFCPARAMETERVALUE(0.),IFCPARAMETERVALUE(0.5),#17);
        #16=IFCAXIS2PLACEMENT2D(#7,$);#17=IFCCIRCLE(#16,400.);";
    let (document, report) = read(ifc("m", &format!("{ON_CURVE}{curve}")));
    let arc = &document.alignments[0].plan.segments()[0];
    assert_near(arc.start_radius, 396.0, 1e-7, "radius");
    assert_near(arc.length, 198.0, 1e-7, "length");
    assert!(
        report
            .entries()
            .iter()
            .all(|entry| entry.severity == Severity::Note)
    );
}

#[test]
fn an_edited_segment_outranks_our_own_stored_form() {
    let mut source = railway();
    let mut segments = source.alignments[0].plan.segments()[..2].to_vec();
    segments[1].shape = PlanShape::Parabola(chainage::model::Parabola {
        law: chainage::model::Law::Linear,
        ramp_length: 119.0,
        gain: 1.01,
    });
    source.alignments[0] =
        chainage::model::Alignment::new("A", chainage::model::Plan::new(segments).unwrap());
    let text = text_of(&source, "ifc");
    assert_eq!(
        read(&text).0.alignments[0].plan.segments()[1].shape,
        source.alignments[0].plan.segments()[1].shape
    );
    let edited = text.replace(",0.,900.,120.,$,.CUBIC.", ",0.,700.,120.,$,.CUBIC.");
    assert_eq!(
        read(edited).0.alignments[0].plan.segments()[1].end_radius,
        700.0
    );
}
