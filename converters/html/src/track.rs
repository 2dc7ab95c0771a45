//! An alignment as the samples and ticks that are drawn.

use chainage_analysis::GroundProfile;
use chainage_core::{Result, number};
use chainage_model::{Alignment, Distance, LengthUnit, MILLIMETRE, PlanShape, Sample, Station};
use serde::{Serialize, Serializer};

/// No screen shows a chord that is this close to its curve.
const TOLERANCE: f64 = 5.0 * MILLIMETRE;
/// A ramp is drawn in this many steps, so that the bands show its law.
const RAMP_STEPS: u32 = 12;
/// A sample this far before a joint makes a step in a band upright.
const JUST_BEFORE: f64 = 1e-5;
/// Ticks are this many units apart, or a multiple on a line of more than [`MAX_TICKED`] units.
pub(crate) const TICK_STEP: f64 = 100.0;
const MAX_TICKED: f64 = 1e6;

#[derive(Serialize)]
pub(crate) struct Track {
    pub(crate) name: String,
    pub(crate) rows: Vec<Row>,
    /// Station, x, y and direction of every hundredth.
    pub(crate) ticks: Vec<[f64; 4]>,
    /// For each stretch of ground, its distances and heights.
    ground: Vec<Vec<[f64; 2]>>,
    /// Between the middles of the rails, if it has cant.
    rail_heads: Option<f64>,
}

/// One sample, with lengths in the output's unit.
pub(crate) struct Row {
    distance: f64,
    station: f64,
    pub(crate) point: [f64; 2],
    height: Option<f64>,
    curvature: f64,
    cant_mm: Option<f64>,
    /// The index of the segment's colour.
    pub(crate) colour: usize,
    /// From east, anticlockwise.
    direction: f64,
    /// How far the middle between the rails is above the profile.
    lift: f64,
}

/// A plain list, since names would make the page several times larger.
impl Serialize for Row {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let [x, y] = self.point;
        (
            self.distance,
            self.station,
            x,
            y,
            self.height,
            self.curvature,
            self.cant_mm,
            self.colour,
            self.direction,
            self.lift,
        )
            .serialize(serializer)
    }
}

impl Track {
    pub(crate) fn of(
        alignment: &Alignment,
        ground: &GroundProfile,
        unit: LengthUnit,
    ) -> Result<Self> {
        let samples = distances(alignment)?
            .into_iter()
            .filter_map(|distance| alignment.sample(Distance(distance)));
        Ok(Self {
            name: alignment.name().to_owned(),
            rows: samples
                .map(|sample| row(alignment, &sample, unit))
                .collect(),
            ticks: ticks(alignment, unit),
            rail_heads: alignment
                .cant
                .as_ref()
                .map(|cant| shown(cant.rail_head_distance(), unit)),
            ground: ground
                .stretches
                .iter()
                .map(|levels| {
                    levels
                        .iter()
                        .map(|level| level.to_array().map(|metres| shown(metres, unit)))
                        .collect()
                })
                .collect(),
        })
    }
}

fn shown(metres: f64, unit: LengthUnit) -> f64 {
    number::round(unit.express(metres), 3)
}

/// Where to sample, so that the plan, the profile and the bands all look right.
fn distances(alignment: &Alignment) -> Result<Vec<f64>> {
    let whole = (Distance(0.0), Distance(alignment.length()));
    let vertices = alignment.flatten(whole, alignment.profile(), TOLERANCE)?;
    let mut distances: Vec<f64> = vertices.iter().map(|(distance, _)| distance.0).collect();

    let mut add_segment = |start: Distance, length: f64, is_ramp: bool| {
        let steps = if is_ramp { RAMP_STEPS } else { 1 };
        for step in 0..steps {
            distances.push(start.0 + length * f64::from(step) / f64::from(steps));
        }
        distances.push(start.0 + length - JUST_BEFORE);
    };
    if let Some(cant) = &alignment.cant {
        for segment in cant.segments() {
            add_segment(segment.start, segment.length, segment.law.is_some());
        }
    }
    for (start, segment) in alignment.plan.placed_segments() {
        add_segment(start, segment.length, segment.shape.law().is_some());
    }
    for equation in alignment.stationing.equations() {
        distances.extend([equation.distance.0 - JUST_BEFORE, equation.distance.0]);
    }
    distances.sort_by(f64::total_cmp);
    distances.dedup();
    Ok(distances)
}

fn row(alignment: &Alignment, sample: &Sample, unit: LengthUnit) -> Row {
    let (_, segment) = alignment.plan.segment_at(sample.distance);
    Row {
        distance: shown(sample.distance.0, unit),
        station: shown(sample.station.0, unit),
        point: sample.point.to_array().map(|metres| shown(metres, unit)),
        height: sample.level.map(|level| shown(level.height, unit)),
        curvature: number::round(sample.curvature * unit.metres(), 10),
        cant_mm: sample
            .cant
            .map(|rails| number::round(rails.difference() * 1e3, 1)),
        direction: number::round(sample.direction, 6),
        lift: shown(sample.cant.map_or(0.0, |rails| rails.lift()), unit),
        colour: match segment.shape {
            PlanShape::Line => 0,
            PlanShape::Arc => 1,
            _ => 2,
        },
    }
}

fn ticks(alignment: &Alignment, unit: LengthUnit) -> Vec<[f64; 4]> {
    let length = alignment.length();
    let step = unit.to_metres(TICK_STEP) * (length / unit.to_metres(MAX_TICKED)).max(1.0).ceil();
    let sections = alignment.stationing.sections();
    let mut ticks = Vec::new();
    for (index, section) in sections.iter().enumerate() {
        let end = sections
            .get(index + 1)
            .map_or(length, |next| next.distance.0.min(length));
        let first = section.ahead.0 / step;
        let last = section.station_at(Distance(end)).0 / step;
        for count in first.min(last).ceil() as i64..=first.max(last).floor() as i64 {
            let station = count as f64 * step;
            let pose = alignment
                .plan
                .pose_at(section.distance_at(Station(station)));
            let [station, x, y] =
                [station, pose.point.x, pose.point.y].map(|metres| shown(metres, unit));
            ticks.push([station, x, y, number::round(pose.direction, 4)]);
        }
    }
    ticks
}
