//! Fitting.

use chainage::Options;
use chainage::analysis::{Locator, fit};
use chainage::model::{Alignment, DVec2, DVec3, Distance, Law, Plan, PlanSegment, PlanShape};

use crate::support::*;

/// Seeded numbers, by SplitMix64.
pub struct Dice(pub u64);

impl Dice {
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        low + (high - low) * ((mixed ^ (mixed >> 31)) >> 11) as f64 / (1_u64 << 53) as f64
    }

    fn noise(&mut self) -> f64 {
        (0..12).map(|_| self.between(-0.5, 0.5)).sum::<f64>() * MILLIMETRE
    }
}

fn surveyed(alignment: &Alignment, dice: &mut Dice, spacing: [f64; 2]) -> Vec<DVec3> {
    let mut points = Vec::new();
    let mut distance = 0.0_f64;
    loop {
        let sample = at(alignment, distance.min(alignment.length()));
        points.push(
            sample
                .point
                .extend(sample.level.map_or(f64::NAN, |level| level.height))
                + DVec3::new(dice.noise(), dice.noise(), dice.noise()),
        );
        if distance >= alignment.length() {
            return points;
        }
        distance += dice.between(spacing[0], spacing[1]);
    }
}

/// What is wrong with the fit of the points, if anything.
fn faults(original: &Alignment, points: &[DVec3]) -> Vec<String> {
    let found = fit("", points, 0.01).unwrap().alignment;
    let locator = Locator::new(std::slice::from_ref(&found)).unwrap();
    let mut faults = Vec::new();
    for point in points {
        let location = locator.nearest(point.truncate()).unwrap();
        let height = found.frame_at(location.distance, false).translation.z;
        faults.extend(
            (location.separation > 0.01 || (height - point.z).abs() > 0.01)
                .then(|| format!("off at {:?}", location.distance)),
        );
    }
    let counts = |each: &Alignment| {
        [
            each.plan.segments().len(),
            each.profile().map_or(0, |profile| profile.segments().len()),
        ]
    };
    faults.extend(
        counts(&found)
            .iter()
            .zip(counts(original))
            .filter(|(new, old)| **new as f64 > 1.3 * *old as f64)
            .map(|counts| format!("{counts:?} segments")),
    );
    for (start, arc) in original
        .plan
        .placed_segments()
        .filter(|(_, segment)| segment.shape == PlanShape::Arc && segment.length > 100.0)
    {
        let radius = 1.0 / found.plan.pose_at(start + arc.length / 2.0).curvature;
        faults.extend(((radius / arc.start_radius - 1.0).abs() > 0.01).then(|| {
            format!(
                "radius {radius} for {} over {} at {start:?}",
                arc.start_radius, arc.length
            )
        }));
    }
    for pair in found.plan.segments().windows(2) {
        let end = pair[0].end();
        let has_transition = pair.iter().any(|segment| segment.shape.law().is_some());
        assert!(
            end.point.distance(pair[1].start) < 1e-6
                && (end.direction - pair[1].direction).abs() < 1e-9
        );
        assert!(!has_transition || (end.curvature - pair[1].curvatures()[0]).abs() < 1e-8);
    }
    faults
}

/// Straights, and simple, compound and reverse curves, most with transitions.
pub fn random_line(dice: &mut Dice, length: f64) -> Alignment {
    let mut segments = vec![PlanSegment::line(
        DVec2::new(2_600_000.0, 1_200_000.0),
        DVec2::new(2_600_200.0, 1_200_050.0),
    )];
    let mut radius = 0.0;
    let mut total = 0.0;
    while total < length {
        let next = if radius != 0.0 && dice.between(0.0, 1.0) < 0.7 {
            0.0
        } else {
            dice.between(300.0, 3000.0)
                .copysign(-segments[segments.len() - 1].end().direction + dice.between(-0.5, 0.5))
        };
        let ramp =
            (dice.between(0.0, 1.0) < 0.85).then(|| (dice.between(40.0, 140.0), [radius, next]));
        for (length, radii) in ramp
            .into_iter()
            .chain([(dice.between(60.0, 450.0), [next; 2])])
        {
            let end = segments[segments.len() - 1].end();
            segments.push(PlanSegment::new(
                PlanShape::Spiral(Law::Linear),
                end.point,
                end.direction,
                length,
                radii,
            ));
            total += length;
        }
        radius = next;
    }
    Alignment::new("Random", Plan::new(segments).unwrap())
}

#[test]
fn random_alignments_are_recovered() {
    let all = (0..12).flat_map(|seed| {
        let mut dice = Dice(seed);
        let line = random_line(&mut dice, 3000.0);
        faults(
            &line,
            &surveyed(
                &line,
                &mut dice,
                if seed % 3 == 0 { [0.0, 10.0] } else { [5.0; 2] },
            ),
        )
        .into_iter()
        .map(move |fault| (seed, fault))
    });
    assert_eq!(all.collect::<Vec<_>>(), []);
}

