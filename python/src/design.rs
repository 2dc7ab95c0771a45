//! An alignment from Python's segments or intersection points.

use chainage::model::{
    Alignment, Cant, CantSegment, DVec2, Distance, IntersectionPoint, Law, Parabola, Plan,
    PlanSegment, PlanShape, Profile, ProfileSegment, ProfileShape, Pvi, RailHeights, Roll,
    Rounding, Station, StationEquation, Stationing, segments_through,
};
use chainage::{Error, ErrorKind, Result};
use pyo3::prelude::*;

use crate::map::Map;
use crate::segments::{CantRow, EquationRow, PlanRow, ProfileRow};

#[derive(FromPyObject)]
struct CornerRow {
    x: f64,
    y: f64,
    radius: f64,
    transitions: (f64, f64),
}

#[derive(FromPyObject)]
struct PviRow {
    distance: f64,
    height: f64,
    radius: f64,
    length: f64,
}

/// Each layout is given in one of its two ways, and the other is empty.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Design {
    name: String,
    corners: Vec<CornerRow>,
    plan: Vec<PlanRow>,
    pvis: Vec<PviRow>,
    profile: Vec<ProfileRow>,
    cant: Vec<CantRow>,
    rail_head_distance: Option<f64>,
    start_station: f64,
    equations: Vec<EquationRow>,
}

fn refusal(cause: impl Into<String>) -> Error {
    Error::new(ErrorKind::Usage, cause.into())
}

impl Design {
    pub(crate) fn alignment(&self, map: &Map<'_>) -> Result<Alignment> {
        let mut alignment = Alignment::new(&self.name, self.plan(map)?);
        let mut vertical = self.pvi_segments(map)?;
        for row in &self.profile {
            vertical.push(profile_segment(row, map)?);
        }
        if !vertical.is_empty() {
            alignment.profiles.push(Profile::new(vertical)?);
        }
        if !self.cant.is_empty() {
            let segments = self.cant.iter().map(|row| cant_segment(row, map));
            let rail_head_distance = match self.rail_head_distance {
                Some(stated) => map.metres(stated),
                None => Cant::STANDARD_RAIL_HEAD_DISTANCE,
            };
            let segments = segments.collect::<Result<_>>()?;
            alignment.cant = Some(Cant::new(rail_head_distance, segments)?);
        }
        let equations = self.equations.iter().map(|row| equation(row, map));
        let start = Station(map.metres(self.start_station));
        alignment.stationing = Stationing::new(start, equations.collect())?;
        Ok(alignment)
    }

    fn plan(&self, map: &Map<'_>) -> Result<Plan> {
        if self.corners.is_empty() {
            let mut segments: Vec<PlanSegment> = Vec::new();
            for row in &self.plan {
                segments.push(plan_segment(row, segments.last(), map)?);
            }
            return Ok(Plan::new(segments)?);
        }
        let mut corners = Vec::new();
        for row in &self.corners {
            let transitions = <[f64; 2]>::from(row.transitions).map(|each| map.metres(each));
            if transitions
                .iter()
                .any(|length| length.is_nan() || *length < 0.0)
            {
                return Err(refusal("a transition needs a length of zero or more"));
            }
            let point = map.point([row.x, row.y, 0.0]).truncate();
            let radius = map.metres(row.radius);
            corners.push(IntersectionPoint::new(point, radius, transitions));
        }
        Ok(Plan::through(&corners)?)
    }

    fn pvi_segments(&self, map: &Map<'_>) -> Result<Vec<ProfileSegment>> {
        let mut pvis: Vec<Pvi> = Vec::new();
        for (index, row) in self.pvis.iter().enumerate() {
            let fault = |cause: &str| Err(refusal(format!("PVI {}: {cause}", index + 1)));
            let distance = Distance(map.metres(row.distance));
            let half = map.metres(row.length) / 2.0;
            let rounding = match (row.radius != 0.0, row.length != 0.0) {
                (false, false) => Rounding::None,
                (true, false) => Rounding::Circle(map.metres(row.radius).abs()),
                (false, true) if half > 0.0 => Rounding::Parabola(half, half),
                _ => return fault("give either a radius or a positive length"),
            };
            let is_end = index == 0 || index == self.pvis.len() - 1;
            if is_end && rounding != Rounding::None {
                return fault("an end of the profile has a curve, and no gradient beyond it");
            }
            if self.pvis.len() == 1 || pvis.last().is_some_and(|last| last.distance >= distance) {
                return fault("a profile needs two PVIs or more, at rising distances");
            }
            let height = map.point([0.0, 0.0, row.height]).z;
            pvis.push(Pvi::plain(distance, height).rounded(rounding, None));
        }
        if pvis.is_empty() {
            return Ok(Vec::new());
        }
        let (segments, overlaps) = segments_through(&pvis);
        if let Some(overlap) = overlaps.first() {
            return Err(refusal(format!(
                "PVI {}: its curve overlaps its neighbour by {:.3} m",
                overlap.pvi + 1,
                overlap.size
            )));
        }
        Ok(segments)
    }
}

