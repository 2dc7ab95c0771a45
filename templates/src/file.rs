//! The TOML of a template, and errors that name their line in it.

use chainage_core::{Error, Result};
use chainage_mappings::MappingError;
use serde::de::DeserializeOwned;
use toml::Spanned;

use crate::TEMPLATE_VERSION;

/// What is wrong, and at which byte of the file.
pub(crate) struct Fault {
    offset: usize,
    cause: String,
}

impl Fault {
    pub(crate) fn at<T>(place: &Spanned<T>, cause: impl Into<String>) -> Self {
        Self {
            offset: place.span().start,
            cause: cause.into(),
        }
    }

    pub(crate) fn in_text(self, text: &str) -> Error {
        as_error(MappingError::at(text, self.offset, self.cause))
    }
}

fn as_error(error: MappingError) -> Error {
    Error::invalid(error.cause).at(format_args!("line {}", error.line))
}

pub(crate) fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    chainage_mappings::parse_versioned(text, TEMPLATE_VERSION).map_err(as_error)
}
