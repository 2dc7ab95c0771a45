//! Types, materials and classifications. Each is written once, with all that it applies to.

use std::sync::Arc;

use chainage_model::{Class, Classification, ElementType, Material, Report};
use rustc_hash::FxHashMap;

use super::class::Choice;
use super::file::{File, add};
use super::object::label;
use crate::step::Id;

/// Relations that are being gathered: for each class and relating entity, the related objects, in
/// order of first use.
#[derive(Default)]
pub(super) struct Gathered {
    positions: FxHashMap<(&'static str, Id), usize>,
    relations: Vec<([&'static str; 3], Id, Vec<Id>)>,
}

impl Gathered {
    /// `names` are the class, the attribute for `source` and that for its targets.
    pub(super) fn add(&mut self, names: [&'static str; 3], source: Id, target: Id) {
        let position = *self.positions.entry((names[0], source)).or_insert_with(|| {
            self.relations.push((names, source, Vec::new()));
            self.relations.len() - 1
        });
        self.relations[position].2.push(target);
    }

    pub(super) fn write(self, out: &mut File<'_>, key: &str) {
        for (index, ([class, from, to], source, mut targets)) in
            self.relations.into_iter().enumerate()
        {
            let mut seen = rustc_hash::FxHashSet::default();
            targets.retain(|target| seen.insert(*target));
            out.relate(
                class,
                &format!("{key}/{index}"),
                (from, source),
                (to, &targets),
            );
        }
    }
}

impl File<'_> {
    pub(super) fn associate(
        &mut self,
        object: Id,
        class: &Class,
        materials: &[Material],
        gathered: &mut Gathered,
    ) {
        for classification in &class.classifications {
            gathered.add(
                [
                    "IfcRelAssociatesClassification",
                    "RelatingClassification",
                    "RelatedObjects",
                ],
                self.classification(classification),
                object,
            );
        }
        if !materials.is_empty() {
            gathered.add(
                [
                    "IfcRelAssociatesMaterial",
                    "RelatingMaterial",
                    "RelatedObjects",
                ],
                self.materials(materials),
                object,
            );
        }
    }

    /// Gives an object of `class` its type. The schema lets each class have only its own class of
    /// type.
    pub(super) fn type_object(
        &mut self,
        (object, class): (Id, &str),
        shared: &Arc<ElementType>,
        key: &str,
        gathered: &mut Gathered,
        report: &mut Report,
    ) {
        let id = self.once(&format!("type {:p} {class}", Arc::as_ptr(shared)), |out| {
            let lineage = out.class(class).lineage.clone();
            let name = lineage
                .iter()
                .map(|class| format!("{class}Type"))
                .find(|name| out.can_write(name, "IfcTypeProduct"));
            let choice = Choice {
                name: name.unwrap_or("IfcTypeProduct".to_owned()),
                predefined_type: shared.class.predefined_type.clone(),
                extra: Vec::new(),
            };
            let id = out
                .classed(
                    choice,
                    &format!("{key}/type/{:?}", shared.details.name),
                    &shared.details,
                    &[],
                    report,
                )
                .id;
            out.associate(id, &shared.class, &shared.materials, gathered);
            id
        });
        gathered.add(
            ["IfcRelDefinesByType", "RelatingType", "RelatedObjects"],
            id,
            object,
        );
    }

    fn classification(&mut self, entry: &Classification) -> Id {
        self.once(&format!("{entry:?}"), |out| {
            let system = (!entry.system.is_empty()).then(|| out.once(&format!("system {}", entry.system), |out| add!(out, "IfcClassification", Name: label(&entry.system))));
            let code = Some(label(&entry.code)).filter(|code| !code.is_empty() || (entry.name.is_none() && entry.location.is_none()));
            add!(out, "IfcClassificationReference", Location: entry.location, Identification: code, Name: entry.name.as_deref().map(label), ReferencedSource: system)
        })
    }

    fn materials(&mut self, materials: &[Material]) -> Id {
        let one = |out: &mut Self, material: &Material| {
            let name = label(&material.name);
            let category = material.category.as_deref().map(label);
            out.once(
                &format!("material {name:?} {category:?}"),
                |out| add!(out, "IfcMaterial", Name: name, Category: category),
            )
        };
        self.once(&format!("{materials:?}"), |out| match materials {
            _ if materials.iter().all(|material| material.thickness.is_some_and(|thickness| thickness >= 0.0)) => {
                let layer = |material: &Material| add!(out, "IfcMaterialLayer", Material: one(out, material), LayerThickness: out.length(material.thickness.unwrap_or(0.0)));
                let layers: Vec<Id> = materials.iter().map(layer).collect();
                add!(out, "IfcMaterialLayerSet", MaterialLayers: layers)
            }
            [only] => one(out, only),
            _ => {
                let parts: Vec<Id> = materials.iter().map(|material| add!(out, "IfcMaterialConstituent", Material: one(out, material))).collect();
                add!(out, "IfcMaterialConstituentSet", MaterialConstituents: parts)
            }
        })
    }
}
