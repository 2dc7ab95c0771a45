//! Finding the ends of comments, strings and space.

use memchr::{memchr2, memmem};

/// The offset after the comment that starts at `at`, or the end of the text if it is never closed.
pub(super) fn comment_end(text: &[u8], at: usize) -> usize {
    memmem::find(&text[at + 2..], b"*/").map_or(text.len(), |length| at + length + 4)
}

/// The offset of the next byte that is neither space nor comment.
pub(super) fn skip_space(text: &[u8], mut at: usize) -> usize {
    loop {
        match text.get(at..) {
            Some([..=b' ', ..]) => at += 1,
            Some([b'/', b'*', ..]) => at = comment_end(text, at),
            _ => return at,
        }
    }
}

/// For each byte, whether it is one of these.
pub(super) const fn table_of(marks: &[u8]) -> [bool; 256] {
    let mut table = [false; 256];
    let mut index = 0;
    while index < marks.len() {
        table[marks[index] as usize] = true;
        index += 1;
    }
    table
}

/// The offset after the string that starts at `at`. If its quote is missing, the error says where
/// to go on.
pub(super) fn string_end(text: &[u8], at: usize) -> Result<usize, usize> {
    let mut from = at + 1;
    while let Some(found) = memchr2(b'\'', b'\n', &text[from..]).map(|length| from + length) {
        let before = &text[at + 1..found];
        let after = &text[found + 1..];
        from = found + 1;
        if text[found] == b'\n' {
            if before.trim_ascii_end().ends_with(b";") && starts_statement(after) {
                return Err(from);
            }
        } else if after.first() == Some(&b'\'')
            && !(is_paged(before) && ends_parameter(&after[1..]))
        {
            from += 1;
        } else if !is_paged(before) || ends_parameter(after) {
            return Ok(from);
        }
    }
    Err(text.len())
}

/// Whether the next character is the argument of `\S\`, which may be a lone apostrophe.
fn is_paged(before: &[u8]) -> bool {
    before.ends_with(b"\\S\\")
}

fn ends_parameter(text: &[u8]) -> bool {
    matches!(text.trim_ascii_start().first(), None | Some(b',' | b')'))
}

fn starts_statement(text: &[u8]) -> bool {
    let text = text.trim_ascii_start();
    let Some(number) = text.strip_prefix(b"#") else {
        return text.starts_with(b"ENDSEC");
    };
    let digits = number
        .iter()
        .take_while(|byte| byte.is_ascii_digit())
        .count();
    digits > 0 && number[digits..].trim_ascii_start().starts_with(b"=")
}
