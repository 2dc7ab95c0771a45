//! From layers to a file.

mod layers;

use std::fs;
use std::io::{Cursor, Write};

use chainage_core::{
    CHARACTER_REPLACED, CRS_NOT_STATED, Error, ErrorKind, Format, HEIGHT_ASSUMED, NOT_CONVERTED,
    Output, Result, TargetCrs, WriteOptions,
};
use chainage_features::{FieldType, Layer, Needs, Uniform};
use chainage_model::{Code, Crs, Document, Report, Value};
use gdal::errors::GdalError;
use gdal::spatial_ref::{AxisMappingStrategy, SpatialRef};
use gdal::vector::{Feature, Geometry, LayerAccess, LayerOptions};

use crate::driver::{Session, add_field};
use crate::{Ogr, wkb};

const TEXT_CUT: Code = Code::loss("text-shortened");

/// The most bytes in a Shapefile's text, and the most fields in it and in a GeoPackage's table.
const SHAPEFILE_TEXT: usize = 254;
const SHAPEFILE_FIELDS: usize = 255;
const DATABASE_FIELDS: usize = 1990;

pub(crate) fn document(
    format: Ogr,
    document: &Document,
    output: &mut Output<'_>,
    options: &WriteOptions,
    report: &mut Report,
) -> Result<()> {
    let (mut needs, is_zipped) = (Needs::default(), output.extension() == "zip");
    needs.measures = ![Ogr::KML, Ogr::DXF].contains(&format);
    if format == Ogr::KML {
        needs.default_crs = Some(chainage_crs::wgs84());
        if !matches!(&options.target_crs, TargetCrs::Crs(crs) if crs.horizontal == "EPSG:4326")
            && options.target_crs != TargetCrs::Default
        {
            return Err(Error::new(ErrorKind::Usage, "KML is always in WGS 84")
                .hint("leave out --target-crs"));
        }
    }
    if format == Ogr::SHAPEFILE && !is_zipped && output.stem().is_none() {
        return Err(Error::new(
            ErrorKind::Usage,
            "a Shapefile is several files, so it cannot go to a stream",
        )
        .hint("give --to zip"));
    }
    let dataset = chainage_features::to_dataset(document, &needs, options, report)?;
    if let Some(crs) = dataset.crs.as_ref().filter(|_| format == Ogr::DXF) {
        report.add(
            CRS_NOT_STATED
                .entry("a drawing names no CRS")
                .about(crs.label()),
        );
    }
    let (date, time) = options.date_and_time();
    let session = Session::start(&[
        ("OGR_CURRENT_DATE", &format!("{date}T{time}.000Z")),
        ("DXF_WRITE_HATCH", "NO"),
        ("OGR_SQLITE_SYNCHRONOUS", "OFF"),
    ])?;
    let (layers, path) = (
        layers::fit(format, dataset.layers, report),
        session.folder().join(format!("out.{}", format.name())),
    );
    let system = dataset
        .crs
        .as_ref()
        .map(|crs| spatial_reference(crs, &session))
        .transpose()?;
    let mut write = || {
        // LIBKML reads more, but writes a text with `]]>` in it as markup. So the plainest driver writes.
        let mut file =
            gdal::DriverManager::get_driver_by_name(format.drivers[format.drivers.len() - 1])?
                .create_vector_only(if format == Ogr::SHAPEFILE {
                    session.folder()
                } else {
                    &path
                })?;
        let mut fill = |file: &mut gdal::Dataset| {
            layers.iter().try_for_each(|layer| {
                write_layer(format, file, layer, (system.as_ref(), &date), report)
            })
        };
        if format == Ogr::GEOPACKAGE {
            let mut transaction = file.start_transaction()?;
            fill(&mut transaction)?;
            transaction.commit()?;
        } else {
            fill(&mut file)?;
        }
        file.close()
    };
    session.failure();
    write()
        .and_then(|()| {
            session
                .failure()
                .map_or(Ok(()), |cause| Err(GdalError::BadArgument(cause)))
        })
        .map_err(|error| Error::new(ErrorKind::Io, session.error(error).cause()))?;
    if format == Ogr::SHAPEFILE {
        return deliver_shapefiles(&layers, &session, is_zipped, output);
    }
    if format == Ogr::KML {
        // XML reads a bare carriage return as a line feed.
        return Ok(output.write_all(fs::read_to_string(path)?.replace('\r', "&#13;").as_bytes())?);
    }
    if output.extension() == format.name() {
        // SQLite would apply an earlier output's log to the new file.
        format
            .side_extensions()
            .iter()
            .for_each(|part| output.set_side_file(&format!(".{part}"), None));
    }
    Ok(std::io::copy(&mut fs::File::open(path)?, output).map(drop)?)
}

/// GDAL has a PROJ of its own, which may be too old to know the code.
fn spatial_reference(crs: &Crs, session: &Session) -> Result<SpatialRef> {
    let by_code = crs
        .code()
        .and_then(|code| SpatialRef::from_definition(&code).ok());
    let mut system = by_code.map_or_else(
        || SpatialRef::from_wkt(&chainage_crs::to_wkt(crs)?).map_err(|error| session.error(error)),
        Ok,
    )?;
    system.set_axis_mapping_strategy(AxisMappingStrategy::TraditionalGisOrder);
    Ok(system)
}

