//! The geometry of two elements, side by side.

use std::sync::Arc;

use chainage_model::{Aspect, Body, DVec3, Element, Role};

use super::extent::Extent;
use super::surface::Surface;
use super::{Alteration, Scope, Size, size};

/// An element with the box around it.
pub(super) struct Measured<'a> {
    pub(super) element: &'a Element,
    pub(super) extent: Option<Extent>,
}

impl<'a> Measured<'a> {
    pub(super) fn of(element: &'a Element) -> Self {
        Self {
            element,
            extent: Extent::of(element),
        }
    }
}

fn axes(first: &Element, second: &Element) -> DVec3 {
    if first.placement.flat || second.placement.flat {
        DVec3::new(1.0, 1.0, 0.0)
    } else {
        DVec3::ONE
    }
}

/// How the box around the element has moved, or that only one side has a shape.
pub(super) fn movement(
    ours: &Measured<'_>,
    theirs: &Measured<'_>,
    scope: &Scope,
) -> Option<Alteration> {
    let (Some(old), Some(new)) = (ours.extent, theirs.extent) else {
        let has_shape = !ours.element.bodies.is_empty() || !theirs.element.bodies.is_empty();
        return has_shape.then(|| Alteration::new(Aspect::Extent, "only one has a shape"));
    };
    let size = old.distance(new, axes(ours.element, theirs.element));
    // A point that stands for a shape is its origin, or lies anywhere in its box.
    if scope.are_points
        && let Some(frame) = ours.element.placement.frame
        && (frame.translation - new.middle()).truncate().length() <= scope.shape_tolerance
    {
        return None;
    }

    let allowance = if scope.are_points {
        old.diagonal()
    } else {
        0.0
    };
    if size <= scope.shape_tolerance + allowance {
        return None;
    }
    let mut alteration = Alteration::new(Aspect::Extent, format!("moved by {}", Size::of(size)));
    alteration.size = Some(size);
    Some(alteration)
}

/// How the surfaces differ, and the two volumes if both are solids.
pub(super) fn reshaping(
    ours: &Element,
    theirs: &Element,
    scope: &Scope,
) -> Option<(Alteration, Option<[f64; 2]>)> {
    if ours.is_at_most_a_point() && theirs.is_at_most_a_point() {
        return None;
    }
    // Cross sections are compared themselves, and the surface between them is only drawn.
    if scope.aspects.contains(Aspect::Sections)
        && !ours.sections.is_empty()
        && !theirs.sections.is_empty()
    {
        return None;
    }
    let aspect = if ours.role == Role::Terrain {
        Aspect::Terrain
    } else if ours.is_solid() {
        Aspect::Solids
    } else {
        Aspect::Shape
    };
    if !scope.aspects.contains(aspect) || are_twins(ours, theirs) {
        return None;
    }

    let [old, new] = [ours, theirs].map(|each| Surface::of(each, axes(ours, theirs)));
    let apart = old.distance(&new, scope.shape_tolerance);
    let volumes = old.volume.zip(new.volume).map(<[f64; 2]>::from);
    // Two solids with the same surfaces may still differ in what is inside them.
    let is_refilled = volumes
        .is_some_and(|[before, after]| (before - after).abs() > scope.shape_tolerance * old.area());
    if apart <= scope.shape_tolerance && !is_refilled {
        return None;
    }

    let mut text = format!("shape: the surfaces lie up to {} apart", Size::of(apart));
    if let Some([before, after]) = volumes {
        text += &format!(
            "; volume {} → {}",
            size::volume(before),
            size::volume(after)
        );
    }
    let mut alteration = Alteration::new(aspect, text);
    alteration.size = Some(apart);
    Some((alteration, volumes))
}

/// How the axes, footprints and clearances that both elements have differ.
pub(super) fn changed_views(ours: &Element, theirs: &Element, scope: &Scope) -> Vec<Alteration> {
    let mut alterations = Vec::new();
    if !scope.aspects.contains(Aspect::Views) {
        return alterations;
    }
    for view in &ours.views {
        let Some(partner) = theirs
            .views
            .iter()
            .find(|other| other.purpose == view.purpose)
        else {
            continue;
        };
        let [old, new] = [(ours, view), (theirs, partner)].map(|(element, view)| {
            let mut alone = Element::default();
            alone.placement = element.placement.clone();
            alone.bodies.clone_from(&view.bodies);
            alone
        });
        if are_twins(&old, &new) {
            continue;
        }
        let [old, new] = [&old, &new].map(|each| Surface::of(each, axes(ours, theirs)));
        let apart = old.distance(&new, scope.shape_tolerance);
        if apart > scope.shape_tolerance {
            let mut alteration = Alteration::new(
                Aspect::Views,
                format!(
                    "{}: moved by up to {}",
                    view.purpose.name(),
                    Size::of(apart)
                ),
            );
            alteration.size = Some(apart);
            alterations.push(alteration);
        }
    }
    alterations
}

/// Whether both have equal shapes under equal transforms, as a copy has.
fn are_twins(ours: &Element, theirs: &Element) -> bool {
    const NOISE: f64 = 1e-9;
    let is_twin = |(a, b): (Body, Body)| {
        a.transform.abs_diff_eq(b.transform, NOISE)
            && (Arc::ptr_eq(&a.shape, &b.shape) || a.shape == b.shape)
    };
    ours.bodies.len() == theirs.bodies.len()
        && ours
            .placed_bodies()
            .zip(theirs.placed_bodies())
            .all(is_twin)
}
