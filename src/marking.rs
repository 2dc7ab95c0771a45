//! What is added to a document on request, so that viewers show its chainage and its bodiless
//! elements.

use std::sync::Arc;

use chainage_core::{Error, ErrorKind, Result};
use chainage_model::{
    Alignment, Body, Code, DAffine3, DVec3, Details, Distance, Document, MILLIMETRE, Mesh,
    Property, Referent, ReferentKind, Report, Role, Shape, Station,
};

const MARKER_ADDED: Code = Code::note("marker-added");

/// No alignment gets more referents at whole stations.
const MAX_REFERENTS: f64 = 1e5;

/// The marker in plan: an arrowhead along x, in metres.
const ARROWHEAD: [[f64; 2]; 3] = [[0.6, 0.0], [-0.3, 0.25], [-0.3, -0.25]];
const MARKER_HEIGHT: f64 = 2.0;

/// Adds a referent at each whole `interval` of station, and at each joint of the plan.
pub(crate) fn add_referents(document: &mut Document, interval: f64) -> Result<()> {
    let unit = document.output_unit(None);

    for alignment in &mut document.alignments {
        if !(interval.is_finite()
            && interval > 0.0
            && alignment.length() / interval <= MAX_REFERENTS)
        {
            let error = Error::new(
                ErrorKind::Usage,
                format!("referents cannot stand {interval} m apart"),
            );
            return Err(error.hint(format!(
                "give an interval above 0 that makes at most {MAX_REFERENTS}"
            )));
        }
        for distance in free_places(alignment, interval) {
            let station = Station(unit.express(alignment.stationing.station_at(distance).0));
            alignment.referents.push(Referent::new(
                ReferentKind::Station,
                distance,
                Details::named(&station.to_string()),
            ));
        }
        alignment
            .referents
            .sort_by(|a, b| a.distance.0.total_cmp(&b.distance.0));
    }
    Ok(())
}

/// The whole stations and the joints at which no referent or equation states the station yet.
fn free_places(alignment: &Alignment, interval: f64) -> Vec<Distance> {
    let sections = alignment.stationing.sections();
    let mut places: Vec<f64> = alignment
        .plan
        .placed_segments()
        .map(|(start, _)| start.0)
        .collect();
    places.push(alignment.length());
    for (index, section) in sections.iter().enumerate() {
        let end = sections
            .get(index + 1)
            .map_or(alignment.length(), |next| next.distance.0);
        let last = section.station_at(Distance(end)).0;
        let first_whole = (section.ahead.0.min(last) / interval).ceil() as i64;
        let last_whole = (section.ahead.0.max(last) / interval).floor() as i64;
        for whole in first_whole..=last_whole {
            places.push(section.distance_at(Station(whole as f64 * interval)).0);
        }
    }
    places.sort_by(f64::total_cmp);
    places.dedup_by(|next, kept| *next - *kept < MILLIMETRE);

    let mut taken: Vec<f64> = sections.iter().map(|section| section.distance.0).collect();
    let stations = alignment
        .referents
        .iter()
        .filter(|each| each.kind == ReferentKind::Station);
    taken.extend(stations.map(|each| each.distance.0));
    taken.sort_by(f64::total_cmp);
    places.retain(|place| {
        let next = taken.partition_point(|other| *other < place - MILLIMETRE);
        taken
            .get(next)
            .is_none_or(|other| *other > place + MILLIMETRE)
    });
    places.into_iter().map(Distance).collect()
}

/// Gives each physical element that has a place and no body a stand-in that shows which way it
/// faces.
pub(crate) fn add_markers(document: &mut Document, report: &mut Report) {
    let mut is_whole = vec![false; document.elements.len()];
    for parent in document
        .elements
        .iter()
        .filter_map(|element| element.parent)
    {
        if let Some(is_whole) = is_whole.get_mut(parent.element) {
            *is_whole = true;
        }
    }
    let shape = Arc::new(marker());
    for (element, is_whole) in document.elements.iter_mut().zip(is_whole) {
        let is_bodiless = element.bodies.is_empty() && !is_whole;
        if is_bodiless && element.role == Role::Physical && element.placement.frame.is_some() {
            element.bodies.push(Body {
                shape: shape.clone(),
                transform: DAffine3::IDENTITY,
            });
            element
                .details
                .properties
                .push(Property::new("Marker", "IsStandIn", true));
            report.add(
                MARKER_ADDED
                    .entry("its body is a stand-in, which points the way that it faces")
                    .about(&element.class.name),
            );
        }
    }
}

fn marker() -> Shape {
    let mut points = Vec::new();
    for height in [0.0, MARKER_HEIGHT] {
        points.extend(ARROWHEAD.map(|[x, y]| DVec3::new(x, y, height)));
    }
    let mut triangles = vec![[0, 2, 1], [3, 4, 5]];
    for (from, to) in [(0, 1), (1, 2), (2, 0)] {
        triangles.extend([[from, to, to + 3], [from, to + 3, from + 3]]);
    }
    let mut mesh = Mesh::new(points, triangles);
    mesh.closed = true;
    let mut shape = Shape::default();
    shape.meshes.push(mesh);
    shape
}
