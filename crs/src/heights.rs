//! The vertical part of a CRS.

use chainage_model::{Crs, LengthUnit};

use crate::CrsError;
use crate::proj::{Kind, Object};
use crate::resolve::{as_code, describe, excerpt, find, horizontal, refuse_paths};

/// `crs` with heights in the vertical CRS or datum that `text` names, as
/// [`resolve_stated`](crate::resolve_stated) would take it.
pub fn with_vertical(crs: &Crs, text: &str) -> Result<Crs, CrsError> {
    refuse_paths(text)?;
    let vertical = vertical_crs(text)
        .or_else(|| vertical_crs(&format!("{text} height")))
        .or_else(|| {
            let datum = vertical_datum(text)?;
            registered_heights(&datum, crs.unit)
                .or_else(|| registered_heights(&datum, LengthUnit::METRE))
                .or_else(|| datum.heights_above())
        });
    let compound = vertical.and_then(|vertical| combined(crs, &vertical));
    compound.ok_or_else(|| {
        CrsError(format!(
            "\"{}\" is not a vertical coordinate reference system",
            excerpt(text)
        ))
    })
}

/// `crs` with the heights of `other`. Heights above the ellipsoid hold only on their own datum, so
/// they are taken only there.
pub fn with_heights_of(crs: &Crs, other: &Crs) -> Result<Crs, CrsError> {
    let flat = horizontal(crs)?;
    let mut result = None;
    if let Some(vertical) = &other.vertical {
        result = combined(crs, &find(vertical)?);
    } else if other.has_ellipsoidal_heights && is_on_one_datum(&flat, &horizontal(other)?) {
        result = flat.with_ellipsoidal_heights().as_ref().and_then(describe);
    }
    let mut result = result
        .or_else(|| describe(&flat))
        .unwrap_or_else(|| crs.clone());
    result.horizontal.clone_from(&crs.horizontal);
    result.epoch = crs.epoch;
    Ok(result)
}

/// The CRS to name in a format that counts heights upwards, in the unit of its eastings. Its
/// vertical part is on the same datum, and says neither depth nor another unit where the registry
/// has such a one.
///
/// ```
/// let in_feet = chainage_crs::resolve("EPSG:26918+6360")?;
/// assert_eq!(chainage_crs::with_plain_heights(&in_feet).label(), "EPSG:26918+5703");
/// # Ok::<(), chainage_crs::CrsError>(())
/// ```
pub fn with_plain_heights(crs: &Crs) -> Crs {
    let plain = || {
        let datum = find(crs.vertical.as_ref()?).ok()?.unbound()?.datum()?;
        let mut vertical = registered_heights(&datum, crs.unit);
        if vertical.is_none() && crs.has_depths {
            vertical = datum.heights_above();
        }
        combined(crs, &vertical?)
    };
    if crs.has_depths || crs.height_unit != crs.unit {
        return plain().unwrap_or_else(|| crs.clone());
    }
    crs.clone()
}

fn combined(crs: &Crs, vertical: &Object) -> Option<Crs> {
    let mut compound = describe(&Object::compound(&horizontal(crs).ok()?, vertical)?)?;
    compound.epoch = crs.epoch;
    Some(compound)
}

fn is_on_one_datum(first: &Object, second: &Object) -> bool {
    let datums = [first, second].map(|crs| crs.geodetic()?.datum());
    matches!(datums, [Some(first), Some(second)] if first.is_equivalent(&second))
}

fn vertical_crs(text: &str) -> Option<Object> {
    let found = find(text).ok()?;
    let vertical = if found.kind() == Kind::Compound {
        found.part(1)?
    } else {
        found
    };
    (vertical.unbound()?.kind() == Kind::Vertical).then_some(vertical)
}

fn vertical_datum(text: &str) -> Option<Object> {
    if let Some(code) = as_code(text) {
        let datum = Object::datum_numbered(code.strip_prefix("EPSG:")?)?;
        return (datum.kind() == Kind::VerticalDatum).then_some(datum);
    }
    let mut named = Object::vertical_datums_named(text.trim());
    if named.len() == 1 { named.pop() } else { None }
}

/// The first vertical CRS of the registry that counts upwards from `datum` in `unit`.
fn registered_heights(datum: &Object, unit: LengthUnit) -> Option<Object> {
    Object::vertical_systems().into_iter().find(|system| {
        let has_axis = system
            .axes()
            .first()
            .is_some_and(|axis| axis.direction == "up" && LengthUnit::new(axis.unit) == Some(unit));
        has_axis && system.datum().is_some_and(|own| own.is_equivalent(datum))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    use crate::resolve;

    #[test]
    fn a_datum_stands_for_its_heights() {
        let utm = resolve("EPSG:25832").unwrap();
        for datum in ["EPSG:5181", "Deutsches Haupthoehennetz 1992"] {
            assert_eq!(
                with_vertical(&utm, datum).unwrap().label(),
                "EPSG:25832+5783"
            );
        }
        assert!(with_vertical(&utm, "EPSG:6258").is_err());
    }

    #[test]
    fn depths_are_named_as_the_heights_of_their_datum() {
        let depths = resolve("EPSG:25832+5715").unwrap();
        assert!(depths.has_depths);
        assert_eq!(with_plain_heights(&depths).label(), "EPSG:25832+5714");
    }
}
