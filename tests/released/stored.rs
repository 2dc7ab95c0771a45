//! What users stored with afd8cc9 opens whole. The expected values are those in `inputs/`.

use chainage::model::{
    Alignment, DVec2, DVec3, Distance, Element, Law, PlanShape, ProfileShape, ReferentKind,
    Station, Value, Visibility,
};
use chainage::{Document, Options};

const FOLDER: &str = "tests/released";

/// The formats that every build reads, and those that need GDAL.
const OWN_FORMATS: [&str; 3] = ["geojson", "gml", "csv"];
const GDAL_FORMATS: [&str; 4] = ["gpkg", "zip", "fgb", "kml"];

fn gis_formats() -> Vec<&'static str> {
    let mut extensions = OWN_FORMATS.to_vec();
    if cfg!(feature = "gdal") {
        extensions.extend(GDAL_FORMATS);
    }
    extensions
}

/// Each stored form of the line, with its file's name.
fn lines() -> Vec<(String, Document)> {
    let mut extensions = gis_formats();
    extensions.extend(["infragml.gml", "ifc", "ifczip", "xml"]);
    let names = extensions
        .iter()
        .map(|extension| format!("line.{extension}"));
    names.map(|name| (name.clone(), open(&name))).collect()
}

fn open(name: &str) -> Document {
    let read = chainage::read(format!("{FOLDER}/files/{name}"), &Options::default());
    let (document, report) = read.unwrap_or_else(|error| panic!("{error}"));
    assert!(!report.has_loss(), "{name}: {:?}", report.entries());
    document
}

fn element<'a>(document: &'a Document, name: &str) -> &'a Element {
    let found = document
        .elements
        .iter()
        .find(|element| element.name() == name);
    found.unwrap_or_else(|| panic!("there is no {name}"))
}

fn track(document: &Document) -> Alignment {
    assert_eq!(document.alignments.len(), 1);
    document.alignments[0]
        .on_map(&document.georeference.conversion)
        .unwrap()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, file: &str) {
    assert!(
        (found - expected).abs() < 1e-5,
        "{file}: {found} is not {expected}"
    );
}

#[test]
fn the_plan_is_the_design() {
    for (file, document) in lines() {
        let track = track(&document);
        let segments = track.plan.segments();
        assert_eq!(
            document.georeference.crs.unwrap().label(),
            "EPSG:2056+5728",
            "{file}"
        );
        assert_eq!((track.name(), segments.len()), ("Track 1", 21), "{file}");
        assert_near(track.length(), 4600.0, &file);

        let transitions = [1, 5, 9, 13, 17].map(|index| segments[index].shape.name());
        assert_eq!(
            transitions,
            ["clothoid", "bloss", "cosine", "helmert", "sine"],
            "{file}"
        );
        assert_near(segments[2].start_radius, 900.0, &file);
        assert_near(segments[6].start_radius, -1100.0, &file);

        let end_of_bloss = track.sample(Distance(1240.0)).unwrap().point;
        assert_near(
            end_of_bloss.distance(DVec2::new(2_642_990.462_638, 1_244_695.506_196)),
            0.0,
            &file,
        );
    }
}

#[test]
fn heights_cant_and_chainage_are_the_design() {
    for (file, document) in lines() {
        let track = track(&document);
        let at = |distance| track.sample(Distance(distance)).unwrap();
        assert_near(at(0.0).level.unwrap().height, 412.3, &file);
        // A parabola passes its PVI by L (g2 - g1) / 8.
        assert_near(
            at(700.0).level.unwrap().height,
            417.9 + 120.0 * (0.015 - 0.008) / 8.0,
            &file,
        );
        assert_near(at(4600.0).level.unwrap().height, 412.95, &file);

        assert_near(at(500.0).cant.unwrap().right, 0.12, &file);
        assert_near(at(500.0).cant.unwrap().left, 0.0, &file);
        // A quarter of the way up a Bloss ramp is 5/32 of its height.
        assert_near(at(1157.5).cant.unwrap().left, 0.1 * 5.0 / 32.0, &file);

        assert_near(at(2000.0).station.0, 14_400.0, &file);
        assert_near(at(2100.0).station.0, 14_525.0, &file);
        assert_near(track.speeds[0].kmh(), 120.0, &file);
    }
}

