//! The shortest text that makes one formula true and another false.
//!
//! This is the antichain algorithm for language inclusion (De Wulf, Doyen, Henzinger and Raskin,
//! 2006), run as an A* search. Three things keep it far smaller than the deterministic automaton:
//!
//! - It follows each alternative of the first formula on its own.
//! - It drops a visit that is subsumed: another, reached as cheaply, needs the same and has less to
//!   avoid.
//! - It goes first where the whole text could be shortest.
//!
//! Take a text that ends in `a..` but not in `a.`. After `b`, nothing has begun on either side. After
//! `a`, the search may still wait for its `a..` to begin, but must now avoid one more way for `a.` to
//! match. That visit is subsumed by the first, and is dropped. Only the visit that has begun `a..`
//! goes on, to `abb`. If no visit is left, that proves that there is no such text.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::automaton::{Automaton, LookbehindState, Marks};
use crate::bdd::Bdd;
use crate::budget::Exhausted;

/// How many visits with the same need a new one is held against. More would prune better, but make
/// each visit dearer.
const MOST_IN_ANTICHAIN: usize = 32;
/// What a visit and its entries in the tables cost, in states.
const STATES_PER_VISIT: usize = 4;

/// What it costs to look up a visit that may not be kept.
const STEPS_PER_OFFER: usize = 4;
/// The search for a more readable text may take this part of what is left of the budget.
const SHARE_FOR_READABILITY: usize = 8;

/// What a text is to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Target {
    pub(crate) need: Bdd,
    pub(crate) avoid: Bdd,
    pub(crate) marks: Marks,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    length: u32,
    oddness: u32,
}

/// A text, and what is left for the rest of it to do.
#[derive(Clone, Copy)]
struct Visit {
    target: Target,
    behind: LookbehindState,
    cost: Cost,
    /// The visit that has all of the text but this last character.
    origin: Option<(usize, char)>,
    is_subsumed: bool,
}

/// A visit's place in the queue: by the least cost of a whole text; of equals the longest so far,
/// to get to the end soon; then by oddness, and by the visit's number.
type Priority = (Cost, Reverse<u32>, u32, usize);

/// Lists texts that meet a target, a shortest one first.
pub(crate) struct Search {
    visits: Vec<Visit>,
    queue: BinaryHeap<Reverse<Priority>>,
    cheapest: FxHashMap<(Target, LookbehindState), Cost>,
    antichains: FxHashMap<(Bdd, Marks, LookbehindState), Vec<usize>>,
    /// The cost to beat. Only a search that has one weighs oddness, which can be much more work.
    bound: Option<Cost>,
}

/// A shortest text that meets `target`, and of those the easiest to read if that is soon found.
pub(crate) fn best_text(
    automaton: &mut Automaton,
    target: Target,
) -> Result<Option<String>, Exhausted> {
    let mut search = Search::new(automaton, target)?;
    let Some(found) = search.next_visit(automaton)? else { return Ok(None) };
    let (text, cost) = (search.text(found), search.visits[found].cost);
    drop(search);
    if cost.oddness == 0 {
        return Ok(Some(text));
    }
    let plainer = automaton.bdds.budget.clone().with_share(SHARE_FOR_READABILITY, || {
        Search::bounded(automaton, target, Some(cost))?.next_text(automaton)
    });
    Ok(plainer.ok().flatten().or(Some(text)))
}

impl Search {
    pub(crate) fn new(automaton: &mut Automaton, target: Target) -> Result<Search, Exhausted> {
        Search::bounded(automaton, target, None)
    }

    fn bounded(
        automaton: &mut Automaton,
        target: Target,
        bound: Option<Cost>,
    ) -> Result<Search, Exhausted> {
        let mut search = Search {
            visits: Vec::new(),
            queue: BinaryHeap::new(),
            cheapest: FxHashMap::default(),
            antichains: FxHashMap::default(),
            bound,
        };
        let (behind, cost) = (LookbehindState::START, Cost::default());
        search
            .offer(automaton, Visit { target, behind, cost, origin: None, is_subsumed: false })?;
        Ok(search)
    }

    pub(crate) fn next_text(
        &mut self,
        automaton: &mut Automaton,
    ) -> Result<Option<String>, Exhausted> {
        Ok(self.next_visit(automaton)?.map(|found| self.text(found)))
    }

