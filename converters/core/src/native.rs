//! What a reader does with the content that its ledger shows the model has not taken.

use chainage_model::{Document, Native, Opaque, Report};

use crate::{NativeMode, ReadOptions};

/// Reports the `losses` of reading into the model, or leaves that to the writer, and keeps `data`
/// with the document if a writer may want it.
pub fn keep<T: Opaque>(
    document: &mut Document,
    family: &'static str,
    data: impl FnOnce(&Document) -> T,
    losses: Report,
    options: &ReadOptions,
    report: &mut Report,
) {
    let is_deferred =
        options.native == NativeMode::Unreported || options.native == NativeMode::For(family);
    let mut deferred = Vec::new();
    if is_deferred {
        deferred = losses.entries().to_vec();
    } else {
        report.absorb(losses, None);
    }
    if is_wanted(family, options) {
        let native = Native::new(family, data(document), deferred);
        document.native.push(native);
    }
}

/// Whether native data of this family is to be kept.
pub fn is_wanted(family: &'static str, options: &ReadOptions) -> bool {
    options.native == NativeMode::Keep || options.native == NativeMode::For(family)
}

/// Reports all that is lost with native data which is not put back.
pub fn report_lost(native: &Native, report: &mut Report) {
    for entry in &native.losses {
        report.add(entry.clone());
    }
}
