//! Things in pieces about the Earth's centre.

use std::sync::Arc;

use chainage_core::{NOT_CONVERTED, Result, map};
use chainage_crs::Transformer;
use chainage_model::{Body, DAffine3, DVec3, Document, MILLIMETRE, Report};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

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
    pub(crate) thing: &'a Thing<'a>,
    pub(crate) figures: Vec<Figure>,
    pub(crate) extent: Extent,
    /// For a thing that is an instance, from its shape to the globe. It then has no figures of its own.
    pub(crate) transform: Option<DAffine3>,
}

impl Piece<'_> {
    pub(crate) fn size(&self) -> f64 {
        self.extent[0].distance(self.extent[1])
    }
}

/// Every vertex goes through PROJ, or else the corners of the box around a shared shape do.
pub(crate) fn pieces<'a>(
    things: &'a [Thing<'a>],
    document: &Document,
    report: &mut Report,
) -> Result<Vec<Piece<'a>>> {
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

    let mut boxes = FxHashMap::default();
    let mut pieces = Vec::new();
    let mut others = Vec::new();
    for thing in things {
        let piece = match &thing.instance {
            Some(body) => instance(
                thing,
                body,
                boxes
                    .entry(Arc::as_ptr(&body.shape))
                    .or_insert_with(|| body.shape.box_corners()),
                &transformer,
            )?,
            None => None,
        };
        match piece {
            Some(piece) => pieces.push(piece),
            None => others.push(thing),
        }
    }
    let on_map = |thing: &'a Thing<'a>| {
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
                transform: None,
            })
    };
    let mut cut: Vec<Piece<'a>> = others.into_par_iter().flat_map_iter(on_map).collect();
    for piece in &mut cut {
        for figure in &mut piece.figures {
            onto_globe(&mut figure.vertices, &transformer)?;
        }
        piece.extent = figure::extent(&piece.figures);
    }
    pieces.append(&mut cut);
    Ok(pieces)
}

/// The piece for a use of a shape, if a scale, a turn and a shift put the `corners` of its box where PROJ does.
fn instance<'a>(
    thing: &'a Thing<'a>,
    body: &Body,
    corners: &[DVec3; 8],
    transformer: &Transformer,
) -> Result<Option<Piece<'a>>> {
    let local = [&[DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z][..], corners].concat();
    let mut exact: Vec<DVec3> = local
        .iter()
        .map(|point| body.transform.transform_point3(*point))
        .collect();
    onto_globe(&mut exact, transformer)?;
    let linear = DAffine3::from_cols(
        exact[1] - exact[0],
        exact[2] - exact[0],
        exact[3] - exact[0],
        exact[0],
    );
    let (scale, turn, shift) = linear.to_scale_rotation_translation();
    let transform = DAffine3::from_scale_rotation_translation(scale, turn.normalize(), shift);
    let fits = local
        .iter()
        .zip(&exact)
        .all(|(point, exact)| transform.transform_point3(*point).distance(*exact) < MILLIMETRE);
    let extent = figure::extent_of(exact);
    Ok((fits && scale.min_element() > 0.0).then_some(Piece {
        thing,
        figures: Vec::new(),
        extent,
        transform: Some(transform),
    }))
}

fn onto_globe(vertices: &mut [DVec3], transformer: &Transformer) -> Result<()> {
    // Most vertices are corners of several triangles, and PROJ is the slow part.
    let mut numbers = FxHashMap::default();
    let mut distinct = Vec::new();
    let mut number = |vertex: &DVec3| {
        *numbers
            .entry(vertex.to_array().map(f64::to_bits))
            .or_insert_with(|| {
                distinct.push(*vertex);
                distinct.len() - 1
            })
    };
    let indices: Vec<usize> = vertices.iter().map(&mut number).collect();
    transformer.transform(&mut distinct)?;
    for place in &mut distinct {
        *place = geocentric(*place);
    }
    for (vertex, index) in vertices.iter_mut().zip(indices) {
        *vertex = distinct[index];
    }
    Ok(())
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
