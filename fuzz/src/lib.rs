//! What every fuzz target does with its input. Any error is fine; a panic, a hang or a flood of
//! memory is not.

use chainage::mappings::Mapping;
use chainage::{Destination, Options, Origin, Registry, Report, TargetCrs};

/// Reads the bytes, and writes what they hold in one format, which their length picks.
pub fn convert(mut bytes: &[u8], from: Option<&str>, mapping: Option<Mapping>) {
    let formats = [
        "ifc", "landxml", "geojson", "gml", "infragml", "inspire", "csv", "html",
    ];
    let registry = Registry::default();
    let mut options = Options::default();
    let mut report = Report::new();
    options.from = from.map(str::to_owned);
    options.read.mapping = mapping;
    options.to = Some(formats[bytes.len() % formats.len()].to_owned());
    options.write.target_crs = TargetCrs::Native;
    options.write.tolerance = Some(0.1);
    let destination = Destination::Stream(&mut std::io::sink());
    _ = registry.convert(
        Origin::Stream(&mut bytes),
        destination,
        &options,
        &mut report,
    );
}
