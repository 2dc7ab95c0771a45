use std::borrow::Cow;
use std::io::BufRead;

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use super::ledger::{ENTERED, Marks, TEXT, attribute_bit};
use crate::{Error, Result, number};

/// Real files nest about ten deep.
const MAX_DEPTH: usize = 200;

/// An element with its attributes and, once [loaded](Reader::load), its text and children.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Element {
    /// The local name.
    pub name: String,
    /// Local names and values.
    pub attributes: Vec<(String, String)>,
    /// The text directly inside it.
    pub text: String,
    /// The elements directly inside it.
    pub children: Vec<Element>,
    /// The line on which it starts.
    pub line: usize,
    pub(super) marks: Marks,
}

impl Element {
    /// Whether the local name is `name`, in any letter case.
    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    /// An attribute's value, unless it is absent or blank.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let index = self
            .attributes
            .iter()
            .position(|(key, _)| key.eq_ignore_ascii_case(name))?;
        self.marks.set(attribute_bit(index));
        Some(self.attributes[index].1.as_str()).filter(|value| !value.trim().is_empty())
    }

    /// The text directly inside it, which is thereby taken.
    pub fn content(&self) -> &str {
        self.marks.set(TEXT);
        &self.text
    }

    /// An attribute that is one of a list of words: trimmed and in lower case.
    pub fn keyword(&self, name: &str) -> Option<String> {
        self.attribute(name)
            .map(|value| value.trim().to_ascii_lowercase())
    }

    /// A numeric attribute. `NaN` counts as absent, and any other text is an error.
    pub fn number(&self, name: &str) -> Result<Option<f64>> {
        let parsed = self
            .attribute(name)
            .map(|text| self.parse(text, name))
            .transpose()?;
        Ok(parsed.filter(|value| !value.is_nan()))
    }

    /// A numeric attribute that must be there.
    pub fn required(&self, name: &str) -> Result<f64> {
        self.number(name)?
            .ok_or_else(|| self.error(format!("{} has no {name}", self.name)))
    }

    /// The text as numbers that space separates.
    pub fn numbers(&self) -> Result<Vec<f64>> {
        self.content()
            .split_whitespace()
            .map(|word| self.parse(word, &self.name))
            .collect()
    }

    /// A word of the text or of the attribute `what` as a number.
    pub fn parse(&self, text: &str, what: &str) -> Result<f64> {
        number::parse(text).ok_or_else(|| {
            let advice = if text.contains(',') {
                ": XML numbers have a decimal point and no comma"
            } else {
                ""
            };
            self.error(format!(
                "\"{}\" in {what} is not a number{advice}",
                text.trim()
            ))
        })
    }

    /// The children with this local name.
    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Element> {
        self.children
            .iter()
            .filter(move |child| child.is(name))
            .inspect(|child| child.marks.set(ENTERED))
    }

    /// The first child with this local name.
    pub fn child(&self, name: &str) -> Option<&Element> {
        let child = self.children.iter().find(|child| child.is(name))?;
        child.marks.set(ENTERED);
        Some(child)
    }

    /// The element that these names lead to, each a child of the one before.
    pub fn path(&self, names: &[&str]) -> Option<&Element> {
        names
            .iter()
            .try_fold(self, |element, name| element.child(name))
    }

    /// The trimmed text of the child with this local name, unless it is blank.
    pub fn child_text(&self, name: &str) -> Option<&str> {
        Some(self.child(name)?.content().trim()).filter(|text| !text.is_empty())
    }

    /// The element and all inside it, in the document's order.
    pub fn descendants(&self) -> impl Iterator<Item = &Element> {
        let mut open = vec![self];
        std::iter::from_fn(move || {
            let next = open.pop()?;
            open.extend(next.children.iter().rev());
            Some(next)
        })
    }

    /// `line N`.
    pub fn place(&self) -> String {
        format!("line {}", self.line)
    }

    /// An error at this element.
    pub fn error(&self, cause: impl Into<String>) -> Error {
        Error::invalid(cause).at(self.place())
    }
}

