//! The text being searched, read as characters.

use std::ops::Range;

use polyrex_ir::{Pattern, Symbol, utf16};

/// How bytes stand for characters. Where a text and a pattern differ, the later one here applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Encoding {
    /// UTF-8 that is known to be valid.
    Utf8,
    /// UTF-8, except that a byte of no valid sequence is a unit of its own that no set contains.
    Utf8WithErrors,
    /// As `Utf8WithErrors`, but a character of four bytes is two units of two bytes each: its
    /// [surrogates](polyrex_ir::utf16).
    CodeUnits,
    /// Each byte is the character of that number.
    SingleByte,
}

impl Encoding {
    /// How `pattern` reads a text.
    pub(crate) fn of(pattern: &Pattern, single_byte: bool) -> Encoding {
        match (single_byte, pattern.rules.counts_code_units) {
            (true, _) => Encoding::SingleByte,
            (false, true) => Encoding::CodeUnits,
            (false, false) => Encoding::Utf8,
        }
    }

    /// Whether a loop that takes every character may still have to stop at a byte beyond ASCII.
    #[inline(always)]
    pub(crate) fn needs_decoding(self) -> bool {
        matches!(self, Encoding::Utf8WithErrors | Encoding::CodeUnits)
    }
}

/// A haystack.
#[derive(Clone, Copy, Debug)]
pub struct Text<'h> {
    /// The contents.
    pub bytes: &'h [u8],
    /// How to read them.
    pub encoding: Encoding,
}

/// A character, or an invalid byte, and its width in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unit {
    /// `None` for an invalid byte.
    pub char: Option<char>,
    /// The number of bytes.
    pub len: usize,
}

impl From<Unit> for Symbol {
    #[inline]
    fn from(unit: Unit) -> Symbol {
        unit.char.map_or(Symbol::Invalid, Symbol::Char)
    }
}

const INVALID: Unit = Unit { char: None, len: 1 };

/// The bytes of a surrogate in [`Encoding::CodeUnits`].
pub(crate) const HALF: usize = 2;

impl<'h> Text<'h> {
    /// The length in bytes.
    #[inline]
    pub fn len(&self) -> usize {
        self.bytes.len()
    }

    /// Whether there are no bytes.
    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// The unit that starts at `at`, or `None` at the end.
    #[inline]
    pub fn unit_after(&self, at: usize) -> Option<Unit> {
        let &byte = self.bytes.get(at)?;
        if byte.is_ascii() || self.encoding == Encoding::SingleByte {
            return Some(Unit { char: Some(byte.into()), len: 1 });
        }
        if self.encoding == Encoding::CodeUnits
            && let Some(half) = self.half_at(at)
        {
            return Some(half);
        }
        Some(decode(&self.bytes[at..]))
    }

    /// The unit that ends at `at`, or `None` at the start.
    #[inline]
    pub fn unit_before(&self, at: usize) -> Option<Unit> {
        let &byte = self.bytes.get(at.wrapping_sub(1))?;
        if byte.is_ascii() || self.encoding == Encoding::SingleByte {
            return Some(Unit { char: Some(byte.into()), len: 1 });
        }
        if self.encoding == Encoding::CodeUnits
            && let Some(half) = at.checked_sub(HALF).and_then(|start| self.half_at(start))
        {
            return Some(half);
        }
        let start = self.lead_byte_at_or_before(at - 1);
        let unit = decode(&self.bytes[start..at]);
        Some(if start + unit.len == at { unit } else { INVALID })
    }

    /// The start of the unit that holds the byte at `at`; `at` itself at the end of the text.
    #[inline]
    pub fn unit_start(&self, at: usize) -> usize {
        if at == 0 || !self.bytes.get(at).is_some_and(|&byte| is_continuation(byte)) {
            return at;
        }
        let start = self.lead_byte_at_or_before(at);
        match self.unit_after(start) {
            Some(unit) if start + unit.len > at => start,
            _ if self.encoding == Encoding::CodeUnits && self.half_at(at - 1).is_some() => at - 1,
            _ => at,
        }
    }

    /// Whether `at` lies between two units or at an end.
    #[inline]
    pub fn is_boundary(&self, at: usize) -> bool {
        at <= self.len() && self.unit_start(at) == at
    }

