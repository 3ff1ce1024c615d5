//! What the dialects share: the [`Dialect`] record that each exports, and pieces for nom parsers.
//!
//! This crate is internal to polyrex and promises no stable API.

#![forbid(unsafe_code)]

mod context;
mod dialect;
pub mod escape;
mod failure;
pub mod grapheme;
pub mod notation;
pub mod number;
mod settings;

pub use context::Context;
pub use dialect::{BuiltIn, Dialect, Flag, Options, Switch};
pub use failure::{Failure, Parsed, fail};
pub use settings::{Setting, Settings};
