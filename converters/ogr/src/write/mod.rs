//! From layers to a file.

mod layers;
mod table;

use std::io::{Cursor, Write};
use std::path::Path;

use chainage_core::{Error, ErrorKind, Format, Output, Result, TargetCrs, WriteOptions};
use chainage_features::{Layer, Needs};
use chainage_model::{Crs, Document, Report, Setting};
use gdal::errors::GdalError;
use gdal::spatial_ref::{AxisMappingStrategy, SpatialRef};

use self::table::Tables;
use crate::driver::{Memory, Session, set_epoch};
use crate::{Ogr, altitude};

pub(crate) fn document(
    format: Ogr,
    document: &Document,
    output: &mut Output<'_>,
    options: &WriteOptions,
    report: &mut Report,
) -> Result<()> {
    let is_zipped = output.extension() == "zip";
    if format == Ogr::SHAPEFILE && !is_zipped && output.stem().is_none() {
        let cause = "a Shapefile is several files, so it cannot go to a stream";
        return Err(Error::new(ErrorKind::Usage, cause)
            .hint("choose the format zip")
            .mended_by(&[Setting::OutputFormat]));
    }
    let dataset =
        chainage_features::to_dataset(document, &needs(format, options)?, options, report)?;

    let (date, time) = options.date_and_time();
    let session = Session::start(&[
        ("OGR_CURRENT_DATE", &format!("{date}T{time}.000Z")),
        ("OGR_SQLITE_SYNCHRONOUS", "OFF"),
    ])?;
    let layers = layers::fit(format, dataset.layers);
    let system = dataset
        .crs
        .as_ref()
        .map(|crs| spatial_reference(crs, &session))
        .transpose()?;
    let tables = Tables {
        format,
        system: system.as_ref(),
        date: &date,
    };
    let memory = Memory::new();
    let mut path = memory.folder().to_owned();
    if format != Ogr::SHAPEFILE {
        path.push(format!("out.{}", format.name()));
    }

    // A CRS that GDAL could not look up by its code is no failure of the writing.
    session.failure();
    let mut written = write_file(&tables, &layers, &path, report);
    if written.is_ok()
        && let Some(cause) = session.failure()
    {
        written = Err(GdalError::BadArgument(cause));
    }
    written.map_err(|error| Error::new(ErrorKind::Io, session.error(error).cause()))?;

    if format == Ogr::SHAPEFILE {
        deliver_shapefiles(&layers, &memory, is_zipped, output)
    } else {
        deliver(format, &memory, output)
    }
}

fn needs(format: Ogr, options: &WriteOptions) -> Result<Needs> {
    let mut needs = Needs::default();
    needs.arcs = format == Ogr::GEOPACKAGE;
    needs.epoch = [Ogr::GEOPACKAGE, Ogr::FLATGEOBUF].contains(&format);
    needs.measures = format != Ogr::KML;
    if format == Ogr::KML {
        needs.default_crs = Some(chainage_crs::wgs84());
        match &options.target_crs {
            TargetCrs::Default => {}
            TargetCrs::Crs(crs) if crs.horizontal == "EPSG:4326" => {}
            _ => {
                return Err(Error::new(ErrorKind::Usage, "KML is always in WGS 84")
                    .hint("name no other CRS")
                    .mended_by(&[Setting::TargetCrs]));
            }
        }
    }
    Ok(needs)
}

fn write_file(
    tables: &Tables<'_>,
    layers: &[Layer],
    path: &Path,
    report: &mut Report,
) -> gdal::errors::Result<()> {
    // LIBKML reads more, but writes a text with `]]>` in it as markup. So the plainest driver
    // writes.
    let drivers = tables.format.drivers;
    let driver = gdal::DriverManager::get_driver_by_name(drivers[drivers.len() - 1])?;
    let mut file = driver.create_vector_only(path)?;
    if tables.format == Ogr::GEOPACKAGE {
        let mut transaction = file.start_transaction()?;
        for layer in layers {
            tables.write(&mut transaction, layer, report)?;
        }
        transaction.commit()?;
    } else {
        for layer in layers {
            tables.write(&mut file, layer, report)?;
        }
    }
    file.close()
}

/// Copies the file that GDAL has written to the output.
fn deliver(format: Ogr, memory: &Memory, output: &mut Output<'_>) -> Result<()> {
    let Some(bytes) = memory.take(&format!("out.{}", format.name())) else {
        return Err(Error::new(ErrorKind::Io, "GDAL has written no file"));
    };
    if format == Ogr::KML {
        // XML reads a bare carriage return as a line feed.
        let text = layers::with_kml_names(&String::from_utf8_lossy(&bytes)).replace('\r', "&#13;");
        return Ok(output.write_all(altitude::with_modes(&text).as_bytes())?);
    }

    if output.extension() == format.name() {
        // SQLite would apply an earlier output's log to the new file.
        for part in format.side_extensions() {
            output.set_side_file(&format!(".{part}"), None);
        }
    }
    Ok(output.write_all(&bytes)?)
}

/// GDAL has a PROJ of its own, which may be too old to know the code.
fn spatial_reference(crs: &Crs, session: &Session) -> Result<SpatialRef> {
    let by_code = crs
        .code()
        .filter(|_| crs.is_named_by_code())
        .and_then(|code| SpatialRef::from_definition(&code).ok());
    let mut system = by_code.map_or_else(
        || SpatialRef::from_wkt(&chainage_crs::to_wkt(crs)?).map_err(|error| session.error(error)),
        Ok,
    )?;
    system.set_axis_mapping_strategy(AxisMappingStrategy::TraditionalGisOrder);
    if let Some(year) = crs.epoch {
        set_epoch(&mut system, year);
    }
    Ok(system)
}

/// The first layer is the output itself, and each other has its name after the output's.
fn deliver_shapefiles(
    layers: &[Layer],
    memory: &Memory,
    is_zipped: bool,
    output: &mut Output<'_>,
) -> Result<()> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (index, layer) in layers.iter().enumerate() {
        // The last three are spatial indexes that a GIS may have made for an earlier output.
        for &part in Ogr::SHAPEFILE
            .side_extensions()
            .iter()
            .chain(&["shp", "qix", "sbn", "sbx"])
        {
            let name = format!("{}.{part}", layer.name);
            match memory.take(&name) {
                None if is_zipped => {}
                Some(bytes) if is_zipped => {
                    archive
                        .start_file(name, zip::write::SimpleFileOptions::DEFAULT)
                        .map_err(std::io::Error::other)?;
                    archive.write_all(&bytes)?;
                }
                Some(bytes) if index == 0 && part == "shp" => output.write_all(&bytes)?,
                bytes => output.set_side_file(
                    &if index == 0 {
                        format!(".{part}")
                    } else {
                        format!("_{name}")
                    },
                    bytes,
                ),
            }
        }
    }
    if is_zipped {
        output.write_all(archive.finish().map_err(std::io::Error::other)?.get_ref())?;
    }
    Ok(())
}