    /// The same text, with no place inside a character counting as a boundary.
    #[inline]
    pub(crate) fn in_whole_characters(self) -> Text<'h> {
        match self.encoding {
            Encoding::CodeUnits => Text { encoding: Encoding::Utf8WithErrors, ..self },
            _ => self,
        }
    }

    /// The least range of whole characters that holds `range`, whose ends lie between units.
    #[cold]
    pub(crate) fn widen(&self, range: Range<usize>) -> Range<usize> {
        let whole = self.in_whole_characters();
        let end = range.end + if whole.is_boundary(range.end) { 0 } else { HALF };
        whole.unit_start(range.start)..end
    }

    /// The surrogate that starts at `at`, if one does.
    #[inline(never)]
    fn half_at(&self, at: usize) -> Option<Unit> {
        let is_low = is_continuation(*self.bytes.get(at)?);
        let start = if is_low { at.checked_sub(HALF)? } else { at };
        let halves = utf16::halves(decode(&self.bytes[start..]).char?)?;
        Some(Unit { char: Some(halves[usize::from(is_low)]), len: HALF })
    }

    /// The characters from `from` up to `to` or the first invalid byte.
    pub(crate) fn chars(self, from: usize, to: usize) -> Chars<'h> {
        Chars { text: self, at: from, to }
    }

    #[inline]
    fn lead_byte_at_or_before(&self, mut at: usize) -> usize {
        let earliest = at.saturating_sub(3);
        while at > earliest && is_continuation(self.bytes[at]) {
            at -= 1;
        }
        at
    }
}

impl<'h> From<&'h str> for Text<'h> {
    fn from(text: &'h str) -> Text<'h> {
        Text { bytes: text.as_bytes(), encoding: Encoding::Utf8 }
    }
}

/// Characters of a [`Text`], with the offset that they have reached.
pub(crate) struct Chars<'h> {
    text: Text<'h>,
    pub(crate) at: usize,
    to: usize,
}

impl Iterator for Chars<'_> {
    type Item = char;

    fn next(&mut self) -> Option<char> {
        let unit = self.text.unit_after(self.at).filter(|_| self.at < self.to)?;
        let c = unit.char?;
        self.at += unit.len;
        Some(c)
    }
}

#[inline]
pub(crate) fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// Decodes the sequence of two to four bytes at the start of `bytes`.
#[inline]
fn decode(bytes: &[u8]) -> Unit {
    let bits = |byte: u8| u32::from(byte & 0x3F);
    let (value, len, least) = match *bytes {
        [a @ 0xC0..=0xDF, b @ 0x80..=0xBF, ..] => (bits(a & 0x1F) << 6 | bits(b), 2, 0x80),
        [a @ 0xE0..=0xEF, b @ 0x80..=0xBF, c @ 0x80..=0xBF, ..] => {
            (bits(a & 0x0F) << 12 | bits(b) << 6 | bits(c), 3, 0x800)
        }
        [a @ 0xF0..=0xF7, b @ 0x80..=0xBF, c @ 0x80..=0xBF, d @ 0x80..=0xBF, ..] => {
            (bits(a & 0x07) << 18 | bits(b) << 12 | bits(c) << 6 | bits(d), 4, 0x10000)
        }
        _ => return INVALID,
    };
    match char::from_u32(value) {
        Some(c) if value >= least => Unit { char: Some(c), len },
        _ => INVALID,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_directions_agree_with_the_standard_library() {
        let pool = [b'a', 0x80, 0x9F, 0xA0, 0xBF, 0xC0, 0xC3, 0xE0, 0xED, 0xF0, 0xF4, 0xFF];
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let bytes: Vec<u8> = (0..6).map(|_| pool[rng.usize(..pool.len())]).collect();
            let text = Text { bytes: &bytes, encoding: Encoding::Utf8WithErrors };
            let mut at = 0;
            for chunk in bytes.utf8_chunks() {
                let valid =
                    chunk.valid().chars().map(|c| Unit { char: Some(c), len: c.len_utf8() });
                for unit in valid.chain(chunk.invalid().iter().map(|_| INVALID)) {
                    assert_eq!(text.unit_after(at), Some(unit), "{bytes:x?}");
                    assert_eq!(text.unit_before(at + unit.len), Some(unit), "{bytes:x?}");
                    assert!((at..at + unit.len).all(|inside| text.unit_start(inside) == at));
                    at += unit.len;
                }
            }
        }
    }
}
