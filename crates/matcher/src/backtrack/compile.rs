//! Turns the IR into a [`Program`]. Jumps name labels, which become addresses at the end.

use polyrex_ir::{
    Assertion, BehindOrder, CharSet, Condition, Conditional, Direction, EmptyIteration, Error,
    Features, Greed, Kind, Limit, Look, Node, Pattern, Preference, Repeat, Verb,
};
use rustc_hash::FxHashMap;

use super::chain::Chain;
use super::class::{Check, Class};
use super::guards;
use super::program::{
    Aspect, GiveUp, Instruction as I, Label, OPEN, Program, Register, Run, When, fixed,
};
use crate::posix::has_fixed_length;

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
    /// Where [`Verb::Accept`] goes, and the first of [`Compiler::open_groups`] that it closes.
    accept: (Label, usize),
    /// Holds the choices that were open when the innermost alternation's branch began.
    branch_height: Option<Register>,
    /// Holds the end that the innermost item was given.
    end: Option<Register>,
}

struct Compiler<'a> {
    pattern: &'a Pattern,
    order: Order,
    single_byte: bool,
    size_limit: usize,
    program: Program,
    context: Vec<(Register, Aspect)>,
    addresses: Vec<Label>,
    class_ids: FxHashMap<CharSet, u32>,
    open_groups: Vec<u32>,
    /// The entry of each group that is called, and those that are still to be compiled.
    routines: FxHashMap<u32, Label>,
    pending_routines: Vec<u32>,
    /// The first of the registers that hold where each group opened.
    opened: Register,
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
        let mut compiler = Compiler {
            pattern,
            order,
            single_byte,
            size_limit,
            opened: marks.end as Register,
            program: Program {
                slots,
                registers: marks.end + slots / 2,
                marks,
                wants_longest,
                ..Program::default()
            },
            context: vec![((slots + fixed::SCOPE) as Register, Aspect::Value)],
            addresses: Vec::new(),
            class_ids: FxHashMap::default(),
            open_groups: Vec::new(),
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
        self.routine(root, I::Match)?;
        let mut bodies = FxHashMap::from_iter([(0, root)]);
        for node in root.descendants().take_while(|_| !self.pending_routines.is_empty()) {
            if let Kind::Capture(index, body) = node.kind() {
                bodies.entry(*index).or_insert(body);
            }
        }
        while let Some(group) = self.pending_routines.pop() {
            self.place(self.routines[&group]);
            match bodies.get(&group) {
                Some(body) => self.routine(body, I::Return)?,
                None => self.emit([I::Fail]),
            }
        }
        Ok(())
    }

    fn routine(&mut self, body: &Node, last: I) -> Result<(), Error> {
        let end = self.label();
        self.node(
            body,
            &Place { backward: false, accept: (end, 0), branch_height: None, end: None },
        )?;
        self.place(end);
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
        self.program.context =
            (!self.pattern.root.properties().has(Features::VERB)).then_some(self.context);
        guards::add(&mut self.program, self.opened, self.single_byte);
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
    #[inline(never)]
    fn fork(&mut self, other: Label, here_first: bool) {
        let here = self.label();
        self.emit([I::Fork(
            if here_first { [here, other] } else { [other, here] }.map(|label| (label, OPEN)),
        )]);
        self.place(here);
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
                Kind::Set(_) => self.leaf(node, place),
                _ if repeat.greed == Greed::Possessive => {
                    self.atomic(node, &mut |this| this.repeat(repeat, place))
                }
                _ => self.repeat(repeat, place),
            },
            Kind::Capture(group, body) => self.capture(*group, body, place),
            Kind::Look(look) => self.look(look),
            Kind::Atomic(body) => self.atomic(node, &mut |this| this.node(body, place)),
            Kind::Conditional(conditional) => self.conditional(conditional, place),
            _ => self.leaf(node, place),
        }
    }

    #[inline(never)]
    fn leaf(&mut self, node: &Node, place: &Place) -> Result<(), Error> {
        match node.kind() {
            Kind::Set(set) if place.backward => self.run(set, 1, Some(1), Greed::Possessive, true),
            Kind::Set(set) => {
                let class = self.class(set);
                self.emit([I::Char(class)]);
            }
            Kind::Repeat(repeat) => {
                if let Kind::Set(set) = repeat.body.kind() {
                    self.run(set, repeat.min, repeat.max, repeat.greed, place.backward);
                }
            }
            Kind::Assertion(assertion) => self.assertion(assertion),
            Kind::Backref(backref) => {
                for &group in &backref.groups {
                    let registers = [2 * group, 2 * group + 1, self.opened + group];
                    self.context.extend(registers.map(|register| (register, Aspect::Value)));
                }
                self.emit([I::Backref(self.program.backrefs.len() as u32)]);
                self.program.backrefs.push((**backref).clone());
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
        let Program { code, classes, .. } = &self.program;
        let size =
            3 * size_of_val(&code[..]) + size_of_val(&classes[..]) + size_of_val(&self.context[..]);
        if size > self.size_limit {
            Err(Error::limit(Limit::Size, self.size_limit).at(node.span()))
        } else {
            Ok(())
        }
    }

    fn class(&mut self, set: &CharSet) -> u32 {
        *self.class_ids.entry(set.clone()).or_insert_with(|| {
            self.program.classes.push(Class::new(set, self.single_byte));
            self.program.classes.len() as u32 - 1
        })
    }

    #[inline(never)]
    fn run(&mut self, set: &CharSet, min: u32, max: Option<u32>, greed: Greed, backward: bool) {
        let (class, max) = (self.class(set), max.unwrap_or(u32::MAX));
        let greed = if min == max { Greed::Possessive } else { greed };
        let gives_back = greed == Greed::Greedy;
        self.emit([I::Run(Run {
            class,
            min,
            max,
            greed,
            backward,
            gives_back,
            guard: OPEN,
            passed_over: None,
        })]);
    }

    /// Moves over as many characters as `node` might consume, whatever they are.
    #[inline(never)]
    fn skip_length_of(&mut self, node: &Node, greed: Greed, backward: bool) {
        let (min, max) = (node.properties().min_len(), node.properties().max_len());
        self.run(&CharSet::all(), min as u32, max.map(|max| max as u32), greed, backward);
    }

    fn assertion(&mut self, assertion: &Assertion) {
        let checks = &mut self.program.assertions;
        let index =
            checks.iter().position(|check| check.assertion == *assertion).unwrap_or_else(|| {
                checks.push(Check::new(assertion));
                checks.len() - 1
            });
        self.emit([I::Assert(index as u32)]);
    }

    #[inline(never)]
    fn sequence(&mut self, items: &[Node], place: &Place) -> Result<(), Error> {
        for index in 0..items.len() {
            match place.backward {
                true => self.node(&items[items.len() - 1 - index], place)?,
                false if index + 1 == items.len() => self.node(&items[index], place)?,
                false => self.compared_item(&items[index], place)?,
            }
        }
        Ok(())
    }

    #[inline]
    fn compared_item(&mut self, item: &Node, place: &Place) -> Result<(), Error> {
        if self.order == Order::Written || has_fixed_length(item) {
            return self.node(item, place);
        }
        self.item_with_given_end(item, place)
    }

    #[inline(never)]
    fn item_with_given_end(&mut self, item: &Node, place: &Place) -> Result<(), Error> {
        let (start, end) = (self.register(Some(Aspect::Value)), self.register(Some(Aspect::Value)));
        self.emit([I::Store(start)]);
        self.skip_length_of(item, Greed::Greedy, false);
        if let Some(outer) = place.end {
            self.require(When::Within(outer));
        }
        self.emit([I::Store(end), I::Restore(start), I::Set(start, None)]);
        self.node(item, &Place { end: Some(end), ..*place })?;
        self.require(When::IsHere(end));
        self.emit([I::Set(end, None)]);
        Ok(())
    }

    #[inline(never)]
    fn alternation(&mut self, node: &Node, branches: &[Node], place: &Place) -> Result<(), Error> {
        let height = node.properties().has(Features::VERB).then(|| self.register(None));
        let (end, place) = (self.label(), Place { branch_height: height, ..*place });
        for (index, branch) in branches.iter().enumerate() {
            let next = self.label();
            if index + 1 < branches.len() {
                self.fork(next, true);
            }
            self.program.code.extend(height.map(I::Height));
            self.node(branch, &place)?;
            self.emit([I::Jump(end)]);
            self.place(next);
        }
        self.place(end);
        Ok(())
    }

    #[inline(never)]
    fn capture(&mut self, group: u32, body: &Node, place: &Place) -> Result<(), Error> {
        self.emit([I::Store(self.opened + group)]);
        self.open_groups.push(group);
        self.node(body, place)?;
        self.open_groups.pop();
        self.emit([I::Close { group, opened: self.opened + group }]);
        Ok(())
    }

    #[inline(never)]
    fn repeat(&mut self, repeat: &Repeat, place: &Place) -> Result<(), Error> {
        let shape = self.open_loop(repeat);
        self.compared_item(&repeat.body, place)?;
        self.close_loop(repeat, &shape);
        Ok(())
    }

    #[inline(never)]
    fn open_loop(&mut self, repeat: &Repeat) -> Loop {
        let Repeat { min, max, greed, body } = repeat;
        let is_counted =
            *min > 1 || max.is_some_and(|max| max != 1) || self.order == Order::LongestItemFirst;
        let counter = is_counted.then(|| self.register(Some(Aspect::Value)));
        let start = body.properties().can_be_empty().then(|| self.register(Some(Aspect::IsHere)));
        let [head, iteration, exit] = [(); 3].map(|()| self.label());
        match counter {
            Some(counter) => self.emit([I::Set(counter, Some(0))]),
            None if *min == 1 => self.emit([I::Jump(iteration)]),
            None => {}
        }
        self.place(head);
        if let Some(counter) = counter {
            self.emit([I::JumpIf(When::Below(counter, *min), iteration)]);
            self.program.code.extend(max.map(|max| I::JumpIf(When::AtLeast(counter, max), exit)));
            if self.order == Order::LongestItemFirst {
                // Only the first iteration is better empty than left out. A later one that can
                // consume loses nothing by this, since leaving early misses the loop's given end.
                let first = self.label();
                self.emit([
                    I::JumpIf(When::Below(counter, 1), first),
                    I::Fork([(exit, OPEN), (iteration, OPEN)]),
                ]);
                self.place(first);
            }
        }
        self.fork(exit, *greed != Greed::Lazy);
        self.place(iteration);
        self.program.code.extend(start.map(I::Store));
        if self.pattern.rules.preference == Preference::Longest && *max != Some(1) {
            for node in
                body.descendants().skip(1).take_while(|_| body.properties().has(Features::CAPTURE))
            {
                if let Kind::Capture(group, _) = node.kind() {
                    self.emit([I::Set(2 * group + 1, None), I::Set(2 * group, None)]);
                }
            }
        }
        Loop { counter, start, head, exit }
    }

    #[inline(never)]
    fn close_loop(&mut self, repeat: &Repeat, &Loop { counter, start, head, exit }: &Loop) {
        if let Some(counter) = counter {
            self.emit([I::Count(counter, repeat.max.unwrap_or(repeat.min).max(1))]);
            if start.is_some()
                && self.pattern.rules.preference != Preference::First(EmptyIteration::EndsLoop)
            {
                self.emit([I::JumpIf(When::Below(counter, repeat.min), head)]);
            }
        }
        if repeat.max != Some(1) {
            self.program.code.extend(start.map(|start| I::JumpIf(When::IsHere(start), exit)));
            self.emit([I::Jump(head)]);
        }
        self.place(exit);
        self.program.code.extend(counter.map(|counter| I::Set(counter, None)));
    }

    #[inline(never)]
    fn atomic(
        &mut self,
        node: &Node,
        body: &mut dyn FnMut(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let scope = self.enter_scope(node);
        body(self)?;
        self.leave_scope(&scope);
        Ok(())
    }

    /// Notes the open choices, and the registers that leaving the scope puts back.
    #[inline(never)]
    fn enter_scope(&mut self, node: &Node) -> Scope {
        let mut kept = vec![self.fixed(fixed::SCOPE)];
        if node.properties().has(Features::VERB | Features::CALL) {
            kept.push(self.fixed(fixed::LOOK_HEIGHT));
            kept.extend(self.program.marks.clone().map(|mark| mark as Register));
        }
        let saved: Vec<_> =
            kept.into_iter().map(|register| (register, self.register(None))).collect();
        let height = self.register(None);
        self.program.code.extend(saved.iter().map(|&(from, to)| I::Copy { to, from }));
        self.emit([I::NewScope, I::Height(height)]);
        Scope { height, saved }
    }

    #[inline(never)]
    fn leave_scope(&mut self, scope: &Scope) {
        self.emit([I::Cut(scope.height)]);
        self.program.code.extend(scope.saved.iter().map(|&(to, from)| I::Copy { to, from }));
    }

    #[inline(never)]
    fn look(&mut self, look: &Look) -> Result<(), Error> {
        let (here, accept, holds) = (self.register(None), self.label(), self.label());
        let scope = self.open_look(look, here, holds);
        let backward = look.direction == Direction::Behind(BehindOrder::Backwards);
        let place = Place {
            backward,
            accept: (accept, self.open_groups.len()),
            branch_height: None,
            end: None,
        };
        self.node(&look.body, &place)?;
        self.place(accept);
        if !backward && look.direction != Direction::Ahead {
            self.require(When::IsHere(here));
        }
        self.leave_scope(&scope);
        self.emit([if look.negated { I::Fail } else { I::Restore(here) }]);
        self.place(holds);
        if look.negated {
            self.leave_scope(&scope);
        }
        Ok(())
    }

    #[inline(never)]
    fn open_look(&mut self, look: &Look, here: Register, holds: Label) -> Scope {
        self.emit([I::Store(here)]);
        let scope = self.enter_scope(&look.body);
        if look.negated {
            self.fork(holds, true);
        }
        match look.direction {
            Direction::Behind(BehindOrder::Nearest) => {
                self.skip_length_of(&look.body, Greed::Lazy, true)
            }
            Direction::Behind(BehindOrder::Farthest) => {
                self.skip_length_of(&look.body, Greed::Greedy, true)
            }
            Direction::Behind(BehindOrder::Backwards) | Direction::Ahead => {}
        }
        if look.body.properties().has(Features::VERB | Features::CALL) {
            self.emit([I::Height(self.fixed(fixed::LOOK_HEIGHT))]);
        }
        scope
    }

    #[inline(never)]
    fn conditional(&mut self, conditional: &Conditional, place: &Place) -> Result<(), Error> {
        let [yes, no, end] = [(); 3].map(|()| self.label());
        match &conditional.condition {
            Condition::Look(node) => match node.kind() {
                Kind::Look(look) => self.atomic_condition(look, no)?,
                _ => self.emit([I::Jump(no)]),
            },
            Condition::GroupSet(groups) => {
                for group in groups {
                    self.context.push((2 * group + 1, Aspect::IsSet));
                    self.emit([I::JumpIf(When::IsSet(2 * group + 1), yes)]);
                }
                self.emit([I::Jump(no)]);
            }
            Condition::InCall(group) => {
                self.emit([I::JumpIf(When::InCall(*group), yes), I::Jump(no)])
            }
        }
        self.place(yes);
        self.node(&conditional.yes, place)?;
        self.emit([I::Jump(end)]);
        self.place(no);
        self.node(&conditional.no, place)?;
        self.place(end);
        Ok(())
    }

    /// Goes on where the lookaround holds, and jumps to `no` elsewhere.
    #[inline(never)]
    fn atomic_condition(&mut self, look: &Look, no: Label) -> Result<(), Error> {
        // The choice is gone before either branch runs, so only one of them does.
        let height = self.register(None);
        self.emit([I::Height(height)]);
        self.fork(no, true);
        self.look(look)?;
        self.emit([I::Cut(height)]);
        Ok(())
    }

    fn verb(&mut self, verb: Verb, place: &Place) {
        let mark = |name: u32| self.program.marks.start as Register + name;
        let (give_up, from_mark) = match verb {
            Verb::Accept => {
                let (target, first) = place.accept;
                let close = |&group: &u32| I::Close { group, opened: self.opened + group };
                self.program.code.extend(self.open_groups[first..].iter().map(close));
                return self.emit([I::Jump(target)]);
            }
            Verb::Mark(name) => return self.emit([I::Store(mark(name))]),
            Verb::Commit => {
                self.emit([I::Commit]);
                (GiveUp::Attempt, None)
            }
            Verb::Prune | Verb::Then => (GiveUp::Attempt, None),
            Verb::Skip => (GiveUp::UpToHere, None),
            Verb::SkipToMark(name) => (GiveUp::UpToHere, Some(mark(name))),
        };
        let onward = self.label();
        self.fork(onward, false);
        if let Some(mark) = from_mark {
            self.require(When::IsSet(mark));
            self.emit([I::Restore(mark)]);
        }
        match place.branch_height.filter(|_| verb == Verb::Then) {
            Some(height) => self.emit([I::Cut(height), I::Fail]),
            None => self.emit([I::GiveUp(give_up)]),
        }
        self.place(onward);
    }
}

struct Loop {
    counter: Option<Register>,
    /// Holds where the iteration began, if it can be empty.
    start: Option<Register>,
    head: Label,
    exit: Label,
}

struct Scope {
    height: Register,
    /// Registers, each with the one that holds its value from before.
    saved: Vec<(Register, Register)>,
}
