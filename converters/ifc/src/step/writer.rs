//! Writing instances, and the spelling of each kind of value.
use std::io::{self, Write};

use chainage_core::{number, parallel};
use rustc_hash::FxHashSet;

use super::string;

/// Enough items of a long list to make a thread's job worth its start.
const ITEMS_PER_JOB: usize = 4096;

/// The number of an instance that has been written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Id(usize);

/// An enumeration's value, without the dots.
pub(crate) struct Enumeration<'a>(pub(crate) &'a str);

/// A value with the name of its type.
pub(crate) struct Typed<'a, T>(pub(crate) &'a str, pub(crate) T);

/// A list of this many items that are made as they are written, since a terrain would take much
/// memory twice.
pub(crate) struct Stream<F>(pub(crate) usize, pub(crate) F);

impl<F: Fn(usize) -> T + Sync, T: Encode> Encode for Stream<F> {
    fn encode(&self, out: &mut String) {
        encode_list((0..self.0).map(&self.1), out);
    }

    fn write(&self, out: &mut String, sink: &mut dyn Write) -> io::Result<()> {
        out.push('(');
        sink.write_all(std::mem::take(out).as_bytes())?;
        out.push(')');
        parallel::write_each(sink, (self.0, ITEMS_PER_JOB), |index, text| {
            if index > 0 {
                text.push(',');
            }
            self.1(index).encode(text);
        })
    }
}

fn encode_list(items: impl Iterator<Item: Encode>, out: &mut String) {
    out.push('(');
    for (index, item) in items.enumerate() {
        if index > 0 {
            out.push(',');
        }
        item.encode(out);
    }
    out.push(')');
}

/// An attribute that a subtype derives.
pub(crate) struct Derived;

/// A parameter that is spelled already.
pub(crate) struct Spelled(pub(crate) String);

impl Encode for Spelled {
    fn encode(&self, out: &mut String) {
        out.push_str(&self.0);
    }
}

/// A value that can be a parameter.
pub(crate) trait Encode {
    fn encode(&self, out: &mut String);

    /// The same, but a long value may send `out` and a part of itself on to the file.
    fn write(&self, out: &mut String, _sink: &mut dyn Write) -> io::Result<()> {
        self.encode(out);
        Ok(())
    }
}

impl Encode for Id {
    fn encode(&self, out: &mut String) {
        out.push('#');
        self.0.encode(out);
    }
}

impl Encode for f64 {
    /// The shortest exact digits, with the point that the syntax asks of every real.
    fn encode(&self, out: &mut String) {
        let start = out.len();
        number::push(out, *self);
        let find = |out: &str, mark| {
            out.as_bytes()[start..]
                .iter()
                .position(|byte| *byte == mark)
        };
        let exponent = find(out, b'e').map(|length| start + length);
        if let Some(at) = exponent {
            out.replace_range(at..=at, "E");
        }
        if find(out, b'.').is_none() {
            out.insert(exponent.unwrap_or(out.len()), '.');
        }
    }
}

macro_rules! encode_integers {
    ($($integer:ty),*) => {$(
        impl Encode for $integer {
            fn encode(&self, out: &mut String) {
                out.push_str(itoa::Buffer::new().format(*self));
            }
        }
    )*};
}
encode_integers!(i32, i64, u32, usize);

impl Encode for bool {
    fn encode(&self, out: &mut String) {
        out.push_str(if *self { ".T." } else { ".F." });
    }
}

impl Encode for str {
    fn encode(&self, out: &mut String) {
        string::encode(self, out);
    }
}

impl Encode for String {
    fn encode(&self, out: &mut String) {
        string::encode(self, out);
    }
}

impl Encode for Enumeration<'_> {
    fn encode(&self, out: &mut String) {
        out.extend([".", self.0, "."]);
    }
}

impl Encode for Derived {
    fn encode(&self, out: &mut String) {
        out.push('*');
    }
}

impl<T: Encode> Encode for Typed<'_, T> {
    fn encode(&self, out: &mut String) {
        out.extend(self.0.chars().map(|letter| letter.to_ascii_uppercase()));
        std::slice::from_ref(&self.1).encode(out);
    }
}

