//! Representations as meshes, lines and points, in metres and in the product's own coordinates.

mod brep;
mod face_sets;
mod parametric;
mod path;
mod primitives;
mod profile;
mod sectioned;

mod boolean;
mod guides;
mod looks;
mod parameters;
mod surface;
mod sweeps;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use chainage_core::{Error, ErrorKind, NOT_CONVERTED, Result};
use chainage_model::{
    Body, DAffine3, DMat3, DVec3, Edge, Element, Purpose, Setting, Shape, TerrainLine,
    TerrainLineKind, View,
};
use chainage_solids::{Failure, MAX_POINTS};

pub(super) use self::path::is_alignment_curve;
use super::Context;
use super::cache::Cache;
use super::frame::{axes, direction};
use crate::entity::{Entities, Entity};
use crate::links::Links;
use crate::names::{PURPOSES, TERRAIN_LAYER};

/// The rank among [`IDENTIFIERS`] of any other identifier.
const OTHER_RANK: usize = 5;

/// No coordinate may pass this many metres.
pub(super) const MAX_COORDINATE: f64 = 1e9;
/// Mapped items, sets and booleans may hold one another to this depth.
const MAX_DEPTH: u32 = 200;
/// One representation may use shapes this many times.
const MAX_BODIES: usize = 200_000;

/// The shapes of one file may have this many points.
const MAX_TOTAL: usize = 200_000_000;
/// An item or a use of a shape takes as much of that as this many points.
const OVERHEAD: usize = 20;

/// An axis with a smaller part along another is square to it.
const SQUARE: f64 = 1e-9;

/// The representations to choose from, best first. One with any other identifier comes after
/// `Reference`.
const IDENTIFIERS: [&str; 10] = [
    "Body",
    "Body-Fallback",
    "Facetation",
    "Surface",
    "Reference",
    "",
    "FootPrint",
    "Axis",
    "Annotation",
    "Box",
];

/// What the shapes of one file share.
pub(super) struct Shapes {
    representations: Cache<Vec<Body>>,
    sections: Cache<profile::Sections>,
    pub(super) styles: Links,
    looks: looks::Looks,
    /// The kind and name of each curve that is a terrain's line.
    terrain_layers: rustc_hash::FxHashMap<u64, (TerrainLineKind, Option<String>)>,
    spent: Arc<AtomicUsize>,
    /// The offset curves that have a tag, by that tag.
    guides: rustc_hash::FxHashMap<String, Vec<u64>>,
}

impl Shapes {
    pub(super) fn new<'a>(entities: &'a Entities<'a>) -> Self {
        let mut terrain_layers = rustc_hash::FxHashMap::default();
        for layer in entities.all("IfcPresentationLayerAssignment") {
            let Some(kind) = layer
                .peek("Name")
                .text()
                .and_then(|name| TerrainLineKind::from_name(name.strip_prefix(TERRAIN_LAYER)?))
            else {
                continue;
            };
            layer.get("Name");
            let items = layer
                .get("AssignedItems")
                .items()
                .filter_map(|item| item.reference());
            terrain_layers.extend(
                items.map(|item| (item, (kind, layer.text("Description").map(Into::into)))),
            );
        }
        let styles = entities.links("IfcStyledItem", "Item", "Styles");
        Self {
            representations: Cache::default(),
            sections: Cache::default(),
            styles,
            looks: looks::Looks::new(entities),
            terrain_layers,
            spent: Arc::default(),
            guides: guides::by_tag(entities),
        }
    }

    /// Makes these shapes count against the same limit as `other`.
    pub(super) fn share_limit_with(&mut self, other: &Self) {
        self.spent = Arc::clone(&other.spent);
    }

    /// Counts `points` against the file's limit.
    fn spend(&self, points: usize, entity: Entity<'_>) -> Result<()> {
        if self
            .spent
            .fetch_add(points.min(MAX_TOTAL), Ordering::Relaxed)
            .saturating_add(points)
            > MAX_TOTAL
        {
            Err(entity.error(format!(
                "the file's shapes would have over {MAX_TOTAL} points"
            )))
        } else {
            Ok(())
        }
    }
}

