//! Converts between a file's encoding and UTF-8.

mod detect;
mod labels;

use std::borrow::Cow;

use anyhow::{Context, Result, ensure};
use encoding_rs::{DecoderResult, Encoding, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE};
use oem_cp::code_table_type::TableType;

pub(crate) use detect::{byte_order_mark, guess_utf16, may_become_mark};
pub(crate) use labels::Label;

/// Stands for bytes that could not be decoded. It is not UTF-8, so no pattern matches it.
const UNDECODED: u8 = 0xFF;

/// An encoding.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Codec {
    /// One of the WHATWG Encoding Standard's.
    Whatwg(&'static Encoding),
    /// A DOS code page: its number, and the characters of the bytes beyond ASCII.
    Dos(u16, &'static TableType),
    /// A name that people also give to files in a Windows code page that extends it. It is read as
    /// the extension, but the bytes from 0x80 to `last_added` are never written.
    Subset { name: &'static str, extension: &'static Encoding, last_added: u8 },
}

impl Codec {
    pub(crate) const UTF_8: Codec = Codec::Whatwg(UTF_8);

    /// The usual name of the encoding that it reads.
    pub(crate) fn name(self) -> Cow<'static, str> {
        match self {
            Codec::Whatwg(encoding) | Codec::Subset { extension: encoding, .. } => {
                encoding.name().into()
            }
            Codec::Dos(number, _) => format!("cp{number}").into(),
        }
    }

    fn is(self, encoding: &'static Encoding) -> bool {
        matches!(self, Codec::Whatwg(own) if own == encoding)
    }

    /// Whether text in it needs no converting.
    pub(crate) fn is_utf8(self) -> bool {
        self.is(UTF_8)
    }

    /// Whether a character's bytes depend on what came before, so that none can be replaced alone.
    pub(crate) fn is_stateful(self) -> bool {
        self.is(ISO_2022_JP)
    }

    /// The offset after the last `terminator` of `raw`, which starts at a whole unit.
    pub(crate) fn last_line_end(self, raw: &[u8], terminator: u8) -> Option<usize> {
        match self.utf16_bytes() {
            Some(bytes) => {
                let wanted = bytes(terminator.into());
                raw.as_chunks().0.iter().rposition(|&unit| unit == wanted).map(|at| 2 * at + 2)
            }
            None => memchr::memrchr(terminator, raw).map(|at| at + 1),
        }
    }

    /// The length of the first character of `raw`, and of what a [`Decoder`] makes of it.
    pub(crate) fn first_character(self, raw: &[u8]) -> (usize, usize) {
        let encoding = match self {
            Codec::Whatwg(encoding) | Codec::Subset { extension: encoding, .. } => encoding,
            Codec::Dos(_, table) => {
                return (1, table.decode_char_checked(raw[0]).map_or(1, char::len_utf8));
            }
        };
        let utf16 = |unit: u16| char::from_u32(unit.into()).map(|c| (2, c.len_utf8()));
        let common = match *raw {
            [low, high, ..] if encoding == UTF_16LE => utf16(u16::from_le_bytes([low, high])),
            [high, low, ..] if encoding == UTF_16BE => utf16(u16::from_be_bytes([high, low])),
            [0..0x80, ..] if encoding.is_ascii_compatible() => Some((1, 1)),
            _ => None,
        };
        common.unwrap_or_else(|| {
            let mut decoder = encoding.new_decoder_without_bom_handling();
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

    /// The UTF-8 `text` in this encoding, as bytes that decode to the same text again.
    pub(crate) fn encode(self, text: &[u8]) -> Result<Cow<'_, [u8]>> {
        if self.is_utf8() || text.is_empty() {
            return Ok(text.into());
        }
        let invalid = || format!("a replacement holds bytes that are not {}", self.name());
        let text = str::from_utf8(text).ok().with_context(invalid)?;
        if let Some(bytes) = self.utf16_bytes() {
            return Ok(text.encode_utf16().flat_map(bytes).collect());
        }
        let unwritable =
            |name: &str| format!("the replacement \"{text}\" cannot be written in {name}");
        let bytes = match self {
            Codec::Whatwg(encoding) | Codec::Subset { extension: encoding, .. } => {
                // The encoders write look-alikes for a few characters, such as `\` for `¥`.
                let bytes = encoding.encode(text).0;
                (encoding.decode_without_bom_handling(&bytes).0 == text).then_some(bytes)
            }
            Codec::Dos(_, table) => {
                let byte =
                    |c| (0..=u8::MAX).find(|&byte| table.decode_char_checked(byte) == Some(c));
                text.chars().map(byte).collect()
            }
        };
        let bytes = bytes.with_context(|| unwritable(&self.name()))?;
        if let Codec::Subset { name, extension, last_added } = self {
            ensure!(
                !bytes.iter().any(|byte| (0x80..=last_added).contains(byte)),
                "{}; --encoding {} allows it",
                unwritable(name),
                extension.name()
            );
        }
        Ok(bytes)
    }

    fn utf16_bytes(self) -> Option<fn(u16) -> [u8; 2]> {
        if self.is(UTF_16LE) {
            Some(u16::to_le_bytes)
        } else {
            self.is(UTF_16BE).then_some(u16::to_be_bytes)
        }
    }
}

/// Decodes the blocks of one file, in order.
#[derive(Default)]
pub(crate) struct Decoder {
    buffer: Vec<u8>,
    /// A stateful encoding's decoder, since a shift can last from one block to the next.
    unfinished: Option<encoding_rs::Decoder>,
}

impl Decoder {
    /// The whole lines `raw` as UTF-8.
    pub(crate) fn decode<'a>(&'a mut self, codec: Codec, mut raw: &'a [u8]) -> &'a [u8] {
        let encoding = match codec {
            _ if codec.is_utf8() => return raw,
            Codec::Whatwg(encoding) | Codec::Subset { extension: encoding, .. } => encoding,
            Codec::Dos(_, table) => return self.decode_by_table(table, raw),
        };
        let goes_on = codec.is_stateful() && raw.ends_with(b"\n");
        let mut decoder =
            self.unfinished.take().unwrap_or_else(|| encoding.new_decoder_without_bom_handling());
        let (buffer, mut len) = (&mut self.buffer, 0);
        loop {
            // No byte grows to more than three, and the decoder wants room for one character.
            buffer.resize(buffer.len().max(len + 3 * raw.len() + 8), 0);
            let (result, read, written) =
                decoder.decode_to_utf8_without_replacement(raw, &mut buffer[len..], !goes_on);
            raw = &raw[read..];
            len += written;
            match result {
                DecoderResult::InputEmpty => break,
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(..) => {
                    buffer[len] = UNDECODED;
                    len += 1;
                }
            }
        }
        self.unfinished = goes_on.then_some(decoder);
        &buffer[..len]
    }

    fn decode_by_table(&mut self, table: &TableType, raw: &[u8]) -> &[u8] {
        self.buffer.clear();
        for &byte in raw {
            match table.decode_char_checked(byte) {
                Some(c) => self.buffer.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
                None => self.buffer.push(UNDECODED),
            }
        }
        &self.buffer
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn codec(name: &str) -> Codec {
        name.parse::<Label>().unwrap().codec
    }

    #[test]
    fn characters_are_measured_as_they_are_decoded() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut whole, mut part) = (Decoder::default(), Decoder::default());
        for name in "utf-16le utf-16be sjis euc-jp euc-kr gb18030 big5 cp1253 cp857".split(' ') {
            let codec = codec(name);
            for _ in 0..5000 {
                let mut byte = || rng.choice([rng.clone().u8(..), 0, b'1', 0x81, 0x8F, 0xD8, 0xDC]);
                let raw: Vec<u8> = (0..9).filter_map(|_| byte()).collect();
                let (mut rest, mut pieces) = (&raw[..], Vec::new());
                while !rest.is_empty() {
                    let (raw_len, decoded_len) = codec.first_character(rest);
                    pieces.extend_from_slice(&part.decode(codec, rest)[..decoded_len]);
                    rest = &rest[raw_len..];
                }
                assert_eq!(pieces, whole.decode(codec, &raw), "{name} {raw:X?}");
            }
        }
    }

    #[test]
    fn what_is_written_reads_back_the_same() {
        let mut decoder = Decoder::default();
        for name in ["sjis", "euc-jp", "gbk", "gb18030", "cp1252", "cp437"] {
            let (codec, mut written) = (codec(name), 0);
            for c in ('\0'..'\u{2600}').chain('\u{E700}'..'\u{E900}').map(String::from) {
                if let Ok(bytes) = codec.encode(c.as_bytes()) {
                    assert_eq!(decoder.decode(codec, &bytes), c.as_bytes(), "{name}");
                    written += 1;
                }
            }
            assert!(written > 200, "{name}");
        }
    }
}
