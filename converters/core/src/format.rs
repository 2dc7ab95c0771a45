use std::io::{self, Write};
use std::path::{Path, PathBuf};

use chainage_model::{Document, Report};

use crate::{Carries, Error, ReadOptions, Result, WriteOptions};

/// A file format. Implement it and register it to add a format; no converter knows another.
///
/// A reader or writer records in the report whatever it assumes, repairs, approximates or leaves
/// out.
///
/// ```
/// use std::io::Write;
///
/// use chainage_core::{Format, Output, Result, WriteOptions};
/// use chainage_model::{Code, Document, Report};
///
/// struct Names;
///
/// impl Format for Names {
///     fn name(&self) -> &'static str {
///         "names"
///     }
///
///     fn description(&self) -> &'static str {
///         "The name of each track"
///     }
///
///     fn extensions(&self) -> &'static [&'static str] {
///         &["txt"]
///     }
///
///     fn write(
///         &self,
///         document: &Document,
///         output: &mut Output<'_>,
///         _: &WriteOptions,
///         report: &mut Report,
///     ) -> Result<()> {
///         report.add(Code::loss("names-only").entry("the list holds no geometry"));
///         for alignment in &document.alignments {
///             writeln!(output, "{}", alignment.name())?;
///         }
///         Ok(())
///     }
/// }
/// ```
pub trait Format: Send + Sync {
    /// The name by which users choose it, in lower case.
    fn name(&self) -> &'static str;

    /// One line for a list of formats.
    fn description(&self) -> &'static str;

    /// The extensions that choose this format for output, in lower case and without the dot.
    fn extensions(&self) -> &'static [&'static str];

    /// The extension of the files that a batch writes.
    fn output_extension(&self) -> &'static str {
        self.extensions().first().copied().unwrap_or(self.name())
    }

    /// Whether an output of this name, in lower case, is in this format, whatever its last extension says.
    fn takes_file_name(&self, _name: &str) -> bool {
        false
    }

    /// Whether an output with this extension is a folder's worth of files, so that its folder is made if it is not there.
    fn fills_folder(&self, _extension: &str) -> bool {
        false
    }

    /// Whether it is for people to look at, so that findings are best written with the model that they are about.
    fn shows_context(&self) -> bool {
        false
    }

    /// The extensions of the files that hold part of an input beside it, in lower case. See
    /// [`Input::side_file`].
    fn side_extensions(&self) -> &'static [&'static str] {
        &[]
    }

    /// Whether a `.prj` and a world file beside an input say where it lies, as ArcGIS keeps them
    /// beside models and drawings.
    fn is_placed_by_world_file(&self) -> bool {
        false
    }

    /// The other files of this format that belong to the one at `path`, and are read with it.
    fn companions(&self, _path: &Path) -> Vec<PathBuf> {
        Vec::new()
    }

    /// Whether it reads the folder at `path` as one input, which then has no bytes.
    fn reads_folder(&self, _path: &Path) -> bool {
        false
    }

    /// Whether the content is in this format. [`Input::head`] gives its start as text.
    fn sniff(&self, _input: &Input<'_>) -> bool {
        false
    }

    /// Whether [`sniff`](Self::sniff) alone is proof. If not, a batch takes only the files that
    /// have one of the format's extensions too.
    fn is_known_by_content(&self) -> bool {
        true
    }

    /// Reads the input into the model.
    fn read(
        &self,
        _input: &Input<'_>,
        _options: &ReadOptions,
        _report: &mut Report,
    ) -> Result<Document> {
        Err(Error::unsupported(format!(
            "{} can be written but not read",
            self.name()
        )))
    }

    /// What the writer carries with these options. The pipeline reports all else that a document
    /// has, and verifying expects no more back.
    ///
    /// A format that declares nothing reports its own losses.
    fn carries(&self, _options: &WriteOptions) -> Option<Carries> {
        None
    }

    /// Whether an earlier output may have left a file whose name is its stem and then `ending`.
    /// Such files are named in a warning if they are not written again.
    fn may_have_left(&self, _ending: &str) -> bool {
        false
    }

    /// Writes the document. The same document and options must give the same bytes.
    fn write(
        &self,
        _document: &Document,
        _output: &mut Output<'_>,
        _options: &WriteOptions,
        _report: &mut Report,
    ) -> Result<()> {
        Err(Error::unsupported(format!(
            "{} can be read but not written",
            self.name()
        )))
    }
}

