//! The backtracker, for what no finite automaton can do: backreferences, calls, conditions on groups,
//! balancing groups, verbs and matching from right to left. It also takes counts too large to unroll,
//! and groups that the DFA cannot recover.
//!
//! It is a backtracking virtual machine, as in Spencer's and PCRE's engines, with the trail of
//! Warren's Prolog machine. A program runs over a file of registers, which hold groups, counters and positions. Two stacks on
//! the heap take the place of recursion: the choices still open, and a trail of the old values of
//! registers. Failing pops a choice and unwinds the trail to where it stood; an atomic group simply
//! drops choices. `(a+)b\1` on `aaba`:
//!
//! ```text
//! start  instruction       position  choices
//! 0      Run a, greedy     2         none: what follows starts with b, so giving back cannot help
//!        Close 1 = 0..2
//!        Char b            3
//!        Backref 1         fails     none, so the attempt is over
//! 1      Run a, greedy     2
//!        Close 1 = 1..2
//!        Char b            3
//!        Backref 1         4
//!        Match
//! ```
//!
//! A search that takes many steps for the text it has covered stops and says so. The planner then
//! asks a DFA whether a match is possible at all, and runs it again with a memo, which keeps it from
//! trying the same thing twice. Past the step limit the answer is an error.

mod assertion;
mod backward;
mod balance;
mod call;
mod chain;
mod class;
mod compile;
mod doubled;
mod machine;
mod memo;
mod probe;
mod program;
mod run;
mod search;
mod stops;

pub(crate) use compile::Order;
pub(crate) use program::Program;
pub(crate) use search::{Cache, Job, Outcome};
