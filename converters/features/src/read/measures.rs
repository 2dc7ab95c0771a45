//! A line's M values as its chainage.

use std::ops::RangeInclusive;

use chainage_model::{DVec3, Distance, MILLIMETRE, Station, StationEquation, Stationing};

/// Chainage that was calibrated between posts stays within these multiples of the length. M values
/// that do not are something else, such as times.
const SCALES: RangeInclusive<f64> = 0.8..=1.25;

/// Each vertex gets its M value back within this many metres.
const TOLERANCE: f64 = MILLIMETRE / 2.0;

/// A vertex's distance along the line, and its M value in metres.
#[derive(Clone, Copy)]
struct Mark {
    distance: f64,
    measure: f64,
}

/// The chainage that gives each vertex its measure, with as few equations as that takes. There is
/// none unless the measures run with the length.
pub(super) fn stationing(vertices: &[DVec3], measures: &[f64]) -> Option<Stationing> {
    let mut marks = Vec::new();
    let mut distance = 0.0;
    for (index, (vertex, &measure)) in vertices.iter().zip(measures).enumerate() {
        distance += vertex
            .truncate()
            .distance(vertices[index.saturating_sub(1)].truncate());
        marks.push(Mark { distance, measure });
    }

    let mut sections = Vec::new();
    let mut rest = &marks[..];
    while let [first, second, ..] = *rest {
        // A vertex that is repeated with another measure is a break in the chainage.
        if second.distance - first.distance < MILLIMETRE {
            rest = &rest[1..];
            continue;
        }
        let (count, rate) = even_run(rest);
        if !SCALES.contains(&rate.abs()) {
            return None;
        }
        let mut section = StationEquation::new(Distance(first.distance), Station(first.measure));
        section.increasing = rate > 0.0;
        section.scale = rate.abs();
        sections.push(section);
        rest = &rest[count - 1..];
    }
    Stationing::new(sections.first()?.ahead, sections).ok()
}

/// How many marks from the first on have one rate of measure to distance, and that rate. It is 1 or
/// −1 where that will do.
fn even_run(marks: &[Mark]) -> (usize, f64) {
    let first = marks[0];
    let mut low = f64::NEG_INFINITY;
    let mut high = f64::INFINITY;
    let mut count = 1;
    for mark in &marks[1..] {
        let run = mark.distance - first.distance;
        let change = mark.measure - first.measure;
        let least = low.max((change - TOLERANCE) / run);
        let most = high.min((change + TOLERANCE) / run);
        if least > most {
            break;
        }
        low = least;
        high = most;
        count += 1;
    }
    let true_rate = [1.0, -1.0]
        .into_iter()
        .find(|rate| (low..=high).contains(rate));
    (count, true_rate.unwrap_or(f64::midpoint(low, high)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(eastings: &[f64], measures: &[f64]) -> Option<Stationing> {
        let vertices: Vec<DVec3> = eastings.iter().map(|x| DVec3::X * *x).collect();
        stationing(&vertices, measures)
    }

    #[test]
    fn measures_that_fall_with_the_length_need_no_equation() {
        let found = of(&[0.0, 300.0, 800.0], &[900.0, 600.0, 100.0]).unwrap();
        assert!(found.equations().is_empty() && !found.is_scaled());
        assert_eq!(found.station_at(Distance(50.0)), Station(850.0));
    }

    #[test]
    fn a_repeated_vertex_is_a_break_and_calibration_a_scale() {
        let found = of(&[0.0, 100.0, 100.0, 1100.0], &[0.0, 100.0, 5000.0, 6002.0]).unwrap();
        assert_eq!(found.equations().len(), 1);
        assert!((found.station_at(Distance(600.0)).0 - 5501.0).abs() < 1e-9);
    }

    #[test]
    fn times_and_zeros_are_no_chainage() {
        assert_eq!(of(&[0.0, 300.0], &[0.0, 12.0]), None);
        assert_eq!(of(&[0.0, 300.0], &[0.0, 0.0]), None);
    }
}
