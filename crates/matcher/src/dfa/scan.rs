//! The loop that runs a DFA over the text.

use std::hint::select_unpredictable;

use super::rows::Rows;
use super::table::{Dfa, mark};
use super::{Automaton, Env};
use crate::tuning::count_work;
use crate::{Alphabet, Text};

/// A position in the text, and the state there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor {
    pub(super) at: usize,
    pub(super) state: u32,
}

/// Sees each state that a scan enters.
pub(super) trait Visitor: Copy {
    /// Whether it is enough to see the first and the last character of a run in one state.
    const ACCELERATES: bool = true;
    /// The marks of the states that it has to [`act`](Visitor::act) on.
    const ACTS_ON: u32 = 0;

    /// The character from `from` to `to` led to `state`, whose row is in `table`.
    fn enter(&mut self, table: Rows<'_>, from: usize, to: usize, state: u32);

    /// Does what is too rare or too slow for `enter`, and comes after it.
    #[inline(always)]
    fn act(&mut self, _dfa: &Dfa, _state: u32) {}
}

/// Why a scan stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Halt {
    /// It came to where it was told to stop.
    Arrived,
    /// It entered a state with one of the marks that it was watching for.
    Marked,
    /// No further match can come.
    Dead,
    /// The DFA is over its room.
    Full,
}

/// The latest match.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct LastMatch {
    pub(super) at: usize,
    /// The state that showed it, or 0 if there has been none.
    pub(super) state: u32,
}

impl LastMatch {
    #[inline(always)]
    pub(super) fn found(self) -> Option<LastMatch> {
        (self.state != 0).then_some(self)
    }
}

impl Visitor for LastMatch {
    #[inline(always)]
    fn enter(&mut self, _: Rows<'_>, from: usize, _: usize, state: u32) {
        // Whether a state matches is as hard to predict as the text.
        let is_match = state & mark::MATCH != 0;
        self.at = select_unpredictable(is_match, from, self.at);
        self.state = select_unpredictable(is_match, state, self.state);
    }
}

