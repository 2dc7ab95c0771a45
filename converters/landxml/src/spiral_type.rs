//! The names of `spiType` and `transitionType`.

use chainage_model::Law;

/// Each name with its law, and whether it stands for offsets from the tangent. The first match is
/// written.
const TYPES: [(&str, Law, bool); 15] = [
    ("clothoid", Law::Linear, false),
    ("bloss", Law::Bloss, false),
    ("biquadratic", Law::Helmert, false),
    ("cosine", Law::Cosine, false),
    ("sinusoid", Law::Sine, false),
    ("weinerBogen", Law::Viennese, false),
    ("cubicParabola", Law::Linear, true),
    ("biquadraticParabola", Law::Helmert, true),
    ("sineHalfWave", Law::Cosine, true),
    ("cubic", Law::Linear, true),
    ("japaneseCubic", Law::Linear, true),
    ("revBloss", Law::Bloss, false),
    ("revBiquadratic", Law::Helmert, false),
    ("revCosine", Law::Cosine, false),
    ("revSinusoid", Law::Sine, false),
];

/// The law of a name, and whether the name is one of the cubic parabola's.
pub(crate) fn read(name: &str) -> Option<(Law, bool)> {
    let (_, law, parabola) = TYPES
        .iter()
        .find(|(known, ..)| known.eq_ignore_ascii_case(name.trim()))?;
    Some((*law, *parabola && *law == Law::Linear))
}

/// The name of a law, in its form as offsets from the tangent if `parabola` and there is such a
/// name.
pub(crate) fn name(law: Law, parabola: bool) -> &'static str {
    let find = |parabola| {
        TYPES
            .iter()
            .find(|known| (known.1, known.2) == (law, parabola))
    };
    find(parabola)
        .or(find(false))
        .map_or("clothoid", |known| known.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_written_name_reads_back_as_its_law() {
        for law in [
            Law::Linear,
            Law::Bloss,
            Law::Helmert,
            Law::Cosine,
            Law::Sine,
            Law::Viennese,
        ] {
            assert_eq!(read(name(law, false)), Some((law, false)));
        }
        assert_eq!(read(" CubicParabola"), Some((Law::Linear, true)));
        assert_eq!(read("radioid"), None);
    }
}
