//! Tells an encoding from the first bytes of a file.

use std::str::Utf8Error;

use anyhow::{Result, bail};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::Codec;

const UTF_32_MARKS: [&[u8]; 2] = [b"\xFF\xFE\0\0", b"\0\0\xFE\xFF"];

/// How much of a file a guess looks at.
const SAMPLE_BYTES: usize = 4096;

/// Whether `head` may yet turn out to be a byte-order mark.
pub(crate) fn may_become_mark(head: &[u8]) -> bool {
    let mut marks = UTF_32_MARKS.into_iter().chain([&b"\xEF\xBB\xBF"[..], b"\xFE\xFF"]);
    marks.any(|mark| mark.len() > head.len() && mark.starts_with(head))
}

/// The encoding that a byte-order mark names, and the length of the mark.
pub(crate) fn byte_order_mark(head: &[u8]) -> Result<Option<(Codec, usize)>> {
    if UTF_32_MARKS.iter().any(|mark| head.starts_with(mark)) {
        bail!("UTF-32 is not supported; convert it with `iconv -f UTF-32 -t UTF-8`");
    }
    Ok(Encoding::for_bom(head).map(|(encoding, len)| (Codec::Whatwg(encoding), len)))
}

/// The UTF-16 that `head` is in, if the evidence is strong.
///
/// Zero bytes alone prove little. `git log -z` ends each record with LF and NUL, which is a line
/// feed in UTF-16LE, and any two ASCII letters are a valid unit, most often a Chinese character.
pub(crate) fn guess_utf16(head: &[u8]) -> Option<Codec> {
    let sample = &head[..head.len().min(SAMPLE_BYTES)];
    if !sample.contains(&0) || sample.len() % 2 == 1 {
        return None;
    }
    let units = |read: fn([u8; 2]) -> u16| sample.as_chunks().0.iter().copied().map(read).collect();
    let orders: [(_, Vec<u16>); 2] =
        [(UTF_16LE, units(u16::from_le_bytes)), (UTF_16BE, units(u16::from_be_bytes))];
    let evident = orders.into_iter().find(|(_, units)| is_evident(units, sample));
    evident.map(|(encoding, _)| Codec::Whatwg(encoding))
}

fn is_utf8(sample: &[u8]) -> bool {
    let is_cut_short =
        |error: Utf8Error| error.error_len().is_none() && sample.len() == SAMPLE_BYTES;
    str::from_utf8(sample).err().is_none_or(is_cut_short)
}

fn is_ascii_text(byte: u8) -> bool {
    byte.is_ascii_graphic() || byte.is_ascii_whitespace()
}

fn is_evident(units: &[u16], sample: &[u8]) -> bool {
    // The sample may end inside a surrogate pair.
    let units = match units {
        [whole @ .., 0xD800..0xDC00] => whole,
        _ => units,
    };
    let is_text = |c: char| !c.is_control() || c.is_whitespace() || c == '\x1B';
    if !char::decode_utf16(units.iter().copied()).all(|c| c.is_ok_and(is_text)) {
        return false;
    }
    let count = |test: &dyn Fn(u16) -> bool| units.iter().filter(|&&unit| test(unit)).count();
    let line_ends = count(&|unit| matches!(unit, 0x0A | 0x0D));
    let characters = units.len() - line_ends;
    // For the alphabets, the high byte is zero or a control that text does not have. Those of India
    // have a tab or a line break there, so they count only beside other controls.
    let has_controls = sample.iter().any(|byte| matches!(byte, 1..=8 | 0x0E..=0x1A));
    let alphabets_end = if has_controls { 0x1100 } else { 0x900 };
    let alphabetic = count(&|unit| unit < alphabets_end) - line_ends;
    // `a NUL b NUL c NUL` is as likely a list from `find -print0`, so a short text needs a line end.
    let is_enough =
        alphabetic >= 32 || line_ends > 0 && characters > 0 && alphabetic + line_ends >= 4;
    if is_utf8(sample) {
        return is_enough && 10 * alphabetic >= 9 * characters;
    }
    // Up to half the characters of Chinese or Japanese read as ASCII; in a Latin code page most do.
    let ascii_pairs = count(&|unit| unit.to_be_bytes().into_iter().all(is_ascii_text));
    let zero_low_bytes = count(&|unit| unit & 0xFF == 0);
    is_enough && 3 * ascii_pairs < 2 * characters && zero_low_bytes <= alphabetic + line_ends
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn utf16_is_recognised_in_any_script() {
        let texts = [
            "foo\n",
            "one café\r\nTwo 22\r\n",
            "a line that is long enough to tell without any end",
            "Привет, мир\n",
            "名称,数量\n苹果,3\n香蕉,12\n",
            "これは日本語の文です。\r\n二行目です。\r\n",
            "नमस्ते कमल\n",
            "😀 smile\n",
        ];
        for text in texts {
            let guess = |bytes: fn(u16) -> [u8; 2]| {
                let head: Vec<u8> = text.encode_utf16().flat_map(bytes).collect();
                guess_utf16(&head).map(Codec::name)
            };
            assert_eq!(guess(u16::to_le_bytes).as_deref(), Some("UTF-16LE"), "{text}");
            assert_eq!(guess(u16::to_be_bytes).as_deref(), Some("UTF-16BE"), "{text}");
        }
    }

    /// Records with NUL between them, at every alignment.
    #[test]
    fn text_with_zero_bytes_is_not_taken_for_utf16() {
        let mut rng = fastrand::Rng::with_seed(1);
        let words = ["foo", "barx", "commit 12ab", "./a/b.c", "café", "x\x1Fyz", "\x1B[1mbold"];
        for _ in 0..20_000 {
            let separator = rng.choice(["\n\0", "\0\n", "\0", "\r\n\0", "\n\0\n\0"]).unwrap();
            let count = rng.usize(1..12);
            let text: String =
                (0..count).flat_map(|_| [rng.choice(words).unwrap(), separator]).collect();
            assert!(guess_utf16(text.as_bytes()).is_none(), "{text:?}");
        }
        let others: [&[u8]; 4] = [
            b"a\0b\0c\0",
            b"\n\0\n\0\n\0\n\0",
            b"un caf\xE9 noir\n\0",
            "日本\n\0語語\n\0".as_bytes(),
        ];
        for head in others {
            assert!(guess_utf16(&head.repeat(4)).is_none(), "{head:?}");
        }
    }
}
