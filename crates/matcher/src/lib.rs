//! The engines that run the IR, and the planner that picks among them.
//!
//! Nothing here knows of flavors: every difference between them arrives as data in the IR. Start
//! reading at `planner`, which says what runs when.
//!
//! The compilers recurse over the tree, and nested lookarounds recurse at search time. For the
//! deepest pattern allowed to fit a stack of 256 KB, the functions on those paths keep their large
//! locals in callees marked `inline(never)`. In the scanning loops the same attribute has its usual
//! purpose: it keeps rare work out of the hot path.
//!
//! This crate is internal to polyrex and promises no stable API.

mod alphabet;
mod assertion;
mod backtrack;
mod budget;
mod dfa;
pub mod fuzzy;
pub mod nfa;
mod planner;
mod pool;
mod posix;
mod prefilter;
#[cfg(any(test, feature = "testing"))]
pub mod reference;
mod scanner;
mod search;
mod set;
mod size;
mod text;
#[cfg_attr(test, path = "tests/tuning.rs")]
mod tuning;

use alphabet::Alphabet;
pub use budget::Budget;
pub use planner::{Column, Iter, Matcher, Offset, Searcher, Strategy};
pub use pool::thread_number;
pub use posix::first_path_is_preferred;
pub use scanner::{Lexicon, Scanner, Winner};
pub use search::{Extent, Search, UNSET};
pub use set::{Goal, Set, SetBuilder};
pub use size::TreeSizes;
pub use text::{Encoding, Text, Unit};

#[cfg(test)]
mod tests;
