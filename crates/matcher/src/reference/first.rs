//! Backtracking with continuations: `node(n, at, env, next)` calls `next` with each place where
//! `n` can end, in order of preference, until one of them leads to something other than failure.

use std::cell::{Cell, RefCell};
use std::hash::{DefaultHasher, Hash, Hasher};

use polyrex_ir::{
    Assertion, Backref, Balance, BehindOrder, Condition, Conditional, Direction, EmptyIteration,
    Features, Greed, Kind, Look, Node, Pattern, Repeat, Rules, Verb, VerbReach,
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
    /// Tells apart the copies of a node that counts, calls and lookarounds make.
    copy: u64,
}

/// What a path has recorded, which backtracking takes back.
#[derive(Clone, Default)]
struct Record {
    spans: Spans,
    /// What each capture replaced, oldest first, if the pattern can bring that back.
    replaced: Vec<(u32, Option<(usize, usize)>)>,
    start: usize,
    /// The forks that it has passed and where, if the rules ask.
    forks: Vec<(u64, usize)>,
}

struct Matcher<'a> {
    root: &'a Node,
    rules: Rules,
    text: Text<'a>,
    previous_end: usize,
    record: RefCell<Record>,
    marks: RefCell<Vec<(u32, usize)>>,
    is_committed: Cell<bool>,
    effort: Effort,
}

pub(super) fn search(
    pattern: &Pattern,
    text: Text<'_>,
    search: Search,
) -> Result<Option<Spans>, GaveUp> {
    let backwards = pattern.rules.is_right_to_left;
    // Between offsets in the text and those of the search, either way.
    let turn = |at| if backwards { text.len() - at } else { at };
    let matcher = Matcher::new(pattern, text, turn(search.previous_end));
    let finish = |end| {
        if !search.accepts_end(turn(end), text.len()) {
            return Flow::Failed;
        }
        let record = &mut *matcher.record.borrow_mut();
        record.spans[0] = Some(if backwards { (end, record.start) } else { (record.start, end) });
        Flow::Matched
    };
    let accept = |end| match search.extent == Extent::ToEnd && turn(end) < text.len() {
        true if pattern.rules.verbs.accept_is_final => Flow::NextStart(None),
        _ => finish(end),
    };
    let last_start = if search.extent == Extent::Anywhere { text.len() } else { search.start };
    let mut skip_to = 0;
    for start in (search.start..=last_start).map(turn).filter(|&at| text.is_boundary(at)) {
        if start < skip_to || matcher.is_committed.get() {
            continue;
        }
        matcher.record.borrow_mut().start = start;
        match matcher.node(
            &pattern.root,
            start,
            Env { backwards, ..matcher.ending_in(&accept) },
            &finish,
        ) {
            Flow::Matched => return Ok(Some(matcher.record.take().spans)),
            Flow::NextStart(Some(at)) => skip_to = at,
            Flow::Failed | Flow::NextBranchOf(_) | Flow::NextStart(None) => {}
            Flow::GaveUp => return Err(GaveUp),
        }
    }
    Ok(None)
}

/// Whether `assertion`, a node, holds at `at`.
pub(super) fn holds(pattern: &Pattern, assertion: &Node, text: Text<'_>, at: usize) -> bool {
    let matcher = Matcher::new(pattern, text, 0);
    let finish = |_| Flow::Matched;
    matcher.node(assertion, at, matcher.ending_in(&finish), &finish) == Flow::Matched
}

