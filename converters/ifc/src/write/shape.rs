//! Shapes as representations.

use std::sync::Arc;

use chainage_model::{Body, DAffine3, DMat3, DVec3, Element, Mesh, Shape, Tin};
use rustc_hash::{FxHashMap, FxHashSet};

use super::file::{File, add};
use super::frame::rigid;
use crate::names::{HIDDEN, TERRAIN_LAYER};
use crate::step::{Enumeration, Id, Stream};

/// Smaller differences of heights and of axes are the noise of arithmetic.
const NOISE: f64 = 1e-9;
/// A transform with a smaller determinant flattens its shape, and has no axes to state.
const FLAT: f64 = 1e-30;

/// A representation before it is written: its identifier, its type and its items.
struct Items {
    identifier: &'static str,
    kind: &'static str,
    ids: Vec<Id>,
}

impl Items {
    fn new(identifier: &'static str, kind: &'static str, ids: Vec<Id>) -> Self {
        Self {
            identifier,
            kind,
            ids,
        }
    }
}

/// The shapes that are used more than once, by address, with their representation maps once those
/// are written.
pub(super) struct SharedShapes(FxHashMap<*const Shape, Option<Vec<(&'static str, Id)>>>);

impl SharedShapes {
    pub(super) fn of(elements: &[Element]) -> Self {
        let mut seen = FxHashSet::default();
        let all = elements.iter().flat_map(|element| &element.bodies);
        Self(
            all.map(|body| Arc::as_ptr(&body.shape))
                .filter(|address| !seen.insert(*address))
                .map(|address| (address, None))
                .collect(),
        )
    }
}

/// Whether the element has more than a point at its origin, which its placement says as well.
pub(super) fn has_shape(element: &Element) -> bool {
    let is_plain = element.role != chainage_model::Role::Annotation
        && element
            .placement
            .frame
            .is_some_and(|frame| frame.translation != DVec3::ZERO);
    element.bodies.iter().any(|body| {
        !is_plain
            || body.shape.height != 0.0
            || body
                .shape
                .vertices()
                .any(|vertex| body.transform.transform_point3(vertex) != DVec3::ZERO)
    })
}

/// Whether a mapped item can state the transform, which may scale along each axis but not shear.
fn is_mappable(transform: DAffine3) -> bool {
    let square = rigid(transform).matrix3.transpose() * transform.matrix3;
    square.abs_diff_eq(DMat3::from_diagonal(square.diagonal()), NOISE)
        && square.determinant().abs() > FLAT
}

/// Whether the shape is level polygons with a height, and so a set of extrusions.
fn is_prism(shape: &Shape) -> bool {
    let is_level = |rings: &Vec<Vec<DVec3>>| {
        let at_one_height = |point: &DVec3| (point.z - rings[0][0].z).abs() < NOISE;
        !rings.is_empty()
            && rings
                .iter()
                .all(|ring| ring.len() > 3 && ring.iter().all(at_one_height))
    };
    shape.height > 0.0
        && shape.lines.is_empty()
        && shape.points.is_empty()
        && shape.polygons.iter().all(is_level)
}

/// Whether every edge has one triangle on each side, as a face set that is said to be closed must.
fn is_watertight(mesh: &Mesh) -> bool {
    let mut edges: Vec<[u32; 2]> = mesh
        .triangles
        .iter()
        .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]])
        .collect();
    edges.sort_unstable();
    edges.windows(2).all(|pair| pair[0] != pair[1])
        && edges
            .iter()
            .all(|&[a, b]| edges.binary_search(&[b, a]).is_ok())
}

