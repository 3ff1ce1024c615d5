//! The step of a DFA that finds POSIX's groups, scanning a known match from right to left.
//!
//! POSIX wants each item as long as it can be, outer before inner and left before right. At a split,
//! the items that are already open have fixed starts, so the better way on is the one on which they
//! end later, outermost first; on a tie it is the first. That does not depend on how the split was
//! reached. So it is enough to keep, for each NFA state, the best path from it to the end.
//!
//! Only the order of those ends matters. A state therefore holds their ranks rather than their
//! positions, which makes the states finite. Its threads are the NFA states that consumed the
//! character just passed and can go on to the end of the match.
//!
//! Scanning from right to left is Cox's idea, and comparing open items by depth is Okui and Suzuki's.
//! Turning the positions into ranks, so that a DFA can cache the result, is ours.
//!
//! `(a|ab)(c|bcd)(d*)` on `abcd`: by position 2 the scan has a path from the second group (`c`, then
//! `d`), and by position 1 another (`bcd`). Each is entered by leaving the first group, which
//! therefore ends at 2 on one and at 1 on the other. At the split between `a` and `ab` both paths are
//! open, the first group ends later on `ab`, and so that one is kept: `ab`, `c`, `d`.

use std::cmp::Ordering;

use super::key::flag;
use super::registers::Origin;
use super::step::{Scratch, Step};
use crate::nfa::{State, StateId, Tag};

/// The rank of the current position, which lies before every end found so far.
const HERE: u32 = 0;

/// Reusable space for [`Step::rank`].
#[derive(Debug, Default)]
pub(super) struct Ranking {
    best: Vec<Option<Path>>,
    /// Entry 0 stands for no open item.
    ends: Vec<End>,
    /// The depth and the rank of each end that the new threads have.
    levels: Vec<(u32, u32)>,
}

/// The best path from a state to one of the threads.
#[derive(Clone, Copy, Debug)]
struct Path {
    end: u32,
    thread: u32,
    first_tag: u32,
}

/// Where the innermost open item ends, and the entry for the item around it.
#[derive(Clone, Copy, Debug, Default)]
struct End {
    rank: u32,
    depth: u32,
    outer: u32,
}

impl Ranking {
    fn push(&mut self, rank: u32, outer: u32) -> u32 {
        self.ends.push(End { rank, outer, depth: self.ends[outer as usize].depth + 1 });
        self.ends.len() as u32 - 1
    }

    /// The ends from `end` outwards.
    fn chain(ends: &[End], end: u32) -> impl Iterator<Item = End> {
        std::iter::successors(Some(ends[end as usize]), |end| Some(ends[end.outer as usize]))
            .take_while(|end| end.depth > 0)
    }

    /// Which lets the open items end later. Both are at one state, and so at one depth.
    fn compare(&self, a: Path, b: Path) -> Ordering {
        let pairs = Ranking::chain(&self.ends, a.end).zip(Ranking::chain(&self.ends, b.end));
        pairs.fold(Ordering::Equal, |inner, (a, b)| a.rank.cmp(&b.rank).then(inner))
    }

    /// Reads the form that [`Ranking::encode`] writes.
    fn decode(&mut self, threads: &[StateId], mut words: &[u32]) {
        for (thread, &id) in (0..).zip(threads) {
            let (&depth, rest) = words.split_first().unwrap_or((&0, &[]));
            let ranks;
            (ranks, words) = rest.split_at(depth as usize);
            let end = ranks.iter().rev().fold(0, |outer, &rank| self.push(rank, outer));
            self.best[id as usize] = Some(Path { end, thread, first_tag: 0 });
        }
    }

    /// For each path its depth, and then its ranks from the innermost, renumbered at each depth.
    fn encode(&mut self, paths: &[Path], words: &mut Vec<u32>) {
        let chain =
            |path: &Path| Ranking::chain(&self.ends, path.end).map(|end| (end.depth, end.rank));
        self.levels.clear();
        self.levels.extend(paths.iter().flat_map(chain));
        self.levels.sort_unstable();
        self.levels.dedup();
        let place = |level| self.levels.partition_point(|&other| other < level) as u32;
        for path in paths {
            words.push(self.ends[path.end as usize].depth);
            words.extend(chain(path).map(|level| HERE + 1 + place(level) - place((level.0, 0))));
        }
    }
}

impl Step<'_> {
    /// Fills in the threads, their ends and their origins, where the match's is the NFA's entry.
    /// Returns the flags of the next state.
    pub(super) fn rank(&mut self, scratch: &mut Scratch) -> u32 {
        let (graph, nfa) = (self.graph, &self.automaton.nfa);
        let mut ranking = std::mem::take(&mut scratch.ranking);
        ranking.best.clear();
        ranking.best.resize(graph.states.len(), None);
        ranking.ends.clear();
        ranking.ends.push(End::default());
        ranking.decode(self.from.threads, self.from.ends);
        for &id in graph.successors_first() {
            let best = |id: StateId| ranking.best[id as usize];
            ranking.best[id as usize] = match graph.state(id) {
                State::Char { .. } | State::Accept(_) | State::Fail => continue,
                State::Split(first, second) => match (best(first), best(second)) {
                    (Some(first), Some(second)) if ranking.compare(second, first).is_gt() => {
                        Some(second)
                    }
                    (first, second) => first.or(second),
                },
                State::Test { test, expect, next } => {
                    best(next).filter(|_| self.outcome(test) == expect)
                }
                State::Tag(tag, next) => best(next).map(|path| match tag {
                    Tag::Leave => Path { end: ranking.push(HERE, path.end), ..path },
                    Tag::Enter => Path { end: ranking.ends[path.end as usize].outer, ..path },
                    Tag::Save(_) | Tag::Clear(_) => {
                        Path { first_tag: scratch.tags.pass(tag, path.first_tag), ..path }
                    }
                }),
            };
        }
        if let Some(path) = ranking.best[nfa.entries[0] as usize] {
            scratch.matched.push(0);
            scratch.tags.of_match = Some(Origin { thread: path.thread, tag: path.first_tag });
        }
        let (ahead, mut paths) = (self.automaton.alphabet.sample(self.class), Vec::new());
        for (id, &state) in (0..).zip(&graph.states) {
            if let State::Char { set, next } = state
                && let Some(path) = ranking.best[next as usize]
                && ahead.is_in(&nfa.sets[set as usize])
            {
                scratch.threads.push(id);
                scratch.tags.of_threads.push(Origin { thread: path.thread, tag: path.first_tag });
                paths.push(path);
            }
        }
        ranking.encode(&paths, &mut scratch.ends);
        scratch.work += graph.states.len() + scratch.ends.len();
        scratch.ranking = ranking;
        flag::EVERY
    }
}
