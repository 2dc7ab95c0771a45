//! The neutral model that every format is read into and written from.
//!
//! Lengths are metres, angles are radians, `x` is easting and `y` is northing. This crate knows no
//! file format and no PROJ.
//!
//! # How the parts fit
//!
//! A [`Document`] is all that one file holds. Its coordinates stay in the source's engineering
//! frame, and its [`Georeference`] leads from there to the map.
//!
//! | Part | What it holds |
//! |---|---|
//! | [`Alignment`] | A centre line as design parameters, never as points: a [`Plan`], any [`Profile`]s, the [`Cant`] and the [`Stationing`] |
//! | [`Element`] | Anything else that has a place: its [`Class`], its [`Placement`], and [`Body`]s that share their [`Shape`]s |
//! | [`Solid`] | The exact recipe of a [`Mesh`], which counts for as long as the mesh is not edited |
//! | [`Group`], [`Connection`] | How elements belong together, by their indices |
//! | [`Details`] | The id, name and [`Property`]s that each of these carries |
//! | [`Native`] | What only the source's format can say, for that format's writer to put back |
//! | [`Aspect`], [`Facts`] | All of the above as a flat list, for comparing and for counting what a format lacks |
//! | [`Report`] | What a conversion assumed, repaired, approximated or left out |
//!
//! A [`Distance`] runs along the plan from its start, and a [`Station`] is the chainage on the
//! drawings. They are different types, and only [`Stationing`] converts between them.
//!
//! A [`Shape`] converts to and from a `geo_types::Geometry`, and so do an [`Element`] and an
//! [`Alignment`]: see [`Shape::to_geometry`], [`Element::to_geometry`] and
//! [`Alignment::to_line_string`]. With the feature `serde` every part can be serialized.
//!
//! ```
//! use chainage_model::*;
//!
//! // 100 m due east, and then a left-hand arc.
//! let straight = PlanSegment::line(DVec2::ZERO, DVec2::new(100.0, 0.0));
//! let arc = PlanSegment::new(PlanShape::Arc, straight.end().point, 0.0, 200.0, [500.0; 2]);
//! let mut track = Alignment::new("Track 1", Plan::new(vec![straight, arc])?);
//! track.stationing = Stationing::starting_at(Station(12_400.0));
//!
//! let sample = track.sample(Distance(150.0)).expect("on the plan");
//! assert_eq!(sample.station.to_string(), "12+550.000");
//! assert_eq!(sample.curvature, 1.0 / 500.0);
//! # Ok::<(), InvalidGeometry>(())
//! ```

mod alignment;
mod aspect;
mod class;
mod details;
mod document;
mod edge;
mod element;
mod error;
mod facts;
mod geo_types;
mod georeference;
mod loose;
mod native;
mod placement;
mod quadrature;
mod relations;
mod report;
mod setting;
mod shape;
mod span;
#[cfg(feature = "serde")]
mod stored;
mod units;

pub use alignment::*;
pub use aspect::{Aspect, Aspects};
pub use class::{Class, Classification, ElementType, Material};
pub use details::{Details, Property, PropertyKind, Value};
pub use document::{ColumnUse, Document, Source};
pub use edge::{Edge, arc_steps};
pub use element::{Element, Role};
pub use error::InvalidGeometry;
pub use facts::{Fact, Facts, Statement};
pub use georeference::{Crs, Georeference, MapConversion, TangentOrigin};
pub use glam::{DAffine3, DMat3, DQuat, DVec2, DVec3};
pub use loose::{CantPoint, LooseLayout, StationedPvi};
pub use native::{Native, NativeKey, Opaque};
pub use placement::{Along, Chainage, CrossSection, Placement};
pub use relations::{Connection, Group, Joint, Member, Parent, Relation};
pub use report::{Claim, Code, Entry, Report, Severity};
pub use setting::Setting;
pub use shape::*;
pub use span::{Span, StatedSpan};
pub use units::LengthUnit;

/// One millimetre: the size below which two statements about a track count as the same.
pub const MILLIMETRE: f64 = 1e-3;

/// One micrometre: the size below which a length is the noise of arithmetic, and no part of a
/// design.
pub const MICROMETRE: f64 = 1e-6;
