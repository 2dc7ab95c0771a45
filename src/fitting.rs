//! Fitting in the pipeline: which lines and points of a document become designs.

use chainage_analysis::{Fit, join};
use chainage_core::{Error, Result};
use chainage_model::{
    Alignment, Code, DVec3, Details, Distance, Document, Element, LengthUnit, Member, PlanShape,
    Report, Setting, Station, Stationing,
};
use rayon::prelude::*;

const FITTED: Code = Code::note("fitted");
const MISSED: Code = Code::loss("fit-beyond-tolerance");
const NOISY: Code = Code::warning("fit-below-noise");
const JOINED: Code = Code::note("lines-joined");
const PROPERTIES_DIFFER: Code = Code::loss("joined-properties-differ");
const DESIGNED: Code = Code::note("fit-not-needed");

/// Points beyond the tolerance that lie within this many metres of one another are reported as one
/// stretch.
const ONE_STRETCH: f64 = 50.0;

/// A line to fit, with its start station.
struct Line {
    details: Details,
    start: Station,
    has_chainage: bool,
    points: Vec<DVec3>,
}

/// Whether the alignment is only a polyline, with nothing that its distances matter to.
fn is_polyline(alignment: &Alignment) -> bool {
    let is_plain = alignment.cant.is_none()
        && alignment.referents.is_empty()
        && alignment.speeds.is_empty()
        && alignment.stationing.equations().is_empty();
    let is_straight = |profile: &chainage_model::Profile| {
        profile
            .segments()
            .iter()
            .all(|segment| segment.radius().is_none())
    };
    is_plain
        && alignment.profiles.len() < 2
        && alignment.profiles.iter().all(is_straight)
        && alignment
            .plan
            .segments()
            .iter()
            .all(|segment| segment.shape == PlanShape::Line)
}

fn line_of(alignment: Alignment) -> Line {
    let places = alignment
        .plan
        .placed_segments()
        .map(|(start, _)| start)
        .chain([Distance(alignment.length())]);
    let height = |distance| {
        alignment
            .profile()
            .and_then(|profile| profile.level_at(distance))
            .map_or(f64::NAN, |level| level.height)
    };
    let points = places
        .map(|distance| {
            alignment
                .plan
                .pose_at(distance)
                .point
                .extend(height(distance))
        })
        .collect();
    Line {
        start: alignment.stationing.start().ahead,
        has_chainage: alignment.has_chainage,
        details: alignment.details,
        points,
    }
}

/// The document's points in order, with a new line wherever their attribute `alignment` changes.
fn lines_of_points(document: &mut Document) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::new();
    for element in std::mem::take(&mut document.elements) {
        let chainage = element.placement.chainage.clone().unwrap_or_default();
        let name = chainage
            .alignment
            .or(element
                .details
                .property("", "alignment")
                .map(ToString::to_string))
            .unwrap_or("Fitted line".to_owned());
        if lines
            .last()
            .is_none_or(|line| line.details.name.as_ref() != Some(&name))
        {
            lines.push(Line {
                details: Details::named(&name),
                start: chainage.station.unwrap_or_default(),
                has_chainage: chainage.station.is_some(),
                points: Vec::new(),
            });
        }
        let point = element.landmark().map(|point| {
            if element.placement.flat {
                point.with_z(f64::NAN)
            } else {
                point
            }
        });
        if let Some(line) = lines.last_mut() {
            line.points.extend(point);
        }
    }
    document.groups.clear();
    document.connections.clear();
    lines
}

/// The lines, with those that meet end to end made one.
fn joined(lines: Vec<Line>, tolerance: f64, report: &mut Report) -> Vec<Line> {
    let points: Vec<Vec<DVec3>> = lines.iter().map(|line| line.points.clone()).collect();
    let are_alike = |a: usize, b: usize| lines[a].details.properties == lines[b].details.properties;
    let runs = join(&points, tolerance, are_alike);
    runs.iter()
        .map(|run| whole_run(&lines, run, report))
        .collect()
}

/// One line from a run: each part's index, and whether it runs backwards.
fn whole_run(lines: &[Line], run: &[(usize, bool)], report: &mut Report) -> Line {
    let first = &lines[run[0].0];
    let mut line = Line {
        details: first.details.clone(),
        start: first.start,
        has_chainage: first.has_chainage,
        points: Vec::new(),
    };
    let mut most_properties = 0;
    for &(index, backwards) in run {
        let part = &lines[index];
        if backwards {
            line.points.extend(part.points.iter().rev());
        } else {
            line.points.extend(&part.points);
        }
        line.details
            .properties
            .retain(|property| part.details.properties.contains(property));
        most_properties = most_properties.max(part.details.properties.len());
    }

    let name = line.details.name.clone().unwrap_or_default();
    if run.len() > 1 {
        let message = format!(
            "{} lines that meet end to end become one, with the first one's name and id",
            run.len()
        );
        report.add(JOINED.entry(message).about(&name));
    }
    if most_properties > line.details.properties.len() {
        let message = "only the properties that all the joined lines share are kept";
        report.add(PROPERTIES_DIFFER.entry(message).about(name));
    }
    line
}

