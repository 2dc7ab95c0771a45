//! Finding every instance of a file, in one pass that several threads share.
use chainage_core::{Error, Result, UNREADABLE, text};
use chainage_model::Report;
use memchr::memmem;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Items, Parameter, scan};

/// A table by id is kept if it has no more than this many slots for each record.
const MAX_SPARSENESS: u64 = 8;

/// A large file is cut into this many pieces, so that no thread waits long for the last.
const PIECES: usize = 32;

/// A shorter stretch of text is not worth a thread.
const PIECE: usize = 1 << 17;

/// So many records are worth a thread.
const RECORDS_PER_JOB: usize = 1 << 14;

/// One instance. A railway has millions, so it is packed, and holds no more than where it starts.
#[derive(Debug, Clone, Copy)]
#[repr(Rust, packed(4))]
pub(crate) struct Record {
    pub(crate) id: u64,
    /// The index of its type in [`File::types`].
    pub(crate) kind: u32,
    /// The offset of the bracket before its parameters.
    start: usize,
}

/// The header and the instances of a file.
#[derive(Debug, Default)]
pub(crate) struct File<'a> {
    source: &'a str,
    /// The first name in `FILE_SCHEMA`.
    pub(crate) schema: Option<String>,
    /// The type names in upper case, in order of first use.
    pub(crate) types: Vec<String>,
    /// The index of each name in `types`.
    kinds: FxHashMap<String, u32>,
    /// In order of id.
    pub(crate) records: Vec<Record>,
    numbering: Numbering,
}

/// How the record with an id is found.
#[derive(Debug, Default)]
enum Numbering {
    /// The ids count up from this one without a gap.
    Unbroken(u64),
    /// The index in `records` of each id.
    Dense(Vec<u32>),
    #[default]
    Sparse,
}

/// The statements that start in one stretch of the text.
#[derive(Default)]
struct Piece<'a> {
    schema: Option<String>,
    /// The type names as they are spelled. The records' kinds are indices in these.
    names: Vec<&'a str>,
    records: Vec<Record>,
    malformed: Vec<usize>,
    /// Where the next statement starts.
    next: usize,
    /// Whether it holds the file's last statement.
    has_ended: bool,
}

impl<'a> Piece<'a> {
    fn scan(source: &'a str, from: usize, to: usize) -> Self {
        let bytes = source.as_bytes();
        let mut kinds = FxHashMap::default();
        let mut piece = Self {
            next: scan::skip_space(bytes, from),
            ..Self::default()
        };
        while piece.next < to && !piece.has_ended {
            let (end, whole) = statement_end(bytes, piece.next);
            let statement = &source[piece.next..end];
            match instance(statement) {
                Some((id, name, parameters)) if whole => {
                    let kind = *kinds.entry(name).or_insert_with(|| {
                        piece.names.push(name);
                        piece.names.len() as u32 - 1
                    });
                    piece.records.push(Record {
                        id,
                        kind,
                        start: end - parameters.0.len(),
                    });
                }
                _ if is_word(statement, "END-ISO-10303-21") => piece.has_ended = true,
                _ if is_word(statement, "FILE_SCHEMA") => piece.schema = schema_name(statement),
                _ if statement
                    .starts_with(|first: char| first.is_ascii_alphabetic() || first == ';') => {}
                _ => piece.malformed.push(piece.next),
            }
            piece.next = scan::skip_space(bytes, end);
        }
        piece
    }
}

impl<'a> File<'a> {
    /// Finds every instance. A malformed one is reported and passed over; a file that is cut short
    /// is an error.
    pub(crate) fn index(source: &'a str, report: &mut Report) -> Result<Self> {
        Self::index_in_pieces(source, PIECE.max(source.len() / PIECES), report)
    }

