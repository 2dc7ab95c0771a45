//! What the cells show of their columns, beyond the headings: roles, units and notation.

use std::f64::consts::TAU;

use chainage_core::{Error, Result, UNITS_ASSUMED};
use chainage_model::{Code, LengthUnit, Report, Setting, Value};

use crate::notation::{Evidence, tidy};
use crate::role::Quantity;
use crate::station::{self, Manner, SURVEY_PITCH, digits_after_plus, split_prefix};
use crate::{COLUMN_ASSUMED, Kind, Role, Table, Unit, angle};

const AMBIGUOUS: Code = Code::warning("number-ambiguous");

/// No line has a kilometre post of this number, and no two posts are this many metres apart.
const MOST_KILOMETRES: f64 = 2000.0;

/// No railway is steeper than this ratio without a rack, and none has less than this in per cent
/// all along.
const STEEPEST: f64 = 0.15;
const FLATTEST_PER_CENT: f64 = 0.05;

/// No cant has this many metres or feet, and any has this many millimetres.
const HIGHEST_CANT: f64 = 1.0;

/// No cant has this many inches.
const MOST_INCHES: f64 = 9.0;

impl Table {
    fn cells(&self, column: usize) -> impl Iterator<Item = &Value> {
        self.rows.iter().filter_map(move |row| row.cell(column))
    }

    fn plain_numbers(&self, column: usize) -> impl Iterator<Item = f64> {
        self.cells(column)
            .filter_map(move |cell| self.plain_number(cell, column))
    }

    fn largest(&self, column: usize) -> f64 {
        self.plain_numbers(column)
            .fold(0.0, |most, number| most.max(number.abs()))
    }

    /// Settles the kind of table, and leaves each role that it uses to one column.
    pub(crate) fn settle_roles(&mut self, report: &mut Report) {
        self.mend_homonyms();
        self.kind = Kind::of(&self.columns, &self.rows).unwrap_or(Kind::Assets);
        let has_coordinates = [Role::X, Role::Longitude, Role::Wkt]
            .into_iter()
            .any(|role| self.has(role));
        let mut keeps: Vec<bool> = Vec::new();
        for (index, column) in self.columns.iter().enumerate() {
            let is_used = column.role.is_some_and(|role| self.kind.uses(role))
                && (self.kind != Kind::Features || column.is_ours());
            keeps.push(is_used && (column.is_chosen || self.suits(index, has_coordinates)));
        }
        for (column, keep) in self.columns.iter_mut().zip(keeps) {
            column.role = column.role.filter(|_| keep);
        }
        if ![Kind::Features, Kind::Segments].contains(&self.kind) {
            self.drop_rivals(report);
        }
        if self.kind != Kind::Features {
            self.settle_kilometres();
        }
    }

    /// Some words mean two things, and their neighbours show which.
    fn mend_homonyms(&mut self) {
        let has_latitude = self.has(Role::Latitude);
        let has_only_start = self.has(Role::StartStation) && !self.has(Role::EndStation);
        for index in 0..self.columns.len() {
            let is_bearing = self
                .cells(index)
                .next()
                .is_some_and(|cell| angle::is_quadrant(&tidy(&cell.to_string())));
            let column = &mut self.columns[index];
            let word = column.heading.to_lowercase();
            match column.role {
                _ if column.is_chosen => {}
                Some(Role::Length)
                    if has_latitude
                        && ["longitud", "länge", "lengte"]
                            .iter()
                            .any(|start| word.starts_with(start)) =>
                {
                    column.role = Some(Role::Longitude)
                }
                Some(Role::Parameter) if has_only_start => column.role = Some(Role::EndStation),
                Some(Role::Direction) if is_bearing => column.role = Some(Role::Bearing),
                _ => {}
            }
        }
    }

