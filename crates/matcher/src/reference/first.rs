//! Backtracking with continuations: `node(n, at, env, next)` calls `next` with each place where
//! `n` can end, in order of preference, until one of them leads to something other than failure.

use std::cell::{Cell, RefCell};

use polyrex_ir::{
    Assertion, BehindOrder, Condition, Conditional, Direction, EmptyIteration, Greed, Kind, Look,
    Node, Pattern, Repeat, Verb,
};

use super::{Effort, GaveUp, Spans, backref_end, boundaries};
use crate::{Extent, Search, Text};

#[derive(Clone, Copy, PartialEq)]
enum Flow {
    Matched,
    Failed,
    NextBranchOf(u32),
    NextStart(Option<usize>),
    GaveUp,
}

type Next<'a> = &'a dyn Fn(usize) -> Flow;

#[derive(Clone, Copy)]
struct Env<'a> {
    /// Closes the open groups and ends the innermost call, lookaround or match.
    accept: Next<'a>,
    alternation: Option<u32>,
    call: Option<u32>,
    backwards: bool,
}

struct Matcher<'a> {
    root: &'a Node,
    empty_iteration: EmptyIteration,
    text: Text<'a>,
    previous_end: usize,
    spans: RefCell<Spans>,
    start: Cell<usize>,
    marks: RefCell<Vec<(u32, usize)>>,
    is_committed: Cell<bool>,
    effort: Effort,
}

pub(super) fn search(
    pattern: &Pattern,
    empty_iteration: EmptyIteration,
    text: Text<'_>,
    search: Search,
) -> Result<Option<Spans>, GaveUp> {
    let matcher = Matcher::new(pattern, empty_iteration, text, search);
    let finish = |end| {
        if !search.accepts_end(end, text.len()) {
            return Flow::Failed;
        }
        matcher.spans.borrow_mut()[0] = Some((matcher.start.get(), end));
        Flow::Matched
    };
    let last_start = if search.extent == Extent::Anywhere { text.len() } else { search.start };
    let mut skip_to = 0;
    for start in boundaries(text, search.start, last_start) {
        if start < skip_to || matcher.is_committed.get() {
            continue;
        }
        matcher.start.set(start);
        match matcher.node(&pattern.root, start, Env::ending_in(&finish), &finish) {
            Flow::Matched => return Ok(Some(matcher.spans.take())),
            Flow::NextStart(Some(at)) => skip_to = at,
            Flow::Failed | Flow::NextBranchOf(_) | Flow::NextStart(None) => {}
            Flow::GaveUp => return Err(GaveUp),
        }
    }
    Ok(None)
}

/// Whether `assertion`, a node, holds at `at`.
pub(super) fn holds(pattern: &Pattern, assertion: &Node, text: Text<'_>, at: usize) -> bool {
    let matcher = Matcher::new(pattern, EmptyIteration::EndsLoop, text, Search::from(0));
    let finish = |_| Flow::Matched;
    matcher.node(assertion, at, Env::ending_in(&finish), &finish) == Flow::Matched
}

impl<'a> Env<'a> {
    fn ending_in(accept: Next<'a>) -> Env<'a> {
        Env { accept, alternation: None, call: None, backwards: false }
    }
}

impl Flow {
    fn when(condition: bool, then: impl FnOnce() -> Flow) -> Flow {
        if condition { then() } else { Flow::Failed }
    }

    fn or_else(self, alternative: impl FnOnce() -> Flow) -> Flow {
        if self == Flow::Failed { alternative() } else { self }
    }
}

impl<'a> Matcher<'a> {
    fn new(pattern: &'a Pattern, rule: EmptyIteration, text: Text<'a>, search: Search) -> Self {
        Matcher {
            root: &pattern.root,
            empty_iteration: rule,
            text,
            previous_end: search.previous_end,
            spans: RefCell::new(vec![None; pattern.groups.count() as usize + 1]),
            start: Cell::new(0),
            marks: RefCell::default(),
            is_committed: Cell::new(false),
            effort: Effort::default(),
        }
    }

    fn node(&self, node: &Node, at: usize, env: Env<'_>, next: Next<'_>) -> Flow {
        self.effort.spend(|| self.dispatch(node, at, env, next)).unwrap_or(Flow::GaveUp)
    }

