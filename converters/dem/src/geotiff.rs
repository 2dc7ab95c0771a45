//! GeoTIFF with one band of heights.

use std::collections::HashMap;
use std::io::Cursor;

use chainage_core::{Error, Result, map, number};
use chainage_model::{Crs, DVec2, LengthUnit, Report};
use glam::DAffine2;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

use crate::samples::{Samples, cell_count, height};

type Tiff<'a> = Decoder<Cursor<&'a [u8]>>;

/// The numbers of GeoTIFF's keys.
const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const GEOGRAPHIC_CRS: u16 = 2048;
const PROJECTED_CRS: u16 = 3072;
const VERTICAL_CRS: u16 = 4096;
const VERTICAL_UNIT: u16 = 4099;

/// The values of those keys.
const IS_GEOGRAPHIC: u16 = 2;
const PIXEL_IS_POINT: u16 = 2;
const USER_DEFINED: u16 = 32767;
const UNITS: [(u16, &str); 3] = [(9001, "m"), (9002, "ft"), (9003, "usft")];

/// The tag in which GDAL keeps a band's scale and offset.
const GDAL_METADATA: u16 = 42112;

/// The bytes of the largest grid that may be read.
const MAX_BYTES: usize = 800_000_000;

pub(crate) fn is_tiff(bytes: &[u8]) -> bool {
    [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"]
        .iter()
        .any(|start| bytes.starts_with(*start))
}

fn damaged(error: tiff::TiffError) -> Error {
    Error::invalid(format!(
        "the TIFF is cut short, damaged or of an unknown kind ({error})"
    ))
}

pub(crate) fn read(bytes: &[u8], report: &mut Report) -> Result<Samples> {
    let mut limits = Limits::default();
    limits.decoding_buffer_size = MAX_BYTES;
    let mut tiff = Decoder::new(Cursor::new(bytes))
        .map_err(damaged)?
        .with_limits(limits);
    let (columns, rows) = tiff.dimensions().map_err(damaged)?;
    let count = cell_count(columns as usize, rows as usize)?;
    if !matches!(
        tiff.colortype().map_err(damaged)?,
        tiff::ColorType::Gray(8..)
    ) {
        return Err(Error::unsupported(
            "this TIFF is a picture, and not one band of heights",
        ));
    }
    let directory = tiff
        .get_tag_u16_vec(Tag::GeoKeyDirectoryTag)
        .unwrap_or_default();
    let keys: HashMap<u16, u16> = directory
        .chunks_exact(4)
        .skip(1)
        .filter(|key| key[1] == 0)
        .map(|key| (key[0], key[3]))
        .collect();
    let to_map = placement(&mut tiff, &keys)?;
    let crs = crs(&keys, report);

    let metadata = tiff
        .get_tag_ascii_string(Tag::from_u16_exhaustive(GDAL_METADATA))
        .unwrap_or_default();
    let stated = |role: &str| {
        number::parse(
            metadata
                .split(&format!("role=\"{role}\">"))
                .nth(1)?
                .split('<')
                .next()?,
        )
    };
    let scale = stated("scale").unwrap_or(1.0);
    let offset = stated("offset").unwrap_or(0.0);
    let own_unit = UNITS
        .iter()
        .find(|(code, _)| keys.get(&VERTICAL_UNIT) == Some(code))
        .and_then(|(_, symbol)| LengthUnit::from_symbol(symbol));
    let to_crs_unit = own_unit.map_or(1.0, |unit| {
        unit.metres() / crs.as_ref().map_or(1.0, |crs| crs.height_unit.metres())
    });
    let no_data = tiff
        .get_tag_ascii_string(Tag::GdalNodata)
        .ok()
        .and_then(|text| number::parse(text.trim()));

    let mut heights = numbers(tiff.read_image().map_err(damaged)?)?;
    if heights.len() != count {
        return Err(Error::truncated("its last row"));
    }
    for value in &mut heights {
        // The text of the code may have more digits than a cell of 32 bits.
        let is_missing = no_data.is_some_and(|code| code as f32 == *value as f32);
        *value = if is_missing {
            f64::NAN
        } else {
            height((*value * scale + offset) * to_crs_unit)
        };
    }
    let mut samples = Samples::of_grid(heights, columns as usize, to_map)?;
    samples.crs = crs;
    Ok(samples)
}

fn numbers(image: DecodingResult) -> Result<Vec<f64>> {
    fn widened<T: Into<f64>>(values: Vec<T>) -> Vec<f64> {
        values.into_iter().map(Into::into).collect()
    }
    Ok(match image {
        DecodingResult::U8(values) => widened(values),
        DecodingResult::I8(values) => widened(values),
        DecodingResult::U16(values) => widened(values),
        DecodingResult::I16(values) => widened(values),
        DecodingResult::U32(values) => widened(values),
        DecodingResult::I32(values) => widened(values),
        DecodingResult::F32(values) => widened(values),
        DecodingResult::F64(values) => values,
        _ => {
            return Err(Error::unsupported("the TIFF's type of number is not read")
                .hint("save it as Float32"));
        }
    })
}

/// From a column and a row to the middle of that cell on the map.
fn placement(tiff: &mut Tiff<'_>, keys: &HashMap<u16, u16>) -> Result<DAffine2> {
    let [matrix, scale, tie] = [
        Tag::ModelTransformationTag,
        Tag::ModelPixelScaleTag,
        Tag::ModelTiepointTag,
    ]
    .map(|tag| tiff.get_tag_f64_vec(tag).unwrap_or_default());
    let of_corners = match (&matrix[..], &scale[..], &tie[..]) {
        (&[a, b, _, x, c, d, _, y, ..], ..) => DAffine2::from_cols_array(&[a, c, b, d, x, y]),
        (_, &[width, height, ..], &[column, row, _, x, y, _]) => {
            DAffine2::from_cols_array(&[width, 0.0, 0.0, -height, x, y])
                * DAffine2::from_translation(-DVec2::new(column, row))
        }
        _ => {
            return Err(
                Error::unsupported("the TIFF does not say where its cells lie")
                    .hint("save it as GeoTIFF"),
            );
        }
    };
    let middle = if keys.get(&RASTER_TYPE) == Some(&PIXEL_IS_POINT) {
        0.0
    } else {
        0.5
    };
    Ok(of_corners * DAffine2::from_translation(DVec2::splat(middle)))
}

fn crs(keys: &HashMap<u16, u16>, report: &mut Report) -> Option<Crs> {
    let code = |key| {
        keys.get(&key)
            .filter(|code| (1..USER_DEFINED).contains(*code))
    };
    let key = if *keys.get(&MODEL_TYPE)? == IS_GEOGRAPHIC {
        GEOGRAPHIC_CRS
    } else {
        PROJECTED_CRS
    };
    let Some(in_plan) = code(key) else {
        report.add(map::unknown_crs(
            "the GeoTIFF defines its CRS by parameters, which are not read",
        ));
        return None;
    };
    let name = format!(
        "EPSG:{in_plan}{}",
        code(VERTICAL_CRS).map_or(String::new(), |heights| format!("+{heights}"))
    );
    chainage_crs::resolve_stated(&name)
        .map_err(|error| report.add(map::unknown_crs(error)))
        .ok()
}
