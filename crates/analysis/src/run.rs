//! Runs two patterns on a text, which is how every example is confirmed.

use polyrex_ir::{Error, ErrorKind, Limits, Pattern};
use polyrex_matcher::{Matcher, Search, UNSET};

use crate::Aspect;

/// Two compiled patterns.
pub(crate) struct Pair {
    matchers: [Matcher; 2],
    slots: usize,
}

impl Pair {
    pub(crate) fn new(left: &Pattern, right: &Pattern) -> Result<Pair, Error> {
        // Samples are many and short, and one on which a pattern backtracks for long is passed over.
        let hasty = Limits { steps: 20_000, ..Limits::default() };
        let compile = |pattern: &Pattern| {
            let is_regular = pattern.root.properties().is_regular();
            Matcher::new(pattern.clone(), if is_regular { Limits::default() } else { hasty }, false)
        };
        let groups = left.groups.count().max(right.groups.count()) as usize + 1;
        Ok(Pair { matchers: [compile(left)?, compile(right)?], slots: 2 * groups })
    }

    /// Whether each matches `text`.
    pub(crate) fn accept(&self, text: &str) -> Result<[bool; 2], Error> {
        let accepts = |side: usize| self.matchers[side].is_match(text.into(), Search::from(0));
        Ok([accepts(0)?, accepts(1)?])
    }

    /// The first aspect, as far as `aspect`, in which their answers differ.
    pub(crate) fn difference(&self, text: &str, aspect: Aspect) -> Result<Option<Aspect>, Error> {
        match self.accept(text)? {
            [true, true] if aspect > Aspect::Match => {}
            [left, right] => return Ok((left != right).then_some(Aspect::Match)),
        }
        let (left, right) = (self.slots_of(0, text)?, self.slots_of(1, text)?);
        let differing = left.iter().zip(&right).position(|(left, right)| left != right);
        let found = differing.map(|slot| if slot < 2 { Aspect::Span } else { Aspect::Groups });
        Ok(found.filter(|&found| found <= aspect))
    }

    fn slots_of(&self, side: usize, text: &str) -> Result<Vec<usize>, Error> {
        let matcher = &self.matchers[side];
        let mut slots = vec![UNSET; 2 * (matcher.pattern().groups.count() as usize + 1)];
        matcher.searcher(text.into()).captures(Search::from(0), &mut slots)?;
        slots.resize(self.slots, UNSET);
        for group in slots.chunks_mut(2).filter(|group| group[1] == UNSET) {
            group[0] = UNSET;
        }
        Ok(slots)
    }
}

/// The automaton and the engines disagree about `text`, so neither is to be believed.
pub(crate) fn unconfirmed(text: &str) -> Error {
    let message = format!("running the patterns on {text:?} did not confirm the analysis");
    Error::new(ErrorKind::Unsupported, message).with_hint("this is a bug in polyrex")
}
