//! The shortest text that makes one formula true and another false.
//!
//! Three things keep the search far smaller than the deterministic automaton. It follows each
//! alternative of the first formula on its own. It drops a place if another, reached as cheaply,
//! needs the same and has less to avoid. And it goes first where the text could be shortest (A*).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::automaton::{Automaton, History, Marks};
use crate::budget::Exhausted;
use crate::formula::Formula;

/// How many places with the same need a new one is held against.
const RIVALS: usize = 32;
/// What a visit and its entries in the tables cost, in states.
const STATES_PER_VISIT: usize = 4;

/// What a text is to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Target {
    pub(crate) need: Formula,
    pub(crate) avoid: Formula,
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
    history: History,
    cost: Cost,
    /// The visit that has all of the text but this last character.
    origin: Option<(usize, char)>,
    is_dropped: bool,
}

/// A visit's place in the queue: by the least cost of a whole text; of equals the longest so far,
/// to get to the end soon; then by oddness, and by the visit's number.
type Turn = (Cost, Reverse<u32>, u32, usize);

/// Lists texts that meet a target, a shortest one first.
pub(crate) struct Search {
    visits: Vec<Visit>,
    queue: BinaryHeap<Reverse<Turn>>,
    cheapest: FxHashMap<(Target, History), Cost>,
    rivals: FxHashMap<(Formula, Marks, History), Vec<usize>>,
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
    let plainer = automaton
        .formulas
        .budget
        .clone()
        .with_share(8, || Search::bounded(automaton, target, Some(cost))?.next_text(automaton));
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
            rivals: FxHashMap::default(),
            bound,
        };
        let (history, cost) = (History::START, Cost::default());
        search
            .offer(automaton, Visit { target, history, cost, origin: None, is_dropped: false })?;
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
            if visit.is_dropped {
                continue;
            }
            let mut may_end = false;
            for marks in placements(automaton, visit.target.marks) {
                let target = Target { marks, ..visit.target };
                may_end |= after(automaton, target, visit.history, None)?.is_some();
                self.extend(automaton, index, target)?;
            }
            if may_end {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// Offers the text of a visit with each letter after it.
    fn extend(
        &mut self,
        automaton: &mut Automaton,
        index: usize,
        target: Target,
    ) -> Result<(), Exhausted> {
        let Visit { history, cost, .. } = self.visits[index];
        for number in 0..automaton.letters.len() {
            let letter = automaton.letters[number];
            let Some((target, history)) = after(automaton, target, history, Some(letter.char))?
            else {
                continue;
            };
            let cost = Cost {
                length: cost.length + 1,
                oddness: cost.oddness.saturating_add(letter.oddness),
            };
            let origin = Some((index, letter.char));
            let mut alternatives = target.need;
            while alternatives != Formula::FALSE {
                let need = automaton.formulas.take_alternative(&mut alternatives)?;
                let target = Target { need, ..target };
                self.offer(automaton, Visit { target, history, cost, origin, is_dropped: false })?;
            }
        }
        Ok(())
    }

    fn offer(&mut self, automaton: &mut Automaton, visit: Visit) -> Result<(), Exhausted> {
        let Visit { target, history, .. } = visit;
        let formulas = &mut automaton.formulas;
        formulas.budget.spend_steps(4)?;
        let weighs_oddness = self.bound.is_some();
        let weighed = |cost: Cost| if weighs_oddness { cost } else { Cost { oddness: 0, ..cost } };
        let cost = weighed(visit.cost);
        let least =
            Cost { length: cost.length.saturating_add(formulas.least_length(target.need)), ..cost };
        if self.bound.is_some_and(|bound| least >= bound)
            || self.cheapest.get(&(target, history)).is_some_and(|&known| known <= cost)
        {
            return Ok(());
        }
        formulas.budget.spend_states(1)?;
        self.cheapest.insert((target, history), cost);

        let rivals = self.rivals.entry((target.need, target.marks, history)).or_default();
        for &rival in rivals.iter() {
            let rival = &mut self.visits[rival];
            let (rival_cost, rival_avoids) = (weighed(rival.cost), rival.target.avoid);
            if rival_cost <= cost && formulas.surely_implies(rival_avoids, target.avoid)? {
                return Ok(());
            }
            rival.is_dropped =
                cost <= rival_cost && formulas.surely_implies(target.avoid, rival_avoids)?;
        }
        rivals.retain(|&rival| !self.visits[rival].is_dropped);
        if rivals.len() < RIVALS {
            rivals.push(self.visits.len());
        }
        formulas.budget.spend_states(STATES_PER_VISIT)?;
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
    history: History,
    next: Option<char>,
) -> Result<Option<(Target, History)>, Exhausted> {
    let scene = automaton.scene(history, next)?;
    let need = automaton.step(need, scene, marks)?;
    if need == Formula::FALSE {
        return Ok(None);
    }
    let avoid = automaton.step(avoid, scene, marks)?;
    let target = Target { need, avoid, marks: marks.passed() };
    Ok((avoid != Formula::TRUE).then(|| (target, automaton.history_after(scene))))
}