/// Whether the representation shows something other than the product, such as the space that is
/// kept free around it.
fn is_beside_the_product(representation: Entity<'_>) -> bool {
    let identifier = representation
        .peek("RepresentationIdentifier")
        .text()
        .unwrap_or_default();
    ["Clearance", "Lighting", "CoG"]
        .iter()
        .any(|other| other.eq_ignore_ascii_case(&identifier))
}

fn size(shape: &Shape) -> usize {
    shape.vertex_lists().map(<[_]>::len).sum()
}

/// Refuses a shape of too many points, before they are made.
fn check_size(solid: Entity<'_>, sections: usize, points: usize) -> Result<()> {
    if sections.saturating_mul(points) > MAX_POINTS {
        Err(refusal(solid, Failure::TooLarge))
    } else {
        Ok(())
    }
}

fn refusal(solid: Entity<'_>, failure: Failure) -> Error {
    let error = solid.error(failure);
    if failure == Failure::TooLarge {
        error
            .hint("choose a larger tolerance")
            .mended_by(&[Setting::Tolerance])
    } else {
        error
    }
}

fn purpose_of(representation: Entity<'_>) -> Purpose {
    let identifier = representation
        .peek("RepresentationIdentifier")
        .text()
        .unwrap_or_default();
    let known = PURPOSES
        .iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(&identifier));
    known.map_or(Purpose::Body, |(_, purpose)| *purpose)
}

fn approximated(shape: Shape, how: &str) -> Shape {
    let mut shape = shape;
    shape.approximation.get_or_insert_with(|| how.to_owned());
    shape
}

impl<'a> Context<'a> {
    /// Gives the element the bodies of the product's best representations, and its further views.
    pub(super) fn add_shapes(&self, product: Entity<'a>, element: &mut Element) -> Result<()> {
        let Some(definition) = product.optional("Representation")? else {
            return Ok(());
        };
        let rank = |representation: Entity<'a>| {
            let identifier = representation
                .peek("RepresentationIdentifier")
                .text()
                .unwrap_or_default();
            IDENTIFIERS
                .iter()
                .position(|known| known.eq_ignore_ascii_case(&identifier))
                .unwrap_or(OTHER_RANK)
        };
        let mut ranked: Vec<(usize, Entity<'a>)> = definition
            .list("Representations")
            .map(|each| each.map(|each| (rank(each), each)))
            .collect::<Result<_>>()?;
        ranked.retain(|(_, representation)| !is_beside_the_product(*representation));
        ranked.sort_by_key(|(rank, _)| *rank);
        let mut bodies: Vec<Body> = Vec::new();
        for equals in ranked.chunk_by(|a, b| a.0 == b.0) {
            for (_, representation) in equals {
                let found = self.representation(*representation, 0)?;
                bodies.reserve_exact(found.len());
                bodies.extend(found);
            }
            if bodies.iter().any(|body| !body.shape.is_empty()) {
                let chosen: Vec<Entity<'a>> = equals.iter().map(|(_, each)| *each).collect();
                element.purpose = purpose_of(chosen[0]);
                element.presentation_layer = self.layer_of(&chosen);
                element.views = self.views(definition, element.purpose);
                break;
            }
        }
        if !self.shapes.terrain_layers.is_empty() {
            self.add_terrain_lines(definition, &mut bodies)?;
        }
        element.bodies = bodies;
        Ok(())
    }

    /// The axis, footprint and clearance of a product, other than the one that is `chosen` as its
    /// shape. One that cannot be read costs only itself.
    fn views(&self, definition: Entity<'a>, chosen: Purpose) -> Vec<View> {
        let mut views: Vec<View> = Vec::new();
        for representation in definition.peek_all("Representations") {
            let purpose = purpose_of(representation);
            if purpose == Purpose::Body
                || purpose == chosen
                || views.iter().any(|view| view.purpose == purpose)
            {
                continue;
            }
            let mut bodies = Vec::new();
            let fault = match self.representation(representation, 0) {
                Ok(found) => {
                    bodies = found;
                    bodies
                        .iter()
                        .find_map(|body| body.shape.approximation.clone())
                }
                Err(error) => Some(error.cause().to_owned()),
            };
            if let Some(fault) = fault {
                let entry = NOT_CONVERTED
                    .entry(fault)
                    .about(format!("{} beside a body", purpose.name()))
                    .at(representation);
                self.findings()
                    .unless_put_back
                    .push((representation.id(), entry));
            }
            bodies.retain(|body| !body.shape.is_empty());
            if !bodies.is_empty() {
                views.push(View::new(purpose, bodies));
            }
        }
        views
    }

