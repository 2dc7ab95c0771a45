//! Instances of the source, copied into the schema that is written.
//!
//! Attributes go by their names, so an older dialect's instance becomes IFC 4.3's wherever that can
//! say it. An attribute that the reader has taken must be copied, or the instance is not. One that
//! it has not taken may be left out, and then the ledger reports it.

use chainage_core::NOT_CONVERTED;
use chainage_model::Report;

use super::lawful;
use super::literal::{literal, literals, number, separate};
use crate::entity::{Entities, Entity, attribute_bit};
use crate::guid::Guids;
use crate::names::LENGTH;
use crate::schema::{Attribute, Class, Schema};
use crate::step::{Encode, Enumeration, Id, Parameter, Spelled, Writer};
use crate::write::mend::MENDED;

/// No chain of references is longer, and copying one follows it by recursion.
const MAX_HEIGHT: u8 = 250;
/// No attribute of any schema has lists that nest deeper.
const MAX_NESTING: usize = 4;
/// Lists from which a member that cannot be copied is left out, if the reader has not used it.
const LOOSE_LISTS: [&str; 4] = [
    "Representations",
    "AssignedItems",
    "RelatedResourceObjects",
    "RepresentationMaps",
];
/// The attributes that IFC 4.3 has renamed, beyond those that the schema tables unify.
const RENAMED: [(&str, &str); 3] = [
    ("Specification", "Description"),
    ("Specification", "Location"),
    ("Identification", "Id"),
];

/// The defined types that attributes choose from, and that no property can have.
const OTHER_TYPES: [&str; 4] = [
    "IfcLineIndex",
    "IfcArcIndex",
    "IfcSpecularExponent",
    "IfcSpecularRoughness",
];

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unknown,
    /// It cannot be copied, or not before an object that it refers to is written.
    Blocked,
    /// It must not be copied, because the model stands for it.
    Barred,
    /// With the length of its longest chain of references.
    Copyable(u8),
    Written(Id),
}

/// The file that copies go into.
pub(super) struct Target<'t, 'a> {
    pub(super) step: &'t mut Writer<'a>,
    pub(super) guids: &'t mut Guids,
}

pub(super) struct Copier<'a> {
    entities: &'a Entities<'a>,
    schema: Schema,
    /// The class that each of the source's types has in the schema that is written.
    classes: std::rc::Rc<[Option<Class>]>,
    states: Vec<State>,
    /// The members that were left out of lists.
    pub(super) losses: Report,
}

/// One way through an instance's parameters: checking them, or writing what they refer to.
struct Pass<'p, 't, 'a> {
    target: Option<&'p mut Target<'t, 'a>>,
    depth: u8,
    height: u8,
}

impl<'a> Copier<'a> {
    /// One that is not `enabled` copies nothing, and only keeps track of what the model stands for.
    pub(super) fn new(entities: &'a Entities<'a>, schema: Schema, enabled: bool) -> Self {
        let in_schema = |class: &Class| {
            schema
                .class(&class.name)
                .filter(|found| enabled && !found.is_abstract)
        };
        Self {
            entities,
            schema,
            classes: entities.classes().iter().map(in_schema).collect(),
            states: vec![State::Unknown; entities.count()],
            losses: Report::new(),
        }
    }

    /// Lets what has been written from the model stand for the entity.
    pub(super) fn bind(&mut self, entity: Entity<'_>, id: Id) {
        self.states[entity.index] = State::Written(id);
    }

    pub(super) fn bar(&mut self, entity: Entity<'_>) {
        if self.written(entity).is_none() {
            self.states[entity.index] = State::Barred;
        }
    }

    pub(super) fn is_barred(&self, entity: Entity<'_>) -> bool {
        self.states[entity.index] == State::Barred
    }

    pub(super) fn has_class(&self, entity: Entity<'_>) -> bool {
        self.classes[entity.kind()].is_some()
    }

    pub(super) fn written(&self, entity: Entity<'_>) -> Option<Id> {
        match self.states[entity.index] {
            State::Written(id) => Some(id),
            _ => None,
        }
    }

    /// Forgets what has been checked, since more has been written or barred.
    pub(super) fn check_anew(&mut self) {
        for state in &mut self.states {
            if matches!(state, State::Blocked | State::Copyable(_)) {
                *state = State::Unknown;
            }
        }
    }

    pub(super) fn can_copy(&mut self, entity: Entity<'a>) -> bool {
        self.height(entity, 0).is_some()
    }

