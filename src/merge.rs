//! Several inputs as one document.

use std::path::{Path, PathBuf};

use chainage_core::{Error, ErrorKind, Result, map};
use chainage_model::{Code, Document, MapConversion, Report};

use crate::guard::Guard;
use crate::settle::settle;
use crate::{Destination, Options, ReadOptions, Registry};

const CRS_SHARED: Code = Code::warning("crs-shared");

/// A file to read, and what messages call it.
pub(crate) struct Source {
    pub(crate) path: PathBuf,
    pub(crate) name: String,
    /// Whether it is from an archive.
    pub(crate) is_member: bool,
}

/// One input, with what reading it found.
struct Part<'a> {
    source: &'a Source,
    document: Document,
    report: Report,
}

impl Part<'_> {
    /// The best leader has the lowest rank: a CRS of its own, a projected one, and alignments.
    fn rank(&self) -> [bool; 3] {
        let georeference = &self.document.georeference;
        [
            georeference.crs.is_none(),
            georeference.projected_from.is_some(),
            self.document.alignments.is_empty(),
        ]
    }

    fn has_coordinates(&self) -> bool {
        !map::landmarks(&self.document).is_empty()
    }
}

impl Registry {
    /// Reads several files as one document, in the CRS of the first that has one of its own.
    ///
    /// A table's stations find their alignment in any of the files. A file with no CRS is taken to
    /// be in the others'.
    pub fn read_merged(
        &self,
        paths: &[impl AsRef<Path>],
        options: &Options,
        report: &mut Report,
    ) -> Result<Document> {
        let source = |path: &Path| Source {
            path: path.to_owned(),
            name: path.display().to_string(),
            is_member: false,
        };
        let sources: Vec<Source> = paths.iter().map(|path| source(path.as_ref())).collect();
        let mut merged = self.read_together(&sources, options, &options.for_reading(), report)?;
        settle(&mut merged, options, report)?;
        Ok(merged)
    }

    /// The files as one document, in which nothing is tied together yet.
    pub(crate) fn read_together(
        &self,
        sources: &[Source],
        options: &Options,
        reading: &ReadOptions,
        report: &mut Report,
    ) -> Result<Document> {
        let mut parts = Vec::new();
        let read_with_others: Vec<PathBuf> = sources
            .iter()
            .flat_map(|source| self.companions(&source.path))
            .collect();
        for source in sources {
            if !read_with_others.contains(&source.path) {
                parts.push(self.read_part(source, options, reading)?);
            }
        }
        let Some(leader) = (0..parts.len()).min_by_key(|index| parts[*index].rank()) else {
            return Err(Error::new(ErrorKind::Usage, "there is no input"));
        };

        let mut merged = Document::default();
        merged.georeference = parts[leader].document.georeference.clone();
        merged.length_unit = parts[leader].document.length_unit;
        merged.source = parts[leader].document.source.clone();
        merged.source.columns.clear();
        for (index, part) in parts.iter_mut().enumerate() {
            if index != leader {
                self.bring_into_crs(part, &merged, options, reading)?;
            }
        }

        // Inputs with different map conversions can meet only on the map.
        let is_one_frame = parts.iter().all(|part| {
            part.document.georeference.conversion == merged.georeference.conversion
                || !part.has_coordinates()
        });
        let tolerance = options.write.alignment_tolerance();
        for mut part in parts {
            report.absorb(part.report, None);
            if !is_one_frame && part.document.georeference.conversion != MapConversion::IDENTITY {
                map::move_through(&mut part.document, &|_| Ok(()), tolerance, report)
                    .map_err(|error| error.in_file(&part.source.name))?;
                merged.georeference.conversion = MapConversion::IDENTITY;
            }
            merged.append(part.document);
        }
        Ok(merged)
    }

    fn read_part<'a>(
        &self,
        source: &'a Source,
        options: &Options,
        reading: &ReadOptions,
    ) -> Result<Part<'a>> {
        let mut reading = reading.clone();
        if reading.origin.is_some() && self.has_own_crs(source, options)? {
            // Among several inputs, the origin and its CRS are for those that have no place yet.
            reading.origin = None;
            reading.source_crs = None;
        }
        let mut report = Report::new();
        let document = self.read_source(source, options, &reading, &mut report)?;
        Ok(Part {
            source,
            document,
            report,
        })
    }

    fn has_own_crs(&self, source: &Source, options: &Options) -> Result<bool> {
        let mut plain = ReadOptions::default();
        plain.table = options.read.table.clone();
        plain.encoding.clone_from(&options.read.encoding);
        let place = self
            .read_source(source, options, &plain, &mut Report::new())?
            .georeference;
        Ok(place.crs.is_some() && place.tangent_origin.is_none())
    }

    /// Puts a part in the CRS and the unit of the `merged` document.
    fn bring_into_crs(
        &self,
        part: &mut Part<'_>,
        merged: &Document,
        options: &Options,
        reading: &ReadOptions,
    ) -> Result<()> {
        let has_no_crs = part.document.georeference.crs.is_none();
        let is_in_other_unit = has_no_crs && part.document.length_unit != merged.length_unit;
        // What a table's numbers mean, and where longitudes are best projected, is clear only now.
        let is_placed_table = has_no_crs
            && merged.georeference.crs.is_some()
            && part
                .document
                .source
                .columns
                .iter()
                .any(|column| column.heading.starts_with('X'));
        if is_in_other_unit
            || is_placed_table
            || part.document.georeference.projected_from.is_some()
        {
            let mut reading = reading.clone();
            reading.assumed_crs = merged.georeference.crs.clone();
            reading.working_crs = merged.georeference.crs.clone();
            reading.assumed_unit = Some(merged.length_unit);
            *part = self.read_part(part.source, options, &reading)?;
        }

        let Some(crs) = &merged.georeference.crs else {
            return Ok(());
        };
        if has_no_crs && part.has_coordinates() {
            let message = format!("it has no CRS, and is taken to be in {}", crs.label());
            part.report
                .add(CRS_SHARED.entry(message).about(&part.source.name));
        } else if let Some(own) = &part.document.georeference.crs
            && map::needs_reprojecting(own, crs)
        {
            let tolerance = options.write.alignment_tolerance();
            map::reproject(&mut part.document, crs, tolerance, &mut part.report)
                .map_err(|error| error.in_file(&part.source.name))?;
        }
        Ok(())
    }

    /// Reads several files as one document, as [`read_merged`](Self::read_merged) does, and writes
    /// it.
    ///
    /// ```
    /// use chainage::{Destination, Options, Registry, Report};
    ///
    /// let folder = tempfile::tempdir()?;
    /// let signals = folder.path().join("signals.csv");
    /// std::fs::write(&signals, "name,class,station,offset\nS 12,IfcSignal,12+650,-3.2\n")?;
    /// let inputs = ["samples/railway.xml".into(), signals];
    /// let model = folder.path().join("model.ifc");
    /// let options = Options::default();
    /// Registry::default().merge(&inputs, Destination::Path(&model), &options, &mut Report::new())?;
    /// assert!(std::fs::read_to_string(model)?.contains("IFCSIGNAL("));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn merge(
        &self,
        paths: &[impl AsRef<Path>],
        destination: Destination<'_>,
        options: &Options,
        report: &mut Report,
    ) -> Result<()> {
        let guard = Guard::of(self, paths.iter().map(AsRef::as_ref));
        let options = &options.towards(self.output_format(&destination, &guard, options)?);
        let document = self.read_merged(paths, options, report)?;
        self.write_guarded(&document, destination, &guard, options, report)
    }
}
