use crate::{DAffine3, DQuat, DVec2, DVec3, LengthUnit};

/// Where an engineering frame lies on Earth.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Georeference {
    /// From the engineering frame to the map.
    pub conversion: MapConversion,
    /// The map's CRS, if known. It is always projected.
    pub crs: Option<Crs>,
    /// Set where the source gave only a longitude and latitude. `crs` is then a local grid on that
    /// point.
    pub tangent_origin: Option<TangentOrigin>,
    /// The CRS that a GIS source's coordinates were in before they were projected onto `crs`,
    /// because it is geographic or a map of the whole world.
    pub projected_from: Option<Crs>,
}

/// A coordinate reference system, with the facts about it that need no PROJ.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Crs {
    /// The horizontal CRS: an authority code such as `EPSG:2056`, or WKT.
    pub horizontal: String,
    /// The vertical CRS, in the same forms.
    pub vertical: Option<String>,
    /// The one code for both, where the source named a compound or 3D CRS by a code.
    pub compound: Option<String>,
    /// The name for people.
    pub name: String,
    /// Whether coordinates are degrees of longitude and latitude.
    pub geographic: bool,
    /// The unit of eastings and northings.
    pub unit: LengthUnit,
    /// The unit of heights.
    pub height_unit: LengthUnit,
    /// For a geographic CRS, the degrees in one unit of its coordinates: 0.9 for grads.
    pub angle_unit: f64,
    /// Whether a GIS has its axes in a left-handed order, as Krovak's southing and westing are. The
    /// model has them the other way round, so that left stays left.
    pub is_left_handed: bool,
    /// Whether its vertical axis points down. The model's heights always count upwards.
    pub has_depths: bool,
    /// Whether its heights are above the ellipsoid.
    pub has_ellipsoidal_heights: bool,
    /// The decimal year at which coordinates hold, on a datum in which the ground moves.
    pub epoch: Option<f64>,
}

impl Crs {
    /// A projected CRS in metres, with no vertical CRS. Nothing is checked; `chainage-crs` resolves
    /// real input.
    pub fn new(horizontal: &str, name: &str) -> Self {
        Self {
            horizontal: horizontal.to_owned(),
            vertical: None,
            compound: None,
            name: name.to_owned(),
            geographic: false,
            unit: LengthUnit::METRE,
            height_unit: LengthUnit::METRE,
            angle_unit: 1.0,
            is_left_handed: false,
            has_depths: false,
            has_ellipsoidal_heights: false,
            epoch: None,
        }
    }

    /// What stands for the CRS of coordinates of which only the unit is known.
    pub fn unnamed(unit: LengthUnit) -> Self {
        Self {
            unit,
            height_unit: unit,
            ..Self::new("", "")
        }
    }

    /// The code of the horizontal CRS, unless it is WKT.
    pub fn horizontal_code(&self) -> Option<&str> {
        as_code(&self.horizontal)
    }

    /// The code of the vertical CRS, unless it is WKT or absent.
    pub fn vertical_code(&self) -> Option<&str> {
        as_code(self.vertical.as_deref()?)
    }

    /// The code of the whole CRS, such as `EPSG:2056+5728`, if every part has one.
    pub fn code(&self) -> Option<String> {
        if self.compound.is_some() {
            return self.compound.clone();
        }
        let horizontal = self.horizontal_code()?;
        if self.vertical.is_none() {
            return Some(horizontal.to_owned());
        }
        let vertical = self.vertical_code()?;
        Some(match vertical.strip_prefix("EPSG:") {
            Some(number) if horizontal.starts_with("EPSG:") => format!("{horizontal}+{number}"),
            _ => format!("{horizontal}+{vertical}"),
        })
    }

    /// Whether its [`code`](Self::code) says all of it. A projection with ellipsoidal heights
    /// seldom has one that does.
    pub fn is_named_by_code(&self) -> bool {
        self.code().is_some() && (self.compound.is_some() || !self.has_ellipsoidal_heights)
    }

    /// The code if there is one, and the name otherwise.
    pub fn label(&self) -> String {
        self.code().unwrap_or_else(|| self.name.clone())
    }

    /// Whether it says what heights are measured from.
    pub fn has_heights(&self) -> bool {
        self.vertical.is_some() || self.compound.is_some() || self.has_ellipsoidal_heights
    }

    /// The model's point for the coordinates that a GIS has in this CRS: in metres, right-handed
    /// and with heights upwards. Degrees stay as they are.
    pub fn to_model(&self, coordinates: DVec3) -> DVec3 {
        self.in_other_order(coordinates * self.axis_units())
    }

