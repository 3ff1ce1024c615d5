//! Counts the steps of a plain backtracker: one for each state of the [`Nfa`] that it comes to.
//!
//! What follows from a state, a position and the groups is always the same, so it is run once and
//! its steps are added each time. The count is that of a backtracker which remembers nothing, but
//! 2^64 steps are counted in a moment.

use polyrex_ir::{Backref, Folding, UnsetGroup};
use rustc_hash::FxHashMap;

use super::graph::Numbering;
use super::nfa::{Capture, Condition, Nfa, State, StateId};
use crate::budget::{Budget, Exhausted};

/// A new value of the groups is kept twice, each time on the heap.
const STATES_PER_CAPTURE: usize = 2;

/// What one search comes to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Search {
    /// Exact up to 2^53.
    pub(super) steps: f64,
    /// Where the match ends.
    pub(super) end: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Thread {
    state: StateId,
    at: usize,
    /// The number of its groups in [`Backtracker::groups`].
    groups: u32,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Group {
    opened_at: Option<usize>,
    span: Option<(usize, usize)>,
}

/// What comes of a thread, within its atomic group or lookaround.
#[derive(Clone, Copy)]
struct Outcome {
    steps: f64,
    /// The thread as it leaves, unless it fails.
    exit: Option<Thread>,
}

enum Action {
    /// The thread's outcome is that of this one.
    GoOn(Thread),
    /// The outcome of this one decides how the thread goes on.
    Try(Thread),
    End(Option<Thread>),
}

/// A thread that waits for the outcome of another.
struct Frame {
    thread: Thread,
    /// Those that led here from the frame below.
    steps_before: f64,
    steps: f64,
    is_trying: bool,
}

struct Backtracker<'a> {
    nfa: &'a Nfa,
    text: &'a [char],
    groups: Numbering<Vec<Group>>,
    budget: &'a Budget,
}

pub(super) fn search(nfa: &Nfa, text: &[char], budget: &Budget) -> Result<Search, Exhausted> {
    let mut backtracker = Backtracker { nfa, text, groups: Numbering::new(), budget };
    let groups = backtracker.groups.id(Vec::new());
    let mut thread = Thread { state: nfa.entry, at: 0, groups };
    let (mut known, mut stack) = (FxHashMap::<Thread, Outcome>::default(), Vec::new());
    loop {
        let mut steps = 0.0;
        let mut outcome = loop {
            budget.spend_steps(1)?;
            (thread, steps) = match backtracker.step(thread, &mut steps)? {
                Action::GoOn(next) => (next, steps + 1.0),
                Action::End(exit) => break Outcome { steps: steps + 1.0, exit },
                Action::Try(inner) => {
                    if let Some(&outcome) = known.get(&thread) {
                        break Outcome { steps: steps + outcome.steps, ..outcome };
                    }
                    budget.spend_states(1)?;
                    stack.push(Frame { thread, steps_before: steps, steps: 1.0, is_trying: true });
                    (inner, 0.0)
                }
            };
        };
        thread = loop {
            let Some(frame) = stack.last_mut() else {
                return Ok(Search { steps: outcome.steps, end: outcome.exit.map(|exit| exit.at) });
            };
            frame.steps += outcome.steps;
            if std::mem::take(&mut frame.is_trying)
                && let Some(next) = backtracker.after_trying(frame.thread, outcome.exit)
            {
                break next;
            }
            known.insert(frame.thread, Outcome { steps: frame.steps, ..outcome });
            outcome.steps = frame.steps_before + frame.steps;
            stack.pop();
        };
    }
}

