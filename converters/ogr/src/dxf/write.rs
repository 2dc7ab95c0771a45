//! Writing a drawing, as release 12, which every CAD program opens.

use std::collections::BTreeSet;
use std::fmt::{Display, Write as _};
use std::io::Write;

use chainage_core::{
    APPROXIMATED, CRS_NOT_STATED, LINE_APPROXIMATED, NOT_CONVERTED, Output, Result, TargetCrs,
    WriteOptions, map, number,
};
use chainage_features::{Feature, Geometry, Needs};
use chainage_model::{
    Alignment, Aspect, Crs, DVec3, Document, Edge, MICROMETRE, Piece, PlanShape, Report,
};

use super::unit::unit_code;
use super::{APPLICATION, BLOCK, HEIGHTS_OF_PLAN, LAYER};

/// The parts of an alignment, which is drawn once and whole.
const PARTS: [&str; 4] = ["segment", "vertical", "cant", "speed"];

/// The attributes that an insert does not repeat, since they follow from its place or are ours.
const DERIVED: [&str; 13] = [
    "kind",
    "id",
    "layer",
    "z_min",
    "z_max",
    "alignment",
    "station",
    "offset",
    "length_unit",
    "discipline",
    "EntityHandle",
    "Linetype",
    "predefined_type",
];

pub(crate) fn write(
    document: &Document,
    output: &mut Output<'_>,
    options: &WriteOptions,
    report: &mut Report,
) -> Result<()> {
    let mut needs = Needs::default();
    needs.arcs = true;
    let dataset = chainage_features::to_dataset(document, &needs, options, report)?;
    let unit = dataset
        .crs
        .as_ref()
        .map_or(document.output_unit(options.units), |crs| crs.unit);
    let code = if dataset.crs.as_ref().is_some_and(|crs| crs.geographic) {
        0
    } else {
        unit_code(unit)
    };
    report_limits(dataset.crs.as_ref(), code, report);
    let plans = exact_plans(
        document,
        dataset.crs.as_ref(),
        options,
        unit.metres(),
        report,
    )?;

    let mut entities = Entities {
        tolerance: options.alignment_tolerance() / unit.metres(),
        ..Entities::default()
    };
    for layer in dataset
        .layers
        .iter()
        .filter(|layer| !PARTS.contains(&layer.name.as_str()))
    {
        for feature in &layer.features {
            entities.layer = layer_name(&feature.text(LAYER).unwrap_or(layer.name.clone()));
            if is_bare_start(feature) {
                continue;
            }
            let number = feature
                .get("alignment_no")
                .and_then(|number| number.as_number())
                .filter(|_| feature.element.is_none() && feature.get("design_version").is_some());
            match number.and_then(|number| plans.get((number as usize).checked_sub(1)?)) {
                Some(plan) if !plan.is_empty() => entities.alignment(plan, &feature.geometry),
                _ => entities.feature(feature, report),
            }
        }
    }
    Ok(output.write_all(entities.finish(code).as_bytes())?)
}

/// Whether the feature is the start of a chainage, which would be a point that says nothing.
fn is_bare_start(feature: &Feature) -> bool {
    feature.text("kind").as_deref() == Some("referent")
        && feature.text("type").as_deref() == Some("start")
}

fn report_limits(crs: Option<&Crs>, unit_code: u8, report: &mut Report) {
    if let Some(crs) = crs {
        report.add(
            CRS_NOT_STATED
                .entry("a drawing names no CRS")
                .about(crs.label())
                .explaining_all(&[Aspect::Unit]),
        );
    } else if unit_code == 0 {
        report.add(
            NOT_CONVERTED
                .entry("the drawing does not state its unit")
                .about(Aspect::Unit.phrase())
                .explaining_all(&[Aspect::Unit]),
        );
    }
    let entry = NOT_CONVERTED
        .entry("a drawing has no attributes, so any line may be taken for a centre line");
    report.add(
        entry
            .about("attributes")
            .explaining_all(&[Aspect::Alignments]),
    );
}

