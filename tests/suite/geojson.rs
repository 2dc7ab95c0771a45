//! GeoJSON as GIS users edit it, and as other programs write it.

use chainage::analysis::deviation;
use chainage::model::{Distance, Profile, ProfileSegment, Setting};
use chainage::{Document, ErrorKind, Options, Report};
use serde_json::{Value, json};

use crate::support::*;

fn edited(edit: impl FnOnce(&mut Vec<Value>)) -> (Document, Report) {
    let mut file: Value = serde_json::from_str(&text_of(&railway(), "geojson")).unwrap();
    edit(file["features"].as_array_mut().unwrap());
    read(file.to_string())
}

#[test]
fn a_moved_vertex_is_reported_and_the_attributes_win() {
    let (document, report) = edited(|features| {
        let height = &mut features[0]["geometry"]["coordinates"][40][2];
        *height = json!(height.as_f64().unwrap() + 0.005);
    });
    assert_near(
        report.find("geometry-edited").unwrap().size.unwrap(),
        0.005,
        1e-4,
        "the edit",
    );
    assert_eq!(
        deviation(&railway().alignments[0], &document.alignments[0], 50.0).largest(),
        0.0
    );
}

#[test]
fn a_changed_attribute_is_reported() {
    let (_, report) = edited(|features| features[3]["properties"]["start_radius"] = json!(901.0));
    assert!(report.find("geometry-edited").is_some());
}

#[test]
fn the_order_of_features_does_not_matter() {
    let (document, report) = edited(|features| features.reverse());
    assert_eq!(
        (document.alignments, codes(&report)),
        (edited(|_| {}).0.alignments, vec![])
    );
}

#[test]
fn a_line_without_its_segments_is_a_polyline_and_says_so() {
    let (document, report) = edited(|features| features.truncate(1));
    assert_eq!(codes(&report), ["design-incomplete"]);
    assert!(document.alignments[0].plan.segments().len() > 500);
}

#[test]
fn a_newer_design_version_is_refused() {
    let text =
        text_of(&railway(), "geojson").replace("\"design_version\":1", "\"design_version\":2");
    assert_eq!(
        try_read(text, &Options::default()).unwrap_err().kind(),
        ErrorKind::Unsupported
    );
}

#[test]
fn a_plain_line_is_measured_in_its_utm_zone() {
    // On the equator, 0.01° at a zone's central meridian is 1113.195 m, times the zone's scale.
    let (document, report) =
        read(r#"{"type":"LineString","coordinates":[[2.995,0,10],[3.005,0,12]]}"#);
    assert_eq!(document.georeference.crs.unwrap().horizontal, "EPSG:32631");
    assert_near(
        document.alignments[0].length(),
        1_113.194_908 * 0.9996,
        1e-4,
        "length",
    );
    assert!(report.find("working-crs").is_some());
}

#[test]
fn the_old_crs_member_is_followed() {
    let feature = json!({"type": "Feature", "properties": {"name": "Siding", "owner": "SBB"},
        "geometry": {"type": "LineString", "coordinates": [[2_600_000, 1_200_000], [2_600_030, 1_200_040]]}});
    let crs = json!({"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::2056"}});
    let (document, report) =
        read(json!({"type": "FeatureCollection", "crs": crs, "features": [feature]}).to_string());
    let siding = &document.alignments[0];
    assert_eq!(
        (
            siding.name(),
            siding.length(),
            siding.profiles.len(),
            codes(&report)
        ),
        ("Siding", 50.0, 0, vec![])
    );
    assert_eq!(
        siding.details.property("", "owner").unwrap().to_string(),
        "SBB"
    );
}

#[test]
fn wgs84_needs_a_crs_and_the_message_names_both_ways_out() {
    let mut document = railway();
    let options = to("geojson", &document);
    document.georeference.crs = None;
    let error = write_with(&document, &options, &mut Report::new()).unwrap_err();
    assert_eq!(error.settings(), [Setting::SourceCrs, Setting::NativeCrs]);
}

#[test]
fn a_step_in_height_and_points_outside_a_kink_or_off_an_end_come_back_as_they_were() {
    let (mut document, _) = read(
        r#"<LandXML><Units><Metric linearUnit="meter"/></Units>
        <CgPoints><CgPoint name="kink">-30 130 5</CgPoint><CgPoint name="end">3 -20 5</CgPoint></CgPoints>
        <Alignments><Alignment name="A"><CoordGeom><Line><Start>0 0</Start><End>0 100</End></Line>
        <Line><Start>0 100</Start><End>100 100</End></Line></CoordGeom></Alignment></Alignments></LandXML>"#,
    );
    let levels = [(0.0, 50.0, 1.0), (50.0, 150.0, 1.04)].map(|(start, length, height)| {
        ProfileSegment::gradient(Distance(start), length, height, 0.0)
    });
    document.alignments[0]
        .profiles
        .push(Profile::new(levels.to_vec()).unwrap());
    let (again, report) = read(text_of(&document, "geojson"));
    assert!(
        report
            .find("geometry-edited")
            .or(report.find("station-disagrees"))
            .is_none(),
        "{report:?}"
    );
    let difference = chainage::compare(&document, &again, MILLIMETRE, &mut Report::new()).unwrap();
    assert!(difference.is_none(), "{difference:?}");
}

#[test]
fn rows_with_neither_name_nor_place_are_compared_in_order() {
    let rows: String = (0..30).map(|row| format!("{row},{}\n", row * 50)).collect();
    let (document, _) = read(format!("count,station\n{rows}"));
    let again = through(&document, &["geojson"]).0;
    assert_eq!(again.elements.len(), 30);
    assert!(
        chainage::compare(&document, &again, MILLIMETRE, &mut Report::new())
            .unwrap()
            .is_none()
    );
}
