//! Maps the text to the classes of a [`Partition`], which are what the DFAs run over.
//!
//! An automaton over classes is as small for `\p{L}` as for `[a-z]`.

use std::hint::select_unpredictable;
use std::sync::OnceLock;

use polyrex_ir::{CharSet, Partition, Symbol};

use crate::text::is_continuation;
use crate::{Encoding, Text};

/// A partition of the characters.
///
/// Classes are numbered from 0 in order of their first member. After them come one class for
/// invalid bytes and one for the edge of the text.
#[derive(Debug)]
pub(crate) struct Alphabet {
    /// The classes of U+0000 to U+00FF.
    pub(crate) low: [u16; 256],
    partition: Partition,
    /// The classes of the characters of one or two bytes.
    short: OnceLock<Box<[u16; 0x800]>>,
    pages: OnceLock<Pages>,
}

/// The classes of the Basic Multilingual Plane, in pages of one UTF-8 continuation byte.
#[derive(Debug)]
struct Pages {
    index: Box<[u16; 1024]>,
    pages: Vec<[u16; 64]>,
}

impl Pages {
    #[inline(always)]
    fn class_of(&self, code: usize) -> u16 {
        self.pages[usize::from(self.index[code >> 6])][code & 0x3F]
    }
}

impl Alphabet {
    /// The classes that `sets` tell apart, or `None` if there are too many.
    pub(crate) fn new(sets: &[CharSet]) -> Option<Alphabet> {
        let (partition, short, pages) = (Partition::new(sets)?, OnceLock::new(), OnceLock::new());
        let mut alphabet = Alphabet { low: [0; 256], partition, short, pages };
        alphabet.low = alphabet.classes_from(0);
        Some(alphabet)
    }

    #[inline]
    fn char_classes(&self) -> usize {
        self.partition.first_members().len()
    }

    /// The class of `c`.
    #[inline]
    fn class_of(&self, c: char) -> usize {
        let code = c as usize;
        match code {
            0..0x100 => self.low[code].into(),
            0x100..0x800 => self.short()[code].into(),
            0x800..0x10000 => self.pages().class_of(code).into(),
            _ => self.partition.intervals()[self.interval_of(c.into())].1.into(),
        }
    }

    pub(crate) fn invalid_class(&self) -> usize {
        self.char_classes()
    }

    #[inline]
    pub(crate) fn edge_class(&self) -> usize {
        self.char_classes() + 1
    }

    /// The number of classes, with those of invalid bytes and of the edge.
    pub(crate) fn len(&self) -> usize {
        self.char_classes() + 2
    }

    /// Something that stands for all of `class`.
    pub(crate) fn sample(&self, class: usize) -> Symbol {
        match self.partition.first_members().get(class) {
            Some(&c) => Symbol::Char(c),
            None if class == self.invalid_class() => Symbol::Invalid,
            None => Symbol::Edge,
        }
    }

    /// Whether all characters beyond ASCII are in classes that `accepts`.
    pub(crate) fn all_beyond_ascii(&self, accepts: impl Fn(usize) -> bool) -> bool {
        self.partition.intervals()[self.interval_of(0x80)..]
            .iter()
            .all(|&(_, class)| accepts(class.into()))
    }

    /// The class and the width of what comes next from `at`, in the direction of a scan.
    #[inline(always)]
    pub(crate) fn read<const BACKWARD: bool>(&self, text: &Text<'_>, at: usize) -> (usize, usize) {
        let Some(&byte) = text.bytes.get(if BACKWARD { at.wrapping_sub(1) } else { at }) else {
            return (self.edge_class(), 0);
        };
        if byte.is_ascii() || text.encoding == Encoding::SingleByte {
            return (self.low[usize::from(byte)].into(), 1);
        }
        let start = if BACKWARD { at.wrapping_sub(2) } else { at };
        match text.bytes.get(start..start.wrapping_add(2)) {
            Some(&[lead @ 0xC2..=0xDF, trail]) if is_continuation(trail) => {
                (self.short()[two_byte_code(lead, trail)].into(), 2)
            }
            _ => self.read_wide::<BACKWARD>(text, at),
        }
    }

    /// A decoder without branches: the class of the ASCII or two-byte character that its bytes start
    /// with, and whether they do start with one.
    #[inline(always)]
    pub(crate) fn one_or_two_bytes(&self) -> impl Fn(&[u8; 2]) -> (u16, bool) {
        let classes = self.short();
        move |&[lead, trail]| {
            let code =
                select_unpredictable(lead.is_ascii(), lead.into(), two_byte_code(lead, trail));
            // Under 30 exactly for a lead from 0xC2 to 0xDF before a continuation byte.
            let rank = u32::from(lead).wrapping_sub(0xC2) | u32::from((trail & 0xC0) ^ 0x80);
            (classes[code], select_unpredictable(lead.is_ascii(), 0, rank) < 30)
        }
    }

