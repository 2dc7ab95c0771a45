//! Arrays of places along an alignment, and of points beside it.

use chainage::analysis::Locator;
use chainage::model::{Alignment, Distance, Sample, Station};

use crate::map::Map;

/// The columns of `chainage sample` for each place, with NaN for what is not there.
pub(crate) fn sample(
    alignment: &Alignment,
    map: &Map<'_>,
    places: &[u8],
    are_stations: bool,
) -> Vec<u8> {
    let mut rows = Vec::new();
    for place in numbers(places) {
        let metres = map.metres(place);
        let distance = if are_stations {
            alignment.distances_at(Station(metres)).first().copied()
        } else {
            Some(Distance(metres))
        };
        let row = match distance.and_then(|distance| alignment.sample(distance)) {
            Some(sample) => columns(sample, map),
            None => [f64::NAN; 10],
        };
        rows.extend(row.into_iter().flat_map(f64::to_ne_bytes));
    }
    rows
}

fn columns(sample: Sample, map: &Map<'_>) -> [f64; 10] {
    let height = sample.level.map_or(f64::NAN, |level| level.height);
    let [x, y, z] = map.coordinates(sample.point.extend(height));
    [
        map.length(sample.distance.0),
        map.length(sample.station.0),
        x,
        y,
        z,
        map.direction(sample.direction),
        sample.curvature * map.unit.metres(),
        sample.level.map_or(f64::NAN, |level| level.gradient),
        sample.cant.map_or(f64::NAN, |rails| map.length(rails.left)),
        sample
            .cant
            .map_or(f64::NAN, |rails| map.length(rails.right)),
    ]
}

/// The distance, station and offset of each point.
pub(crate) fn locate(
    alignment: &Alignment,
    map: &Map<'_>,
    [x, y]: [&[u8]; 2],
) -> chainage::Result<Vec<u8>> {
    let locator = Locator::new(std::slice::from_ref(alignment))?;
    let mut rows = Vec::new();
    for (x, y) in numbers(x).zip(numbers(y)) {
        let row = match locator.nearest(map.point([x, y, 0.0]).truncate()) {
            Some(found) => {
                let station = alignment.stationing.station_at(found.distance);
                [found.distance.0, station.0, found.offset].map(|metres| map.length(metres))
            }
            None => [f64::NAN; 3],
        };
        rows.extend(row.into_iter().flat_map(f64::to_ne_bytes));
    }
    Ok(rows)
}

fn numbers(bytes: &[u8]) -> impl Iterator<Item = f64> {
    let (each, _) = bytes.as_chunks();
    each.iter().map(|number| f64::from_ne_bytes(*number))
}
