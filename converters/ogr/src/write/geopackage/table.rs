//! One layer as a table.

use std::io::{BufWriter, Write};

use chainage_features::{Feature, Field, FieldType, LazyLayer, PackedRows, Uniform};
use chainage_model::{Report, Value};
use rusqlite::blob::ZeroBlob;
use rusqlite::{MAIN_DB, Result, Statement};

use super::shapes::{Shape, common_to};
use super::{Package, quoted};
use crate::write::cells::{DATABASE_FIELDS, report_no_room, typed};

/// A layer in little memory. It is held whole, since its last feature may widen a column.
pub(super) struct Table {
    name: String,
    rows: PackedRows,
    /// One for each row.
    shapes: Vec<Option<Shape>>,
}

impl Table {
    pub(super) fn of(layer: LazyLayer<'_>) -> chainage_core::Result<Self> {
        let mut table = Self {
            name: layer.name.clone(),
            rows: PackedRows::default(),
            shapes: Vec::new(),
        };
        let encode = |mut feature: Feature| {
            let shape = Shape::of(std::mem::take(&mut feature.geometry));
            (feature, shape)
        };
        layer.for_each(encode, |(feature, shape)| {
            table.rows.push(&feature);
            table.shapes.push(shape?);
            Ok(())
        })?;
        Ok(table)
    }

    fn shapes(&self) -> impl Iterator<Item = &Shape> {
        self.shapes.iter().flatten()
    }
}

/// The name, with as many underscores as make it no field's.
fn free_name(name: &str, fields: &[Field]) -> String {
    let mut name = name.to_owned();
    while fields
        .iter()
        .any(|field| field.name.eq_ignore_ascii_case(&name))
    {
        name.push('_');
    }
    name
}

fn column(field: &Field) -> String {
    let kind = match field.kind {
        FieldType::Boolean => "BOOLEAN",
        FieldType::Integer => "INTEGER",
        FieldType::Real => "REAL",
        FieldType::Text => "TEXT",
    };
    format!("{} {kind}", quoted(&field.name))
}

fn geometry_type(uniform: Option<Uniform>) -> String {
    let Some(Uniform {
        dimension,
        is_multi,
    }) = uniform
    else {
        return "GEOMETRY".to_owned();
    };
    format!(
        "{}{}",
        if is_multi { "MULTI" } else { "" },
        ["POINT", "LINESTRING", "POLYGON"][dimension]
    )
}

fn bind(insert: &mut Statement<'_>, place: usize, value: &Value) -> Result<()> {
    match value {
        Value::Boolean(truth) => insert.raw_bind_parameter(place, truth),
        Value::Integer(number) => insert.raw_bind_parameter(place, number),
        Value::Real(number) => insert.raw_bind_parameter(place, number),
        Value::Text(text) => insert.raw_bind_parameter(place, text),
        _ => Ok(()),
    }
}