    fn dispatch(&self, node: &Node, at: usize, env: Env<'_>, next: Next<'_>) -> Flow {
        match node.kind() {
            Kind::Empty => next(at),
            Kind::Set(set) => {
                let unit = if env.backwards {
                    self.text.unit_before(at)
                } else {
                    self.text.unit_after(at)
                };
                match unit.filter(|unit| unit.char.is_some_and(|c| set.contains(c))) {
                    Some(unit) => next(if env.backwards { at - unit.len } else { at + unit.len }),
                    None => Flow::Failed,
                }
            }
            Kind::Concat(items) => self.sequence(items, at, env, next),
            Kind::Alternation(branches) => self.alternation(branches, at, env, next),
            Kind::Repeat(repeat) if repeat.greed == Greed::Possessive => {
                self.once(|done| self.repeat(repeat, 0, at, env, done), next)
            }
            Kind::Repeat(repeat) => self.repeat(repeat, 0, at, env, next),
            Kind::Capture(index, body) => {
                let close = |end: usize, then: Next<'_>| {
                    self.undoing(|| {
                        self.spans.borrow_mut()[*index as usize] = Some((at.min(end), at.max(end)));
                        then(end)
                    })
                };
                let accept = |end| close(end, env.accept);
                self.node(body, at, Env { accept: &accept, ..env }, &|end| close(end, next))
            }
            Kind::Assertion(assertion) => match assertion.definition(node.span()) {
                Some(definition) => self.once(|done| self.node(&definition, at, env, done), next),
                None => Flow::when(at == self.place_of(assertion), || next(at)),
            },
            Kind::Look(look) => self.undoing(|| match self.look(look, at, env) {
                Flow::Matched => next(at),
                other => other,
            }),
            Kind::Atomic(body) => self.once(|done| self.node(body, at, env, done), next),
            Kind::Backref(backref) => {
                let end = backref_end(backref, &self.spans.borrow(), self.text, at);
                end.map_or(Flow::Failed, next)
            }
            Kind::Conditional(conditional) => {
                self.undoing(|| self.choose(conditional, at, env, next))
            }
            Kind::Call(group) => self.call(*group, at, next),
            Kind::ResetStart => self.undoing(|| {
                self.start.set(at);
                next(at)
            }),
            Kind::Verb(verb) => self.verb(*verb, at, env, next),
        }
    }

    fn place_of(&self, assertion: &Assertion) -> usize {
        match assertion {
            Assertion::TextStart => 0,
            Assertion::SearchStart => self.previous_end,
            _ => self.text.len(),
        }
    }

    /// Runs `work`, and unless it matches, takes back what it recorded.
    fn undoing(&self, work: impl FnOnce() -> Flow) -> Flow {
        let (spans, start) = (self.spans.borrow().clone(), self.start.get());
        let flow = work();
        if flow != Flow::Matched {
            self.spans.replace(spans);
            self.start.set(start);
        }
        flow
    }