    fn height(&mut self, entity: Entity<'a>, depth: u8) -> Option<u8> {
        match self.states[entity.index] {
            State::Written(_) => return Some(0),
            State::Copyable(height) => return Some(height),
            State::Unknown if depth < MAX_HEIGHT => {}
            _ => return None,
        }
        // An instance that is met again on the way refers to itself.
        self.states[entity.index] = State::Blocked;
        let mut pass = Pass {
            target: None,
            depth,
            height: 0,
        };
        self.parameters(entity, &[], &mut pass)?;
        if pass.height >= MAX_HEIGHT {
            return None;
        }
        self.states[entity.index] = State::Copyable(pass.height + 1);
        Some(pass.height + 1)
    }

    /// Writes the entity and all that it refers to, unless that is written already.
    pub(super) fn copy(&mut self, entity: Entity<'a>, target: &mut Target<'_, '_>) -> Option<Id> {
        self.height(entity, 0)?;
        self.written(entity)
            .or_else(|| self.copy_with(entity, &[], target))
    }

    /// Writes the entity with some of its attributes replaced.
    pub(super) fn copy_with(
        &mut self,
        entity: Entity<'a>,
        given: &[(&str, &dyn Encode)],
        target: &mut Target<'_, '_>,
    ) -> Option<Id> {
        if !given.is_empty() {
            self.parameters(
                entity,
                given,
                &mut Pass {
                    target: None,
                    depth: 0,
                    height: 0,
                },
            )?;
        }
        let parameters = self.parameters(
            entity,
            given,
            &mut Pass {
                target: Some(target),
                depth: 0,
                height: 0,
            },
        )?;
        let parameters: Vec<Option<&dyn Encode>> = parameters
            .iter()
            .map(|each| Some(each as &dyn Encode))
            .collect();
        let id = target.step.add(entity.name(), &parameters);
        self.bind(entity, id);
        Some(id)
    }

    /// One attribute of an object that is written from the model, if it can be copied. Without a
    /// target it is only checked.
    pub(super) fn attribute(
        &mut self,
        entity: Entity<'a>,
        attribute: &Attribute,
        target: Option<&mut Target<'_, '_>>,
    ) -> Option<Spelled> {
        let position = entity.class.position(attribute.name)?;
        let value = entity
            .parameters()
            .nth(position)
            .filter(|value| value.is_set())?;
        let mut spelled = self.value(
            entity,
            position,
            value,
            attribute,
            &mut Pass {
                target: None,
                depth: 0,
                height: 0,
            },
        )?;
        if target.is_some() {
            spelled = self.value(
                entity,
                position,
                value,
                attribute,
                &mut Pass {
                    target,
                    depth: 0,
                    height: 0,
                },
            )?;
            entity.take_at(position);
        }
        Some(spelled)
    }

    fn parameters(
        &mut self,
        entity: Entity<'a>,
        given: &[(&str, &dyn Encode)],
        pass: &mut Pass<'_, '_, '_>,
    ) -> Option<Vec<Spelled>> {
        let classes = self.classes.clone();
        let class = classes[entity.kind()].as_ref()?;
        let values: Vec<Parameter<'a>> = entity.parameters().collect();
        // With too many parameters, as after a decimal comma, none is sure to be in its place.
        if values.len() > entity.class.attributes.len() {
            return None;
        }
        let is_needed = |position: usize| {
            entity.marks() & attribute_bit(position) != 0 && values[position].says_something()
        };

        let mut copied = Vec::new();
        let mut parameters = Vec::new();
        for attribute in &class.attributes {
            let position =
                position_in(entity.class, class, attribute).filter(|at| *at < values.len());
            let mut spelled = None;
            if let Some((_, value)) = given.iter().find(|(name, _)| *name == attribute.name) {
                let mut text = String::new();
                value.encode(&mut text);
                spelled = Some(Spelled(text));
            } else if let Some(filler) = lawful::filler(entity, attribute.name) {
                if pass.target.is_some() {
                    self.losses
                        .add(MENDED.entry(filler.why).about(entity.name()).at(entity));
                }
                spelled = Some(Spelled(filler.value));
            } else if let Some(position) = position {
                let is_droppable = attribute.optional && !is_needed(position);
                // What may be left out is checked first, so that no part of it is written in vain.
                let mut check = Pass {
                    target: None,
                    depth: pass.depth,
                    height: 0,
                };
                if pass.target.is_none()
                    || !is_droppable
                    || self
                        .value(entity, position, values[position], attribute, &mut check)
                        .is_some()
                {
                    spelled = self.value(entity, position, values[position], attribute, pass);
                }
            }
            match spelled {
                Some(spelled) => {
                    copied.extend(position);
                    parameters.push(spelled);
                }
                None if attribute.optional => parameters.push(Spelled("$".to_owned())),
                None if position.is_none() && self.has_word(attribute, "NOTDEFINED") => {
                    parameters.push(Spelled(".NOTDEFINED.".to_owned()))
                }
                None => return None,
            }
        }
        if (0..values.len()).any(|position| !copied.contains(&position) && is_needed(position)) {
            return None;
        }
        if pass.target.is_some() {
            entity.enter();
            for position in copied {
                entity.take_at(position);
            }
        }
        Some(parameters)
    }

