//! End-to-end tests of the library, in one program so that PROJ is linked once.
//!
//! Tests marked `#[ignore]` need the reference files, in `../shared` or where `CHAINAGE_SHARED`
//! says.

mod comparing;
mod exchanges;
mod fitting;
mod formats;
mod geojson;
mod georeferencing;
mod gml;
mod ifc_alignments;
mod ifc_shapes;
mod manual;
mod mappings;
mod mutations;
mod published_tables;
mod random;
mod round_trips;
#[cfg(feature = "serde")]
mod stored;
mod support;
mod tables;
mod trust;
