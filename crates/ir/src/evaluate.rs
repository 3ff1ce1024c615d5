//! Whether an assertion holds at a position.
//!
//! This is the one evaluator. Its callers differ in how much of the text they know: a DFA knows one
//! character on each side, the backtracker knows them all. [`Assertion::definition`] says the same
//! in terms of lookaround, and the tests hold the two against each other.

use crate::{Assertion, AttachedMarks, CharSet, LineBreaks, Words};

/// What stands at one place of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// Nothing: the place lies beyond the start or the end.
    Edge,
    /// A byte that is no character.
    Invalid,
    /// A character.
    Char(char),
}

impl Symbol {
    /// Whether this is a character of `set`.
    #[inline]
    pub fn is_in(self, set: &CharSet) -> bool {
        matches!(self, Symbol::Char(c) if set.contains(c))
    }
}

/// What is known of the text around a position. `None` always means "not known".
pub trait Surroundings {
    /// The symbol before the position, with `distance` others in between.
    fn before(&self, distance: usize) -> Option<Symbol>;

    /// The symbol after the position, with `distance` others in between.
    fn after(&self, distance: usize) -> Option<Symbol>;

    /// Whether [`Assertion::SearchStart`] holds.
    fn is_search_start(&self) -> Option<bool>;

    /// Whether [`Assertion::Range`] holds.
    fn holds_in_range(&mut self, inner: Option<&Assertion>) -> Option<bool>;

    /// Whether a base, and then any number of marks, come directly before the position.
    fn follows_base(&mut self, attached: &AttachedMarks) -> Option<bool>;
}

impl Assertion {
    /// Whether it holds, or `None` if that depends on something that `around` does not know.
    #[inline]
    pub fn evaluate(&self, around: &mut impl Surroundings) -> Option<bool> {
        let (before, after) = (around.before(0)?, around.after(0)?);
        let is_inside_pair = |breaks: &LineBreaks| {
            breaks.pair.is_some_and(|(a, b)| (before, after) == (Symbol::Char(a), Symbol::Char(b)))
        };
        let pair_is_behind = |breaks: &LineBreaks| match breaks.pair {
            Some((a, b)) if before == Symbol::Char(b) => Some(around.before(1)? == Symbol::Char(a)),
            _ => Some(false),
        };
        let pair_is_ahead = |breaks: &LineBreaks| match breaks.pair {
            Some((a, b)) if after == Symbol::Char(a) => Some(around.after(1)? == Symbol::Char(b)),
            _ => Some(false),
        };
        Some(match self {
            Assertion::TextStart => before == Symbol::Edge,
            Assertion::TextEnd => after == Symbol::Edge,
            Assertion::SearchStart => around.is_search_start()?,
            Assertion::Range(inner) => around.holds_in_range(inner.as_deref())?,
            Assertion::LineStart { breaks, at_text_start, in_empty_text, after_final_break } => {
                match (before, after) {
                    (Symbol::Edge, Symbol::Edge) => *in_empty_text,
                    (Symbol::Edge, _) => *at_text_start,
                    (_, Symbol::Edge) if !after_final_break => false,
                    _ if is_inside_pair(breaks) => false,
                    _ => before.is_in(&breaks.singles) || pair_is_behind(breaks)?,
                }
            }
            Assertion::LineEnd { at_text_end, .. } if after == Symbol::Edge => *at_text_end,
            Assertion::LineEnd { breaks, .. } => {
                !is_inside_pair(breaks) && (after.is_in(&breaks.singles) || pair_is_ahead(breaks)?)
            }
            Assertion::LastLineEnd(_) if after == Symbol::Edge => true,
            Assertion::LastLineEnd(breaks) if is_inside_pair(breaks) => false,
            Assertion::LastLineEnd(breaks) => {
                (after.is_in(&breaks.singles) && around.after(1)? == Symbol::Edge)
                    || (pair_is_ahead(breaks)? && around.after(2)? == Symbol::Edge)
            }
            Assertion::Word(edge, Words { chars, attached }) => {
                let mut is_word = |symbol: Symbol| match attached {
                    _ if symbol.is_in(chars) => Some(true),
                    Some(attached) if symbol.is_in(&attached.marks) => {
                        around.follows_base(attached)
                    }
                    _ => Some(false),
                };
                edge.sides().contains(&(is_word(before)?, is_word(after)?))
            }
        })
    }

    /// Whether it holds between two symbols, or `None` if they do not settle it.
    pub fn holds_between(&self, before: Symbol, after: Symbol) -> Option<bool> {
        self.evaluate(&mut Adjacent { before, after })
    }

    /// Whether it holds in a first search of the text that is `before` and then `after`.
    pub fn holds(&self, before: &[char], after: &[char]) -> bool {
        self.evaluate(&mut WholeText { before, after }) == Some(true)
    }

    /// The sets whose members it tells apart in the two symbols next to the position.
    pub fn adjacent_sets(&self) -> Vec<CharSet> {
        match self {
            Assertion::TextStart
            | Assertion::TextEnd
            | Assertion::SearchStart
            | Assertion::Range(_) => vec![],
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

    /// The sets whose members it tells apart anywhere in the text.
    pub fn sets(&self) -> Vec<CharSet> {
        let mut sets = self.adjacent_sets();
        if let Assertion::Word(_, Words { attached: Some(attached), .. }) = self {
            sets.push(attached.bases.clone());
        }
        sets
    }
}

struct Adjacent {
    before: Symbol,
    after: Symbol,
}

impl Surroundings for Adjacent {
    fn before(&self, distance: usize) -> Option<Symbol> {
        (distance == 0).then_some(self.before)
    }

    fn after(&self, distance: usize) -> Option<Symbol> {
        (distance == 0).then_some(self.after)
    }

    fn is_search_start(&self) -> Option<bool> {
        None
    }

    fn holds_in_range(&mut self, _: Option<&Assertion>) -> Option<bool> {
        None
    }

    fn follows_base(&mut self, _: &AttachedMarks) -> Option<bool> {
        None
    }
}

struct WholeText<'a> {
    before: &'a [char],
    after: &'a [char],
}

impl Surroundings for WholeText<'_> {
    fn before(&self, distance: usize) -> Option<Symbol> {
        Some(self.before.iter().nth_back(distance).map_or(Symbol::Edge, |&c| Symbol::Char(c)))
    }

    fn after(&self, distance: usize) -> Option<Symbol> {
        Some(self.after.get(distance).map_or(Symbol::Edge, |&c| Symbol::Char(c)))
    }

    fn is_search_start(&self) -> Option<bool> {
        Some(self.before.is_empty())
    }

    fn holds_in_range(&mut self, inner: Option<&Assertion>) -> Option<bool> {
        inner.map_or(Some(true), |inner| inner.evaluate(self))
    }

    fn follows_base(&mut self, attached: &AttachedMarks) -> Option<bool> {
        let base = self.before.iter().rfind(|&&c| !attached.marks.contains(c));
        Some(base.is_some_and(|&base| attached.bases.contains(base)))
    }
}
