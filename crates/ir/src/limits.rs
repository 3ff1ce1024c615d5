use std::fmt;

/// A resource that a pattern or a search can run out of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Limit {
    /// [`Limits::pattern_length`].
    PatternLength,
    /// [`Limits::nesting`].
    Nesting,
    /// [`Limits::size`].
    Size,
    /// [`Limits::backtrack_memory`].
    BacktrackMemory,
    /// [`Limits::steps`] and [`Limits::steps_per_byte`].
    Steps,
    /// The states that an analysis may explore.
    States,
}

impl Limit {
    /// The method of the library that sets it.
    pub fn option(self) -> &'static str {
        match self {
            Limit::PatternLength => "pattern_length_limit",
            Limit::Nesting => "nest_limit",
            Limit::Size => "size_limit",
            Limit::BacktrackMemory => "backtrack_memory_limit",
            Limit::Steps => "step_limit",
            Limit::States => "state_limit",
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Limit::PatternLength => "pattern length",
            Limit::Nesting => "nesting",
            Limit::Size => "size",
            Limit::BacktrackMemory => "backtracking memory",
            Limit::Steps => "step",
            Limit::States => "state",
        })
    }
}

/// How much of each resource a pattern may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Bytes of pattern text.
    pub pattern_length: usize,
    /// Levels of groups, classes and macros inside one another.
    pub nesting: usize,
    /// Bytes of the parsed pattern, and of each program compiled from it.
    pub size: usize,
    /// Bytes of automaton states per thread. A full cache is cleared; that is never an error.
    pub cache: usize,
    /// Bytes of the backtracker's stack and memo.
    pub backtrack_memory: usize,
    /// Steps that any search may take.
    pub steps: u64,
    /// How many of them may go into remembering states, in a DFA or in the backtracker's
    /// memo. They take several times as long as others, and the original engines never get as far.
    pub state_steps: u64,
    /// Further steps for each byte of the text.
    pub steps_per_byte: u64,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            pattern_length: 2 << 20,
            nesting: 100,
            size: 128 << 20,
            cache: 64 << 20,
            backtrack_memory: 256 << 20,
            steps: 500_000_000,
            state_steps: 50_000_000,
            steps_per_byte: 200,
        }
    }
}

impl Limits {
    /// The higher of each limit. Patterns that are searched for together share these.
    pub fn max(self, other: Limits) -> Limits {
        Limits {
            pattern_length: self.pattern_length.max(other.pattern_length),
            nesting: self.nesting.max(other.nesting),
            size: self.size.max(other.size),
            cache: self.cache.max(other.cache),
            backtrack_memory: self.backtrack_memory.max(other.backtrack_memory),
            steps: self.steps.max(other.steps),
            state_steps: self.state_steps.max(other.state_steps),
            steps_per_byte: self.steps_per_byte.max(other.steps_per_byte),
        }
    }

    /// The deepest tree that [`Limits::nesting`] allows. One level of parentheses can make a
    /// repeat, a group, an alternation and a sequence, and a single escape can make a few more.
    pub fn tree_depth(&self) -> usize {
        self.nesting.saturating_mul(4).saturating_add(16)
    }

    /// The bytes that replacing or splitting may make of a text of `len` bytes. A template that
    /// copies the whole text at every match would otherwise exhaust any memory.
    pub fn output_for(&self, len: usize) -> usize {
        self.size.saturating_add(len.saturating_mul(16))
    }

    /// The steps allowed for remembering states on a text of `len` bytes.
    pub fn state_steps_for(&self, len: usize) -> u64 {
        Limits { steps: self.steps.min(self.state_steps), ..*self }.steps_for(len)
    }

    /// The steps allowed on a text of `len` bytes.
    pub fn steps_for(&self, len: usize) -> u64 {
        self.steps.saturating_add(self.steps_per_byte.saturating_mul(len as u64))
    }
}
