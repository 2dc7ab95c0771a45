//! The classes of the schemas, for mappings.

use chainage_mappings::KnownClass;
use chainage_model::Role;

use crate::schema::{Class, Schema};

/// What the objects of a class are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// They have a place, and play this part.
    Product(Role),
    /// They are sets of other objects.
    Group,
}

pub(crate) fn role(class: &Class) -> Role {
    if class.is("IfcOpeningElement") {
        Role::Opening
    } else if class.is("IfcVirtualElement") {
        Role::Annotation
    } else if class.is("IfcElement") || class.is("IfcProxy") {
        Role::Physical
    } else if class.is("IfcSpatialElement") || class.is("IfcSpatialStructureElement") {
        Role::Spatial
    } else if class.is("IfcPort") {
        Role::Port
    } else {
        Role::Annotation
    }
}

/// The class in the newest schema that has it.
fn newest(name: &str) -> Option<Class> {
    Schema::all()
        .rev()
        .map(|(schema, _)| schema)
        .chain([Schema::CRBIM])
        .find_map(|schema| schema.class(name))
}

/// What the objects of the class `name` are, if any schema has it.
pub fn kind_of(name: &str) -> Option<Kind> {
    newest(name).and_then(|class| {
        if class.is("IfcGroup") {
            Some(Kind::Group)
        } else {
            class.is("IfcProduct").then(|| Kind::Product(role(&class)))
        }
    })
}

/// The products and groups of all schemas. Those of IFC 4.3 and of the tunnel draft come with their
/// predefined types.
pub fn known_classes() -> Vec<KnownClass> {
    let mut names: Vec<&str> = Schema::entity_names()
        .chain(["IfcTunnelFacility"])
        .collect();
    names.sort_unstable();
    names.dedup();
    let types = |name: &str| {
        let class = Schema::IFC4X4
            .class(name)
            .filter(|class| !class.is_abstract)?;
        let kind = class
            .attributes
            .iter()
            .find(|attribute| attribute.name == "PredefinedType")
            .and_then(|attribute| attribute.kind);
        Some(
            kind.into_iter()
                .flat_map(|kind| Schema::IFC4X4.values(kind))
                .collect(),
        )
    };
    names
        .into_iter()
        .filter(|name| kind_of(name).is_some() || *name == "IfcTunnelFacility")
        .map(|name| KnownClass {
            name,
            types: types(name),
        })
        .collect()
}
