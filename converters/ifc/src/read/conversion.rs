//! From the numbers of a map conversion to what they must mean. Producers get the units wrong in
//! several ways.

use chainage_core::{Error, ErrorKind, Result, map};
use chainage_crs::{Area, Fit};
use chainage_model::{
    Code, Crs, DVec2, DVec3, Document, LengthUnit, MapConversion, Profile, Report, Setting,
};

pub(super) const REPAIRED: Code = Code::warning("georeference-repaired");
pub(super) const SUSPECT: Code = Code::warning("georeference-suspect");

/// Up to this far outside a CRS's area, a model is taken at its word.
const STRETCH: f64 = 100_000.0;
/// No projection stretches lengths by more than this.
const MAX_STRETCH: f64 = 0.01;

/// A map conversion outside these bounds comes from damage, and would overflow when it is applied.
const MAX_SCALE: f64 = 1e9;
const MIN_SCALE: f64 = 1e-9;
const MAX_ORIGIN: f64 = 1e12;
/// No site is this many metres across, so a model that lies near a longer offset is on the map
/// already. Near means within [`NEAR_SHARE`] of the offset's length.
pub(super) const MAP_OFFSET: f64 = 20_000.0;
pub(super) const NEAR_SHARE: f64 = 0.1;
/// A lift of more than this many metres is suspect if the heights are within [`LIKE_SHARE`] of it.
const LARGE_LIFT: f64 = 50.0;
const LIKE_SHARE: f64 = 0.25;

/// One way to read a map conversion.
struct Reading {
    conversion: MapConversion,
    meaning: String,
}

impl Reading {
    fn new(conversion: MapConversion, meaning: impl Into<String>) -> Self {
        Self {
            conversion,
            meaning: meaning.into(),
        }
    }
}

/// A map conversion in the file's own numbers.
pub(super) struct Stated {
    pub(super) offset: DVec3,
    pub(super) rotation: f64,
    pub(super) scale: Option<f64>,
    pub(super) factors: DVec3,
    /// A rigid operation has no scale to get wrong.
    pub(super) rigid: bool,
    pub(super) project_unit: LengthUnit,
    pub(super) map_unit: Option<LengthUnit>,
}

impl Stated {
    /// The reading that puts `points` in the area of `crs`. Where several do, the file is refused
    /// unless `trusted`.
    pub(super) fn settle(
        &self,
        crs: Option<&Crs>,
        points: &[DVec2],
        trusted: bool,
        report: &mut Report,
    ) -> Result<MapConversion> {
        let stated_unit = self
            .map_unit
            .map(|unit| map::coordinate_unit(unit, crs, report));
        let (scale, unit) = self.true_scale(stated_unit, crs, report);
        let stated = MapConversion {
            origin: self.offset * unit.metres(),
            rotation: self.rotation,
            scale: self.factors * scale,
        };
        if stated.scale.min_element() < MIN_SCALE
            || stated.scale.max_element() > MAX_SCALE
            || stated.origin.length() > MAX_ORIGIN
        {
            return Err(Error::invalid(
                "the map conversion has an impossible scale or offset",
            ));
        }
        if (stated.scale - 1.0).abs().max_element() > MAX_STRETCH {
            let message = format!("the map conversion stretches the model by {}", stated.scale);
            report.add(SUSPECT.entry(message).about("scale"));
        }
        let crs = match crs {
            Some(crs) if !crs.geographic && self.offset.truncate() != DVec2::ZERO => crs,
            _ => return Ok(stated),
        };

        let centre = map::centre(points.iter().copied()).unwrap_or_default();
        match &self.readings(stated, unit, crs, centre)?[..] {
            [] => Ok(stated),
            [only] => {
                if only.conversion != stated {
                    let message = format!(
                        "{}; no other reading lies in the area of {}",
                        only.meaning,
                        crs.label()
                    );
                    report.add(REPAIRED.entry(message).about("position"));
                }
                Ok(only.conversion)
            }
            [first, second, ..] => {
                let cause = format!(
                    "the georeferencing is ambiguous: either {}, or {}",
                    first.meaning, second.meaning
                );
                if trusted {
                    report.add(
                        SUSPECT
                            .entry(cause + "; it is taken as it stands")
                            .about("position"),
                    );
                    return Ok(stated);
                }
                let hint = "correct the map conversion, or name the CRS to take it as it stands";
                Err(Error::new(ErrorKind::Crs, cause)
                    .hint(hint)
                    .mended_by(&[Setting::SourceCrs]))
            }
        }
    }

