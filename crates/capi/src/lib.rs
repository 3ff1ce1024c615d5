//! The C API. It converts and calls, and has no matching logic of its own.
//!
//! The doc comments of public items become those of `include/polyrex.h`.

#![allow(unsafe_code, reason = "the C boundary")]
#![allow(clippy::missing_safety_doc, reason = "the header says once what pointers must be")]

mod argument;
mod error;
mod iter;
mod regex;
mod replace;
mod span;
