//! The case format of `docs/case-format.md`: requests, answers, and whether an answer is the
//! expected one. The format is stable; this crate's API is not.

#![forbid(unsafe_code)]

mod answer;
mod judge;
mod request;

pub use answer::{Responder, answer, growth, json_fault, relationship, translation};
pub use judge::is_right;
pub use request::{AlphabetName, Operation, PatternSpec, Request, Settings};
