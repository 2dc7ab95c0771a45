//! The native part of the Python package. `chainage/__init__.py` gives it its face.
//!
//! Arrays pass as bytes and reports as JSON, so that this needs no NumPy to build. No work holds
//! the GIL.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;

use chainage::analysis::Locator;
use chainage::model::{DVec3, Distance, LengthUnit, Sample, Setting, Station, angle_between};
use chainage::{Destination, Error, ErrorKind, Options, Origin, Registry, Report, Summary};
use pyo3::exceptions::{PyException, PyIndexError};
use pyo3::prelude::*;

pyo3::create_exception!(
    _native,
    Failure,
    PyException,
    "An error of the library, with its kind, its message and the report so far."
);

/// The keyword arguments that all calls share.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Settings {
    from_format: Option<String>,
    to: Option<String>,
    source_crs: Option<String>,
    origin: Option<Vec<f64>>,
    source_units: Option<String>,
    encoding: Option<String>,
    sheet: Option<String>,
    columns: Option<BTreeMap<String, String>>,
    headings: Option<PathBuf>,
    target_crs: Option<String>,
    tolerance: Option<f64>,
    units: Option<String>,
    shape: Option<String>,
    layers: Option<Vec<String>>,
    mapping: Option<PathBuf>,
    fit: Option<bool>,
    referents: Option<f64>,
    markers: Option<bool>,
    ground: Option<bool>,
    break_lines: Option<PathBuf>,
    templates: Option<Vec<PathBuf>>,
    ranges: Option<PathBuf>,
    compress: Option<bool>,
    base_iri: Option<String>,
    verify: Option<bool>,
    strict: Option<bool>,
    overwrite: Option<bool>,
}

impl Settings {
    fn options(self) -> chainage::Result<Options> {
        let mut options = Options::default();
        let unit = |symbol: String| {
            LengthUnit::from_symbol(&symbol).ok_or_else(|| {
                Error::new(ErrorKind::Usage, format!("there is no unit \"{symbol}\""))
                    .hint("use m, ft or usft")
            })
        };
        options.from = self.from_format;
        options.to = self.to;
        options.fit = self.fit.unwrap_or_default();
        options.referents = self.referents;
        options.markers = self.markers.unwrap_or_default();
        options.ground = self.ground.unwrap_or_default();
        if let Some(path) = &self.break_lines {
            options.read.break_lines = chainage::load_break_lines(path)?;
        }
        if let Some(names) = &self.templates {
            let mut build = chainage::Build::default();
            build.templates = names
                .iter()
                .map(chainage::load_template)
                .collect::<chainage::Result<_>>()?;
            build.ranges.clone_from(&self.ranges);
            options.build = Some(build);
        }
        options.verify = self.verify.unwrap_or_default();
        options.strict = self.strict.unwrap_or_default();
        options.overwrite = self.overwrite.unwrap_or_default();
        options.read.source_crs = self
            .source_crs
            .map(|text| chainage::crs::resolve(&text))
            .transpose()?;
        if let Some(numbers) = self.origin {
            let parts: Vec<String> = numbers.iter().map(f64::to_string).collect();
            options.read.origin = Some(parts.join(",").parse()?);
        }
        options.read.source_unit = self.source_units.map(unit).transpose()?;
        options.read.encoding = self.encoding;
        options.read.table.sheet = self.sheet;
        options.read.table.columns = self.columns.into_iter().flatten().collect();
        options.read.table.words = self
            .headings
            .map(chainage::load_headings)
            .transpose()?
            .unwrap_or_default();
        options.read.mapping = self.mapping.map(chainage::load_mapping).transpose()?;
        options.write.target_crs = self
            .target_crs
            .map(|text| text.parse())
            .transpose()?
            .unwrap_or_default();
        options.write.is_shape_chosen = self.shape.is_some();
        options.write.shape = self
            .shape
            .map(|text| text.parse())
            .transpose()?
            .unwrap_or_default();
        options.write.tolerance = self.tolerance;
        options.write.units = self.units.map(unit).transpose()?;
        options.write.layers = self.layers.unwrap_or_default();
        options.write.compress = self.compress.unwrap_or_default();
        options.write.base_iri = self.base_iri;
        options.write.validate()?;
        Ok(options)
    }
}

