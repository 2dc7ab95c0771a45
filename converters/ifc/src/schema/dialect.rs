//! Which schema a file really follows. Headers are often wrong, so the entities decide.

use super::{Attribute, Class, Schema};
use crate::step::File;

/// The class of each of the file's types.
///
/// The schema under which most types have the right number of parameters wins, and the header breaks a tie. A type
/// that does not suit that schema is taken from the newest one that it does suit.
pub(crate) fn classes_of(file: &File<'_>) -> Vec<Class> {
    // The first instance may be the damaged one, so the middle count of the first three stands for its type.
    let mut seen = vec![Vec::new(); file.types.len()];
    for record in &file.records {
        let counts = &mut seen[record.kind as usize];
        if counts.len() < 3 {
            counts.push(record.parameters.items().count());
            counts.sort_unstable();
        }
    }
    let counts: Vec<Option<usize>> =
        seen.iter().map(|counts| counts.get(counts.len().saturating_sub(1) / 2).copied()).collect();
    let types = || file.types.iter().zip(&counts);
    let suited = |schema: Schema, name: &str, count: &Option<usize>| {
        schema.class(name).filter(|class| count.is_none_or(|count| count == class.attributes.len()))
    };
    let stated = file.schema.as_deref().and_then(Schema::named).unwrap_or(Schema::IFC4X3_ADD2);
    if let Some(classes) = types().map(|(name, count)| suited(stated, name, count)).collect() {
        return classes;
    }
    let votes = |schema| types().filter(|(name, count)| suited(schema, name, count).is_some()).count();
    let schemas = || Schema::all().map(|(schema, _)| schema);
    let best = schemas().max_by_key(|&schema| (votes(schema), schema == stated)).unwrap_or(stated);
    let preferred = || [best, stated].into_iter().chain(schemas().rev());
    let class = |(name, count): (&String, &Option<usize>)| {
        let found = preferred().find_map(|schema| suited(schema, name, count));
        let found = found.or_else(|| preferred().find_map(|schema| schema.class(name)));
        let mut class = found.unwrap_or_else(|| Class { name: name.clone(), ..Class::default() });
        // Attributes that no schema has are padded, so that only an instance with even more counts as malformed.
        let unknown = Attribute { name: "?", optional: true, enumeration: None };
        class.attributes.resize(class.attributes.len().max(count.unwrap_or(0)), unknown);
        class
    };
    types().map(class).collect()
}
