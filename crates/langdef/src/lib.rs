//! Reads the lexer of an Actipro SyntaxEditor language, from a definition (`.langdef`) or from the
//! project that it is built from (`.langproj`).
//!
//! The result is a plain [`Definition`]. It parses no regex and opens no file; `polyrex::langdef`
//! makes a lexer of it.
//!
//! This crate is internal to polyrex and promises no stable API.

#![forbid(unsafe_code)]

mod read;
mod schema;
mod xml;

use std::sync::Arc;

pub use read::read;

/// One file. Whatever an element inherits from those around it is filled in.
#[derive(Debug)]
pub struct Definition {
    /// Its `LanguageKey`.
    pub key: Option<Arc<str>>,
    /// The name and the pattern of each macro.
    pub macros: Vec<(String, String)>,
    /// Its states, of which there is at least one.
    pub states: Vec<State>,
    /// The index of the state that a text starts in.
    pub start: usize,
    /// Its own sample of the language.
    pub example: Option<String>,
    /// The first few parts of the lexer that were not understood.
    pub warnings: Vec<Fault>,
}

/// A list of pattern groups, and the scopes in which it applies.
#[derive(Debug)]
pub struct State {
    /// Its name, which no other state of the file has.
    pub key: Arc<str>,
    /// Where it is written.
    pub line: usize,
    /// For a character that nothing matches.
    pub labels: Labels,
    /// The indices of the states whose scopes can start in this one.
    pub children: Vec<usize>,
    /// Its own groups, which are tried after those starts.
    pub groups: Vec<Group>,
    /// The ways into it and out again.
    pub scopes: Vec<Scope>,
    /// The language that lexes the inside of those scopes, in place of this state.
    pub child_language: Option<LanguageRef>,
}

/// A stretch of text between two delimiters.
#[derive(Debug)]
pub struct Scope {
    /// The groups that open it.
    pub starts: Vec<Group>,
    /// How it closes.
    pub end: End,
    /// A language that lexes from there on, and how that stretch closes.
    pub transition: Option<(LanguageRef, End)>,
}

/// How a scope closes.
#[derive(Debug, Default)]
pub struct End {
    /// The groups that close it.
    pub groups: Vec<Group>,
    /// Whether the scopes around it cannot close while it is open.
    pub is_sealed: bool,
}

/// Names another definition.
#[derive(Debug)]
pub struct LanguageRef {
    /// `Css` for `Some.Namespace.Css.langdef`. It has no dot and no separator of folders.
    pub stem: String,
    /// Where it is written.
    pub line: usize,
}

/// Patterns that make the same kind of token.
#[derive(Debug)]
pub struct Group {
    /// Where it is written.
    pub line: usize,
    /// What it says of its tokens.
    pub labels: Labels,
    /// The alternatives, in order. There is at least one.
    pub patterns: Vec<Pattern>,
    /// A regex that must match before a token.
    pub look_behind: Option<String>,
    /// A regex that must match after it.
    pub look_ahead: Option<String>,
    /// Whether case counts.
    pub is_case_sensitive: bool,
}

/// Alternatives of a [`Group`].
#[derive(Debug)]
pub enum Pattern {
    /// A regex, and its line.
    Regex(String, usize),
    /// An exact text.
    Text(String),
    /// Exact texts, with white space between them.
    Words(String),
}

/// What a definition says of a token.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Labels {
    /// Its `TokenKey`.
    pub key: Option<Arc<str>>,
    /// Its `TokenId`.
    pub id: Option<i32>,
    /// Its `ClassificationTypeKey`.
    pub class: Option<Arc<str>>,
    /// The `DefaultStyle` of that class.
    pub style: Option<Arc<str>>,
}

/// Something wrong with a file.
#[derive(Debug)]
pub struct Fault {
    /// Where, unless it concerns the whole file.
    pub line: Option<usize>,
    /// What.
    pub message: String,
}

/// `Css` for `Some.Namespace.Css.langdef`, and for `folder/Css.langproj`.
pub fn stem(name: &str) -> &str {
    let name = name.strip_suffix(".langdef").or(name.strip_suffix(".langproj")).unwrap_or(name);
    name.rsplit(['.', '/', '\\', ':']).next().unwrap_or(name)
}
