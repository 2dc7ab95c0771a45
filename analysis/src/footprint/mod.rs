//! The true outline of a shape in plan.

mod outline;
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use chainage_model::{Body, DVec2, DVec3, Element, Mesh, Shape};
use rustc_hash::{FxHashMap, FxHashSet};

use self::outline::{bases, keep_strays, reaches_beyond, silhouettes, silhouettes_in_runs, tidy};
use crate::polygons::{Polygon, cross_often, union, union_by_halves};

/// Outlines are found on a grid of a tenth of a micrometre.
const DECIMALS: i32 = 7;

/// A direction is rounded to between these numbers of binary places.
const MIN_BITS: f64 = 6.0;
const MAX_BITS: f64 = 40.0;

/// A rotation enlarges by a rounding error, which must not count as a quarter octave.
const ROUNDING: f64 = 1e-6;

/// The share of the tolerance for simplifying an outline. Rounding the direction takes the rest.
const SIMPLIFYING_SHARE: f64 = 0.45;

/// A shape with more triangles than this keeps other threads waiting for its outline.
const MANY_TRIANGLES: usize = 500;

/// Points are boxed in runs of this many. Neighbours in a file mostly lie close together.
const BLOCK_SIZE: usize = 32;

/// What some bodies cover in plan.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Footprint {
    /// The areas, with their holes.
    pub polygons: Vec<Polygon>,
    /// The lines that upright surfaces stand on.
    pub lines: Vec<Vec<DVec2>>,
}

/// A shape's outline seen from one direction, in the plane through its centre.
struct View {
    polygons: Vec<Vec<Vec<DVec3>>>,
    lines: Vec<Vec<DVec3>>,
}

/// How a body shows its shape.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Sight {
    /// The direction that is vertical on the map, rounded so that similar uses agree.
    up: [i64; 3],
    /// The body enlarges the shape by at most this many quarter octaves.
    enlargement: i32,
}

/// A box along the axes.
#[derive(Clone, Copy)]
struct Bounds {
    centre: DVec3,
    half_size: DVec3,
}

impl Bounds {
    fn of<'a>(points: impl Iterator<Item = &'a DVec3> + Clone) -> Self {
        let low = points
            .clone()
            .copied()
            .reduce(DVec3::min)
            .unwrap_or_default();
        let high = points.copied().reduce(DVec3::max).unwrap_or_default();
        Self {
            centre: low.midpoint(high),
            half_size: (high - low) / 2.0,
        }
    }
}

/// A shape that has been seen. Holding it keeps its address from being used again.
struct Known {
    shape: Arc<Shape>,
    bounds: Bounds,
    /// The box around each block of points.
    blocks: Vec<Bounds>,
    views: RwLock<FxHashMap<Sight, Arc<OnceLock<View>>>>,
}

/// Finds footprints within a tolerance.
///
/// Each sleeper tilts a little differently, but an outline seen from a nearby direction is as good
/// within the tolerance. So a shared shape is outlined a few times, and not once for each use.
pub struct Footprints {
    tolerance: f64,
    known: RwLock<FxHashMap<usize, Arc<Known>>>,
}

impl Footprints {
    /// Footprints within `tolerance` metres of the meshes' outlines.
    pub fn new(tolerance: f64) -> Self {
        Self {
            tolerance,
            known: RwLock::default(),
        }
    }

    /// The footprint of the bodies' meshes, with each body's transform leading to the map.
    pub fn of(&self, bodies: &[Body]) -> Footprint {
        let mut footprint = Footprint::default();
        let mut count = 0;
        for body in bodies.iter().filter(|body| !body.shape.meshes.is_empty()) {
            let view = self.view(body);
            let Some(view) = view.get() else { continue };
            let flat = |points: &Vec<DVec3>| {
                points
                    .iter()
                    .map(|point| body.transform.transform_point3(*point).truncate())
                    .collect::<Vec<_>>()
            };
            footprint.polygons.extend(
                view.polygons
                    .iter()
                    .map(|rings| rings.iter().map(flat).collect::<Vec<_>>()),
            );
            footprint.lines.extend(view.lines.iter().map(flat));
            count += 1;
        }
        if count > 1 {
            let rings = || footprint.polygons.iter().flatten();
            let whole = if cross_often(rings()) {
                union_by_halves(&footprint.polygons, DECIMALS)
            } else {
                union(rings(), DECIMALS)
            };
            footprint.polygons = tidy(whole, self.tolerance / 10.0);
        }
        keep_strays(&mut footprint.lines, &footprint.polygons, self.tolerance);
        footprint
    }

