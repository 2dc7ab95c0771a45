//! The positions inside a geometry, with the CRS and the dimension that they inherit.

use chainage_core::Result;
use chainage_core::xml::Element;
use chainage_model::{Crs, DVec3, Report};

use super::{ELEMENT_COST, Geometries, is_any};
use crate::read::numbers;
use crate::read::systems::System;

/// Geometries may hold or link to one another to this depth.
const MAX_DEPTH: u32 = 30;
/// Each CRS is a search in PROJ's database, and no real file has more.
const MAX_SYSTEMS: usize = 100;
/// A larger coordinate is damage, or a code for a missing value.
const MAX_COORDINATE: f64 = 1e12;

/// How the coordinates inside an element are to be read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reading {
    /// The index of the CRS among those that were met.
    pub(super) crs: Option<usize>,
    dimension: Option<usize>,
    depth: u32,
}

impl Geometries<'_> {
    /// The CRS of what was read since the last call.
    pub(crate) fn take_crs(&mut self) -> Option<Crs> {
        self.systems[self.last_crs.take()?].crs.clone()
    }

    /// Whether the CRS of what was read last has its northing first.
    pub(crate) fn is_north_first(&self) -> bool {
        self.last_crs
            .is_some_and(|index| self.systems[index].is_north_first)
    }

    /// How to read what is inside `element`, which lies where `outer` holds.
    pub(crate) fn reading(
        &mut self,
        element: &Element,
        outer: Reading,
        report: &mut Report,
    ) -> Result<Reading> {
        let cost = ELEMENT_COST + element.text.len();
        if cost > self.budget || outer.depth >= MAX_DEPTH {
            return Err(element.error("the geometry holds itself, or its links multiply"));
        }
        self.budget -= cost;

        let crs = match (element.attribute("srsName"), outer.crs, self.default_name) {
            (Some(name), ..) | (None, None, Some(name)) => {
                Some(self.system(element, name.trim(), report)?)
            }
            (None, inherited, _) => inherited,
        };
        self.last_crs = crs.or(self.last_crs);
        let dimension = element
            .attribute("srsDimension")
            .or(element.attribute("dimension"))
            .and_then(|text| text.trim().parse().ok())
            .filter(|size| (2..=4).contains(size));
        Ok(Reading {
            crs,
            dimension: dimension.or(outer.dimension),
            depth: outer.depth + 1,
        })
    }

    fn system(&mut self, element: &Element, name: &str, report: &mut Report) -> Result<usize> {
        if let Some(index) = self.systems.iter().position(|known| known.name == name) {
            return Ok(index);
        }
        if self.systems.len() > MAX_SYSTEMS {
            return Err(element.error(format!("the file names over {MAX_SYSTEMS} CRSs")));
        }
        self.systems
            .push(System::named(name, self.is_crs_given, report)?);
        Ok(self.systems.len() - 1)
    }

    /// The positions that an element lists.
    pub(crate) fn positions(
        &mut self,
        element: &Element,
        outer: Reading,
        report: &mut Report,
    ) -> Result<Vec<DVec3>> {
        let reading = self.reading(element, outer, report)?;
        let mut points = Vec::new();
        for child in &element.children {
            if is_any(child, &["pos", "posList", "coordinates", "location"]) {
                let reading = self.reading(child, reading, report)?;
                points.extend(self.list(
                    child,
                    reading,
                    child.is("pos") || child.is("location"),
                    report,
                )?);
            } else if child.is("coord") {
                let numbers: Vec<f64> = child
                    .children
                    .iter()
                    .map(|axis| axis.parse(&axis.text, &axis.name))
                    .collect::<Result<_>>()?;
                points.push(self.position(child, &numbers, reading)?);
            } else if is_any(child, &["pointProperty", "pointRep"]) {
                for point in self.members(child)? {
                    points.extend(self.positions(point, reading, report)?);
                }
            }
        }
        Ok(points)
    }

    /// The position of two or more numbers in the file's axis order.
    pub(crate) fn position(
        &self,
        holder: &Element,
        numbers: &[f64],
        reading: Reading,
    ) -> Result<DVec3> {
        let (Some(&[first, second]), true) = (
            numbers.first_chunk(),
            numbers.iter().all(|number| number.abs() < MAX_COORDINATE),
        ) else {
            return Err(holder.error(format!("{} does not hold positions", holder.name)));
        };
        let (x, y) = if reading
            .crs
            .is_some_and(|index| self.systems[index].is_north_first)
        {
            (second, first)
        } else {
            (first, second)
        };
        Ok(DVec3::new(
            x,
            y,
            numbers.get(2).copied().unwrap_or(f64::NAN),
        ))
    }

    pub(super) fn list(
        &self,
        list: &Element,
        reading: Reading,
        is_single: bool,
        report: &mut Report,
    ) -> Result<Vec<DVec3>> {
        if let Some(tuples) = numbers::tuples(list)? {
            return tuples
                .iter()
                .map(|tuple| self.position(list, tuple, reading))
                .collect();
        }
        let numbers = list.numbers()?;
        if reading.dimension == Some(4) || (is_single && numbers.len() > 3) {
            // The fourth numbers are not used, so the ledger reports the list's text.
            list.give_back();
            list.attribute("srsDimension");
        }
        let size = match reading.dimension.or(self
            .dimension
            .filter(|size| numbers.len().is_multiple_of(*size)))
        {
            _ if is_single => numbers.len().max(2),
            Some(stated) => stated,
            None => numbers::dimension(
                list,
                &numbers,
                reading.crs.map(|index| &self.systems[index]),
                report,
            ),
        };
        if numbers.len() % size != 0 {
            return Err(list.error(format!(
                "{} has {} numbers, which is no multiple of {size}",
                list.name,
                numbers.len()
            )));
        }
        numbers
            .chunks(size)
            .map(|numbers| self.position(list, numbers, reading))
            .collect()
    }
}
