//! Booleans, half spaces and openings.

use chainage_core::{Result, SHAPE_APPROXIMATED};
use chainage_model::{
    Body, DAffine3, DVec2, DVec3, Document, Element, Mesh, Outline, Relation, Shape, Solid,
};
use chainage_solids::{Failure, Operation, combine};
use rayon::prelude::*;

use super::{approximated, check_size, refusal, size};
use crate::entity::Entity;
use crate::read::Context;

/// The most operands in one tree of booleans.
const MAX_OPERANDS: usize = 2000;

impl<'a> Context<'a> {
    /// An `IfcBooleanResult`. One that fails costs only its own cut.
    pub(super) fn boolean(&self, result: Entity<'a>, depth: u32) -> Result<Shape> {
        check_operands(result)?;
        let mut shape = self.item(result.entity("FirstOperand")?, depth + 1)?;
        let second = result.entity("SecondOperand")?;
        let operation = match &*result.word("Operator") {
            "UNION" => Operation::Union,
            "INTERSECTION" => Operation::Intersection,
            _ => Operation::Difference,
        };
        let tool = if second.is("IfcHalfSpaceSolid") {
            self.half_space(second, &shape)
        } else {
            self.item(second, depth + 1)
        };
        let tool = match tool {
            Ok(tool) => tool,
            Err(error) => {
                return Ok(approximated(
                    shape,
                    &format!("a boolean is not carried out: {}", error.cause()),
                ));
            }
        };
        check_size(result, 1, size(&shape) + size(&tool))?;

        match combine(&shape.meshes, &tool.meshes, operation) {
            Ok(mut mesh) => {
                let mut solid = mesh.solid().cloned();
                if let Some(solid) = &mut solid {
                    solid.native = self.key.at(result.id());
                }
                mesh.set_solid(solid);
                shape.meshes = Vec::from_iter((!mesh.triangles.is_empty()).then_some(mesh));
                shape.approximation = shape.approximation.or(tool.approximation);
                Ok(shape)
            }
            Err(failure) => {
                if operation == Operation::Union {
                    shape.append(tool);
                }
                Ok(approximated(
                    shape,
                    &format!("a boolean is not carried out: {failure}"),
                ))
            }
        }
    }

    /// As much of a half space as can touch `shape`.
    fn half_space(&self, space: Entity<'a>, shape: &Shape) -> Result<Shape> {
        let surface = space.entity("BaseSurface")?;
        if !surface.is("IfcPlane") {
            return Err(surface.unsupported("the surface of a half space"));
        }
        let plane = self.frame_in(surface, "Position")?;
        // The flag says that the normal points away from the half space.
        let inwards = if space.get("AgreementFlag").boolean() == Some(true) {
            -1.0
        } else {
            1.0
        };
        let [low, high] = extent(shape, plane);
        let square = [
            low.truncate(),
            DVec2::new(high.x, low.y),
            high.truncate(),
            DVec2::new(low.x, high.y),
        ];
        let depth = inwards * low.z.abs().max(high.z.abs());
        let prism = |outline, frame: DAffine3, [from, to]: [f64; 2]| {
            let solid = Solid::extrusion(outline, DVec3::Z * (to - from))
                .moved(frame * DAffine3::from_translation(DVec3::Z * from));
            chainage_solids::mesh(&solid, self.tolerance).map_err(|failure| refusal(space, failure))
        };
        let mut block = prism(Outline::polygon(&square), plane, [0.0, depth])?;

        if let Some(boundary) = space.optional("PolygonalBoundary")? {
            let frame = self.frame_in(space, "Position")?;
            let [low, high] = extent(shape, frame);
            let ring = Outline::area(vec![self.edges(boundary)?]);
            block = combine(
                &[block],
                &[prism(ring, frame, [low.z, high.z])?],
                Operation::Intersection,
            )
            .map_err(|failure| space.error(failure))?;
        }
        // An enclosure only bounds the work, and says nothing of the result.
        for enclosure in space.list("Enclosure") {
            enclosure?.take_all();
        }
        Ok(block.into())
    }