    /// Scans pieces of about `size` bytes at once. A piece whose guessed start proves wrong is
    /// scanned again.
    fn index_in_pieces(source: &'a str, size: usize, report: &mut Report) -> Result<Self> {
        let bytes = source.as_bytes();
        let guess = |from| {
            memmem::find(&bytes[from..], b"\n#").map_or(bytes.len(), |length| from + length + 1)
        };
        let cuts = (size..bytes.len()).step_by(size).map(guess);
        let cuts: Vec<usize> = [0].into_iter().chain(cuts).chain([bytes.len()]).collect();
        let pieces: Vec<Piece<'a>> = cuts
            .par_windows(2)
            .map(|cut| Piece::scan(source, cut[0], cut[1]))
            .collect();
        let mut file = Self {
            source,
            ..Self::default()
        };
        let mut malformed = Vec::new();
        let mut at = 0;
        let mut has_ended = false;
        file.records
            .reserve(pieces.iter().map(|piece| piece.records.len()).sum());
        for (piece, cut) in pieces.into_iter().zip(cuts.windows(2)) {
            let piece = if cut[0] == at {
                piece
            } else {
                Piece::scan(source, at, cut[1])
            };
            let kinds: Vec<u32> = piece.names.iter().map(|name| file.add_type(name)).collect();
            let renumbered = |record: Record| Record {
                kind: kinds[record.kind as usize],
                ..record
            };
            let records = piece.records.into_par_iter().with_min_len(RECORDS_PER_JOB);
            file.records.par_extend(records.map(renumbered));
            malformed.extend(piece.malformed);
            file.schema = piece.schema.or(file.schema);
            at = piece.next;
            has_ended = piece.has_ended;
            if has_ended {
                break;
            }
        }
        if !has_ended {
            return Err(Error::truncated("END-ISO-10303-21").at(text::line_at(bytes, bytes.len())));
        }
        if let Some(first) = malformed.first() {
            let entry = UNREADABLE
                .entry("a malformed entity is left out")
                .about("syntax");
            report.add(
                entry
                    .at(text::line_at(bytes, *first))
                    .times(malformed.len()),
            );
        }
        file.order(report);
        Ok(file)
    }

    fn add_type(&mut self, name: &str) -> u32 {
        *self
            .kinds
            .entry(name.to_ascii_uppercase())
            .or_insert_with_key(|upper| {
                self.types.push(upper.clone());
                self.types.len() as u32 - 1
            })
    }

    fn order(&mut self, report: &mut Report) {
        if !self.records.is_sorted_by_key(|record| record.id) {
            self.records.sort_by_key(|record| record.id);
        }
        let content = |record: &Record| (record.kind, list_at(self.source, record.start));
        self.records.dedup_by(|later, first| {
            let id = first.id;
            if later.id == id && content(later) != content(first) {
                let entry =
                    UNREADABLE.entry("an entity with the number of an earlier one is left out");
                report.add(entry.about("numbering").at(format_args!("#{id}")));
            }
            later.id == id
        });

        let count = self.records.len() as u64;
        let lowest = self.records.first().map_or(0, |record| record.id);
        let highest = self.records.last().map_or(0, |record| record.id);
        if highest - lowest < count {
            self.numbering = Numbering::Unbroken(lowest);
        } else if highest <= MAX_SPARSENESS * count {
            let mut table = vec![u32::MAX; highest as usize + 1];
            for (index, record) in self.records.iter().enumerate() {
                table[record.id as usize] = index as u32;
            }
            self.numbering = Numbering::Dense(table);
        }
    }

    /// The record's parameters, one by one.
    pub(crate) fn parameters(&self, record: &Record) -> Items<'a> {
        // The items end at the closing bracket, which indexing has found to be there.
        Parameter(&self.source[record.start..]).items()
    }

    /// All of the record's parameters as one.
    pub(crate) fn parameter_list(&self, record: &Record) -> Parameter<'a> {
        list_at(self.source, record.start)
    }

    /// The index in `records` of the instance with this id.
    pub(crate) fn position(&self, id: u64) -> Option<usize> {
        let index = match &self.numbering {
            Numbering::Unbroken(lowest) => usize::try_from(id.checked_sub(*lowest)?).ok()?,
            Numbering::Dense(table) => *table.get(usize::try_from(id).ok()?)? as usize,
            Numbering::Sparse => self
                .records
                .binary_search_by_key(&id, |record| record.id)
                .ok()?,
        };
        (index < self.records.len()).then_some(index)
    }

    #[cfg(test)]
    fn record(&self, id: u64) -> Option<&Record> {
        Some(&self.records[self.position(id)?])
    }
}

/// The text from the bracket at `start` to the end of its statement.
fn list_at(source: &str, start: usize) -> Parameter<'_> {
    let (end, _) = statement_end(source.as_bytes(), start);
    Parameter(&source[start..end])
}

