//! Names, property sets and quantities.

use std::borrow::Cow;

use chainage_core::{Result, UNREADABLE};
use chainage_model::{Details, Property, PropertyKind, Report, Value};

use super::Context;
use super::units::Unit;
use crate::entity::Entity;
use crate::names;
use crate::names::{ATTRIBUTES, MODELLED, OWN};
use crate::rules::sets::BASE_QUANTITIES;
use crate::rules::word_of;
use crate::schema::Schema;
use crate::step::Parameter;

/// Every set starts with an id, an owner history, a name and a description.
const ROOT_ATTRIBUTES: usize = 4;

/// Complex properties may hold one another to this depth.
const MAX_DEPTH: usize = 4;
/// A set may flatten to this many properties.
const MAX_PROPERTIES: usize = 100_000;

/// The attributes that hold a property's values, each with what it adds to the property's name.
const VALUES: [(&str, &str); 8] = [
    ("NominalValue", ""),
    ("EnumerationValues", ""),
    ("ListValues", ""),
    ("LowerBoundValue", ".Lower"),
    ("UpperBoundValue", ".Upper"),
    ("SetPointValue", ".SetPoint"),
    ("DefiningValues", ".Defining"),
    ("DefinedValues", ".Defined"),
];

impl<'a> Context<'a> {
    /// An object's id, name, description and properties, and apart from them our own values.
    pub(super) fn details(&self, object: Entity<'a>, report: &mut Report) -> (Details, Details) {
        let [id, name, description] =
            ["GlobalId", "Name", "Description"].map(|key| object.text(key));
        let mut details = Details::new(id.as_deref(), name.as_deref(), description.as_deref());
        for set in self
            .property_sets
            .of(object)
            .chain(object.list("HasPropertySets"))
        {
            if let Err(error) = set.map(|set| self.add_set(set, &mut details.properties, report)) {
                report.add(
                    error
                        .as_entry(UNREADABLE, "a property set")
                        .about("properties"),
                );
            }
        }
        details.native = self.key.at(object.id());
        take_our_history(object);
        if self.is_named_by_us(object, &details) {
            details.name = None;
        }
        let own = details.take_set(OWN);
        details.id = own
            .property(OWN, "SourceId")
            .map(Value::to_string)
            .or(details.id);
        details.name = own
            .property(OWN, "Name")
            .map(Value::to_string)
            .or(details.name);
        if !object.is("IfcProject")
            && let Some(text) = object.text("ObjectType")
        {
            details
                .properties
                .push(Property::new(ATTRIBUTES, "ObjectType", &*text));
        }
        (details, own)
    }

    /// Whether it is a segment whose name we have made up, which says only its place.
    fn is_named_by_us(&self, object: Entity<'a>, details: &Details) -> bool {
        let number = details
            .name
            .as_deref()
            .and_then(|name| name.strip_prefix(names::SEGMENT_NAME));
        number.is_some_and(|number| number.parse::<usize>().is_ok())
            && object.is("IfcAlignmentSegment")
            && self
                .entities
                .all("IfcApplication")
                .any(names::is_our_application)
    }