/// The content to read.
#[derive(Debug, Clone, Copy)]
pub struct Input<'a> {
    bytes: &'a [u8],
    path: Option<&'a Path>,
}

impl<'a> Input<'a> {
    /// How many bytes [`head`](Self::head) looks at.
    pub const HEAD_SIZE: usize = 1 << 16;

    /// Input of these bytes.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, path: None }
    }

    /// The same input, known to be the file at `path`.
    pub fn at(self, path: &'a Path) -> Self {
        Self {
            path: Some(path),
            ..self
        }
    }

    /// The file's name without its extension. A stream has none.
    pub fn stem(&self) -> Option<String> {
        Some(self.path?.file_stem()?.to_string_lossy().into_owned())
    }

    /// The file beside this one that has `extension`, for a format that is made of several.
    pub fn side_file(&self, extension: &str) -> Result<Option<Vec<u8>>> {
        Ok(self
            .path
            .and_then(|path| file_beside(path, extension))
            .map(std::fs::read)
            .transpose()?)
    }

    /// The file or folder. A stream has none.
    pub fn path(&self) -> Option<&'a Path> {
        self.path
    }

    /// The whole content.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The first 64 kB as text, whatever the encoding, without a byte order mark or leading space.
    pub fn head(&self) -> String {
        crate::text::decode_loosely(&self.bytes[..self.bytes.len().min(Self::HEAD_SIZE)])
            .trim_start()
            .to_owned()
    }

    /// Whether the text is JSON after a comment or a code fence, which no reader takes.
    pub fn has_text_before_json(&self) -> bool {
        let head = self.head();
        let is_remark = |line: &&str| {
            line.is_empty()
                || ["//", "/*", "#", "```"]
                    .iter()
                    .any(|mark| line.starts_with(mark))
        };
        let content = head.lines().map(str::trim).find(|line| !is_remark(line));
        let is_json = content.is_some_and(|line| line == "{" || line.starts_with("{\""));
        is_json && !head.starts_with('{')
    }
}

/// The file beside `path` that has `extension` in small letters or in capitals, if there is one.
pub fn file_beside(path: &Path, extension: &str) -> Option<PathBuf> {
    let spellings = [extension.to_owned(), extension.to_ascii_uppercase()];
    spellings
        .into_iter()
        .map(|extension| path.with_extension(extension))
        .find(|path| path.is_file())
}

/// Where a writer puts its bytes. It is buffered, and appears under its name only if the writer
/// succeeds.
pub struct Output<'a> {
    sink: &'a mut dyn Write,
    extension: String,
    stem: Option<String>,
    side_files: Vec<SideFile>,
}

/// What follows the output's stem in a side file's name, and its bytes, or `None` if no such file
/// may remain.
pub type SideFile = (String, Option<Vec<u8>>);

impl<'a> Output<'a> {
    /// Output to `sink`, for a file with this extension. The extension may be empty.
    pub fn new(sink: &'a mut dyn Write, extension: &str) -> Self {
        Self {
            sink,
            extension: extension.to_ascii_lowercase(),
            stem: None,
            side_files: Vec::new(),
        }
    }

    /// The same output, known to be a file with this name before its extension.
    pub fn named(self, stem: &str) -> Self {
        Self {
            stem: Some(stem.to_owned()),
            ..self
        }
    }

    /// The file's name without its extension. A stream has none, and can have no side files.
    pub fn stem(&self) -> Option<&str> {
        self.stem.as_deref()
    }

    /// Adds a file that appears with the output, or with `None` one that an earlier output may have
    /// left and that goes.
    pub fn set_side_file(&mut self, ending: &str, bytes: Option<Vec<u8>>) {
        self.side_files.retain(|(known, _)| known != ending);
        self.side_files.push((ending.to_owned(), bytes));
    }

    /// The side files that the writer has set.
    pub fn into_side_files(self) -> Vec<SideFile> {
        self.side_files
    }

    /// The extension in lower case, for a format with several forms.
    pub fn extension(&self) -> &str {
        &self.extension
    }
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.sink.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}