#[test]
#[ignore = "needs the reference files"]
fn real_alignments_are_recovered() {
    let names = [
        "exchanges/STN01/Alignment_exchange.xml",
        "exchanges/STN02/Alignment_STN02.xml",
        "landxml/openrail23_cant.xml",
        "landxml/aplitop.xml",
        "exchanges/AL01/BC001_Alignment.xml",
    ];
    let all = names.into_iter().flat_map(|name| {
        let original = open(corpus(name)).0.alignments.remove(0);
        faults(&original, &surveyed(&original, &mut Dice(1), [5.0; 2]))
            .into_iter()
            .map(move |fault| (name, fault))
    });
    assert_eq!(all.collect::<Vec<_>>(), []);
}

fn fitted(text: impl AsRef<[u8]>) -> (chainage::Document, chainage::Report) {
    let mut options = Options::default();
    options.fit = true;
    try_read(text, &options).unwrap()
}

#[test]
fn pieces_that_meet_are_joined_whichever_way_they_run() {
    let arc = |steps: Vec<i32>| {
        steps
            .iter()
            .map(|step| DVec2::from_angle(f64::from(*step) / 100.0) * 500.0)
            .map(|point| format!("[{},{}]", point.x, point.y))
            .collect::<Vec<_>>()
            .join(",")
    };
    let lines = [(0..=20).collect(), (20..=40).rev().collect()].map(|steps| {
        format!(
            r#"{{"type":"Feature","geometry":{{"type":"LineString","coordinates":[{}]}}}}"#,
            arc(steps)
        )
    });
    let (document, _) = fitted(format!(
        r#"{{"crs":null,"features":[{}]}}"#,
        lines.join(",")
    ));
    let ([alignment], [segment]) = (
        &document.alignments[..],
        document.alignments[0].plan.segments(),
    ) else {
        panic!("{document:?}")
    };
    assert_near(segment.start_radius, 500.0, 0.01, "radius");
    assert_near(alignment.length(), 200.0, MILLIMETRE, "length");
}

#[test]
fn a_corner_that_no_track_can_follow_is_reported_with_its_station() {
    let rows: Vec<String> = (0..=200)
        .map(|step| format!("{},{}", 1000 + step.min(100), (step - 100).max(0)))
        .collect();
    let (document, report) = fitted(format!("x,y\n{}", rows.join("\n")));
    assert!(
        report
            .find("fit-beyond-tolerance")
            .unwrap()
            .subject
            .as_ref()
            .unwrap()
            .contains("station 0+0")
    );
    assert!(
        document.alignments[0]
            .plan
            .pose_at(Distance(20.0))
            .point
            .y
            .abs()
            < 0.1
    );
}

/// A line as a map has it: few points on straights, more in curves, and each up to half a metre
/// off.
fn digitised(dice: &mut Dice) -> Vec<DVec3> {
    let mut start = DVec2::ZERO;
    let mut direction = dice.between(0.0, 6.0);
    let mut points = Vec::new();
    for index in 0..20 {
        let radius = dice.between(150.0, 1500.0);
        let (length, step, radius) = match index % 2 {
            0 => (dice.between(30.0, 900.0), dice.between(100.0, 800.0), 0.0),
            _ => (
                dice.between(60.0, 600.0).min(1.5 * radius),
                (dice.between(1.6, 12.0) * radius).sqrt(),
                radius.copysign(dice.between(-1.0, 1.0)),
            ),
        };
        let segment = PlanSegment::new(
            PlanShape::Spiral(Law::Linear),
            start,
            direction,
            length,
            [radius; 2],
        );
        let count = (length / step).ceil();
        for step in 0..count as u32 {
            let noise = DVec2::new(dice.between(-0.5, 0.5), dice.between(-0.5, 0.5));
            points.push(
                (segment.pose_at(length * f64::from(step) / count).point + noise).extend(f64::NAN),
            );
        }
        start = segment.end().point;
        direction = segment.end().direction;
    }
    points
}

#[test]
fn lines_from_a_map_fit_at_any_coarse_tolerance() {
    for seed in 0..24 {
        let points = digitised(&mut Dice(seed));
        let tolerance = [1.0, 1.5, 2.0, 5.0][seed as usize % 4];
        let found = fit("", &points, tolerance).unwrap().alignment;
        let locator = Locator::new(std::slice::from_ref(&found)).unwrap();
        let apart = points
            .iter()
            .map(|point| locator.nearest(point.truncate()).unwrap().separation);
        assert!(
            apart.fold(0.0, f64::max) <= tolerance && found.plan.segments().len() <= 30,
            "seed {seed}"
        );
    }
}

#[test]
fn a_line_that_doubles_back_stays_a_polyline() {
    let (document, report) = fitted("x,y\n0,0\n-137,-287\n71,65\n");
    assert!(
        report
            .find("fit-beyond-tolerance")
            .unwrap()
            .message
            .contains("stays a polyline")
    );
    assert_near(
        document.alignments[0].length(),
        137_f64.hypot(287.0) + 208_f64.hypot(352.0),
        MILLIMETRE,
        "length",
    );
}
