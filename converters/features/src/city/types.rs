//! The types of city object that are written, and what each may hold.

use crate::Geometry;

/// A type of city object.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct CityType {
    /// Its name in CityJSON.
    pub name: &'static str,
    /// The type that it must be a part of.
    pub whole: Option<&'static str>,
    /// Whether its geometry may be a solid.
    pub(super) has_solids: bool,
    has_points: bool,
    has_lines: bool,
}

const fn any(name: &'static str) -> CityType {
    CityType {
        name,
        whole: None,
        has_solids: true,
        has_points: true,
        has_lines: true,
    }
}

const fn volume(name: &'static str) -> CityType {
    CityType {
        has_points: false,
        has_lines: false,
        ..any(name)
    }
}

const fn surface(name: &'static str) -> CityType {
    CityType {
        has_solids: false,
        ..volume(name)
    }
}

const fn way(name: &'static str) -> CityType {
    CityType {
        has_lines: true,
        ..surface(name)
    }
}

pub(super) const GENERIC: CityType = any("GenericCityObject");
pub(super) const CONSTRUCTION: CityType = any("OtherConstruction");
pub(super) const RAILWAY: CityType = way("Railway");
pub(super) const RELIEF: CityType = surface("TINRelief");

const TYPES: [CityType; 30] = [
    GENERIC,
    CONSTRUCTION,
    RAILWAY,
    RELIEF,
    way("Road"),
    way("TransportSquare"),
    way("Waterway"),
    surface("LandUse"),
    volume("PlantCover"),
    volume("WaterBody"),
    any("SolitaryVegetationObject"),
    any("CityFurniture"),
    volume("Tunnel"),
    volume("TunnelPart").of("Tunnel"),
    volume("TunnelHollowSpace").of("Tunnel"),
    any("TunnelConstructiveElement").of("Tunnel"),
    any("TunnelInstallation").of("Tunnel"),
    any("TunnelFurniture").of("Tunnel"),
    volume("Bridge"),
    volume("BridgePart").of("Bridge"),
    volume("BridgeRoom").of("Bridge"),
    any("BridgeConstructiveElement").of("Bridge"),
    any("BridgeInstallation").of("Bridge"),
    any("BridgeFurniture").of("Bridge"),
    volume("Building"),
    volume("BuildingPart").of("Building"),
    volume("BuildingRoom").of("Building"),
    any("BuildingConstructiveElement").of("Building"),
    any("BuildingInstallation").of("Building"),
    any("BuildingFurniture").of("Building"),
];

impl CityType {
    const fn of(self, whole: &'static str) -> Self {
        Self {
            whole: Some(whole),
            ..self
        }
    }

    /// The type of this name, if it is one that is written.
    pub fn named(name: &str) -> Option<Self> {
        TYPES.into_iter().find(|known| known.name == name)
    }

    /// Whether it is a ground surface.
    pub fn is_relief(self) -> bool {
        self == RELIEF
    }

    /// Whether it is a tunnel, a bridge or a building.
    pub(super) fn has_parts(self) -> bool {
        TYPES.iter().any(|part| part.whole == Some(self.name))
    }

    /// Whether CityJSON, which is the stricter format, allows this geometry in it.
    pub(super) fn allows(self, geometry: &Geometry) -> bool {
        if self == RELIEF && geometry.meshes.is_empty() {
            return false;
        }
        // The types that may be points are those that may be instances.
        (self.has_points || geometry.points.len() + geometry.instances.len() == 0)
            && (self.has_lines || geometry.lines.is_empty())
    }
}