/// The local name of the first element in `head`.
pub fn root_name(head: &str) -> Option<String> {
    if !head.starts_with('<') {
        return None;
    }
    let root = Reader::new(head).next_child().ok()??;
    Some(root.name)
}

/// Walks a document one element at a time, so that only the parts that are loaded take memory.
///
/// Entities that a document declares are never expanded, and nothing outside the text is opened.
///
/// ```
/// use chainage_core::xml::Reader;
///
/// let mut reader = Reader::new(r#"<x:Curve xmlns:x="urn:x" radius="900"><x:Start>1 2</x:Start></x:Curve>"#);
/// let curve = reader.next_child()?.expect("a root");
/// let curve = reader.load(curve)?;
/// assert_eq!(curve.required("radius")?, 900.0);
/// assert_eq!(curve.child("Start").unwrap().numbers()?, [1.0, 2.0]);
/// # Ok::<(), chainage_core::Error>(())
/// ```
pub struct Reader<'a> {
    text: &'a str,
    events: quick_xml::Reader<&'a [u8]>,
    depth: usize,
    /// How many bytes have had their lines counted.
    counted: usize,
    /// The line that those bytes end on.
    line: usize,
}

impl<'a> Reader<'a> {
    /// A reader before the root element.
    pub fn new(text: &'a str) -> Self {
        let mut events = quick_xml::Reader::from_str(text);
        events.config_mut().expand_empty_elements = true;
        events.config_mut().allow_dangling_amp = true;
        Self {
            text,
            events,
            depth: 0,
            counted: 0,
            line: 1,
        }
    }

    /// Enters the next child of the current element, or leaves the current element and returns
    /// `None`.
    pub fn next_child(&mut self) -> Result<Option<Element>> {
        self.advance(&mut None)
    }

    /// Reads the rest of `element`, which was just entered, and leaves it.
    pub fn load(&mut self, mut element: Element) -> Result<Element> {
        while let Some(child) = self.advance(&mut Some(&mut element.text))? {
            let child = self.load(child)?;
            element.children.push(child);
        }
        Ok(element)
    }

    /// Reads the rest of the element that was just entered, which may have millions of children.
    ///
    /// `visit` adds each child to a part, on several threads, and `merge` gets the parts in order.
    pub fn fold_leaves<T: Default + Send>(
        &mut self,
        visit: impl Fn(&mut T, &Element) + Sync,
        mut merge: impl FnMut(T),
    ) -> Result<()> {
        while let Some(child) = self.next_child()? {
            let mut part = T::default();
            visit(&mut part, &self.load(child)?);
            merge(part);
            // The parser stands just after an end tag, so whole elements can be taken from under
            // it.
            let rest = self.text.len() - self.events.get_ref().len();
            let taken =
                super::plain::fold(&self.text[rest..], self.line_at(rest), &visit, &mut merge);
            self.events.stream().consume(taken);
        }
        Ok(())
    }

    /// Leaves the element that was just entered, and returns how many children it had.
    pub fn skip(&mut self) -> Result<usize> {
        let depth = self.depth;
        let mut children = 0;
        while self.depth >= depth {
            if matches!(self.event()?, Event::Start(_)) && self.depth == depth + 1 {
                children += 1;
            }
        }
        Ok(children)
    }

    fn advance(&mut self, text: &mut Option<&mut String>) -> Result<Option<Element>> {
        loop {
            let offset = self.events.buffer_position() as usize;
            let content = match self.event()? {
                Event::Start(start) => return self.open(&start, offset).map(Some),
                Event::End(_) | Event::Eof => return Ok(None),
                Event::Text(content) => content.into_inner(),
                Event::CData(content) => content.into_inner(),
                Event::GeneralRef(name) => Cow::Owned(unescape(&format!("&{};", &*name))),
                _ => continue,
            };
            if let Some(text) = text {
                text.push_str(&content);
            }
        }
    }

