use crate::proj::Object;
use crate::resolve::{horizontal, whole};
use crate::{Area, CrsError};
use chainage_model::{Code, Crs, DVec2, DVec3, Entry, Report, Setting};

const TRANSFORMATION: Code = Code::note("crs-transformation");
const BALLPARK: Code = Code::warning("crs-ballpark");
const MISSING_GRID: Code = Code::warning("crs-missing-grid");
const HEIGHTS_UNCHANGED: Code = Code::note("heights-unchanged");
const HEIGHTS_NOT_TRANSFORMED: Code = Code::warning("heights-not-transformed");

/// An edge bows by about length² / 8R on the Earth, and by several times that in the far north.
const BOW_PER_SQUARE_METRE: f64 = 2e-7;

/// An edge is cut into this many parts at most.
const MAX_PARTS: f64 = 10_000.0;

/// The bow is measured at the middle only, and may be this much larger elsewhere.
const BOW_MARGIN: f64 = 1.1;

/// The longest degree of latitude, at the poles.
const METRES_PER_DEGREE: f64 = 111_700.0;

/// One coordinate operation from a CRS to another.
///
/// PROJ would choose an operation for each point, and a track that crosses from one's area into
/// another's would get a step in it. So one operation is chosen, at the data's centre, and used
/// throughout.
pub struct Transformer {
    /// `None` between two names of one CRS.
    operation: Option<Object>,
    /// The operation for heights, where both sides have a vertical CRS and the two differ.
    heights: Option<Object>,
    source_units: DVec3,
    target_units: DVec3,
    target_is_geographic: bool,
    label: String,
}

impl Transformer {
    /// Chooses the best installed operation for data around `centre`, and reports it with its
    /// accuracy.
    pub fn new(
        source: &Crs,
        target: &Crs,
        centre: DVec2,
        report: &mut Report,
    ) -> Result<Self, CrsError> {
        let units = |crs: &Crs| {
            DVec3::new(
                crs.unit.metres(),
                crs.unit.metres(),
                crs.height_unit.metres(),
            )
        };
        let mut transformer = Self {
            operation: None,
            heights: None,
            source_units: units(source),
            target_units: units(target),
            target_is_geographic: target.geographic,
            label: format!("from {} to {}", source.label(), target.label()),
        };
        let has_heights = |crs: &Crs| crs.vertical.is_some() || crs.compound.is_some();
        if source.horizontal != target.horizontal {
            let ends = [horizontal(source)?, horizontal(target)?];
            transformer.operation =
                Some(transformer.choose(source, &ends, centre, "position", report)?);
        }
        if has_heights(source) && has_heights(target) {
            if source.vertical != target.vertical || (source.vertical.is_none() && source != target)
            {
                let ends = [whole(source)?, whole(target)?];
                transformer.heights =
                    Some(transformer.choose(source, &ends, centre, "heights", report)?);
            }
        } else if has_heights(target) {
            report.add(HEIGHTS_NOT_TRANSFORMED.entry(
                "the source names no vertical CRS, so heights are left as they are; add one to its CRS, \
                 as in EPSG:2056+5728", ).mended_by(&[Setting::SourceCrs]));
        } else if transformer.operation.is_some() {
            let datum = source
                .vertical_code()
                .map_or(String::new(), |code| format!(" ({code})"));
            report.add(HEIGHTS_UNCHANGED.entry(format!(
                "heights are left in the source's vertical datum{datum}"
            )));
        }
        Ok(transformer)
    }

    /// The operation that PROJ takes at `centre`. `subject` says what it moves, for the report.
    fn choose(
        &self,
        source: &Crs,
        [from, to]: &[Object; 2],
        centre: DVec2,
        subject: &str,
        report: &mut Report,
    ) -> Result<Object, CrsError> {
        let candidates = from
            .operation_to(to)
            .ok_or_else(|| CrsError(format!("PROJ knows no way {}", self.label)))?;
        let mut probe = [centre.extend(0.0) / self.source_units];
        candidates.forward(&mut probe);
        if !probe[0].is_finite() {
            return Err(self.failure(centre));
        }
        let operation = candidates.last_used().ok_or_else(|| self.failure(centre))?;
        report.add(self.describe(&operation).about(subject));

        if let Some(place) = Area::of(source)?.locate(centre)
            && operation.accuracy() != Some(0.0)
        {
            let known = from.known_operations_to(to, place.x, place.y);
            if let Some(entry) = missing_grid(&known, &operation) {
                report.add(entry.about(subject));
            }
        }
        Ok(operation)
    }

    fn describe(&self, operation: &Object) -> Entry {
        let name = plain_name(&operation.name());
        if operation.is_ballpark() {
            return BALLPARK.entry(format!(
                "{}: no datum shift is applied, so the result may be off by many metres ({name})",
                self.label
            ));
        }
        let accuracy = match operation.accuracy() {
            Some(0.0) => "exact".to_owned(),
            Some(metres) => format!("accurate to {metres} m"),
            None => "of unknown accuracy".to_owned(),
        };
        TRANSFORMATION.entry(format!("{} by \"{name}\", {accuracy}", self.label))
    }

