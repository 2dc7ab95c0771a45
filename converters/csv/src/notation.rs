//! Whether a table writes 1,234.5 or 1.234,5.

use chainage_model::{Code, Report};

const AMBIGUOUS: Code = Code::warning("number-ambiguous");

/// What the points and commas in a table's numbers mean.
pub(crate) struct Notation {
    has_decimal_commas: bool,
    /// Whether some number shows that thousands are marked with the other of the two.
    is_grouped: bool,
}

/// What one number shows.
enum Clue {
    Decimal {
        is_comma: bool,
        is_grouped: bool,
    },
    /// As in 1.234, the mark could be either.
    Open {
        is_comma: bool,
    },
}

fn clue(cell: &str) -> Option<Clue> {
    let digits = cell.trim().trim_start_matches(['-', '+', '−']);
    let at = digits.rfind(['.', ','])?;
    if !digits
        .chars()
        .all(|each| each.is_ascii_digit() || ".,+ '".contains(each))
    {
        return None;
    }
    let whole = &digits[..at];
    let mark = char::from(digits.as_bytes()[at]);
    let fraction = &digits[at + 1..];
    let is_comma = mark == ',';
    if whole.contains(mark) {
        // A date has several points too.
        let is_number = digits.split(mark).skip(1).all(|group| group.len() == 3);
        return is_number.then_some(Clue::Decimal {
            is_comma: !is_comma,
            is_grouped: true,
        });
    }
    let could_be_thousands =
        fraction.len() == 3 && !whole.starts_with('0') && matches!(whole.parse(), Ok(1..=999_u32));
    if could_be_thousands {
        return Some(Clue::Open { is_comma });
    }
    Some(Clue::Decimal {
        is_comma,
        is_grouped: whole.contains(['.', ',']),
    })
}

/// What a table's numbers show of one mark, the point or the comma.
#[derive(Default)]
struct Evidence<'a> {
    /// How many numbers have it as their decimal mark.
    decimals: usize,
    is_grouped: bool,
    /// The line and text of the first number in which it could be either.
    open: Option<(u64, &'a str)>,
}

impl Notation {
    /// The notation that most of the numbers show. Where that leaves one open, the report says how
    /// it is read.
    pub(crate) fn of(rows: &[(u64, Vec<String>)], report: &mut Report) -> Self {
        let mut point = Evidence::default();
        let mut comma = Evidence::default();
        for (line, cells) in rows {
            for cell in cells {
                match clue(cell) {
                    Some(Clue::Decimal {
                        is_comma,
                        is_grouped,
                    }) => {
                        let mark = if is_comma { &mut comma } else { &mut point };
                        mark.decimals += 1;
                        mark.is_grouped |= is_grouped;
                    }
                    Some(Clue::Open { is_comma }) => {
                        let mark = if is_comma { &mut comma } else { &mut point };
                        mark.open.get_or_insert((*line, cell));
                    }
                    None => {}
                }
            }
        }

        let is_unproven = point.decimals == 0 && comma.decimals == 0;
        let has_decimal_commas =
            comma.decimals > point.decimals || (is_unproven && point.open.is_none());
        let (decimal, other) = if has_decimal_commas {
            (&comma, &point)
        } else {
            (&point, &comma)
        };
        let notation = Self {
            has_decimal_commas,
            is_grouped: decimal.is_grouped,
        };
        let doubtful = if is_unproven {
            comma.open
        } else if notation.is_grouped {
            None
        } else {
            other.open
        };
        if let Some((line, cell)) = doubtful {
            let message = format!(
                "\"{}\" is read as {}; if that is wrong, save the table without marks for thousands",
                cell.trim(),
                notation.plain(cell)
            );
            report.add(AMBIGUOUS.entry(message).at(format_args!("line {line}")));
        }
        notation
    }

    /// A number's text with a decimal point and no grouping. Any other text stays as it is.
    pub(crate) fn plain(&self, cell: &str) -> String {
        let (mark, other) = if self.has_decimal_commas {
            (',', '.')
        } else {
            ('.', ',')
        };
        let cell = cell.trim().replace('−', "-");
        let (whole, fraction) = cell
            .rsplit_once(mark)
            .map_or((&*cell, None), |(whole, fraction)| (whole, Some(fraction)));
        let groups: Vec<&str> = whole
            .split([other, '\'', '’', ' ', '\u{a0}', '\u{202f}'])
            .collect();
        // A lone mark of the other kind is a decimal mark too, unless it can part thousands and is
        // likely to.
        if fraction.is_none() && whole.matches(other).count() == 1 {
            return match clue(whole) {
                Some(Clue::Open { is_comma }) if is_comma || self.is_grouped => groups.concat(),
                _ => cell,
            };
        }
        match (groups[1..].iter().all(|group| group.len() == 3), fraction) {
            (true, Some(fraction)) => format!("{}.{fraction}", groups.concat()),
            (true, None) => groups.concat(),
            (false, _) => cell,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How the first cell is read beside the second, and whether that is reported.
    fn read(cell: &str, other: &str) -> (String, bool) {
        let mut report = Report::new();
        let notation = Notation::of(&[(2, vec![cell.to_owned(), other.to_owned()])], &mut report);
        (notation.plain(cell), !report.entries().is_empty())
    }

    #[test]
    fn other_numbers_show_what_a_lone_mark_means() {
        for (cell, other, expected) in [
            ("1.100", "2.642.150", "1100"),
            ("1.100", "2.642,5", "1100"),
            ("1.100", "0.5", "1.100"),
            ("1.100", "20.12.2026", "1.100"),
            ("1,100", "2,642.5", "1100"),
            ("1,100", "0,5", "1.100"),
            ("0.100", "2.642,5", "0.100"),
        ] {
            assert_eq!(
                read(cell, other),
                (expected.to_owned(), false),
                "{cell} beside {other}"
            );
        }
    }

    #[test]
    fn a_mark_that_stays_open_is_reported() {
        assert_eq!(read("1.100", "0,5"), ("1.100".to_owned(), true));
        assert_eq!(read("1,100", "0.5"), ("1100".to_owned(), true));
        assert_eq!(read("1,100", "7"), ("1.100".to_owned(), true));
    }
}