    fn event(&mut self) -> Result<Event<'a>> {
        let event = match self.events.read_event() {
            Ok(Event::Eof) if self.depth > 0 => Err(Error::truncated("its elements are closed")),
            Ok(Event::Start(_)) if self.depth == MAX_DEPTH => Err(Error::invalid(format!(
                "elements nest over {MAX_DEPTH} deep"
            ))),
            Ok(event) => Ok(event),
            Err(quick_xml::Error::Syntax(_))
                if self.events.buffer_position() as usize >= self.text.len() =>
            {
                Err(Error::truncated("its elements are closed"))
            }
            Err(error) => Err(Error::invalid(format!("the XML is damaged: {error}"))),
        };
        let event = event.map_err(|error| {
            error.at(format!(
                "line {}",
                self.line_at(self.events.buffer_position() as usize)
            ))
        })?;
        match event {
            Event::Start(_) => self.depth += 1,
            Event::End(_) => self.depth -= 1,
            _ => {}
        }
        Ok(event)
    }

    fn open(&mut self, start: &BytesStart<'_>, offset: usize) -> Result<Element> {
        let name = start.local_name().into_inner().to_owned();
        let mut element = Element {
            name,
            line: self.line_at(offset),
            ..Element::default()
        };
        for attribute in start.attributes().with_checks(false) {
            let attribute =
                attribute.map_err(|error| element.error(format!("the XML is damaged: {error}")))?;
            // A prefix that is declared is no attribute, whatever its name.
            let is_prefix = attribute.key.as_ref().starts_with("xmlns:");
            let value = attribute
                .normalized_value(XmlVersion::Explicit1_0)
                .unwrap_or(attribute.value.clone());
            let key = if is_prefix {
                "xmlns"
            } else {
                attribute.key.local_name().into_inner()
            };
            element
                .attributes
                .push((key.to_owned(), value.into_owned()));
        }
        Ok(element)
    }

    /// The line of the byte at `offset`. Offsets must not run backwards.
    fn line_at(&mut self, offset: usize) -> usize {
        let offset = offset.clamp(self.counted, self.text.len());
        let passed = &self.text.as_bytes()[self.counted..offset];
        self.line += memchr::memchr_iter(b'\n', passed).count();
        self.counted = offset;
        self.line
    }
}

/// Resolves XML's own entities and character references, and leaves any other as it is spelled.
fn unescape(reference: &str) -> String {
    quick_xml::escape::unescape(reference).map_or_else(|_| reference.to_owned(), Cow::into_owned)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn load(text: &str) -> Result<Element> {
        let mut reader = Reader::new(text);
        let root = reader.next_child()?.unwrap();
        reader.load(root)
    }

    #[test]
    fn prefixes_comments_and_references_make_no_difference() {
        let root = load(
            "<x:a xmlns:x='u'>\n<x:B n='R &amp; D'>1 <!-- c -->2&#32;<![CDATA[3]]></x:B></x:a>",
        )
        .unwrap();
        let child = root.child("b").unwrap();
        assert_eq!((child.attribute("N"), child.line), (Some("R & D"), 2));
        assert_eq!(child.numbers().unwrap(), [1.0, 2.0, 3.0]);
    }

    #[test]
    fn declared_entities_stay_unexpanded() {
        assert_eq!(
            load("<!DOCTYPE a [<!ENTITY e 'big'>]><a>&e;</a>")
                .unwrap()
                .text,
            "&e;"
        );
    }

    #[test]
    fn a_cut_or_bottomless_file_is_an_error() {
        for text in ["<a><b>1", "<a><b n='1", "<a><b/></"] {
            assert!(
                load(text).unwrap_err().to_string().contains("cut short"),
                "{text}"
            );
        }
        assert!(
            load(&"<a>".repeat(100_000))
                .unwrap_err()
                .to_string()
                .contains("nest")
        );
    }
}
