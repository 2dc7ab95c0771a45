//! Putting a model on the map by one point.

use std::str::FromStr;

use chainage_model::{
    Code, Crs, DVec2, DVec3, Document, Georeference, MapConversion, Report, Setting, TangentOrigin,
};

use crate::{Error, ErrorKind, Result, number};

const REPLACED: Code = Code::note("crs-overridden");

/// No coordinate on Earth is larger, with whatever false easting.
const MAX_COORDINATE: f64 = 1e10;

/// Where a model's own origin lies on the map.
///
/// ```
/// let origin: chainage_core::map::MapOrigin = "2600000,1200000,550,90".parse()?;
/// assert_eq!(origin.rotation, std::f64::consts::FRAC_PI_2);
/// # Ok::<(), chainage_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct MapOrigin {
    /// The coordinates as a GIS has them in the CRS, with easting or longitude first.
    pub point: DVec3,
    /// The direction of the model's x axis, in radians anticlockwise from the map's.
    pub rotation: f64,
}

/// Reads `X,Y[,Z[,DEGREES]]`.
impl FromStr for MapOrigin {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let possible =
            |part: &str| number::parse(part.trim()).filter(|value| value.abs() < MAX_COORDINATE);
        let numbers: Option<Vec<f64>> = text.split(',').map(possible).collect();
        let Some(mut numbers) = numbers.filter(|numbers| (2..=4).contains(&numbers.len())) else {
            return Err(
                Error::new(ErrorKind::Usage, format!("\"{text:.60}\" is no origin"))
                    .hint("write it as X,Y or X,Y,Z or X,Y,Z,DEGREES"),
            );
        };
        numbers.resize(4, 0.0);
        Ok(Self {
            point: DVec3::from_slice(&numbers),
            rotation: numbers[3].to_radians(),
        })
    }
}

/// Puts the document's origin at a point of `crs`, or else of its own CRS, in place of any
/// georeferencing that it has.
pub fn place_at(
    document: &mut Document,
    origin: MapOrigin,
    crs: Option<&Crs>,
    report: &mut Report,
) -> Result<()> {
    let old = std::mem::take(&mut document.georeference);
    if let Some(own) = &old.projected_from {
        let cause = format!(
            "the input is in {}, so it has no origin of its own to place",
            own.label()
        );
        return Err(Error::new(ErrorKind::Usage, cause)
            .hint("name no origin")
            .mended_by(&[Setting::Origin]));
    }
    if old.conversion != MapConversion::IDENTITY || old.tangent_origin.is_some() {
        report.add(
            REPLACED
                .entry("the given origin is used in place of the file's georeferencing")
                .about("origin"),
        );
    }

    let own = if old.tangent_origin.is_some() {
        None
    } else {
        old.crs
    };
    let crs = crs.cloned().or(own);
    let point = match &crs {
        Some(crs) => crs.to_model(origin.point),
        None => origin.point * document.length_unit.metres(),
    };
    let mut conversion = MapConversion {
        origin: point,
        rotation: origin.rotation,
        scale: DVec3::ONE,
    };
    if let Some(crs) = crs.as_ref().filter(|crs| crs.geographic) {
        conversion.origin = DVec3::Z * point.z;
        document.georeference = tangent_frame(crs, point.truncate() * crs.angle_unit, conversion)?;
    } else {
        document.georeference.conversion = conversion;
        document.georeference.crs = crs;
    }
    Ok(())
}

/// The georeference of a model whose frame touches the Earth at `position`, in degrees of the
/// geographic `crs`.
pub fn tangent_frame(
    crs: &Crs,
    position: DVec2,
    conversion: MapConversion,
) -> Result<Georeference> {
    let mut grid = chainage_crs::local_grid(crs, position.extend(conversion.origin.z))?;
    grid.epoch = crs.epoch;
    if crs.has_heights() {
        grid = chainage_crs::with_heights_of(&grid, crs)?;
    }
    let mut georeference = Georeference::default();
    georeference.crs = Some(grid);
    georeference.tangent_origin = Some(TangentOrigin::new(crs.clone(), position));
    georeference.conversion = conversion;
    Ok(georeference)
}
