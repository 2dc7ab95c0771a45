//! Several inputs as one document.

use std::path::Path;

use chainage_core::{Error, ErrorKind, Result, map};
use chainage_model::{Code, Document, Report};

use crate::pipeline::settle;
use crate::{Destination, Options, Origin, Registry};

const CRS_SHARED: Code = Code::warning("crs-shared");

impl Registry {
    /// Reads several files as one document, in the CRS of the first that has one of its own.
    ///
    /// A table's stations find their alignment in any of the files. A file with no CRS is taken to be in the others'.
    pub fn read_merged(
        &self,
        paths: &[impl AsRef<Path>],
        options: &Options,
        report: &mut Report,
    ) -> Result<Document> {
        let (mut reading, tolerance) = (options.for_reading(), options.write.alignment_tolerance());
        let mut parts = Vec::new();
        for path in paths.iter().map(AsRef::as_ref) {
            let mut found = Report::new();
            parts.push((
                path,
                self.read_alone(Origin::Path(path), options, &reading, &mut found)?,
                found,
            ));
        }
        let rank = |document: &Document| {
            (
                document.georeference.crs.is_none(),
                document.georeference.projected_from.is_some(),
                document.alignments.is_empty(),
            )
        };
        let leader = (0..parts.len())
            .min_by_key(|index| rank(&parts[*index].1))
            .ok_or_else(|| Error::new(ErrorKind::Usage, "there is no input"))?;
        let mut merged = Document::default();
        (merged.georeference, merged.length_unit, merged.source) = (
            parts[leader].1.georeference.clone(),
            parts[leader].1.length_unit,
            parts[leader].1.source.clone(),
        );
        let crs = merged.georeference.crs.clone();
        (
            reading.assumed_crs,
            reading.assumed_unit,
            reading.working_crs,
        ) = (crs.clone(), Some(merged.length_unit), crs.clone());
        for (path, document, found) in parts
            .iter_mut()
            .enumerate()
            .filter(|(index, _)| *index != leader)
            .map(|(_, part)| part)
        {
            let is_adrift = document.georeference.crs.is_none();
            // What a table's numbers mean may be clear only now.
            if (is_adrift && document.length_unit != merged.length_unit)
                || document.georeference.projected_from.is_some()
            {
                *found = Report::new();
                *document = self.read_alone(Origin::Path(path), options, &reading, found)?;
            }
            if let Some(crs) = crs
                .as_ref()
                .filter(|_| is_adrift && !map::landmarks(document).is_empty())
            {
                found.add(
                    CRS_SHARED
                        .entry(format!(
                            "it has no CRS, and is taken to be in {}",
                            crs.label()
                        ))
                        .about(path.display().to_string()),
                );
            } else if let Some((own, crs)) = document.georeference.crs.as_ref().zip(crs.as_ref())
                && (own.horizontal != crs.horizontal
                    || (own.vertical.is_some() && !map::is_in(own, crs)))
            {
                map::reproject(document, crs, tolerance, found)
                    .map_err(|error| error.in_file(path.display()))?;
            }
        }
        let is_one_frame = parts.iter().all(|(_, document, _)| {
            document.georeference.conversion == merged.georeference.conversion
                || map::landmarks(document).is_empty()
        });
        for (path, mut document, found) in parts {
            report.absorb(found, None);
            if !is_one_frame && document.georeference.conversion != Default::default() {
                map::move_through(&mut document, &|_| Ok(()), tolerance, report)
                    .map_err(|error| error.in_file(path.display()))?;
                merged.georeference.conversion = Default::default();
            }
            merged.append(document);
        }
        settle(&mut merged, options, report)?;
        Ok(merged)
    }

    /// Reads several files as one document, as [`read_merged`](Self::read_merged) does, and writes it.
    pub fn merge(
        &self,
        paths: &[impl AsRef<Path>],
        destination: Destination<'_>,
        options: &Options,
        report: &mut Report,
    ) -> Result<()> {
        self.output_format(&destination, options)?;
        let document = self.read_merged(paths, options, report)?;
        self.write(&document, destination, options, report)
    }
}

/// Gives each profile and cant that came without a plan to its alignment.
pub(crate) fn attach_layouts(document: &mut Document) -> Result<()> {
    for layout in std::mem::take(&mut document.loose_layouts) {
        let mut meant = document.alignments.iter_mut().filter(|each| {
            layout
                .alignment
                .as_ref()
                .is_none_or(|name| each.name() == name)
        });
        let (Some(alignment), None) = (meant.next(), meant.next()) else {
            let hint = "give the horizontal table too, with --merge; a column Alignment chooses among several";
            return Err(
                Error::invalid("a profile or cant has no one plan to belong to").hint(hint),
            );
        };
        if alignment.cant.is_some() && layout.cant.is_some() {
            return Err(Error::invalid(format!(
                "{} gets its cant twice",
                alignment.name()
            )));
        }
        alignment.profiles.extend(layout.profiles);
        alignment.cant = alignment.cant.take().or(layout.cant);
    }
    Ok(())
}
