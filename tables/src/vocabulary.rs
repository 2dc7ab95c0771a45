//! The words for roles, sides, totals and types of segment.

use std::sync::LazyLock;

use chainage_core::{Error, ErrorKind, Result};
use rustc_hash::FxHashMap;

use crate::Role;

/// The built-in words, as the text of a file that a user can start from.
pub const HEADINGS: &str = include_str!("headings.toml");

const VERSION: i64 = 1;

/// The meanings that words in cells can have.
const CELL_WORDS: [&str; 7] = [
    "left", "right", "centre", "total", "line", "arc", "clothoid",
];

static BUILT_IN: LazyLock<Vocabulary> = LazyLock::new(|| {
    let mut vocabulary = Vocabulary::default();
    let own_names = Role::ALL.iter().map(|role| role.name()).chain(CELL_WORDS);
    for name in own_names {
        vocabulary.add(name, name);
    }
    for (meaning, word) in parse_headings(HEADINGS).unwrap_or_default() {
        vocabulary.add(&meaning, &word);
    }
    vocabulary
});

/// Each meaning and word in the text of a file of headings.
pub fn parse_headings(text: &str) -> Result<Vec<(String, String)>> {
    let mut file: toml::Table = text
        .parse()
        .map_err(|error: toml::de::Error| Error::invalid(error.to_string().trim()))?;
    if file
        .remove("version")
        .and_then(|version| version.as_integer())
        != Some(VERSION)
    {
        return Err(Error::unsupported(format!(
            "a file of headings must start with version = {VERSION}"
        )));
    }
    let mut words = Vec::new();
    let mut open = Vec::from_iter(file.into_iter().rev());
    while let Some((meaning, value)) = open.pop() {
        let wrong = || Error::invalid(format!("{meaning} must be a list of texts"));
        match value {
            toml::Value::Table(section) => open.extend(section.into_iter().rev()),
            toml::Value::Array(list) => {
                if Role::named(&meaning).is_none() && !CELL_WORDS.contains(&meaning.as_str()) {
                    return Err(unknown_role(&meaning));
                }
                for word in list {
                    words.push((meaning.clone(), word.as_str().ok_or_else(wrong)?.to_owned()));
                }
            }
            _ => return Err(wrong()),
        }
    }
    Ok(words)
}

pub(crate) fn unknown_role(name: &str) -> Error {
    let names = Role::ALL.iter().map(|role| role.name());
    let nearest = names
        .min_by_key(|known| strsim::levenshtein(known, &name.to_lowercase()))
        .unwrap_or_default();
    Error::new(ErrorKind::Usage, format!("there is no role \"{name:.40}\""))
        .hint(format!("the nearest is {nearest}"))
}

/// Full-width letters, digits and marks as their plain forms, and every dash as a minus.
pub(crate) fn narrow(letter: char) -> char {
    const WIDE_TO_ASCII: u32 = 0xFEE0;
    match letter {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(letter as u32 - WIDE_TO_ASCII).unwrap_or(letter),
        '\u{3000}' | '\u{a0}' | '\u{202f}' | '\u{2009}' => ' ',
        '−' | '–' | '‐' => '-',
        '【' => '[',
        '】' => ']',
        _ => letter,
    }
}

/// The word in lower case, without spaces and marks. A sign for a number stays, so that `N°` is no
/// northing.
fn bare(word: &str) -> String {
    let kept = |letter: &char| letter.is_alphanumeric() || ['°', '#'].contains(letter);
    word.chars()
        .map(narrow)
        .filter(kept)
        .flat_map(char::to_lowercase)
        .collect()
}

fn without_accents(word: &str) -> String {
    const ACCENTED: [(&str, char); 7] = [
        ("àáâäåã", 'a'),
        ("èéêë", 'e'),
        ("ìíîï", 'i'),
        ("òóôöø", 'o'),
        ("ùúûü", 'u'),
        ("ç", 'c'),
        ("ñ", 'n'),
    ];
    if word.is_ascii() {
        return word.to_owned();
    }
    let plain = |letter: char| {
        ACCENTED
            .iter()
            .find(|(marked, _)| marked.contains(letter))
            .map_or(letter, |(_, plain)| *plain)
    };
    word.chars().map(plain).collect()
}

/// Words by their bare forms. A word with its accents comes before one without: a côté is no cote.
#[derive(Debug, Clone, Default)]
pub(crate) struct Vocabulary {
    roles: FxHashMap<String, Role>,
    /// A word may have several, as droite is both right and a straight.
    in_cells: FxHashMap<String, Vec<&'static str>>,
}

impl Vocabulary {
    /// The built-in words, after a user's own.
    pub(crate) fn with(own: &[(String, String)]) -> Self {
        let mut vocabulary = BUILT_IN.clone();
        for (meaning, word) in own {
            vocabulary.roles.remove(&bare(word));
            vocabulary.add(meaning, word);
        }
        vocabulary
    }

