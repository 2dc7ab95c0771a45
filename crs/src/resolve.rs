//! From the many ways to name a CRS to one [`Crs`].

use chainage_model::{Crs, DVec2, LengthUnit};

use crate::proj::{Kind, Object};
use crate::{Area, CrsError, with_vertical};

/// A message quotes this many characters of a definition, which may be pages of WKT.
const EXCERPT_LENGTH: usize = 60;

/// The years that a coordinate epoch may have.
const EPOCHS: std::ops::Range<f64> = 1800.0..2200.0;

/// Two definitions of one CRS, each rounded in its own way, place a point within this many metres.
const SAME_PLACE: f64 = 0.1;

/// They are compared in the middle of the area of use, and this many metres beside it.
const BESIDE: f64 = 50_000.0;

/// Files round the size of a degree, so the size of an angle's unit counts in steps of this many to
/// a degree.
const ANGLE_STEPS: f64 = 1e9;

/// Reads a CRS: a code (`EPSG:2056`, `2056`, a URN or URL), two codes (`EPSG:2056+5728`,
/// `EPSG:2056,EPSG:5728`), WKT, a PROJ string, or an exact EPSG name. A name is never matched
/// loosely. A coordinate epoch may follow, as in `EPSG:9000@2026.0`.
///
/// ```
/// let crs = chainage_crs::resolve("EPSG:2056, EPSG:5728")?;
/// assert_eq!(crs.name, "CH1903+ / LV95 + LN02 height");
/// # Ok::<(), chainage_crs::CrsError>(())
/// ```
pub fn resolve(text: &str) -> Result<Crs, CrsError> {
    let (text, epoch) = without_epoch(text.trim());
    let parts: Vec<&str> = text.split([',', ';', '+']).collect();
    let mut crs = match parts[..] {
        [horizontal, vertical] if as_code(horizontal).is_some() && as_code(vertical).is_some() => {
            with_vertical(&resolve(horizontal)?, vertical)?
        }
        _ => describe(&find(text)?).ok_or_else(|| {
            CrsError(format!(
                "\"{}\" is neither a projected nor a geographic coordinate reference system",
                excerpt(text)
            ))
        })?,
    };
    if text.starts_with("PROJCS") || text.starts_with("GEOGCS") {
        identify(&mut crs);
    }
    crs.epoch = epoch;
    Ok(crs)
}

/// Gives the CRS the code of its horizontal part, which ESRI's WKT never states. Only the registry
/// knows its area of use.
fn identify(crs: &mut Crs) {
    if crs.horizontal_code().is_some() {
        return;
    }
    let Ok(object) = horizontal(crs) else {
        return;
    };
    let is_same = |other: &&Object| matches!([other.east_first(), object.east_first()], [Some(theirs), Some(ours)] if theirs.is_equivalent(&ours));
    if let Some(code) = object
        .likenesses()
        .iter()
        .find(is_same)
        .and_then(Object::code)
    {
        crs.horizontal = code;
    }
}

/// The CRS and its epoch, which follows an `@` or stands with it in WKT's `COORDINATEMETADATA`.
fn without_epoch(text: &str) -> (&str, Option<f64>) {
    let year = |number: &str| {
        number
            .trim()
            .parse()
            .ok()
            .filter(|year| EPOCHS.contains(year))
    };
    if let Some((crs, number)) = text.rsplit_once('@')
        && let Some(epoch) = year(number)
    {
        return (crs.trim_end(), Some(epoch));
    }
    let inside = text
        .strip_prefix("COORDINATEMETADATA[")
        .unwrap_or(text)
        .trim_start();
    let Some(crs) = first_wkt(inside) else {
        return (text, None);
    };
    let number = inside[crs.len()..]
        .split_once("EPOCH[")
        .and_then(|(_, rest)| rest.split(']').next());
    (crs, number.and_then(year))
}

/// Reads a CRS that a file states. It may name grids in PROJ's folders, but no path, which PROJ
/// would open.
pub fn resolve_stated(text: &str) -> Result<Crs, CrsError> {
    refuse_paths(text)?;
    resolve(text)
}

