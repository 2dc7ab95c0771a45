//! Tables of points with their chainage and offset.

use std::io::Write;

use chainage_analysis::Locator;
use chainage_core::{Error, Format, Input, Result, map, number, text};
use chainage_csv::{Csv, Sheet, Workbook};
use chainage_model::{Alignment, Code, DVec3, Document, Element, LengthUnit, Report};

use crate::sampling::table_error;
use crate::{Options, Registry};

const OFF_THE_END: Code = Code::warning("point-off-the-end");

/// The columns that locating adds.
const ADDED: [&str; 4] = ["alignment", "distance", "station", "offset"];

/// The columns that every layer gives, before those of its properties.
const OF_LAYERS: [&str; 4] = ["id", "name", "x", "y"];

/// The search for a point's foot is good to this many places.
const DECIMALS: i32 = 8;

/// The points to locate, with the columns that they came with.
struct Table {
    headings: Vec<String>,
    rows: Vec<Row>,
}

struct Row {
    cells: Vec<String>,
    /// On the document's map.
    point: Option<DVec3>,
}

/// Writes the points as CSV, with `alignment,distance,station,offset` on the nearest of
/// `alignments` added.
///
/// A table with `x,y` is in the document's map coordinates, unless `options` or the table name
/// another CRS. Any other input is read as a layer of points. Left is positive.
///
/// ```
/// use chainage::{Input, Options, Registry};
///
/// let options = Options::default();
/// let (document, mut report) = chainage::read("samples/railway.xml", &options)?;
/// let tracks = chainage::select(&document, None)?;
/// let points = Input::new(b"mast,x,y\nM 7,2642400,1243990\n");
/// let registry = Registry::default();
/// let mut table = Vec::new();
/// chainage::write_locations(
///     &registry, &document, &tracks, &points, &options, &mut table, &mut report,
/// )?;
/// assert!(String::from_utf8_lossy(&table).contains(",12702.098"));
/// # Ok::<(), chainage::Error>(())
/// ```
pub fn write_locations(
    registry: &Registry,
    document: &Document,
    alignments: &[&Alignment],
    points: &Input<'_>,
    options: &Options,
    output: &mut dyn Write,
    report: &mut Report,
) -> Result<()> {
    let Table { headings, rows } = read_points(registry, document, points, options, report)?;
    if rows.iter().all(|row| row.point.is_none()) {
        return Err(Error::unsupported("there are no points")
            .hint("give a table with x,y, or a layer of points"));
    }
    let chosen: Vec<Alignment> = alignments
        .iter()
        .map(|alignment| (*alignment).clone())
        .collect();
    let locator = Locator::new(&chosen)?;
    let unit = document.output_unit(options.write.units);
    let conversion = &document.georeference.conversion;

    let mut table = csv::Writer::from_writer(output);
    let given = headings.iter().map(|heading| given_heading(heading));
    table
        .write_record(given.chain(ADDED.map(str::to_owned)))
        .map_err(table_error)?;
    for Row { mut cells, point } in rows {
        cells.resize(headings.len(), String::new());
        if let Some(point) = point
            && let Some(found) = locator.nearest(conversion.invert(point).truncate())
        {
            let alignment = &chosen[found.alignment];
            if alignment.plan.snap(found.distance).is_none() {
                let message = "a point lies off an end, and is located on the straight that goes on from there";
                report.add(OFF_THE_END.entry(message).about(alignment.name()));
            }
            cells.push(alignment.name().to_owned());
            let station = alignment.stationing.station_at(found.distance);
            for metres in [found.distance.0, station.0, found.offset] {
                cells.push(number::format(number::round(
                    unit.express(metres),
                    DECIMALS,
                )));
            }
        }
        cells.resize(headings.len() + ADDED.len(), String::new());
        table
            .write_record(cells.iter().map(|cell| text::cell(cell).into_owned()))
            .map_err(table_error)?;
    }
    Ok(table.flush()?)
}

/// A heading of the input, kept apart from those that are added.
fn given_heading(heading: &str) -> String {
    if ADDED.contains(&heading.to_lowercase().as_str()) {
        format!("given_{heading}")
    } else {
        text::cell(heading).into_owned()
    }
}

