//! The attributes of a feature, as a reader takes them one by one.

use chainage_core::number;
use chainage_model::{Class, Classification, Role, Value};

use crate::assets::{CLASSIFICATION, KINDS, SECTION, SEPARATOR, STRING_LINE, USUAL_NAMES};
use crate::dataset::same_name;
use crate::{Feature, attributes};

/// The attributes of a feature, and which of them have been understood. All others become
/// properties.
pub(super) struct Fields<'a> {
    pub(super) feature: &'a Feature,
    taken: Vec<&'static str>,
}

impl<'a> Fields<'a> {
    pub(super) fn new(feature: &'a Feature) -> Self {
        let mut taken = Vec::with_capacity(2 * USUAL_NAMES.len());
        taken.extend(["id", "name", "description"]);
        Self { feature, taken }
    }

    /// The attribute as `read` understands it.
    pub(super) fn take<T>(
        &mut self,
        name: &'static str,
        read: impl FnOnce(&Value) -> Option<T>,
    ) -> Option<T> {
        let found = read(self.feature.get(name)?)?;
        self.taken.push(name);
        Some(found)
    }

    pub(super) fn text(&mut self, name: &'static str) -> Option<String> {
        self.take(name, |value| Some(value.to_string()))
    }

    /// Keeps attributes that follow from the others from becoming properties.
    pub(super) fn pass_over_derived(&mut self, names: &[&'static str]) {
        self.taken.extend(names);
    }

    pub(super) fn list(&mut self, name: &'static str) -> Vec<String> {
        self.text(name)
            .iter()
            .flat_map(|text| text.split(SEPARATOR))
            .map(str::to_owned)
            .collect()
    }

    /// The class, if the feature names one of IFC's, and its classifications.
    pub(super) fn class(&mut self) -> Class {
        let mut class = Class::default();
        if let Some(name) = self.take("class", ifc_class) {
            class = Class::new(
                &name,
                self.text("predefined_type").as_deref().map(str::trim),
            );
        }
        for (name, value) in self
            .feature
            .attributes
            .iter()
            .filter(|(_, value)| *value != Value::Null)
        {
            let Some(system) = name.strip_prefix(CLASSIFICATION) else {
                continue;
            };
            class.classifications.extend(
                value
                    .to_string()
                    .split(SEPARATOR)
                    .map(|code| Classification::new(system, code)),
            );
        }
        class
    }

    pub(super) fn details(&self) -> chainage_model::Details {
        attributes::details(self.feature, |name| {
            name.starts_with(CLASSIFICATION) || self.taken.iter().any(|ours| same_name(name, ours))
        })
    }
}

/// The value, if it has the form of an IFC class's name.
pub(super) fn ifc_class(value: &Value) -> Option<String> {
    let name = value.to_string().trim().to_owned();
    (name.len() > 3
        && name.bytes().all(|letter| letter.is_ascii_alphanumeric())
        && name[..3].eq_ignore_ascii_case("ifc"))
    .then_some(name)
}

/// The role that a feature's kind names.
pub(super) fn role_of(kind: &Value) -> Option<Role> {
    let Value::Text(kind) = kind else {
        return None;
    };
    KINDS
        .into_iter()
        .chain([SECTION, STRING_LINE].map(|kind| (kind, Role::Annotation)))
        .find(|(known, _)| known.eq_ignore_ascii_case(kind))
        .map(|(_, role)| role)
}

/// A number, also with a decimal comma.
pub(super) fn decimal(value: &Value) -> Option<f64> {
    value.as_number().or_else(|| {
        number::parse(&value.to_string().replacen(',', ".", 1)).filter(|number| number.is_finite())
    })
}
