//! A short cut through long lists of elements that need none of XML's finer rules, such as a
//! terrain's points.

use rayon::prelude::*;

use super::Element;

/// Each job scans about this many bytes.
const PIECE: usize = 1 << 18;

/// The first piece is small, since a short list, or one with many other things in it, must not pay
/// for long ones.
const FIRST_PIECE: usize = 256;

/// At most this many pieces for each thread are held at a time.
const PIECES_PER_THREAD: usize = 16;

/// Gives the plain elements at the start of `text` to `visit`, and returns how many bytes they
/// take.
///
/// The text is cut into pieces by a guess, and those are scanned at once. A piece counts only if
/// the one before it ended exactly where it starts, so a wrong guess costs time and nothing else.
pub(super) fn fold<T: Default + Send>(
    text: &str,
    mut line: usize,
    visit: &(impl Fn(&mut T, &Element) + Sync),
    merge: &mut impl FnMut(T),
) -> usize {
    if element(text, &mut Element::default()).is_none() {
        return 0;
    }
    let scan = |&(piece, line): &(&str, usize)| {
        let mut part = T::default();
        let mut leaf = Element {
            line,
            ..Element::default()
        };
        let mut rest = piece;
        while let Some(after) = element(rest, &mut leaf) {
            visit(&mut part, &leaf);
            rest = after;
        }
        (part, piece.len() - rest.len())
    };
    let mut done = 0;
    let mut size = FIRST_PIECE;
    loop {
        let mut pieces = Vec::new();
        let mut rest = &text[done..];
        for _ in 0..(size / PIECE).max(1) {
            let (piece, after) = rest.split_at(cut(rest.as_bytes(), size.min(PIECE)));
            pieces.push((piece, line));
            rest = after;
            line += memchr::memchr_iter(b'\n', piece.as_bytes()).count();
        }
        let parts: Vec<(T, usize)> = pieces.par_iter().map(scan).collect();
        for ((part, length), (piece, _)) in parts.into_iter().zip(pieces) {
            merge(part);
            done += length;
            if length < piece.len() || piece.is_empty() {
                return done;
            }
        }
        size = (2 * size).min(PIECES_PER_THREAD * PIECE * rayon::current_num_threads());
    }
}

/// The offset after the first end tag from `size` on.
fn cut(text: &[u8], size: usize) -> usize {
    let find = || {
        let tag = size + memchr::memmem::find(text.get(size..)?, b"</")?;
        Some(tag + memchr::memchr(b'>', &text[tag..])? + 1)
    };
    find().unwrap_or(text.len())
}

/// The start of `text` whose bytes all pass, and the rest. `passes` must treat all bytes beyond
/// ASCII alike.
fn run(text: &str, passes: impl Fn(u8) -> bool) -> (&str, &str) {
    text.split_at(
        text.bytes()
            .position(|byte| !passes(byte))
            .unwrap_or(text.len()),
    )
}

/// A name, its local part, and the rest.
fn name(text: &str) -> Option<(&str, &str, &str)> {
    let is_letter = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
    let (first, rest) = run(text, is_letter);
    let (local, rest) = rest
        .strip_prefix(':')
        .map_or((first, rest), |rest| run(rest, is_letter));
    (!local.is_empty() && first != "xmlns").then(|| (&text[..text.len() - rest.len()], local, rest))
}

/// Reads an element that has only text, on one line and with no references, and returns what
/// follows it.
fn element<'a>(text: &'a str, leaf: &mut Element) -> Option<&'a str> {
    let (space, rest) = run(text, |byte| byte.is_ascii_whitespace());
    let (tag, local, mut rest) = name(rest.strip_prefix('<')?)?;
    let mut count = 0;
    while let Some(attribute) = rest.strip_prefix(' ') {
        let (_, key, after) = name(attribute)?;
        let is_plain = |byte: u8| byte >= b' ' && !matches!(byte, b'"' | b'&' | b'<');
        let (value, after) = run(after.strip_prefix("=\"")?, is_plain);
        leaf.attributes
            .resize_with(leaf.attributes.len().max(count + 1), Default::default);
        key.clone_into(&mut leaf.attributes[count].0);
        value.clone_into(&mut leaf.attributes[count].1);
        rest = after.strip_prefix('"')?;
        count += 1;
    }
    let (content, rest) = run(rest.strip_prefix('>')?, |byte| {
        !matches!(byte, b'<' | b'&' | b'\n')
    });
    let rest = rest
        .strip_prefix("</")?
        .strip_prefix(tag)?
        .strip_prefix('>')?;
    leaf.attributes.truncate(count);
    leaf.marks = Default::default();
    if leaf.name != local {
        local.clone_into(&mut leaf.name);
    }
    content.clone_into(&mut leaf.text);
    leaf.line += space.bytes().filter(|byte| *byte == b'\n').count();
    Some(rest)
}

#[cfg(test)]
mod tests {
    use crate::xml::{Element, Reader};

    #[test]
    fn the_short_cut_gives_what_the_parser_gives() {
        let odd = [
            "<!-- </P><P>1</P> -->",
            "<P id='1'/>",
            "<P>&#49;\n</P>",
            "<P><Q>é</Q><Q>2</Q></P>",
            "<P a=\"\t\">1</P>",
        ];
        let row = |index: usize| match index % 40_000 {
            place @ ..10 if place % 2 == 0 => odd[place / 2].to_owned(),
            _ => format!("\r\n <x:P x:id=\"{index}\" n=\"é>\">{index} 2</x:P>"),
        };
        let text = format!(
            "<a><b>{}\n</b><P>last</P></a>",
            (0..100_000).map(row).collect::<String>()
        );
        let enter = || {
            let mut reader = Reader::new(&text);
            (
                reader
                    .next_child()
                    .and_then(|_| reader.next_child())
                    .unwrap()
                    .unwrap(),
                reader,
            )
        };
        let (list, mut slow) = enter();
        let (_, mut fast) = enter();
        let mut found = Vec::new();
        let keep = |part: &mut Vec<Element>, leaf: &Element| part.push(leaf.clone());
        fast.fold_leaves(keep, |part| found.extend(part)).unwrap();
        assert!(found == slow.load(list).unwrap().children);
        assert_eq!(fast.next_child().unwrap(), slow.next_child().unwrap());
    }
}
