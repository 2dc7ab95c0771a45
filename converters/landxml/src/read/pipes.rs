//! Pipe networks.

use std::collections::HashMap;

use chainage_core::xml::Element as Xml;
use chainage_core::{HEIGHT_ASSUMED, Result, SHAPE_APPROXIMATED, UNITS_ASSUMED};
use chainage_model::{
    Class, Connection, DAffine3, DVec3, Details, Document, Element, Group, Joint, LengthUnit,
    Material, Member, Parent, Property, Relation, Report, Role, Shape, Solid, Value,
};

use super::{Context, MAX_LENGTH, members, pipe_shapes};
use crate::drainage::{
    CHAMBER, CHAMBER_FORMS, FITTING, FITTING_FORMS, FLOW, FLOWS, LENGTHS, NETWORK_TYPES, PIPE,
    PIPE_FORMS, SYSTEM, diameter_unit,
};
use crate::feature::{self, ATTRIBUTES};

/// A network with a diameter of this many metres or feet has its diameters in millimetres or inches.
const TOO_WIDE: f64 = 12.0;

/// The attributes that the model has another place for.
const MODELLED: [&str; 8] = [
    "name",
    "desc",
    "oID",
    "state",
    "refStart",
    "refEnd",
    "pipeNetType",
    "xmlns",
];

struct Network<'a> {
    context: &'a Context,
    root: &'a Xml,
    source: &'a Xml,
    found: Document,
    /// The unit of diameters where none is stated.
    usual_diameters: LengthUnit,
    structures: HashMap<&'a str, Structure<'a>>,
}

#[derive(Clone, Copy)]
struct Structure<'a> {
    element: usize,
    source: &'a Xml,
    /// At its sump. The height is NaN if it has none.
    centre: DVec3,
}

/// One `PipeNetwork` of the file `root`, as a document of its own.
pub(super) fn network(
    source: &Xml,
    root: &Xml,
    context: &Context,
    report: &mut Report,
) -> Result<Document> {
    let mut network = Network {
        context,
        root,
        source,
        found: Document::default(),
        structures: HashMap::new(),
        usual_diameters: context.units.length,
    };
    if network.diameter_unit("Pipes").is_none() {
        network.usual_diameters = network.assumed_diameter_unit(report);
    }
    for structure in members(source, "Structs", "Struct") {
        network.add_structure(structure)?;
    }
    for pipe in members(source, "Pipes", "Pipe") {
        network.add_pipe(pipe, report)?;
    }

    let stated = source.keyword("pipeNetType").unwrap_or_default();
    let (_, kind) = NETWORK_TYPES
        .iter()
        .find(|(word, _)| *word == stated)
        .unwrap_or(&NETWORK_TYPES[0]);
    let mut system = Group::default();
    system.class = Class::new(SYSTEM, Some(kind));
    system.details = network.details(source)?;
    let elements = network.found.elements.iter().enumerate();
    system.members = elements
        .filter(|(_, each)| each.role != Role::Port)
        .map(|(index, _)| Member::Element(index))
        .collect();
    network.found.groups.push(system);
    Ok(network.found)
}

impl<'a> Network<'a> {
    fn length(&self, source: &Xml, name: &str) -> Result<Option<f64>> {
        match self.context.length(source, name)? {
            Some(metres) if metres.is_nan() || metres.abs() > MAX_LENGTH => {
                Err(source.error(format!("{name} is out of range")))
            }
            found => Ok(found),
        }
    }

    fn details(&self, source: &Xml) -> Result<Details> {
        let mut details = feature::read(source).0;
        self.add_attributes(source, ATTRIBUTES, &mut details)?;
        Ok(details)
    }

    fn add_attributes(&self, source: &Xml, set: &str, details: &mut Details) -> Result<()> {
        for (name, _) in source.attributes.iter().filter(|(name, _)| {
            set != ATTRIBUTES
                || !MODELLED
                    .iter()
                    .any(|known| known.eq_ignore_ascii_case(name))
        }) {
            let value: Value = match LENGTHS
                .iter()
                .find(|known| known.eq_ignore_ascii_case(name))
            {
                Some(_) => self.length(source, name)?.into(),
                None if name == "lengthDir" => source
                    .number(name)?
                    .map(|angle| self.context.units.direction(angle))
                    .into(),
                None => source.attribute(name).into(),
            };
            if value != Value::Null {
                details.properties.push(Property::new(
                    set,
                    LENGTHS
                        .iter()
                        .find(|known| known.eq_ignore_ascii_case(name))
                        .unwrap_or(&name.as_str()),
                    value,
                ));
            }
        }
        Ok(())
    }

