//! Writing a document, and judging the output before it appears.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use chainage_core::{NativeMode, native};
use chainage_model::{Code, Setting, Severity};

use crate::content::Content;
use crate::guard::Guard;
use crate::registry::extension;
use crate::settle::settle;
use crate::staging::{self, Stage};
use crate::verify::{self, Stated};
use crate::{
    Document, Error, ErrorKind, Format, Input, Options, Output, ReadOptions, Registry, Report,
    Result, Step, TargetCrs,
};

const BUFFER_SIZE: usize = 1 << 16;

const STALE: Code = Code::warning("stale-side-files");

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
        self.write_guarded(document, destination, &Guard::default(), options, report)
    }

    pub(crate) fn write_guarded(
        &self,
        document: &Document,
        destination: Destination<'_>,
        guard: &Guard,
        options: &Options,
        report: &mut Report,
    ) -> Result<()> {
        let format = self.output_format(&destination, guard, options)?;
        let job = Job {
            format,
            document,
            guard,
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
                job.in_folder(path, report)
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
        guard: &Guard,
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
            guard.check_output(path)?;
            staging::check_free(path, options.overwrite)?;
        }
        Ok(format)
    }
}

/// One document on its way into one format.
struct Job<'a> {
    format: &'a dyn Format,
    document: &'a Document,
    guard: &'a Guard,
    options: &'a Options,
}

impl Job<'_> {
    /// Writes, and reports what the format does not carry. It returns the report as the writer has
    /// left it.
    fn write(&self, output: &mut Output<'_>, report: &mut Report) -> Result<Report> {
        let carries = self.format.carries(&self.options.write);
        // Only what the writer says can account for a difference in its output.
        report.drop_claims();
        self.options.progress.begin(Step::Writing);
        self.format
            .write(self.document, output, &self.options.write, report)?;
        let stated = report.clone();

        if let Some(carries) = carries {
            carries.report_rest(self.document, report);
        }
        for each in &self.document.native {
            if carries.and_then(|carries| carries.native) != Some(each.family) {
                native::report_lost(each, report);
            }
        }
        Ok(stated)
    }

    fn report_left_behind(
        &self,
        stage: &Stage,
        removed: &[std::path::PathBuf],
        report: &mut Report,
    ) {
        let mut names = Vec::new();
        for path in stage.left_behind(|ending| self.format.may_have_left(ending)) {
            if !self.guard.holds(&path) && !removed.contains(&path) {
                names.push(
                    path.file_name()
                        .unwrap_or_default()
                        .to_string_lossy()
                        .into_owned(),
                );
            }
        }
        if !names.is_empty() {
            report.add(STALE.entry(format!(
                "these may belong to the earlier output, and are no part of this one: {}",
                names.join(", ")
            )));
        }
    }

    /// A tileset is a folder of files, so its folder is made if it is not there. A failure leaves none.
    fn in_folder(&self, path: &Path, report: &mut Report) -> Result<()> {
        let Some(folder) = path.parent().filter(|folder| {
            self.format.fills_folder(&extension(path))
                && !folder.as_os_str().is_empty()
                && !folder.exists()
        }) else {
            return self.to_file(path, report);
        };
        fs::create_dir(folder)?;
        self.to_file(path, report)
            .inspect_err(|_| _ = fs::remove_dir(folder))
    }

    fn to_file(&self, path: &Path, report: &mut Report) -> Result<()> {
        let stage = Stage::beside(path)?;
        let staged = stage.path();
        let mut file = BufWriter::with_capacity(
            BUFFER_SIZE,
            self.options.progress.counting(File::create(&staged)?),
        );
        let mut output = Output::new(&mut file, &extension(path)).named(&stage.stem());
        let stated = self.write(&mut output, report)?;
        let side_files = output.into_side_files();
        file.flush()?;
        drop(file);
        let stale = stage.add(side_files, self.guard)?;
        self.report_left_behind(&stage, &stale, report);

        if self.options.verify {
            let written = Content::of_file(&staged)?;
            self.verify(&Input::new(&written).at(&staged), &stated, report)?;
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
        let stated = self.write(&mut output, report)?;

        if self.options.verify {
            self.verify(&Input::new(&bytes), &stated, report)?;
        }
        self.refuse_loss(report)?;
        let written = stream.write_all(&bytes).and_then(|()| stream.flush());
        written.map_err(|error| Error::from(error).in_file("the output"))
    }

    /// Reads the output back as `diff` would, and reports how it differs from the document beyond
    /// what is `stated`.
    fn verify(&self, written: &Input<'_>, stated: &Report, report: &mut Report) -> Result<()> {
        let stated = Stated::new(self.format.carries(&self.options.write), stated);
        self.options.progress.begin(Step::Verifying);
        let mut reading = ReadOptions::default();
        reading.native = NativeMode::Unreported;
        reading.working_crs = self.document.georeference.crs.clone();
        reading.mesh_tolerance = self.options.for_reading().mesh_tolerance;
        if stated.lacks_unit() {
            // The report has said that a later run must be told these.
            reading.assumed_unit = Some(self.document.output_unit(self.options.write.units));
            if let TargetCrs::Crs(crs) = &self.options.write.target_crs {
                reading.assumed_crs = Some(crs.clone());
            }
        }
        let mut again = match self.format.read(written, &reading, &mut Report::new()) {
            // The chosen layers may be parts that mean nothing alone.
            Err(_) if !self.options.write.layers.is_empty() => Document::default(),
            read => read?,
        };
        settle(&mut again, &Options::default(), &mut Report::new())?;
        verify::verify(self.document, &again, &stated, self.options, report)?;
        chainage_core::parallel::discard(again.elements);
        Ok(())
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
