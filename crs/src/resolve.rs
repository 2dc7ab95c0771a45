//! From the many ways to name a CRS to one [`Crs`].

use chainage_model::{Crs, DVec2, DVec3, LengthUnit};

use crate::CrsError;
use crate::proj::{Kind, Object};

/// A message quotes this many characters of a definition, which may be pages of WKT.
const EXCERPT_LENGTH: usize = 60;

/// Reads a CRS: a code (`EPSG:2056`, `2056`, a URN or URL), two codes (`EPSG:2056+5728`,
/// `EPSG:2056,EPSG:5728`), WKT, a PROJ string, or an exact EPSG name. A name is never matched
/// loosely.
///
/// ```
/// let crs = chainage_crs::resolve("EPSG:2056, EPSG:5728")?;
/// assert_eq!(crs.name, "CH1903+ / LV95 + LN02 height");
/// # Ok::<(), chainage_crs::CrsError>(())
/// ```
pub fn resolve(text: &str) -> Result<Crs, CrsError> {
    let text = text.trim();
    let parts: Vec<&str> = text.split([',', ';', '+']).collect();
    if let [horizontal, vertical] = parts[..]
        && as_code(horizontal).is_some()
        && as_code(vertical).is_some()
    {
        return with_vertical(&resolve(horizontal)?, vertical);
    }
    describe(&find(text)?).ok_or_else(|| {
        CrsError(format!(
            "\"{}\" is neither a projected nor a geographic coordinate reference system",
            excerpt(text)
        ))
    })
}

/// Reads a CRS that a file states. It may name grids in PROJ's folders, but no path, which PROJ
/// would open.
pub fn resolve_stated(text: &str) -> Result<Crs, CrsError> {
    refuse_paths(text)?;
    resolve(text)
}

fn refuse_paths(text: &str) -> Result<(), CrsError> {
    let is_path = |word: &str| {
        let is_drive = matches!(word.as_bytes(), [_, b':', b'/' | b'\\', ..]);
        let is_relative =
            word.starts_with('.') && !word[1..].starts_with(|next: char| next.is_ascii_digit());
        is_drive
            || is_relative
            || word.starts_with(['/', '\\', '~'])
            || word.contains("../")
            || word.contains("..\\")
    };
    let path = text
        .split(['"', '\u{201c}', '=', ',', '@'])
        .map(str::trim)
        .find(|word| is_path(word));
    match path {
        Some(path) => Err(CrsError(format!(
            "the CRS names the path \"{}\", which is not opened",
            excerpt(path)
        ))),
        None => Ok(()),
    }
}

/// `crs` with heights in the vertical CRS that `text` names, as [`resolve_stated`] would take it.
pub fn with_vertical(crs: &Crs, text: &str) -> Result<Crs, CrsError> {
    refuse_paths(text)?;
    let found = find(text).or_else(|error| find(&format!("{text} height")).or(Err(error)))?;
    let vertical = if found.kind() == Kind::Compound {
        found.part(1)
    } else {
        Some(found)
    };
    let vertical = vertical.filter(|vertical| {
        vertical
            .unbound()
            .is_some_and(|plain| plain.kind() == Kind::Vertical)
    });
    let compound = vertical
        .and_then(|vertical| describe(&Object::compound(&horizontal(crs).ok()?, &vertical)?));
    compound.ok_or_else(|| {
        CrsError(format!(
            "\"{}\" is not a vertical coordinate reference system",
            excerpt(text)
        ))
    })
}

/// Longitude and latitude on WGS 84, as RFC 7946 has them. This does not start PROJ.
pub fn wgs84() -> Crs {
    let mut crs = Crs::new("EPSG:4326", "WGS 84");
    crs.geographic = true;
    crs
}

/// The WGS 84 UTM zone that holds a longitude and latitude.
pub fn utm_zone(position: DVec2) -> Result<Crs, CrsError> {
    // Zone 1 starts at 180° west and each is 6° wide. EPSG numbers them from 32601 in the north,
    // and from 32701 in the south.
    let zone = (((position.x + 180.0).rem_euclid(360.0) / 6.0) as u32).min(59) + 1;
    let series = if position.y < 0.0 { 32700 } else { 32600 };
    resolve(&format!("EPSG:{}", series + zone))
}

