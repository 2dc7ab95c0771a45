//! The values of cells. A cell that is there and cannot be read is an error that quotes it.

use chainage_core::{Error, Result, number};
use chainage_model::{LengthUnit, Value};

use crate::notation::tidy;
use crate::role::Quantity;
use crate::station::{self, Manner, Stated};
use crate::{Role, Row, Table, Unit, angle};

/// A whole number with more digits than this may not fit 64 bits, so it is a code.
const MAX_DIGITS: usize = 18;

/// Lengths that change their unit are rounded to this many places, so that 3200 mm are 3.2 m.
const CONVERTED_PLACES: i32 = 10;

/// What stands for the radius of a straight.
const INFINITE: [&str; 6] = ["∞", "inf", "infinity", "-", "—", "unendlich"];

/// A number with the unit and the side that its cell gives it.
struct Measure {
    number: f64,
    unit: Option<Unit>,
    side: Option<f64>,
}

impl Table {
    /// The error for a cell that is not what its column holds.
    pub(crate) fn unreadable(&self, row: &Row, column: usize, wanted: &str) -> Error {
        let cell = row.cell(column).map(Value::to_string).unwrap_or_default();
        Error::invalid(format!(
            "\"{cell:.40}\" under {} is not {wanted}",
            self.heading(column)
        ))
        .at(self.place(row))
    }