    /// Whether positions stay as they are.
    pub fn keeps_positions(&self) -> bool {
        self.operation.is_none()
    }

    /// Whether heights are moved to another datum.
    pub fn changes_heights(&self) -> bool {
        self.heights.is_some()
    }

    /// Transforms every point in place. A `z` of NaN stands for no height, and stays so.
    pub fn transform(&self, points: &mut [DVec3]) -> Result<(), CrsError> {
        // Positions are transformed at height zero, so that a line's place on the map does not
        // depend on its profile.
        let positions = self.run(self.operation.as_ref(), points, |_| 0.0)?;
        let heights = self.run(self.heights.as_ref(), points, |z| {
            if z.is_nan() { 0.0 } else { z }
        })?;
        for (point, moved) in points.iter_mut().zip(positions) {
            *point = moved.with_z(point.z);
        }
        for (point, moved) in points.iter_mut().zip(heights) {
            if !point.z.is_nan() {
                point.z = moved.z;
            }
        }
        Ok(())
    }

    /// The images of the points, each taken at the `height` for its own. With no operation there
    /// are none.
    fn run(
        &self,
        operation: Option<&Object>,
        points: &[DVec3],
        height: fn(f64) -> f64,
    ) -> Result<Vec<DVec3>, CrsError> {
        let Some(operation) = operation else {
            return Ok(Vec::new());
        };
        let mut moved: Vec<DVec3> = points
            .iter()
            .map(|point| point.with_z(height(point.z)) / self.source_units)
            .collect();
        operation.forward(&mut moved);
        if let Some(index) = moved.iter().position(|point| !point.is_finite()) {
            return Err(self.failure(points[index].truncate()));
        }
        for point in &mut moved {
            *point *= self.target_units;
        }
        Ok(moved)
    }

    /// Undoes [`transform`](Self::transform) exactly. PROJ's own inverse of a datum shift is off by
    /// a millimetre or so.
    pub fn transform_back(&self, points: &mut [DVec3]) -> Result<(), CrsError> {
        let guesses = self.inverse(points);
        for (guess, point) in guesses.iter().zip(&*points) {
            if !guess.truncate().is_finite() {
                return Err(CrsError(format!(
                    "the point ({}, {}) is outside the range of its CRS",
                    point.x, point.y
                )));
            }
        }

        // The way there and back shows the inverse's error, which is the same this near by.
        let mut again = guesses.clone();
        self.transform(&mut again)?;
        let echoes = self.inverse(&again);
        for ((point, guess), echo) in points.iter_mut().zip(guesses).zip(echoes) {
            *point = guess + (guess - echo);
        }
        Ok(())
    }

    /// PROJ's own inverse of the positions. Heights stay as they are.
    fn inverse(&self, points: &[DVec3]) -> Vec<DVec3> {
        let mut moved: Vec<DVec3> = points
            .iter()
            .map(|point| point.with_z(0.0) / self.target_units)
            .collect();
        let mut units = self.target_units;
        if let Some(operation) = &self.operation {
            operation.inverse(&mut moved);
            units = self.source_units;
        }
        for (moved, point) in moved.iter_mut().zip(points) {
            *moved = (*moved * units).with_z(point.z);
        }
        moved
    }

    /// Transforms a polyline, and adds vertices where a straight edge would bow by more than
    /// `tolerance` metres.
    ///
    /// Each vertex comes with its place in `line`, as an index with a fraction.
    /// A 4 km straight drawn between its ends in longitude and latitude is some 30 cm off in the
    /// middle.
    pub fn transform_line(
        &self,
        line: &[DVec3],
        tolerance: f64,
    ) -> Result<Vec<(f64, DVec3)>, CrsError> {
        let mut ends = line.to_vec();
        self.transform(&mut ends)?;
        let can_bow = self.operation.is_some() || self.heights.is_some();
        let mut vertices = Vec::with_capacity(line.len());
        for (index, &start) in line.iter().enumerate() {
            vertices.push((index as f64, ends[index]));
            let Some(&end) = line.get(index + 1) else {
                break;
            };
            let most_bow = start.truncate().distance_squared(end.truncate()) * BOW_PER_SQUARE_METRE;
            if !can_bow || most_bow < tolerance {
                continue;
            }

            // The bow falls with the square of the number of parts.
            let mut middle = [start.midpoint(end)];
            self.transform(&mut middle)?;
            let bow = self.separation(middle[0], ends[index].midpoint(ends[index + 1]));
            let parts = (BOW_MARGIN * bow / tolerance).sqrt().ceil().min(MAX_PARTS);
            let shares = (1..parts as usize).map(|part| part as f64 / parts);
            let mut between: Vec<DVec3> =
                shares.clone().map(|share| start.lerp(end, share)).collect();
            self.transform(&mut between)?;
            vertices.extend(shares.map(|share| index as f64 + share).zip(between));
        }
        Ok(vertices)
    }

