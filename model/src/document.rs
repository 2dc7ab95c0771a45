use crate::{Alignment, Details, Georeference, LengthUnit};

/// Everything that one file holds, in the source's engineering frame.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Document {
    /// The project's id, name and properties.
    pub details: Details,
    /// Where the document was read from.
    pub source: Source,
    /// Where the engineering frame lies on Earth.
    pub georeference: Georeference,
    /// The source's unit. The model itself is in metres; this is remembered for writing.
    pub length_unit: LengthUnit,
    /// The alignments, in source order.
    pub alignments: Vec<Alignment>,
}

impl Document {
    /// The unit that lengths come out in: the one asked for, else the CRS's, else the source's.
    pub fn output_unit(&self, requested: Option<LengthUnit>) -> LengthUnit {
        requested.or(self.georeference.crs.as_ref().map(|crs| crs.unit)).unwrap_or(self.length_unit)
    }
}

/// The format that a document was read from.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Source {
    /// The format's name, such as `landxml`.
    pub format: String,
    /// The version or schema that the file states, such as `1.2` or `IFC4X3_ADD2`.
    pub version: Option<String>,
}
