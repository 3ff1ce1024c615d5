//! The pass before parsing.
//!
//! Java turns `\Q..\E` into escaped text before it knows what surrounds it, so a quotation works in
//! a class, a comment or a name, and an empty one vanishes. Under `CANON_EQ` the same goes for
//! composing the text between brackets.

use std::borrow::Cow;

use polyrex_ir::Span;
use polyrex_unicode::nfc;

use crate::composition;
use crate::flags::Flags;

/// The text that the grammar reads.
pub(crate) struct Source<'a> {
    pub text: Cow<'a, str>,
    /// Where each byte, and then the end, stood in the pattern. Empty if `text` is the pattern.
    pub origins: Vec<Span>,
}

impl Source<'_> {
    pub fn new(pattern: &str, flags: Flags) -> Source<'_> {
        let composes = flags.canonical_text && !pattern.is_ascii();
        if flags.literal || !(composes || pattern.contains(r"\Q")) {
            return Source { text: pattern.into(), origins: Vec::new() };
        }
        let mut source = Source { text: Cow::default(), origins: Vec::new() };
        let (mut offset, mut open_brackets) = (0, 0_usize);
        while let Some(c) = pattern[offset..].chars().next() {
            let rest = &pattern[offset..];
            if rest.starts_with(r"\Q") {
                offset = source.push_quotation(pattern, offset + 2);
                continue;
            }
            let width = if c == '\\' { 2 } else { 1 };
            let mut unit = &rest[..rest.chars().take(width).map(char::len_utf8).sum()];
            match c {
                '[' => open_brackets += 1,
                ']' => open_brackets = open_brackets.saturating_sub(1),
                _ => {}
            }
            if composes && open_brackets > 0 && c != '\\' {
                unit = composition::first_segment(rest);
                source.push(&String::from_iter(nfc(unit.chars())), offset, unit.len());
            } else {
                source.push(unit, offset, unit.len());
            }
            offset += unit.len();
        }
        source.origins.push(Span::new(offset, offset));
        source
    }

    /// Escapes the quoted text that begins at `start`, and returns the offset after its `\E`.
    fn push_quotation(&mut self, pattern: &str, start: usize) -> usize {
        let quoted = pattern[start..].split(r"\E").next().unwrap_or_default();
        for (index, c) in quoted.char_indices() {
            let prefix = match c {
                // In hexadecimal, so that the digit cannot lengthen an escape such as `\1`.
                '0'..='9' if index == 0 => r"\x3",
                _ if c.is_ascii() && !c.is_ascii_alphanumeric() => r"\",
                _ => "",
            };
            self.push(prefix, start + index, c.len_utf8());
            self.push(c.encode_utf8(&mut [0; 4]), start + index, c.len_utf8());
        }
        (start + quoted.len() + 2).min(pattern.len())
    }

    /// Appends `text`, which stands for the `len` bytes of the pattern at `offset`.
    fn push(&mut self, text: &str, offset: usize, len: usize) {
        self.text.to_mut().push_str(text);
        self.origins.resize(self.text.len(), Span::new(offset, offset + len));
    }
}