    /// Whether the cells of a column are what its heading may mean. A station may be a town's, and
    /// a side a page.
    fn suits(&self, index: usize, has_coordinates: bool) -> bool {
        let column = &self.columns[index];
        let texts = || self.cells(index).map(|cell| tidy(&cell.to_string()));
        // Which mark is the decimal one is not settled yet.
        let has_station = || {
            texts().any(|text| {
                station::parse(
                    &text,
                    &Manner {
                        unit: LengthUnit::METRE,
                        has_thousands: false,
                    },
                    |number| {
                        chainage_core::number::parse(&number.replace([',', '.', ' ', '\''], ""))
                    },
                )
                .is_some()
            })
        };
        match column.role {
            _ if self.kind == Kind::Features => true,
            Some(Role::Side) => texts().any(|text| self.vocabulary.side(&text).is_some()),
            // Beside coordinates, only a column that is called a station may move anything.
            Some(Role::Kilometre | Role::Metres | Role::StartStation | Role::EndStation)
                if has_coordinates && self.kind == Kind::Assets =>
            {
                false
            }
            Some(Role::Metres) => self.has(Role::Kilometre),
            Some(Role::StartStation | Role::EndStation) => {
                has_station()
                    && (self.kind != Kind::Assets
                        || (self.has(Role::StartStation) && self.has(Role::EndStation)))
            }
            Some(Role::Station | Role::Kilometre) if has_coordinates => has_station(),
            _ => true,
        }
    }

    /// Of several columns for one role, the caller's choice has it, then the one of its own name,
    /// and then the one with the longer heading.
    fn drop_rivals(&mut self, report: &mut Report) {
        for role in Role::ALL {
            let mut rivals: Vec<usize> = (0..self.columns.len())
                .filter(|index| self.columns[*index].role == Some(*role))
                .collect();
            rivals.sort_by_key(|index| {
                let column = &self.columns[*index];
                (
                    !column.is_chosen,
                    !column.is_named_after_role(),
                    column.heading.len() == 1,
                )
            });
            for &loser in rivals.iter().skip(1) {
                self.columns[loser].role = None;
                if role.is_numeric() && !self.columns[rivals[0]].is_named_after_role() {
                    let message = format!(
                        "{} is the {}, so this is a property",
                        self.heading(rivals[0]),
                        role.name()
                    );
                    report.add(
                        COLUMN_ASSUMED
                            .entry(message)
                            .about(self.heading(loser))
                            .mended_by(&[Setting::Columns]),
                    );
                }
            }
        }
    }

    /// A column of kilometres is the station itself, or the post that another column counts from.
    fn settle_kilometres(&mut self) {
        let Some(kilometre) = self.column(Role::Kilometre) else {
            return;
        };
        let Some(other) = self.column(Role::Metres).or(self.column(Role::Station)) else {
            self.columns[kilometre].role = Some(Role::Station);
            return;
        };
        let is_whole = |cell: &Value| {
            tidy(&cell.to_string())
                .trim_start_matches(char::is_alphabetic)
                .trim()
                .parse::<u32>()
                .is_ok()
        };
        let is_small = |cell: &Value| {
            tidy(&cell.to_string())
                .replace(',', ".")
                .parse::<f64>()
                .ok()
                .is_none_or(|metres| metres < MOST_KILOMETRES)
                && digits_after_plus(&cell.to_string()).is_none()
        };
        if self.cells(kilometre).all(is_whole) && self.cells(other).all(is_small) {
            self.columns[other].role = Some(Role::Metres);
        } else if self.columns[other].role == Some(Role::Station) {
            self.columns[kilometre].role = None;
        } else {
            self.columns[other].role = None;
            self.columns[kilometre].role = Some(Role::Station);
        }
    }

