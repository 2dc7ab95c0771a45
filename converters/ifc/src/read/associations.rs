//! Classes, types, classifications and materials.

use std::sync::Arc;

use chainage_core::{Result, UNREADABLE};
use chainage_mappings::BuiltIn;
use chainage_model::{Class, Classification, Details, ElementType, Material, Report, Value};
use rustc_hash::FxHashMap;

use super::Context;
use crate::entity::Entity;
use crate::links::Links;
use crate::names::OWN;
use crate::schema::Schema;

/// A usage holds a set, which holds layers, which hold materials.
const MAX_MATERIAL_DEPTH: usize = 3;

/// References may hold one another to this depth.
const MAX_DEPTH: usize = 16;
/// An element may have this many materials.
const MAX_MATERIALS: usize = 10_000;

pub(super) struct Associations {
    pub(super) classifications: Links,
    pub(super) materials: Links,
    pub(super) typed: Links,
    /// The types that something is of.
    pub(super) types: FxHashMap<u64, Arc<ElementType>>,
}

impl Associations {
    pub(super) fn new<'a>(context: &Context<'a>, report: &mut Report) -> Self {
        let links = |relation, to| context.entities.links(relation, "RelatedObjects", to);
        let mut associations = Self {
            classifications: links("IfcRelAssociatesClassification", "RelatingClassification"),
            materials: links("IfcRelAssociatesMaterial", "RelatingMaterial"),
            typed: links("IfcRelDefinesByType", "RelatingType"),
            types: FxHashMap::default(),
        };
        for relation in context.entities.all("IfcRelDefinesByType") {
            match relation.entity("RelatingType") {
                Ok(entity) if associations.types.contains_key(&entity.id()) => {}
                Ok(entity) => {
                    let mut found = ElementType::default();
                    let own;
                    (found.details, own) = context.details(entity, report);
                    context.add_attributes(entity, &mut found.details);
                    found.class = associations.class(entity, &own, report);
                    found.materials = associations.materials(context, entity, report);
                    associations.types.insert(entity.id(), Arc::new(found));
                }
                Err(error) => report.add(error.as_entry(UNREADABLE, "a type").about("types")),
            }
        }
        associations
    }

    pub(super) fn type_of(&self, object: Entity<'_>) -> Option<Arc<ElementType>> {
        self.types
            .get(&self.typed.of(object).next()?.ok()?.id())
            .cloned()
    }

    /// The object's class. `own` may say that we wrote another class for want of the right one.
    pub(super) fn class(&self, object: Entity<'_>, own: &Details, report: &mut Report) -> Class {
        let mut class = stated_class(object);
        if let Some(name) = own.property(OWN, "Class") {
            class = Class::new(
                &name.to_string(),
                own.property(OWN, "PredefinedType")
                    .map(Value::to_string)
                    .as_deref(),
            );
        }
        class.discipline = own.property(OWN, "Discipline").map(Value::to_string);
        for reference in self.classifications.of(object) {
            match reference.map(classification) {
                Ok(found) if class.classifications.contains(&found) => {}
                Ok(found)
                    if Some(found.system.as_str()) == BuiltIn::DRAFT.mapping().system()
                        && found.code.starts_with("Ifc") =>
                {
                    let (name, kind) = found
                        .code
                        .split_once('.')
                        .map_or((&*found.code, None), |(name, kind)| {
                            (name, Some(kind.to_owned()))
                        });
                    class.name = name.to_owned();
                    class.predefined_type = kind;
                }
                Ok(found) => class.classifications.push(found),
                Err(error) => report.add(
                    error
                        .as_entry(UNREADABLE, "a classification")
                        .about("classifications"),
                ),
            }
        }
        class
    }

    pub(super) fn materials<'a>(
        &self,
        context: &Context<'a>,
        object: Entity<'a>,
        report: &mut Report,
    ) -> Vec<Material> {
        let mut materials = Vec::new();
        for definition in self.materials.of(object) {
            if let Err(error) = definition
                .and_then(|definition| add_materials(context, definition, 0, &mut materials))
            {
                report.add(error.as_entry(UNREADABLE, "a material").about("materials"));
            }
        }
        materials
    }
}

/// The object's class and predefined type, in IFC's words.
fn stated_class(object: Entity<'_>) -> Class {
    // An assembly of CRBIM's has two predefined types, and its own is the last.
    let stated = object
        .attributes()
        .filter(|(attribute, value)| attribute.name == "PredefinedType" && value.is_set())
        .map(|(_, value)| value)
        .last();
    object.get("PredefinedType");
    let word = stated
        .and_then(|value| value.enumeration())
        .unwrap_or_default();
    let is_defined = !["", "NOTDEFINED"].contains(&&*word);
    let mut class = Class::new(object.name(), is_defined.then_some(&word));

    // In the release candidates a facility's part says by the kind of its type what it is a part
    // of.
    if let Some((kind, _)) = stated.and_then(|value| value.typed())
        && let Some(name) = kind.to_ascii_uppercase().strip_suffix("TYPEENUM")
        && let Some(part) = Schema::IFC4X3_ADD2.class(name)
    {
        class.name = part.name;
    }
    if object.is_crbim() {
        let table = BuiltIn::CRBIM.mapping();
        let function = object.peek("FunctionType").enumeration();
        if let Some(mut found) = table.translate_by_function(
            &class.name,
            class.predefined_type.as_deref(),
            function.as_deref(),
        ) {
            let system = table.system().unwrap_or_default();
            found
                .classifications
                .push(Classification::new(system, &class.to_string()));
            return found;
        }
    }
    class
}

fn classification(reference: Entity<'_>) -> Classification {
    let sources = std::iter::successors(Some(reference), |each| {
        each.optional("ReferencedSource").ok()?
    });
    let system = sources
        .take(MAX_DEPTH)
        .find(|source| source.is("IfcClassification"))
        .and_then(|system| system.text("Name"));
    let code = reference.text("Identification");

    let mut found = Classification::new(&system.unwrap_or_default(), &code.unwrap_or_default());
    if !reference.is("IfcClassification") {
        found.name = reference.text("Name").map(Into::into);
    }
    found.location = reference.text("Location").map(Into::into);
    found
}

fn add_materials<'a>(
    context: &Context<'a>,
    definition: Entity<'a>,
    depth: usize,
    materials: &mut Vec<Material>,
) -> Result<()> {
    if depth > MAX_MATERIAL_DEPTH || materials.len() > MAX_MATERIALS {
        return Err(definition.error("the materials are nested too deeply, or are too many"));
    }
    if definition.is("IfcMaterial") {
        let mut material = Material::named(&definition.text("Name").unwrap_or_default());
        material.category = definition.text("Category").map(Into::into);
        materials.push(material);
    }
    let before = materials.len();
    for part in [
        "ForLayerSet",
        "ForProfileSet",
        "MaterialLayers",
        "MaterialProfiles",
        "MaterialConstituents",
        "Materials",
        "Material",
    ]
    .iter()
    .flat_map(|list| definition.list(list))
    {
        add_materials(context, part?, depth + 1, materials)?;
    }
    if let Some(thickness) = context.optional_length(definition, "LayerThickness")? {
        // A layer of air has no material.
        materials.resize_with(before + 1, || {
            Material::named(&definition.text("Name").unwrap_or_default())
        });
        materials[before].thickness = Some(thickness);
    }
    Ok(())
}
