//! Keys: short pieces of fixed text, in the form in which the filter looks for them.
//!
//! A key has one byte for each character, and the cases of a letter have the same one. Other
//! characters may share a byte too, so a key that is found is only a reason to look closer.

use std::sync::LazyLock;

use polyrex_ir::CharSet;
use smallvec::SmallVec;

/// The most characters in a key. More would make the filter larger and hardly more selective.
pub(super) const KEY_LEN: usize = 8;

/// No letter has more cases than this, and a larger set is not worth spelling out.
const SMALL_SET: usize = 8;

/// Up to [`KEY_LEN`] bytes, padded with zeros. Keys sort as their text does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Key(u64);

impl Key {
    pub(super) fn new(bytes: &[u8]) -> Key {
        let shifts = (0..KEY_LEN).rev().map(|place| 8 * place);
        Key(bytes.iter().zip(shifts).fold(0, |key, (&byte, shift)| key | u64::from(byte) << shift))
    }

    pub(super) fn len(self) -> usize {
        KEY_LEN - self.0.trailing_zeros() as usize / 8
    }

    pub(super) fn bytes(self) -> SmallVec<[u8; KEY_LEN]> {
        SmallVec::from_buf_and_len(self.0.to_be_bytes(), self.len())
    }

    /// The states of a trie of `keys`, which are in order.
    pub(super) fn trie_states(keys: impl Iterator<Item = Key>) -> usize {
        let mut previous = Key(0);
        let new_states = |key: Key| {
            let shared = (std::mem::replace(&mut previous, key).0 ^ key.0).leading_zeros() / 8;
            key.len().saturating_sub(shared as usize)
        };
        keys.map(new_states).sum()
    }
}

/// The byte of an ASCII character. Zero is left for padding.
pub(super) static ASCII_BYTES: [u8; 128] = {
    let (mut bytes, mut byte) = ([1; 128], 1_u8);
    while byte < 128 {
        bytes[byte as usize] = byte.to_ascii_lowercase();
        byte += 1;
    }
    bytes
};

/// The byte that stands for `c`.
#[inline]
pub(super) fn byte_of(c: char) -> u8 {
    static ALPHABETS: LazyLock<Vec<u8>> = LazyLock::new(|| ('\0'..'\u{800}').map(folded).collect());
    match c {
        '\0'..='\x7F' => ASCII_BYTES[c as usize],
        '\u{80}'..'\u{800}' => ALPHABETS[c as usize],
        // The scripts of India and of East Asia have no case.
        '\u{800}'..'\u{10A0}' | '\u{2E00}'..'\u{A640}' | '\u{AC00}'..='\u{D7FF}' => c as u8 | 0x80,
        _ => folded(c),
    }
}

/// Patterns and texts go through the same function, so no answer depends on its version of Unicode.
fn folded(c: char) -> u8 {
    let mut upper = c.to_uppercase();
    let upper = upper.next().filter(|_| upper.len() == 0).unwrap_or(c);
    let lower = upper.to_lowercase().next().unwrap_or(upper);
    ASCII_BYTES.get(lower as usize).copied().unwrap_or(lower as u8 | 0x80)
}

/// The different bytes of the characters of `set`, if it is small.
pub(super) fn bytes_of(set: &CharSet) -> Option<SmallVec<[u8; SMALL_SET]>> {
    let mut bytes = SmallVec::new();
    for (count, byte) in set.chars().map(byte_of).enumerate() {
        if count == SMALL_SET {
            return None;
        } else if !bytes.contains(&byte) {
            bytes.push(byte);
        }
    }
    Some(bytes)
}
