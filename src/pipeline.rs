//! Read, check, write.

use std::fs::File;
use std::io::{BufWriter, Read, Write};
use std::path::Path;

use chainage_core::{map, parallel};
use chainage_model::{Code, Severity};

use crate::registry::extension;
use crate::staging::{self, Stage};
use crate::{
    Document, Error, ErrorKind, Format, Input, Options, Output, ReadOptions, Registry, Report,
    Result,
};

const EMPTY: Code = Code::warning("nothing-to-convert");

/// Where to read from.
#[non_exhaustive]
pub enum Origin<'a> {
    /// A file.
    Path(&'a Path),
    /// A stream, which is read to its end.
    Stream(&'a mut dyn Read),
}

/// Where to write to.
#[non_exhaustive]
pub enum Destination<'a> {
    /// A file, which appears whole or not at all.
    Path(&'a Path),
    /// A stream, which gets nothing unless the writing succeeds. [`Options::to`] names the format.
    Stream(&'a mut dyn Write),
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
        self.output_format(&destination, options)?;
        let name = name_of(&origin);
        let document = self.read(origin, options, report)?;
        let written = self.write(&document, destination, options, report);
        parallel::discard(document.elements);
        written.map_err(|error| error.in_file(name))
    }

    /// Reads a document, and reports where it does not hang together or lies outside its CRS's area.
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
        let (name, stated) = (
            name_of(&origin),
            options
                .from
                .as_deref()
                .map(|name| self.named(name))
                .transpose()?,
        );
        let read = || {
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
            let format = stated
                .filter(|_| !bytes.is_empty())
                .map_or_else(|| self.sniff(&input), Ok)?;
            let mut document = format.read(&input, reading, report)?;
            document.source.format = format.name().to_owned();

            Ok(document)
        };
        read().map_err(|error: Error| error.in_file(name))
    }

    /// Writes a document. With [`Options::strict`], a loss that is in `report` by the end is an error.
    pub fn write(
        &self,
        document: &Document,
        destination: Destination<'_>,
        options: &Options,
        report: &mut Report,
    ) -> Result<()> {
        let format = self.output_format(&destination, options)?;
        let write = |output: &mut Output<'_>, report: &mut Report| {
            format.write(document, output, &options.write, report)
        };
        // This comes before the output appears, so that a strict conversion that differs leaves none.
        let accept =
            |written: &dyn Fn() -> Result<Vec<u8>>, path: Option<&Path>, report: &mut Report| {
                if options.verify {
                    let (bytes, mut reading) = (written()?, ReadOptions::default());
                    (reading.working_crs, reading.mesh_tolerance) = (
                        document.georeference.crs.clone(),
                        options.for_reading().mesh_tolerance,
                    );
                    reading.assumed_unit = Some(document.output_unit(options.write.units));
                    let input = path.into_iter().fold(Input::new(&bytes), Input::at);
                    let mut again = format.read(&input, &reading, &mut Report::new())?;
                    settle(&mut again, &Options::default(), &mut Report::new())?;
                    crate::compare::verify(document, &again, options, report)?;
                }
                match report
                    .entries()
                    .iter()
                    .find(|entry| entry.severity == Severity::Loss)
                    .filter(|_| options.strict)
                {
                    Some(loss) => Err(Error::new(
                        ErrorKind::Loss,
                        format!("nothing is written, because of the loss [{}]", loss.code),
                    )
                    .hint("leave out --strict to accept it")),
                    None => Ok(()),
                }
            };
        let mut device;
        let (stream, extension): (&mut dyn Write, _) = match destination {
            Destination::Stream(stream) => (stream, options.to.clone().unwrap_or_default()),
            Destination::Path(path) if staging::is_device(path) => {
                device = File::options()
                    .write(true)
                    .open(path)
                    .map_err(|error| Error::from(error).in_file(path.display()))?;
                (&mut device, extension(path))
            }
            Destination::Path(path) => {
                let staged = Stage::beside(path).and_then(|stage| {
                    let mut file = BufWriter::with_capacity(1 << 16, File::create(stage.path())?);
                    let mut output = Output::new(&mut file, &extension(path)).named(&stage.stem());
                    write(&mut output, report)?;
                    let side_files = output.into_side_files();
                    file.flush()?;
                    drop(file);
                    let stale = stage.add(side_files)?;
                    accept(
                        &|| Ok(std::fs::read(stage.path())?),
                        Some(&stage.path()),
                        report,
                    )?;
                    stage.commit(stale, options.overwrite)
                });
                return staged.map_err(|error| {
                    if error.kind() == ErrorKind::Io {
                        error.in_file(path.display())
                    } else {
                        error
                    }
                });
            }
        };
        let mut bytes = Vec::new();
        write(&mut Output::new(&mut bytes, &extension), report)?;
        accept(&|| Ok(bytes.clone()), None, report)?;
        stream
            .write_all(&bytes)
            .and_then(|()| stream.flush())
            .map_err(|error| Error::from(error).in_file("the output"))
    }

    /// The format to write, after the checks that need no input.
    pub(crate) fn output_format(
        &self,
        destination: &Destination<'_>,
        options: &Options,
    ) -> Result<&dyn Format> {
        options.write.validate()?;
        let format = match (&options.to, destination) {
            (Some(name), _) => self.named(name)?,
            (None, Destination::Path(path)) => self.for_output(path)?,
            (None, Destination::Stream(_)) => {
                return Err(Error::new(ErrorKind::Usage, "a stream has no extension")
                    .hint("name its format with --to"));
            }
        };
        if let Destination::Path(path) = destination {
            staging::check_free(path, options.overwrite)?;
        }
        Ok(format)
    }
}

fn name_of(origin: &Origin<'_>) -> String {
    match origin {
        Origin::Path(path) => path.display().to_string(),
        Origin::Stream(_) => "the input".to_owned(),
    }
}

/// Ties together what was read, and reports where it does not hang together.
pub(crate) fn settle(
    document: &mut Document,
    options: &Options,
    report: &mut Report,
) -> Result<()> {
    crate::merge::attach_layouts(document)?;
    if options.fit {
        crate::fitting::apply(document, options.write.footprint_tolerance(), report)?;
    }
    chainage_analysis::place_by_chainage(document, report)?;
    crate::mapping::apply(document, options.read.mapping.as_ref(), report);
    for alignment in &document.alignments {
        chainage_analysis::check_continuity(alignment, document.output_unit(None), report);
    }
    if document.is_empty() {
        report.add(EMPTY.entry("the input holds nothing that can be converted"));
    }
    let Some(crs) = &document.georeference.crs else {
        return Ok(());
    };
    if crs.geographic {
        let cause = format!(
            "{} is in degrees, and this file's coordinates are lengths",
            crs.label()
        );
        return Err(
            Error::new(ErrorKind::Crs, cause).hint("name the projected CRS with --source-crs")
        );
    }
    map::check_area(crs, &map::landmarks(document), report).map(drop)
}
