//! The case format: requests, answers, and whether an answer is the expected one.

mod answer;
mod judge;
mod request;

pub(crate) use answer::json_fault;
pub use answer::{answer, answer_line, relationship, translation};
pub use judge::is_right;
pub use request::{AlphabetName, Operation, PatternSpec, Request};
