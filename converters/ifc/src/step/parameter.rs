//! Parameters, parsed when they are asked for.
use std::borrow::Cow;

use chainage_core::number;

use super::{scan, string};

/// One parameter, as the file spells it. Each accessor gives `None` for a parameter of another
/// kind.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Parameter<'a>(pub(super) &'a str);

impl<'a> Parameter<'a> {
    pub(crate) const UNSET: Self = Self("$");

    pub(crate) fn is_set(self) -> bool {
        !matches!(self.0, "$" | "*" | "")
    }

    pub(crate) fn is_list(self) -> bool {
        self.0.starts_with('(')
    }

    /// The spelling, for messages and for keys.
    pub(crate) fn raw(self) -> &'a str {
        self.0
    }

    pub(crate) fn reference(self) -> Option<u64> {
        self.0.strip_prefix('#')?.parse().ok()
    }

    /// A finite number, bare or typed.
    pub(crate) fn number(self) -> Option<f64> {
        number::parse(self.untyped().0).filter(|number| number.is_finite())
    }

    pub(crate) fn integer(self) -> Option<i64> {
        let real = || {
            self.number()
                .filter(|number| number.fract() == 0.0)
                .map(|number| number as i64)
        };
        self.untyped().0.parse().ok().or_else(real)
    }

    pub(crate) fn text(self) -> Option<Cow<'a, str>> {
        Some(string::decode(
            self.untyped().0.strip_prefix('\'')?.strip_suffix('\'')?,
        ))
    }

    /// An enumeration's value in upper case, without the dots.
    pub(crate) fn enumeration(self) -> Option<Cow<'a, str>> {
        let value = self.untyped().0.strip_prefix('.')?.strip_suffix('.')?;
        let is_upper = !value.bytes().any(|byte| byte.is_ascii_lowercase());
        Some(if is_upper {
            value.into()
        } else {
            value.to_ascii_uppercase().into()
        })
    }

    pub(crate) fn boolean(self) -> Option<bool> {
        match &*self.enumeration()? {
            "T" | "TRUE" => Some(true),
            "F" | "FALSE" => Some(false),
            _ => None,
        }
    }

    /// The type's name and the value of a parameter such as `IFCLABEL('x')`.
    pub(crate) fn typed(self) -> Option<(&'a str, Self)> {
        self.0
            .as_bytes()
            .first()
            .filter(|first| first.is_ascii_alphabetic())?;
        let (name, list) = self.0.split_at(self.0.find('(')?);
        Some((name.trim_ascii_end(), Self(list).items().next()?))
    }

    pub(crate) fn untyped(self) -> Self {
        self.typed().map_or(self, |(_, value)| value)
    }

    /// The members of a list. Anything else that is set counts as a list of one.
    pub(crate) fn items(self) -> Items<'a> {
        Items(
            self.0
                .strip_prefix('(')
                .unwrap_or(if self.is_set() { self.0 } else { "" }),
        )
    }

    /// Adds every reference that is in it, at any depth.
    pub(crate) fn add_references(self, ids: &mut Vec<u64>) {
        let text = self.0.as_bytes();
        let mut at = 0;
        while let Some(length) = memchr::memchr3(b'#', b'\'', b'/', &text[at..]) {
            at += length;
            match text[at] {
                b'\'' => at = scan::string_end(text, at).unwrap_or(text.len()),
                b'/' if text.get(at + 1) == Some(&b'*') => at = scan::comment_end(text, at),
                mark => {
                    let digits = text[at + 1..]
                        .iter()
                        .take_while(|byte| byte.is_ascii_digit())
                        .count();
                    if mark == b'#'
                        && let Ok(id) = self.0[at + 1..at + 1 + digits].parse()
                    {
                        ids.push(id);
                    }
                    at += 1 + digits;
                }
            }
        }
    }

    /// Whether it says something. An empty text or list does not, nor a word that means "not
    /// stated".
    pub(crate) fn says_something(self) -> bool {
        let bare = self.untyped();
        self.is_set() && !matches!(bare.0, "''" | "' '" | "()" | ".NOTDEFINED." | ".U.")
    }
}

/// The bytes that matter to where a member of a list ends.
const MARKS: [bool; 256] = scan::table_of(b",()'/");

