//! An alignment and its parts as features.

use chainage_core::{Result, number};
use chainage_model::{
    Alignment, Code, Details, Distance, Document, Law, LengthUnit, MapConversion, PlanShape,
    Profile, ProfileShape, Report, StationEquation,
};

use super::outline;
use crate::attributes::{is_design_name, put_properties, put_under};
use crate::design::{
    ALIGNMENT, CANT, DESIGN_VERSION, FRAME, PARTS, REFERENT, SEGMENT, SPEED, VERTICAL,
};
use crate::{Feature, Geometry};

/// A radius comes from a small difference of gradients, so its noise begins sooner.
const RADIUS_PLACES: i32 = 6;

/// Nanometres. Further digits of a computed length are noise.
const COMPUTED_PLACES: i32 = 9;

const FLAT: Code = Code::warning("line-without-heights");

pub(super) struct Context<'a> {
    pub(super) document: &'a Document,
    pub(super) alignment: &'a Alignment,
    /// The alignment's place in the document, from 1.
    pub(super) number: usize,
    /// From the design's coordinates to the map.
    pub(super) frame: MapConversion,
    pub(super) unit: LengthUnit,
    pub(super) tolerance: f64,
}

/// A feature with the details whose properties come after its own attributes.
type Draft<'a> = (Feature, Option<&'a Details>);

impl<'a> Context<'a> {
    /// Each feature with its kind.
    pub(super) fn features(&self, report: &mut Report) -> Result<Vec<(&'static str, Feature)>> {
        let parts = [
            self.segments()?,
            self.verticals()?,
            self.cants()?,
            self.referents(),
            self.speeds(),
        ];
        let mut whole = self.whole()?;
        for ((_, count), features) in PARTS.iter().zip(&parts) {
            whole.set(*count, features.len() as i64);
        }
        put_under(&mut whole, "project", &self.document.details);
        put_under(&mut whole, "plan", &self.alignment.plan.details);
        if self.alignment.profile().is_some() && !whole.geometry.has_heights() {
            let message = "the profile covers only part of the plan, so the line is 2D; its segments have heights";
            report.add(FLAT.entry(message).about(self.alignment.name()));
        }
        let mut features = vec![(
            ALIGNMENT,
            self.finish((whole, Some(&self.alignment.details))),
        )];
        for ((kind, _), drafts) in PARTS.into_iter().zip(parts) {
            for draft in drafts {
                features.push((kind, self.finish(draft)));
            }
        }
        Ok(features)
    }

    fn finish(&self, (mut feature, details): Draft<'_>) -> Feature {
        if let Some(details) = details {
            put_properties(&mut feature, "", &details.properties, is_design_name);
        }
        for measure in &mut feature.geometry.measures {
            *measure /= self.unit.metres();
        }
        feature
    }

    /// A feature with the attributes that all kinds have.
    fn start(
        &self,
        kind: &str,
        index: usize,
        details: &Details,
        distance: Distance,
        geometry: Geometry,
    ) -> Feature {
        let mut feature = Feature {
            geometry,
            ..Feature::default()
        };
        feature.set("kind", kind);
        feature.set(
            "id",
            details
                .id
                .clone()
                .unwrap_or_else(|| format!("{kind}@{}.{}", self.number, index + 1)),
        );
        feature
            .attributes
            .push(("name".into(), details.name.clone().into()));
        feature.set("description", details.description.clone());
        feature.set("alignment", self.alignment.name());
        feature.set("alignment_no", self.number as i64);
        if kind != ALIGNMENT {
            feature.set("index", index as i64 + 1);
            feature.set("distance", self.unit.express(distance.0));
        }
        feature.set(
            "station",
            self.computed(self.alignment.stationing.station_at(distance).0),
        );
        feature
    }

