//! Evaluates anchors and word boundaries, from the two neighbouring characters where they suffice.

use std::ops::Range;

use polyrex_ir::{Assertion, AttachedMarks, CharSet, LineBreaks, Words};

use crate::{Text, Unit};

/// What lies on one side of a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The start or the end of the text.
    Edge,
    /// A byte that is no character.
    Invalid,
    /// A character.
    Char(char),
}

impl Side {
    /// Whether this is a character of `set`.
    #[inline]
    pub fn is_in(self, set: &CharSet) -> bool {
        matches!(self, Side::Char(c) if set.contains(c))
    }
}

impl From<Option<Unit>> for Side {
    #[inline]
    fn from(unit: Option<Unit>) -> Side {
        unit.map_or(Side::Edge, |unit| unit.char.map_or(Side::Invalid, Side::Char))
    }
}

/// Whether `assertion` holds between `before` and `after`, or `None` if they do not settle it.
pub(crate) fn decide(assertion: &Assertion, before: Side, after: Side) -> Option<bool> {
    let inside_pair = |breaks: &LineBreaks| {
        breaks.pair.is_some_and(|(a, b)| (before, after) == (Side::Char(a), Side::Char(b)))
    };
    let may_start_pair =
        |breaks: &LineBreaks| breaks.pair.is_some_and(|p| after == Side::Char(p.0));
    let may_end_pair = |breaks: &LineBreaks| breaks.pair.is_some_and(|p| before == Side::Char(p.1));
    let unless = |unsettled: bool| (!unsettled).then_some(false);
    match assertion {
        Assertion::TextStart => Some(before == Side::Edge),
        Assertion::TextEnd => Some(after == Side::Edge),
        Assertion::SearchStart => None,
        Assertion::LineStart { breaks, at_text_start, in_empty_text, after_final_break } => {
            match (before, after) {
                (Side::Edge, Side::Edge) => Some(*in_empty_text),
                (Side::Edge, _) => Some(*at_text_start),
                (_, Side::Edge) if !after_final_break => Some(false),
                _ if inside_pair(breaks) => Some(false),
                _ if before.is_in(&breaks.singles) => Some(true),
                _ => unless(may_end_pair(breaks)),
            }
        }
        Assertion::LineEnd { at_text_end, .. } if after == Side::Edge => Some(*at_text_end),
        Assertion::LastLineEnd(_) if after == Side::Edge => Some(true),
        Assertion::LineEnd { breaks, .. } | Assertion::LastLineEnd(breaks)
            if inside_pair(breaks) =>
        {
            Some(false)
        }
        Assertion::LineEnd { breaks, .. } if after.is_in(&breaks.singles) => Some(true),
        Assertion::LineEnd { breaks, .. } => unless(may_start_pair(breaks)),
        Assertion::LastLineEnd(breaks) => {
            unless(after.is_in(&breaks.singles) || may_start_pair(breaks))
        }
        Assertion::Word(edge, words) => {
            let is_word = |side: Side| match &words.attached {
                _ if side.is_in(&words.chars) => Some(true),
                Some(attached) => unless(side.is_in(&attached.marks)),
                None => Some(false),
            };
            Some(edge.sides().contains(&(is_word(before)?, is_word(after)?)))
        }
    }
}

/// The sets whose members [`decide`] tells apart.
pub(crate) fn sets_of(assertion: &Assertion) -> Vec<CharSet> {
    match assertion {
        Assertion::TextStart | Assertion::TextEnd | Assertion::SearchStart => vec![],
        Assertion::LineStart { breaks, .. }
        | Assertion::LineEnd { breaks, .. }
        | Assertion::LastLineEnd(breaks) => {
            let pair = breaks.pair.into_iter().flat_map(<[char; 2]>::from).map(CharSet::single);
            pair.chain([breaks.singles.clone()]).collect()
        }
        Assertion::Word(_, Words { chars, attached }) => {
            attached.iter().map(|attached| &attached.marks).chain([chars]).cloned().collect()
        }
    }
}

/// Evaluates assertions at any position of one text.
#[derive(Debug, Default)]
pub(crate) struct Evaluator {
    /// Where [`Assertion::SearchStart`] holds.
    pub(crate) previous_end: usize,
    /// The positions last found to lie in one run of marks, and whether it follows a base. Without
    /// this, a long run would be walked again from each of its positions.
    mark_run: (Range<usize>, bool),
}

impl Evaluator {
    /// Forgets what was learnt about the last text.
    #[inline]
    pub(crate) fn reset(&mut self) {
        self.mark_run.0 = 0..0;
    }

    pub(crate) fn holds(&mut self, assertion: &Assertion, text: Text<'_>, at: usize) -> bool {
        let (before, after) = (Side::from(text.unit_before(at)), Side::from(text.unit_after(at)));
        if let Some(verdict) = decide(assertion, before, after) {
            return verdict;
        }
        let pair_end = |breaks: &LineBreaks, start: usize| {
            let mut chars = text.chars(start, text.len());
            (chars.next().zip(chars.next()) == breaks.pair).then_some(chars.at)
        };
        match assertion {
            Assertion::LineStart { breaks, .. } => {
                let back = |at: usize| text.unit_before(at).map(|unit| at - unit.len);
                back(at).and_then(back).is_some_and(|start| pair_end(breaks, start) == Some(at))
            }
            Assertion::LineEnd { breaks, .. } => pair_end(breaks, at).is_some(),
            Assertion::LastLineEnd(breaks) => {
                let is_last = text.unit_after(at).is_some_and(|unit| at + unit.len == text.len());
                (is_last && after.is_in(&breaks.singles))
                    || (breaks.pair.is_some() && pair_end(breaks, at) == Some(text.len()))
            }
            Assertion::Word(edge, Words { chars, attached: Some(attached) }) => {
                let follows_base = self.follows_base(attached, text, at);
                let is_word =
                    |side: Side| side.is_in(chars) || (follows_base && side.is_in(&attached.marks));
                edge.sides().contains(&(is_word(before), is_word(after)))
            }
            // Of the rest, `decide` leaves only the start of the search open.
            _ => at == self.previous_end,
        }
    }

    /// Whether a base, and then any number of marks, come directly before `at`.
    fn follows_base(&mut self, attached: &AttachedMarks, text: Text<'_>, at: usize) -> bool {
        let (known, verdict) = &mut self.mark_run;
        let mut start = at;
        while !known.contains(&start) {
            match text.unit_before(start) {
                Some(unit) if Side::from(Some(unit)).is_in(&attached.marks) => start -= unit.len,
                other => {
                    *verdict = Side::from(other).is_in(&attached.bases);
                    *known = start..start + 1;
                }
            }
        }
        known.end = known.end.max(at + 1);
        *verdict
    }
}
