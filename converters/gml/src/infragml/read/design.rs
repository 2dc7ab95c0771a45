//! The design attributes that travel with an alignment, and whether they still hold.

use chainage_analysis::deviation;
use chainage_core::xml::Element;
use chainage_core::{ReadOptions, Result};
use chainage_features::{Dataset, Feature, Layer};
use chainage_model::{Alignment, Document, MILLIMETRE, Report};
use serde_json::Value as Json;

use super::feature::properties;
use crate::infragml::DESIGN;

/// An edit changes a whole segment, so samples need be no closer than this, nor more than these.
const MIN_STEP: f64 = 10.0;
const MAX_SAMPLES: f64 = 2000.0;

/// The alignment that its design attributes give, if it has them.
pub(super) fn designed(source: &Element, report: &mut Report) -> Result<Option<Document>> {
    let Some((_, property)) = properties(source).find(|(name, _)| name == DESIGN) else {
        return Ok(None);
    };
    let row = |value: &Element| {
        let feature = serde_json::from_str(value.content())
            .ok()
            .and_then(Feature::from_json);
        feature.ok_or_else(|| value.error("the design attributes are no JSON object"))
    };
    let dataset = Dataset::new(
        None,
        vec![Layer::new(
            "",
            property.all("value").map(row).collect::<Result<_>>()?,
        )],
    );
    chainage_features::into_document(dataset, &ReadOptions::default(), report).map(Some)
}

/// Whether the design is what InfraGML's own segments and events say.
pub(super) fn agrees(design: &Alignment, stated: &Alignment, tolerance: f64) -> bool {
    let apart = deviation(
        design,
        stated,
        (design.length() / MAX_SAMPLES).max(MIN_STEP),
    );
    let mut sizes = vec![apart.plan.size, apart.height.size, apart.length];
    // Across a gap InfraGML's cant runs on, where the design has none.
    if apart.cant.size.is_finite() || design.cant.is_some() != stated.cant.is_some() {
        sizes.push(apart.cant.size);
    }
    // InfraGML's chainage can only increase, and only at the scale of the map.
    let stationing = &design.stationing;
    if !stationing.is_scaled() && stationing.sections().iter().all(|each| each.increasing) {
        sizes.push(apart.station.size);
    }
    sizes.into_iter().all(|size| size <= tolerance)
}

/// How far the segments may lie from the design attributes that they were written with.
pub(super) fn tolerance_of(source: &Element) -> f64 {
    let whole = properties(source)
        .find(|(name, _)| name == DESIGN)
        .and_then(|(_, property)| serde_json::from_str::<Json>(property.child_text("value")?).ok());
    whole
        .and_then(|whole| whole["tolerance"].as_f64())
        .unwrap_or(MILLIMETRE)
        .max(MILLIMETRE)
}
