//! CSV.

use chainage::analysis::deviation;
use chainage::model::{DVec3, Report, Setting, Value};
use chainage::{Options, Registry};

use crate::support::*;

#[test]
#[ignore = "needs the reference files"]
fn the_published_segment_tables_give_the_published_alignment() {
    let tables = ["cant", "horizontal", "vertical"]
        .map(|name| corpus(&format!("exchanges/STN01/Alignment_{name}.csv")));
    let merged = Registry::default()
        .read_merged(&tables, &Options::default(), &mut Report::new())
        .unwrap();
    let apart = deviation(
        &merged.alignments[0],
        &open(corpus("exchanges/STN01/Alignment_exchange.xml"))
            .0
            .alignments[0],
        1.0,
    );
    assert!(
        [apart.plan.size, apart.height.size, apart.rails.size]
            .iter()
            .all(|size| *size < MILLIMETRE),
        "{apart:?}"
    );
    assert!(
        chainage::read(&tables[0], &Options::default())
            .unwrap_err()
            .settings()
            .contains(&Setting::Merge)
    );
}

#[test]
#[ignore = "needs the reference files"]
fn a_radius_whose_sign_contradicts_the_coordinates_is_turned_round() {
    let (table, report) = open(corpus("exchanges/STN02/Alignment_horizontal.csv"));
    let design = open(corpus("exchanges/STN02/Alignment_STN02.xml")).0;
    assert!(
        deviation(&table.alignments[0], &design.alignments[0], 1.0)
            .plan
            .size
            < MILLIMETRE
    );
    assert_eq!(report.find("radius-sign").unwrap().count, 3);
}

#[test]
fn a_table_is_read_as_spreadsheets_save_it() {
    for text in [
        "Name,x,y,z,Mass\nM 1,2642150.5,1243820,412.25,1.5\n",
        "\u{feff}Masts, as built;;;;\r\n;;;;\r\nNAME;Easting [m];Northing [m];Elevation;Mass\r\nM 1;2.642.150,5;1 243 820;412,25;1,5\r\n",
        "Name, Note, x, y, z, Mass\nM 1, \"a, b\", 2642150.5, 1243820, 412.25, 1.5\n",
        "sep=\t\nName\tX\tY\tZ\tMass\nM 1\t2'642'150.5\t1,243,820\t+412.25\t1.5\n",
    ] {
        let mast = read(text).0.elements.remove(0);
        assert_eq!(
            (mast.name(), mast.landmark()),
            ("M 1", Some(DVec3::new(2_642_150.5, 1_243_820.0, 412.25))),
            "{text}"
        );
        assert_eq!(mast.details.property("", "Mass"), Some(&Value::Real(1.5)));
    }
}

#[test]
fn stations_in_a_table_find_the_alignment_of_another_file() {
    let folder = tempfile::tempdir().unwrap();
    let table = folder.path().join("masts.csv");
    std::fs::write(
        &table,
        "name;station;offset\nM 1;12+500,5;-3,25\nM 2;99+000;0\n",
    )
    .unwrap();
    let mut report = Report::new();
    let document = Registry::default()
        .read_merged(
            &[table.as_path(), "samples/railway.xml".as_ref()],
            &Options::default(),
            &mut report,
        )
        .unwrap();
    let along = document.elements[0].placement.along.unwrap();
    assert_eq!((along.distance.0, along.offset), (100.5, -3.25));
    assert_eq!(
        report.find("station-not-found").unwrap().subject.as_deref(),
        Some("M 2")
    );
}

#[test]
fn a_formula_stays_text() {
    let (document, _) = read("name,x,y\n=HYPERLINK(1),1,2\n");
    assert!(text_of(&document, "csv").contains(",'=HYPERLINK(1),"));
    assert_eq!(
        through(&document, &["csv"]).0.elements[0].name(),
        "=HYPERLINK(1)"
    );
}
