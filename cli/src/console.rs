//! Data goes to stdout and messages to stderr.

use std::fmt::Display;
use std::io::{self, Write};

use chainage::{Report, Result};

use crate::digest;

pub(crate) struct Console {
    pub(crate) quiet: bool,
}

impl Console {
    pub(crate) fn say(&self, message: impl Display) {
        if !self.quiet {
            _ = writeln!(io::stderr(), "{}", printable(&message.to_string()));
        }
    }

    pub(crate) fn report(&self, report: &Report) {
        for line in digest::lines(report.entries()) {
            self.say(line);
        }
    }

    pub(crate) fn error(&self, error: impl Display) {
        Self { quiet: false }.say(format_args!("error: {error}"));
    }
}

/// Prints text for people.
pub(crate) fn print(text: impl Display) -> Result<()> {
    for line in text.to_string().lines() {
        writeln!(io::stdout(), "{}", printable(line))?;
    }
    Ok(())
}

pub(crate) fn json(value: &impl serde::Serialize) -> Result<String> {
    Ok(serde_json::to_string_pretty(value).map_err(io::Error::from)? + "\n")
}

pub(crate) fn print_json(value: &impl serde::Serialize) -> Result<()> {
    Ok(io::stdout().write_all(json(value)?.as_bytes())?)
}

/// A name from a file must not be able to steer the terminal.
fn printable(text: &str) -> String {
    text.chars()
        .map(|character| {
            if character.is_control() {
                char::REPLACEMENT_CHARACTER
            } else {
                character
            }
        })
        .collect()
}
