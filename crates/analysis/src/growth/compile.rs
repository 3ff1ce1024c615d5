//! Builds the [`Nfa`] from its end: each function takes the state that follows, and returns the entry.

use polyrex_ir::{
    self as ir, AfterEmpty, Assertion, Backref, BehindOrder, CharSet, Direction, Error, Features,
    Folding, Greed, Kind, Look, Node, Pattern, Repeat, Scope, Span, UnsetGroup,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::nfa::{Capture, Condition, FAIL, Nfa, State, StateId};
use crate::budget::{Budget, Exhausted};

/// Calls are expanded in place, and may nest so deeply.
pub(super) const MOST_NESTED_CALLS: usize = 16;

/// The NFA may take this part of the budget, since its states are still to be explored.
const NFA_SHARE: usize = 16;

/// How counted repetitions are compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Counts {
    /// As so many copies.
    Unrolled,
    /// A large count as a loop that may or may not go on, which has more paths and fewer states.
    Widened,
}

/// Counts up to this are always unrolled.
const SMALL_COUNT: u32 = 8;

/// Why there is no NFA.
enum Stop {
    Unsupported(Span, &'static str),
    Exhausted,
}

impl From<Exhausted> for Stop {
    fn from(_: Exhausted) -> Stop {
        Stop::Exhausted
    }
}

/// The entry of what has been compiled.
type Built = Result<StateId, Stop>;

struct Compiler<'a> {
    pattern: &'a Pattern,
    counts: Counts,
    budget: &'a Budget,
    nfa: Nfa,
    set_ids: FxHashMap<CharSet, u32>,
    anchors: FxHashMap<Assertion, StateId>,
    /// The groups that a backreference or a condition asks about.
    read_groups: FxHashSet<u32>,
    calls: Vec<u32>,
    /// Whether the paths being compiled run from right to left in the text as it is written.
    is_backward: bool,
    depth: u32,
}

pub(super) fn compile(pattern: &Pattern, counts: Counts, budget: &Budget) -> Result<Nfa, Error> {
    let read_groups = pattern.root.descendants().flat_map(|node| match node.kind() {
        Kind::Backref(backref) => &backref.groups[..],
        Kind::Conditional(it) => match &it.condition {
            ir::Condition::GroupSet(groups) => &groups[..],
            _ => &[],
        },
        _ => &[],
    });
    let mut compiler = Compiler {
        pattern,
        counts,
        budget,
        nfa: Nfa {
            states: vec![State::Fail],
            depths: vec![0],
            entry: FAIL,
            next_start: None,
            sets: Vec::new(),
            backrefs: Vec::new(),
            group_lists: Vec::new(),
        },
        set_ids: FxHashMap::default(),
        anchors: FxHashMap::default(),
        read_groups: read_groups.copied().collect(),
        calls: Vec::new(),
        is_backward: pattern.rules.is_right_to_left,
        depth: 0,
    };
    match budget.with_share(NFA_SHARE, || compiler.search()) {
        Ok(entry) => Ok(Nfa { entry, ..compiler.nfa }),
        Err(Stop::Exhausted) => Err(budget.error()),
        Err(Stop::Unsupported(span, what)) => {
            Err(Error::unsupported(span, format!("the cost of {what} is not analysed")))
        }
    }
}

