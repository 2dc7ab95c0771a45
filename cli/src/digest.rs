//! A report in a few lines: losses first, and one line for each kind of entry.

use std::cmp::Reverse;

use chainage::model::Entry;

use crate::hints;

/// Up to this many entries of one code are shown in full.
const IN_FULL: usize = 3;
/// A line names this many subjects, and counts the rest.
const NAMED: usize = 8;

pub(crate) fn lines(entries: &[Entry]) -> Vec<String> {
    let mut kinds: Vec<Vec<Entry>> = Vec::new();
    for entry in hints::entries_with_flags(entries) {
        match kinds.iter_mut().find(|kind| kind[0].code == entry.code) {
            Some(kind) => kind.push(entry),
            None => kinds.push(vec![entry]),
        }
    }
    kinds.sort_by_key(|kind| Reverse(kind[0].severity));

    let mut lines = Vec::new();
    for kind in kinds {
        if kind.len() <= IN_FULL {
            lines.extend(kind.iter().map(Entry::to_string));
        } else if kind[0].code == "not-converted" {
            lines.extend(by_message(kind));
        } else {
            lines.push(largest_of(&kind));
        }
    }
    lines
}

/// One line for each reason, which lists what it holds for.
fn by_message(mut entries: Vec<Entry>) -> Vec<String> {
    entries.sort_by(|a, b| a.message.cmp(&b.message).then(b.count.cmp(&a.count)));
    let mut lines = Vec::new();
    for same in entries.chunk_by(|a, b| a.message == b.message) {
        if let [only] = same {
            lines.push(only.to_string());
            continue;
        }
        let named: Vec<String> = same
            .iter()
            .take(NAMED)
            .map(|entry| {
                format!(
                    "{} ({})",
                    entry.subject.as_deref().unwrap_or("others"),
                    entry.count
                )
            })
            .collect();
        let mut line = format!(
            "{} [{}] {}: {}",
            same[0].severity,
            same[0].code,
            same[0].message,
            named.join(", ")
        );
        if same.len() > NAMED {
            line += &format!(
                ", and {} more kinds (--report lists them)",
                same.len() - NAMED
            );
        }
        lines.push(line);
    }
    lines
}

/// The largest entry in full, and a count of the others.
fn largest_of(entries: &[Entry]) -> String {
    let mut largest = &entries[0];
    for entry in entries {
        if entry.size > largest.size {
            largest = entry;
        }
    }
    let others: usize = entries.iter().map(|entry| entry.count).sum::<usize>() - largest.count;
    format!("{largest}; and {others} more elsewhere (--report lists them)")
}

#[cfg(test)]
mod tests {
    use super::*;

    use chainage::model::Code;

    #[test]
    fn losses_come_first_and_many_of_a_kind_take_one_line() {
        let mut entries = vec![Code::note("verified").entry("it agrees")];
        for number in 1..=10 {
            entries.push(
                Code::loss("not-converted")
                    .entry("no place")
                    .about(format!("Kind{number}"))
                    .times(number),
            );
        }
        let lines = lines(&entries);
        assert_eq!(lines.len(), 2);
        assert!(lines[0].starts_with("loss [not-converted] no place: Kind10 (10), Kind9 (9)"));
        assert!(lines[0].contains("and 2 more kinds"));
    }
}
