//! The `.prj` and the world file that ArcGIS users keep beside a model or a drawing.

use std::path::{Path, PathBuf};

use chainage_core::{Error, Result, file_beside, map, number, text};
use chainage_model::{
    Code, Crs, DVec2, DVec3, Document, LengthUnit, MapConversion, Report, Setting,
};

const USED: Code = Code::note("georeference-beside");
const IGNORED: Code = Code::warning("georeference-ignored");
const SUSPECT: Code = Code::warning("georeference-suspect");

/// ArcGIS applies the files of this name to every model in their folder that has none of its own.
const FOR_THE_FOLDER: &str = "esri_cad";

/// No projection stretches lengths by more than this share.
const MAX_STRETCH: f64 = 0.01;

/// A scale's further decimal places are the rounding of its points, and less than a millimetre in a
/// hundred kilometres.
const SCALE_PLACES: i32 = 8;

/// The files beside one input.
#[derive(Default)]
pub(crate) struct WorldFiles {
    projection: Option<PathBuf>,
    links: Option<PathBuf>,
}

/// A point of the model, and the same point on the map.
struct Link {
    from: DVec3,
    to: DVec3,
}

impl WorldFiles {
    pub(crate) fn beside(input: &Path) -> Self {
        let shared = input.with_file_name(FOR_THE_FOLDER);
        let links_of = |path: &Path| file_beside(path, "wld3").or_else(|| file_beside(path, "wld"));
        let links = links_of(input).or_else(|| links_of(&shared));
        // A Shapefile of the same name has a `.prj` of its own, which may be for another map.
        let own = file_beside(input, "prj")
            .filter(|_| links.is_some() || file_beside(input, "shp").is_none());
        Self {
            projection: own.or_else(|| file_beside(&shared, "prj")),
            links,
        }
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.projection.iter().chain(&self.links)
    }

    /// The CRS of the `.prj`.
    pub(crate) fn crs(&self, report: &mut Report) -> Result<Option<Crs>> {
        let Some(path) = &self.projection else {
            return Ok(None);
        };
        match chainage_crs::resolve_stated(&text_of(path)?) {
            Ok(crs) => Ok(Some(crs)),
            Err(error) => {
                report.add(map::unknown_crs(error).at(name_of(path)));
                Ok(None)
            }
        }
    }

    pub(crate) fn has_links(&self) -> bool {
        self.links.is_some()
    }

    /// Says that the input's own georeferencing stands.
    pub(crate) fn report_unused(&self, report: &mut Report) {
        for path in self.paths() {
            let message = "the input is georeferenced itself, so this file is not used; an origin and a CRS can be given instead";
            report.add(
                IGNORED
                    .entry(message)
                    .about(name_of(path))
                    .mended_by(&[Setting::Origin, Setting::SourceCrs]),
            );
        }
    }

    /// Places the document in `crs`, by the links if there are any.
    pub(crate) fn place(
        &self,
        document: &mut Document,
        crs: Option<Crs>,
        report: &mut Report,
    ) -> Result<()> {
        let mut conversion = MapConversion::IDENTITY;
        if let Some(path) = &self.links {
            let links = links(&text_of(path)?).map_err(|error| error.at(name_of(path)))?;
            let axes = crs
                .clone()
                .unwrap_or_else(|| Crs::unnamed(document.length_unit));
            conversion = conversion_of(&links, document.length_unit, &axes, report)
                .map_err(|error| error.at(name_of(path)))?;
        }
        document.georeference = Default::default();
        document.georeference.conversion = conversion;
        document.georeference.crs = crs;
        self.report_used(report);
        Ok(())
    }

    /// Gives the document the CRS of a `.prj` that has no world file, unless it names one itself.
    pub(crate) fn name_crs(&self, document: &mut Document, crs: Crs, report: &mut Report) {
        let place = &mut document.georeference;
        if place.tangent_origin.is_some() {
            *place = Default::default();
        }
        match place.projected_from.as_ref().or(place.crs.as_ref()) {
            Some(own) if chainage_crs::contradicts(&crs, own) => return self.report_unused(report),
            Some(_) => {}
            None => place.crs = Some(crs),
        }
        self.report_used(report);
    }