    /// We write a terrain's lines beside its TIN, since flags hold only those that run along its
    /// edges.
    fn add_terrain_lines(&self, definition: Entity<'a>, bodies: &mut [Body]) -> Result<()> {
        let mut lines = Vec::new();
        let items = definition
            .peek_all("Representations")
            .into_iter()
            .flat_map(|each| {
                each.peek_all("Items")
                    .into_iter()
                    .map(move |item| (each, item))
            });
        for (representation, item) in items {
            let Some((kind, name)) = self.shapes.terrain_layers.get(&item.id()) else {
                continue;
            };
            representation.get("Items");
            let mut line =
                TerrainLine::new(*kind, Edge::flatten(&self.edges(item)?, self.tolerance));
            line.details.name.clone_from(name);
            lines.push(line);
        }
        if let Some(body) = bodies
            .iter_mut()
            .find(|body| !body.shape.tins.is_empty() && !lines.is_empty())
        {
            let tins = &mut Arc::make_mut(&mut body.shape).tins;
            for tin in tins.iter_mut() {
                tin.lines.clear();
            }
            tins[0].lines = lines;
        }
        Ok(())
    }

    /// One body for the representation's own items, and those of its mapped items.
    fn representation(&self, representation: Entity<'a>, depth: u32) -> Result<Vec<Body>> {
        let mut own = Shape::default();
        let mut bodies = Vec::new();
        for item in representation.list("Items") {
            let item = item?;
            if !item.is("IfcMappedItem") {
                match self.item(item, depth) {
                    Ok(shape) => own.append(shape),
                    Err(error) if error.kind() == ErrorKind::Unsupported => {
                        own = approximated(own, &format!("a part is left out: {}", error.cause()))
                    }
                    Err(error) => return Err(error),
                }
                continue;
            }
            self.add_mapped(item, depth, &mut bodies)?;
        }
        if !own
            .vertices()
            .all(|vertex| vertex.is_finite() && vertex.abs().max_element() < MAX_COORDINATE)
        {
            return Err(representation.error("it has a point that lies nowhere on Earth"));
        }
        if !own.is_empty() || own.approximation.is_some() {
            bodies.push(own.into());
        }
        Ok(bodies)
    }

    fn add_mapped(&self, item: Entity<'a>, depth: u32, bodies: &mut Vec<Body>) -> Result<()> {
        if depth > MAX_DEPTH / 4 {
            return Err(item.error("the mapped item holds itself, or is nested too deeply"));
        }
        let source = item.entity("MappingSource")?;
        let mapped = source.entity("MappedRepresentation")?;
        let transform = self.operator(item.entity("MappingTarget")?)?
            * self.frame_in(source, "MappingOrigin")?;
        let axes = [transform.x_axis, transform.y_axis, transform.z_axis];
        let meshing = self.for_scale(axes.map(DVec3::length).into_iter().fold(0.0, f64::max));
        let shared = meshing
            .shapes
            .representations
            .get_or_try(mapped.id(), || meshing.representation(mapped, depth + 1))?;
        if bodies.len() + shared.len() > MAX_BODIES {
            return Err(item.error(format!(
                "mapped items would multiply to over {MAX_BODIES} shapes"
            )));
        }
        self.shapes.spend(shared.len() * OVERHEAD, item)?;
        for body in shared.iter().map(|body| Body {
            shape: body.shape.clone(),
            transform: transform * body.transform,
        }) {
            if !body
                .transform
                .to_cols_array()
                .iter()
                .all(|number| number.abs() < MAX_COORDINATE)
            {
                return Err(item.error("it lies nowhere on Earth"));
            }
            bodies.push(body);
        }
        Ok(())
    }

