//! The unit of a drawing.

use chainage_core::{ReadOptions, UNITS_ASSUMED};
use chainage_crs::{Area, Fit};
use chainage_features::Dataset;
use chainage_model::{Code, Crs, LengthUnit, Report, Setting};

const UNIT: Code = Code::note("drawing-unit");

/// The values of `$INSUNITS`, each with its size in metres.
const UNITS: [(u8, f64); 12] = [
    (1, 0.0254),
    (2, 0.3048),
    (3, 1609.344),
    (4, 0.001),
    (5, 0.01),
    (6, 1.0),
    (7, 1000.0),
    (10, 0.9144),
    (14, 0.1),
    (15, 10.0),
    (16, 100.0),
    (21, 1200.0 / 3937.0),
];

/// This many entities show where a drawing lies. Its frame and its legend may lie elsewhere.
const MAX_VOTES: usize = 200;

/// The value of a header variable, which follows its name and a group code.
pub(super) fn variable<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    let header = super::groups::lines(text)
        .map(str::trim)
        .take_while(|line| *line != "ENDSEC");
    header.skip_while(|line| *line != name).nth(2)
}

fn stated_unit(text: &str) -> Option<LengthUnit> {
    let code: u8 = variable(text, "$INSUNITS")?.parse().ok()?;
    // GDAL's own header says inches whatever the drawing is in. It is a full one, but no CAD
    // program's, which would have its date.
    if code == 1 && variable(text, "$LIMMAX").is_some() && variable(text, "$TDCREATE").is_none() {
        return None;
    }
    LengthUnit::new(UNITS.iter().find(|(known, _)| *known == code)?.1)
}

/// Scales the drawing into the unit of its CRS. Without one it comes out in metres or its own feet,
/// and the options that are returned say which.
pub(crate) fn apply_unit(
    dataset: &mut Dataset,
    text: &str,
    options: &ReadOptions,
    report: &mut Report,
) -> ReadOptions {
    let mut options = options.clone();
    let crs = options.source_crs.as_ref().or(options.assumed_crs.as_ref());
    let usual = crs
        .map(|crs| crs.unit)
        .or(options.assumed_unit)
        .unwrap_or_default();
    let Some(unit) = options.source_unit.or_else(|| stated_unit(text)) else {
        if crs.is_none() && options.assumed_unit.is_none() {
            report.add(
                UNITS_ASSUMED
                    .entry("the drawing states no unit; m is assumed")
                    .mended_by(&[Setting::SourceUnit]),
            );
        }
        return options;
    };
    if let Some(crs) = crs
        && options.source_unit.is_none()
        && is_in_unit_of(crs, unit, dataset)
    {
        if unit != crs.unit {
            report.add(
                UNITS_ASSUMED
                    .entry(format!(
                        "the drawing states {unit}, and is read as coordinates of {}",
                        crs.label()
                    ))
                    .mended_by(&[Setting::SourceUnit]),
            );
        }
        return options;
    }

    let is_foot = [LengthUnit::FOOT, LengthUnit::US_SURVEY_FOOT].contains(&unit);
    let result = if crs.is_none() && is_foot {
        unit
    } else {
        usual
    };
    if crs.is_none() {
        options.assumed_unit = Some(result);
    }
    if unit != LengthUnit::METRE && options.source_unit.is_none() {
        report.add(UNIT.entry(format!("the drawing is in {unit} by its $INSUNITS; if a template has left that wrong, name the unit")).mended_by(&[Setting::SourceUnit]));
    }
    for feature in dataset
        .layers
        .iter_mut()
        .flat_map(|layer| &mut layer.features)
    {
        for vertex in feature.geometry.vertices_mut() {
            *vertex = *vertex * unit.metres() / result.metres();
        }
    }
    options
}

/// Whether the numbers are the CRS's own coordinates, whatever unit the drawing states.
fn is_in_unit_of(crs: &Crs, stated: LengthUnit, dataset: &Dataset) -> bool {
    if crs.geographic || stated == crs.unit || stated.is_other_foot(crs.unit) {
        return true;
    }
    let Ok(area) = Area::of(crs) else {
        return false;
    };
    let firsts = dataset
        .features()
        .filter_map(|feature| feature.geometry.vertices().next());
    let mut votes = 0;
    for vertex in firsts.take(MAX_VOTES) {
        let fits = |factor: f64| {
            i32::from(area.fit(crs.to_model(vertex * factor).truncate()) == Fit::Inside)
        };
        votes += fits(1.0) - fits(stated.metres() / crs.unit.metres());
    }
    votes > 0
}

/// The value of `$INSUNITS` for a unit, or zero for none.
pub(crate) fn unit_code(unit: LengthUnit) -> u8 {
    let known = UNITS
        .iter()
        .find(|(_, metres)| LengthUnit::new(*metres) == Some(unit));
    known.map_or(0, |(code, _)| *code)
}
