//! Angles in degrees, minutes and seconds, and with points of the compass.

use chainage_core::number;

/// The degrees of a number that is written as dd.mmss. It is NaN if it has 60 minutes or seconds.
pub(crate) fn unpacked(packed: f64) -> f64 {
    // Whole millionths of a second, since 45.3 is a little less than that as a float.
    let millionths = (packed.abs() * 1e10).round();
    let degrees = (millionths / 1e10).floor();
    let minutes = (millionths % 1e10 / 1e8).floor();
    let seconds = millionths % 1e8 / 1e6;
    sexagesimal(&[degrees, minutes, seconds])
        .unwrap_or(f64::NAN)
        .copysign(packed)
}

fn sexagesimal(parts: &[f64]) -> Option<f64> {
    let are_sound = parts.len() <= 3 && parts.iter().skip(1).all(|part| *part < 60.0);
    let degrees = parts
        .iter()
        .rev()
        .fold(0.0, |smaller, part| part + smaller / 60.0);
    (are_sound && !parts.is_empty()).then_some(degrees)
}

/// Whether the text is a bearing such as `N 45°30' E`.
pub(crate) fn is_quadrant(text: &str) -> bool {
    text.starts_with(['N', 'S']) && text.ends_with(['E', 'W'])
}

/// The degrees in `45°30'15"`, `45d30m15s`, `45 30 15`, `7°26'E` or `N45°30'E`.
pub(crate) fn degrees(text: &str) -> Option<f64> {
    const COMPASS: [char; 4] = ['N', 'S', 'E', 'W'];
    const MARKS: &str = " °º'′’\"″”dms:-度分秒";
    let inner = text.trim_matches(COMPASS).trim();
    let parts = inner
        .split(|letter| MARKS.contains(letter))
        .filter(|part| !part.is_empty());
    let parts: Vec<f64> = parts
        .map(|part| number::parse(&part.replace(',', ".")))
        .collect::<Option<_>>()?;
    if parts.len() == 1 && !inner.contains(['°', 'º', 'd', '度']) && inner == text {
        return None;
    }
    let size = sexagesimal(&parts)?;
    if is_quadrant(text) {
        let from_north = if text.starts_with('N') {
            size
        } else {
            180.0 - size
        };
        return (size <= 90.0).then_some(if text.ends_with('E') {
            from_north
        } else {
            360.0 - from_north
        });
    }
    let is_negative =
        inner.starts_with('-') || text.starts_with(['S', 'W']) || text.ends_with(['S', 'W']);
    Some(if is_negative { -size } else { size })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_same_degrees() {
        for (text, expected) in [
            ("45°30'36\"", 45.51),
            ("45d30m36s", 45.51),
            ("45 30 36,0", 45.51),
            ("-45-30-36", -45.51),
            ("7°30'W", -7.5),
            ("S 45°30' W", 225.5),
            ("N45°30'W", 314.5),
        ] {
            assert!((degrees(text).unwrap() - expected).abs() < 1e-12, "{text}");
        }
        assert!((unpacked(45.3036) - 45.51).abs() < 1e-12);
        assert_eq!(degrees("45°75'"), None);
    }
}
