//! Stationing, kilometre posts and design speeds, as referents.

use chainage_model::{
    Alignment, Along, DVec3, Details, Distance, Plan, Pose, Property, Referent, ReferentKind,
    Report, Station,
};

use crate::names::{self, LENGTH, REFERENTS, STATIONING};
use crate::step::{Enumeration, Id};
use crate::write::file::File;
use crate::write::object::{Object, filler, kept_attribute, own, own_length};
use crate::write::spans::{Mark, is_at};

/// A distance within this many metres of a joint is on it.
const ON_JOINT: f64 = 1e-9;

fn station(name: &str, station: Station) -> Property {
    Property::new(STATIONING, name, station.0).measuring(LENGTH)
}

/// The pose at a distance. At a joint it is the end of the segment behind, as other programs have
/// it.
fn pose_from_behind(plan: &Plan, distance: Distance) -> Pose {
    let (start, segment) = plan.segment_at(Distance(distance.0 - ON_JOINT));
    if (distance - start - segment.length).abs() <= ON_JOINT {
        segment.end()
    } else {
        plan.pose_at(distance)
    }
}

/// Each referent with its extra properties, in order of distance.
fn all(alignment: &Alignment, span_ends: &[Along]) -> Vec<(Referent, Vec<Property>)> {
    let stationing = &alignment.stationing;
    let mut all = Vec::new();
    let falls = stationing
        .sections()
        .iter()
        .any(|section| !section.increasing);
    for (index, section) in stationing.sections().iter().enumerate() {
        let mut details = section.details.clone();
        details.name.get_or_insert_with(|| {
            format!(
                "{}{}",
                section.prefix.as_deref().unwrap_or(""),
                section.ahead
            )
        });
        let mut extra = vec![station("Station", section.ahead)];
        if let Some(before) = stationing.sections()[..index].last() {
            let back = before.unscaled_station_at(section.distance);
            extra.push(station("IncomingStation", back));
        }
        if falls {
            extra.push(Property::new(
                STATIONING,
                "HasIncreasingStation",
                section.increasing,
            ));
        }
        if let Some(prefix) = &section.prefix {
            extra.push(own("StationPrefix", prefix.as_str()));
        }
        if section.scale != 1.0 {
            extra.push(own("StationScale", section.scale));
        }
        all.push((
            Referent::new(ReferentKind::Station, section.distance, details),
            extra,
        ));
    }
    for referent in &alignment.referents {
        let mut extra = vec![station("Station", stationing.station_at(referent.distance))];
        extra.extend(
            referent
                .posted_station
                .map(|posted| own_length("PostedStation", posted.0)),
        );
        let mut referent = referent.clone();
        referent
            .details
            .name
            .get_or_insert_with(|| stationing.station_at(referent.distance).to_string());
        all.push((referent, extra));
    }
    for end in span_ends {
        if !alignment
            .referents
            .iter()
            .any(|each| is_at(end, each.distance.0, each.offset))
        {
            let there = stationing.station_at(end.distance);
            let mut referent = Referent::new(
                ReferentKind::Position,
                end.distance,
                Details::named(&there.to_string()),
            );
            referent.offset = end.offset;
            all.push((referent, vec![station("Station", there), filler()]));
        }
    }
    for speed in &alignment.speeds {
        let referent = Referent::new(
            ReferentKind::Other,
            speed.distance,
            Details::named(&format!("{} km/h", speed.kmh())),
        );
        all.push((
            referent,
            vec![own("DesignSpeed", speed.speed).measuring("IfcLinearVelocityMeasure")],
        ));
    }
    all.sort_by(|a, b| a.0.distance.0.total_cmp(&b.0.distance.0));
    all
}

impl File<'_> {
    /// Writes the referents of `owner` along the plan's `curve`. A child alignment has no
    /// `span_ends`, and gets only the start, as a filler. It returns those that may be a span's
    /// ends.
    pub(super) fn referents(
        &mut self,
        alignment: &Alignment,
        owner: &Object,
        curve: Id,
        span_ends: Option<&[Along]>,
        report: &mut Report,
    ) -> Vec<Mark> {
        let mut referents = all(alignment, span_ends.unwrap_or_default());
        if span_ends.is_none() {
            let start = Referent::new(
                ReferentKind::Station,
                Distance(0.0),
                Details::named("Start"),
            );
            referents = vec![(
                start,
                vec![
                    station("Station", alignment.stationing.start().ahead),
                    filler(),
                ],
            )];
        }
        let mut ids = Vec::new();
        for (index, (referent, extra)) in referents.iter().enumerate() {
            let original = self.original_marker(&referent.details, alignment);
            let shape = original.as_ref().and_then(|geometry| geometry.shape);
            let placement = match original.and_then(|geometry| geometry.placement) {
                Some(placement) => placement,
                None => self.referent_placement(alignment, referent, curve),
            };
            let key = format!("{}/referent/{index}", owner.guid);
            ids.push(self.referent(referent, extra, (placement, shape), &key, report));
        }
        let key = format!("{}/referents", owner.guid);
        self.decompose("IfcRelNests", &key, owner.id, &ids);
        self.relate(
            "IfcRelPositions",
            &key,
            ("RelatingPositioningElement", owner.id),
            ("RelatedProducts", &ids),
        );
        let mut marks = Vec::new();
        for ((referent, extra), id) in referents.iter().zip(ids) {
            if extra.contains(&filler())
                || alignment
                    .referents
                    .iter()
                    .any(|each| each.distance == referent.distance && each.kind == referent.kind)
            {
                marks.push(Mark {
                    distance: referent.distance.0,
                    offset: referent.offset,
                    id,
                });
            }
        }
        marks
    }

    fn referent(
        &mut self,
        referent: &Referent,
        extra: &[Property],
        (placement, shape): (Id, Option<Id>),
        key: &str,
        report: &mut Report,
    ) -> Id {
        let kind = names::word_for(&REFERENTS, referent.kind);
        let is_speed = extra.iter().any(|property| property.name == "DesignSpeed");
        let object_type = kept_attribute(&referent.details, "ObjectType")
            .or(is_speed.then(|| "DesignSpeed".to_owned()));
        let kind = Enumeration(kind.unwrap_or(if object_type.is_some() {
            "USERDEFINED"
        } else {
            "NOTDEFINED"
        }));
        let attributes = [
            ("ObjectPlacement", &placement as _),
            ("Representation", &shape as _),
            ("PredefinedType", &kind as _),
            ("ObjectType", &object_type as _),
        ];

        self.object(
            "IfcReferent",
            key,
            (&referent.details, extra),
            &attributes,
            report,
        )
        .id
    }

    fn referent_placement(&mut self, alignment: &Alignment, referent: &Referent, curve: Id) -> Id {
        let on_plan = referent.distance.0.clamp(0.0, alignment.length());
        let pose = pose_from_behind(&alignment.plan, referent.distance);
        let point = (pose.point + pose.tangent().perp() * referent.offset).extend(referent.rise);
        let fallback = self.frame_at(point, DVec3::Z, pose.tangent().extend(0.0));
        let offsets = [
            referent.offset,
            referent.rise,
            referent.distance.0 - on_plan,
        ];
        self.linear_placement(curve, on_plan, offsets, [DVec3::Z, DVec3::X], fallback)
    }
}
