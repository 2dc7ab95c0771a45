//! Lists of elements, completed to rows of buildingSMART's segment tables.
//!
//! A list may leave out all that follows from its neighbours: start points, directions, lengths
//! beside stations, and the radii of transitions.

use std::f64::consts::{FRAC_PI_2, PI};

use chainage_core::{Error, NOT_CONVERTED, Result};
use chainage_features::Feature;
use chainage_model::{DVec2, Report, Setting, Value, angle_between};
use chainage_tables::{COLUMN_ASSUMED, Role, Row, Table, Unit};

use crate::segments::{our_type, plan_segment};

/// A reading of the directions fits if it leads to the next start within this many radians.
const FITS: f64 = 0.005;

/// Stations are rounded, so they may differ from the sum of the lengths by this many metres.
const ROUNDED_STATION: f64 = 0.02;

/// The attributes that a row of the plan has only until it is complete.
const PROVISIONAL: [&str; 10] = [
    "x",
    "y",
    "bearing",
    "radius",
    "parameter",
    "side",
    "start_station",
    "end_station",
    "kilometre",
    "metres",
];

fn number(row: &Feature, name: &str) -> Option<f64> {
    row.get(name)?.as_number()
}

fn put(row: &mut Feature, name: &'static str, value: impl Into<Value>) {
    row.attributes.retain(|(known, _)| known != name);
    row.set(name, value);
}

/// Gives the row an attribute that it lacks, from another of its attributes.
fn fill(row: &mut Feature, name: &'static str, source: &str) {
    if row.get(name).is_none() {
        row.set(name, row.get(source).cloned().unwrap_or(Value::Null));
    }
}

/// Completes the features of a table of segments. There is one for each of its rows.
pub(super) fn complete(
    features: &mut Vec<Feature>,
    table: &Table,
    report: &mut Report,
) -> Result<()> {
    let mut lists: Vec<Vec<(&Row, Feature)>> = Vec::new();
    let mut others = Vec::new();
    for (row, mut feature) in table.rows.iter().zip(std::mem::take(features)) {
        let is_profile = ["start_gradient", "gradient"]
            .iter()
            .any(|name| feature.get(name).is_some());
        let is_other = feature
            .text("entity")
            .is_some_and(|entity| !entity.to_lowercase().contains("horizontal"));
        let has_plan_columns = [
            Role::StartX,
            Role::X,
            Role::StartRadius,
            Role::Direction,
            Role::Bearing,
        ]
        .into_iter()
        .any(|role| table.has(role));
        if is_profile
            || is_other
            || feature.get("start_left").is_some()
            || (table.has(Role::Distance) && !has_plan_columns)
        {
            for (name, source) in [
                ("height", "z"),
                ("start_gradient", "gradient"),
                ("end_gradient", "gradient"),
            ] {
                fill(&mut feature, name, source);
            }
            feature
                .attributes
                .retain(|(name, _)| name != "z" && name != "gradient");
            others.push(feature);
            continue;
        }
        put(
            &mut feature,
            "station",
            table
                .number(row, Role::StartStation)?
                .or(table.number(row, Role::Station)?),
        );
        match lists
            .last_mut()
            .filter(|list| list[0].1.get("alignment") == feature.get("alignment"))
        {
            Some(list) => list.push((row, feature)),
            None => lists.push(vec![(row, feature)]),
        }
    }
    for list in lists {
        let (rows, mut segments): (Vec<&Row>, Vec<Feature>) = list.into_iter().unzip();
        let plan = List { table, rows };
        plan.settle_forms(&mut segments, report)?;
        plan.settle_directions(&mut segments, report);
        plan.chain_up(&mut segments, report)?;
        features.extend(segments);
    }
    features.extend(others);
    Ok(())
}

/// The rows of one plan.
struct List<'a> {
    table: &'a Table,
    rows: Vec<&'a Row>,
}

