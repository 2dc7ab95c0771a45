//! Every form of georeferencing: map conversions, rigid operations, IFC2X3's property sets and a
//! site's latitude.

use chainage_core::{Error, ErrorKind, ReadOptions, Result, map};
use chainage_crs::{Area, Fit};
use chainage_model::{
    Crs, DAffine3, DVec2, DVec3, Details, Georeference, LengthUnit, MapConversion, Report, Setting,
    Value,
};

use super::conversion::{REPAIRED, Stated};
use super::site::from_site;
use super::world::World;
use super::{Context, crs, units};
use crate::entity::Entity;

const CONVERSION_SET: &str = "ePSet_MapConversion";
const CRS_SET: &str = "ePSet_ProjectedCRS";

/// What the file says about its place on Earth. The CRS is known early, since it may settle the
/// kind of foot.
pub(super) struct Statement<'a> {
    pub(super) crs: Option<Crs>,
    /// Whether the caller named the CRS.
    given: bool,
    system: Option<Entity<'a>>,
    operation: Option<Entity<'a>>,
    /// The project's or site's properties, where they hold a map conversion.
    properties: Option<Details>,
}

impl<'a> Statement<'a> {
    pub(super) fn read(
        context: &Context<'a>,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<Self> {
        let all = |class| context.entities.all(class);
        let from_model =
            |operation: &Entity<'_>| operation.entity("SourceCRS").is_ok_and(is_model_context);
        let operation = all("IfcCoordinateOperation")
            .find(from_model)
            .or_else(|| all("IfcCoordinateOperation").next());
        if let Some(operation) = operation {
            take_repeats(operation, all("IfcCoordinateOperation"));
        }
        let system = match operation {
            Some(operation) => Some(operation.entity("TargetCRS")?),
            None => all("IfcProjectedCRS").next(),
        };
        let properties = if operation.is_none() {
            stand_in_properties(context)
        } else {
            None
        };

        // A CRS that the caller replaces needs no complaint.
        let mut found = Report::new();
        let stated = match (system, &properties) {
            (Some(system), _) => crs_of(system, context, &mut found),
            (None, Some(details)) => crs::read(
                &|key| Some(lookup(details, CRS_SET, key)?.to_string()),
                None,
                false,
                &mut found,
            ),
            (None, None) => None,
        };
        if options.source_crs.is_none() {
            report.absorb(found, None);
        }
        let crs = map::choose_crs(stated, options, report);
        Ok(Self {
            crs,
            given: options.source_crs.is_some(),
            system,
            operation,
            properties,
        })
    }

    /// The height that the conversion adds, as it is stated.
    pub(super) fn height(&self, context: &Context<'a>) -> Result<f64> {
        Ok(self.conversion(context)?.map_or(0.0, |stated| {
            stated
                .map_unit
                .unwrap_or(stated.project_unit)
                .to_metres(stated.offset.z)
        }))
    }

    /// The georeference of a model that has these points in its engineering frame.
    pub(super) fn finish(
        self,
        context: &Context<'a>,
        points: &[DVec2],
        report: &mut Report,
    ) -> Result<Georeference> {
        let model = context
            .entities
            .all("IfcGeometricRepresentationContext")
            .find(|each| is_model_context(*each));
        let frame = model.map_or(Ok(DAffine3::IDENTITY), |model| {
            context.frame_in(model, "WorldCoordinateSystem")
        })?;
        let world = World::new(frame, report);
        let centre = map::centre(points.iter().copied()).unwrap_or_default();
        let mut georeference = Georeference::default();
        let Some(stated) = self.conversion(context)? else {
            if self.crs.is_none() && self.system.is_none() && world.is_unmoved() {
                return Ok(from_site(context, model, points, report)?.unwrap_or_default());
            }
            georeference.conversion = world.alone(centre, report);
            georeference.crs = self.crs;
            return Ok(georeference);
        };

        if self
            .system
            .is_some_and(|system| system.is("IfcGeographicCRS"))
        {
            let Some(crs) = &self.crs else {
                return Ok(georeference);
            };
            georeference = self.tangent(context, crs, &stated, report)?;
            georeference.conversion = world.then(georeference.conversion, report);
            return Ok(georeference);
        }

        let offset =
            stated.offset.truncate() * stated.map_unit.unwrap_or(stated.project_unit).metres();
        let world = world.before(offset, centre, report);
        let points: Vec<DVec2> = points.iter().map(|point| world.local(*point)).collect();
        let place = |error: Error| self.operation.iter().fold(error, Error::at);
        let conversion = stated
            .settle(self.crs.as_ref(), &points, self.given, report)
            .map_err(place)?;
        georeference.conversion = world.then(conversion, report);
        georeference.crs = self.crs;
        Ok(georeference)
    }