pub(crate) fn refuse_paths(text: &str) -> Result<(), CrsError> {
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

/// Longitude and latitude on WGS 84, as RFC 7946 has them. This does not start PROJ.
pub fn wgs84() -> Crs {
    let mut crs = Crs::new("EPSG:4326", "WGS 84");
    crs.geographic = true;
    crs
}

/// Whether the CRS's official axis order has the northing or latitude first.
pub fn is_north_first(crs: &Crs) -> Result<bool, CrsError> {
    let official = horizontal(crs)?;
    // Around a pole both axes point the same way, so their names tell them apart.
    let first_axis = |object: &Object| Some(object.unbound()?.axes().into_iter().next()?.name);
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

/// The URN of a CRS if its code says all of it, and else its WKT.
pub fn to_urn_or_wkt(crs: &Crs) -> Result<String, CrsError> {
    match to_urn(crs) {
        Some(urn) if crs.is_named_by_code() => Ok(urn),
        _ => to_wkt(crs),
    }
}

/// The OGC URL of a CRS whose every part has a code.
pub fn to_url(crs: &Crs) -> Option<String> {
    let url = |code: &str| {
        format!(
            "http://www.opengis.net/def/crs/{}",
            code.replacen(':', "/0/", 1)
        )
    };
    if let Some(compound) = &crs.compound {
        return Some(url(compound));
    }
    let horizontal = url(crs.horizontal_code()?);
    if crs.vertical.is_none() {
        return Some(horizontal);
    }
    let vertical = url(crs.vertical_code()?);
    Some(format!(
        "http://www.opengis.net/def/crs-compound?1={horizontal}&2={vertical}"
    ))
}

/// The text that [`resolve`] reads as this CRS: its code or else its WKT, and its epoch.
pub fn to_text(crs: &Crs) -> Result<String, CrsError> {
    let text = match crs.code() {
        Some(code) if crs.is_named_by_code() => code,
        _ => to_wkt(crs)?,
    };
    Ok(match crs.epoch {
        Some(epoch) => format!("{text}@{epoch}"),
        None => text,
    })
}

/// Whether the ground moves in the CRS's datum, so that coordinates hold only at an epoch.
pub fn is_dynamic(crs: &Crs) -> bool {
    datum(crs).is_some_and(|datum| datum.is_dynamic())
}

fn datum(crs: &Crs) -> Option<Object> {
    horizontal(crs).ok()?.geodetic()?.datum()
}

/// Whether a file's `definition` is another CRS than its code names, as happens when WKT is edited.
///
/// Programs spell one CRS in many ways, so the two are compared by where they put the same
/// coordinates.
pub fn contradicts(definition: &Crs, coded: &Crs) -> bool {
    if definition.horizontal == coded.horizontal {
        return false;
    }
    let datums = [definition, coded].map(|crs| datum(crs)?.code());
    if let [Some(ours), Some(theirs)] = datums
        && ours != theirs
    {
        return true;
    }
    let (Ok(defined), Ok(registered)) = (Area::of(definition), Area::of(coded)) else {
        return false;
    };
    let Some(middle) = registered.middle() else {
        return false;
    };
    let first = registered.point_at(middle);
    let second = if coded.geographic {
        first
    } else {
        first + BESIDE
    };
    [first, second].into_iter().any(|point| {
        let same_numbers = definition.to_model(coded.to_coordinates(point.extend(0.0)));
        match (
            registered.on_ellipsoid(point),
            defined.on_ellipsoid(same_numbers.truncate()),
        ) {
            (Some(there), Some(here)) => there.distance(here) > SAME_PLACE,
            (there, here) => there.is_some() != here.is_some(),
        }
    })
}

/// The whole CRS as WKT 2, on one line.
pub fn to_wkt(crs: &Crs) -> Result<String, CrsError> {
    whole(crs)?.wkt().ok_or_else(|| unknown(&crs.name))
}

/// The whole CRS as GDAL's WKT 1, if that can say it.
pub fn to_old_wkt(crs: &Crs) -> Option<String> {
    whole(crs).ok()?.wkt_of_version_1()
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
        (None, None) if crs.has_ellipsoidal_heights => horizontal(crs)?
            .with_ellipsoidal_heights()
            .ok_or_else(|| unknown(&crs.name)),
        (None, None) => horizontal(crs),
    }
}

pub(crate) fn find(text: &str) -> Result<Object, CrsError> {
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
pub(crate) fn as_code(text: &str) -> Option<String> {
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

/// The WKT of the first CRS in the text. ESRI puts the vertical part after the horizontal one, with
/// nothing around the two.
fn first_wkt(text: &str) -> Option<&str> {
    let horizontal = first_node(text)?;
    let rest = text[horizontal.len()..]
        .trim_start()
        .trim_start_matches(',')
        .trim_start();
    match first_node(rest) {
        Some(vertical) if vertical.starts_with("VERTCS") => {
            Some(&text[..text.len() - rest.len() + vertical.len()])
        }
        _ => Some(horizontal),
    }
}

/// The text up to the bracket that closes its first keyword.
fn first_node(text: &str) -> Option<&str> {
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

pub(crate) fn describe(object: &Object) -> Option<Crs> {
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
    let axes = flat_plain.east_first()?.axes();
    let [first, second] = axes.first_chunk()?;
    if crs.geographic {
        crs.angle_unit = (first.unit.to_degrees() * ANGLE_STEPS).round() / ANGLE_STEPS;
    } else {
        crs.unit = LengthUnit::new(first.unit)?;
        crs.height_unit = crs.unit;
        crs.is_left_handed = compass(&first.direction).perp_dot(compass(&second.direction)) < 0.0;
    }

    let mut upright = plain.axes().into_iter().nth(2);
    crs.has_ellipsoidal_heights = upright.is_some();
    if let Some(vertical) = &vertical {
        crs.vertical = Some(definition(vertical)?);
        upright = vertical.unbound()?.axes().into_iter().next();
    }
    if let Some(axis) = upright {
        crs.height_unit = LengthUnit::new(axis.unit)?;
        crs.has_depths = axis.direction == "down";
        crs.compound = true_code(object);
    }
    Some(crs)
}

/// The way that an axis points on a map with north at the top.
fn compass(direction: &str) -> DVec2 {
    match direction {
        "east" => DVec2::X,
        "north" => DVec2::Y,
        "west" => -DVec2::X,
        "south" => -DVec2::Y,
        _ => DVec2::ZERO,
    }
}

/// The code, or else WKT that has been read once more, after which its spelling no longer changes.
fn definition(object: &Object) -> Option<String> {
    if let Some(code) = true_code(object) {
        return Some(code);
    }
    let mut wkt = object.wkt()?;
    // Other programs would believe a code that is left over. The CRS's own comes last.
    if object.code().is_some()
        && let Some(start) = wkt.rfind(",ID[")
        && let Some(id) = first_node(&wkt[start + 1..])
    {
        wkt.replace_range(start..start + 1 + id.len(), "");
    }
    Object::parse(&wkt)?.wkt()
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

pub(crate) fn excerpt(text: &str) -> String {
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
