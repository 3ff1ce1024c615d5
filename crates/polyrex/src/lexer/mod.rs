//! Cuts a text into tokens, by ordered rules in any flavor.
//!
//! A lexer is always in one [`State`], whose rules say what the next token is. A rule may enter a
//! [`Scope`], which puts the lexer in another state until one of the scope's ends matches. Scopes
//! nest to any depth. The kind of a token is any type of yours that can be cloned.
//!
//! ```
//! use polyrex::lexer::State;
//! use polyrex::{Flavor::Java, Lexer};
//!
//! #[derive(Clone, Copy, Debug, PartialEq)]
//! enum Kind { Word, Quote, Text, Other }
//! use Kind::*;
//!
//! let mut builder = Lexer::builder(Other);
//! let string = builder.state(Text);
//! let quoted = builder.scope(string);
//! builder
//!     .rule(State::START, (Java, r"\w+"), Word)?
//!     .enter(State::START, (Java, "'"), Quote, quoted)?
//!     .rule(string, (Java, r"(?:[^'\\]|\\.)+"), Text)?
//!     .end(quoted, (Java, "'"), Quote)?;
//! let lexer = builder.build();
//!
//! let mut tokens = Vec::new();
//! for token in lexer.tokens(r"say 'it\'s'") {
//!     let token = token?;
//!     tokens.push((*token.kind(), token.as_str()));
//! }
//! assert_eq!(tokens, [(Word, "say"), (Other, " "), (Quote, "'"), (Text, r"it\'s"), (Quote, "'")]);
//! # Ok::<(), polyrex::Error>(())
//! ```
//!
//! # Which pattern wins
//!
//! At each position the candidates are, in this order:
//!
//! 1. the ends of an open [embedding](LexerBuilder::embed) scope and of the scopes around it;
//! 2. the rules of the current state, as they were added;
//! 3. the ends of the other open scopes.
//!
//! Ends go from the innermost scope outwards, and stop after a [sealed](LexerBuilder::seal) one.
//! The first candidate that matches wins, or by choice the [longest](LexerBuilder::longest_wins).
//! If none does, one character becomes a token of the state's fallback kind.
//!
//! A pattern sees the whole text, so anchors and lookaround work across tokens. An XML Schema
//! pattern matches the longest token that it can. No token is empty: a rule counts only where it
//! consumes something, and an end that matches the empty text closes its scope without a token.

mod builder;
mod nesting;
mod rules;
mod tokens;

use std::fmt;
use std::sync::Arc;

use polyrex_ir::Limits;
use polyrex_matcher::Winner;

pub use self::builder::LexerBuilder;
use self::rules::Rules;
pub use self::tokens::{Token, Tokens};
use crate::Haystack;

/// Cuts texts into tokens of kind `K`. The [module](crate::lexer) has an example and the rules.
///
/// It is cheap to clone, and threads can share one. With regular patterns, lexing takes time linear
/// in the text, however deeply scopes nest.
pub struct Lexer<K>(Arc<Grammar<K>>);

/// A list of rules, made by [`LexerBuilder::state`]. It means nothing to another builder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct State(usize);

impl State {
    /// The state that a text starts in, which every lexer has.
    pub const START: State = State(0);
}

/// A stretch of text in one state, made by [`LexerBuilder::scope`]. It means nothing to another
/// builder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scope(usize);

#[derive(Clone)]
struct Grammar<K> {
    states: Vec<StateDefinition<K>>,
    scopes: Vec<ScopeDefinition>,
    /// Every automaton. States and scopes refer to them by index.
    automata: Vec<Rules<K>>,
    /// The highest of its rules' limits, which hold for all of them together.
    limits: Limits,
    winner: Winner,
}

#[derive(Clone)]
struct StateDefinition<K> {
    /// `None` if it has no rules.
    automaton: Option<usize>,
    fallback: K,
}

#[derive(Clone)]
struct ScopeDefinition {
    state: State,
    /// An automaton for each end.
    ends: Vec<usize>,
    is_embedding: bool,
    is_sealed: bool,
    next: Option<Scope>,
}

impl<K> Lexer<K> {
    /// Starts a [`LexerBuilder`]. In [`State::START`], a character that nothing matches is a token
    /// of kind `fallback`.
    pub fn builder(fallback: K) -> LexerBuilder<K> {
        LexerBuilder::new(fallback)
    }

    /// The tokens of a `str` or of bytes, which cover it without gaps. It ends after an error.
    pub fn tokens<'l, 'h, H: Haystack + ?Sized>(
        &'l self,
        haystack: &'h H,
    ) -> Tokens<'l, 'h, K, H::Text> {
        Tokens::new(&self.0, haystack.as_text())
    }

    /// Frees the working memory that earlier texts have left. Later ones build it up again.
    pub fn release_caches(&self) {
        self.0.automata.iter().for_each(Rules::release_caches);
    }
}

impl<K> Clone for Lexer<K> {
    fn clone(&self) -> Self {
        Lexer(Arc::clone(&self.0))
    }
}

impl<K> fmt::Debug for Lexer<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.describe(f, "Lexer")
    }
}

impl<K> Grammar<K> {
    fn describe(&self, f: &mut fmt::Formatter<'_>, name: &str) -> fmt::Result {
        let mut fields = f.debug_struct(name);
        fields.field("states", &self.states.len()).field("scopes", &self.scopes.len());
        fields.finish_non_exhaustive()
    }
}
