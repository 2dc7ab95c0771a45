//! What a heading says.

use chainage_core::TableOptions;

use crate::kind::PUBLISHED;
use crate::notation::Notation;
use crate::role::Quantity;
use crate::vocabulary::{Vocabulary, narrow};
use crate::{Role, Unit};

/// One column, as it is understood.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Column {
    /// The heading, as the file spells it.
    pub heading: String,
    /// What it is for. Without a role its cells are properties.
    pub role: Option<Role>,
    /// The unit of a cell that names none.
    pub unit: Option<Unit>,
    /// Whether the heading states that unit.
    pub is_unit_stated: bool,
    /// Whether the heading says that the right is positive.
    pub counts_rightwards: bool,
    /// Whether the caller has given it its role.
    pub(crate) is_chosen: bool,
    /// What the heading has in brackets, if that is no unit.
    pub(crate) remark: Option<String>,
    pub(crate) notation: Notation,
    pub(crate) has_thousands: bool,
}

impl Column {
    pub(crate) fn of(heading: &str, vocabulary: &Vocabulary) -> Self {
        let mut column = Self {
            heading: heading.trim().to_owned(),
            ..Self::default()
        };
        let text: String = heading.trim().chars().map(narrow).collect();
        let mut parts = text.split(['(', ')', '[', ']']).map(str::trim);
        let words = parts.next().unwrap_or_default();
        let mut remarks = Vec::new();
        for part in parts
            .flat_map(|part| part.split([',', ';']))
            .map(str::trim)
            .filter(|part| !part.is_empty())
        {
            match Unit::parse(part.strip_prefix("in ").unwrap_or(part)) {
                Some(unit) => column.unit = Some(unit),
                None => remarks.push(part),
            }
        }

        // A point parts a property's set from its name.
        let is_property = words
            .split_once('.')
            .is_some_and(|(set, name)| set.len() > 2 && name.starts_with(char::is_alphabetic));
        if !is_property {
            column.find_role(words, &remarks, vocabulary);
        }
        if column.role == Some(Role::Offset)
            && let Some(is_rightwards) = sign_convention(&remarks, vocabulary)
        {
            column.counts_rightwards = is_rightwards;
            column.remark = None;
        }
        column.is_unit_stated = column.unit.is_some();
        column
    }

    /// The column under each of these headings, before any cell is seen.
    pub fn all<'a>(
        headings: impl IntoIterator<Item = &'a str>,
        options: &TableOptions,
    ) -> Vec<Self> {
        let vocabulary = Vocabulary::with(&options.words);
        headings
            .into_iter()
            .map(|heading| Self::of(heading, &vocabulary))
            .collect()
    }

    fn find_role(&mut self, words: &str, remarks: &[&str], vocabulary: &Vocabulary) {
        let remark = remarks.join(" ");
        let has_sign = remark.contains(['+', '-']);
        if !has_sign
            && !remark.is_empty()
            && let Some(role) = vocabulary.role(&format!("{words} {remark}"))
        {
            self.role = Some(role);
            return;
        }
        self.remark = (!remark.is_empty()).then_some(remark);
        if let Some((role, unit)) = with_trailing_unit(words, vocabulary) {
            self.role = Some(role);
            self.unit = self.unit.or(Some(unit));
        } else {
            self.role = vocabulary.role(words);
        }
    }

    pub(crate) fn quantity(&self) -> Quantity {
        self.role.map_or(Quantity::Text, Role::quantity)
    }

    /// Whether the heading is the role's own name, and no other word for it.
    pub fn is_named_after_role(&self) -> bool {
        let name = self
            .heading
            .split(['(', '['])
            .next()
            .unwrap_or_default()
            .trim();
        self.role
            .is_some_and(|role| name.eq_ignore_ascii_case(role.name()))
    }

    /// Whether our own tables have this heading for the role: its name, or buildingSMART's heading.
    pub fn is_ours(&self) -> bool {
        const PUBLISHED_STARTS: [&str; 5] = [
            "Start ",
            "End ",
            "Segment Length",
            "Horizontal Length",
            "RadiusOfCurvature",
        ];
        let is_published = PUBLISHED_STARTS.iter().any(|start| {
            self.heading.starts_with(start) || self.heading.starts_with(&start.to_uppercase())
        });
        self.is_named_after_role()
            || (is_published && self.role.is_some_and(|role| PUBLISHED.contains(&role)))
    }
}

/// The role and unit of a heading such as `chainage_km`, `Offset in mm` or `Grade %`.
fn with_trailing_unit(words: &str, vocabulary: &Vocabulary) -> Option<(Role, Unit)> {
    let cuts = words
        .char_indices()
        .filter(|(at, letter)| *at > 0 && (" _/,-%‰°".contains(*letter) || letter.is_uppercase()));
    for (at, _) in cuts {
        let (name, ending) = words.split_at(at);
        let ending = ending.trim_start_matches([' ', '_', '/', ',', '-']);
        let ending = ["in ", "en ", "in_"]
            .iter()
            .find_map(|word| ending.strip_prefix(word))
            .unwrap_or(ending);
        // `Transition in` is not in inches, and `Start Y` not in yards.
        if !["in", "y", "ch"].contains(&ending.to_lowercase().as_str())
            && let Some(unit) = Unit::parse(ending)
            && let Some(role) = vocabulary.role(name)
            && unit.measures(role.quantity())
        {
            return Some((role, unit));
        }
    }
    None
}

/// Whether remarks such as `+ right`, `left negative` or `左负右正` make the right positive.
fn sign_convention(remarks: &[&str], vocabulary: &Vocabulary) -> Option<bool> {
    let text = remarks.join(" ").to_lowercase();
    let text = text.replace(['+', '正'], " + ").replace(['-', '负'], " - ");
    let mut side = None;
    let mut sign = None;
    for word in text.split([' ', '=', '/', ':']) {
        if word == "+" || word.starts_with("positi") {
            sign = sign.or(Some(1.0));
        } else if word == "-" || word.starts_with("negati") || word.starts_with("négati") {
            sign = sign.or(Some(-1.0));
        } else {
            side = side.or(vocabulary.side(word));
        }
    }
    Some(side? * sign? < 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    use chainage_model::LengthUnit;

    #[test]
    fn a_unit_may_stand_anywhere_after_the_words() {
        let vocabulary = Vocabulary::with(&[]);
        for heading in [
            "Offset (mm)",
            "offset_mm",
            "Offset [mm]",
            "Abstand in mm",
            "偏距（mm）",
            "Offset/mm",
            "OffsetMM",
        ] {
            let column = Column::of(heading, &vocabulary);
            assert_eq!(
                (column.role, column.unit),
                (
                    Some(Role::Offset),
                    Some(Unit::Length(LengthUnit::MILLIMETRE))
                ),
                "{heading}"
            );
        }
        assert_eq!(
            Column::of("Transition in", &vocabulary).role,
            Some(Role::TransitionIn)
        );
        assert_eq!(
            Column::of("From (mileage)", &vocabulary).role,
            Some(Role::StartStation)
        );
    }

    #[test]
    fn a_heading_may_say_which_side_is_positive() {
        let vocabulary = Vocabulary::with(&[]);
        for (heading, expected) in [
            ("Offset (m, + right)", true),
            ("Offset (-L/+R)", true),
            ("偏距(左负右正)", true),
            ("Offset (left positive)", false),
        ] {
            let column = Column::of(heading, &vocabulary);
            assert_eq!(
                (column.counts_rightwards, column.remark),
                (expected, None),
                "{heading}"
            );
        }
    }
}
