//! The ties between things that attributes cannot give back exactly.

use chainage_core::NOT_CONVERTED;
use chainage_model::{Aspect, Code, Document, Element, Joint, MILLIMETRE, Report};
use rayon::prelude::*;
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
    let elements = document.elements.par_iter();
    let gaps: Vec<Option<f64>> = elements
        .map(|each| beside_station(each, document))
        .collect();
    for (element, gap) in document.elements.iter().zip(gaps) {
        if let Some(gap) = gap {
            let message =
                "its point lies beside its station and offset; read back, the point counts";
            let entry = STATION_APART.entry(message).about(&element.class.name);
            report.add(entry.size(gap));
        }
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
    seen.reserve(document.elements.len());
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
fn beside_station(element: &Element, document: &Document) -> Option<f64> {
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
        return (apart > MILLIMETRE).then_some(apart);
    }
    None
}