#[test]
fn elements_keep_their_classes_places_and_properties() {
    for (file, document) in lines() {
        let signal = element(&document, "S 12");
        assert_eq!(
            signal.details.id.as_deref(),
            Some("0000000000000000000S12"),
            "{file}"
        );
        assert_eq!(
            signal.details.description.as_deref(),
            Some("Home signal"),
            "{file}"
        );
        assert_eq!(
            (signal.class.name.as_str(), signal.predefined_type()),
            ("IfcSignal", Some("VISUAL")),
            "{file}"
        );
        assert_eq!(signal.details.number("Sig", "Count"), Some(3.0), "{file}");
        assert_eq!(signal.details.number("Sig", "Height"), Some(4.75), "{file}");
        assert_eq!(
            signal
                .details
                .property("Sig", "Lit")
                .and_then(Value::as_bool),
            Some(true),
            "{file}"
        );
        assert_eq!(
            signal.details.property("Sig", "Note"),
            Some(&Value::from("Zürich <&>")),
            "{file}"
        );

        // The LandXML of that release holds a point, and no station.
        if file != "line.xml" {
            let along = signal
                .placement
                .along
                .unwrap_or_else(|| panic!("{file}: the signal has no station"));
            assert!(
                (along.distance.0 - 250.0).abs() < 1e-3 && (along.offset + 3.2).abs() < 1e-3,
                "{file}: {along:?}"
            );
        }

        let mut high = DVec3::MIN;
        for body in element(&document, "Base").placed_bodies() {
            for vertex in body.shape.vertices() {
                let top = body.transform.transform_point3(vertex) + DVec3::Z * body.shape.height;
                high = high.max(document.georeference.conversion.apply(top));
            }
        }
        assert!(
            high.distance(DVec3::new(2_642_162.0, 1_243_813.0, 412.5)) < 1e-3,
            "{file}: {high}"
        );
    }
}

#[test]
fn elements_keep_their_relations() {
    for file in ["line.geojson", "line.gml", "line.csv", "line.ifc"] {
        let document = open(file);
        let signal = element(&document, "S 12");
        let parent = element(&document, "Base").parent.unwrap();
        assert_eq!(document.elements[parent.element].name(), "S 12", "{file}");
        assert_eq!(signal.materials[0].name, "Steel", "{file}");
        assert_eq!(
            signal
                .element_type
                .as_ref()
                .unwrap()
                .details
                .name
                .as_deref(),
            Some("Type A"),
            "{file}"
        );
        assert!(
            signal
                .class
                .classifications
                .iter()
                .any(|each| each.system == "Codes" && each.code == "28.1"),
            "{file}"
        );
        assert_eq!(
            document.groups[0].details.name.as_deref(),
            Some("Stage 1"),
            "{file}"
        );
        assert_eq!(document.groups[0].members.len(), 2, "{file}");
    }
}

#[test]
fn the_ground_keeps_its_triangles() {
    for (file, document) in lines() {
        let ground = element(&document, "Ground");
        let tin = &ground.bodies[0].shape.tins[0];
        let visible = tin
            .faces()
            .filter(|(_, visibility)| *visibility == Visibility::Visible);
        assert_eq!(document.surfaces().count(), 1, "{file}");
        assert_eq!(
            (visible.count(), tin.mesh.triangles.len(), tin.lines.len()),
            (2, 3, 1),
            "{file}"
        );
    }
}