    /// The coordinates that a GIS has for a point of the model.
    pub fn to_coordinates(&self, point: DVec3) -> DVec3 {
        self.in_other_order(point) / self.axis_units()
    }

    /// From the model's order of the axes to a GIS's, or back.
    pub fn in_other_order(&self, point: DVec3) -> DVec3 {
        if self.is_left_handed {
            DVec3::new(point.y, point.x, point.z)
        } else {
            point
        }
    }

    /// `point` with the longitude, of all that name it, that is nearest to the `neighbour`'s. In a
    /// projected CRS it stays as it is.
    pub fn beside(&self, neighbour: DVec3, point: DVec3) -> DVec3 {
        if !self.geographic {
            return point;
        }
        let full_turn = 360.0 / self.angle_unit;
        point.with_x(point.x + ((neighbour.x - point.x) / full_turn).round() * full_turn)
    }

    fn axis_units(&self) -> DVec3 {
        let upwards = if self.has_depths { -1.0 } else { 1.0 };
        DVec3::new(
            self.unit.metres(),
            self.unit.metres(),
            upwards * self.height_unit.metres(),
        )
    }
}

fn as_code(definition: &str) -> Option<&str> {
    (!definition.contains(['[', ' '])).then_some(definition)
}

/// The point of a geographic CRS at which a model's frame touches the Earth.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct TangentOrigin {
    /// The geographic CRS.
    pub crs: Crs,
    /// Longitude and latitude, in degrees.
    pub position: DVec2,
}

impl TangentOrigin {
    /// The origin at `position`, in degrees of `crs`.
    pub fn new(crs: Crs, position: DVec2) -> Self {
        Self { crs, position }
    }
}

/// Scale, then rotate about the vertical, then translate. Both sides are in metres.
///
/// ```
/// use chainage_model::{DVec3, MapConversion};
///
/// // The engineering x axis points north.
/// let origin = DVec3::new(2_600_000.0, 1_200_000.0, 400.0);
/// let conversion = MapConversion { origin, rotation: 90_f64.to_radians(), scale: DVec3::ONE };
/// let on_map = conversion.apply(DVec3::X * 10.0);
/// assert!(on_map.distance(origin + DVec3::Y * 10.0) < 1e-9);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct MapConversion {
    /// The map position of the engineering origin.
    pub origin: DVec3,
    /// The direction of the engineering x axis on the map, anticlockwise from east.
    pub rotation: f64,
    /// The true scale factor along each engineering axis, with no change of unit in it.
    pub scale: DVec3,
}

impl MapConversion {
    /// Engineering coordinates are map coordinates.
    pub const IDENTITY: Self = Self {
        origin: DVec3::ZERO,
        rotation: 0.0,
        scale: DVec3::ONE,
    };

    /// The map position of an engineering point. A `z` of NaN stays so, and does not spread.
    pub fn apply(&self, point: DVec3) -> DVec3 {
        let scaled = point * self.scale;
        DVec2::from_angle(self.rotation)
            .rotate(scaled.truncate())
            .extend(scaled.z)
            + self.origin
    }

    /// The engineering position of a map point.
    pub fn invert(&self, point: DVec3) -> DVec3 {
        let moved = point - self.origin;
        DVec2::from_angle(-self.rotation)
            .rotate(moved.truncate())
            .extend(moved.z)
            / self.scale
    }

    /// The conversion as one transform.
    pub fn to_affine(&self) -> DAffine3 {
        DAffine3::from_scale_rotation_translation(
            self.scale,
            DQuat::from_rotation_z(self.rotation),
            self.origin,
        )
    }

    /// The map direction of an engineering direction.
    pub fn direction(&self, direction: f64) -> f64 {
        if self.is_conformal() {
            return direction + self.rotation;
        }
        (DVec2::from_angle(direction) * self.scale.truncate()).to_angle() + self.rotation
    }

    /// Whether circles in plan stay circles.
    pub fn is_conformal(&self) -> bool {
        self.scale.x == self.scale.y
    }

    /// Whether all lengths are kept.
    pub fn is_rigid(&self) -> bool {
        self.scale == DVec3::ONE
    }
}

impl Default for MapConversion {
    fn default() -> Self {
        Self::IDENTITY
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scales_before_it_rotates() {
        let conversion = MapConversion {
            origin: DVec3::new(100.0, 200.0, 10.0),
            rotation: std::f64::consts::FRAC_PI_2,
            scale: DVec3::new(2.0, 3.0, 4.0),
        };
        let on_map = conversion.apply(DVec3::ONE);
        assert!(on_map.abs_diff_eq(DVec3::new(97.0, 202.0, 14.0), 1e-12));
        assert!(conversion.invert(on_map).abs_diff_eq(DVec3::ONE, 1e-12));
    }
}
