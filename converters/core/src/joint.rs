//! What the start of the next segment tells of a segment that is given by its parameters alone.

use std::fmt::Display;

use chainage_model::{Code, MILLIMETRE, PlanSegment, Report, StatedEnd};

use crate::TRANSITION_VARIANT;

const SIGN_REPAIRED: Code = Code::warning("radius-sign");

/// A segment that misses the next by less than this is only rounded, whatever its mirror image
/// does.
const CLEAR_MISS: f64 = 10.0 * MILLIMETRE;

/// The mirror image must come this many times nearer before the file's sign is overruled.
const CLEARLY_NEARER: f64 = 20.0;

/// The reading of `segment` that ends where `next` starts, if the plain one does not.
pub fn settle_segment(
    segment: PlanSegment,
    next: &PlanSegment,
    place: impl Display,
    report: &mut Report,
) -> PlanSegment {
    if segment.length == 0.0 || segment.validate().is_err() {
        return segment;
    }
    // The closing segment of zero length often has no real direction.
    let direction = (next.length > 0.0).then_some(next.direction);
    let end = StatedEnd {
        point: next.start,
        direction,
        start_direction_known: true,
    };
    let gap = |segment: &PlanSegment| segment.end().point.distance(next.start);
    let mut mirrored = segment.clone();
    let flip = |radius: f64| if radius.is_finite() { -radius } else { radius };
    mirrored.start_radius = flip(segment.start_radius);
    mirrored.end_radius = flip(segment.end_radius);
    let miss = gap(&segment);
    let segment = if miss > CLEAR_MISS && gap(&mirrored) < miss / CLEARLY_NEARER {
        let message =
            "the radius has the wrong sign for the next segment's start, and is turned round";
        report.add(SIGN_REPAIRED.entry(message).at(&place).size(miss));
        mirrored
    } else {
        segment
    };
    let Some(variant) = segment.variant_ending_at(&end) else {
        return segment;
    };
    let message = format!(
        "the next segment's start shows this {} to be a variant form",
        segment.shape.name()
    );
    report.add(
        TRANSITION_VARIANT
            .entry(message)
            .at(place)
            .size(gap(&segment)),
    );
    variant
}
