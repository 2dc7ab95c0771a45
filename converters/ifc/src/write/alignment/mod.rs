//! An alignment, with both its design parameters and its curves.

mod cant;
mod curves;
mod plan;
mod profile;
mod referents;

use chainage_model::{
    Alignment, Along, Code, Details, Distance, Profile, ProfileSegment, Property, Report,
};

use super::file::{Attributes, File, add};
use super::native::Curves;
use super::object::{Object, filler, own_length};
use super::spans::Mark;
use crate::names::SEGMENT_NAME;
use crate::step::Id;

const PROFILE_ADDED: Code = Code::warning("profile-placeholder");

/// One segment of a layout, with its design parameters and its curve segments.
struct Part {
    details: Details,
    extra: Vec<Property>,
    parameters: Id,
    curves: Vec<Id>,
}

/// A layout before it is written.
struct Layout<'a> {
    class: &'static str,
    /// Its name if it has none of its own.
    name: String,
    details: &'a Details,
    extra: Vec<Property>,
    rail_head_distance: Option<f64>,
    parts: Vec<Part>,
}

impl Layout<'_> {
    fn curves(&self) -> Vec<Id> {
        self.parts
            .iter()
            .flat_map(|part| &part.curves)
            .copied()
            .collect()
    }
}

/// The layouts of one profile, and their curves in space.
struct Heights<'a> {
    layouts: Vec<Layout<'a>>,
    gradient: Id,
    canted: Option<Id>,
}

/// An alignment that has been written, with the curves that elements are placed along.
pub(super) struct Written {
    pub(super) object: Object,
    pub(super) plan: Id,
    pub(super) gradient: Option<Id>,
    pub(super) canted: Option<Id>,
    /// Its referents, in order.
    pub(super) marks: Vec<Mark>,
}

