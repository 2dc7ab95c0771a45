//! What every fuzz target does with its input. Any error is fine; a panic, a hang or a flood of
//! memory is not.

pub mod solids;
pub mod workbook;

use std::sync::LazyLock;

use chainage::mappings::Mapping;
use chainage::{Destination, Options, Origin, Registry, Report, TargetCrs};

/// The writers that need neither PROJ nor a file.
const OUTPUTS: [&str; 12] = [
    "ifc", "landxml", "geojson", "gml", "infragml", "csv", "dxf", "glb", "cityjson", "citygml",
    "svg", "ifcowl",
];

/// Coarse meshes keep a run fast.
const TOLERANCE: f64 = 0.1;

static REGISTRY: LazyLock<Registry> = LazyLock::new(|| {
    // Handing work to other threads costs more than so small an input does.
    _ = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .use_current_thread()
        .build_global();
    Registry::default()
});

/// Reads the bytes, and writes what they hold in one format, which their length picks.
pub fn convert(mut bytes: &[u8], from: Option<&str>, mapping: Option<Mapping>) {
    let mut options = Options::default();
    options.from = from.map(str::to_owned);
    options.read.mapping = mapping;
    options.to = Some(OUTPUTS[bytes.len() % OUTPUTS.len()].to_owned());
    options.write.target_crs = TargetCrs::Native;
    options.write.tolerance = Some(TOLERANCE);
    let destination = Destination::Stream(&mut std::io::sink());
    _ = REGISTRY.convert(
        Origin::Stream(&mut bytes),
        destination,
        &options,
        &mut Report::new(),
    );
}
