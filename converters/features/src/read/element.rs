//! Elements from features.

use chainage_core::{Error, Result, UNREADABLE};
use chainage_model::{
    Chainage, Code, DAffine3, Distance, Element, LengthUnit, MILLIMETRE, Material, Piece, Property,
    Report, Role, Shape, StatedSpan, Station, Value,
};

use super::fields::{Fields, decimal, role_of};
use super::frame::Frame;
use crate::assets::{DRAWN, LINE_NAMES, SEPARATOR, SOLID, SPAN_ENDS, VOLUME};
use crate::geometry::LEVEL;
use crate::{Feature, Geometry, Referencing};

const UNTANGLED: Code = Code::warning("polygon-repaired");

/// No coordinate on Earth has this many metres, with whatever false easting.
const MAX_COORDINATE: f64 = 1e9;

/// What an element's feature says of other features.
#[derive(Default)]
pub(super) struct Ties {
    pub(super) id: Option<String>,
    pub(super) parent: Option<String>,
    pub(super) type_name: Option<String>,
    pub(super) groups: Vec<String>,
    pub(super) connected: Vec<String>,
    /// A terrain's geometry as the file has it, which its voids and break lines join.
    pub(super) surface: Option<Box<Geometry>>,
}

/// A length, unless it is so large that it stands for a missing value.
fn length(value: &Value) -> Option<f64> {
    decimal(value).filter(|length| length.abs() < MAX_COORDINATE)
}

/// A station as a number, or as 12+345.6.
fn station(value: &Value) -> Option<f64> {
    if let Some(number) = decimal(value) {
        return Some(number);
    }
    let station: Station = value.to_string().replacen(',', ".", 1).parse().ok()?;
    Some(station.0)
}

/// The place that our own attributes name.
fn chainage(fields: &mut Fields<'_>, unit: LengthUnit, report: &mut Report) -> Option<Chainage> {
    if let Some(offset) = fields
        .feature
        .get("offset")
        .filter(|offset| length(offset).is_none())
        && fields.feature.get("station").and_then(station).is_some()
        && decimal(offset).is_none()
    {
        let message = format!(
            "its place along the alignment is left out: \"{:.40}\" under offset is not a number",
            offset.to_string()
        );
        report.add(
            UNREADABLE
                .entry(message)
                .about(fields.feature.text("name").unwrap_or_default()),
        );
        return None;
    }
    let station = fields.take("station", station);
    // A column called distance may mean anything, so it counts only beside a station or an offset.
    let has_only_offset =
        fields.feature.geometry.is_empty() && fields.feature.get("offset").is_some();
    let distance = if station.is_some() || has_only_offset {
        fields.take("distance", decimal)
    } else {
        None
    };
    if station.is_none() && distance.is_none() {
        return None;
    }

    let stated_unit = fields.take("length_unit", |symbol| {
        LengthUnit::from_symbol(&symbol.to_string())
    });
    let metres = |length: f64| stated_unit.unwrap_or(unit).to_metres(length);
    let mut chainage = Chainage::default();
    chainage.station = station.map(metres).map(Station);
    chainage.distance = distance.map(metres).map(Distance);
    chainage.offset = fields.take("offset", length).map(metres);
    chainage.rise = fields.take("rise", length).map(metres);
    chainage.alignment = fields.text("alignment");
    chainage.rotation = fields.take("rotation", decimal).unwrap_or(0.0);
    Some(chainage)
}

fn place_by(element: &mut Element, stated: &Chainage, has_no_geometry: bool) {
    let mut start = stated.clone();
    let Some(end) = start.end.take() else {
        element.placement.chainage = Some(start);
        return;
    };
    let mut span = StatedSpan::default();
    span.ends = [start, *end];
    span.is_shape = has_no_geometry;
    element.placement.stated_span = Some(Box::new(span));
}