    /// The unit of the diameters in the list of this name, if the file states one.
    fn diameter_unit(&self, list: &str) -> Option<LengthUnit> {
        let units = members(self.source, list, "Units").chain(self.root.all("Units"));
        units
            .flat_map(|units| &units.children)
            .find_map(|system| diameter_unit(system.attribute("diameterUnit")?))
    }

    /// Older programs state no unit for diameters, and still give them in millimetres or inches.
    fn assumed_diameter_unit(&self, report: &mut Report) -> LengthUnit {
        let units = &self.context.units;
        let is_too_wide = |(name, value): &(String, String)| {
            name.eq_ignore_ascii_case("diameter")
                && chainage_core::number::parse(value).is_some_and(|number| number >= TOO_WIDE)
        };
        if units.length.metres() < 0.1
            || !self
                .source
                .descendants()
                .any(|each| each.attributes.iter().any(is_too_wide))
        {
            return units.length;
        }
        let unit =
            LengthUnit::from_symbol(if units.imperial { "in" } else { "mm" }).unwrap_or_default();
        report.add(UNITS_ASSUMED.entry(format!("the file states no unit for them, and they are so large that they are read in {unit}")).about("diameters"));
        unit
    }

    /// Gives the element the sizes and the material of its form, and returns that.
    fn add_form(
        &self,
        element: &mut Element,
        source: &Xml,
        list: &str,
        forms: &[&'static str],
    ) -> Result<Option<&'static str>> {
        let Some((name, form)) = forms
            .iter()
            .find_map(|name| Some((*name, source.child(name)?)))
        else {
            return Ok(None);
        };
        self.add_attributes(form, name, &mut element.details)?;
        element
            .materials
            .extend(form.attribute("material").map(Material::named));
        if let Some(number) = form.number("diameter")?
            && let Some(property) = element
                .details
                .properties
                .iter_mut()
                .find(|each| each.set == name && each.name == "diameter")
        {
            property.value = self
                .diameter_unit(list)
                .unwrap_or(self.usual_diameters)
                .to_metres(number)
                .into();
        }
        Ok(Some(name))
    }

    /// Puts the element at `origin`, with its solid if it has one, and returns its index.
    fn add(&mut self, mut element: Element, origin: DVec3, solid: Option<Solid>) -> usize {
        element.placement.flat = origin.z.is_nan();
        element.placement.frame = Some(DAffine3::from_translation(if origin.z.is_nan() {
            origin.with_z(0.0)
        } else {
            origin
        }));
        if let Some(mesh) =
            solid.and_then(|solid| chainage_solids::mesh(&solid, self.context.mesh_tolerance).ok())
        {
            element.bodies = vec![Shape::from(mesh).into()];
        }
        self.found.elements.push(element);
        self.found.elements.len() - 1
    }

    fn add_structure(&mut self, source: &'a Xml) -> Result<()> {
        let name = source.attribute("name").unwrap_or_default();
        let centre = self
            .context
            .child_point(source, "Center")?
            .ok_or_else(|| source.error("the structure has no centre"))?;
        let class = match FITTING_FORMS
            .iter()
            .find(|(form, _)| source.child(form).is_some())
        {
            Some((_, kind)) => Class::new(FITTING, Some(kind)),
            None => Class::new(CHAMBER, Some("MANHOLE")),
        };
        let mut element = Element::new(self.details(source)?, class, Role::Physical);
        let form = self.add_form(&mut element, source, "Structs", &CHAMBER_FORMS)?;
        let [sump, rim] = [
            self.length(source, "elevSump")?,
            self.length(source, "elevRim")?,
        ];
        let solid = form.zip(sump.zip(rim)).and_then(|(form, (sump, rim))| {
            pipe_shapes::chamber(form, &element.details, rim - sump)
        });
        if solid.is_some() {
            element
                .details
                .properties
                .retain(|each| each.set != ATTRIBUTES || !each.name.starts_with("elev"));
        }
        let centre = centre.with_z(sump.or(rim).unwrap_or(centre.z));
        let element = self.add(element, centre, solid);
        if self
            .structures
            .insert(
                name.trim(),
                Structure {
                    element,
                    source,
                    centre,
                },
            )
            .is_some()
        {
            return Err(source.error(format!("two structures are named \"{name}\"")));
        }
        Ok(())
    }

