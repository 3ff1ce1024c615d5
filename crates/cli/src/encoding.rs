//! Tells a file's encoding, and converts between it and UTF-8.

use anyhow::{Result, bail};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// Stands for bytes that could not be decoded. It is not UTF-8, so no pattern matches it.
const UNDECODED: u8 = 0xFF;

const UTF_32_MARKS: [&[u8]; 2] = [b"\xFF\xFE\0\0", b"\0\0\xFE\xFF"];

/// An encoding.
#[derive(Clone, Copy, Debug)]
pub struct Codec(&'static Encoding);

impl Codec {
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

    fn utf16_bytes(self) -> Option<fn(u16) -> [u8; 2]> {
        match self.0 {
            encoding if encoding == UTF_16LE => Some(u16::to_le_bytes),
            encoding if encoding == UTF_16BE => Some(u16::to_be_bytes),
            _ => None,
        }
    }
}
