//! Points and lengths, as every part of a file gives them.

use chainage_core::Result;
use chainage_core::xml::Element;
use chainage_model::DVec3;

use super::named::NamedPoints;
use super::units::Units;

/// A larger coordinate is damage, or a code for a missing value.
pub(super) const MAX_COORDINATE: f64 = 1e12;
/// The same for a length, an offset or a station.
pub(super) const MAX_LENGTH: f64 = 1e9;
/// A reference may lead to another, and this limit ends a loop of them.
const MAX_REFERENCES: usize = 10;

/// What every part of a file is read with.
pub(super) struct Context {
    pub(super) units: Units,
    /// Inframodel gives cant in metres, and kilometre posts as equations.
    pub(super) inframodel: bool,
    pub(super) points: NamedPoints,
    pub(super) mesh_tolerance: f64,
}

impl Context {
    /// A point in metres, easting first. Its `z` is NaN if it has no height, and it is `None` if it
    /// is empty.
    pub(super) fn point(&self, element: &Element) -> Result<Option<DVec3>> {
        let mut holder = element;
        for _ in 0..MAX_REFERENCES {
            match holder.attribute("pntRef") {
                Some(name) if holder.text.trim().is_empty() => {
                    holder = self.named_point(name, element)?
                }
                _ => break,
            }
        }
        match holder.numbers()?[..] {
            [north, east, ref height @ ..]
                if north.is_nan()
                    || east.is_nan()
                    || north.hypot(east) > MAX_COORDINATE
                    || height.iter().any(|height| height.abs() > MAX_COORDINATE) =>
            {
                Err(element.error(format!("{} lies nowhere on Earth", element.name)))
            }
            [] if holder.attribute("pntRef").is_none() => Ok(None),
            [north, east] => Ok(Some(self.units.point(north, east, f64::NAN))),
            [north, east, height] => Ok(Some(self.units.point(north, east, height))),
            _ => Err(element.error(format!(
                "{} is not \"northing easting\" with an optional height",
                element.name
            ))),
        }
    }

    pub(super) fn named_point(&self, name: &str, user: &Element) -> Result<&Element> {
        self.points
            .get(name)
            .ok_or_else(|| user.error(format!("there is no point named \"{name}\"")))
    }

    /// The point in the child of this name.
    pub(super) fn child_point(&self, element: &Element, name: &str) -> Result<Option<DVec3>> {
        element
            .child(name)
            .map_or(Ok(None), |child| self.point(child))
    }

    /// The points of the element's `PntList2D` and `PntList3D`.
    pub(super) fn point_lists(&self, element: &Element) -> Result<Vec<DVec3>> {
        let mut points = Vec::new();
        for (name, size) in [("PntList2D", 2), ("PntList3D", 3)] {
            for list in element.all(name) {
                let numbers = list.numbers()?;
                if numbers.len() % size != 0 {
                    return Err(list.error(format!(
                        "{name} has {} numbers, which is no multiple of {size}",
                        numbers.len()
                    )));
                }
                if !numbers.iter().all(|number| number.abs() < MAX_COORDINATE) {
                    return Err(
                        list.error(format!("{name} has a point that lies nowhere on Earth"))
                    );
                }
                points.extend(numbers.chunks(size).map(|n| {
                    self.units
                        .point(n[0], n[1], n.get(2).copied().unwrap_or(f64::NAN))
                }));
            }
        }
        Ok(points)
    }

    /// A length attribute in metres.
    pub(super) fn length(&self, element: &Element, name: &str) -> Result<Option<f64>> {
        Ok(element
            .number(name)?
            .map(|value| self.units.length.to_metres(value)))
    }
}
