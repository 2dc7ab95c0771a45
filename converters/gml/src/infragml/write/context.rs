//! InfraGML's measures, distances and links.

use std::io;

use chainage_core::number;
use chainage_model::{Alignment, DVec2, DVec3, Distance, LengthUnit};

use crate::names::some;
use crate::write::geometry::File;

/// A curve that InfraGML lacks is cut into no more pieces than this, however fine the tolerance.
pub(super) const MAX_PIECES: f64 = 1000.0;

/// One alignment that is being written. Its ids begin with `id`.
pub(super) struct Context<'a, 'f> {
    pub(super) file: &'a mut File<'f>,
    pub(super) alignment: &'a Alignment,
    pub(super) id: String,
    pub(super) unit: LengthUnit,
    pub(super) tolerance: f64,
}

pub(super) fn unit_name(unit: LengthUnit) -> String {
    unit.to_string().replace(' ', "")
}

impl Context<'_, '_> {
    pub(super) fn length(&mut self, name: &str, metres: f64) -> io::Result<()> {
        self.file.xml.leaf(
            name,
            &[("uom", Some(unit_name(self.unit)))],
            &number::format(self.unit.express(metres)),
        )
    }

    pub(super) fn points(&mut self, name: &str, points: &[DVec2]) -> io::Result<()> {
        let points: Vec<DVec3> = points
            .iter()
            .map(|point| point.map(|metres| self.unit.express(metres)).extend(0.0))
            .collect();
        self.file.positions(name, &points, 2)
    }

    pub(super) fn link(&mut self, name: &str, ending: &str) -> io::Result<()> {
        self.file.xml.leaf(
            name,
            &[("xlink:href", some(format_args!("#{}{ending}", self.id)))],
            "",
        )
    }

    pub(super) fn distance(&mut self, name: &str, distance: Distance) -> io::Result<()> {
        self.file.open_object(&[name, "gmllr:DistanceExpression"])?;
        self.length("gmllr:distanceAlong", distance.0)?;
        self.file.xml.close_all(2)
    }

    pub(super) fn text(&mut self, name: &str, text: &str) -> io::Result<()> {
        self.file.xml.leaf(name, &[], text)
    }

    /// Opens each element inside the one before. The last has the alignment's id with this ending,
    /// for [`Self::link`].
    pub(super) fn open_named(&mut self, names: &[&str], ending: &str) -> io::Result<()> {
        let id = format!("{}{ending}", self.id);
        self.file.xml.open_all(names, &[("gml:id", Some(id))])
    }
}
