//! The source's units, contexts and statement of its CRS.

use chainage_model::DAffine3;

use super::copier::Copier;
use crate::entity::{Entities, Entity};
use crate::read::georeference::{is_georeferencing_set, is_model_context};
use crate::schema::Schema;
use crate::step::Id;
use crate::write::file::File;

fn assignment<'a>(entities: &'a Entities<'a>) -> Option<Entity<'a>> {
    entities.all("IfcUnitAssignment").next()
}

/// Whether the project's units can stand in the schema. With several assignments it is not plain
/// which holds.
pub(super) fn are_units_copyable<'a>(entities: &'a Entities<'a>, schema: Schema) -> bool {
    let mut copier = Copier::new(entities, schema, true);
    let mut units = assignment(entities)
        .into_iter()
        .flat_map(|all| all.peek_all("Units"));
    entities.all("IfcUnitAssignment").count() <= 1 && units.all(|unit| copier.can_copy(unit))
}

/// Whether the context's world frame is the engineering frame itself.
fn is_unmoved(context: Entity<'_>) -> bool {
    let is_zero = |point: &Entity<'_>| {
        point
            .peek("Coordinates")
            .items()
            .all(|each| each.number() == Some(0.0))
    };
    let is_along = |frame: &Entity<'_>, name, axis: [f64; 3]| {
        frame.peek_all(name).iter().all(|direction| {
            direction
                .peek("DirectionRatios")
                .items()
                .zip(axis)
                .all(|(ratio, wanted)| ratio.number() == Some(wanted))
        })
    };
    let identity = DAffine3::IDENTITY;
    context
        .peek_all("WorldCoordinateSystem")
        .iter()
        .all(|frame| {
            frame.peek_all("Location").iter().all(is_zero)
                && is_along(frame, "Axis", identity.z_axis.to_array())
                && is_along(frame, "RefDirection", identity.x_axis.to_array())
        })
}

impl<'a> File<'a> {
    /// Copies the source's units, if numbers are written in them. Each comes with its type.
    pub(in crate::write) fn original_units(&mut self) -> Option<Vec<(String, Id)>> {
        let original = self
            .original
            .as_ref()
            .filter(|original| original.has_units)?;
        let mut units: Vec<(String, Id)> = Vec::new();
        for unit in assignment(original.entities)?.peek_all("Units") {
            let kind = unit.word("UnitType").into_owned(); // Of two units of one type, the reader has taken the last.
            units.retain(|(known, _)| *known != kind || kind == "USERDEFINED");
            units.push((kind, self.copy(unit)?));
        }
        Some(units)
    }

    /// Copies the source's contexts, and returns those of the project. The first of the model's
    /// serves for our own shapes too.
    pub(in crate::write) fn contexts(&mut self) -> Vec<Id> {
        let mut contexts = Vec::new();
        if let Some(original) = &self.original {
            // A map conversion of ours has the world frame in it already.
            let is_unchanged = self.is_placed_as_original();
            for context in original.entities.all("IfcRepresentationContext") {
                if context.is("IfcGeometricRepresentationSubContext") {
                    continue;
                }
                let copied = if is_unchanged || is_unmoved(context) {
                    self.copy(context)
                } else {
                    None
                };
                let id = copied.unwrap_or_else(|| self.model_context());
                if is_model_context(context)
                    && context.peek("CoordinateSpaceDimension").integer() == Some(3)
                {
                    self.once("model", |_| id);
                }
                self.stand_for(context, id);
                contexts.push(id);
            }
        }
        contexts.push(self.model_context());
        let mut seen = rustc_hash::FxHashSet::default();
        contexts.retain(|context| seen.insert(*context));
        contexts
    }

    /// Copies the source's subcontext of this identifier, if it is the model's.
    pub(in crate::write) fn original_subcontext(&mut self, identifier: &str) -> Option<Id> {
        let model = self.model_context();
        let original = self.original.as_ref()?;
        let is_wanted = |each: &Entity<'a>| {
            each.peek("ContextIdentifier")
                .text()
                .is_some_and(|name| name == identifier)
                && each
                    .peek_all("ParentContext")
                    .iter()
                    .any(|parent| original.copier.written(*parent) == Some(model))
        };
        let found = original
            .entities
            .all("IfcGeometricRepresentationSubContext")
            .find(is_wanted)?;
        self.copy(found)
    }

    fn has_stand_in_sets(&self) -> bool {
        let mut sets = self
            .original
            .iter()
            .flat_map(|original| original.entities.all("IfcPropertySet"));
        sets.any(|set| {
            set.peek("Name")
                .text()
                .is_some_and(|name| is_georeferencing_set(&name))
        })
    }

    /// Whether the copies place the model as the source does, by its site, its context or a CRS
    /// alone.
    pub(in crate::write) fn is_placed_as_original(&self) -> bool {
        self.original.as_ref().is_some_and(|original| {
            original.has_units
                && original.is_georeference_unchanged
                && original
                    .entities
                    .all("IfcCoordinateOperation")
                    .next()
                    .is_none()
                && original
                    .entities
                    .all("IfcCoordinateReferenceSystem")
                    .next()
                    .is_none()
                && !self.has_stand_in_sets()
        })
    }

    /// The source's own words for its CRS, while that is unchanged.
    pub(in crate::write) fn original_crs_text(&self, attribute: &str) -> Option<String> {
        self.original_text("IfcCoordinateReferenceSystem", attribute)
    }

    /// A text of the source's first instance of a class of georeferencing, while that is unchanged.
    pub(in crate::write) fn original_text(&self, class: &str, attribute: &str) -> Option<String> {
        let original = self
            .original
            .as_ref()
            .filter(|original| original.is_georeference_unchanged)?;
        Some(
            original
                .entities
                .all(class)
                .next()?
                .text(attribute)?
                .into_owned(),
        )
    }

    /// Takes an attribute of the source's first instance of a class, for which ours stands.
    pub(in crate::write) fn take_original(&self, class: &str, attribute: &str) {
        if let Some(original) = &self.original
            && let Some(entity) = original.entities.all(class).next()
        {
            entity.get(attribute);
        }
    }

    /// Bars the source's georeferencing, for which ours stands.
    pub(in crate::write) fn replace_georeferencing(&mut self) {
        let Some(original) = &mut self.original else {
            return;
        };
        for class in [
            "IfcCoordinateOperation",
            "IfcCoordinateReferenceSystem",
            "IfcWellKnownText",
        ] {
            for entity in original.entities.all(class) {
                original.copier.bar(entity);
            }
        }
    }

    pub(super) fn stand_for(&mut self, entity: Entity<'a>, id: Id) {
        if let Some(original) = &mut self.original {
            original.bind(entity, id);
        }
    }
}
