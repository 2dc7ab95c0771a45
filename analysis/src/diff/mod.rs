//! What differs between two documents in one frame.

mod alignment;

use std::collections::HashMap;

use chainage_model::{
    Alignment, DVec3, Details, Distance, Document, Element, InvalidGeometry, LengthUnit, Property,
    Role, Value,
};
use rstar::RTree;
use rstar::primitives::GeomWithData;
use serde::Serialize;

pub use self::alignment::{AlignmentDifference, Largest};

/// Things with neither id nor name in common are the same if they lie this near, in metres.
const NEAR: f64 = 5.0;

/// What happened to an element.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Change {
    /// Only the second document has it.
    Added,
    /// Only the first has it.
    Removed,
    /// Its extent differs.
    Moved,
    /// Its class, name or a property differs.
    Changed,
}

/// One change to an element, or an alignment that only one document has.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ElementDifference {
    /// What happened.
    pub change: Change,
    /// The element's name.
    pub name: String,
    /// Its class.
    pub class: String,
    /// How far it moved, in metres.
    pub size: Option<f64>,
    /// What changed.
    pub details: Vec<String>,
}

/// All that differs between two documents.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The tolerance that they were compared with.
    pub tolerance: f64,
    /// One for each pair of alignments, whether they differ or not.
    pub alignments: Vec<AlignmentDifference>,
    /// The changes to elements.
    pub elements: Vec<ElementDifference>,
}

impl Difference {
    /// Whether nothing differs by more than the tolerance.
    pub fn is_none(&self) -> bool {
        self.elements.is_empty()
            && self
                .alignments
                .iter()
                .all(|each| each.is_within(self.tolerance))
    }

    /// Turns the stations from metres into the unit that the drawings show. Sizes stay in metres.
    pub fn with_stations_in(mut self, unit: LengthUnit) -> Self {
        for each in &mut self.alignments {
            let all = [&mut each.plan, &mut each.chainage]
                .into_iter()
                .chain(&mut each.height)
                .chain(&mut each.cant);
            all.for_each(|largest| largest.station = unit.express(largest.station));
        }
        self
    }
}

/// For each of `first`, the index of its match in `second`: by id, else by name, else by position, else by order.
fn matches(
    first: &[(&Details, Option<DVec3>)],
    second: &[(&Details, Option<DVec3>)],
) -> Vec<Option<usize>> {
    let (mut found, mut taken) = (vec![None; first.len()], vec![false; second.len()]);
    let keys: [fn(&Details) -> Option<&str>; 2] = [
        |details| details.id.as_deref(),
        |details| details.name.as_deref(),
    ];
    let apart = |a: Option<DVec3>, b: Option<DVec3>| {
        a.zip(b)
            .map_or(0.0, |(a, b)| a.truncate().distance(b.truncate()))
    };
    for key in keys {
        let mut free: HashMap<&str, Vec<usize>> = HashMap::new();
        (0..second.len())
            .filter(|index| !taken[*index])
            .for_each(|index| {
                key(second[index].0)
                    .into_iter()
                    .for_each(|key| free.entry(key).or_default().push(index))
            });
        for (found, (details, place)) in found
            .iter_mut()
            .zip(first)
            .filter(|(found, _)| found.is_none())
        {
            // A name that thousands share says nothing, so those go by position.
            let same = key(details)
                .and_then(|key| free.get(key))
                .filter(|same| same.len() <= 50)
                .into_iter()
                .flatten();
            *found = same
                .copied()
                .filter(|index| !taken[*index])
                .min_by(|a, b| apart(*place, second[*a].1).total_cmp(&apart(*place, second[*b].1)));
            found.iter().for_each(|index| taken[*index] = true);
        }
    }
    // What has no place either goes by its order.
    let placeless: Vec<usize> = (0..second.len())
        .filter(|index| !taken[*index] && second[*index].1.is_none())
        .collect();
    let open = found
        .iter_mut()
        .zip(first)
        .filter(|(found, (_, place))| found.is_none() && place.is_none());
    open.zip(placeless)
        .for_each(|((found, _), index)| *found = Some(index));
    let flat = |place: DVec3| place.truncate().to_array();
    let mut free = RTree::bulk_load(
        (0..second.len())
            .filter(|index| !taken[*index])
            .filter_map(|index| Some(GeomWithData::new(flat(second[index].1?), index)))
            .collect(),
    );
    for (found, (_, place)) in found
        .iter_mut()
        .zip(first)
        .filter(|(found, _)| found.is_none())
    {
        let nearest = place.and_then(|place| free.nearest_neighbor(flat(place)).copied());
        let nearest = nearest.filter(|other| apart(*place, second[other.data].1) < NEAR);
        *found = nearest
            .and_then(|nearest| free.remove(&nearest))
            .map(|nearest| nearest.data);
    }
    found
}

