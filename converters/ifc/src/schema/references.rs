//! What each attribute of IFC 4.3 may hold, from the table that `tools/ifc_references.py`
//! generates.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::Class;

/// The form of an attribute that is a list or a reference.
pub(crate) struct Form {
    /// How many lists lie inside one another.
    pub(crate) depth: usize,
    /// The least length of the outer list.
    pub(crate) least: usize,
    /// The classes that it may refer to.
    pub(crate) targets: Vec<&'static str>,
}

static FORMS: LazyLock<FxHashMap<(&str, &str), Form>> = LazyLock::new(|| {
    let mut forms = FxHashMap::default();
    for row in include_str!("references.tsv").lines() {
        let mut cells = row.split('\t');
        let mut next = || cells.next().unwrap_or_default();
        let key = (next(), next());
        let form = Form {
            depth: next().parse().unwrap_or(0),
            least: next().parse().unwrap_or(0),
            targets: next().split_whitespace().collect(),
        };
        forms.insert(key, form);
    }
    forms
});

impl Class {
    pub(crate) fn form_of(&self, attribute: &'static str) -> Option<&'static Form> {
        self.lineage
            .iter()
            .find_map(|owner| FORMS.get(&(*owner, attribute)))
    }
}

#[cfg(test)]
mod tests {
    use crate::schema::Schema;

    #[test]
    fn forms_are_inherited_and_selects_are_spelled_out() {
        let wall = Schema::IFC4X3_ADD2.class("IfcWall").unwrap();
        assert_eq!(
            wall.form_of("ObjectPlacement").unwrap().targets,
            ["IfcObjectPlacement"]
        );
        assert!(wall.form_of("Name").is_none());
        let placement = Schema::IFC4X3_ADD2.class("IfcLocalPlacement").unwrap();
        assert_eq!(
            placement.form_of("RelativePlacement").unwrap().targets,
            ["IfcAxis2Placement2D", "IfcAxis2Placement3D"]
        );
        let polyline = Schema::IFC4X3_ADD2.class("IfcPolyline").unwrap();
        assert_eq!(polyline.form_of("Points").unwrap().least, 2);
    }
}
