//! The engines that run the IR, and the planner that picks among them.
//!
//! Nothing here knows of flavors: every difference between them arrives as data in the IR. Start
//! reading at `planner`, which says what runs when.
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
pub mod reference;
mod search;
mod text;
mod union;

use alphabet::Alphabet;
pub use planner::{Matcher, Searcher, Strategy};
pub use posix::first_path_is_preferred;
pub use search::{Extent, Search, UNSET};
pub use text::{Encoding, Text, Unit};
pub use union::{Scanner, Union, Winner};

#[cfg(test)]
mod tests;