impl List<'_> {
    fn error(&self, index: usize, cause: &str) -> Error {
        Error::invalid(cause).at(self.table.place(self.rows[index]))
    }

    /// Gives each segment its type, its radii and its length.
    fn settle_forms(&self, segments: &mut Vec<Feature>, report: &mut Report) -> Result<()> {
        for segment in segments.iter_mut() {
            fill(segment, "start_x", "x");
            fill(segment, "start_y", "y");
            let stated = segment.text("predefined_type").or(segment.text("type"));
            let radii = ["start_radius", "end_radius"].map(|name| {
                number(segment, name)
                    .or(number(segment, "radius"))
                    .unwrap_or(0.0)
            });
            let implied =
                if radii[0] != radii[1] || number(segment, "parameter").is_some_and(|a| a != 0.0) {
                    "clothoid"
                } else if radii[0] == 0.0 {
                    "line"
                } else {
                    "arc"
                };
            let word = stated.as_deref().map_or(implied, |text| {
                our_type("segment", text)
                    .or(self.table.segment_word(text))
                    .unwrap_or(text)
            });
            if segment.get("predefined_type").is_some() {
                put(segment, "predefined_type", word);
            } else {
                put(segment, "type", word);
            }
            if word == "arc" {
                fill(segment, "start_radius", "radius");
                fill(segment, "start_radius", "end_radius");
                fill(segment, "end_radius", "start_radius");
            }
        }
        for index in 0..segments.len() {
            settle_transition(segments, index);
            let end = number(&segments[index], "end_station").or(segments
                .get(index + 1)
                .and_then(|next| number(next, "station")));
            let segment = &mut segments[index];
            let curvature = |name| {
                number(segment, name)
                    .filter(|radius| *radius != 0.0)
                    .map_or(0.0, f64::recip)
            };
            let by_parameter = number(segment, "parameter")
                .map(|a| a * a * (curvature("end_radius") - curvature("start_radius")).abs());
            let by_stations = end
                .zip(number(segment, "station"))
                .map(|(end, start)| chainage_core::number::round(end - start, 9));
            let length = number(segment, "length")
                .or(by_stations)
                .or(by_parameter.filter(|length| *length > 0.0));
            put(segment, "length", length);
        }
        // The last row may give only the end of the line.
        if segments.len() > 1
            && let Some(end) = segments
                .pop_if(|last| last.get("length").is_none() && last.get("start_radius").is_none())
            && let Some(last) = segments.last_mut()
        {
            last.set("end_name", end.text("name"));
        }
        if let Some(index) = segments
            .iter()
            .position(|segment| segment.get("length").is_none())
        {
            return Err(self.error(index, "the segment has no length"));
        }

        let has_hands = self.table.has(Role::Side)
            || self.table.has(Role::StartX)
            || segments
                .iter()
                .skip(1)
                .any(|each| each.get("start_x").is_some());
        let names_hand = |row: &&Row| {
            self.table
                .sided_length(row, Role::Radius)
                .is_ok_and(|radius| radius.is_some_and(|(_, hand)| hand.is_some()))
        };
        if !has_hands
            && !self.rows.iter().any(names_hand)
            && segments
                .iter()
                .any(|each| each.get("start_radius").is_some())
        {
            let message = "a positive radius is taken to turn left, as in IFC; a column of sides would say otherwise";
            report.add(COLUMN_ASSUMED.entry(message).about("radius"));
        }
        Ok(())
    }

    /// Turns directions and bearings into radians from east. The start points overrule the heading,
    /// if only another reading leads from each to the next.
    fn settle_directions(&self, segments: &mut [Feature], report: &mut Report) {
        let Some((role, column)) = [Role::Direction, Role::Bearing]
            .into_iter()
            .find_map(|role| Some((role, self.table.column(role)?)))
        else {
            return;
        };
        let column = &self.table.columns[column];
        let unit = column.unit.unwrap_or(Unit::Radian);
        let usual = Reading {
            unit,
            from_north: role == Role::Bearing || unit == Unit::Gon,
        };
        let mut readings = vec![usual];
        for unit in [unit, Unit::Radian, Unit::Degree, Unit::Gon]
            .into_iter()
            .take(if column.is_unit_stated { 1 } else { 4 })
        {
            readings.extend([true, false].map(|from_north| Reading { unit, from_north }));
        }
        let direction = |segment: &Feature, reading: Reading| {
            Some(reading.direction(number(segment, role.name())?, usual.unit))
        };
        let misfits = |reading: Reading| -> Vec<f64> {
            segments
                .windows(2)
                .filter_map(|pair| misfit(&pair[0], direction(&pair[0], reading)?, &pair[1]))
                .collect()
        };
        let fits = |reading: &Reading| misfits(*reading).iter().all(|misfit| *misfit < FITS);
        let chosen = readings.into_iter().find(fits).unwrap_or(usual);

        let is_proven = !misfits(usual).is_empty() && fits(&chosen);
        if chosen != usual || (!is_proven && role == Role::Direction && unit != Unit::Radian) {
            let sense = if chosen.from_north {
                "clockwise from north"
            } else {
                "anticlockwise from east"
            };
            let why = if is_proven {
                ", as the start points show"
            } else {
                ""
            };
            let entry =
                COLUMN_ASSUMED.entry(format!("it is read in {}, {sense}{why}", chosen.unit));
            report.add(entry.about(&column.heading).mended_by(&[Setting::Columns]));
        }
        for segment in segments {
            let found = direction(segment, chosen);
            put(segment, "direction", found);
        }
    }

    /// Starts each segment that has no start of its own where the one before it ends.
    fn chain_up(&self, segments: &mut [Feature], report: &mut Report) -> Result<()> {
        let mut reached = None;
        let mut station = segments.first().and_then(|first| number(first, "station"));
        for index in 0..segments.len() {
            let next = segments.get(index + 1).and_then(start_of);
            let segment = &mut segments[index];
            let start = start_of(segment);
            let aimed = start
                .zip(next)
                .and_then(|(start, next)| Some((next - start).to_angle() - chord_angle(segment)?));
            let direction = number(segment, "direction")
                .or(aimed)
                .or(reached.map(|(_, direction)| direction));
            let start = start.or(reached.map(|(point, _)| point));
            if start.is_none() || direction.is_none() {
                let message = "the list lacks a start point or a direction, so the plan starts at 0, 0 or runs east";
                report.add(
                    COLUMN_ASSUMED
                        .entry(message)
                        .about(self.table.place(self.rows[index])),
                );
            }
            put(segment, "start_x", start.unwrap_or_default().x);
            put(segment, "start_y", start.unwrap_or_default().y);
            put(segment, "direction", direction.unwrap_or_default());
            reached = plan_segment(segment)
                .map(|found| found.end())
                .map(|end| (end.point, end.direction));
            if reached.is_none() && index + 1 < self.rows.len() && next.is_none() {
                return Err(self.error(
                    index,
                    "the segment's type or radii do not say where it ends",
                ));
            }

            if let Some((stated, expected)) = number(segment, "station").zip(station)
                && self.table.unit.to_metres((stated - expected).abs()) > ROUNDED_STATION
            {
                let message = format!(
                    "its station {stated} is not the {expected:.3} that the lengths give, which are used"
                );
                report.add(
                    NOT_CONVERTED
                        .entry(message)
                        .about(self.table.place(self.rows[index])),
                );
            }
            station = number(segment, "station")
                .or(station)
                .zip(number(segment, "length"))
                .map(|(start, length)| start + length);
            segment
                .attributes
                .retain(|(name, _)| !PROVISIONAL.contains(&&**name));
        }
        Ok(())
    }
}

