//! What a column can be for.

/// What the cells of a column hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quantity {
    Text,
    Length,
    Station,
    Angle,
    Gradient,
}

macro_rules! roles {
    ($($role:ident $name:literal $quantity:ident $meaning:literal,)*) => {
        /// What a column is for.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Role {
            $(#[doc = $meaning] $role,)*
        }

        impl Role {
            /// Every role.
            pub const ALL: &[Self] = &[$(Self::$role,)*];

            /// The name by which users give it, which is also a heading for it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$role => $name,)*
                }
            }

            pub(crate) fn quantity(self) -> Quantity {
                match self {
                    $(Self::$role => Quantity::$quantity,)*
                }
            }
        }
    };
}

roles! {
    X "x" Length "The easting.",
    Y "y" Length "The northing.",
    Z "z" Length "The height above the datum.",
    Longitude "longitude" Angle "The longitude.",
    Latitude "latitude" Angle "The latitude.",
    Wkt "wkt" Text "Geometry as well-known text.",
    Crs "crs" Text "The CRS of the coordinates.",
    Station "station" Station "The chainage.",
    Kilometre "kilometre" Station "The kilometre post, or the chainage in kilometres.",
    Metres "metres" Length "The metres after a kilometre post.",
    StartStation "start_station" Station "Where something starts.",
    EndStation "end_station" Station "Where it ends.",
    Distance "distance" Length "The distance from the alignment's start.",
    Offset "offset" Length "The offset, to the left unless a side is given.",
    EndOffset "end_offset" Length "The offset at the end.",
    OffsetLeft "offset_left" Length "An offset to the left.",
    OffsetRight "offset_right" Length "An offset to the right.",
    Side "side" Text "The side of the track, or the hand of a curve.",
    Rise "rise" Length "The height above the profile.",
    Rotation "rotation" Angle "The turn from the alignment's direction, anticlockwise.",
    Name "name" Text "The name.",
    Type "type" Text "What it is.",
    PredefinedType "predefined_type" Text "IFC's word for what it is.",
    Entity "entity" Text "The IFC class of a segment.",
    Class "class" Text "The IFC class of an element.",
    Alignment "alignment" Text "The alignment's name.",
    StartX "start_x" Length "The easting of a segment's start.",
    StartY "start_y" Length "The northing of a segment's start.",
    Direction "direction" Angle "The direction, anticlockwise from east.",
    Bearing "bearing" Angle "The direction, clockwise from north.",
    Radius "radius" Length "The radius of an arc or a vertical curve.",
    StartRadius "start_radius" Length "The radius at the start.",
    EndRadius "end_radius" Length "The radius at the end.",
    Length "length" Length "The length.",
    Parameter "parameter" Length "A clothoid's parameter A.",
    Height "height" Length "The height at a segment's start.",
    Gradient "gradient" Gradient "A constant gradient.",
    StartGradient "start_gradient" Gradient "The gradient at the start.",
    EndGradient "end_gradient" Gradient "The gradient at the end.",
    StartLeft "start_left" Length "The left rail's height at the start.",
    EndLeft "end_left" Length "The left rail's height at the end.",
    StartRight "start_right" Length "The right rail's height at the start.",
    EndRight "end_right" Length "The right rail's height at the end.",
    Cant "cant" Length "How much higher the outer rail is.",
    CantLeft "cant_left" Length "The left rail's height.",
    CantRight "cant_right" Length "The right rail's height.",
    Gauge "gauge" Length "The gauge.",
    RailHeadDistance "rail_head_distance" Length "The distance between the rails' centres.",
    Pi "pi" Text "The name of an intersection point.",
    Pvi "pvi" Text "The name of a point of vertical intersection.",
    Transition "transition" Length "The length of both transitions.",
    TransitionIn "transition_in" Length "The length of the transition into a curve.",
    TransitionOut "transition_out" Length "The length of the transition out of it.",
    CurveLength "curve_length" Length "The length of a vertical curve.",
}

impl Role {
    /// The role of this [name](Self::name).
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|role| role.name().eq_ignore_ascii_case(name))
    }

    /// Whether its cells hold a length, a station, an angle or a gradient.
    pub fn is_numeric(self) -> bool {
        self.quantity() != Quantity::Text
    }
}
