//! The distance below which other programs are to take two points as one.

use chainage_model::{Alignment, DVec2, MILLIMETRE};

/// The precisions that a file may state, in metres. A wider gap is a fault, and must show as one.
const STEPS: [f64; 7] = [1e-5, 2e-5, 5e-5, 1e-4, 2e-4, 5e-4, MILLIMETRE];

/// Other programs find a joint this much wider than we do.
const MARGIN: f64 = 2e-6;

/// The finest precision that covers every joint that is only the source's rounding.
pub(super) fn covering(alignments: &[Alignment]) -> f64 {
    let mut gaps = Vec::new();
    for alignment in alignments {
        for pair in alignment.plan.segments().windows(2) {
            gaps.push(pair[0].end().point.distance(pair[1].start));
        }
        for pair in alignment
            .profiles
            .iter()
            .flat_map(|profile| profile.segments().windows(2))
        {
            let step = DVec2::new(
                pair[1].start - pair[0].end(),
                pair[1].height - pair[0].end_level().height,
            );
            gaps.push(step.length());
        }
    }
    let widest = gaps
        .into_iter()
        .filter(|gap| *gap <= MILLIMETRE)
        .fold(0.0, f64::max);
    STEPS
        .into_iter()
        .find(|step| *step >= widest + MARGIN)
        .unwrap_or(MILLIMETRE)
}
