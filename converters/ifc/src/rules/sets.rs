//! Which sets may have a name of buildingSMART's: PSE001, PSE002 and QTY001.

use chainage_model::Report;
use rustc_hash::FxHashMap;

use super::{pairs, report_broken, word_of};
use crate::entity::{Entities, Entity};
use crate::names::looks_like_pset;
use crate::schema::{StandardMember, StandardSet};

/// The method of measurement of every standard set of quantities.
pub(crate) const BASE_QUANTITIES: &str = "BaseQuantities";

/// A set whose name claims to be standard, and how far that is true.
pub(crate) struct Claim<'a> {
    pub(crate) set: Entity<'a>,
    pub(crate) name: String,
    /// The objects and types that have it.
    pub(crate) owners: Vec<Entity<'a>>,
    /// Why it may not have its name at all.
    pub(crate) fault: Option<&'static str>,
    /// The members that the standard's set does not have in this form.
    pub(crate) strangers: Vec<Entity<'a>>,
}

impl Claim<'_> {
    /// The attribute that lists the members.
    pub(crate) fn list(&self) -> &'static str {
        if self.is_of_quantities() {
            "Quantities"
        } else {
            "HasProperties"
        }
    }

    pub(crate) fn rule(&self) -> &'static str {
        if self.is_of_quantities() {
            "QTY001"
        } else if self.name.starts_with("Pset_") {
            "PSE001"
        } else {
            "PSE002"
        }
    }

    pub(crate) fn lacks_method(&self) -> bool {
        self.is_of_quantities() && word_of(self.set, "MethodOfMeasurement").is_empty()
    }

    fn is_of_quantities(&self) -> bool {
        self.set.is("IfcElementQuantity")
    }
}

pub(super) fn check<'a>(entities: &'a Entities<'a>, report: &mut Report) {
    for claim in claims(entities) {
        let mut broken = |how: &str| {
            report_broken(
                claim.rule(),
                format!("{}: {how}", claim.name),
                claim.set,
                report,
            )
        };
        if let Some(fault) = claim.fault {
            broken(fault);
        } else if !claim.strangers.is_empty() {
            broken("it has members, types or values that the standard does not give it");
        } else if claim.lacks_method() {
            broken("it states no method of measurement");
        }
    }
}

/// Every set of the file that claims to be standard.
pub(crate) fn claims<'a>(entities: &'a Entities<'a>) -> Vec<Claim<'a>> {
    let mut claims = Vec::new();
    for set in entities.all("IfcPropertySetDefinition") {
        let name = word_of(set, "Name");
        let is_claimed = (set.is("IfcPropertySet") && looks_like_pset(&name))
            || (set.is("IfcElementQuantity") && name.starts_with("Qto_"));
        if is_claimed {
            claims.push(Claim {
                set,
                name,
                owners: Vec::new(),
                fault: None,
                strangers: Vec::new(),
            });
        }
    }
    if claims.is_empty() {
        return claims;
    }

    let mut owners: FxHashMap<u64, Vec<Entity<'a>>> = FxHashMap::default();
    for [set, owner] in ownerships(entities) {
        owners.entry(set.id()).or_default().push(owner);
    }
    let mut types = FxHashMap::default();
    for [shared, object] in pairs(entities, "IfcRelDefinesByType", "RelatingType") {
        types.insert(object.id(), shared);
    }
    for claim in &mut claims {
        claim.owners = owners.remove(&claim.set.id()).unwrap_or_default();
        judge(claim, &types);
    }
    claims
}

/// Each set with each object or type that has it.
pub(crate) fn ownerships<'a>(entities: &'a Entities<'a>) -> Vec<[Entity<'a>; 2]> {
    let mut all = pairs(
        entities,
        "IfcRelDefinesByProperties",
        "RelatingPropertyDefinition",
    );
    for shared in entities.all("IfcTypeObject") {
        all.extend(
            shared
                .peek_all("HasPropertySets")
                .into_iter()
                .map(|set| [set, shared]),
        );
    }
    all
}

fn judge<'a>(claim: &mut Claim<'a>, types: &FxHashMap<u64, Entity<'a>>) {
    let Some(standard) = StandardSet::named(&claim.name) else {
        claim.fault = Some("IFC 4.3 has no set of this name");
        return;
    };
    let suits = |owner: &Entity<'a>| {
        standard.suits(
            owner.class,
            &predefined_type(*owner, types.get(&owner.id()).copied()),
        )
    };
    let method = word_of(claim.set, "MethodOfMeasurement");
    if !claim.owners.iter().all(suits) {
        claim.fault = Some("IFC 4.3 does not define it for this class");
    } else if !method.is_empty() && method != BASE_QUANTITIES {
        claim.fault = Some("it has a method of measurement of its own");
    }
    for member in claim.set.peek_all(claim.list()) {
        let wanted = standard.member(&word_of(member, "Name"));
        if !wanted.is_some_and(|wanted| has_form(member, &wanted)) {
            claim.strangers.push(member);
        }
    }
}

/// The object's own predefined type or else its type's, with a user's own by its name.
fn predefined_type(object: Entity<'_>, shared: Option<Entity<'_>>) -> String {
    let word = word_of(object, "PredefinedType");
    match (word.as_str(), shared) {
        ("USERDEFINED", _) if object.is("IfcTypeObject") => word_of(object, "ElementType"),
        ("USERDEFINED", _) => word_of(object, "ObjectType"),
        ("", Some(shared)) => predefined_type(shared, None),
        _ => word,
    }
}

fn has_form(member: Entity<'_>, wanted: &StandardMember) -> bool {
    let kind = wanted.kind;
    if member.name() != format!("IfcProperty{kind}Value")
        && member.name() != format!("IfcQuantity{kind}")
    {
        return false;
    }
    match kind {
        "Single" => {
            let stated = member.peek("NominalValue").typed();
            stated.is_none_or(|(name, _)| name.eq_ignore_ascii_case(wanted.values))
        }
        "Enumerated" => {
            let mut values = member.peek("EnumerationValues").items();
            values.all(|value| {
                value
                    .untyped()
                    .text()
                    .is_some_and(|text| wanted.offers(&text))
            })
        }
        _ => true,
    }
}
