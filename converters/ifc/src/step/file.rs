use chainage_core::{Error, Result, UNREADABLE, text};
use chainage_model::Report;
use rustc_hash::FxHashMap;

use super::{Parameter, scan};

/// One instance.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Record<'a> {
    pub(crate) id: u64,
    /// The index of its type in [`File::types`].
    pub(crate) kind: u32,
    pub(crate) parameters: Parameter<'a>,
}

/// The header and the instances of a file.
#[derive(Debug, Default)]
pub(crate) struct File<'a> {
    /// The first name in `FILE_SCHEMA`.
    pub(crate) schema: Option<String>,
    /// The type names in upper case, in order of first use.
    pub(crate) types: Vec<String>,
    /// In order of id.
    pub(crate) records: Vec<Record<'a>>,
    /// The index in `records` of each id, where the ids are dense enough for a table.
    table: Vec<u32>,
}

impl<'a> File<'a> {
    /// Finds every instance. A malformed one is reported and passed over; a file that is cut short is an error.
    pub(crate) fn index(source: &'a str, report: &mut Report) -> Result<Self> {
        let bytes = source.as_bytes();
        let mut file = Self::default();
        let mut kinds = FxHashMap::default();
        let (mut at, mut malformed, mut last) = (scan::skip_space(bytes, 0), Vec::new(), "");
        while at < bytes.len() && !is_word(last, "END-ISO-10303-21") {
            let (end, whole) = statement_end(bytes, at);
            last = &source[at..end];
            match instance(last).filter(|_| whole) {
                Some((id, name, parameters)) => {
                    let kind = *kinds.entry(name).or_insert_with(|| file.add_type(name));
                    file.records.push(Record { id, kind, parameters });
                }
                None if is_word(last, "FILE_SCHEMA") => file.schema = schema_name(last),
                None if !last.starts_with(|first: char| first.is_ascii_alphabetic() || first == ';') => {
                    malformed.push(at);
                }
                None => {}
            }
            at = scan::skip_space(bytes, end);
        }
        if !is_word(last, "END-ISO-10303-21") {
            return Err(Error::truncated("END-ISO-10303-21").at(text::line_at(bytes, bytes.len())));
        }
        if let Some(first) = malformed.first() {
            let entry = UNREADABLE.entry("a malformed entity is left out").about("syntax");
            report.add(entry.at(text::line_at(bytes, *first)).times(malformed.len()));
        }
        file.order(report);
        Ok(file)
    }

    fn add_type(&mut self, name: &str) -> u32 {
        let upper = name.to_ascii_uppercase();
        // Only another spelling can be there already, and no real file has thousands of types.
        let known = self.types.iter().take(4096).position(|known| *known == upper);
        known.unwrap_or_else(|| {
            self.types.push(upper);
            self.types.len() - 1
        }) as u32
    }

    fn order(&mut self, report: &mut Report) {
        if !self.records.is_sorted_by_key(|record| record.id) {
            self.records.sort_by_key(|record| record.id);
        }
        self.records.dedup_by(|later, first| {
            if later.id == first.id && (later.kind, later.parameters) != (first.kind, first.parameters) {
                let entry = UNREADABLE.entry("an entity with the number of an earlier one is left out");
                report.add(entry.about("numbering").at(format_args!("#{}", first.id)));
            }
            later.id == first.id
        });
        let highest = self.records.last().map_or(0, |record| record.id);
        if highest <= 8 * self.records.len() as u64 {
            self.table = vec![u32::MAX; highest as usize + 1];
            for (index, record) in self.records.iter().enumerate() {
                self.table[record.id as usize] = index as u32;
            }
        }
    }

    pub(crate) fn record(&self, id: u64) -> Option<&Record<'a>> {
        let index = match self.table.is_empty() {
            true => self.records.binary_search_by_key(&id, |record| record.id).ok()?,
            false => *self.table.get(usize::try_from(id).ok()?)? as usize,
        };
        self.records.get(index)
    }
}

/// Whether `text` begins as a STEP file does.
pub(crate) fn starts_file(text: &str) -> bool {
    is_word(&text[scan::skip_space(text.as_bytes(), 0)..], "ISO-10303-21")
}

