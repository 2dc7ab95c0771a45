use chainage_model::{Code, Crs, DVec2, DVec3, Report};

use crate::proj::Object;
use crate::resolve::{horizontal, whole};
use crate::{Area, CrsError};

const TRANSFORMATION: Code = Code::note("crs-transformation");
const BALLPARK: Code = Code::warning("crs-ballpark");
const MISSING_GRID: Code = Code::warning("crs-missing-grid");
const HEIGHTS_UNCHANGED: Code = Code::note("heights-unchanged");
const HEIGHTS_NOT_TRANSFORMED: Code = Code::warning("heights-not-transformed");

/// One coordinate operation from a CRS to another.
///
/// PROJ would choose an operation for each point, and a track that crosses from one's area into another's would
/// get a step in it. So one operation is chosen, at the data's centre, and used throughout.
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
    /// Chooses the best installed operation for data around `centre`, and reports it with its accuracy.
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
                "the source names no vertical CRS, so heights are left as they are; add one to --source-crs, \
                 as in EPSG:2056+5728",
            ));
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
        let operation = candidates
            .last_used()
            .filter(|_| probe[0].is_finite())
            .ok_or_else(|| self.failure(centre))?;

        let name = plain_name(&operation.name());
        let accuracy = match operation.accuracy() {
            Some(0.0) => "exact".to_owned(),
            Some(metres) => format!("accurate to {metres} m"),
            None => "of unknown accuracy".to_owned(),
        };
        let entry = match operation.is_ballpark() {
            true => BALLPARK.entry(format!(
                "{}: no datum shift is applied, so the result may be off by many metres ({name})",
                self.label
            )),
            false => TRANSFORMATION.entry(format!("{} by \"{name}\", {accuracy}", self.label)),
        };
        report.add(entry.about(subject));

        let place = Area::of(source)?
            .locate(centre)
            .filter(|_| operation.accuracy() != Some(0.0));
        let known = place.map_or(Vec::new(), |place| {
            from.known_operations_to(to, place.x, place.y)
        });
        let better = |other: &&Object| match (other.accuracy(), operation.accuracy()) {
            (Some(other), Some(used)) => other < used,
            (other, _) => other.is_some() || operation.is_ballpark(),
        };
        let wanted = known
            .iter()
            .filter(better)
            .map(|best| (best, best.missing_grids()))
            .find(|(_, grids)| !grids.is_empty());
        if let Some((best, grids)) = wanted {
            let gain = best
                .accuracy()
                .map_or(String::new(), |metres| format!(", accurate to {metres} m,"));
            let message = format!(
                "a better transformation{gain} needs {}; put it in a folder that PROJ_DATA names",
                grids.join(" and ")
            );
            report.add(MISSING_GRID.entry(message).about(subject));
        }
        Ok(operation)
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
        let run = |operation: &Object, height: fn(f64) -> f64| {
            let mut moved: Vec<DVec3> = points
                .iter()
                .map(|p| p.with_z(height(p.z)) / self.source_units)
                .collect();
            operation.forward(&mut moved);
            match moved.iter().position(|point| !point.is_finite()) {
                Some(index) => Err(self.failure(points[index].truncate())),
                None => Ok(moved.into_iter().map(|point| point * self.target_units)),
            }
        };
        // Positions are transformed at height zero, so that a line's place on the map does not depend on its profile.
        let positions = self
            .operation
            .as_ref()
            .map(|operation| run(operation, |_| 0.0))
            .transpose()?;
        let heights = self
            .heights
            .as_ref()
            .map(|op| run(op, |z| if z.is_nan() { 0.0 } else { z }))
            .transpose()?;
        for (point, moved) in points.iter_mut().zip(positions.into_iter().flatten()) {
            *point = moved.with_z(point.z);
        }
        for (point, moved) in points
            .iter_mut()
            .zip(heights.into_iter().flatten())
            .filter(|(p, _)| !p.z.is_nan())
        {
            point.z = moved.z;
        }
        Ok(())
    }

    /// Undoes [`transform`](Self::transform) exactly. PROJ's own inverse of a datum shift is off by a millimetre or so.
    pub fn transform_back(&self, points: &mut [DVec3]) -> Result<(), CrsError> {
        let undo = |points: &[DVec3]| {
            let mut moved: Vec<DVec3> = points
                .iter()
                .map(|point| point.with_z(0.0) / self.target_units)
                .collect();
            self.operation
                .iter()
                .for_each(|operation| operation.inverse(&mut moved));
            let units = if self.operation.is_some() {
                self.source_units
            } else {
                self.target_units
            };
            moved
                .iter()
                .zip(points)
                .map(|(moved, point)| (*moved * units).with_z(point.z))
                .collect::<Vec<_>>()
        };
        let guesses = undo(points);
        if let Some((_, point)) = guesses
            .iter()
            .zip(&*points)
            .find(|(guess, _)| !guess.truncate().is_finite())
        {
            return Err(CrsError(format!(
                "the point ({}, {}) is outside the range of its CRS",
                point.x, point.y
            )));
        }
        let mut again = guesses.clone();
        self.transform(&mut again)?;
        for ((point, guess), echo) in points.iter_mut().zip(guesses).zip(undo(&again)) {
            *point = guess + (guess - echo);
        }
        Ok(())
    }

    /// Transforms a polyline, and adds vertices where a straight edge would bow by more than `tolerance` metres.
    ///
    /// Each vertex comes with its place in `line`, as an index with a fraction.
    /// A 4 km straight drawn between its ends in longitude and latitude is some 30 cm off in the middle.
    pub fn transform_line(
        &self,
        line: &[DVec3],
        tolerance: f64,
    ) -> Result<Vec<(f64, DVec3)>, CrsError> {
        /// An edge bows by about length² / 8R on the Earth, and by several times that in the far north.
        const BOW_PER_SQUARE_METRE: f64 = 2e-7;
        const MAX_PARTS: f64 = 10_000.0;
        let mut ends = line.to_vec();
        self.transform(&mut ends)?;
        if self.operation.is_none() && self.heights.is_none() {
            return Ok((0..).map(f64::from).zip(ends).collect());
        }
        let mut result = Vec::with_capacity(line.len());
        for ((edge, moved), index) in line
            .windows(2)
            .zip(ends.windows(2))
            .zip((0..).map(f64::from))
        {
            result.push((index, moved[0]));
            if edge[0].truncate().distance_squared(edge[1].truncate()) * BOW_PER_SQUARE_METRE
                < tolerance
            {
                continue;
            }
            let mut middle = [edge[0].midpoint(edge[1])];
            self.transform(&mut middle)?;
            let bow = self.separation(middle[0], moved[0].midpoint(moved[1]));
            let parts = (1.1 * bow / tolerance).sqrt().ceil().min(MAX_PARTS);
            let mut between: Vec<DVec3> = (1..parts as usize)
                .map(|i| edge[0].lerp(edge[1], i as f64 / parts))
                .collect();
            self.transform(&mut between)?;
            result.extend(
                (1..)
                    .map(|part| index + f64::from(part) / parts)
                    .zip(between),
            );
        }
        result.extend(ends.last().map(|end| ((ends.len() - 1) as f64, *end)));
        Ok(result)
    }

    /// About how many metres lie between two nearby points of the target CRS.
    fn separation(&self, a: DVec3, b: DVec3) -> f64 {
        let scale = if self.target_is_geographic {
            DVec2::new(a.y.to_radians().cos(), 1.0) * 111_700.0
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
        // Each is its zone's false origin: GK25FIN lists northing first, and Long Island is in survey feet.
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
        // The bow is L²·tan(latitude)/8R = 0.336 m, and it falls with the square of the number of parts.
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