fn read_points(
    registry: &Registry,
    document: &Document,
    points: &Input<'_>,
    options: &Options,
    report: &mut Report,
) -> Result<Table> {
    let unit = document.output_unit(options.write.units);
    let format = registry.recognise(points, &options.read.table)?;
    let is_table = [Csv.name(), Workbook.name()].contains(&format.name());
    let sheet = if is_table {
        Some(Sheet::read_with(
            points.bytes(),
            &options.read.table,
            report,
        )?)
    } else {
        None
    };
    if let Some(sheet) = &sheet
        && let (Some(x), Some(y)) = (sheet.column("x"), sheet.column("y"))
        && sheet.column("crs").is_none()
        && !sheet.states_unit(x)
        && !sheet.states_unit(y)
        && options.read.source_crs.is_none()
    {
        let is_left_handed = document
            .georeference
            .crs
            .as_ref()
            .is_some_and(|crs| crs.is_left_handed);
        return table_on_map(sheet, if is_left_handed { [y, x] } else { [x, y] }, unit);
    }

    let crs = &document.georeference.crs;
    let mut reading = options.read.clone();
    reading.assumed_crs = crs.clone();
    reading.working_crs = crs.clone();
    reading.assumed_unit = Some(unit);
    let mut layer = format.read(points, &reading, report)?;
    if let (Some(theirs), Some(ours)) = (&layer.georeference.crs, crs)
        && theirs.horizontal != ours.horizontal
    {
        map::reproject(
            &mut layer,
            ours,
            options.write.alignment_tolerance(),
            report,
        )?;
    }
    Ok(match sheet {
        Some(sheet) if sheet.rows.len() == layer.elements.len() => table_of_sheet(sheet, &layer),
        _ => table_of_layer(&layer, unit),
    })
}

/// A sheet whose columns `x` and `y` are the document's map coordinates.
fn table_on_map(sheet: &Sheet, [x, y]: [usize; 2], unit: LengthUnit) -> Result<Table> {
    let mut rows = Vec::new();
    for row in &sheet.rows {
        let point = match (sheet.number(row, x)?, sheet.number(row, y)?) {
            (Some(x), Some(y)) => Some(DVec3::new(x, y, 0.0) * unit.metres()),
            _ => None,
        };
        rows.push(Row {
            cells: row.1.clone(),
            point,
        });
    }
    Ok(Table {
        headings: sheet.headings.clone(),
        rows,
    })
}

/// A sheet's own cells, with the place of the element that each row became.
fn table_of_sheet(sheet: Sheet, layer: &Document) -> Table {
    let mut rows = Vec::new();
    for ((_, cells), element) in sheet.rows.into_iter().zip(&layer.elements) {
        rows.push(Row {
            cells,
            point: place_of(element, layer),
        });
    }
    Table {
        headings: sheet.headings,
        rows,
    }
}

fn place_of(element: &Element, layer: &Document) -> Option<DVec3> {
    let point = match element.placement.frame {
        Some(frame) if element.placement.along.is_some() => frame.translation,
        _ => element.landmark()?,
    };
    Some(layer.georeference.conversion.apply(point))
}

/// The names, places and properties of a layer's elements.
fn table_of_layer(layer: &Document, unit: LengthUnit) -> Table {
    let mut headings = OF_LAYERS.map(str::to_owned).to_vec();
    let mut rows = Vec::new();
    for element in &layer.elements {
        let Some(point) = place_of(element, layer) else {
            continue;
        };
        let shown = layer
            .georeference
            .crs
            .as_ref()
            .map_or(point, |crs| crs.in_other_order(point));
        let mut cells = vec![
            element.details.id.clone().unwrap_or_default(),
            element.details.name.clone().unwrap_or_default(),
            number::format(unit.express(shown.x)),
            number::format(unit.express(shown.y)),
        ];
        for property in &element.details.properties {
            let name = property.full_name();
            let column = (OF_LAYERS.len()..headings.len())
                .find(|column| headings[*column] == name)
                .unwrap_or(headings.len());
            if column == headings.len() {
                headings.push(name);
            }
            cells.resize(cells.len().max(column + 1), String::new());
            cells[column] = property.value.to_string();
        }
        rows.push(Row {
            cells,
            point: Some(point),
        });
    }
    Table { headings, rows }
}
