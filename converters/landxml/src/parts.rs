//! The details of segments that LandXML has no element for, as features of our own.

use std::io;

use chainage_core::xml::{Element, Writer};
use chainage_model::{Details, Distance, MILLIMETRE};

use crate::feature::{self, PART};

/// Rounding a radius moves the start of its curve by less than this.
const SAME_START: f64 = 0.1 * MILLIMETRE;

/// The details of a layout's segments, in the order of their starts.
pub(crate) struct Parts(Vec<(f64, Details)>);

impl Parts {
    pub(crate) fn read(layout: &Element) -> Self {
        let mut parts = Vec::new();
        for holder in &layout.children {
            if !feature::has_code(holder, PART) {
                continue;
            }
            holder.attribute("code");
            let (details, own) = feature::read(holder);
            if let Some(distance) = feature::own_number(&own, "distance") {
                parts.push((distance, details));
            }
        }
        parts.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self(parts)
    }

    /// Gives the segment that starts here its details, if it has any.
    pub(crate) fn give(&self, start: Distance, details: &mut Details) {
        let first = self
            .0
            .partition_point(|(distance, _)| *distance < start.0 - SAME_START);
        if let Some((distance, found)) = self.0.get(first)
            && *distance < start.0 + SAME_START
        {
            details.clone_from(found);
        }
    }
}

/// Writes the details of the segment that starts here, if it has any.
pub(crate) fn write(xml: &mut Writer<'_>, start: Distance, details: &Details) -> io::Result<()> {
    if *details == Details::default() {
        return Ok(());
    }
    xml.open("Feature", &[("code", Some(PART.to_owned()))])?;
    let own = [
        ("distance", start.0.into()),
        ("id", details.id.clone().into()),
        ("name", details.name.clone().into()),
        ("desc", details.description.clone().into()),
    ];
    feature::write(xml, details, &own)?;
    xml.close()
}