/// Each alignment as straights and arcs in the drawing's coordinates. One without curves has none,
/// and nor has any on another map.
fn exact_plans(
    document: &Document,
    crs: Option<&Crs>,
    options: &WriteOptions,
    metres: f64,
    report: &mut Report,
) -> Result<Vec<Vec<Edge>>> {
    let own = document.georeference.crs.as_ref();
    let is_own_map = crs == own
        && !crs.is_some_and(|crs| crs.is_left_handed)
        && !matches!(&options.target_crs, TargetCrs::Crs(target) if Some(target) != own);
    if !is_own_map || !document.georeference.conversion.is_rigid() {
        return Ok(Vec::new());
    }
    let tolerance = options.alignment_tolerance();
    let edges = |alignment: &Alignment| {
        let segments = alignment
            .plan
            .segments()
            .iter()
            .filter(|segment| segment.length > 0.0);
        let edges = segments.flat_map(|segment| {
            Piece::new(segment.clone(), [0.0; 2]).edges(tolerance / 2.0, false)
        });
        edges.map(|edge| edge.map(|point| point / metres)).collect()
    };
    let mut plans = Vec::new();
    for alignment in map::alignments_on_map(document, &mut Report::new())?.iter() {
        let shapes = || {
            alignment
                .plan
                .segments()
                .iter()
                .map(|segment| segment.shape)
        };
        if shapes().any(|shape| shape != PlanShape::Line && shape != PlanShape::Arc) {
            let entry =
                APPROXIMATED.entry("a drawing has no transitions, so arcs stand in for each");
            report.add(entry.about(alignment.name()).size(tolerance));
        }
        plans.push(if shapes().all(|shape| shape == PlanShape::Line) {
            Vec::new()
        } else {
            edges(alignment)
        });
    }
    Ok(plans)
}

/// A name without the letters that a layer's or a block's may not have.
fn layer_name(name: &str) -> String {
    let lawful: String = name
        .chars()
        .map(|letter| {
            if "<>/\\\":;?*|=`,".contains(letter) || letter.is_control() {
                '_'
            } else {
                letter
            }
        })
        .collect();
    if lawful.trim().is_empty() {
        "0".to_owned()
    } else {
        lawful
    }
}

/// The one height of some points, or zero if they have none.
fn level(mut points: impl Iterator<Item = DVec3>) -> Option<f64> {
    let first = points.next()?.z;
    points
        .all(|point| {
            point.z.is_nan() == first.is_nan()
                && (first.is_nan() || (point.z - first).abs() < MICROMETRE)
        })
        .then_some(if first.is_nan() { 0.0 } else { first })
}

#[derive(Default)]
struct Entities {
    text: String,
    /// The layer that is being drawn on, and all that have been.
    layer: String,
    layers: BTreeSet<String>,
    blocks: BTreeSet<String>,
    /// In the drawing's unit.
    tolerance: f64,
}

impl Entities {
    fn group(&mut self, code: u16, value: impl Display) {
        _ = writeln!(self.text, "{code:3}\n{value}");
    }

    fn number(&mut self, code: u16, value: f64) {
        self.group(
            code,
            number::format(if value.is_nan() { 0.0 } else { value }),
        );
    }

    /// A text in ASCII, so that no code page and no line end can change it.
    fn label(&mut self, code: u16, text: &str) {
        let mut spelled = String::new();
        for unit in text.encode_utf16() {
            match u8::try_from(unit)
                .ok()
                .filter(|byte| (b' '..=b'~').contains(byte) && !b"\\^".contains(byte))
            {
                Some(byte) => spelled.push(byte.into()),
                None => _ = write!(spelled, "\\U+{unit:04X}"),
            }
        }
        self.group(code, spelled);
    }

    fn point(&mut self, code: u16, point: DVec3) {
        for (step, coordinate) in [0, 10, 20].into_iter().zip(point.to_array()) {
            self.number(code + step, coordinate);
        }
    }

    fn start(&mut self, kind: &str) {
        self.group(0, kind);
        let layer = self.layer.clone();
        self.label(8, &layer);
        self.layers.insert(layer);
    }

