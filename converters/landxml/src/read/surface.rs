//! Surfaces. Their points and faces are streamed, since there may be millions.

use std::collections::HashSet;

use chainage_core::xml::{Element as Xml, Reader};
use chainage_core::{Result, UNREADABLE, number};
use chainage_model::{
    Class, Code, DVec3, Element, Report, Role, Shape, TerrainLine, TerrainLineKind, Tin, Visibility,
};
use rustc_hash::FxHashMap;

use super::{Context, MAX_COORDINATE, element};
use crate::feature;

const ID_SIGNED: Code = Code::warning("point-id-signed");
const NO_FACES: Code = Code::warning("surface-without-faces");
const ID_REPEATED: Code = Code::warning("point-id-repeated");

/// Stands for the id of a point that has none, and is numbered by its place.
const UNNUMBERED: u32 = u32::MAX;

/// A surface as the file has it: in its unit, northing first, with faces that name ids.
#[derive(Default)]
pub(super) struct Raw {
    tin: Tin,
    ids: Vec<u32>,
    /// The ids at the ends of edges that are marked as breaks.
    breaks: Vec<[u32; 2]>,
    /// The points that stand in a `CgPoint`, by index.
    references: Vec<(usize, Xml)>,
    faults: Report,
}

impl Raw {
    /// Reads the rest of a `Surface` or of its `Definition`. All but the points and faces goes into
    /// `owner`.
    pub(super) fn read(&mut self, owner: &mut Xml, reader: &mut Reader<'_>) -> Result<()> {
        while let Some(mut part) = reader.next_child()? {
            if part.is("Definition") {
                self.read(&mut part, reader)?;
            } else if part.is("Pnts") || part.is("Faces") {
                reader.fold_leaves(Self::add, |part| self.append(part))?;
            } else {
                part = reader.load(part)?;
            }
            owner.children.push(part);
        }
        Ok(())
    }

    fn add(&mut self, leaf: &Xml) {
        let added = if leaf.is("F") {
            self.add_face(leaf)
        } else if leaf.is("P") {
            self.add_point(leaf)
        } else {
            return leaf.report_whole(&mut self.faults);
        };
        match added {
            Ok(()) => leaf.report_left(&mut self.faults),
            Err(error) => self
                .faults
                .add(error.as_entry(UNREADABLE, "a point or face")),
        }
    }

    /// Adds the points and faces that follow those read so far.
    fn append(&mut self, part: Self) {
        let points = self.ids.len();
        let Tin {
            mesh, visibility, ..
        } = &mut self.tin;
        if !part.tin.visibility.is_empty() {
            visibility.resize(mesh.triangles.len(), Visibility::Visible);
            visibility.extend(part.tin.visibility);
        }
        mesh.points.extend(part.tin.mesh.points);
        mesh.triangles.extend(part.tin.mesh.triangles);
        let numbered = |(id, place): (u32, u32)| if id == UNNUMBERED { place } else { id };
        self.ids
            .extend(part.ids.into_iter().zip(points as u32 + 1..).map(numbered));
        self.breaks.extend(part.breaks);
        self.references.extend(
            part.references
                .into_iter()
                .map(|(index, leaf)| (points + index, leaf)),
        );
        self.faults.absorb(part.faults, None);
    }

    fn add_point(&mut self, leaf: &Xml) -> Result<()> {
        let id = leaf
            .attribute("id")
            .map_or(Ok(UNNUMBERED), |text| id(leaf, text))?;
        let mut words = leaf.content().split_ascii_whitespace();
        let mut next = || words.next().map(|word| leaf.parse(word, "P")).transpose();
        let point = match (next()?, next()?, next()?) {
            (Some(north), Some(east), Some(height))
                if [north, east, height]
                    .iter()
                    .all(|number| number.abs() < MAX_COORDINATE) =>
            {
                DVec3::new(east, north, height)
            }
            (None, ..) if leaf.attribute("pntRef").is_some() => {
                self.references.push((self.ids.len(), leaf.clone()));
                DVec3::ZERO
            }
            _ => return Err(leaf.error("P is not \"northing easting height\"")),
        };
        self.tin.mesh.points.push(point);
        self.ids.push(id);
        Ok(())
    }

