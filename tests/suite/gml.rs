//! Simple GML, InfraGML and INSPIRE.

use chainage::analysis::deviation;
use chainage::model::{DVec2, PlanShape};

use crate::support::*;

fn collection(geometry: &str) -> String {
    format!(
        r#"<C xmlns:gml="http://www.opengis.net/gml"><gml:featureMember><Track><axis>{geometry}</axis></Track></gml:featureMember></C>"#
    )
}

#[test]
fn the_form_of_a_crs_name_gives_the_axis_order() {
    for (name, coordinates) in [
        (
            "EPSG:31467",
            "<gml:coordinates>3500000,5400000 3500100, 5400000</gml:coordinates>",
        ),
        (
            "http://www.opengis.net/gml/srs/epsg.xml#31467",
            "<gml:pos>3500000 5400000</gml:pos><gml:pos>3500100 5400000</gml:pos>",
        ),
        (
            "urn:ogc:def:crs:EPSG::31467",
            "<gml:posList>5400000 3500000 7 5400000 3500100 7</gml:posList>",
        ),
        (
            "http://www.opengis.net/def/crs/EPSG/0/31467",
            "<gml:posList>5400000 3500000 5400000 3500050 5400000 3500100</gml:posList>",
        ),
    ] {
        let (document, _) = read(collection(&format!(
            r#"<gml:LineString srsName="{name}">{coordinates}</gml:LineString>"#
        )));
        assert_eq!(
            at(&document.alignments[0], 100.0).point,
            DVec2::new(3_500_100.0, 5_400_000.0),
            "{name}"
        );
    }
}

#[test]
fn arcs_stay_arcs_through_links() {
    let (document, _) = read(collection(
        r##"<gml:CompositeCurve><gml:curveMember><gml:Curve gml:id="c"><gml:segments><gml:Arc><gml:posList>0 0 100 100 200 0</gml:posList></gml:Arc></gml:segments></gml:Curve></gml:curveMember>
        <gml:curveMember><gml:OrientableCurve orientation="-"><gml:baseCurve href="#c"/></gml:OrientableCurve></gml:curveMember></gml:CompositeCurve>"##,
    ));
    let radii: Vec<_> = document.alignments[0]
        .plan
        .segments()
        .iter()
        .map(|arc| (arc.shape, arc.start_radius.round()))
        .collect();
    assert_eq!(radii, [(PlanShape::Arc, -100.0), (PlanShape::Arc, 100.0)]);
}

#[test]
fn infragml_holds_the_design_in_its_own_terms() {
    let document = railway();
    assert!(
        through(&document, &["infragml"])
            .1
            .find("curve-approximated")
            .is_some_and(|entry| entry.size <= Some(MILLIMETRE))
    );
    let (again, _) = read(text_of(&document, "infragml").replace("chainage:design", "other"));
    let apart = deviation(&document.alignments[0], &again.alignments[0], 1.0);
    assert!(apart.largest() < MILLIMETRE, "{apart:?}");
    let shapes = |document: &chainage::Document| {
        document.alignments[0]
            .plan
            .segments()
            .iter()
            .map(|each| each.shape)
            .collect::<Vec<_>>()
    };
    assert_eq!(shapes(&again), shapes(&document));
}

#[test]
fn infragml_that_was_edited_is_not_overruled_by_its_design_attributes() {
    let (document, report) =
        read(text_of(&railway(), "infragml").replacen(">412.3<", ">412.4<", 1));
    assert!(report.find("design-outdated").is_some());
    assert_near(
        at(&document.alignments[0], 0.0).level.unwrap().height,
        412.4,
        1e-9,
        "height",
    );
}

#[test]
fn a_network_has_nodes_where_lines_meet_and_none_where_they_cross() {
    let line = |coordinates| {
        format!(
            r#"{{"type":"Feature","geometry":{{"type":"LineString","coordinates":{coordinates}}}}}"#
        )
    };
    let lines = ["[[0,0],[100,0]]", "[[40,0],[90,10]]", "[[20,-5],[20,5]]"]
        .map(line)
        .join(",");
    let text = text_of(
        &read(format!(r#"{{"crs":null,"features":[{lines}]}}"#)).0,
        "inspire",
    );
    assert_eq!(
        ["<tn-ra:RailwayLink ", "<tn-ra:RailwayNode ", "/junction"]
            .map(|tag| text.matches(tag).count()),
        [4, 6, 1]
    );
}

#[test]
#[ignore = "needs the reference files"]
fn a_real_infragml_road_hangs_together_and_has_its_stated_length() {
    let (document, report) = open(corpus("gis/infragml_alignment_norway.gml"));
    assert_near(
        document.alignments[0].length(),
        2275.08718,
        MILLIMETRE,
        "length",
    );
    // Its place along itself and the descriptions of its layouts have no place in the model.
    assert_eq!(
        codes(&report),
        [
            "transition-placement",
            "not-converted",
            "not-converted",
            "profile-short"
        ]
    );
}

#[test]
fn cant_events_out_of_order_are_sorted_and_reported() {
    let document = railway();
    let text = text_of(&document, "infragml").replace("chainage:design", "other");
    assert!(read(&text).1.find("stations-unordered").is_none());
    let mut parts: Vec<&str> = text.split("<lifrw:cantEvent>").collect();
    parts.swap(1, 2);
    let (again, report) = read(parts.join("<lifrw:cantEvent>"));
    assert!(report.find("stations-unordered").is_some() && again.alignments[0].cant.is_some());
    assert!(deviation(&document.alignments[0], &again.alignments[0], 1.0).largest() < MILLIMETRE);
}

#[test]
fn cant_segments_that_overlap_give_events_in_order() {
    let mut document = railway();
    let cant = document.alignments[0].cant.as_mut().unwrap();
    let mut segments = cant.segments().to_vec();
    for segment in segments.iter_mut() {
        segment.length += 0.005;
    }
    *cant = chainage::model::Cant::new(cant.rail_head_distance(), segments).unwrap();
    let (again, _) = read(text_of(&document, "infragml").replace("chainage:design", "other"));
    let apart = deviation(&document.alignments[0], &again.alignments[0], 1.0);
    assert!(
        again.alignments[0].cant.is_some() && apart.largest() < MILLIMETRE,
        "{apart:?}"
    );
}
