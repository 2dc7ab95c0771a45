//! `diff` sees a change to any field of the model, and verifying catches a writer that drops or
//! moves something.

use std::sync::Arc;

use chainage::model::*;
use chainage::{Destination, Format, Input, Output, ReadOptions, Registry, WriteOptions};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::*;

/// Changes one thing, by a length where it is one.
type Edit = fn(&mut Document, f64);

const SURFACE: &str = r#"<LandXML><Surfaces><Surface name="Ground"><SourceData><Breaklines><Breakline name="Ditch">
<PntList3D>0 0 1 10 10 1</PntList3D></Breakline></Breaklines></SourceData><Definition surfType="TIN"><Pnts>
<P id="1">0 0 0</P><P id="2">0 10 5</P><P id="3">10 10 0</P><P id="4">10 0 -5</P><P id="5">5 5 0</P></Pnts>
<Faces><F>1 2 5</F><F>2 3 5</F><F>3 4 5</F><F>4 1 5</F></Faces></Definition></Surface></Surfaces></LandXML>"#;

/// The sample tunnel, with one of all that it lacks.
fn rich() -> Document {
    let mut document = open("samples/tunnel.ifc").0;
    document.native.clear();
    document.elements.extend(read(SURFACE).0.elements);
    let mut course = Element::new(
        Details::named("Course"),
        Class::new("IfcCourse", None),
        Role::Physical,
    );
    let mut section = CrossSection::default();
    section.points = vec![DVec2::ZERO, DVec2::X];
    course.sections.push(section);
    document.elements.push(course);
    let mut group = Group::default();
    group.details = Details::named("Stage 1");
    group
        .members
        .push(Member::Element(index(&document, "S 12")));
    document.groups.push(group);
    let from = index(&document, "S 12");
    let to = index(&document, "Lining 1");
    document.connections.push(Connection {
        from,
        to,
        joint: Joint::Elements,
    });
    named(&mut document, "Lining 1")
        .class
        .classifications
        .push(Classification::new("Codes", "28.1"));
    document.alignments[0].referents = vec![Referent::new(
        ReferentKind::KilometrePost,
        Distance(600.0),
        Details::named("13.0"),
    )];
    document
}

fn index(document: &Document, name: &str) -> usize {
    document
        .elements
        .iter()
        .position(|each| each.name() == name)
        .unwrap()
}

fn named<'a>(document: &'a mut Document, name: &str) -> &'a mut Element {
    let index = index(document, name);
    &mut document.elements[index]
}

fn lining(document: &mut Document) -> &mut Element {
    named(document, "Lining 1")
}

fn shape<'a>(document: &'a mut Document, name: &str) -> &'a mut Shape {
    Arc::make_mut(&mut named(document, name).bodies[0].shape)
}

fn tin(document: &mut Document) -> &mut Tin {
    &mut shape(document, "Ground").tins[0]
}

fn bolt_type(document: &mut Document) -> &mut ElementType {
    Arc::make_mut(named(document, "Bolt 1.1").element_type.as_mut().unwrap())
}

fn edit_plan(document: &mut Document, edit: impl Fn(&mut PlanSegment)) {
    let mut segments = document.alignments[0].plan.segments().to_vec();
    edit(&mut segments[2]);
    document.alignments[0].plan = Plan::new(segments).unwrap();
}

fn edit_profile(document: &mut Document, edit: impl Fn(&mut ProfileSegment)) {
    let mut segments = document.alignments[0].profiles[0].segments().to_vec();
    edit(&mut segments[0]);
    document.alignments[0].profiles[0] = Profile::new(segments).unwrap();
}

fn edit_cant(document: &mut Document, edit: impl Fn(&mut CantSegment)) {
    let old = document.alignments[0].cant.take().unwrap();
    let mut segments = old.segments().to_vec();
    edit(&mut segments[1]);
    let mut cant = Cant::new(old.rail_head_distance(), segments).unwrap();
    cant.details = old.details;
    cant.gauge = old.gauge;
    document.alignments[0].cant = Some(cant);
}

fn edit_equation(document: &mut Document, edit: impl Fn(&mut StationEquation)) {
    let mut sections = document.alignments[0].stationing.sections().to_vec();
    edit(&mut sections[1]);
    document.alignments[0].stationing = Stationing::new(sections[0].ahead, sections).unwrap();
}

fn other() -> Option<String> {
    Some("other".to_owned())
}

