//! Finding the header among titles, and giving columns the roles that the caller names.

use chainage_core::{Error, ErrorKind, Result, TableOptions};
use chainage_model::{Setting, Value};

use crate::vocabulary::{Vocabulary, unknown_role};
use crate::{Column, Kind, Role, Row, Unit};

/// The header may follow this many rows of titles.
pub(crate) const MAX_TITLES: usize = 30;

/// The role that makes a column's cells properties, whatever its heading says.
const PROPERTY: &str = "property";

/// The columns of a table, and which of its rows they take.
pub(crate) struct Header {
    pub(crate) columns: Vec<Column>,
    /// The index of its first row, and of the first row of data.
    pub(crate) start: usize,
    pub(crate) end: usize,
}

fn texts(row: &Row) -> Vec<String> {
    (0..row.cells.len())
        .map(|index| {
            row.cell(index)
                .map_or(String::new(), |cell| cell.to_string().trim().to_owned())
        })
        .collect()
}

fn unit_in(text: &str) -> Option<Unit> {
    Unit::parse(text.trim_matches(['(', ')', '[', ']', '（', '）']))
}

/// Whether the row could be a part of a header, as it has no number in it.
fn is_wordy(row: &Row) -> bool {
    let is_word = |text: &String| {
        !text.contains(char::is_numeric)
            || unit_in(text).is_some()
            || (text.starts_with(char::is_alphabetic)
                && text.ends_with(['1', '2'])
                && text.matches(char::is_numeric).count() == 1)
    };
    texts(row).iter().all(is_word)
}

/// How much of a header is understood.
fn score(columns: &[Column]) -> usize {
    let mut roles: Vec<&str> = columns
        .iter()
        .filter_map(|column| Some(column.role?.name()))
        .collect();
    roles.sort_unstable();
    roles.dedup();
    roles.len()
}

/// The columns under two rows of headings. An upper one holds for the blanks after it, as a merged
/// cell does.
fn combined(upper: &[String], lower: &[String], vocabulary: &Vocabulary) -> Vec<Column> {
    let mut columns = Vec::new();
    let mut group = "";
    for index in 0..upper.len().max(lower.len()) {
        let own = upper.get(index).map_or("", String::as_str);
        let below = lower.get(index).map_or("", String::as_str);
        if !own.is_empty() || below.is_empty() {
            group = own;
        }
        if below.is_empty() || below == group {
            columns.push(Column::of(group, vocabulary));
            continue;
        }
        let heading = format!("{group} {below}");
        let [above, alone] = [group, below].map(|text| Column::of(text, vocabulary));
        let bare = group.split(['(', '[', '（']).next().unwrap_or_default();
        let mut column = Column::of(&format!("{bare} {below}"), vocabulary);
        if column.role.is_none() {
            // The end of something is not where it is.
            column = if above.role == Some(Role::EndStation) {
                Column::default()
            } else {
                alone
            };
        }
        column.unit = column.unit.or(above.unit);
        column.is_unit_stated = column.unit.is_some();
        column.heading = heading.trim().to_owned();
        columns.push(column);
    }
    columns
}

/// Whether each cell of the row is a unit or blank, and one is a unit of its column.
fn is_row_of_units(row: &Row, columns: &[Column]) -> bool {
    let cells = texts(row);
    let fits = |(text, column): (&String, &Column)| {
        unit_in(text).is_some_and(|unit| unit.measures(column.quantity()))
    };
    let is_unfit = |(text, column): (&String, &Column)| {
        column.role.is_some_and(Role::is_numeric)
            && !["", "-"].contains(&text.as_str())
            && !fits((text, column))
    };
    cells.iter().zip(columns).any(fits) && !cells.iter().zip(columns).any(is_unfit)
}

/// The header that starts at this row.
fn header_at(rows: &[Row], start: usize, vocabulary: &Vocabulary) -> Header {
    let upper = texts(&rows[start]);
    let columns: Vec<Column> = upper
        .iter()
        .map(|heading| Column::of(heading, vocabulary))
        .collect();
    let mut header = Header {
        columns,
        start,
        end: start + 1,
    };

    if let Some(next) = rows
        .get(start + 1)
        .filter(|next| is_wordy(next) && !is_row_of_units(next, &header.columns))
    {
        let lower = texts(next);
        let alone: Vec<Column> = lower
            .iter()
            .map(|heading| Column::of(heading, vocabulary))
            .collect();
        let both = combined(&upper, &lower, vocabulary);
        let spans_both = upper.iter().enumerate().any(|(index, text)| {
            !text.is_empty()
                && lower
                    .get(index)
                    .is_none_or(|below| below.is_empty() || below == text)
        });
        let is_title = upper
            .iter()
            .filter(|text| !text.is_empty() && **text != upper[0])
            .count()
            == 0;
        let is_better =
            score(&both) > score(&header.columns) && (score(&both) > score(&alone) || spans_both);
        if is_better && !is_title {
            header.columns = both;
            header.end += 1;
        }
    }

    if let Some(units) = rows
        .get(header.end)
        .filter(|next| is_row_of_units(next, &header.columns))
    {
        for (column, text) in header.columns.iter_mut().zip(texts(units)) {
            if !["", "-"].contains(&text.as_str()) {
                column.heading += &format!(" ({})", text.trim_matches(['(', ')', '[', ']']));
                column.unit = unit_in(&text).or(column.unit);
                column.is_unit_stated = column.unit.is_some();
            }
        }
        header.end += 1;
    }
    header
}

