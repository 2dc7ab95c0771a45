//! A small file for each form of georeferencing, and for each fault that producers make in it.

use chainage::model::{DVec3, Setting};
use chainage::{ErrorKind, Options};

use crate::support::*;

/// A file whose alignment starts at `start`. The CRS must be #20.
fn file(unit: &str, [x, y, z]: [f64; 3], georeferencing: &str) -> String {
    let line = format!(
        "#13=IFCPOLYLINE((#14,#15));#14=IFCCARTESIANPOINT(({x:?},{y:?},{z:?}));#15=IFCCARTESIANPOINT(({:?},{y:?},{z:?}));",
        x + 100.0
    );
    ifc(unit, &format!("{ON_CURVE}{line}{georeferencing}"))
}

fn swiss(map_unit: &str, conversion: &str) -> String {
    format!("#20=IFCPROJECTEDCRS('EPSG:2056',$,$,$,$,$,{map_unit});#21={conversion};")
}

#[track_caller]
fn assert_lands(text: &str, expected: [f64; 3], warnings: &[&str]) {
    let (source, report) = read(text);
    assert_eq!(codes(&report), warnings);
    for formats in [&[][..], &["ifc"], &["geojson"]] {
        let document = through(&source, formats).0;
        let start = at(&document.alignments[0], 0.0).on_map(&document.georeference.conversion);
        let found = start.point.extend(start.level.unwrap().height);
        assert!(
            found.distance(DVec3::from(expected)) < 1e-6,
            "{formats:?}: {found}"
        );
    }
}

const HERE: [f64; 3] = [2_600_030.0, 1_200_040.0, 505.0];
const REPAIRED: &[&str] = &["georeference-repaired"];

#[test]
fn sound_conversions_are_followed() {
    let plain = swiss("$", "IFCMAPCONVERSION(#5,#20,2600000.,1200000.,500.,$,$,$)");
    assert_lands(&file("m", [30.0, 40.0, 5.0], &plain), HERE, &[]);
    let turned = swiss(
        "$",
        "IFCMAPCONVERSION(#5,#20,2600000.,1200000.,500.,6.,8.,1.,$,$)",
    );
    assert_lands(&file("m", [50.0, 0.0, 5.0], &turned), HERE, &[]);
    let scaled = swiss(
        "$",
        "IFCMAPCONVERSIONSCALED(#5,#20,2600000.,1200000.,500.,0.,1.,1.,1.001,0.999,1.)",
    );
    assert_lands(
        &file("m", [1000.0, 2000.0, 5.0], &scaled),
        [2_598_002.0, 1_201_001.0, 505.0],
        &[],
    );
    let rigid = swiss(
        "$",
        "IFCRIGIDOPERATION(#5,#20,IFCLENGTHMEASURE(2600000.),IFCLENGTHMEASURE(1200000.),500.)",
    );
    assert_lands(&file("m", [30.0, 40.0, 5.0], &rigid), HERE, &[]);
    assert_lands(
        &file("m", HERE, "#20=IFCPROJECTEDCRS('EPSG:2056',$,$,$,$,$,$);"),
        HERE,
        &[],
    );
}

#[test]
fn a_millimetre_project_lands_however_its_units_are_given() {
    for (map_unit, offsets, scale, warnings) in [
        ("#4", "2600000.,1200000.,500.", "0.001", &[][..]),
        ("$", "2600000.,1200000.,500.", "0.001", &[]),
        ("$", "2.6E9,1.2E9,5.E5", "$", &[]),
        ("#4", "2600000.,1200000.,500.", "$", REPAIRED),
        ("#4", "2600000.,1200000.,500.", "1000.", REPAIRED),
        ("$", "2600000.,1200000.,500.", "$", REPAIRED),
        ("#4", "2.6E9,1.2E9,5.E5", "0.001", REPAIRED),
    ] {
        let conversion = swiss(
            map_unit,
            &format!("IFCMAPCONVERSION(#5,#20,{offsets},1.,0.,{scale})"),
        );
        assert_lands(&file("mm", [30e3, 40e3, 5e3], &conversion), HERE, warnings);
    }
}

#[test]
fn a_grid_scale_factor_in_scale_is_kept() {
    let conversion = swiss(
        "#4",
        "IFCMAPCONVERSION(#5,#20,2600000.,1200000.,0.,1.,0.,0.9996)",
    );
    assert_lands(
        &file("m", [1e3, 0.0, 0.0], &conversion),
        [2_600_999.6, 1_200_000.0, 0.0],
        &[],
    );
    assert_lands(
        &file("mm", [1e6, 0.0, 0.0], &conversion),
        [2_600_999.6, 1_200_000.0, 0.0],
        REPAIRED,
    );
}

#[test]
fn a_model_is_not_georeferenced_twice() {
    assert_lands(
        &file(
            "m",
            HERE,
            &swiss("$", "IFCMAPCONVERSION(#5,#20,2600000.,1200000.,500.,$,$,$)"),
        ),
        HERE,
        REPAIRED,
    );
}