    /// One body for each outline of a large shape that the elements share.
    ///
    /// Threads that go through the elements would wait for each other at those, so it pays to take
    /// them first.
    pub fn costly<'a>(&self, elements: impl IntoIterator<Item = &'a Element>) -> Vec<Body> {
        let is_large = |body: &Body| {
            Arc::strong_count(&body.shape) > 2
                && body
                    .shape
                    .meshes
                    .iter()
                    .map(|mesh| mesh.triangles.len())
                    .sum::<usize>()
                    > MANY_TRIANGLES
        };
        let mut seen = FxHashSet::default();
        let is_new = |body: &Body| {
            seen.insert((
                Arc::as_ptr(&body.shape),
                self.sight(&self.known(body), body),
            ))
        };
        elements
            .into_iter()
            .flat_map(Element::placed_bodies)
            .filter(is_large)
            .filter(is_new)
            .collect()
    }

    /// The heights of the lowest and the highest point of the body's meshes, if it has any.
    pub fn heights(&self, body: &Body) -> Option<[f64; 2]> {
        let known = (!body.shape.meshes.is_empty()).then(|| self.known(body))?;
        let up = body.transform.matrix3.row(2);
        let mut low = f64::MAX;
        let mut high = f64::MIN;
        // A sleeper has thousands of points, and most blocks of them cannot hold the lowest or the
        // highest.
        for (points, Bounds { centre, half_size }) in blocks(&known.shape).zip(&known.blocks) {
            let middle = up.dot(*centre);
            let reach = up.abs().dot(*half_size);
            if middle - reach < low || middle + reach > high {
                for point in points {
                    let height = up.dot(*point);
                    low = low.min(height);
                    high = high.max(height);
                }
            }
        }
        (low <= high).then(|| [low, high].map(|height| height + body.transform.translation.z))
    }

    fn known(&self, body: &Body) -> Arc<Known> {
        shared(&self.known, Arc::as_ptr(&body.shape) as usize, || {
            let bounds = Bounds::of(blocks(&body.shape).flatten());
            let blocks = blocks(&body.shape)
                .map(|points| Bounds::of(points.iter()))
                .collect();
            Known {
                shape: body.shape.clone(),
                bounds,
                blocks,
                views: RwLock::default(),
            }
        })
    }

    fn sight(&self, known: &Known, body: &Body) -> Sight {
        // The direction, in the shape's coordinates, that the transform makes vertical.
        let rows = body.transform.matrix3.transpose();
        let up = rows.x_axis.cross(rows.y_axis).normalize_or(DVec3::Z);
        let stretch = rows.x_axis.length().max(rows.y_axis.length()).max(1.0);
        // A wrong direction moves a point by its depth along the view times the angle.
        let depth = (known.bounds.half_size.dot(up.abs()) * stretch).max(self.tolerance);
        let fineness = (depth / (0.5 * self.tolerance))
            .log2()
            .ceil()
            .clamp(MIN_BITS, MAX_BITS);
        // An upright or nearly upright use is the common case, and rounding leaves it exact.
        Sight {
            up: (up * fineness.exp2()).round().as_i64vec3().to_array(),
            enlargement: (4.0 * stretch.log2() - ROUNDING).ceil() as i32,
        }
    }

    /// It depends on the sight alone, and so not on which body or thread comes first.
    fn view(&self, body: &Body) -> Arc<OnceLock<View>> {
        let known = self.known(body);
        let sight = self.sight(&known, body);
        let view = shared(&known.views, sight, OnceLock::new);
        view.get_or_init(|| {
            let up = DVec3::from_array(sight.up.map(|each| each as f64)).normalize();
            let enlargement = (f64::from(sight.enlargement) / 4.0).exp2();
            outline(&known, up, SIMPLIFYING_SHARE * self.tolerance / enlargement)
        });
        view
    }
}

fn blocks(shape: &Shape) -> impl Iterator<Item = &[DVec3]> + Clone {
    shape
        .meshes
        .iter()
        .flat_map(|mesh| mesh.points.chunks(BLOCK_SIZE))
}

/// The value for `key`, which is made outside the lock if it is missing.
fn shared<K: std::hash::Hash + Eq, V>(
    map: &RwLock<FxHashMap<K, Arc<V>>>,
    key: K,
    make: impl FnOnce() -> V,
) -> Arc<V> {
    let found = map
        .read()
        .unwrap_or_else(PoisonError::into_inner)
        .get(&key)
        .cloned();
    found.unwrap_or_else(|| {
        let made = Arc::new(make());
        map.write()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(key)
            .or_insert(made)
            .clone()
    })
}

