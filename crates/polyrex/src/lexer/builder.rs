use std::fmt;
use std::sync::Arc;

use polyrex_ir::{self as ir, Limit, Limits, Pattern};
use polyrex_matcher::{TreeSizes, Winner};

use super::rules::{Rule, Rules, share_limits};
use super::{Grammar, Lexer, Scope, ScopeDefinition, State, StateDefinition};
use crate::{Error, RegexBuilder};

/// Puts a [`Lexer`] together.
///
/// A pattern is a pair of a flavor and a text, or a [`RegexBuilder`] if it needs flags, macros or
/// limits. It is parsed when it is added, so an error belongs to that call.
///
/// # Panics
///
/// A method may panic if it is given a [`State`] or a [`Scope`] of another builder.
#[derive(Clone)]
pub struct LexerBuilder<K> {
    grammar: Grammar<K>,
    /// The bytes that the parsed patterns take.
    size: usize,
    size_limit: usize,
    trees: TreeSizes,
}

impl<K> LexerBuilder<K> {
    /// As [`Lexer::builder`].
    pub fn new(fallback: K) -> LexerBuilder<K> {
        let (states, scopes, automata, limits, trees) = Default::default();
        let grammar = Grammar { states, scopes, automata, limits, winner: Winner::First };
        let mut builder = LexerBuilder { grammar, size: 0, size_limit: limits.size, trees };
        builder.state(fallback);
        builder
    }

    /// Makes the lexer. A state's automaton is built when a text first reaches it, so rules that are
    /// too large for it, or for what the other states leave, give their error there.
    pub fn build(mut self) -> Lexer<K> {
        self.grammar.limits = share_limits(&mut self.grammar.automata, self.size_limit);
        Lexer(Arc::new(self.grammar))
    }

    /// Lets the longest match win, as in `lex`, rather than the first. Of equally long ones, the
    /// first still wins. Each pattern offers the match that its flavor prefers.
    ///
    /// ```
    /// use polyrex::lexer::State;
    /// use polyrex::{Flavor::Ere, Lexer};
    ///
    /// let mut builder = Lexer::builder("other");
    /// builder.rule(State::START, (Ere, "if"), "keyword")?;
    /// builder.rule(State::START, (Ere, "[a-z]+"), "name")?.longest_wins(true);
    /// let lexer = builder.build();
    /// let kinds = lexer.tokens("if iffy").map(|token| token.map(|token| token.into_kind()));
    /// assert_eq!(kinds.collect::<Result<Vec<_>, _>>()?, ["keyword", "other", "name"]);
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    pub fn longest_wins(&mut self, yes: bool) -> &mut Self {
        self.grammar.winner = if yes { Winner::Longest } else { Winner::First };
        self
    }

    /// The most bytes for all parsed patterns together. The default is 128 MiB.
    pub fn size_limit(&mut self, bytes: usize) -> &mut Self {
        self.size_limit = bytes;
        self
    }

    /// Adds a state, in which a character that nothing matches is a token of kind `fallback`.
    pub fn state(&mut self, fallback: K) -> State {
        self.grammar.states.push(StateDefinition { automaton: None, fallback });
        State(self.grammar.states.len() - 1)
    }

    /// Adds a scope, inside which the lexer is in `state`. Without an [`end`](Self::end) of its own
    /// it lasts until a scope around it ends.
    pub fn scope(&mut self, state: State) -> Scope {
        self.grammar.scopes.push(ScopeDefinition {
            state,
            ends: Vec::new(),
            is_embedding: false,
            is_sealed: false,
            next: None,
        });
        Scope(self.grammar.scopes.len() - 1)
    }

    /// Adds a rule to `state`: what `pattern` matches is a token of this `kind`.
    pub fn rule(
        &mut self,
        state: State,
        pattern: impl Into<RegexBuilder>,
        kind: K,
    ) -> Result<&mut Self, Error> {
        self.add_rule(state, pattern.into(), kind, None)
    }

    /// Adds a [`rule`](Self::rule) whose token opens `scope`.
    pub fn enter(
        &mut self,
        state: State,
        pattern: impl Into<RegexBuilder>,
        kind: K,
        scope: Scope,
    ) -> Result<&mut Self, Error> {
        self.add_rule(state, pattern.into(), kind, Some(scope))
    }

    /// Adds an end to `scope`: what `pattern` matches is a token of this `kind`, which closes the
    /// scope and any that are still open inside it.
    pub fn end(
        &mut self,
        scope: Scope,
        pattern: impl Into<RegexBuilder>,
        kind: K,
    ) -> Result<&mut Self, Error> {
        let (pattern, limits) = self.parse(pattern.into())?;
        let Grammar { scopes, automata, .. } = &mut self.grammar;
        scopes[scope.0].ends.push(automata.len());
        automata.push(Rules::new(Rule { pattern, limits, kind, enters: None }));
        Ok(self)
    }

    /// Says that `scope` holds another language, as `<% %>` does in a web page: its ends, and those
    /// around it, come before the rules inside it.
    pub fn embed(&mut self, scope: Scope) -> &mut Self {
        self.grammar.scopes[scope.0].is_embedding = true;
        self
    }

    /// Says that no scope around `scope` can end while it is open, as a `)` in a string closes no
    /// parenthesis.
    pub fn seal(&mut self, scope: Scope) -> &mut Self {
        self.grammar.scopes[scope.0].is_sealed = true;
        self
    }

    /// Makes an end of `scope` open `next` in its place, as the `>` of `<style>` begins a style sheet.
    pub fn follow(&mut self, scope: Scope, next: Scope) -> &mut Self {
        self.grammar.scopes[scope.0].next = Some(next);
        self
    }

    fn add_rule(
        &mut self,
        state: State,
        pattern: RegexBuilder,
        kind: K,
        enters: Option<Scope>,
    ) -> Result<&mut Self, Error> {
        let (pattern, limits) = self.parse(pattern)?;
        let rule = Rule { pattern, limits, kind, enters };
        let Grammar { states, automata, .. } = &mut self.grammar;
        match &mut states[state.0].automaton {
            Some(own) => automata[*own].push(rule),
            none => {
                *none = Some(automata.len());
                automata.push(Rules::new(rule));
            }
        }
        Ok(self)
    }

    fn parse(&mut self, mut builder: RegexBuilder) -> Result<(Pattern, Limits), Error> {
        if builder.options.single_byte {
            let message = "a lexer has no option single_byte";
            return Err(ir::Error::new(ir::ErrorKind::Flags, message).into());
        }
        builder.options.lexing = true;
        let (mut pattern, options) = builder.parse_as_member()?;
        // A pattern for whole texts prefers none of its matches, so `a|ab` must be able to take `ab`.
        if pattern.rules.scope == ir::Scope::WholeText {
            pattern.rules.scope = ir::Scope::Anywhere;
            pattern.rules = pattern.rules.choosing_as(ir::Rules::LONGEST);
        }
        let size = self.size.saturating_add(size_of::<Rule<K>>() + self.trees.add(&pattern.root));
        if size > self.size_limit {
            return Err(ir::Error::limit(Limit::Size, self.size_limit).into());
        }
        self.size = size;
        Ok((pattern, options.limits))
    }
}

impl<K> fmt::Debug for LexerBuilder<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.grammar.describe(f, "LexerBuilder")
    }
}
