//! Real alignments through other formats and back.

use chainage::analysis::deviation;
use chainage::model::{Alignment, Aspect, DVec2};
use chainage::{Document, Report};

use crate::support::*;

/// The losses that LandXML's writer reports where the source's profile or cant is broken.
const SOURCE_FAULTS: [&str; 3] = ["profile-gap-bridged", "profile-moved", "cant-gap-bridged"];

fn real_landxml() -> Vec<std::path::PathBuf> {
    [
        files(&corpus("landxml"), ".xml"),
        files(&corpus("exchanges"), ".xml"),
    ]
    .concat()
}

/// Returns how many alignments were excused for a fault in the source.
fn assert_survives(
    source: &Document,
    faults: &Report,
    formats: &[&str],
    what: &dyn std::fmt::Debug,
) -> usize {
    let (again, report) = through(source, formats);
    assert_eq!(again.alignments.len(), source.alignments.len(), "{what:?}");
    let mut excused = 0;
    for (before, after) in on_map(source).iter().zip(on_map(&again)) {
        let about = |report: &Report, codes: &[&str]| {
            report
                .entries()
                .iter()
                .any(|e| codes.contains(&e.code) && e.subject.as_deref() == Some(before.name()))
        };
        let found = deviation(before, &after, 2.0);
        assert!(
            found.plan.size.max(found.station.size).max(found.length) < MILLIMETRE,
            "{what:?} {formats:?} {}: {found:?}",
            before.name()
        );
        if found.largest() >= MILLIMETRE {
            let named = about(&report, &SOURCE_FAULTS)
                && about(
                    faults,
                    &["profile-step", "profile-gap", "cant-gap", "cant-step"],
                );
            assert!(
                named,
                "{what:?} {formats:?} {}: {found:?} {:?}",
                before.name(),
                codes(&report)
            );
            println!(
                "{what:?} {}: {:.4} m, after a fault in the source",
                before.name(),
                found.largest()
            );
            excused += 1;
        }
        assert_eq!(before.name(), after.name());
        assert!(before.details.id.is_none() || before.details.id == after.details.id);
        let counts = |each: &Alignment| {
            [
                each.plan.segments().len(),
                each.profiles.len(),
                each.referents.len(),
                each.speeds.len(),
            ]
        };
        assert_eq!(
            counts(before),
            counts(&after),
            "{what:?} {formats:?} {}",
            before.name()
        );
    }
    excused
}

#[test]
fn the_sample_survives_every_format_with_nothing_to_report() {
    let (source, report) = open("samples/railway.xml");
    let (again, found) = through(&source, &["ifc", "geojson", "landxml", "ifczip"]);
    assert_eq!((codes(&report), codes(&found)), (vec![], vec![]));
    assert!(deviation(&source.alignments[0], &again.alignments[0], 1.0).largest() < 1e-6);
    assert_eq!(
        (
            again.alignments[0].details.id.as_deref(),
            &again.georeference
        ),
        (Some("track-1"), &source.georeference)
    );
}

#[test]
#[ignore = "needs the reference files"]
fn real_landxml_survives_ifc_and_geojson() {
    let mut count = 0;
    let mut excused = 0;
    for path in real_landxml() {
        let (mut source, faults) = open(&path);
        if faults.find("crs-outside-area").is_some() {
            source.georeference.crs = None;
        }
        count += source.alignments.len();
        assert_eq!(
            assert_survives(&source, &faults, &["geojson", "ifc"], &path),
            0
        );
        excused += assert_survives(&source, &faults, &["ifc", "landxml"], &path);
    }
    println!("{count} alignments, of which {excused} have a fault that LandXML cannot hold");
    assert!(count >= 60 && excused == 0);
}