    /// A polyline with bulges has one height. Any others are in a second polyline, in space.
    fn alignment(&mut self, plan: &[Edge], line: &Geometry) {
        let height = level(line.vertices());
        self.flat_polyline(plan, height.unwrap_or(0.0), false);
        if height.is_none() {
            self.layer += " heights";
            for vertices in &line.lines {
                self.polyline(vertices, false, Some(HEIGHTS_OF_PLAN));
            }
        }
    }

    fn feature(&mut self, feature: &Feature, report: &mut Report) {
        let geometry = &feature.geometry;
        for point in &geometry.points {
            match (feature.text(BLOCK), feature.text("Text")) {
                (Some(block), _) => self.insert(&layer_name(&block), *point, feature),
                (None, Some(text)) => self.text_at("TEXT", *point, &text),
                (None, None) => {
                    self.start("POINT");
                    self.point(10, *point);
                }
            }
        }
        for line in &geometry.lines {
            self.polyline(line, false, None);
        }
        for edges in &geometry.curves {
            self.curve(edges, report);
        }
        for rings in &geometry.polygons {
            match &rings[..] {
                [ring] if ring.len() == 4 && geometry.has_heights() => {
                    self.start("3DFACE");
                    for (code, corner) in (10..).zip([ring[0], ring[1], ring[2], ring[2]]) {
                        self.point(code, corner);
                    }
                }
                _ => {
                    for ring in rings {
                        self.polyline(&ring[..ring.len().saturating_sub(1)], true, None);
                    }
                }
            }
        }
    }

    fn text_at(&mut self, kind: &str, point: DVec3, text: &str) {
        self.start(kind);
        self.point(10, point);
        self.number(40, 1.0);
        self.label(1, text);
    }

    fn insert(&mut self, block: &str, point: DVec3, feature: &Feature) {
        const HIDDEN: u8 = 1;
        let is_own = |name: &str| {
            !DERIVED.contains(&name) && !name.starts_with(BLOCK) && feature.get(name).is_some()
        };
        let attributes: Vec<_> = feature
            .attributes
            .iter()
            .filter(|(name, _)| is_own(name))
            .collect();
        self.blocks.insert(block.to_owned());
        self.start("INSERT");
        self.group(66, u8::from(!attributes.is_empty()));
        self.label(2, block);
        self.point(10, point);
        for (code, name) in [
            (41, "block_scale_x"),
            (42, "block_scale_y"),
            (43, "block_scale_z"),
            (50, "block_angle"),
        ] {
            if let Some(value) = feature.get(name).and_then(|value| value.as_number()) {
                self.number(code, value);
            }
        }
        for (name, value) in &attributes {
            self.text_at("ATTRIB", point, &value.to_string());
            self.label(2, &name.trim_start_matches("Attributes.").replace(' ', "_"));
            self.group(70, HIDDEN);
        }
        if !attributes.is_empty() {
            self.start("SEQEND");
        }
    }

    fn curve(&mut self, edges: &[Edge], report: &mut Report) {
        let Some(height) = level(
            edges
                .iter()
                .flat_map(|edge| [edge.start, edge.end].into_iter().chain(edge.through)),
        ) else {
            report.add(
                LINE_APPROXIMATED
                    .entry("an arc of a drawing is level, so one that rises becomes a polyline")
                    .about("lines")
                    .explaining_all(&[Aspect::Curves]),
            );
            return self.polyline(&Geometry::flatten(edges, self.tolerance), false, None);
        };
        let first = edges[0].in_plan();
        let centre = |arc: &chainage_model::PlanSegment| {
            arc.start + arc.pose_at(0.0).tangent().perp() * arc.start_radius
        };
        let is_on_first = |edge: &Edge| {
            edge.through.is_some() && centre(&edge.in_plan()).distance(centre(&first)) < MICROMETRE
        };
        let is_closed = edges[0]
            .start
            .truncate()
            .distance(edges[edges.len() - 1].end.truncate())
            < MICROMETRE;
        if is_closed && edges.iter().all(is_on_first) {
            self.start("CIRCLE");
            self.point(
                10,
                centre(&first)
                    .map(|each| number::round(each, 9))
                    .extend(height),
            );
            return self.number(40, number::round(first.start_radius.abs(), 9));
        }
        self.flat_polyline(edges, height, is_closed);
    }

