//! Alignments. Design parameters are the truth, and curves are read only where there are none.

mod cant;
mod cant_curve;
mod contradictions;
mod gradient_curve;
mod layouts;
mod plan;
mod plan_curve;
mod profile;
mod referents;
mod repair;
mod sources;

pub(super) use self::layouts::is_segmented;

use std::sync::{Arc, PoisonError};

use chainage_core::{CONTRADICTION, EMPTY_ALIGNMENT, Result, Salvage};
use chainage_model::{
    Alignment, DAffine3, DVec2, DVec3, Details, Distance, MILLIMETRE, MapConversion, PlanShape,
    Report, Value,
};
use rustc_hash::{FxHashMap, FxHashSet};

use self::sources::{Found, MAX_DEPTH, Sources};
use super::Context;
use crate::entity::Entity;
use crate::names::OWN;
use crate::source::CurveKind;

/// A placement that leans by less than this many radians is upright.
const UPRIGHT: f64 = 1e-9;

/// One segment of a layout.
struct Part<'a> {
    parameters: Entity<'a>,
    details: Details,
    own: Details,
}

/// A curve along which things are placed or swept, in the curve's own coordinates.
pub(super) struct Directrix {
    /// It has a profile and cant only if the curve has.
    pub(super) alignment: Arc<Alignment>,
    /// The distance that the file gives to the start.
    pub(super) shift: f64,
    /// The `IfcAlignment` that the curve belongs to, and that alignment's frame.
    pub(super) owner: Option<(u64, DAffine3)>,
}

impl Directrix {
    /// The frame at a distance as the file gives it, with the cant if the curve has that.
    pub(super) fn frame_at(&self, distance: f64) -> DAffine3 {
        self.alignment
            .frame_at(Distance(distance - self.shift), true)
    }
}

/// Whether we wrote the object only because IFC's rules ask for it.
fn is_filler(own: &Details) -> bool {
    own.property(OWN, "Filler").and_then(Value::as_bool) == Some(true)
}

/// The alignments of a file.
#[derive(Default)]
pub(super) struct Alignments {
    pub(super) all: Vec<Alignment>,
    /// For each `IfcAlignment`, the index of the alignment that it is or is a profile of.
    pub(super) indices: FxHashMap<u64, usize>,
    /// The referents that belong to an alignment.
    pub(super) referents: FxHashSet<u64>,
}

impl<'a> Context<'a> {
    pub(super) fn alignments(&self, salvage: &mut Salvage, report: &mut Report) -> Alignments {
        let mut found = Vec::new();
        for entity in self.entities.all("IfcAlignment") {
            let name = label(entity);
            found.extend(
                salvage
                    .keep(self.sources(entity), "the alignment", &name, report)
                    .map(|sources| Found { entity, sources }),
            );
        }
        let families = self.join_children(&mut found);
        // An offset curve needs its basis, so those come last.
        found.sort_by_key(|Found { sources, .. }| {
            sources
                .base_curve
                .is_some_and(|curve| curve.is("IfcOffsetCurve"))
        });
        let mut read = Vec::new();
        let mut by_plan = FxHashMap::default();
        let mut alignments = Alignments::default();
        for head in found {
            let entity = head.entity;
            let name = label(entity);
            let mut own_report = Report::new();
            let family = families.get(&entity.id()).map_or(&[][..], Vec::as_slice);
            let referents = self.referents_of([&head].into_iter().chain(family));
            let alignment = self.alignment(&head, family, &referents, &mut own_report);
            if let Ok(Some(found)) = &alignment {
                compare_shared_plan(&head, found, &mut by_plan, &mut own_report);
                alignments
                    .referents
                    .extend(referents.iter().map(|referent| referent.id()));
            }
            report.absorb(own_report, Some(&name));
            read.extend(
                salvage
                    .keep(alignment, "the alignment", &name, report)
                    .flatten()
                    .map(|found| (entity.id(), found)),
            );
        }
        read.sort_by_key(|(id, _)| *id);

        for (index, (id, alignment)) in read.into_iter().enumerate() {
            let children = families
                .get(&id)
                .into_iter()
                .flatten()
                .map(|child| child.entity.id());
            alignments
                .indices
                .extend(children.chain([id]).map(|id| (id, index)));
            alignments.all.push(alignment);
        }
        alignments
    }

