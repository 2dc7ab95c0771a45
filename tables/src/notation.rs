//! Whether a table writes 1,234.5 or 1.234,5.

use chainage_core::number;

use crate::vocabulary::narrow;

/// The marks that part thousands and can mean nothing else.
const SPACERS: [char; 3] = ['\'', '’', ' '];

/// What one number shows.
enum Clue {
    /// Its decimal mark, and whether it has marks for thousands too.
    Decimal { is_comma: bool, is_grouped: bool },
    /// As in 1.234, the mark could be either.
    Open { is_comma: bool },
}

/// The cell with plain digits and marks, and with its minus in front.
pub(crate) fn tidy(cell: &str) -> String {
    let text: String = cell.chars().map(narrow).collect();
    let text = text.trim();
    let is_number = |digits: &&str| {
        digits.starts_with(|first: char| first.is_ascii_digit())
            && digits
                .trim_end()
                .ends_with(|last: char| last.is_ascii_digit())
    };
    let in_brackets = text
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'));
    // Japanese tables put a triangle for a minus.
    let negated = in_brackets
        .or(text.strip_suffix('-'))
        .or(text.strip_prefix(['▲', '△']));
    negated
        .filter(is_number)
        .map_or(text.to_owned(), |digits| format!("-{}", digits.trim_end()))
}

fn clue(tidy: &str) -> Option<Clue> {
    let digits = tidy.trim_matches(|letter: char| !letter.is_ascii_digit());
    let at = digits.rfind(['.', ','])?;
    if !digits
        .chars()
        .all(|each| each.is_ascii_digit() || ".,+".contains(each) || SPACERS.contains(&each))
    {
        return None;
    }
    let whole = &digits[..at];
    let mark = char::from(digits.as_bytes()[at]);
    let is_comma = mark == ',';
    if whole.contains(mark) {
        // A date has several points too.
        let is_number = digits.split(mark).skip(1).all(|group| group.len() == 3);
        return is_number.then_some(Clue::Decimal {
            is_comma: !is_comma,
            is_grouped: true,
        });
    }
    let could_be_thousands = digits.len() - at == 4
        && !whole.starts_with('0')
        && matches!(whole.parse(), Ok(1..=999_u32));
    if could_be_thousands {
        return Some(Clue::Open { is_comma });
    }
    Some(Clue::Decimal {
        is_comma,
        is_grouped: whole.contains(['.', ',']),
    })
}

/// What some numbers show of the point and of the comma, in that order.
#[derive(Debug, Clone, Default)]
pub(crate) struct Evidence {
    /// How many have it as their decimal mark.
    decimals: [usize; 2],
    is_grouped: [bool; 2],
    /// The line and text of the first in which it could be either.
    open: [Option<(u64, String)>; 2],
}

impl Evidence {
    pub(crate) fn add(&mut self, line: u64, cell: &str) {
        if !cell.contains(['.', ',', '．', '，']) {
            return;
        }
        match clue(&tidy(cell)) {
            Some(Clue::Decimal {
                is_comma,
                is_grouped,
            }) => {
                self.decimals[usize::from(is_comma)] += 1;
                self.is_grouped[usize::from(is_comma)] |= is_grouped;
            }
            Some(Clue::Open { is_comma }) => {
                self.open[usize::from(is_comma)]
                    .get_or_insert_with(|| (line, cell.trim().to_owned()));
            }
            None => {}
        }
    }

    pub(crate) fn absorb(&mut self, other: &Self) {
        for mark in 0..2 {
            self.decimals[mark] += other.decimals[mark];
            self.is_grouped[mark] |= other.is_grouped[mark];
        }
    }

    /// The notation of these numbers, which `wider` circles of the table show where they do not,
    /// and a number that it leaves in doubt.
    pub(crate) fn notation(
        &self,
        wider: [&Self; 2],
        hints_at_commas: bool,
    ) -> (Notation, Option<&(u64, String)>) {
        let Some(proof) = [self, wider[0], wider[1]]
            .into_iter()
            .find(|each| each.decimals != [0, 0])
        else {
            let doubtful = self.open[1]
                .as_ref()
                .or(self.open[0].as_ref().filter(|_| hints_at_commas));
            return (
                Notation {
                    has_decimal_commas: self.open[0].is_none(),
                },
                doubtful,
            );
        };
        let has_decimal_commas = proof.decimals[1] > proof.decimals[0];
        let decimal = usize::from(has_decimal_commas);
        let is_grouped = self.is_grouped[decimal] || wider[1].is_grouped[decimal];
        (
            Notation { has_decimal_commas },
            self.open[1 - decimal].as_ref().filter(|_| !is_grouped),
        )
    }
}

/// What the points and commas in a column's numbers mean.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Notation {
    has_decimal_commas: bool,
}

impl Notation {
    /// A tidy number's text with a decimal point and no grouping. Any other text stays as it is.
    pub(crate) fn plain(self, cell: &str) -> String {
        let (mark, other) = if self.has_decimal_commas {
            (',', '.')
        } else {
            ('.', ',')
        };
        let cell = cell.trim();
        let (whole, fraction) = cell
            .rsplit_once(mark)
            .map_or((cell, None), |(whole, fraction)| (whole, Some(fraction)));
        let groups: Vec<&str> = whole
            .split(|letter| letter == other || SPACERS.contains(&letter))
            .collect();
        // A lone mark of the other kind is a decimal mark too, unless it can part thousands.
        if fraction.is_none()
            && whole.matches(other).count() == 1
            && !matches!(clue(whole), Some(Clue::Open { .. }))
        {
            return cell.to_owned();
        }
        match (groups[1..].iter().all(|group| group.len() == 3), fraction) {
            (true, Some(fraction)) => format!("{}.{fraction}", groups.concat()),
            (true, None) => groups.concat(),
            (false, _) => cell.to_owned(),
        }
    }

    /// The number in a tidy text.
    pub(crate) fn number(self, tidy: &str) -> Option<f64> {
        number::parse(&self.plain(tidy)).filter(|number| number.is_finite())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How the first cell is read beside the second, and whether that stays in doubt.
    fn read(cell: &str, other: &str) -> (Option<f64>, bool) {
        let mut own = Evidence::default();
        let mut all = Evidence::default();
        own.add(2, cell);
        all.add(2, other);
        let (notation, doubtful) = own.notation([&all, &all], false);
        (notation.number(&tidy(cell)), doubtful.is_some())
    }

    #[test]
    fn other_numbers_show_what_a_lone_mark_means() {
        for (cell, other, expected) in [
            ("1.100", "2.642.150", 1100.0),
            ("1.100", "2.642,5", 1100.0),
            ("1.100", "0.5", 1.1),
            ("1.100", "20.12.2026", 1.1),
            ("1,100", "2,642.5", 1100.0),
            ("1,100", "0,5", 1.1),
            ("0.100", "2.642,5", 0.1),
        ] {
            assert_eq!(
                read(cell, other),
                (Some(expected), false),
                "{cell} beside {other}"
            );
        }
    }

    #[test]
    fn a_mark_that_stays_open_is_doubted() {
        assert_eq!(read("12.650", "0,5"), (Some(12_650.0), true));
        assert_eq!(read("1,100", "0.5"), (Some(1100.0), true));
        assert_eq!(read("1,100", "7"), (Some(1.1), true));
    }

    #[test]
    fn a_minus_may_stand_anywhere() {
        for cell in ["-2.5", "2.5-", "(2.5)", "－２．５", "−2.5", "▲2.5"] {
            assert_eq!(read(cell, "").0, Some(-2.5), "{cell}");
        }
    }
}
