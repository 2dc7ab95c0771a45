use chainage_core::xml::Element;
use chainage_core::{Result, UNITS_ASSUMED};
use chainage_model::{DVec3, LengthUnit, Report};

use crate::units::KILOMETRES_PER_MILE;

/// The units of a file. `elevationUnit` is left aside: it is for ellipsoid heights, and defaults to
/// metres even in files whose every height is in feet.
pub(super) struct Units {
    pub(super) length: LengthUnit,
    pub(super) imperial: bool,
    /// `directionUnit`, in lower case.
    direction: String,
    /// `angularUnit`, in lower case.
    angle: String,
}

impl Units {
    pub(super) fn read(units: Option<&Element>, report: &mut Report) -> Result<Self> {
        let system = units.and_then(|units| units.child("Metric").or(units.child("Imperial")));
        let imperial = system.is_some_and(|system| system.is("Imperial"));
        let direction = system
            .and_then(|system| system.keyword("directionUnit"))
            .unwrap_or_default();
        let angle = system
            .and_then(|system| system.keyword("angularUnit"))
            .unwrap_or_default();
        let Some((system, name)) =
            system.and_then(|system| Some((system, system.keyword("linearUnit")?)))
        else {
            let length = if imperial {
                LengthUnit::FOOT
            } else {
                LengthUnit::METRE
            };
            report.add(UNITS_ASSUMED.entry(format!(
                "the file states no length unit; {length} is assumed"
            )));
            return Ok(Self {
                length,
                imperial,
                direction,
                angle,
            });
        };
        let symbol = match name
            .replace("metre", "meter")
            .replace("feet", "foot")
            .replace(' ', "")
            .trim_end_matches('s')
        {
            "meter" => "m",
            "millimeter" => "mm",
            "centimeter" => "cm",
            "kilometer" => "km",
            "foot" | "internationalfoot" => "ft",
            "ussurveyfoot" => "usft",
            "inch" => "in",
            "mile" => "mi",
            _ => &name,
        };
        let length = LengthUnit::from_symbol(symbol)
            .ok_or_else(|| system.error(format!("\"{name}\" is not a length unit")))?;
        Ok(Self {
            length,
            imperial,
            direction,
            angle,
        })
    }

    /// A point in metres from LandXML's order.
    pub(super) fn point(&self, north: f64, east: f64, height: f64) -> DVec3 {
        DVec3::new(east, north, height) * self.length.metres()
    }

    /// A direction in radians, in whatever sense the producer counts it.
    pub(super) fn direction(&self, value: f64) -> f64 {
        radians(value, &self.direction)
    }

    /// An angle in radians.
    pub(super) fn angle(&self, value: f64) -> f64 {
        radians(value, &self.angle)
    }

    /// Kilometres per hour of a speed, which the schema fixes as km/h or mph.
    pub(super) fn kmh(&self, speed: f64) -> f64 {
        if self.imperial {
            speed * KILOMETRES_PER_MILE
        } else {
            speed
        }
    }
}

fn radians(value: f64, unit: &str) -> f64 {
    if unit.contains("mm") {
        sexagesimal(value)
    } else if unit.contains("grad") || unit.contains("gon") {
        (value * 0.9).to_radians()
    } else if unit.contains("deg") || unit.contains("dd") {
        value.to_radians()
    } else {
        value
    }
}

/// The radians of an angle that is written as degrees, a point, and two digits each of minutes and
/// seconds.
fn sexagesimal(value: f64) -> f64 {
    // The rounding keeps 45.3 from being 45° 29′ 100″.
    let packed = (value.abs() * 1e11).round() / 1e7;
    let degrees = (packed / 1e4).floor();
    let minutes = (packed % 1e4 / 100.0).floor();
    let seconds = packed % 100.0;
    (degrees + minutes / 60.0 + seconds / 3600.0)
        .to_radians()
        .copysign(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_angle_unit_gives_the_same_direction() {
        for (unit, value) in [
            ("decimal  dd.mm.ss", 45.3),
            ("grads", 45.5 / 0.9),
            ("decimal degrees", 45.5),
            ("", 45.5_f64.to_radians()),
        ] {
            let units = Units {
                length: LengthUnit::METRE,
                imperial: false,
                direction: unit.to_owned(),
                angle: String::new(),
            };
            assert!(
                (units.direction(value).to_degrees() - 45.5).abs() < 1e-12,
                "{unit}"
            );
        }
    }
}