impl<T: Encode + ?Sized> Encode for &T {
    fn encode(&self, out: &mut String) {
        (**self).encode(out);
    }
}

impl<T: Encode + ?Sized> Encode for Box<T> {
    fn encode(&self, out: &mut String) {
        (**self).encode(out);
    }
}

impl<T: Encode> Encode for Option<T> {
    fn encode(&self, out: &mut String) {
        match self {
            Some(value) => value.encode(out),
            None => out.push('$'),
        }
    }
}

impl<T: Encode> Encode for [T] {
    fn encode(&self, out: &mut String) {
        encode_list(self.iter(), out);
    }
}

impl<T: Encode, const N: usize> Encode for [T; N] {
    fn encode(&self, out: &mut String) {
        self[..].encode(out);
    }
}

impl<T: Encode> Encode for Vec<T> {
    fn encode(&self, out: &mut String) {
        self[..].encode(out);
    }
}

/// Writes instances one after another. The first error of the sink is kept for
/// [`finish`](Self::finish).
pub(crate) struct Writer<'a> {
    sink: &'a mut dyn Write,
    line: String,
    count: usize,
    result: io::Result<()>,
    /// The names that instances have been written under.
    names: FxHashSet<String>,
    /// The header and the instances that have not gone to the sink.
    held: Vec<u8>,
    /// The names of the instances that go to the sink at once. Without these all do.
    passing: Option<&'static [&'static str]>,
}

impl<'a> Writer<'a> {
    /// Starts a file with these header entities.
    pub(crate) fn new(sink: &'a mut dyn Write, header: &[(&str, &[&dyn Encode])]) -> Self {
        let mut line = "ISO-10303-21;\nHEADER;\n".to_owned();
        for (name, parameters) in header {
            line.push_str(name);
            parameters.encode(&mut line);
            line.push_str(";\n");
        }
        line.push_str("ENDSEC;\nDATA;\n");
        Self {
            sink,
            line,
            count: 0,
            result: Ok(()),
            names: FxHashSet::default(),
            held: Vec::new(),
            passing: None,
        }
    }

    /// Holds back all instances but those of these names. The syntax allows any order.
    pub(crate) fn holding_all_but(mut self, passing: &'static [&'static str]) -> Self {
        self.held.extend(self.line.as_bytes());
        self.flush(false);
        self.passing = Some(passing);
        self
    }

    /// The number of the last instance.
    pub(crate) fn count(&self) -> usize {
        self.count
    }

    pub(crate) fn add(&mut self, name: &str, parameters: &[Option<&dyn Encode>]) -> Id {
        self.count += 1;
        let is_held = self.passing.is_some_and(|passing| !passing.contains(&name));
        if !self.names.contains(name) {
            self.names.insert(name.to_owned());
        }
        Id(self.count).encode(&mut self.line);
        self.line.push('=');
        self.line
            .extend(name.chars().map(|letter| letter.to_ascii_uppercase()));
        self.line.push('(');
        for (index, parameter) in parameters.iter().enumerate() {
            if index > 0 {
                self.line.push(',');
            }
            match *parameter {
                Some(value) if is_held => value.encode(&mut self.line),
                Some(value) if self.result.is_ok() => {
                    self.result = value.write(&mut self.line, self.sink)
                }
                _ => self.line.push('$'),
            }
        }
        self.line.push_str(");\n");
        self.flush(is_held);
        Id(self.count)
    }

    pub(crate) fn has_written(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    /// Ends the file, and returns what was held back as a file of its own. The caller must write
    /// all of that after its header.
    pub(crate) fn finish(mut self) -> io::Result<Vec<u8>> {
        self.line.push_str("ENDSEC;\nEND-ISO-10303-21;\n");
        self.flush(self.passing.is_some());
        self.result.map(|()| self.held)
    }

    fn flush(&mut self, is_held: bool) {
        if is_held {
            self.held.extend(self.line.as_bytes());
        } else if self.result.is_ok() {
            self.result = self.sink.write_all(self.line.as_bytes());
        }
        self.line.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_real_has_a_point() {
        let mut out = String::new();
        [1.0, -0.0, 0.25, 1e-9, -1.5e22].encode(&mut out);
        assert_eq!(out, "(1.,0.,0.25,1.E-9,-1.5E+22)");
    }
}
