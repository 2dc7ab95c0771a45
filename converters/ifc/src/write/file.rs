//! Entities by class and attribute name, and the small ones that everything is made of.

use std::any::Any;
use std::collections::BTreeMap;
use std::io::Write;
use std::sync::Arc;

use chainage_core::{Result, WriteOptions};
use chainage_model::{DAffine3, DVec2, DVec3, LengthUnit};
use rustc_hash::FxHashMap;

use super::native::Original;
use super::outline::Track;
use crate::guid::Guids;
use crate::names;
use crate::read::units::Unit;
use crate::schema::{Class, Schema};
use crate::step::{Encode, Id, Writer};

/// Writes an entity: `add!(out, "IfcLine", Pnt: point, Dir: vector)`. Attributes that are not named
/// are unset.
macro_rules! add {
    ($out:expr, $class:expr $(, $name:ident: $value:expr)* $(,)?) => {
        match [$((stringify!($name), &$value as &dyn $crate::step::Encode)),*] {
            attributes => $out.add($class, &attributes),
        }
    };
}
pub(super) use add;

/// Attributes by name.
pub(super) type Attributes<'a> = [(&'a str, &'a dyn Encode)];

/// The file being written.
pub(super) struct File<'a> {
    pub(super) step: Writer<'a>,
    /// The source, if the document was read from IFC.
    pub(super) original: Option<Original<'a>>,
    pub(super) schema: Schema,
    classes: FxHashMap<String, Class>,
    pub(super) unit: LengthUnit,
    /// In metres.
    pub(super) precision: f64,
    pub(super) guids: Guids,
    /// Entities that are written once and shared, by a key that says what they are.
    shared: FxHashMap<String, Id>,
    /// The things whose addresses are in those keys, so that no other gets such an address.
    pub(super) held: Vec<Arc<dyn Any>>,
    /// The owner history of alignments that have none of their own.
    pub(super) history: Option<Id>,
    /// The string lines of the shape that is being written.
    pub(super) named_lines: Vec<(String, Id)>,
    pub(super) tracks: Vec<Track<'a>>,
    /// The representations on each presentation layer.
    pub(super) layers: BTreeMap<String, Vec<Id>>,
}

impl<'a> File<'a> {
    pub(super) fn new(
        sink: &'a mut dyn Write,
        schema: Schema,
        (unit, precision): (LengthUnit, f64),
        view: &str,
        options: &WriteOptions,
    ) -> Self {
        let (date, time) = options.date_and_time();
        let program = concat!("chainage - chainage - ", env!("CARGO_PKG_VERSION"));
        let header: [(&str, &[&dyn Encode]); 3] = [
            (
                "FILE_DESCRIPTION",
                &[&[format!("ViewDefinition [{view}]")], &"2;1"],
            ),
            (
                "FILE_NAME",
                &[
                    &"",
                    &format!("{date}T{time}"),
                    &[""],
                    &[""],
                    &program,
                    &program,
                    &"",
                ],
            ),
            (
                "FILE_SCHEMA",
                &[&[if schema == Schema::IFC4X4 {
                    "IFC4X4"
                } else {
                    "IFC4X3_ADD2"
                }]],
            ),
        ];
        Self {
            step: Writer::new(sink, &header).holding_all_but(&super::mend::BULK),
            original: None,
            schema,
            classes: FxHashMap::default(),
            unit,
            precision,
            guids: Guids::default(),
            shared: FxHashMap::default(),
            held: Vec::new(),
            tracks: Vec::new(),
            named_lines: Vec::new(),
            history: None,
            layers: BTreeMap::new(),
        }
    }

    pub(super) fn class(&mut self, name: &str) -> &Class {
        if !self.classes.contains_key(name) {
            self.classes
                .insert(name.to_owned(), self.schema.class(name).unwrap_or_default());
        }
        &self.classes[name]
    }

    pub(super) fn add(&mut self, class: &str, attributes: &Attributes<'_>) -> Id {
        let known = self.class(class);
        debug_assert!(
            attributes
                .iter()
                .all(|(name, _)| known.position(name).is_some()),
            "{class}"
        );
        let value = |name: &str| {
            attributes
                .iter()
                .find(|(given, _)| *given == name)
                .map(|(_, value)| *value)
        };
        let parameters: Vec<_> = known
            .attributes
            .iter()
            .map(|attribute| value(attribute.name))
            .collect();
        self.step.add(class, &parameters)
    }

    /// The entity that `write` wrote when `key` was first asked for.
    pub(super) fn once(&mut self, key: &str, write: impl FnOnce(&mut Self) -> Id) -> Id {
        if let Some(id) = self.shared.get(key) {
            return *id;
        }
        let id = write(self);
        self.shared.insert(key.to_owned(), id);
        id
    }

    /// Writes a relation from one entity to others, if there are any. `key` makes its GlobalId.
    pub(super) fn relate(
        &mut self,
        class: &str,
        key: &str,
        (from, source): (&str, Id),
        (to, targets): (&str, &[Id]),
    ) {
        if targets.is_empty() {
            return;
        }
        if let Some(relation) = self.original_relation(class, source, targets) {
            self.add_in_place_of(relation, &[(from, &source), (to, &targets)]);
        } else {
            let guid = self.guids.make(&format!("{key}/{class}"));
            self.add(
                class,
                &[("GlobalId", &guid), (from, &source), (to, &targets)],
            );
        }
    }

