//! An alignment from its design attributes.

use chainage_core::{Error, NOT_CONVERTED, Result, settle_segment};
use chainage_model::{
    Alignment, Cant, CantSegment, DVec2, DVec3, DesignSpeed, Details, Distance, Law, LengthUnit,
    LooseLayout, MapConversion, Parabola, Plan, PlanSegment, PlanShape, Profile, ProfileSegment,
    ProfileShape, RailHeights, Referent, ReferentKind, Report, Roll, Station, StationEquation,
    Stationing,
};

use crate::Feature;
use crate::attributes::{self, details_under, is_design_name};
use crate::design::{CANT, DESIGN_VERSION, FRAME, PARTS, REFERENT, SEGMENT, SPEED, VERTICAL};

/// A map conversion outside these bounds comes from damage, and would overflow when it is applied.
const MAX_SCALE: f64 = 1e9;
const MIN_SCALE: f64 = 1e-9;
const MAX_ORIGIN: f64 = 1e12;

/// An alignment's feature, and those of its parts in order of their index.
pub(super) struct Design<'a> {
    pub(super) whole: Row<'a>,
    pub(super) parts: Vec<Row<'a>>,
}

/// A feature whose lengths are in `unit`.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) feature: &'a Feature,
    pub(super) unit: LengthUnit,
}

impl Row<'_> {
    pub(super) fn is(&self, kind: &str) -> bool {
        self.feature.text("kind").is_some_and(|found| found == kind)
    }

    pub(super) fn place(&self) -> String {
        let text = |name| self.feature.text(name).unwrap_or_default();
        format!("{} {}", text("kind"), text("index"))
            .trim_end()
            .to_owned()
    }

    fn error(&self, cause: impl Into<String>) -> Error {
        Error::invalid(cause).at(self.place())
    }

    pub(super) fn optional(&self, name: &str) -> Result<Option<f64>> {
        let number = |value: &chainage_model::Value| {
            value
                .as_number()
                .ok_or_else(|| self.error(format!("{name} is \"{value}\", which is no number")))
        };
        self.feature.get(name).map(number).transpose()
    }

    fn number(&self, name: &str) -> Result<f64> {
        self.optional(name)?
            .ok_or_else(|| self.error(format!("the attribute {name} is missing")))
    }

    pub(super) fn optional_length(&self, name: &str) -> Result<Option<f64>> {
        Ok(self.optional(name)?.map(|value| self.unit.to_metres(value)))
    }

    pub(super) fn length(&self, name: &str) -> Result<f64> {
        Ok(self.unit.to_metres(self.number(name)?))
    }

    pub(super) fn distance(&self) -> Result<Distance> {
        self.length("distance").map(Distance)
    }

    fn kind(&self) -> String {
        self.feature
            .text("type")
            .unwrap_or_default()
            .trim()
            .to_lowercase()
    }

    fn unknown_kind(&self) -> Error {
        self.error(format!("\"{}\" is no known type", self.kind()))
    }

    fn details(&self) -> Details {
        attributes::details(self.feature, is_design_name)
    }
}