    fn stretch(
        &self,
        kind: &str,
        index: usize,
        details: &Details,
        (start, length): (Distance, f64),
        profile: Option<&Profile>,
    ) -> Result<Feature> {
        let line = outline::line(
            self.alignment,
            (start, start + length),
            profile,
            self.tolerance,
        )?;
        let mut feature = self.start(kind, index, details, start, line);
        feature.set(
            "end_station",
            self.computed(self.alignment.stationing.station_back(start + length).0),
        );
        self.lengths(&mut feature, &[("length", length)]);
        Ok(feature)
    }

    /// Sets lengths exactly. An infinite radius stays unset.
    fn lengths(&self, feature: &mut Feature, lengths: &[(&'static str, f64)]) {
        for (name, metres) in lengths.iter().filter(|(_, metres)| metres.is_finite()) {
            feature.set(*name, self.unit.express(*metres));
        }
    }

    /// A length that is only for information, without the noise of arithmetic.
    fn computed(&self, metres: f64) -> f64 {
        number::round(self.unit.express(metres), COMPUTED_PLACES)
    }

    fn whole(&self) -> Result<Feature> {
        let alignment = self.alignment;
        let mut feature = self.stretch(
            ALIGNMENT,
            0,
            &alignment.details,
            (Distance(0.0), alignment.length()),
            alignment.profile(),
        )?;
        feature.set("design_version", DESIGN_VERSION);
        let crs = self.document.georeference.crs.as_ref();
        feature.set("design_crs", crs.map(chainage_crs::to_text).transpose()?);
        if crs.is_some_and(|crs| crs.is_left_handed) {
            feature.set("axes_swapped", true);
        }
        feature.set("length_unit", self.unit.to_string());
        feature.set("tolerance", self.tolerance);
        if self.frame != MapConversion::IDENTITY {
            let MapConversion {
                origin,
                rotation,
                scale,
            } = self.frame;
            let values = origin
                .to_array()
                .map(|metres| self.unit.express(metres))
                .into_iter()
                .chain([rotation])
                .chain(scale.to_array());
            for (name, value) in FRAME.into_iter().zip(values) {
                feature.set(name, value);
            }
        }
        Ok(feature)
    }

    fn segments(&self) -> Result<Vec<Draft<'a>>> {
        let mut drafts = Vec::new();
        for (index, (start, segment)) in self.alignment.plan.placed_segments().enumerate() {
            let mut feature = self.stretch(
                SEGMENT,
                index,
                &segment.details,
                (start, segment.length),
                self.alignment.profile(),
            )?;
            feature.set("type", segment.shape.name());
            self.lengths(
                &mut feature,
                &[("start_x", segment.start.x), ("start_y", segment.start.y)],
            );
            feature.set("direction", segment.direction);
            self.lengths(
                &mut feature,
                &[
                    ("start_radius", segment.start_radius),
                    ("end_radius", segment.end_radius),
                ],
            );
            match segment.shape {
                PlanShape::Viennese(roll) => {
                    self.lengths(&mut feature, &[("gravity_height", roll.gravity_height)]);
                    feature.set("tilt_change", roll.tilt_change);
                }
                PlanShape::Parabola(parabola) => {
                    self.lengths(&mut feature, &[("ramp_length", parabola.ramp_length)]);
                    feature.set("gain", parabola.gain);
                }
                _ => {}
            }
            drafts.push((feature, Some(&segment.details)));
        }
        Ok(drafts)
    }

    fn verticals(&self) -> Result<Vec<Draft<'a>>> {
        let mut drafts = Vec::new();
        for (number, profile) in (1_i64..).zip(&self.alignment.profiles) {
            for (index, segment) in profile.segments().iter().enumerate() {
                let mut feature = self.stretch(
                    VERTICAL,
                    drafts.len(),
                    &segment.details,
                    (segment.start, segment.length),
                    Some(profile),
                )?;
                feature.set("type", segment.shape.name());
                feature.set("profile_no", number);
                self.lengths(&mut feature, &[("height", segment.height)]);
                feature.set("start_gradient", segment.start_gradient);
                feature.set("end_gradient", segment.end_gradient);
                feature.set(
                    "radius",
                    segment
                        .radius()
                        .map(|radius| number::round(self.unit.express(radius), RADIUS_PLACES)),
                );
                if let ProfileShape::Clothoid { start_share } = segment.shape {
                    feature.set("start_share", start_share);
                }
                if index == 0 {
                    put_under(&mut feature, "profile", &profile.details);
                }
                drafts.push((feature, Some(&segment.details)));
            }
        }
        Ok(drafts)
    }

