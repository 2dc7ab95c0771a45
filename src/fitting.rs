//! Fitting in the pipeline: which lines and points of a document become designs.

use chainage_analysis::{fit, join};
use chainage_core::{Error, Result};
use chainage_model::{
    Alignment, Code, DVec3, Details, Distance, Document, Member, PlanShape, Report, Station,
    Stationing,
};
use rayon::prelude::*;

const FITTED: Code = Code::note("fitted");
const MISSED: Code = Code::loss("fit-beyond-tolerance");
const JOINED: Code = Code::note("lines-joined");
const PROPERTIES_DIFFER: Code = Code::loss("joined-properties-differ");
const DESIGNED: Code = Code::note("fit-not-needed");

/// A line to fit, with its start station.
struct Line {
    details: Details,
    start: Station,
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
        lines
            .last_mut()
            .into_iter()
            .for_each(|line| line.points.extend(point));
    }
    (document.groups, document.connections) = Default::default();
    lines
}

fn joined(lines: Vec<Line>, tolerance: f64, report: &mut Report) -> Vec<Line> {
    let runs = join(
        &lines
            .iter()
            .map(|line| line.points.clone())
            .collect::<Vec<_>>(),
        tolerance,
        |a, b| lines[a].details.properties == lines[b].details.properties,
    );
    let whole = |run: &Vec<(usize, bool)>| {
        let mut line = Line {
            details: lines[run[0].0].details.clone(),
            start: lines[run[0].0].start,
            points: Vec::new(),
        };
        for &(index, backwards) in run {
            let (part, from) = (&lines[index], line.points.len());
            line.points.extend(&part.points);
            if backwards {
                line.points[from..].reverse();
            }
            line.details
                .properties
                .retain(|property| part.details.properties.contains(property));
        }
        let name = line.details.name.clone().unwrap_or_default();
        if run.len() > 1 {
            report.add(
                JOINED
                    .entry(format!(
                        "{} lines that meet end to end become one, with the first one's name and id",
                        run.len()
                    ))
                    .about(&name),
            );
        }
        if run.iter().any(|(index, _)| {
            lines[*index].details.properties.len() > line.details.properties.len()
        }) {
            report.add(
                PROPERTIES_DIFFER
                    .entry("only the properties that all the joined lines share are kept")
                    .about(name),
            );
        }
        line
    };
    runs.iter().map(whole).collect()
}

/// Replaces the document's polylines by designs. In a document of points alone, the points are the line.
pub(crate) fn apply(document: &mut Document, tolerance: f64, report: &mut Report) -> Result<()> {
    let is_point = |element: &chainage_model::Element| {
        element
            .bodies
            .iter()
            .flat_map(|body| body.shape.vertices())
            .count()
            == 1
    };
    // Other things refer to alignments by their places in the list.
    let members = document
        .elements
        .iter()
        .flat_map(|element| &element.references)
        .chain(document.groups.iter().flat_map(|group| &group.members));
    let is_tied = members
        .into_iter()
        .any(|member| matches!(member, Member::Alignment(_)))
        || document
            .elements
            .iter()
            .any(|element| element.placement.along.is_some());
    let (mut lines, mut places) = (Vec::new(), Vec::new());
    if document.alignments.is_empty()
        && document.elements.len() > 1
        && document.elements.iter().all(is_point)
    {
        lines = lines_of_points(document);
    } else if is_tied {
        places = (0..document.alignments.len())
            .filter(|index| is_polyline(&document.alignments[*index]))
            .collect();
        lines = places
            .iter()
            .map(|index| line_of(document.alignments[*index].clone()))
            .collect();
    } else {
        lines.extend(
            document
                .alignments
                .extract_if(.., |alignment| is_polyline(alignment))
                .map(line_of),
        );
        lines = joined(lines, tolerance, report);
    }
    if lines.is_empty() && document.alignments.is_empty() {
        return Err(Error::unsupported(
            "there is no line to fit, and no list of points",
        ));
    }
    if document.alignments.len() > places.len() {
        report.add(
            DESIGNED
                .entry("an alignment that has a design stays as it is")
                .times(document.alignments.len() - places.len()),
        );
    }
    let fits: Vec<_> = lines
        .par_iter()
        .map(|line| fit("", &line.points, tolerance))
        .collect();
    for (index, (line, found)) in lines.into_iter().zip(fits).enumerate() {
        let name = line.details.name.clone().unwrap_or_default();
        let mut found = found.map_err(|error| Error::from(error).at(&name))?;
        (found.alignment.details, found.alignment.stationing) =
            (line.details, Stationing::starting_at(line.start));
        let figures = |what: &str, count: usize, [largest, mean]: [f64; 2]| {
            format!(
                "{count} segments in {what}, at most {:.1} mm and RMS {:.1} mm from the points",
                largest * 1e3,
                mean * 1e3
            )
        };
        let height = found
            .height
            .zip(found.alignment.profile())
            .map(|(sizes, profile)| {
                format!("; {}", figures("height", profile.segments().len(), sizes))
            });
        report.add(
            FITTED
                .entry(
                    figures("plan", found.alignment.plan.segments().len(), found.plan)
                        + &height.unwrap_or_default(),
                )
                .about(&name),
        );
        if found.is_polyline {
            report.add(
                MISSED
                    .entry("no track follows this line, so it stays a polyline; it may double back")
                    .about(&name),
            );
        }
        for stretch in found.beyond.chunk_by(|a, b| b.0 - a.0 < 50.0) {
            let [from, to] = [stretch[0].0, stretch[stretch.len() - 1].0]
                .map(|distance| found.alignment.stationing.station_at(distance).0)
                .map(|station| Station(document.output_unit(None).express(station)));
            let size = stretch.iter().map(|(_, size)| *size).fold(0.0, f64::max);
            report.add(
                MISSED
                    .entry(format!("{} points lie beyond the tolerance", stretch.len()))
                    .about(format!("{name}, station {from} to {to}"))
                    .size(size),
            );
        }
        match places.get(index) {
            Some(place) => document.alignments[*place] = found.alignment,
            None => document.alignments.push(found.alignment),
        }
    }
    Ok(())
}