impl<'a> Design<'a> {
    pub(super) fn new(whole: &'a Feature, parts: &[&'a Feature]) -> Result<Self> {
        let version = whole.text("design_version").unwrap_or_default();
        if version.parse::<f64>() != Ok(DESIGN_VERSION as f64) {
            let cause = format!(
                "its design attributes are of version {version}, and this program knows {DESIGN_VERSION}"
            );
            return Err(Error::unsupported(cause).hint("use a newer chainage"));
        }
        let unit = whole
            .text("length_unit")
            .and_then(|symbol| LengthUnit::from_symbol(&symbol));
        let unit = unit.ok_or_else(|| Error::invalid("its length_unit is missing or unknown"))?;
        let mut parts: Vec<Row<'a>> = parts.iter().map(|feature| Row { feature, unit }).collect();
        parts.sort_by_cached_key(|row| row.number("index").map_or(i64::MAX, |index| index as i64));
        Ok(Self {
            whole: Row {
                feature: whole,
                unit,
            },
            parts,
        })
    }

    pub(super) fn rows(&self, kind: &'static str) -> impl Iterator<Item = &Row<'a>> {
        self.parts.iter().filter(move |row| row.is(kind))
    }

    /// From the design's coordinates to the map.
    pub(super) fn frame(&self) -> Result<MapConversion> {
        if self.whole.feature.get(FRAME[0]).is_none() {
            return Ok(MapConversion::IDENTITY);
        }
        let values: Vec<f64> = FRAME
            .iter()
            .map(|name| self.whole.number(name))
            .collect::<Result<_>>()?;
        let origin = DVec3::from_slice(&values) * self.whole.unit.metres();
        let rotation = values[3];
        let scale = DVec3::from_slice(&values[4..]);
        let is_possible = scale.min_element() > MIN_SCALE
            && scale.max_element() < MAX_SCALE
            && origin.length() < MAX_ORIGIN;
        if !is_possible {
            return Err(self.whole.error("its frame is impossible"));
        }
        Ok(MapConversion {
            origin,
            rotation,
            scale,
        })
    }

    /// The profiles and the cant.
    pub(super) fn layouts(&self) -> Result<LooseLayout> {
        let mut layouts = LooseLayout::default();
        let verticals: Vec<&Row<'a>> = self.rows(VERTICAL).collect();
        for rows in
            verticals.chunk_by(|a, b| a.feature.get("profile_no") == b.feature.get("profile_no"))
        {
            let mut profile = Profile::new(
                rows.iter()
                    .copied()
                    .map(profile_segment)
                    .collect::<Result<_>>()?,
            )?;
            profile.details = details_under(rows[0].feature, "profile");
            layouts.profiles.push(profile);
        }
        if let Some(first) = self.rows(CANT).next() {
            let mut cant = Cant::new(
                first.length("rail_head_distance")?,
                self.rows(CANT).map(cant_segment).collect::<Result<_>>()?,
            )?;
            cant.details = details_under(first.feature, "cant");
            cant.gauge = first.optional_length("gauge")?;
            layouts.cant = Some(cant);
        }
        Ok(layouts)
    }

    /// Whether its coordinates are in a left-handed CRS's own order, as they are without
    /// `axes_swapped`.
    pub(super) fn is_mirror_image(&self) -> bool {
        let feature = self.whole.feature;
        let is_left_handed =
            |name: String| chainage_crs::resolve_stated(&name).is_ok_and(|crs| crs.is_left_handed);
        feature.get("axes_swapped").is_none()
            && feature.text("design_crs").is_some_and(is_left_handed)
    }

    /// Whether it is a table from elsewhere. Our own output counts its parts.
    pub(super) fn is_foreign(&self) -> bool {
        self.whole.feature.get(PARTS[0].1).is_none() && self.whole.feature.geometry.is_empty()
    }

    fn plan(&self, report: &mut Report) -> Result<Plan> {
        let mut segments: Vec<PlanSegment> = self
            .rows(SEGMENT)
            .map(plan_segment)
            .collect::<Result<_>>()?;
        if self.is_foreign() {
            for (next, row) in (1..segments.len()).zip(self.rows(SEGMENT)) {
                segments[next - 1] = settle_segment(
                    segments[next - 1].clone(),
                    &segments[next],
                    row.place(),
                    report,
                );
            }
        }
        Ok(Plan::new(segments)?)
    }

    pub(super) fn alignment(&self, report: &mut Report) -> Result<Alignment> {
        let mut alignment = Alignment::new("", self.plan(report)?);
        alignment.details = self.whole.details();
        alignment.plan.details = details_under(self.whole.feature, "plan");

        let layouts = self.layouts()?;
        alignment.profiles = layouts.profiles;
        alignment.cant = layouts.cant;
        let mut equations = Vec::new();
        for row in self.rows(REFERENT) {
            if ["start", "equation"].contains(&&*row.kind()) {
                equations.push(equation(row)?);
            } else {
                alignment.referents.push(referent(row)?);
            }
        }
        alignment.stationing = Stationing::new(
            Station(self.whole.optional_length("station")?.unwrap_or(0.0)),
            equations,
        )?;
        let speed = |row: &Row<'_>| {
            Ok(DesignSpeed::from_kmh(
                row.distance()?,
                row.number("speed_kmh")?,
            ))
        };
        for row in self.rows(SPEED) {
            let details = row.details();
            let names = details.properties.iter().map(|each| each.name.as_str());
            for name in names.chain(details.name.as_ref().map(|_| "name")) {
                report.add(
                    NOT_CONVERTED
                        .entry("a design speed has no place for this attribute")
                        .about(name),
                );
            }
        }
        alignment.speeds = self.rows(SPEED).map(speed).collect::<Result<_>>()?;
        Ok(alignment)
    }
}

fn referent(row: &Row<'_>) -> Result<Referent> {
    let mut referent = Referent::new(
        ReferentKind::from_name(&row.kind()),
        row.distance()?,
        row.details(),
    );
    referent.offset = row.optional_length("offset")?.unwrap_or(0.0);
    referent.rise = row.optional_length("rise")?.unwrap_or(0.0);
    referent.posted_station = row.optional_length("posted_station")?.map(Station);
    Ok(referent)
}

