//! What the built-in tables say of each class.

use chainage_mappings::{Concept, concept, discipline};
use chainage_model::{Document, Element};
use rustc_hash::FxHashMap;

/// The discipline and the tunnel concept of each class and type in a document.
pub(super) struct Vocabulary<'a>(FxHashMap<(&'a str, Option<&'a str>), Terms>);

#[derive(Clone, Copy)]
struct Terms {
    discipline: Option<&'static str>,
    concept: Option<Concept>,
}

impl<'a> Vocabulary<'a> {
    pub(super) fn of(document: &'a Document) -> Self {
        let mut known = FxHashMap::default();
        for (class, kind) in document
            .elements
            .iter()
            .map(|element| (element.class.name.as_str(), element.predefined_type()))
        {
            known.entry((class, kind)).or_insert_with(|| Terms {
                discipline: discipline(class, kind),
                concept: concept(class, kind),
            });
        }
        Self(known)
    }

    fn terms(&self, element: &'a Element) -> Terms {
        self.0[&(element.class.name.as_str(), element.predefined_type())]
    }

    pub(super) fn discipline(&self, element: &'a Element) -> Option<&'a str> {
        element
            .class
            .discipline
            .as_deref()
            .or(self.terms(element).discipline)
    }

    pub(super) fn concept(&self, element: &'a Element) -> Option<Concept> {
        self.terms(element).concept
    }
}
