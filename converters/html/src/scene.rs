//! What both pictures show, in map coordinates and the output's unit.

use std::collections::HashMap;

use chainage_analysis::GroundProfile;
use chainage_core::{Result, TargetCrs, WriteOptions, map, number};
use chainage_features::Feature;
use chainage_model::{DVec2, DVec3, Document, LengthUnit, Report, Value};
use serde::Serialize;

use crate::track::Track;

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
    /// The attributes of each feature.
    records: Vec<Vec<(usize, String)>>,
    /// The record of each element that has one.
    #[serde(skip)]
    pub(crate) records_of_elements: Vec<Option<usize>>,
    #[serde(skip)]
    pub(crate) length_unit: LengthUnit,
}

#[derive(Serialize)]
pub(crate) struct Thing {
    pub(crate) class: usize,
    /// 0 for points, 1 for lines and 2 for rings.
    pub(crate) dimension: usize,
    pub(crate) paths: Vec<Vec<[f64; 2]>>,
    record: usize,
}

impl Scene {
    /// The document must be on one map.
    pub(crate) fn of(
        document: &Document,
        options: &WriteOptions,
        report: &mut Report,
    ) -> Result<Self> {
        let mut options = options.clone();
        options.target_crs = TargetCrs::Native;
        if document.georeference.crs.is_some() {
            options.units = None;
        }
        let unit = document.output_unit(options.units);
        let crs = document
            .georeference
            .crs
            .as_ref()
            .map(|crs| crs.name.clone());
        let dataset =
            chainage_features::to_dataset(document, &Default::default(), &options, report)?;
        let tracks = map::alignments_on_map(document, report)?
            .iter()
            .zip(&document.alignments)
            .map(|(on_map, own)| {
                let mut ground = GroundProfile::of(document, own)?;
                for level in ground.stretches.iter_mut().flatten() {
                    level.x *= on_map.length() / own.length();
                    level.y = document.georeference.conversion.apply(DVec3::Z * level.y).z;
                }
                Track::of(on_map, &ground, unit)
            })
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
            records: Vec::new(),
            records_of_elements: vec![None; document.elements.len()],
            length_unit: unit,
        };
        let mut numbers = HashMap::new();
        for feature in dataset
            .features()
            .filter(|feature| feature.get("alignment_no").is_none())
        {
            scene.add(feature, &mut numbers);
        }
        scene.put_wide_things_under_narrow_ones();
        scene.fit_bounds();
        Ok(scene)
    }

    fn put_wide_things_under_narrow_ones(&mut self) {
        self.things.sort_by_cached_key(|thing| {
            let size = if thing.dimension == 2 {
                width(thing) * thing.paths.len() as f64
            } else {
                0.0
            };
            -(size * 1e3) as i64
        });
    }

    fn fit_bounds(&mut self) {
        let of_tracks = self
            .tracks
            .iter()
            .flat_map(|track| &track.rows)
            .map(|row| row.point);
        let of_things = self
            .things
            .iter()
            .flat_map(|thing| thing.paths.iter().flatten().copied());
        if let Some(bounds) = corners(of_tracks.chain(of_things)) {
            self.bounds = bounds;
        }
    }

    /// The index of a class, which gets the next colour if it is new.
    fn class_of(&mut self, feature: &Feature) -> usize {
        let name = feature
            .text("class")
            .or(feature.text("kind"))
            .unwrap_or_default();
        if let Some(index) = self.classes.iter().position(|(known, _)| *known == name) {
            return index;
        }
        let index = self.classes.len();
        self.classes
            .push((name, CLASS_COLOURS[index % CLASS_COLOURS.len()]));
        index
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
        let record = self.records.len();
        let mut number = |name: &'a str| {
            *numbers.entry(name).or_insert_with(|| {
                self.names.push(name.to_owned());
                self.names.len() - 1
            })
        };
        let stated = feature
            .attributes
            .iter()
            .filter(|(_, value)| *value != Value::Null);
        self.records.push(
            stated
                .map(|(name, value)| (number(name), value.to_string()))
                .collect(),
        );
        if let Some(index) = feature.element {
            self.records_of_elements[index] = Some(record);
        }
        for (dimension, paths) in parts.into_iter().enumerate() {
            if !paths.is_empty() {
                let class = self.class_of(feature);
                self.things.push(Thing {
                    class,
                    dimension,
                    paths,
                    record,
                });
            }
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

fn width(thing: &Thing) -> f64 {
    let ring = |path: &Vec<[f64; 2]>| path.iter().copied().map(DVec2::from).collect();
    let rings: Vec<Vec<DVec2>> = thing.paths.iter().map(ring).collect();
    chainage_analysis::mean_width(&rings)
}
