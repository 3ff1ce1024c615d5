//! Works out the state that follows a state on one class of characters.

use polyrex_ir::Symbol;

use super::Automaton;
use super::key::{Key, SEGMENT_END, backlinks, flag};
use super::rank::Ranking;
use crate::nfa::{Graph, State, StateId, Tag, epsilon_closure};

/// Reusable space for [`Step`].
#[derive(Debug, Default)]
pub(super) struct Scratch {
    /// For each NFA state, the last round in which it was visited, and in which a thread got it.
    rounds: Vec<(u32, u32)>,
    round: u32,
    /// States still to follow, each with the last tag on its path.
    pending: Vec<(StateId, u32)>,
    /// The tags passed so far. Entry 0 stands for none.
    tags: Vec<PassedTag>,
    pub(super) matched: Vec<u32>,
    failed: Vec<StateId>,
    pub(super) threads: Vec<StateId>,
    pub(super) ends: Vec<u32>,
    pub(super) ranking: Ranking,
    /// The origin of the match and then of each thread: a source thread and an entry of `tags`.
    pub(super) origins: Vec<(u32, u32)>,
    backlinks: Vec<u32>,
    /// The NFA states that the step visited.
    pub(super) work: usize,
    /// The result.
    pub(super) key: Vec<u32>,
}

#[derive(Clone, Copy, Debug, Default)]
struct PassedTag {
    code: u32,
    previous: u32,
    offset_in_backlinks: u32,
}

/// One transition being worked out.
pub(super) struct Step<'a> {
    pub(super) automaton: &'a Automaton,
    pub(super) graph: &'a Graph,
    pub(super) entries: &'a [StateId],
    pub(super) backward: bool,
    pub(super) from: Key<'a>,
    pub(super) class: usize,
    /// Answers a test that the neighbouring characters leave open.
    pub(super) ask: &'a mut dyn FnMut(u32) -> bool,
}

impl Scratch {
    fn begin(&mut self, states: usize) {
        if self.rounds.len() < states || self.round == u32::MAX {
            (self.rounds, self.round) = (vec![(0, 0); states.max(self.rounds.len())], 0);
        }
        self.round += 1;
        self.work = 0;
        self.tags.clear();
        self.tags.push(PassedTag::default());
        self.origins.clear();
        self.origins.push((0, 0));
        self.backlinks.clear();
        self.matched.clear();
        self.failed.clear();
        self.threads.clear();
        self.ends.clear();
    }

