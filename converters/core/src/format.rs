use std::io::{self, Write};

use chainage_model::{Document, Report};

use crate::{Error, ReadOptions, Result, WriteOptions};

/// A file format. Implement it and register it to add a format; no converter knows another.
///
/// A reader or writer records in the report whatever it assumes, repairs, approximates or leaves out.
pub trait Format: Send + Sync {
    /// The name for `--from` and `--to`, in lower case.
    fn name(&self) -> &'static str;

    /// One line for `chainage formats`.
    fn description(&self) -> &'static str;

    /// The extensions that choose this format for output, in lower case and without the dot.
    fn extensions(&self) -> &'static [&'static str];

    /// Whether the content is in this format. [`Input::head`] gives its start as text.
    fn sniff(&self, _input: &Input<'_>) -> bool {
        false
    }

    /// Reads the input into the model.
    fn read(&self, _input: &Input<'_>, _options: &ReadOptions, _report: &mut Report) -> Result<Document> {
        Err(Error::unsupported(format!("{} can be written but not read", self.name())))
    }

    /// Writes the document. The same document and options must give the same bytes.
    fn write(
        &self,
        _document: &Document,
        _output: &mut Output<'_>,
        _options: &WriteOptions,
        _report: &mut Report,
    ) -> Result<()> {
        Err(Error::unsupported(format!("{} can be read but not written", self.name())))
    }
}

/// The content to read.
#[derive(Debug, Clone, Copy)]
pub struct Input<'a> {
    bytes: &'a [u8],
}

impl<'a> Input<'a> {
    /// Input of these bytes.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes }
    }

    /// The whole content.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The first 64 kB as text, whatever the encoding, without a byte order mark or leading space.
    pub fn head(&self) -> String {
        crate::text::decode_loosely(&self.bytes[..self.bytes.len().min(1 << 16)]).trim_start().to_owned()
    }
}

/// Where a writer puts its bytes. It is buffered, and appears under its name only if the writer succeeds.
pub struct Output<'a> {
    sink: &'a mut dyn Write,
    extension: String,
}

impl<'a> Output<'a> {
    /// Output to `sink`, for a file with this extension. The extension may be empty.
    pub fn new(sink: &'a mut dyn Write, extension: &str) -> Self {
        Self { sink, extension: extension.to_ascii_lowercase() }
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
