//! The ties between things that attributes cannot give back exactly.

use chainage_core::NOT_CONVERTED;
use chainage_model::{Aspect, Code, Document, Element, Joint, MILLIMETRE, Report};
use rustc_hash::FxHashSet;

const HEIGHT_FROM_PROFILE: Code = Code::note("height-from-profile").explaining(&[Aspect::Flatness]);

const STATION_APART: Code = Code::note("station-beside-point").explaining(&[Aspect::Along]);

pub(super) fn report(document: &Document, report: &mut Report) {
    for link in &document.connections {
        if link.joint == Joint::Interference {
            let entry = NOT_CONVERTED.entry("each is written as a plain connection");
            let aspects = [Aspect::Interferences, Aspect::Connections];
            report.add(
                entry
                    .about(Aspect::Interferences.phrase())
                    .explaining_all(&aspects),
            );
        }
    }
    report_repeated_ids(document, report);
    let has_profile = document
        .alignments
        .iter()
        .any(|each| each.profile().is_some());
    for element in &document.elements {
        report_station(element, document, report);
        if element.placement.flat && has_profile {
            let message =
                "it has no height and gets a station, so read back it is put on the profile";
            report.add(
                HEIGHT_FROM_PROFILE
                    .entry(message)
                    .about(&element.class.name),
            );
        }
    }
}

/// Features name each other by id, so a tie to the second with one id leads to the first.
fn report_repeated_ids(document: &Document, report: &mut Report) {
    let mut seen = FxHashSet::default();
    let mut repeated = FxHashSet::default();
    for (index, element) in document.elements.iter().enumerate() {
        if let Some(id) = &element.details.id
            && !seen.insert(id)
        {
            repeated.insert(index);
        }
    }
    let parents = document
        .elements
        .iter()
        .filter_map(|element| Some(element.parent?.element));
    let ends = document
        .connections
        .iter()
        .flat_map(|link| [link.from, link.to]);
    for target in parents
        .chain(ends)
        .filter(|target| repeated.contains(target))
    {
        let entry = NOT_CONVERTED
            .entry("an earlier element has the same id, so the ties to it lead to that one");
        let aspects = [Aspect::Tree, Aspect::Connections];
        report.add(
            entry
                .about(document.elements[target].name())
                .explaining_all(&aspects),
        );
    }
}

/// An element that leans with the track may stand beside the station that it is tied to.
fn report_station(element: &Element, document: &Document, report: &mut Report) {
    if let Some(along) = element.placement.along
        && let Some(frame) = element.placement.frame
        && let Some(alignment) = document.alignments.get(along.alignment)
        && element.is_at_most_a_point()
    {
        let pose = alignment.plan.pose_at(along.distance);
        let apart = frame
            .translation
            .truncate()
            .distance(pose.point + pose.tangent().perp() * along.offset);
        if apart > MILLIMETRE {
            let message =
                "its point lies beside its station and offset; read back, the point counts";
            report.add(
                STATION_APART
                    .entry(message)
                    .about(&element.class.name)
                    .size(apart),
            );
        }
    }
}
