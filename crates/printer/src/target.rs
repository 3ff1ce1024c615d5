//! A language to write in, and how its loops go.

use polyrex_ir::{EmptyIteration, Error, ErrorKind, Limits, Pattern, Preference, Rules};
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
    /// What the rule says, where the first match wins.
    First(EmptyIteration),
    /// What POSIX says.
    Longest,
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
    pub const ENDS_BELOW_MINIMUM: Loops = Loops::First(EmptyIteration::EndsLoop);
    pub const REJECTS_EMPTY: Loops = Loops::First(EmptyIteration::FailsIfOptional);

    pub fn of(rules: Rules) -> Loops {
        match rules.preference {
            Preference::First => Loops::First(rules.empty_iteration),
            Preference::Longest => Loops::Longest,
        }
    }

    /// Whether the languages with such loops clear the groups inside at each iteration.
    pub fn resets_groups(self) -> bool {
        self == Loops::Longest || self == Loops::REJECTS_EMPTY
    }

    /// Whether a loop with these counts goes as [`EmptyIteration::EndsLoopAfterMinimum`] says.
    pub fn is_plain(self, min: u32, max: Option<u32>) -> bool {
        let Loops::First(rule) = self else { return false };
        match rule {
            EmptyIteration::EndsLoop => min <= 1,
            EmptyIteration::EndsLoopAfterMinimum => true,
            EmptyIteration::EndsLoopIfOptional => min == 0 || max == Some(min),
            EmptyIteration::EndsUnboundedLoop => max.is_none_or(|max| max == min),
            EmptyIteration::FailsIfOptional | EmptyIteration::FailsOnRevisit => max == Some(min),
        }
    }

    /// Whether a loop that could go on ends with an empty iteration, whose groups then show.
    pub fn keeps_empty_iteration(self, max: Option<u32>) -> bool {
        match self {
            Loops::Longest | Loops::REJECTS_EMPTY => false,
            Loops::First(EmptyIteration::FailsOnRevisit) => max.is_some(),
            Loops::First(_) => true,
        }
    }
}