#[test]
#[ignore = "needs the reference files"]
fn real_ifc_alignments_survive_every_format() {
    for path in [
        files(&corpus("ifc"), ".ifc"),
        files(&corpus("exchanges"), ".ifc"),
    ]
    .concat()
    {
        let (read, faults) = open(&path);
        let mut source = Document::default();
        source.alignments = read.alignments;
        for format in ["ifc", "geojson", "landxml"] {
            assert_survives(&source, &faults, &[format], &path);
        }
    }
}

/// The `End` of each element of each `CoordGeom`, found with no help from the reader.
fn stated_ends(text: &str) -> Vec<DVec2> {
    let geometry = text
        .split("<Alignment ")
        .skip(1)
        .filter_map(|rest| Some(rest.split_once("</CoordGeom>")?.0));
    let ends = geometry.flat_map(|elements| elements.split("<End").skip(1));
    let numbers = ends.map(|end| {
        end.split(['>', '<'])
            .nth(1)
            .unwrap()
            .split_whitespace()
            .flat_map(str::parse)
            .collect::<Vec<f64>>()
    });
    numbers
        .filter(|numbers| numbers.len() >= 2)
        .map(|numbers| DVec2::new(numbers[1], numbers[0]))
        .collect()
}

#[test]
#[ignore = "needs the reference files"]
fn plans_end_where_their_sources_say_after_ifc() {
    let mut count = 0;
    let mut worst = 0.0_f64;
    for path in real_landxml() {
        let text = chainage_core::text::decode(&std::fs::read(&path).unwrap(), &mut Report::new())
            .into_owned();
        let (source, report) = open(&path);
        let again = through(&source, &["ifc", "landxml"]).0;
        let segments = again
            .alignments
            .iter()
            .flat_map(|alignment| alignment.plan.segments());
        let ends: Vec<DVec2> = segments
            .flat_map(|segment| [segment.start, segment.end().point])
            .skip(1)
            .step_by(2)
            .collect();
        let starts = again
            .alignments
            .iter()
            .map(|alignment| alignment.plan.segments()[0].start);
        let ends: Vec<DVec2> = ends.into_iter().chain(starts).collect();
        let named = report
            .entries()
            .iter()
            .filter(|entry| entry.code == "element-end")
            .filter_map(|entry| entry.size)
            .fold(0.0, f64::max);
        for stated in stated_ends(&text) {
            let miss = ends
                .iter()
                .map(|end| end.distance(stated * source.length_unit.metres()))
                .fold(f64::INFINITY, f64::min);
            assert!(
                miss < MILLIMETRE || miss <= named + 1e-6,
                "{path:?}: {stated} is missed by {miss}"
            );
            count += 1;
            worst = worst.max(miss);
        }
    }
    println!("{count} stated ends, missed by at most {worst:.5} m");
    assert!(count > 600);
}

#[test]
#[ignore = "needs the reference files"]
fn every_real_alignment_comes_back_whole_from_a_gis_with_its_faults() {
    let sources = [
        ("landxml", ".xml"),
        ("exchanges", ".xml"),
        ("exchanges", ".ifc"),
        ("ifc", ".ifc"),
    ];
    let mut count = 0;
    for path in sources
        .iter()
        .flat_map(|(folder, ending)| files(&corpus(folder), ending))
    {
        let mut document = chainage::Document::default();
        document.alignments = open(&path).0.alignments;
        count += document.alignments.len();
        for format in ["geojson", "infragml", "csv"]
            .into_iter()
            .filter(|_| !document.is_empty())
        {
            let (again, report) = read(text_of(&document, format));
            let mut difference =
                chainage::compare(&document, &again, 1e-3, &mut Default::default()).unwrap(); // A GIS has no place for the measures of properties, and writing says so.
            difference.elements.retain(|each| {
                each.alterations
                    .iter()
                    .any(|found| found.aspect != Aspect::Measures)
            });
            assert!(difference.is_none(), "{path:?} as {format}: {difference:?}");
            assert!(
                !report.has_loss() && report.find("design-outdated").is_none(),
                "{path:?} as {format}: {report:?}"
            );
        }
    }
    assert!(count > 150, "{count}");
}