/// The first layer is the output itself, and each other has its name after the output's.
fn deliver_shapefiles(
    layers: &[Layer],
    session: &Session,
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
            let bytes = Some(session.folder().join(&name))
                .filter(|path| path.exists())
                .map(fs::read)
                .transpose()?;
            match bytes {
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

fn write_layer(
    format: Ogr,
    file: &mut gdal::Dataset,
    layer: &Layer,
    (system, date): (Option<&SpatialRef>, &str),
    report: &mut Report,
) -> gdal::errors::Result<()> {
    let (fields, rows) = layer.table();
    let geometries = || {
        layer
            .features
            .iter()
            .map(|feature| &feature.geometry)
            .filter(|geometry| !geometry.is_empty())
    };
    let (uniform, has_heights) = (
        Uniform::of(geometries()),
        geometries().any(|geometry| geometry.has_heights()),
    );
    let has_measures =
        uniform.is_some() && geometries().any(|geometry| !geometry.measures.is_empty());
    if format == Ogr::SHAPEFILE
        && has_heights
        && !geometries().all(|geometry| geometry.has_heights())
    {
        report.add(
            HEIGHT_ASSUMED
                .entry("a Shapefile has heights for all features or for none, so some get 0")
                .about(&layer.name),
        );
    }
    let free = |name: &str| {
        (0..)
            .map(|extra| format!("{name}{}", "_".repeat(extra)))
            .find(|name| {
                fields
                    .iter()
                    .all(|field| !field.name.eq_ignore_ascii_case(name))
            })
            .unwrap_or_default()
    };
    let settings = match format {
        Ogr::GEOPACKAGE => vec![
            format!("FID={}", free("fid")),
            format!("GEOMETRY_NAME={}", free("geom")),
        ],
        Ogr::SHAPEFILE => vec![
            "ENCODING=UTF-8".to_owned(),
            format!("DBF_DATE_LAST_UPDATE={date}"),
        ],
        // The index would put the features in another order. With no index and no feature, GDAL writes no header.
        Ogr::FLATGEOBUF if geometries().next().is_some() => vec!["SPATIAL_INDEX=NO".to_owned()],
        _ => Vec::new(),
    };
    let is_table = format == Ogr::GEOPACKAGE && geometries().next().is_none();
    let ty = if is_table {
        gdal_sys::OGRwkbGeometryType::wkbNone
    } else {
        geometry_type(wkb::type_code(uniform, has_heights, has_measures))
    };
    let target = file.create_layer(LayerOptions {
        name: &layer.name,
        srs: system,
        ty,
        options: Some(&settings.iter().map(String::as_str).collect::<Vec<_>>()),
    })?;
    let limit = if format == Ogr::SHAPEFILE {
        SHAPEFILE_FIELDS
    } else {
        DATABASE_FIELDS
    };
    let mut indices = Vec::new();
    for (number, (field, name)) in fields
        .iter()
        .zip(layers::field_names(format, &fields, report))
        .enumerate()
    {
        // KML and DXF have some fields from the start.
        let known = target.defn().field_index(&name).ok();
        let is_long = |(column, value): &(usize, &Value)| {
            *column == number && value.as_number().is_some_and(|each| each.abs() >= 1e9)
        };
        let size = match (format, field.kind) {
            (Ogr::SHAPEFILE, FieldType::Real) => [32, 15],
            // KML has no long integers, and GDAL would call them text.
            (Ogr::KML, FieldType::Integer) if !rows.iter().flatten().any(is_long) => [9, 0],
            _ => [0, 0],
        };
        indices.push(known.or_else(|| {
            (number < limit && add_field(&target, &name, field.kind, size))
                .then(|| target.defn().fields().count() - 1)
        }));
        if indices[number].is_none() {
            report.add(
                NOT_CONVERTED
                    .entry(format!(
                        "the format holds {limit} fields in a layer, so this one is left out"
                    ))
                    .about(name),
            );
        }
    }
    for (source, row) in layer.features.iter().zip(rows) {
        let mut feature = Feature::new(target.defn())?;
        for (column, index, value) in row
            .into_iter()
            .filter_map(|(column, value)| Some((column, indices[column]?, value)))
        {
            match (fields[column].kind, value) {
                (FieldType::Boolean, Value::Boolean(truth)) => {
                    feature.set_field_integer(index, i32::from(*truth))?
                }
                (FieldType::Integer, Value::Integer(number)) => {
                    feature.set_field_integer64(index, *number)?
                }
                (FieldType::Real, _) => {
                    feature.set_field_double(index, value.as_number().unwrap_or(f64::NAN))?
                }
                _ => {
                    let is_forbidden = |each: char| {
                        each == '\0'
                            || (format == Ogr::KML && chainage_core::xml::is_forbidden(each))
                    };
                    let mut text = value.to_string();
                    if text.contains(is_forbidden) {
                        text = text.replace(is_forbidden, "\u{fffd}");
                        report
                            .add(CHARACTER_REPLACED.entry(
                                "a control character that the format forbids became U+FFFD",
                            ));
                    }
                    if format == Ogr::SHAPEFILE && text.len() > SHAPEFILE_TEXT {
                        report.add(
                            TEXT_CUT
                                .entry(format!("a text is cut to {SHAPEFILE_TEXT} bytes"))
                                .about(&fields[column].name),
                        );
                    }
                    feature.set_field_string(index, &text)?;
                }
            }
        }
        if !source.geometry.is_empty() {
            feature.set_geometry(Geometry::from_wkb(&wkb::encode(
                &source.geometry,
                uniform.is_some_and(|each| each.is_multi),
            ))?)?;
        } else if format == Ogr::FLATGEOBUF {
            report.add(
                NOT_CONVERTED
                    .entry("GDAL writes no feature without geometry to FlatGeobuf")
                    .about(source.text("kind").unwrap_or_default()),
            );
            continue;
        }
        feature.create(&target)?;
    }
    Ok(())
}

/// GDAL's own code for an ISO geometry type. It marks heights alone in an older way.
fn geometry_type(code: u32) -> u32 {
    if code / 1000 == 1 {
        (code % 1000) | 0x8000_0000
    } else {
        code
    }
}
