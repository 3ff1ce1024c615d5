//! Alternations, with common prefixes shared so that a list of words becomes a trie.
//!
//! A branch may join an earlier one that starts with the same set if no branch between them can
//! start with any of its characters, for then their order cannot matter.

use polyrex_ir::{CharSet, Kind, Node};
use rustc_hash::FxHashMap;

use super::compile::{Compiler, FAIL};
use super::{State, StateId, Tagging};

/// What is left of a branch.
pub(crate) type Branch<'a> = &'a [Node];

/// Branches that wait to be compiled, and the state whose edge is to lead to them.
struct Pending<'a> {
    branches: Vec<Branch<'a>>,
    parent: StateId,
}

impl Compiler {
    #[inline(never)]
    pub(super) fn alternation(&mut self, branches: &[Node], next: StateId) -> Option<StateId> {
        if let Some(entry) = self.single_characters(branches, next) {
            return Some(entry);
        }
        let mut pending = Vec::new();
        let entry = self.choice(branches.iter().map(Node::items).collect(), next, &mut pending)?;
        while let Some(Pending { branches, parent }) = pending.pop() {
            let child = self.choice(branches, next, &mut pending)?;
            self.states[parent as usize] = self.states[parent as usize].map_successors(|_| child);
        }
        Some(entry)
    }

    /// `a|b|c` is `[abc]`.
    #[inline(never)]
    fn single_characters(&mut self, branches: &[Node], next: StateId) -> Option<StateId> {
        let sets = branches.iter().map(|branch| match branch.kind() {
            Kind::Set(set) if set.ranges().len() <= 8 => Some(set.clone()),
            _ => None,
        });
        self.set(&sets.collect::<Option<CharSet>>()?, next)
    }

    fn choice<'a>(
        &mut self,
        branches: Vec<Branch<'a>>,
        next: StateId,
        pending: &mut Vec<Pending<'a>>,
    ) -> Option<StateId> {
        let mut entry = None;
        for group in group_branches(branches, self.tagging != Tagging::Structure).into_iter().rev()
        {
            let start = match group[..] {
                [only] => self.sequence(only, next)?,
                _ => {
                    let parent = self.node(&group[0][0], FAIL)?;
                    let branches = group.iter().map(|branch| &branch[1..]).collect();
                    pending.push(Pending { branches, parent });
                    parent
                }
            };
            entry = Some(match entry {
                Some(later) => self.push(State::Split(start, later))?,
                None => start,
            });
        }
        entry
    }
}

/// Puts together, in order of preference, the branches that can share their first item.
#[inline(never)]
pub(crate) fn group_branches(branches: Vec<Branch<'_>>, may_share: bool) -> Vec<Vec<Branch<'_>>> {
    /// Larger sets are not worth tracking character by character.
    const SMALL: usize = 16;
    let mut groups: Vec<Vec<Branch<'_>>> = Vec::new();
    // For each character, the last group that can start with it, since the last that was not small.
    let mut last_group = FxHashMap::<char, usize>::default();
    for branch in branches {
        let first = branch.first().filter(|_| may_share);
        let Some(Kind::Set(set)) = first.map(Node::kind) else {
            last_group = FxHashMap::default();
            groups.push(vec![branch]);
            continue;
        };
        let is_small = set.ranges().len() <= SMALL && set.len() <= SMALL;
        let rival = match is_small {
            true => set.chars().filter_map(|c| last_group.get(&c).copied()).max(),
            false => groups.len().checked_sub(1),
        };
        match rival.filter(|&rival| groups[rival][0].first() == first) {
            Some(rival) => groups[rival].push(branch),
            None => {
                match is_small {
                    true => last_group.extend(set.chars().map(|c| (c, groups.len()))),
                    false => last_group = FxHashMap::default(),
                }
                groups.push(vec![branch]);
            }
        }
    }
    groups
}