    fn report_used(&self, report: &mut Report) {
        let names: Vec<String> = self.paths().map(|path| name_of(path)).collect();
        report.add(USED.entry(format!("the input is placed by {}", names.join(" and "))));
    }
}

fn name_of(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

fn text_of(path: &Path) -> Result<String> {
    Ok(text::decode(&std::fs::read(path)?, &mut Report::new()).into_owned())
}

/// One or two lines, each with a point of the model and one of the map, as `x,y,z x,y,z` or `x,y
/// x,y`.
fn links(text: &str) -> Result<Vec<Link>> {
    let mut links = Vec::new();
    for line in text
        .split(['\n', '\r'])
        .filter(|line| !line.trim().is_empty())
    {
        let words = line.split([',', ' ', '\t']).filter(|word| !word.is_empty());
        let numbers: Option<Vec<f64>> = words
            .map(|word| number::parse(word).filter(|value| value.is_finite()))
            .collect();
        links.push(match numbers.as_deref() {
            Some(&[x, y, z, east, north, height]) => Link {
                from: DVec3::new(x, y, z),
                to: DVec3::new(east, north, height),
            },
            Some(&[x, y, east, north]) => Link {
                from: DVec3::new(x, y, 0.0),
                to: DVec3::new(east, north, 0.0),
            },
            _ => {
                return Err(Error::invalid(format!("\"{line:.60}\" is not two points"))
                    .hint("write each line as x,y,z x,y,z"));
            }
        });
    }
    Ok(links)
}

/// The shift that the first link gives, and the turn and the scale in plan that a second adds.
fn conversion_of(
    links: &[Link],
    model_unit: LengthUnit,
    crs: &Crs,
    report: &mut Report,
) -> Result<MapConversion> {
    let (first, second) = match links {
        [first] => (first, None),
        [first, second] => (first, Some(second)),
        _ => return Err(Error::invalid("a world file has one or two lines")),
    };
    let mut conversion = MapConversion::IDENTITY;
    let mut unit = model_unit;
    if let Some(second) = second {
        let in_model = (second.from - first.from).truncate();
        let on_map = (crs.to_model(second.to) - crs.to_model(first.to)).truncate();
        if in_model == DVec2::ZERO || on_map == DVec2::ZERO {
            return Err(Error::invalid("its two points lie at one place in plan"));
        }
        // ArcGIS may have changed the model's unit before it took the points, and their distance
        // shows that.
        let metres = on_map.length() / in_model.length();
        let fits = |unit: &LengthUnit| (metres / unit.metres() - 1.0).abs() < MAX_STRETCH;
        unit = [model_unit, crs.unit, LengthUnit::METRE, LengthUnit::FOOT]
            .into_iter()
            .find(fits)
            .unwrap_or(model_unit);
        let scale = number::round(metres / unit.metres(), SCALE_PLACES);
        if !fits(&unit) {
            report.add(
                SUSPECT
                    .entry(format!("the world file stretches the model by {scale}"))
                    .about("scale"),
            );
        }
        conversion.scale = DVec3::new(scale, scale, 1.0);
        conversion.rotation = in_model.angle_to(on_map);
    } else if first.from != DVec3::ZERO && model_unit != crs.unit {
        report.add(SUSPECT.entry(format!("the world file's point of the model is taken to be in {model_unit}; a second line would show its unit")).about("position"));
    }
    conversion.origin = crs.to_model(first.to) - conversion.apply(first.from * unit.metres());
    Ok(conversion)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_links_turn_a_model_in_millimetres() {
        let links = links("0,0,0 500000,5500000,100\r\n10000,0,0 500000,5500010,100\r\n").unwrap();
        let conversion = conversion_of(
            &links,
            LengthUnit::MILLIMETRE,
            &Crs::unnamed(LengthUnit::METRE),
            &mut Report::new(),
        )
        .unwrap();
        assert!(conversion.is_rigid());
        assert!(
            conversion
                .apply(DVec3::new(0.0, 5.0, 1.0))
                .distance(DVec3::new(499_995.0, 5_500_000.0, 101.0))
                < 1e-9
        );
    }
}
