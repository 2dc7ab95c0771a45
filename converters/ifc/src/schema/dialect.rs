//! Which schema a file really follows. Headers are often wrong, so the entities decide.

use super::{Attribute, Class, Schema};
use crate::step::{File, Record};

const UNKNOWN: Attribute = Attribute {
    name: "?",
    optional: true,
    kind: None,
};

/// No real file has this many types, and each unknown one costs a search.
const MAX_TYPES: usize = 4096;
/// No class has this many attributes.
const MAX_ATTRIBUTES: usize = 100;
/// The characters in a GlobalId.
const GUID_LENGTH: usize = 22;
/// Where a product has its placement and its shape. A predefined type comes after both.
const PLACEMENT_AT: usize = 5;
const SHAPE_AT: usize = 6;

/// A class that no schema has, as a kind of what its first instance looks like.
fn unknown_class(file: &File<'_>, name: &str) -> Class {
    let mut class = Class::default();
    let first = || {
        file.records
            .iter()
            .find(|record| file.types[record.kind as usize] == name)
    };

    let first = (file.types.len() < MAX_TYPES).then(first).flatten();
    let parameters: Vec<_> = first
        .iter()
        .flat_map(|record| file.parameters(record))
        .take(MAX_ATTRIBUTES)
        .collect();
    if parameters.len() >= 4
        && parameters[0]
            .text()
            .is_some_and(|id| id.len() == GUID_LENGTH)
    {
        let is_link = |index: usize| {
            parameters
                .get(index)
                .is_some_and(|each| !each.is_set() || each.reference().is_some())
        };
        let supertype = if name.starts_with("IFCREL") {
            "IfcRelationship"
        } else if name.ends_with("TYPE") {
            "IfcTypeProduct"
        } else if is_link(PLACEMENT_AT) && is_link(SHAPE_AT) {
            "IfcElement"
        } else {
            "IfcRoot"
        };
        class = Schema::IFC4X3_ADD2.class(supertype).unwrap_or_default();
        class.attributes.truncate(parameters.len());
        let last = parameters
            .iter()
            .rposition(|each| each.enumeration().is_some() && each.boolean().is_none());
        if let Some(last) = last.filter(|last| *last > SHAPE_AT) {
            class.attributes.resize(last, UNKNOWN);
            class.attributes.push(Attribute {
                name: "PredefinedType",
                ..UNKNOWN
            });
        }
    }
    class.name = name
        .strip_prefix("IFC")
        .filter(|rest| !rest.is_empty())
        .map_or(name.to_owned(), |rest| {
            format!("Ifc{}{}", &rest[..1], rest[1..].to_ascii_lowercase())
        });
    class
}

/// Whether the file is China Railway BIM: it says so, or it has an entity that only those standards
/// have.
pub(crate) fn is_crbim(file: &File<'_>) -> bool {
    let stated = file
        .schema
        .as_deref()
        .unwrap_or_default()
        .to_ascii_uppercase();
    let is_ifc4 = Schema::named(&stated) == Some(Schema::IFC4) && !stated.starts_with("IFC4X");
    let is_theirs = |name: &String| {
        Schema::CRBIM.has(name) && Schema::all().all(|(schema, _)| !schema.has(name))
    };
    // Their tunnel has one attribute more than the draft's.
    let is_their_tunnel = |record: &Record| {
        file.types[record.kind as usize] == "IFCTUNNEL" && file.parameters(record).count() == 11
    };
    stated.contains("CRBIM")
        || file.types.iter().any(is_theirs)
        || (is_ifc4 && file.records.iter().any(is_their_tunnel))
}

/// The class of each of the file's types.
///
/// The schema under which most types have the right number of parameters wins, and the header
/// breaks a tie. A type that does not suit that schema is taken from the newest one that it does
/// suit.
pub(crate) fn classes_of(file: &File<'_>, is_crbim: bool) -> Vec<Class> {
    let counts = parameter_counts(file);
    let types = || file.types.iter().zip(&counts);
    let suited = |schema: Schema, name: &str, count: &Option<usize>| {
        schema
            .class(name)
            .filter(|class| count.is_none_or(|count| count == class.attributes.len()))
    };
    let stated = file
        .schema
        .as_deref()
        .and_then(Schema::named)
        .unwrap_or(Schema::IFC4X3_ADD2);
    let stated = if is_crbim { Schema::CRBIM } else { stated };
    if let Some(classes) = types()
        .map(|(name, count)| suited(stated, name, count))
        .collect()
    {
        return classes;
    }
    let votes = |schema| {
        types()
            .filter(|(name, count)| suited(schema, name, count).is_some())
            .count()
    };
    let schemas = || Schema::all().map(|(schema, _)| schema);
    let best = match schemas().max_by_key(|&schema| (votes(schema), schema == stated)) {
        Some(best) if !is_crbim => best,
        _ => stated,
    };
    let preferred = || [best, stated].into_iter().chain(schemas().rev());
    let class = |(name, count): (&String, &Option<usize>)| {
        let is_theirs = is_crbim && stated.has(name) && !name.starts_with("IFCALIGNMENT");
        let theirs = if is_theirs { stated.class(name) } else { None };
        let found = theirs.or_else(|| preferred().find_map(|schema| suited(schema, name, count)));
        let found = found.or_else(|| preferred().find_map(|schema| schema.class(name)));
        let mut class = found.unwrap_or_else(|| unknown_class(file, name));
        // Attributes that no schema has are padded, so that only an instance with even more counts
        // as malformed.

        class
            .attributes
            .resize(class.attributes.len().max(count.unwrap_or(0)), UNKNOWN);
        class
    };
    types().map(class).collect()
}

/// How many parameters the instances of each type have.
fn parameter_counts(file: &File<'_>) -> Vec<Option<usize>> {
    // The first instance may be the damaged one, so the middle count of the first three stands for
    // its type.
    let mut seen = vec![Vec::new(); file.types.len()];
    for record in &file.records {
        let counts = &mut seen[record.kind as usize];
        if counts.len() < 3 {
            counts.push(file.parameters(record).count());
            counts.sort_unstable();
        }
    }
    seen.iter()
        .map(|counts| counts.get(counts.len().saturating_sub(1) / 2).copied())
        .collect()
}
