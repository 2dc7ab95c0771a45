//! Small files with answers in closed form.

use chainage_model::{Alignment, DVec2, Distance, PlanShape};

use super::*;

/// 200 m due north.
const STRAIGHT: &str = "<CoordGeom><Line><Start>0 0</Start><End>200 0</End></Line></CoordGeom>";

fn read(body: &str) -> (Document, Report) {
    let file = format!("<LandXML><Units><Metric linearUnit='meter'/></Units>{body}</LandXML>");
    let mut report = Report::new();
    let found = document(
        &Input::new(file.as_bytes()),
        &ReadOptions::default(),
        &mut report,
    );
    (found.unwrap(), report)
}

fn track(parts: &[&str]) -> (Alignment, Report) {
    let parts = parts.concat();
    let (mut document, report) = read(&format!(
        "<Alignments><Alignment staStart='1000'>{parts}</Alignment></Alignments>"
    ));
    (document.alignments.remove(0), report)
}

#[test]
fn an_arc_follows_its_points_where_rot_contradicts_them() {
    let (quarter, report) = track(&[
        "<CoordGeom><Curve rot='cw' length='157.0796'>",
        "<Start>0 0</Start><Center>100 0</Center><End>100 100</End>",
        "</Curve></CoordGeom>",
    ]);
    assert_eq!(quarter.plan.segments()[0].start_radius, 100.0);
    assert!(report.find("element-rotation").is_some());
}

#[test]
fn a_right_angle_is_rounded_by_a_quarter_circle() {
    let (found, _) = track(&[
        "<AlignPIs><AlignPI><PI>0 0</PI></AlignPI>",
        "<AlignPI><PI>0 300</PI><Curve1><Curve radius='100'/></Curve1></AlignPI>",
        "<AlignPI><PI>300 300</PI></AlignPI></AlignPIs>",
    ]);
    let arc = &found.plan.segments()[1];
    assert_eq!(arc.shape, PlanShape::Arc);
    assert!(arc.start.distance(DVec2::new(200.0, 0.0)) < 1e-9);
    assert!((found.length() - 400.0 - 50.0 * std::f64::consts::PI).abs() < 1e-9);
}

#[test]
fn a_crest_passes_under_its_pvi_by_an_eighth_of_its_length_times_the_change() {
    let (found, _) = track(&[
        STRAIGHT,
        "<Profile><ProfAlign><PVI>1000 50</PVI><ParaCurve length='80'>1100 52</ParaCurve>",
        "<PVI>1200 50</PVI></ProfAlign></Profile>",
    ]);
    let top = found.profiles[0].level_at(Distance(100.0)).unwrap();
    assert!((top.height - (52.0 - 80.0 * 0.04 / 8.0)).abs() < 1e-12);
}

#[test]
fn cant_raises_the_outer_rail_in_millimetres_or_in_metres() {
    for applied in ["120", "0.12"] {
        let station =
            format!("<CantStation station='1000' appliedCant='{applied}' curvature='cw'/>");
        let (found, _) = track(&[STRAIGHT, "<Cant gauge='1435'>", &station, "</Cant>"]);
        let cant = found.cant.unwrap();
        let rails = cant.heights_at(Distance(50.0)).unwrap();
        assert_eq!([rails.left, rails.right], [0.12, 0.0]);
        assert!((cant.gauge.unwrap() - 1.435).abs() < 1e-12);
    }
}

#[test]
fn an_equation_stands_at_its_internal_station() {
    let (found, _) = track(&[
        STRAIGHT,
        "<StaEquation staInternal='1050' staAhead='7000'/>",
    ]);
    assert_eq!(found.stationing.station_at(Distance(60.0)).0, 7010.0);
}

#[test]
fn a_face_with_a_missing_point_costs_only_itself() {
    let (document, report) = read(concat!(
        "<Surfaces><Surface><Definition>",
        "<Pnts><P id='5'>0 0 1</P><P id='9'>0 4 1</P><P id='7'>3 0 2</P></Pnts>",
        "<Faces><F>5 9 8</F><F>5 9 7</F></Faces>",
        "</Definition></Surface></Surfaces>"
    ));
    let tin = &document.elements[0].bodies[0].shape.tins[0];
    assert_eq!(tin.mesh.triangles, [[0, 1, 2]]);
    assert!(report.has_loss());
}
