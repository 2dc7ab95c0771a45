//! CityGML 1.0 to 3.0 in, and 3.0 out. `chainage_features::city` says what the objects mean.

mod appearance;
mod attributes;
mod read;
mod write;

use chainage_core::{Carries, Format, Input, Output, ReadOptions, Result, WriteOptions, xml};
use chainage_features::city::{self, City};
use chainage_model::{Document, Report};

/// The types that CityGML and CityJSON call differently, in that order.
const SYNONYMS: [(&str, &str); 7] = [
    ("GenericOccupiedSpace", "GenericCityObject"),
    ("Square", "TransportSquare"),
    ("HollowSpace", "TunnelHollowSpace"),
    ("Room", "BuildingRoom"),
    ("IntBuildingInstallation", "BuildingInstallation"),
    ("IntTunnelInstallation", "TunnelInstallation"),
    ("IntBridgeInstallation", "BridgeInstallation"),
];

/// The CityGML format.
#[derive(Debug, Clone, Copy, Default)]
pub struct CityGml;

impl Format for CityGml {
    fn name(&self) -> &'static str {
        "citygml"
    }

    fn description(&self) -> &'static str {
        "CityGML 1.0 to 3.0; writes 3.0"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["citygml"]
    }

    fn output_extension(&self) -> &'static str {
        "gml"
    }

    fn sniff(&self, input: &Input<'_>) -> bool {
        xml::root_name(&input.head()).is_some_and(|root| root.eq_ignore_ascii_case("CityModel"))
    }

    fn read(
        &self,
        input: &Input<'_>,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<Document> {
        let city = read::city(&crate::read::tree(input, report)?, options, report)?;
        city.into_document(options, report)
    }

    fn carries(&self, options: &WriteOptions) -> Option<Carries> {
        Some(city::carries(options))
    }

    fn may_have_left(&self, ending: &str) -> bool {
        crate::is_schema(ending)
    }

    fn write(
        &self,
        document: &Document,
        output: &mut Output<'_>,
        options: &WriteOptions,
        report: &mut Report,
    ) -> Result<()> {
        write::city(&City::of(document, options, report)?, output, report)
    }
}

/// Turns a 4 by 4 matrix for eastings first into one for northings first, or back.
fn swap_axes(matrix: &mut [f64; 16]) {
    for column in 0..4 {
        matrix.swap(column, column + 4);
    }
    for row in 0..4 {
        matrix.swap(4 * row, 4 * row + 1);
    }
}