    fn add_pipe(&mut self, source: &'a Xml, report: &mut Report) -> Result<()> {
        let mut element = Element::new(
            self.details(source)?,
            Class::new(PIPE, Some("RIGIDSEGMENT")),
            Role::Physical,
        );
        let name = element.name().to_owned();
        let form = self.add_form(&mut element, source, "Pipes", &PIPE_FORMS)?;
        if form.is_some_and(|form| ["EggPipe", "ElliPipe"].contains(&form)) {
            report.add(
                SHAPE_APPROXIMATED
                    .entry("its cross section is drawn as a polygon in an ellipse")
                    .about(&name),
            );
        }
        let ends = [
            self.end(source, "refStart", "out", report)?,
            self.end(source, "refEnd", "in", report)?,
        ];
        let [start, end] = ends
            .each_ref()
            .map(|(_, port)| port.placement.frame.unwrap_or_default().translation);
        let is_flat = ends.iter().any(|(_, port)| port.placement.flat);
        let run = if is_flat {
            (end - start).with_z(0.0)
        } else {
            end - start
        };
        let solid = form.and_then(|form| pipe_shapes::pipe(form, &element.details, run));
        let pipe = self.add(
            element,
            if is_flat {
                start.with_z(f64::NAN)
            } else {
                start
            },
            solid,
        );

        for ((structure, at_structure), (word, flow)) in
            ends.into_iter().zip([("start", "SINK"), ("end", "SOURCE")])
        {
            let mut at_pipe = port(Details::named(&format!("{name} {word}")), flow);
            at_pipe.placement = at_structure.placement.clone();
            let from = self.found.elements.len();
            for (mut port, element) in [(at_structure, structure), (at_pipe, pipe)] {
                port.parent = Some(Parent {
                    element,
                    relation: Relation::Nested,
                });
                self.found.elements.push(port);
            }
            self.found.connections.push(Connection {
                from,
                to: from + 1,
                joint: Joint::Ports,
            });
        }
        Ok(())
    }

    /// The structure that this attribute of a pipe names, and its port for the pipe.
    fn end(
        &self,
        pipe: &Xml,
        attribute: &str,
        usual_flow: &str,
        report: &mut Report,
    ) -> Result<(usize, Element)> {
        let [name, wanted] =
            ["name", attribute].map(|name| pipe.attribute(name).unwrap_or_default().trim());
        let structure = *self.structures.get(wanted).ok_or_else(|| {
            pipe.error(format!("there is no structure \"{wanted}\" in the network"))
        })?;
        let says = |invert: &Xml, key: &str, wanted: &str| {
            invert
                .attributes
                .iter()
                .any(|(name, value)| name.eq_ignore_ascii_case(key) && value.trim() == wanted)
        };
        let inverts = structure
            .source
            .children
            .iter()
            .filter(|child| child.is("Invert") && says(child, "refPipe", name));
        let invert = inverts.min_by_key(|invert| !says(invert, "flowDir", usual_flow));

        let mut details = Details::named(&format!("{wanted} to {name}"));
        let mut flow = usual_flow.to_owned();
        let mut height = None;
        if let Some(invert) = invert {
            invert.attribute("refPipe");
            details.description = invert.attribute("desc").map(str::to_owned);
            flow = invert.keyword("flowDir").unwrap_or(flow);
            height = self.length(invert, "elev")?;
        }
        if height.is_none() {
            report.add(
                HEIGHT_ASSUMED
                    .entry("a structure states no invert for it, so its own level is taken")
                    .about(name)
                    .at(pipe.place()),
            );
        }
        let height = height.unwrap_or(structure.centre.z);
        let mut port = port(
            details,
            FLOWS
                .iter()
                .find(|(word, _)| *word == flow)
                .unwrap_or(&FLOWS[0])
                .1,
        );
        port.placement.flat = height.is_nan();
        port.placement.frame = Some(DAffine3::from_translation(
            structure
                .centre
                .with_z(if height.is_nan() { 0.0 } else { height }),
        ));
        Ok((structure.element, port))
    }
}

fn port(mut details: Details, flow: &str) -> Element {
    details
        .properties
        .push(Property::new(FLOW[0], FLOW[1], flow));
    Element::new(
        details,
        Class::new("IfcDistributionPort", Some("PIPE")),
        Role::Port,
    )
}
