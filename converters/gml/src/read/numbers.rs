//! Lists of coordinates, cut into positions.

use chainage_core::Result;
use chainage_core::xml::Element;
use chainage_model::{Code, Report};

use super::systems::System;

const DIMENSION_ASSUMED: Code = Code::warning("dimension-assumed");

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

/// The dimension of a list that has no `srsDimension`. Its `count` gives that, or else its CRS
/// does.
///
/// Many files have heights in a CRS without any. So the numbers overrule the CRS where they fit it
/// no other way.
pub(super) fn dimension(
    list: &Element,
    numbers: &[f64],
    system: Option<&System>,
    report: &mut Report,
) -> usize {
    let count = list
        .attribute("count")
        .and_then(|count| count.trim().parse::<usize>().ok());
    if let Some(size) =
        (2..=3).find(|size| count.and_then(|count| count.checked_mul(*size)) == Some(numbers.len()))
    {
        return size;
    }
    if numbers.is_empty() {
        return 2;
    }
    let likely = likely_dimension(numbers);
    let of_crs = system
        .and_then(|system| system.crs.as_ref())
        .map(|crs| if crs.has_heights() { 3 } else { 2 });
    let Some(size) = of_crs
        .or(Some(2))
        .filter(|size| *size != likely && numbers.len().is_multiple_of(*size))
    else {
        return likely;
    };
    // A height read as a northing leaps across most of the line's own coordinates.
    let leaps = longest_edge(numbers, size) > numbers[0].abs().min(numbers[1].abs()) / 2.0;
    if !leaps && system.is_some_and(|system| system.holds(numbers, size)) {
        return size;
    }
    report.add(DIMENSION_ASSUMED.entry(format!("a list has no srsDimension, and is read as positions of {likely} numbers; state it if that is wrong")).at(list.place()));
    likely
}

fn longest_edge(numbers: &[f64], size: usize) -> f64 {
    edges(numbers, size).fold(0.0, f64::max)
}

fn edges(numbers: &[f64], size: usize) -> impl Iterator<Item = f64> {
    let pairs = numbers.chunks(size).zip(numbers.chunks(size).skip(1));
    pairs.map(|(a, b)| (a[0] - b[0]).hypot(a[1] - b[1]))
}

/// The dimension that the numbers alone suggest.
fn likely_dimension(numbers: &[f64]) -> usize {
    let length = |size: usize| -> f64 { edges(numbers, size).sum() };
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
