//! Tells a file's encoding, and converts between it and UTF-8.

use std::borrow::Cow;

use anyhow::{Context, Result, bail, ensure};
use encoding_rs::{DecoderResult, Encoding, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE};

/// Stands for bytes that could not be decoded. It is not UTF-8, so no pattern matches it.
const UNDECODED: u8 = 0xFF;

const UTF_32_MARKS: [&[u8]; 2] = [b"\xFF\xFE\0\0", b"\0\0\xFE\xFF"];

/// An encoding.
#[derive(Clone, Copy, Debug)]
pub struct Codec(&'static Encoding);

impl Codec {
    pub(crate) const UTF_8: Codec = Codec(UTF_8);

    pub(crate) fn new(encoding: &'static Encoding) -> Codec {
        Codec(encoding)
    }

    /// Its usual name.
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// Whether text in it needs no converting.
    pub fn is_utf8(self) -> bool {
        self.0 == UTF_8
    }

    /// Whether `head` may yet turn out to be a byte-order mark.
    pub(crate) fn needs_more_to_tell(head: &[u8]) -> bool {
        let mut marks = UTF_32_MARKS.into_iter().chain([&b"\xEF\xBB\xBF"[..], b"\xFE\xFF"]);
        marks.any(|mark| mark.len() > head.len() && mark.starts_with(head))
    }

    /// The encoding that a byte-order mark names, and the length of the mark.
    pub(crate) fn from_mark(head: &[u8]) -> Result<Option<(Codec, usize)>> {
        if UTF_32_MARKS.iter().any(|mark| head.starts_with(mark)) {
            bail!("UTF-32 is not supported; convert it with `iconv -f UTF-32 -t UTF-8`");
        }
        Ok(Encoding::for_bom(head).map(|(encoding, len)| (Codec(encoding), len)))
    }

    /// The UTF-16 in which `head` is plausible text, if the zero bytes in it say that it is not
    /// text as it stands.
    pub(crate) fn unmarked_utf16(head: &[u8]) -> Option<Codec> {
        let head = &head[..head.len().min(4096)];
        if head.len() < 4 || !head.contains(&0) {
            return None;
        }
        let is_plausible = |&encoding: &&'static Encoding| {
            let text = encoding.decode_without_bom_handling(head).0;
            // The head may end inside a character.
            let text = text.trim_end_matches(char::REPLACEMENT_CHARACTER);
            let is_odd = |c: char| c.is_control() && !c.is_whitespace() || c == '\u{FFFD}';
            let ascii = text.bytes().filter(u8::is_ascii).count();
            !text.contains(is_odd) && (text.contains('\n') || 4 * ascii > head.len())
        };
        [UTF_16LE, UTF_16BE].into_iter().find(is_plausible).map(Codec)
    }

    /// The offset after the last line feed of `raw`, which starts at a whole unit.
    pub(crate) fn last_line_end(self, raw: &[u8]) -> Option<usize> {
        match self.utf16_bytes() {
            Some(bytes) => {
                let line_feed = bytes(b'\n'.into());
                raw.as_chunks().0.iter().rposition(|&unit| unit == line_feed).map(|at| 2 * at + 2)
            }
            None => memchr::memrchr(b'\n', raw).map(|at| at + 1),
        }
    }

    /// `raw` as UTF-8, written to `buffer` if it needs converting.
    pub(crate) fn decode<'a>(self, mut raw: &'a [u8], buffer: &'a mut Vec<u8>) -> &'a [u8] {
        if self.is_utf8() {
            return raw;
        }
        let mut decoder = self.0.new_decoder_without_bom_handling();
        let mut len = 0;
        loop {
            // No byte grows to more than three, and the decoder wants room for one character.
            buffer.resize(buffer.len().max(len + 3 * raw.len() + 8), 0);
            let (result, read, written) =
                decoder.decode_to_utf8_without_replacement(raw, &mut buffer[len..], true);
            raw = &raw[read..];
            len += written;
            match result {
                DecoderResult::InputEmpty => return &buffer[..len],
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(..) => {
                    buffer[len] = UNDECODED;
                    len += 1;
                }
            }
        }
    }

    /// Whether a character's bytes depend on what came before, so that none can be replaced alone.
    pub(crate) fn is_stateful(self) -> bool {
        self.0 == ISO_2022_JP
    }

    /// How many bytes at the start of `raw` decode to `text_len` bytes of UTF-8.
    pub(crate) fn raw_len(self, raw: &[u8], text_len: usize) -> Result<usize> {
        if self.is_utf8() {
            return Ok(text_len);
        }
        let (mut read, mut written) = (0, 0);
        while written < text_len && read < raw.len() {
            let (raw_len, decoded_len) = self.first_character(&raw[read..]);
            read += raw_len;
            written += decoded_len;
        }
        ensure!(written == text_len, "a match cuts a {} character in two", self.name());
        Ok(read)
    }

    /// The length of the first character of `raw`, and of what [`Codec::decode`] makes of it.
    fn first_character(self, raw: &[u8]) -> (usize, usize) {
        let utf16 = |unit: u16| char::from_u32(unit.into()).map(|c| (2, c.len_utf8()));
        let common = match *raw {
            [low, high, ..] if self.0 == UTF_16LE => utf16(u16::from_le_bytes([low, high])),
            [high, low, ..] if self.0 == UTF_16BE => utf16(u16::from_be_bytes([high, low])),
            [0..0x80, ..] if self.0.is_ascii_compatible() => Some((1, 1)),
            _ => None,
        };
        common.unwrap_or_else(|| {
            let mut decoder = self.0.new_decoder_without_bom_handling();
            for len in 1..=raw.len() {
                let (byte, is_last) = (&raw[len - 1..len], len == raw.len());
                match decoder.decode_to_utf8_without_replacement(byte, &mut [0; 16], is_last) {
                    (DecoderResult::Malformed(bad, _), ..) => return (bad.into(), 1),
                    (_, _, 0) => {}
                    (_, _, written) => return (len, written),
                }
            }
            (raw.len(), 0)
        })
    }

    /// The UTF-8 `text` in this encoding.
    pub(crate) fn encode(self, text: &[u8]) -> Result<Cow<'_, [u8]>> {
        if self.is_utf8() {
            return Ok(text.into());
        }
        let invalid = || format!("a replacement holds bytes that are not {}", self.name());
        let text = str::from_utf8(text).ok().with_context(invalid)?;
        if let Some(bytes) = self.utf16_bytes() {
            return Ok(text.encode_utf16().flat_map(bytes).collect());
        }
        let (bytes, _, has_unmappable) = self.0.encode(text);
        ensure!(!has_unmappable, "the replacement \"{text}\" cannot be written in {}", self.name());
        Ok(bytes)
    }

    fn utf16_bytes(self) -> Option<fn(u16) -> [u8; 2]> {
        match self.0 {
            encoding if encoding == UTF_16LE => Some(u16::to_le_bytes),
            encoding if encoding == UTF_16BE => Some(u16::to_be_bytes),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::{BIG5, EUC_JP, EUC_KR, GB18030, SHIFT_JIS, WINDOWS_1253};

    use super::*;

    #[test]
    fn characters_are_measured_as_they_are_decoded() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut whole, mut part) = (Vec::new(), Vec::new());
        for encoding in [UTF_16LE, UTF_16BE, SHIFT_JIS, EUC_JP, EUC_KR, GB18030, BIG5, WINDOWS_1253]
        {
            let codec = Codec(encoding);
            for _ in 0..5000 {
                let mut byte = || rng.choice([rng.clone().u8(..), 0, b'1', 0x81, 0x8F, 0xD8, 0xDC]);
                let raw: Vec<u8> = (0..9).filter_map(|_| byte()).collect();
                let (mut rest, mut pieces) = (&raw[..], Vec::new());
                while !rest.is_empty() {
                    let (raw_len, decoded_len) = codec.first_character(rest);
                    pieces.extend_from_slice(&codec.decode(rest, &mut part)[..decoded_len]);
                    rest = &rest[raw_len..];
                }
                assert_eq!(pieces, codec.decode(&raw, &mut whole), "{encoding:?} {raw:X?}");
            }
        }
    }
}