    fn add_face(&mut self, leaf: &Xml) -> Result<()> {
        let mut words = leaf.content().split_ascii_whitespace();
        // Some producers sign an id to say that the edge from it is not drawn.
        let mut next = || {
            words
                .next()
                .map(|word| id(leaf, word.strip_prefix('-').unwrap_or(word)))
                .transpose()
        };
        let (Some(a), Some(b), Some(c), fourth) = (next()?, next()?, next()?, next()?) else {
            return Err(leaf.error("F has fewer than three points"));
        };
        if leaf.text.contains('-') {
            self.faults.add(
                ID_SIGNED
                    .entry("a face has a negative id, which is read as the point of that number")
                    .at(leaf.place()),
            );
        }
        let before = self.tin.mesh.triangles.len();
        self.tin.mesh.triangles.push([a, b, c]);
        self.tin.mesh.triangles.extend(fourth.map(|d| [a, c, d]));
        if leaf
            .attribute("i")
            .is_some_and(|flag| matches!(flag.trim(), "1" | "true"))
        {
            self.tin.visibility.resize(before, Visibility::Visible);
            self.tin
                .visibility
                .resize(self.tin.mesh.triangles.len(), Visibility::Void);
        }
        // A face's neighbours follow from the faces.
        leaf.attribute("n");
        let flags = leaf
            .attribute("b")
            .and_then(|flags| flags.trim().parse::<u32>().ok())
            .unwrap_or(0);
        for (bit, edge) in [[a, b], [b, c], [c, a]].into_iter().enumerate() {
            if flags >> bit & 1 == 1 {
                self.breaks.push(edge);
            }
        }
        Ok(())
    }

    /// Turns ids into indices, and drops the faces that name a point that is not there.
    fn index_faces(&mut self) {
        let first = self.ids.first().copied().unwrap_or(0);
        let is_dense = self
            .ids
            .iter()
            .enumerate()
            .all(|(index, id)| id.checked_sub(first) == Some(index as u32));
        // Most files number their points in a row, which needs no table.
        let mut table: FxHashMap<u32, u32> = FxHashMap::default();
        if !is_dense {
            table.extend(self.ids.iter().copied().zip(0..));
            if table.len() < self.ids.len() {
                self.report_repeated_ids();
            }
        }
        let count = self.ids.len() as u32;
        let index = |id: u32| {
            if is_dense {
                id.checked_sub(first).filter(|index| *index < count)
            } else {
                table.get(&id).copied()
            }
        };
        let Tin {
            mesh, visibility, ..
        } = &mut self.tin;
        let mut kept = 0;
        if !visibility.is_empty() {
            visibility.resize(mesh.triangles.len(), Visibility::Visible);
        }
        for face in 0..mesh.triangles.len() {
            let [Some(a), Some(b), Some(c)] = mesh.triangles[face].map(index) else {
                self.faults.add(
                    UNREADABLE.entry("a face is left out: it names a point that is not there"),
                );
                continue;
            };
            mesh.triangles[kept] = [a, b, c];
            if !visibility.is_empty() {
                visibility[kept] = visibility[face];
            }
            kept += 1;
        }
        mesh.triangles.truncate(kept);
        visibility.truncate(kept);
        self.breaks = self
            .breaks
            .iter()
            .filter_map(|[a, b]| Some([index(*a)?, index(*b)?]))
            .collect();
    }

    fn report_repeated_ids(&mut self) {
        let mut seen = HashSet::new();
        for id in &self.ids {
            if !seen.insert(id) {
                let message = "several points have one id, and the faces get the last of them";
                self.faults
                    .add(ID_REPEATED.entry(message).at(format!("id {id}")));
            }
        }
    }