    fn next_visit(&mut self, automaton: &mut Automaton) -> Result<Option<usize>, Exhausted> {
        while let Some(Reverse((.., index))) = self.queue.pop() {
            let visit = self.visits[index];
            if visit.is_subsumed {
                continue;
            }
            let mut may_end = false;
            for marks in placements(automaton, visit.target.marks) {
                let target = Target { marks, ..visit.target };
                may_end |= after(automaton, target, visit.behind, None)?.is_some();
                self.extend(automaton, index, target)?;
            }
            if may_end {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// Offers the text of a visit with each minterm after it.
    fn extend(
        &mut self,
        automaton: &mut Automaton,
        index: usize,
        target: Target,
    ) -> Result<(), Exhausted> {
        let Visit { behind, cost, .. } = self.visits[index];
        for number in 0..automaton.minterms.len() {
            let minterm = automaton.minterms[number];
            let Some((target, behind)) = after(automaton, target, behind, Some(minterm.char))?
            else {
                continue;
            };
            let cost = Cost {
                length: cost.length + 1,
                oddness: cost.oddness.saturating_add(minterm.oddness),
            };
            let origin = Some((index, minterm.char));
            let mut alternatives = target.need;
            while alternatives != Bdd::FALSE {
                let need = automaton.bdds.take_alternative(&mut alternatives)?;
                let target = Target { need, ..target };
                self.offer(automaton, Visit { target, behind, cost, origin, is_subsumed: false })?;
            }
        }
        Ok(())
    }

    fn offer(&mut self, automaton: &mut Automaton, visit: Visit) -> Result<(), Exhausted> {
        let Visit { target, behind, .. } = visit;
        let bdds = &mut automaton.bdds;
        bdds.budget.spend_steps(STEPS_PER_OFFER)?;
        let weighs_oddness = self.bound.is_some();
        let weighed = |cost: Cost| if weighs_oddness { cost } else { Cost { oddness: 0, ..cost } };
        let cost = weighed(visit.cost);
        let least =
            Cost { length: cost.length.saturating_add(bdds.least_length(target.need)), ..cost };
        if self.bound.is_some_and(|bound| least >= bound)
            || self.cheapest.get(&(target, behind)).is_some_and(|&known| known <= cost)
        {
            return Ok(());
        }
        bdds.budget.spend_states(1)?;
        self.cheapest.insert((target, behind), cost);

        let antichain = self.antichains.entry((target.need, target.marks, behind)).or_default();
        for &other in antichain.iter() {
            let other = &mut self.visits[other];
            let (other_cost, other_avoids) = (weighed(other.cost), other.target.avoid);
            if other_cost <= cost && bdds.surely_implies(other_avoids, target.avoid)? {
                return Ok(());
            }
            other.is_subsumed =
                cost <= other_cost && bdds.surely_implies(target.avoid, other_avoids)?;
        }
        antichain.retain(|&other| !self.visits[other].is_subsumed);
        if antichain.len() < MOST_IN_ANTICHAIN {
            antichain.push(self.visits.len());
        }
        bdds.budget.spend_states(STATES_PER_VISIT)?;
        self.queue.push(Reverse((
            least,
            Reverse(cost.length),
            visit.cost.oddness,
            self.visits.len(),
        )));
        self.visits.push(visit);
        Ok(())
    }

    fn text(&self, index: usize) -> String {
        let steps = std::iter::successors(self.visits[index].origin, |&(index, _)| {
            self.visits[index].origin
        });
        steps.map(|(_, c)| c).collect::<Vec<_>>().into_iter().rev().collect()
    }
}

/// The ways to put marks at this position. Where the question is exact, the two go together.
fn placements(automaton: &Automaton, marks: Marks) -> impl Iterator<Item = Marks> + use<> {
    let go_together = automaton.is_exact(marks.slot);
    let with_end = move |&slot_mark| {
        marks.end_mark.placements().iter().map(move |&end_mark| Marks {
            slot_mark,
            end_mark,
            ..marks
        })
    };
    (marks.slot_mark.placements().iter().flat_map(with_end))
        .filter(move |marks| !go_together || marks.slot_mark == marks.end_mark)
}

/// What is left of `target` after `next`, a character or the end, or `None` if it cannot be met.
fn after(
    automaton: &mut Automaton,
    Target { need, avoid, marks }: Target,
    behind: LookbehindState,
    next: Option<char>,
) -> Result<Option<(Target, LookbehindState)>, Exhausted> {
    let context = automaton.context(behind, next)?;
    let need = automaton.derive(need, context, marks)?;
    if need == Bdd::FALSE {
        return Ok(None);
    }
    let avoid = automaton.derive(avoid, context, marks)?;
    let target = Target { need, avoid, marks: marks.passed() };
    Ok((avoid != Bdd::TRUE).then(|| (target, automaton.behind_after(context))))
}