/// Replaces the document's polylines by designs. In a document of points alone, the points are the
/// line. The design follows the points within `tolerance` metres, or the report says where not.
///
/// ```
/// use chainage::model::*;
///
/// let on_arc = |step: i32| (DVec2::from_angle(f64::from(step) / 100.0) * 500.0).extend(f64::NAN);
/// let survey: Vec<DVec3> = (0..60).map(on_arc).collect();
/// let mut document = Document::default();
/// document.alignments.push(Alignment::from_polyline("Survey", &survey)?);
///
/// chainage::fit(&mut document, 0.01, &mut Report::new())?;
/// let radius = document.alignments[0].plan.segments()[0].start_radius;
/// assert!((radius - 500.0).abs() < 0.01);
/// # Ok::<(), chainage::Error>(())
/// ```
pub fn fit(document: &mut Document, tolerance: f64, report: &mut Report) -> Result<()> {
    // The indices of the alignments whose fits take their places.
    let mut places = Vec::new();
    let lines = if is_list_of_points(document) {
        lines_of_points(document)
    } else if refers_to_alignments(document) {
        let alignments = &document.alignments;
        places.extend((0..alignments.len()).filter(|index| is_polyline(&alignments[*index])));
        places
            .iter()
            .map(|index| line_of(alignments[*index].clone()))
            .collect()
    } else {
        let polylines = document
            .alignments
            .extract_if(.., |alignment| is_polyline(alignment));
        joined(polylines.map(line_of).collect(), tolerance, report)
    };
    if lines.is_empty() && document.alignments.is_empty() {
        return Err(Error::unsupported(
            "there is no line to fit, and no list of points",
        ));
    }
    let designed = document.alignments.len() - places.len();
    if designed > 0 {
        report.add(
            DESIGNED
                .entry("an alignment that has a design stays as it is")
                .times(designed),
        );
    }

    let fits: Vec<_> = lines
        .par_iter()
        .map(|line| chainage_analysis::fit("", &line.points, tolerance))
        .collect();
    for (index, (line, found)) in lines.into_iter().zip(fits).enumerate() {
        let name = line.details.name.clone().unwrap_or_default();
        let mut found = found.map_err(|error| Error::from(error).at(&name))?;
        found.alignment.details = line.details;
        found.alignment.has_chainage = line.has_chainage;
        found.alignment.stationing = Stationing::starting_at(line.start);
        report_fit(&found, &name, document.output_unit(None), report);
        match places.get(index) {
            Some(place) => document.alignments[*place] = found.alignment,
            None => document.alignments.push(found.alignment),
        }
    }
    Ok(())
}

fn is_list_of_points(document: &Document) -> bool {
    let is_point = |element: &Element| {
        element
            .bodies
            .iter()
            .flat_map(|body| body.shape.vertices())
            .count()
            == 1
    };
    document.alignments.is_empty()
        && document.elements.len() > 1
        && document.elements.iter().all(is_point)
}

/// Whether anything names an alignment by its index, which joining lines would change.
fn refers_to_alignments(document: &Document) -> bool {
    let references = document
        .elements
        .iter()
        .flat_map(|element| &element.references);
    let members = document.groups.iter().flat_map(|group| &group.members);
    references
        .chain(members)
        .any(|member| matches!(member, Member::Alignment(_)))
        || document
            .elements
            .iter()
            .any(|element| element.placement.along.is_some() || element.placement.span.is_some())
}

fn report_fit(found: &Fit, name: &str, unit: LengthUnit, report: &mut Report) {
    let figures = |what: &str, count: usize, [largest, mean]: [f64; 2]| {
        format!(
            "{count} segments in {what}, at most {:.1} mm and RMS {:.1} mm from the points",
            largest * 1e3,
            mean * 1e3
        )
    };
    let mut message = figures("plan", found.alignment.plan.segments().len(), found.plan);
    if let Some(sizes) = found.height
        && let Some(profile) = found.alignment.profile()
    {
        message += "; ";
        message += &figures("height", profile.segments().len(), sizes);
    }
    report.add(FITTED.entry(message).about(name));

    if let Some(noise) = found.noise {
        let message = format!(
            "the tolerance lies below the points' noise, which has a standard deviation of {:.1} mm, so the design follows their course; choose about five times that",
            noise * 1e3
        );
        report.add(
            NOISY
                .entry(message)
                .about(name)
                .mended_by(&[Setting::Tolerance]),
        );
    }
    if found.is_polyline {
        let message = "no track follows this line, so it stays a polyline; it may double back";
        report.add(MISSED.entry(message).about(name));
    }
    let station =
        |distance| Station(unit.express(found.alignment.stationing.station_at(distance).0));
    for stretch in found.beyond.chunk_by(|a, b| b.0 - a.0 < ONE_STRETCH) {
        let from = station(stretch[0].0);
        let to = station(stretch[stretch.len() - 1].0);
        let size = stretch.iter().map(|(_, size)| *size).fold(0.0, f64::max);
        let entry = MISSED.entry(format!("{} points lie beyond the tolerance", stretch.len()));
        report.add(
            entry
                .about(format!("{name}, station {from} to {to}"))
                .size(size),
        );
    }
}
