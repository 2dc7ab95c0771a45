//! From rows to features.

use chainage_core::{Error, Input, NOT_CONVERTED, ReadOptions, Result, Salvage};
use chainage_features::{Dataset, Feature, Geometry, Layer};
use chainage_model::{Crs, DVec3, Report};

use crate::sheet::Sheet;
use crate::{columns, segments, well_known_text};

/// A line of the file, and its cells.
type Row = (u64, Vec<String>);

pub(crate) fn dataset(
    input: &Input<'_>,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Dataset> {
    let sheet = Sheet::read(input.bytes(), report)?;
    let table = Table::new(&sheet);
    if let Some(first) = sheet.titles.first() {
        let entry = NOT_CONVERTED.entry(format!("\"{first:.40}\" is no part of the table"));
        report.add(
            entry
                .about("cells above the header")
                .times(sheet.titles.len()),
        );
    }
    let is_segment_table =
        sheet.column("length").is_some() && sheet.column("predefined_type").is_some();

    let mut layer = Layer::default();
    let mut salvage = Salvage::default();
    for row in &sheet.rows {
        let read = table
            .feature(row)
            .map_err(|error| error.at(format_args!("line {}", row.0)));
        if is_segment_table {
            // Without one of its rows an alignment would be wrong, and not only incomplete.
            layer.features.push(read?);
        } else {
            layer
                .features
                .extend(salvage.keep(read, "a row", "rows", report));
        }
    }
    salvage.finish(layer.features.is_empty())?;

    layer.infer_types(|cell| sheet.notation.plain(cell));
    segments::as_design(&mut layer, input.stem(), options, report);
    Ok(Dataset::new(table.crs(options)?, vec![layer]))
}

/// A sheet, and what each of its columns is for.
struct Table<'a> {
    sheet: &'a Sheet,
    /// The attribute of each column.
    names: Vec<String>,
    /// The columns of x, y and z, if the table has both x and y.
    axes: [Option<usize>; 3],
    in_degrees: bool,
    wkt: Option<usize>,
    crs: Option<usize>,
}

impl<'a> Table<'a> {
    fn new(sheet: &'a Sheet) -> Self {
        let columns = |x, y| {
            Some([
                Some(sheet.column(x)?),
                Some(sheet.column(y)?),
                sheet.column("z"),
            ])
        };
        let on_map = columns("x", "y");
        let on_globe = columns("longitude", "latitude");
        Self {
            sheet,
            names: (0..sheet.headings.len())
                .map(|index| attribute_name(sheet, index))
                .collect(),
            axes: on_map.or(on_globe).unwrap_or_default(),
            in_degrees: on_map.is_none() && on_globe.is_some(),
            wkt: sheet.column("wkt"),
            crs: sheet.column("crs"),
        }
    }

    fn feature(&self, row: &Row) -> Result<Feature> {
        let (_, cells) = row;
        if cells
            .iter()
            .skip(self.names.len())
            .any(|cell| !cell.trim().is_empty())
        {
            return Err(Error::invalid(
                "the row has more cells than the header; a number may have a decimal comma",
            ));
        }
        let mut feature = Feature::default();
        feature.geometry = match filled(row, self.wkt) {
            Some(text) => well_known_text::read(text)?,
            None => self.point(row)?,
        };
        for (index, name) in self.names.iter().enumerate() {
            let column = Some(index);
            let is_place = self.axes.contains(&column) || column == self.wkt || column == self.crs;
            if !is_place {
                feature.set(name.clone(), filled(row, column));
            }
        }
        Ok(feature)
    }

    fn point(&self, row: &Row) -> Result<Geometry> {
        let number = |axis: usize| match self.axes[axis] {
            Some(column) => self.sheet.number(row, column),
            None => Ok(None),
        };
        match (number(0)?, number(1)?) {
            (Some(x), Some(y)) => Ok(Geometry::point(DVec3::new(
                x,
                y,
                number(2)?.unwrap_or(f64::NAN),
            ))),
            (None, None) => Ok(Geometry::default()),
            _ => Err(Error::invalid("it has only one of its two coordinates")),
        }
    }

    fn crs(&self, options: &ReadOptions) -> Result<Option<Crs>> {
        let stated = self.sheet.rows.iter().find_map(|row| filled(row, self.crs));
        if let Some(name) = stated
            && options.source_crs.is_none()
        {
            let mut all = self
                .sheet
                .rows
                .iter()
                .filter_map(|row| Some((row.0, filled(row, self.crs)?)));
            if let Some((line, other)) =
                all.find(|(_, other)| !other.trim().eq_ignore_ascii_case(name.trim()))
            {
                let cause = format!("its rows are in {name:.40} and in {other:.40}");
                return Err(Error::unsupported(cause)
                    .at(format_args!("line {line}"))
                    .hint("make a table for each CRS, and merge them"));
            }
            return Ok(Some(chainage_crs::resolve_stated(name)?));
        }
        Ok(self.in_degrees.then(chainage_crs::wgs84))
    }
}

/// The cell in `column`, unless it is blank.
fn filled((_, cells): &Row, column: Option<usize>) -> Option<&str> {
    let cell = cells.get(column?)?;
    if cell.trim().is_empty() {
        None
    } else {
        Some(cell)
    }
}

/// Of two headings for one attribute, the second keeps its own name, unless each is for another
/// kind of segment.
fn attribute_name(sheet: &Sheet, index: usize) -> String {
    let heading = &sheet.headings[index];
    if let Some(name) = columns::attribute(heading) {
        let is_of_segments = heading.contains(' ') && ["length", "distance"].contains(&name);
        if is_of_segments || sheet.column(name) == Some(index) {
            return name.to_owned();
        }
    }
    if heading.is_empty() {
        format!("column {}", index + 1)
    } else {
        heading.clone()
    }
}
