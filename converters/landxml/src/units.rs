//! The units that the schema fixes for cant and speed, whatever the file's unit of length.

use chainage_core::number;
pub(crate) const METRES_PER_INCH: f64 = 0.0254;
pub(crate) const KILOMETRES_PER_MILE: f64 = 1.609344;
/// The gauge where none is known, in metres.
pub(crate) const STANDARD_GAUGE: f64 = 1.435;

/// An angle in one of the schema's units.
pub(crate) fn format_angle(radians: f64, unit: &str) -> String {
    const MICROSECONDS_PER_MINUTE: u64 = 60_000_000;
    let degrees = radians.to_degrees();
    match unit {
        "decimal degrees" => number::format(degrees),
        "grads" => number::format(degrees / 0.9),
        "decimal dd.mm.ss" => {
            let microseconds = (degrees * 3600e6).round() as u64;
            let minutes = microseconds / MICROSECONDS_PER_MINUTE;
            format!(
                "{}.{:02}{:08}",
                minutes / 60,
                minutes % 60,
                microseconds % MICROSECONDS_PER_MINUTE
            )
        }
        _ => number::format(radians),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn minutes_and_seconds_have_two_digits_each() {
        let degrees: f64 = 45.0 + 5.0 / 60.0 + 7.5 / 3600.0;
        assert_eq!(
            format_angle(degrees.to_radians(), "decimal dd.mm.ss"),
            "45.0507500000"
        );
    }
}
