//! The syntax of a drawing: pairs of a code and a value, in entities, in sections.

use std::borrow::Cow;

use chainage_core::{Error, Result, number, text};
use chainage_model::{DVec3, Report};

/// One entity, or one entry of a table.
#[derive(Debug)]
pub(super) struct Entity<'a> {
    pub(super) kind: &'a str,
    pub(super) line: usize,
    pub(super) groups: Vec<(u16, &'a str)>,
    /// The vertices of a polyline, or the attributes of an insert.
    pub(super) parts: Vec<Entity<'a>>,
}

/// The entities of each section.
pub(super) struct Drawing<'a> {
    sections: Vec<(&'a str, Vec<Entity<'a>>)>,
}

/// The lines of a text, whatever ends them.
pub(super) fn lines(text: &str) -> impl Iterator<Item = &str> {
    let end = if text.contains('\n') { '\n' } else { '\r' };
    text.split_terminator(end)
        .map(|line| line.trim_end_matches('\r'))
}

/// Drawings before 2007 are in the code page that their header names.
pub(super) fn decode<'a>(bytes: &'a [u8], report: &mut Report) -> Cow<'a, str> {
    let head = chainage_core::Input::new(bytes).head();
    let page = super::unit::variable(&head, "$DWGCODEPAGE")
        .and_then(|name| name.to_uppercase().strip_prefix("ANSI_").map(str::to_owned));
    let name = match page.as_deref() {
        Some("932") => "shift_jis".to_owned(),
        Some("936") => "gbk".to_owned(),
        Some("949") => "euc-kr".to_owned(),
        Some("950") => "big5".to_owned(),
        Some(number) => format!("windows-{number}"),
        None => return text::decode(bytes, report),
    };
    match text::recode(bytes, &name) {
        Ok(Some(text)) => text.into(),
        _ => text::decode(bytes, report),
    }
}

impl<'a> Drawing<'a> {
    pub(super) fn parse(text: &'a str) -> Result<Self> {
        let mut sections = Vec::new();
        let mut open: Vec<Entity<'a>> = Vec::new();
        let mut lines = (1..)
            .zip(lines(text))
            .skip_while(|(_, line)| line.trim().is_empty());
        while let (Some((line, code)), Some((_, value))) = (lines.next(), lines.next()) {
            let code: u16 = code.trim().parse().map_err(|_| {
                Error::invalid(format!("\"{code:.20}\" is no group code"))
                    .at(format_args!("line {line}"))
            })?;
            match (code, value.trim()) {
                (0, "EOF") => break,
                (0, "ENDSEC") => {
                    let name = open
                        .first()
                        .and_then(|start| start.value(2))
                        .unwrap_or_default();
                    sections.push((name, nested(std::mem::take(&mut open))));
                }
                (0, kind) => open.push(Entity {
                    kind,
                    line,
                    groups: Vec::new(),
                    parts: Vec::new(),
                }),
                (_, trimmed) => {
                    if let Some(entity) = open.last_mut() {
                        entity.groups.push((code, trimmed));
                    }
                }
            }
        }
        if !open.is_empty() || sections.iter().all(|(name, _)| *name != "ENTITIES") {
            return Err(Error::truncated("its entities end"));
        }
        Ok(Self { sections })
    }

    pub(super) fn section(&self, name: &'static str) -> impl Iterator<Item = &Entity<'a>> {
        let sections = self
            .sections
            .iter()
            .filter(move |(known, _)| *known == name);
        sections.flat_map(|(_, entities)| entities.iter().skip(1))
    }

    /// The text of the drawing with only these entities, and its blocks and tables.
    pub(super) fn with_only(&self, kept: &[&Entity<'a>]) -> String {
        let mut text = String::new();
        for (_, entities) in self
            .sections
            .iter()
            .filter(|(name, _)| ["TABLES", "BLOCKS"].contains(name))
        {
            for entity in entities {
                entity.write(&mut text);
            }
            text += "0\nENDSEC\n";
        }
        text += "0\nSECTION\n2\nENTITIES\n";
        for entity in kept {
            entity.write(&mut text);
        }
        text + "0\nENDSEC\n0\nEOF\n"
    }
}

/// Puts vertices and attributes into the entities that they belong to.
fn nested(flat: Vec<Entity<'_>>) -> Vec<Entity<'_>> {
    let mut entities: Vec<Entity<'_>> = Vec::new();
    for entity in flat {
        let is_part = ["VERTEX", "ATTRIB", "SEQEND"].contains(&entity.kind);
        match entities
            .last_mut()
            .filter(|owner| is_part && ["POLYLINE", "INSERT"].contains(&owner.kind))
        {
            Some(owner) => owner.parts.push(entity),
            None => entities.push(entity),
        }
    }
    entities
}

impl<'a> Entity<'a> {
    pub(super) fn value(&self, code: u16) -> Option<&'a str> {
        self.groups
            .iter()
            .find(|(known, _)| *known == code)
            .map(|(_, value)| *value)
    }

    pub(super) fn parse(&self, value: &str) -> Result<f64> {
        let found = number::parse(value).filter(|number| number.is_finite());
        found.ok_or_else(|| {
            Error::invalid(format!(
                "\"{value:.40}\" in a {} is not a number",
                self.kind
            ))
            .at(format_args!("line {}", self.line))
        })
    }

    /// The number of a code. DXF leaves out a zero.
    pub(super) fn number(&self, code: u16) -> Result<f64> {
        self.value(code).map_or(Ok(0.0), |value| self.parse(value))
    }

    pub(super) fn flags(&self) -> Result<u32> {
        Ok(self.number(70)? as u32)
    }

    /// The point whose x has this code.
    pub(super) fn point(&self, code: u16) -> Result<DVec3> {
        Ok(DVec3::new(
            self.number(code)?,
            self.number(code + 10)?,
            self.number(code + 20)?,
        ))
    }

    /// A text, with the letters that it spells as `\U+00E9` or as a caret and a letter.
    pub(super) fn text(&self, code: u16) -> Option<String> {
        let mut parts = self.value(code)?.split("\\U+");
        let mut units: Vec<u16> = parts.next().unwrap_or_default().encode_utf16().collect();
        for part in parts {
            match part
                .get(..4)
                .and_then(|digits| u16::from_str_radix(digits, 16).ok())
            {
                Some(unit) => units.extend([unit].into_iter().chain(part[4..].encode_utf16())),
                None => units.extend("\\U+".encode_utf16().chain(part.encode_utf16())),
            }
        }
        Some(
            String::from_utf16_lossy(&units)
                .replace("^J", "\n")
                .replace("^ ", "^"),
        )
    }

    fn write(&self, text: &mut String) {
        text.extend(["0\n", self.kind, "\n"]);
        for (code, value) in &self.groups {
            text.extend([&code.to_string(), "\n", value, "\n"]);
        }
        for part in &self.parts {
            part.write(text);
        }
    }
}
