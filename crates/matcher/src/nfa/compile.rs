//! Compiles from right to left: each function takes the state that follows and returns the entry.
//! `None` means that the graph grew too large, or that the tree is not regular.

use std::sync::Arc;

use polyrex_ir::{
    Assertion, CharSet, Condition, Conditional, Features, Greed, Kind, Look, Node, Preference,
    Rules,
};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{
    CapturingLook, Graph, Lookaround, Nfa, Rule, SearchStart, State, StateId, Tag, Tagging, Test,
    behind_order,
};
use crate::posix::has_fixed_length;

/// What a state costs here, in the reversed graph, and in the scratch space of a search.
pub(super) const BYTES_PER_STATE: usize = 64;
/// What a lookaround costs, in states.
const STATES_PER_LOOKAROUND: usize = 8;

pub(super) const FAIL: StateId = 0;

pub(super) struct Compiler {
    pub(super) states: Vec<State>,
    pub(super) tagging: Tagging,
    pub(super) rules: Rules,
    room: usize,
    sets: Vec<CharSet>,
    set_ids: FxHashMap<CharSet, u32>,
    tests: Vec<Test>,
    assertions: Vec<u32>,
    /// The tests that make a split atomic.
    guards: FxHashSet<u32>,
    capturing_looks: Vec<CapturingLook>,
    search_start: SearchStart,
    pub(super) open_groups: SmallVec<[u32; 8]>,
    /// The id given to a node's large set or lookaround, for the copies that a count makes.
    ids_by_node: FxHashMap<*const Node, u32>,
}