impl Compiler<'_> {
    fn push(&mut self, state: State) -> Built {
        self.budget.spend_states(1)?;
        self.nfa.states.push(state);
        self.nfa.depths.push(self.depth);
        Ok(self.nfa.states.len() as StateId - 1)
    }

    fn only_if(&mut self, condition: Condition, yes: StateId) -> Built {
        self.push(State::Test { condition, yes, no: FAIL })
    }

    /// Whether the paths being compiled run against the direction of the search.
    fn runs_backward(&self) -> bool {
        self.is_backward != self.pattern.rules.is_right_to_left
    }

    /// The pattern, tried at one start after another.
    fn search(&mut self) -> Built {
        let accept = self.push(State::Accept)?;
        if self.pattern.rules.scope == Scope::WholeText {
            let end = self.only_if(Condition::TextEnd, accept)?;
            return self.node(&self.pattern.root, end);
        }
        let attempt = self.node(&self.pattern.root, accept)?;
        let head = self.push(State::Fail)?;
        let skip = self.set(&CharSet::all(), Span::NONE, head)?;
        self.nfa.states[head as usize] = State::Split(attempt, skip);
        self.nfa.next_start = Some(skip);
        Ok(head)
    }

    fn node(&mut self, node: &Node, next: StateId) -> Built {
        self.budget.spend_steps(1)?;
        let span = node.span();
        match node.kind() {
            Kind::Empty | Kind::ResetStart => Ok(next),
            Kind::Set(set) => self.set(set, span, next),
            Kind::Concat(items) if self.is_backward => {
                items.iter().try_fold(next, |next, item| self.node(item, next))
            }
            Kind::Concat(items) => items.iter().try_rfold(next, |next, item| self.node(item, next)),
            Kind::Alternation(branches) => branches.iter().try_rfold(FAIL, |later, branch| {
                let first = self.node(branch, next)?;
                self.push(State::Split(first, later))
            }),
            Kind::Repeat(repeat) if repeat.greed == Greed::Possessive => {
                self.atomic(next, |this, cut| this.repeat(repeat, cut))
            }
            Kind::Repeat(repeat) => self.repeat(repeat, next),
            Kind::Capture(group, body) => {
                let close = self.capture(Capture::Close, *group, next)?;
                let body = self.node(body, close)?;
                self.capture(Capture::Open, *group, body)
            }
            Kind::Assertion(assertion) => {
                let condition = self.anchor(assertion, span)?;
                self.only_if(condition, next)
            }
            Kind::Look(look) => self.look(look, span, next, FAIL),
            Kind::Atomic(body) => self.atomic(next, |this, cut| this.node(body, cut)),
            Kind::Backref(backref) => self.backref(backref, span, next),
            Kind::Conditional(conditional) => self.conditional(conditional, next),
            Kind::Call(group) => self.call(*group, span, next),
            Kind::Balance(_) => Err(Stop::Unsupported(span, "a balancing group")),
            Kind::Verb(_) => Err(Stop::Unsupported(span, "a backtracking verb")),
        }
    }

    fn set(&mut self, set: &CharSet, span: Span, next: StateId) -> Built {
        self.budget.spend_on_lookup(set)?;
        let set = *self.set_ids.entry(set.clone()).or_insert_with(|| {
            self.nfa.sets.push(set.clone());
            self.nfa.sets.len() as u32 - 1
        });
        self.push(State::Char { set, is_backward: self.runs_backward(), span, next })
    }

    fn capture(&mut self, what: Capture, group: u32, next: StateId) -> Built {
        match self.read_groups.contains(&group) {
            true => self.push(State::Capture(what, group, next)),
            false => Ok(next),
        }
    }

    fn atomic(&mut self, next: StateId, body: impl FnOnce(&mut Self, StateId) -> Built) -> Built {
        self.depth += 1;
        let cut = self.push(State::Cut(next))?;
        let entry = body(self, cut)?;
        self.depth -= 1;
        self.push(State::Atomic(entry))
    }

    fn anchor(&mut self, assertion: &Assertion, span: Span) -> Result<Condition, Stop> {
        assertion.sets().iter().try_for_each(|set| self.budget.spend_on_lookup(set))?;
        if let Some(&body) = self.anchors.get(assertion) {
            return Ok(Condition::Nearby(body));
        }
        let Some(definition) = assertion.definition(span) else {
            let is_mirrored = self.pattern.rules.is_right_to_left;
            let is_end = match assertion {
                Assertion::TextStart => is_mirrored,
                Assertion::TextEnd => !is_mirrored,
                _ => false,
            };
            return Ok(if is_end { Condition::TextEnd } else { Condition::TextStart });
        };
        let body = self.body(&definition, false)?;
        self.anchors.insert(assertion.clone(), body);
        Ok(Condition::Nearby(body))
    }

    /// The paths of a lookaround.
    fn body(&mut self, body: &Node, is_backward: bool) -> Built {
        let outside = (self.is_backward, self.depth);
        (self.is_backward, self.depth) = (is_backward, 0);
        let accept = self.push(State::Accept)?;
        let entry = self.node(body, accept)?;
        (self.is_backward, self.depth) = outside;
        Ok(entry)
    }

    /// Every lookbehind is compiled to run backwards, which accepts the same unless order matters.
    fn look(&mut self, look: &Look, span: Span, yes: StateId, no: StateId) -> Built {
        let has = |features| look.body.properties().has(features);
        if let Direction::Behind(BehindOrder::Nearest | BehindOrder::Farthest) = look.direction
            && (has(Features::ATOMIC | Features::CALL)
                || has(Features::CAPTURE) && has(Features::BACKREF | Features::STATE_CONDITION))
        {
            return Err(Stop::Unsupported(span, "a lookbehind whose order of matching shows"));
        }
        let is_backward = look.direction != Direction::Ahead;
        let body = self.body(&look.body, is_backward)?;
        let condition = match is_backward == self.pattern.rules.is_right_to_left {
            true => Condition::Lookahead(body),
            false => Condition::Nearby(body),
        };
        let (yes, no) = if look.negated { (no, yes) } else { (yes, no) };
        self.push(State::Test { condition, yes, no })
    }

    fn conditional(&mut self, it: &ir::Conditional, next: StateId) -> Built {
        let is_met = match &it.condition {
            ir::Condition::InCall(None) => !self.calls.is_empty(),
            ir::Condition::InCall(group) => self.calls.last() == group.as_ref(),
            ir::Condition::GroupSet(groups) if groups.is_empty() => false,
            ir::Condition::GroupSet(groups) => {
                let (yes, no) = (self.node(&it.yes, next)?, self.node(&it.no, next)?);
                self.budget.spend_states(groups.len())?;
                self.nfa.group_lists.push(groups.clone());
                let condition = Condition::GroupSet(self.nfa.group_lists.len() as u32 - 1);
                return self.push(State::Test { condition, yes, no });
            }
            ir::Condition::Look(node) => {
                let Kind::Look(look) = node.kind() else {
                    unreachable!("a condition is a lookaround")
                };
                let (yes, no) = (self.node(&it.yes, next)?, self.node(&it.no, next)?);
                return self.look(look, node.span(), yes, no);
            }
        };
        self.node(if is_met { &it.yes } else { &it.no }, next)
    }

    fn call(&mut self, group: u32, span: Span, next: StateId) -> Built {
        if self.calls.contains(&group) || self.calls.len() == MOST_NESTED_CALLS {
            return Err(Stop::Unsupported(span, "recursion"));
        }
        if !self.read_groups.is_empty() {
            return Err(Stop::Unsupported(span, "a call in a pattern that refers to its groups"));
        }
        let root = &self.pattern.root;
        self.budget.spend_on_walk(root)?;
        self.calls.push(group);
        let entry = self.node(bodies_of(root, &[group]).next().unwrap_or(root), next);
        self.calls.pop();
        entry
    }

    fn backref(&mut self, backref: &Backref, span: Span, next: StateId) -> Built {
        let root = &self.pattern.root;
        self.budget.spend_on_walk(root)?;
        let mut texts = Vec::new();
        for body in bodies_of(root, &backref.groups) {
            self.budget.spend_on_copy(body)?;
            texts.push(any_capture(body, backref.folding, span));
        }
        texts.extend((backref.unset == UnsetGroup::MatchesEmpty).then(|| Node::empty(span)));
        let if_equal = self.only_if(Condition::Unknown, next)?;
        let stand_in = self.node(&Node::alternation(texts, span), if_equal)?;
        self.nfa.backrefs.push(backref.clone());
        let (index, is_backward) = (self.nfa.backrefs.len() as u32 - 1, self.runs_backward());
        self.push(State::Backref { index, is_backward, stand_in, if_empty: next, next })
    }

    fn repeat(&mut self, repeat: &Repeat, exit: StateId) -> Built {
        if self.counts == Counts::Widened
            && repeat.max.unwrap_or(repeat.min) > SMALL_COUNT
            && !repeat.body.properties().can_be_empty()
        {
            return self.widened(repeat, exit);
        }
        let (mut next, copies) = match repeat.max {
            Some(max) => (exit, max),
            None => (self.endless(repeat, exit)?, repeat.min.saturating_sub(1)),
        };
        for number in (1..=copies).rev() {
            // A state of its own marks the end of the body, which `exit` may not.
            let end = self.push(State::Split(next, FAIL))?;
            let body = self.iteration(repeat, end)?;
            next = self.entrance(repeat, number, body, end, exit)?;
        }
        Ok(next)
    }

    /// The last required iteration, if there is one, and all that follow it.
    fn endless(&mut self, repeat: &Repeat, exit: StateId) -> Built {
        let head = self.push(State::Fail)?;
        let body = self.iteration(repeat, head)?;
        let again = self.entrance(repeat, repeat.min.saturating_add(1), body, head, exit)?;
        self.nfa.states[head as usize] = self.nfa.state(again);
        if repeat.min == 0 { Ok(head) } else { self.entrance(repeat, repeat.min, body, head, exit) }
    }

    fn widened(&mut self, repeat: &Repeat, exit: StateId) -> Built {
        let head = self.push(State::Fail)?;
        let body = self.iteration(repeat, head)?;
        let again = self.only_if(Condition::Unknown, body)?;
        let leave = if repeat.min > 1 { self.only_if(Condition::Unknown, exit)? } else { exit };
        self.nfa.states[head as usize] = choice(repeat.greed, again, leave);
        Ok(if repeat.min == 0 { head } else { body })
    }

    fn iteration(&mut self, repeat: &Repeat, end: StateId) -> Built {
        let mut entry = self.node(&repeat.body, end)?;
        if self.pattern.rules.clears_groups && !self.read_groups.is_empty() {
            self.budget.spend_on_walk(&repeat.body)?;
            for group in repeat.groups_to_clear(false) {
                entry = self.capture(Capture::Clear, group, entry)?;
            }
        }
        Ok(entry)
    }

    /// The way into iteration `number`, counted from 1, whose states run from `body` to `end`.
    fn entrance(
        &mut self,
        repeat: &Repeat,
        number: u32,
        body: StateId,
        end: StateId,
        exit: StateId,
    ) -> Built {
        let body = match self.pattern.rules.empty_iteration.outcome(repeat, number) {
            _ if !repeat.body.properties().can_be_empty() => body,
            AfterEmpty::GoesOn => body,
            AfterEmpty::Ends => self.copy_opening(body, end, exit)?,
            AfterEmpty::Fails => self.copy_opening(body, end, FAIL)?,
        };
        if number > repeat.min { self.push(choice(repeat.greed, body, exit)) } else { Ok(body) }
    }

    /// Copies the part of a body that comes before any character. A path that reaches `end` within
    /// the copy has made an empty iteration, and goes to `after_empty`.
    fn copy_opening(&mut self, entry: StateId, end: StateId, after_empty: StateId) -> Built {
        let Nfa { states, depths, .. } = &mut self.nfa;
        let mut copies = FxHashMap::from_iter([(end, after_empty), (FAIL, FAIL)]);
        let mut done = states.len();
        let mut copy_of = |states: &mut Vec<State>, id: StateId| {
            *copies.entry(id).or_insert_with(|| {
                states.push(states[id as usize]);
                depths.push(depths[id as usize]);
                states.len() as StateId - 1
            })
        };
        let entry = copy_of(states, entry);
        while done < states.len() {
            self.budget.spend_states(1)?;
            states[done] = states[done].map_epsilon_edges(|next| copy_of(states, next));
            done += 1;
        }
        Ok(entry)
    }
}

