//! An alignment's chainage and referents, as a linear element.

use std::io;

use chainage_core::number;
use chainage_model::{Details, Distance, ReferentKind, Station};

use super::context::{Context, unit_name};
use crate::names::some;

impl Context<'_, '_> {
    /// Writes the `linearElement`: distances from the start, with the chainage as a second method
    /// of measuring.
    pub(super) fn linear_element(&mut self) -> io::Result<()> {
        let alignment = self.alignment;
        self.open_named(&["linearElement", "LinearElement"], ".line")?;
        self.link("gmllr:feature", "")?;
        self.open_named(
            &["gmllr:defaultLRM", "gmllr:LinearReferencingMethod"],
            ".distance",
        )?;
        self.text("gmllr:name", "distance")?;
        self.text("gmllr:type", "absolute")?;
        self.text("gmllr:units", &unit_name(self.unit))?;
        self.file.xml.close_all(2)?;
        self.length("gmllr:measure", alignment.length())?;
        self.station("gmllr:startValue", alignment.stationing.start().ahead)?;

        for equation in alignment.stationing.equations() {
            self.file.open_object(&["referent", "RestartReferent"])?;
            self.referent(&equation.details, equation.distance, ReferentKind::Marker)?;
            self.station("restartValue", equation.ahead)?;
            self.file.xml.close_all(2)?;
        }
        for referent in &alignment.referents {
            self.file.open_object(&["referent", "gmllr:Referent"])?;
            self.referent(&referent.details, referent.distance, referent.kind)?;
            self.file.xml.close_all(2)?;
        }
        self.file.xml.close_all(2)
    }

    fn station(&mut self, name: &str, station: Station) -> io::Result<()> {
        let attributes = [
            ("uom", Some(unit_name(self.unit))),
            ("lrm", some("#chainage")),
        ];
        let value = number::format(self.unit.express(station.0));
        self.file.xml.leaf(name, &attributes, &value)
    }

    fn referent(
        &mut self,
        details: &Details,
        distance: Distance,
        kind: ReferentKind,
    ) -> io::Result<()> {
        let kind = match kind {
            ReferentKind::Intersection | ReferentKind::Boundary | ReferentKind::Landmark => {
                kind.name()
            }
            _ => "referenceMarker",
        };
        self.text("gmllr:name", details.name.as_deref().unwrap_or_default())?;
        self.text("gmllr:type", kind)?;
        self.file
            .open_object(&["gmllr:location", "gmllr:PositionExpression"])?;
        self.link("gmllr:linearElement", ".line")?;
        self.link("gmllr:lrm", ".distance")?;
        self.distance("gmllr:distanceExpression", distance)?;
        self.file.xml.close_all(2)?;
        self.link("gmllr:ownedBy", "")
    }
}