    /// Goes on from the first end that `body` finds, and never asks it for another.
    fn once(&self, body: impl FnOnce(Next<'_>) -> Flow, next: Next<'_>) -> Flow {
        self.undoing(|| {
            let first_end = Cell::new(None);
            let flow = body(&|end| {
                first_end.set(Some(end));
                Flow::Matched
            });
            first_end.get().map_or(flow, next)
        })
    }

    fn sequence(&self, items: &[Node], at: usize, env: Env<'_>, next: Next<'_>) -> Flow {
        match if env.backwards { items.split_last() } else { items.split_first() } {
            Some((item, rest)) => {
                self.node(item, at, env, &|at| self.sequence(rest, at, env, next))
            }
            None => next(at),
        }
    }

    fn alternation(&self, branches: &[Node], at: usize, env: Env<'_>, next: Next<'_>) -> Flow {
        let id = self.effort.steps.get();
        let env = Env { alternation: Some(id), ..env };
        (branches.iter().map(|branch| self.node(branch, at, env, next)))
            .find(|&flow| flow != Flow::Failed && flow != Flow::NextBranchOf(id))
            .unwrap_or(Flow::Failed)
    }

    fn repeat(&self, repeat: &Repeat, count: u32, at: usize, env: Env<'_>, next: Next<'_>) -> Flow {
        let empty_ends_loop =
            self.empty_iteration == EmptyIteration::EndsLoop || count + 1 >= repeat.min;
        let after_iteration = |end| match end == at && empty_ends_loop {
            true => next(end),
            false => self.repeat(repeat, count + 1, end, env, next),
        };
        let iterate = || {
            Flow::when(Some(count) != repeat.max, || {
                self.node(&repeat.body, at, env, &after_iteration)
            })
        };
        let leave = || Flow::when(count >= repeat.min, || next(at));
        match repeat.greed {
            Greed::Lazy => leave().or_else(iterate),
            Greed::Greedy | Greed::Possessive => iterate().or_else(leave),
        }
    }

    /// `Matched` if the lookaround holds.
    fn look(&self, look: &Look, at: usize, env: Env<'_>) -> Flow {
        let attempt = |from, backwards, finish: Next<'_>| {
            let env = Env { backwards, call: env.call, ..Env::ending_in(finish) };
            match self.node(&look.body, from, env, finish) {
                flow @ (Flow::Matched | Flow::GaveUp) => flow,
                _ => Flow::Failed,
            }
        };
        let ending_here =
            |from| attempt(from, false, &|end| Flow::when(end == at, || Flow::Matched));
        let first_of = |starts: &mut dyn Iterator<Item = usize>| {
            starts.map(ending_here).find(|&flow| flow != Flow::Failed).unwrap_or(Flow::Failed)
        };
        let before = self.spans.borrow().clone();
        // Only a verb can tell that starts out of the body's reach are not tried.
        let properties = look.body.properties();
        let reach = properties.min_len()..=properties.max_len().unwrap_or(usize::MAX);
        let is_in_reach = |&from: &usize| {
            let mut chars = self.text.chars(from, at);
            reach.contains(&chars.by_ref().count()) && chars.at == at
        };
        let mut starts = boundaries(self.text, 0, at).filter(is_in_reach);
        let flow = match look.direction {
            Direction::Ahead => attempt(at, false, &|_| Flow::Matched),
            Direction::Behind(BehindOrder::Backwards) => attempt(at, true, &|_| Flow::Matched),
            Direction::Behind(BehindOrder::Nearest) => first_of(&mut starts.rev()),
            Direction::Behind(BehindOrder::Farthest) => first_of(&mut starts),
        };
        match flow {
            Flow::Matched if look.negated => {
                self.spans.replace(before);
                Flow::Failed
            }
            Flow::Failed if look.negated => Flow::Matched,
            flow => flow,
        }
    }

    fn choose(&self, conditional: &Conditional, at: usize, env: Env<'_>, next: Next<'_>) -> Flow {
        let holds = match &conditional.condition {
            Condition::GroupSet(groups) => {
                groups.iter().any(|&group| self.spans.borrow()[group as usize].is_some())
            }
            Condition::InCall(None) => env.call.is_some(),
            Condition::InCall(group) => env.call == *group,
            Condition::Look(look) => match self.node(look, at, env, &|_| Flow::Matched) {
                Flow::GaveUp => return Flow::GaveUp,
                flow => flow == Flow::Matched,
            },
        };
        self.node(if holds { &conditional.yes } else { &conditional.no }, at, env, next)
    }

    fn call(&self, group: u32, at: usize, next: Next<'_>) -> Flow {
        let body = self.root.descendants().find_map(|node| match node.kind() {
            Kind::Capture(index, body) if *index == group => Some(&**body),
            _ => None,
        });
        let callers = self.spans.borrow().clone();
        let back = |end| {
            self.undoing(|| {
                self.spans.replace(callers.clone());
                next(end)
            })
        };
        let env = Env { call: Some(group), ..Env::ending_in(&back) };
        self.node(body.unwrap_or(self.root), at, env, &back)
    }

    fn verb(&self, verb: Verb, at: usize, env: Env<'_>, next: Next<'_>) -> Flow {
        let when_backtracked_into = match verb {
            Verb::Accept => return (env.accept)(at),
            Verb::Mark(name) => {
                self.marks.borrow_mut().push((name, at));
                let flow = next(at);
                self.marks.borrow_mut().pop();
                return flow;
            }
            Verb::Commit => {
                self.is_committed.set(true);
                Flow::NextStart(None)
            }
            Verb::Prune => Flow::NextStart(None),
            Verb::Skip => Flow::NextStart(Some(at)),
            Verb::SkipToMark(name) => {
                let mark = self.marks.borrow().iter().copied().rfind(|mark| mark.0 == name);
                mark.map_or(Flow::Failed, |(_, at)| Flow::NextStart(Some(at)))
            }
            Verb::Then => env.alternation.map_or(Flow::NextStart(None), Flow::NextBranchOf),
        };
        next(at).or_else(|| when_backtracked_into)
    }
}
