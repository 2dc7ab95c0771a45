//! Each instance as a node. A property is called `attribute_Entity`, each value has a node of its
//! own, and a list is a chain of nodes.

use std::fmt::Write as _;
use std::io::Write;

use chainage_core::{NOT_CONVERTED, Result};
use chainage_model::Report;
use rustc_hash::{FxHashMap, FxHashSet};

use super::turtle::{in_iri, quoted};
use crate::entity::{Entities, Entity};
use crate::schema::{defined_type, underlying_type};
use crate::step::Parameter;

/// A list in a select in a list is the deepest that the schema has.
const MAX_DEPTH: usize = 6;

struct Graph<'a> {
    entities: &'a Entities<'a>,
    base: &'a str,
    /// The instances whose GlobalId an earlier one has.
    namesakes: FxHashSet<u64>,
    /// The number of the node for each type and literal.
    values: FxHashMap<(&'static str, String), u64>,
    /// The last number that a node has been given.
    count: u64,
    /// The triples that are yet to be written.
    text: String,
}

pub(super) fn write(
    entities: &Entities<'_>,
    base: &str,
    output: &mut dyn Write,
    report: &mut Report,
) -> Result<()> {
    let mut seen = FxHashSet::default();
    let namesakes = entities
        .all("IfcRoot")
        .filter(|each| !seen.insert(each.text("GlobalId")))
        .map(Entity::id)
        .collect();
    let count = entities
        .count()
        .checked_sub(1)
        .map_or(0, |last| entities.at(last).id());
    let mut graph = Graph {
        entities,
        base,
        namesakes,
        values: FxHashMap::default(),
        count,
        text: String::new(),
    };
    for index in 0..entities.count() {
        graph.add_instance(entities.at(index), report);
        output.write_all(graph.text.as_bytes())?;
        graph.text.clear();
    }
    Ok(())
}

/// The class for a declared type: `ifc:IfcLengthMeasure_List` for `LIST IfcLengthMeasure`.
fn class_of(declared: &str) -> (&'static str, String) {
    let mut words = declared.rsplit(' ');
    let member = words.next().unwrap_or_default();
    let prefix = if member.starts_with("Ifc") {
        "ifc"
    } else {
        "express"
    };
    (prefix, member.to_owned() + &"_List".repeat(words.count()))
}

impl Graph<'_> {
    fn name_of(&self, entity: Entity<'_>) -> String {
        match entity
            .is("IfcRoot")
            .then(|| entity.text("GlobalId"))
            .flatten()
        {
            Some(guid) if !self.namesakes.contains(&entity.id()) => {
                format!("<{}{}>", self.base, in_iri(&guid))
            }
            _ => format!("inst:{}_{}", entity.name(), entity.id()),
        }
    }

    fn add_instance(&mut self, entity: Entity<'_>, report: &mut Report) {
        let mut left_out = |subject: String| {
            report.add(
                NOT_CONVERTED
                    .entry("IFC 4.3's ontology cannot say this")
                    .about(subject)
                    .at(entity),
            )
        };
        if entity.class.lineage.is_empty() {
            return left_out(entity.name().to_owned());
        }
        let mut statement = format!("{} a ifc:{}", self.name_of(entity), entity.name());
        for (attribute, value) in entity.attributes().filter(|(_, value)| value.is_set()) {
            let declaration = entity.class.declaration_of(attribute.name);
            let Some(((owner, _), nodes)) = declaration
                .zip(declaration.and_then(|(_, declared)| self.nodes(value, declared, 0)))
            else {
                left_out(format!("{}.{}", entity.name(), attribute.name));
                continue;
            };
            if !nodes.is_empty() {
                let (first, rest) = attribute.name.split_at(1);
                _ = write!(
                    statement,
                    " ;\n  ifc:{}{rest}_{owner} {}",
                    first.to_ascii_lowercase(),
                    nodes.join(", ")
                );
            }
        }
        _ = writeln!(self.text, "{statement} .");
    }

    /// The nodes for a value of the `declared` type: several for a set, and none for an empty list.
    fn nodes(
        &mut self,
        value: Parameter<'_>,
        declared: &'static str,
        depth: usize,
    ) -> Option<Vec<String>> {
        if depth > MAX_DEPTH {
            return None;
        }
        if let Some((name, inner)) = value.typed() {
            return self.nodes(inner, defined_type(name)?, depth + 1);
        }
        if let Some(id) = value.reference() {
            return Some(vec![
                self.name_of(
                    self.entities
                        .by_id(id)
                        .filter(|entity| !entity.class.lineage.is_empty())?,
                ),
            ]);
        }
        let underlying = underlying_type(declared);
        let Some((aggregation, member)) = underlying.split_once(' ') else {
            return Some(vec![self.value(value, declared, underlying)?]);
        };
        let mut members = Vec::new();
        for item in value.items() {
            members.extend(self.nodes(item, member, depth + 1)?);
        }
        if aggregation == "SET" {
            return Some(members);
        }
        Some(Vec::from_iter(self.list(declared, &members)))
    }

    /// The first node of the chain.
    fn list(&mut self, declared: &str, members: &[String]) -> Option<String> {
        let (prefix, class) = class_of(declared);
        let first = self.count + 1;
        for (index, member) in members.iter().enumerate() {
            self.count += 1;
            _ = write!(
                self.text,
                "inst:{class}_{} a {prefix}:{class} ; list:hasContents {member}",
                self.count
            );
            if index + 1 < members.len() {
                _ = write!(self.text, " ; list:hasNext inst:{class}_{}", self.count + 1);
            }
            self.text += " .\n";
        }
        (!members.is_empty()).then(|| format!("inst:{class}_{first}"))
    }

    fn value(
        &mut self,
        value: Parameter<'_>,
        declared: &'static str,
        primitive: &str,
    ) -> Option<String> {
        let said = match primitive {
            "STRING" => format!("express:hasString {}", quoted(&value.text()?)),
            "REAL" | "NUMBER" => format!("express:hasDouble \"{:?}\"^^xsd:double", value.number()?),
            "INTEGER" => format!("express:hasInteger {}", value.integer()?),
            "BOOLEAN" => format!("express:hasBoolean {}", value.boolean()?),
            "LOGICAL" => format!(
                "express:hasLogical express:{}",
                value
                    .boolean()
                    .map_or("UNKNOWN", |truth| if truth { "TRUE" } else { "FALSE" })
            ),
            "BINARY" => format!(
                "express:hasHexBinary {}^^xsd:hexBinary",
                quoted(value.raw().trim_matches('"').get(1..)?)
            ),
            _ => {
                return Some(format!(
                    "ifc:{}",
                    in_iri(&value.enumeration()?).replace('$', "%24")
                ));
            }
        };
        let (prefix, class) = class_of(declared);
        let number = *self
            .values
            .entry((declared, said))
            .or_insert_with_key(|(_, said)| {
                self.count += 1;
                _ = writeln!(
                    self.text,
                    "inst:{class}_{} a {prefix}:{class} ; {said} .",
                    self.count
                );
                self.count
            });
        Some(format!("inst:{class}_{number}"))
    }
}
