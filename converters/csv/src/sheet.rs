//! CSV as spreadsheets save it: any delimiter, title rows, decimal commas and grouped digits.

use chainage_core::{Error, Result, number, text};
use chainage_model::Report;

use crate::columns;

/// The header may follow this many rows of titles.
const MAX_TITLES: usize = 30;

/// The cells of a table.
pub struct Sheet {
    /// The headings, as the file spells them.
    pub headings: Vec<String>,
    /// Each row that is not blank, with its line in the file.
    pub rows: Vec<(u64, Vec<String>)>,
    has_decimal_commas: bool,
}

fn records(text: &str, delimiter: u8) -> impl Iterator<Item = csv::StringRecord> {
    csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
        .into_records()
        .map_while(std::result::Result::ok)
}

/// The delimiter, and the number of rows before the header.
pub(crate) fn find_header(text: &str) -> Option<(u8, usize)> {
    let header = |delimiter: u8| {
        let known = |record: csv::StringRecord| {
            (record.len(), record.iter().filter_map(columns::attribute).collect::<Vec<_>>())
        };
        let (titles, (width, _)) = records(text, delimiter)
            .take(MAX_TITLES)
            .map(known)
            .enumerate()
            .find(|(_, (_, names))| columns::has_places(names))?;
        Some((width, delimiter, titles))
    };
    b"|\t;,"
        .iter()
        .filter_map(|delimiter| header(*delimiter))
        .max_by_key(|(width, ..)| *width)
        .map(|(_, delimiter, titles)| (delimiter, titles))
}

/// Takes off the apostrophe that keeps a spreadsheet from running a text.
fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| text::cell(rest) == cell).unwrap_or(cell)
}

impl Sheet {
    /// Reads a table that has columns for a place.
    pub fn read(bytes: &[u8], report: &mut Report) -> Result<Self> {
        let text = text::decode(bytes, report);
        let hint =
            "it needs columns x and y, longitude and latitude, WKT, or station, or those of a segment table";
        let (delimiter, titles) = find_header(&text).ok_or_else(|| {
            Error::invalid("no row of the table is a header that says where things lie").hint(hint)
        })?;
        if text.bytes().filter(|byte| *byte == b'"').count() % 2 == 1
            && records(&text, delimiter)
                .last()
                .is_some_and(|last| last.iter().next_back().is_some_and(|cell| cell.contains('\n')))
        {
            return Err(Error::truncated("a quoted text is closed"));
        }
        let cells = |record: csv::StringRecord| {
            (
                record.position().map_or(0, csv::Position::line),
                record.iter().map(|cell| unguarded(cell).to_owned()).collect::<Vec<_>>(),
            )
        };
        let mut rows = records(&text, delimiter).skip(titles).map(cells);
        let headings =
            rows.next().unwrap_or_default().1.iter().map(|heading| heading.trim().to_owned()).collect();
        let rows: Vec<_> =
            rows.filter(|(_, cells)| cells.iter().any(|cell| !cell.trim().is_empty())).collect();
        let is_decimal = |cell: &str, mark: char| {
            cell.rfind(['.', ',']).is_some_and(|at| cell[at..].starts_with(mark))
                && cell
                    .trim()
                    .trim_start_matches(['-', '+'])
                    .chars()
                    .all(|each| each.is_ascii_digit() || ".,+ '".contains(each))
        };
        let count =
            |mark| rows.iter().flat_map(|(_, cells)| cells).filter(|cell| is_decimal(cell, mark)).count();
        Ok(Self { has_decimal_commas: count(',') > count('.'), headings, rows })
    }

    /// The column of an attribute such as `x`, under any of its headings.
    pub fn column(&self, attribute: &str) -> Option<usize> {
        let exact = self.headings.iter().position(|heading| heading.eq_ignore_ascii_case(attribute));
        exact.or_else(|| {
            self.headings.iter().position(|heading| columns::attribute(heading) == Some(attribute))
        })
    }

    /// A number's text with a decimal point and no grouping. Any other text stays as it is.
    pub(crate) fn plain(&self, cell: &str) -> String {
        let (mark, other) = if self.has_decimal_commas { (',', '.') } else { ('.', ',') };
        let cell = cell.trim().replace('−', "-");
        let (whole, fraction) =
            cell.rsplit_once(mark).map_or((&*cell, None), |(whole, fraction)| (whole, Some(fraction)));
        let groups: Vec<&str> = whole.split([other, '\'', '’', ' ', '\u{a0}', '\u{202f}']).collect();
        // A lone point is a decimal point even among commas, since no spreadsheet groups a number that it saves so.
        let is_grouped = groups[1..].iter().all(|group| group.len() == 3)
            && (fraction.is_some() || groups.len() != 2 || !whole.contains('.'));
        match (is_grouped, fraction) {
            (true, Some(fraction)) => format!("{}.{fraction}", groups.concat()),
            (true, None) => groups.concat(),
            (false, _) => cell,
        }
    }

    /// The number in a cell of a row, unless the cell is blank.
    pub fn number(&self, (line, cells): &(u64, Vec<String>), column: usize) -> Result<Option<f64>> {
        let parse = |cell: &String| {
            let found = number::parse(&self.plain(cell)).filter(|number| number.is_finite());
            found.ok_or_else(|| {
                Error::invalid(format!("\"{cell:.40}\" under {} is not a number", self.headings[column]))
                    .at(format_args!("line {line}"))
            })
        };
        cells.get(column).filter(|cell| !cell.trim().is_empty()).map(parse).transpose()
    }
}