#[rustfmt::skip]
const EDITS: &[(&str, Edit)] = &[
    ("project", |d, _| d.details.name = other()),
    ("map conversion", |d, by| d.georeference.conversion.origin.x += by),
    ("alignment id", |d, _| d.alignments[0].details.id = other()),
    ("alignment name", |d, _| d.alignments[0].details.name = other()),
    ("alignment description", |d, _| d.alignments[0].details.description = other()),
    ("plan details", |d, _| d.alignments[0].plan.details.description = other()),
    ("segment start", |d, by| edit_plan(d, |s| s.start.y += by)),
    ("segment direction", |d, by| edit_plan(d, |s| s.direction += by / 10.0)),
    ("segment length", |d, by| edit_plan(d, |s| s.length += by)),
    ("segment radius", |d, _| edit_plan(d, |s| (s.start_radius, s.end_radius) = (800.0, 800.0))),
    ("segment details", |d, _| edit_plan(d, |s| s.details.description = other())),
    ("profile height", |d, by| edit_profile(d, |s| s.height += by)),
    ("profile gradient", |d, _| edit_profile(d, |s| (s.start_gradient, s.end_gradient) = (0.0, 0.0))),
    ("profile segment details", |d, _| edit_profile(d, |s| s.details.description = other())),
    ("further profile", |d, _| { let first = d.alignments[0].profiles[0].clone(); d.alignments[0].profiles.push(first) }),
    ("left rail", |d, by| edit_cant(d, |s| s.to.left += by)),
    ("both rails", |d, by| edit_cant(d, |s| (s.to.left, s.to.right) = (s.to.left + by, s.to.right + by))),
    ("cant law", |d, _| edit_cant(d, |s| s.law = Some(Law::Bloss))),
    ("gauge", |d, by| d.alignments[0].cant.as_mut().unwrap().gauge = Some(1.435 + by)),
    ("equation station", |d, by| edit_equation(d, |e| e.ahead.0 += by)),
    ("equation place", |d, by| edit_equation(d, |e| e.distance.0 += 1.0 + by)),
    ("equation sense", |d, _| edit_equation(d, |e| e.increasing = false)),
    ("equation scale", |d, _| edit_equation(d, |e| e.scale = 1.001)),
    ("equation prefix", |d, _| edit_equation(d, |e| e.prefix = other())),
    ("referent kind", |d, _| d.alignments[0].referents[0].kind = ReferentKind::SuperelevationEvent),
    ("referent place", |d, by| d.alignments[0].referents[0].distance.0 += by),
    ("referent offset", |d, by| d.alignments[0].referents[0].offset += by),
    ("referent rise", |d, by| d.alignments[0].referents[0].rise += by),
    ("posted station", |d, _| d.alignments[0].referents[0].posted_station = Some(Station(1.0))),
    ("speed", |d, _| d.alignments[0].speeds[0].speed += 1.0),
    ("id", |d, _| lining(d).details.id = other()),
    ("name", |d, _| lining(d).details.name = other()),
    ("description", |d, _| lining(d).details.description = other()),
    ("property set", |d, _| lining(d).details.properties[0].set += "2"),
    ("property name", |d, _| lining(d).details.properties[0].name += "2"),
    ("property value", |d, by| lining(d).details.properties[0].value = by.into()),
    ("property measure", |d, _| lining(d).details.properties[0].measure = Some("IfcAreaMeasure")),
    ("property unit", |d, _| lining(d).details.properties[0].unit = other()),
    ("property kind", |d, _| lining(d).details.properties[0].kind = PropertyKind::Quantity),
    ("class", |d, _| lining(d).class.name = "IfcSlab".to_owned()),
    ("predefined type", |d, _| lining(d).class.predefined_type = other()),
    ("discipline", |d, _| lining(d).class.discipline = other()),
    ("classification system", |d, _| lining(d).class.classifications[0].system += "2"),
    ("classification code", |d, _| lining(d).class.classifications[0].code += "2"),
    ("classification name", |d, _| lining(d).class.classifications[0].name = other()),
    ("classification address", |d, _| lining(d).class.classifications[0].location = other()),
    ("role", |d, _| lining(d).role = Role::Annotation),
    ("layer", |d, _| lining(d).layer = other()),
    ("type name", |d, _| bolt_type(d).details.name = other()),
    ("type id", |d, _| bolt_type(d).details.id = other()),
    ("type materials", |d, _| bolt_type(d).materials.push(Material::named("Gold"))),
    ("material", |d, _| lining(d).materials[0].name += "2"),
    ("material category", |d, _| lining(d).materials[0].category = other()),
    ("material thickness", |d, by| lining(d).materials[0].thickness = Some(by)),
    ("parent", |d, _| lining(d).parent = None),
    ("relation", |d, _| lining(d).parent.as_mut().unwrap().relation = Relation::Nested),
    ("references", |d, _| lining(d).references.push(Member::Alignment(0))),
    ("frame", |d, by| named(d, "S 12").placement.frame.as_mut().unwrap().translation.z += by),
    ("distance along", |d, by| named(d, "S 12").placement.along.as_mut().unwrap().distance.0 += by),
    ("offset", |d, by| named(d, "S 12").placement.along.as_mut().unwrap().offset += by),
    ("flatness", |d, _| lining(d).placement.flat = true),
    ("body transform", |d, by| lining(d).bodies[0].transform.translation.z += by),
    ("mesh point", |d, by| shape(d, "Lining 1").meshes[0].points[3].z += 1.0 + by),
    ("mesh triangles", |d, _| shape(d, "Lining 1").meshes[0].triangles.truncate(10)),
    ("colour", |d, _| shape(d, "Lining 1").meshes[0].colour = Some([1.0, 0.0, 0.0, 1.0])),
    ("terrain point", |d, by| tin(d).mesh.points[4].z += by),
    ("terrain visibility", |d, _| tin(d).visibility = vec![Visibility::Void; 4]),
    ("terrain line", |d, by| tin(d).lines[0].points[0].z += by),
    ("terrain line kind", |d, _| tin(d).lines[0].kind = TerrainLineKind::Contour),
    ("terrain line name", |d, _| tin(d).lines[0].details.name = other()),
    ("section name", |d, _| named(d, "Course").sections[0].name = other()),
    ("section place", |d, by| named(d, "Course").sections[0].distance.0 += by),
    ("section point", |d, by| named(d, "Course").sections[0].points[1].y += by),
    ("section order", |d, _| named(d, "Course").sections[0].points = vec![DVec2::Y * 0.0, DVec2::X, DVec2::ONE]),
    ("section codes", |d, _| named(d, "Course").sections[0].codes = vec!["a".to_owned(); 2]),
    ("section closed", |d, _| named(d, "Course").sections[0].closed = true),
    ("group name", |d, _| d.groups[0].details.name = other()),
    ("group class", |d, _| d.groups[0].class.name = "IfcSystem".to_owned()),
    ("group members", |d, _| d.groups[0].members.push(Member::Alignment(0))),
    ("connection", |d, _| d.connections[0].to += 1),
    ("joint", |d, _| d.connections[0].joint = Joint::Interference),
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 2, rng_seed: RngSeed::Fixed(12), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::default() })]

    #[test]
    fn diff_sees_a_change_to_each_field(by in 0.01..0.1_f64) {
        let original = rich();
        let is_same = |a: &Document, b: &Document| chainage::compare(a, b, MILLIMETRE, &mut Report::new()).unwrap().is_none();
        prop_assert!(is_same(&original, &original));
        let mut missed = Vec::new();
        for (name, edit) in EDITS {
            let mut edited = original.clone();
            edit(&mut edited, by);
            // What only the second document says may have been made up by its format, so both
            // orders count.
            if is_same(&original, &edited) && is_same(&edited, &original) {
                missed.push(name);
            }
        }
        prop_assert!(missed.is_empty(), "{missed:?}");
    }
}

