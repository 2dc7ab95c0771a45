//! The `chainage` command.

fn main() -> std::process::ExitCode {
    chainage_cli::run(std::env::args_os()).into()
}
