//! Reading a document, and converting one from end to end.

use std::io::Read;
use std::path::{Path, PathBuf};

use crate::content::Content;
use crate::guard::Guard;
use crate::merge::Source;
use crate::settle::settle;
use crate::world_file::WorldFiles;
use crate::{
    Destination, Document, Error, ErrorKind, Format, Input, Options, ReadOptions, Registry, Report,
    Result, archive,
};
use chainage_core::{map, parallel, text};
use chainage_model::MapConversion;

/// Where to read from.
#[non_exhaustive]
pub enum Origin<'a> {
    /// A file.
    Path(&'a Path),
    /// A stream, which is read to its end.
    Stream(&'a mut dyn Read),
}

impl Registry {
    /// Reads and writes. The report is filled even if the conversion fails.
    pub fn convert(
        &self,
        origin: Origin<'_>,
        destination: Destination<'_>,
        options: &Options,
        report: &mut Report,
    ) -> Result<()> {
        let guard = match origin {
            Origin::Path(path) => Guard::of(self, [path]),
            Origin::Stream(_) => Guard::default(),
        };
        self.convert_guarded(origin, destination, &guard, options, report)
    }

    pub(crate) fn convert_guarded(
        &self,
        origin: Origin<'_>,
        destination: Destination<'_>,
        guard: &Guard,
        options: &Options,
        report: &mut Report,
    ) -> Result<()> {
        let options = &options.towards(self.output_format(&destination, guard, options)?);
        let name = name_of(&origin);
        let document = self.read(origin, options, report)?;
        let written = self.write_guarded(&document, destination, guard, options, report);
        parallel::discard(document.elements);
        written.map_err(|error| error.in_file(name))
    }

    /// Reads a document, and reports where it does not hang together or lies outside its CRS's
    /// area.
    pub fn read(
        &self,
        origin: Origin<'_>,
        options: &Options,
        report: &mut Report,
    ) -> Result<Document> {
        let name = name_of(&origin);
        let mut document = self.read_alone(origin, options, &options.for_reading(), report)?;
        settle(&mut document, options, report).map_err(|error| error.in_file(name))?;
        Ok(document)
    }

    /// The document as its format gives it.
    pub(crate) fn read_alone(
        &self,
        origin: Origin<'_>,
        options: &Options,
        reading: &ReadOptions,
        report: &mut Report,
    ) -> Result<Document> {
        let name = name_of(&origin);
        self.read_named(origin, &name, false, options, reading, report)
            .map_err(|error| error.in_file(&name))
    }

    pub(crate) fn read_source(
        &self,
        source: &Source,
        options: &Options,
        reading: &ReadOptions,
        report: &mut Report,
    ) -> Result<Document> {
        let read = self.read_named(
            Origin::Path(&source.path),
            &source.name,
            source.is_member,
            options,
            reading,
            report,
        );
        read.map_err(|error| error.in_file(&source.name))
    }

    /// Unpacks and decodes the input, and reads it in the stated format or the one that it shows.
    fn read_named(
        &self,
        origin: Origin<'_>,
        name: &str,
        is_member: bool,
        options: &Options,
        reading: &ReadOptions,
        report: &mut Report,
    ) -> Result<Document> {
        options.progress.begin(crate::Step::Reading);
        let stated = options
            .from
            .as_deref()
            .map(|name| self.named(name))
            .transpose()?;
        let mut place: Option<PathBuf> = None;
        let mut bytes = match origin {
            Origin::Path(path) if path.is_dir() => return self.read_folder(path, reading, report),
            Origin::Path(path) => {
                if let Some(main) = self.main_file(path) {
                    let error = Error::new(ErrorKind::UnknownFormat, "this is a side file");
                    return Err(error.hint(format!("name {}", main.display())));
                }
                place = Some(path.to_owned());
                Content::of_file(path)?
            }
            Origin::Stream(stream) => {
                let mut bytes = Vec::new();
                stream.read_to_end(&mut bytes)?;
                Content::Held(bytes)
            }
        };
        if archive::is_gzip(&bytes) {
            bytes = Content::Held(archive::gunzip(&bytes)?);
            place = place.as_deref().map(archive::without_gz);
        }
        if !is_member
            && stated.is_none()
            && let Some(delivery) = self.delivery(&bytes, name, report)?
        {
            return self.read_together(&delivery.sources, options, reading, report);
        }
        if let Some(encoding) = &reading.encoding
            && !is_binary(&bytes)
            && let Some(text) = text::recode(&bytes, encoding)?
        {
            bytes.check_unchanged()?;
            bytes = Content::Held(text.into_bytes());
        }

        let input = place
            .as_deref()
            .map_or(Input::new(&bytes), |path| Input::new(&bytes).at(path));
        // An empty file gets the same error in every format.
        let format = match stated {
            Some(format) if !bytes.is_empty() => format,
            _ => self.recognise(&input, &reading.table)?,
        };
        let document = read_and_place(format, &input, reading, report);
        bytes.check_unchanged()?;
        document
    }

    fn read_folder(
        &self,
        path: &Path,
        reading: &ReadOptions,
        report: &mut Report,
    ) -> Result<Document> {
        let Some(format) = self.folder_format(path) else {
            return Err(Error::new(
                ErrorKind::UnknownFormat,
                "this is a folder, and holds no Shapefiles",
            )
            .hint("name its files"));
        };
        read_and_place(format, &Input::new(&[]).at(path), reading, report)
    }
}

/// Reads the input, and places it by the caller's origin or by the files beside it.
fn read_and_place(
    format: &dyn Format,
    input: &Input<'_>,
    reading: &ReadOptions,
    report: &mut Report,
) -> Result<Document> {
    let beside = match input.path() {
        Some(path) if format.is_placed_by_world_file() && reading.origin.is_none() => {
            WorldFiles::beside(path)
        }
        _ => WorldFiles::default(),
    };
    let mut own_frame = reading.clone();
    if reading.origin.is_some() || beside.has_links() {
        // The CRS is that of the place, and the input's coordinates are not in it.
        own_frame.source_crs = None;
        own_frame.assumed_crs = None;
    }
    let stated_beside = if reading.source_crs.is_none() {
        beside.crs(report)?
    } else {
        None
    };
    if !beside.has_links() && stated_beside.is_some() {
        own_frame.assumed_crs.clone_from(&stated_beside);
    }
    let mut document = format.read(input, &own_frame, report)?;
    document.source.format = format.name().to_owned();

    let place = &document.georeference;
    let is_placed = place.crs.is_some()
        && place.tangent_origin.is_none()
        && place.conversion != MapConversion::IDENTITY;
    if let Some(origin) = reading.origin {
        map::place_at(&mut document, origin, reading.source_crs.as_ref(), report)?;
    } else if is_placed {
        beside.report_unused(report);
        if beside.has_links() {
            document.georeference.crs =
                map::choose_crs(document.georeference.crs.take(), reading, report);
        }
    } else if beside.has_links() {
        let own = place.crs.clone().filter(|_| place.tangent_origin.is_none());
        beside.place(
            &mut document,
            reading.source_crs.clone().or(stated_beside).or(own),
            report,
        )?;
    } else if let Some(crs) = stated_beside {
        beside.name_crs(&mut document, crs, report);
    }
    Ok(document)
}

fn is_binary(bytes: &[u8]) -> bool {
    bytes.iter().take(Input::HEAD_SIZE).any(|byte| *byte == 0)
}

fn name_of(origin: &Origin<'_>) -> String {
    match origin {
        Origin::Path(path) => path.display().to_string(),
        Origin::Stream(_) => "the input".to_owned(),
    }
}