    fn flat_polyline(&mut self, edges: &[Edge], height: f64, is_closed: bool) {
        self.start("POLYLINE");
        self.group(66, 1);
        self.point(10, DVec3::Z * height);
        self.group(70, u8::from(is_closed));
        let mut vertices: Vec<(DVec3, f64)> = Vec::new();
        for edge in edges {
            let arc = edge.in_plan();
            // A gap between two segments stays as a straight, so that it does not bend the arc.
            vertices.pop_if(|(end, _)| {
                end.truncate().distance(edge.start.truncate()) < self.tolerance / 100.0
            });
            vertices.push((
                edge.start,
                ((arc.end().direction - arc.direction) / 4.0).tan(),
            ));
            vertices.push((edge.end, 0.0));
        }
        vertices.pop_if(|_| is_closed);
        for (point, bulge) in vertices {
            self.start("VERTEX");
            self.point(10, point.with_z(height));
            if bulge != 0.0 {
                self.number(42, bulge);
            }
        }
        self.start("SEQEND");
    }

    fn polyline(&mut self, vertices: &[DVec3], is_closed: bool, mark: Option<&str>) {
        const IN_SPACE: u8 = 8;
        const VERTEX_IN_SPACE: u8 = 32;
        self.start("POLYLINE");
        self.group(66, 1);
        self.point(10, DVec3::ZERO);
        self.group(70, IN_SPACE + u8::from(is_closed));
        if let Some(mark) = mark {
            self.group(1001, APPLICATION);
            self.group(1000, mark);
        }
        for vertex in vertices {
            self.start("VERTEX");
            self.point(10, *vertex);
            self.group(70, VERTEX_IN_SPACE);
        }
        self.start("SEQEND");
    }

    fn section(&mut self, name: &str, fill: impl FnOnce(&mut Self)) {
        self.group(0, "SECTION");
        self.group(2, name);
        fill(self);
        self.group(0, "ENDSEC");
    }

    /// A table with an entry of each name, which has these further groups.
    fn table(&mut self, kind: &str, names: &[&str], groups: &[(u16, &str)]) {
        self.group(0, "TABLE");
        self.group(2, kind);
        self.group(70, names.len());
        for name in names {
            self.group(0, kind);
            self.label(2, name);
            self.group(70, 0);
            for (code, value) in groups {
                self.group(*code, value);
            }
        }
        self.group(0, "ENDTAB");
    }

    /// The whole drawing. Each block is a point, since only its name is known.
    fn finish(self, unit_code: u8) -> String {
        let mut file = Self {
            layer: "0".to_owned(),
            ..Self::default()
        };
        file.section("HEADER", |file| {
            file.group(9, "$ACADVER");
            file.group(1, "AC1009");
            file.group(9, "$INSUNITS");
            file.group(70, format_args!("{unit_code:6}"));
        });
        file.section("TABLES", |file| {
            file.table(
                "LTYPE",
                &["CONTINUOUS"],
                &[(3, "Solid line"), (72, "65"), (73, "0"), (40, "0")],
            );
            file.table(
                "LAYER",
                &self.layers.iter().map(String::as_str).collect::<Vec<_>>(),
                &[(62, "7"), (6, "CONTINUOUS")],
            );
            file.table("APPID", &["ACAD", APPLICATION], &[]);
        });
        file.section("BLOCKS", |file| {
            for block in &self.blocks {
                file.start("BLOCK");
                file.label(2, block);
                file.group(70, 0);
                file.point(10, DVec3::ZERO);
                file.start("POINT");
                file.point(10, DVec3::ZERO);
                file.start("ENDBLK");
            }
        });
        file.section("ENTITIES", |file| file.text += &self.text);
        file.group(0, "EOF");
        file.text
    }
}
