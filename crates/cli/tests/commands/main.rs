//! Runs the `polyrex` binary as a user would.

mod batch;
mod conformance;
mod general;
mod grep;
mod lex;
mod r#match;
mod replace;
mod sandbox;
