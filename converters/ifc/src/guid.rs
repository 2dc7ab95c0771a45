//! GlobalIds. They derive from the source, so that the same input gives the same file.

use rustc_hash::FxHashSet;
use uuid::Uuid;

/// A GlobalId spells 128 bits in this many digits of six bits.
const LENGTH: usize = 22;

const DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";
const NAMESPACE: Uuid = Uuid::from_u128(0x6f1c_52e4_8b0a_4d37_9c65_3e7a_d2b1_4f08);

/// The GlobalIds that are taken.
#[derive(Default)]
pub(crate) struct Guids(FxHashSet<u128>);

impl Guids {
    /// The source's id as a GlobalId, if it is one or a UUID, and no earlier object has it.
    pub(crate) fn adopt(&mut self, id: &str) -> Option<String> {
        let number = expand(id).or_else(|| Some(Uuid::try_parse(id).ok()?.as_u128()))?;
        self.0.insert(number).then(|| compress(number))
    }

    /// A new GlobalId that depends only on `key`, and on how often that was given before.
    pub(crate) fn make(&mut self, key: &str) -> String {
        let number = number_of(key);
        if !self.0.insert(number) {
            return self.make(&format!("{key}/{}", self.0.len()));
        }
        compress(number)
    }
}

/// The GlobalId that depends only on `key`.
pub fn global_id(key: &str) -> String {
    compress(number_of(key))
}

fn number_of(key: &str) -> u128 {
    Uuid::new_v5(&NAMESPACE, key.as_bytes()).as_u128()
}

/// Whether we have made this GlobalId for the segment at an index of a layout.
pub(crate) fn is_made_for_segment(guid: &str, layout: &str, index: usize) -> bool {
    expand(guid) == Some(number_of(&format!("{layout}/{index}/")))
}

fn compress(number: u128) -> String {
    (0..LENGTH)
        .rev()
        .map(|place| char::from(DIGITS[(number >> (6 * place)) as usize & 63]))
        .collect()
}

fn expand(guid: &str) -> Option<u128> {
    if guid.len() != LENGTH {
        return None;
    }
    let mut number = 0_u128;
    for byte in guid.bytes() {
        let digit = DIGITS.iter().position(|digit| *digit == byte)?;
        number = number.checked_mul(64)? + digit as u128;
    }
    Some(number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_uuid_is_compressed_as_ifcopenshell_does() {
        let mut guids = Guids::default();
        assert_eq!(
            guids.adopt("f70dd363-bfe3-495d-84a0-2c02dcb7d4d2").unwrap(),
            "3t3TDZl_D9NOIWB0BSjzJI"
        );
        assert_eq!(guids.adopt("3t3TDZl_D9NOIWB0BSjzJI"), None);
        assert_eq!(guids.adopt("4t3TDZl_D9NOIWB0BSjzJI"), None);
        assert_ne!(guids.make("a"), guids.make("a"));
    }
}
