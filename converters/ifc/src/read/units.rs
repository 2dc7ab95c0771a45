//! The project's units.

use chainage_core::{Result, UNITS_ASSUMED};
use chainage_model::{LengthUnit, Report};
use rustc_hash::FxHashMap;

use crate::entity::{Entities, Entity};
use crate::names;

/// Files give the degree to as few as three digits.
const ROUNDED_SHARE: f64 = 5e-3;

/// SI has this many base units, so no derived unit has more elements.
const BASE_UNITS: usize = 7;

/// Units may be defined by one another to this depth.
const MAX_DEPTH: u32 = 4;

const PREFIXES: [(&str, f64); 16] = [
    ("EXA", 1e18),
    ("PETA", 1e15),
    ("TERA", 1e12),
    ("GIGA", 1e9),
    ("MEGA", 1e6),
    ("KILO", 1e3),
    ("HECTO", 1e2),
    ("DECA", 1e1),
    ("DECI", 1e-1),
    ("CENTI", 1e-2),
    ("MILLI", 1e-3),
    ("MICRO", 1e-6),
    ("NANO", 1e-9),
    ("PICO", 1e-12),
    ("FEMTO", 1e-15),
    ("ATTO", 1e-18),
];

/// How a unit relates to SI.
#[derive(Debug, Clone)]
pub(crate) enum Unit {
    /// This many SI units.
    Factor(f64),
    /// No factor converts it, as with a currency or degrees Celsius.
    Named(String),
}

impl Unit {
    pub(super) fn read(unit: Entity<'_>) -> Result<Self> {
        unit.take_all();
        let name = || {
            unit.text("Name")
                .or(unit.text("Currency"))
                .unwrap_or(unit.word("Currency"))
                .into_owned()
        };
        Ok(match unit.name() {
            "IfcSIUnit" if unit.word("Name") == "DEGREE_CELSIUS" => Self::Named("°C".to_owned()),
            "IfcMonetaryUnit" | "IfcContextDependentUnit" | "IfcConversionBasedUnitWithOffset" => {
                Self::Named(name())
            }
            _ => Self::Factor(factor(unit, 0)?),
        })
    }
}

fn factor(unit: Entity<'_>, depth: u32) -> Result<f64> {
    if depth > MAX_DEPTH {
        return Err(unit.error("the unit is defined by itself"));
    }
    if unit.is("IfcDerivedUnit") {
        let power = |part: Entity<'_>| {
            Ok(factor(part.entity("Unit")?, depth + 1)?.powf(part.number("Exponent")?))
        };
        return unit
            .list("Elements")
            .take(BASE_UNITS)
            .map(|part| power(part?))
            .product();
    }
    if let Some(measure) = unit.optional("ConversionFactor")? {
        return Ok(measure.number("ValueComponent")?
            * factor(measure.entity("UnitComponent")?, depth + 1)?);
    }
    let prefix = names::value_of(&PREFIXES, &unit.word("Prefix")).unwrap_or(1.0);
    Ok(match &*unit.word("Name") {
        "SQUARE_METRE" => prefix.powi(2),
        "CUBIC_METRE" => prefix.powi(3),
        "GRAM" => prefix / 1e3,
        _ => prefix,
    })
}

/// The length unit that `unit` defines.
pub(super) fn length_unit(unit: Entity<'_>) -> Result<LengthUnit> {
    unit.take_all();
    LengthUnit::new(factor(unit, 0)?)
        .ok_or_else(|| unit.error("this is no possible unit of length"))
}

/// The radians in the angle unit that `unit` defines. Files round the degree, so a near miss is the
/// exact one.
pub(super) fn angle_unit(unit: Entity<'_>) -> Result<f64> {
    unit.take_all();
    let stated = factor(unit, 0)?;
    let known = [180.0, 200.0].map(|half_turn| std::f64::consts::PI / half_turn);
    Ok(known
        .into_iter()
        .find(|known| (stated / known - 1.0).abs() < ROUNDED_SHARE)
        .unwrap_or(stated))
}

#[derive(Clone)]
pub(crate) struct Units {
    pub(crate) length: LengthUnit,
    /// The radians in one unit of angle.
    pub(crate) angle: f64,
    /// By unit type, such as `AREAUNIT`.
    others: FxHashMap<String, Unit>,
}

impl Units {
    pub(super) fn read<'a>(entities: &'a Entities<'a>, report: &mut Report) -> Result<Self> {
        let of_project = entities
            .all("IfcProject")
            .next()
            .map(|project| project.optional("UnitsInContext"));
        let assignment = of_project
            .transpose()?
            .flatten()
            .or_else(|| entities.all("IfcUnitAssignment").next());
        let mut length = None;
        let mut angle = 1.0;
        let mut others = FxHashMap::default();
        for unit in assignment
            .iter()
            .flat_map(|assignment| assignment.list("Units"))
        {
            let unit = unit?;
            // Every value is converted, or names its unit.
            unit.take_all();
            match &*unit.word("UnitType") {
                "LENGTHUNIT" => length = Some(length_unit(unit)?),
                "PLANEANGLEUNIT" => angle = angle_unit(unit)?,
                "" => _ = others.insert("MONETARYUNIT".to_owned(), Unit::read(unit)?),
                kind => _ = others.insert(kind.to_owned(), Unit::read(unit)?),
            }
        }
        if length.is_none() {
            report.add(
                UNITS_ASSUMED.entry("the file states no unit of length, so metres are assumed"),
            );
        }
        Ok(Self {
            length: length.unwrap_or_default(),
            angle,
            others,
        })
    }

    /// The project's unit for a measure such as `IfcAreaMeasure`.
    pub(crate) fn of_measure(&self, measure: &str) -> Option<Unit> {
        match names::unit_type(measure)?.as_str() {
            "LENGTHUNIT" => Some(Unit::Factor(self.length.metres())),
            "PLANEANGLEUNIT" => Some(Unit::Factor(self.angle)),
            other => self.others.get(other).cloned(),
        }
    }
}