    /// An attribute of the operation, or the property that stands in for it.
    fn number(&self, key: &str, project_unit: LengthUnit) -> Result<Option<f64>> {
        match (self.operation, &self.properties) {
            (Some(operation), _) => operation.optional_number(key),
            (None, Some(details)) => Ok(raw_number(details, key, project_unit)),
            (None, None) => Ok(None),
        }
    }

    fn conversion(&self, context: &Context<'a>) -> Result<Option<Stated>> {
        let project_unit = context.units.length;
        let number = |key: &str| self.number(key, project_unit);
        let either = |key, other| Ok::<_, Error>(number(key)?.or(number(other)?));
        let Some(east) = either("Eastings", "FirstCoordinate")? else {
            return self.operation.map_or(Ok(None), |operation| {
                Err(operation.error("Eastings is missing"))
            });
        };
        let north = either("Northings", "SecondCoordinate")?
            .ok_or_else(|| Error::invalid("Northings is missing"))?;
        let scale = number("Scale")?.filter(|scale| *scale != 0.0);
        // IFC4X3 before its addenda gives y and z scales of their own, and later schemas give
        // factors.
        let scaled = self
            .operation
            .is_some_and(|operation| operation.is("IfcMapConversionScaled"));
        let per = if scaled { 1.0 } else { scale.unwrap_or(1.0) };
        let factor = |key, old| {
            Ok::<_, Error>(
                either(key, old)?
                    .filter(|f| *f != 0.0)
                    .map_or(1.0, |f| f / per),
            )
        };
        let axis = DVec2::new(
            number("XAxisAbscissa")?.unwrap_or(0.0),
            number("XAxisOrdinate")?.unwrap_or(0.0),
        );
        let map_unit = self
            .system
            .map_or(Ok(None), |system| system.optional("MapUnit"))?;
        Ok(Some(Stated {
            offset: DVec3::new(
                east,
                north,
                either("OrthogonalHeight", "Height")?.unwrap_or(0.0),
            ),
            rotation: if axis == DVec2::ZERO {
                0.0
            } else {
                axis.to_angle()
            },
            scale,
            factors: DVec3::new(
                factor("FactorX", "")?,
                factor("FactorY", "ScaleY")?,
                factor("FactorZ", "ScaleZ")?,
            ),
            rigid: self
                .operation
                .is_some_and(|operation| operation.is("IfcRigidOperation")),
            project_unit,
            map_unit: map_unit.map(units::length_unit).transpose()?,
        }))
    }

    fn tangent(
        &self,
        context: &Context<'a>,
        crs: &Crs,
        stated: &Stated,
        report: &mut Report,
    ) -> Result<Georeference> {
        if !crs.geographic {
            let cause = format!(
                "the model is placed by longitude and latitude, and {} is projected",
                crs.label()
            );
            return Err(Error::new(ErrorKind::Crs, cause)
                .hint("name a geographic CRS")
                .mended_by(&[Setting::SourceCrs]));
        }
        let unit = |key| {
            self.system
                .and_then(|system| system.optional(key).ok().flatten())
        };
        let radians = unit("AngleUnit")
            .or(unit("Unit"))
            .map_or(Ok(context.units.angle), units::angle_unit)?;
        let metres = unit("HeightUnit").map_or(Ok(context.units.length), units::length_unit)?;
        let position = longitude_and_latitude(stated.offset.truncate(), radians, crs, report)?;
        let origin = DVec3::Z * metres.to_metres(stated.offset.z);
        map::tangent_frame(
            crs,
            position,
            MapConversion {
                origin,
                rotation: stated.rotation,
                scale: DVec3::ONE,
            },
        )
    }
}

