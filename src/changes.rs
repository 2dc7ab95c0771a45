//! The differences between two documents, as a document to look at.

use chainage_analysis::{AlignmentDifference, Change, ElementDifference};
use chainage_core::Result;
use chainage_model::{
    Alignment, Class, DAffine3, Details, Distance, Document, Element, Member, Property, Report,
    Role, Shape,
};

use crate::compare::{on_one_map, word};

const LAYER: &str = "changes";

/// One element for each difference, on the first document's map, with the properties `change`,
/// `details` and `size`. Any format can write it.
///
/// ```
/// let (design, _) = chainage::read("samples/tunnel.ifc", &Default::default())?;
/// let mut built = design.clone();
/// built.elements.last_mut().unwrap().details.description = Some("As built".to_owned());
///
/// let changes = chainage::changes(&design, &built, 0.001)?;
/// assert_eq!(changes.elements[0].details.property("", "change"), Some(&"changed".into()));
/// # Ok::<(), chainage::Error>(())
/// ```
pub fn changes(first: &Document, second: &Document, tolerance: f64) -> Result<Document> {
    let [first, second] = on_one_map(first, second, tolerance, &mut Report::new())?;
    let difference = chainage_analysis::diff(&first, &second, tolerance)?
        .with_stations_in(first.output_unit(None));
    let mut document = Document::default();
    document.georeference = first.georeference.clone();
    document.length_unit = first.length_unit;
    for each in &difference.alignments {
        if !each.is_within(tolerance) {
            document.elements.push(of_alignment(
                each,
                &first.alignments[each.index],
                tolerance,
            )?);
        }
    }
    for each in &difference.elements {
        let side = if each.change == Change::Added {
            &second
        } else {
            &first
        };
        document.elements.push(of_element(each, side, tolerance)?);
    }
    Ok(document)
}

fn marker(
    name: &str,
    class: &str,
    change: Change,
    details: &[String],
    size: Option<f64>,
) -> Element {
    let mut marker = Element::new(
        Details::named(name),
        Class::new("IfcAnnotation", None),
        Role::Annotation,
    );
    marker.layer = Some(LAYER.to_owned());
    marker.details.properties = vec![
        Property::new("", "change", word(change)),
        Property::new("", "of_class", class),
        Property::new("", "details", details.join("; ")),
        Property::new("", "size", size),
    ];
    marker
}

/// The stretches that differ, or the whole line if only its ends do.
fn of_alignment(
    difference: &AlignmentDifference,
    alignment: &Alignment,
    tolerance: f64,
) -> Result<Element> {
    let alterations = difference.alterations(tolerance);
    let details: Vec<String> = alterations.iter().map(|each| each.text.clone()).collect();
    let size = alterations
        .iter()
        .filter_map(|each| each.size)
        .reduce(f64::max);
    let mut marker = marker(
        &difference.name,
        "IfcAlignment",
        Change::Changed,
        &details,
        size,
    );
    draw(&mut marker, alignment, &difference.stretches, tolerance)?;
    Ok(marker)
}

fn draw(
    marker: &mut Element,
    alignment: &Alignment,
    stretches: &[[Distance; 2]],
    tolerance: f64,
) -> Result<()> {
    let whole = [[Distance(0.0), Distance(alignment.length())]];
    let mut shape = Shape::default();
    for &[from, to] in if stretches.is_empty() {
        &whole
    } else {
        stretches
    } {
        let vertices = alignment.flatten((from, to), alignment.profile(), tolerance)?;
        shape
            .lines
            .push(vertices.into_iter().map(|(_, vertex)| vertex).collect());
    }
    marker.placement.frame = Some(DAffine3::IDENTITY);
    marker.placement.flat = alignment.profile().is_none();
    marker.bodies.push(shape.into());
    Ok(())
}

fn of_element(
    difference: &ElementDifference,
    document: &Document,
    tolerance: f64,
) -> Result<Element> {
    let mut marker = marker(
        &difference.name,
        &difference.class,
        difference.change,
        &difference.details,
        difference.size,
    );
    match difference.member {
        Some(Member::Alignment(index)) => {
            draw(&mut marker, &document.alignments[index], &[], tolerance)?
        }
        Some(Member::Element(index)) => {
            let element = &document.elements[index];
            marker.placement.frame = element.placement.frame;
            marker.placement.flat = element.placement.flat;
            marker.bodies.clone_from(&element.bodies);
            if element.role == Role::Terrain {
                marker.role = Role::Terrain;
            }
        }
        _ => {}
    }
    Ok(marker)
}