/// Pairs alignments that are still free and run together for most of their length, though their ends differ.
fn match_by_course(
    first: &[Alignment],
    second: &[Alignment],
    pairs: &mut [Option<usize>],
) -> Result<(), InvalidGeometry> {
    let free: Vec<usize> = unmatched(pairs, second.len()).collect();
    let candidates: Vec<Alignment> = free.iter().map(|index| second[*index].clone()).collect();
    let (locator, mut taken) = (crate::Locator::new(&candidates)?, vec![false; free.len()]);
    for (alignment, pair) in first.iter().zip(pairs).filter(|(_, pair)| pair.is_none()) {
        let points = (1..10).map(|tenth| {
            alignment
                .plan
                .pose_at(Distance(alignment.length() * f64::from(tenth) / 10.0))
                .point
        });
        let mut votes: Vec<usize> = points
            .filter_map(|point| locator.nearest(point))
            .filter(|found| found.separation < NEAR)
            .map(|found| found.alignment)
            .collect();
        votes.sort_unstable();
        let winner = votes
            .chunk_by(|a, b| a == b)
            .find(|same| same.len() > 4)
            .map(|same| same[0]);
        *pair = winner
            .filter(|winner| !std::mem::replace(&mut taken[*winner], true))
            .map(|winner| free[winner]);
    }
    Ok(())
}

/// The corners of the box around an element.
fn extent(element: &Element) -> Option<[DVec3; 2]> {
    let mut corners = None;
    for body in element.placed_bodies() {
        for vertex in body
            .shape
            .vertices()
            .map(|vertex| body.transform.transform_point3(vertex))
        {
            let [low, high] = corners.get_or_insert([vertex; 2]);
            (*low, *high) = (
                low.min(vertex),
                high.max(vertex + DVec3::Z * body.shape.height),
            );
        }
    }
    corners.or(element.landmark().map(|point| [point; 2]))
}

/// The element's properties with those that it inherits, by their full names.
fn properties(element: &Element) -> HashMap<String, &Value> {
    let all = element
        .element_type
        .iter()
        .flat_map(|shared| &shared.details.properties)
        .chain(&element.details.properties);
    // Formats add these to what has no set, and IFC's attributes to what needs them.
    let name = |property: &Property| match property.set.as_str() {
        "" | "Attributes" | "Feature" => property.name.clone(),
        set => format!("{set}.{}", property.name),
    };
    all.filter(|property| !property.value.to_string().is_empty() && property.set != "IFC")
        .map(|property| (name(property), &property.value))
        .collect()
}

fn changes(first: &Element, second: &Element) -> Vec<String> {
    let (ours, theirs, mut all) = (properties(first), properties(second), Vec::new());
    let class = |element: &Element| {
        chainage_model::Class::new(&element.class.name, element.predefined_type()).to_string()
    };
    if !first.class.name.is_empty() && !class(first).eq_ignore_ascii_case(&class(second)) {
        all.push(format!("class: {} → {}", class(first), class(second)));
    }
    if first.details.name.is_some() && first.details.name != second.details.name {
        all.push(format!("name: {} → {}", first.name(), second.name()));
    }
    // GIS formats add these to every element, and off the ends of an alignment they come back as properties.
    let is_added = |name: &&String| {
        !ours.contains_key(*name) && !["alignment", "station", "offset"].contains(&name.as_str())
    };
    let mut names: Vec<&String> = ours.keys().chain(theirs.keys().filter(is_added)).collect();
    names.sort();
    for name in names {
        let [a, b] = [&ours, &theirs].map(|side| side.get(name));
        let is_near = a
            .and_then(|a| a.as_number())
            .zip(b.and_then(|b| b.as_number()))
            .is_some_and(|(a, b)| (a - b).abs() <= 1e-9 * a.abs());
        let [a, b] = [a, b].map(|value| value.map_or("none".to_owned(), ToString::to_string));
        if a != b && !is_near {
            all.push(format!("{name}: {a} → {b}"));
        }
    }
    all
}

