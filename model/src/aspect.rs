//! The parts of the model, as a format carries them or not.

macro_rules! aspects {
    ($($name:ident => $phrase:literal,)*) => {
        /// One part of the model. A writer declares which it carries, and a difference says which
        /// it is in.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Aspect {
            $(#[doc = concat!("The ", $phrase, ".")] $name,)*
        }

        impl Aspect {
            /// Every aspect.
            pub const ALL: &[Self] = &[$(Self::$name,)*];

            /// What a report calls it, in the plural.
            pub fn phrase(self) -> &'static str {
                match self {
                    $(Self::$name => $phrase,)*
                }
            }
        }
    };
}

aspects! {
    Project => "project details",
    Unit => "units of length",
    Alignments => "alignments",
    Plan => "courses in plan",
    Design => "design parameters",
    Heights => "profiles",
    FurtherProfiles => "further profiles",
    Cant => "cant layouts",
    Pivot => "pivots of cant",
    Gauge => "gauges",
    Chainage => "chainages",
    Referents => "referents",
    Speeds => "design speeds",
    PartDetails => "details of layouts and segments",
    Elements => "elements",
    ShapelessElements => "elements without geometry",
    Groups => "groups",
    Id => "ids",
    Name => "names",
    Description => "descriptions",
    Properties => "properties",
    Attributes => "attributes",
    PropertyUnits => "units of properties",
    Measures => "measures and kinds of properties",
    Class => "classes",
    Role => "roles",
    Discipline => "disciplines",
    Classifications => "classification codes",
    ClassificationDetails => "titles and addresses of classifications",
    Type => "type names",
    TypeDetails => "ids and descriptions of types",
    Materials => "materials",
    MaterialDetails => "categories and thicknesses of materials",
    Tree => "places in the tree",
    Attachment => "kinds of attachment",
    References => "references of spatial elements",
    Membership => "memberships of elements",
    OtherMembership => "memberships of alignments and groups",
    Connections => "connections",
    Interferences => "interferences",
    Along => "ties to a station",
    Orientation => "orientations",
    Flatness => "marks for missing heights",
    Layer => "layers",
    Extent => "places of elements",
    Shape => "shapes",
    Solids => "solids that are no upright prisms",
    Curves => "arcs and spirals of lines",
    Colours => "colours",
    Sections => "cross sections",
    Terrain => "terrain surfaces",
    Holes => "holes in terrain, as distinct from voids",
    SparePoints => "terrain points that no triangle uses",
    TerrainLines => "break lines and boundaries",
    TerrainLineDetails => "details of terrain lines",
    Styles => "names of styles and colours of faces",
    PresentationLayer => "presentation layers",
    Views => "axes, footprints and clearances beside a body",
    Spans => "ranges of chainage",
    LineNames => "names of string lines",
}

/// A set of aspects.
///
/// ```
/// use chainage_model::{Aspect, Aspects};
///
/// const DRAWING: Aspects = Aspects::of(&[Aspect::Plan, Aspect::Heights]);
/// assert!(DRAWING.contains(Aspect::Plan));
/// assert!(DRAWING.others().contains(Aspect::Cant));
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Aspects(u128);

impl Aspects {
    /// Every aspect. A format lists its own instead, so that a new aspect is a loss until the
    /// format says otherwise.
    pub const ALL: Self = Self::of(Aspect::ALL);

    /// The set of these.
    pub const fn of(aspects: &[Aspect]) -> Self {
        let mut bits = 0;
        let mut index = 0;
        while index < aspects.len() {
            bits |= 1 << aspects[index] as u32;
            index += 1;
        }
        Self(bits)
    }

    /// This set and those aspects.
    #[must_use]
    pub const fn with(self, aspects: &[Aspect]) -> Self {
        Self(self.0 | Self::of(aspects).0)
    }

    /// This set less those aspects.
    #[must_use]
    pub const fn without(self, aspects: &[Aspect]) -> Self {
        Self(self.0 & !Self::of(aspects).0)
    }

    /// The aspects that are not in this set.
    #[must_use]
    pub const fn others(self) -> Self {
        Self(Self::ALL.0 & !self.0)
    }

    /// Whether `aspect` is in it.
    pub const fn contains(self, aspect: Aspect) -> bool {
        self.0 >> aspect as u32 & 1 == 1
    }
}