    fn add(&mut self, meaning: &str, word: &str) {
        let word = bare(word);
        for form in [without_accents(&word), word] {
            if let Some(role) = Role::named(meaning) {
                self.roles.entry(form).or_insert(role);
            } else if let Some(known) = CELL_WORDS.into_iter().find(|known| *known == meaning) {
                self.in_cells.entry(form).or_default().push(known);
            }
        }
    }

    fn word(&self, word: &str) -> Option<Role> {
        self.roles
            .get(word)
            .or_else(|| self.roles.get(&without_accents(word)))
            .copied()
    }

    /// The role of a heading without its unit. It may be made of two words, as `km von` is.
    pub(crate) fn role(&self, heading: &str) -> Option<Role> {
        const LONGEST: usize = 60;
        let heading = bare(heading);
        if let Some(role) = self.word(&heading) {
            return Some(role);
        }
        if heading.len() > LONGEST {
            return None;
        }
        let halves = heading
            .char_indices()
            .skip(1)
            .map(|(at, _)| heading.split_at(at));
        halves
            .flat_map(|(a, b)| [(a, b), (b, a)])
            .find_map(|(noun, qualifier)| self.qualified(noun, qualifier))
    }

    fn qualified(&self, noun: &str, qualifier: &str) -> Option<Role> {
        // One letter, as in `stations`, qualifies nothing.
        if qualifier.len() < 2 {
            return None;
        }
        let is_start = self.word(qualifier) == Some(Role::StartStation);
        let is_end = self.word(qualifier) == Some(Role::EndStation);
        let (first, second) = match self.word(noun).filter(|_| noun.len() > 1 || is_start)? {
            Role::Station | Role::Kilometre => (
                is_start.then_some(Role::StartStation),
                is_end.then_some(Role::EndStation),
            ),
            Role::Radius => (
                is_start.then_some(Role::StartRadius),
                is_end.then_some(Role::EndRadius),
            ),
            Role::Gradient => (
                is_start.then_some(Role::StartGradient),
                is_end.then_some(Role::EndGradient),
            ),
            Role::X if noun == "x" => (is_start.then_some(Role::StartX), None),
            Role::Y if noun == "y" => (is_start.then_some(Role::StartY), None),
            Role::Offset if is_start || is_end => {
                (is_start.then_some(Role::Offset), Some(Role::EndOffset))
            }
            Role::Offset => (
                self.means(qualifier, "left").then_some(Role::OffsetLeft),
                self.means(qualifier, "right").then_some(Role::OffsetRight),
            ),
            Role::Cant => (
                self.means(qualifier, "left").then_some(Role::CantLeft),
                self.means(qualifier, "right").then_some(Role::CantRight),
            ),
            _ => (None, None),
        };
        first.or(second)
    }

    /// Whether a heading for a station has a word for kilometres in it.
    pub(crate) fn speaks_of_kilometres(&self, heading: &str) -> bool {
        let mut words = heading
            .split(|letter: char| !letter.is_alphanumeric())
            .chain([heading]);
        words.any(|word| self.word(&bare(word)) == Some(Role::Kilometre))
    }

    /// Whether a cell's text is a word for one of [`CELL_WORDS`].
    pub(crate) fn means(&self, text: &str, meaning: &str) -> bool {
        let word = bare(text);
        let meanings = self
            .in_cells
            .get(&word)
            .or_else(|| self.in_cells.get(&without_accents(&word)));
        meanings.is_some_and(|meanings| meanings.contains(&meaning))
    }

    /// 1 for the left, -1 for the right and 0 for the centre line.
    pub(crate) fn side(&self, text: &str) -> Option<f64> {
        let sides = [("left", 1.0), ("right", -1.0), ("centre", 0.0)];
        sides
            .into_iter()
            .find(|(side, _)| self.means(text, side))
            .map(|(_, sign)| sign)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_built_in_words_are_sound() {
        assert!(parse_headings(HEADINGS).unwrap().len() > 300);
    }

    #[test]
    fn headings_are_found_in_any_spelling() {
        let vocabulary = Vocabulary::with(&[]);
        for (heading, role) in [
            ("HÖHE", Some(Role::Z)),
            ("Côté", Some(Role::Side)),
            ("Cote", Some(Role::Z)),
            ("km bis", Some(Role::EndStation)),
            ("起点里程", Some(Role::StartStation)),
            ("Abstand rechts", Some(Role::OffsetRight)),
            ("N°", None),
            ("Stations", None),
        ] {
            assert_eq!(vocabulary.role(heading), role, "{heading}");
        }
    }

    #[test]
    fn a_wrong_role_names_the_nearest() {
        let error = parse_headings("version = 1\nstaton = ['Pikietaż']").unwrap_err();
        assert!(error.to_string().contains("the nearest is station"));
    }
}
