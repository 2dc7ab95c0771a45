//! The command line: arguments in, messages out. The work is the library's.

mod arguments;
mod console;
mod convert;
mod inspect;

use std::ffi::OsString;

use chainage::{ErrorKind, Registry};
use clap::Parser;

use self::arguments::{Arguments, Command};
use self::console::Console;

/// Runs the command line, whose first word is the program's name, and returns the exit code.
pub fn run(words: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments = match Arguments::try_parse_from(words) {
        Ok(arguments) => arguments,
        Err(error) => {
            _ = error.print();
            return error.exit_code() as u8;
        }
    };
    let (registry, console) = (Registry::default(), Console { quiet: arguments.quiet });
    let result = match &arguments.command {
        Command::Convert(arguments) => convert::run(arguments, &registry, &console),
        Command::Info(arguments) => inspect::info(arguments, &registry, &console),
        Command::Sample(arguments) => inspect::sample(arguments, &registry, &console),
        Command::Formats => inspect::formats(&registry),
    };
    match result {
        Ok(()) => 0,
        // Whoever closed the pipe has all that they wanted.
        Err(error) if error.kind() == ErrorKind::ClosedPipe => 0,
        Err(error) => {
            console.error(&error);
            if error.kind() == ErrorKind::Usage { 2 } else { 1 }
        }
    }
}
