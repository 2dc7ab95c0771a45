use std::io::{self, Write};

use chainage_core::number;

use super::string;

/// The number of an instance that has been written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Id(usize);

/// An enumeration's value, without the dots.
pub(crate) struct Enumeration<'a>(pub(crate) &'a str);

/// A value with the name of its type.
pub(crate) struct Typed<'a, T>(pub(crate) &'a str, pub(crate) T);

/// A list that is encoded as it is made, since a terrain's points would take much memory twice.
pub(crate) struct Stream<F>(pub(crate) F);

impl<F: Fn() -> I, I: Iterator<Item: Encode>> Encode for Stream<F> {
    fn encode(&self, out: &mut String) {
        out.push('(');
        for (index, item) in self.0().enumerate() {
            out.extend((index > 0).then_some(','));
            item.encode(out);
        }
        out.push(')');
    }
}

/// An attribute that a subtype derives.
pub(crate) struct Derived;

/// A value that can be a parameter.
pub(crate) trait Encode {
    fn encode(&self, out: &mut String);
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
        let exponent = out[start..].find('e').map(|length| start + length);
        if let Some(at) = exponent {
            out.replace_range(at..=at, "E");
        }
        if !out[start..].contains('.') {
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
        Stream(|| self.iter()).encode(out);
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

/// Writes instances one after another. The first error of the sink is kept for [`finish`](Self::finish).
pub(crate) struct Writer<'a> {
    sink: &'a mut dyn Write,
    line: String,
    count: usize,
    result: io::Result<()>,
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
        Self { sink, line, count: 0, result: Ok(()) }
    }

    pub(crate) fn add(&mut self, name: &str, parameters: &[Option<&dyn Encode>]) -> Id {
        self.count += 1;
        Id(self.count).encode(&mut self.line);
        self.line.push('=');
        self.line.extend(name.chars().map(|letter| letter.to_ascii_uppercase()));
        parameters.encode(&mut self.line);
        self.line.push_str(";\n");
        self.flush();
        Id(self.count)
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.line.push_str("ENDSEC;\nEND-ISO-10303-21;\n");
        self.flush();
        self.result
    }

    fn flush(&mut self) {
        if self.result.is_ok() {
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
        assert_eq!(out, "(1.,0.,0.25,1.E-9,-1.5E22)");
    }
}
