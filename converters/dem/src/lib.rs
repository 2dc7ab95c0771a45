//! Elevation grids and lists of points, as a TIN that is within a tolerance of each height.
//!
//! ```
//! use chainage_core::{Format, Input};
//! use chainage_model::Report;
//!
//! let slope = "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 10\n1 2 3\n1 2 3\n";
//! let ground = chainage_dem::Dem.read(&Input::new(slope.as_bytes()), &Default::default(), &mut Report::new())?;
//! assert_eq!(ground.elements[0].bodies[0].shape.tins[0].mesh.triangles.len(), 2);
//! # Ok::<(), chainage_core::Error>(())
//! ```

mod ascii;
mod geotiff;
mod samples;
mod thinning;

use chainage_core::{Error, Format, Input, ReadOptions, Result, map, text};
use chainage_model::{
    Class, Code, Crs, DAffine3, DVec3, Details, Document, Element, Mesh, Report, Role, Shape,
    TerrainLine, TerrainLineKind, Tin,
};

use self::samples::Samples;

const THINNED: Code = Code::note("terrain-thinned");
const NO_DATA: Code = Code::note("no-data-left-out");
const TWO_HEIGHTS: Code = Code::warning("terrain-heights-disagree");

/// ESRI ASCII grids, GeoTIFF, and lists of x, y and z.
#[derive(Debug, Clone, Copy, Default)]
pub struct Dem;

impl Format for Dem {
    fn name(&self) -> &'static str {
        "dem"
    }

    fn description(&self) -> &'static str {
        "Elevation grids and point lists, read as a TIN"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["asc", "tif", "tiff", "xyz"]
    }

    fn is_placed_by_world_file(&self) -> bool {
        true
    }

    fn is_known_by_content(&self) -> bool {
        false
    }

    fn sniff(&self, input: &Input<'_>) -> bool {
        let is_list = input
            .path()
            .and_then(|path| path.extension())
            .is_some_and(|extension| extension.eq_ignore_ascii_case("xyz"));
        is_list || geotiff::is_tiff(input.bytes()) || ascii::is_grid(&input.head())
    }

    fn read(
        &self,
        input: &Input<'_>,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<Document> {
        let mut samples = if geotiff::is_tiff(input.bytes()) {
            geotiff::read(input.bytes(), report)?
        } else if ascii::is_grid(&input.head()) {
            ascii::grid(&text::decode(input.bytes(), report))?
        } else {
            ascii::list(&text::decode(input.bytes(), report), report)?
        };
        if samples.crs.is_none() && options.source_crs.is_none() && samples.is_in_degrees() {
            let assumed = options.assumed_crs.clone().filter(|crs| crs.geographic);
            if assumed.is_none() {
                report.add(
                    map::CRS_UNKNOWN
                        .entry("the cells are so small that they are taken as degrees of WGS 84"),
                );
            }
            samples.crs = assumed.or_else(|| Some(chainage_crs::wgs84()));
        }
        terrain(
            samples,
            &input.stem().unwrap_or("Ground".to_owned()),
            options,
            report,
        )
    }
}

fn terrain(
    samples: Samples,
    name: &str,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Document> {
    let crs = options
        .source_crs
        .as_ref()
        .or(samples.crs.as_ref())
        .or(options.assumed_crs.as_ref());
    let axes = crs
        .cloned()
        .unwrap_or_else(|| Crs::unnamed(options.assumed_unit.unwrap_or_default()));
    let break_lines = break_lines(&axes, crs.is_some(), options)?;
    let to_samples = samples.to_map.inverse();
    let in_samples = |line: &Vec<DVec3>| {
        line.iter()
            .map(|point| {
                to_samples
                    .transform_point2(point.truncate())
                    .extend(point.z)
            })
            .collect()
    };
    let lines: Vec<Vec<DVec3>> = break_lines.iter().map(in_samples).collect();
    let thinned = thinning::thin(
        &samples,
        &lines,
        axes.height_unit.express(options.terrain_tolerance()),
    )?;
    report_thinning(&samples, &thinned, &axes, report);

    let on_map = |point: &DVec3| {
        samples
            .to_map
            .transform_point2(point.truncate())
            .extend(point.z)
    };
    let points = thinned.mesh.points.iter().map(on_map).collect();
    let (mut document, points) =
        chainage_features::place_points(points, samples.crs.clone(), options, report)?;
    let mut tin = Tin::new(Mesh::new(points, thinned.mesh.triangles));
    if tin
        .mesh
        .corners()
        .next()
        .is_some_and(|[a, b, c]| (b - a).cross(c - a).z < 0.0)
    {
        tin.mesh.turn_round();
    }
    for line in break_lines {
        tin.lines.push(TerrainLine::new(
            TerrainLineKind::Break,
            line.into_iter().map(|point| axes.to_model(point)).collect(),
        ));
    }

    let mut shape = Shape::default();
    shape.tins.push(tin);
    let mut ground = Element::new(
        Details::named(name),
        Class::new("IfcGeographicElement", Some("TERRAIN")),
        Role::Terrain,
    );
    ground.placement.frame = Some(DAffine3::IDENTITY);
    ground.bodies.push(shape.into());
    document.elements.push(ground);
    document.source.is_ground_survey = true;
    Ok(document)
}

/// The caller's break lines in the file's coordinates.
fn break_lines(axes: &Crs, has_crs: bool, options: &ReadOptions) -> Result<Vec<Vec<DVec3>>> {
    let given = &options.break_lines;
    let is_elsewhere = axes.geographic
        || given
            .crs
            .as_ref()
            .is_some_and(|crs| has_crs && map::needs_reprojecting(crs, axes));
    if is_elsewhere && !given.lines.is_empty() {
        return Err(Error::unsupported(
            "the break lines and the heights are not in one projected CRS",
        )
        .hint("convert the lines first"));
    }
    Ok(given
        .lines
        .iter()
        .map(|line| {
            line.iter()
                .map(|point| axes.to_coordinates(*point))
                .collect()
        })
        .collect())
}

fn report_thinning(
    samples: &Samples,
    thinned: &thinning::Thinned,
    axes: &Crs,
    report: &mut Report,
) {
    let missing = samples
        .points
        .iter()
        .filter(|point| point.z.is_nan())
        .count();
    if missing > 0 {
        report.add(NO_DATA.entry(format!(
            "{missing} places have no height, and no triangle covers them"
        )));
    }
    let message = format!(
        "the surface has {} points for {} heights",
        thinned.mesh.points.len(),
        samples.points.len() - missing
    );
    report.add(
        THINNED
            .entry(message)
            .size(axes.height_unit.to_metres(thinned.largest_error)),
    );
    if thinned.overruled > 0 {
        let message = format!(
            "{} points lie on another point or on a break line, whose height is used",
            thinned.overruled
        );
        report.add(
            TWO_HEIGHTS
                .entry(message)
                .size(axes.height_unit.to_metres(thinned.largest_overruled)),
        );
    }
}
