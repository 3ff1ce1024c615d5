//! A language to write in, and the ways in which its loops can differ from the IR's.

use polyrex_ir::{EmptyIteration, Error, ErrorKind, Limits, Pattern, Preference};
use polyrex_syntax::notation::Notation;
use polyrex_syntax::{Dialect, Options};

use crate::foreign::{self, Foreign};

/// A language that a pattern can be written in.
#[derive(Clone, Copy, Debug)]
pub enum Target {
    /// One of polyrex's own flavors.
    Dialect(&'static Dialect),
    /// An engine that polyrex writes for but does not imitate.
    Foreign(&'static Foreign),
}

/// What a loop does with an iteration that consumes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Loops {
    /// As the IR has it.
    Stated(Preference),
    /// Counts are written out, so only a loop without a maximum ends on one.
    Unrolled,
    /// Only one beyond the minimum ends the loop.
    EndsIfOptional,
    /// One beyond the minimum fails, and every iteration resets the groups inside.
    Rejected,
    /// Counts are written out, and a loop without a maximum never comes back to where it was.
    Automaton,
}

impl Target {
    /// The name for messages and the command line.
    pub fn name(self) -> &'static str {
        match self {
            Target::Dialect(dialect) => dialect.name,
            Target::Foreign(foreign) => foreign.name,
        }
    }

    pub(crate) fn notation(self) -> &'static Notation {
        match self {
            Target::Dialect(dialect) => &dialect.notation,
            Target::Foreign(foreign) => &foreign.notation,
        }
    }

    /// What `text` means here. Of a foreign language, only the everyday part can be read.
    pub(crate) fn read(self, text: &str, flags: &str, limits: Limits) -> Result<Pattern, Error> {
        match self {
            Target::Dialect(dialect) => (dialect.parse)(
                text,
                &Options { flags: flags.into(), limits, ..Options::default() },
            ),
            Target::Foreign(foreign) => foreign::read(foreign, text, flags, limits)
                .ok_or_else(|| Error::new(ErrorKind::Unsupported, "not everyday syntax")),
        }
    }
}

impl Loops {
    pub const ENDS_BELOW_MINIMUM: Loops =
        Loops::Stated(Preference::First(EmptyIteration::EndsLoop));
    pub const LONGEST: Loops = Loops::Stated(Preference::Longest);

    pub fn resets_groups(self) -> bool {
        self == Loops::LONGEST || self == Loops::Rejected
    }

    /// Whether a loop with these counts goes as [`EmptyIteration::EndsLoopAfterMinimum`] says.
    pub fn is_plain(self, min: u32, max: Option<u32>) -> bool {
        match self {
            Loops::Stated(Preference::First(rule)) => rule != EmptyIteration::EndsLoop || min <= 1,
            Loops::Stated(Preference::Longest) => false,
            Loops::Unrolled => max.is_none_or(|max| max == min),
            Loops::EndsIfOptional => min == 0 || max == Some(min),
            Loops::Rejected | Loops::Automaton => max == Some(min),
        }
    }

    /// Whether a loop that could go on ends with an empty iteration, whose groups then show.
    pub fn keeps_empty_iteration(self, max: Option<u32>) -> bool {
        match self {
            Loops::Stated(Preference::Longest) | Loops::Rejected => false,
            Loops::Automaton => max.is_some(),
            _ => true,
        }
    }
}