    /// An `IfcCartesianTransformationOperator` of any kind. It may mirror.
    fn operator(&self, operator: Entity<'a>) -> Result<DAffine3> {
        let mut axes = axes(direction(operator, "Axis3")?, direction(operator, "Axis1")?);
        match direction(operator, "Axis2")? {
            Some(y)
                if !operator.get("Axis1").is_set()
                    && !operator.is("IfcCartesianTransformationOperator3D") =>
            {
                (axes.x_axis, axes.y_axis) = (y.cross(DVec3::Z), y)
            }
            Some(y) if y.dot(axes.y_axis) < 0.0 => axes.y_axis = -axes.y_axis,
            // In space, the schema starts an unset second axis from (0, 1, 0), which may mirror.
            None if operator.is("IfcCartesianTransformationOperator3D")
                && axes.y_axis.y < -SQUARE =>
            {
                axes.y_axis = -axes.y_axis
            }
            _ => {}
        }
        let scale = operator.optional_number("Scale")?.unwrap_or(1.0);
        let scales = DVec3::new(
            scale,
            operator.optional_number("Scale2")?.unwrap_or(scale),
            operator.optional_number("Scale3")?.unwrap_or(scale),
        );
        Ok(DAffine3::from_mat3_translation(
            axes * DMat3::from_diagonal(scales),
            self.point(operator.entity("LocalOrigin")?)?,
        ))
    }

    fn item(&self, item: Entity<'a>, depth: u32) -> Result<Shape> {
        if depth > MAX_DEPTH {
            return Err(item.error("the shape holds itself, or is nested too deeply"));
        }
        self.shapes.spend(OVERHEAD * 10, item)?;
        let mut shape = match item.name() {
            "IfcCsgSolid" => self.item(item.entity("TreeRootExpression")?, depth + 1)?,
            "IfcGeometricSet" | "IfcGeometricCurveSet" => {
                let mut all = Shape::default();
                let mut points = 0;
                for member in item.list("Elements") {
                    let member = self.item(member?, depth + MAX_DEPTH / 2)?;
                    points += size(&member);
                    check_size(item, 1, points)?;
                    all.append(member);
                }
                all
            }
            _ if item.is("IfcBooleanResult") => self.boolean(item, depth)?,
            _ => {
                let shape = self.plain_item(item)?;
                self.shapes.spend(size(&shape), item)?;
                shape
            }
        };
        for mesh in shape
            .meshes
            .iter_mut()
            .filter(|mesh| mesh.closed && mesh.volume() < 0.0)
        {
            mesh.turn_round();
        }
        self.add_look(item, &mut shape);
        Ok(shape)
    }

    /// An item that holds no other items.
    fn plain_item(&self, item: Entity<'a>) -> Result<Shape> {
        let mut shape = Shape::default();
        match item.name() {
            "IfcTriangulatedIrregularNetwork" | "IfcTriangulatedFaceSet" => {
                return self.triangulated(item);
            }
            "IfcPolygonalFaceSet" => shape.meshes.push(self.polygonal(item)?),
            "IfcSectionedSolidHorizontal" | "IfcSectionedSurface" => return self.sectioned(item),
            "IfcSectionedSpine" => return self.spine(item),
            "IfcCartesianPoint" => shape.points.push(self.point(item)?),
            "IfcVertexPoint" => shape
                .points
                .push(self.point(item.entity("VertexGeometry")?)?),
            "IfcPointByDistanceExpression" => {
                let place = self.place_along(item)?;
                shape.points.push(
                    self.guide(item.entity("BasisCurve")?)?
                        .frame_at(place.distance)
                        .transform_point3(place.offsets()),
                );
            }
            _ if item.is("IfcCartesianPointList") => shape.points = self.point_list(item)?,
            _ if item.is("IfcCurve") => self.add_line(item, &mut shape)?,
            _ if item.is("IfcEdge") => shape.lines.push(self.edge(item)?),
            _ if item.is("IfcSweptDiskSolid") => return self.swept_disk(item),
            _ if item.is("IfcSweptAreaSolid") || item.is("IfcSweptSurface") => {
                return self.swept(item);
            }
            _ => {
                return self
                    .primitive(item)
                    .transpose()
                    .unwrap_or_else(|| self.faces(item));
            }
        }
        Ok(shape)
    }
}
