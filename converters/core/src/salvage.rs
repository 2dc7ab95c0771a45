use chainage_model::Report;

use crate::xml::Element;
use crate::{Error, Result, UNREADABLE};

/// Lets a damaged part cost only itself, and remembers the first error in case nothing else is
/// left.
#[derive(Debug, Default)]
pub struct Salvage {
    first: Option<Error>,
}

impl Salvage {
    /// The value of `result`, or `None` after reporting that `what` is left out. The subject may be
    /// empty.
    pub fn keep<T>(
        &mut self,
        result: Result<T>,
        what: &str,
        subject: &str,
        report: &mut Report,
    ) -> Option<T> {
        let error = match result {
            Ok(value) => return Some(value),
            Err(error) => error,
        };
        let entry = error.as_entry(UNREADABLE, what);
        report.add(if subject.is_empty() {
            entry
        } else {
            entry.about(subject)
        });
        self.first.get_or_insert(error);
        None
    }

    /// The same for what was read from an XML element. One that is reported needs no further entry
    /// from the ledger.
    pub fn keep_from<T>(
        &mut self,
        source: &Element,
        result: Result<T>,
        what: &str,
        subject: &str,
        report: &mut Report,
    ) -> Option<T> {
        if result.is_err() {
            source.take_all();
        }
        self.keep(result, what, subject, report)
    }

    /// Fails with the first error if there was one and nothing was read.
    pub fn finish(self, nothing_was_read: bool) -> Result<()> {
        match self.first {
            Some(error) if nothing_was_read => Err(error),
            _ => Ok(()),
        }
    }
}
