//! The triangles of exact solids.

use std::f64::consts::PI;

use chainage_model::{
    Alignment, DAffine3, DVec3, Form, Mesh, Outline, Section, Shape, Solid, StationedOutline,
    arc_steps,
};

use crate::{Failure, MAX_POINTS, combine, path};

/// A sphere whose chords sag by this share of its radius has its volume within 0.5 %.
const MAX_SPHERE_SAG: f64 = 1e-3;

/// The mesh that follows a solid within `tolerance`, however its position scales it. It faces
/// outwards, and knows its solid.
///
/// ```
/// use chainage_model::{DVec3, Outline, Solid};
///
/// let lining = Solid::extrusion(Outline::disk([5.0, 4.6]), DVec3::Z * 2.0);
/// let mesh = chainage_solids::mesh(&lining, 1e-4)?;
/// assert!((mesh.volume() - 24.127).abs() < 0.01);
/// assert_eq!(mesh.solid(), Some(&lining));
/// # Ok::<(), chainage_solids::Failure>(())
/// ```
pub fn mesh(solid: &Solid, tolerance: f64) -> Result<Mesh, Failure> {
    let axes = [
        solid.position.x_axis,
        solid.position.y_axis,
        solid.position.z_axis,
    ];
    let scale = axes.into_iter().map(DVec3::length).fold(1.0, f64::max);
    let mut mesh = unplaced(&solid.form, tolerance / scale)?;
    if solid.position != DAffine3::IDENTITY {
        let mut shape = Shape::from(mesh);
        shape.transform(&solid.position);
        mesh = shape.meshes.remove(0);
    }
    let is_exact = mesh.closed && !matches!(solid.form, Form::Faces(_));
    mesh.set_solid(is_exact.then(|| solid.clone()));
    Ok(mesh)
}

fn unplaced(form: &Form, tolerance: f64) -> Result<Mesh, Failure> {
    let section = |outline: &Outline| outline.section(tolerance);
    match form {
        Form::Extrusion {
            outline,
            end,
            along,
        } => {
            let frames = [DAffine3::IDENTITY, DAffine3::from_translation(*along)];
            swept(section(outline), end.as_deref().map(section), &frames)
        }
        Form::Revolution {
            outline,
            end,
            origin,
            axis,
            angle,
        } => {
            let first = section(outline);
            let frames = turning(&first, *origin, *axis, *angle, tolerance);
            swept(first, end.as_deref().map(section), &frames)
        }
        Form::Sweep {
            outline,
            directrix,
            reference,
            follows_cant,
        } => swept(
            section(outline),
            None,
            &path::along(directrix, *reference, *follows_cant, tolerance)?,
        ),
        Form::SweptDisk {
            directrix,
            radius,
            inner_radius,
        } => {
            let disk = Outline::disk([*radius].into_iter().chain(*inner_radius));
            swept(
                section(&disk),
                None,
                &path::along(directrix, None, false, tolerance)?,
            )
        }
        Form::Sectioned {
            alignment,
            sections,
            plumb,
        } => sectioned(alignment, sections, *plumb, tolerance),
        Form::Cone { base, apex } => {
            let tip = DAffine3::from_translation(*apex) * DAffine3::from_scale(DVec3::ZERO);
            swept(section(base), None, &[DAffine3::IDENTITY, tip])
        }
        Form::Sphere { radius } => sphere(*radius, tolerance),
        Form::Boolean {
            operation,
            first,
            second,
        } => combine(
            &[mesh(first, tolerance)?],
            &[mesh(second, tolerance)?],
            *operation,
        ),
        Form::Faces(faces) => Ok(Mesh::clone(faces)),
        _ => Err(Failure::Degenerate),
    }
}

/// Refuses a shape of too many points, before they are made.
fn check_size(rows: usize, section: &Section) -> Result<(), Failure> {
    if rows.saturating_mul(section.points().count()) > MAX_POINTS {
        Err(Failure::TooLarge)
    } else {
        Ok(())
    }
}

/// The skin through a section in each frame, which changes evenly into `last` if there is one.
fn swept(first: Section, last: Option<Section>, frames: &[DAffine3]) -> Result<Mesh, Failure> {
    let Some(last) = last else {
        check_size(frames.len(), &first)?;
        return Ok(Mesh::sweep(&first, frames.iter().copied()));
    };
    let [first, last] = first.paired(&last).ok_or(Failure::Unpaired)?;
    check_size(frames.len(), &first)?;
    let mut points = Vec::new();
    for (step, frame) in frames.iter().enumerate() {
        let share = step as f64 / (frames.len() - 1).max(1) as f64;
        points.extend(first.blended(&last, share, *frame));
    }
    Ok(Mesh::loft(&first, &last, points))
}

