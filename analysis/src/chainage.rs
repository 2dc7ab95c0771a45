//! Placing elements by their station and offset.

use std::collections::{BTreeSet, HashMap};

use chainage_model::{
    Alignment, Along, Chainage, Code, DAffine3, DMat3, DVec2, DVec3, Distance, Document, Element,
    InvalidGeometry, LengthUnit, MILLIMETRE, Property, Report, Setting, Shape, Span, StatedSpan,
};

use crate::Locator;

const UNPLACED: Code = Code::warning("station-not-found");
const DISAGREES: Code = Code::warning("station-disagrees");
const AMBIGUOUS: Code = Code::warning("station-ambiguous");
const PREFIXES: Code = Code::warning("station-prefixes");
const FAR_FROM_PROFILE: Code = Code::warning("height-far-from-profile");

/// Nothing that belongs to a track lies this many metres above or below it.
const FARTHEST: f64 = 100.0;

const HEIGHT_FROM_PROFILE: Code = Code::note("height-from-profile");

/// A point this near to the place that its station names is that place, and is the more exact of
/// the two.
const AGREEMENT: f64 = 0.1;

/// Among more alignments than this, only the one nearest to an element is tried for its station.
const MANY_ALIGNMENTS: usize = 100;

/// The properties in which a place along an alignment stays when no alignment has it.
pub(crate) const UNPLACED_PROPERTIES: [&str; 3] = ["alignment", "station", "offset"];

/// Ties every element that has a [`Chainage`] to its alignment.
///
/// An element with no geometry, or only a point, goes where its station says. Lines and polygons
/// stay where they are. What has no heights is put on the profile. A station that names no place
/// stays as a property.
pub fn place_by_chainage(
    document: &mut Document,
    report: &mut Report,
) -> Result<(), InvalidGeometry> {
    if document.elements.iter().all(|element| {
        element.placement.chainage.is_none() && element.placement.stated_span.is_none()
    }) {
        return Ok(());
    }
    let tracks = Tracks {
        alignments: &document.alignments,
        locator: Locator::new(&document.alignments)?,
        by_name: by_name(&document.alignments),
    };
    let mut prefixes = BTreeSet::new();
    for element in &mut document.elements {
        if let Some(stated) = element.placement.stated_span.take() {
            keep_prefix(element, &stated.ends[0], &mut prefixes);
            tracks.add_span(element, *stated, document.length_unit, report)?;
        }
        let Some(chainage) = element.placement.chainage.take() else {
            continue;
        };
        keep_prefix(element, &chainage, &mut prefixes);
        match tracks.find(element, &chainage, report) {
            Ok(along) => tracks.place(element, along, &chainage, report),
            Err(failure) => {
                failure.report(element, report);
                keep_as_properties(element, chainage, document.length_unit);
            }
        }
    }
    let has_prefixes = |each: &Alignment| {
        each.stationing
            .sections()
            .iter()
            .any(|section| section.prefix.is_some())
    };
    if prefixes.len() > 1 && !document.alignments.iter().any(has_prefixes) {
        let names = Vec::from_iter(prefixes).join(", ");
        report.add(PREFIXES.entry(format!("the stations have the prefixes {names}, and no alignment has any, so they are taken as one chainage")));
    }
    Ok(())
}

fn by_name(alignments: &[Alignment]) -> HashMap<&str, Vec<usize>> {
    let mut indices: HashMap<&str, Vec<usize>> = HashMap::new();
    for (index, alignment) in alignments.iter().enumerate() {
        let name = alignment.name().trim();
        let id = alignment
            .details
            .id
            .as_deref()
            .map(str::trim)
            .filter(|id| *id != name);
        for key in [name].into_iter().chain(id) {
            indices.entry(key).or_default().push(index);
        }
    }
    indices
}

fn keep_prefix(element: &mut Element, chainage: &Chainage, seen: &mut BTreeSet<String>) {
    if let Some(prefix) = &chainage.prefix {
        element
            .details
            .properties
            .push(Property::new("", "prefix", prefix.as_str()));
        seen.insert(prefix.clone());
    }
}

fn keep_as_properties(element: &mut Element, chainage: Chainage, unit: LengthUnit) {
    let [alignment, station, offset] = UNPLACED_PROPERTIES;
    let properties = &mut element.details.properties;
    if let Some(name) = chainage.alignment {
        properties.push(Property::new("", alignment, name));
    }
    if let Some(place) = chainage.station {
        properties.push(Property::new("", station, unit.express(place.0)));
    }
    if let Some(metres) = chainage.offset {
        properties.push(Property::new("", offset, unit.express(metres)));
    }
    let rest = [
        ("distance", chainage.distance.map(|distance| distance.0)),
        ("rise", chainage.rise),
        ("z", chainage.height),
    ];
    for (name, metres) in rest {
        properties.extend(metres.map(|metres| Property::new("", name, unit.express(metres))));
    }
    if chainage.rotation != 0.0 {
        properties.push(Property::new("", "rotation", chainage.rotation));
    }
}