/// Gives a transition the radii of its neighbours, or its one radius at the end that needs it.
fn settle_transition(segments: &mut [Feature], index: usize) {
    let word = |segment: &Feature| {
        segment
            .text("predefined_type")
            .or(segment.text("type"))
            .unwrap_or_default()
    };
    let segment = &segments[index];
    if ["line", "arc"].contains(&word(segment).as_str())
        || segment.get("start_radius").is_some()
        || segment.get("end_radius").is_some()
    {
        return;
    }
    let before = index
        .checked_sub(1)
        .and_then(|previous| number(&segments[previous], "end_radius"))
        .unwrap_or(0.0);
    let after = segments
        .get(index + 1)
        .and_then(|next| number(next, "start_radius"))
        .unwrap_or(0.0);
    let own = number(segment, "radius").unwrap_or(0.0);
    let end = if before == 0.0 && after == 0.0 {
        own
    } else {
        after
    };
    if before != 0.0 || end != 0.0 {
        put(&mut segments[index], "start_radius", before);
        put(&mut segments[index], "end_radius", end);
    }
}

fn start_of(segment: &Feature) -> Option<DVec2> {
    Some(DVec2::new(
        number(segment, "start_x")?,
        number(segment, "start_y")?,
    ))
}

/// The angle from a segment's start direction to its chord.
fn chord_angle(segment: &Feature) -> Option<f64> {
    let mut form = plan_segment(segment)?;
    form.start = DVec2::ZERO;
    form.direction = 0.0;
    (form.length > 0.0).then(|| form.end().point.to_angle())
}

/// How far a direction misses the next start, whichever way the segment turns.
fn misfit(segment: &Feature, direction: f64, next: &Feature) -> Option<f64> {
    const SHORTEST: f64 = 1.0;
    let chord =
        Some(start_of(next)? - start_of(segment)?).filter(|chord| chord.length() > SHORTEST)?;
    Some((angle_between(direction, chord.to_angle()).abs() - chord_angle(segment)?.abs()).abs())
}

/// One way to read a column of directions.
#[derive(Clone, Copy, PartialEq)]
struct Reading {
    unit: Unit,
    from_north: bool,
}

impl Reading {
    /// The direction from east, of an angle that has been read in the unit `usual`.
    fn direction(self, radians: f64, usual: Unit) -> f64 {
        let half_turn = |unit: Unit| match unit {
            Unit::Radian => PI,
            Unit::Gon => 200.0,
            _ => 180.0,
        };
        let angle = radians * (half_turn(usual) / half_turn(self.unit));
        if self.from_north {
            FRAC_PI_2 - angle
        } else {
            angle
        }
    }
}
