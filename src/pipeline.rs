//! Reading a document, and converting one from end to end.

use std::io::Read;
use std::path::Path;

use crate::guard::Guard;
use crate::settle::settle;
use crate::{
    Destination, Document, Error, ErrorKind, Format, Input, Options, ReadOptions, Registry, Report,
    Result,
};
use chainage_core::parallel;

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
        let stated = options
            .from
            .as_deref()
            .map(|name| self.named(name))
            .transpose()?;
        self.read_as(stated, origin, reading, report)
            .map_err(|error| error.in_file(name))
    }

    /// Reads in the `stated` format, or else in the one that the content shows.
    fn read_as(
        &self,
        stated: Option<&dyn Format>,
        origin: Origin<'_>,
        reading: &ReadOptions,
        report: &mut Report,
    ) -> Result<Document> {
        let mut bytes = Vec::new();
        let input = match origin {
            Origin::Path(path) => {
                if let Some(main) = self.main_file(path) {
                    let error = Error::new(ErrorKind::UnknownFormat, "this is a side file");
                    return Err(error.hint(format!("name {}", main.display())));
                }
                bytes = std::fs::read(path)?;
                Input::new(&bytes).at(path)
            }
            Origin::Stream(stream) => {
                stream.read_to_end(&mut bytes)?;
                Input::new(&bytes)
            }
        };
        // An empty file gets the same error in every format.
        let format = match stated {
            Some(format) if !bytes.is_empty() => format,
            _ => self.sniff(&input)?,
        };
        let mut document = format.read(&input, reading, report)?;
        document.source.format = format.name().to_owned();
        Ok(document)
    }
}

fn name_of(origin: &Origin<'_>) -> String {
    match origin {
        Origin::Path(path) => path.display().to_string(),
        Origin::Stream(_) => "the input".to_owned(),
    }
}