    /// Cuts each opening out of its host. `products` are the entities of the document's first
    /// elements.
    pub(in crate::read) fn cut_openings(&self, document: &mut Document, products: &[Entity<'a>]) {
        let mut openings: Vec<Vec<usize>> = vec![Vec::new(); products.len()];
        for (index, (element, product)) in document.elements.iter().zip(products).enumerate() {
            if let Some(parent) = element.parent
                && parent.relation == Relation::Void
                && is_to_be_cut(*product)
            {
                openings[parent.element].push(index);
            }
        }
        if openings.iter().all(Vec::is_empty) {
            return;
        }

        let elements = &document.elements;
        let cut_host = |index: usize| {
            let host = &elements[index];
            // An opening in an assembly goes through its parts.
            let whole = host
                .parent
                .filter(|parent| parent.relation == Relation::Part)
                .map(|parent| parent.element);
            let own = openings[index]
                .iter()
                .chain(whole.into_iter().flat_map(|whole| &openings[whole]));
            let own: Vec<&Element> = own.map(|opening| &elements[*opening]).collect();
            (!own.is_empty() && !host.bodies.is_empty()).then(|| (index, cut(host, &own)))
        };
        let results: Vec<(usize, Cut)> = (0..products.len())
            .into_par_iter()
            .filter_map(cut_host)
            .collect();
        for (index, Cut { bodies, fault }) in results {
            let host = &mut document.elements[index];
            host.bodies = bodies;
            if let Some(fault) = fault {
                let entry = SHAPE_APPROXIMATED
                    .entry(fault)
                    .about(host.name())
                    .at(products[index]);
                let shape = products[index]
                    .peek("Representation")
                    .reference()
                    .unwrap_or_default();
                self.findings().unless_put_back.push((shape, entry));
            }
        }
    }
}

/// Fails if operands that are used again and again make too much work, as they can with few
/// instances.
fn check_operands(result: Entity<'_>) -> Result<()> {
    let mut open = vec![result];
    for _ in 0..MAX_OPERANDS {
        let Some(next) = open.pop() else {
            return Ok(());
        };
        for attribute in ["FirstOperand", "SecondOperand", "TreeRootExpression"] {
            open.extend(next.peek_all(attribute));
        }
    }
    Err(result.error(format!(
        "its booleans multiply to over {MAX_OPERANDS} operands"
    )))
}

/// Whether the opening has a body. One that has only a reference shape is in its host's shape
/// already.
fn is_to_be_cut(opening: Entity<'_>) -> bool {
    let mut shapes = opening
        .peek_all("Representation")
        .into_iter()
        .flat_map(|definition| definition.peek_all("Representations"));
    shapes.any(|shape| {
        shape
            .peek("RepresentationIdentifier")
            .text()
            .is_none_or(|name| name.eq_ignore_ascii_case("Body"))
    })
}

/// A host's bodies less its openings, and why one is not cut.
struct Cut {
    bodies: Vec<Body>,
    fault: Option<String>,
}

fn cut(host: &Element, openings: &[&Element]) -> Cut {
    let into_host = host.placement.frame.unwrap_or_default().inverse();
    let mut tools: Vec<Mesh> = Vec::new();
    for body in openings.iter().flat_map(|opening| opening.placed_bodies()) {
        tools.extend_from_slice(
            &Body {
                transform: into_host * body.transform,
                ..body
            }
            .baked()
            .meshes,
        );
    }
    let tool_boxes: Vec<[DVec3; 2]> = tools.iter().map(bounding_box).collect();

    let mut result = Cut {
        bodies: Vec::new(),
        fault: None,
    };
    for body in &host.bodies {
        let mut shape = std::sync::Arc::unwrap_or_clone(body.baked());
        let mut is_changed = false;
        if !shape.tins.is_empty() && !tools.is_empty() {
            result.fault =
                Some("its openings are not cut out of it: a terrain has no inside".to_owned());
        }
        for mesh in &mut shape.meshes {
            let [low, high] = bounding_box(mesh);
            let near = tools
                .iter()
                .zip(&tool_boxes)
                .filter(|(_, [from, to])| from.cmplt(high).all() && to.cmpgt(low).all());
            let near: Vec<Mesh> = near.map(|(tool, _)| tool.clone()).collect();
            is_changed |= !near.is_empty();
            if let Some(failure) = subtract(mesh, &near) {
                result.fault = Some(format!("an opening is not cut out of it: {failure}"));
            }
        }
        shape.meshes.retain(|mesh| !mesh.triangles.is_empty());
        result.bodies.push(if is_changed {
            shape.into()
        } else {
            body.clone()
        });
    }
    result.bodies.retain(|body| !body.shape.is_empty());
    result
}

/// Takes the tools out of the mesh: all at once, or else each that can be. It returns why one could
/// not.
fn subtract(mesh: &mut Mesh, tools: &[Mesh]) -> Option<Failure> {
    if tools.is_empty() {
        return None;
    }
    match combine(std::slice::from_ref(mesh), tools, Operation::Difference) {
        Ok(rest) => {
            *mesh = rest;
            None
        }
        Err(failure) if tools.len() == 1 || failure == Failure::TooLong => Some(failure),
        Err(_) => {
            let (first, second) = tools.split_at(tools.len() / 2);
            let failures = [subtract(mesh, first), subtract(mesh, second)];
            failures.into_iter().flatten().next()
        }
    }
}

fn bounding_box(mesh: &Mesh) -> [DVec3; 2] {
    let points = || mesh.points.iter().copied();
    [
        points().fold(DVec3::MAX, DVec3::min),
        points().fold(DVec3::MIN, DVec3::max),
    ]
}

/// The corners of a box in `frame` that holds the shape with a metre to spare.
fn extent(shape: &Shape, frame: DAffine3) -> [DVec3; 2] {
    let into_frame = frame.inverse();
    let points = || {
        shape
            .vertices()
            .map(|vertex| into_frame.transform_point3(vertex))
    };
    [
        points().reduce(DVec3::min).unwrap_or_default() - 1.0,
        points().reduce(DVec3::max).unwrap_or_default() + 1.0,
    ]
}