/// The end of a stretch of the text without its trailing space, unless it is all space.
fn end_of_content(text: &[u8], stretch: std::ops::Range<usize>) -> Option<usize> {
    let start = stretch.start;
    text[stretch]
        .iter()
        .rposition(|byte| *byte > b' ')
        .map(|last| start + last + 1)
}

/// The rest of a list.
#[derive(Debug, Clone)]
pub(crate) struct Items<'a>(&'a str);

impl<'a> Iterator for Items<'a> {
    type Item = Parameter<'a>;

    /// Most time in reading goes into passing over the parameters before the wanted one, so those
    /// are only counted.
    fn nth(&mut self, mut count: usize) -> Option<Self::Item> {
        let text = self.0.as_bytes();
        let mut at = 0;
        let mut depth = 0_usize;
        while count > 0 {
            while text.get(at).is_some_and(|byte| !MARKS[usize::from(*byte)]) {
                at += 1;
            }
            match text.get(at) {
                Some(b',') => count -= usize::from(depth == 0),
                Some(b'(') => depth += 1,
                Some(b')') if depth > 0 => depth -= 1,
                Some(b'\'') => at = scan::string_end(text, at).unwrap_or(text.len()) - 1,
                Some(b'/') if text.get(at + 1) == Some(&b'*') => {
                    at = scan::comment_end(text, at) - 1;
                }
                Some(b'/') => {}
                _ => {
                    self.0 = "";
                    return None;
                }
            }
            at += 1;
        }
        self.0 = &self.0[at..];
        self.next()
    }

    fn next(&mut self) -> Option<Self::Item> {
        let text = self.0.as_bytes();
        let start = scan::skip_space(text, 0);
        text.get(start).filter(|first| **first != b')')?;
        let mut at = start;
        // The end of what stands before the last comment, and where that comment ends.
        let mut before_comment = start;
        let mut after_comment = start;
        let mut depth = 0_usize;
        loop {
            at += text[at..]
                .iter()
                .position(|byte| MARKS[usize::from(*byte)])
                .unwrap_or(text.len() - at);
            match text.get(at) {
                None => break,
                Some(b',' | b')') if depth == 0 => break,
                Some(b'(') => depth += 1,
                Some(b')') => depth -= 1,
                Some(b'\'') => at = scan::string_end(text, at).unwrap_or(text.len()) - 1,
                Some(b'/') if text.get(at + 1) == Some(&b'*') => {
                    before_comment =
                        end_of_content(text, after_comment..at).unwrap_or(before_comment);
                    at = scan::comment_end(text, at);
                    after_comment = at;
                    continue;
                }
                _ => {}
            }
            at += 1;
        }
        let item = Parameter(
            &self.0[start..end_of_content(text, after_comment..at).unwrap_or(before_comment)],
        );
        self.0 = if text.get(at) == Some(&b',') {
            &self.0[at + 1..]
        } else {
            ""
        };
        Some(item)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_split_at_its_own_commas_only() {
        let list = Parameter("( 'a,''b)' /* c, */ ,\n(1.,(2,3)), ifcReal ( 1.E-3 ),$,.t.,#7 )");
        let items: Vec<_> = list.items().collect();
        assert_eq!(items[0].text().unwrap(), "a,'b)");
        assert_eq!(items[1].items().count(), 2);
        assert_eq!(
            (items[2].typed().unwrap().0, items[2].number()),
            ("ifcReal", Some(0.001))
        );
        assert_eq!(
            (items[3].is_set(), items[4].boolean(), items[5].reference()),
            (false, Some(true), Some(7))
        );
        assert_eq!((items.len(), Parameter("()").items().count()), (6, 0));
    }

    #[test]
    fn passing_over_members_finds_the_same_as_taking_each() {
        let whole = "( 'a,''b)' /* c, */ ,\n(1.,(2,3)), A ( 1/2 ),,$,'é',#7 ),(9)";
        for (length, _) in whole.char_indices() {
            let list = Parameter(&whole[..length]);
            let taken: Vec<_> = list.items().collect();
            for index in 0..10 {
                assert_eq!(list.items().nth(index).as_ref(), taken.get(index));
            }
        }
    }

    #[test]
    fn an_apostrophe_after_a_page_escape_is_a_letter() {
        let texts: Vec<_> = Parameter(r"('\S\' 1','a\S\'','b')")
            .items()
            .map(|p| p.text().unwrap())
            .collect();
        assert_eq!(texts, ["§ 1", "a§", "b"]);
    }
}