impl Visitor for () {
    #[inline(always)]
    fn enter(&mut self, _: Rows<'_>, _: usize, _: usize, _: u32) {}
}

impl Cursor {
    #[inline(always)]
    fn pass<const BACKWARD: bool>(
        &mut self,
        table: Rows<'_>,
        len: usize,
        state: u32,
        visitor: &mut impl Visitor,
    ) {
        count_work(len);
        let at = if BACKWARD { self.at - len } else { self.at + len };
        visitor.enter(table, self.at, at, state);
        *self = Cursor { at, state };
    }
}

/// The entry that stopped a run, and the class and width of its character, which is not consumed.
/// `None` if the run came to its limit.
type Stop = Option<(u32, usize, usize)>;

/// The ASCII characters in a row after which a text counts as ASCII again.
const ASCII_AGAIN: usize = 24;

/// Follows plain entries over one-byte characters. It is a function of its own so that all it needs
/// stays in registers.
#[inline(never)]
fn run_narrow<V: Visitor>(
    table: Rows<'_>,
    columns: &[u16; 256],
    bytes: &[u8],
    mut cursor: Cursor,
    stops: u32,
    visitor: &mut V,
) -> Cursor {
    let mut local = *visitor;
    while let Some(&byte) = bytes.get(cursor.at) {
        let entry = table.entry(cursor.state, columns[usize::from(byte)].into());
        if entry & stops != 0 {
            break;
        }
        cursor.pass::<false>(table, 1, entry, &mut local);
    }
    *visitor = local;
    cursor
}

/// Follows plain entries over characters of one byte and of `WIDTH`, until the text is ASCII again.
/// `class_of` gives the class of what its bytes start with, and whether that is such a character.
///
/// Cyrillic or Chinese words with spaces between them would defeat the branch predictor, so both
/// widths take the same instructions.
#[inline(never)]
fn run_mixed<const WIDTH: usize, V: Visitor>(
    table: Rows<'_>,
    class_of: impl Fn(&[u8; WIDTH]) -> (u16, bool),
    bytes: &[u8],
    mut cursor: Cursor,
    stops: u32,
    visitor: &mut V,
) -> Cursor {
    let (mut local, mut ascii_at) = (*visitor, cursor.at + ASCII_AGAIN);
    while cursor.at < ascii_at
        && let Some(next) = bytes[cursor.at..].first_chunk()
    {
        let (class, is_valid) = class_of(next);
        let entry = table.entry(cursor.state, usize::from(class));
        if !is_valid || entry & stops != 0 {
            break;
        }
        cursor.pass::<false>(table, 1 + (WIDTH - 1) * usize::from(next[0] >> 7), entry, &mut local);
        ascii_at = select_unpredictable(next[0].is_ascii(), ascii_at, cursor.at + ASCII_AGAIN);
    }
    *visitor = local;
    cursor
}

#[inline(always)]
fn run_forward(
    table: Rows<'_>,
    automaton: &Automaton,
    text: &Text<'_>,
    cursor: &mut Cursor,
    limit: usize,
    stops: u32,
    visitor: &mut impl Visitor,
) -> Stop {
    let (Automaton { alphabet, columns, .. }, bytes) = (automaton, &text.bytes[..limit]);
    loop {
        *cursor = run_narrow(table, columns, bytes, *cursor, stops, visitor);
        let &byte = bytes.get(cursor.at)?;
        let (mut class, mut len) = (usize::from(columns[usize::from(byte)]), 1);
        if class == alphabet.len() {
            *cursor = match byte {
                ..0xE0 => {
                    run_mixed(table, alphabet.one_or_two_bytes(), bytes, *cursor, stops, visitor)
                }
                _ => {
                    run_mixed(table, alphabet.one_or_three_bytes(), bytes, *cursor, stops, visitor)
                }
            };
            bytes.get(cursor.at)?;
            (class, len) = alphabet.read::<false>(text, cursor.at);
        }
        let entry = table.entry(cursor.state, class);
        if entry & stops != 0 {
            return Some((entry, class, len));
        }
        cursor.pass::<false>(table, len, entry, visitor);
    }
}

#[inline(always)]
fn run_backward(
    table: Rows<'_>,
    alphabet: &Alphabet,
    text: &Text<'_>,
    cursor: &mut Cursor,
    limit: usize,
    stops: u32,
    visitor: &mut impl Visitor,
) -> Stop {
    while cursor.at > limit {
        let (class, len) = alphabet.read::<true>(text, cursor.at);
        let entry = table.entry(cursor.state, class);
        if entry & stops != 0 {
            return Some((entry, class, len));
        }
        cursor.pass::<true>(table, len, entry, visitor);
    }
    None
}

impl Automaton {
    /// Whether a match comes in `bytes` or at the edge after them, and the bytes read to know it, if
    /// `table` says so without anything being built or asked.
    #[inline(always)]
    pub(super) fn known_is_match(
        &self,
        table: Rows<'_>,
        mut state: u32,
        bytes: &[u8],
    ) -> Option<(bool, usize)> {
        let verdict = |entry: u32, read| {
            (entry & mark::BRANCH == 0).then_some((entry & mark::MATCH != 0, read))
        };
        for (read, &byte) in bytes.iter().enumerate() {
            let entry = table.entry(state, self.columns[usize::from(byte)].into());
            if entry & (mark::SPECIAL | mark::MATCH) == 0 {
                state = entry;
            } else if entry & (mark::SPECIAL | mark::MATCH) != mark::ACCEL {
                return verdict(entry, read);
            }
        }
        verdict(table.entry(state, self.alphabet.edge_class()), bytes.len())
    }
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
        loop {
            let stops = mark::SPECIAL | V::ACTS_ON | watched;
            let Some((mut entry, class, len)) = (match BACKWARD {
                true => run_backward(self.rows(), alphabet, text, cursor, limit, stops, visitor),
                false => {
                    run_forward(self.rows(), env.automaton, text, cursor, limit, stops, visitor)
                }
            }) else {
                return Halt::Arrived;
            };
            if entry & mark::BRANCH != 0 {
                entry = self.resolve(env, cursor.state, class, cursor.at);
            }
            cursor.pass::<BACKWARD>(self.rows(), len, entry & !mark::SPECIAL, visitor);
            if entry & V::ACTS_ON != 0 {
                visitor.act(self, cursor.state);
            }
            if entry & mark::DEAD != 0 {
                return Halt::Dead;
            } else if entry & watched != 0 {
                return Halt::Marked;
            } else if self.is_full {
                return Halt::Full;
            } else if !BACKWARD && V::ACCELERATES && entry & mark::ACCEL != 0 {
                let end = self.accelerate(env, cursor.state, cursor.at, limit);
                if end > cursor.at {
                    visitor.enter(self.rows(), text.unit_start(end - 1), end, cursor.state);
                    cursor.at = end;
                }
            }
        }
    }

