//! Turns a formula about the text from one position into a formula about the text from the next.

use polyrex_matcher::nfa::{State, StateId, Tag};

use super::claim::{Claim, Goal};
use super::{Automaton, Condition, Mark, Marks, Scene};
use crate::budget::Exhausted;
use crate::formula::Formula;

/// Why a claim could not be worked out yet.
enum Stop {
    Needs(Claim),
    Exhausted,
}

impl From<Exhausted> for Stop {
    fn from(_: Exhausted) -> Stop {
        Stop::Exhausted
    }
}

impl Automaton {
    /// What must be true after `scene` for `formula` to be true before it.
    pub(crate) fn step(
        &mut self,
        formula: Formula,
        scene: Scene,
        marks: Marks,
    ) -> Result<Formula, Exhausted> {
        let known = |this: &Self, formula: Formula| match formula.is_constant() {
            true => Some(formula),
            false => this.formulas_after.get(&(formula, scene, marks)).copied(),
        };
        self.formulas.budget.spend_steps(2)?;
        let (mut wanted, mut waiting) = (formula, Vec::new());
        loop {
            if let Some(after) = known(self, wanted) {
                let Some(outer) = waiting.pop() else { return Ok(after) };
                wanted = outer;
            }
            let top = self.formulas.top(wanted);
            let condition = self.step_claim(Claim(top.variable), scene, marks)?;
            let yes = if condition == Formula::FALSE { Formula::FALSE } else { top.yes };
            let no = if condition == Formula::TRUE { Formula::FALSE } else { top.no };
            match (known(self, yes), known(self, no)) {
                (None, _) => waiting.push(std::mem::replace(&mut wanted, yes)),
                (_, None) => waiting.push(std::mem::replace(&mut wanted, no)),
                (Some(yes), Some(no)) => {
                    let after = self.formulas.choose(condition, yes, no)?;
                    self.formulas.budget.spend_states(1)?;
                    self.formulas_after.insert((wanted, scene, marks), after);
                }
            }
        }
    }

    /// What must be true after `scene` for `test` to hold before it.
    pub(super) fn step_test(&mut self, test: u32, scene: Scene) -> Result<Formula, Exhausted> {
        loop {
            match self.test(test, scene) {
                Ok(formula) => return Ok(formula),
                Err(Stop::Needs(claim)) => self.step_claim(claim, scene, Marks::NONE)?,
                Err(Stop::Exhausted) => return Err(Exhausted),
            };
        }
    }

    fn step_claim(
        &mut self,
        claim: Claim,
        scene: Scene,
        marks: Marks,
    ) -> Result<Formula, Exhausted> {
        match self.recall(claim, scene, marks) {
            Ok(after) => return Ok(after),
            Err(Stop::Exhausted) => return Err(Exhausted),
            Err(Stop::Needs(_)) => {}
        }
        let (mut wanted, mut waiting) = (claim, Vec::new());
        loop {
            self.formulas.budget.spend_steps(1)?;
            match self.expand(wanted, scene, marks) {
                Ok(after) => {
                    self.formulas.budget.spend_states(1)?;
                    self.claims_after.insert(key(wanted, scene, marks), after);
                    let Some(outer) = waiting.pop() else { return Ok(after) };
                    wanted = outer;
                }
                Err(Stop::Needs(inner)) => waiting.push(std::mem::replace(&mut wanted, inner)),
                Err(Stop::Exhausted) => return Err(Exhausted),
            }
        }
    }

    /// What a claim becomes, if that is known or needs no other claim.
    fn recall(&mut self, claim: Claim, scene: Scene, marks: Marks) -> Result<Formula, Stop> {
        match self.nfa.graph.state(claim.state()) {
            State::Char { .. } | State::Accept(_) | State::Fail => self.expand(claim, scene, marks),
            _ => {
                self.claims_after.get(&key(claim, scene, marks)).copied().ok_or(Stop::Needs(claim))
            }
        }
    }

