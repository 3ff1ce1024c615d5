//! The loop that runs a DFA over the text.

use super::Env;
use super::table::{Dfa, mark};

/// A position in the text, and the state there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor {
    pub(super) at: usize,
    pub(super) state: u32,
}

/// Sees each state that a scan enters.
pub(super) trait Visitor {
    /// Whether it is enough to see the first and the last character of a run in one state.
    const SKIPS: bool = true;

    /// The character from `from` to `to` led to `state`.
    fn enter(&mut self, from: usize, to: usize, state: u32);
}

/// Why a scan stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Halt {
    /// It came to where it was told to stop.
    Arrived,
    /// It entered a state with one of the marks that it was watching for.
    Marked,
    /// No further match can come.
    Final,
    /// The DFA is over its budget.
    Full,
}

/// The latest match.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct LastMatch {
    pub(super) at: usize,
    /// The state that showed it, or 0 if there has been none.
    pub(super) state: u32,
}

impl Visitor for LastMatch {
    #[inline(always)]
    fn enter(&mut self, from: usize, _: usize, state: u32) {
        // Whether a state matches is as hard to predict as the text.
        let is_match = state & mark::MATCH != 0;
        self.at = std::hint::select_unpredictable(is_match, from, self.at);
        self.state = std::hint::select_unpredictable(is_match, state, self.state);
    }
}

impl Visitor for () {
    #[inline(always)]
    fn enter(&mut self, _: usize, _: usize, _: u32) {}
}

impl Dfa {
    /// Consumes characters up to `limit`, or until it enters a state with a mark of `watched`.
    #[inline(always)]
    pub(super) fn advance<const BACKWARD: bool, V: Visitor>(
        &mut self,
        env: &mut Env<'_>,
        cursor: &mut Cursor,
        limit: usize,
        watched: u32,
        visitor: &mut V,
    ) -> Halt {
        let (alphabet, text) = (&env.automaton.alphabet, env.text);
        let moved = |at: usize, len: usize| if BACKWARD { at - len } else { at + len };
        let Cursor { mut at, mut state } = *cursor;
        let halt = 'scan: loop {
            let table = &self.table[..];
            let (mut entry, class, len) = loop {
                if if BACKWARD { at <= limit } else { at >= limit } {
                    break 'scan Halt::Arrived;
                }
                let (class, len) = alphabet.read::<BACKWARD>(text, at);
                let entry = table[state as usize + class];
                if entry & (mark::SPECIAL | watched) != 0 {
                    break (entry, class, len);
                }
                visitor.enter(at, moved(at, len), entry);
                (at, state) = (moved(at, len), entry);
            };
            if entry & mark::BRANCH != 0 {
                entry = self.resolve(env, state, class, at);
            }
            state = entry & !mark::SPECIAL;
            visitor.enter(at, moved(at, len), state);
            at = moved(at, len);
            if entry & mark::FINAL != 0 {
                break Halt::Final;
            } else if entry & watched != 0 {
                break Halt::Marked;
            } else if self.is_full {
                break Halt::Full;
            } else if !BACKWARD && V::SKIPS && entry & mark::LOOPS != 0 {
                let end = self.skip(env, state, at, limit);
                if end > at {
                    visitor.enter(text.unit_start(end - 1), end, state);
                    at = end;
                }
            }
        };
        *cursor = Cursor { at, state };
        halt
    }

    /// The state that the next character, or the edge of the text, would lead to. It shows whether
    /// a match ends at the cursor.
    #[inline(always)]
    pub(super) fn peek<const BACKWARD: bool>(&mut self, env: &mut Env<'_>, cursor: Cursor) -> u32 {
        let (class, _) = env.automaton.alphabet.read::<BACKWARD>(env.text, cursor.at);
        let mut entry = self.table[cursor.state as usize + class];
        if entry & mark::BRANCH != 0 {
            entry = self.resolve(env, cursor.state, class, cursor.at);
        }
        entry & !mark::SPECIAL
    }

    /// Scans in `mode` from `from` toward `limit` until the first match or, without `earliest`, until
    /// no further one can come. Returns the last match seen and where the scan stopped.
    #[inline]
    pub(super) fn last_match<const BACKWARD: bool>(
        &mut self,
        env: &mut Env<'_>,
        mode: u32,
        from: usize,
        limit: usize,
        earliest: bool,
    ) -> (Option<usize>, usize) {
        if self.is_full {
            self.clear(&mut []);
        }
        let cursor = Cursor { at: from, state: self.start::<BACKWARD>(env, mode, from) };
        self.last_match_from::<BACKWARD>(env, cursor, limit, earliest)
    }

    #[inline]
    pub(super) fn last_match_from<const BACKWARD: bool>(
        &mut self,
        env: &mut Env<'_>,
        mut cursor: Cursor,
        limit: usize,
        earliest: bool,
    ) -> (Option<usize>, usize) {
        let mut last = LastMatch::default();
        let watched = if earliest { mark::MATCH } else { 0 };
        loop {
            match self.advance::<BACKWARD, _>(env, &mut cursor, limit, watched, &mut last) {
                Halt::Full => self.clear(&mut [&mut cursor.state]),
                Halt::Marked | Halt::Final => break,
                Halt::Arrived => {
                    break last.enter(limit, limit, self.peek::<BACKWARD>(env, cursor));
                }
            }
        }
        ((last.state != 0).then_some(last.at), cursor.at)
    }

    /// Scans the whole text in `mode`, and shows `visitor` every state, the edge's too.
    pub(super) fn visit_all<const BACKWARD: bool>(
        &mut self,
        env: &mut Env<'_>,
        mode: u32,
        visitor: &mut impl Visitor,
    ) {
        let (from, limit) = if BACKWARD { (env.text.len(), 0) } else { (0, env.text.len()) };
        let mut cursor = Cursor { at: from, state: self.start::<BACKWARD>(env, mode, from) };
        while self.advance::<BACKWARD, _>(env, &mut cursor, limit, 0, visitor) == Halt::Full {
            self.clear(&mut [&mut cursor.state]);
        }
        visitor.enter(limit, limit, self.peek::<BACKWARD>(env, cursor));
    }
}
