//! Turns the IR into a [`Program`]. Jumps name labels, which become addresses at the end.

mod circular;
mod group;
mod guards;
mod peephole;
mod repeat;
mod scope;
mod verb;

use polyrex_ir::{
    Assertion, Backref, CharSet, Error, Features, Folding, Greed, Kind, Limit, Node, Pattern,
    Preference, Verb, VerbReach,
};
use rustc_hash::FxHashMap;

use super::assertion::CompiledAssertion;
use super::chain::Chain;
use super::class::Class;
use super::doubled::DoubledWord;
use super::program::{
    Aspect, GiveUp, Guard, Instruction as I, Label, OPEN, Program, Register, Run, Stack, When,
    fixed,
};
use crate::Encoding;
use crate::nfa::{Branch, group_branches};
use crate::posix::has_fixed_length;
use guards::Guards;

/// The order in which a program tries its paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    /// As the pattern is written.
    Written,
    /// As POSIX prefers them, over a known range: each item is given an end, the latest first, and
    /// must then reach exactly that.
    LongestItemFirst,
}

/// Where a node stands.
#[derive(Clone, Copy)]
struct Place {
    backward: bool,
    /// Whether a path can come here twice at one position, which the rules forbid at a fork.
    is_circular: bool,
    /// What can come after it.
    follow: Guard,
    /// Where [`Verb::Accept`] goes, and the first of [`Compiler::open_groups`] that it closes.
    accept: (Label, usize),
    /// Holds the choices that were open when the innermost alternation's branch began.
    branch_height: Option<Register>,
    /// Holds the end that the innermost item was given.
    end: Option<Register>,
    /// The shared starts of branches that lie around it.
    shared: u8,
}

impl Place {
    /// The place of a whole pattern, a called group or a lookaround's body.
    fn outermost(backward: bool, accept: (Label, usize)) -> Place {
        Place {
            backward,
            is_circular: false,
            follow: OPEN,
            accept,
            branch_height: None,
            end: None,
            shared: 0,
        }
    }

    /// Holds at the end that the innermost item was given.
    fn is_at_end(&self) -> When {
        self.end.map_or(When::AtEnd, When::IsHere)
    }

    fn before(&self, follow: Guard) -> Place {
        Place { follow, ..*self }
    }
}

/// Each shared start takes a level of recursion.
const MOST_SHARED: u8 = 6;

struct Compiler<'a> {
    pattern: &'a Pattern,
    order: Order,
    encoding: Encoding,
    size_limit: usize,
    program: Program,
    guards: Guards,
    context: Vec<(Register, Aspect)>,
    addresses: Vec<Label>,
    class_ids: FxHashMap<CharSet, u32>,
    /// Each with the register that holds where it opened.
    open_groups: Vec<(u32, Register)>,
    /// By the number of the group.
    stacks: FxHashMap<u32, Stack>,
    /// The registers of the forks in the circular loops that are being compiled.
    forks: Vec<Register>,
    /// The entry of each group that is called, and those that are still to be compiled.
    routines: FxHashMap<u32, Label>,
    pending_routines: Vec<u32>,
}

impl Program {
    pub(crate) fn new(
        pattern: &Pattern,
        order: Order,
        single_byte: bool,
        size_limit: usize,
    ) -> Result<Program, Error> {
        let slots = 2 * (pattern.groups.count() as usize + 1);
        let names = pattern.root.descendants().filter_map(|node| match node.kind() {
            Kind::Verb(Verb::Mark(name) | Verb::SkipToMark(name)) => Some(*name as usize + 1),
            _ => None,
        });
        let marks = slots + fixed::COUNT..slots + fixed::COUNT + names.max().unwrap_or(0);
        let wants_longest =
            pattern.rules.preference == Preference::Longest && order == Order::Written;
        let encoding = Encoding::of(pattern, single_byte);
        let mut compiler = Compiler {
            pattern,
            order,
            encoding,
            size_limit,
            program: Program {
                slots,
                registers: marks.end + slots / 2,
                marks,
                wants_longest,
                ..Program::default()
            },
            guards: Guards::new(pattern, encoding),
            context: vec![((slots + fixed::SCOPE) as Register, Aspect::Value)],
            addresses: Vec::new(),
            class_ids: FxHashMap::default(),
            open_groups: Vec::new(),
            stacks: FxHashMap::default(),
            forks: Vec::new(),
            routines: FxHashMap::default(),
            pending_routines: Vec::new(),
        };
        compiler.all()?;
        Ok(compiler.finish())
    }
}

