//! Pipe networks, from the systems that stand for them.

use std::collections::{HashMap, HashSet};
use std::f64::consts::FRAC_PI_2;
use std::io;

use chainage_core::{NOT_CONVERTED, number};
use chainage_model::{
    Aspect, Code, DVec3, Details, Document, Element, Group, Joint, Member, Report, Role,
};

use super::{Attribute, Context, element, text, unique};
use crate::drainage::{
    CHAMBER, CHAMBER_FORMS, FITTING, FITTING_FORMS, LENGTHS, NETWORK_TYPES, PIPE, PIPE_FORMS,
    SYSTEM, diameter_unit, flow_of, form_of,
};
use crate::feature::{self, ATTRIBUTES};
use crate::schema::Content;

const FROM_SIZES: Code = Code::note("shape-from-sizes");

/// A system that is written as a `PipeNetwork`. Each number is the index of an element.
pub(super) struct Network {
    pub(super) group: usize,
    structures: Vec<usize>,
    pipes: Vec<Pipe>,
}

struct Pipe {
    element: usize,
    ends: [End; 2],
}

#[derive(Clone, Copy)]
struct End {
    structure: usize,
    /// The pipe's port, and the structure's.
    ports: [usize; 2],
}

impl Network {
    pub(super) fn elements(&self) -> impl Iterator<Item = usize> {
        let of_pipes = self.pipes.iter().flat_map(|pipe| {
            pipe.ends
                .iter()
                .flat_map(|end| end.ports)
                .chain([pipe.element])
        });
        self.structures.iter().copied().chain(of_pipes)
    }
}

/// The systems that consist of structures, and of pipes between them that state their sizes.
pub(super) fn find(document: &Document) -> Vec<Network> {
    let mut ends: HashMap<usize, Vec<End>> = HashMap::new();
    let owner = |port: usize| {
        document
            .elements
            .get(port)
            .filter(|each| each.role == Role::Port && each.landmark().is_some())?
            .parent
            .map(|parent| parent.element)
    };
    for link in document
        .connections
        .iter()
        .filter(|link| [Joint::Ports, Joint::Elements].contains(&link.joint))
    {
        for ports in [[link.from, link.to], [link.to, link.from]] {
            if let [Some(pipe), Some(structure)] = ports.map(owner) {
                ends.entry(pipe).or_default().push(End { structure, ports });
            }
        }
    }
    let networks = document
        .groups
        .iter()
        .enumerate()
        .filter(|(_, group)| group.class.name == SYSTEM);
    networks
        .filter_map(|(index, group)| network(index, group, document, &ends))
        .collect()
}

fn network(
    index: usize,
    group: &Group,
    document: &Document,
    ends: &HashMap<usize, Vec<End>>,
) -> Option<Network> {
    let mut network = Network {
        group: index,
        structures: Vec::new(),
        pipes: Vec::new(),
    };
    for member in &group.members {
        let Member::Element(index) = *member else {
            return None;
        };
        let element = document.elements.get(index)?;
        match element.class.name.as_str() {
            CHAMBER => network.structures.push(
                form_of(&element.details, &CHAMBER_FORMS)
                    .and(element.landmark())
                    .map(|_| index)?,
            ),
            FITTING => network.structures.push(element.landmark().map(|_| index)?),
            PIPE => {
                form_of(&element.details, &PIPE_FORMS)?;
                let mut ends = <[End; 2]>::try_from(ends.get(&index)?.as_slice()).ok()?;
                ends.sort_by_key(|end| flow_of(&document.elements[end.ports[0]]) != Some("in"));
                network.pipes.push(Pipe {
                    element: index,
                    ends,
                });
            }
            _ => return None,
        }
    }
    let structures: HashSet<&usize> = network.structures.iter().collect();
    let is_closed = network
        .pipes
        .iter()
        .flat_map(|pipe| &pipe.ends)
        .all(|end| structures.contains(&end.structure));
    (is_closed && !network.pipes.is_empty()).then_some(network)
}