/// Whether `text` begins as a STEP file does.
pub(crate) fn starts_file(text: &str) -> bool {
    is_word(
        &text[scan::skip_space(text.as_bytes(), 0)..],
        "ISO-10303-21",
    )
}

fn is_word(statement: &str, word: &str) -> bool {
    statement
        .get(..word.len())
        .is_some_and(|start| start.eq_ignore_ascii_case(word))
}

fn schema_name(statement: &str) -> Option<String> {
    let names = Parameter(&statement[statement.find('(')?..])
        .items()
        .next()?;
    Some(names.items().next()?.text()?.trim().to_owned())
}

/// Where the statement at `start` ends, and whether its quotes, brackets and semicolon are all
/// there.
fn statement_end(text: &[u8], start: usize) -> (usize, bool) {
    const MARKS: [bool; 256] = scan::table_of(b";'/=()");
    let mut at = start;
    let mut depth = 0_i64;
    let mut named = false;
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
    let digits = bytes
        .iter()
        .take_while(|byte| byte.is_ascii_digit())
        .count();
    let equals =
        Some(scan::skip_space(bytes, digits)).filter(|at| bytes.get(*at) == Some(&b'='))?;
    let name = scan::skip_space(bytes, equals + 1);
    let letters = bytes[name..]
        .iter()
        .take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_')
        .count();
    let open =
        Some(scan::skip_space(bytes, name + letters)).filter(|at| bytes.get(*at) == Some(&b'('))?;
    Some((
        text[..digits].parse().ok()?,
        &text[name..name + letters],
        Parameter(&text[open..]),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wrap(data: &str) -> String {
        format!(
            "ISO-10303-21;HEADER;file_schema (('X'));ENDSEC;DATA;\n{data}\nENDSEC;END-ISO-10303-21;"
        )
    }

    #[test]
    fn comments_case_and_order_do_not_matter() {
        let text = wrap("/* #9=A(); */ #2 = a /* ; */ ('#3=B(;');\n#1=A(#2);");
        let mut report = Report::new();
        let file = File::index(&text, &mut report).unwrap();
        assert_eq!(
            (file.schema.as_deref(), &file.types[..]),
            (Some("X"), &["A".to_owned()][..])
        );
        assert_eq!(
            file.records
                .iter()
                .map(|record| record.id)
                .collect::<Vec<_>>(),
            [1, 2]
        );
        assert!(report.entries().is_empty());
    }

    #[test]
    fn an_instance_is_found_however_the_file_is_numbered() {
        for ids in [[7, 8, 9], [1, 4, 9], [3, 5_000_000_000, u64::MAX]] {
            let text = wrap(&ids.map(|id| format!("#{id}=A('{id}');")).concat());
            let file = File::index(&text, &mut Report::new()).unwrap();
            for id in ids {
                let values: Vec<_> = file.parameters(file.record(id).unwrap()).collect();
                assert_eq!(values, [Parameter(&format!("'{id}'"))]);
            }
            for missing in [0, 6, 10, u64::MAX - 1] {
                assert!(file.record(missing).is_none(), "{missing}");
            }
        }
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
            assert_eq!(
                report.entries()[0].place.as_deref(),
                Some("line 3"),
                "{bad}"
            );
        }
    }

    #[test]
    fn it_does_not_matter_where_the_text_is_cut_into_pieces() {
        let text = wrap("#1=A('a\n#7=C(1)');\n/*\n#8=C();\n*/#2=b(\n#1,\n#3);\n#9=A(;\n#3=B();")
            + "\n#4=A();";
        for size in 1..=text.len() {
            let mut report = Report::new();
            let file = File::index_in_pieces(&text, size, &mut report).unwrap();
            let found: Vec<_> = file
                .records
                .iter()
                .map(|record| (record.id, record.kind))
                .collect();
            assert_eq!(
                (found, report.entries()[0].count),
                (vec![(1, 0), (2, 1), (3, 1)], 1),
                "{size}"
            );
        }
    }

    #[test]
    fn a_file_that_is_cut_short_is_an_error() {
        let text = wrap("#1=A('a', /* b */ (1.,2.));");
        for length in 0..text.len() - 1 {
            assert!(
                File::index(&text[..length], &mut Report::new()).is_err(),
                "{length}"
            );
        }
    }
}
