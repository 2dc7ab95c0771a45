//! The `uom` of a length or an angle: a symbol, a UCUM code, or a URN or URL that ends with one or
//! with an EPSG code.

use chainage_core::Result;
use chainage_core::xml::Element;
use chainage_model::LengthUnit;

const NAUTICAL_MILE: f64 = 1852.0;

/// A unit's size.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Unit {
    Metres(f64),
    Radians(f64),
}

/// The unit that the element states, if it states one.
pub(crate) fn of(element: &Element) -> Result<Option<Unit>> {
    let Some(name) = element
        .attribute("uom")
        .filter(|name| !name.trim().is_empty())
    else {
        return Ok(None);
    };
    match named(name) {
        Some(unit) => Ok(Some(unit)),
        None => Err(element.error(format!("\"{name:.60}\" is no known unit"))),
    }
}

/// The element's number in radians. It is in degrees unless it says otherwise.
pub(super) fn angle(element: &Element) -> Result<f64> {
    let number = element.parse(element.content(), &element.name)?;
    match of(element)? {
        None => Ok(number.to_radians()),
        Some(Unit::Radians(size)) => Ok(number * size),
        Some(Unit::Metres(_)) => {
            Err(element.error(format!("{} is in a unit of length", element.name)))
        }
    }
}

fn named(name: &str) -> Option<Unit> {
    let last = name
        .trim()
        .rsplit([':', '/', '#'])
        .next()?
        .to_ascii_lowercase();
    let metres = match last.as_str() {
        "deg" | "degree" | "degrees" | "°" | "9102" | "9122" => {
            return Some(Unit::Radians(1_f64.to_radians()));
        }
        "rad" | "radian" | "radians" | "9101" => return Some(Unit::Radians(1.0)),
        "gon" | "grad" | "grads" | "9105" | "9106" => {
            return Some(Unit::Radians(0.9_f64.to_radians()));
        }
        "metre" | "meter" | "metres" | "meters" | "9001" => 1.0,
        "kilometre" | "kilometer" | "9036" => 1000.0,
        "foot" | "feet" | "[ft_i]" | "9002" => LengthUnit::FOOT.metres(),
        "ftus" | "[ft_us]" | "9003" => LengthUnit::US_SURVEY_FOOT.metres(),
        "nm" | "[nmi_i]" | "9030" => NAUTICAL_MILE,
        "[mi_i]" | "9093" => LengthUnit::from_symbol("mi")?.metres(),
        // A unit without a name is written as its size, as in 0.201m.
        symbol => LengthUnit::from_symbol(symbol)
            .or_else(|| LengthUnit::new(symbol.strip_suffix('m')?.trim().parse().ok()?))?
            .metres(),
    };
    Some(Unit::Metres(metres))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_has_many_names() {
        for name in [
            "km",
            "urn:ogc:def:uom:EPSG::9036",
            "http://www.opengis.net/def/uom/UCUM/0/km",
        ] {
            assert_eq!(named(name), Some(Unit::Metres(1000.0)));
        }
        assert_eq!(named("furlong"), None);
    }
}
