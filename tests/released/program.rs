//! A program written against the library of afd8cc9. It names every item that `chainage` exports, since
//! cargo-semver-checks does not follow what one crate takes over from another.

use std::io::Write;
use std::path::Path;

use chainage::analysis::{Change, Difference, Finding, Locator};
use chainage::model::{
    Alignment, Cant, CantSegment, Class, Code, DAffine3, DVec2, DVec3, Details, Distance, Element,
    Law, LengthUnit, Mesh, Plan, PlanSegment, PlanShape, Profile, ProfileSegment, Property,
    RailHeights, Role, Section, Severity, Shape, Station, Stationing,
};
use chainage::{
    AlignmentSummary, Batch, Comparison, Destination, Document, Error, ErrorKind, Format, Input,
    Options, Origin, Outcome, Output, Places, ReadOptions, Registry, Report, Result, ShapeMode,
    SideFile, Status, Summary, SurfaceSummary, TargetCrs, WriteOptions,
};

const RAILWAY: &str = "tests/released/inputs/railway.xml";
const ORIGIN: DVec2 = DVec2::new(2_600_000.0, 1_200_000.0);

/// 300 m due east, and then 200 m to the left, with a block of 2 by 1 by 3 m beside it.
fn siding() -> Result<Document> {
    let straight = PlanSegment::line(ORIGIN, ORIGIN + DVec2::X * 300.0);
    let arc = PlanSegment::new(PlanShape::Arc, straight.end().point, 0.0, 200.0, [600.0; 2]);
    let mut track = Alignment::new("Siding", Plan::new(vec![straight, arc])?);
    track
        .profiles
        .push(Profile::new(vec![ProfileSegment::gradient(
            Distance(0.0),
            500.0,
            540.0,
            0.005,
        )])?);
    let raised = RailHeights {
        left: 0.0,
        right: 0.1,
    };
    let ramp = CantSegment::new(
        Law::Linear,
        Distance(0.0),
        500.0,
        RailHeights::default(),
        raised,
    );
    track.cant = Some(Cant::new(1.5, vec![ramp])?);
    track.stationing = Stationing::starting_at(Station(1000.0));

    let corners = [(0.0, 0.0), (2.0, 0.0), (2.0, 1.0), (0.0, 1.0)].map(DVec2::from);
    let ends = [
        DAffine3::IDENTITY,
        DAffine3::from_translation(DVec3::Z * 3.0),
    ];
    let mut block = Element::new(
        Details::named("Block"),
        Class::new("IfcFooting", None),
        Role::Physical,
    );
    block
        .bodies
        .push(Shape::from(Mesh::sweep(&Section::area(vec![corners.to_vec()]), ends)).into());
    block.placement.frame = Some(DAffine3::from_translation(
        (ORIGIN + DVec2::Y * 4.0).extend(540.0),
    ));
    block
        .details
        .properties
        .push(Property::new("Site", "Depth", 0.8).measuring("IfcLengthMeasure"));

    let mut document = Document::default();
    document.alignments.push(track);
    document.elements.push(block);
    document.georeference.crs = Some(chainage::crs::resolve("EPSG:2056")?);
    Ok(document)
}

#[test]
fn a_design_is_written_read_and_compared() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("siding.ifc");
    let design = siding()?;
    chainage::write(&design, &path, &Options::default())?;
    let (mut read, report) = chainage::read(&path, &Options::default())?;

    let sample = read.alignments[0]
        .sample(Distance(250.0))
        .unwrap()
        .on_map(&read.georeference.conversion);
    assert!(sample.point.distance(ORIGIN + DVec2::X * 250.0) < 1e-6);
    assert!((sample.level.unwrap().height - 541.25).abs() < 1e-6);
    assert!((sample.cant.unwrap().difference() - 0.05).abs() < 1e-9);
    assert_eq!(sample.station.to_string(), "1+250.000");

    let block = read
        .elements
        .iter_mut()
        .find(|element| element.name() == "Block")
        .unwrap();
    assert!((block.bodies[0].shape.meshes[0].volume() - 6.0).abs() < 1e-9);
    assert_eq!(block.details.number("Site", "Depth"), Some(0.8));
    block.details.properties.clear();

    let difference: Difference = chainage::compare(&design, &read, 0.001, &mut Report::new())?;
    assert!(difference.alignments[0].is_within(0.001));
    assert!(
        difference
            .elements
            .iter()
            .any(|each| each.change == Change::Changed && each.name == "Block")
    );
    assert!(Comparison(&difference).to_string().contains("Block"));

    let findings: Vec<Finding> = chainage::check(&read, &report);
    assert!(
        findings
            .iter()
            .any(|finding| finding.code == "curvature-jump")
    );
    Ok(())
}

#[test]
fn every_option_can_be_set() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("out.txt");
    let mut options = Options::default();
    options.from = Some("landxml".to_owned());
    options.to = Some("geojson".to_owned());
    options.fit = false;
    options.verify = true;
    options.strict = false;
    options.overwrite = false;
    options.read.source_crs = Some(chainage::crs::resolve("EPSG:2056")?);
    options.read.working_crs = None;
    options.read.assumed_crs = None;
    options.read.assumed_unit = Some(LengthUnit::METRE);
    options.read.mapping = Some(chainage::load_mapping("osm")?);
    options.read.mesh_tolerance = Some(0.005);
    options.write.target_crs = TargetCrs::Native;
    options.write.tolerance = Some(0.01);
    options.write.units = Some(LengthUnit::METRE);
    options.write.timestamp = Some(0);
    options.write.shape = ShapeMode::Footprint;
    options.write.layers = Vec::new();

    let report: Report = chainage::convert(RAILWAY, &path, &options)?;
    assert_eq!(
        report.find("verified").map(|entry| entry.severity),
        Some(Severity::Note)
    );
    let error: Error = chainage::convert(RAILWAY, &path, &options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OutputExists);
    assert!(chainage::mappings::BuiltIn::named("osm").is_some());
    Ok(())
}

