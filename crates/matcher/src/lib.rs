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
mod dfa;
pub mod nfa;
mod planner;
mod pool;
mod posix;
mod prefilter;
#[cfg(any(test, feature = "testing"))]
pub mod reference;
mod search;
mod text;
#[cfg_attr(test, path = "tests/tuning.rs")]
mod tuning;
mod union;

use alphabet::Alphabet;
pub use planner::{Iter, Matcher, Searcher, Strategy};
pub use posix::first_path_is_preferred;
pub use search::{Extent, Search, UNSET};
pub use text::{Encoding, Text, Unit};
pub use union::{Scanner, Union, Winner};

#[cfg(test)]
mod tests;
