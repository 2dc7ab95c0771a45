//! buildingSMART's tables for single segments.

use crate::support::*;

#[test]
#[ignore = "needs the reference files"]
fn transitions_match_their_plan_and_cant_tables() {
    let sources = std::fs::read_to_string(shared().join("SOURCES.tsv")).unwrap();
    let cases = files(&corpus("transitions"), ".ifc");
    let mut cants = 0;
    let mut worst = [0.0_f64; 2];
    for case in &cases {
        let alignment = &open(case).0.alignments[0];
        let rows = table(&case.with_extension("plan.txt"));
        assert!(rows.len() > 10);
        for row in rows {
            worst[0] = worst[0].max(
                at(alignment, row[0])
                    .point
                    .distance([row[1], row[2]].into()),
            );
        }
        let cant = case.with_extension("cant.txt");
        let name = cant.file_name().unwrap().to_str().unwrap();
        let unsigned = sources
            .lines()
            .any(|line| line.contains(name) && line.contains("wrong sign"));
        cants += usize::from(cant.exists());
        for row in if cant.exists() {
            table(&cant)
        } else {
            Vec::new()
        } {
            let rails = at(alignment, row[0]).cant.unwrap();
            // Six cases raise another rail than their tables do, so there the magnitudes are
            // compared.
            let cant = if unsigned {
                rails.left.abs() + rails.right.abs()
            } else {
                rails.difference()
            };
            worst[1] = worst[1].max((cant - row[1]).abs());
        }
        assert!(worst[0] < 1e-8 && worst[1] < 1e-7, "{case:?}: {worst:?}");
    }
    println!("largest difference in plan and cant: {worst:?}");
    assert_eq!((cases.len(), cants), (129, 81));
}

#[test]
#[ignore = "needs the reference files"]
fn vertical_curves_match_their_tables() {
    let cases = files(&corpus("vertical-curves"), ".ifc");
    let mut worst = 0.0_f64;
    for case in &cases {
        let alignment = &open(case).0.alignments[0];
        let rows = table(&case.with_extension("txt"));
        assert!(rows.len() >= 100);
        worst = rows
            .iter()
            .map(|row| (at(alignment, row[1]).level.unwrap().height - row[3]).abs())
            .fold(worst, f64::max);
        assert!(worst < 1e-6, "{case:?}: {worst}");
    }
    println!("largest difference in height: {worst:e}");
    assert_eq!(cases.len(), 16);
}
