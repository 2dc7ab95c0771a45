//! Matching names.

/// The edit distance takes quadratic time, so a longer name is cut.
const LONGEST_NAME: usize = 100;

/// What the first `*` of `pattern` stands for, if the pattern fits `text`. Case does not matter in
/// ASCII letters.
pub(crate) fn capture<'a>(pattern: &str, text: &'a str) -> Option<&'a str> {
    let Some((start, rest)) = pattern.split_once('*') else {
        return pattern.eq_ignore_ascii_case(text).then_some("");
    };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    let (head, rest) = text.split_at_checked(start.len())?;
    let (inner, tail) = rest.split_at_checked(rest.len().checked_sub(end.len())?)?;
    if !head.eq_ignore_ascii_case(start) || !tail.eq_ignore_ascii_case(end) {
        return None;
    }

    // The parts between the other stars must follow one another, and the first ends the capture.
    let folded = inner.to_ascii_lowercase();
    let mut from = 0;
    let mut first = None;
    for part in middle.split('*').filter(|part| !part.is_empty()) {
        let at = from + folded[from..].find(&part.to_ascii_lowercase())?;
        first.get_or_insert(at);
        from = at + part.len();
    }
    Some(&inner[..first.unwrap_or(inner.len())])
}

pub(crate) fn fits(pattern: &str, text: &str) -> bool {
    capture(pattern, text).is_some()
}

/// Whether two terms differ only in case, spacing, marks or a plural.
pub(crate) fn same_term(a: &str, b: &str) -> bool {
    fn letters(term: &str) -> impl Iterator<Item = char> {
        term.trim_end()
            .trim_end_matches(['s', 'S'])
            .chars()
            .filter(|letter| letter.is_alphanumeric())
            .flat_map(char::to_lowercase)
    }
    letters(a).eq(letters(b))
}

/// The name among `known` that is nearest to `name`.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name: String = name.to_lowercase().chars().take(LONGEST_NAME).collect();
    known
        .into_iter()
        .min_by_key(|each| strsim::damerau_levenshtein(&name, &each.to_lowercase()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_star_stands_for_any_text() {
        assert_eq!(capture("pset_*.Höhe", "Pset_Mast.Höhe"), Some("Mast"));
        assert_eq!(
            capture("*.*cod*", "IM_coding.infraCoding"),
            Some("IM_coding")
        );
        assert_eq!((capture("ab*ba", "aba"), capture("a*", "ä")), (None, None));
    }

    #[test]
    fn terms_match_however_they_are_spelled() {
        assert!(same_term("Spiling bars", "SPILING_BAR") && !same_term("seal", "sealing"));
    }
}
