use std::ops::Range;

use polyrex_ir::{Assertion, Backref, CharSet, Greed};

use crate::prefilter::{ByteFinder, ByteSet};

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
    pub(super) assertions: Vec<Check>,
    pub(super) backrefs: Vec<Backref>,
    /// The bytes with which a way on can start.
    pub(super) guards: Vec<ByteSet>,
    pub(super) start_guard: Guard,
    /// An assertion that every attempt meets before anything else.
    pub(super) start_check: Option<u32>,
    pub(super) slots: usize,
    pub(super) registers: usize,
    /// The registers of marks. Like the start of the match, they outlive the call that sets them.
    pub(super) marks: Range<usize>,
    /// What the rest of a search can depend on, besides the instruction and the position. `None` if
    /// verbs make it depend on the past.
    pub(super) context: Option<Vec<(Register, Aspect)>>,
    pub(super) wants_longest: bool,
}

/// The registers that follow the slots in every program, by their distance from them.
pub(super) mod fixed {
    /// The offset of the innermost call's frame.
    pub const FRAME: usize = 0;
    /// Where the next frame goes.
    pub const FREE_FRAME: usize = 1;
    /// A serial number of the innermost atomic group, lookaround or call being run.
    pub const SCOPE: usize = 2;
    /// The choices that were open when the innermost lookaround's body began.
    pub const LOOK_HEIGHT: usize = 3;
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
    /// Stands for the `Store` that opens a group whose body is one `Char`, or one `Run` that leaves
    /// no choice, and runs the body and the `Close` too. With `is_final`, nothing has to be undone.
    Capture {
        group: u32,
        opened: Register,
        is_final: bool,
    },
    /// Sets a group from the position in a register to this one.
    Close {
        group: u32,
        opened: Register,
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
}

#[derive(Clone, Copy, Debug)]
pub(super) enum When {
    Below(Register, u32),
    AtLeast(Register, u32),
    IsSet(Register),
    IsHere(Register),
    /// The position is not beyond the one in the register.
    Within(Register),
    InCall(Option<u32>),
}

/// What a verb does when it is backtracked into.
#[derive(Clone, Copy, Debug)]
pub(super) enum GiveUp {
    Attempt,
    /// The attempt, and those before this position.
    UpToHere,
}

/// A set of characters, ready for lookups.
#[derive(Debug)]
pub(super) struct Class {
    /// The members that are one byte wide.
    pub(super) narrow: [bool; 256],
    pub(super) set: CharSet,
    /// The bytes with which a member can start.
    pub(super) first_bytes: ByteSet,
    /// Finds the first byte that is not an ASCII member.
    pub(super) stops: ByteFinder,
}

/// An assertion, with a shortcut for a word edge between ASCII characters.
#[derive(Debug)]
pub(super) struct Check {
    pub(super) assertion: Assertion,
    /// The word characters, and the verdict by whether there is one before and one after.
    pub(super) ascii_words: Option<([bool; 128], [[bool; 2]; 2])>,
}

impl Class {
    pub(super) fn new(set: &CharSet, single_byte: bool) -> Class {
        let is_narrow = |byte: u8| (single_byte || byte.is_ascii()) && set.contains(byte.into());
        let narrow: [bool; 256] = std::array::from_fn(|byte| is_narrow(byte as u8));
        let shapes = ByteSet::shapes_of(set, single_byte);
        Class {
            narrow,
            set: set.clone(),
            first_bytes: shapes.iter().fold(ByteSet::default(), |all, shape| all | shape[0]),
            stops: ByteFinder::new(
                (0..0x80).filter(|&byte| !narrow[usize::from(byte)]).collect(),
                true,
            ),
        }
    }
}

impl Check {
    pub(super) fn new(assertion: &Assertion) -> Check {
        let ascii_words = match assertion {
            Assertion::Word(edge, words) => Some((
                std::array::from_fn(|byte| words.chars.contains(char::from(byte as u8))),
                [false, true].map(|before| {
                    [false, true].map(|after| edge.sides().contains(&(before, after)))
                }),
            )),
            _ => None,
        };
        Check { assertion: assertion.clone(), ascii_words }
    }

    /// The verdict at `at`, if the shortcut applies.
    #[inline(always)]
    pub(super) fn glance(&self, bytes: &[u8], at: usize) -> Option<bool> {
        let (is_word, verdicts) = self.ascii_words.as_ref()?;
        let side = |at: usize| Some(usize::from(*is_word.get(usize::from(*bytes.get(at)?))?));
        Some(verdicts[side(at.wrapping_sub(1))?][side(at)?])
    }
}

impl Program {
    #[inline(always)]
    pub(super) fn passes(&self, guard: Guard, bytes: &[u8], at: usize) -> bool {
        bytes.get(at).map_or(guard == OPEN, |&byte| self.guards[guard as usize].contains(byte))
    }

    pub(crate) fn len(&self) -> usize {
        self.code.len()
    }
}