    fn has_word(&self, attribute: &Attribute, word: &str) -> bool {
        attribute
            .kind
            .is_some_and(|kind| self.schema.values(kind).any(|known| known == word))
    }

    /// The value at a position of the entity, as `attribute` of the schema that is written.
    fn value(
        &mut self,
        entity: Entity<'a>,
        position: usize,
        value: Parameter<'a>,
        attribute: &Attribute,
        pass: &mut Pass<'_, '_, '_>,
    ) -> Option<Spelled> {
        let mut text = String::new();
        let stated_kind = entity.class.attributes[position].kind;
        if value.raw() == "*" {
            text.push('*');
        } else if !value.is_set() {
            return None;
        } else if attribute.name == "GlobalId" {
            if let Some(target) = &mut pass.target {
                let stated = value.text().unwrap_or_default();
                let guid = target
                    .guids
                    .adopt(&stated)
                    .unwrap_or_else(|| target.guids.make(&stated));
                guid.encode(&mut text);
            }
        } else if !self.suits(entity, value, attribute) {
            return None;
        } else if let Some(north) = true_north_in_space(entity, attribute) {
            if let Some(target) = &mut pass.target {
                target
                    .step
                    .add("IfcDirection", &[Some(&north)])
                    .encode(&mut text);
            }
        } else if let Some(kind) = attribute.kind {
            self.plain(value.untyped(), kind, &mut text)?;
        } else if let Some(kind) = stated_kind
            && value.typed().is_none()
        {
            // The attribute has become a choice of types, so its value must name its own.
            self.typed(kind, value, attribute, &mut text)?;
        } else if value.is_list() && LOOSE_LISTS.contains(&attribute.name) {
            self.loose_list(entity, value, attribute, pass, &mut text)?;
        } else {
            self.any(value, attribute, 0, pass, &mut text)?;
        }
        Some(Spelled(text))
    }

