use crate::{Format, NativeMode, ReadOptions, TargetCrs, WriteOptions};

/// How to convert. Start from the default and set what you need.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The input's format, in place of what its content says.
    pub from: Option<String>,
    /// The output's format, in place of what its extension says.
    pub to: Option<String>,
    /// How to read.
    pub read: ReadOptions,
    /// How to write.
    pub write: WriteOptions,
    /// Whether polylines, or a list of points, are replaced by the design that fits them. The
    /// tolerance is [`WriteOptions::tolerance`], or else a centimetre.
    pub fit: bool,
    /// Adds a referent at each whole multiple of so many metres of station, and at each joint of a
    /// plan.
    pub referents: Option<f64>,
    /// Whether an element without a body gets a stand-in that shows which way it faces.
    pub markers: bool,
    /// What is built along the alignments.
    pub build: Option<crate::Build>,
    /// Whether each alignment gets a line on each surface that it crosses. One on an elevation grid
    /// is always added.
    pub ground: bool,
    /// Whether a profile or a cant may be read without its plan, for a caller that only describes
    /// the input.
    pub allows_loose_layouts: bool,
    /// Whether a conversion reads its output back and compares it. A difference is a loss.
    pub verify: bool,
    /// Whether a loss is an error, which leaves no output.
    pub strict: bool,
    /// Whether an existing output may be replaced.
    pub overwrite: bool,
    /// How far the conversion is.
    pub progress: crate::Progress,
}

/// Meshes follow their solids within this many metres, so that a depth is right to 5 mm.
const CLEARANCE_MESHES: f64 = 0.002;

impl Options {
    /// The same options, to read a document for [`check`](crate::check): the format's own rules are
    /// tested, and with `tests_clearance` meshes are fine enough to measure a depth.
    #[must_use]
    pub fn for_checking(mut self, tests_clearance: bool) -> Self {
        self.read.check_rules = true;
        self.read.native = NativeMode::Unreported;
        if tests_clearance {
            self.read.mesh_tolerance = Some(CLEARANCE_MESHES);
        }
        self
    }

    /// The options for reading, with what follows from those for writing.
    pub(crate) fn for_reading(&self) -> ReadOptions {
        let mut read = self.read.clone();
        if let TargetCrs::Crs(target) = &self.write.target_crs
            && !target.geographic
        {
            read.working_crs = read.working_crs.or_else(|| Some(target.clone()));
        }
        read.terrain_tolerance = read.terrain_tolerance.or(self.write.tolerance);
        // A footprint is simplified by the other half of the tolerance.
        read.mesh_tolerance = read
            .mesh_tolerance
            .or(self.write.tolerance.map(|tolerance| tolerance / 2.0));
        read
    }

    /// The options for a document that will be written in `format`, and nowhere else.
    pub(crate) fn towards(&self, format: &dyn Format) -> Self {
        let mut options = self.clone();
        if options.read.native == NativeMode::Keep {
            let family = format
                .carries(&self.write)
                .and_then(|carries| carries.native);
            options.read.native = family.map_or(NativeMode::Drop, NativeMode::For);
        }
        options
    }
}