    /// [`Automaton::known_is_match`] in this table.
    #[inline(always)]
    pub(super) fn cached_is_match(
        &self,
        automaton: &Automaton,
        state: u32,
        bytes: &[u8],
    ) -> Option<(bool, usize)> {
        automaton.known_is_match(self.rows(), state, bytes)
    }

    /// Scans from `cursor` until the state is dead or the text ends, and returns the last state, if the
    /// table has all that it takes. It is the whole of a search on a short text once the DFA is warm.
    #[inline(always)]
    pub(super) fn cached_scan<V: Visitor>(
        &self,
        automaton: &Automaton,
        text: &Text<'_>,
        mut cursor: Cursor,
        visitor: &mut V,
    ) -> Option<u32> {
        let table = self.rows();
        let entry = loop {
            let Some(&byte) = text.bytes.get(cursor.at) else {
                break table.entry(cursor.state, automaton.alphabet.edge_class());
            };
            let entry = table.entry(cursor.state, automaton.columns[usize::from(byte)].into());
            if entry & (mark::SPECIAL | V::ACTS_ON) == 0 {
                cursor.pass::<false>(table, 1, entry, visitor);
            } else if entry & mark::SPECIAL == mark::ACCEL {
                let end = self.cached_accelerate(text, cursor.state, cursor.at + 1, text.len())?;
                cursor.at = text.unit_start(end - 1);
                cursor.pass::<false>(table, end - cursor.at, cursor.state, visitor);
            } else {
                break entry;
            }
        };
        let state = (entry & (mark::BRANCH | V::ACTS_ON) == 0).then_some(entry & !mark::SPECIAL)?;
        visitor.enter(table, cursor.at, cursor.at, state);
        Some(state)
    }

    /// The state that the next character, or the edge of the text, would lead to. It shows whether
    /// a match ends at the cursor, and `visitor` sees it.
    #[inline(always)]
    pub(super) fn peek<const BACKWARD: bool, V: Visitor>(
        &mut self,
        env: &mut Env<'_>,
        cursor: Cursor,
        visitor: &mut V,
    ) -> u32 {
        let (class, _) = env.automaton.alphabet.read::<BACKWARD>(env.text, cursor.at);
        let mut entry = self.rows().entry(cursor.state, class);
        if entry & mark::BRANCH != 0 {
            entry = self.resolve(env, cursor.state, class, cursor.at);
        }
        let state = entry & !mark::SPECIAL;
        visitor.enter(self.rows(), cursor.at, cursor.at, state);
        if state & V::ACTS_ON != 0 {
            visitor.act(self, state);
        }
        state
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
        let mut cursor = Cursor { at: from, state: self.start::<BACKWARD>(env, mode, from) };
        let mut last = LastMatch::default();
        let watched = if earliest { mark::MATCH } else { 0 };
        loop {
            match self.advance::<BACKWARD, _>(env, &mut cursor, limit, watched, &mut last) {
                Halt::Full => self.clear(&mut [&mut cursor.state]),
                Halt::Marked | Halt::Dead => break,
                Halt::Arrived => {
                    self.peek::<BACKWARD, _>(env, cursor, &mut last);
                    break;
                }
            }
        }
        (last.found().map(|last| last.at), cursor.at)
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
        self.peek::<BACKWARD, _>(env, cursor, visitor);
    }
}