    /// Notes a tag that is passed after `previous`, and returns its entry.
    pub(super) fn pass(&mut self, tag: Tag, previous: u32) -> u32 {
        let code = match tag {
            Tag::Save(slot) => slot,
            Tag::Clear(slot) => slot | backlinks::CLEARS,
            Tag::Enter | Tag::Leave => return previous,
        };
        self.tags.push(PassedTag { code, previous, offset_in_backlinks: 0 });
        self.tags.len() as u32 - 1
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

    /// Writes the origins, and only the tags that they lead to, in the layout of [`backlinks`].
    fn write_backlinks(&mut self) {
        self.backlinks.extend(self.origins.iter().flat_map(|&(source, _)| [source, 0]));
        for (index, &(_, mut tag)) in self.origins.iter().enumerate() {
            let mut link = backlinks::MATCH + 2 * index + 1;
            while tag != 0 && self.tags[tag as usize].offset_in_backlinks == 0 {
                let passed = &mut self.tags[tag as usize];
                passed.offset_in_backlinks = self.backlinks.len() as u32;
                self.backlinks[link] = passed.offset_in_backlinks;
                self.backlinks.extend([passed.code, 0]);
                (link, tag) = (self.backlinks.len() - 1, passed.previous);
            }
            self.backlinks[link] = self.tags[tag as usize].offset_in_backlinks;
        }
    }
}

impl Step<'_> {
    /// Leaves the next state in `scratch.key`.
    pub(super) fn run(&mut self, scratch: &mut Scratch) {
        let from = self.from;
        scratch.begin(self.graph.states.len());
        if self.is_ranked() {
            self.rank(scratch);
            return self.finish(flag::TAGGED | flag::EVERY, scratch);
        }
        self.advance_failed(scratch);

        let mut flags = from.flags & (flag::MODES as u32 - 1) & !flag::NOT_HERE;
        let wants_longest = &self.automaton.nfa.wants_longest;
        // Where the first match wins, order says it all, and only the oldest segment is kept apart.
        let keeps_segments = !from.has(flag::EVERY) && wants_longest[..] != [false];
        let is_unordered =
            !from.has(flag::TAGGED) && (from.has(flag::EVERY) || wants_longest[..] == [true]);
        let fresh = from.has(flag::SEARCHING).then_some(self.entries);
        let old = from.threads.split(|&id| id == SEGMENT_END).filter(|segment| !segment.is_empty());
        let mut is_oldest =
            (from.has(flag::OLDEST_ALIVE) || from.threads.is_empty()) && !from.has(flag::EVERY);
        for segment in old.chain(fresh) {
            let had_match = !scratch.matched.is_empty();
            for (source, &thread) in (0..).zip(segment) {
                if !self.follow(thread, source, scratch) {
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
        self.finish(flags, scratch);
    }

    fn is_ranked(&self) -> bool {
        self.backward && self.from.has(flag::TAGGED)
    }

    fn advance_failed(&mut self, scratch: &mut Scratch) {
        for &thread in self.from.failed {
            if self.from.has(flag::FAILED_WAIT) {
                scratch.rounds[thread as usize].1 = scratch.round;
                scratch.threads.push(thread);
            } else {
                self.follow(thread, 0, scratch);
            }
        }
        std::mem::swap(&mut scratch.failed, &mut scratch.threads);
        scratch.failed.sort_unstable();
    }

    #[inline(never)]
    fn finish(&self, mut flags: u32, scratch: &mut Scratch) {
        if self.from.has(flag::TAGGED) {
            let stayed =
                (0..).zip(&scratch.origins[1..]).all(|(place, &origin)| origin == (place, 0));
            flags |= if stayed { 0 } else { flag::EVENTFUL };
            scratch.write_backlinks();
        }
        let fresh = if flags & flag::SEARCHING != 0 { self.entries } else { &[] };
        let mut all = scratch.threads.iter().chain(&scratch.failed).chain(fresh);
        let context = match self.is_ranked() || all.any(|&thread| self.graph.meets_test(thread)) {
            true => self.automaton.contexts[usize::from(self.backward)][self.class].into(),
            false => 0,
        };
        if self.from.has(flag::EVERY) {
            scratch.matched.sort_unstable();
        }
        let Scratch { matched, failed, threads, ends, backlinks, key, .. } = scratch;
        Key { flags, context, matched, failed, threads, ends, backlinks }.encode(key);
    }

    /// Follows one thread in order of preference. Returns false if its match ends its segment.
    fn follow(&mut self, thread: StateId, source: u32, scratch: &mut Scratch) -> bool {
        let (from, nfa) = (self.from, &self.automaton.nfa);
        let (ahead, is_tagged) =
            (self.automaton.alphabet.sample(self.class), from.has(flag::TAGGED));
        let accepts =
            !from.has(flag::NOT_HERE) && (!from.has(flag::ONLY_AT_EDGE) || ahead == Symbol::Edge);
        scratch.pending.clear();
        scratch.pending.push((thread, 0));
        while let Some((id, tag)) = scratch.pending.pop() {
            let state = self.graph.state(id);
            scratch.work += 1;
            if std::mem::replace(&mut scratch.rounds[id as usize].0, scratch.round) == scratch.round
            {
                continue;
            }
            match state {
                State::Char { set, next } if ahead.is_in(&nfa.sets[set as usize]) => {
                    if std::mem::replace(&mut scratch.rounds[next as usize].1, scratch.round)
                        == scratch.round
                    {
                        continue;
                    }
                    scratch.threads.push(next);
                    scratch.origins.extend(is_tagged.then_some((source, tag)));
                }
                State::Split(first, second) => {
                    scratch.pending.extend([(second, tag), (first, tag)])
                }
                State::Test { test, expect, next } if self.passes(test, expect, next, ahead) => {
                    scratch.pending.push((next, tag));
                }
                State::Tag(passed, next) if is_tagged => {
                    let tag = scratch.pass(passed, tag);
                    scratch.pending.push((next, tag));
                }
                State::Tag(_, next) => scratch.pending.push((next, tag)),
                State::Accept(rule) if accepts => {
                    if scratch.matched.is_empty() || from.has(flag::EVERY) {
                        scratch.matched.push(rule);
                        scratch.origins[0] = (source, tag);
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
        let (before, after) = if self.backward { (ahead, behind) } else { (behind, ahead) };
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
