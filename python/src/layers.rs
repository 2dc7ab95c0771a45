//! Features to and from GeoPandas, with geometry as well-known binary.
//!
//! They pass through the registry as a format, so losses are reported as for any GIS file.

use std::sync::{Arc, Mutex, PoisonError};

use chainage::model::Crs;
use chainage::{
    Carries, Destination, Error, Format, Input, Options, Origin, Output, ReadOptions, Registry,
    Report, Result, WriteOptions,
};
use chainage_features::{CARRIED, Dataset, Feature, Layer, Needs};
use chainage_ogr::wkb;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::document::Document;
use crate::properties::{from_python, to_python};
use crate::reporting::run;
use crate::settings::Settings;

const NAME: &str = "geodataframe";

/// A feature's geometry and its attributes.
pub(crate) type Row<'py> = (Option<Bound<'py, PyBytes>>, Bound<'py, PyDict>);

#[derive(Clone, Default)]
struct Frame(Arc<Mutex<Dataset>>);

impl Frame {
    fn swap(&self, dataset: Dataset) -> Dataset {
        let mut held = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        std::mem::replace(&mut held, dataset)
    }

    fn registry(&self) -> Registry {
        let mut registry = Registry::default();
        registry.register(self.clone());
        registry
    }
}

impl Format for Frame {
    fn name(&self) -> &'static str {
        NAME
    }

    fn description(&self) -> &'static str {
        "A GeoDataFrame"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &[NAME]
    }

    fn sniff(&self, _: &Input<'_>) -> bool {
        false
    }

    fn carries(&self, options: &WriteOptions) -> Option<Carries> {
        Some(chainage_features::carries(CARRIED, options))
    }

    fn read(
        &self,
        _: &Input<'_>,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<chainage::Document> {
        chainage_features::into_document(self.swap(Dataset::default()), options, report)
    }

    fn write(
        &self,
        document: &chainage::Document,
        _: &mut Output<'_>,
        options: &WriteOptions,
        report: &mut Report,
    ) -> Result<()> {
        let mut dataset =
            chainage_features::to_dataset(document, &Needs::default(), options, report)?;
        for feature in dataset
            .layers
            .iter_mut()
            .flat_map(|each| &mut each.features)
        {
            feature.geometry.wind_rings();
        }
        self.swap(dataset);
        Ok(())
    }
}

/// The features, and their CRS as pyproj reads it.
pub(crate) fn written(
    model: &chainage::Document,
    mut options: Options,
    report: &mut Report,
) -> Result<(Dataset, Option<String>)> {
    let frame = Frame::default();
    options.to = Some(NAME.to_owned());
    let nowhere = Destination::Stream(&mut std::io::sink());
    frame.registry().write(model, nowhere, &options, report)?;
    let dataset = frame.swap(Dataset::default());
    let crs = dataset.crs.as_ref().map(definition).transpose()?;
    Ok((dataset, crs))
}

fn definition(crs: &Crs) -> Result<String> {
    if crs.horizontal == "EPSG:4326" && !crs.has_heights() {
        return Ok(crs.horizontal.clone());
    }
    Ok(chainage::crs::to_urn_or_wkt(crs)?)
}

pub(crate) fn rows<'py>(py: Python<'py>, dataset: &Dataset) -> PyResult<Vec<Row<'py>>> {
    let mut rows = Vec::new();
    for feature in dataset.features() {
        let attributes = PyDict::new(py);
        for (name, value) in &feature.attributes {
            attributes.set_item(name.as_ref(), to_python(py, value)?)?;
        }
        let mut geometry = None;
        if !feature.geometry.is_empty() {
            let mut bytes = Vec::new();
            wkb::write(&feature.geometry, false, &mut bytes)?;
            geometry = Some(PyBytes::new(py, &bytes));
        }
        rows.push((geometry, attributes));
    }
    Ok(rows)
}

#[pyfunction]
pub(crate) fn read_features(
    py: Python<'_>,
    rows: Vec<Row<'_>>,
    crs: Option<String>,
    settings: Settings,
) -> PyResult<(Document, String)> {
    let mut features = Vec::new();
    let mut geometries = Vec::new();
    for (geometry, attributes) in rows {
        let mut feature = Feature::default();
        for (name, value) in attributes {
            feature.set(name.extract::<String>()?, from_python(&value)?);
        }
        features.push(feature);
        geometries.push(geometry.map(|bytes| bytes.as_bytes().to_vec()));
    }
    run(py, |report| {
        let crs = crs.map(|text| chainage::crs::resolve(&text)).transpose()?;
        for (index, bytes) in geometries.iter().enumerate() {
            let Some(bytes) = bytes else { continue };
            let unreadable = || Error::invalid("its geometry cannot be read");
            features[index].geometry = wkb::decode(bytes, crs.as_ref(), report)
                .ok_or_else(|| unreadable().at(format_args!("row {index}")))?;
        }
        let frame = Frame::default();
        frame.swap(Dataset::new(crs, vec![Layer::new("", features)]));
        let mut options = settings.options()?;
        options.from = Some(NAME.to_owned());
        // The registry refuses an empty input, so the format's name stands in for the bytes.
        let origin = Origin::Stream(&mut NAME.as_bytes());
        let model = frame.registry().read(origin, &options, report)?;
        Ok(Document::new(model, report))
    })
}