    /// Whether the value has the form of the attribute, and refers only to what that allows.
    fn suits(&self, entity: Entity<'a>, value: Parameter<'a>, attribute: &Attribute) -> bool {
        let class = self.classes[entity.kind()].as_ref().unwrap_or(entity.class);
        let Some(form) = class.form_of(attribute.name) else {
            return true;
        };
        if !lawful::has_form(value, form) {
            return false;
        }
        let is_allowed = |item: Parameter<'a>| {
            let part = item.reference().and_then(|id| self.entities.by_id(id));
            // An instance whose class the schema lacks is replaced by ours, or is not copied.
            let class = part.and_then(|part| self.classes[part.kind()].as_ref());
            class.is_none_or(|class| lawful::may_refer_to(class, form))
        };
        match form.depth {
            _ if form.targets.is_empty() => true,
            0 => is_allowed(value),
            _ => value.items().all(is_allowed),
        }
    }

    /// A value of an enumeration or of a defined type.
    fn plain(&self, value: Parameter<'a>, kind: &str, text: &mut String) -> Option<()> {
        let Some((_, primitive)) = self.schema.value_type(kind) else {
            let word = value.enumeration()?;
            self.schema.values(kind).find(|known| *known == word)?;
            Enumeration(&word).encode(text);
            return Some(());
        };
        match primitive {
            // Some producers give a number where a text belongs.
            "STRING" if value.text().is_none() => value.integer()?.to_string().encode(text),
            "STRING" => value.text()?.encode(text),
            "REAL" if !value.raw().contains('.') => value.number()?.encode(text),
            "REAL" | "NUMBER" => number(value, text)?,
            "INTEGER" => value.integer()?.encode(text),
            "BOOLEAN" => value.boolean()?.encode(text),
            _ => literals(value, text)?,
        }
        Some(())
    }

    fn typed(
        &self,
        kind: &str,
        value: Parameter<'a>,
        attribute: &Attribute,
        text: &mut String,
    ) -> Option<()> {
        // The release candidates measure along a curve by a type that the final schema does not
        // allow there.
        let is_along = [
            "DistanceAlong",
            "SegmentStart",
            "SegmentLength",
            "StartParam",
            "EndParam",
        ]
        .contains(&attribute.name);
        let kind = if is_along && kind.to_ascii_uppercase().ends_with("LENGTHMEASURE") {
            LENGTH
        } else {
            kind
        };
        text.push_str(&kind.to_ascii_uppercase());
        text.push('(');
        if OTHER_TYPES
            .iter()
            .any(|other| other.eq_ignore_ascii_case(kind))
        {
            literals(value, text)?;
        } else {
            self.plain(value, kind, text)?;
        }
        text.push(')');
        Some(())
    }

    /// A value of which the schema tables say nothing: references, lists, and choices of types.
    fn any(
        &mut self,
        value: Parameter<'a>,
        attribute: &Attribute,
        nesting: usize,
        pass: &mut Pass<'_, '_, '_>,
        text: &mut String,
    ) -> Option<()> {
        if let Some(id) = value.reference() {
            let part = self.entities.by_id(id)?;
            // IFC 4.3 has dropped the assignment that stood between an item and its styles.
            if part.is("IfcPresentationStyleAssignment") && nesting == 1 {
                for style in part.peek_all("Styles") {
                    separate(text);
                    self.reference(style, pass, text)?;
                }
                if pass.target.is_some() {
                    part.get("Styles");
                }
                return (!text.ends_with('(')).then_some(());
            }
            return self.reference(part, pass, text);
        }
        if let Some((kind, inner)) = value.typed() {
            return self.typed(kind, inner, attribute, text);
        }
        if !value.is_list() {
            return literal(value, text);
        }
        if nesting == MAX_NESTING {
            return None;
        }
        text.push('(');
        for item in value.items() {
            separate(text);
            self.any(item, attribute, nesting + 1, pass, text)?;
        }
        // A list of the schema has a member, or else is unset.
        if text.ends_with('(') && attribute.optional {
            return None;
        }
        text.push(')');
        Some(())
    }

    fn loose_list(
        &mut self,
        owner: Entity<'a>,
        list: Parameter<'a>,
        attribute: &Attribute,
        pass: &mut Pass<'_, '_, '_>,
        text: &mut String,
    ) -> Option<()> {
        // The model has taken such a layer whole, and writes it for the shapes that it writes.
        let is_in_model = attribute.name == "AssignedItems" && owner.marks() != 0;
        text.push('(');
        for item in list.items() {
            let part = self.entities.by_id(item.reference()?)?;
            if self.height(part, pass.depth + 1).is_some() {
                separate(text);
                self.reference(part, pass, text)?;
            } else if attribute.name == "Representations" && part.marks() != 0 {
                return None;
            } else if pass.target.is_some() && !is_in_model {
                let entry = NOT_CONVERTED
                    .entry("this content is not converted")
                    .at(owner);
                self.losses
                    .add(entry.about(format!("{} of {}", owner.name(), part.name())));
            }
        }
        if text.ends_with('(') {
            return None;
        }
        text.push(')');
        Some(())
    }

    fn reference(
        &mut self,
        part: Entity<'a>,
        pass: &mut Pass<'_, '_, '_>,
        text: &mut String,
    ) -> Option<()> {
        match &mut pass.target {
            Some(target) => self.copy(part, target)?.encode(text),
            None => {
                pass.height = pass.height.max(self.height(part, pass.depth + 1)?);
                text.push('#');
            }
        }
        Some(())
    }
}

/// The two ratios of a true north that the source gives with three, as IFC 4.3 does not allow.
fn true_north_in_space(context: Entity<'_>, attribute: &Attribute) -> Option<Vec<f64>> {
    if attribute.name != "TrueNorth" {
        return None;
    }
    let direction = *context.peek_all("TrueNorth").first()?;
    let ratios: Vec<f64> = direction
        .peek("DirectionRatios")
        .items()
        .filter_map(|ratio| ratio.number())
        .collect();
    (ratios.len() == 3).then(|| ratios[..2].to_vec())
}

/// Where the source's class has an attribute of the `written` one.
fn position_in(source: &Class, written: &Class, attribute: &Attribute) -> Option<usize> {
    source.position(attribute.name).or_else(|| {
        let mut older = RENAMED
            .iter()
            .filter(|(new, old)| *new == attribute.name && written.position(old).is_none());
        older.find_map(|(_, old)| source.position(old))
    })
}