    fn alignment(
        &self,
        head: &Found<'a>,
        family: &[Found<'a>],
        referents: &[Entity<'a>],
        report: &mut Report,
    ) -> Result<Option<Alignment>> {
        let entity = head.entity;
        let sources = &head.sources;
        let Some((mut alignment, shift)) = self.geometry(sources, 0, report)? else {
            if !self
                .members(entity)
                .flatten()
                .any(|member| member.is("IfcAlignment"))
            {
                report.add(
                    EMPTY_ALIGNMENT
                        .entry("the alignment has no geometry and is left out")
                        .at(entity),
                );
            }
            return Ok(None);
        };
        alignment.details = self.details(entity, report).0;
        let frame = self.cartesian_placement(entity)?;

        self.add_referents(
            (entity.id(), referents),
            frame,
            shift,
            &mut alignment,
            report,
        )
        .map_err(|error| error.at(entity))?;
        layouts::move_off_stations(&mut alignment, report)?;

        self.register(&alignment, 0, sources, shift, (entity.id(), frame));
        for Found {
            entity: child,
            sources: theirs,
        } in family
        {
            let id = theirs.verticals[0].text("GlobalId");
            let index = alignment
                .profiles
                .iter()
                .position(|profile| profile.details.id.as_deref() == id.as_deref());
            if let Some(profile) = index.map(|index| &mut alignment.profiles[index].details) {
                profile.name = profile.name.take().or(child.text("Name").map(Into::into));
            }
            self.register(
                &alignment,
                index.unwrap_or(0),
                theirs,
                shift,
                (child.id(), frame),
            );
        }

        placed(alignment, frame, entity).map(Some)
    }

    /// Lets the alignment's design stand for its curves.
    fn register(
        &self,
        design: &Alignment,
        profile: usize,
        sources: &Sources<'a>,
        shift: f64,
        owner: (u64, DAffine3),
    ) {
        let in_space = sources.gradient_curve.is_none()
            && sources.base_curve.is_some_and(|curve| {
                self.has_heights(curve)
                    || curve.get("Vertical").is_set()
                    || curve.is("IfcOffsetCurve")
            });
        let levels = [
            (sources.base_curve, in_space, false),
            (sources.gradient_curve, true, false),
            (sources.cant_curve, true, true),
        ];
        for (curve, heights, canted) in levels {
            let Some(curve) = curve else { continue };
            let kind = if canted {
                CurveKind::Canted
            } else if heights && !design.profiles.is_empty() {
                CurveKind::Gradient
            } else {
                CurveKind::Plan
            };
            let is_like_ours = shift == 0.0 && profile == 0 && owner.1 == DAffine3::IDENTITY;
            self.findings()
                .curves
                .push((curve.id(), is_like_ours.then_some((owner.0, kind))));
            let mut alignment = Alignment::new(design.name(), design.plan.clone());
            if heights {
                alignment
                    .profiles
                    .extend(design.profiles.get(profile).cloned());
            }
            if canted {
                alignment.cant = design.cant.clone();
            }
            self.directrices.insert(
                curve.id(),
                Directrix {
                    alignment: Arc::new(alignment),
                    shift,
                    owner: Some(owner),
                },
            );
        }
    }

    /// The referents that the alignments nest or position, and those that are only placed along one
    /// of their curves.
    fn referents_of<'s>(&self, alignments: impl Iterator<Item = &'s Found<'a>>) -> Vec<Entity<'a>>
    where
        'a: 's,
    {
        let mut found = Vec::new();
        for Found { entity, sources } in alignments {
            for holder in [*entity].into_iter().chain(sources.horizontal) {
                found.extend(
                    self.members(holder)
                        .chain(self.positioned.of(holder))
                        .flatten(),
                );
            }
            let curves = [
                sources.base_curve,
                sources.gradient_curve,
                sources.cant_curve,
            ]
            .into_iter()
            .flatten();
            found.extend(
                curves
                    .filter_map(|curve| self.referents_along.get(&curve.id()))
                    .flatten(),
            );
        }
        let mut seen = FxHashSet::default();
        found.retain(|each: &Entity<'a>| each.is("IfcReferent") && seen.insert(each.id()));
        found
    }

    /// The curve as an alignment, for placing or sweeping along it. What is found in it is reported
    /// later.
    pub(super) fn guide(&self, curve: Entity<'a>) -> Result<Arc<Directrix>> {
        let mut report = Report::new();
        let directrix = self.directrix(curve, 0, &mut report);
        if report
            .entries()
            .iter()
            .any(|entry| entry.size.is_none_or(|size| size > MILLIMETRE))
        {
            self.curve_reports
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(curve.id(), report);
        }
        directrix
    }

    /// The curve as an alignment: its owner's design where it has an owner, and its own geometry
    /// otherwise.
    pub(super) fn directrix(
        &self,
        curve: Entity<'a>,
        depth: u32,
        report: &mut Report,
    ) -> Result<Arc<Directrix>> {
        self.directrices.get_or_try(curve.id(), || {
            if depth > MAX_DEPTH {
                return Err(curve.error("the curve is based on itself"));
            }
            let mut sources = Sources::default();
            sources.add_curve(curve)?;
            let (alignment, shift) = self
                .geometry(&sources, depth, report)?
                .ok_or_else(|| curve.error("the curve has no length"))?;
            let base = sources
                .base_curve
                .and_then(|base| base.optional("BasisCurve").ok().flatten().or(Some(base)));
            // An offset curve shares its owner's frame, but not its distances.
            let is_offset = sources
                .base_curve
                .is_some_and(|base| base.is("IfcOffsetCurve"));
            let frame = base
                .and_then(|base| self.directrices.get(base.id())?.owner)
                .map(|(owner, frame)| (if is_offset { 0 } else { owner }, frame));
            Ok(Directrix {
                alignment: Arc::new(alignment),
                shift,
                owner: frame,
            })
        })
    }
}

/// A Viennese bend takes its form from the cant, so alignments with one horizontal layout may still
/// differ in plan. `by_plan` has the first alignment on each layout.
fn compare_shared_plan(
    head: &Found<'_>,
    alignment: &Alignment,
    by_plan: &mut FxHashMap<u64, Alignment>,
    report: &mut Report,
) {
    let has_viennese_bend = alignment
        .plan
        .segments()
        .iter()
        .any(|segment| matches!(segment.shape, PlanShape::Viennese(_)));
    let Some(layout) = head.sources.horizontal.filter(|_| has_viennese_bend) else {
        return;
    };
    let first = by_plan
        .entry(layout.id())
        .or_insert_with(|| alignment.clone());
    let mut apart = 0.0_f64;
    for (ours, theirs) in alignment.plan.segments().iter().zip(first.plan.segments()) {
        // Each has a placement of its own, so the ends are compared as seen from the starts.
        let [our_end, their_end] = [ours, theirs].map(|segment| {
            DVec2::from_angle(-segment.direction).rotate(segment.end().point - segment.start)
        });
        apart = apart.max(our_end.distance(their_end));
    }
    if apart > MILLIMETRE {
        let message = format!(
            "it shares its plan with {}, but a Viennese bend follows the cant, so the shared plan differs between the two",
            first.name()
        );
        report.add(CONTRADICTION.entry(message).at(layout).size(apart));
    }
}

/// The alignment, moved from its own frame into the engineering frame.
fn placed(alignment: Alignment, frame: DAffine3, entity: Entity<'_>) -> Result<Alignment> {
    if frame == DAffine3::IDENTITY {
        return Ok(alignment);
    }
    if frame.z_axis.distance(DVec3::Z) > UPRIGHT {
        return Err(entity.error("its placement is tilted, so it has no plan and profile"));
    }
    let rotation = frame.x_axis.truncate().to_angle();
    let moved = alignment.on_map(&MapConversion {
        origin: frame.translation,
        rotation,
        scale: DVec3::ONE,
    });
    moved.map_err(|error| entity.error(error))
}

fn label(alignment: Entity<'_>) -> String {
    alignment
        .text("Name")
        .or(alignment.text("GlobalId"))
        .map_or_else(|| alignment.to_string(), Into::into)
}
