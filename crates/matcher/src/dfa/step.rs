//! Works out the state that follows a state on one class of characters.

use polyrex_ir::Symbol;

use super::Automaton;
use super::key::{Key, SEGMENT_END, flag};
use super::rank::Ranking;
use super::registers::{FRESH, Origin, Tags};
use super::table::Kind;
use crate::nfa::{Graph, State, StateId, Tag, epsilon_closure};

/// Reusable space for [`Step`].
#[derive(Debug, Default)]
pub(super) struct Scratch {
    /// For each NFA state, the last round in which it was visited, and in which a thread got it.
    rounds: Vec<(u32, u32)>,
    round: u32,
    /// States still to follow, each with the last tag on its path.
    pending: Vec<(StateId, u32)>,
    pub(super) matched: Vec<u32>,
    failed: Vec<StateId>,
    pub(super) threads: Vec<StateId>,
    pub(super) ends: Vec<u32>,
    pub(super) ranking: Ranking,
    pub(super) tags: Tags,
    /// The steps taken, which are mostly visits to NFA states.
    pub(super) work: usize,
    /// The result.
    pub(super) key: Vec<u32>,
}

/// One transition being worked out.
pub(super) struct Step<'a> {
    pub(super) automaton: &'a Automaton,
    pub(super) graph: &'a Graph,
    pub(super) entries: &'a [StateId],
    pub(super) kind: Kind,
    /// Whether registers are to be put in canonical order.
    pub(super) renumbers: bool,
    pub(super) from: Key<'a>,
    pub(super) class: usize,
    /// Answers a test that the neighbouring characters leave open.
    pub(super) ask: &'a mut dyn FnMut(u32) -> bool,
}

impl Scratch {
    /// The bytes that it keeps for the states of a graph.
    pub(super) fn size(&self) -> usize {
        size_of_val(&self.rounds[..])
    }

    fn begin(&mut self, states: usize) {
        if self.rounds.len() < states || self.round == u32::MAX {
            (self.rounds, self.round) = (vec![(0, 0); states.max(self.rounds.len())], 0);
            // Each level of lookaround needs its own, so their size has to be paid for.
            self.work += self.size() / 2;
        }
        self.round += 1;
        self.tags.clear();
        self.matched.clear();
        self.failed.clear();
        self.threads.clear();
        self.ends.clear();
    }

    fn end_segment(&mut self, sorted: bool) {
        let start = self.threads.iter().rposition(|&id| id == SEGMENT_END).map_or(0, |end| end + 1);
        if sorted {
            self.threads[start..].sort_unstable();
        }
        if start < self.threads.len() {
            self.threads.push(SEGMENT_END);
        }
    }
}