    fn cants(&self) -> Result<Vec<Draft<'a>>> {
        let Some(cant) = &self.alignment.cant else {
            return Ok(Vec::new());
        };
        let mut drafts = Vec::new();
        for (index, segment) in cant.segments().iter().enumerate() {
            let mut feature = self.stretch(
                CANT,
                index,
                &segment.details,
                (segment.start, segment.length),
                self.alignment.profile(),
            )?;
            feature.set("type", segment.law.map_or("constant", Law::name));
            let from = segment.from;
            let to = segment.to;
            self.lengths(
                &mut feature,
                &[
                    ("start_left", from.left),
                    ("start_right", from.right),
                    ("end_left", to.left),
                    ("end_right", to.right),
                ],
            );
            self.lengths(
                &mut feature,
                &[
                    ("rail_head_distance", cant.rail_head_distance()),
                    ("gauge", cant.gauge.unwrap_or(f64::NAN)),
                ],
            );
            if index == 0 {
                put_under(&mut feature, "cant", &cant.details);
            }
            drafts.push((feature, Some(&segment.details)));
        }
        Ok(drafts)
    }

    fn referents(&self) -> Vec<Draft<'a>> {
        let alignment = self.alignment;
        let mut drafts = Vec::new();
        for (index, section) in alignment.stationing.sections().iter().enumerate() {
            drafts.push((self.equation(index, section), Some(&section.details)));
        }
        for referent in &alignment.referents {
            let point =
                outline::point(alignment, referent.distance, referent.offset, referent.rise);
            let mut feature = self.start(
                REFERENT,
                drafts.len(),
                &referent.details,
                referent.distance,
                point,
            );
            feature.set("type", referent.kind.name());
            let posted = referent
                .posted_station
                .map_or(f64::NAN, |station| station.0);
            self.lengths(
                &mut feature,
                &[
                    ("offset", referent.offset),
                    ("rise", referent.rise),
                    ("posted_station", posted),
                ],
            );
            drafts.push((feature, Some(&referent.details)));
        }
        drafts
    }

    /// The start of the stationing, or one of its equations.
    fn equation(&self, index: usize, section: &StationEquation) -> Feature {
        let alignment = self.alignment;
        let point = outline::point(alignment, section.distance, 0.0, 0.0);
        let mut feature = self.start(REFERENT, index, &section.details, section.distance, point);
        // Here the station is a design value, so it is exact.
        feature.attributes.pop();
        self.lengths(&mut feature, &[("station", section.ahead.0)]);
        feature.set("type", if index == 0 { "start" } else { "equation" });
        feature.set(
            "station_back",
            (index > 0)
                .then(|| self.computed(alignment.stationing.station_back(section.distance).0)),
        );
        feature.set("increasing", section.increasing);
        feature.set("prefix", section.prefix.clone());
        feature.set(
            "station_scale",
            (section.scale != 1.0).then_some(section.scale),
        );
        feature
    }

    fn speeds(&self) -> Vec<Draft<'a>> {
        let draft = |(index, speed): (usize, &chainage_model::DesignSpeed)| {
            let point = outline::point(self.alignment, speed.distance, 0.0, 0.0);
            let mut feature = self.start(SPEED, index, &Details::default(), speed.distance, point);
            feature.set("speed_kmh", speed.kmh());
            (feature, None)
        };
        self.alignment
            .speeds
            .iter()
            .enumerate()
            .map(draft)
            .collect()
    }
}
