//! The library as its users see it.

mod bytes;
mod column;
mod directions;
mod escape;
mod flags;
mod fuzzy;
mod groups;
mod input;
mod lexer;
mod offsets;
mod replace;
mod scopes;
mod searching;
mod set;
mod split;
mod switches;
mod template;
mod threads;
mod traits;
mod warnings;
mod whole;

use std::fmt::Debug;
use std::ops::Range;

use polyrex::{Error, ErrorKind, Flavor, Haystack, Regex, RegexBuilder};

#[track_caller]
fn regex(flavor: Flavor, pattern: &str) -> Regex {
    Regex::new(flavor, pattern).unwrap()
}

/// The start and end of every match.
#[track_caller]
fn spans(regex: &Regex, text: &(impl Haystack + ?Sized)) -> Vec<(usize, usize)> {
    regex.find_iter(text).map(|found| ends(found.unwrap().range())).collect()
}

fn ends(range: Range<usize>) -> (usize, usize) {
    (range.start, range.end)
}

#[track_caller]
fn kind_of(outcome: Result<impl Debug, Error>) -> ErrorKind {
    outcome.unwrap_err().kind()
}

/// A pattern that runs out of steps on [`EXHAUSTING_TEXT`], and matches a lone `b`.
fn exhaustible() -> RegexBuilder {
    Regex::builder(Flavor::Java, r"(a*)(a*)(a*)\3\2\1b").step_limit(500, 0).clone()
}

/// No part of it may be passed over for lack of a `b`, or be matched soon.
const EXHAUSTING_TEXT: &str = "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaab";

fn random_text(rng: &mut fastrand::Rng, alphabet: &str, max_len: usize) -> String {
    let alphabet: Vec<char> = alphabet.chars().collect();
    (0..rng.usize(..=max_len)).map(|_| alphabet[rng.usize(..alphabet.len())]).collect()
}
