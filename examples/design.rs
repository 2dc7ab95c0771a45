//! Builds an alignment in code, and prints it as LandXML.

use chainage::model::{
    Alignment, DVec2, Distance, Law, Plan, PlanSegment, PlanShape, Profile, ProfileSegment,
    Station, Stationing,
};
use chainage::{Destination, Document, Options, Registry, Report};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut segments = vec![PlanSegment::line(
        DVec2::new(2_600_000.0, 1_200_000.0),
        DVec2::new(2_600_300.0, 1_200_000.0),
    )];
    // A radius of zero is straight, and a positive one turns left.
    for (length, radii) in [
        (80.0, [0.0, 600.0]),
        (200.0, [600.0, 600.0]),
        (80.0, [600.0, 0.0]),
    ] {
        let end = segments[segments.len() - 1].end();
        segments.push(PlanSegment::new(
            PlanShape::Spiral(Law::Linear),
            end.point,
            end.direction,
            length,
            radii,
        ));
    }
    let mut alignment = Alignment::new("Siding", Plan::new(segments)?);
    alignment
        .profiles
        .push(Profile::new(vec![ProfileSegment::gradient(
            Distance(0.0),
            alignment.length(),
            540.0,
            0.005,
        )])?);
    alignment.stationing = Stationing::starting_at(Station(1000.0));

    let mut document = Document::default();
    let mut options = Options::default();
    document.alignments.push(alignment);
    document.georeference.crs = Some(chainage::crs::resolve("EPSG:2056")?);
    options.to = Some("landxml".to_owned());
    Ok(Registry::default().write(
        &document,
        Destination::Stream(&mut std::io::stdout()),
        &options,
        &mut Report::new(),
    )?)
}