/// Does `work` without the GIL, and returns its result with the report as JSON.
fn run<T: Send>(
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
fn with_keywords(message: &str, settings: &[Setting]) -> String {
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

/// The columns of `chainage sample`, with NaN for what is not there.
fn columns(sample: Sample, unit: LengthUnit) -> [f64; 10] {
    let length = |metres: Option<f64>| unit.express(metres.unwrap_or(f64::NAN));
    [
        unit.express(sample.distance.0),
        unit.express(sample.station.0),
        unit.express(sample.point.x),
        unit.express(sample.point.y),
        length(sample.level.map(|level| level.height)),
        angle_between(0.0, sample.direction),
        sample.curvature * unit.metres(),
        sample.level.map_or(f64::NAN, |level| level.gradient),
        length(sample.cant.map(|rails| rails.left)),
        length(sample.cant.map(|rails| rails.right)),
    ]
}

fn numbers(bytes: &[u8]) -> impl Iterator<Item = f64> {
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|number| f64::from_ne_bytes(*number))
}

#[pyclass(frozen)]
struct Document(chainage::Document);

impl Document {
    fn alignment(&self, index: usize) -> PyResult<&chainage::model::Alignment> {
        self.0
            .alignments
            .get(index)
            .ok_or_else(|| PyIndexError::new_err("there is no such alignment"))
    }
}

#[pymethods]
impl Document {
    fn summary(&self) -> String {
        serde_json::json!(Summary::of(&self.0)).to_string()
    }

    /// The CRS of the map coordinates, as a code or as WKT.
    fn crs(&self) -> Option<String> {
        self.0
            .georeference
            .crs
            .as_ref()
            .and_then(|crs| crs.code().or_else(|| chainage::crs::to_wkt(crs).ok()))
    }

    /// Writes to `path`, or returns the bytes if there is none.
    fn write(
        &self,
        py: Python<'_>,
        path: Option<PathBuf>,
        settings: Settings,
    ) -> PyResult<(Vec<u8>, String)> {
        run(py, |report| {
            let mut bytes = Vec::new();
            let destination = path
                .as_deref()
                .map_or(Destination::Stream(&mut bytes), Destination::Path);
            Registry::default()
                .write(&self.0, destination, &settings.options()?, report)
                .map(|()| bytes)
        })
    }

    /// The columns of `chainage sample` for each place, with NaN for what is not there.
    fn sample(
        &self,
        py: Python<'_>,
        index: usize,
        places: &[u8],
        are_stations: bool,
    ) -> PyResult<Vec<u8>> {
        let alignment = self.alignment(index)?;
        let unit = self.0.output_unit(None);
        let row = |place: f64| {
            let distance = if are_stations {
                *alignment
                    .distances_at(Station(unit.to_metres(place)))
                    .first()?
            } else {
                Distance(unit.to_metres(place))
            };
            let sample = alignment
                .sample(distance)?
                .on_map(&self.0.georeference.conversion);
            Some(columns(sample, unit))
        };
        Ok(py.detach(|| {
            numbers(places)
                .flat_map(|place| row(place).unwrap_or([f64::NAN; 10]))
                .flat_map(f64::to_ne_bytes)
                .collect()
        }))
    }

    /// The distance, station and offset of each point.
    fn locate(&self, py: Python<'_>, index: usize, x: &[u8], y: &[u8]) -> PyResult<Vec<u8>> {
        let alignment = self.alignment(index)?;
        let unit = self.0.output_unit(None);
        let located = run(py, |_| {
            let locator = Locator::new(std::slice::from_ref(alignment))?;
            let row = |(x, y)| {
                let found = locator.nearest(
                    self.0
                        .georeference
                        .conversion
                        .invert(DVec3::new(x, y, 0.0) * unit.metres())
                        .truncate(),
                )?;
                Some(
                    [
                        found.distance.0,
                        alignment.stationing.station_at(found.distance).0,
                        found.offset,
                    ]
                    .map(|metres| unit.express(metres)),
                )
            };
            Ok(numbers(x)
                .zip(numbers(y))
                .flat_map(|point| row(point).unwrap_or([f64::NAN; 3]))
                .flat_map(f64::to_ne_bytes)
                .collect())
        });
        Ok(located?.0)
    }
}

fn read_all(
    registry: &Registry,
    paths: &[PathBuf],
    options: &Options,
    report: &mut Report,
) -> chainage::Result<chainage::Document> {
    match paths {
        [only] => registry.read(Origin::Path(only), options, report),
        several => registry.read_merged(several, options, report),
    }
}

#[pyfunction]
fn read(py: Python<'_>, paths: Vec<PathBuf>, settings: Settings) -> PyResult<(Document, String)> {
    run(py, |report| {
        read_all(&Registry::default(), &paths, &settings.options()?, report).map(Document)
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
        registry.write(
            &read_all(&registry, &paths, &options, report)?,
            Destination::Path(&output),
            &options,
            report,
        )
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
    module.add_function(wrap_pyfunction!(convert, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