pub(super) fn write_all(
    networks: &[&Network],
    document: &Document,
    context: &mut Context<'_>,
    report: &mut Report,
) -> io::Result<()> {
    if networks.is_empty() {
        return Ok(());
    }
    context.xml.open("PipeNetworks", &[])?;
    let mut taken = HashSet::new();
    for network in networks {
        let group = &document.groups[network.group];
        let (kind, _) = NETWORK_TYPES
            .iter()
            .find(|(_, kind)| Some(*kind) == group.class.predefined_type.as_deref())
            .unwrap_or(&NETWORK_TYPES[0]);
        let mut details = group.details.clone();
        let name = unique(
            details.name.as_deref().unwrap_or("Network"),
            &mut taken,
            report,
        );
        open(
            "PipeNetwork",
            vec![("name", Some(name)), ("pipeNetType", text(kind))],
            &mut details,
            context,
        )?;
        Writing::of(network, document, report).write(context)?;
        feature::write(&mut context.xml, &details, &[])?;
        context.xml.close()?;
        report_losses(network, document, report);
    }
    context.xml.close()
}

fn report_losses(network: &Network, document: &Document, report: &mut Report) {
    for element in network.elements().map(|index| &document.elements[index]) {
        if element.role == Role::Port {
            if element.details.id.is_some() || element.details.properties.len() > 1 {
                report.add(
                    NOT_CONVERTED
                        .entry("an invert has only its level and its flow")
                        .about("ids and properties of ports")
                        .explaining(
                            element.name(),
                            &[Aspect::Id, Aspect::Properties, Aspect::Attributes],
                        ),
                );
            }
        } else if element
            .bodies
            .iter()
            .any(|body| body.shape.meshes.is_empty())
        {
            report.add(
                FROM_SIZES
                    .entry("its sizes and its inverts are written, and stand for its footprint")
                    .about(&element.class.name)
                    .explaining(element.name(), &[Aspect::Shape, Aspect::Extent]),
            );
        }
    }
}

/// Takes the properties of `set` that the element of this name may have as attributes.
fn take_attributes(
    name: &str,
    set: &str,
    details: &mut Details,
    context: &Context<'_>,
) -> Vec<(String, String)> {
    let diameters = context
        .source
        .and_then(|source| diameter_unit(source.unit("diameterUnit")?))
        .unwrap_or(context.unit);
    let mut attributes = Vec::new();
    details.properties.retain(|property| {
        let value = match (property.name.as_str(), property.value.as_number()) {
            ("diameter", Some(metres)) => Some(number::format(diameters.express(metres))),
            ("lengthDir", Some(radians)) => context.direction(radians + FRAC_PI_2),
            (name, Some(metres)) if LENGTHS.contains(&name) => context.length(metres),
            _ => Some(property.value.to_string()),
        }
        .unwrap_or_default();
        let is_attribute = property.set == set
            && Content::of(name).is_some_and(|content| content.allows(&property.name, &value));
        if is_attribute {
            attributes.push((property.name.clone(), value));
        }
        !is_attribute
    });
    attributes
}

/// Opens a network, a structure or a pipe, and takes from its details what has become an attribute.
fn open(
    name: &'static str,
    given: Vec<Attribute<'_>>,
    details: &mut Details,
    context: &mut Context<'_>,
) -> io::Result<()> {
    let kept = take_attributes(name, ATTRIBUTES, details, context);
    let mut attributes = given;
    attributes.extend([
        ("desc", details.description.clone()),
        ("oID", details.id.clone()),
    ]);
    for (name, value) in &kept {
        if attributes
            .iter()
            .all(|(known, given)| known != name || given.is_none())
        {
            attributes.push((name, Some(value.clone())));
        }
    }
    context.xml.open(name, &attributes)
}

fn write_form(
    form: &'static str,
    details: &mut Details,
    context: &mut Context<'_>,
) -> io::Result<()> {
    let sizes = take_attributes(form, form, details, context);
    let attributes: Vec<Attribute<'_>> = sizes
        .iter()
        .map(|(name, value)| (name.as_str(), Some(value.clone())))
        .collect();
    context.xml.leaf(form, &attributes, "")
}

struct Writing<'a> {
    network: &'a Network,
    document: &'a Document,
    names: HashMap<usize, String>,
    /// Each structure's pipes, with its ports for them.
    inverts: HashMap<usize, Vec<(usize, &'a Element)>>,
}

