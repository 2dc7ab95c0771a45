//! The project, its units and its georeferencing.

use chainage_core::Result;
use chainage_model::{Crs, DVec2, Document, LengthUnit, MapConversion, Report};

use super::file::{File, add};
use super::object::{Object, label};
use crate::names::LENGTH;
use crate::step::{Derived, Enumeration, Id, Typed};

impl File<'_> {
    pub(super) fn project(
        &mut self,
        document: &Document,
        key: &str,
        report: &mut Report,
    ) -> Object {
        let mut units = vec![
            self.length_unit(self.unit),
            self.si_unit("MASSUNIT", Some("KILO"), "GRAM"),
        ];
        for (kind, name) in [
            ("PLANEANGLEUNIT", "RADIAN"),
            ("AREAUNIT", "SQUARE_METRE"),
            ("VOLUMEUNIT", "CUBIC_METRE"),
        ] {
            units.push(self.si_unit(kind, None, name));
        }
        let units = add!(self, "IfcUnitAssignment", Units: units);
        let contexts = [self.model_context()];
        let mut details = document.details.clone();
        details.name.get_or_insert_with(|| "Project".to_owned());
        self.object(
            "IfcProject",
            key,
            (&details, &[]),
            &[
                ("UnitsInContext", &units),
                ("RepresentationContexts", &contexts),
            ],
            report,
        )
    }

    fn si_unit(&mut self, kind: &str, prefix: Option<&str>, name: &str) -> Id {
        self.once(&format!("SI {prefix:?} {name}"), |out| {
            add!(out, "IfcSIUnit", Dimensions: Derived, UnitType: Enumeration(kind), Prefix: prefix.map(Enumeration), Name: Enumeration(name))
        })
    }

    pub(super) fn dimensions(&mut self, length: i32) -> Id {
        add!(self, "IfcDimensionalExponents",
            LengthExponent: length,
            MassExponent: 0,
            TimeExponent: 0,
            ElectricCurrentExponent: 0,
            ThermodynamicTemperatureExponent: 0,
            AmountOfSubstanceExponent: 0,
            LuminousIntensityExponent: 0)
    }

    fn converted_unit(&mut self, kind: &str, name: &str, size: Typed<'_, f64>, base: Id) -> Id {
        self.once(&format!("converted {name}"), |out| {
            add!(out, "IfcConversionBasedUnit",
                Dimensions: out.dimensions(i32::from(kind == "LENGTHUNIT")),
                UnitType: Enumeration(kind),
                Name: name,
                ConversionFactor: add!(out, "IfcMeasureWithUnit", ValueComponent: size, UnitComponent: base))
        })
    }

    fn length_unit(&mut self, unit: LengthUnit) -> Id {
        let symbol = unit.to_string();
        let name = match symbol.as_str() {
            "m" => return self.si_unit("LENGTHUNIT", None, "METRE"),
            "mm" => return self.si_unit("LENGTHUNIT", Some("MILLI"), "METRE"),
            "cm" => return self.si_unit("LENGTHUNIT", Some("CENTI"), "METRE"),
            "km" => return self.si_unit("LENGTHUNIT", Some("KILO"), "METRE"),
            "ft" => "foot",
            "usft" => "US survey foot",
            "in" => "inch",
            "mi" => "mile",
            other => other,
        };
        let metre = self.length_unit(LengthUnit::METRE);
        self.converted_unit("LENGTHUNIT", name, Typed(LENGTH, unit.metres()), metre)
    }

    pub(super) fn georeference(&mut self, document: &Document, crs: Option<&Crs>) -> Result<()> {
        let conversion = document.georeference.conversion;
        let only_lifted = conversion.rotation == 0.0 && conversion.origin.truncate() == DVec2::ZERO;
        if let Some(tangent) = document.georeference.tangent_origin.as_ref()
            && only_lifted
            && conversion.is_rigid()
        {
            let radian = self.si_unit("PLANEANGLEUNIT", None, "RADIAN");
            let degree = self.converted_unit(
                "PLANEANGLEUNIT",
                "degree",
                Typed("IfcPlaneAngleMeasure", 1_f64.to_radians()),
                radian,
            );
            let system = add!(self, "IfcGeographicCRS",
                Name: code_or_wkt(&tangent.crs),
                Description: tangent.crs.name,
                AngleUnit: degree,
                HeightUnit: self.length_unit(self.unit));
            self.well_known_text(&tangent.crs, system)?;
            add!(self, "IfcRigidOperation",
                SourceCRS: self.model_context(),
                TargetCRS: system,
                FirstCoordinate: Typed("IfcPlaneAngleMeasure", tangent.position.x),
                SecondCoordinate: Typed("IfcPlaneAngleMeasure", tangent.position.y),
                Height: self.length(conversion.origin.z));
        } else if crs.is_some() || conversion != MapConversion::IDENTITY {
            self.map_conversion(&conversion, crs)?;
        }
        Ok(())
    }

    fn map_conversion(&mut self, conversion: &MapConversion, crs: Option<&Crs>) -> Result<()> {
        let map_unit = crs.map_or(self.unit, |crs| crs.unit);
        let system = add!(self, "IfcProjectedCRS",
            Name: crs.map_or("unknown", code_or_wkt),
            Description: crs.map(|crs| &crs.name),
            VerticalDatum: crs.and_then(Crs::vertical_code).map(label),
            MapUnit: self.length_unit(map_unit));
        crs.map_or(Ok(()), |crs| self.well_known_text(crs, system))?;
        let origin = conversion
            .origin
            .to_array()
            .map(|metres| map_unit.express(metres));
        let axis = DVec2::from_angle(conversion.rotation);
        let source = self.model_context();
        let scale = self.unit.metres() / map_unit.metres();
        let factors = conversion.scale;
        let attributes: [(&str, &dyn crate::step::Encode); 11] = [
            ("SourceCRS", &source),
            ("TargetCRS", &system),
            ("Eastings", &origin[0]),
            ("Northings", &origin[1]),
            ("OrthogonalHeight", &origin[2]),
            ("XAxisAbscissa", &axis.x),
            ("XAxisOrdinate", &axis.y),
            ("Scale", &scale),
            ("FactorX", &factors.x),
            ("FactorY", &factors.y),
            ("FactorZ", &factors.z),
        ];
        if conversion.is_rigid() {
            self.add("IfcMapConversion", &attributes[..8]);
        } else {
            self.add("IfcMapConversionScaled", &attributes);
        };
        Ok(())
    }

    fn well_known_text(&mut self, crs: &Crs, system: Id) -> Result<()> {
        if code_or_wkt(crs) == "WKT" {
            add!(self, "IfcWellKnownText", WellKnownText: chainage_crs::to_wkt(crs)?, CoordinateReferenceSystem: system);
        }
        Ok(())
    }
}

/// IFC names a CRS by its EPSG code, or says `WKT` and gives that.
fn code_or_wkt(crs: &Crs) -> &str {
    let code = crs.compound.as_deref().or(crs.horizontal_code());
    code.filter(|code| code.starts_with("EPSG:") && crs.code().is_some())
        .unwrap_or("WKT")
}
