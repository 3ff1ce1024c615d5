//! The `polyrex` command. Its command line is a stable interface; this library is not.

#![forbid(unsafe_code)]
// `println!` panics on a closed pipe. An error from `writeln!` ends the command quietly.
#![warn(clippy::print_stdout, clippy::print_stderr)]

pub mod alphabet;
pub mod args;
mod commands;
mod encoding;
mod in_place;
pub mod input;
mod limits;
mod output;
pub mod page;
mod pattern_list;
mod playground;
mod records;
pub mod report;
pub mod style;

pub use commands::run;