impl Backtracker<'_> {
    /// A backreference adds to `steps` the characters that it compares.
    fn step(&mut self, thread: Thread, steps: &mut f64) -> Result<Action, Exhausted> {
        let (to, at) = (|state| Thread { state, ..thread }, thread.at);
        Ok(match self.nfa.state(thread.state) {
            State::Char { set, is_backward, next, .. } => {
                let (place, at) = if is_backward {
                    (at.wrapping_sub(1), at.wrapping_sub(1))
                } else {
                    (at, at + 1)
                };
                match self.text.get(place) {
                    Some(&c) if self.nfa.sets[set as usize].contains(c) => {
                        Action::GoOn(Thread { at, ..to(next) })
                    }
                    _ => Action::End(None),
                }
            }
            State::Split(first, _) | State::Atomic(first) => Action::Try(to(first)),
            State::Test { condition, yes, no } => {
                let holds = match condition {
                    Condition::Lookahead(body) | Condition::Nearby(body) => {
                        return Ok(Action::Try(to(body)));
                    }
                    Condition::TextStart => at == 0,
                    Condition::TextEnd => at == self.text.len(),
                    Condition::GroupSet(list) => {
                        self.captured(thread, &self.nfa.group_lists[list as usize])?.is_some()
                    }
                    Condition::Unknown => unreachable!("counts are unrolled, and texts compared"),
                };
                Action::GoOn(to(if holds { yes } else { no }))
            }
            State::Capture(what, group, next) => {
                Action::GoOn(Thread { groups: self.capture(thread, what, group)?, ..to(next) })
            }
            State::Backref { index, is_backward, if_empty, next, .. } => {
                let backref = &self.nfa.backrefs[index as usize];
                let (is_equal, compared) = self.compare(thread, backref, is_backward)?;
                self.budget.spend_steps(compared)?;
                *steps += compared as f64;
                let at = if is_backward { at - compared } else { at + compared };
                match (is_equal, compared) {
                    (false, _) => Action::End(None),
                    (true, 0) => Action::GoOn(to(if_empty)),
                    (true, _) => Action::GoOn(Thread { at, ..to(next) }),
                }
            }
            State::Cut(next) => Action::End(Some(to(next))),
            State::Accept => Action::End(Some(thread)),
            State::Fail => Action::End(None),
        })
    }

    /// How `thread` goes on, unless the `exit` of what it tried is its own.
    fn after_trying(&self, thread: Thread, exit: Option<Thread>) -> Option<Thread> {
        match (self.nfa.state(thread.state), exit) {
            (State::Split(_, state) | State::Test { no: state, .. }, None) => {
                Some(Thread { state, ..thread })
            }
            (State::Test { yes, .. }, Some(exit)) => {
                Some(Thread { state: yes, at: thread.at, ..exit })
            }
            (State::Atomic(_), exit) => exit,
            _ => None,
        }
    }

    fn capture(&mut self, thread: Thread, what: Capture, number: u32) -> Result<u32, Exhausted> {
        let mut groups = self.groups.values[thread.groups as usize].clone();
        self.budget.spend_states(STATES_PER_CAPTURE + groups.len().max(number as usize))?;
        groups.resize(groups.len().max(number as usize + 1), Group::default());
        let group = &mut groups[number as usize];
        match what {
            Capture::Open => group.opened_at = Some(thread.at),
            Capture::Close => {
                group.span =
                    group.opened_at.take().map(|at| (at.min(thread.at), at.max(thread.at)));
            }
            Capture::Clear => group.span = None,
        }
        Ok(self.groups.id(groups))
    }

    /// The text of the first of `numbers` that is set.
    fn captured(&self, thread: Thread, numbers: &[u32]) -> Result<Option<&[char]>, Exhausted> {
        self.budget.spend_steps(numbers.len())?;
        let groups = &self.groups.values[thread.groups as usize];
        let span = numbers.iter().find_map(|&number| groups.get(number as usize)?.span);
        Ok(span.map(|(start, end)| &self.text[start..end]))
    }

    /// Whether `backref` matches, and how many characters it has read.
    fn compare(
        &self,
        thread: Thread,
        backref: &Backref,
        is_backward: bool,
    ) -> Result<(bool, usize), Exhausted> {
        let Some(captured) = self.captured(thread, &backref.groups)? else {
            return Ok((backref.unset == UnsetGroup::MatchesEmpty, 0));
        };
        let (before, after) = self.text.split_at(thread.at);
        // Most engines compare the lengths first, so a text must not be slow for lack of that.
        let room = if is_backward { before.len() } else { after.len() };
        if captured.len() > room && !matches!(backref.folding, Folding::Full { .. }) {
            return Ok((false, 0));
        }
        let captured = captured.iter().copied();
        Ok(if is_backward {
            let mut rest = before.iter().copied().rev();
            (
                backref.folding.consume_backwards(captured.rev(), &mut rest),
                before.len() - rest.len(),
            )
        } else {
            let mut rest = after.iter().copied();
            (backref.folding.consume(captured, &mut rest), after.len() - rest.len())
        })
    }
}
