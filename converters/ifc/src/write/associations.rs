//! Types, materials and classifications. Each is written once, with all that it applies to.

use std::sync::Arc;

use chainage_model::{Classification, ElementType, Material, Report};
use rustc_hash::FxHashMap;

use super::class::Choice;
use super::file::{File, add};
use super::object::label;
use crate::step::{Encode, Enumeration, Id};

/// The class of a relation, the attribute for its start and that for its ends.
type Names = [&'static str; 3];

/// The links that are yet to be written, in order of first use.
#[derive(Default)]
pub(super) struct Gathered {
    /// A link that the source's own relation says has no names any more.
    links: Vec<(Option<Names>, Id, Id)>,
    /// The indices of the links between each two entities.
    between: FxHashMap<[Id; 2], Vec<usize>>,
    /// The names of the relations that have one, by the indices of their links.
    labels: FxHashMap<usize, &'static str>,
    /// The links that have been taken for a relation which is not written yet.
    taken: Vec<(usize, Names)>,
}

impl Gathered {
    pub(super) fn add(&mut self, names: Names, source: Id, target: Id) {
        let known = self.between.entry([source, target]).or_default();
        if known
            .iter()
            .all(|index| self.links[*index].0 != Some(names))
        {
            known.push(self.links.len());
            self.links.push((Some(names), source, target));
        }
    }

    pub(super) fn add_named(&mut self, names: Names, label: &'static str, source: Id, target: Id) {
        self.labels.insert(self.links.len(), label);
        self.between
            .entry([source, target])
            .or_default()
            .push(self.links.len());
        self.links.push((Some(names), source, target));
    }

    pub(super) fn has(&self, source: Id, target: Id) -> bool {
        self.between.contains_key(&[source, target]) || self.between.contains_key(&[target, source])
    }

    /// Takes out a link of a class that passes the test, and says whether there was one.
    pub(super) fn take(
        &mut self,
        source: Id,
        target: Id,
        is_wanted: impl Fn(&str) -> bool,
    ) -> bool {
        for &index in self.between.get(&[source, target]).into_iter().flatten() {
            if let Some(names) = self.links[index].0.take_if(|[class, ..]| is_wanted(class)) {
                self.taken.push((index, names));
                return true;
            }
        }
        false
    }

    /// Puts back the links that were taken since [`settle`](Self::settle).
    pub(super) fn give_back(&mut self) {
        for (index, names) in self.taken.drain(..) {
            self.links[index].0 = Some(names);
        }
    }

    pub(super) fn settle(&mut self) {
        self.taken.clear();
    }

    /// Writes one relation for each class and start, or for each link where the class has only one
    /// end.
    pub(super) fn write(self, out: &mut File<'_>, key: &str) {
        let mut positions = FxHashMap::default();
        let mut relations: Vec<(Names, Id, Vec<Id>, Option<&str>)> = Vec::new();
        for (index, (names, source, target)) in self.links.into_iter().enumerate() {
            let name = self.labels.get(&index).copied();
            let Some(names @ [class, _, to]) = names else {
                continue;
            };
            let only = (!to.ends_with('s')).then_some(target);
            let position = *positions
                .entry((class, source, only, name))
                .or_insert(relations.len());
            if position == relations.len() {
                relations.push((names, source, Vec::new(), name));
            }
            relations[position].2.push(target);
        }
        for (index, ([class, from, to], source, targets, name)) in relations.into_iter().enumerate()
        {
            let key = format!("{key}/{index}");
            if name.is_some() {
                let guid = out.guids.make(&format!("{key}/{class}"));
                out.add(
                    class,
                    &[
                        ("GlobalId", &guid),
                        ("Name", &name),
                        (from, &source),
                        (to, &targets),
                    ],
                );
                continue;
            }
            if to.ends_with('s') {
                out.relate(class, &key, (from, source), (to, &targets));
                continue;
            }
            let guid = out.guids.make(&format!("{key}/{class}"));
            let mut attributes: Vec<(&str, &dyn Encode)> =
                vec![("GlobalId", &guid), (from, &source), (to, &targets[0])];
            if class == "IfcRelInterferesElements" {
                attributes.push(("ImpliedOrder", &Enumeration("U")));
            }
            out.add(class, &attributes);
        }
    }
}

impl File<'_> {
    pub(super) fn associate(
        &mut self,
        object: Id,
        classifications: &[Classification],
        materials: &[Material],
        gathered: &mut Gathered,
    ) {
        for classification in classifications {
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
            // A type that is named after its objects' class takes their type in this schema.
            let is_of_objects = !shared.class.name.ends_with("Type") && shared.class.name != class;
            let predefined_type = if is_of_objects {
                out.nearest(&shared.class, None, &mut Report::new())
                    .predefined_type
            } else {
                shared.class.predefined_type.clone()
            };
            let choice = Choice {
                name: name.unwrap_or("IfcTypeProduct".to_owned()),
                predefined_type,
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
            out.associate(
                id,
                &shared.class.classifications,
                &shared.materials,
                gathered,
            );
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
