//! The same railway from several sources.

use chainage::analysis::Locator;
use chainage::model::{Alignment, Distance, Station};

use crate::support::*;

#[test]
#[ignore = "needs the reference files"]
fn stn01_gives_its_published_tables() {
    let alignment = &open(corpus("exchanges/STN01/Alignment_exchange.xml"))
        .0
        .alignments[0];
    let rows = |name: &str, count: usize| {
        let rows = table(&corpus(&format!("exchanges/STN01/{name}.csv")));
        assert_eq!(rows.len(), count, "{name}");
        rows
    };
    let same = |found: &[f64], row: &[f64]| {
        for (a, b) in found.iter().zip(row) {
            assert_near(*a, *b, 2e-4, row);
        }
    };
    for (row, segment) in rows("Alignment_horizontal", alignment.plan.segments().len())
        .iter()
        .zip(alignment.plan.segments())
    {
        let [first, last] =
            [segment.start_radius, segment.end_radius].map(|r| if r.is_finite() { r } else { 0.0 });
        same(
            &[
                segment.start.x,
                segment.start.y,
                segment.direction,
                first,
                last,
                segment.length,
            ],
            &row[3..],
        );
        assert_near(segment.direction, row[5], 1e-7, row);
    }
    let slopes = alignment.profiles[0].segments();
    let cants = alignment.cant.as_ref().unwrap().segments();
    for (row, slope) in rows("Alignment_vertical", slopes.len()).iter().zip(slopes) {
        same(&[slope.start.0, slope.length, slope.height], &row[3..]);
        same(
            &[slope.start_gradient * 1e3, slope.end_gradient * 1e3],
            &[row[6] * 1e3, row[7] * 1e3],
        );
        // The table signs its radii the other way round.
        if let Some(radius) = slope.radius() {
            assert_near(radius, -row[8], 0.01, row);
        }
    }
    for (row, cant) in rows("Alignment_cant", cants.len()).iter().zip(cants) {
        same(
            &[
                cant.start.0,
                cant.length,
                cant.from.left,
                cant.to.left,
                cant.from.right,
                cant.to.right,
            ],
            &row[3..],
        );
    }
}

#[test]
#[ignore = "needs the reference files"]
fn stn02_gives_its_published_stations_in_every_format() {
    let (source, report) = open(corpus("exchanges/STN02/Alignment_STN02.xml"));
    assert_near(
        report.find("cant-beyond-plan").unwrap().size.unwrap(),
        153.1,
        MILLIMETRE,
        "the misplaced cant",
    );
    for formats in [&[][..], &["ifc"], &["geojson"], &["landxml"]] {
        let alignment = &through(&source, formats).0.alignments[0];
        let rows = table(&corpus(
            "exchanges/STN02/Alignment_stationing_values_by_segment_type.csv",
        ));
        assert_eq!(rows.len(), alignment.plan.segments().len());
        for (row, (start, segment)) in rows.iter().zip(alignment.plan.placed_segments()) {
            assert_near(
                alignment.stationing.station_at(start + 1e-4).0,
                row[2],
                MILLIMETRE,
                row,
            );
            assert_near(
                alignment
                    .stationing
                    .station_back(start + (segment.length - 1e-4))
                    .0,
                row[3],
                MILLIMETRE,
                row,
            );
        }
        // The third signal is at 5+430.0, and its table of positions gives the distance.
        let [Distance(signal)] = alignment.distances_at(Station(5430.0))[..] else {
            panic!("not one place")
        };
        assert_near(
            signal,
            table(&corpus("exchanges/STN02/Signals_positions.csv"))[2][2],
            MILLIMETRE,
            formats,
        );
    }
}

/// SierraSoft's export gave some transitions new lengths, left some elements out, and put the first
/// track's cant 6.5 m early. Wherever the two files state the same elements, the tracks must agree.
#[test]
#[ignore = "needs the reference files"]
fn al01_agrees_with_sierrasofts_ifc() {
    let landxml = open(corpus("exchanges/AL01/BC001_Alignment.xml"))
        .0
        .alignments;
    let ifc = on_map(&open(corpus("exchanges/AL01/BC001_AL01_SierraSoft.ifc")).0);
    assert_eq!((landxml.len(), ifc.len()), (11, 11));
    let mut metres = 0;
    let mut within = 0;
    let mut compared = [0; 3];
    for (index, (ours, theirs)) in landxml.iter().zip(&ifc).enumerate() {
        assert!(theirs.name().ends_with(ours.name()));
        let locator = Locator::new(std::slice::from_ref(ours)).unwrap();
        for metre in 0..theirs.length() as usize {
            let there = at(theirs, metre as f64 + 0.5);
            let here = at(ours, locator.nearest(there.point).unwrap().distance.0);
            let apart = [
                here.point.distance(there.point),
                here.level.unwrap().height - there.level.unwrap().height,
                // The LandXML pivots on the centre and the IFC on the low rail, so only the applied
                // cant compares.
                here.cant.unwrap_or_default().difference()
                    - there.cant.unwrap_or_default().difference(),
            ];
            let plan =
                |alignment: &Alignment, distance| alignment.plan.segment_at(distance).1.length;
            let slope = |alignment: &Alignment, distance| {
                alignment.profiles[0]
                    .segments()
                    .iter()
                    .rfind(|s| s.start <= distance)
                    .unwrap()
                    .length
            };
            let same = |length: &dyn Fn(&Alignment, Distance) -> f64| {
                (length(ours, here.distance) - length(theirs, there.distance)).abs() < 0.01
            };
            for (layout, _) in [same(&plan), same(&slope), index > 0]
                .iter()
                .enumerate()
                .filter(|(_, same)| **same)
            {
                assert_near(
                    apart[layout],
                    0.0,
                    2.0 * MILLIMETRE,
                    (ours.name(), layout, here.distance),
                );
                compared[layout] += 1;
            }
            metres += 1;
            within += usize::from(apart[0].max(apart[1].abs()) < 2.0 * MILLIMETRE);
        }
    }
    println!(
        "{within} of {metres} m agree in plan and height; the same elements are stated for {compared:?} m"
    );
    assert!(within * 100 > metres * 97 && compared.iter().all(|count| count * 2 > metres));
}