    /// Gives each column its notation and its unit. `unit` is that of the CRS or of the alignment
    /// that the table goes with.
    pub fn settle_units(&mut self, unit: LengthUnit, report: &mut Report) -> Result<()> {
        self.unit = unit;
        let doubts = self.settle_notation();
        let plain_length = self.unit_of_plain_lengths();
        for index in 0..self.columns.len() {
            let column = &self.columns[index];
            let Some(role) = column.role.filter(|role| role.is_numeric()) else {
                continue;
            };
            if let Some(stated) = column
                .unit
                .filter(|stated| !stated.measures(role.quantity()))
            {
                let cause = format!(
                    "{} is in {stated}, which is no unit for a {}",
                    column.heading,
                    role.name()
                );
                return Err(Error::invalid(cause)
                    .hint("name the column's role and unit")
                    .mended_by(&[Setting::Columns]));
            }
            let found = match column.unit {
                Some(stated) => self.checked_unit(index, stated, report),
                None => self.assumed_unit(index, role, plain_length, report),
            };
            if let Some(remark) = column.remark.as_ref().filter(|_| !column.is_unit_stated) {
                let message =
                    format!("\"{remark:.40}\" is no known unit, so the column is read in {found}");
                report.add(
                    COLUMN_ASSUMED
                        .entry(message)
                        .about(&column.heading)
                        .mended_by(&[Setting::Columns]),
                );
            }
            self.columns[index].unit = Some(found);
        }
        for (index, line, cell) in doubts {
            if !self.is_in_kilometres(index)
                && let Some(number) = self.plain_number(&cell.as_str().into(), index)
            {
                let message = format!(
                    "\"{cell}\" is read as {number}; if that is wrong, save the table without marks for thousands"
                );
                report.add(AMBIGUOUS.entry(message).at(self.place_of_line(line)));
            }
        }
        Ok(())
    }

    /// Returns the column, line and text of each number whose mark stays in doubt.
    fn settle_notation(&mut self) -> Vec<(usize, u64, String)> {
        let mut own = vec![Evidence::default(); self.columns.len()];
        for row in &self.rows {
            for ((evidence, column), cell) in own.iter_mut().zip(&mut self.columns).zip(&row.cells)
            {
                if let Value::Text(text) = cell
                    && column.role != Some(Role::Wkt)
                {
                    evidence.add(row.line, text);
                    column.has_thousands |= column.quantity() == Quantity::Station
                        && digits_after_plus(&tidy(text)) == Some(3);
                }
            }
        }
        let mut of_roles = Evidence::default();
        let mut of_all = Evidence::default();
        for (evidence, column) in own.iter().zip(&self.columns) {
            of_all.absorb(evidence);
            if column.quantity() != Quantity::Text {
                of_roles.absorb(evidence);
            }
        }
        let mut doubts = Vec::new();
        for (index, (evidence, column)) in own.iter().zip(&mut self.columns).enumerate() {
            let (notation, doubtful) =
                evidence.notation([&of_roles, &of_all], self.source.hints_at_commas);
            column.notation = notation;
            doubts.extend(doubtful.map(|(line, cell)| (index, *line, cell.clone())));
        }
        doubts
    }

    /// Feet if the other lengths are in feet, metres if they are metric, and else the table's unit.
    fn unit_of_plain_lengths(&self) -> LengthUnit {
        let mut stated = self
            .columns
            .iter()
            .filter(|column| column.role.is_some_and(|role| !is_of_cant(role)));
        let first = stated.find_map(|column| match column.unit {
            Some(Unit::Length(unit)) => Some(unit),
            _ => None,
        });
        match first {
            Some(unit) if is_foot(unit) => self.own_foot(unit),
            Some(unit) if unit.metres().log10().fract().abs() < 1e-9 => LengthUnit::METRE,
            _ => self.unit,
        }
    }

    /// A plain foot is the one that the CRS or the alignment has.
    pub(crate) fn own_foot(&self, stated: LengthUnit) -> LengthUnit {
        if stated == LengthUnit::FOOT && stated.is_other_foot(self.unit) {
            self.unit
        } else {
            stated
        }
    }

    fn checked_unit(&self, index: usize, stated: Unit, report: &mut Report) -> Unit {
        match stated {
            Unit::Length(unit) => Unit::Length(self.own_foot(unit)),
            // A workbook holds 0.008 for a cell that shows 0.8 %.
            Unit::PerCent
                if !self.source.is_text
                    && self.largest(index) > 0.0
                    && self.largest(index) < FLATTEST_PER_CENT =>
            {
                let message = "its numbers are so small that they are read as ratios, as cells in the format for per cent hold them";
                report.add(
                    UNITS_ASSUMED
                        .entry(message)
                        .about(self.heading(index))
                        .mended_by(&[Setting::Columns]),
                );
                if self.columns[index].is_chosen {
                    stated
                } else {
                    Unit::Ratio
                }
            }
            _ => stated,
        }
    }

