//! Shapes as representations.

use std::sync::Arc;

use chainage_model::{Body, DAffine3, DMat3, DVec3, Element, Mesh, Purpose, Role, Shape, Tin};
use rustc_hash::{FxHashMap, FxHashSet};

use super::file::{File, add};
use super::frame::rigid;
use super::solid::representation_type;
use crate::names::{HIDDEN, PURPOSES, TERRAIN_LAYER};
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

    /// The same under another identifier, if one is given. The lines of a terrain keep theirs.
    fn under(mut self, identifier: Option<&'static str>) -> Self {
        if self.identifier != "Annotation" {
            self.identifier = identifier.unwrap_or(self.identifier);
        }
        self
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
    let is_plain = ![Role::Annotation, Role::Spatial].contains(&element.role)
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

fn identifier_of(purpose: Purpose) -> Option<&'static str> {
    PURPOSES
        .iter()
        .find(|(_, known)| *known == purpose)
        .map(|(identifier, _)| *identifier)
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
pub(super) fn is_watertight(mesh: &Mesh) -> bool {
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
    /// The product shape of an element, if it has anything to show. `rest` is the part of its frame
    /// that its placement does not say.
    pub(super) fn product_shape(
        &mut self,
        element: &Element,
        rest: DAffine3,
        shared: &mut SharedShapes,
    ) -> Option<Id> {
        let moved = |body: &Body| Body {
            shape: body.shape.clone(),
            transform: rest * body.transform,
        };
        let identifier = match identifier_of(element.purpose) {
            // The model's hosts have their openings cut already, and only a body would be cut
            // again.
            None if element.role == Role::Opening => Some("Reference"),
            // A body that is a line would be taken for an axis.
            None if !element.views.is_empty() => Some("Body"),
            other => other,
        };
        let mut all = self.representations(element.bodies.iter().map(moved), identifier, shared);
        if let Some(layer) = &element.presentation_layer
            && !all.is_empty()
        {
            self.layers.entry(layer.clone()).or_default().extend(&all);
        }
        for view in &element.views {
            all.extend(self.representations(
                view.bodies.iter().map(moved),
                identifier_of(view.purpose),
                shared,
            ));
        }
        let shape = (!all.is_empty()).then(|| self.shape(&all))?;
        for (name, curve) in std::mem::take(&mut self.named_lines) {
            let representation = self.representation("Axis", "Curve3D", &[curve]);
            add!(self, "IfcShapeAspect", ShapeRepresentations: [representation], Name: super::object::label(&name), ProductDefinitional: true, PartOfProductDefinitionShape: shape);
        }
        Some(shape)
    }

    /// Whether moving the shape would cost a solid that a mapped item can keep.
    fn needs_map(&self, body: &Body) -> bool {
        let mut solids = body.shape.meshes.iter().filter_map(Mesh::solid);
        body.transform != DAffine3::IDENTITY
            && solids.any(|solid| {
                !self.can_state(solid, body.transform) && self.can_state(solid, DAffine3::IDENTITY)
            })
    }

    /// The representations of these bodies, under one `identifier` or else each under its kind's.
    fn representations(
        &mut self,
        bodies: impl Iterator<Item = Body>,
        identifier: Option<&'static str>,
        shared: &mut SharedShapes,
    ) -> Vec<Id> {
        let mut own = Vec::new();
        let mut mapped = Vec::new();
        for body in bodies {
            if self.needs_map(&body) {
                shared.0.entry(Arc::as_ptr(&body.shape)).or_default();
            }
            if let Some(maps) = shared.0.get_mut(&Arc::as_ptr(&body.shape))
                && is_mappable(body.transform)
            {
                let maps = maps.get_or_insert_with(|| {
                    self.items(&body.shape)
                        .iter()
                        .map(|items| (items.identifier, self.map(items)))
                        .collect()
                });
                for (usual, map) in maps {
                    let items = self.mapped_item(usual, *map, body.transform);
                    merge(&mut mapped, items.under(identifier));
                }
            } else {
                for items in self.items(&body.baked()) {
                    merge(&mut own, items.under(identifier));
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

        own.iter()
            .chain(&mapped)
            .map(|items| self.representation(items.identifier, items.kind, &items.ids))
            .collect()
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

        let mut all = self.solids_and_faces(shape);
        let prisms = shape
            .polygons
            .iter()
            .map(|rings| self.prism(rings, shape.height))
            .collect();
        let mut lines = Vec::new();
        for index in 0..shape.lines.len() {
            let curve = self.drawn_line(shape, index);
            self.named_lines
                .extend(shape.line_names.get(&index).cloned().zip(curve));
            lines.extend(curve);
        }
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

        merge(&mut all, Items::new("Body", "SweptSolid", prisms));
        all.push(Items::new("Axis", "Curve3D", lines));
        all.push(Items::new("Reference", "Point", points));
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

    /// Each mesh as its solid, or else as its triangles.
    fn solids_and_faces(&mut self, shape: &Shape) -> Vec<Items> {
        let meshes = shape.meshes.iter().map(|mesh| (mesh, None));
        let grounds = shape.tins.iter().map(|tin| (&tin.mesh, Some(tin)));
        let mut all = Vec::new();
        for (mesh, tin) in meshes
            .chain(grounds)
            .filter(|(mesh, _)| !mesh.triangles.is_empty())
        {
            let mut exact = None;
            if let Some(solid) = mesh.solid()
                && tin.is_none()
                && mesh.face_colours().is_none()
                && self.can_state(solid, DAffine3::IDENTITY)
            {
                exact = self
                    .solid(solid, DAffine3::IDENTITY)
                    .map(|item| (representation_type(solid), item));
            }
            let (kind, item) = exact.unwrap_or_else(|| ("Tessellation", self.face_set(mesh, tin)));
            self.style(item, mesh);
            if let Some(colours) = mesh.face_colours() {
                self.face_colours(item, colours);
            }
            merge(&mut all, Items::new("Body", kind, vec![item]));
        }
        all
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

    pub(super) fn face_set(&mut self, mesh: &Mesh, tin: Option<&Tin>) -> Id {
        let points = self.point_list(&mesh.points);
        let triangles = Stream(mesh.triangles.len(), |face: usize| {
            mesh.triangles[face].map(|index| index + 1)
        });
        match tin {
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
        }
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