/// The span that our own attributes state. A range that is only measured has no offsets.
fn stated_span(fields: &mut Fields<'_>, unit: LengthUnit) -> Option<Box<StatedSpan>> {
    let feature = fields.feature;
    if !SPAN_ENDS
        .iter()
        .all(|names| feature.get(names.offset).is_some() && feature.get(names.station).is_some())
    {
        return None;
    }
    let unit = feature
        .text("length_unit")
        .and_then(|symbol| LengthUnit::from_symbol(&symbol))
        .unwrap_or(unit);
    let alignment = fields.text("alignment");
    let mut span = StatedSpan::default();
    for (end, names) in span.ends.iter_mut().zip(&SPAN_ENDS) {
        end.station = Some(Station(
            unit.to_metres(fields.take(names.station, station)?),
        ));
        end.offset = Some(unit.to_metres(fields.take(names.offset, length)?));
        end.distance = fields
            .take(names.distance, length)
            .map(|length| Distance(unit.to_metres(length)));
        end.alignment = fields.text(names.alignment).or(alignment.clone());
    }
    Some(Box::new(span))
}

/// The element of a feature in `layer`, with its stations in `unit`.
pub(super) fn read(
    feature: &Feature,
    layer: &str,
    frame: &Frame,
    unit: LengthUnit,
    report: &mut Report,
) -> Result<(Element, Ties)> {
    let mut fields = Fields::new(feature);
    let mut element = Element::default();
    let mut ties = Ties {
        id: feature.text("id"),
        ..Ties::default()
    };

    let role = fields.take("kind", role_of);
    element.role = role.unwrap_or_default();
    element.class = fields.class();
    if role.is_none() && element.class.name.is_empty() && feature.geometry.is_terrain() {
        element.role = Role::Terrain;
        element.class.name = "IfcGeographicElement".to_owned();
        element.class.predefined_type = Some("TERRAIN".to_owned());
    }
    let mut shown = &feature.geometry;
    let nothing = Geometry::default();
    match &feature.referencing {
        Referencing::Stated(stated) => place_by(&mut element, stated, feature.geometry.is_empty()),
        Referencing::Absent => {}
        Referencing::InAttributes => {
            element.placement.stated_span = stated_span(&mut fields, unit);
            element.placement.chainage = chainage(&mut fields, unit, report);
            if element.placement.stated_span.is_some() && fields.text(DRAWN).is_some() {
                shown = &nothing;
            }
        }
    }
    if role.is_some() {
        take_our_attributes(&mut fields, &mut element, &mut ties);
    } else if !layer.is_empty() {
        element.layer = Some(layer.to_owned());
    }

    let mut geometry = frame.restore(shown)?;
    if !is_on_earth(&geometry) {
        return Err(Error::invalid("it has a point that lies nowhere on Earth"));
    }
    if geometry.untangle() {
        let place = feature
            .text("name")
            .or(ties.id.clone())
            .unwrap_or(layer.to_owned());
        let message = "a polygon's rings cross, so it is read as the parts that a GIS draws";
        report.add(UNTANGLED.entry(message).about("features").at(place));
    }
    if let Some(first) = shown.vertices().next() {
        let mut height = |name| {
            fields
                .take(name, length)
                .map(|height| frame.height(first.with_z(height)))
                .transpose()
        };
        add_body(&mut element, &geometry, height("z_min")?, height("z_max")?);
    }
    if let Some(body) = element.bodies.first_mut()
        && role.is_some()
        && feature
            .text(LINE_NAMES)
            .is_some_and(|names| names.split(SEPARATOR).count() == body.shape.lines.len())
    {
        std::sync::Arc::make_mut(&mut body.shape).line_names = fields
            .list(LINE_NAMES)
            .into_iter()
            .enumerate()
            .filter(|(_, name)| name != "-")
            .collect();
    }
    let volume = role.and_then(|_| fields.take(VOLUME, Value::as_number));
    element.details = fields.details();
    element
        .details
        .properties
        .extend(volume.map(|volume| Property::new(SOLID, VOLUME, volume)));
    element.shrink_to_fit();
    Ok((element, ties))
}