/// The frames of a section that turns about an axis.
fn turning(
    section: &Section,
    origin: DVec3,
    axis: DVec3,
    angle: f64,
    tolerance: f64,
) -> Vec<DAffine3> {
    let radii = section.points().map(|point| {
        (point.extend(0.0) - origin)
            .reject_from_normalized(axis)
            .length()
    });
    let steps = arc_steps(radii.fold(0.0, f64::max), angle, tolerance);
    let turned = |step| {
        DAffine3::from_translation(origin)
            * DAffine3::from_axis_angle(axis, angle * step as f64 / steps as f64)
            * DAffine3::from_translation(-origin)
    };
    (0..=steps).map(turned).collect()
}

fn sectioned(
    alignment: &Alignment,
    stations: &[StationedOutline],
    plumb: bool,
    tolerance: f64,
) -> Result<Mesh, Failure> {
    let mut sections: Vec<Section> = stations
        .iter()
        .map(|each| each.outline.section(tolerance))
        .collect();
    if sections.len() < 2 {
        return Err(Failure::Degenerate);
    }
    // Pairing forwards gives the last section a point for every other's, and backwards gives those
    // to all.
    let spans = 1..sections.len();
    for index in spans.clone().chain(spans.clone().rev()) {
        let pair = sections[index - 1]
            .paired(&sections[index])
            .ok_or(Failure::Unpaired)?;
        sections[index - 1..=index].clone_from_slice(&pair);
    }
    if !sections.iter().all(|each| each.matches(&sections[0])) {
        return Err(Failure::Unpaired);
    }

    let mut points = Vec::new();
    let mut rows = 0;
    for index in spans {
        let steps = path::span(
            alignment,
            [&stations[index - 1], &stations[index]],
            &[],
            plumb,
            tolerance,
        )?;
        rows += steps.len();
        check_size(rows, &sections[0])?;
        // A span starts with the section that ended the one before.
        for (share, frame) in steps.into_iter().skip(usize::from(index > 1)) {
            points.extend(sections[index - 1].blended(&sections[index], share, frame));
        }
    }
    Ok(Mesh::loft(
        &sections[0],
        &sections[sections.len() - 1],
        points,
    ))
}

fn sphere(radius: f64, tolerance: f64) -> Result<Mesh, Failure> {
    // It is curved both ways, and each takes half of the tolerance.
    let tolerance = (tolerance / 2.0).min(radius * MAX_SPHERE_SAG);
    let steps = arc_steps(radius, PI, tolerance).next_multiple_of(2);
    let parallel = |step: usize| {
        let (sin, cos) = (PI * step as f64 / steps as f64).sin_cos();
        DAffine3::from_translation(DVec3::Z * -radius * cos)
            * DAffine3::from_scale(DVec3::splat(sin))
    };
    let frames: Vec<DAffine3> = (0..=steps).map(parallel).collect();
    swept(Outline::disk([radius]).section(tolerance), None, &frames)
}

#[cfg(test)]
mod tests {
    use super::*;

    use std::sync::Arc;

    use chainage_model::{DVec2, Distance, Plan, PlanSegment, PlanShape};

    #[test]
    fn a_tunnel_in_a_curve_holds_its_area_times_its_length() {
        let arc = PlanSegment::new(PlanShape::Arc, DVec2::ZERO, 0.0, 300.0, [500.0; 2]);
        let alignment = Arc::new(Alignment::new("", Plan::new(vec![arc]).unwrap()));
        let bore = Arc::new(Outline::disk([4.0]));
        let sections = [20.0, 120.0, 220.0]
            .map(|at| StationedOutline::new(bore.clone(), Distance(at)))
            .to_vec();
        let tunnel = Solid::from(Form::Sectioned {
            alignment,
            sections,
            plumb: false,
        });
        let volume = mesh(&tunnel, 1e-3).unwrap().volume();
        assert!((volume / (PI * 16.0 * 200.0) - 1.0).abs() < 1e-3);
    }

    #[test]
    fn the_tolerance_holds_after_scaling() {
        let pile = Solid::extrusion(Outline::disk([0.5]), DVec3::Z)
            .moved(DAffine3::from_scale(DVec3::splat(100.0)));
        let mesh = mesh(&pile, 1e-3).unwrap();
        let chord_middle = mesh.points[0].midpoint(mesh.points[1]);
        assert!(50.0 - chord_middle.length() <= 1e-3);
    }
}