/// The middle of the element's vertices.
fn middle(element: &Element) -> Option<DVec3> {
    let mut sum = DVec3::ZERO;
    let mut count = 0.0;
    for body in element.placed_bodies() {
        for vertex in body.shape.vertices() {
            sum += body.transform.transform_point3(vertex);
            count += 1.0;
        }
    }
    (count > 0.0).then(|| sum / count)
}

/// Why a station names no place.
struct NotFound {
    cause: String,
    settings: &'static [Setting],
}

impl NotFound {
    fn because(cause: &str) -> Self {
        Self {
            cause: cause.to_owned(),
            settings: &[],
        }
    }

    fn no_alignment(name: Option<&str>) -> Self {
        let which = name.map_or("for its station".to_owned(), |name| format!("\"{name}\""));
        Self {
            cause: format!("there is no alignment {which} in the merged inputs"),
            settings: &[Setting::Merge],
        }
    }

    fn report(&self, element: &Element, report: &mut Report) {
        let result = if element.placement.frame.is_some() {
            "its coordinates are used"
        } else {
            "it has no place"
        };
        let entry = UNPLACED.entry(format!("{}, so {result}", self.cause));
        report.add(entry.about(element.name()).mended_by(self.settings));
    }
}

/// The document's alignments, with their spatial index.
struct Tracks<'a> {
    alignments: &'a [Alignment],
    locator: Locator<'a>,
    /// The indices of the alignments with each name or id.
    by_name: HashMap<&'a str, Vec<usize>>,
}

