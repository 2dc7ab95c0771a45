use std::fmt::Write as _;
use std::io::{self, Write};

use chainage_model::Report;

use crate::CHARACTER_REPLACED;

/// An attribute's name, and its value if it has one.
type Attributes<'a> = [(&'a str, Option<String>)];

/// Writes indented UTF-8 XML. Users' text is always escaped.
pub struct Writer<'a> {
    sink: &'a mut dyn Write,
    open: Vec<String>,
    line: String,
    replaced: usize,
}

impl<'a> Writer<'a> {
    /// Starts a document.
    pub fn new(sink: &'a mut dyn Write) -> io::Result<Self> {
        sink.write_all(b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n")?;
        Ok(Self {
            sink,
            open: Vec::new(),
            line: String::new(),
            replaced: 0,
        })
    }

    /// Opens an element that will hold others.
    pub fn open(&mut self, name: &str, attributes: &Attributes<'_>) -> io::Result<()> {
        self.start_tag(name, attributes);
        self.line.push('>');
        self.open.push(name.to_owned());
        self.flush_line()
    }

    /// Closes the element that was opened last.
    pub fn close(&mut self) -> io::Result<()> {
        let name = self.open.pop().unwrap_or_default();
        self.indent();
        self.line.extend(["</", &name, ">"]);
        self.flush_line()
    }

    /// Writes an element that holds only `text`, which may be empty.
    pub fn leaf(&mut self, name: &str, attributes: &Attributes<'_>, text: &str) -> io::Result<()> {
        self.start_tag(name, attributes);
        if text.is_empty() {
            self.line.push_str("/>");
        } else {
            self.line.push('>');
            self.escape(text);
            self.line.extend(["</", name, ">"]);
        }
        self.flush_line()
    }

    /// Writes `text` inside each of these elements, all on one line.
    pub fn nested(&mut self, names: &[&str], text: &str) -> io::Result<()> {
        self.indent();
        for name in names {
            self.line.extend(["<", name, ">"]);
        }
        self.escape(text);
        for name in names.iter().rev() {
            self.line.extend(["</", name, ">"]);
        }
        self.flush_line()
    }

    /// Opens each of these elements inside the one before. The last gets the attributes.
    pub fn open_all(&mut self, names: &[&str], attributes: &Attributes<'_>) -> io::Result<()> {
        for (index, name) in names.iter().enumerate() {
            self.open(
                name,
                if index + 1 == names.len() {
                    attributes
                } else {
                    &[]
                },
            )?;
        }
        Ok(())
    }

    /// Closes this many elements.
    pub fn close_all(&mut self, count: usize) -> io::Result<()> {
        for _ in 0..count {
            self.close()?;
        }
        Ok(())
    }

    /// Writes a comment of our own.
    pub fn comment(&mut self, text: &'static str) -> io::Result<()> {
        self.indent();
        self.line.extend(["<!-- ", text, " -->"]);
        self.flush_line()
    }

    /// Closes every open element.
    pub fn finish(mut self, report: &mut Report) -> io::Result<()> {
        while !self.open.is_empty() {
            self.close()?;
        }
        if self.replaced > 0 {
            report.add(
                CHARACTER_REPLACED
                    .entry("a control character that XML forbids became U+FFFD")
                    .times(self.replaced),
            );
        }
        Ok(())
    }

    fn indent(&mut self) {
        self.line.extend(std::iter::repeat_n("  ", self.open.len()));
    }

    fn start_tag(&mut self, name: &str, attributes: &Attributes<'_>) {
        self.indent();
        self.line.extend(["<", name]);
        for (key, value) in attributes
            .iter()
            .filter_map(|(key, value)| Some((*key, value.as_ref()?)))
        {
            self.line.extend([" ", key, "=\""]);
            self.escape(value);
            self.line.push('"');
        }
    }

    fn escape(&mut self, text: &str) {
        for character in text.chars() {
            match character {
                '<' => self.line.push_str("&lt;"),
                '>' => self.line.push_str("&gt;"),
                '&' => self.line.push_str("&amp;"),
                '"' => self.line.push_str("&quot;"),
                '\t' | '\n' | '\r' => _ = write!(self.line, "&#{};", character as u32),
                _ if is_forbidden(character) => {
                    self.replaced += 1;
                    self.line.push(char::REPLACEMENT_CHARACTER);
                }
                _ => self.line.push(character),
            }
        }
    }

    fn flush_line(&mut self) -> io::Result<()> {
        self.line.push('\n');
        let result = self.sink.write_all(self.line.as_bytes());
        self.line.clear();
        result
    }
}

/// Whether XML 1.0 has no way to hold the character.
pub fn is_forbidden(character: char) -> bool {
    matches!(character, '\0'..' ' | '\u{fffe}' | '\u{ffff}')
        && !matches!(character, '\t' | '\n' | '\r')
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::xml::Reader;

    #[test]
    fn text_stays_text() {
        let hostile = "\"/><b a='&amp;\n]]>";
        let mut bytes = Vec::new();
        Writer::new(&mut bytes)
            .unwrap()
            .leaf("a", &[("name", Some(hostile.into()))], hostile)
            .unwrap();
        let mut reader = Reader::new(std::str::from_utf8(&bytes).unwrap());
        let root = reader.next_child().unwrap().unwrap();
        let root = reader.load(root).unwrap();
        assert_eq!(
            (root.attribute("name"), root.text.as_str()),
            (Some(hostile), hostile)
        );
    }
}