impl Step<'_> {
    /// Leaves the next state in `scratch.key`.
    pub(super) fn run(&mut self, scratch: &mut Scratch) {
        scratch.work = 0;
        scratch.begin(self.graph.states.len());
        let mut flags = match self.kind {
            Kind::Ranked => self.rank(scratch),
            _ => self.advance(scratch),
        };
        let is_complete = flags & flag::OLDEST_MATCHED != 0 && scratch.threads.is_empty();
        if is_complete && self.from.has(flag::RESTARTS) {
            let (Key { context, failed, .. }, mode) = (self.from, flag::SEARCHING | flag::RESTARTS);
            self.from = Key { flags: mode, context, failed, ..Key::default() };
            scratch.begin(self.graph.states.len());
            flags = self.advance(scratch) | flag::RESTARTED;
        }
        self.finish(flags, scratch);
    }

    /// Moves every thread over the character, and returns the flags of the next state.
    fn advance(&mut self, scratch: &mut Scratch) -> u32 {
        let (from, is_tagged) = (self.from, self.kind == Kind::Tagged);
        self.advance_failed(scratch);

        let mut flags = from.flags & (flag::MODES as u32 - 1) & !flag::NOT_HERE;
        let wants_longest = &self.automaton.nfa.wants_longest;
        // Where the first match wins, order says it all, and only the oldest segment is kept apart.
        let keeps_segments = !from.has(flag::EVERY) && wants_longest[..] != [false];
        let is_unordered = !is_tagged && (from.has(flag::EVERY) || wants_longest[..] == [true]);
        let old = from.threads.split(|&id| id == SEGMENT_END).filter(|segment| !segment.is_empty());
        let fresh = from.has(flag::SEARCHING).then_some((self.entries, true));
        let mut is_oldest = (from.has(flag::OLDEST_ALIVE) || from.threads.is_empty())
            && !(from.has(flag::EVERY) || is_tagged);
        let mut indices = 0..;
        for (segment, is_fresh) in old.map(|segment| (segment, false)).chain(fresh) {
            let had_match = !scratch.matched.is_empty();
            for (&thread, index) in segment.iter().zip(&mut indices) {
                let origin = match is_fresh && is_tagged {
                    true => Origin { thread: FRESH, tag: scratch.tags.pass(Tag::Save(0), 0) },
                    false => Origin { thread: index, tag: 0 },
                };
                if !self.follow(thread, origin, scratch) {
                    break;
                }
            }
            let has_match = !had_match && !scratch.matched.is_empty();
            if is_oldest {
                flags |= if scratch.threads.is_empty() { 0 } else { flag::OLDEST_ALIVE };
                flags |= if has_match { flag::OLDEST_MATCHED } else { 0 };
            }
            if std::mem::take(&mut is_oldest) || keeps_segments {
                scratch.end_segment(is_unordered);
            }
            if has_match && !from.has(flag::EVERY | flag::RIVALS_GO_ON) {
                flags &= !flag::SEARCHING;
                break;
            }
        }
        scratch.end_segment(is_unordered);
        scratch.threads.pop();
        flags
    }

    fn advance_failed(&mut self, scratch: &mut Scratch) {
        for &thread in self.from.failed {
            if self.from.has(flag::FAILED_WAIT) {
                scratch.rounds[thread as usize].1 = scratch.round;
                scratch.threads.push(thread);
            } else {
                self.follow(thread, Origin::default(), scratch);
            }
        }
        std::mem::swap(&mut scratch.failed, &mut scratch.threads);
        scratch.failed.sort_unstable();
        scratch.tags.of_threads.clear();
    }

    #[inline(never)]
    fn finish(&self, flags: u32, scratch: &mut Scratch) {
        if let Kind::Tagged | Kind::Ranked = self.kind {
            let work = scratch.tags.allocate(self, !self.from.has(flag::EVERY));
            scratch.work = scratch.work.saturating_add(work.unwrap_or(usize::MAX));
        }
        let may_start = flags & (flag::SEARCHING | flag::RESTARTS) != 0;
        let fresh = if may_start { self.entries } else { &[] };
        let mut all = scratch.threads.iter().chain(&scratch.failed).chain(fresh);
        let needs_context =
            self.kind == Kind::Ranked || all.any(|&thread| self.graph.meets_test(thread));
        let contexts = &self.automaton.contexts[usize::from(self.kind.is_backward())];
        let context = if needs_context { contexts[self.class].into() } else { 0 };
        if self.from.has(flag::EVERY) {
            scratch.matched.sort_unstable();
        }
        let Scratch { matched, failed, threads, ends, tags, key, .. } = scratch;
        let (register, copies, maps) = (tags.register.into(), &tags.copies, &tags.maps);
        Key { flags, context, register, matched, failed, threads, ends, copies, maps }.encode(key);
    }

    /// Follows one thread in order of preference. Returns false if its match ends its segment.
    fn follow(&mut self, thread: StateId, origin: Origin, scratch: &mut Scratch) -> bool {
        let (from, nfa) = (self.from, &self.automaton.nfa);
        let (ahead, is_tagged) =
            (self.automaton.alphabet.sample(self.class), self.kind == Kind::Tagged);
        let accepts =
            !from.has(flag::NOT_HERE) && (!from.has(flag::ONLY_AT_EDGE) || ahead == Symbol::Edge);
        let round = scratch.round;
        scratch.pending.clear();
        scratch.pending.push((thread, origin.tag));
        while let Some((id, tag)) = scratch.pending.pop() {
            scratch.work += 1;
            if std::mem::replace(&mut scratch.rounds[id as usize].0, round) == round {
                continue;
            }
            match self.graph.state(id) {
                State::Char { set, next } if ahead.is_in(&nfa.sets[set as usize]) => {
                    if std::mem::replace(&mut scratch.rounds[next as usize].1, round) != round {
                        scratch.threads.push(next);
                        scratch
                            .tags
                            .of_threads
                            .extend(is_tagged.then_some(Origin { tag, ..origin }));
                    }
                }
                State::Split(first, second) => {
                    scratch.pending.extend([(second, tag), (first, tag)])
                }
                State::Test { test, expect, next } if self.passes(test, expect, next, ahead) => {
                    scratch.pending.push((next, tag));
                }
                State::Tag(passed, next) if is_tagged => {
                    let tag = scratch.tags.pass(passed, tag);
                    scratch.pending.push((next, tag));
                }
                State::Tag(_, next) => scratch.pending.push((next, tag)),
                State::Accept(rule) if accepts => {
                    if scratch.matched.is_empty() || from.has(flag::EVERY) {
                        scratch.matched.push(rule);
                        scratch.tags.of_match = Some(Origin { tag, ..origin });
                    }
                    if !from.has(flag::EVERY) && !nfa.wants_longest[rule as usize] {
                        return false;
                    }
                }
                State::Char { .. } | State::Test { .. } | State::Accept(_) | State::Fail => {}
            }
        }
        true
    }

    fn passes(&mut self, test: u32, expect: bool, next: StateId, ahead: Symbol) -> bool {
        match self.decide(test) {
            Some(outcome) => outcome == expect,
            // Asking costs time on every visit, so first see whether the answer matters.
            None => self.may_survive(next, ahead) && (self.ask)(test) == expect,
        }
    }

    pub(super) fn outcome(&mut self, test: u32) -> bool {
        self.decide(test).unwrap_or_else(|| (self.ask)(test))
    }

    fn decide(&self, test: u32) -> Option<bool> {
        let Automaton { nfa, alphabet, .. } = self.automaton;
        let (behind, ahead) =
            (alphabet.sample(self.from.context as usize), alphabet.sample(self.class));
        let (before, after) =
            if self.kind.is_backward() { (ahead, behind) } else { (behind, ahead) };
        nfa.tests[test as usize].decide(&nfa.sets, before, after)
    }

    #[inline(never)]
    fn may_survive(&self, thread: StateId, ahead: Symbol) -> bool {
        epsilon_closure(&self.graph.states, thread).is_none_or(|ends| {
            ends.iter().any(|(state, _)| match state {
                State::Char { set, .. } => ahead.is_in(&self.automaton.nfa.sets[*set as usize]),
                _ => true,
            })
        })
    }
}
