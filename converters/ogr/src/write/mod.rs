//! From layers to a file.

mod cells;
mod geopackage;
mod kml;
mod layers;
mod table;

use std::io::{Cursor, Write};

use chainage_core::{Error, ErrorKind, Format, Output, Result, TargetCrs, WriteOptions};
use chainage_features::{Layer, Needs};
use chainage_model::{Document, Report, Setting};

use crate::Ogr;
use crate::gdal::{Memory, Session};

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
    let needs = needs(format, options)?;
    let (date, time) = options.date_and_time();
    if format == Ogr::GEOPACKAGE {
        if output.extension() == format.name() {
            // SQLite would apply an earlier output's log to the new file.
            for part in format.side_extensions() {
                output.set_side_file(&format!(".{part}"), None);
            }
        }
        let dataset = chainage_features::to_lazy_dataset(document, &needs, options, report)?;
        return geopackage::write(dataset, &format!("{date}T{time}.000Z"), output, report);
    }

    let dataset = chainage_features::to_dataset(document, &needs, options, report)?;
    let layers = layers::fit(format, dataset.layers);
    if format == Ogr::KML {
        return kml::write(&layers, output, report);
    }

    let session = Session::start(format, &[])?;
    let memory = Memory::new(&session);
    table::write(
        format,
        &layers,
        dataset.crs.as_ref(),
        &date,
        &memory,
        report,
    )
    .map_err(|error| Error::new(ErrorKind::Io, error.cause()))?;
    if let Some(cause) = session.failure() {
        return Err(Error::new(ErrorKind::Io, format!("GDAL says: {cause}")));
    }
    if format == Ogr::SHAPEFILE {
        return deliver_shapefiles(&layers, &memory, is_zipped, output);
    }
    let bytes = memory
        .read(table::ONE_FILE)
        .ok_or_else(|| Error::new(ErrorKind::Io, "GDAL has written no file"))?;
    Ok(output.write_all(&bytes)?)
}

fn needs(format: Ogr, options: &WriteOptions) -> Result<Needs> {
    let mut needs = Needs::default();
    needs.meshes = format == Ogr::GEOPACKAGE;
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

/// The first layer is the output itself, and each other has its name after the output's.
fn deliver_shapefiles(
    layers: &[Layer],
    memory: &Memory<'_>,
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
            match memory.read(&name) {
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