/// The caller's choice for one column.
struct Choice<'a> {
    role: Option<Role>,
    unit: Option<Unit>,
    /// A heading, or a position from 1.
    column: &'a str,
}

fn choices(options: &TableOptions) -> Result<Vec<Choice<'_>>> {
    let mut choices = Vec::new();
    for (role, column) in &options.columns {
        let (name, unit) = role
            .split_once(':')
            .map_or((role.as_str(), None), |(name, unit)| (name, Some(unit)));
        let role = if name == PROPERTY {
            None
        } else {
            Some(Role::named(name).ok_or_else(|| unknown_role(name))?)
        };
        let parsed = unit
            .and_then(Unit::parse)
            .filter(|unit| role.is_some_and(|role| unit.measures(role.quantity())));
        if let (Some(unit), None) = (unit, parsed) {
            return Err(Error::new(
                ErrorKind::Usage,
                format!("\"{unit:.20}\" is no unit for {name}"),
            ));
        }
        choices.push(Choice {
            role,
            unit: parsed,
            column: column.trim(),
        });
    }
    Ok(choices)
}

impl Choice<'_> {
    fn position(&self) -> Option<usize> {
        self.column.parse::<usize>().ok()?.checked_sub(1)
    }

    fn index_in(&self, columns: &[Column]) -> Option<usize> {
        let is_meant = |column: &Column| {
            let words = column
                .heading
                .split(['(', '['])
                .next()
                .unwrap_or_default()
                .trim();
            [column.heading.as_str(), words]
                .iter()
                .any(|heading| heading.to_lowercase() == self.column.to_lowercase())
        };
        columns
            .iter()
            .position(is_meant)
            .or(self.position().filter(|index| *index < columns.len()))
    }
}

/// Gives the columns the chosen roles, and returns the choices that name none of them.
fn apply<'a>(choices: &[Choice<'a>], columns: &mut [Column]) -> Vec<&'a str> {
    let mut missing = Vec::new();
    for choice in choices {
        let Some(index) = choice.index_in(columns) else {
            missing.push(choice.column);
            continue;
        };
        for rival in columns
            .iter_mut()
            .filter(|column| column.role == choice.role && !column.is_chosen)
        {
            rival.role = None;
        }
        let column = &mut columns[index];
        column.role = choice.role;
        column.is_chosen = true;
        column.unit = choice.unit.or(column.unit);
        column.is_unit_stated = column.unit.is_some();
        column.remark.take_if(|_| choice.unit.is_some());
    }
    missing
}

/// Whether the row has a number in each numeric column that the caller has named by its position.
fn is_data(row: &Row, choices: &[Choice<'_>]) -> bool {
    let mut numeric = choices
        .iter()
        .filter(|choice| choice.role.is_some_and(Role::is_numeric))
        .filter_map(Choice::position)
        .peekable();
    let has_digit = |cell: &Value| cell.to_string().contains(char::is_numeric);
    numeric.peek().is_some() && numeric.all(|index| row.cell(index).is_some_and(has_digit))
}

/// The first header that says where things lie, and the chosen headings that it lacks.
pub(crate) fn find<'a>(
    rows: &[Row],
    options: &'a TableOptions,
    vocabulary: &Vocabulary,
) -> Result<(Header, Vec<&'a str>)> {
    let choices = choices(options)?;
    for start in 0..rows.len().min(MAX_TITLES) {
        let mut header = if is_data(&rows[start], &choices) {
            let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
            Header {
                columns: vec![Column::default(); width],
                start,
                end: start,
            }
        } else {
            header_at(rows, start, vocabulary)
        };
        let missing = apply(&choices, &mut header.columns);
        let is_lone_word = header
            .columns
            .iter()
            .filter(|column| !column.heading.is_empty())
            .count()
            == 1;
        let is_title = is_lone_word
            && rows
                .get(header.end)
                .is_some_and(|next| next.filled().count() > 1);
        if !is_title && Kind::of(&header.columns, &[]).is_some() {
            return Ok((header, missing));
        }
    }
    let hint = "it needs columns x and y, longitude and latitude, WKT, or station, or those of a segment table; name them by their headings or positions";
    Err(
        Error::invalid("no row of the table is a header that says where things lie")
            .hint(hint)
            .mended_by(&[Setting::Columns]),
    )
}