    /// The unit of a column whose heading states none. It is reported unless it is the usual one.
    fn assumed_unit(
        &self,
        index: usize,
        role: Role,
        plain_length: LengthUnit,
        report: &mut Report,
    ) -> Unit {
        let heading = self.heading(index);
        let mut assume = |unit: Unit, why: &str| {
            let message = format!("it states no unit, and is read in {unit}{why}");
            report.add(
                UNITS_ASSUMED
                    .entry(message)
                    .about(&heading)
                    .mended_by(&[Setting::Columns]),
            );
            unit
        };
        let length = |symbol| Unit::Length(LengthUnit::from_symbol(symbol).unwrap_or_default());
        if self.kind == Kind::Features
            && matches!(role.quantity(), Quantity::Length | Quantity::Station)
        {
            return Unit::Length(self.unit);
        }
        let largest = if self.kind == Kind::Features {
            0.0
        } else {
            self.largest(index)
        };
        let is_by_survey_point = |cell: &Value| {
            split_prefix(&tidy(&cell.to_string()))
                .0
                .eq_ignore_ascii_case("no")
        };
        match role {
            Role::X | Role::Y | Role::StartX | Role::StartY => Unit::Length(self.unit),
            Role::Longitude | Role::Latitude => Unit::Degree,
            Role::Metres => length("m"),
            Role::Kilometre => length("km"),
            Role::Bearing if largest > 360.0 => assume(Unit::Gon, ""),
            Role::Bearing if largest > 0.0 => assume(Unit::Degree, ""),
            Role::Direction | Role::Rotation if largest > 2.0 * TAU => assume(
                Unit::Degree,
                ", since its numbers are too large for radians",
            ),
            _ if role.quantity() == Quantity::Angle => Unit::Radian,
            _ if role.quantity() == Quantity::Gradient && largest > STEEPEST => {
                assume(Unit::Ratio, ", which is too steep for a railway")
            }
            _ if role.quantity() == Quantity::Gradient => Unit::Ratio,
            _ if is_of_cant(role) && self.kind == Kind::CantByStation && largest > HIGHEST_CANT => {
                let is_small = largest < MOST_INCHES;
                match role {
                    Role::Gauge | Role::RailHeadDistance if is_small => Unit::Length(plain_length),
                    _ if is_foot(plain_length) && (is_small || role == Role::Gauge) => {
                        assume(length("in"), "")
                    }
                    _ => assume(length("mm"), ""),
                }
            }
            _ if role.quantity() == Quantity::Station
                && self.cells(index).next().is_some_and(is_by_survey_point) =>
            {
                assume(
                    length("m"),
                    &format!(", with {SURVEY_PITCH} m from each survey point to the next"),
                )
            }
            _ if role.quantity() == Quantity::Station
                && self.vocabulary.speaks_of_kilometres(&heading) =>
            {
                let as_decimals = self.cells(index).filter_map(|cell| {
                    tidy(&cell.to_string())
                        .replace(',', ".")
                        .parse::<f64>()
                        .ok()
                });
                match as_decimals.reduce(f64::max) {
                    None if largest == 0.0 => length("m"),
                    Some(most)
                        if most < MOST_KILOMETRES && heading.to_lowercase().contains("km") =>
                    {
                        length("km")
                    }
                    Some(most) if most < MOST_KILOMETRES => assume(length("km"), ""),
                    _ => assume(
                        length("m"),
                        ", since its numbers are too large for kilometres",
                    ),
                }
            }
            // Three digits after a plus are the metres of a kilometre, beside any offset.
            _ if self.columns[index].has_thousands => Unit::Length(self.unit),
            _ if plain_length != self.unit
                && (largest > 0.0 || role.quantity() == Quantity::Station) =>
            {
                assume(Unit::Length(plain_length), ", as the other lengths are")
            }
            _ => Unit::Length(plain_length),
        }
    }
}

fn is_foot(unit: LengthUnit) -> bool {
    unit == LengthUnit::FOOT || unit.is_other_foot(LengthUnit::FOOT)
}

/// Cant and gauge have small units of their own, which say nothing of the other lengths.
fn is_of_cant(role: Role) -> bool {
    use Role::*;
    [
        Cant,
        CantLeft,
        CantRight,
        StartLeft,
        EndLeft,
        StartRight,
        EndRight,
        Gauge,
        RailHeadDistance,
    ]
    .contains(&role)
}
