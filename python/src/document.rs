//! The document that Python holds.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use chainage::{Destination, Registry, Report, Summary};
use pyo3::prelude::*;

use crate::design::Design;
use crate::map::Map;
use crate::properties::{self, Owner, absent};
use crate::reporting::run;
use crate::settings::Settings;
use crate::{elements, examining, layers, sampling, segments};

/// Work on another thread keeps the model as it found it, since an edit then makes a copy.
#[pyclass(frozen)]
pub(crate) struct Document {
    model: Mutex<Arc<chainage::Document>>,
    reading: Report,
}

impl Document {
    pub(crate) fn new(model: chainage::Document, reading: &Report) -> Self {
        Self {
            model: Mutex::new(Arc::new(model)),
            reading: reading.clone(),
        }
    }

    fn held(&self) -> MutexGuard<'_, Arc<chainage::Document>> {
        self.model.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn model(&self) -> Arc<chainage::Document> {
        self.held().clone()
    }
}

#[pymethods]
impl Document {
    fn summary(&self) -> String {
        serde_json::json!(Summary::of(&self.model())).to_string()
    }

    /// The CRS of the map coordinates, as a code or as WKT.
    fn crs(&self) -> Option<String> {
        let model = self.model();
        let crs = model.georeference.crs.as_ref()?;
        crs.code().or_else(|| chainage::crs::to_wkt(crs).ok())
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
            let destination = match &path {
                Some(path) => Destination::Path(path),
                None => Destination::Stream(&mut bytes),
            };
            Registry::default().write(&self.model(), destination, &settings.options()?, report)?;
            Ok(bytes)
        })
    }

    #[allow(clippy::type_complexity)]
    fn features<'py>(
        &self,
        py: Python<'py>,
        settings: Settings,
    ) -> PyResult<((Vec<layers::Row<'py>>, Option<String>), String)> {
        let ((dataset, crs), report) = run(py, |report| {
            layers::written(&self.model(), settings.options()?, report)
        })?;
        Ok(((layers::rows(py, &dataset)?, crs), report))
    }

    fn sample(
        &self,
        py: Python<'_>,
        index: usize,
        places: &[u8],
        are_stations: bool,
    ) -> PyResult<Vec<u8>> {
        let model = self.model();
        let alignment = model.alignments.get(index).ok_or_else(absent)?;
        Ok(py.detach(|| sampling::sample(alignment, &Map::of(&model), places, are_stations)))
    }

    fn locate(
        &self,
        py: Python<'_>,
        index: usize,
        x: &[u8],
        y: &[u8],
    ) -> PyResult<(Vec<u8>, String)> {
        let model = self.model();
        let alignment = model.alignments.get(index).ok_or_else(absent)?;
        run(py, |_| {
            sampling::locate(alignment, &Map::of(&model), [x, y])
        })
    }

    fn layouts(&self, index: usize) -> PyResult<segments::Layouts> {
        let model = self.model();
        let alignment = model.alignments.get(index).ok_or_else(absent)?;
        Ok(segments::layouts(alignment, &Map::of(&model)))
    }

    fn add_alignment(&self, py: Python<'_>, design: Design) -> PyResult<((), String)> {
        run(py, |report| {
            let mut held = self.held();
            let map = Map::of(&held);
            let alignment = design.alignment(&map)?;
            chainage::analysis::check_continuity(&alignment, map.unit, report);
            Arc::make_mut(&mut held).alignments.push(alignment);
            Ok(())
        })
    }

    fn contents(&self, py: Python<'_>) -> String {
        py.detach(|| elements::described(&self.model()).to_string())
    }

    fn meshes(&self, py: Python<'_>, index: usize) -> PyResult<Vec<elements::MeshBytes>> {
        let model = self.model();
        let element = model.elements.get(index).ok_or_else(absent)?;
        Ok(py.detach(|| elements::meshes(element, &Map::of(&model))))
    }

    fn lines(&self, index: usize) -> PyResult<Vec<Vec<u8>>> {
        let model = self.model();
        let element = model.elements.get(index).ok_or_else(absent)?;
        Ok(elements::lines(element, &Map::of(&model)))
    }

    fn network(&self, py: Python<'_>) -> PyResult<((Vec<u8>, String), String)> {
        run(py, |_| elements::network(&self.model()))
    }

    /// The id, the name and the description.
    fn labels(&self, owner: Owner) -> PyResult<[Option<String>; 3]> {
        let model = self.model();
        let details = properties::details(&model, &owner)?;
        Ok([&details.id, &details.name, &details.description].map(Clone::clone))
    }

    fn relabel(
        &self,
        owner: Owner,
        name: Option<String>,
        description: Option<String>,
    ) -> PyResult<()> {
        let mut held = self.held();
        let details = properties::details_mut(Arc::make_mut(&mut held), &owner)?;
        details.name = name;
        details.description = description;
        Ok(())
    }

    fn properties<'py>(&self, py: Python<'py>, owner: Owner) -> PyResult<properties::Rows<'py>> {
        properties::rows(py, properties::details(&self.model(), &owner)?)
    }

    fn type_properties<'py>(
        &self,
        py: Python<'py>,
        index: usize,
    ) -> PyResult<properties::Rows<'py>> {
        let model = self.model();
        match &model.elements.get(index).ok_or_else(absent)?.element_type {
            Some(inherited) => properties::rows(py, &inherited.details),
            None => Ok(Vec::new()),
        }
    }

    fn set_property(
        &self,
        owner: Owner,
        set: &str,
        name: &str,
        value: &Bound<'_, PyAny>,
    ) -> PyResult<()> {
        let value = properties::from_python(value)?;
        let mut held = self.held();
        properties::details_mut(Arc::make_mut(&mut held), &owner)?.set_property(set, name, value);
        Ok(())
    }

    /// Returns whether the property was there.
    fn remove_property(&self, owner: Owner, set: &str, name: &str) -> PyResult<bool> {
        let mut held = self.held();
        let all = &mut properties::details_mut(Arc::make_mut(&mut held), &owner)?.properties;
        let before = all.len();
        all.retain(|property| property.set != set || property.name != name);
        Ok(all.len() < before)
    }

    fn check(
        &self,
        py: Python<'_>,
        clearance: Option<PathBuf>,
        alignment: Option<&str>,
    ) -> PyResult<(String, String)> {
        run(py, |_| {
            examining::check(
                &self.model(),
                &self.reading,
                clearance.as_deref(),
                alignment,
            )
        })
    }

    fn diff(&self, py: Python<'_>, other: &Self, tolerance: f64) -> PyResult<(String, String)> {
        run(py, |report| {
            examining::diff([&self.model(), &other.model()], tolerance, report)
        })
    }

    /// A copy that is fitted or built, as the settings say.
    fn reworked(
        &self,
        py: Python<'_>,
        settings: Settings,
        alignment: Option<String>,
    ) -> PyResult<(Self, String)> {
        run(py, |report| {
            let mut options = settings.options()?;
            let mut model = chainage::Document::clone(&self.model());
            if options.fit {
                chainage::fit(&mut model, options.write.footprint_tolerance(), report)?;
            }
            if let Some(mut build) = options.build.take() {
                build.alignment = alignment;
                chainage::build(&mut model, &build, &options, report)?;
            }
            let mut whole = self.reading.clone();
            whole.absorb(report.clone(), None);
            Ok(Self::new(model, &whole))
        })
    }
}
