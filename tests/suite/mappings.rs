//! Vocabularies.

use std::fs;

use chainage::mappings::{BuiltIn, Mapping};
use chainage::model::{Station, Value};
use chainage::{Document, Options, Summary};

use crate::support::*;

fn classes(document: &Document) -> Vec<String> {
    document
        .elements
        .iter()
        .map(|element| element.class.to_string())
        .collect()
}

fn points(name: &str, properties: &[&str]) -> String {
    let feature = |properties| {
        format!(
            r#"{{"type":"Feature","properties":{{{properties}}},"geometry":{{"type":"Point","coordinates":[8,47,400]}}}}"#
        )
    };
    format!(
        r#"{{"type":"FeatureCollection","name":"{name}","features":[{}]}}"#,
        properties.iter().map(feature).collect::<Vec<_>>().join(",")
    )
}

fn mapped(text: impl AsRef<[u8]>, mapping: &str) -> Document {
    let mut options = Options::default();
    options.read.mapping = Some(chainage::load_mapping(mapping).unwrap());
    try_read(text, &options).unwrap().0
}

#[test]
fn every_row_names_classes_and_types_that_the_schemas_have() {
    let known = chainage_ifc::known_classes();
    for table in BuiltIn::ALL {
        // IFC Rail's rows give their `from` to a term, so that is checked as a target too.
        let text = if *table == BuiltIn::RAIL {
            table.text().replace("{ from =", "{ to =")
        } else {
            table.text().to_owned()
        };
        assert!(
            !Mapping::parse(&text, &known)
                .unwrap_or_else(|error| panic!("{}: {error}", table.name()))
                .rules()
                .is_empty()
        );
    }
}

