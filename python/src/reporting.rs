//! Reports and errors on their way to Python.

use chainage::Report;
use chainage::model::Setting;
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

pyo3::create_exception!(
    _native,
    Failure,
    PyException,
    "An error of the library, with its kind, its message and the report so far."
);

/// Does `work` without the GIL, and returns its result with the report as JSON.
pub(crate) fn run<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&mut Report) -> chainage::Result<T> + Send,
) -> PyResult<(T, String)> {
    let mut report = Report::new();
    let result = py.detach(|| work(&mut report));
    let mut entries = report.entries().to_vec();
    for entry in &mut entries {
        entry.message = with_keywords(&entry.message, entry.settings);
    }
    let entries = serde_json::json!(entries).to_string();
    match result {
        Ok(value) => Ok((value, entries)),
        Err(error) => {
            let kind = format!("{:?}", error.kind());
            let message = with_keywords(&error.to_string(), error.settings());
            Err(Failure::new_err((kind, message, entries)))
        }
    }
}

/// The message, and then the keyword arguments that do what it says.
pub(crate) fn with_keywords(message: &str, settings: &[Setting]) -> String {
    let keywords: Vec<&str> = settings.iter().copied().filter_map(keyword).collect();
    if keywords.is_empty() {
        message.to_owned()
    } else {
        format!("{message} ({})", keywords.join(", or "))
    }
}

fn keyword(setting: Setting) -> Option<&'static str> {
    Some(match setting {
        Setting::SourceCrs => "source_crs=",
        Setting::TargetCrs => "target_crs=",
        Setting::NativeCrs => "target_crs=\"native\"",
        Setting::OutputFormat => "to=",
        Setting::Origin => "origin=",
        Setting::SourceUnit => "source_units=",
        Setting::Columns => "columns=",
        Setting::Encoding => "encoding=",
        Setting::Sheet => "sheet=",
        Setting::Units => "units=",
        Setting::Tolerance => "tolerance=",
        Setting::Layers => "layers=",
        Setting::Merge => "give a list of paths",
        Setting::Strict => "strict=False",
        Setting::Overwrite => "overwrite=True",
        _ => return None,
    })
}