    pub(super) fn finish(
        mut self,
        head: &Xml,
        context: &Context,
        report: &mut Report,
    ) -> Result<Element> {
        self.index_faces();
        let mut tin = self.tin;
        let mut found = self.faults;
        for point in tin.mesh.points.iter_mut() {
            *point *= context.units.length.metres();
        }
        for (index, leaf) in &self.references {
            tin.mesh.points[*index] = context
                .point(leaf)?
                .filter(|point| point.is_finite())
                .ok_or_else(|| leaf.error("the point has no height"))?;
        }
        for source in head.all("SourceData").flat_map(|data| &data.children) {
            add_source(source, context, &mut tin, &mut found)?;
        }
        for owner in head.all("Definition").chain([head]) {
            // Their points and faces are taken already.
            owner.all("Pnts").chain(owner.all("Faces")).count();
        }
        if tin
            .lines
            .iter()
            .all(|line| line.kind != TerrainLineKind::Break)
        {
            tin.add_break_edges(self.breaks);
        }
        if tin.mesh.triangles.is_empty() {
            found.add(NO_FACES.entry("the surface has no faces, so programs that read only triangles find no ground; export it with its faces").at(head.place()));
        }
        let mut surface = element::start(
            head,
            Class::new("IfcGeographicElement", Some("TERRAIN")),
            Role::Terrain,
        )
        .0;
        report.absorb(found, Some(surface.name()));
        let mut shape = Shape::default();
        shape.tins.push(tin);
        surface.bodies = vec![shape.into()];
        surface.placement.frame = Some(Default::default());
        Ok(surface)
    }
}

fn id(leaf: &Xml, text: &str) -> Result<u32> {
    let real = || {
        number::parse(text)
            .filter(|number| *number == f64::from(*number as u32))
            .map(|number| number as u32)
    };
    text.parse()
        .ok()
        .or_else(real)
        .ok_or_else(|| leaf.error(format!("\"{text:.20}\" is no id of a point")))
}

fn add_source(source: &Xml, context: &Context, tin: &mut Tin, report: &mut Report) -> Result<()> {
    // Beside a TIN, the points that it was made from are left over.

    if source.is("DataPoints") {
        if tin.mesh.triangles.is_empty() {
            tin.mesh.points.extend(
                context
                    .point_lists(source)?
                    .into_iter()
                    .filter(|point| point.is_finite()),
            );
        }
        return Ok(());
    }
    for line in source.children.iter().filter(|line| !line.is("Feature")) {
        let kind = match line.name.to_ascii_lowercase().as_str() {
            "breakline" => TerrainLineKind::Break,
            "contour" => TerrainLineKind::Contour,
            "boundary" => line
                .keyword("bndType")
                .and_then(|name| TerrainLineKind::from_name(&name))
                .unwrap_or(TerrainLineKind::Outer),
            _ => continue,
        };
        match context
            .point_lists(line)
            .and_then(|points| Ok((points, context.length(line, "elev")?)))
        {
            Ok((points, level)) => {
                let mut found = TerrainLine::new(kind, points);
                found.flat = level.is_none() && found.points.iter().any(|point| point.z.is_nan());
                found.details = feature::read(line).0; // The model's boundaries always trim.
                if line
                    .keyword("edgeTrim")
                    .is_some_and(|flag| flag != "true" && flag != "1")
                {
                    line.give_back_attributes(&["edgeTrim"]);
                }
                for point in found.points.iter_mut().filter(|point| point.z.is_nan()) {
                    point.z = level.unwrap_or(0.0);
                }
                tin.lines.push(found);
            }
            Err(error) => {
                line.take_all();
                report.add(error.as_entry(UNREADABLE, "a line"));
            }
        }
    }
    Ok(())
}
