//! What the dialects share: the [`Dialect`] record that each exports, and pieces for nom parsers.
//!
//! A parser has two kinds of rule. *Leaf rules* read one construct, such as a count or an escape,
//! and are written with nom's combinators. The *spine* is the few rules that recurse: alternation,
//! sequence, group, and classes that nest. It is written by hand, because every frame of it is on
//! the stack once for each level of nesting, and the deepest pattern that the default limits allow
//! must fit a stack of 256 KB.
//!
//! That is the reason for each `#[inline(never)]` in the dialects. It marks a function that the
//! spine calls, whose local variables would otherwise become part of a recursive frame.
//!
//! A flavor whose bars and parentheses work as Perl's do can use [`spine`] instead of its own.
//!
//! This crate is internal to polyrex and promises no stable API.

#![forbid(unsafe_code)]

pub mod case;
pub mod class;
mod context;
mod dialect;
pub mod escape;
mod failure;
pub mod foreign;
pub mod grapheme;
pub mod group;
pub mod notation;
pub mod number;
pub mod perl;
pub mod quantifier;
mod references;
mod rule;
pub mod sets;
mod settings;
pub mod spelling;
pub mod spine;
pub mod template;
pub mod text;
pub mod utf16;

pub use context::Context;
pub use dialect::{BuiltIn, Dialect, Engine, Flag, Options, Switch};
pub use failure::{Checked, Failure, Parsed, Rejection, fail};
pub use references::References;
pub use rule::{Rule, char, forbidden, present, required};
pub use settings::{Setting, Settings};
