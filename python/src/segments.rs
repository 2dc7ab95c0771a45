//! An alignment's segments, with the fields of the classes in `_segments.py`.

use chainage::model::{Alignment, DVec3, PlanShape, ProfileShape};
use pyo3::prelude::*;

use crate::map::Map;

#[derive(FromPyObject, IntoPyObject)]
pub(crate) struct PlanRow {
    pub(crate) kind: String,
    pub(crate) length: f64,
    pub(crate) start_radius: f64,
    pub(crate) end_radius: Option<f64>,
    pub(crate) start: Option<(f64, f64)>,
    pub(crate) direction: Option<f64>,
    pub(crate) parabola: Option<(f64, f64)>,
    pub(crate) roll: Option<(f64, f64)>,
}

#[derive(FromPyObject, IntoPyObject)]
pub(crate) struct ProfileRow {
    pub(crate) kind: String,
    pub(crate) start: f64,
    pub(crate) length: f64,
    pub(crate) height: f64,
    pub(crate) start_gradient: f64,
    pub(crate) end_gradient: f64,
    pub(crate) start_share: Option<f64>,
}

#[derive(FromPyObject, IntoPyObject)]
pub(crate) struct CantRow {
    pub(crate) kind: String,
    pub(crate) start: f64,
    pub(crate) length: f64,
    pub(crate) left: (f64, f64),
    pub(crate) right: (f64, f64),
}

#[derive(FromPyObject, IntoPyObject)]
pub(crate) struct EquationRow {
    pub(crate) distance: f64,
    pub(crate) ahead: f64,
    pub(crate) increasing: bool,
    pub(crate) prefix: Option<String>,
    pub(crate) scale: f64,
}

#[derive(IntoPyObject)]
pub(crate) struct Layouts {
    plan: Vec<PlanRow>,
    profiles: Vec<Vec<ProfileRow>>,
    cant: Vec<CantRow>,
    rail_head_distance: Option<f64>,
    stationing: Vec<EquationRow>,
}

pub(crate) fn layouts(alignment: &Alignment, map: &Map<'_>) -> Layouts {
    let cant = alignment.cant.as_ref();
    Layouts {
        plan: plan(alignment, map),
        profiles: profiles(alignment, map),
        cant: cant_rows(alignment, map),
        rail_head_distance: cant.map(|cant| map.length(cant.rail_head_distance())),
        stationing: stationing(alignment, map),
    }
}

fn plan(alignment: &Alignment, map: &Map<'_>) -> Vec<PlanRow> {
    let mut rows = Vec::new();
    for segment in alignment.plan.segments() {
        let [x, y, _] = map.coordinates(segment.start.extend(0.0));
        rows.push(PlanRow {
            kind: segment.shape.name().to_owned(),
            length: map.length(segment.length),
            start_radius: map.length(segment.start_radius),
            end_radius: Some(map.length(segment.end_radius)),
            start: Some((x, y)),
            direction: Some(map.direction(segment.direction)),
            parabola: match segment.shape {
                PlanShape::Parabola(form) => Some((map.length(form.ramp_length), form.gain)),
                _ => None,
            },
            roll: match segment.shape {
                PlanShape::Viennese(roll) => {
                    Some((map.length(roll.gravity_height), roll.tilt_change))
                }
                _ => None,
            },
        });
    }
    rows
}

fn profiles(alignment: &Alignment, map: &Map<'_>) -> Vec<Vec<ProfileRow>> {
    let mut profiles = Vec::new();
    for profile in &alignment.profiles {
        let mut rows = Vec::new();
        for segment in profile.segments() {
            let [_, _, height] = map.coordinates(DVec3::Z * segment.height);
            rows.push(ProfileRow {
                kind: segment.shape.name().to_owned(),
                start: map.length(segment.start.0),
                length: map.length(segment.length),
                height,
                start_gradient: segment.start_gradient,
                end_gradient: segment.end_gradient,
                start_share: match segment.shape {
                    ProfileShape::Clothoid { start_share } => Some(start_share),
                    _ => None,
                },
            });
        }
        profiles.push(rows);
    }
    profiles
}

fn cant_rows(alignment: &Alignment, map: &Map<'_>) -> Vec<CantRow> {
    let mut rows = Vec::new();
    for segment in alignment.cant.iter().flat_map(|cant| cant.segments()) {
        rows.push(CantRow {
            kind: segment.law.map_or("constant", |law| law.name()).to_owned(),
            start: map.length(segment.start.0),
            length: map.length(segment.length),
            left: (map.length(segment.from.left), map.length(segment.to.left)),
            right: (map.length(segment.from.right), map.length(segment.to.right)),
        });
    }
    rows
}

fn stationing(alignment: &Alignment, map: &Map<'_>) -> Vec<EquationRow> {
    let mut rows = Vec::new();
    for section in alignment.stationing.sections() {
        rows.push(EquationRow {
            distance: map.length(section.distance.0),
            ahead: map.length(section.ahead.0),
            increasing: section.increasing,
            prefix: section.prefix.clone(),
            scale: section.scale,
        });
    }
    rows
}