    /// Adds the attributes that hold plain values and have no place in the model, such as a tag.
    pub(super) fn add_attributes(&self, object: Entity<'a>, details: &mut Details) {
        let is_plain = |value: Parameter<'_>| {
            value.is_set()
                && !value
                    .raw()
                    .trim_start_matches(['(', ' '])
                    .starts_with(['#', ')'])
        };
        for (attribute, values) in object
            .attributes()
            .filter(|(attribute, value)| is_plain(*value) && !MODELLED.contains(&attribute.name))
        {
            let property = self.measured(
                ATTRIBUTES,
                attribute.name,
                values,
                attribute.kind.unwrap_or_default(),
                None,
            );
            if let Ok(property) = property {
                object.get(attribute.name);
                if !matches!(&property.value, Value::Text(text) if text.is_empty() || text == "NOTDEFINED")
                {
                    details.properties.push(property);
                }
            }
        }
    }

    fn add_set(&self, set: Entity<'a>, properties: &mut Vec<Property>, report: &mut Report) {
        let stated = set.text("Name").unwrap_or(set.name().into());
        let name = names::plain_set_name(&stated);
        // A standard set of quantities has no other method.
        if name.starts_with("Qto_") && word_of(set, "MethodOfMeasurement") == BASE_QUANTITIES {
            set.get("MethodOfMeasurement");
        }
        let mut open = vec![(String::new(), set)];
        while properties.len() < MAX_PROPERTIES
            && let Some((prefix, holder)) = open.pop()
        {
            for member in ["HasProperties", "Quantities", "HasQuantities"]
                .iter()
                .flat_map(|list| holder.list(list))
            {
                let added = member.and_then(|member| {
                    let path = Cow::Borrowed(&*prefix) + member.text("Name").unwrap_or_default();
                    if !member.is("IfcComplexProperty") && !member.is("IfcPhysicalComplexQuantity")
                    {
                        return self.add_property(member, name, &path, properties);
                    }
                    if prefix.matches('.').count() >= MAX_DEPTH {
                        return Err(member.error("complex properties are nested too deeply"));
                    }
                    open.push((format!("{path}."), member));
                    Ok(())
                });
                if let Err(error) = added {
                    report.add(error.as_entry(UNREADABLE, "a property").about("properties"));
                }
            }
        }
        // Sets such as IfcDoorLiningProperties hold their values in attributes.
        if !set.is("IfcPropertySet") && !set.is("IfcElementQuantity") {
            for attribute in set.class.attributes.iter().skip(ROOT_ATTRIBUTES) {
                let stated = set.peek(attribute.name);
                // A reference is no value, and is left for the ledger.
                if !stated.raw().contains('#')
                    && let Ok(property) = self.measured(
                        name,
                        attribute.name,
                        set.get(attribute.name),
                        attribute.kind.unwrap_or_default(),
                        None,
                    )
                    && property.value != Value::Null
                {
                    properties.push(property);
                }
            }
        }
    }

    fn add_property(
        &self,
        property: Entity<'a>,
        set: &str,
        name: &str,
        out: &mut Vec<Property>,
    ) -> Result<()> {
        if let Some(quantity) = property.name().strip_prefix("IfcQuantity") {
            let measure = if quantity == "Weight" {
                "Mass"
            } else {
                quantity
            };
            let values = property.get(&format!("{quantity}Value"));
            let mut found = self.measured(
                set,
                name,
                values,
                &format!("Ifc{measure}Measure"),
                property.optional("Unit")?,
            )?;
            found.kind = PropertyKind::Quantity;
            out.push(found);
            return Ok(());
        }
        let before = out.len();
        for (attribute, suffix) in VALUES {
            let values = property.get(attribute);
            let Some(first) = values.items().next() else {
                continue;
            };
            let unit = unit_of(property, attribute)?;
            let measure = first.typed().map_or("", |(measure, _)| measure);
            let mut found = self.measured(set, name, values, measure, unit)?;
            found.name += suffix;
            if attribute == "EnumerationValues" {
                found.kind = PropertyKind::Enumerated;
                if let Value::List(choices) = &mut found.value
                    && choices.len() == 1
                {
                    found.value = choices.remove(0);
                }
            }
            out.push(found);
        }
        if out.len() == before {
            let referred = property.optional("PropertyReference")?;
            let label = referred.and_then(|to| {
                ["Name", "Identification", "Location"]
                    .iter()
                    .find_map(|key| to.text(key))
            });
            out.push(Property::new(set, name, label.as_deref()));
        }
        Ok(())
    }

    /// A property in SI units, or with the name of its unit where no factor converts it.
    fn measured(
        &self,
        set: &str,
        name: &str,
        values: Parameter<'_>,
        measure: &str,
        unit: Option<Entity<'a>>,
    ) -> Result<Property> {
        let measure = Schema::IFC4X3_ADD2
            .value_type(measure)
            .map(|(measure, _)| measure);
        let unit_entity = unit;
        let unit = unit
            .map(Unit::read)
            .transpose()?
            .or_else(|| self.units.of_measure(measure?));
        let (factor, unit) = match unit {
            Some(Unit::Named(name)) => (1.0, Some(name)),
            Some(Unit::Factor(factor)) => (factor, None),
            None => (1.0, None),
        };
        let mut property = Property::new(set, name, value(values, factor));
        property.measure = measure;
        property.unit = unit;
        // A plain number that has been converted to SI units must say what it now is.
        if let Some(entity) = unit_entity
            && property.unit.is_none()
            && measure.and_then(names::unit_type).is_none()
        {
            property.measure = measure_of(entity).or(measure);
        }
        Ok(property)
    }
}

/// The history that we give an alignment says no more than the file's header.
fn take_our_history(object: Entity<'_>) {
    if !object.is("IfcAlignment") {
        return;
    }
    for history in object.peek_all("OwnerHistory") {
        let applications = history.peek_all("OwningApplication");
        if applications.into_iter().any(names::is_our_application) {
            object.get("OwnerHistory");
            history.take_all();
        }
    }
}

/// The unit that a property states for the values in one of its attributes.
fn unit_of<'a>(property: Entity<'a>, attribute: &str) -> Result<Option<Entity<'a>>> {
    match attribute {
        "DefiningValues" => property.optional("DefiningUnit"),
        "DefinedValues" => property.optional("DefinedUnit"),
        "EnumerationValues" => match property.optional("EnumerationReference")? {
            Some(enumeration) => enumeration.optional("Unit"),
            None => Ok(None),
        },
        _ => property.optional("Unit"),
    }
}

fn value(parameter: Parameter<'_>, factor: f64) -> Value {
    match parameter.untyped() {
        list if list.is_list() => {
            Value::List(list.items().map(|item| single(item, factor)).collect())
        }
        other => single(other, factor),
    }
}

fn single(parameter: Parameter<'_>, factor: f64) -> Value {
    let bare = parameter.untyped();
    if let Some(text) = bare.text() {
        return Value::Text(text.into_owned());
    }
    if let Some(word) = bare.enumeration() {
        return bare.boolean().map_or(
            Some(&*word).filter(|word| *word != "U").into(),
            Value::Boolean,
        );
    }
    match (bare.raw().parse::<i64>(), bare.number()) {
        (Ok(integer), _) if factor == 1.0 => integer.into(),
        // Dividing makes 2600 mm exactly 2.6 m, where multiplying may leave noise in the last
        // digit.
        (_, Some(number)) if factor < 1.0 && factor.recip().fract() == 0.0 => {
            (number / factor.recip()).into()
        }
        (_, Some(number)) => Some(number * factor)
            .filter(|number| number.is_finite())
            .into(),
        (_, None) => bare
            .raw()
            .strip_prefix('"')
            .map(|bits| bits.trim_end_matches('"'))
            .into(),
    }
}

/// The measure that a unit of this type is for: `IfcLengthMeasure` for a `LENGTHUNIT`.
fn measure_of(unit: Entity<'_>) -> Option<&'static str> {
    let kind = unit.word("UnitType");
    let (measure, _) =
        Schema::IFC4X3_ADD2.value_type(&format!("Ifc{}Measure", kind.strip_suffix("UNIT")?))?;
    Some(measure)
}