    /// The column of this role that is filled in the row, with its cell.
    pub(crate) fn filled<'r>(&self, row: &'r Row, role: Role) -> Option<(usize, &'r Value)> {
        let mut columns = self
            .columns
            .iter()
            .enumerate()
            .filter(|(_, column)| column.role == Some(role));
        columns.find_map(|(index, _)| Some((index, row.cell(index)?)))
    }

    /// The text in the column of a role.
    pub fn text(&self, row: &Row, role: Role) -> Option<String> {
        self.filled(row, role).map(|(_, cell)| cell.to_string())
    }

    pub(crate) fn is_in_kilometres(&self, column: usize) -> bool {
        matches!(self.columns[column].unit, Some(Unit::Length(unit)) if unit.metres() >= 1000.0)
    }

    /// The number in a tidy text of a column. Kilometres have no thousands.
    fn number_in(&self, text: &str, column: usize) -> Option<f64> {
        if self.is_in_kilometres(column) {
            return number::parse(&text.replace(',', ".")).filter(|number| number.is_finite());
        }
        self.columns[column].notation.number(text)
    }

    /// The number in a cell that holds nothing else, without regard to its unit.
    pub fn plain_number(&self, cell: &Value, column: usize) -> Option<f64> {
        match cell {
            Value::Text(text) => self.number_in(&tidy(text), column),
            other => other.as_number(),
        }
    }

    fn measure(&self, cell: &Value, column: usize) -> Option<Measure> {
        if let Some(number) = self.plain_number(cell, column) {
            return Some(Measure {
                number,
                unit: None,
                side: None,
            });
        }
        let text = tidy(&cell.to_string());
        let is_in_number = |letter: char| letter.is_ascii_digit() || "+-.,".contains(letter);
        let start = text.find(is_in_number)?;
        let end = text.rfind(|letter: char| letter.is_ascii_digit())? + 1;
        let mut measure = Measure {
            number: self.number_in(text.get(start..end)?, column)?,
            unit: None,
            side: None,
        };
        let words = text[..start]
            .split_whitespace()
            .chain(text[end..].split_whitespace());
        for word in words.map(|word| word.trim_matches(['(', ')', '='])) {
            let unit =
                Unit::parse(word).filter(|unit| unit.measures(self.columns[column].quantity()));
            match (unit, self.vocabulary.side(word)) {
                (Some(unit), _) if measure.unit.is_none() => measure.unit = Some(unit),
                (_, Some(side)) if measure.side.is_none() => measure.side = Some(side),
                _ => return None,
            }
        }
        Some(measure)
    }

    fn in_table_unit(&self, number: f64, unit: Option<Unit>) -> f64 {
        match unit {
            Some(Unit::Length(unit)) if self.own_foot(unit) != self.unit => number::round(
                self.unit.express(self.own_foot(unit).to_metres(number)),
                CONVERTED_PLACES,
            ),
            _ => number,
        }
    }

    /// The length in the column of a role, in the table's unit. The radius of a straight is zero.
    pub fn length(&self, row: &Row, role: Role) -> Result<Option<f64>> {
        match self.sided_length(row, role)? {
            Some((_, Some(_))) => {
                Err(self.unreadable(row, self.column(role).unwrap_or_default(), "a number"))
            }
            found => Ok(found.map(|(length, _)| length)),
        }
    }

    /// The same for an offset or a radius, with the side that its cell names: 1 for the left.
    pub fn sided_length(&self, row: &Row, role: Role) -> Result<Option<(f64, Option<f64>)>> {
        let Some((column, cell)) = self.filled(row, role) else {
            return Ok(None);
        };
        let may_be_void = [
            Role::Radius,
            Role::StartRadius,
            Role::EndRadius,
            Role::Transition,
            Role::TransitionIn,
            Role::TransitionOut,
            Role::CurveLength,
            Role::Parameter,
        ]
        .contains(&role);
        if may_be_void && INFINITE.contains(&cell.to_string().trim().to_lowercase().as_str()) {
            return Ok(Some((0.0, None)));
        }
        let measure = self
            .measure(cell, column)
            .ok_or_else(|| self.unreadable(row, column, "a number"))?;
        Ok(Some((
            self.in_table_unit(measure.number, measure.unit.or(self.columns[column].unit)),
            measure.side,
        )))
    }

    /// The angle in the column of a role, in radians.
    pub fn angle(&self, row: &Row, role: Role) -> Result<Option<f64>> {
        Ok(self
            .stated_angle(row, role)?
            .map(|(number, unit)| unit.to_plain(number)))
    }

    /// The same in degrees. A number of degrees stays the very number.
    pub fn degrees(&self, row: &Row, role: Role) -> Result<Option<f64>> {
        let in_degrees = |(number, unit): (f64, Unit)| {
            if unit == Unit::Degree {
                number
            } else {
                unit.to_plain(number).to_degrees()
            }
        };
        Ok(self.stated_angle(row, role)?.map(in_degrees))
    }

    fn stated_angle(&self, row: &Row, role: Role) -> Result<Option<(f64, Unit)>> {
        let Some((column, cell)) = self.filled(row, role) else {
            return Ok(None);
        };
        let usual = self.columns[column].unit.unwrap_or(Unit::Radian);
        let text = tidy(&cell.to_string());
        let in_parts = if self.plain_number(cell, column).is_none() {
            angle::degrees(&text)
        } else {
            None
        };
        let found = match (in_parts, self.measure(cell, column)) {
            (Some(degrees), _) => Some((degrees, Unit::Degree)),
            (
                None,
                Some(Measure {
                    number,
                    unit,
                    side: None,
                }),
            ) => Some((number, unit.unwrap_or(usual))),
            _ => None,
        };
        let sound = found.filter(|(number, unit)| unit.to_plain(*number).is_finite());
        sound
            .map(Some)
            .ok_or_else(|| self.unreadable(row, column, "an angle"))
    }

    /// The gradient in the column of a role, as the rise over the run.
    pub fn gradient(&self, row: &Row, role: Role) -> Result<Option<f64>> {
        let Some((column, cell)) = self.filled(row, role) else {
            return Ok(None);
        };
        let text = tidy(&cell.to_string()).to_lowercase();
        let ratio = [":", " in ", "/"]
            .iter()
            .find_map(|mark| text.split_once(mark));
        let as_ratio = ratio.and_then(|(rise, run)| {
            Some(
                self.number_in(rise.trim(), column)?
                    * Unit::OneIn.to_plain(self.number_in(run.trim(), column)?),
            )
        });
        let found = match (as_ratio, self.measure(cell, column)) {
            (Some(ratio), _) => ratio,
            (
                None,
                Some(Measure {
                    number,
                    unit,
                    side: None,
                }),
            ) => unit
                .or(self.columns[column].unit)
                .unwrap_or(Unit::Ratio)
                .to_plain(number),
            _ if text == "level" => 0.0,
            _ => return Err(self.unreadable(row, column, "a gradient")),
        };
        Ok(Some(found))
    }

    pub(crate) fn station_in(&self, row: &Row, column: usize) -> Result<Option<Stated>> {
        let Some(cell) = row.cell(column) else {
            return Ok(None);
        };
        let unit = match self.columns[column].unit {
            Some(Unit::Length(unit)) => unit,
            _ => LengthUnit::METRE,
        };
        let manner = Manner {
            unit,
            has_thousands: self.columns[column].has_thousands,
        };
        let found = match cell {
            Value::Text(text) => station::parse(&tidy(text), &manner, |number| {
                self.number_in(number.trim(), column)
            }),
            other => other.as_number().map(|number| Stated {
                metres: number::round(unit.to_metres(number), CONVERTED_PLACES),
                ..Stated::default()
            }),
        };
        found
            .map(Some)
            .ok_or_else(|| self.unreadable(row, column, "a station"))
    }

    /// The value in the column of any numeric role: lengths and stations in the table's unit,
    /// angles in radians, and gradients as ratios.
    pub fn number(&self, row: &Row, role: Role) -> Result<Option<f64>> {
        match role.quantity() {
            Quantity::Angle => self.angle(row, role),
            Quantity::Gradient => self.gradient(row, role),
            Quantity::Station => Ok(self
                .station(row, role)?
                .map(|station| self.unit.express(station.0))),
            Quantity::Length | Quantity::Text => self.length(row, role),
        }
    }

    /// 1 for the left, -1 for the right and 0 for the centre line.
    pub fn side(&self, row: &Row) -> Result<Option<f64>> {
        let side = |(column, cell): (usize, &Value)| {
            self.vocabulary
                .side(&cell.to_string())
                .ok_or_else(|| self.unreadable(row, column, "a side"))
        };
        self.filled(row, Role::Side).map(side).transpose()
    }

    /// `line`, `arc` or `clothoid`, if the text is a word for one.
    pub fn segment_word(&self, text: &str) -> Option<&'static str> {
        ["line", "arc", "clothoid"]
            .into_iter()
            .find(|word| self.vocabulary.means(text, word))
    }

    /// Whether each cell of a column spells a number or a truth value, in a format that has only
    /// text. A code such as `007`, `1E5`, `+41` or `1.10` is no number.
    pub fn is_typed(&self, column: usize) -> bool {
        let mut cells = self.rows.iter().filter_map(|row| row.cell(column));
        self.source.is_text && cells.all(|cell| self.typed(cell, column).is_some())
    }

    /// The number or truth value that a cell spells.
    pub fn typed(&self, cell: &Value, column: usize) -> Option<Value> {
        let column = self.columns.get(column)?;
        let text = column.notation.plain(&tidy(&cell.to_string()));
        if let Ok(truth) = text.to_ascii_lowercase().parse() {
            return Some(Value::Boolean(truth));
        }
        let digits = text.trim_start_matches('-');
        let has_leading_zero = matches!(digits.as_bytes(), [b'0', b'0'..=b'9', ..]);
        let is_too_long =
            digits.len() > MAX_DIGITS && digits.bytes().all(|digit| digit.is_ascii_digit());
        if has_leading_zero
            || is_too_long
            || !digits.starts_with(|first: char| first.is_ascii_digit())
        {
            return None;
        }
        if let Ok(integer) = text.parse() {
            return Some(Value::Integer(integer));
        }
        let real = number::parse(&text).filter(|number| number.is_finite())?;
        let has_more_than_its_value =
            text.contains(['e', 'E']) || (text.ends_with('0') && !text.ends_with(".0"));
        // Under a unit it is a measure, however many zeros it shows.
        (!has_more_than_its_value || number::format(real) == text || column.is_unit_stated)
            .then_some(Value::Real(real))
    }
}
