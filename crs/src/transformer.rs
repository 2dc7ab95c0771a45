use crate::CrsError;
use crate::choice::Choice;
use crate::proj::SharedOperation;
use crate::resolve::{horizontal, whole};
use chainage_model::{Code, Crs, DVec2, DVec3, Report, Setting};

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
/// another's would get a step in it. So one operation is chosen, whose area holds the data, and
/// used throughout. Several threads may use one transformer at once.
pub struct Transformer {
    /// `None` between two names of one CRS.
    operation: Option<SharedOperation>,
    /// The operation for heights, where both sides have a vertical CRS and the two differ.
    heights: Option<SharedOperation>,
    source: Crs,
    target: Crs,
    epoch: Option<f64>,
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
        Self::covering(source, target, &[centre], report)
    }

    /// Chooses the best installed operation whose area holds these points of the source, and
    /// reports it with its accuracy.
    pub fn covering(
        source: &Crs,
        target: &Crs,
        points: &[DVec2],
        report: &mut Report,
    ) -> Result<Self, CrsError> {
        let label = format!("from {} to {}", source.label(), target.label());
        let epoch = source.epoch.or(target.epoch);
        let moves = source.horizontal != target.horizontal;
        let is_other_datum =
            source.vertical != target.vertical || (source.vertical.is_none() && moves);
        let lifts = source.has_heights() && target.has_heights() && is_other_datum;

        let mut operation = None;
        let mut heights = None;
        if moves || lifts {
            let choice = Choice::new(source, points, epoch, &label)?;
            let mut choose = |ends, what| {
                let chosen = choice.operation(&ends, what, report)?;
                SharedOperation::new(&chosen)
                    .ok_or_else(|| CrsError(format!("PROJ cannot set up the operation {label}")))
            };
            if moves {
                operation = Some(choose(
                    [horizontal(source)?, horizontal(target)?],
                    "position",
                )?);
            }
            if lifts {
                heights = Some(choose([whole(source)?, whole(target)?], "heights")?);
            }
        }
        report_unchanged_heights(source, target, report);
        Ok(Self {
            operation,
            heights,
            source: source.clone(),
            target: target.clone(),
            epoch,
            label,
        })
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
            if point.z.is_nan() {
                continue;
            }
            point.z = moved.z;
            // Between two datums in three dimensions, the height is part of the position.
            if self.source.has_ellipsoidal_heights && self.target.has_ellipsoidal_heights {
                *point = moved;
            }
        }
        Ok(())
    }

    /// The images of the points, each taken at the `height` for its own. With no operation there
    /// are none.
    fn run(
        &self,
        operation: Option<&SharedOperation>,
        points: &[DVec3],
        height: fn(f64) -> f64,
    ) -> Result<Vec<DVec3>, CrsError> {
        let Some(operation) = operation else {
            return Ok(Vec::new());
        };
        let mut moved: Vec<DVec3> = points
            .iter()
            .map(|point| self.source.to_coordinates(point.with_z(height(point.z))))
            .collect();
        operation.forward(&mut moved, self.epoch);
        if let Some(index) = moved.iter().position(|point| !point.is_finite()) {
            return Err(CrsError::at_point(
                self.source.to_coordinates(points[index]),
                &self.label,
            ));
        }
        for point in &mut moved {
            *point = self.target.to_model(*point);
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
        let Some(operation) = &self.operation else {
            return points.to_vec();
        };
        let mut moved: Vec<DVec3> = points
            .iter()
            .map(|point| self.target.to_coordinates(point.with_z(0.0)))
            .collect();
        operation.inverse(&mut moved, self.epoch);
        for (moved, point) in moved.iter_mut().zip(points) {
            *moved = self.source.to_model(*moved).with_z(point.z);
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
            let [first, last] =
                [ends[index], ends[index + 1]].map(|end| self.target.beside(middle[0], end));
            let bow = self.separation(middle[0], first.midpoint(last));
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
        let degrees = self.target.angle_unit;
        let scale = if self.target.geographic {
            DVec2::new((a.y * degrees).to_radians().cos(), 1.0) * degrees * METRES_PER_DEGREE
        } else {
            DVec2::ONE
        };
        ((a - b).truncate() * scale)
            .length()
            .hypot((a.z - b.z).abs().max(0.0))
    }
}

/// Says so if heights stay as they are because one side has no vertical part.
fn report_unchanged_heights(source: &Crs, target: &Crs, report: &mut Report) {
    if target.has_heights() && !source.has_heights() {
        let message = "the source names no vertical CRS, so heights are left as they are; add one to its CRS, as in EPSG:2056+5728";
        report.add(
            HEIGHTS_NOT_TRANSFORMED
                .entry(message)
                .mended_by(&[Setting::SourceCrs]),
        );
    } else if !target.has_heights() && source.horizontal != target.horizontal {
        let datum = match source.vertical_code() {
            Some(code) => format!(" ({code})"),
            None if source.has_ellipsoidal_heights => " (its ellipsoid)".to_owned(),
            None => String::new(),
        };
        report.add(HEIGHTS_UNCHANGED.entry(format!(
            "heights are left in the source's vertical datum{datum}"
        )));
    }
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
