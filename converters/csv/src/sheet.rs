//! CSV as spreadsheets save it: any delimiter, title rows, decimal commas and grouped digits.

use chainage_core::{Error, Input, Result, number, text};
use chainage_model::Report;

use crate::columns;
use crate::notation::Notation;

/// The header may follow this many rows of titles.
const MAX_TITLES: usize = 30;

/// The cells of a table.
pub struct Sheet {
    /// The headings, as the file spells them.
    pub headings: Vec<String>,
    /// Each row that is not blank, with its line in the file.
    pub rows: Vec<(u64, Vec<String>)>,
    pub(crate) notation: Notation,
    /// The texts above the header.
    pub(crate) titles: Vec<String>,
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

/// How a table is laid out.
struct Header {
    delimiter: u8,
    titles: usize,
    width: usize,
}

fn header_with(text: &str, delimiter: u8) -> Option<Header> {
    for (titles, record) in records(text, delimiter).take(MAX_TITLES).enumerate() {
        let known: Vec<&str> = record.iter().filter_map(columns::attribute).collect();
        if columns::has_places(&known) {
            return Some(Header {
                delimiter,
                titles,
                width: record.len(),
            });
        }
    }
    None
}

/// The header under the delimiter that gives it the most columns.
fn find_header(text: &str) -> Option<Header> {
    b"|\t;,"
        .iter()
        .filter_map(|delimiter| header_with(text, *delimiter))
        .max_by_key(|header| header.width)
}

fn ends_inside_quotes(text: &str, delimiter: u8) -> bool {
    let quotes = text.bytes().filter(|byte| *byte == b'"').count();
    if quotes % 2 == 0 {
        return false;
    }
    // A lone mark for inches is odd too, but does not swallow the lines after it.
    let last = records(text, delimiter).last().unwrap_or_default();
    last.iter()
        .next_back()
        .is_some_and(|cell| cell.contains('\n'))
}

/// The text without the spaces that follow its delimiters.
fn unpadded(text: &str, delimiter: char) -> String {
    let mut is_quoted = false;
    let mut is_at_start = false;
    let is_kept = |letter: &char| {
        let is_padding = is_at_start && *letter == ' ';
        is_quoted ^= *letter == '"';
        is_at_start = is_padding || (*letter == delimiter && !is_quoted);
        !is_padding
    };
    text.chars().filter(is_kept).collect()
}

/// Takes off the apostrophe that keeps a spreadsheet from running a text.
fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'')
        .filter(|rest| text::cell(rest) == cell)
        .unwrap_or(cell)
}

impl Sheet {
    /// Whether the input starts like a table that has columns for a place.
    pub fn is_table(input: &Input<'_>) -> bool {
        let head = input.head();
        !head.starts_with(['<', '{']) && find_header(&head).is_some()
    }

    /// Reads a table that has columns for a place.
    pub fn read(bytes: &[u8], report: &mut Report) -> Result<Self> {
        let text = text::decode(bytes, report);
        let hint = "it needs columns x and y, longitude and latitude, WKT, or station, or those of a segment table";
        let Header {
            delimiter, titles, ..
        } = find_header(&text).ok_or_else(|| {
            Error::invalid("no row of the table is a header that says where things lie").hint(hint)
        })?;
        let is_padded = records(&text, delimiter).nth(titles).is_some_and(|header| {
            header.len() > 1
                && header
                    .iter()
                    .skip(1)
                    .all(|heading| heading.starts_with(' '))
        });
        let text = if is_padded {
            unpadded(&text, delimiter.into()).into()
        } else {
            text
        };
        if ends_inside_quotes(&text, delimiter) {
            return Err(Error::truncated("a quoted text is closed"));
        }
        let cells = |record: csv::StringRecord| {
            (
                record.position().map_or(0, csv::Position::line),
                record
                    .iter()
                    .map(|cell| unguarded(cell).to_owned())
                    .collect::<Vec<_>>(),
            )
        };
        let mut rows = records(&text, delimiter).skip(titles).map(cells);
        let headings = rows
            .next()
            .unwrap_or_default()
            .1
            .iter()
            .map(|heading| heading.trim().to_owned())
            .collect();
        let rows: Vec<_> = rows
            .filter(|(_, cells)| cells.iter().any(|cell| !cell.trim().is_empty()))
            .collect();
        let above = records(&text, delimiter)
            .take(titles)
            .flat_map(|record| cells(record).1);
        // A spreadsheet's `sep=` line names the delimiter, and says nothing else.
        let titles = above
            .filter(|cell| !["", "sep="].contains(&cell.trim()))
            .collect();
        Ok(Self {
            titles,
            notation: Notation::of(&rows, report),
            headings,
            rows,
        })
    }

    /// The column of an attribute such as `x`, under any of its headings.
    pub fn column(&self, attribute: &str) -> Option<usize> {
        let exact = self
            .headings
            .iter()
            .position(|heading| heading.eq_ignore_ascii_case(attribute));
        exact.or_else(|| {
            self.headings
                .iter()
                .position(|heading| columns::attribute(heading) == Some(attribute))
        })
    }

    /// The number in a cell of a row, unless the cell is blank.
    pub fn number(&self, (line, cells): &(u64, Vec<String>), column: usize) -> Result<Option<f64>> {
        let parse = |cell: &String| {
            let found =
                number::parse(&self.notation.plain(cell)).filter(|number| number.is_finite());
            found.ok_or_else(|| {
                Error::invalid(format!(
                    "\"{cell:.40}\" under {} is not a number",
                    self.headings[column]
                ))
                .at(format_args!("line {line}"))
            })
        };
        cells
            .get(column)
            .filter(|cell| !cell.trim().is_empty())
            .map(parse)
            .transpose()
    }
}
