//! buildingSMART's tables of segments, and how their rows become design attributes.

use chainage_core::{GAUGE_ASSUMED, UNITS_ASSUMED};
use chainage_features::{DESIGN_VERSION, Feature, Layer};
use chainage_model::{
    Cant, DVec2, Law, LengthUnit, Parabola, PlanSegment, PlanShape, Report, Value,
};

/// The table for one kind of segment.
pub(crate) struct SegmentTable {
    kind: &'static str,
    entity: &'static str,
    /// With a length, these attributes mark a row of this table where no column names the entity.
    marks: [&'static str; 2],
    /// Each attribute with its published heading.
    pub(crate) columns: &'static [(&'static str, &'static str)],
}

pub(crate) static SEGMENT_TABLES: [SegmentTable; 3] = [
    SegmentTable {
        kind: "segment",
        entity: "IfcAlignmentHorizontalSegment",
        marks: ["start_x", "direction"],
        columns: &[
            ("start_x", "Start Point X"),
            ("start_y", "Start Point Y"),
            ("direction", "Start Direction"),
            ("start_radius", "Start Radius of Curvature"),
            ("end_radius", "End Radius of Curvature"),
            ("length", "Segment Length"),
        ],
    },
    SegmentTable {
        kind: "vertical",
        entity: "IfcAlignmentVerticalSegment",
        marks: ["distance", "height"],
        columns: &[
            ("distance", "Start Dist Along"),
            ("length", "Horizontal Length"),
            ("height", "Start Height"),
            ("start_gradient", "Start Gradient"),
            ("end_gradient", "End Gradient"),
            ("radius", "RadiusOfCurvature"),
        ],
    },
    SegmentTable {
        kind: "cant",
        entity: "IfcAlignmentCantSegment",
        marks: ["distance", "start_left"],
        columns: &[
            ("distance", "Start Dist Along"),
            ("length", "Horizontal Length"),
            ("start_left", "Start Cant left"),
            ("end_left", "End Cant left"),
            ("start_right", "Start Cant right"),
            ("end_right", "End Cant right"),
        ],
    },
];

/// The types of segments: the kind that each is for, or none for all; our word; and IFC's.
const TYPES: [(&str, &str, &str); 14] = [
    ("", "line", "LINE"),
    ("segment", "arc", "CIRCULARARC"),
    ("vertical", "circle", "CIRCULARARC"),
    ("", "clothoid", "CLOTHOID"),
    ("", "cubic", "CUBIC"),
    ("", "bloss", "BLOSSCURVE"),
    ("", "helmert", "HELMERTCURVE"),
    ("", "cosine", "COSINECURVE"),
    ("", "sine", "SINECURVE"),
    ("", "viennese", "VIENNESEBEND"),
    ("", "gradient", "CONSTANTGRADIENT"),
    ("", "parabola", "PARABOLICARC"),
    ("", "constant", "CONSTANTCANT"),
    ("", "linear", "LINEARTRANSITION"),
];

/// Beside the elements' `predefined_type`, the published heading keeps its own name.
const TYPE_HEADINGS: [&str; 3] = ["PredefinedType", "predefined_type", "type"];

impl SegmentTable {
    /// The table for a feature that has design attributes.
    pub(crate) fn of(feature: &Feature) -> Option<&'static Self> {
        let kind = feature.text("kind")?;
        SEGMENT_TABLES.iter().find(|table| table.kind == kind)
    }

    fn has_row(&self, row: &Feature) -> bool {
        if let Some(entity) = row.text("entity") {
            return entity.trim().eq_ignore_ascii_case(self.entity);
        }
        let has = |name: &str| row.get(name).is_some();
        !has("kind") && has("length") && self.marks.into_iter().all(has)
    }

    /// Replaces the row's entity and IFC type by our kind and type.
    fn put_our_words(&self, row: &mut Feature) {
        let stated = TYPE_HEADINGS
            .iter()
            .find_map(|heading| row.text(heading))
            .unwrap_or_default();
        let known = our_type(self.kind, &stated);
        let is_constant = row.get("start_gradient") == row.get("end_gradient");
        let stated = match stated.trim() {
            "" if self.kind == "vertical" && is_constant => "gradient",
            "" if self.kind == "cant" => "linear",
            other => other,
        };
        row.attributes.retain(|(name, _)| {
            !TYPE_HEADINGS.contains(&&**name) && name != "entity" && name != "kind"
        });
        row.set("kind", self.kind);
        row.set("type", known.unwrap_or(stated));
    }

    /// Takes the attributes that have published headings out of `segment`, and makes a row of them.
    pub(crate) fn take_row(&self, segment: &mut Feature) -> Feature {
        let mut take = |name: &str| {
            let index = segment
                .attributes
                .iter()
                .position(|(known, _)| known == name)?;
            Some(segment.attributes.remove(index).1)
        };
        let stated = take("type").map(|word| word.to_string());
        let known = TYPES
            .iter()
            .find(|(_, ours, _)| stated.as_deref() == Some(ours));
        let mut row = Feature::default();
        row.set("Entity", self.entity);
        row.set("PredefinedType", known.map(|(.., theirs)| *theirs));
        row.attributes.push(("Name".into(), take("name").into()));
        for (name, heading) in self.columns {
            // IFC gives a straight the radius zero.
            let unset = if name.ends_with("_radius") {
                Value::Real(0.0)
            } else {
                Value::Null
            };
            row.attributes
                .push(((*heading).into(), take(name).unwrap_or(unset)));
        }
        row
    }
}

