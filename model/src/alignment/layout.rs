//! What the profile and the cant have in common: segments placed by distance, with possible gaps.

use super::Distance;
use crate::MILLIMETRE;

pub(super) trait Span {
    fn start(&self) -> Distance;
    fn length(&self) -> f64;
}

/// Drops segments of zero length and sorts the rest by distance.
pub(super) fn tidy<T: Span>(segments: &mut Vec<T>) {
    segments.retain(|segment| segment.length() > 0.0);
    segments.sort_by(|a, b| a.start().0.total_cmp(&b.start().0));
}

/// The segment at `distance`, or within a millimetre of it, and how far along that segment the
/// distance lies.
pub(super) fn find<T: Span>(segments: &[T], distance: Distance) -> Option<(&T, f64)> {
    // Only the last segment that starts before the distance, and the next, can be near enough.
    let ahead = segments.partition_point(|segment| segment.start() <= distance);
    for segment in segments[ahead.saturating_sub(1)..].iter().take(2) {
        let along = distance - segment.start();
        if along > -MILLIMETRE && along < segment.length() + MILLIMETRE {
            return Some((segment, along.clamp(0.0, segment.length())));
        }
    }
    None
}
