//! The flags for the settings that the library's messages name in plain words.

use std::fmt::Display;

use chainage::Error;
use chainage::model::{Entry, Setting};

fn flag(setting: Setting) -> Option<&'static str> {
    Some(match setting {
        Setting::SourceCrs => "--source-crs",
        Setting::TargetCrs => "--target-crs",
        Setting::NativeCrs => "--target-crs native",
        Setting::OutputFormat => "--to",
        Setting::Origin => "--origin",
        Setting::SourceUnit => "--source-units",
        Setting::Columns => "--column",
        Setting::Encoding => "--encoding",
        Setting::Sheet => "--sheet",
        Setting::Units => "--units",
        Setting::Tolerance => "--tolerance",
        Setting::Shape => "--shape",
        Setting::Layers => "--layers",
        Setting::Merge => "--merge",
        Setting::Strict => "leave out --strict",
        Setting::Overwrite => "--overwrite",
        _ => return None,
    })
}

/// The message, and then the flags that do what it says.
pub(crate) fn with_flags(message: impl Display, settings: &[Setting]) -> String {
    let flags: Vec<&str> = settings.iter().copied().filter_map(flag).collect();
    if flags.is_empty() {
        message.to_string()
    } else {
        format!("{message} ({})", flags.join(", or "))
    }
}

pub(crate) fn error_text(error: &Error) -> String {
    with_flags(error, error.settings())
}

pub(crate) fn entries_with_flags(entries: &[Entry]) -> Vec<Entry> {
    let mut entries = entries.to_vec();
    for entry in &mut entries {
        entry.message = with_flags(&entry.message, entry.settings);
    }
    entries
}
