//! Sets and assertions, ready for the backtracker to look up.

use polyrex_ir::{Assertion, CharSet};

use crate::assertion::Evaluator;
use crate::prefilter::{ByteFinder, ByteSet};
use crate::{Encoding, Text, Unit};

/// The bytes of a run that are looked at one by one before a vector search takes over.
const SHORT_RUN: usize = 8;

#[derive(Debug)]
pub(super) struct Class {
    /// The members that are one byte wide.
    narrow: [bool; 256],
    /// A bit for each character of up to two bytes.
    short: [u64; 32],
    pub(super) set: CharSet,
    /// The bytes with which a member can start.
    pub(super) first_bytes: ByteSet,
    /// Finds the first byte that is not an ASCII member.
    stops: ByteFinder,
}

/// An assertion, with a shortcut for the edge of a word.
#[derive(Debug)]
pub(super) struct Check {
    pub(super) assertion: Assertion,
    /// The word characters, and the verdict by whether there is one before and one after.
    words: Option<(Box<Class>, [[bool; 2]; 2])>,
    has_marks: bool,
}

impl Class {
    pub(super) fn new(set: &CharSet, single_byte: bool) -> Class {
        let (mut narrow, mut short) = ([false; 256], [0; 32]);
        let narrow_below = if single_byte { 0x100 } else { 0x80 };
        for &(first, last) in set.ranges().iter().take_while(|range| range.0 < '\u{800}') {
            let (first, end) = (first as usize, (last as usize + 1).min(0x800));
            narrow[first.min(narrow_below)..end.min(narrow_below)].fill(true);
            (first..end).for_each(|code| short[code / 64] |= 1 << (code % 64));
        }
        let shapes = ByteSet::shapes_of(set, single_byte);
        let first_bytes = shapes.iter().fold(ByteSet::default(), |all, shape| all | shape[0]);
        let stops =
            ByteFinder::new((0..0x80).filter(|&byte| !narrow[usize::from(byte)]).collect(), true);
        Class { narrow, short, set: set.clone(), first_bytes, stops }
    }

    #[inline(always)]
    fn contains(&self, unit: Unit) -> bool {
        unit.char.is_some_and(|c| match self.short.get(c as usize / 64) {
            Some(bits) => bits >> (c as usize % 64) & 1 == 1,
            None => self.set.contains(c),
        })
    }

    /// The position after one member at `at`, going no further than `bytes`, a prefix of `text`.
    #[inline(always)]
    pub(super) fn step(
        &self,
        text: &Text<'_>,
        bytes: &[u8],
        at: usize,
        backward: bool,
    ) -> Option<usize> {
        let &byte = bytes.get(if backward { at.wrapping_sub(1) } else { at })?;
        if self.narrow[usize::from(byte)] {
            return Some(if backward { at - 1 } else { at + 1 });
        }
        if byte.is_ascii() { None } else { self.step_wide(text, at, backward) }
    }

    #[inline(never)]
    fn step_wide(&self, text: &Text<'_>, at: usize, backward: bool) -> Option<usize> {
        let unit = if backward { text.unit_before(at) } else { text.unit_after(at) }?;
        self.contains(unit).then(|| if backward { at - unit.len } else { at + unit.len })
    }

    /// Where the members from `at` on end.
    #[inline(always)]
    pub(super) fn end_of_run(&self, text: &Text<'_>, bytes: &[u8], mut at: usize) -> usize {
        let is_member = |byte: &u8| self.narrow[usize::from(*byte)];
        at += match bytes[at..].split_first_chunk::<SHORT_RUN>() {
            Some((short, rest)) => match short.iter().position(|byte| !is_member(byte)) {
                Some(len) => len,
                None => SHORT_RUN + self.stops.find(rest).unwrap_or(rest.len()),
            },
            None => bytes[at..].iter().take_while(|byte| is_member(byte)).count(),
        };
        if bytes.get(at).is_none_or(u8::is_ascii) {
            at
        } else {
            self.end_of_wide_run(text, bytes, at)
        }
    }

    #[inline(never)]
    fn end_of_wide_run(&self, text: &Text<'_>, bytes: &[u8], mut at: usize) -> usize {
        let mut narrow = 0;
        while let Some(unit) =
            text.unit_after(at).filter(|&unit| at < bytes.len() && self.contains(unit))
        {
            at += unit.len;
            narrow =
                if unit.len == 1 && text.encoding != Encoding::SingleByte { narrow + 1 } else { 0 };
            if narrow == SHORT_RUN {
                at += self.stops.find(&bytes[at..]).unwrap_or(bytes.len() - at);
            }
        }
        at
    }
}

impl Check {
    pub(super) fn new(assertion: &Assertion) -> Check {
        let (mut check, sides) =
            (Check { assertion: assertion.clone(), words: None, has_marks: false }, [false, true]);
        if let Assertion::Word(edge, words) = assertion {
            let verdicts =
                sides.map(|before| sides.map(|after| edge.sides().contains(&(before, after))));
            check.words = Some((Box::new(Class::new(&words.chars, false)), verdicts));
            check.has_marks = words.attached.is_some();
        }
        check
    }

    /// The verdict at `at`, for the edge of a word between two ASCII characters.
    #[inline(always)]
    pub(super) fn glance(&self, bytes: &[u8], at: usize) -> Option<bool> {
        let (words, verdicts) = self.words.as_ref()?;
        let (&before, &after) = (bytes.get(at.wrapping_sub(1))?, bytes.get(at)?);
        let [is_before, is_after] =
            [before, after].map(|byte| usize::from(words.narrow[usize::from(byte)]));
        (before | after).is_ascii().then_some(verdicts[is_before][is_after])
    }

    /// The first position after `at` at which this might hold: no edge lies inside a word.
    #[inline(always)]
    pub(super) fn next_chance(&self, text: &Text<'_>, at: usize) -> usize {
        match &self.words {
            Some((words, [_, [_, false]])) => words.end_of_run(text, text.bytes, at).max(at + 1),
            _ => at + 1,
        }
    }

    #[inline(always)]
    pub(super) fn holds(&self, evaluator: &mut Evaluator, text: &Text<'_>, at: usize) -> bool {
        match self.assertion {
            Assertion::TextStart => at == 0,
            Assertion::TextEnd | Assertion::LastLineEnd(_) if at == text.len() => true,
            _ => self.glance(text.bytes, at).unwrap_or_else(|| self.work_out(evaluator, text, at)),
        }
    }

    #[inline(never)]
    fn work_out(&self, evaluator: &mut Evaluator, text: &Text<'_>, at: usize) -> bool {
        let Some((words, verdicts)) = &self.words else {
            return evaluator.holds(&self.assertion, *text, at);
        };
        let sides = [text.unit_before(at), text.unit_after(at)];
        let [before, after] = sides.map(|side| side.is_some_and(|unit| words.contains(unit)));
        let may_be_mark = |is_word: bool, side: Option<Unit>| {
            !is_word && side.is_some_and(|unit| unit.char > Some('\x7F'))
        };
        match self.has_marks && (may_be_mark(before, sides[0]) || may_be_mark(after, sides[1])) {
            true => evaluator.holds(&self.assertion, *text, at),
            false => verdicts[usize::from(before)][usize::from(after)],
        }
    }
}
