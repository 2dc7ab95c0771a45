//! The points that a `pntRef` can name.

use std::collections::{BTreeMap, HashMap};
use std::sync::Mutex;

use chainage_core::xml::Element;
use chainage_model::{Code, DVec3, LengthUnit, MILLIMETRE, Report};

const AMBIGUOUS: Code = Code::warning("point-name-repeated");

/// The elements of the schema's `PointType`.
const POINTS: [&str; 17] = [
    "CgPoint",
    "Start",
    "End",
    "Center",
    "PI",
    "Location",
    "InstrumentPoint",
    "BacksightPoint",
    "TargetPoint",
    "AddressPoint",
    "CrossSectPnt",
    "MapPoint",
    "SpiralPoint",
    "RetWallPnt",
    "Outlet",
    "CollisionPoint",
    "Point",
];

/// The points of a file that have a name.
#[derive(Default)]
pub(super) struct NamedPoints {
    /// Those of each name, with the one to take first.
    by_name: HashMap<String, Vec<Element>>,
    /// The names that references have used and that several places have, each with how far apart
    /// those lie.
    ambiguous: Mutex<BTreeMap<String, f64>>,
}

fn has_coordinates(point: &Element) -> bool {
    !point.text.trim().is_empty()
}

/// Asking takes nothing, so the ledger still has the names of points that are not converted.
fn name_of(point: &Element) -> Option<&str> {
    point
        .attributes
        .iter()
        .find(|(key, _)| key.eq_ignore_ascii_case("name"))
        .map(|(_, name)| name.trim())
}

impl NamedPoints {
    pub(super) fn of(root: &Element) -> Self {
        let mut named = Self::default();
        for point in root.descendants() {
            if let Some(name) = name_of(point)
                && POINTS.iter().any(|kind| point.is(kind))
            {
                named
                    .by_name
                    .entry(name.to_owned())
                    .or_default()
                    .push(point.clone());
            }
        }
        for namesakes in named.by_name.values_mut() {
            // A group may list a point before it is defined, and ends of elements often repeat a
            // label such as "BC".
            namesakes.sort_by_key(|point| (!has_coordinates(point), !point.is("CgPoint")));
            let is_cg_point = namesakes[0].is("CgPoint");
            let others = namesakes.split_off(1);
            namesakes.extend(
                others
                    .into_iter()
                    .filter(|point| has_coordinates(point) && point.is("CgPoint") == is_cg_point),
            );
        }
        named
    }

    /// The point that a reference to `name` means.
    pub(super) fn get(&self, name: &str) -> Option<&Element> {
        let namesakes = self.by_name.get(name.trim())?;
        if namesakes.len() > 1
            && let Ok(mut ambiguous) = self.ambiguous.lock()
            && !ambiguous.contains_key(name.trim())
        {
            ambiguous.insert(name.trim().to_owned(), spread(namesakes));
        }
        namesakes.first()
    }

    /// Reports each name that a reference has used and that does not say which point is meant.
    pub(super) fn report(&self, unit: LengthUnit, report: &mut Report) {
        let Ok(ambiguous) = self.ambiguous.lock() else {
            return;
        };
        for (name, spread) in ambiguous
            .iter()
            .filter(|(_, spread)| unit.to_metres(**spread) > MILLIMETRE)
        {
            let namesakes = &self.by_name[name];
            let message = format!(
                "a pntRef names {} points that lie apart, and the first is taken; give each a name of its own",
                namesakes.len()
            );
            report.add(
                AMBIGUOUS
                    .entry(message)
                    .about(name)
                    .at(namesakes[0].place())
                    .size(unit.to_metres(*spread)),
            );
        }
    }
}

/// How far the furthest point lies from the first, in the file's unit.
fn spread(points: &[Element]) -> f64 {
    let place = |point: &Element| match point.numbers().unwrap_or_default()[..] {
        [north, east, ref height @ ..] => {
            DVec3::new(east, north, height.first().copied().unwrap_or(f64::NAN))
        }
        _ => DVec3::NAN,
    };
    let first = place(&points[0]);
    let apart = |point: &Element| {
        let step = place(point) - first;
        step.truncate().length().max(step.length())
    };
    points.iter().map(apart).fold(0.0, f64::max)
}
