//! What both pictures show, in map coordinates and the output's unit.

use std::collections::HashMap;

use chainage_core::{Result, TargetCrs, WriteOptions, map, number};
use chainage_features::Feature;
use chainage_model::{
    Alignment, DVec3, Distance, Document, LengthUnit, PlanShape, Report, Station, Value,
};
use serde::Serialize;

/// The colours of straights, arcs and transitions, and then of classes of element in turn.
const SEGMENT_COLOURS: [&str; 3] = ["#1f2d3d", "#d6452f", "#e8a317"];
const CLASS_COLOURS: [&str; 8] = [
    "#3b7ea1", "#8a6d4b", "#4c9a6a", "#8b5fa8", "#c0607f", "#5aa5a8", "#9a9a3c", "#6c7a89",
];

#[derive(Serialize)]
pub(crate) struct Scene {
    pub(crate) title: String,
    pub(crate) crs: Option<String>,
    pub(crate) unit: String,
    metres: f64,
    /// West, south, east and north.
    pub(crate) bounds: [f64; 4],
    pub(crate) tracks: Vec<Track>,
    pub(crate) things: Vec<Thing>,
    /// Each class with its colour.
    pub(crate) classes: Vec<(String, &'static str)>,
    pub(crate) colours: [&'static str; 3],
    /// The names of attributes, which things refer to by index.
    names: Vec<String>,
}

#[derive(Serialize)]
pub(crate) struct Track {
    pub(crate) name: String,
    pub(crate) rows: Vec<Row>,
    /// Station, x, y and direction of every hundredth.
    pub(crate) ticks: Vec<[f64; 4]>,
}

/// Distance, station, x, y, height, curvature, cant in millimetres, and the index of the segment's colour.
#[derive(Serialize)]
pub(crate) struct Row(
    f64,
    f64,
    pub(crate) f64,
    pub(crate) f64,
    Option<f64>,
    f64,
    Option<f64>,
    pub(crate) usize,
);

#[derive(Serialize)]
pub(crate) struct Thing {
    pub(crate) class: usize,
    /// 0 for points, 1 for lines and 2 for rings.
    pub(crate) dimension: usize,
    pub(crate) paths: Vec<Vec<[f64; 2]>>,
    attributes: Vec<(usize, String)>,
}

fn track(alignment: &Alignment, unit: LengthUnit) -> Result<Track> {
    let (length, shown) = (alignment.length(), |metres: f64| {
        number::round(unit.express(metres), 3)
    });
    let mut distances: Vec<f64> = alignment
        .flatten(
            (Distance(0.0), Distance(length)),
            alignment.profile(),
            0.005,
        )?
        .into_iter()
        .map(|(distance, _)| distance.0)
        .collect();
    let ramps = alignment
        .cant
        .iter()
        .flat_map(|cant| cant.segments())
        .map(|segment| (segment.start, segment.length, segment.law.is_some()));
    for (start, length, is_ramp) in ramps.chain(
        alignment
            .plan
            .placed_segments()
            .map(|(start, segment)| (start, segment.length, segment.shape.law().is_some())),
    ) {
        let steps = if is_ramp { 12 } else { 1 };
        distances.extend(
            (0..steps)
                .map(|step| start.0 + length * f64::from(step) / f64::from(steps))
                .chain([start.0 + length - 1e-5]),
        );
    }
    distances.extend(
        alignment
            .stationing
            .equations()
            .iter()
            .flat_map(|equation| [equation.distance.0 - 1e-5, equation.distance.0]),
    );
    distances.sort_by(f64::total_cmp);
    distances.dedup();
    let row = |sample: chainage_model::Sample| {
        let shape = alignment.plan.segment_at(sample.distance).1.shape;
        let colour = [PlanShape::Line, PlanShape::Arc]
            .iter()
            .position(|known| *known == shape)
            .unwrap_or(2);
        let (height, cant) = (
            sample.level.map(|level| shown(level.height)),
            sample
                .cant
                .map(|rails| number::round(rails.difference() * 1e3, 1)),
        );
        Row(
            shown(sample.distance.0),
            shown(sample.station.0),
            shown(sample.point.x),
            shown(sample.point.y),
            height,
            number::round(sample.curvature * unit.metres(), 10),
            cant,
            colour,
        )
    };
    let (step, mut ticks) = (
        unit.to_metres(100.0) * (length / unit.to_metres(1e6)).max(1.0).ceil(),
        Vec::new(),
    );
    let ends = alignment
        .stationing
        .equations()
        .iter()
        .map(|equation| equation.distance)
        .chain([Distance(length)]);
    for (section, end) in alignment.stationing.sections().iter().zip(ends) {
        let [a, b] = [
            section.ahead.0 / step,
            section.station_at(Distance(end.0.min(length))).0 / step,
        ];
        for station in
            (a.min(b).ceil() as i64..=a.max(b).floor() as i64).map(|count| count as f64 * step)
        {
            let pose = alignment
                .plan
                .pose_at(section.distance_at(Station(station)));
            ticks.push([
                shown(station),
                shown(pose.point.x),
                shown(pose.point.y),
                number::round(pose.direction, 4),
            ]);
        }
    }
    Ok(Track {
        name: alignment.name().to_owned(),
        rows: distances
            .into_iter()
            .filter_map(|distance| alignment.sample(Distance(distance)))
            .map(row)
            .collect(),
        ticks,
    })
}

impl Scene {
    pub(crate) fn of(
        document: &Document,
        options: &WriteOptions,
        report: &mut Report,
    ) -> Result<Self> {
        let document = map::on_one_map(document, options, report)?;
        let mut options = options.clone();
        (options.target_crs, options.units) = (
            TargetCrs::Native,
            options
                .units
                .filter(|_| document.georeference.crs.is_none()),
        );
        let (unit, crs) = (
            document.output_unit(options.units),
            document
                .georeference
                .crs
                .as_ref()
                .map(|crs| crs.name.clone()),
        );
        let dataset =
            chainage_features::to_dataset(&document, &Default::default(), &options, report)?;
        let tracks = map::alignments_on_map(&document, report)?
            .iter()
            .map(|alignment| track(alignment, unit))
            .collect::<Result<_>>()?;
        let title = document
            .details
            .name
            .clone()
            .or(document
                .alignments
                .first()
                .map(|first| first.name().to_owned()))
            .unwrap_or("Model".to_owned());
        let mut scene = Self {
            title,
            crs,
            unit: unit.to_string(),
            metres: unit.metres(),
            bounds: [0.0, 0.0, 1.0, 1.0],
            tracks,
            things: Vec::new(),
            classes: Vec::new(),
            colours: SEGMENT_COLOURS,
            names: Vec::new(),
        };
        let mut numbers = HashMap::new();
        dataset
            .features()
            .filter(|feature| feature.get("alignment_no").is_none())
            .for_each(|feature| scene.add(feature, &mut numbers));
        // Wide things lie under narrow ones.
        let size = |thing: &Thing| {
            if thing.dimension == 2 {
                width(thing) * thing.paths.len() as f64
            } else {
                0.0
            }
        };
        scene
            .things
            .sort_by_cached_key(|thing| -(size(thing) * 1e3) as i64);
        let points = scene
            .tracks
            .iter()
            .flat_map(|track| &track.rows)
            .map(|row| [row.2, row.3])
            .chain(
                scene
                    .things
                    .iter()
                    .flat_map(|thing| thing.paths.iter().flatten().copied()),
            );
        scene.bounds = corners(points).unwrap_or(scene.bounds);
        Ok(scene)
    }

    fn add<'a>(&mut self, feature: &'a Feature, numbers: &mut HashMap<&'a str, usize>) {
        let flat = |points: &Vec<DVec3>| {
            points
                .iter()
                .map(|point| [point.x, point.y].map(|coordinate| number::round(coordinate, 3)))
                .collect::<Vec<_>>()
        };
        let geometry = &feature.geometry;
        let parts: [Vec<_>; 3] = [
            geometry
                .points
                .iter()
                .map(|point| flat(&vec![*point]))
                .collect(),
            geometry.lines.iter().map(flat).collect(),
            geometry.polygons.iter().flatten().map(flat).collect(),
        ];
        for (dimension, paths) in parts
            .into_iter()
            .enumerate()
            .filter(|(_, paths)| !paths.is_empty())
        {
            let name = feature
                .text("class")
                .or(feature.text("kind"))
                .unwrap_or_default();
            let class = self
                .classes
                .iter()
                .position(|(known, _)| *known == name)
                .unwrap_or(self.classes.len());
            self.classes.extend(
                (class == self.classes.len())
                    .then(|| (name, CLASS_COLOURS[class % CLASS_COLOURS.len()])),
            );
            let mut number = |name: &'a str| {
                *numbers.entry(name).or_insert_with(|| {
                    self.names.push(name.to_owned());
                    self.names.len() - 1
                })
            };
            let attributes = feature
                .attributes
                .iter()
                .filter(|(_, value)| *value != Value::Null)
                .map(|(name, value)| (number(name), value.to_string()))
                .collect();
            self.things.push(Thing {
                class,
                dimension,
                paths,
                attributes,
            });
        }
    }
}

fn corners(points: impl Iterator<Item = [f64; 2]>) -> Option<[f64; 4]> {
    points.map(|[x, y]| [x, y, x, y]).reduce(|a, b| {
        [
            a[0].min(b[0]),
            a[1].min(b[1]),
            a[2].max(b[2]),
            a[3].max(b[3]),
        ]
    })
}

/// About how wide a polygon is: twice its area over its perimeter.
fn width(thing: &Thing) -> f64 {
    let edges = || {
        thing.paths.iter().flat_map(|ring| {
            ring.windows(2).map(|edge| {
                [
                    edge[0][0] - ring[0][0],
                    edge[0][1] - ring[0][1],
                    edge[1][0] - edge[0][0],
                    edge[1][1] - edge[0][1],
                ]
            })
        })
    };
    edges()
        .map(|[x, y, dx, dy]| x * dy - y * dx)
        .sum::<f64>()
        .abs()
        / edges()
            .map(|[.., dx, dy]| dx.hypot(dy))
            .sum::<f64>()
            .max(1e-9)
}