/// Our word for a type of segment that has IFC's word or ours.
pub(crate) fn our_type(kind: &str, stated: &str) -> Option<&'static str> {
    let stated = stated.trim().trim_matches('.');
    let is_meant = |(only, ours, theirs): &&(&str, &str, &str)| {
        ["", kind].contains(only)
            && [ours, theirs]
                .iter()
                .any(|word| word.eq_ignore_ascii_case(stated))
    };
    TYPES.iter().find(is_meant).map(|(_, ours, _)| *ours)
}

/// The segment of a row of the plan, in the row's own unit.
pub(crate) fn plan_segment(row: &Feature) -> Option<PlanSegment> {
    let number = |name: &str| row.get(name).and_then(Value::as_number);
    let length = number("length")?;
    let shape = match our_type(
        "segment",
        &TYPE_HEADINGS.iter().find_map(|heading| row.text(heading))?,
    )? {
        "line" => PlanShape::Line,
        "arc" => PlanShape::Arc,
        "clothoid" => PlanShape::Spiral(Law::Linear),
        "cubic" => PlanShape::Parabola(Parabola {
            law: Law::Linear,
            ramp_length: length,
            gain: 1.0,
        }),
        // Its plan depends on its cant.
        "viennese" => return None,
        other => PlanShape::Spiral(Law::from_name(other)?),
    };
    let [x, y, direction, first, second] = [
        "start_x",
        "start_y",
        "direction",
        "start_radius",
        "end_radius",
    ]
    .map(|name| number(name).unwrap_or(0.0));
    Some(PlanSegment::new(
        shape,
        DVec2::new(x, y),
        direction,
        length,
        [first, second],
    ))
    .filter(|segment| segment.validate().is_ok())
}

/// An alignment that rows name, but that has no row of its own.
struct Implied {
    name: Option<String>,
    has_plan: bool,
    /// The station of its first segment in plan.
    start: Option<Value>,
}

/// Implied alignments count down from -1, so that they never share a number with one that has a
/// row.
fn implied_number(index: usize) -> i64 {
    -1 - index as i64
}

/// Gives the rows of segment tables their design attributes, and an alignment to belong to if they
/// have none.
pub(crate) fn as_design(
    layer: &mut Layer,
    stem: Option<&str>,
    unit: LengthUnit,
    is_unit_known: bool,
    report: &mut Report,
) {
    for (index, implied) in adopt_rows(layer, unit, report).into_iter().enumerate() {
        if !is_unit_known {
            let message = "a segment table states no unit; metres and radians are assumed";
            report.add(UNITS_ASSUMED.entry(message));
        }
        let mut name = implied.name.as_deref();
        if name.is_none() && implied.has_plan {
            name = Some(stem.unwrap_or("Alignment"));
        }
        let mut whole = Feature::default();
        whole.set("kind", "alignment");
        whole.set("alignment_no", implied_number(index));
        whole.set("name", name);
        whole.set("alignment", implied.name);
        whole.set("station", implied.start.unwrap_or(Value::Null));
        whole.set("design_version", DESIGN_VERSION);
        whole.set("length_unit", unit.to_string());
        layer.features.push(whole);
    }
}

fn adopt_rows(layer: &mut Layer, unit: LengthUnit, report: &mut Report) -> Vec<Implied> {
    let mut implied: Vec<Implied> = Vec::new();
    for (index, row) in layer.features.iter_mut().enumerate() {
        let Some(table) = SEGMENT_TABLES.iter().find(|table| table.has_row(row)) else {
            continue;
        };
        table.put_our_words(row);
        if row.get("alignment_no").is_some() {
            continue;
        }

        let name = row.text("alignment");
        let owner = implied
            .iter()
            .position(|known| known.name == name)
            .unwrap_or(implied.len());
        if owner == implied.len() {
            implied.push(Implied {
                name,
                has_plan: false,
                start: None,
            });
        }
        if table.kind == "segment" && !implied[owner].has_plan {
            implied[owner].has_plan = true;
            implied[owner].start = row.get("station").cloned();
        }
        row.set("alignment_no", implied_number(owner));
        row.set("index", index as i64);
        if table.kind == "cant" && row.get("rail_head_distance").is_none() {
            let message =
                "the table has no column rail_head_distance, so standard gauge is assumed";
            report.add(GAUGE_ASSUMED.entry(message));
            row.set(
                "rail_head_distance",
                Cant::STANDARD_RAIL_HEAD_DISTANCE / unit.metres(),
            );
        }
    }
    implied
}