#[test]
fn every_class_that_a_table_gives_is_written_as_a_real_class_of_ifc_4x3() {
    let targets: Vec<String> = BuiltIn::ALL
        .iter()
        .flat_map(|table| table.mapping().rules())
        .flat_map(|rule| rule.target().into_iter().chain(rule.source()))
        .filter(|name| {
            !["Proxy", "Alignment", "Feature"]
                .iter()
                .any(|word| name.contains(word) && !name.contains("GeoScience"))
                && !name.contains("Opening")
        })
        .filter(|name| {
            chainage_ifc::kind_of(name.split('.').next().unwrap())
                != Some(chainage_ifc::Kind::Group)
        })
        .map(|name| {
            format!(
                r#""class":"{}""#,
                name.replace('.', r#"","predefined_type":""#)
            )
        })
        .collect();
    let document = read(points(
        "",
        &targets.iter().map(String::as_str).collect::<Vec<_>>(),
    ))
    .0;
    let text = text_of(&document, "ifc");
    assert_eq!(
        text.lines()
            .filter(|line| line.contains("=IFCBUILDINGELEMENTPROXY(")
                || line.contains("=IFCARCHELEMENT("))
            .collect::<Vec<_>>(),
        Vec::<&str>::new()
    );
}

fn standard(name: &str) -> String {
    fs::read_to_string(shared().join("specs/standards").join(name))
        .unwrap()
        .replace(['*', '\\'], "")
}

fn word(text: &str) -> &str {
    text.trim_start()
        .split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_')
        .next()
        .unwrap()
}

#[test]
#[ignore = "needs the reference files"]
fn every_concrete_crbim_entity_has_a_row() {
    let text = standard("crbim-railway-data-standard.txt")
        + &standard("crbim-power-signalling-telecom.txt");
    let mut count = 0;
    for definition in text
        .replace("END_ENTITY", "")
        .split("ENTITY")
        .skip(1)
        .filter(|definition| word(definition).starts_with("Ifc"))
    {
        let name = word(definition);
        let head = definition.split(';').next().unwrap();
        let is_geometry = ["Alignment", "2D", "Chainage"]
            .iter()
            .any(|part| name.contains(part));
        if !head.contains("ABSTRACT")
            && !is_geometry
            && !name.starts_with("IfcFlow")
            && name != "IfcEnergyConversionDevice"
        {
            assert!(
                BuiltIn::CRBIM.mapping().translate(name, None).is_some(),
                "{name}"
            );
            count += 1;
        }
    }
    assert!(count > 125, "{count}");
}

#[test]
#[ignore = "needs the reference files"]
fn every_tunnel_concept_and_every_rail_type_has_a_row() {
    let text = standard("ifc-tunnel-excavation-support-lining.txt");
    let concepts: Vec<&str> = text
        .lines()
        .filter(|line| !line.contains(['\t', '|']) && !line.contains("..."))
        .filter_map(|line| Some(line.split_once("Virtual Entity: ")?.1.trim()))
        .collect();
    assert!(concepts.len() > 80);
    for concept in concepts {
        assert!(
            BuiltIn::TUNNEL
                .mapping()
                .rules()
                .iter()
                .flat_map(|rule| rule.terms())
                .any(|term| term.eq_ignore_ascii_case(concept)),
            "{concept}"
        );
    }
    let text = standard("ifc-rail-uml-report.txt");
    let types: Vec<_> = text
        .split("Full Identifier:")
        .skip(1)
        .filter_map(|rest| rest.split_once('.'))
        .map(|(class, rest)| {
            (
                word(class)
                    .trim_end_matches("Enum")
                    .trim_end_matches("Type"),
                word(rest),
            )
        })
        .collect();
    assert!(types.len() > 130);
    for (class, kind) in types
        .into_iter()
        .filter(|(class, _)| class.starts_with("Ifc"))
    {
        assert!(
            chainage::mappings::discipline(class, Some(kind)).is_some(),
            "{class}.{kind}"
        );
    }
}

#[test]
fn tunnel_terms_get_their_classes_and_keep_them_through_ifc() {
    let (document, _) = read(points(
        "",
        &[r#""type":"Spiling bars""#, r#""class":"invert fill""#],
    ));
    let expected = [
        "IfcGroundReinforcementElement.BAR",
        "IfcFillElement.INVERTFILL",
    ];
    for formats in [&[][..], &["ifc"], &["ifc4x4"], &["geojson"]] {
        assert_eq!(classes(&through(&document, formats).0)[..2], expected);
    }
    assert!(
        text_of(&document, "ifc4x4").contains("=IFCFILLELEMENT(")
            && text_of(&document, "ifc").contains("=IFCEARTHWORKSFILL(")
    );
    assert!(
        text_of(&document, "geojson")
            .contains(r#""discipline":"tunnel","concept":"invert fill","taxonomy":"interior""#)
    );
}

#[test]
fn broken_chainage_gives_the_same_stations_in_every_format() {
    let (source, report) = open("samples/crbim.ifc");
    assert_eq!(codes(&report), Vec::<&str>::new());
    for formats in [&[][..], &["landxml"], &["ifc"], &["geojson"]] {
        let alignment = through(&source, formats).0.alignments.remove(0);
        for (distance, prefix, station) in [
            (0.0, "DK", 12_345.678),
            (299.0, "DK", 12_644.678),
            (300.0, "DK", 12_700.0),
            (749.0, "DK", 13_149.0),
            (1000.0, "D1K", 3250.0),
        ] {
            let sample = at(&alignment, distance);
            assert_near(sample.station.0, station, 1e-6, formats);
            assert_eq!(
                alignment
                    .stationing
                    .section_at(sample.distance)
                    .prefix
                    .as_deref(),
                Some(prefix)
            );
        }
    }
    assert_eq!("DK12+345.678".parse(), Ok(Station(12_345.678)));
}

#[test]
fn crbim_entities_become_ifc_4x3_and_keep_their_own_names() {
    let (source, _) = open("samples/crbim.ifc");
    assert_eq!(
        Summary::of(&source).elements.keys().collect::<Vec<_>>(),
        ["IfcSignalingTerminal", "IfcTrackSleeper"]
    );
    let (document, _) = through(&source, &["ifc"]);
    let sources: Vec<&str> = document
        .elements
        .iter()
        .map(|element| element.class.classifications[0].code.as_str())
        .collect();
    assert_eq!(
        sources,
        [
            "IfcRailway",
            "IfcTunnel.THEOPEN-CUTTUNNEL",
            "IfcTrack.MAINTRACK",
            "IfcTrackSleeper.CONCRETESLEEPER",
            "IfcSignalingTerminal.BALISE"
        ]
    );
    assert_eq!(
        classes(&document)[2..],
        [
            "IfcRailwayPart.TRACK",
            "IfcTrackElement.SLEEPER",
            "IfcCommunicationsAppliance.TRANSPONDER"
        ]
    );
    assert_eq!(
        document.elements[4].placement.along.unwrap().distance.0,
        400.0
    );
}

#[test]
fn an_ifc_model_is_classified_in_crbim_terms_and_keeps_its_classes() {
    let text = points(
        "",
        &[
            r#""class":"IfcTrackElement","predefined_type":"SLEEPER""#,
            r#""class":"IfcRail""#,
            r#""class":"IfcTunnel""#,
        ],
    );
    let document = mapped(&text, "crbim");
    assert_eq!(classes(&document), classes(&read(&text).0));
    let codes: Vec<&str> = document
        .elements
        .iter()
        .map(|element| element.class.classifications[0].code.as_str())
        .collect();
    assert_eq!(codes, ["IfcTrackSleeper", "IfcTrackRail", "IfcTunnel"]);
}

#[test]
fn a_users_table_sets_classes_and_layers_and_changes_properties() {
    let text = points(
        "masts",
        &[
            r#""use":"Feeder 2","height_mm":"8250","earthed":"yes","number":"M 7","Shape_Leng":1"#,
            r#""railway":"buffer_stop""#,
        ],
    );
    let document = mapped(text, "samples/mapping.toml");
    assert_eq!(
        classes(&document),
        [
            "IfcElementAssembly.MAST",
            "IfcImpactProtectionDevice.BUMPER",
            "IfcRailway"
        ]
    );
    let mast = &document.elements[0];
    assert_eq!(
        (mast.name(), mast.layer.as_deref()),
        ("M 7", Some("Overhead line"))
    );
    let properties: Vec<_> = mast
        .details
        .properties
        .iter()
        .map(|each| (format!("{}.{}", each.set, each.name), each.value.clone()))
        .collect();
    assert_eq!(
        properties,
        [
            ("OSM.use", Value::from("Feeder 2")),
            ("Mast.Height", 8.25.into()),
            ("Mast.Earthed", true.into())
        ]
        .map(|(name, value)| (name.to_owned(), value))
    );
}

#[test]
fn a_wrong_table_gets_its_line_and_the_nearest_valid_name() {
    for (row, nearest) in [
        ("to = 'IfcSingal'", "IfcSignal"),
        ("to = 'IfcRail.RALE'", "RAIL"),
        ("renam = {}", "rename"),
        ("convert = { a = { as = 'lenght' } }", "length"),
    ] {
        let error = Mapping::parse(
            &format!("version = 1\n[[rules]]\n{row}\n"),
            &chainage_ifc::known_classes(),
        )
        .unwrap_err();
        assert!(
            error.line == 3 && error.cause.ends_with(&format!("is {nearest}")),
            "{error}"
        );
    }
    assert!(
        Mapping::parse("version = 2", &[])
            .unwrap_err()
            .cause
            .contains("newer chainage")
    );
}

#[test]
fn layers_can_be_split_by_discipline() {
    let document = open("samples/tunnel.ifc").0;
    let mut options = Options::default();
    options.to = Some("gml".to_owned());
    options.write.layers = vec!["track".to_owned(), "signalling".to_owned()];
    let text = String::from_utf8(write_with(&document, &options, &mut Default::default()).unwrap())
        .unwrap();
    assert_eq!(
        ["<ch:track ", "<ch:signalling ", "<ch:featureMember"].map(|tag| text.matches(tag).count()),
        [2, 3, 5]
    );
}

#[test]
#[ignore = "needs the reference files"]
fn inframodel_codes_give_classes() {
    let document = mapped(
        fs::read(corpus("landxml/inframodel_points.xml")).unwrap(),
        "inframodel",
    );
    assert!(
        classes(&document)
            .iter()
            .all(|class| class == "IfcMember.POST")
            && document.elements.len() == 37
    );
}
