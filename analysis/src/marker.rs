//! Findings as elements, to be looked at where they lie.

use chainage_model::{
    Class, DAffine3, DVec3, Details, Document, Element, Property, Role, Shape, Station,
};

use crate::Finding;

/// The layer of the markers.
pub const FINDINGS: &str = "findings";

impl Finding {
    /// An annotation with the properties `finding`, `severity`, `details`, `at_station` and `size`.
    /// It is a point at the station, if the finding has one on an alignment of the document.
    pub fn marker(&self, document: &Document) -> Element {
        let name = self.subject.as_deref().unwrap_or(self.code);
        let mut marker = Element::new(
            Details::named(name),
            Class::new("IfcAnnotation", None),
            Role::Annotation,
        );
        marker.layer = Some(FINDINGS.to_owned());
        marker.details.properties = vec![
            Property::new("", "finding", self.code),
            Property::new("", "severity", self.severity.to_string()),
            Property::new("", "details", self.message.as_str()),
            Property::new(
                "",
                "at_station",
                self.station
                    .map(|station| document.output_unit(None).express(station)),
            ),
            Property::new("", "size", self.size),
        ];
        if let Some(station) = self.station
            && let Some(alignment) = document.alignments.iter().find(|each| each.name() == name)
            && let Some(&distance) = alignment.distances_at(Station(station)).first()
        {
            let mut point = Shape::default();
            point.points.push(DVec3::ZERO);
            marker.bodies.push(point.into());
            marker.placement.frame = Some(DAffine3::from_translation(
                alignment.frame_at(distance, false).translation,
            ));
        }
        marker
    }
}