impl Package<'_> {
    pub(super) fn add_table(&self, layer: &Table, report: &mut Report) -> Result<()> {
        let mut fields = layer.rows.fields();
        for field in fields.drain(DATABASE_FIELDS.min(fields.len())..) {
            report_no_room(&field.name, DATABASE_FIELDS, report);
        }
        let [key, shape] = ["fid", "geom"].map(|name| free_name(name, &fields));
        let uniform = common_to(layer.shapes());
        let has_geometry = layer.shapes().next().is_some();
        let mut columns = vec![format!("{key} INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL")];
        columns.extend(fields.iter().map(column));
        // SQLite needs no memory for a blob of zeros only if that is the last in its row.
        columns.extend(has_geometry.then(|| format!("{shape} {}", geometry_type(uniform))));
        let table = quoted(&layer.name);
        self.database
            .execute_batch(&format!("CREATE TABLE {table} ({})", columns.join(", ")))?;

        let mut insert = self.database.prepare(&format!(
            "INSERT INTO {table} VALUES ({})",
            vec!["?"; columns.len()].join(", ")
        ))?;
        let mut extents = Vec::new();
        for (number, (row, own_shape)) in (1_i64..).zip(layer.rows.iter().zip(&layer.shapes)) {
            insert.clear_bindings();
            insert.raw_bind_parameter(1, number)?;
            for (index, value) in row {
                if let Some(field) = fields.get(index) {
                    bind(&mut insert, index + 2, &typed(field.kind, &value, report))?;
                }
            }
            let Some(own_shape) = own_shape else {
                insert.raw_execute()?;
                continue;
            };
            let write = |sink: &mut dyn Write| own_shape.write(self.system, uniform, sink);
            let place = [layer.name.as_str(), &shape];
            self.insert_with_geometry(&mut insert, place, own_shape.is_large(), write)?;
            extents.push((number, own_shape.extent));
        }

        let whole = extents
            .iter()
            .map(|(_, extent)| *extent)
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        let [west, south, east, north] = [(0, 0), (0, 1), (1, 0), (1, 1)]
            .map(|(corner, axis)| whole.map(|whole| whole[corner][axis]));
        let contents = (
            &layer.name,
            if has_geometry {
                "features"
            } else {
                "attributes"
            },
            self.time_stamp,
            west,
            south,
            east,
            north,
            self.system,
        );
        self.database.execute(
            "INSERT INTO gpkg_contents VALUES (?1, ?2, ?1, '', ?3, ?4, ?5, ?6, ?7, ?8)",
            contents,
        )?;
        if has_geometry {
            self.describe_geometry(layer, &shape, uniform)?;
            self.add_index(&layer.name, [&key, &shape], extents)?;
        }
        Ok(())
    }

    /// Adds the row that is bound, with the bytes that `write` gives as its last value.
    fn insert_with_geometry(
        &self,
        insert: &mut Statement<'_>,
        [table, column]: [&str; 2],
        is_large: bool,
        write: impl Fn(&mut dyn Write) -> std::io::Result<()>,
    ) -> Result<()> {
        let unwritten =
            |error: std::io::Error| rusqlite::Error::ToSqlConversionFailure(error.into());
        if !is_large {
            let mut bytes = Vec::new();
            write(&mut bytes).map_err(unwritten)?;
            insert.raw_bind_parameter(insert.parameter_count(), bytes)?;
            return insert.raw_execute().map(drop);
        }
        let mut size = Counter(0);
        write(&mut size).map_err(unwritten)?;
        insert.raw_bind_parameter(
            insert.parameter_count(),
            ZeroBlob(i32::try_from(size.0).unwrap_or(i32::MAX)),
        )?;
        insert.raw_execute()?;
        let mut blob = BufWriter::new(self.database.blob_open(
            MAIN_DB,
            table,
            column,
            self.database.last_insert_rowid(),
            false,
        )?);
        write(&mut blob)
            .and_then(|()| blob.flush())
            .map_err(unwritten)
    }

    fn describe_geometry(
        &self,
        layer: &Table,
        column: &str,
        uniform: Option<Uniform>,
    ) -> Result<()> {
        // 0 is never, 1 always and 2 sometimes. GeoPandas cannot open a mixed layer that says always.
        let how_often = |has: fn(&Shape) -> bool| match layer.shapes().any(has) {
            false => 0,
            true if uniform.is_some() && layer.shapes().all(has) => 1,
            true => 2,
        };
        let description = (
            &layer.name,
            column,
            geometry_type(uniform),
            self.system,
            how_often(|each| each.extras.heights),
            how_often(|each| each.extras.measures),
        );
        self.database.execute(
            "INSERT INTO gpkg_geometry_columns VALUES (?, ?, ?, ?, ?, ?)",
            description,
        )?;
        if layer.shapes().any(|each| each.has_arcs) {
            for kind in ["CIRCULARSTRING", "COMPOUNDCURVE", "MULTICURVE"] {
                self.add_extension(
                    [&layer.name, column],
                    &format!("gpkg_geom_{kind}"),
                    "extension_geometry_types",
                    "read-write",
                )?;
            }
        }
        Ok(())
    }
}

/// Counts the bytes that it is given.
struct Counter(usize);

impl Write for Counter {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0 += bytes.len();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}