/// Takes the attributes that have a meaning only in a feature that we wrote.
fn take_our_attributes(fields: &mut Fields<'_>, element: &mut Element, ties: &mut Ties) {
    element.layer = fields.text("layer");
    ties.parent = fields.text("parent_id");
    ties.type_name = fields.text("type_name");
    ties.groups = fields.list("groups");
    ties.connected = fields.list("connected_to");
    element.materials = fields
        .list("material")
        .iter()
        .map(|name| Material::named(name))
        .collect();

    let class = &mut element.class;
    fields.pass_over_derived(&["start_station", "end_station", "container", "length_unit"]);
    if fields.feature.geometry.is_empty() {
        fields.pass_over_derived(&["z_min", "z_max"]);
    }
    if !class.name.is_empty() {
        fields.pass_over_derived(&["concept", "taxonomy"]);
    }
    class.discipline = fields.text("discipline");
}

fn is_on_earth(geometry: &Geometry) -> bool {
    geometry.vertices().all(|vertex| {
        let has_sound_height = vertex.z.is_nan() || vertex.z.abs() < MAX_COORDINATE;
        vertex.truncate().length() < MAX_COORDINATE && has_sound_height
    })
}

/// Makes the geometry the element's body. Level geometry is a footprint, which rises from `z_min`
/// to `z_max`. Other geometry is the shape itself, and the two heights only describe it.
fn add_body(element: &mut Element, geometry: &Geometry, z_min: Option<f64>, z_max: Option<f64>) {
    let heights = || {
        geometry
            .vertices()
            .map(|vertex| vertex.z)
            .filter(|height| !height.is_nan())
    };
    let lowest = heights().reduce(f64::min);
    let is_level = geometry.meshes.is_empty()
        && geometry.instances.is_empty()
        && lowest.is_none_or(|lowest| heights().all(|height| height - lowest < LEVEL));
    let stated_base = if is_level { z_min } else { None };
    let base = stated_base.or(lowest).or(z_max);

    let mut shape = Shape::default();
    shape.points = geometry.points.clone();
    shape.polygons = geometry.polygons.clone();
    shape.lines = geometry.lines.clone();
    shape.meshes = geometry.meshes.clone();
    for edges in &geometry.curves {
        match edges
            .iter()
            .map(Piece::of_edge)
            .collect::<Option<Vec<Piece>>>()
        {
            Some(pieces) => shape.add_pieces(&pieces, MILLIMETRE),
            None => shape.lines.push(Geometry::flatten(edges, MILLIMETRE)),
        }
    }
    if is_level
        && let Some(top) = z_max
        && let Some(base) = base
    {
        shape.height = (top - base).max(0.0);
    }

    let first = geometry.vertices().next().unwrap_or_default();
    let origin = first.with_z(base.unwrap_or(0.0));
    shape.map_vertices(|points| {
        for point in points {
            if point.z.is_nan() || stated_base.is_some() {
                point.z = origin.z;
            }
            *point -= origin;
        }
    });
    element.placement.frame = Some(DAffine3::from_translation(origin));
    element.placement.flat = base.is_none();
    if !shape.is_empty() {
        element.bodies.push(shape.into());
    }
    for mut body in geometry.instances.iter().cloned() {
        body.transform.translation -= origin;
        element.bodies.push(body);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    use chainage_model::DVec3;

    #[test]
    fn a_footprint_rises_between_its_two_heights() {
        let wall = Geometry::line(vec![
            DVec3::new(10.0, 20.0, f64::NAN),
            DVec3::new(14.0, 20.0, f64::NAN),
        ]);
        let mut element = Element::default();
        add_body(&mut element, &wall, Some(400.0), Some(403.0));

        assert_eq!(element.landmark(), Some(DVec3::new(10.0, 20.0, 400.0)));
        assert_eq!(element.bodies[0].shape.height, 3.0);
        assert!(!element.placement.flat);
    }

    #[test]
    fn a_station_may_have_a_plus_and_a_decimal_comma() {
        assert_eq!(station(&"12+345,5".into()), Some(12_345.5));
        assert_eq!(station(&"Bern".into()), None);
    }
}
