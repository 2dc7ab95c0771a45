//! InfraGML's measures and distances, in metres.

use chainage_core::Result;
use chainage_core::xml::Element;
use chainage_model::LengthUnit;

use crate::read::geometry::Geometries;
use crate::read::units::{self, Unit};

/// What an alignment is read with. Coordinates, and lengths that name no unit, are in `unit`.
pub(super) struct Context<'g, 'a> {
    pub(super) geometries: &'g mut Geometries<'a>,
    pub(super) unit: LengthUnit,
}

pub(super) fn number(holder: &Element, name: &str) -> Result<f64> {
    let child = holder
        .child(name)
        .ok_or_else(|| holder.error(format!("{} has no {name}", holder.name)))?;
    child.parse(child.content(), name)
}

impl Context<'_, '_> {
    pub(super) fn measure(&self, element: &Element) -> Result<f64> {
        let number = element.parse(element.content(), &element.name)?;
        match units::of(element)? {
            Some(Unit::Metres(size)) => Ok(number * size),
            None => Ok(self.unit.to_metres(number)),
            Some(Unit::Radians(_)) => {
                Err(element.error(format!("{} is in a unit of angle", element.name)))
            }
        }
    }

    pub(super) fn length(&self, holder: &Element, name: &str) -> Result<f64> {
        self.measure(
            holder
                .child(name)
                .ok_or_else(|| holder.error(format!("{} has no {name}", holder.name)))?,
        )
    }

    /// The `distanceAlong` that a property holds or links to.
    pub(super) fn distance(&self, property: &Element) -> Result<f64> {
        let found = self
            .geometries
            .target(property)
            .and_then(|inside| inside.descendants().find(|each| each.is("distanceAlong")));
        self.measure(
            found
                .ok_or_else(|| property.error(format!("{} has no distanceAlong", property.name)))?,
        )
    }
}
