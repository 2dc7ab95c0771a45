/// A choice of the caller's that would mend an error or a warning.
///
/// Messages say in plain words what to do. Each front end adds its own name for the setting, such
/// as a flag or a keyword argument.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setting {
    /// The CRS of the input.
    SourceCrs,
    /// The CRS to write in.
    TargetCrs,
    /// Writing in the source's own coordinates.
    NativeCrs,
    /// The output's format.
    OutputFormat,
    /// The unit of lengths.
    Units,
    /// How far a polyline may lie from its curve.
    Tolerance,
    /// The layers to write.
    Layers,
    /// Reading several inputs as one.
    Merge,
    /// Failing on a loss.
    Strict,
    /// Replacing an existing output.
    Overwrite,
    /// What stands for an element in a GIS.
    Shape,
    /// The unit of a drawing.
    SourceUnit,
    /// Where a model without georeferencing lies.
    Origin,
    /// What the columns of a table are for.
    Columns,
    /// The encoding of a text.
    Encoding,
    /// The sheet of a workbook.
    Sheet,
}