fn outline(known: &Known, up: DVec3, tolerance: f64) -> View {
    // The shape's own x axis keeps an upright shape's edges on the grid, unless it is seen end on.
    let x = match DVec3::X.reject_from_normalized(up).try_normalize() {
        Some(x) if up.x.abs() < 0.9 => x,
        _ => up.any_orthonormal_vector(),
    };
    let y = up.cross(x);
    let flatten = |mesh: &Mesh| {
        mesh.points
            .iter()
            .map(|point| {
                DVec2::new(
                    (*point - known.bounds.centre).dot(x),
                    (*point - known.bounds.centre).dot(y),
                )
            })
            .collect::<Vec<_>>()
    };
    let rings: Vec<Vec<DVec2>> = known
        .shape
        .meshes
        .iter()
        .flat_map(|mesh| silhouettes(&flatten(mesh), &mesh.triangles))
        .collect();
    let whole = if cross_often(&rings) {
        let parts: Vec<_> = known
            .shape
            .meshes
            .iter()
            .flat_map(|mesh| silhouettes_in_runs(&flatten(mesh), &mesh.triangles))
            .collect();
        union_by_halves(&parts, DECIMALS)
    } else {
        union(&rings, DECIMALS)
    };
    let polygons = tidy(whole, tolerance);
    let lift = |points: &Vec<DVec2>| {
        points
            .iter()
            .map(|point| known.bounds.centre + x * point.x + y * point.y)
            .collect::<Vec<_>>()
    };
    let mut lines = Vec::new();
    for mesh in known
        .shape
        .meshes
        .iter()
        .filter(|mesh| !mesh.closed || polygons.is_empty())
    {
        let points = flatten(mesh);
        if reaches_beyond(&points, &polygons, tolerance) {
            lines.extend(bases(&points, &mesh.triangles));
        }
    }
    keep_strays(&mut lines, &polygons, tolerance);
    View {
        lines: lines.iter().map(lift).collect(),
        polygons: polygons
            .iter()
            .map(|rings| rings.iter().map(lift).collect())
            .collect(),
    }
}

#[cfg(test)]
mod tests {
    use chainage_model::{DAffine3, Section};

    use super::*;

    fn area(footprint: &Footprint) -> f64 {
        let rings = footprint.polygons.iter().flatten();
        rings
            .flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)))
            .map(|(a, b)| a.perp_dot(*b) / 2.0)
            .sum()
    }

    fn square(size: f64) -> Vec<DVec2> {
        [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)]
            .map(|(x, y)| DVec2::new(x - 0.5, y - 0.5) * size)
            .to_vec()
    }

    fn raised(section: &Section) -> Body {
        Shape::from(Mesh::sweep(
            section,
            [DAffine3::IDENTITY, DAffine3::from_translation(DVec3::Z)],
        ))
        .into()
    }

    #[test]
    fn a_hole_shows_from_above_and_closes_as_the_tube_tilts() {
        let mut tube = raised(&Section::area(vec![square(2.0), square(1.0)]));
        let footprints = Footprints::new(0.001);
        for angle in [0.0_f64, 0.3, 1.0] {
            tube.transform = DAffine3::from_rotation_z(0.7) * DAffine3::from_rotation_x(angle);
            let expected =
                2.0 * (2.0 * angle.cos() + angle.sin()) - (angle.cos() - angle.sin()).max(0.0);
            assert!(
                (area(&footprints.of(std::slice::from_ref(&tube))) - expected).abs() < 0.004,
                "{angle}"
            );
        }
    }

    #[test]
    fn bodies_that_overlap_become_one_polygon_even_if_one_is_mirrored() {
        let block = raised(&Section::area(vec![square(2.0)]));
        let transform =
            DAffine3::from_translation(DVec3::X) * DAffine3::from_scale(DVec3::new(-1.0, 1.0, 1.0));
        let footprint = Footprints::new(0.001).of(&[
            Body {
                transform,
                ..block.clone()
            },
            block,
        ]);
        assert_eq!((footprint.polygons.len(), area(&footprint)), (1, 6.0));
    }

    #[test]
    fn a_large_shared_shape_is_costly_once_for_each_tilt() {
        let circle = (0..360)
            .map(|degrees| DVec2::from_angle(f64::from(degrees).to_radians()))
            .collect();
        let [large, small] = [circle, square(1.0)].map(|ring| raised(&Section::area(vec![ring])));
        let elements = [(0.0, 0.0), (1.0, 0.0), (2.0, 0.3), (3.0, 0.3)].map(|(turn, tilt)| {
            let mut element = Element::default();
            element.placement.frame =
                Some(DAffine3::from_rotation_z(turn) * DAffine3::from_rotation_x(tilt));
            element.bodies = vec![large.clone(), small.clone()];
            element
        });
        assert_eq!(Footprints::new(0.001).costly(&elements).len(), 2);
    }

    #[test]
    fn a_tilted_cylinder_reaches_as_far_as_its_rims() {
        let circle = (0..360)
            .map(|degrees| DVec2::from_angle(f64::from(degrees).to_radians()))
            .collect();
        let cylinder = Body {
            transform: DAffine3::from_rotation_x(0.5),
            ..raised(&Section::area(vec![circle]))
        };
        let [low, high] = Footprints::new(0.001).heights(&cylinder).unwrap();
        assert!((low + 0.5_f64.sin()).abs() + (high - 0.5_f64.sin() - 0.5_f64.cos()).abs() < 1e-12);
    }

    #[test]
    fn an_upright_surface_stands_on_a_line() {
        let footprint = Footprints::new(0.001).of(&[raised(&Section::line(square(2.0)))]);
        assert_eq!(
            (footprint.polygons.len(), footprint.lines),
            (0, vec![square(2.0)])
        );
    }
}
