//! Lists of coordinates, cut into positions.

use chainage_core::Result;
use chainage_core::xml::Element;

/// Read in twos, a 3D line leaps between its coordinates and is at least this many times longer.
const LEAP: f64 = 3.0;

/// The positions of a GML 2 `coordinates` element, if that is what this is.
pub(super) fn tuples(list: &Element) -> Result<Option<Vec<Vec<f64>>>> {
    let within = list.attribute("cs").unwrap_or(",");
    if !list.is("coordinates") || !list.text.contains(within) {
        return Ok(None);
    }
    // Space around the separator of numbers does not end a position.
    let words: Vec<&str> = list.content().split(within).map(str::trim).collect();
    let tight = words.join(within);
    let tuples: Vec<&str> = match list.attribute("ts") {
        Some(between) => tight
            .split(between)
            .filter(|tuple| !tuple.trim().is_empty())
            .collect(),
        None => tight.split_whitespace().collect(),
    };

    let decimal_mark = list.attribute("decimal").unwrap_or(".");
    let number = |word: &str| list.parse(&word.replace(decimal_mark, "."), "coordinates");
    let mut positions = Vec::new();
    for tuple in tuples {
        positions.push(tuple.split(within).map(number).collect::<Result<_>>()?);
    }
    Ok(Some(positions))
}

/// The dimension of a list that states none.
pub(super) fn likely_dimension(numbers: &[f64]) -> usize {
    let length = |size: usize| -> f64 {
        let edges = numbers.chunks(size).zip(numbers.chunks(size).skip(1));
        edges.map(|(a, b)| (a[0] - b[0]).hypot(a[1] - b[1])).sum()
    };
    let fits_twos = numbers.len().is_multiple_of(2);
    let fits_threes = numbers.len().is_multiple_of(3);
    if fits_threes && (!fits_twos || length(2) > LEAP * length(3)) {
        3
    } else {
        2
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn six_numbers_are_two_points_or_three() {
        let [east, north] = [2_600_000.0, 1_200_000.0];
        assert_eq!(
            likely_dimension(&[east, north, 410.0, east + 9.0, north, 411.0]),
            3
        );
        assert_eq!(
            likely_dimension(&[east, north, east + 9.0, north, east, north + 9.0]),
            2
        );
    }
}
