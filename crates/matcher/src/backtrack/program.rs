use std::ops::Range;

use polyrex_ir::{Backref, Greed};

use super::assertion::CompiledAssertion;
use super::chain::Chain;
use super::class::Class;
use super::doubled::DoubledWord;
use crate::prefilter::ByteSet;

/// An index into [`Program::code`].
pub(super) type Label = u32;
/// An index into the registers, which start with the slots of the groups.
pub(super) type Register = u32;
/// An index into [`Program::guards`].
pub(super) type Guard = u32;

/// The guard that lets anything pass, the end of the text too.
pub(super) const OPEN: Guard = 0;

/// A compiled pattern.
#[derive(Debug, Default)]
pub(crate) struct Program {
    pub(super) code: Vec<Instruction>,
    pub(super) classes: Vec<Class>,
    pub(super) assertions: Vec<CompiledAssertion>,
    pub(super) backrefs: Vec<Backref>,
    /// The bytes with which a way on can start.
    pub(super) guards: Vec<ByteSet>,
    pub(super) start_guard: Guard,
    /// An assertion that every attempt meets before anything else.
    pub(super) start_assertion: Option<u32>,
    pub(super) doubled_word: Option<Box<DoubledWord>>,
    pub(super) slots: usize,
    pub(super) registers: usize,
    /// The registers of marks. Like the start of the match, they outlive the call that sets them.
    pub(super) marks: Range<usize>,
    /// What the rest of a search can depend on, besides the instruction and the position. `None` if
    /// verbs or stacks of captures make it depend on more of the past than registers hold.
    pub(super) context: Option<Vec<(Register, Aspect)>>,
    pub(super) wants_longest: bool,
    /// The same program in a quicker form, if it has no branches.
    pub(super) chain: Option<Chain>,
}

/// The registers that follow the slots in every program, by their distance from them.
pub(super) mod fixed {
    /// The index of the innermost call's frame.
    pub const FRAME: usize = 0;
    /// Where the next frame goes.
    pub const FREE_FRAME: usize = 1;
    /// A serial number of the innermost atomic group, lookaround or call being run.
    pub const SCOPE: usize = 2;
    /// The choices that were open when the innermost body began that verbs cannot leave.
    pub const LOOK_HEIGHT: usize = 3;
    /// How many there are.
    pub const COUNT: usize = 4;
}

/// What matters about a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Aspect {
    Value,
    IsSet,
    IsHere,
}

#[derive(Clone, Copy, Debug)]
#[repr(u8)] // A plain tag is quicker to dispatch on than one hidden in a field.
pub(super) enum Instruction {
    /// Consumes a character of a class.
    Char(u32),
    Run(Run),
    /// Goes on at the first label, and at the second if that fails.
    Fork([(Label, Guard); 2]),
    Jump(Label),
    JumpIf(When, Label),
    Assert(u32),
    Backref(u32),
    /// A backreference whose text must end here.
    BackrefBehind(u32),

    /// Puts the position in a register.
    Store(Register),
    /// Takes the position from a register.
    Restore(Register),
    /// Puts a number in a register, or with `None` unsets it.
    Set(Register, Option<u32>),
    Copy {
        to: Register,
        from: Register,
    },
    /// Adds one to a register, unless it has reached a number.
    Count(Register, u32),
    /// Sets a group from the position in a register to this one.
    Close {
        group: u32,
        opened: Register,
    },
    /// Keeps the capture of a group that is about to get another.
    Push(Stack),
    /// Brings back the capture before, or fails. It puts in `between` and the next register the span
    /// between the popped capture and the text from the position in `between` to this one.
    Pop {
        stack: Stack,
        between: Register,
    },

    /// Puts the number of open choices in a register.
    Height(Register),
    /// Drops the choices beyond the number in a register.
    Cut(Register),
    /// Gives the scope a new serial number.
    NewScope,
    Call {
        group: u32,
        entry: Label,
    },
    Return,
    /// Makes this attempt the last.
    Commit,
    GiveUp(GiveUp),
    Fail,
    Match,
    /// The end of a pattern that runs from right to left.
    MatchBehind,
}

/// The earlier captures of a group that is popped somewhere.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stack {
    pub(super) group: u32,
    /// Holds where on the trail the latest of them lies.
    pub(super) link: Register,
    /// Holds their number, less one.
    pub(super) depth: Register,
}

/// Consumes from `min` to `max` characters of a class, leaving at most one choice.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub(super) class: u32,
    pub(super) min: u32,
    /// `u32::MAX` for no bound.
    pub(super) max: u32,
    pub(super) greed: Greed,
    pub(super) backward: bool,
    /// Whether a greedy run can gain anything by giving back.
    pub(super) gives_back: bool,
    /// What must come next.
    pub(super) guard: Guard,
    /// For an endless lazy run, the class of the members at which it cannot stop.
    pub(super) passed_over: Option<u32>,
    /// An assertion that comes directly after it.
    pub(super) assertion: Option<u32>,
    pub(super) repetition: Option<Repetition>,
}

/// A backreference that comes directly after a run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Repetition {
    pub(super) group: u32,
    /// Whether the group ends with the run, as in `(.+)\1`, and so differs from stop to stop.
    pub(super) is_square: bool,
    /// Whether the very bytes must come again.
    pub(super) is_exact: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum When {
    Below(Register, u32),
    AtLeast(Register, u32),
    IsSet(Register),
    IsHere(Register),
    IsElsewhere(Register),
    /// The position is not beyond the one in the register.
    Within(Register),
    /// The position is where consuming must stop.
    AtEnd,
    /// At the end, or the search does not ask for a match that reaches it.
    MayEnd,
    InCall(Option<u32>),
}

/// What a verb does when it is backtracked into.
#[derive(Clone, Copy, Debug)]
pub(super) enum GiveUp {
    Attempt,
    /// The attempt, and those before this position.
    UpToHere,
    /// The attempt, and all later ones.
    Search,
}

impl Run {
    /// The characters that it may take beyond its minimum.
    #[inline(always)]
    pub(super) fn optional(&self) -> usize {
        if self.max == u32::MAX { usize::MAX - 1 } else { (self.max - self.min) as usize }
    }
}

impl Program {
    /// The register that holds where `group` opened, unless it lies within a group of its own number.
    #[inline(always)]
    pub(super) fn opened(&self, group: u32) -> Register {
        self.marks.end as Register + group
    }

    #[inline(always)]
    pub(super) fn passes(&self, guard: Guard, bytes: &[u8], at: usize) -> bool {
        bytes.get(at).map_or(guard == OPEN, |&byte| self.guards[guard as usize].contains(byte))
    }
}
