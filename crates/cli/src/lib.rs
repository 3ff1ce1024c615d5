//! The `polyrex` command. Its command line is a stable interface; this library is not.

#![forbid(unsafe_code)]

pub mod cases;
mod commands;

pub use commands::run;
