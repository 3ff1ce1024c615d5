//! Takes a set's patterns one by one, within one size limit, and decides how each is searched for.

use polyrex_ir::{Error, Limit, Limits, Pattern};

use super::filter::Filter;
use super::literal::{Literal, Literals};
use super::member::Member;
use super::required::{self, Clause};
use super::shared::{self, SharedDfa};
use super::{Route, Set};
use crate::nfa::Nfa;
use crate::pool::Pool;
use crate::size::TreeSizes;
use crate::tuning::{FEW_MEMBERS, TOO_FEW_TO_FILTER};

/// The bytes of NFA that a shared DFA may have.
const MOST_SHARED: usize = 16 << 20;
/// Filtering and verifying cost about as much as searching for this many members.
const COST_OF_FILTERING: usize = 4;
/// Compiling a member costs about this many steps.
const COST_OF_COMPILING: i64 = 2000;

/// Puts a [`Set`] together. The limits of the set are the highest that any member has.
#[derive(Debug, Default)]
pub struct SetBuilder {
    len: usize,
    limits: Option<Limits>,
    is_unlimited: bool,
    /// The encoding of the first member. One of the other encoding is always searched for alone.
    single_byte: bool,
    members: Vec<Member>,
    rows: Literals,
    literals: Vec<Literal>,
    trees: TreeSizes,
    size_of_trees: usize,
    size_of_counts: usize,
}

impl SetBuilder {
    /// A builder without a size limit, for patterns that are in memory already.
    pub fn unlimited() -> SetBuilder {
        SetBuilder { is_unlimited: true, ..SetBuilder::default() }
    }

    /// Adds a member.
    pub fn push(
        &mut self,
        pattern: Pattern,
        limits: Limits,
        single_byte: bool,
    ) -> Result<(), Error> {
        let index = u32::try_from(self.len).map_err(|_| self.too_large())?;
        self.len += 1;
        self.single_byte = if index == 0 { single_byte } else { self.single_byte };
        self.limits = Some(self.limits.map_or(limits, |others| others.max(limits)));
        if self.len == FEW_MEMBERS + 1 {
            (self.trees, self.size_of_trees) = Default::default();
            std::mem::take(&mut self.members).into_iter().try_for_each(|it| self.keep(it))?;
        }
        self.keep(Member { index, pattern, limits, single_byte })?;
        // A low limit is checked at the end, since a later member may raise it.
        match self.size() > self.size_limit().max(Limits::default().size) {
            true => Err(self.too_large()),
            false => Ok(()),
        }
    }

    /// Charges for unrolling the counts of `pattern`, where that has been done to check it.
    pub fn charge_for_counts(&mut self, pattern: &Pattern) {
        if !shared::has_small_counts(&pattern.root) {
            self.size_of_counts =
                self.size_of_counts.saturating_add(Nfa::least_size(&pattern.root));
        }
    }

    /// Makes the set.
    pub fn build(self) -> Result<Set, Error> {
        let too_large = self.too_large();
        let room = self.size_limit().checked_sub(self.size()).ok_or_else(|| too_large.clone())?;
        let is_filtered = self.len > TOO_FEW_TO_FILTER;
        let clauses_of = |member: &Member| match is_filtered && self.is_alike(member) {
            true => required::clauses(&member.pattern.outline()),
            false => Vec::new(),
        };
        let clauses: Vec<Vec<Clause>> = self.members.iter().map(clauses_of).collect();
        let all = 0..self.members.len() as u32;
        let unfiltered: Vec<u32> =
            all.clone().filter(|&place| clauses[place as usize].is_empty()).collect();
        let needs_filter = unfiltered.len() < self.len;

        let worth = COST_OF_FILTERING + unfiltered.len();
        let direct = (needs_filter && self.literals.is_empty())
            .then(|| self.route(all.collect(), room, |_| (worth, -self.cost_of_nfa())))
            .filter(|route| route.shared.is_some() && route.alone.len() < worth);
        let beside_filter =
            self.route(unfiltered, room, |shared| (shared, shared as i64 * COST_OF_COMPILING));
        let limits = self.limits();
        let SetBuilder { len, single_byte, members, rows, literals, .. } = self;
        let filter = needs_filter
            .then(|| Filter::new(rows, literals, clauses, room).map(Box::new).ok_or(too_large))
            .transpose()?;
        let caches = Pool::new();
        Ok(Set { len, limits, single_byte, members, direct, filter, beside_filter, caches })
    }

    fn keep(&mut self, member: Member) -> Result<(), Error> {
        let Member { index, pattern, limits, .. } = &member;
        let may_be_literal = self.len > FEW_MEMBERS
            && self.is_alike(&member)
            && !pattern.rules.counts_code_units
            && !pattern.rules.is_right_to_left;
        if may_be_literal && self.rows.add(*index, pattern, &mut self.literals).is_some() {
            return Ok(());
        }
        let size = self.trees.add(&pattern.root);
        // One that may be too large by itself says so now, rather than in a search.
        if size > limits.size / 4 && !self.is_unlimited {
            member.compile()?;
        }
        self.size_of_trees += size_of::<Member>() + size;
        self.members.push(member);
        Ok(())
    }

    /// Shares a DFA among those of `places` that suit one. `terms` gives its worth and its first
    /// credit from their number.
    fn route(&self, places: Vec<u32>, room: usize, terms: impl Fn(usize) -> (usize, i64)) -> Route {
        let mut room = room.min(MOST_SHARED);
        let mut takes_room = |member: &Member| {
            let left = room.checked_sub(Nfa::least_size(&member.pattern.root));
            left.inspect(|&left| room = left).is_some()
        };
        let (shared, alone): (Vec<u32>, Vec<u32>) = places.iter().partition(|&&place| {
            let member = &self.members[place as usize];
            self.is_alike(member) && SharedDfa::suits(member) && takes_room(member)
        });
        if shared.len() < 2 {
            return Route { shared: None, alone: places };
        }
        let (worth, credit) = terms(shared.len());
        Route { shared: Some(SharedDfa::new(shared, worth, credit, self.limits())), alone }
    }

    /// Roughly the steps of compiling all members into one NFA.
    fn cost_of_nfa(&self) -> i64 {
        i64::try_from(self.size_of_trees / 8).unwrap_or(i64::MAX)
    }

    fn is_alike(&self, member: &Member) -> bool {
        member.single_byte == self.single_byte
    }

    fn limits(&self) -> Limits {
        self.limits.unwrap_or_default()
    }

    fn size(&self) -> usize {
        let size_of_literals = self.rows.memory_usage() + size_of_val(&self.literals[..]);
        self.size_of_counts.saturating_add(self.size_of_trees + size_of_literals)
    }

    /// A single member answers to its own limits, as it would outside a set.
    fn size_limit(&self) -> usize {
        if self.is_unlimited || self.len == 1 { usize::MAX } else { self.limits().size }
    }

    fn too_large(&self) -> Error {
        Error::limit(Limit::Size, self.limits().size)
    }
}
