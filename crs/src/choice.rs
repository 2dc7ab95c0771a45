//! Which of PROJ's operations to use, and what to say about it.

use chainage_model::{Code, Crs, DVec2, Entry, Report, Setting};

use crate::area::{MARGIN, distance_outside};
use crate::proj::Object;
use crate::{Area, CrsError};

const TRANSFORMATION: Code = Code::note("crs-transformation");
const BALLPARK: Code = Code::warning("crs-ballpark");
const MISSING_GRID: Code = Code::warning("crs-missing-grid");
const BEYOND_AREA: Code = Code::warning("crs-operation-area");
const NO_EPOCH: Code = Code::warning("crs-epoch-missing");

/// The data that an operation is chosen for.
pub(crate) struct Choice<'a> {
    source: &'a Crs,
    /// The point in the middle, in the source's CRS.
    centre: DVec2,
    /// The longitudes and latitudes of the centre and then of all points.
    places: Vec<DVec2>,
    epoch: Option<f64>,
    /// `from A to B`.
    label: &'a str,
}

impl<'a> Choice<'a> {
    pub(crate) fn new(
        source: &'a Crs,
        points: &[DVec2],
        epoch: Option<f64>,
        label: &'a str,
    ) -> Result<Self, CrsError> {
        let area = Area::of(source)?;
        let centre = centre(source, points);
        let places = [centre]
            .iter()
            .chain(points)
            .filter_map(|point| area.locate(*point))
            .collect();
        Ok(Self {
            source,
            centre,
            places,
            epoch,
            label,
        })
    }

    /// The operation that PROJ takes at the centre, or else the best whose area holds all the data.
    /// `subject` says what it moves, for the report.
    pub(crate) fn operation(
        &self,
        [from, to]: &[Object; 2],
        subject: &str,
        report: &mut Report,
    ) -> Result<Object, CrsError> {
        let mut operation = self.at_centre(from, to)?;
        let mut entries = Vec::new();
        if let Some(centre) = self.places.first()
            && operation.accuracy() != Some(0.0)
        {
            let known = from.known_operations_to(to, *centre);
            if self.overhang(&operation) > MARGIN
                && let Some(wider) = self.best_for_all(&known)
            {
                operation = wider;
            }
            let overhang = self.overhang(&operation);
            if overhang > MARGIN {
                entries.push(BEYOND_AREA.entry(format!("the data reaches {:.0} km beyond the area of the transformation, and none holds it all; the stated accuracy does not apply there", overhang / 1e3)));
            }
            entries.extend(missing_grid(&known, &operation));
        }
        if self.epoch.is_none() && operation.needs_epoch() {
            let message = "the transformation changes with time and the coordinates have no epoch, so its own is taken; give theirs as in EPSG:9000@2026.0";
            entries.push(NO_EPOCH.entry(message).mended_by(&[Setting::SourceCrs]));
        }

        report.add(self.describe(&operation).about(subject));
        for entry in entries {
            report.add(entry.about(subject));
        }
        Ok(operation)
    }

    fn at_centre(&self, from: &Object, to: &Object) -> Result<Object, CrsError> {
        let candidates = from
            .operation_to(to)
            .ok_or_else(|| CrsError(format!("PROJ knows no way {}", self.label)))?;
        let given = self.source.to_coordinates(self.centre.extend(0.0));
        let mut probe = [given];
        candidates.forward(&mut probe, self.epoch);
        match candidates.last_used() {
            Some(operation) if probe[0].is_finite() => Ok(operation),
            _ => Err(CrsError::at_point(given, self.label)),
        }
    }

    /// How many metres the data reaches beyond the operation's area of use.
    fn overhang(&self, operation: &Object) -> f64 {
        let Some(bounds) = operation.area_of_use() else {
            return 0.0;
        };
        self.places
            .iter()
            .map(|place| distance_outside(bounds, *place))
            .fold(0.0, f64::max)
    }

    fn best_for_all(&self, known: &[Object]) -> Option<Object> {
        let holds_all = |operation: &&Object| {
            !operation.is_ballpark() && self.overhang(operation) <= MARGIN && operation.can_run()
        };
        let accuracy = |operation: &Object| operation.accuracy().unwrap_or(f64::INFINITY);
        let best = known
            .iter()
            .filter(holds_all)
            .min_by(|a, b| accuracy(a).total_cmp(&accuracy(b)))?;
        best.east_first()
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
        let time = match self.epoch {
            Some(epoch) if operation.needs_epoch() => format!(" at the epoch {epoch}"),
            _ => String::new(),
        };
        TRANSFORMATION.entry(format!("{} by \"{name}\"{time}, {accuracy}", self.label))
    }
}

/// The middle of the points' box. Across the antimeridian that lies on the far side of the Earth,
/// so the first point stands for it.
fn centre(crs: &Crs, points: &[DVec2]) -> DVec2 {
    let first = points.first().copied().unwrap_or_default();
    let low = points.iter().copied().fold(first, DVec2::min);
    let high = points.iter().copied().fold(first, DVec2::max);
    if crs.geographic && (high.x - low.x) * crs.angle_unit > 180.0 {
        first
    } else {
        low.midpoint(high)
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
