use chainage_model::{Alignment, Distance, MILLIMETRE};

/// Comparing starts and stops this far from each joint.
const MARGIN: f64 = 2.0 * MILLIMETRE;

/// Each stretch between two joints is compared in this many steps at least, and at most.
const MIN_STEPS: f64 = 4.0;
const MAX_STEPS: f64 = 1e6;

/// The largest value of one kind of deviation, and where it lies.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Peak {
    /// In metres. It is infinite where only one of the two alignments has a value.
    pub size: f64,
    /// Along the first alignment.
    pub distance: Distance,
}

/// How far two alignments differ at equal distances.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Deviation {
    /// Between the points in plan.
    pub plan: Peak,
    /// Between the profiles.
    pub height: Peak,
    /// Between the heights of either rail above the profile.
    pub rails: Peak,
    /// Between the applied cants, whatever the pivot.
    pub cant: Peak,
    /// Between the stations.
    pub station: Peak,
    /// Between the lengths.
    pub length: f64,
}

impl Deviation {
    /// The largest of all deviations.
    pub fn largest(&self) -> f64 {
        [self.plan, self.height, self.rails, self.cant, self.station]
            .iter()
            .fold(self.length, |a, peak| a.max(peak.size))
    }
}

/// Compares two alignments in one frame, at least every `step` metres and inside every segment of
/// the first.
///
/// Joints themselves are passed over: a gap in the source lies on either side of one, as rounding
/// has it.
pub fn deviation(a: &Alignment, b: &Alignment, step: f64) -> Deviation {
    let length = a.length().min(b.length());
    let mut cuts = a.joints();
    cuts.retain(|cut| (0.0..length).contains(cut));
    cuts.push(length);
    cuts.sort_by(f64::total_cmp);

    let mut result = Deviation {
        length: (a.length() - b.length()).abs(),
        ..Deviation::default()
    };
    for pair in cuts
        .windows(2)
        .filter(|pair| pair[1] - pair[0] > 2.0 * MARGIN)
    {
        let from = pair[0] + MARGIN;
        let to = pair[1] - MARGIN;
        let steps = ((to - from) / step).ceil().clamp(MIN_STEPS, MAX_STEPS);
        for distance in
            (0..=steps as usize).map(|i| Distance(from + (to - from) * i as f64 / steps))
        {
            let Some((a, b)) = a.sample(distance).zip(b.sample(distance)) else {
                continue;
            };
            let note = |peak: &mut Peak, size: f64| {
                if size > peak.size {
                    *peak = Peak { size, distance };
                }
            };
            note(&mut result.plan, a.point.distance(b.point));
            note(&mut result.station, (a.station.0 - b.station.0).abs());
            note(
                &mut result.height,
                apart(a.level, b.level, |a, b| a.height - b.height),
            );
            note(
                &mut result.rails,
                apart(a.cant, b.cant, |a, b| a.distance(b)),
            );
            note(
                &mut result.cant,
                apart(a.cant, b.cant, |a, b| a.difference() - b.difference()),
            );
        }
    }
    result
}

fn apart<T>(a: Option<T>, b: Option<T>, difference: fn(T, T) -> f64) -> f64 {
    match (a, b) {
        (Some(a), Some(b)) => difference(a, b).abs(),
        (None, None) => 0.0,
        _ => f64::INFINITY,
    }
}

#[cfg(test)]
mod tests {
    use chainage_model::*;

    use super::*;

    #[test]
    fn a_turned_line_is_furthest_off_at_its_end_and_a_lost_profile_is_infinite() {
        let to = |y: f64| {
            Alignment::from_polyline("a", &[DVec3::ZERO, DVec3::new(100.0, y, 0.0)]).unwrap()
        };
        let mut turned = to(0.01);
        turned.profiles.clear();
        let found = deviation(&to(0.0), &turned, 1.0);
        assert!((found.plan.size - 0.01).abs() < 1e-6 && found.plan.distance.0 > 99.99);
        assert_eq!(found.height.size, f64::INFINITY);
    }
}
