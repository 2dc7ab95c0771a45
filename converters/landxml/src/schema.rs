//! What LandXML 1.2 allows in each element, from the table that `tools/landxml_schema.py`
//! generates.

use std::collections::HashMap;
use std::sync::LazyLock;

use chainage_core::xml::Element;

/// What one element may hold.
pub(crate) struct Content {
    children: Vec<&'static str>,
    attributes: Vec<Attribute>,
}

struct Attribute {
    name: &'static str,
    is_required: bool,
    /// `#` for a number, words between bars, or nothing for any text.
    values: &'static str,
}

static TABLE: LazyLock<HashMap<&str, Content>> = LazyLock::new(|| {
    let mut table = HashMap::new();
    for row in include_str!("schema.tsv").lines() {
        let mut cells = row.split('\t');
        let name = cells.next().unwrap_or_default();
        let children = cells
            .next()
            .unwrap_or_default()
            .split_whitespace()
            .collect();
        let mut attributes = Vec::new();
        for (name, values) in cells.filter_map(|cell| cell.split_once('=')) {
            attributes.push(Attribute {
                name: name.trim_end_matches('!'),
                is_required: name.ends_with('!'),
                values,
            });
        }
        table.insert(
            name,
            Content {
                children,
                attributes,
            },
        );
    }
    table
});

impl Content {
    pub(crate) fn of(element: &str) -> Option<&'static Self> {
        TABLE.get(element)
    }

    /// The child's place in the schema's order, if it is allowed.
    pub(crate) fn rank(&self, child: &str) -> Option<usize> {
        self.children.iter().position(|name| *name == child)
    }

    pub(crate) fn allows(&self, name: &str, value: &str) -> bool {
        let Some(attribute) = self.attributes.iter().find(|each| each.name == name) else {
            return false;
        };
        match attribute.values {
            "" => true,
            "#" => value == "INF" || value.trim().parse().is_ok_and(f64::is_finite),
            words => words.split('|').any(|word| word == value),
        }
    }

    pub(crate) fn allows_attributes_of(&self, element: &Element) -> bool {
        element
            .attributes
            .iter()
            .all(|(name, value)| name == "xmlns" || self.allows(name, value))
    }

    pub(crate) fn has_required_attributes(&self, element: &Element) -> bool {
        let is_given = |required: &Attribute| {
            element
                .attributes
                .iter()
                .any(|(name, value)| name == required.name && self.allows(name, value))
        };
        self.attributes
            .iter()
            .filter(|each| each.is_required)
            .all(is_given)
    }
}

/// Whether the schema allows the element with all that is in it.
pub(crate) fn is_lawful(element: &Element) -> bool {
    let Some(content) = Content::of(&element.name) else {
        return false;
    };
    content.allows_attributes_of(element)
        && content.has_required_attributes(element)
        && element
            .children
            .iter()
            .all(|child| content.rank(&child.name).is_some() && is_lawful(child))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_knows_order_numbers_and_words() {
        let section = Content::of("CrossSect").unwrap();
        assert!(section.rank("CrossSectSurf") < section.rank("Feature"));
        assert_eq!(section.rank("Curve"), None);
        assert!(section.allows("angleSkew", "30"));
        assert!(!section.allows("angleSkew", "steep"));
        let line = Content::of("Breakline").unwrap();
        assert!(line.allows("brkType", "wall"));
        assert!(!line.allows("brkType", "fence"));
    }
}