/// Compares two documents that are in one frame. Spatial elements that are at most a point, which formats add and drop,
/// do not count.
pub fn diff(
    first: &Document,
    second: &Document,
    tolerance: f64,
) -> Result<Difference, InvalidGeometry> {
    let mut difference = Difference {
        tolerance,
        ..Difference::default()
    };
    let entry = |change, name: &str, class: &str| ElementDifference {
        change,
        name: name.to_owned(),
        class: class.to_owned(),
        size: None,
        details: Vec::new(),
    };
    fn middle(alignment: &Alignment) -> (&Details, Option<DVec3>) {
        (
            &alignment.details,
            Some(
                alignment
                    .plan
                    .pose_at(Distance(alignment.length() / 2.0))
                    .point
                    .extend(0.0),
            ),
        )
    }
    let [ours, theirs] =
        [first, second].map(|document| document.alignments.iter().map(middle).collect::<Vec<_>>());
    let mut pairs = matches(&ours, &theirs);
    match_by_course(&first.alignments, &second.alignments, &mut pairs)?;
    for (each, other) in first.alignments.iter().zip(&pairs) {
        match other {
            Some(other) => difference.alignments.push(alignment::compare(
                each,
                &second.alignments[*other],
                tolerance,
            )?),
            None => difference
                .elements
                .push(entry(Change::Removed, each.name(), "IfcAlignment")),
        }
    }
    difference
        .elements
        .extend(unmatched(&pairs, theirs.len()).map(|index| {
            entry(
                Change::Added,
                second.alignments[index].name(),
                "IfcAlignment",
            )
        }));
    let [ours, theirs] = [first, second].map(|document| {
        let has_shape = |element: &Element| {
            element
                .bodies
                .iter()
                .flat_map(|body| body.shape.vertices())
                .nth(1)
                .is_some()
        };
        let counted = document
            .elements
            .iter()
            .filter(|element| element.role != Role::Spatial || has_shape(element));
        counted
            .map(|element| (element, extent(element)))
            .collect::<Vec<_>>()
    });
    let [our_keys, their_keys] = [&ours, &theirs].map(|side| {
        side.iter()
            .map(|(element, extent)| {
                (
                    &element.details,
                    extent.map(|[low, high]| low.midpoint(high)),
                )
            })
            .collect::<Vec<_>>()
    });
    let pairs = matches(&our_keys, &their_keys);
    for ((element, own), other) in ours.iter().zip(&pairs) {
        let mut add = |change, size, details| {
            difference.elements.push(ElementDifference {
                size,
                details,
                ..entry(change, element.name(), &element.class.name)
            })
        };
        let Some((other, extent)) = other.map(|other| theirs[other]) else {
            add(Change::Removed, None, Vec::new());
            continue;
        };
        let axes = DVec3::new(
            1.0,
            1.0,
            if element.placement.flat || other.placement.flat {
                0.0
            } else {
                1.0
            },
        );
        match own.zip(extent).map(|(a, b)| {
            ((a[0] - b[0]) * axes)
                .length()
                .max(((a[1] - b[1]) * axes).length())
        }) {
            Some(size) if size > tolerance => add(Change::Moved, Some(size), Vec::new()),
            None if !(element.bodies.is_empty() && other.bodies.is_empty()) => add(
                Change::Changed,
                None,
                vec!["only one has a shape".to_owned()],
            ),
            _ => {}
        }
        Some(changes(element, other))
            .filter(|details| !details.is_empty())
            .into_iter()
            .for_each(|details| add(Change::Changed, None, details));
    }
    difference
        .elements
        .extend(unmatched(&pairs, theirs.len()).map(|index| {
            entry(
                Change::Added,
                theirs[index].0.name(),
                &theirs[index].0.class.name,
            )
        }));
    Ok(difference)
}

/// The indices below `count` that are in no pair.
fn unmatched(pairs: &[Option<usize>], count: usize) -> impl Iterator<Item = usize> {
    let mut taken = vec![false; count];
    pairs
        .iter()
        .flatten()
        .for_each(|index| taken[*index] = true);
    (0..count).filter(move |index| !taken[*index])
}