pub(super) fn compile(rules: &[Rule<'_>], tagging: Tagging, size_limit: usize) -> Option<Nfa> {
    let room = (size_limit / BYTES_PER_STATE).min(1 << 27);
    if !rules.iter().all(|rule| Nfa::may_fit(rule.root, size_limit)) {
        return None;
    }
    let mut compiler = Compiler {
        states: vec![State::Fail],
        tagging,
        rules: Rules::BACKTRACKING,
        room,
        sets: Vec::new(),
        set_ids: FxHashMap::default(),
        tests: Vec::new(),
        assertions: Vec::new(),
        guards: FxHashSet::default(),
        capturing_looks: Vec::new(),
        search_start: SearchStart::Unused,
        open_groups: SmallVec::new(),
        ids_by_node: FxHashMap::default(),
    };
    let mut entries = Vec::with_capacity(rules.len());
    for (number, rule) in (0..).zip(rules) {
        compiler.rules = rule.rules;
        let accept = compiler.push(State::Accept(number))?;
        entries.push(compiler.node(rule.root, accept)?);
    }
    compiler.capturing_looks.reverse();
    Some(Nfa {
        slots: if let Tagging::Groups(groups) = tagging { 2 * groups } else { 0 },
        search_start: compiler.search_start,
        graph: Arc::new(Graph::new(compiler.states)),
        entries,
        sets: compiler.sets,
        tests: compiler.tests,
        wants_longest: rules
            .iter()
            .map(|rule| rule.rules.preference == Preference::Longest)
            .collect(),
        capturing_looks: compiler.capturing_looks,
    })
}

/// Roughly the states that `node` needs, to refuse huge counts without unrolling them.
pub(super) fn least_states(node: &Node) -> usize {
    match node.kind() {
        Kind::Repeat(repeat) => {
            let copies = repeat.max.unwrap_or(repeat.min).max(1) as usize;
            least_states(&repeat.body).saturating_mul(copies)
        }
        kind => kind.children().map(least_states).fold(0, usize::saturating_add).max(1),
    }
}

impl Compiler {
    pub(super) fn push(&mut self, state: State) -> Option<StateId> {
        self.room = self.room.checked_sub(1)?;
        self.states.push(state);
        Some(self.states.len() as StateId - 1)
    }

    pub(super) fn node(&mut self, node: &Node, next: StateId) -> Option<StateId> {
        match node.kind() {
            Kind::Empty => Some(next),
            Kind::Set(set) => self.set_node(node, set, next),
            Kind::Concat(items) => self.sequence(items, next),
            Kind::Alternation(branches) => self.alternation(branches, next),
            Kind::Repeat(repeat) if repeat.greed == Greed::Possessive => {
                self.atomic(node, next, &mut |compiler, end| compiler.repeat(repeat, end))
            }
            Kind::Repeat(repeat) => self.repeat(repeat, next),
            // The outer group of this number closes later, and so has the last word.
            Kind::Capture(index, body) if self.open_groups.contains(index) => self.node(body, next),
            Kind::Capture(index, body) => {
                let close = self.tag(Tag::Save(2 * index + 1), next)?;
                self.open_groups.push(*index);
                let body = self.node(body, close)?;
                self.open_groups.pop();
                self.tag(Tag::Save(2 * index), body)
            }
            Kind::Assertion(assertion) => self.assertion(assertion, next),
            Kind::Look(look) => self.look(node, look, true, next),
            Kind::Atomic(body) => {
                self.atomic(node, next, &mut |compiler, end| compiler.node(body, end))
            }
            Kind::Conditional(conditional) => self.conditional(conditional, next),
            Kind::ResetStart => self.tag(Tag::Save(0), next),
            Kind::Backref(_) | Kind::Balance(_) | Kind::Call(_) | Kind::Verb(_) => None,
        }
    }

    pub(super) fn sequence(&mut self, items: &[Node], mut next: StateId) -> Option<StateId> {
        for item in items.iter().rev() {
            next = self.compared_item(item, next)?;
        }
        Some(next)
    }

    /// An item of a sequence or an iteration of a loop, which POSIX wants as long as it can be.
    #[inline]
    pub(super) fn compared_item(&mut self, item: &Node, next: StateId) -> Option<StateId> {
        if self.tagging != Tagging::Structure || has_fixed_length(item) {
            return self.node(item, next);
        }
        let leave = self.tag(Tag::Leave, next)?;
        let item = self.node(item, leave)?;
        self.tag(Tag::Enter, item)
    }

    pub(super) fn tag(&mut self, tag: Tag, next: StateId) -> Option<StateId> {
        if self.tagging == Tagging::Plain { Some(next) } else { self.push(State::Tag(tag, next)) }
    }

    #[inline(never)]
    pub(super) fn set(&mut self, set: &CharSet, next: StateId) -> Option<StateId> {
        let set = self.set_id(set);
        self.push(State::Char { set, next })
    }

    #[inline(never)]
    fn set_node(&mut self, node: &Node, set: &CharSet, next: StateId) -> Option<StateId> {
        if set.ranges().len() <= 8 {
            return self.set(set, next);
        }
        let set = match self.ids_by_node.get(&std::ptr::from_ref(node)) {
            Some(&id) => id,
            None => self.set_id(set),
        };
        self.ids_by_node.insert(node, set);
        self.push(State::Char { set, next })
    }

    fn set_id(&mut self, set: &CharSet) -> u32 {
        *self.set_ids.entry(set.clone()).or_insert_with(|| {
            self.sets.push(set.clone());
            self.sets.len() as u32 - 1
        })
    }

    #[inline(never)]
    fn assertion(&mut self, assertion: &Assertion, next: StateId) -> Option<StateId> {
        if *assertion == Assertion::SearchStart {
            self.search_start = self.search_start.max(SearchStart::Used);
        }
        let is_same =
            |&id: &u32| matches!(&self.tests[id as usize], Test::Assertion(a) if a == assertion);
        let test = self.assertions.iter().copied().find(is_same).unwrap_or_else(|| {
            for set in assertion.adjacent_sets() {
                self.set_id(&set);
            }
            self.assertions.push(self.tests.len() as u32);
            self.tests.push(Test::Assertion(assertion.clone()));
            self.tests.len() as u32 - 1
        });
        self.push(State::Test { test, expect: true, next })
    }

    #[inline(never)]
    fn lookaround(&mut self, within: &Node, entry: StateId, behind: bool) -> Option<u32> {
        let depends_on_search = within.properties().has(Features::SEARCH_START);
        if depends_on_search && behind {
            self.search_start = SearchStart::InLookbehind;
        }
        self.room = self.room.checked_sub(STATES_PER_LOOKAROUND)?;
        let look = Lookaround::new(&self.states, entry, behind, depends_on_search);
        self.tests.push(Test::Lookaround(look));
        Some(self.tests.len() as u32 - 1)
    }

    /// Goes on to `next` where the lookaround `holds`, or where it does not.
    #[inline(never)]
    fn look(
        &mut self,
        node: &Node,
        look: &Look,
        holds: bool,
        mut next: StateId,
    ) -> Option<StateId> {
        let behind = behind_order(look.direction);
        let keeps_groups = !look.negated && look.body.properties().has(Features::CAPTURE);
        let test = match self.ids_by_node.get(&std::ptr::from_ref(node)) {
            Some(&test) => test,
            None => {
                let accept = self.push(State::Accept(0))?;
                let entry = self.node(&look.body, accept)?;
                let test = self.lookaround(node, entry, behind.is_some())?;
                self.ids_by_node.insert(node, test);
                if let (true, Tagging::Groups(groups)) = (keeps_groups, self.tagging) {
                    let slot = 2 * groups + self.capturing_looks.len();
                    self.capturing_looks.push(CapturingLook { test, behind, slot });
                }
                test
            }
        };
        if let Some(slot) = self.slot_of_look(node).filter(|_| holds) {
            next = self.tag(Tag::Save(slot), next)?;
        }
        self.push(State::Test { test, expect: holds != look.negated, next })
    }

    /// The slot that records where `node` was passed, if it is a compiled lookaround that has one.
    pub(super) fn slot_of_look(&self, node: &Node) -> Option<u32> {
        let Kind::Look(_) = node.kind() else { return None };
        let test = self.ids_by_node.get(&std::ptr::from_ref(node))?;
        let index = self.capturing_looks.binary_search_by_key(test, |look| look.test).ok()?;
        Some(self.capturing_looks[index].slot as u32)
    }

    #[inline(never)]
    fn conditional(&mut self, conditional: &Conditional, next: StateId) -> Option<StateId> {
        let Condition::Look(condition) = &conditional.condition else { return None };
        let Kind::Look(look) = condition.kind() else { return None };
        let yes = self.node(&conditional.yes, next)?;
        let yes = self.look(condition, look, true, yes)?;
        let no = self.node(&conditional.no, next)?;
        let no = self.look(condition, look, false, no)?;
        self.push(State::Split(yes, no))
    }

    /// Compiles the body once for the lookarounds to run, and copies it with a guard on each split.
    #[inline(never)]
    fn atomic(
        &mut self,
        node: &Node,
        next: StateId,
        body: &mut dyn FnMut(&mut Compiler, StateId) -> Option<StateId>,
    ) -> Option<StateId> {
        let end = self.push(State::Accept(0))?;
        let entry = body(self, end)?;
        let (copy, copied) = self.copy(entry, end, next, |_| true)?;
        for (original, id) in copied {
            if let (State::Split(preferred, _), State::Split(first, second)) =
                (self.states[original as usize], self.states[id as usize])
            {
                // Where an inner group's guard lets the second edge pass, this one would too.
                if matches!(self.states[second as usize], State::Test { test, .. } if self.guards.contains(&test))
                {
                    continue;
                }
                let test = self.lookaround(node, preferred, false)?;
                self.guards.insert(test);
                let guard = self.push(State::Test { test, expect: false, next: second })?;
                self.states[id as usize] = State::Split(first, guard);
            }
        }
        Some(copy)
    }

    /// Copies the states that are reached from `entry` through states that `is_copied` accepts.
    /// Edges to `end` lead to `new_end` in the copy. Returns its entry, and each state with its copy.
    #[inline(never)]
    pub(super) fn copy(
        &mut self,
        entry: StateId,
        end: StateId,
        new_end: StateId,
        is_copied: fn(State) -> bool,
    ) -> Option<(StateId, Vec<(StateId, StateId)>)> {
        let first_id = self.states.len() as StateId;
        let mut ids = FxHashMap::from_iter([(end, new_end), (FAIL, FAIL)]);
        let mut copied = Vec::new();
        let mut id_of = |states: &[State], copied: &mut Vec<_>, original: StateId| {
            *ids.entry(original).or_insert_with(|| {
                if !is_copied(states[original as usize]) {
                    return original;
                }
                let id = first_id + copied.len() as StateId;
                copied.push((original, id));
                id
            })
        };
        let new_entry = id_of(&self.states, &mut copied, entry);
        let mut done = 0;
        while let Some(&(original, _)) = copied.get(done) {
            let state = self.states[original as usize];
            self.push(state.map_successors(|next| id_of(&self.states, &mut copied, next)))?;
            done += 1;
        }
        Some((new_entry, copied))
    }
}
