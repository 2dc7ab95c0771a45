use std::fmt;

use chainage_model::{Code, Entry, Setting};

/// The result of reading, converting or writing.
pub type Result<T> = std::result::Result<T, Error>;

/// What went wrong, for programs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be opened, read or written.
    Io,
    /// The input is in no format that is registered.
    UnknownFormat,
    /// The input is damaged, cut short or contradicts itself.
    InvalidInput,
    /// The request is sound, but the format or the data cannot serve it.
    Unsupported,
    /// A coordinate reference system is missing, unknown or does not suit the coordinates.
    Crs,
    /// An option has a value that is not allowed.
    Usage,
    /// The output exists and may not be replaced.
    OutputExists,
    /// A strict conversion met a loss.
    Loss,
    /// The reader of the output closed it early.
    ClosedPipe,
}

/// An error that names the file, the place in it, the cause and the way out.
///
/// ```
/// use chainage_core::{Error, ErrorKind};
///
/// let error = Error::invalid("the radius is missing").at("line 12").in_file("line.xml").hint("export it again");
/// assert_eq!(error.kind(), ErrorKind::InvalidInput);
/// assert_eq!(error.to_string(), "line.xml: line 12: the radius is missing; export it again");
/// ```
#[derive(Debug)]
pub struct Error(Box<Inner>);

#[derive(Debug)]
struct Inner {
    kind: ErrorKind,
    file: Option<String>,
    place: Option<String>,
    cause: String,
    hint: Option<String>,
    settings: &'static [Setting],
}

impl Error {
    /// An error of `kind`.
    pub fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        Self(Box::new(Inner {
            kind,
            file: None,
            place: None,
            cause: cause.into(),
            hint: None,
            settings: &[],
        }))
    }

    /// An error of [`ErrorKind::InvalidInput`].
    pub fn invalid(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidInput, cause)
    }

    /// An error of [`ErrorKind::Unsupported`].
    pub fn unsupported(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, cause)
    }

    /// The input ends before its format says that it may.
    pub fn truncated(missing: &str) -> Self {
        Self::invalid(format!("the file is cut short: it ends before {missing}"))
            .hint("export or copy it again")
    }

    /// Names the file, unless one is named already.
    #[must_use]
    pub fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.0.file.get_or_insert_with(|| file.to_string());
        self
    }

    /// Names the line or entity, unless one is named already.
    #[must_use]
    pub fn at(mut self, place: impl fmt::Display) -> Self {
        self.0.place.get_or_insert_with(|| place.to_string());
        self
    }

    /// Names the way out.
    #[must_use]
    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// Names the settings that the way out takes, for a front end to put in its own words.
    #[must_use]
    pub fn mended_by(mut self, settings: &'static [Setting]) -> Self {
        self.0.settings = settings;
        self
    }

    /// The settings that the way out takes.
    pub fn settings(&self) -> &'static [Setting] {
        self.0.settings
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause alone.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// The line or entity.
    pub fn place(&self) -> Option<&str> {
        self.0.place.as_deref()
    }

    /// The report entry for a part of the input that this error cost, while the rest goes on.
    pub fn as_entry(&self, code: Code, what: &str) -> Entry {
        let entry = code.entry(format!("{what} is left out: {}", self.0.cause));
        match &self.0.place {
            Some(place) => entry.at(place),
            None => entry,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for part in self.0.file.iter().chain(&self.0.place) {
            write!(f, "{part}: ")?;
        }
        f.write_str(&self.0.cause)?;
        if let Some(hint) = &self.0.hint {
            write!(f, "; {hint}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        let closed = error.kind() == std::io::ErrorKind::BrokenPipe;
        Self::new(
            if closed {
                ErrorKind::ClosedPipe
            } else {
                ErrorKind::Io
            },
            error.to_string(),
        )
    }
}

impl From<chainage_model::InvalidGeometry> for Error {
    fn from(error: chainage_model::InvalidGeometry) -> Self {
        Self::invalid(error.to_string())
    }
}

impl From<chainage_crs::CrsError> for Error {
    fn from(error: chainage_crs::CrsError) -> Self {
        Self::new(ErrorKind::Crs, error.to_string())
    }
}
