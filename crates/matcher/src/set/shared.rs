//! One lazy DFA for many members, used only while it pays.
//!
//! Once its states are built, it answers for all members at the cost of one. But each new state
//! costs steps for every member, and some unions never stop making them. So it works on credit:
//! each text adds what the other way of searching would cost, building states takes away, and while
//! the credit is negative the other way is taken. A DFA that grows large is retired for good.

use std::sync::OnceLock;

use polyrex_ir::{Limits, Node};

use super::marks::Marks;
use super::member::Member;
use crate::Budget;
use crate::Text;
use crate::dfa::{self, Automaton};
use crate::nfa::Nfa;
use crate::scanner::{fits_automaton, union};

/// Counts that unroll to more bytes than this multiply the states of a union.
const MOST_UNROLLING: usize = 8 << 10;
/// The steps that one text may cost beyond what it earns.
const OVERDRAFT: u64 = 4 << 20;
/// The bytes of states at which it is retired.
const MOST_MEMORY: usize = 8 << 20;
/// A search for one member costs about a step for this many bytes, and two steps to start.
const BYTES_PER_STEP: usize = 16;
/// A few members find their own way through a long text sooner, with their prefilters.
const FEW_RULES: usize = 8;
const LONG_TEXT: usize = 256;

#[derive(Debug)]
pub(super) struct SharedDfa {
    /// The place of the member of each rule.
    pub(super) places: Vec<u32>,
    /// How many searches of one member it saves.
    worth: usize,
    first_credit: i64,
    limits: Limits,
    automaton: OnceLock<Option<Automaton>>,
}

/// One thread's states and credit.
#[derive(Debug, Default)]
pub(super) struct Cache {
    dfa: Option<Box<dfa::Cache>>,
    earned: i64,
    is_retired: bool,
    rules: Marks,
}

pub(super) fn has_small_counts(root: &Node) -> bool {
    Nfa::least_size(root) <= MOST_UNROLLING + size_of::<Node>() * 2 * root.descendants().count()
}

impl SharedDfa {
    pub(super) fn suits(member: &Member) -> bool {
        fits_automaton(&member.pattern, &member.limits) && has_small_counts(&member.pattern.root)
    }

    pub(super) fn new(places: Vec<u32>, worth: usize, first_credit: i64, limits: Limits) -> Self {
        let steps = limits.steps.min(OVERDRAFT);
        let steps_per_byte = limits.steps_per_byte.min((worth / BYTES_PER_STEP) as u64);
        let limits = Limits { steps, steps_per_byte, ..limits };
        SharedDfa { places, worth, first_credit, limits, automaton: OnceLock::new() }
    }

    /// Adds the members that match to `matched`, or at least one with `stops_early`. Returns false
    /// if they have to be searched for in another way.
    #[inline]
    pub(super) fn search(
        &self,
        members: &[Member],
        cache: &mut Cache,
        text: &Text<'_>,
        stops_early: bool,
        budget: &mut Budget,
        matched: &mut Marks,
    ) -> bool {
        if cache.is_retired || (self.places.len() <= FEW_RULES && text.len() >= LONG_TEXT) {
            return false;
        }
        let saving = self.worth.saturating_mul(2 + text.len() / BYTES_PER_STEP);
        cache.earned = cache.earned.saturating_add_unsigned(saving as u64);
        if cache.earned < -self.first_credit {
            return false;
        }
        let Some(automaton) = self.automaton(members) else { return false };
        let dfa = cache.dfa.get_or_insert_with(|| Box::new(automaton.new_cache()));
        dfa.reset();
        cache.rules.clear();
        // A rule is reported at each of its matches, which can cost more than the search saves.
        let mut reports_left = saving.saturating_add(text.len()).saturating_mul(4);
        automaton.each_matching_rule(dfa, text, |rule| {
            cache.rules.insert(rule as u32);
            reports_left -= 1;
            !stops_early && reports_left > 0 && cache.rules.list().len() < self.places.len()
        });
        let (steps, gave_up) = (dfa.steps(), dfa.gave_up());
        budget.spend(steps);
        cache.earned = cache.earned.saturating_sub_unsigned(steps);
        if gave_up || (steps > 0 && dfa.memory_usage() > MOST_MEMORY) {
            (cache.dfa, cache.is_retired) = (None, true);
        }
        if gave_up || reports_left == 0 {
            return false;
        }
        for &rule in cache.rules.list() {
            matched.insert(members[self.places[rule as usize] as usize].index);
        }
        true
    }

    fn automaton(&self, members: &[Member]) -> Option<&Automaton> {
        let build = || {
            let own = self.places.iter().map(|&place| &members[place as usize]);
            let single_byte = own.clone().any(|member| member.single_byte);
            union(own.map(|member| &member.pattern), self.limits, single_byte)
        };
        self.automaton.get_or_init(build).as_ref()
    }
}