    /// The readings of a conversion, stated in `unit`, that put the model's `centre` in the area of
    /// `crs`.
    fn readings(
        &self,
        stated: MapConversion,
        unit: LengthUnit,
        crs: &Crs,
        centre: DVec2,
    ) -> Result<Vec<Reading>> {
        let area = Area::of(crs)?;
        let fit =
            |conversion: &MapConversion| area.fit(conversion.apply(centre.extend(0.0)).truncate());
        let with_origin = |origin| MapConversion { origin, ..stated };

        let mut readings = Vec::new();
        let offset = stated.origin.truncate();
        if offset.length() > MAP_OFFSET && centre.distance(offset) < NEAR_SHARE * offset.length() {
            let meaning = "the model is at map coordinates already, so the map conversion is not applied a second time";
            readings.push(Reading::new(MapConversion::IDENTITY, meaning));
        }
        if fit(&stated) <= Fit::Outside(STRETCH) {
            readings.push(Reading::new(
                stated,
                "the map conversion is right as it stands",
            ));
        } else {
            for other in [crs.unit, self.project_unit, LengthUnit::METRE] {
                let conversion = with_origin(self.offset * other.metres());
                if readings.iter().all(|known| known.conversion != conversion) {
                    let meaning = format!("the offsets are in {other}, not in {unit}");
                    readings.push(Reading::new(conversion, meaning));
                }
            }
            let swapped = with_origin(DVec3::new(offset.y, offset.x, stated.origin.z));
            readings.push(Reading::new(swapped, "Eastings and Northings are swapped"));
        }
        readings.retain(|reading| fit(&reading.conversion) == Fit::Inside);
        Ok(readings)
    }

    /// The scale with no change of unit in it, and the unit of the offsets.
    fn true_scale(
        &self,
        map_unit: Option<LengthUnit>,
        crs: Option<&Crs>,
        report: &mut Report,
    ) -> (f64, LengthUnit) {
        let project = self.project_unit;
        let unit = map_unit.unwrap_or(project);
        let crs_unit = crs.map_or(LengthUnit::METRE, |crs| crs.unit);
        if self.rigid {
            return (1.0, unit);
        }
        let scale = self.scale.unwrap_or(1.0);
        let from_project_to = |map| without_units(scale, project, map);
        let plausible = |scale: f64| (scale - 1.0).abs() <= MAX_STRETCH;
        if plausible(from_project_to(unit)) {
            return (from_project_to(unit), unit);
        }
        // With no MapUnit, a Scale from project units to the CRS's shows that the offsets are in
        // the CRS's unit too.
        if map_unit.is_none() && plausible(from_project_to(crs_unit)) {
            return (from_project_to(crs_unit), crs_unit);
        }
        let ratios = [
            project.metres() / unit.metres(),
            project.metres() / crs_unit.metres(),
        ];
        let repairs = [
            (scale, "lacks the factor from project units to map units"),
            (
                from_project_to(crs_unit),
                "converts to the CRS's unit and not to MapUnit",
            ),
            (
                scale * ratios[0],
                "converts from map units to project units",
            ),
            (
                scale * ratios[1],
                "converts from map units to project units",
            ),
        ];
        let Some((repaired, fault)) = repairs.into_iter().find(|(scale, _)| plausible(*scale))
        else {
            return (from_project_to(unit), unit);
        };
        let repaired = chainage_core::number::round(repaired, 14);
        report.add(
            REPAIRED
                .entry(format!(
                    "Scale {fault}; the true scale is taken as {repaired}"
                ))
                .about("scale"),
        );
        (repaired, unit)
    }
}

/// What is left of a Scale from `project` units to `map` units, once the change of unit is taken
/// out.
fn without_units(scale: f64, project: LengthUnit, map: LengthUnit) -> f64 {
    // A factor between units is written rounded, and would stretch the model if it were taken
    // literally.
    let is_rounded = LengthUnit::new(scale * map.metres())
        .is_some_and(|unit| map != project && (unit == project || unit.is_other_foot(project)));
    if is_rounded {
        1.0
    } else {
        scale * map.metres() / project.metres()
    }
}

/// Warns where the profiles seem to hold true heights already, so that the conversion lifts them a
/// second time.
///
/// No area of use can tell which reading is right, so the file is followed.
pub(super) fn check_heights(document: &Document, report: &mut Report) {
    let lift = document.georeference.conversion.origin.z;
    let segments = document
        .alignments
        .iter()
        .flat_map(|alignment| &alignment.profiles)
        .flat_map(Profile::segments);
    let nearest_zero = segments
        .map(|segment| segment.height)
        .min_by(|a, b| a.abs().total_cmp(&b.abs()));
    if let Some(height) = nearest_zero
        .filter(|height| lift.abs() > LARGE_LIFT && (height / lift - 1.0).abs() < LIKE_SHARE)
    {
        let message = format!(
            "the profiles start from {height:.0} m and the map conversion adds {lift} m more; if those are true heights \
             already, the file's OrthogonalHeight should be 0"
        );
        report.add(SUSPECT.entry(message).about("heights").size(lift));
    }
}
