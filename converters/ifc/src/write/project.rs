//! The project, its units and its georeferencing.

use chainage_core::Result;
use chainage_model::{Crs, DVec2, Document, LengthUnit, MapConversion, Report};

use super::file::{File, add};
use super::object::{Object, label};
use crate::names::{LENGTH, LOCAL_CRS};
use crate::step::{Derived, Encode, Enumeration, Id, Typed};

impl File<'_> {
    pub(super) fn project(
        &mut self,
        document: &Document,
        key: &str,
        report: &mut Report,
    ) -> Object {
        let units = self.units();
        let units = add!(self, "IfcUnitAssignment", Units: units);
        let contexts = self.contexts();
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

    /// The source's units if numbers are written in them, and ours for each type that it lacks.
    fn units(&mut self) -> Vec<Id> {
        let original = self.original_units().unwrap_or_default();
        let lacks = |kind: &str| original.iter().all(|(known, _)| known != kind);
        let mut units: Vec<Id> = original.iter().map(|(_, id)| *id).collect();
        if lacks("LENGTHUNIT") {
            units.push(self.length_unit(self.unit));
        }
        for (kind, prefix, name) in [
            ("MASSUNIT", Some("KILO"), "GRAM"),
            ("PLANEANGLEUNIT", None, "RADIAN"),
            ("AREAUNIT", None, "SQUARE_METRE"),
            ("VOLUMEUNIT", None, "CUBIC_METRE"),
        ] {
            if lacks(kind) {
                units.push(self.si_unit(kind, prefix, name));
            }
        }
        units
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
        if self.is_placed_as_original() {
            return Ok(());
        }
        self.replace_georeferencing();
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
        } else if crs.is_some()
            || conversion != MapConversion::IDENTITY
            || self.original_crs_text("Name").is_some()
        {
            self.map_conversion(&conversion, crs)?;
        }
        Ok(())
    }

    /// A CRS goes by its code if it has one. The source's own words describe it.
    fn projected_crs(&mut self, crs: Option<&Crs>, map_unit: LengthUnit) -> Id {
        let name = if self.text_with_epoch(crs).is_some() {
            "WKT"
        } else {
            crs.map_or("WKT", code_or_wkt)
        };
        self.take_original("IfcProjectedCRS", "MapUnit");
        let description = crs.map(|crs| &crs.name);
        let vertical = crs.and_then(Crs::vertical_code).map(label);
        let unit = self.length_unit(map_unit);

        let mut described = vec!["Description", "MapProjection", "MapZone"];
        // The rules take any EPSG code here for a CRS's, and a known CRS says its datum itself.
        let datum = self.original_crs_text("GeodeticDatum").unwrap_or_default();
        if crs.is_none() || !datum.starts_with("EPSG:") {
            described.push("GeodeticDatum");
        }

        if vertical.is_none() {
            described.push("VerticalDatum");
        }
        let original: Vec<_> = described
            .into_iter()
            .filter_map(|name| Some((name, self.original_crs_text(name)?)))
            .collect();
        let mut attributes: Vec<(&str, &dyn Encode)> = original
            .iter()
            .map(|(name, text)| (*name, text as &dyn Encode))
            .collect();
        attributes.extend([
            ("Name", &name as &dyn Encode),
            ("Description", &description),
            ("VerticalDatum", &vertical),
            ("MapUnit", &unit),
        ]);
        self.add("IfcProjectedCRS", &attributes)
    }

    fn map_conversion(&mut self, conversion: &MapConversion, crs: Option<&Crs>) -> Result<()> {
        let map_unit = crs.map_or(self.unit, |crs| crs.unit);
        let system = self.projected_crs(crs, map_unit);
        match crs {
            Some(crs) => self.well_known_text(crs, system)?,
            None => self.local_text(map_unit, system),
        }
        let origin = conversion
            .origin
            .to_array()
            .map(|metres| map_unit.express(metres));
        let axis = DVec2::from_angle(conversion.rotation);
        let source = self.model_context();
        let scale = self.unit.metres() / map_unit.metres();
        let factors = conversion.scale;
        let attributes: [(&str, &dyn Encode); 11] = [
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
        if let Some(text) = self.text_with_epoch(Some(crs)) {
            add!(self, "IfcWellKnownText", WellKnownText: text, CoordinateReferenceSystem: system);
        } else if code_or_wkt(crs) == "WKT" {
            add!(self, "IfcWellKnownText", WellKnownText: chainage_crs::to_wkt(crs)?, CoordinateReferenceSystem: system);
        }
        Ok(())
    }

    /// The source's definition of the CRS, if that states the epoch of its coordinates.
    pub(super) fn text_with_epoch(&self, crs: Option<&Crs>) -> Option<String> {
        crs?.epoch?;
        self.original_text("IfcWellKnownText", "WellKnownText")
    }

    /// Defines a CRS that we do not know: as the source does, or else as a local grid under the
    /// source's name for it.
    fn local_text(&mut self, unit: LengthUnit, system: Id) {
        let name = self.original_crs_text("Name");
        let text = self
            .original_text("IfcWellKnownText", "WellKnownText")
            .unwrap_or_else(|| {
                let name = name.as_deref().unwrap_or("Local grid").replace('"', "\"\"");
                let axes = r#"CS[Cartesian,2],AXIS["easting (E)",east],AXIS["northing (N)",north]"#;
                let unit = format!(r#"LENGTHUNIT["{unit}",{}]"#, unit.metres());
                format!(r#"{LOCAL_CRS}"{name}",EDATUM["{name}"],{axes},{unit}]"#)
            });
        add!(self, "IfcWellKnownText", WellKnownText: text, CoordinateReferenceSystem: system);
    }
}

/// IFC names a CRS by its EPSG code, or says `WKT` and gives that.
fn code_or_wkt(crs: &Crs) -> &str {
    let code = crs.compound.as_deref().or(crs.horizontal_code());
    code.filter(|code| code.starts_with("EPSG:") && crs.is_named_by_code())
        .unwrap_or("WKT")
}
