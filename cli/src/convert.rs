use chainage::{Destination, Registry, Report, Result};
use serde_json::json;

use crate::arguments::{Convert, is_standard, with_origin};
use crate::console::{self, Console};

pub(crate) fn run(arguments: &Convert, registry: &Registry, console: &Console) -> Result<()> {
    let (options, mut report, mut stdout) = (arguments.options(), Report::new(), std::io::stdout());
    let destination = if is_standard(&arguments.output) {
        Destination::Stream(&mut stdout)
    } else {
        Destination::Path(&arguments.output)
    };
    let result =
        with_origin(&arguments.input, |origin| registry.convert(origin, destination, &options, &mut report));
    console.report(&report);
    if let Some(path) = &arguments.report {
        let entries =
            json!({"entries": report.entries(), "error": result.as_ref().err().map(ToString::to_string)});
        chainage::write_file(path, console::json(&entries)?.as_bytes(), options.overwrite)?;
    }
    result
}
