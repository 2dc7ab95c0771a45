//! Which layouts and curves belong to each `IfcAlignment`.

use chainage_core::Result;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::entity::Entity;
use crate::read::Context;

/// An `IfcAlignment`, and where its geometry stands.
#[derive(Clone)]
pub(super) struct Found<'a> {
    pub(super) entity: Entity<'a>,
    pub(super) sources: Sources<'a>,
}

/// For each parent, by its number, the children that are only profiles of it.
pub(super) type Families<'a> = FxHashMap<u64, Vec<Found<'a>>>;

/// Curves may be based on one another to this depth.
pub(super) const MAX_DEPTH: u32 = 8;

/// Where an alignment's geometry stands in a file.
#[derive(Default, Clone)]
pub(super) struct Sources<'a> {
    pub(super) horizontal: Option<Entity<'a>>,
    pub(super) verticals: Vec<Entity<'a>>,
    pub(super) cant: Option<Entity<'a>>,
    /// The curve that gives the plan, and the heights too unless a gradient curve stands on it.
    pub(super) base_curve: Option<Entity<'a>>,
    pub(super) gradient_curve: Option<Entity<'a>>,
    pub(super) cant_curve: Option<Entity<'a>>,
}

impl<'a> Sources<'a> {
    /// Takes `entity` in if it is a layout.
    pub(super) fn add_layout(&mut self, entity: Entity<'a>) {
        match entity.name() {
            "IfcAlignmentHorizontal" | "IfcAlignment2DHorizontal" => {
                _ = self.horizontal.get_or_insert(entity)
            }
            "IfcAlignmentVertical" | "IfcAlignment2DVertical"
                if self.verticals.iter().all(|known| known.id() != entity.id()) =>
            {
                self.verticals.push(entity);
            }
            "IfcAlignmentCant" | "IfcAlignment2DCant" => _ = self.cant.get_or_insert(entity),
            _ => {}
        }
    }

    /// Takes in `curve` and those that it is based on.
    pub(super) fn add_curve(&mut self, curve: Entity<'a>) -> Result<()> {
        let mut next = Some(curve);
        let mut gradient = false;
        for _ in 0..MAX_DEPTH {
            let Some(curve) = next else { return Ok(()) };
            for attribute in ["Horizontal", "Vertical", "Inclinating"] {
                if let Some(layout) = curve.optional(attribute)? {
                    self.add_layout(layout);
                }
            }
            next = curve
                .optional("BaseCurve")?
                .or(curve.optional("Directrix")?);
            gradient |= curve.is("IfcGradientCurve");
            match curve.name() {
                "IfcSegmentedReferenceCurve" => _ = self.cant_curve.get_or_insert(curve),
                "IfcGradientCurve" => _ = self.gradient_curve.get_or_insert(curve),
                _ if next.is_some() => {}
                // Of a footprint and a line in space, the one that more stands on says more.
                _ if gradient || self.base_curve.is_none() => self.base_curve = Some(curve),
                _ => {}
            }
        }
        Err(curve.error("the curve is based on itself"))
    }
}

impl<'a> Context<'a> {
    pub(super) fn members(&self, parent: Entity<'a>) -> impl Iterator<Item = Result<Entity<'a>>> {
        self.nested.of(parent).chain(self.aggregated.of(parent))
    }

    pub(super) fn sources(&self, alignment: Entity<'a>) -> Result<Sources<'a>> {
        let mut sources = Sources::default();
        for layout in self
            .members(alignment)
            .chain(alignment.list("Horizontal"))
            .chain(alignment.list("Vertical"))
        {
            sources.add_layout(layout?);
        }
        let layouts = sources
            .horizontal
            .iter()
            .chain(&sources.verticals)
            .chain(&sources.cant)
            .copied();
        let mut curves: Vec<Entity<'a>> = alignment.list("Axis").collect::<Result<_>>()?;
        for holder in [alignment].into_iter().chain(layouts) {
            // With design parameters at hand, a damaged curve costs nothing.
            let shapes = holder
                .peek_all("Representation")
                .into_iter()
                .flat_map(|shape| shape.peek_all("Representations"));
            curves.extend(
                shapes
                    .flat_map(|shape| shape.peek_all("Items"))
                    .filter(|item| item.is("IfcCurve")),
            );
        }
        curves.sort_by_key(|curve| !self.has_heights(*curve));
        let inclined = self.entities.all("IfcLinearAxisWithInclination");
        let on_ours = |axis: &Entity<'a>| {
            curves
                .iter()
                .any(|curve| axis.get("Directrix").reference() == Some(curve.id()))
        };
        let inclined: Vec<Entity<'a>> = inclined.filter(on_ours).collect();
        for curve in curves.into_iter().chain(inclined) {
            sources
                .add_curve(curve)
                .or_else(|error| sources.horizontal.map(drop).ok_or(error))?;
        }
        Ok(sources)
    }

    /// Makes each child that shares its parent's plan a profile of that parent, and returns those
    /// by parent.
    ///
    /// An alignment has one cant, so a later child with cant of its own stays an alignment, on the
    /// parent's plan.
    pub(super) fn join_children(&self, found: &mut Vec<Found<'a>>) -> Families<'a> {
        let positions: FxHashMap<u64, usize> = found
            .iter()
            .enumerate()
            .map(|(index, each)| (each.entity.id(), index))
            .collect();
        let mut families = Families::default();
        let mut joined = FxHashSet::default();
        for parent in 0..found.len() {
            let head = found[parent].entity;
            let plan = match found[parent].sources.horizontal {
                Some(plan) if !joined.contains(&head.id()) => plan,
                _ => continue,
            };
            for member in self.members(head).flatten() {
                let Some(&index) = positions.get(&member.id()) else {
                    continue;
                };
                if index == parent
                    || found[index]
                        .sources
                        .horizontal
                        .is_some_and(|own| own.id() != plan.id())
                {
                    continue;
                }
                found[index].sources.horizontal = Some(plan);
                let child = found[index].clone();
                let theirs = &child.sources;
                let ours = &mut found[parent].sources;
                let is_first = ours.verticals.is_empty() && ours.cant.is_none();
                let is_profile =
                    !theirs.verticals.is_empty() && (is_first || theirs.cant.is_none());
                if is_profile && joined.insert(member.id()) {
                    ours.verticals.extend(&theirs.verticals);
                    ours.cant = ours.cant.or(theirs.cant);
                    families.entry(head.id()).or_default().push(child);
                }
            }
        }
        found.retain(|each| !joined.contains(&each.entity.id()));
        families
    }
}
