//! Check, diff, verify and locate.

use chainage::analysis::Change;
use chainage::model::{Aspect, DVec3, MapConversion, Severity};
use chainage::{Document, Input, Options, Registry, Report};

use crate::support::*;

fn findings(path: impl AsRef<std::path::Path>) -> Vec<chainage::analysis::Finding> {
    let (document, report) = open(path);
    chainage::check(&document, &report)
}

fn compare(first: &Document, second: &Document, tolerance: f64) -> chainage::analysis::Difference {
    chainage::compare(first, second, tolerance, &mut Report::new()).unwrap()
}

#[test]
fn check_finds_nothing_in_the_samples() {
    assert_eq!(
        [
            findings("samples/railway.xml"),
            findings("samples/tunnel.ifc")
        ],
        [[], []]
    );
}

#[test]
fn check_finds_cant_on_the_inside_rail_and_repeated_ids() {
    let (mut document, report) = read(
        std::fs::read_to_string("samples/railway.xml")
            .unwrap()
            .replace("curvature=\"ccw\"", "curvature=\"cw\""),
    );
    document.alignments[0].details.id = Some("A".to_owned());
    document.alignments.push(document.alignments[0].clone());
    let found = chainage::check(&document, &report);
    assert!(found.iter().any(|each| {
        each.code == "cant-on-inside-rail"
            && each.size == Some(0.12)
            && each
                .station
                .is_some_and(|at| (12_840.0..13_150.0).contains(&at))
    }));
    assert!(found.iter().any(|each| each.code == "duplicate-id"));
}

#[test]
#[ignore = "needs the reference files"]
fn check_finds_the_known_faults_of_real_files() {
    for (name, code, least) in [
        (
            "exchanges/STN02/Alignment_STN02.xml",
            "cant-beyond-plan",
            100.0,
        ),
        ("landxml/openroads23_usft_alignment.xml", "plan-gap", 0.001),
        (
            "exchanges/AL01/BC001_Alignment.xml",
            "alignment-length",
            82.0,
        ),
    ] {
        assert!(
            findings(corpus(name)).iter().any(|each| each.code == code
                && each.size > Some(least)
                && each.severity == Severity::Warning),
            "{name}"
        );
    }
}

#[test]
fn diff_finds_two_millimetres_in_plan_height_and_cant() {
    let source = railway();
    let moved = |origin| {
        let mut moved = source.clone();
        moved.georeference.conversion = MapConversion {
            origin,
            ..MapConversion::IDENTITY
        };
        compare(&source, &through(&moved, &["ifc"]).0, MILLIMETRE)
    };
    assert!(moved(DVec3::ZERO).is_none());
    assert_near(
        moved(DVec3::new(-0.53, 0.848, 0.0) * 0.002).alignments[0]
            .plan
            .size,
        0.002,
        1e-5,
        "plan",
    );
    assert_near(
        moved(DVec3::Z * 0.002).alignments[0].height.unwrap().size,
        0.002,
        1e-6,
        "height",
    );
    let canted = compare(
        &source,
        &read(
            std::fs::read_to_string("samples/railway.xml")
                .unwrap()
                .replace("appliedCant=\"135", "appliedCant=\"137"),
        )
        .0,
        MILLIMETRE,
    );
    assert_near(canted.alignments[0].cant.unwrap().size, 0.002, 1e-6, "cant");
    assert!(!canted.is_none() && canted.alignments[0].plan.size < 1e-6);
}

#[test]
fn diff_lists_elements_that_were_added_removed_moved_and_changed() {
    let source = through(&open("samples/tunnel.ifc").0, &["geojson"]).0;
    let mut edited = through(&source, &["geojson"]).0;
    assert_eq!(compare(&source, &edited, 0.01).elements, []);
    let signal = edited
        .elements
        .iter()
        .position(|element| element.name() == "S 12")
        .unwrap();
    edited.elements[signal]
        .placement
        .frame
        .as_mut()
        .unwrap()
        .translation
        .x += 0.5;
    edited.elements[signal + 1].details.properties[0].value = 4.into();
    let last = &mut edited.elements[signal + 2];
    last.details = Default::default();
    last.placement.frame.as_mut().unwrap().translation = DVec3::ONE;
    let changes: Vec<Change> = compare(&source, &edited, 0.01)
        .elements
        .iter()
        .map(|each| each.change)
        .collect();
    assert_eq!(
        changes,
        [
            Change::Moved,
            Change::Changed,
            Change::Removed,
            Change::Added
        ]
    );
}

#[test]
#[ignore = "needs the reference files"]
fn diff_passes_two_vendors_where_they_agree() {
    let difference = compare(
        &open(corpus("exchanges/AL01/BC001_Alignment.xml")).0,
        &open(corpus("exchanges/AL01/BC001_AL01_SierraSoft.ifc")).0,
        0.002,
    );
    let agreeing: Vec<&str> = difference
        .alignments
        .iter()
        // One vendor turns the cant about the centre and the other about a rail.
        .filter(|each| {
            each.alterations(0.002)
                .iter()
                .all(|found| found.aspect == Aspect::Pivot)
        })
        .map(|each| each.name.as_str())
        .collect();
    assert!(
        difference.alignments.len() == 11 && agreeing.len() >= 5,
        "{}",
        chainage::Comparison(&difference)
    );
}

#[test]
fn verify_passes_what_survives_and_names_what_does_not() {
    let (document, _) = open("samples/tunnel.ifc");
    for format in ["ifc", "geojson", "gml", "inspire"] {
        let mut options = to(format, &document);
        let mut report = Report::new();
        options.verify = true;
        write_with(&document, &options, &mut report).unwrap();
        assert!(
            report.find("verified").is_some(),
            "{format}: {:?}",
            report.entries()
        );
        let lacks_cant = report
            .entries()
            .iter()
            .any(|entry| entry.subject.as_deref() == Some("cant layouts"));
        assert_eq!(lacks_cant, format == "inspire");
    }
}

#[test]
fn locate_adds_chainage_and_offset_to_a_table() {
    // The sample starts at 32° with a straight, so this lies 100 m along it and 3 m to its left.
    let point = DVec3::new(2_642_150.0, 1_243_820.0, 0.0).truncate()
        + chainage::model::DVec2::from_angle(32_f64.to_radians()).rotate((100.0, 3.0).into());
    let document = railway();
    let mut output = Vec::new();
    let table = format!("name,x,y\nP,{},{}\n", point.x, point.y);
    chainage::write_locations(
        &Registry::default(),
        &document,
        &[&document.alignments[0]],
        &Input::new(table.as_bytes()),
        &Options::default(),
        &mut output,
        &mut Report::new(),
    )
    .unwrap();
    let text = String::from_utf8(output).unwrap();
    assert!(text.starts_with("name,x,y,alignment,distance,station,offset\nP,"));
    for (cell, expected) in text.trim().rsplit(',').zip([3.0, 12_500.0, 100.0]) {
        assert_near(cell.parse().unwrap(), expected, 1e-5, &text);
    }
}