/// A format from outside: one name and length a line.
struct Lengths;

impl Format for Lengths {
    fn name(&self) -> &'static str {
        "lengths"
    }

    fn description(&self) -> &'static str {
        "The length of each track"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["len"]
    }

    fn sniff(&self, input: &Input<'_>) -> bool {
        input.head().starts_with("LENGTH ")
    }

    fn read(&self, input: &Input<'_>, _: &ReadOptions, _: &mut Report) -> Result<Document> {
        let text = String::from_utf8_lossy(input.bytes());
        let length: f64 = text["LENGTH ".len()..]
            .trim()
            .parse()
            .map_err(|_| Error::invalid("no length").hint("give one"))?;
        let mut document = Document::default();
        document.alignments.push(Alignment::from_polyline(
            "Track",
            &[DVec3::ZERO, DVec3::X * length],
        )?);
        Ok(document)
    }

    fn write(
        &self,
        document: &Document,
        output: &mut Output<'_>,
        _: &WriteOptions,
        report: &mut Report,
    ) -> Result<()> {
        report.add(
            Code::note("lengths-only")
                .entry("only lengths are written")
                .about("tracks")
                .times(1),
        );
        Ok(writeln!(
            output,
            "LENGTH {:.0}",
            document.alignments[0].length()
        )?)
    }
}

#[test]
fn a_format_from_outside_reads_and_writes() -> Result<()> {
    let mut registry = Registry::default();
    registry.register(Lengths);
    let mut options = Options::default();
    options.to = Some("lengths".to_owned());
    options.strict = true;
    let mut bytes = Vec::new();
    let mut report = Report::new();
    registry.convert(
        Origin::Path(Path::new(RAILWAY)),
        Destination::Stream(&mut bytes),
        &options,
        &mut report,
    )?;
    assert_eq!(bytes, b"LENGTH 4600\n");
    assert!(report.find("lengths-only").is_some());

    let document = registry.read(Origin::Stream(&mut bytes.as_slice()), &options, &mut report)?;
    assert_eq!(
        (
            document.source.format.as_str(),
            document.alignments[0].length()
        ),
        ("lengths", 4600.0)
    );

    let mut output = Output::new(&mut bytes, "len").named("out");
    output.set_side_file(".note", None);
    let side_files: Vec<SideFile> = output.into_side_files();
    assert_eq!(side_files, [(".note".to_owned(), None)]);
    Ok(())
}

#[test]
fn merged_files_are_summed_up_sampled_and_located() -> Result<()> {
    let registry = Registry::default();
    let options = Options::default();
    let mut report = Report::new();
    let document = registry.read_merged(
        &[RAILWAY, "tests/released/inputs/ground.xml"],
        &options,
        &mut report,
    )?;
    let summary = Summary::of(&document);
    let track: &AlignmentSummary = &summary.alignments[0];
    let ground: &SurfaceSummary = &summary.surfaces[0];
    assert_eq!((track.horizontal, ground.triangles), (21, 3));

    let tracks = chainage::select(&document, Some("Track 1"))?;
    let mut table = Vec::new();
    let places = Places::Stations(vec![12_400.0]);
    chainage::write_samples(
        &document,
        &tracks,
        &places,
        LengthUnit::METRE,
        &mut table,
        &mut report,
    )?;
    assert!(String::from_utf8_lossy(&table).contains("Track 1,0,12400,2642150,1243820,412.3,"));

    table.clear();
    let points = Input::new(b"x,y\n2642150,1243820\n");
    chainage::write_locations(
        &registry,
        &document,
        &tracks,
        &points,
        &options,
        &mut table,
        &mut report,
    )?;
    assert!(String::from_utf8_lossy(&table).contains("2642150,1243820,Track 1,0,12400,0"));

    let siding = siding()?;
    let found = Locator::new(&siding.alignments)?
        .nearest(ORIGIN + DVec2::new(40.0, 3.0))
        .unwrap();
    assert!((found.distance.0 - 40.0).abs() < 1e-6 && (found.offset - 3.0).abs() < 1e-6);
    Ok(())
}

#[test]
fn a_batch_converts_and_a_file_is_written_whole() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let registry = Registry::default();
    let mut options = Options::default();
    options.to = Some("ifc".to_owned());
    let mut batch = Batch::plan(&registry, &[RAILWAY], folder.path(), &options)?;
    batch.jobs = 1;
    batch.update = true;
    let outcomes: Vec<Outcome> = batch.run(&registry, &options, &|_| {});
    assert_eq!(outcomes[0].status, Status::Converted);
    assert_eq!(
        batch.run(&registry, &options, &|_| {})[0].status,
        Status::UpToDate
    );

    let path = folder.path().join("railway.ifc");
    assert_eq!(
        chainage::write_file(&path, b"new", false)
            .unwrap_err()
            .kind(),
        ErrorKind::OutputExists
    );
    let _on_interrupt: fn(i32) -> ! = chainage::discard_and_exit;
    Ok(())
}