    /// Writes an `IfcRelNests` or an `IfcRelAggregates`.
    pub(super) fn decompose(&mut self, class: &str, key: &str, whole: Id, parts: &[Id]) {
        self.relate(
            class,
            key,
            ("RelatingObject", whole),
            ("RelatedObjects", parts),
        );
    }

    /// Ends the file, and returns the text that is yet to be mended and the GlobalIds that are
    /// used.
    pub(super) fn finish(self) -> Result<(Vec<u8>, Guids)> {
        Ok((self.step.finish()?, self.guids))
    }

    /// A length in the file's unit.
    pub(super) fn length(&self, metres: f64) -> f64 {
        self.unit.express(metres)
    }

    /// An angle in the file's unit.
    pub(super) fn angle(&self, radians: f64) -> f64 {
        self.measure(radians, "IfcPlaneAngleMeasure")
    }

    /// A value of this measure, from SI units into the file's.
    pub(super) fn measure(&self, value: f64, measure: &str) -> f64 {
        if names::unit_type(measure).is_some_and(|unit| unit == "LENGTHUNIT") {
            return self.length(value);
        }
        match self
            .original
            .as_ref()
            .filter(|original| original.has_units)
            .and_then(|original| original.source.units.of_measure(measure))
        {
            Some(Unit::Factor(factor)) => value / factor,
            _ => value,
        }
    }

    pub(super) fn point(&mut self, metres: &[f64]) -> Id {
        let coordinates: Vec<f64> = metres
            .iter()
            .map(|coordinate| self.length(*coordinate))
            .collect();
        add!(self, "IfcCartesianPoint", Coordinates: coordinates)
    }

    pub(super) fn direction(&mut self, ratios: &[f64]) -> Id {
        let write = |out: &mut Self| add!(out, "IfcDirection", DirectionRatios: ratios);
        let is_axis = ratios.iter().filter(|ratio| **ratio != 0.0).count() == 1;
        match ratios.iter().position(|ratio| *ratio == 1.0) {
            Some(axis) if is_axis => self.once(&format!("axis {axis} of {}", ratios.len()), write),
            _ => write(self),
        }
    }

    pub(super) fn frame_2d(&mut self, point: DVec2, direction: f64) -> Id {
        add!(self, "IfcAxis2Placement2D",
            Location: self.point(&point.to_array()),
            RefDirection: self.direction(&DVec2::from_angle(direction).to_array()))
    }

    pub(super) fn origin_2d(&mut self) -> Id {
        self.once("origin 2D", |out| out.frame_2d(DVec2::ZERO, 0.0))
    }

    pub(super) fn frame(&mut self, frame: DAffine3) -> Id {
        self.frame_at(frame.translation, frame.z_axis, frame.x_axis)
    }

    pub(super) fn frame_at(&mut self, point: DVec3, z: DVec3, x: DVec3) -> Id {
        add!(self, "IfcAxis2Placement3D",
            Location: self.point(&point.to_array()),
            Axis: self.direction(&z.to_array()),
            RefDirection: self.direction(&x.to_array()))
    }

    pub(super) fn origin(&mut self) -> Id {
        self.once("origin", |out| out.frame(DAffine3::IDENTITY))
    }

    /// The placement of a product that lies in the engineering frame itself.
    pub(super) fn unplaced(&mut self) -> Id {
        self.once(
            "unplaced",
            |out| add!(out, "IfcLocalPlacement", RelativePlacement: out.origin()),
        )
    }

    pub(super) fn model_context(&mut self) -> Id {
        self.once("model", |out| {
            add!(out, "IfcGeometricRepresentationContext",
                ContextType: "Model",
                CoordinateSpaceDimension: 3,
                Precision: out.length(out.precision),
                WorldCoordinateSystem: out.origin())
        })
    }

    /// A shape representation, in a subcontext of the name `identifier`.
    pub(super) fn representation(&mut self, identifier: &str, kind: &str, items: &[Id]) -> Id {
        use crate::step::{Derived, Enumeration};
        let context = self.once(identifier, |out| {
            if let Some(id) = out.original_subcontext(identifier) {
                return id;
            }
            add!(out, "IfcGeometricRepresentationSubContext",
                ContextIdentifier: identifier,
                ContextType: "Model",
                CoordinateSpaceDimension: Derived,
                Precision: Derived,
                WorldCoordinateSystem: Derived,
                TrueNorth: Derived,
                ParentContext: out.model_context(),
                TargetView: Enumeration("MODEL_VIEW"))
        });
        add!(self, "IfcShapeRepresentation",
            ContextOfItems: context,
            RepresentationIdentifier: identifier,
            RepresentationType: kind,
            Items: items)
    }

    pub(super) fn shape(&mut self, representations: &[Id]) -> Id {
        add!(self, "IfcProductDefinitionShape", Representations: representations)
    }
}