fn identity(of: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    of.hash(&mut hasher);
    hasher.finish()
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
    fn new(pattern: &'a Pattern, text: Text<'a>, previous_end: usize) -> Self {
        let spans = vec![None; pattern.groups.count() as usize + 1];
        Matcher {
            root: &pattern.root,
            rules: pattern.rules,
            text,
            previous_end,
            record: RefCell::new(Record { spans, ..Record::default() }),
            marks: RefCell::default(),
            is_committed: Cell::new(false),
            effort: Effort::default(),
        }
    }

    /// The surroundings of a whole pattern, a called group or a lookaround's body.
    fn ending_in<'e>(&self, accept: Next<'e>) -> Env<'e> {
        let copy = self.effort.steps.get().into();
        Env { accept, alternation: None, call: None, backwards: false, copy }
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
            Kind::Alternation(branches) => self.fork((env.copy, branches.as_ptr()), at, || {
                self.alternation(branches, at, env, next)
            }),
            Kind::Repeat(repeat) if repeat.greed == Greed::Possessive => {
                self.once(|done| self.repeat(repeat, 0, at, env, done), next)
            }
            Kind::Repeat(repeat) => self.repeat(repeat, 0, at, env, next),
            Kind::Capture(index, body) => {
                let close = |end: usize, then: Next<'_>| {
                    self.undoing(|| {
                        self.capture(*index, at, end);
                        then(end)
                    })
                };
                let accept = |end| close(end, env.accept);
                self.node(body, at, Env { accept: &accept, ..env }, &|end| close(end, next))
            }
            Kind::Balance(balance) => self.node(&balance.body, at, env, &|end| {
                self.undoing(|| Flow::when(self.balance(balance, at, end), || next(end)))
            }),
            Kind::Assertion(assertion) => match assertion.definition(node.span()) {
                Some(definition) => {
                    self.once(|done| self.node(&definition, at, self.ending_in(done), done), next)
                }
                None => Flow::when(at == self.place_of(assertion), || next(at)),
            },
            Kind::Look(look) => self.undoing(|| match self.look(look, at, env, false) {
                Flow::Matched => next(at),
                other => other,
            }),
            Kind::Atomic(body) => self.once(|done| self.node(body, at, env, done), next),
            Kind::Backref(backref) => self.backref(backref, at, env).map_or(Flow::Failed, next),
            Kind::Conditional(conditional) => {
                self.undoing(|| self.choose(conditional, at, env, next))
            }
            Kind::Call(group) => self.call(*group, at, next),
            Kind::ResetStart => self.undoing(|| {
                self.record.borrow_mut().start = at;
                next(at)
            }),
            Kind::Verb(verb) => self.verb(*verb, at, env, next),
        }
    }

    /// Sets `group` to the text between two positions.
    fn capture(&self, group: u32, a: usize, b: usize) {
        let record = &mut *self.record.borrow_mut();
        let old = record.spans[group as usize].replace((a.min(b), a.max(b)));
        record
            .replaced
            .extend(self.root.properties().has(Features::BALANCE).then_some((group, old)));
    }

    /// Pops and pushes, after the body has matched between two positions. False if it cannot.
    fn balance(&self, &Balance { popped, pushed, .. }: &Balance, a: usize, b: usize) -> bool {
        let mut record = self.record.borrow_mut();
        let Some((start, end)) = record.spans[popped as usize] else { return false };
        let latest = record.replaced.iter().rposition(|&(group, _)| group == popped);
        record.spans[popped as usize] = latest.and_then(|index| record.replaced.remove(index).1);
        drop(record);
        if let Some(pushed) = pushed {
            self.capture(pushed, start.max(a.min(b)), end.min(a.max(b)));
        }
        true
    }

    fn backref(&self, backref: &Backref, at: usize, env: Env<'_>) -> Option<usize> {
        let end_from = |from| backref_end(backref, &self.record.borrow().spans, self.text, from);
        match env.backwards {
            true => boundaries(self.text, 0, at).rfind(|&from| end_from(from) == Some(at)),
            false => end_from(at),
        }
    }

    /// Makes a `choice`, unless the rules forbid coming to this fork at this position again.
    fn fork(&self, fork: impl Hash, at: usize, choice: impl FnOnce() -> Flow) -> Flow {
        if self.rules.empty_iteration != EmptyIteration::FailsOnRevisit {
            return choice();
        }
        let visit = (identity(fork), at);
        let is_new = !self.record.borrow().forks.contains(&visit);
        self.undoing(|| {
            self.record.borrow_mut().forks.push(visit);
            Flow::when(is_new, choice)
        })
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
        let before = self.record.borrow().clone();
        let flow = work();
        if flow != Flow::Matched {
            self.record.replace(before);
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
        let Repeat { ref body, min, max, greed } = *repeat;
        let (is_optional, reaches_min) = (count >= min, count + 1 >= min);
        let after_iteration = |end| match self.rules.empty_iteration {
            EmptyIteration::EndsLoop if end == at => next(end),
            EmptyIteration::EndsLoopAfterMinimum if end == at && reaches_min => next(end),
            EmptyIteration::EndsLoopIfOptional if end == at && is_optional => next(end),
            EmptyIteration::EndsUnboundedLoop if end == at && reaches_min && max.is_none() => {
                next(end)
            }
            EmptyIteration::FailsIfOptional if end == at && is_optional => Flow::Failed,
            _ => self.repeat(repeat, count + 1, end, env, next),
        };
        // Without a maximum, the last required copy of the body serves all later iterations.
        let copy = |number: u32| {
            (env.copy, std::ptr::from_ref(repeat), number.min(max.unwrap_or(min.max(1))))
        };
        let run_body = || {
            self.node(body, at, Env { copy: identity(copy(count + 1)), ..env }, &after_iteration)
        };
        let iterate = || match self.rules.clears_groups && max != Some(1) {
            true => self.undoing(|| {
                for group in body.descendants().filter_map(Node::group) {
                    self.record.borrow_mut().spans[group as usize] = None;
                }
                run_body()
            }),
            false => run_body(),
        };
        if Some(count) == max {
            return next(at);
        }
        if !is_optional {
            return iterate();
        }
        let has_one_fork = max.is_none() && !body.properties().can_be_empty();
        self.fork(copy(count + u32::from(has_one_fork)), at, || match greed {
            Greed::Lazy => next(at).or_else(iterate),
            Greed::Greedy | Greed::Possessive => iterate().or_else(|| next(at)),
        })
    }

    /// `Matched` if the lookaround holds.
    fn look(&self, look: &Look, at: usize, env: Env<'_>, is_condition: bool) -> Flow {
        let lets_verbs_out = self.rules.verbs.reach == VerbReach::OutOfPositiveLookaround
            && !look.negated
            && !is_condition;
        let attempt = |from, backwards, finish: Next<'_>| {
            // `Then` takes the body for an alternation of one branch.
            let alternation = Some(self.effort.steps.get());
            let env = Env { backwards, alternation, call: env.call, ..self.ending_in(finish) };
            match self.node(&look.body, from, env, finish) {
                flow @ (Flow::Matched | Flow::GaveUp) => flow,
                flow @ Flow::NextStart(_) if lets_verbs_out => flow,
                _ => Flow::Failed,
            }
        };
        let ending_here =
            |from| attempt(from, false, &|end| Flow::when(end == at, || Flow::Matched));
        let first_of = |starts: &mut dyn Iterator<Item = usize>| {
            starts.map(ending_here).find(|&flow| flow != Flow::Failed).unwrap_or(Flow::Failed)
        };
        let before = self.record.borrow().clone();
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
                self.record.replace(before);
                Flow::Failed
            }
            Flow::Failed if look.negated => Flow::Matched,
            flow => flow,
        }
    }

    fn choose(&self, conditional: &Conditional, at: usize, env: Env<'_>, next: Next<'_>) -> Flow {
        let holds = match &conditional.condition {
            Condition::GroupSet(groups) => {
                groups.iter().any(|&group| self.record.borrow().spans[group as usize].is_some())
            }
            Condition::InCall(None) => env.call.is_some(),
            Condition::InCall(group) => env.call == *group,
            Condition::Look(node) => {
                let Kind::Look(look) = node.kind() else {
                    unreachable!("a condition is a lookaround")
                };
                match self.undoing(|| self.look(look, at, env, true)) {
                    Flow::GaveUp => return Flow::GaveUp,
                    flow => flow == Flow::Matched,
                }
            }
        };
        self.node(if holds { &conditional.yes } else { &conditional.no }, at, env, next)
    }

    fn call(&self, group: u32, at: usize, next: Next<'_>) -> Flow {
        let body = self.root.descendants().find_map(|node| match node.kind() {
            Kind::Capture(index, body) if *index == group => Some(&**body),
            _ => None,
        });
        let (callers, after_return) = (self.record.borrow().clone(), Cell::new(Flow::Failed));
        let back = |end| {
            after_return.set(self.undoing(|| {
                let start = self.record.borrow().start;
                self.record.replace(Record { start, ..callers.clone() });
                next(end)
            }));
            after_return.get()
        };
        let env = Env { call: Some(group), ..self.ending_in(&back) };
        match self.node(body.unwrap_or(self.root), at, env, &back) {
            Flow::NextStart(_) if self.rules.verbs.reach != VerbReach::OutOfCalls => {
                after_return.get()
            }
            flow => flow,
        }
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
            Verb::Commit if !self.rules.verbs.commits_when_passed => {
                Flow::NextStart(Some(usize::MAX))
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