    /// About how many metres lie between two nearby points of the target CRS.
    fn separation(&self, a: DVec3, b: DVec3) -> f64 {
        let scale = if self.target_is_geographic {
            DVec2::new(a.y.to_radians().cos(), 1.0) * METRES_PER_DEGREE
        } else {
            DVec2::ONE
        };
        ((a - b).truncate() * scale)
            .length()
            .hypot((a.z - b.z).abs().max(0.0))
    }

    fn failure(&self, point: DVec2) -> CrsError {
        let given = point / self.source_units.truncate();
        CrsError(format!(
            "the point ({}, {}) cannot be transformed {}",
            given.x, given.y, self.label
        ))
    }
}

/// An operation's name without the steps that only swap axes.
fn plain_name(name: &str) -> String {
    let name = name.replace(" (with axis order normalized for visualization)", "");
    name.split(" + ")
        .filter(|step| !step.starts_with("axis order change"))
        .collect::<Vec<_>>()
        .join(" + ")
}

/// The entry for the first of the `known` operations that would beat the one `used`, if its grids
/// were there.
fn missing_grid(known: &[Object], used: &Object) -> Option<Entry> {
    for other in known {
        let is_better = match (other.accuracy(), used.accuracy()) {
            (Some(other), Some(used)) => other < used,
            (other, _) => other.is_some() || used.is_ballpark(),
        };
        if !is_better {
            continue;
        }
        let grids = other.missing_grids();
        if !grids.is_empty() {
            let gain = other
                .accuracy()
                .map_or(String::new(), |metres| format!(", accurate to {metres} m,"));
            return Some(MISSING_GRID.entry(format!(
                "a better transformation{gain} needs {}; put it in a folder that PROJ_DATA names",
                grids.join(" and ")
            )));
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{resolve, wgs84};

    fn moved(source: &str, target: &str, point: DVec3) -> (DVec3, Report) {
        let mut report = Report::new();
        let transformer = Transformer::new(
            &resolve(source).unwrap(),
            &resolve(target).unwrap(),
            point.truncate(),
            &mut report,
        );
        let mut points = [point];
        transformer.unwrap().transform(&mut points).unwrap();
        (points[0], report)
    }

    #[test]
    fn the_swiss_origin_is_the_old_observatory_of_bern() {
        // swisstopo gives 46°57′08.66″ N, 7°26′22.50″ E on the Bessel ellipsoid.
        let (point, report) = moved("EPSG:2056", "EPSG:4150", DVec3::new(2.6e6, 1.2e6, 550.0));
        let expected = DVec3::new(
            7.0 + 26.0 / 60.0 + 22.5 / 3600.0,
            46.95 + 8.66 / 3600.0,
            550.0,
        );
        assert!(point.abs_diff_eq(expected, 1e-10));
        assert!(
            report
                .find("crs-transformation")
                .unwrap()
                .message
                .ends_with("exact")
        );
    }

    #[test]
    fn easting_comes_first_and_in_metres_whatever_the_crs_says() {
        // Each is its zone's false origin: GK25FIN lists northing first, and Long Island is in
        // survey feet.
        assert!(
            (moved("EPSG:3879", "EPSG:4258", DVec3::new(25.5e6, 6.7e6, 0.0))
                .0
                .x
                - 25.0)
                .abs()
                < 1e-10
        );
        assert!(
            (moved(
                "EPSG:2263",
                "EPSG:4269",
                DVec3::new(300_000.0, 60_000.0, 0.0)
            )
            .0
            .x + 74.0)
                .abs()
                < 1e-10
        );
    }

    #[test]
    fn a_missing_geoid_is_named() {
        let (point, report) = moved(
            "EPSG:2056+5728",
            "EPSG:4979",
            DVec3::new(2.6e6, 1.2e6, 550.0),
        );
        assert!(
            report
                .find("crs-missing-grid")
                .unwrap()
                .message
                .contains(".tif"),
            "{report:?}"
        );
        assert!(
            report.find("crs-ballpark").is_some() && point.z == 550.0,
            "{report:?} {point}"
        );
    }

    #[test]
    fn a_long_straight_gets_vertices() {
        let line = [
            DVec3::new(2.6e6, 1.2e6, f64::NAN),
            DVec3::new(2.604e6, 1.2e6, f64::NAN),
        ];
        let transformer = Transformer::new(
            &resolve("2056").unwrap(),
            &wgs84(),
            line[0].truncate(),
            &mut Report::new(),
        );
        // The bow is L²·tan(latitude)/8R = 0.336 m, and it falls with the square of the number of
        // parts.
        assert_eq!(
            transformer
                .unwrap()
                .transform_line(&line, 0.001)
                .unwrap()
                .len(),
            21
        );
    }
}
