//! Writing a document that was read from LandXML, with all that its source had beyond the model.

use std::io;
use std::sync::Arc;

use chainage_core::xml::{Element, Reader, Writer};
use chainage_core::{Error, Result, native};
use chainage_model::{Document, Native, Report, Shape};

use super::{Context, LinearUnit, restore, surface};
use crate::native::{FAMILY, Remainder};
use crate::schema::Content;

/// The source that is put back.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    native: &'a Native,
    pub(super) remainder: &'a Remainder,
}

impl<'a> Source<'a> {
    /// The first source that is still true of the document as it is `written`. Any other is
    /// reported as lost.
    pub(super) fn choose(
        document: &'a Document,
        written: &Document,
        unit: LinearUnit,
        report: &mut Report,
    ) -> Option<Self> {
        let mut chosen = None;
        for native in document
            .native
            .iter()
            .filter(|native| native.family == FAMILY)
        {
            match native.data::<Remainder>() {
                Some(remainder)
                    if chosen.is_none()
                        && remainder.is_true_of(written, unit.length, unit.imperial) =>
                {
                    chosen = Some(Self { native, remainder })
                }
                _ => native::report_lost(native, report),
            }
        }
        chosen
    }

    /// The `Metric` or `Imperial` element.
    fn units(self) -> Option<&'a Element> {
        self.remainder.root.child("Units")?.children.first()
    }

    /// The unit that the attribute of this name gives.
    pub(super) fn unit(self, name: &str) -> Option<&'a str> {
        self.units()?.attribute(name)
    }

    /// The tree of our own `draft`, with the source's leftovers. Those that have no lawful place
    /// are reported.
    pub(super) fn merged_with(self, draft: &[u8], report: &mut Report) -> Result<Element> {
        let draft = String::from_utf8_lossy(draft);
        let mut reader = Reader::new(&draft);
        let root = reader
            .next_child()?
            .ok_or_else(|| Error::invalid("nothing was written"))?;
        let mut ours = reader.load(root)?;

        // The marks are this writing's own, so that the document can be written again.
        let source = self.remainder.root.clone();
        restore::merge(&mut ours, &source);
        self.restore_units(&mut ours);
        if !self.native.losses.is_empty()
            || self.remainder.first_whole < self.remainder.document.elements.len()
        {
            source.report_left(report);
            report.absorb(self.remainder.losses.clone(), None);
        }
        Ok(ours)
    }

    /// The leftovers have their angles, areas and volumes in the source's units.
    fn restore_units(self, ours: &mut Element) {
        let units = ours.children.iter_mut().find(|child| child.name == "Units");
        if let Some(system) = units.and_then(|units| units.children.first_mut())
            && let Some(content) = Content::of(&system.name)
            && let Some(source) = self.units()
        {
            for (name, value) in &source.attributes {
                if name != "linearUnit" && content.allows(name, value) {
                    restore::set_attribute(system, name, value);
                }
            }
        }
    }
}

/// Writes an element as it stands.
pub(super) fn write_tree(element: &Element, xml: &mut Writer<'_>) -> io::Result<()> {
    if element.children.is_empty() {
        return xml.leaf(&element.name, &attributes(element), element.text.trim());
    }
    xml.open(&element.name, &attributes(element))?;
    for child in &element.children {
        write_tree(child, xml)?;
    }
    xml.close()
}

fn attributes(element: &Element) -> Vec<(&str, Option<String>)> {
    let is_root = element.name == "LandXML";
    let kept = element
        .attributes
        .iter()
        .filter(|(name, _)| is_root || name != "xmlns");
    kept.map(|(name, value)| (name.as_str(), Some(value.clone())))
        .collect()
}

/// Writes the merged tree. The draft has no points and faces, as there may be millions, so they
/// come from the document.
pub(super) fn write_merged(
    root: &Element,
    document: &Document,
    context: &mut Context<'_>,
) -> io::Result<()> {
    let to_map = document.georeference.conversion.to_affine();
    let mut surfaces = document.surfaces();
    context.xml.open(&root.name, &attributes(root))?;
    for part in &root.children {
        if part.name != "Surfaces" {
            write_tree(part, &mut context.xml)?;
            continue;
        }
        context.xml.open(&part.name, &attributes(part))?;
        for member in &part.children {
            let surface = if member.name == "Surface" {
                surfaces.next()
            } else {
                None
            };
            match surface {
                Some(surface) => write_surface(member, &surface::on_map(surface, to_map), context)?,
                None => write_tree(member, &mut context.xml)?,
            }
        }
        context.xml.close()?;
    }
    Ok(())
}

fn write_surface(
    element: &Element,
    shapes: &[Arc<Shape>],
    context: &mut Context<'_>,
) -> io::Result<()> {
    context.xml.open(&element.name, &attributes(element))?;
    for part in &element.children {
        if part.name != "Definition" {
            write_tree(part, &mut context.xml)?;
            continue;
        }
        context.xml.open(&part.name, &attributes(part))?;
        for list in &part.children {
            match list.name.as_str() {
                "Pnts" => {
                    surface::write_points(&surface::tins(shapes), &attributes(list), context)?
                }
                "Faces" => {
                    surface::write_faces(&surface::tins(shapes), &attributes(list), context)?
                }
                _ => write_tree(list, &mut context.xml)?,
            }
        }
        context.xml.close()?;
    }
    context.xml.close()
}
