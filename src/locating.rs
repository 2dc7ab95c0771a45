//! Tables of points with their chainage and offset.

use std::io::Write;

use chainage_analysis::Locator;
use chainage_core::{Error, Format, Input, Result, map, number, text};
use chainage_csv::Sheet;
use chainage_model::{Alignment, Code, DVec3, Document, Report};

use crate::sampling::table_error;
use crate::{Options, Registry};

const OFF_THE_END: Code = Code::warning("point-off-the-end");

/// A row as it will be printed, and its point on the document's map.
type Row = (Vec<String>, Option<DVec3>);

/// Writes the points as CSV, with `alignment,distance,station,offset` on the nearest of `alignments` added.
///
/// A table with `x,y` is in the document's map coordinates, unless `options` or the table name another CRS. Any
/// other input is read as a layer of points. Left is positive.
pub fn write_locations(
    registry: &Registry,
    document: &Document,
    alignments: &[&Alignment],
    points: &Input<'_>,
    options: &Options,
    output: &mut dyn Write,
    report: &mut Report,
) -> Result<()> {
    let (unit, mut reading) = (
        document.output_unit(options.write.units),
        options.read.clone(),
    );
    (
        reading.assumed_crs,
        reading.working_crs,
        reading.assumed_unit,
    ) = (
        document.georeference.crs.clone(),
        document.georeference.crs.clone(),
        Some(unit),
    );
    let sheet = chainage_csv::Csv
        .sniff(points)
        .then(|| Sheet::read(points.bytes(), report))
        .transpose()?;
    let (headings, rows): (Vec<String>, Vec<Row>) = match sheet
        .as_ref()
        .map(|sheet| (sheet, sheet.column("x").zip(sheet.column("y"))))
    {
        Some((sheet, Some((x, y))))
            if sheet.column("crs").is_none() && options.read.source_crs.is_none() =>
        {
            let point = |row| {
                Result::Ok(
                    sheet
                        .number(row, x)?
                        .zip(sheet.number(row, y)?)
                        .map(|(x, y)| DVec3::new(x, y, 0.0) * unit.metres()),
                )
            };
            (
                sheet.headings.clone(),
                sheet
                    .rows
                    .iter()
                    .map(|row| Ok((row.1.clone(), point(row)?)))
                    .collect::<Result<_>>()?,
            )
        }
        _ => {
            let mut layer = registry.sniff(points)?.read(points, &reading, report)?;
            if let Some((theirs, ours)) = layer
                .georeference
                .crs
                .as_ref()
                .zip(document.georeference.crs.as_ref())
                && theirs.horizontal != ours.horizontal
            {
                map::reproject(
                    &mut layer,
                    ours,
                    options.write.alignment_tolerance(),
                    report,
                )?;
            }
            rows_of(&layer, sheet.as_ref(), unit)
        }
    };
    if rows.iter().all(|(_, point)| point.is_none()) {
        return Err(Error::unsupported("there are no points")
            .hint("give a table with x,y, or a layer of points"));
    }
    let chosen: Vec<Alignment> = alignments
        .iter()
        .map(|alignment| (*alignment).clone())
        .collect();
    let (locator, added) = (
        Locator::new(&chosen)?,
        ["alignment", "distance", "station", "offset"],
    );
    let mut table = csv::Writer::from_writer(output);
    let heading = |name: &String| {
        if added.contains(&name.to_lowercase().as_str()) {
            format!("given_{name}")
        } else {
            text::cell(name).into_owned()
        }
    };
    table
        .write_record(headings.iter().map(heading).chain(added.map(str::to_owned)))
        .map_err(table_error)?;
    for (mut cells, point) in rows {
        cells.resize(headings.len(), String::new());
        match point.and_then(|point| {
            locator.nearest(document.georeference.conversion.invert(point).truncate())
        }) {
            Some(found) => {
                let alignment = &chosen[found.alignment];
                if alignment.plan.snap(found.distance).is_none() {
                    report.add(OFF_THE_END.entry("a point lies off an end, and is located on the straight that goes on from there").about(alignment.name()));
                }
                cells.push(alignment.name().to_owned());
                cells.extend(
                    [
                        found.distance.0,
                        alignment.stationing.station_at(found.distance).0,
                        found.offset,
                    ]
                    .map(|metres| number::format(number::round(unit.express(metres), 8))),
                );
            }
            None => cells.resize(headings.len() + added.len(), String::new()),
        }
        table
            .write_record(cells.iter().map(|cell| text::cell(cell).into_owned()))
            .map_err(table_error)?;
    }
    Ok(table.flush()?)
}

/// The rows of a layer's elements: those of its table if it is one, and else their names, places and properties.
fn rows_of(
    layer: &Document,
    sheet: Option<&Sheet>,
    unit: chainage_model::LengthUnit,
) -> (Vec<String>, Vec<Row>) {
    let place = |element: &chainage_model::Element| {
        let origin = element
            .placement
            .frame
            .filter(|_| element.placement.along.is_some())
            .map(|frame| frame.translation);
        origin
            .or(element.landmark())
            .map(|point| layer.georeference.conversion.apply(point))
    };
    if let Some(sheet) = sheet.filter(|sheet| sheet.rows.len() == layer.elements.len()) {
        return (
            sheet.headings.clone(),
            sheet
                .rows
                .iter()
                .zip(&layer.elements)
                .map(|(row, element)| (row.1.clone(), place(element)))
                .collect(),
        );
    }
    let (mut headings, mut rows) = (
        ["id", "name", "x", "y"].map(str::to_owned).to_vec(),
        Vec::new(),
    );
    for (element, point) in layer
        .elements
        .iter()
        .filter_map(|element| Some((element, place(element)?)))
    {
        let mut cells = [&element.details.id, &element.details.name]
            .map(|text| text.clone().unwrap_or_default())
            .to_vec();
        cells.extend([point.x, point.y].map(|metres| number::format(unit.express(metres))));
        for property in &element.details.properties {
            let name = [property.set.as_str(), &property.name]
                [usize::from(property.set.is_empty())..]
                .join(".");
            let column = headings
                .iter()
                .skip(4)
                .position(|known| *known == name)
                .map_or(headings.len(), |column| column + 4);
            headings.extend((column == headings.len()).then_some(name));
            cells.resize(cells.len().max(column + 1), String::new());
            cells[column] = property.value.to_string();
        }
        rows.push((cells, Some(point)));
    }
    (headings, rows)
}