impl Compiler<'_> {
    fn all(&mut self) -> Result<(), Error> {
        let root = &self.pattern.root;
        self.add_stacks();
        self.routine(
            root,
            if self.pattern.rules.is_right_to_left { I::MatchBehind } else { I::Match },
        )?;
        let mut bodies = FxHashMap::from_iter([(0, root)]);
        for node in root.descendants().take_while(|_| !self.pending_routines.is_empty()) {
            if let Kind::Capture(index, body) = node.kind() {
                bodies.entry(*index).or_insert(body);
            }
        }
        while let Some(group) = self.pending_routines.pop() {
            self.place(self.routines[&group]);
            if self.pattern.rules.verbs.reach != VerbReach::OutOfCalls {
                self.emit([I::Height(self.fixed(fixed::LOOK_HEIGHT))]);
            }
            match bodies.get(&group) {
                Some(body) => self.routine(body, I::Return)?,
                None => self.emit([I::Fail]),
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn add_backref(&mut self, backref: &Backref) {
        let mut backref = backref.clone();
        // Two bytes of a character do not say which surrogate they stand for.
        if self.encoding == Encoding::CodeUnits && backref.folding == Folding::Exact {
            backref.folding = Folding::Pairwise { name: "code units", alike: |a, b| a == b };
        }
        self.program.backrefs.push(backref);
    }

    fn routine(&mut self, body: &Node, last: I) -> Result<(), Error> {
        let end = self.label();
        self.node(body, &Place::outermost(matches!(last, I::MatchBehind), (end, 0)))?;
        if matches!(last, I::Match)
            && self.pattern.rules.verbs.accept_is_final
            && body.properties().has(Features::ACCEPT)
        {
            // Only `(*ACCEPT)` jumps to the end.
            let accepted = self.label();
            self.emit([I::Jump(accepted)]);
            self.place(end);
            self.emit([I::JumpIf(When::MayEnd, accepted), I::GiveUp(GiveUp::Attempt)]);
            self.place(accepted);
        } else {
            self.place(end);
        }
        self.emit([last]);
        Ok(())
    }

    fn finish(mut self) -> Program {
        for instruction in &mut self.program.code {
            let resolve = |label: &mut Label| *label = self.addresses[*label as usize];
            match instruction {
                I::Fork(ways) => ways.iter_mut().for_each(|(label, _)| resolve(label)),
                I::Jump(label) | I::JumpIf(_, label) | I::Call { entry: label, .. } => {
                    resolve(label)
                }
                _ => {}
            }
        }
        self.context.sort_unstable();
        self.context.dedup();
        let has_memo = !self.pattern.root.properties().has(Features::VERB) && !self.reads_stacks();
        self.program.context = has_memo.then_some(self.context);
        if !self.pattern.rules.is_right_to_left {
            self.program.start_guard = self.guards.before(self.pattern.root.items(), OPEN);
            let doubled_word = DoubledWord::new(&self.pattern.root).map(Box::new);
            self.program.doubled_word =
                doubled_word.filter(|_| self.encoding != Encoding::CodeUnits);
        }
        self.program.guards = self.guards.into_sets();
        peephole::note_what_comes_next(&mut self.program);
        self.program.chain = Chain::new(&self.program);
        self.program
    }

    fn emit<const N: usize>(&mut self, instructions: [I; N]) {
        self.program.code.extend(instructions);
    }

    fn label(&mut self) -> Label {
        self.addresses.push(0);
        self.addresses.len() as Label - 1
    }

    fn place(&mut self, label: Label) {
        self.addresses[label as usize] = self.program.code.len() as Label;
    }

    fn register(&mut self, aspect: Option<Aspect>) -> Register {
        let register = self.program.registers as Register;
        self.program.registers += 1;
        self.context.extend(aspect.map(|aspect| (register, aspect)));
        register
    }

    fn fixed(&self, register: usize) -> Register {
        (self.program.slots + register) as Register
    }

    /// Goes on from here, and from `other` if that fails; or the other way round.
    fn fork(&mut self, other: Label, here_first: bool) {
        self.guarded_fork(OPEN, (other, OPEN), here_first);
    }

    #[inline(never)]
    fn guarded_fork(&mut self, guard: Guard, other: (Label, Guard), here_first: bool) {
        let here = (self.label(), guard);
        self.emit([I::Fork(if here_first { [here, other] } else { [other, here] })]);
        self.place(here.0);
    }

    /// The guard of `items` in a row at `place`.
    fn guard(&mut self, items: &[Node], place: &Place) -> Guard {
        if place.backward { OPEN } else { self.guards.before(items, place.follow) }
    }

    #[inline(never)]
    fn require(&mut self, when: When) {
        let fine = self.label();
        self.emit([I::JumpIf(when, fine), I::Fail]);
        self.place(fine);
    }

    fn node(&mut self, node: &Node, place: &Place) -> Result<(), Error> {
        match node.kind() {
            Kind::Concat(items) => self.sequence(items, place),
            Kind::Alternation(branches) => self.alternation(node, branches, place),
            Kind::Repeat(repeat) => match repeat.body.kind() {
                Kind::Set(_) if !place.is_circular || repeat.max == Some(repeat.min) => {
                    self.leaf(node, place)
                }
                _ if repeat.greed == Greed::Possessive => {
                    self.atomic(node, &mut |this| this.repeat(repeat, &place.before(OPEN)))
                }
                _ => self.repeat(repeat, place),
            },
            Kind::Capture(group, body) => self.capture(*group, body, place),
            Kind::Balance(balance) => self.balance(balance, place),
            Kind::Look(look) => self.look(look, false),
            Kind::Atomic(body) => {
                self.atomic(node, &mut |this| this.node(body, &place.before(OPEN)))
            }
            Kind::Conditional(conditional) => self.conditional(conditional, place),
            _ => self.leaf(node, place),
        }
    }

    #[inline(never)]
    fn leaf(&mut self, node: &Node, place: &Place) -> Result<(), Error> {
        match node.kind() {
            Kind::Set(set) if place.backward => self.run(set, 1, Some(1), Greed::Possessive, place),
            Kind::Set(set) => {
                let class = self.class(set);
                self.emit([I::Char(class)]);
            }
            Kind::Repeat(repeat) => {
                if let Kind::Set(set) = repeat.body.kind() {
                    self.run(set, repeat.min, repeat.max, repeat.greed, place);
                }
            }
            Kind::Assertion(assertion) => self.assertion(assertion),
            Kind::Backref(backref) => {
                for &group in &backref.groups {
                    let registers = [2 * group, 2 * group + 1, self.program.opened(group)];
                    self.context.extend(registers.map(|register| (register, Aspect::Value)));
                }
                let index = self.program.backrefs.len() as u32;
                self.emit([if place.backward {
                    I::BackrefBehind(index)
                } else {
                    I::Backref(index)
                }]);
                self.add_backref(backref);
            }
            Kind::Call(group) => {
                let label = self.label();
                let entry = *self.routines.entry(*group).or_insert(label);
                self.pending_routines.extend((entry == label).then_some(*group));
                self.emit([I::Call { group: *group, entry }]);
            }
            Kind::ResetStart => self.emit([I::Store(0)]),
            Kind::Verb(verb) => self.verb(*verb, place),
            _ => {}
        }
        self.check_size(node)
    }

    #[inline]
    fn check_size(&self, node: &Node) -> Result<(), Error> {
        let Program { code, classes, .. } = &self.program;
        // Copies of an empty body make labels and no code.
        let size = (3 * size_of_val(&code[..])).max(size_of_val(&self.addresses[..]))
            + size_of_val(&classes[..])
            + size_of_val(&self.context[..]);
        if size > self.size_limit {
            Err(Error::limit(Limit::Size, self.size_limit).at(node.span()))
        } else {
            Ok(())
        }
    }

    fn class(&mut self, set: &CharSet) -> u32 {
        *self.class_ids.entry(set.clone()).or_insert_with(|| {
            self.program.classes.push(Class::new(set, self.encoding));
            self.program.classes.len() as u32 - 1
        })
    }

    #[inline(never)]
    fn run(&mut self, set: &CharSet, min: u32, max: Option<u32>, greed: Greed, place: &Place) {
        let (class, max) = (self.class(set), max.unwrap_or(u32::MAX));
        let greed = if min == max { Greed::Possessive } else { greed };
        let mut run = Run {
            class,
            min,
            max,
            greed,
            backward: place.backward,
            gives_back: greed == Greed::Greedy,
            guard: OPEN,
            passed_over: None,
            assertion: None,
            repetition: None,
        };
        if !place.backward && greed != Greed::Possessive {
            self.guard_run(&mut run, place.follow);
        }
        self.emit([I::Run(run)]);
    }

    /// Moves over as many characters as `node` might consume, whatever they are.
    #[inline(never)]
    fn skip_length_of(&mut self, node: &Node, greed: Greed, backward: bool) {
        let (min, max) = (node.properties().min_len(), node.properties().max_len());
        let place = Place::outermost(backward, (0, 0));
        self.run(&CharSet::all(), min as u32, max.map(|max| max as u32), greed, &place);
    }

    fn assertion(&mut self, assertion: &Assertion) {
        let known = &mut self.program.assertions;
        let index = known.iter().position(|it| it.assertion == *assertion).unwrap_or_else(|| {
            known.push(CompiledAssertion::new(assertion));
            known.len() - 1
        });
        self.emit([I::Assert(index as u32)]);
    }

    #[inline(never)]
    fn sequence(&mut self, items: &[Node], place: &Place) -> Result<(), Error> {
        if place.backward {
            return items.iter().rev().try_for_each(|item| self.node(item, place));
        }
        for (index, follow) in self.guards.after_each(items, place.follow).into_iter().enumerate() {
            match index + 1 == items.len() {
                true => self.node(&items[index], place)?,
                false => self.compared_item(&items[index], &place.before(follow))?,
            }
        }
        Ok(())
    }

    #[inline]
    fn compared_item(&mut self, item: &Node, place: &Place) -> Result<(), Error> {
        if self.order == Order::Written || has_fixed_length(item) {
            return self.node(item, place);
        }
        self.item_with_given_end(item, place, None)
    }

    /// An iteration that ends its loop is run twice if it has a register for `late`: with that unset,
    /// and then with it set.
    #[inline(never)]
    fn item_with_given_end(
        &mut self,
        item: &Node,
        place: &Place,
        late: Option<Register>,
    ) -> Result<(), Error> {
        let (start, end) = (self.register(Some(Aspect::Value)), self.register(Some(Aspect::Value)));
        self.emit([I::Store(start)]);
        self.skip_length_of(item, Greed::Greedy, false);
        if let Some(outer) = place.end {
            self.require(When::Within(outer));
        }
        if let Some(late) = late {
            self.offer_late_iteration(late, start, place);
        }
        self.emit([I::Store(end), I::Restore(start), I::Set(start, None)]);
        self.node(item, &Place { end: Some(end), ..*place })?;
        self.require(When::IsHere(end));
        self.emit([I::Set(end, None)]);
        Ok(())
    }

    #[inline(never)]
    fn alternation(&mut self, node: &Node, branches: &[Node], place: &Place) -> Result<(), Error> {
        if place.is_circular {
            self.pass_fork();
        }
        let height = node.properties().has(Features::VERB).then(|| self.register(None));
        self.choice(
            branches.iter().map(Node::items).collect(),
            &Place { branch_height: height, ..*place },
        )
    }

    /// Branches that start alike share their start, so that a list of words is not tried one by one.
    #[inline(never)]
    fn choice(&mut self, branches: Vec<Branch<'_>>, place: &Place) -> Result<(), Error> {
        let is_plain =
            place.branch_height.is_none() && !place.backward && self.order == Order::Written;
        let may_share = is_plain && place.shared < MOST_SHARED && branches.len() > 2;
        let (groups, end) = (group_branches(branches, may_share), self.label());
        let guards = self.guards_of_branches(&groups, place);
        for (index, group) in groups.iter().enumerate() {
            let next = self.label();
            if let Some(&(_, later)) = guards.get(index + 1) {
                self.guarded_fork(guards[index].0, (next, later), true);
            }
            self.program.code.extend(place.branch_height.map(I::Height));
            if let [only] = group[..] {
                self.sequence(only, place)?;
            } else {
                self.leaf(&group[0][0], place)?;
                self.choice(
                    group.iter().map(|branch| &branch[1..]).collect(),
                    &Place { shared: place.shared + 1, ..*place },
                )?;
            }
            self.emit([I::Jump(end)]);
            self.place(next);
        }
        self.place(end);
        Ok(())
    }

    /// For each group of branches its own guard, and that of it and all the later ones.
    #[inline(never)]
    fn guards_of_branches(
        &mut self,
        groups: &[Vec<Branch<'_>>],
        place: &Place,
    ) -> Vec<(Guard, Guard)> {
        let mut guards = vec![(OPEN, OPEN); groups.len()];
        for (index, group) in groups.iter().enumerate().rev() {
            let own = self.guard(group[0], place);
            let later = guards.get(index + 1).map_or(own, |later| later.1);
            guards[index] = (own, self.guards.either(own, later));
        }
        guards
    }
}
