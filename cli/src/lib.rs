//! The command line: arguments in, messages out. The work is the library's.

mod arguments;
mod console;
mod convert;
mod examine;
mod inspect;

use std::ffi::OsString;
use std::io::Write;

use chainage::{ErrorKind, Registry};
use clap::{CommandFactory, Parser};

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
    let (registry, console) = (
        Registry::default(),
        Console {
            quiet: arguments.quiet,
        },
    );
    let result = match arguments.command {
        Command::Convert(arguments) => convert::run(&arguments, &registry, &console),
        Command::Fit(mut arguments) => {
            arguments.fit = true;
            convert::run(&arguments, &registry, &console)
        }
        Command::Check(arguments) => examine::check(&arguments, &registry),
        Command::Diff(arguments) => examine::diff(&arguments, &registry, &console),
        Command::Locate(arguments) => {
            examine::locate(&arguments, &registry, &console).map(|()| true)
        }
        Command::Info(arguments) => inspect::info(&arguments, &registry, &console).map(|()| true),
        Command::Sample(arguments) => {
            inspect::sample(&arguments, &registry, &console).map(|()| true)
        }
        Command::Mappings { name } => inspect::mappings(name.as_deref()).map(|()| true),
        Command::Formats => inspect::formats(&registry).map(|()| true),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "chainage", &mut script);
            std::io::stdout()
                .write_all(&script)
                .map(|()| true)
                .map_err(Into::into)
        }
        Command::Man { folder } => clap_mangen::generate_to(Arguments::command(), folder)
            .map(|()| true)
            .map_err(Into::into),
    };
    match result {
        Ok(is_fine) => u8::from(!is_fine),
        // Whoever closed the pipe has all that they wanted.
        Err(error) if error.kind() == ErrorKind::ClosedPipe => 0,
        Err(error) => {
            console.error(&error);
            if error.kind() == ErrorKind::Usage {
                2
            } else {
                1
            }
        }
    }
}