/// The degrees of a rigid operation's two coordinates, which are in units of so many `radians`.
///
/// IFC fixes no order, so the longitude is first unless only the other order is possible or in the
/// CRS's area.
fn longitude_and_latitude(
    stated: DVec2,
    radians: f64,
    crs: &Crs,
    report: &mut Report,
) -> Result<DVec2> {
    let area = Area::of(crs)?;
    let fit = |position: DVec2| area.fit(position / crs.angle_unit);
    let is_possible = |position: DVec2| position.x.abs() <= 360.0 && position.y.abs() <= 90.0;
    let swap = |position: DVec2| DVec2::new(position.y, position.x);

    let mut position = stated * radians.to_degrees();
    if !is_possible(position) && !is_possible(swap(position)) {
        position = stated;
        report.add(
            REPAIRED
                .entry("the longitude and latitude are possible only as degrees, and are read so")
                .about("unit"),
        );
    }
    let is_better_swapped = !is_possible(position)
        || (fit(position) == Fit::Nonsense && fit(swap(position)) == Fit::Inside);
    if is_better_swapped && is_possible(swap(position)) {
        position = swap(position);
        report.add(REPAIRED.entry(
            "the position is possible only with the latitude first, so the order is swapped",
        ));
    }
    Ok(position)
}

/// Each context has an operation of its own, and those that say the same as the one that is read
/// are no loss.
fn take_repeats<'a>(operation: Entity<'a>, all: impl Iterator<Item = Entity<'a>>) {
    let without_source = |each: Entity<'a>| each.parameters().skip(1).map(|value| value.raw());
    for other in all.filter(|other| other.id() != operation.id()) {
        if other.name() == operation.name() && without_source(other).eq(without_source(operation)) {
            for position in 0..other.class.attributes.len() {
                other.take_at(position);
            }
        }
    }
}

/// The details of the project or site that has IFC2X3's property sets for georeferencing.
fn stand_in_properties(context: &Context<'_>) -> Option<Details> {
    for holder in context
        .entities
        .all("IfcProject")
        .chain(context.entities.all("IfcSite"))
    {
        let (details, _) = context.details(holder, &mut Report::new());
        if details
            .properties
            .iter()
            .any(|each| is_georeferencing_set(&each.set))
        {
            return Some(details);
        }
    }
    None
}

fn crs_of<'a>(system: Entity<'a>, context: &Context<'a>, report: &mut Report) -> Option<Crs> {
    let describes =
        |wkt: &Entity<'_>| wkt.get("CoordinateReferenceSystem").reference() == Some(system.id());
    let wkt = context
        .entities
        .all("IfcWellKnownText")
        .find(describes)
        .and_then(|wkt| wkt.text("WellKnownText"));
    let text = |key: &str| system.text(key).map(Into::into);
    crs::read(
        &text,
        wkt.map(Into::into),
        system.is("IfcGeographicCRS"),
        report,
    )
}

/// Whether a property set is IFC2X3's stand-in for a map conversion or a CRS.
pub(crate) fn is_georeferencing_set(name: &str) -> bool {
    [CONVERSION_SET, CRS_SET]
        .iter()
        .any(|set| name.eq_ignore_ascii_case(set))
}

pub(crate) fn is_model_context(context: Entity<'_>) -> bool {
    context.name() == "IfcGeometricRepresentationContext"
        && context
            .text("ContextType")
            .is_none_or(|kind| !kind.eq_ignore_ascii_case("Plan"))
}

fn lookup<'d>(details: &'d Details, set: &str, name: &str) -> Option<&'d Value> {
    details
        .properties
        .iter()
        .find(|p| p.set.eq_ignore_ascii_case(set) && p.name == name)
        .map(|p| &p.value)
}

/// A number of the conversion's property set as the file has it, before lengths became metres.
fn raw_number(details: &Details, name: &str, unit: LengthUnit) -> Option<f64> {
    let property = details
        .properties
        .iter()
        .find(|p| p.set.eq_ignore_ascii_case(CONVERSION_SET) && p.name == name)?;
    let number = property.value.as_number()?;
    Some(if property.measure == Some(crate::names::LENGTH) {
        unit.express(number)
    } else {
        number
    })
}