    /// Follows the edges of one state.
    fn expand(&mut self, claim: Claim, scene: Scene, marks: Marks) -> Result<Formula, Stop> {
        let goal = claim.goal();
        let from =
            |this: &mut Self, state, goal| this.recall(Claim::new(state, goal), scene, marks);
        Ok(match (self.nfa.graph.state(claim.state()), goal) {
            (State::Fail, _) => Formula::FALSE,
            (State::Accept(_), _) => goal.is_met(marks).into(),
            (State::Char { set, next }, _) => match goal.after_character(marks) {
                Some(goal) if self.reads(scene, set) => self.claim(next, goal)?,
                _ => Formula::FALSE,
            },
            (State::Split(first, second), Goal::Preferred { .. } | Goal::Longest { .. }) => {
                let takes_first = from(self, first, Goal::Matches)?;
                let (first, second) = (from(self, first, goal)?, from(self, second, goal)?);
                self.formulas.choose(takes_first, first, second)?
            }
            (State::Split(first, second), _) => {
                let (first, second) = (from(self, first, goal)?, from(self, second, goal)?);
                self.formulas.or(first, second)?
            }
            (State::Tag(Tag::Save(0), next), Goal::Longest { wanted }) => {
                let ends_at_mark = from(self, next, Goal::EndsAtMark { marked: false, wanted })?;
                let ends_beyond = from(self, next, Goal::EndsBeyondMark)?;
                self.formulas.and_not(ends_at_mark, ends_beyond)?
            }
            (State::Tag(Tag::Save(slot), next), _) if slot == marks.slot => {
                from(self, next, goal.with_slot(marks.slot_mark == Mark::Here))?
            }
            // Clearing the end of a group unsets its start as well.
            (State::Tag(Tag::Clear(slot), next), _) if slot / 2 == marks.slot / 2 => {
                from(self, next, goal.with_slot(false))?
            }
            (State::Tag(_, next), _) => from(self, next, goal)?,
            (State::Test { test, expect, next }, _) => {
                let holds = self.test(test, scene)?;
                if holds == Formula::from(!expect) {
                    return Ok(Formula::FALSE);
                }
                if !expect {
                    let rest = from(self, next, goal)?;
                    return Ok(self.formulas.and_not(rest, holds)?);
                }
                let rest = match self.capturing_body(test, goal) {
                    Some(body) => {
                        let marked = from(self, body, goal)?;
                        let if_marked = from(self, next, goal.with_slot(true))?;
                        let otherwise = from(self, next, goal.with_slot(false))?;
                        self.formulas.choose(marked, if_marked, otherwise)?
                    }
                    None => from(self, next, goal)?,
                };
                self.formulas.and(holds, rest)?
            }
        })
    }

    fn test(&mut self, test: u32, scene: Scene) -> Result<Formula, Stop> {
        let facts = &self.scenes[scene.index()];
        Ok(match self.conditions[test as usize] {
            Condition::TextStart => facts.is_at_start.into(),
            Condition::TextEnd => facts.next.is_none().into(),
            Condition::Behind(number) => facts.lookbehinds[number],
            Condition::Ahead(entry) => {
                self.recall(Claim::new(entry, Goal::Matches), scene, Marks::NONE)?
            }
        })
    }

    /// Where `test` starts, if it is a lookahead that may set the slot.
    fn capturing_body(&self, test: u32, goal: Goal) -> Option<StateId> {
        match (self.conditions[test as usize], goal) {
            (Condition::Ahead(entry), Goal::Preferred { .. }) if self.lookaheads_capture => {
                Some(entry)
            }
            _ => None,
        }
    }

    pub(super) fn reads(&self, scene: Scene, set: u32) -> bool {
        self.scenes[scene.index()].next.is_some_and(|c| self.nfa.sets[set as usize].contains(c))
    }
}

/// Whether a path matches does not depend on the marks, so all questions share the answer.
fn key(claim: Claim, scene: Scene, marks: Marks) -> (Claim, Scene, Marks) {
    (claim, scene, if claim.goal() == Goal::Matches { Marks::NONE } else { marks })
}