#[test]
fn the_rarer_design_attributes_are_read() {
    for extension in gis_formats() {
        let file = format!("loop.{extension}");
        let document = open(&file);
        let conversion = document.georeference.conversion;
        assert_eq!(
            conversion.origin,
            DVec3::new(2_600_000.0, 1_200_000.0, 400.0),
            "{file}"
        );
        assert_eq!(
            (conversion.rotation, conversion.scale),
            (0.5, DVec3::new(0.9996, 0.9996, 1.0)),
            "{file}"
        );

        let track = &document.alignments[0];
        let [bend, cubic] = track.plan.segments() else {
            panic!("{file}: the plan has two segments")
        };
        let (PlanShape::Viennese(roll), PlanShape::Parabola(parabola)) = (bend.shape, cubic.shape)
        else {
            panic!("{file}: the plan is a Viennese bend and a cubic")
        };
        assert_eq!(
            (roll.gravity_height, roll.tilt_change, bend.end_radius),
            (1.8, 0.1, 500.0),
            "{file}"
        );
        assert_eq!(
            (parabola.ramp_length, parabola.gain),
            (59.9, 1.002),
            "{file}"
        );

        assert_eq!(
            track.profiles[0].segments()[0].shape,
            ProfileShape::Clothoid { start_share: 0.25 },
            "{file}"
        );
        assert_eq!(track.profiles[1].segments()[0].height, 8.0, "{file}");

        let cant = track.cant.as_ref().unwrap();
        assert_eq!(
            (cant.gauge, cant.rail_head_distance()),
            (Some(1.435), 1.5),
            "{file}"
        );
        assert_eq!(
            (cant.segments()[0].law, cant.segments()[0].to.left),
            (Some(Law::Viennese), -0.075),
            "{file}"
        );

        let start = track.stationing.start();
        assert_eq!(
            (start.prefix.as_deref(), start.scale),
            (Some("DK"), 1.0004),
            "{file}"
        );
        assert_eq!(
            track.stationing.station_at(Distance(130.0)),
            Station(2970.0),
            "{file}"
        );

        let post = &track.referents[0];
        assert_eq!(
            (post.kind, post.offset, post.rise),
            (ReferentKind::KilometrePost, 2.5, 0.4),
            "{file}"
        );
        assert_eq!(post.posted_station, Some(Station(1049.0)), "{file}");

        // A Shapefile cuts these names short.
        if extension != "zip" {
            assert_eq!(document.details.name.as_deref(), Some("Depot"), "{file}");
            assert_eq!(track.plan.details.name.as_deref(), Some("Plan A"), "{file}");
            assert_eq!(
                track.profiles[1].details.name.as_deref(),
                Some("Existing"),
                "{file}"
            );
            assert_eq!(
                track.details.property("Track", "Owner"),
                Some(&Value::from("Works")),
                "{file}"
            );
        }
    }
}

#[test]
fn every_key_of_a_mapping_keeps_its_meaning() {
    let mapping = chainage::load_mapping(format!("{FOLDER}/files/mapping.toml")).unwrap();
    assert_eq!(mapping.description(), "Every key of version 1");
    let mut options = Options::default();
    options.read.mapping = Some(mapping);
    let (document, _) = chainage::read(format!("{FOLDER}/inputs/masts.geojson"), &options).unwrap();

    let mast = element(&document, "M 7");
    assert_eq!(mast.class.to_string(), "IfcElementAssembly.MAST");
    assert_eq!(mast.layer.as_deref(), Some("Overhead line"));
    assert_eq!(mast.class.discipline.as_deref(), Some("energy"));
    let value = |set, name| mast.details.property(set, name).cloned();
    assert_eq!(value("Mast", "Height"), Some(Value::Real(7.5)));
    // The table that it extends puts the remaining attributes in its own set.
    assert_eq!(value("OSM", "state"), Some(Value::from("good")));
    assert_eq!(value("OSM", "year"), Some(Value::Integer(1998)));
    assert_eq!(value("OSM", "spans"), Some(Value::Real(2.0)));
    assert_eq!(value("OSM", "painted"), Some(Value::Boolean(true)));
    assert_eq!(value("Old", "code"), Some(Value::from("X")));
    assert_eq!(value("OSM", "shape_area"), None);
    assert_eq!(
        document.elements[mast.parent.unwrap().element].class.name,
        "IfcRailway"
    );

    let buffer_stop = element(&document, "End");
    assert_eq!(
        buffer_stop.class.to_string(),
        "IfcImpactProtectionDevice.BUMPER"
    );
    let classification = &buffer_stop.class.classifications[0];
    assert_eq!(
        (classification.system.as_str(), classification.code.as_str()),
        ("Office codes", "stop block")
    );

    assert_eq!(
        element(&document, "Board").class.to_string(),
        "IfcSignal.VISUAL"
    );
    assert_eq!(element(&document, "Exit").class.name, "IfcSignal");
}
