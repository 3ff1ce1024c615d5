//! Runs the `polyrex` binary as a user would.

mod batch;
mod compare;
mod conformance;
mod files;
mod general;
mod grep;
mod lex;
mod limits;
mod lint;
mod r#match;
mod playground;
mod relate;
mod replace;
mod sandbox;
mod translate;
