//! The native part of the Python package. `chainage/__init__.py` gives it its face.
//!
//! Arrays pass as bytes and reports as JSON, so that this needs no NumPy to build. No long work
//! holds the GIL.

mod design;
mod document;
mod elements;
mod examining;
mod layers;
mod map;
mod properties;
mod reporting;
mod sampling;
mod segments;
mod settings;

use std::ffi::OsString;
use std::path::PathBuf;

use chainage::{Destination, Options, Origin, Registry, Report};
use pyo3::prelude::*;

use self::document::Document;
use self::reporting::{Failure, run};
use self::settings::Settings;

fn read_all(
    paths: &[PathBuf],
    options: &Options,
    report: &mut Report,
) -> chainage::Result<Document> {
    let registry = Registry::default();
    let model = match paths {
        [only] => registry.read(Origin::Path(only), options, report)?,
        several => registry.read_merged(several, options, report)?,
    };
    Ok(Document::new(model, report))
}

#[pyfunction]
fn read(py: Python<'_>, paths: Vec<PathBuf>, settings: Settings) -> PyResult<(Document, String)> {
    run(py, |report| read_all(&paths, &settings.options()?, report))
}

#[pyfunction]
fn read_to_check(
    py: Python<'_>,
    paths: Vec<PathBuf>,
    settings: Settings,
    tests_clearance: bool,
) -> PyResult<(Document, String)> {
    run(py, |report| {
        let options = settings.options()?.for_checking(tests_clearance);
        read_all(&paths, &options, report)
    })
}

/// What only the source's format can say is not compared, so the report names it as lost.
#[pyfunction]
fn read_to_compare(py: Python<'_>, paths: Vec<PathBuf>) -> PyResult<(Document, String)> {
    let mut options = Options::default();
    options.read.native = chainage::NativeMode::Drop;
    run(py, |report| read_all(&paths, &options, report))
}

#[pyfunction]
fn new(py: Python<'_>, crs: Option<String>) -> PyResult<(Document, String)> {
    run(py, |report| {
        let mut model = chainage::Document::default();
        if let Some(text) = crs {
            let crs = chainage::crs::resolve(&text)?;
            if crs.geographic {
                let cause = format!("{} is in degrees, and a design needs lengths", crs.label());
                let error = chainage::Error::new(chainage::ErrorKind::Crs, cause);
                return Err(error.hint("name a projected CRS"));
            }
            model.length_unit = crs.unit;
            model.georeference.crs = Some(crs);
        }
        Ok(Document::new(model, report))
    })
}

#[pyfunction]
fn convert(
    py: Python<'_>,
    paths: Vec<PathBuf>,
    output: PathBuf,
    settings: Settings,
) -> PyResult<((), String)> {
    run(py, |report| {
        let registry = Registry::default();
        let options = settings.options()?;
        let destination = Destination::Path(&output);
        match &paths[..] {
            [only] => registry.convert(Origin::Path(only), destination, &options, report),
            several => registry.merge(several, destination, &options, report),
        }
    })
}

#[pyfunction]
fn main(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| chainage_cli::run(words))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("Failure", module.py().get_type::<Failure>())?;
    module.add_class::<Document>()?;
    module.add_function(wrap_pyfunction!(read, module)?)?;
    module.add_function(wrap_pyfunction!(read_to_check, module)?)?;
    module.add_function(wrap_pyfunction!(read_to_compare, module)?)?;
    module.add_function(wrap_pyfunction!(layers::read_features, module)?)?;
    module.add_function(wrap_pyfunction!(new, module)?)?;
    module.add_function(wrap_pyfunction!(convert, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