/// A grid on `geographic` that is true to scale and to north at `origin` (degrees, degrees,
/// height).
///
/// It is a transverse Mercator, which every GIS can use. It leaves the tangent plane by 0.01 mm at
/// 1 km.
pub fn local_grid(geographic: &Crs, origin: DVec3) -> Result<Crs, CrsError> {
    const EARTH_RADIUS: f64 = 6_380_000.0;
    /// No ground lies this many metres from the ellipsoid.
    const MAX_HEIGHT: f64 = 1e5;

    let nowhere = || {
        CrsError(format!(
            "longitude {} and latitude {} are no place on Earth",
            origin.x, origin.y
        ))
    };
    let base = horizontal(geographic)?.geodetic().ok_or_else(nowhere)?;
    let is_possible =
        origin.x.abs() <= 360.0 && origin.y.abs() < 90.0 && origin.z.abs() < MAX_HEIGHT;
    if !is_possible {
        return Err(nowhere());
    }

    // Lengths at the origin's height are longer than those on the ellipsoid below it.
    let scale = 1.0 + origin.z / EARTH_RADIUS;
    let name = format!(
        "{} / local grid at {}, {}",
        geographic.name, origin.x, origin.y
    );
    let grid = base.transverse_mercator(&name, origin.x, origin.y, scale);
    grid.as_ref().and_then(describe).ok_or_else(nowhere)
}

/// Whether the CRS's official axis order has the northing or latitude first.
pub fn is_north_first(crs: &Crs) -> Result<bool, CrsError> {
    let official = horizontal(crs)?;
    let first_axis = |object: &Object| {
        object
            .unbound()?
            .axes()
            .into_iter()
            .next()
            .map(|axis| axis.direction)
    };
    Ok(official
        .east_first()
        .is_some_and(|ours| first_axis(&ours) != first_axis(&official)))
}

/// The OGC URN of a CRS whose every part has a code.
pub fn to_urn(crs: &Crs) -> Option<String> {
    let urn = |code: &str| code.replacen(':', "::", 1);
    if let Some(compound) = &crs.compound {
        return Some(format!("urn:ogc:def:crs:{}", urn(compound)));
    }
    let horizontal = urn(crs.horizontal_code()?);
    if crs.vertical.is_none() {
        return Some(format!("urn:ogc:def:crs:{horizontal}"));
    }
    let vertical = urn(crs.vertical_code()?);
    Some(format!("urn:ogc:def:crs,crs:{horizontal},crs:{vertical}"))
}

/// The whole CRS as WKT 2, on one line.
pub fn to_wkt(crs: &Crs) -> Result<String, CrsError> {
    whole(crs)?.wkt().ok_or_else(|| unknown(&crs.name))
}

pub(crate) fn horizontal(crs: &Crs) -> Result<Object, CrsError> {
    find(&crs.horizontal)
}

pub(crate) fn whole(crs: &Crs) -> Result<Object, CrsError> {
    match (&crs.compound, &crs.vertical) {
        (Some(code), _) => find(code),
        (None, Some(vertical)) => {
            Object::compound(&horizontal(crs)?, &find(vertical)?).ok_or_else(|| unknown(&crs.name))
        }
        (None, None) => horizontal(crs),
    }
}

fn find(text: &str) -> Result<Object, CrsError> {
    let text = text.trim();
    let lower = text.to_ascii_lowercase();
    let found = if let Some(code) = as_code(text) {
        Object::parse(&code)
    } else if lower.starts_with("+proj=")
        || lower.contains(" +proj=")
        || lower.starts_with("+init=epsg:")
    {
        Object::parse(&format!("{text} +type=crs"))
    } else if let Some(wkt) = first_wkt(text) {
        Object::parse(wkt)
    } else if lower.starts_with("urn:") || lower.starts_with("http") || text.starts_with('{') {
        Object::parse(text)
    } else {
        // A geographic CRS and its 3D twin share a name.
        let mut named = Object::named(text);
        named.retain(|crs| crs.axes().len() < 3);
        if named.len() == 1 { named.pop() } else { None }
    };
    found.ok_or_else(|| unknown(text))
}

/// `EPSG:2056` from that, `2056`, `epsg 2056`, `EPSG::2056` or GML 2's URL.
fn as_code(text: &str) -> Option<String> {
    let text = text.trim().to_ascii_uppercase();
    if text.ends_with("CRS84") || text.ends_with("CRS:84") {
        return Some("EPSG:4326".to_owned());
    }
    let text = text
        .split_once("EPSG.XML#")
        .map_or(text.as_str(), |(_, code)| code);
    let number = text
        .trim_start_matches("EPSG")
        .trim_start_matches([':', ' ', '_', '-']);
    if !number.is_empty() && number.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(format!("EPSG:{number}"));
    }
    let (authority, code) = text.split_once(':')?;
    let plain = code.bytes().all(|byte| byte.is_ascii_alphanumeric());
    (plain && ["ESRI", "IGNF", "OGC", "NKG"].contains(&authority)).then(|| text.to_owned())
}

/// The WKT up to the bracket that closes its first keyword. Some producers append an epoch after
/// it.
fn first_wkt(text: &str) -> Option<&str> {
    let keyword = text.split_once('[')?.0.trim_end();
    if keyword.is_empty()
        || !keyword
            .bytes()
            .all(|byte| byte.is_ascii_alphabetic() || byte == b'_')
    {
        return None;
    }
    let mut depth = 0;
    let mut quoted = false;
    for (index, byte) in text.bytes().enumerate() {
        match byte {
            b'"' => quoted = !quoted,
            b'[' if !quoted => depth += 1,
            b']' if !quoted && depth == 1 => return Some(&text[..=index]),
            b']' if !quoted => depth -= 1,
            _ => {}
        }
    }
    None
}