impl<'a> Writing<'a> {
    fn of(network: &'a Network, document: &'a Document, report: &mut Report) -> Self {
        let mut writing = Self {
            network,
            document,
            names: HashMap::new(),
            inverts: HashMap::new(),
        };
        for list in [
            network.structures.clone(),
            network.pipes.iter().map(|pipe| pipe.element).collect(),
        ] {
            let mut taken = HashSet::new();
            writing.names.extend(list.into_iter().map(|index| {
                (
                    index,
                    unique(document.elements[index].name(), &mut taken, report),
                )
            }));
        }
        for pipe in &network.pipes {
            for end in pipe.ends {
                writing
                    .inverts
                    .entry(end.structure)
                    .or_default()
                    .push((pipe.element, &document.elements[end.ports[1]]));
            }
        }
        writing
    }

    fn write(&self, context: &mut Context<'_>) -> io::Result<()> {
        context.xml.open("Structs", &[])?;
        for structure in &self.network.structures {
            self.structure(*structure, context)?;
        }
        context.xml.close()?;
        context.xml.open("Pipes", &[])?;
        for pipe in &self.network.pipes {
            let mut element = self.document.elements[pipe.element].clone();
            let [name, start, end] = [pipe.element, pipe.ends[0].structure, pipe.ends[1].structure]
                .map(|index| self.names.get(&index).cloned());
            open(
                "Pipe",
                vec![("name", name), ("refStart", start), ("refEnd", end)],
                &mut element.details,
                context,
            )?;
            write_form(
                form_of(&element.details, &PIPE_FORMS).unwrap_or(PIPE_FORMS[0]),
                &mut element.details,
                context,
            )?;
            close(&element, context)?;
        }
        context.xml.close()
    }

    fn on_map(&self, point: DVec3) -> DVec3 {
        self.document.georeference.conversion.apply(point)
    }

    /// The lowest and the highest corner of the box around an element, on the map.
    fn extent(&self, element: &Element) -> [DVec3; 2] {
        let mut points: Vec<DVec3> = element.landmark().into_iter().collect();
        for body in element.placed_bodies() {
            let shape = body.baked();
            points.extend(
                shape
                    .vertices()
                    .flat_map(|vertex| [vertex, vertex + DVec3::Z * shape.height]),
            );
        }
        points.into_iter().map(|point| self.on_map(point)).fold(
            [DVec3::INFINITY, DVec3::NEG_INFINITY],
            |[low, high], point| [low.min(point), high.max(point)],
        )
    }

    fn structure(&self, index: usize, context: &mut Context<'_>) -> io::Result<()> {
        let mut element = self.document.elements[index].clone();
        let inverts = self.inverts.get(&index).map_or(&[][..], Vec::as_slice);
        let [low, high] = self.extent(&element);
        let level = |point: DVec3| (high.z > low.z).then(|| context.computed(point.z));
        let attributes = vec![
            ("name", self.names.get(&index).cloned()),
            ("elevSump", level(low)),
            ("elevRim", level(high)),
        ];
        open("Struct", attributes, &mut element.details, context)?;
        let centre = inverts
            .first()
            .map_or(low.midpoint(high), |(_, port)| self.extent(port)[0]);
        context.point("Center", centre.with_z(f64::NAN))?;
        let (fitting, _) = FITTING_FORMS
            .iter()
            .find(|(_, kind)| Some(*kind) == element.predefined_type())
            .unwrap_or(&FITTING_FORMS[0]);
        write_form(
            form_of(&element.details, &CHAMBER_FORMS).unwrap_or(fitting),
            &mut element.details,
            context,
        )?;
        for (pipe, port) in inverts.iter().filter(|(_, port)| !port.placement.flat) {
            let attributes = [
                ("elev", Some(context.computed(self.extent(port)[0].z))),
                ("flowDir", text(flow_of(port).unwrap_or("both"))),
                ("refPipe", self.names.get(pipe).cloned()),
                ("desc", port.details.description.clone()),
            ];
            context.xml.leaf("Invert", &attributes, "")?;
        }
        close(&element, context)
    }
}

fn close(element: &Element, context: &mut Context<'_>) -> io::Result<()> {
    element::features(
        element,
        (&element.class.name, element.predefined_type()),
        &[],
        &[],
        context,
    )?;
    context.xml.close()
}