fn choice(greed: Greed, again: StateId, leave: StateId) -> State {
    if greed == Greed::Lazy { State::Split(leave, again) } else { State::Split(again, leave) }
}

fn bodies_of<'a>(root: &'a Node, groups: &[u32]) -> impl Iterator<Item = &'a Node> {
    root.descendants().filter_map(|node| match node.kind() {
        Kind::Capture(group, body) if groups.contains(group) => Some(&**body),
        _ => None,
    })
}

/// A regular pattern for every text that is equal under `folding` to one that `node` consumes.
fn any_capture(node: &Node, folding: Folding, span: Span) -> Node {
    let any = || Node::set(CharSet::all(), span);
    let inner = |node: &Node| any_capture(node, folding, span);
    match (node.kind(), folding) {
        (Kind::Backref(_) | Kind::Call(_), _) | (_, Folding::Full { .. }) => {
            Node::repeat(any(), 0, None, Greed::Greedy, span)
        }
        (Kind::Set(set), Folding::Exact) => Node::set(set.clone(), span),
        (Kind::Set(_), _) => any(),
        (Kind::Concat(items), _) => Node::concat(items.iter().map(inner).collect(), span),
        (Kind::Alternation(all), _) => Node::alternation(all.iter().map(inner).collect(), span),
        (Kind::Conditional(it), _) => Node::alternation(vec![inner(&it.yes), inner(&it.no)], span),
        (Kind::Repeat(it), _) => Node::repeat(inner(&it.body), it.min, it.max, Greed::Greedy, span),
        (Kind::Capture(_, body) | Kind::Atomic(body), _) => inner(body),
        _ => Node::empty(span),
    }
}