fn describe(object: &Object) -> Option<Crs> {
    let plain = object.unbound()?;
    let (flat, vertical) = match plain.kind() {
        Kind::Compound => (plain.part(0)?, plain.part(1)),
        _ => (object.without_heights()?, None),
    };
    let flat_plain = flat.unbound()?;
    if !matches!(flat_plain.kind(), Kind::Projected | Kind::Geographic) {
        return None;
    }
    let name = Some(plain.name())
        .filter(|name| name != "unknown")
        .unwrap_or_else(|| "a custom CRS".to_owned());
    let mut crs = Crs::new(&definition(&flat)?, &name);
    crs.geographic = flat_plain.kind() == Kind::Geographic;
    if !crs.geographic {
        crs.unit = LengthUnit::new(flat_plain.axes().first()?.unit)?;
        crs.height_unit = crs.unit;
    }
    if let Some(vertical) = &vertical {
        crs.vertical = Some(definition(vertical)?);
        crs.height_unit = LengthUnit::new(vertical.unbound()?.axes().first()?.unit)?;
    }
    if vertical.is_some() || plain.axes().len() == 3 {
        crs.compound = true_code(object);
    }
    Some(crs)
}

/// The code, or else WKT that has been read once more, after which its spelling no longer changes.
fn definition(object: &Object) -> Option<String> {
    true_code(object).or_else(|| Object::parse(&object.wkt()?)?.wkt())
}

/// The object's code, if the registry's entry is the same CRS. Edited WKT often keeps a code that
/// it has left.
fn true_code(object: &Object) -> Option<String> {
    let code = object.code()?;
    let registered = Object::parse(&code)?;
    let same = registered.is_equivalent(object)
        || registered
            .east_first()?
            .is_equivalent(&object.east_first()?);
    same.then_some(code)
}

fn unknown(text: &str) -> CrsError {
    CrsError(format!(
        "\"{}\" is not a coordinate reference system that PROJ knows",
        excerpt(text)
    ))
}

fn excerpt(text: &str) -> String {
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    if words.chars().count() > EXCERPT_LENGTH {
        words
            .chars()
            .take(EXCERPT_LENGTH)
            .chain("…".chars())
            .collect()
    } else {
        words
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_code_is_the_same_crs() {
        let wkt = to_wkt(&resolve("EPSG:2056").unwrap()).unwrap();
        let urls = [
            "urn:ogc:def:crs:EPSG::2056",
            "http://www.opengis.net/def/crs/EPSG/0/2056",
        ];
        for text in ["2056", "epsg:2056", "EPSG 2056", "CH1903+ / LV95", &wkt]
            .iter()
            .chain(&urls)
        {
            assert_eq!(resolve(text).unwrap().label(), "EPSG:2056", "{text}");
        }
    }

    #[test]
    fn placeholders_are_not_matched_to_something_similar() {
        for text in [
            "CRS code",
            "",
            "foo",
            "EPSG:999999",
            "EPSG:5728",
            "UTM",
            "PROJCS[\"x\", ...",
        ] {
            assert!(resolve(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_file_may_name_a_grid_but_no_path() {
        let with_grid = |grid| {
            resolve_stated(&format!(
                "+proj=tmerc +k=.9996 +ellps=bessel +nadgrids={grid}"
            ))
        };
        assert!(with_grid("@BETA2007.gsb,@null").is_ok());
        for path in [
            "/a.gsb",
            "@null,./a.gsb",
            "b/../../a.gsb",
            "C:\\a.gsb",
            " ~/a.gsb",
        ] {
            assert!(with_grid(path).unwrap_err().0.contains("path"), "{path}");
        }
    }

    #[test]
    fn compounds_have_their_parts_and_units() {
        let crs = resolve("EPSG:5834").unwrap();
        assert_eq!(
            (crs.horizontal.as_str(), crs.vertical.as_deref()),
            ("EPSG:5684", Some("EPSG:5783"))
        );
        let crs = resolve("EPSG:2263+5703").unwrap();
        assert_eq!(
            (crs.unit, crs.height_unit),
            (LengthUnit::US_SURVEY_FOOT, LengthUnit::METRE)
        );
        assert_eq!(crs.label(), "EPSG:2263+5703");
    }

    #[test]
    fn a_proj_string_becomes_wkt() {
        let crs = resolve("+proj=tmerc +lon_0=11 +ellps=GRS80 +towgs84=1,2,3 +units=ft").unwrap();
        assert_eq!((crs.code(), crs.unit), (None, LengthUnit::FOOT));
        assert_eq!(resolve(&crs.horizontal).unwrap(), crs);
    }
}