/// A segment without a start or a direction takes them from the end of the one `before` it.
fn plan_segment(row: &PlanRow, before: Option<&PlanSegment>, map: &Map<'_>) -> Result<PlanSegment> {
    let reached = before.map(PlanSegment::end);
    let start: Option<DVec2> = match row.start {
        Some((x, y)) => Some(map.point([x, y, 0.0]).truncate()),
        None => reached.map(|end| end.point),
    };
    let direction = match row.direction {
        Some(stated) => Some(map.model_direction(stated)),
        None => reached.map(|end| end.direction),
    };
    let (Some(start), Some(direction)) = (start, direction) else {
        return Err(refusal("the first segment needs a start and a direction"));
    };
    let length = map.metres(row.length);
    let end_radius = row.end_radius.unwrap_or(row.start_radius);
    let radii = [row.start_radius, end_radius].map(|radius| map.metres(radius));
    let is_straight = |radius: &f64| *radius == 0.0 || radius.is_infinite();
    let shape = plan_shape(row, map)?;
    if shape == PlanShape::Line && !radii.iter().all(is_straight) {
        return Err(refusal("a line has no radius"));
    }
    if shape == PlanShape::Arc && (radii[0] != radii[1] || is_straight(&radii[0])) {
        return Err(refusal("an arc has one radius"));
    }
    if shape.law().is_some() && row.end_radius.is_none() {
        return Err(refusal("a transition needs an end radius"));
    }
    Ok(PlanSegment::new(shape, start, direction, length, radii))
}

fn plan_shape(row: &PlanRow, map: &Map<'_>) -> Result<PlanShape> {
    let law = match row.kind.as_str() {
        "line" => return Ok(PlanShape::Line),
        "arc" => return Ok(PlanShape::Arc),
        "clothoid" | "cubic" => Law::Linear,
        other => law(other)?,
    };
    if let Some((ramp_length, gain)) = row.parabola {
        let ramp_length = map.metres(ramp_length);
        return Ok(PlanShape::Parabola(Parabola {
            law,
            ramp_length,
            gain,
        }));
    }
    if row.kind == "cubic" {
        return Ok(PlanShape::Parabola(Parabola::cubic(map.metres(row.length))));
    }
    match row.roll {
        Some((gravity_height, tilt_change)) if law == Law::Viennese => {
            let gravity_height = map.metres(gravity_height);
            Ok(PlanShape::Viennese(Roll {
                gravity_height,
                tilt_change,
            }))
        }
        _ => Ok(PlanShape::spiral(law)),
    }
}

fn law(name: &str) -> Result<Law> {
    Law::from_name(name).ok_or_else(|| refusal(format!("there is no kind of segment \"{name}\"")))
}

fn profile_segment(row: &ProfileRow, map: &Map<'_>) -> Result<ProfileSegment> {
    let start_share = row.start_share.unwrap_or_default();
    let shapes = [
        ProfileShape::Gradient,
        ProfileShape::Parabola,
        ProfileShape::Circle,
        ProfileShape::Clothoid { start_share },
    ];
    let Some(shape) = shapes.into_iter().find(|shape| shape.name() == row.kind) else {
        let cause = format!("there is no kind of vertical segment \"{}\"", row.kind);
        return Err(refusal(cause));
    };
    if shape == ProfileShape::Gradient && row.start_gradient != row.end_gradient {
        return Err(refusal("a constant gradient is the same at both ends"));
    }
    Ok(ProfileSegment::new(
        shape,
        Distance(map.metres(row.start)),
        map.metres(row.length),
        map.point([0.0, 0.0, row.height]).z,
        [row.start_gradient, row.end_gradient],
    ))
}

fn cant_segment(row: &CantRow, map: &Map<'_>) -> Result<CantSegment> {
    let rails = |left, right| RailHeights {
        left: map.metres(left),
        right: map.metres(right),
    };
    let from = rails(row.left.0, row.right.0);
    let to = rails(row.left.1, row.right.1);
    let law = match row.kind.as_str() {
        "constant" if from == to => Law::Linear,
        "constant" => return Err(refusal("constant cant is the same at both ends")),
        other => law(other)?,
    };
    let start = Distance(map.metres(row.start));
    let length = map.metres(row.length);
    Ok(CantSegment::new(law, start, length, from, to))
}

fn equation(row: &EquationRow, map: &Map<'_>) -> StationEquation {
    let distance = Distance(map.metres(row.distance));
    let mut equation = StationEquation::new(distance, Station(map.metres(row.ahead)));
    equation.increasing = row.increasing;
    equation.prefix.clone_from(&row.prefix);
    equation.scale = row.scale;
    equation
}
