use std::ops::{BitOr, BitOrAssign, RangeInclusive};

use polyrex_ir::{CharSet, End, First, Node};
use smallvec::SmallVec;

use crate::Encoding;

/// A set of bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ByteSet([u64; 4]);

/// What may stand at each byte of a run of text.
pub(crate) type Shape = SmallVec<[ByteSet; 4]>;

impl ByteSet {
    pub(crate) const ALL: ByteSet = ByteSet([u64::MAX; 4]);

    #[inline(always)]
    pub(crate) fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte >> 6)] >> (byte & 63) & 1 == 1
    }

    pub(crate) fn insert_range(&mut self, range: RangeInclusive<u8>) {
        let (first, end) = (u32::from(*range.start()), u32::from(*range.end()) + 1);
        let below =
            |bound: u32, word: u32| !u64::MAX.unbounded_shl(bound.saturating_sub(64 * word));
        for (word, bits) in (0..).zip(&mut self.0) {
            *bits |= below(end, word) & !below(first, word);
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub(crate) fn is_disjoint(&self, other: &ByteSet) -> bool {
        self.0.iter().zip(other.0).all(|(a, b)| a & b == 0)
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = u8> {
        (0u8..4).flat_map(move |word| {
            let rest = |bits: &u64| Some(bits & bits.wrapping_sub(1));
            std::iter::successors(Some(self.0[usize::from(word)]), rest)
                .take_while(|&bits| bits != 0)
                .map(move |bits| word * 64 + bits.trailing_zeros() as u8)
        })
    }

    /// The bytes with which `node` can start, with `follow` after it. `of_reference` gives those of a
    /// backreference or a call. Throughout, `None` is what might consume nothing, or is not known.
    pub(crate) fn first_bytes(
        node: &Node,
        follow: Option<ByteSet>,
        encoding: Encoding,
        of_reference: impl Fn(&Node) -> Option<ByteSet>,
    ) -> Option<ByteSet> {
        let mut bytes = Some(ByteSet::default());
        let mut add = |first: First<'_>| {
            let more = match first {
                First::Set(set) => Some(ByteSet::first_bytes_of(set, encoding)),
                First::TextEdge => None,
                First::Opaque(node) => of_reference(node),
            };
            bytes = bytes.zip(more).map(|(bytes, more)| bytes | more);
        };
        let may_pass = node.visit_first_with(End::Front, &mut add, false);
        if may_pass { Some(bytes? | follow?) } else { bytes }
    }

    /// The bytes with which the members of `set` start, and perhaps other lead bytes between them.
    pub(crate) fn first_bytes_of(set: &CharSet, encoding: Encoding) -> ByteSet {
        let single_byte = encoding == Encoding::SingleByte;
        let last_narrow = if single_byte { '\u{FF}' } else { '\x7F' };
        let lead = |c: char| c.encode_utf8(&mut [0; 4]).as_bytes()[0];
        let (mut bytes, ranges) = (ByteSet::default(), set.ranges());
        for &(first, last) in ranges.iter().take_while(|range| range.0 <= last_narrow) {
            bytes.insert_range(first as u8..=last.min(last_narrow) as u8);
        }
        let wide = &ranges[ranges.partition_point(|range| range.1 <= last_narrow)..];
        if let (Some(first), Some(last), false) = (wide.first(), wide.last(), single_byte) {
            bytes.insert_range(lead(first.0.max('\u{80}'))..=lead(last.1));
            if encoding == Encoding::CodeUnits && last.1.len_utf16() == 2 {
                bytes.insert_range(0x80..=0xBF);
                bytes.insert_range(0xF0..=0xF4);
            }
        }
        bytes
    }

    /// For each width in which members of `set` are encoded, the bytes that they have at each place.
    pub(crate) fn shapes_of(set: &CharSet, single_byte: bool) -> SmallVec<[Shape; 1]> {
        let widths: &[(char, char)] = match single_byte {
            true => &[('\0', '\u{FF}')],
            false => &[
                ('\0', '\x7F'),
                ('\u{80}', '\u{7FF}'),
                ('\u{800}', '\u{FFFF}'),
                ('\u{10000}', char::MAX),
            ],
        };
        let encode = |c: char| {
            let mut bytes = [c as u8; 4];
            if !single_byte {
                c.encode_utf8(&mut bytes);
            }
            bytes
        };
        let mut shapes = SmallVec::new();
        for (width, &(least, most)) in (1..).zip(widths) {
            let clipped =
                set.ranges().iter().map(|&(first, last)| (first.max(least), last.min(most)));
            let mut shape = Shape::new();
            for (first, last) in clipped.filter(|(first, last)| first <= last) {
                shape.resize(width, ByteSet::default());
                let (first, last) = (encode(first), encode(last));
                for (place, bytes) in shape.iter_mut().enumerate() {
                    let is_open = first[..place] != last[..place];
                    bytes.insert_range(if is_open {
                        0x80..=0xBF
                    } else {
                        first[place]..=last[place]
                    });
                }
            }
            shapes.extend((!shape.is_empty()).then_some(shape));
        }
        shapes
    }

    /// The share of ordinary text that these bytes make up, as a guess.
    pub(crate) fn frequency(self) -> f32 {
        const SHARES: [f32; 256] = {
            let (mut shares, mut byte) = ([0.0; 256], 0);
            while byte < 256 {
                shares[byte] = frequency(byte as u8);
                byte += 1;
            }
            shares
        };
        let sum = |bytes: ByteSet| bytes.iter().map(|byte| SHARES[usize::from(byte)]).sum::<f32>();
        // The shares add up to more than one, so a set with most bytes is judged by those it lacks.
        if self.len() > 200 {
            (1.0 - sum(ByteSet(self.0.map(|word| !word)))).max(0.5)
        } else {
            sum(self).min(1.0)
        }
    }
}

/// A rough model of prose, code and logs. It errs on the side of common, since whoever searches for
/// a digit or a Cyrillic letter has a text with many of them.
const fn frequency(byte: u8) -> f32 {
    match byte {
        b' ' => 0.15,
        b'e' => 0.08,
        b't' | b'o' | b'a' => 0.06,
        b'i' | b'n' | b's' | b'r' | b'h' => 0.045,
        b'l' | b'd' | b'u' | b'\n' => 0.028,
        b'c' | b'm' | b'y' | b'w' | b'g' | b'f' | b'p' | b'.' | b',' => 0.016,
        b'b' | b'v' | b'k' | b'0' | b'1' | b'"' | b'\'' | b'-' | b'I' => 0.008,
        b'J' | b'K' | b'Q' | b'V' | b'X' | b'Z' | b'j' | b'q' | b'x' | b'z' => 0.001,
        b'A'..=b'Z' | b'2'..=b'9' | b'\t' | b'\r' => 0.003,
        b'(' | b')' | b'/' | b':' | b';' | b'<' | b'=' | b'>' | b'_' | b'?' | b'!' => 0.003,
        b'!'..=b'~' => 0.001,
        0x00..=0x7F => 0.00001,
        0x80..=0x8F | 0xB0..=0xBF => 0.016,
        0x90..=0xAF => 0.005,
        0xCE..=0xD1 | 0xD7..=0xD9 | 0xE0 => 0.2,
        0xC2..=0xEF => 0.04,
        _ => 0.001,
    }
}

impl BitOr for ByteSet {
    type Output = ByteSet;

    fn bitor(self, other: ByteSet) -> ByteSet {
        ByteSet(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl BitOrAssign for ByteSet {
    fn bitor_assign(&mut self, other: ByteSet) {
        *self = *self | other;
    }
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> ByteSet {
        let mut set = ByteSet::default();
        for byte in bytes {
            set.0[usize::from(byte >> 6)] |= 1 << (byte & 63);
        }
        set
    }
}