fn equation(row: &Row<'_>) -> Result<StationEquation> {
    let mut equation = StationEquation::new(row.distance()?, Station(row.length("station")?));
    equation.increasing = row
        .feature
        .get("increasing")
        .and_then(|value| value.as_bool())
        != Some(false);
    equation.details = row.details();
    equation.prefix = row.feature.text("prefix");
    equation.scale = row.optional("station_scale")?.unwrap_or(1.0);
    Ok(equation)
}

fn plan_shape(row: &Row<'_>, length: f64) -> Result<PlanShape> {
    let kind = row.kind();
    let mut ramp_length = row.optional_length("ramp_length")?;
    let law = match kind.as_str() {
        "line" => return Ok(PlanShape::Line),
        "arc" => return Ok(PlanShape::Arc),
        "clothoid" => Law::Linear,
        "cubic" => {
            ramp_length.get_or_insert(length);
            Law::Linear
        }
        other => Law::from_name(other).ok_or_else(|| row.unknown_kind())?,
    };
    Ok(match (law, ramp_length) {
        (_, Some(ramp_length)) => PlanShape::Parabola(Parabola {
            law,
            ramp_length,
            gain: row.optional("gain")?.unwrap_or(1.0),
        }),
        (Law::Viennese, None) => PlanShape::Viennese(Roll {
            gravity_height: row.length("gravity_height")?,
            tilt_change: row.number("tilt_change")?,
        }),
        (_, None) => PlanShape::Spiral(law),
    })
}

fn plan_segment(row: &Row<'_>) -> Result<PlanSegment> {
    let length = row.length("length")?;
    let shape = plan_shape(row, length)?;
    let radii = [
        row.optional_length("start_radius")?,
        row.optional_length("end_radius")?,
    ];
    let needs_radius = !matches!(shape, PlanShape::Line | PlanShape::Viennese(_));
    if needs_radius && radii == [None, None] {
        return Err(row.error("the attributes start_radius and end_radius are missing"));
    }
    let start = DVec2::new(row.length("start_x")?, row.length("start_y")?);
    let radii = radii.map(|radius| radius.unwrap_or(0.0));
    let segment = PlanSegment::new(shape, start, row.number("direction")?, length, radii);
    Ok(segment.with_details(row.details()))
}

fn profile_segment(row: &Row<'_>) -> Result<ProfileSegment> {
    let shape = match &*row.kind() {
        "gradient" => ProfileShape::Gradient,
        "parabola" => ProfileShape::Parabola,
        "circle" => ProfileShape::Circle,
        "clothoid" => ProfileShape::Clothoid {
            start_share: row.number("start_share")?,
        },
        _ => return Err(row.unknown_kind()),
    };
    let gradients = [row.number("start_gradient")?, row.number("end_gradient")?];
    Ok(ProfileSegment::new(
        shape,
        row.distance()?,
        row.length("length")?,
        row.length("height")?,
        gradients,
    )
    .with_details(row.details()))
}

fn cant_segment(row: &Row<'_>) -> Result<CantSegment> {
    let law = Law::from_name(&row.kind())
        .or((row.kind() == "constant").then_some(Law::Linear))
        .ok_or_else(|| row.unknown_kind())?;
    let from = RailHeights {
        left: row.length("start_left")?,
        right: row.length("start_right")?,
    };
    let to = RailHeights {
        left: row.length("end_left")?,
        right: row.length("end_right")?,
    };
    Ok(
        CantSegment::new(law, row.distance()?, row.length("length")?, from, to)
            .with_details(row.details()),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn segment(kind: &str, radius: Option<f64>) -> Result<PlanSegment> {
        let mut feature = Feature::default();
        feature.set("type", kind);
        feature.set("length", 100.0);
        feature.set("end_radius", radius);
        for name in ["start_x", "start_y", "direction"] {
            feature.set(name, 0.0);
        }
        let unit = LengthUnit::from_symbol("ft").unwrap();
        plan_segment(&Row {
            feature: &feature,
            unit,
        })
    }

    #[test]
    fn lengths_are_read_in_the_unit_of_the_design() {
        let spiral = segment("Clothoid", Some(1000.0)).unwrap();
        assert_eq!(spiral.shape, PlanShape::Spiral(Law::Linear));
        assert!((spiral.length - 30.48).abs() < 1e-12);
        assert!((spiral.end_radius - 304.8).abs() < 1e-12);
    }

    #[test]
    fn a_curve_needs_a_known_type_and_a_radius() {
        assert!(segment("arc", None).unwrap_err().cause().contains("radius"));
        assert!(
            segment("lemniscate", Some(500.0))
                .unwrap_err()
                .cause()
                .contains("lemniscate")
        );
    }
}