impl File<'_> {
    pub(super) fn alignment(
        &mut self,
        alignment: &Alignment,
        span_ends: &[Along],
        tolerance: f64,
        report: &mut Report,
    ) -> Written {
        let parts = self.plan_parts(alignment, tolerance, report);
        let details = &alignment.plan.details;
        let plan = Layout {
            class: "IfcAlignmentHorizontal",
            name: "H1".to_owned(),
            details,
            extra: Vec::new(),
            rail_head_distance: None,
            parts,
        };
        let plan_curve =
            add!(self, "IfcCompositeCurve", Segments: plan.curves(), SelfIntersect: false);

        let placeholder = placeholder_profile(alignment, report);
        let profiles: Vec<&Profile> = alignment.profiles.iter().chain(&placeholder).collect();
        let mut heights: Vec<_> = profiles
            .iter()
            .enumerate()
            .map(|(index, profile)| self.heights(alignment, index, profile, plan_curve))
            .collect();

        let gradient = heights.first().map(|first| first.gradient);
        let canted = heights.first().and_then(|first| first.canted);

        // One profile is nested beside the plan. Several are child alignments that share it.
        let mut layouts = vec![plan];
        let mut curve = None;
        if heights.len() == 1 {
            layouts.extend(heights.remove(0).layouts);
            curve = canted.or(gradient);
        }
        self.bind_curves(
            alignment,
            &Curves {
                plan: plan_curve,
                gradient,
                canted,
            },
        );
        let key = format!(
            "{} {} {:.3}",
            alignment.name(),
            alignment.plan.segments()[0].start.round(),
            alignment.length()
        );
        let parent =
            self.with_layouts(&alignment.details, &key, layouts, plan_curve, curve, report);
        let marks = self.referents(alignment, &parent, plan_curve, Some(span_ends), report);
        self.children(alignment, &parent, heights, plan_curve, report);
        Written {
            object: parent,
            marks,
            plan: plan_curve,
            gradient,
            canted,
        }
    }

    /// The curve of a plan and its first profile, for a line that is no alignment.
    pub(super) fn curve_in_space(&mut self, design: &Alignment) -> Id {
        let mut plan = design.plan.segments().to_vec();
        plan.push(plan::closing_segment(design));
        let segments = (0..plan.len())
            .flat_map(|index| self.plan_curves(&plan[index], plan.get(index + 1)))
            .collect::<Vec<_>>();
        let base = add!(self, "IfcCompositeCurve", Segments: segments, SelfIntersect: false);
        let Some(profile) = design.profile() else {
            return base;
        };
        let slopes = profile::with_closing_segment(profile);
        let segments: Vec<Id> = (0..slopes.len())
            .map(|index| self.profile_curve(&slopes[index], slopes.get(index + 1)).1)
            .collect();
        add!(self, "IfcGradientCurve", Segments: segments, SelfIntersect: false, BaseCurve: base)
    }

    /// Writes each profile as an alignment of its own, on the parent's plan.
    fn children(
        &mut self,
        alignment: &Alignment,
        parent: &Object,
        profiles: Vec<Heights<'_>>,
        plan_curve: Id,
        report: &mut Report,
    ) {
        let mut children = Vec::new();
        for (index, heights) in profiles.into_iter().enumerate() {
            let vertical = &heights.layouts[0];
            let details = named(
                &Details::new(None, vertical.details.name.as_deref(), None),
                &vertical.name,
            );
            let key = format!("{}/child/{index}", parent.guid);
            let curve = heights.canted.or(Some(heights.gradient));
            let child =
                self.with_layouts(&details, &key, heights.layouts, plan_curve, curve, report);
            self.referents(alignment, &child, plan_curve, None, report);
            children.push(child.id);
        }
        self.decompose("IfcRelAggregates", &parent.guid, parent.id, &children);
    }

    /// One profile, with the cant if it is the first.
    fn heights<'a>(
        &mut self,
        alignment: &'a Alignment,
        index: usize,
        profile: &'a Profile,
        plan_curve: Id,
    ) -> Heights<'a> {
        let extra = alignment
            .profiles
            .is_empty()
            .then(filler)
            .into_iter()
            .collect();
        let parts = self.profile_parts(profile);
        let vertical = Layout {
            class: "IfcAlignmentVertical",
            name: format!("V{}", index + 1),
            details: &profile.details,
            extra,
            rail_head_distance: None,
            parts,
        };
        let curve = add!(self, "IfcGradientCurve", Segments: vertical.curves(), SelfIntersect: false, BaseCurve: plan_curve);
        let (Some(cant), 0) = (&alignment.cant, index) else {
            return Heights {
                layouts: vec![vertical],
                gradient: curve,
                canted: None,
            };
        };
        let layout = Layout {
            class: "IfcAlignmentCant",
            name: "C1".to_owned(),
            details: &cant.details,
            extra: cant
                .gauge
                .map(|gauge| own_length("Gauge", gauge))
                .into_iter()
                .collect(),
            rail_head_distance: Some(self.length(cant.rail_head_distance())),
            parts: self.cant_parts(cant, alignment.length()),
        };
        let canted = add!(self, "IfcSegmentedReferenceCurve", Segments: layout.curves(), SelfIntersect: false, BaseCurve: curve);
        Heights {
            layouts: vec![vertical, layout],
            gradient: curve,
            canted: Some(canted),
        }
    }

    fn with_layouts(
        &mut self,
        details: &Details,
        key: &str,
        layouts: Vec<Layout<'_>>,
        plan_curve: Id,
        curve: Option<Id>,
        report: &mut Report,
    ) -> Object {
        let identifier = if curve.is_some() { "FootPrint" } else { "Axis" };
        let mut shapes = vec![self.axis(details, [identifier, "Curve2D"], &[plan_curve])];
        if let Some(plan) = layouts
            .iter()
            .find(|layout| layout.class == "IfcAlignmentHorizontal")
        {
            self.bind_axis(plan.details, identifier, shapes[0], &[plan_curve]);
        }
        shapes.extend(curve.map(|curve| self.axis(details, ["Axis", "Curve3D"], &[curve])));
        let placement = self.unplaced();
        let shape = self.shape(&shapes);
        let alignment = self.object(
            "IfcAlignment",
            key,
            (details, &[]),
            &[("ObjectPlacement", &placement), ("Representation", &shape)],
            report,
        );
        let ids: Vec<Id> = layouts
            .iter()
            .map(|layout| self.layout(layout, &alignment.guid, report))
            .collect();
        self.decompose("IfcRelNests", &alignment.guid, alignment.id, &ids);
        alignment
    }

    fn axis(&mut self, owner: &Details, [identifier, kind]: [&str; 2], curves: &[Id]) -> Id {
        let id = self.representation(identifier, kind, curves);
        self.bind_axis(owner, identifier, id, curves);
        id
    }

    fn layout(&mut self, layout: &Layout<'_>, owner: &str, report: &mut Report) -> Id {
        let rails: &Attributes<'_> = &[("RailHeadDistance", &layout.rail_head_distance)];
        let attributes = if layout.rail_head_distance.is_some() {
            rails
        } else {
            &[]
        };
        let object = self.object(
            layout.class,
            &format!("{owner}/{}", layout.class),
            (&named(layout.details, &layout.name), &layout.extra),
            attributes,
            report,
        );
        let closing = self.closing_details(layout.details);
        let mut segments = Vec::new();
        for (index, part) in layout.parts.iter().enumerate() {
            let details = match &closing {
                Some(closing) if index + 1 == layout.parts.len() => closing,
                _ => &part.details,
            };
            let axis = self.axis(details, ["Axis", "Segment"], &part.curves);
            let placement = self.unplaced();
            let shape = self.shape(&[axis]);
            let attributes: &Attributes<'_> = &[
                ("ObjectPlacement", &placement),
                ("Representation", &shape),
                ("DesignParameters", &part.parameters),
            ];
            let key = format!("{}/{index}", object.guid);
            segments.push(
                self.object(
                    "IfcAlignmentSegment",
                    &key,
                    (
                        &named(details, &format!("{SEGMENT_NAME}{}", index + 1)),
                        &part.extra,
                    ),
                    attributes,
                    report,
                )
                .id,
            );
        }
        self.decompose("IfcRelNests", &object.guid, object.id, &segments);
        object.id
    }
}

/// The details with a name, since the exchange tests ask for one on every product.
fn named(details: &Details, name: &str) -> Details {
    let mut details = details.clone();
    details.name.get_or_insert_with(|| name.to_owned());
    details
}

/// A level profile for an alignment that has cant and no profile.
fn placeholder_profile(alignment: &Alignment, report: &mut Report) -> Option<Profile> {
    if !alignment.profiles.is_empty() || alignment.cant.is_none() {
        return None;
    }
    let level = ProfileSegment::gradient(Distance(0.0), alignment.length(), 0.0, 0.0);
    let profile = Profile::new(vec![level]).ok()?;
    let message =
        "IFC allows no cant without a profile, so other programs see a level one at height 0";
    report.add(PROFILE_ADDED.entry(message));
    Some(profile)
}
