//! The command line: arguments in, messages out. The work is the library's.
//!
//! [`run`] is the whole program, so that the Python package can offer it too. `arguments` defines
//! the flags. `convert`, `inspect` and `examine` each turn a few commands into library calls.
//! `console` prints, and `hints` adds the flags that the library's messages leave out.
//!
//! ```
//! let exit_code = chainage_cli::run(["chainage", "formats"].map(Into::into));
//! assert_eq!(exit_code, 0);
//! ```

mod arguments;
mod console;
mod convert;
mod digest;
mod examine;
mod hints;
mod inspect;
mod progress;

use std::ffi::OsString;
use std::io::Write;

use chainage::{ErrorKind, Registry, Result};
use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Command};
use self::console::Console;

const DONE: u8 = 0;
const FAILED: u8 = 1;
const BAD_USAGE: u8 = 2;

/// Runs the command line, whose first word is the program's name, and returns the exit code.
pub fn run(words: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments = match Arguments::try_parse_from(words) {
        Ok(arguments) => arguments,
        Err(error) => {
            _ = error.print();
            return error.exit_code() as u8;
        }
    };

    let console = Console {
        quiet: arguments.quiet,
    };
    match execute(arguments.command, &console) {
        Ok(true) => DONE,
        Ok(false) => FAILED,
        // Whoever closed the pipe has all that they wanted.
        Err(error) if error.kind() == ErrorKind::ClosedPipe => DONE,
        Err(error) => {
            console.error(hints::error_text(&error));
            if error.kind() == ErrorKind::Usage {
                BAD_USAGE
            } else {
                FAILED
            }
        }
    }
}

/// Returns false if the command ran, and found a fault or a difference.
fn execute(command: Command, console: &Console) -> Result<bool> {
    let registry = &Registry::default();
    match command {
        Command::Convert(arguments) => {
            return convert::run(&arguments, arguments.options()?, registry, console);
        }
        Command::Build(mut arguments) => {
            arguments.convert.merge |= arguments.convert.input.len() > 1;
            return convert::run(&arguments.convert, arguments.options()?, registry, console);
        }
        Command::Templates { name } => inspect::templates(name.as_deref())?,
        Command::Fit(mut arguments) => {
            arguments.fit = true;
            return convert::run(&arguments, arguments.options()?, registry, console);
        }
        Command::Check(arguments) => return examine::check(&arguments, registry),
        Command::Diff(arguments) => return examine::diff(&arguments, registry, console),
        Command::Locate(arguments) => examine::locate(&arguments, registry, console)?,
        Command::Info(arguments) => inspect::info(&arguments, registry, console)?,
        Command::Sample(arguments) => inspect::sample(&arguments, registry, console)?,
        Command::Mappings { name } => inspect::mappings(name.as_deref())?,
        Command::Headings => console::print(chainage::HEADINGS)?,
        Command::Formats => inspect::formats(registry)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "chainage", &mut script);
            std::io::stdout().write_all(&script)?;
        }
        Command::Man { folder } => clap_mangen::generate_to(Arguments::command(), folder)?,
    }
    Ok(true)
}
