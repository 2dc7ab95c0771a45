//! CSV as spreadsheets save it: any delimiter and encoding, padding and guarded formulas.

use std::borrow::Cow;

use chainage_core::text::ENCODING_ASSUMED;
use chainage_core::{Error, Input, Result, TableOptions, text};
use chainage_model::{Report, Setting};
use chainage_tables::{Grid, Row};

/// The encodings in which a header is looked for, if the likeliest shows none.
const USUAL_ENCODINGS: [&str; 4] = ["gbk", "shift_jis", "big5", "windows-1252"];

/// The header is within this many rows.
const FIRST_ROWS: usize = 40;

pub(crate) fn records(text: &str, delimiter: u8) -> impl Iterator<Item = csv::StringRecord> {
    csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
        .into_records()
        .map_while(std::result::Result::ok)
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
pub(crate) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'')
        .filter(|rest| text::cell(rest) == cell)
        .unwrap_or(cell)
}

fn row(record: csv::StringRecord) -> Row {
    Row::of_text(
        record.position().map_or(0, csv::Position::line),
        record.iter().map(unguarded),
    )
}

/// The delimiter that gives the header the most columns.
fn delimiter(text: &str, options: &TableOptions) -> Result<u8> {
    let width = |delimiter: u8| {
        Grid::of_text(records(text, delimiter).take(FIRST_ROWS).map(row).collect())
            .header_width(options)
    };
    let mut best = width(b',').map(|width| (b',', width));
    for delimiter in *b";\t|" {
        // Rows without a header may have decimal commas, so another delimiter that fits is the one.
        let is_better = |found: usize| {
            best.as_ref().ok().is_none_or(|(_, known)| {
                found > *known || (found > 2 && !options.columns.is_empty())
            })
        };
        if let Ok(found) = width(delimiter)
            && is_better(found)
        {
            best = Ok((delimiter, found));
        }
    }
    best.map(|(delimiter, _)| delimiter)
}

/// The text and its delimiter.
fn decode<'a>(
    bytes: &'a [u8],
    options: &TableOptions,
    report: &mut Report,
) -> Result<(Cow<'a, str>, u8)> {
    let mut found = Report::new();
    let text = text::decode(bytes, &mut found);
    let error = match delimiter(&text, options) {
        Ok(delimiter) => {
            report.absorb(found, None);
            return Ok((text, delimiter));
        }
        Err(error) => error,
    };
    for encoding in USUAL_ENCODINGS {
        if let Ok(Some(text)) = text::recode(bytes, encoding)
            && let Ok(delimiter) = delimiter(&text, options)
        {
            let message =
                format!("the text is not valid UTF-8, and its headings show it to be {encoding}");
            report.add(
                ENCODING_ASSUMED
                    .entry(message)
                    .mended_by(&[Setting::Encoding]),
            );
            return Ok((text.into(), delimiter));
        }
    }
    Err(error)
}

/// Whether the input starts like a table that has columns for a place.
pub(crate) fn is_table(input: &Input<'_>) -> bool {
    let mut head = input.bytes();
    if head.len() > Input::HEAD_SIZE {
        // A line's end is within no letter of any encoding.
        let end = head[..Input::HEAD_SIZE]
            .iter()
            .rposition(|byte| *byte == b'\n');
        head = &head[..end.unwrap_or(Input::HEAD_SIZE)];
    }
    let start = input.head();
    !start.starts_with(['<', '{'])
        && !input.has_text_before_json()
        && !start.contains('\0')
        && decode(head, &TableOptions::default(), &mut Report::new()).is_ok()
}

pub(crate) fn grid(bytes: &[u8], options: &TableOptions, report: &mut Report) -> Result<Grid> {
    let (mut text, delimiter) = decode(bytes, options, report)?;
    let widest = records(&text, delimiter)
        .take(FIRST_ROWS)
        .reduce(|best, next| if next.len() > best.len() { next } else { best });
    if widest.is_some_and(|header| {
        header.len() > 1
            && header
                .iter()
                .skip(1)
                .all(|heading| heading.starts_with(' '))
    }) {
        text = unpadded(&text, delimiter.into()).into();
    }
    if ends_inside_quotes(&text, delimiter) {
        return Err(Error::truncated("a quoted text is closed"));
    }
    let mut grid = Grid::of_text(records(&text, delimiter).map(row).collect());
    grid.hints_at_commas = delimiter == b';';
    Ok(grid)
}
