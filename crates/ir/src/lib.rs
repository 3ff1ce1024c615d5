//! The intermediate representation that every dialect emits and every engine runs.
//!
//! A dialect settles each question of meaning before it builds a [`Node`]: flags are gone, and
//! `.`, `\w` and `(?i)k` are all a [`CharSet`]. What cannot be said in a node is one of the named
//! [`Rules`] of the [`Pattern`].
//!
//! This crate is internal to polyrex and promises no stable API.

#![forbid(unsafe_code)]

mod assertion;
mod display;
mod error;
mod evaluate;
mod first;
mod folding;
mod limits;
mod lines;
mod node;
mod partial;
mod partition;
mod pattern;
mod properties;
mod range;
mod rules;
mod set;
mod span;
mod template;
pub mod utf16;

pub use assertion::{Assertion, AttachedMarks, LineBreaks, WordEdge, Words};
pub use error::{Error, ErrorKind};
pub use evaluate::{Surroundings, Symbol};
pub use first::{End, First};
pub use folding::{Folded, Folding};
pub use limits::{Limit, Limits};
pub use node::{
    Backref, Balance, BehindOrder, Condition, Conditional, Direction, Greed, GroupList, Kind, Look,
    Node, Repeat, UnsetGroup, Verb,
};
pub use partition::Partition;
pub use pattern::{Groups, Pattern};
pub use properties::{Features, Properties};
pub use range::Bounds;
pub use rules::{
    AfterEmpty, EmptyIteration, Preference, Rules, Scope, SplitRules, Stepping, VerbReach,
    VerbRules,
};
pub use set::CharSet;
pub use span::Span;
pub use template::{CaseChange, CaseReach, Piece, Template};
