//! Checking a document against a clearance outline, and against its own envelopes.

use std::path::Path;

use chainage_analysis::{Approach, CLEARANCE_REACH, Envelope, Finding, is_obstacle};
use chainage_core::{Error, Result};
use chainage_model::{
    Alignment, Class, Code, DAffine3, Details, Distance, Document, Element, MILLIMETRE, Outline,
    Property, Role, Shape,
};
use chainage_templates::{EXAMPLE_GAUGE, Gauge};

use crate::drawn::{outlines, outlines_beside, text_of};
use crate::registry::extension;

const INTRUDES: Code = Code::warning("clearance-intruded");
const MARGIN: Code = Code::note("clearance-margin");
const UNTESTED: Code = Code::warning("clearance-not-tested");

/// What reaches no deeper than this only touches the outline.
const TOUCHING: f64 = MILLIMETRE;

/// The outline called `example`, or that in a TOML file or a drawing.
pub fn load_gauge(name_or_path: impl AsRef<Path>) -> Result<Gauge> {
    let path = name_or_path.as_ref();
    if extension(path) == "dxf" {
        let mut gauge = Gauge::default();
        gauge.outline = Outline::area(outlines(path)?);
        if gauge.outline.rings.len() > 1 {
            return Err(Error::invalid(
                "a clearance outline is one closed line, and this drawing has several",
            )
            .in_file(path.display()));
        }
        return Ok(gauge);
    }
    let text = if path == Path::new("example") {
        EXAMPLE_GAUGE.to_owned()
    } else {
        text_of(path)?
    };
    Gauge::parse(&text, &|drawing| outlines_beside(path, drawing))
        .map_err(|error| error.in_file(path.display()))
}

/// What intrudes into envelopes, and what comes nearest to each without.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Clearance {
    /// Each intrusion with its depth, and then the smallest margin, envelope by envelope.
    pub findings: Vec<Finding>,
    /// A point for each of those, with the properties `finding`, `track`, `at_station`, `depth` and
    /// `margin`. Any format can write it.
    pub layer: Document,
    /// The space that the gauge keeps free along each alignment, as a zone to look at.
    pub zones: Vec<Element>,
}

impl Clearance {
    /// Tests the document's elements against its own reserved zones, and against a `gauge` along
    /// each of these alignments.
    ///
    /// ```
    /// let (tunnel, _) = chainage::read("samples/tunnel.ifc", &Default::default())?;
    /// let gauge = chainage::load_gauge("example")?;
    /// let found = chainage::Clearance::of(&tunnel, Some(&gauge), &[&tunnel.alignments[0]])?;
    /// assert!(found.findings.iter().all(|finding| finding.code.starts_with("clearance-")));
    /// # Ok::<(), chainage::Error>(())
    /// ```
    pub fn of(
        document: &Document,
        gauge: Option<&Gauge>,
        alignments: &[&Alignment],
    ) -> Result<Self> {
        let mut found = Self::default();
        found.layer.georeference = document.georeference.clone();
        found.layer.length_unit = document.length_unit;
        for zone in &document.elements {
            for envelope in Envelope::of_zone(zone) {
                let line = envelope.alignment();

                let track = document
                    .alignments
                    .iter()
                    .find(|each| each.plan.segments() == line.plan.segments());
                found.add(document, &envelope, track.unwrap_or(line), zone.name());
            }
        }
        let Some(gauge) = gauge else {
            return Ok(found);
        };

        for alignment in alignments {
            let (from, to) = alignment
                .profile()
                .map_or((Distance(0.0), Distance(0.0)), |profile| profile.range());
            let range = [
                Distance(from.0.max(0.0)),
                Distance(to.0.min(alignment.length())),
            ];
            let untested = alignment.length() - (range[1] - range[0]).max(0.0);
            if untested > MILLIMETRE {
                found.findings.push(
                    UNTESTED
                        .entry("it is not tested where it has no profile")
                        .about(alignment.name())
                        .size(untested)
                        .into(),
                );
            }
            if range[1] > range[0] {
                let envelope = Envelope::new(alignment, range, &gauge.outline, gauge.widening);
                found.add(document, &envelope, alignment, alignment.name());
                found.zones.push(zone(&envelope));
            }
        }
        let flat = document
            .elements
            .iter()
            .filter(|element| is_obstacle(element) && element.placement.flat)
            .count();
        if flat > 0 {
            found.findings.push(
                UNTESTED
                    .entry(format!(
                        "{flat} elements have no heights, and are not tested"
                    ))
                    .into(),
            );
        }
        Ok(found)
    }

    fn add(&mut self, document: &Document, envelope: &Envelope<'_>, track: &Alignment, name: &str) {
        let (mut inside, outside): (Vec<Approach>, Vec<Approach>) = envelope
            .approaches(&document.elements)
            .into_iter()
            .partition(|each| each.depth > TOUCHING);
        inside.sort_by(|a, b| a.distance.0.total_cmp(&b.distance.0));
        let nearest = outside
            .into_iter()
            .rev()
            .max_by(|a, b| a.depth.total_cmp(&b.depth));
        for approach in inside.iter().chain(&nearest) {
            self.add_approach(document, approach, track, name);
        }
        if nearest.is_none() {
            self.findings.push(
                MARGIN
                    .entry(format!(
                        "nothing else lies within {CLEARANCE_REACH} m of the outline"
                    ))
                    .about(name)
                    .into(),
            );
        }
    }

    fn add_approach(
        &mut self,
        document: &Document,
        approach: &Approach,
        track: &Alignment,
        name: &str,
    ) {
        let element = &document.elements[approach.element];
        let unit = document.output_unit(None);
        let (code, verb, measure, size) = if approach.depth > TOUCHING {
            (INTRUDES, "reaches into", "depth", approach.depth)
        } else {
            (
                MARGIN,
                "is the nearest outside",
                "margin",
                (-approach.depth).max(0.0),
            )
        };
        let side = if approach.offset < 0.0 {
            "right"
        } else {
            "left"
        };
        let message = format!(
            "it {verb} the outline of {name}, {:.3} m to the {side} and {:.3} m above the rails",
            approach.offset.abs(),
            approach.height
        );
        let station = track.stationing.station_at(approach.distance).0;
        let mut finding = Finding::from(code.entry(message).about(element.name()).size(size));
        finding.station = Some(station);

        let mut marker = Element::new(
            Details::named(element.name()),
            Class::new("IfcAnnotation", None),
            Role::Annotation,
        );
        marker.layer = Some("clearance".to_owned());
        marker.details.properties = vec![
            Property::new("", "finding", finding.code),
            Property::new("", "severity", finding.severity.to_string()),
            Property::new("", "details", finding.message.as_str()),
            Property::new("", "of_id", element.details.id.clone()),
            Property::new("", "track", track.name()),
            Property::new("", "at_station", unit.express(station)),
            Property::new("", measure, size),
        ];
        let mut point = Shape::default();
        point.points.push(Default::default());
        marker.bodies.push(point.into());
        marker.placement.frame = Some(DAffine3::from_translation(approach.point));
        self.layer.elements.push(marker);
        self.findings.push(finding);
    }
}

fn zone(envelope: &Envelope<'_>) -> Element {
    let details = Details::named(&format!("Clearance of {}", envelope.alignment().name()));
    let mut zone = Element::new(
        details,
        Class::new("IfcSpatialZone", Some("RESERVATION")),
        Role::Spatial,
    );
    zone.class.discipline = Some("clearance".to_owned());
    zone.placement.frame = Some(DAffine3::IDENTITY);
    zone.bodies.push(Shape::from(envelope.mesh()).into());
    zone
}
