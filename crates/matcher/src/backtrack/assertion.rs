//! Assertions, with tables that settle most positions without decoding a character.

use polyrex_ir::{Assertion, Symbol};

use super::class::Class;
use crate::assertion::Evaluator;
use crate::{Encoding, Text, Unit};

/// An assertion tells apart the members of three sets at most, so ASCII has up to eight classes.
const NOT_ASCII: u8 = 8;

#[derive(Debug)]
pub(super) struct CompiledAssertion {
    pub(super) assertion: Assertion,
    /// For each byte, which of the assertion's sets hold it, one a bit.
    classes: [u8; 256],
    /// The verdict by the class before and the class after, where they settle it.
    verdicts: Box<[[Option<bool>; 16]; 16]>,
    /// For the edge of a word: its characters, and the verdict by which sides have one.
    words: Option<(Box<Class>, [[bool; 2]; 2])>,
}

impl CompiledAssertion {
    pub(super) fn new(assertion: &Assertion) -> CompiledAssertion {
        let (mut classes, mut samples) = ([NOT_ASCII; 256], [None; NOT_ASCII as usize]);
        classes[..0x80].fill(0);
        for (bit, set) in assertion.adjacent_sets().iter().enumerate() {
            set.chars().take_while(char::is_ascii).for_each(|c| classes[c as usize] |= 1 << bit);
        }
        for c in '\0'..='\x7F' {
            samples[usize::from(classes[c as usize])] = Some(Symbol::Char(c));
        }
        let sample = |class: usize| samples.get(class).copied().flatten();
        let verdict = |before, after| assertion.holds_between(sample(before)?, sample(after)?);
        let verdicts =
            std::array::from_fn(|before| std::array::from_fn(|after| verdict(before, after)));
        let words = match assertion {
            Assertion::Word(edge, words) => {
                let sides = [false, true];
                let verdicts =
                    sides.map(|before| sides.map(|after| edge.sides().contains(&(before, after))));
                Some((Box::new(Class::new(&words.chars, Encoding::Utf8)), verdicts))
            }
            _ => None,
        };
        CompiledAssertion {
            assertion: assertion.clone(),
            classes,
            verdicts: Box::new(verdicts),
            words,
        }
    }

    /// The verdict at `at`, if it lies between two ASCII characters that settle it.
    #[inline(always)]
    pub(super) fn between_ascii(&self, bytes: &[u8], at: usize) -> Option<bool> {
        let (&before, &after) = (bytes.get(at.wrapping_sub(1))?, bytes.get(at)?);
        let [before, after] = [before, after].map(|byte| self.classes[usize::from(byte)] % 16);
        self.verdicts[usize::from(before)][usize::from(after)]
    }

    /// The first position after `at` at which this might hold: no edge lies inside a word.
    #[inline(always)]
    pub(super) fn next_chance(&self, text: &Text<'_>, at: usize) -> usize {
        match &self.words {
            Some((words, [_, [_, false]])) => {
                words.end_of_run(text, text.bytes, at, &mut 0).max(at + 1)
            }
            _ => at + 1,
        }
    }

    #[inline(always)]
    pub(super) fn holds(&self, evaluator: &mut Evaluator, text: &Text<'_>, at: usize) -> bool {
        match self.assertion {
            Assertion::TextStart => at == 0,
            Assertion::TextEnd | Assertion::LastLineEnd(_) if at == text.len() => true,
            _ => (self.between_ascii(text.bytes, at))
                .unwrap_or_else(|| self.evaluate(evaluator, text, at)),
        }
    }

    #[inline(never)]
    fn evaluate(&self, evaluator: &mut Evaluator, text: &Text<'_>, at: usize) -> bool {
        if let (Some((words, verdicts)), Assertion::Word(_, rule)) = (&self.words, &self.assertion)
        {
            let is_word = |unit: Option<Unit>| match unit {
                Some(unit) if words.contains(unit) => Some(1),
                // It may be a mark, which counts if it is attached.
                Some(unit) if rule.attached.is_some() && unit.char > Some('\x7F') => None,
                _ => Some(0),
            };
            if let Some((before, after)) =
                is_word(text.unit_before(at)).zip(is_word(text.unit_after(at)))
            {
                return verdicts[before][after];
            }
        }
        evaluator.holds(&self.assertion, *text, at)
    }
}
