//! Numbers as files spell them.

/// Beyond this, an `f64` has no digits after the point left to round.
const LARGEST_EXACT: f64 = 1e15;

/// Reads a number. `INF` and `NaN` are numbers here; the model refuses them where they make no
/// sense.
pub fn parse(text: &str) -> Option<f64> {
    fast_float2::parse(text.trim()).ok()
}

/// The shortest text that reads back as exactly `value`, with no `.0` and no negative zero.
///
/// ```
/// use chainage_core::number;
///
/// assert_eq!(number::format(300.0), "300");
/// assert_eq!(number::parse(&number::format(0.1 + 0.2)), Some(0.1 + 0.2));
/// ```
pub fn format(value: f64) -> String {
    let mut text = String::new();
    push(&mut text, value);
    text
}

/// Appends what [`format()`] gives.
pub fn push(text: &mut String, value: f64) {
    let mut buffer = zmij::Buffer::new();
    let digits = buffer.format(value + 0.0);
    text.push_str(digits.strip_suffix(".0").unwrap_or(digits));
}

/// Rounds to `decimals` places, to keep the noise of arithmetic out of a computed value.
pub fn round(value: f64, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals);
    if (value * scale).abs() < LARGEST_EXACT {
        (value * scale).round() / scale
    } else {
        value
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_the_spellings_of_xml_and_step() {
        for (text, value) in [
            (" 1.E3 ", 1000.0),
            ("+.5", 0.5),
            ("-0012", -12.0),
            ("INF", f64::INFINITY),
        ] {
            assert_eq!(parse(text), Some(value));
        }
        assert_eq!(parse("1,5"), None);
    }

    #[test]
    fn writes_the_shortest_exact_text() {
        assert_eq!(
            [-0.0, 300.0, 0.1 + 0.2].map(format),
            ["0", "300", "0.30000000000000004"]
        );
    }
}