fn is_word(statement: &str, word: &str) -> bool {
    statement.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
}

fn schema_name(statement: &str) -> Option<String> {
    let names = Parameter(&statement[statement.find('(')?..]).items().next()?;
    Some(names.items().next()?.text()?.trim().to_owned())
}

/// Where the statement at `start` ends, and whether its quotes, brackets and semicolon are all there.
fn statement_end(text: &[u8], start: usize) -> (usize, bool) {
    const MARKS: [bool; 256] = {
        let (mut table, marks, mut index) = ([false; 256], b";'/=()", 0);
        while index < marks.len() {
            table[marks[index] as usize] = true;
            index += 1;
        }
        table
    };
    let (mut at, mut depth, mut named) = (start, 0_i64, false);
    while let Some(length) = text[at..].iter().position(|byte| MARKS[usize::from(*byte)]) {
        at += length + 1;
        match text[at - 1] {
            b'(' => depth += 1,
            b')' => depth -= 1,
            b';' => return (at, depth == 0),
            b'\'' => match scan::string_end(text, at - 1) {
                Ok(end) => at = end,
                Err(resume) => return (resume, false),
            },
            b'/' if text.get(at) == Some(&b'*') => at = scan::comment_end(text, at - 1),
            b'=' if named => {
                // The next instance has begun, so this one has lost its end.
                let next = memchr::memrchr(b'#', &text[start + 1..at]);
                return (next.map_or(at, |length| start + 1 + length), false);
            }
            b'=' => named = true,
            _ => {}
        }
    }
    (text.len(), false)
}

/// The parts of `#id = NAME(...);`. An instance of several types at once has an empty name.
fn instance(statement: &str) -> Option<(u64, &str, Parameter<'_>)> {
    let text = statement.strip_prefix('#')?;
    let bytes = text.as_bytes();
    let digits = bytes.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let equals = Some(scan::skip_space(bytes, digits)).filter(|at| bytes.get(*at) == Some(&b'='))?;
    let name = scan::skip_space(bytes, equals + 1);
    let letters =
        bytes[name..].iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count();
    let open = Some(scan::skip_space(bytes, name + letters)).filter(|at| bytes.get(*at) == Some(&b'('))?;
    Some((text[..digits].parse().ok()?, &text[name..name + letters], Parameter(&text[open..])))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wrap(data: &str) -> String {
        format!("ISO-10303-21;HEADER;file_schema (('X'));ENDSEC;DATA;\n{data}\nENDSEC;END-ISO-10303-21;")
    }

    #[test]
    fn comments_case_and_order_do_not_matter() {
        let text = wrap("/* #9=A(); */ #2 = a /* ; */ ('#3=B(;');\n#1=A(#2);");
        let mut report = Report::new();
        let file = File::index(&text, &mut report).unwrap();
        assert_eq!((file.schema.as_deref(), &file.types[..]), (Some("X"), &["A".to_owned()][..]));
        assert_eq!(file.records.iter().map(|record| record.id).collect::<Vec<_>>(), [1, 2]);
        assert!(report.entries().is_empty());
    }

    #[test]
    fn a_malformed_instance_costs_only_itself() {
        for bad in ["#2=A('open);", "#2=A(1)", "#2=A((1);", "#x=A();", "#2 A();"] {
            let text = wrap(&format!("#1=A('a');\n{bad}\n#3=A('c');"));
            let mut report = Report::new();
            let file = File::index(&text, &mut report).unwrap();
            assert!(
                file.record(1).is_some() && file.record(2).is_none() && file.record(3).is_some(),
                "{bad}"
            );
            assert_eq!(report.entries()[0].place.as_deref(), Some("line 3"), "{bad}");
        }
    }

    #[test]
    fn a_file_that_is_cut_short_is_an_error() {
        let text = wrap("#1=A('a', /* b */ (1.,2.));");
        for length in 0..text.len() - 1 {
            assert!(File::index(&text[..length], &mut Report::new()).is_err(), "{length}");
        }
    }
}
