//! Writing a document, and judging the output before it appears.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use chainage_model::{Setting, Severity};

use crate::registry::extension;
use crate::settle::settle;
use crate::staging::{self, Stage};
use crate::{
    Document, Error, ErrorKind, Format, Input, Options, Output, ReadOptions, Registry, Report,
    Result,
};

const BUFFER_SIZE: usize = 1 << 16;

/// Where to write to.
#[non_exhaustive]
pub enum Destination<'a> {
    /// A file, which appears whole or not at all.
    Path(&'a Path),
    /// A stream, which gets nothing unless the writing succeeds. [`Options::to`] names the format.
    Stream(&'a mut dyn Write),
}

impl Registry {
    /// Writes a document. With [`Options::strict`], a loss that is in `report` by the end is an
    /// error.
    pub fn write(
        &self,
        document: &Document,
        destination: Destination<'_>,
        options: &Options,
        report: &mut Report,
    ) -> Result<()> {
        let format = self.output_format(&destination, options)?;
        let job = Job {
            format,
            document,
            options,
        };
        match destination {
            Destination::Stream(stream) => {
                job.to_stream(stream, options.to.as_deref().unwrap_or_default(), report)
            }
            Destination::Path(path) if staging::is_device(path) => {
                let opened = File::options().write(true).open(path);
                let mut device =
                    opened.map_err(|error| Error::from(error).in_file(path.display()))?;
                job.to_stream(&mut device, &extension(path), report)
            }
            Destination::Path(path) => {
                job.to_file(path, report)
                    .map_err(|error| match error.kind() {
                        ErrorKind::Io => error.in_file(path.display()),
                        _ => error,
                    })
            }
        }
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
                    .hint("name its format")
                    .mended_by(&[Setting::OutputFormat]));
            }
        };
        if let Destination::Path(path) = destination {
            staging::check_free(path, options.overwrite)?;
        }
        Ok(format)
    }
}

/// One document on its way into one format.
struct Job<'a> {
    format: &'a dyn Format,
    document: &'a Document,
    options: &'a Options,
}

impl Job<'_> {
    fn to_file(&self, path: &Path, report: &mut Report) -> Result<()> {
        let stage = Stage::beside(path)?;
        let staged = stage.path();
        let mut file = BufWriter::with_capacity(BUFFER_SIZE, File::create(&staged)?);
        let mut output = Output::new(&mut file, &extension(path)).named(&stage.stem());
        self.format
            .write(self.document, &mut output, &self.options.write, report)?;
        let side_files = output.into_side_files();
        file.flush()?;
        drop(file);
        let stale = stage.add(side_files)?;

        if self.options.verify {
            self.verify(&Input::new(&fs::read(&staged)?).at(&staged), report)?;
        }
        self.refuse_loss(report)?;
        stage.commit(stale, self.options.overwrite)
    }

    /// A stream cannot be taken back, so the output is held in memory until it is accepted.
    fn to_stream(
        &self,
        stream: &mut dyn Write,
        extension: &str,
        report: &mut Report,
    ) -> Result<()> {
        let mut bytes = Vec::new();
        let mut output = Output::new(&mut bytes, extension);
        self.format
            .write(self.document, &mut output, &self.options.write, report)?;

        if self.options.verify {
            self.verify(&Input::new(&bytes), report)?;
        }
        self.refuse_loss(report)?;
        let written = stream.write_all(&bytes).and_then(|()| stream.flush());
        written.map_err(|error| Error::from(error).in_file("the output"))
    }

    /// Reads the output back, and reports how it differs from the document.
    fn verify(&self, written: &Input<'_>, report: &mut Report) -> Result<()> {
        let mut reading = ReadOptions::default();
        reading.working_crs = self.document.georeference.crs.clone();
        reading.mesh_tolerance = self.options.for_reading().mesh_tolerance;
        reading.assumed_unit = Some(self.document.output_unit(self.options.write.units));
        let mut again = self.format.read(written, &reading, &mut Report::new())?;
        settle(&mut again, &Options::default(), &mut Report::new())?;
        crate::compare::verify(self.document, &again, self.options, report)
    }

    fn refuse_loss(&self, report: &Report) -> Result<()> {
        match report
            .entries()
            .iter()
            .find(|entry| entry.severity == Severity::Loss)
        {
            Some(loss) if self.options.strict => {
                let cause = format!("nothing is written, because of the loss [{}]", loss.code);
                Err(Error::new(ErrorKind::Loss, cause)
                    .hint("a conversion that is not strict accepts it")
                    .mended_by(&[Setting::Strict]))
            }
            _ => Ok(()),
        }
    }
}
