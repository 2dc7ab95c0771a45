//! From the numbers of a map conversion to what they must mean. Producers get the units wrong in
//! several ways.

use chainage_core::{Error, ErrorKind, Result, map};
use chainage_crs::{Area, Fit};
use chainage_model::{
    Code, Crs, DVec2, DVec3, Document, LengthUnit, MapConversion, Profile, Report, Setting,
};

pub(super) const REPAIRED: Code = Code::warning("georeference-repaired");
const SUSPECT: Code = Code::warning("georeference-suspect");

/// Up to this far outside a CRS's area, a model is taken at its word.
const STRETCH: f64 = 100_000.0;
/// No projection stretches lengths by more than this.
const MAX_STRETCH: f64 = 0.01;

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
        let in_unit = |unit: LengthUnit| MapConversion {
            origin: self.offset * unit.metres(),
            rotation: self.rotation,
            scale: self.factors * scale,
        };
        let stated = in_unit(unit);
        if stated.scale.min_element() < 1e-9
            || stated.scale.max_element() > 1e9
            || stated.origin.length() > 1e12
        {
            return Err(Error::invalid(
                "the map conversion has an impossible scale or offset",
            ));
        }
        if (stated.scale - 1.0).abs().max_element() > MAX_STRETCH {
            report.add(
                SUSPECT
                    .entry(format!(
                        "the map conversion stretches the model by {}",
                        stated.scale
                    ))
                    .about("scale"),
            );
        }
        let Some(crs) = crs.filter(|crs| !crs.geographic && self.offset.truncate() != DVec2::ZERO)
        else {
            return Ok(stated);
        };

        let centre = map::centre(points.iter().copied()).unwrap_or_default();
        let area = Area::of(crs)?;
        let fit =
            |conversion: &MapConversion| area.fit(conversion.apply(centre.extend(0.0)).truncate());
        let offset = stated.origin.truncate();
        let repeats_offset =
            offset.length() > 20_000.0 && centre.distance(offset) < 0.1 * offset.length();
        let twice = repeats_offset.then(|| {
            let what =
                "the model is at map coordinates already, so the map conversion is not applied a second time";
            (MapConversion::IDENTITY, what.to_owned())
        });
        let mut readings: Vec<(MapConversion, String)> = twice.into_iter().collect();
        if fit(&stated) <= Fit::Outside(STRETCH) {
            readings.push((
                stated,
                "the map conversion is right as it stands".to_owned(),
            ));
        } else {
            for other in [crs.unit, self.project_unit, LengthUnit::METRE] {
                if readings.iter().all(|(known, _)| *known != in_unit(other)) {
                    readings.push((
                        in_unit(other),
                        format!("the offsets are in {other}, not in {unit}"),
                    ));
                }
            }
            let origin = DVec3::new(stated.origin.y, stated.origin.x, stated.origin.z);
            readings.push((
                MapConversion { origin, ..stated },
                "Eastings and Northings are swapped".to_owned(),
            ));
        }
        readings.retain(|(reading, _)| fit(reading) == Fit::Inside);
        match &readings[..] {
            [] => Ok(stated),
            [(only, what)] => {
                if *only != stated {
                    let message = format!(
                        "{what}; no other reading lies in the area of {}",
                        crs.label()
                    );
                    report.add(REPAIRED.entry(message).about("position"));
                }
                Ok(*only)
            }
            [(_, first), (_, second), ..] => {
                let cause = format!("the georeferencing is ambiguous: either {first}, or {second}");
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
        let from_project_to = |map: LengthUnit| {
            // A factor between units is written rounded, and would stretch the model if it were
            // taken literally.
            let rounded = LengthUnit::new(scale * map.metres()).is_some_and(|unit| {
                map != project && (unit == project || unit.is_other_foot(project))
            });
            if rounded {
                1.0
            } else {
                scale * map.metres() / project.metres()
            }
        };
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
    if let Some(height) =
        nearest_zero.filter(|height| lift.abs() > 50.0 && (height / lift - 1.0).abs() < 0.25)
    {
        let message = format!(
            "the profiles start from {height:.0} m and the map conversion adds {lift} m more; if those are true heights \
             already, the file's OrthogonalHeight should be 0"
        );
        report.add(SUSPECT.entry(message).about("heights").size(lift));
    }
}
