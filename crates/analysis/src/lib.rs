//! Questions about two patterns: how their texts relate, and what tells them apart.
//!
//! For regular patterns the answers are exact. Each question becomes a formula about a text, and a
//! search for the shortest text that makes it true; if there is none, that is a proof. Beyond the
//! regular, equal trees are still a proof, and sample texts may still show a difference. Every
//! text that is returned has been run through both patterns.
//!
//! One question is about a single pattern: how the time of a backtracking engine grows.
//!
//! This crate is internal to polyrex and promises no stable API.

#![forbid(unsafe_code)]

mod automaton;
mod bdd;
mod budget;
mod compare;
mod describe;
mod difference;
mod growth;
mod minterms;
mod prepare;
mod question;
mod relate;
mod run;
mod samples;
mod search;

pub use budget::{Budget, Exhausted};
pub use compare::{
    Answer, Cause, Difference, Meaning, Pairing, Plainness, Readings, Survey, Verdict, compare,
};
pub use describe::{Line, describe, describe_rules};
pub use difference::{Example, Finding, distinguish};
pub use growth::{
    Count, Growth, Overlap, Slowness, growth_recursion_depth, linear_rewrite, slowness,
};
pub use question::{Aspect, Question};
pub use relate::{Relation, Relationship, relate};
pub use run::Spans;