/// A built-in format whose writer gets a document that has been edited behind the report's back.
struct Faulty {
    format: &'static str,
    edit: Edit,
}

impl Format for Faulty {
    fn name(&self) -> &'static str {
        "faulty"
    }

    fn description(&self) -> &'static str {
        "A writer that drops or moves something"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["faulty"]
    }

    fn carries(&self, options: &WriteOptions) -> Option<chainage::Carries> {
        Registry::default()
            .named(self.format)
            .unwrap()
            .carries(options)
    }

    fn read(
        &self,
        input: &Input<'_>,
        options: &ReadOptions,
        report: &mut Report,
    ) -> chainage::Result<Document> {
        Registry::default()
            .named(self.format)?
            .read(input, options, report)
    }

    fn write(
        &self,
        document: &Document,
        output: &mut Output<'_>,
        options: &WriteOptions,
        report: &mut Report,
    ) -> chainage::Result<()> {
        let mut edited = document.clone();
        (self.edit)(&mut edited, 0.05);
        Registry::default()
            .named(self.format)?
            .write(&edited, output, options, report)
    }
}

#[test]
fn a_writer_that_drops_or_moves_something_fails_verifying() {
    let document = open("samples/tunnel.ifc").0;
    let passes = |format: &'static str, edit: Edit| {
        let mut registry = Registry::default();
        registry.register(Faulty { format, edit });
        let mut options = to("faulty", &document);
        options.verify = true;
        let mut report = Report::new();
        registry
            .write(
                &document,
                Destination::Stream(&mut Vec::new()),
                &options,
                &mut report,
            )
            .unwrap();
        report.find("verified").is_some()
    };
    let faults: [(&str, Edit); 7] = [
        ("a dropped element", |d, _| named(d, "S 12").bodies.clear()),
        ("a dropped property", |d, _| {
            lining(d).details.properties.clear()
        }),
        ("a dropped cant", |d, _| d.alignments[0].cant = None),
        ("a dropped speed", |d, _| d.alignments[0].speeds.clear()),
        ("a moved element", |d, by| {
            lining(d).bodies[0].transform.translation.z += by
        }),
        ("a moved profile", |d, by| {
            edit_profile(d, |s| s.height += by)
        }),
        ("another class", |d, _| {
            lining(d).class = Class::new("IfcSlab", None)
        }),
    ];
    for format in ["ifc", "landxml", "geojson", "gml", "csv"] {
        assert!(passes(format, |_, _| {}), "{format}");
        for (name, fault) in faults {
            assert!(!passes(format, fault), "{format}: {name}");
        }
    }
}