impl File<'_> {
    /// The product shape of these bodies, if they have anything to show.
    pub(super) fn bodies(
        &mut self,
        bodies: impl Iterator<Item = Body>,
        shared: &mut SharedShapes,
        is_opening: bool,
    ) -> Option<Id> {
        let mut own = Vec::new();
        let mut mapped = Vec::new();
        for body in bodies {
            if let Some(maps) = shared.0.get_mut(&Arc::as_ptr(&body.shape))
                && is_mappable(body.transform)
            {
                let maps = maps.get_or_insert_with(|| {
                    self.items(&body.shape)
                        .iter()
                        .map(|items| (items.identifier, self.map(items)))
                        .collect()
                });
                for (identifier, map) in maps {
                    merge(
                        &mut mapped,
                        self.mapped_item(identifier, *map, body.transform),
                    );
                }
            } else {
                for items in self.items(&body.baked()) {
                    merge(&mut own, items);
                }
            }
        }

        // A representation holds items of one type, and a product has one of each identifier.
        let identifiers: Vec<&str> = own
            .iter()
            .chain(&mapped)
            .map(|items| items.identifier)
            .collect();
        let is_mixed = |items: &mut Items| {
            identifiers
                .iter()
                .filter(|other| **other == items.identifier)
                .count()
                > 1
        };
        for items in own.extract_if(.., is_mixed) {
            let map = self.map(&items);
            merge(
                &mut mapped,
                self.mapped_item(items.identifier, map, DAffine3::IDENTITY),
            );
        }

        // The model's hosts have their openings cut already, and only a body would be cut again.
        for items in own
            .iter_mut()
            .chain(&mut mapped)
            .filter(|items| is_opening && items.identifier == "Body")
        {
            items.identifier = "Reference";
        }
        let representations: Vec<Id> = own
            .iter()
            .chain(&mapped)
            .map(|items| self.representation(items.identifier, items.kind, &items.ids))
            .collect();
        (!representations.is_empty()).then(|| self.shape(&representations))
    }

    fn map(&mut self, items: &Items) -> Id {
        let origin = self.origin();
        let mapped = self.representation(items.identifier, items.kind, &items.ids);
        add!(self, "IfcRepresentationMap", MappingOrigin: origin, MappedRepresentation: mapped)
    }

    fn mapped_item(&mut self, identifier: &'static str, map: Id, transform: DAffine3) -> Items {
        let target = self.operator(transform);
        let item = add!(self, "IfcMappedItem", MappingSource: map, MappingTarget: target);
        Items::new(identifier, "MappedRepresentation", vec![item])
    }

    fn operator(&mut self, transform: DAffine3) -> Id {
        if transform == DAffine3::IDENTITY {
            return self.once(
                "no transform",
                |out| add!(out, "IfcCartesianTransformationOperator3D", LocalOrigin: out.point(&[0.0; 3])),
            );
        }
        let axes = [transform.x_axis, transform.y_axis, transform.z_axis];
        let [x, y, z] = axes.map(|axis| self.direction(&axis.normalize().to_array()));
        let scales = axes.map(DVec3::length);
        add!(self, "IfcCartesianTransformationOperator3DnonUniform", Axis1: x, Axis2: y, Axis3: z, LocalOrigin: self.point(&transform.translation.to_array()),
            Scale: scales[0], Scale2: scales[1], Scale3: scales[2])
    }

    fn items(&mut self, shape: &Shape) -> Vec<Items> {
        let mut meshed = None;
        if !is_prism(shape) && (shape.height != 0.0 || !shape.polygons.is_empty()) {
            meshed.insert(shape.clone()).triangulate();
        }
        let shape = meshed.as_ref().unwrap_or(shape);

        let faces = self.face_sets(shape);
        let prisms = shape
            .polygons
            .iter()
            .map(|rings| self.prism(rings, shape.height))
            .collect();
        let lines = (0..shape.lines.len())
            .filter_map(|index| self.drawn_line(shape, index))
            .collect();
        let loose = shape
            .tins
            .iter()
            .filter(|tin| tin.mesh.triangles.is_empty())
            .flat_map(|tin| &tin.mesh.points);
        let points = shape
            .points
            .iter()
            .chain(loose)
            .map(|point| self.point(&point.to_array()))
            .collect();

        let mut all = vec![
            Items::new("Body", "Tessellation", faces),
            Items::new("Body", "SweptSolid", prisms),
            Items::new("Axis", "Curve3D", lines),
            Items::new("Reference", "Point", points),
        ];
        all.retain(|items| !items.ids.is_empty());
        // Readers take one representation, so all that makes up the shape must be in it.
        if all.len() > 1 {
            for items in &mut all {
                items.identifier = "Body";
            }
        }
        let marks = self.terrain_lines(shape);
        if !marks.is_empty() {
            all.push(Items::new("Annotation", "Curve3D", marks));
        }
        all
    }

    fn face_sets(&mut self, shape: &Shape) -> Vec<Id> {
        let mut sets = Vec::new();
        for mesh in &shape.meshes {
            if !mesh.triangles.is_empty() {
                sets.push(self.face_set(mesh, None));
            }
        }
        for tin in &shape.tins {
            if !tin.mesh.triangles.is_empty() {
                sets.push(self.face_set(&tin.mesh, Some(tin)));
            }
        }
        sets
    }

    /// Each line of the terrain, on a presentation layer that says its kind.
    fn terrain_lines(&mut self, shape: &Shape) -> Vec<Id> {
        let mut curves = Vec::new();
        for line in shape.tins.iter().flat_map(|tin| &tin.lines) {
            if line.points.len() > 1 {
                let curve = self.polyline(&line.points);
                let layer = format!("{TERRAIN_LAYER}{}", line.kind.name());
                add!(self, "IfcPresentationLayerAssignment", Name: layer, Description: line.details.name, AssignedItems: [curve]);
                curves.push(curve);
            }
        }
        curves
    }

    fn prism(&mut self, rings: &[Vec<DVec3>], height: f64) -> Id {
        let mut curve = |ring: &Vec<DVec3>| {
            let mut ring = ring.clone();
            ring.dedup();
            let mut corners: Vec<Id> = ring
                .iter()
                .enumerate()
                .filter(|(index, point)| *index == 0 || **point != ring[0])
                .map(|(_, point)| self.point(&[point.x, point.y]))
                .collect();
            corners.extend(corners.first().copied());
            add!(self, "IfcPolyline", Points: corners)
        };
        let outer: Id = curve(&rings[0]);
        let holes: Vec<Id> = rings[1..].iter().map(curve).collect();
        let profile = if holes.is_empty() {
            add!(self, "IfcArbitraryClosedProfileDef", ProfileType: Enumeration("AREA"), OuterCurve: outer)
        } else {
            add!(self, "IfcArbitraryProfileDefWithVoids", ProfileType: Enumeration("AREA"), OuterCurve: outer, InnerCurves: holes)
        };
        add!(self, "IfcExtrudedAreaSolid", SweptArea: profile, Position: self.frame(DAffine3::from_translation(DVec3::Z * rings[0][0].z)),
            ExtrudedDirection: self.direction(&[0.0, 0.0, 1.0]), Depth: self.length(height))
    }

    fn face_set(&mut self, mesh: &Mesh, tin: Option<&Tin>) -> Id {
        let points = self.point_list(&mesh.points);
        let triangles = Stream(mesh.triangles.len(), |face: usize| {
            mesh.triangles[face].map(|index| index + 1)
        });
        let set = match tin {
            None => {
                add!(self, "IfcTriangulatedFaceSet", Coordinates: points, Closed: mesh.closed && is_watertight(mesh), CoordIndex: triangles)
            }
            Some(tin) => {
                let breaks = tin.break_edges();
                let flag = |face: usize| {
                    let triangle = mesh.triangles[face];
                    let visibility = tin.visibility.get(face).copied().unwrap_or_default();
                    let is_break = |edge: &usize| {
                        breaks.contains(&[triangle[*edge], triangle[(edge + 1) % 3]])
                    };
                    HIDDEN
                        .iter()
                        .find(|(_, hidden)| *hidden == visibility)
                        .map_or_else(
                            || (0..3).filter(is_break).map(|edge| 1 << edge).sum(),
                            |(flag, _)| *flag,
                        )
                };
                add!(self, "IfcTriangulatedIrregularNetwork", Coordinates: points, Closed: false, CoordIndex: triangles, Flags: Stream(mesh.triangles.len(), flag))
            }
        };
        if let Some([red, green, blue, opacity]) = mesh.colour {
            let style = self.once(&format!("style {:?}", mesh.colour), |out| {
                let shading = add!(out, "IfcSurfaceStyleShading", SurfaceColour: add!(out, "IfcColourRgb", Red: red, Green: green, Blue: blue), Transparency: 1.0 - opacity);
                add!(out, "IfcSurfaceStyle", Side: Enumeration("BOTH"), Styles: [shading])
            });
            add!(self, "IfcStyledItem", Item: set, Styles: [style]);
        }
        set
    }
}

fn merge(all: &mut Vec<Items>, items: Items) {
    let is_like =
        |known: &&mut Items| known.identifier == items.identifier && known.kind == items.kind;
    match all.iter_mut().find(is_like) {
        Some(known) => known.ids.extend(items.ids),
        None => all.push(items),
    }
}
