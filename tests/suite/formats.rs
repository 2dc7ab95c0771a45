//! The manual's table of what each format carries is what a round trip shows.

use std::fs;

use chainage::model::{Alignment, Element, Role};
use chainage::{Document, ErrorKind, Options, Registry};

use crate::support::{MILLIMETRE, at, open, read};

const TERRAIN: &str = r#"<LandXML><Units><Metric linearUnit="meter"/></Units><Surfaces><Surface name="Ground">
<Definition surfType="TIN"><Pnts><P id="1">1243800 2642100 410</P><P id="2">1243800 2642200 411</P>
<P id="3">1243900 2642200 412</P><P id="4">1243900 2642100 409</P></Pnts><Faces><F>1 2 3</F><F>1 3 4</F></Faces>
</Definition></Surface></Surfaces></LandXML>"#;

fn lining(document: &Document) -> Option<&Element> {
    document
        .elements
        .iter()
        .find(|element| element.name() == "Lining 1")
}

/// The cells from "Plan" on, for what has come `back` from a file of `source`.
fn carried(source: &Document, back: &Document) -> [&'static str; 9] {
    let track = &source.alignments[0];
    let word = |is_so: bool| if is_so { "yes" } else { "no" };
    let found = back
        .alignments
        .iter()
        .find(|each| (each.length() - track.length()).abs() < 5.0);
    let layout = |count: fn(&Alignment) -> usize| match found.map_or(0, count) {
        0 => "no",
        segments if segments <= count(track) + 2 => "exact",
        _ => "points",
    };
    let agrees = |value: fn(&Alignment) -> Option<f64>| {
        word(
            found
                .and_then(value)
                .zip(value(track))
                .is_some_and(|(a, b)| (a - b).abs() < MILLIMETRE),
        )
    };
    let original = lining(source).unwrap();
    let element = lining(back);
    let shape = element
        .and_then(|element| element.bodies.first())
        .map(|body| &body.shape);
    let tins = back
        .elements
        .iter()
        .filter(|each| each.role == Role::Terrain)
        .flat_map(|each| &each.bodies);
    [
        layout(|each| each.plan.segments().len()),
        layout(|each| each.profile().map_or(0, |profile| profile.segments().len())),
        agrees(|each| Some(at(each, 360.0).cant?.right)),
        agrees(|each| Some(at(each, 4000.0).station.0)),
        word(element.is_some_and(|element| element.class == original.class)),
        match shape {
            Some(shape) if !shape.meshes.is_empty() => "solid",
            Some(shape) if shape.height > 0.0 => "prism",
            Some(shape) if !shape.polygons.is_empty() || !shape.lines.is_empty() => "outline",
            _ => element.map_or("no", |_| "point"),
        },
        word(
            element
                .is_some_and(|element| element.details.number("Lining", "Thickness") == Some(0.4)),
        ),
        word(
            tins.flat_map(|body| &body.shape.tins)
                .any(|tin| tin.mesh.triangles.len() == 2),
        ),
        word(
            back.georeference
                .crs
                .as_ref()
                .is_some_and(|crs| crs.horizontal == "EPSG:2056"),
        ),
    ]
}

#[test]
fn the_manual_says_what_each_format_carries() {
    let mut source = open("samples/tunnel.ifc").0;
    let page = fs::read_to_string("docs/formats.md").unwrap();
    source.elements.extend(read(TERRAIN).0.elements);
    let folder = tempfile::tempdir().unwrap();
    let mut wrong = Vec::new();
    for format in Registry::default().formats() {
        let name = format.name();
        let mut options = Options::default();
        // Only an archive holds all the layers of a Shapefile.
        let extension = if name == "shp" {
            "zip"
        } else {
            format.output_extension()
        };
        let path = folder.path().join(format!("{name}.{extension}"));
        options.to = Some(name.to_owned());
        let report = match chainage::write(&source, &path, &options) {
            Err(error) if error.cause().ends_with("not written") => {
                let row = format!("| `{name}` | in |{}", " |".repeat(9));
                wrong.extend((!page.lines().any(|line| line == row)).then_some(row));
                continue;
            }
            Err(error) if !cfg!(feature = "gdal") && error.kind() == ErrorKind::Unsupported => {
                continue;
            }
            written => written.unwrap(),
        };
        let cells =
            chainage::read(&path, &Options::default()).map(|(back, _)| carried(&source, &back));
        let row = match cells {
            Ok(cells) => {
                assert!(
                    report.has_loss() || !cells.contains(&"no"),
                    "{name} loses in silence: {cells:?}"
                );
                format!("| `{name}` | in, out | {} |", cells.join(" | "))
            }
            Err(error) if !cfg!(feature = "gdal") && error.to_string().contains("GDAL") => continue,
            Err(_) => format!("| `{name}` | out |{}", " |".repeat(9)),
        };
        wrong.extend((!page.lines().any(|line| line == row)).then_some(row));
    }
    assert!(
        wrong.is_empty(),
        "docs/formats.md lacks:\n{}",
        wrong.join("\n")
    );
}
