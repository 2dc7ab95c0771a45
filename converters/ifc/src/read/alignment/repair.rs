//! The faults of a profile or a cant that cost only one segment.

use chainage_core::{Result, UNREADABLE};
use chainage_model::{CantSegment, Code, InvalidGeometry, MILLIMETRE, Report};

use crate::entity::Entity;
use crate::read::Context;

const NEGATIVE_LENGTH: Code = Code::warning("segment-length-negative");
const CANT_UNIT: Code = Code::warning("cant-unit");

/// A length that rounding has made negative is no further from zero than this.
const ROUNDING: f64 = 10.0 * MILLIMETRE;

impl<'a> Context<'a> {
    /// A vertical or cant segment's length in plan. One that is a little below zero is zero.
    pub(super) fn horizontal_length(
        &self,
        segment: Entity<'a>,
        report: &mut Report,
    ) -> Result<f64> {
        let length = self.length(segment, "HorizontalLength")?;
        if !(-ROUNDING..0.0).contains(&length) {
            return Ok(length);
        }
        report.add(
            NEGATIVE_LENGTH
                .entry("a segment has a negative length, which is read as zero")
                .at(segment)
                .size(length),
        );
        Ok(0.0)
    }
}

/// Leaves out the segments that have a `fault`, unless all have one.
pub(super) fn keep_sound<T>(
    segments: &mut Vec<T>,
    fault: impl Fn(&T) -> Option<InvalidGeometry>,
    layout: Entity<'_>,
    report: &mut Report,
) {
    let faults: Vec<Option<InvalidGeometry>> = segments.iter().map(fault).collect();
    if faults.iter().all(Option::is_some) {
        return;
    }
    for (index, fault) in faults.iter().enumerate().rev() {
        if let Some(fault) = fault {
            report.add(
                UNREADABLE
                    .entry(format!("segment {} is left out: {fault}", index + 1))
                    .at(layout),
            );
            segments.remove(index);
        }
    }
}

/// No rail is higher than the other by more than the distance between them, so such heights are
/// millimetres.
pub(super) fn repair_millimetres(
    segments: &mut [CantSegment],
    rail_head_distance: f64,
    layout: Entity<'_>,
    report: &mut Report,
) {
    for rails in segments
        .iter_mut()
        .flat_map(|segment| [&mut segment.from, &mut segment.to])
    {
        let cant = rails.difference().abs();
        if cant > rail_head_distance && cant * MILLIMETRE < rail_head_distance {
            rails.left *= MILLIMETRE;
            rails.right *= MILLIMETRE;
            report.add(
                CANT_UNIT
                    .entry(format!(
                        "a cant of {cant} m can only be millimetres, and is read so"
                    ))
                    .at(layout),
            );
        }
    }
}
