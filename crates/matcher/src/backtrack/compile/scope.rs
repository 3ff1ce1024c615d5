//! Atomic groups, lookarounds and conditionals: the constructs that drop their choices when they end.

use polyrex_ir::{
    BehindOrder, Condition, Conditional, Direction, Error, Features, Greed, Kind, Look, Node,
    VerbReach,
};

use super::{Compiler, Place};
use crate::backtrack::program::{Aspect, Instruction as I, Label, Register, When, fixed};

struct Scope {
    height: Register,
    /// Registers, each with the one that holds its value from before.
    saved: Vec<(Register, Register)>,
}

impl Compiler<'_> {
    #[inline(never)]
    pub(super) fn atomic(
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
    pub(super) fn look(&mut self, look: &Look, is_condition: bool) -> Result<(), Error> {
        let (here, accept, holds) = (self.register(None), self.label(), self.label());
        let scope = self.open_look(look, here, holds);
        let branch_height = self.confine_verbs(look, is_condition);
        let backward = look.direction == Direction::Behind(BehindOrder::Backwards);
        let place =
            Place { branch_height, ..Place::outermost(backward, (accept, self.open_groups.len())) };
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
        scope
    }

    /// Makes verbs fail no more than the body of `look`. Where the rules let all but `Then` out, it
    /// gives the register that `Then` cuts to.
    #[inline(never)]
    fn confine_verbs(&mut self, look: &Look, is_condition: bool) -> Option<Register> {
        if !look.body.properties().has(Features::VERB | Features::CALL) {
            return None;
        }
        let lets_out = self.pattern.rules.verbs.reach == VerbReach::OutOfPositiveLookaround
            && !look.negated
            && !is_condition;
        let own = lets_out.then(|| self.register(None));
        self.emit([I::Height(own.unwrap_or(self.fixed(fixed::LOOK_HEIGHT)))]);
        own
    }

    #[inline(never)]
    pub(super) fn conditional(
        &mut self,
        conditional: &Conditional,
        place: &Place,
    ) -> Result<(), Error> {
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
        self.look(look, true)?;
        self.emit([I::Cut(height)]);
        Ok(())
    }
}
