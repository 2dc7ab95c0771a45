//! From keyword arguments to options.

use std::collections::BTreeMap;
use std::path::PathBuf;

use chainage::model::LengthUnit;
use chainage::{Error, ErrorKind, Options};
use pyo3::prelude::*;

/// The keyword arguments that all calls share.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Settings {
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
    pub(crate) fn options(self) -> chainage::Result<Options> {
        let mut options = Options::default();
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

fn unit(symbol: String) -> chainage::Result<LengthUnit> {
    LengthUnit::from_symbol(&symbol).ok_or_else(|| {
        Error::new(ErrorKind::Usage, format!("there is no unit \"{symbol}\""))
            .hint("use m, ft or usft")
    })
}