#[test]
fn two_possible_readings_are_refused() {
    // Japan's zones have no false origin, so twice the offset is still in the zone.
    let conversion = "#20=IFCPROJECTEDCRS('EPSG:6677',$,$,$,$,$,$);#21=IFCMAPCONVERSION(#5,#20,-12000.,-35000.,0.,$,$,$);";
    let text = file("m", [-12_100.0, -35_050.0, 0.0], conversion);
    let error = try_read(&text, &Options::default()).unwrap_err();
    assert!(
        error.kind() == ErrorKind::Crs && error.to_string().contains("ambiguous"),
        "{error}"
    );
    let mut options = Options::default();
    options.read.source_crs = Some(chainage::crs::resolve("EPSG:6677").unwrap());
    assert_eq!(
        codes(&try_read(&text, &options).unwrap().1),
        ["georeference-suspect"]
    );
}

#[test]
fn feet_under_a_crs_in_survey_feet_keep_their_numbers() {
    let text = file(
        "ft",
        [1_000_000.0, 200_000.0, 0.0],
        "#20=IFCPROJECTEDCRS('EPSG:2263',$,$,$,$,$,$);",
    );
    assert_lands(
        &text,
        [1_000_000.0, 200_000.0, 0.0].map(|feet| feet * 1200.0 / 3937.0),
        &["foot-definition"],
    );
}

#[test]
fn every_spelling_of_a_crs_is_understood() {
    let wkt = chainage::crs::to_wkt(&chainage::crs::resolve("EPSG:2056").unwrap())
        .unwrap()
        .replace('\'', "''");
    for (attributes, more, code) in [
        (
            "'EPSG:2056,EPSG:5728',$,$,$",
            String::new(),
            Some("EPSG:2056+5728"),
        ),
        (
            "'EPSG:2056',$,$,'EPSG:5728'",
            String::new(),
            Some("EPSG:2056+5728"),
        ),
        (
            "'Swiss grid',$,'EPSG:2056',$",
            String::new(),
            Some("EPSG:2056"),
        ),
        (
            "'CH1903+ / LV95',$,'EPSG:4150',$",
            String::new(),
            Some("EPSG:2056"),
        ),
        (
            "'Swiss grid',$,$,$",
            format!("#22=IFCWELLKNOWNTEXT('{wkt}',#20);"),
            Some("EPSG:2056"),
        ),
        ("'CRS code',$,$,$", String::new(), None),
    ] {
        let (document, report) = read(file(
            "m",
            HERE,
            &format!("#20=IFCPROJECTEDCRS({attributes},$,$,$);{more}"),
        ));
        assert_eq!(
            document
                .georeference
                .crs
                .and_then(|crs| crs.code())
                .as_deref(),
            code,
            "{attributes}"
        );
        assert_eq!(report.find("crs-unknown").is_some(), code.is_none());
    }
}

#[test]
fn coordinates_outside_the_area_get_a_warning_and_nonsense_an_error() {
    let crs = "#20=IFCPROJECTEDCRS('EPSG:2056',$,$,$,$,$,$);";
    assert_lands(
        &file("m", [2_600_000.0, 1_500_000.0, 0.0], crs),
        [2_600_000.0, 1_500_000.0, 0.0],
        &["crs-outside-area"],
    );
    let (document, mut report) = read(file("m", [0.0; 3], crs));
    let error = write_with(&document, &to("geojson", &document), &mut report).unwrap_err();
    assert!(
        error.kind() == ErrorKind::Crs && error.settings().contains(&Setting::NativeCrs),
        "{error}"
    );
}

#[test]
fn the_property_sets_of_ifc2x3_are_a_map_conversion() {
    let sets = "#20=IFCPROPERTYSET('a',$,'ePSet_MapConversion',$,(#21,#22,#23,#24));
        #21=IFCPROPERTYSINGLEVALUE('Eastings',$,IFCLENGTHMEASURE(2600000.),$);#22=IFCPROPERTYSINGLEVALUE('Northings',$,IFCLENGTHMEASURE(1200000.),$);
        #23=IFCPROPERTYSINGLEVALUE('OrthogonalHeight',$,IFCLENGTHMEASURE(500.),$);#24=IFCPROPERTYSINGLEVALUE('Scale',$,IFCREAL(0.001),$);
        #25=IFCPROPERTYSET('b',$,'ePset_ProjectedCRS',$,(#26));#26=IFCPROPERTYSINGLEVALUE('Name',$,IFCLABEL('EPSG:2056'),$);
        #27=IFCRELDEFINESBYPROPERTIES('c',$,$,$,(#1),#20);#28=IFCRELDEFINESBYPROPERTIES('d',$,$,$,(#1),#25);";
    assert_lands(&file("mm", [30e3, 40e3, 5e3], sets), HERE, &[]);
}
