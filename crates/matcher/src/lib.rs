//! The engines that run the IR, and the planner that picks among them.
//!
//! This crate is internal to polyrex and promises no stable API.

mod planner;
pub mod reference;
mod search;
mod text;

pub use planner::{Matcher, Searcher};
pub use search::{Extent, Search, UNSET};
pub use text::{Encoding, Text, Unit};