    /// As [`Alphabet::one_or_two_bytes`], for ASCII and characters of three bytes.
    #[inline(always)]
    pub(crate) fn one_or_three_bytes(&self) -> impl Fn(&[u8; 3]) -> (u16, bool) {
        let pages = self.pages();
        move |&[lead, second, third]| {
            let wide = usize::from(lead & 0x0F) << 12
                | usize::from(second & 0x3F) << 6
                | usize::from(third & 0x3F);
            let wrong_bits = u32::from_le_bytes([lead, second, third, 0]) & 0xC0_C0F0 ^ 0x80_80E0;
            // Of the blocks of 0x800 code points, the first is too short and one holds surrogates.
            let faults = wrong_bits | (1u32 | 1 << (0xD800 >> 11)) >> (wide >> 11) & 1;
            let code = select_unpredictable(lead.is_ascii(), lead.into(), wide);
            (pages.class_of(code), select_unpredictable(lead.is_ascii(), 0, faults) == 0)
        }
    }

    #[inline(never)]
    fn read_wide<const BACKWARD: bool>(&self, text: &Text<'_>, at: usize) -> (usize, usize) {
        let unit = if BACKWARD { text.unit_before(at) } else { text.unit_after(at) };
        match unit.and_then(|unit| Some((unit.char?, unit.len))) {
            Some((c, len)) => (self.class_of(c), len),
            None => (self.invalid_class(), 1),
        }
    }

    #[inline(always)]
    fn short(&self) -> &[u16; 0x800] {
        self.short.get_or_init(|| Box::new(self.classes_from(0)))
    }

    #[inline(always)]
    fn pages(&self) -> &Pages {
        self.pages.get_or_init(|| self.build_pages())
    }

    #[cold]
    fn build_pages(&self) -> Pages {
        let (mut index, mut pages) = (Box::new([0; 1024]), Vec::<[u16; 64]>::new());
        let mut interval = 0;
        for (number, slot) in (0u32..).zip(index.iter_mut()) {
            // The last page serves again while one interval covers it and this one.
            let next_start =
                self.partition.intervals().get(interval + 1).map_or(u32::MAX, |next| next.0.into());
            if pages.is_empty() || next_start < (number + 1) * 64 {
                pages.push(self.classes_from(number * 64));
                interval = self.interval_of(number * 64);
            }
            *slot = (pages.len() - 1) as u16;
        }
        Pages { index, pages }
    }

    fn interval_of(&self, code: u32) -> usize {
        self.partition.intervals().partition_point(|&(start, _)| u32::from(start) <= code) - 1
    }

    fn classes_from<const N: usize>(&self, first: u32) -> [u16; N] {
        let mut classes = [0; N];
        let offset = |start: char| (u32::from(start).saturating_sub(first) as usize).min(N);
        let mut intervals = self.partition.intervals()[self.interval_of(first)..].iter().peekable();
        while let Some(&(start, class)) = intervals.next_if(|next| offset(next.0) < N) {
            classes[offset(start)..intervals.peek().map_or(N, |next| offset(next.0))].fill(class);
        }
        classes
    }
}

#[inline(always)]
fn two_byte_code(lead: u8, trail: u8) -> usize {
    usize::from(lead & 0x1F) << 6 | usize::from(trail & 0x3F)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_characters_share_a_class_exactly_if_no_set_separates_them() {
        let mut rng = fastrand::Rng::with_seed(2);
        let pool: Vec<char> =
            "\0az\u{7F}\u{80}é\u{FF}\u{100}ж\u{7FF}\u{800}中\u{D7FF}\u{E000}\u{FFFF}😀\u{10FFFF}"
                .chars()
                .collect();
        for _ in 0..300 {
            let mut pick = || pool[rng.usize(..pool.len())];
            let sets: Vec<CharSet> = (0..4)
                .map(|_| CharSet::from_ranges([(pick(), pick()), (pick(), pick())]))
                .collect();
            let alphabet = Alphabet::new(&sets).unwrap();
            let members = alphabet.partition.classes();
            for &a in &pool {
                let class = alphabet.class_of(a);
                let encoded = a.to_string();
                assert!(members[class].contains(a));
                assert_eq!(alphabet.read::<false>(&(*encoded).into(), 0), (class, encoded.len()));
                assert_eq!(alphabet.read::<true>(&(*encoded).into(), encoded.len()).0, class);
                for &b in &pool {
                    let alike = sets.iter().all(|set| set.contains(a) == set.contains(b));
                    assert_eq!(class == alphabet.class_of(b), alike);
                }
            }
        }
    }
}
