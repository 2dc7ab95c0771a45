//! The facts of an element.

use std::collections::BTreeMap;

use super::{List, Statement};
use crate::{
    Along, Aspect, CrossSection, DVec3, Document, Element, ElementType, Material, Member, Mesh,
    Parent, Placement, Relation, Role, Shape, TerrainLine, Tin, Visibility, angle_between,
};

/// A smaller turn or tilt in radians is noise, or the grid's convergence over a short way.
const NO_TURN: f64 = 1e-3;

impl List<'_> {
    pub(super) fn element(&mut self, element: &Element, document: &Document) {
        let Element {
            details,
            class,
            role,
            element_type,
            materials,
            parent,
            references,
            placement,
            bodies,
            // A format with one shape for each element needs no word for what that shows.
            purpose: _,
            views,
            presentation_layer,
            sections,
            layer,
        } = element;
        let inherited = element_type.as_deref();
        self.details(
            details,
            inherited.map_or(&[], |shared| &shared.details.properties),
        );
        self.class(class, element.predefined_type());
        if self.wanted.contains(Aspect::Role) {
            self.label(
                Aspect::Role,
                "role",
                Some(&format!("{role:?}").to_lowercase()),
            );
        }
        self.label(Aspect::Layer, "layer", layer.as_deref());
        self.label(
            Aspect::PresentationLayer,
            "presentation layer",
            presentation_layer.as_deref(),
        );
        for view in views {
            self.text(Aspect::Views, "further shape", Some(view.purpose.name()));
        }
        if let Some(shared) = inherited {
            self.element_type(shared);
        }
        let materials = match inherited {
            Some(shared) if materials.is_empty() => &shared.materials,
            _ => materials,
        };
        for material in materials {
            self.material(material);
        }

        if let Some(parent) = parent {
            self.parent(*parent, element, document);
        }
        for member in references {
            self.add(Aspect::References, "refers to", Statement::Link(*member));
        }
        self.placement(placement, element, document);

        self.geometry(if bodies.is_empty() {
            Aspect::ShapelessElements
        } else {
            Aspect::Elements
        });
        // Cross sections say all of a solid that is made from them.
        if self.wanted.contains(Aspect::Solids) && sections.is_empty() && element.is_solid() {
            self.geometry(Aspect::Solids);
        }
        if self.wanted.contains(Aspect::Curves) && element.curve_count() > 0 {
            self.text(Aspect::Curves, "lines", Some("curved"));
        }
        for body in bodies {
            self.shape(&body.shape);
        }
        for section in sections {
            self.section(section);
        }
    }

    fn element_type(&mut self, shared: &ElementType) {
        // The element has its type's properties, materials and predefined type as its own.
        let ElementType {
            details,
            class,
            materials: _,
        } = shared;
        self.label(Aspect::Type, "type", details.name.as_deref());
        self.label(Aspect::TypeDetails, "type id", details.id.as_deref());
        self.text(
            Aspect::TypeDetails,
            "type description",
            details.description.as_deref(),
        );
        for classification in &class.classifications {
            self.classification(classification);
        }
    }

    fn material(&mut self, material: &Material) {
        let Material {
            name,
            category,
            thickness,
        } = material;
        if !name.is_empty() {
            self.text(Aspect::Materials, "material", Some(name));
        }
        self.text(
            Aspect::MaterialDetails,
            format_args!("category of {name}"),
            category.as_deref(),
        );
        if let Some(thickness) = thickness {
            self.add(
                Aspect::MaterialDetails,
                format_args!("thickness of {name}"),
                Statement::Length(*thickness),
            );
        }
    }

    fn parent(
        &mut self,
        Parent {
            element: index,
            relation,
        }: Parent,
        child: &Element,
        document: &Document,
    ) {
        let Some(parent) = document.elements.get(index) else {
            return;
        };
        let key = if parent.role == Role::Spatial {
            "container"
        } else {
            "part of"
        };
        self.add(Aspect::Tree, key, Statement::Link(Member::Element(index)));
        if relation != Relation::usual(parent.role, child.role) {
            self.text(
                Aspect::Attachment,
                "attachment",
                Some(&format!("{relation:?}").to_lowercase()),
            );
        }
    }

    fn placement(&mut self, placement: &Placement, element: &Element, document: &Document) {
        // Reading turns a chainage into a place along an alignment, or into properties.
        let Placement {
            frame,
            along,
            flat,
            span,
            chainage: _,
            stated_span: _,
        } = placement;
        if let Some(span) = span {
            for (key, end) in [("start", span.start), ("end", span.end)] {
                self.add(
                    Aspect::Spans,
                    format_args!("alignment of its {key}"),
                    Statement::Link(Member::Alignment(end.alignment)),
                );
                self.add(
                    Aspect::Spans,
                    format_args!("distance of its {key}"),
                    Statement::Length(end.distance.0),
                );
                self.add(
                    Aspect::Spans,
                    format_args!("offset of its {key}"),
                    Statement::Length(end.offset),
                );
            }
        }
        if *flat {
            self.push(
                Aspect::Flatness,
                "heights",
                Statement::Value("missing".into()),
                false,
            );
        }
        let mut heading = 0.0;
        if let Some(Along {
            alignment,
            distance,
            offset,
            canted,
        }) = *along
            && let Some(track) = document.alignments.get(alignment)
            && element.sections.is_empty()
        {
            self.push(
                Aspect::Along,
                "alignment",
                Statement::Link(Member::Alignment(alignment)),
                true,
            );
            self.push(
                Aspect::Along,
                "distance along",
                Statement::Length(distance.0),
                true,
            );
            self.push(Aspect::Along, "offset", Statement::Length(offset), true);
            if canted && element.bodies.is_empty() {
                self.text(Aspect::Orientation, "follows", Some("the cant"));
            }
            if element.bodies.is_empty() {
                heading = track.plan.pose_at(distance).direction;
            }
        }

        // A shape shows its own orientation, and a place that is only a convention has none.
        if let Some(frame) = frame
            && element.bodies.is_empty()
            && element.landmark().is_some()
        {
            let turn = angle_between(heading, frame.x_axis.truncate().to_angle());
            let tilt = frame.z_axis.angle_between(DVec3::Z);
            for (key, angle) in [("rotation", turn), ("tilt", tilt)] {
                if angle.abs() > NO_TURN {
                    self.push(Aspect::Orientation, key, Statement::Angle(angle), true);
                }
            }
        }
    }

    fn shape(&mut self, shape: &Shape) {
        // Surfaces are compared by their distance. An approximation is reported when it is made.
        let Shape {
            meshes,
            tins,
            lines: _,
            line_names,
            bends: _,
            points: _,
            polygons: _,
            height: _,
            approximation: _,
        } = shape;
        for mesh in meshes.iter().chain(tins.iter().map(|tin| &tin.mesh)) {
            self.look(mesh);
        }
        for tin in tins {
            self.tin(tin);
        }
        for name in line_names.values() {
            self.text(Aspect::LineNames, "string line", Some(name));
        }
    }

    fn look(&mut self, mesh: &Mesh) {
        if let Some(colour) = mesh.colour
            && self.needs_fact(Aspect::Colours)
        {
            self.text(Aspect::Colours, "colour", Some(&colour_text(colour)));
        }
        if let Some(style) = &mesh.style
            && self.wanted.contains(Aspect::Styles)
        {
            self.label(Aspect::Styles, "style", style.name.as_deref());
            let mut counts: BTreeMap<String, usize> = BTreeMap::new();
            for run in mesh
                .face_colours()
                .unwrap_or_default()
                .chunk_by(|a, b| a == b)
            {
                *counts.entry(colour_text(run[0])).or_default() += run.len();
            }
            for (colour, count) in counts {
                self.text(
                    Aspect::Styles,
                    "face colour",
                    Some(&format!("{colour} on {count} triangles")),
                );
            }
        }
    }

    fn tin(&mut self, tin: &Tin) {
        let Tin {
            visibility,
            lines,
            mesh: _,
        } = tin;
        self.geometry(Aspect::Terrain);
        let mut count = |aspect, key, count: &dyn Fn() -> usize| {
            if self.wanted.contains(aspect)
                && let found @ 1.. = count()
            {
                self.add(aspect, key, Statement::Value((found as i64).into()));
            }
        };
        let with = |wanted: &[Visibility]| {
            visibility
                .iter()
                .filter(|each| wanted.contains(each))
                .count()
        };
        count(Aspect::Terrain, "hidden triangles", &|| {
            with(&[Visibility::Hole, Visibility::Void])
        });
        count(Aspect::Holes, "triangles in holes", &|| {
            with(&[Visibility::Hole])
        });
        count(Aspect::SparePoints, "points that no triangle uses", &|| {
            tin.unused_points()
        });

        for TerrainLine {
            details,
            kind,
            flat,
            points,
        } in lines
        {
            if points.len() < 2 {
                continue;
            }
            self.text(Aspect::TerrainLines, "terrain line", Some(kind.name()));
            self.label(
                Aspect::TerrainLines,
                "terrain line name",
                details.name.as_deref(),
            );
            let mut rest = details.clone();
            rest.name = None;
            self.part(Aspect::TerrainLineDetails, "terrain line ", &rest);
            if *flat {
                self.text(
                    Aspect::TerrainLineDetails,
                    "terrain line heights",
                    Some("missing"),
                );
            }
        }
    }

    fn section(&mut self, section: &CrossSection) {
        let CrossSection {
            name,
            distance,
            points,
            codes,
            closed,
            skew,
        } = section;
        if !self.wanted.contains(Aspect::Sections) {
            return;
        }
        self.at = Some(*distance);
        self.text(
            Aspect::Sections,
            "cross section",
            Some(if *closed { "closed" } else { "open" }),
        );
        self.text(Aspect::Sections, "cross section name", name.as_deref());
        if *skew != 0.0 {
            self.add(
                Aspect::Sections,
                "cross section skew",
                Statement::Angle(*skew),
            );
        }
        for code in codes {
            if !code.is_empty() {
                self.text(Aspect::Sections, "cross section code", Some(code));
            }
        }
        // Formats may turn a ring round or repeat a point, so the points are facts without an
        // order.
        for point in points {
            self.add(
                Aspect::Sections,
                "cross section offset",
                Statement::Length(point.x),
            );
            self.add(
                Aspect::Sections,
                "cross section height",
                Statement::Length(point.y),
            );
        }
        self.at = None;
    }
}

fn colour_text([red, green, blue, opacity]: [f64; 4]) -> String {
    let rounded = |share: f64| (share * 1e3).round() / 1e3;
    let mut text = format!("({}, {}, {})", rounded(red), rounded(green), rounded(blue));
    if opacity < 1.0 {
        text += &format!(" with opacity {}", rounded(opacity));
    }
    text
}
