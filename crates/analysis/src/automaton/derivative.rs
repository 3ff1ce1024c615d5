//! Derivatives: a formula about the text from one position becomes one about the text from the next.
//!
//! The derivative of a formula is the formula with each variable replaced by its own derivative.
//! That of a variable follows the NFA's epsilon transitions up to the states that read a character.
//! By `a`, the variable for `ab|ac|d` gives `[b] or [c] or false`. Both are memoised, and both keep
//! their pending work on the heap, since a chain of states can be as long as a pattern.

use polyrex_matcher::nfa::{State, StateId, Tag};

use super::variable::{Goal, Variable};
use super::{Automaton, Condition, Context, Mark, Marks};
use crate::bdd::Bdd;
use crate::budget::Exhausted;

/// Why a variable could not be worked out yet.
enum Stop {
    Needs(Variable),
    Exhausted,
}

impl From<Exhausted> for Stop {
    fn from(_: Exhausted) -> Stop {
        Stop::Exhausted
    }
}

impl Automaton {
    /// The derivative: what must be true after `context` for `formula` to be true before it.
    pub(crate) fn derive(
        &mut self,
        formula: Bdd,
        context: Context,
        marks: Marks,
    ) -> Result<Bdd, Exhausted> {
        let known = |this: &Self, formula: Bdd| match formula.is_constant() {
            true => Some(formula),
            false => this.derivatives.get(&(formula, context, marks)).copied(),
        };
        self.bdds.budget.spend_steps(2)?;
        let (mut wanted, mut waiting) = (formula, Vec::new());
        loop {
            if let Some(after) = known(self, wanted) {
                let Some(outer) = waiting.pop() else { return Ok(after) };
                wanted = outer;
            }
            let top = self.bdds.top(wanted);
            let condition = self.derive_variable(Variable(top.variable), context, marks)?;
            let yes = if condition == Bdd::FALSE { Bdd::FALSE } else { top.yes };
            let no = if condition == Bdd::TRUE { Bdd::FALSE } else { top.no };
            match (known(self, yes), known(self, no)) {
                (None, _) => waiting.push(std::mem::replace(&mut wanted, yes)),
                (_, None) => waiting.push(std::mem::replace(&mut wanted, no)),
                (Some(yes), Some(no)) => {
                    let after = self.bdds.ite(condition, yes, no)?;
                    self.bdds.budget.spend_states(1)?;
                    self.derivatives.insert((wanted, context, marks), after);
                }
            }
        }
    }

    /// What must be true after `context` for `test` to hold before it.
    pub(super) fn derive_test(&mut self, test: u32, context: Context) -> Result<Bdd, Exhausted> {
        loop {
            match self.test(test, context) {
                Ok(formula) => return Ok(formula),
                Err(Stop::Needs(variable)) => {
                    self.derive_variable(variable, context, Marks::NONE)?
                }
                Err(Stop::Exhausted) => return Err(Exhausted),
            };
        }
    }

    fn derive_variable(
        &mut self,
        variable: Variable,
        context: Context,
        marks: Marks,
    ) -> Result<Bdd, Exhausted> {
        match self.recall(variable, context, marks) {
            Ok(after) => return Ok(after),
            Err(Stop::Exhausted) => return Err(Exhausted),
            Err(Stop::Needs(_)) => {}
        }
        let (mut wanted, mut waiting) = (variable, Vec::new());
        loop {
            self.bdds.budget.spend_steps(1)?;
            match self.expand(wanted, context, marks) {
                Ok(after) => {
                    self.bdds.budget.spend_states(1)?;
                    self.variable_derivatives.insert(key(wanted, context, marks), after);
                    let Some(outer) = waiting.pop() else { return Ok(after) };
                    wanted = outer;
                }
                Err(Stop::Needs(inner)) => waiting.push(std::mem::replace(&mut wanted, inner)),
                Err(Stop::Exhausted) => return Err(Exhausted),
            }
        }
    }

    /// What a variable becomes, if that is known or needs no other variable.
    fn recall(&mut self, variable: Variable, context: Context, marks: Marks) -> Result<Bdd, Stop> {
        match self.nfa.graph.state(variable.state()) {
            State::Char { .. } | State::Accept(_) | State::Fail => {
                self.expand(variable, context, marks)
            }
            _ => self
                .variable_derivatives
                .get(&key(variable, context, marks))
                .copied()
                .ok_or(Stop::Needs(variable)),
        }
    }

    /// Follows the edges of one state.
    fn expand(&mut self, variable: Variable, context: Context, marks: Marks) -> Result<Bdd, Stop> {
        let goal = variable.goal();
        let from =
            |this: &mut Self, state, goal| this.recall(Variable::new(state, goal), context, marks);
        Ok(match (self.nfa.graph.state(variable.state()), goal) {
            (State::Fail, _) => Bdd::FALSE,
            (State::Accept(_), _) => goal.is_met(marks).into(),
            (State::Char { set, next }, _) => match goal.after_character(marks) {
                Some(goal) if self.reads(context, set) => self.variable(next, goal)?,
                _ => Bdd::FALSE,
            },
            (State::Split(first, second), Goal::Preferred { .. } | Goal::Longest { .. }) => {
                let takes_first = from(self, first, Goal::Matches)?;
                let (first, second) = (from(self, first, goal)?, from(self, second, goal)?);
                self.bdds.ite(takes_first, first, second)?
            }
            (State::Split(first, second), _) => {
                let (first, second) = (from(self, first, goal)?, from(self, second, goal)?);
                self.bdds.or(first, second)?
            }
            (State::Tag(Tag::Save(0), next), Goal::Longest { wanted }) => {
                let ends_at_mark = from(self, next, Goal::EndsAtMark { marked: false, wanted })?;
                let ends_beyond = from(self, next, Goal::EndsBeyondMark)?;
                self.bdds.and_not(ends_at_mark, ends_beyond)?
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
                let holds = self.test(test, context)?;
                if holds == Bdd::from(!expect) {
                    return Ok(Bdd::FALSE);
                }
                if !expect {
                    let rest = from(self, next, goal)?;
                    return Ok(self.bdds.and_not(rest, holds)?);
                }
                let rest = match self.capturing_body(test, goal) {
                    Some(body) => {
                        let marked = from(self, body, goal)?;
                        let if_marked = from(self, next, goal.with_slot(true))?;
                        let otherwise = from(self, next, goal.with_slot(false))?;
                        self.bdds.ite(marked, if_marked, otherwise)?
                    }
                    None => from(self, next, goal)?,
                };
                self.bdds.and(holds, rest)?
            }
        })
    }

    fn test(&mut self, test: u32, context: Context) -> Result<Bdd, Stop> {
        let facts = &self.contexts[context.index()];
        Ok(match self.conditions[test as usize] {
            Condition::TextStart => facts.is_at_start.into(),
            Condition::TextEnd => facts.next.is_none().into(),
            Condition::Behind(number) => facts.lookbehinds[number],
            Condition::Ahead(entry) => {
                self.recall(Variable::new(entry, Goal::Matches), context, Marks::NONE)?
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

    pub(super) fn reads(&self, context: Context, set: u32) -> bool {
        self.contexts[context.index()].next.is_some_and(|c| self.nfa.sets[set as usize].contains(c))
    }
}

/// Whether a path matches does not depend on the marks, so all questions share the answer.
fn key(variable: Variable, context: Context, marks: Marks) -> (Variable, Context, Marks) {
    (variable, context, if variable.goal() == Goal::Matches { Marks::NONE } else { marks })
}