impl Tracks<'_> {
    /// The place that the chainage names. Of several, it is the nearest to the element's geometry
    /// or distance.
    fn find(
        &self,
        element: &Element,
        chainage: &Chainage,
        report: &mut Report,
    ) -> Result<Along, NotFound> {
        let name = chainage.alignment.as_deref();
        let middle = middle(element).map(DVec3::truncate);
        let candidates = self.candidates(name, middle);
        if candidates.is_empty() {
            return Err(NotFound::no_alignment(name));
        }

        let mut places = self.places(&candidates, chainage);
        let misfit = |along: &Along| match (middle, chainage.distance) {
            (Some(point), _) => {
                let pose = self.alignments[along.alignment]
                    .plan
                    .pose_at(along.distance);
                point.distance(pose.point + pose.tangent().perp() * along.offset)
            }
            (None, Some(distance)) => (distance - along.distance).abs(),
            (None, None) => 0.0,
        };
        places.sort_by(|a, b| misfit(a).total_cmp(&misfit(b)));
        let [first, others @ ..] = &places[..] else {
            return Err(NotFound::because("its station is not on the alignment"));
        };

        if middle.is_none() && !others.is_empty() {
            if others
                .iter()
                .any(|other| other.alignment != first.alignment)
            {
                return Err(NotFound::because(
                    "its station is on several alignments, and no attribute \"alignment\" says which",
                ));
            }
            if chainage.distance.is_none() {
                let message = "its station names several places, and the first is taken; \
                               an attribute \"distance\" would choose";
                report.add(AMBIGUOUS.entry(message).about(element.name()));
            }
        }
        Ok(*first)
    }

    /// The indices of the alignments that an element near `middle` may mean by `name`.
    fn candidates(&self, name: Option<&str>, middle: Option<DVec2>) -> Vec<usize> {
        let all = 0..self.alignments.len();
        if let Some(name) = name {
            return self.by_name.get(name.trim()).cloned().unwrap_or_default();
        }
        if all.len() > MANY_ALIGNMENTS
            && let Some(nearest) = middle.and_then(|point| self.locator.nearest(point))
        {
            return vec![nearest.alignment];
        }
        all.collect()
    }

    /// Every place on these alignments that the chainage names.
    fn places(&self, indices: &[usize], chainage: &Chainage) -> Vec<Along> {
        let mut places = Vec::new();
        for &index in indices {
            for distance in self.alignments[index].distances_of(chainage) {
                places.push(Along::new(index, distance, chainage.offset.unwrap_or(0.0)));
            }
        }
        places
    }

    /// Gives the element its span, and the line along that if it is its shape.
    fn add_span(
        &self,
        element: &mut Element,
        stated: StatedSpan,
        unit: LengthUnit,
        report: &mut Report,
    ) -> Result<(), InvalidGeometry> {
        // A shape may reach anywhere along a span, and so does not show which place an end means.
        let shapeless = Element::new(element.details.clone(), Default::default(), element.role);
        let [from, mut to] = stated.ends;
        let start = self.find(&shapeless, &from, report);
        if let Ok(start) = &start
            && to.alignment.is_none()
        {
            to.alignment = Some(self.alignments[start.alignment].name().to_owned());
        }
        let span = match (start, self.find(&shapeless, &to, report)) {
            (Ok(start), Ok(end)) => Span::new(start, end),
            (Err(failure), _) | (_, Err(failure)) => {
                failure.report(element, report);
                keep_as_properties(element, from, unit);
                let end = to
                    .station
                    .map(|station| Property::new("", "end_station", unit.express(station.0)));
                element.details.properties.extend(end);
                return Ok(());
            }
        };
        element.placement.span = Some(Box::new(span));
        if !stated.is_shape {
            return Ok(());
        }

        let mut line = span.line(self.alignments, from.rise.unwrap_or(0.0), MILLIMETRE)?;
        let is_flat = from.height.is_none() && line.iter().any(|point| point.z.is_nan());
        for point in &mut line {
            point.z = from.height.unwrap_or(if is_flat { 0.0 } else { point.z });
        }
        let frame = DAffine3::from_translation(line[0]);
        let mut shape = Shape::default();
        shape.lines.push(line);
        shape.transform(&frame.inverse());
        element.bodies.push(shape.into());
        element.placement.frame = Some(frame);
        element.placement.along = Some(span.start);
        element.placement.flat = is_flat;
        Ok(())
    }

    fn place(
        &self,
        element: &mut Element,
        mut along: Along,
        chainage: &Chainage,
        report: &mut Report,
    ) {
        let alignment = &self.alignments[along.alignment];
        let Some(mut origin) = self.origin(element, &mut along, chainage, report) else {
            return;
        };

        let old_frame = element.placement.frame;
        let is_flat = old_frame.is_none() || element.placement.flat;
        let has_profile = alignment
            .profile()
            .is_some_and(|profile| profile.level_at(along.distance).is_some());
        match old_frame {
            Some(old) if !is_flat => origin.z = old.translation.z,
            _ if chainage.height.is_some() => {
                let height = chainage.height.unwrap_or_default();
                if has_profile && (height - origin.z).abs() > FARTHEST {
                    let message = "its height is read as one above the datum, and lies far from the profile; a height above the rail is a rise";
                    report.add(
                        FAR_FROM_PROFILE
                            .entry(message)
                            .about(element.name())
                            .size(height - origin.z)
                            .mended_by(&[Setting::Columns]),
                    );
                }
                origin.z = height;
            }
            _ if !has_profile => origin.z = 0.0,
            Some(_) => report.add(
                HEIGHT_FROM_PROFILE
                    .entry("it has a station and no height, so it is put on the profile"),
            ),
            None => {}
        }

        let turn = alignment.plan.pose_at(along.distance).direction + chainage.rotation;
        let frame = DAffine3::from_mat3_translation(DMat3::from_rotation_z(turn), origin);
        if let Some(old) = old_frame
            && !element.is_at_most_a_point()
        {
            // Lines and polygons stay where they are in plan, though their frame moves.
            let lift = DAffine3::from_translation(DVec3::Z * (origin.z - old.translation.z));
            let kept = frame.inverse() * lift * old;
            for body in &mut element.bodies {
                body.transform = kept * body.transform;
            }
        }
        element.placement.frame = Some(frame);
        element.placement.along = Some(along);
        element.placement.flat = is_flat && !has_profile && chainage.height.is_none();
    }

    /// Where the element's origin goes. A point that agrees with `along` is the more exact, and
    /// corrects it.
    ///
    /// It is `None` for a point that is better left as it is.
    fn origin(
        &self,
        element: &Element,
        along: &mut Along,
        chainage: &Chainage,
        report: &mut Report,
    ) -> Option<DVec3> {
        let alignment = &self.alignments[along.alignment];
        let point_at = |along: &Along| {
            let beside = DVec3::new(0.0, along.offset, chainage.rise.unwrap_or(0.0));
            alignment
                .frame_at(along.distance, false)
                .transform_point3(beside)
        };
        let (Some(point), true) = (middle(element), element.is_at_most_a_point()) else {
            return Some(point_at(along));
        };
        let Some(found) = self.locator.on(along.alignment, point.truncate()) else {
            return Some(point_at(along));
        };

        along.offset = chainage.offset.unwrap_or(found.offset);
        let stated = point_at(along);
        let apart = stated.truncate().distance(point.truncate());
        if apart <= AGREEMENT {
            along.distance = Distance(found.distance.0.clamp(0.0, alignment.length()));
            along.offset = found.offset;
            return Some(point.with_z(point_at(along).z));
        }
        // Outside a kink, one station and offset name a whole arc of points.
        if (found.distance - along.distance).hypot(found.offset - along.offset) <= AGREEMENT {
            return None;
        }
        let message = "its point lies elsewhere than its station and offset, which are used";
        report.add(DISAGREES.entry(message).about(element.name()).size(apart));
        Some(stated)
    }
}
