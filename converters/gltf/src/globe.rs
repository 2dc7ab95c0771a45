//! Things in pieces about the Earth's centre.

use chainage_core::{NOT_CONVERTED, Result, map};
use chainage_model::{DVec3, Document, Report};
use rayon::prelude::*;

use crate::figure::{self, Extent, Figure};
use crate::things::Thing;

/// A straight of this many metres leaves the Earth's curve by 0.3 mm, and the diagonal of its square by 0.6 mm.
const LONGEST: f64 = 128.0;

/// WGS 84 with heights above its ellipsoid, and that ellipsoid.
const GLOBE: &str = "EPSG:4979";
const SEMI_MAJOR_AXIS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;

/// A thing, or a part of a long one.
pub(crate) struct Piece<'a> {
    pub(crate) thing: &'a Thing,
    pub(crate) figures: Vec<Figure>,
    pub(crate) extent: Extent,
}

impl Piece<'_> {
    pub(crate) fn size(&self) -> f64 {
        self.extent[0].distance(self.extent[1])
    }
}

/// Every vertex goes through PROJ.
pub(crate) fn pieces<'a>(
    things: &'a [Thing],
    document: &Document,
    report: &mut Report,
) -> Result<Vec<Piece<'a>>> {
    let on_map = |thing: &'a Thing| {
        let figures = thing
            .bodies
            .iter()
            .flat_map(|body| figure::of(&body.baked(), thing.colour))
            .collect();
        figure::cut(figures, LONGEST)
            .into_iter()
            .map(move |figures| Piece {
                thing,
                figures,
                extent: Extent::default(),
            })
    };
    let mut pieces: Vec<Piece<'a>> = things.par_iter().flat_map_iter(on_map).collect();
    if let count @ 1.. = things
        .iter()
        .filter(|thing| thing.bodies.is_empty())
        .count()
    {
        report.add(
            NOT_CONVERTED
                .entry("a tile holds nothing that has no place")
                .about("elements without geometry")
                .times(count),
        );
    }

    let transformer = map::transformer(
        document.georeference.crs.as_ref(),
        &chainage_crs::resolve(GLOBE)?,
        &map::landmarks(document),
        report,
    )?;
    for piece in &mut pieces {
        for figure in &mut piece.figures {
            // Most vertices are corners of several triangles, and PROJ is the slow part.
            let key = |vertex: &DVec3| vertex.to_array().map(f64::to_bits);
            let mut distinct = figure.vertices.clone();
            distinct.sort_unstable_by_key(key);
            distinct.dedup_by_key(|vertex| key(vertex));
            let mut moved = distinct.clone();
            transformer.transform(&mut moved)?;
            for vertex in &mut figure.vertices {
                *vertex =
                    geocentric(moved[distinct.partition_point(|other| key(other) < key(vertex))]);
            }
        }
        piece.extent = figure::extent(&piece.figures);
    }
    Ok(pieces)
}

/// From degrees of longitude and latitude, and a height.
fn geocentric(place: DVec3) -> DVec3 {
    let eccentricity_squared = FLATTENING * (2.0 - FLATTENING);
    let (sin_latitude, cos_latitude) = place.y.to_radians().sin_cos();
    let (sin_longitude, cos_longitude) = place.x.to_radians().sin_cos();
    let normal =
        SEMI_MAJOR_AXIS / (1.0 - eccentricity_squared * sin_latitude * sin_latitude).sqrt();
    let from_axis = (normal + place.z) * cos_latitude;
    DVec3::new(
        from_axis * cos_longitude,
        from_axis * sin_longitude,
        (normal * (1.0 - eccentricity_squared) + place.z) * sin_latitude,
    )
}
