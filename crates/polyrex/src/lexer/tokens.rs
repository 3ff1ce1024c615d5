use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use polyrex_ir as ir;
use polyrex_matcher::{self as matcher, Budget, Scanner, Winner};

use super::Grammar;
use super::nesting::{Nesting, Opening};
use super::rules::Rule;
use crate::haystack::engine_text;
use crate::{Error, Match, Text};

/// A piece of a text, which is never empty, and its kind.
pub struct Token<'h, K, T: Text + ?Sized = str> {
    kind: K,
    found: Match<'h, T>,
    depth: usize,
}

impl<'h, K, T: Text + ?Sized> Token<'h, K, T> {
    /// The kind that its rule gave it.
    pub fn kind(&self) -> &K {
        &self.kind
    }

    /// The kind, by value.
    pub fn into_kind(self) -> K {
        self.kind
    }

    /// Where it lies, in bytes.
    pub fn range(&self) -> Range<usize> {
        self.found.range()
    }

    /// Its bytes.
    pub fn as_bytes(&self) -> &'h [u8] {
        self.found.as_bytes()
    }

    /// How many scopes it lies in. The tokens that open and close a scope lie in it.
    pub fn depth(&self) -> usize {
        self.depth
    }
}

impl<'h, K> Token<'h, K, str> {
    /// Its text.
    pub fn as_str(&self) -> &'h str {
        self.found.as_str()
    }
}

impl<K: Clone, T: Text + ?Sized> Clone for Token<'_, K, T> {
    fn clone(&self) -> Self {
        Token { kind: self.kind.clone(), ..*self }
    }
}

impl<K: Copy, T: Text + ?Sized> Copy for Token<'_, K, T> {}

impl<K: PartialEq, T: Text + ?Sized> PartialEq for Token<'_, K, T> {
    fn eq(&self, other: &Self) -> bool {
        (&self.kind, self.found, self.depth) == (&other.kind, other.found, other.depth)
    }
}

impl<K: Eq, T: Text + ?Sized> Eq for Token<'_, K, T> {}

impl<K: fmt::Debug, T: Text + ?Sized> fmt::Debug for Token<'_, K, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = String::from_utf8_lossy(self.as_bytes());
        write!(f, "Token({:?}, {:?}, {text:?})", self.kind, self.range())
    }
}

/// The iterator of [`Lexer::tokens`](super::Lexer::tokens).
pub struct Tokens<'l, 'h, K, T: Text + ?Sized = str> {
    text: &'h T,
    at: usize,
    nesting: Nesting,
    scanners: Scanners<'l, 'h, K>,
    /// Where an empty end last opened a scope. A second one there could go round for ever.
    reopened_at: Option<usize>,
    is_over: bool,
}

/// A rule that matches at the position.
struct Offer<'l, K> {
    rule: &'l Rule<K>,
    end: usize,
    closes: Option<Opening>,
}

impl<'l, 'h, K, T: Text + ?Sized> Tokens<'l, 'h, K, T> {
    pub(super) fn new(grammar: &'l Grammar<K>, text: &'h T) -> Self {
        let running = grammar.automata.iter().map(|_| None).collect();
        let budget = Budget::new(&grammar.limits, text.raw().len());
        let scanners = Scanners { grammar, text: engine_text(text, false), running, budget };
        let nesting = Nesting::default();
        Tokens { text, at: 0, nesting, scanners, reopened_at: None, is_over: false }
    }

    /// How many scopes are open. Once the iterator has ended, anything but 0 means that one was
    /// never closed.
    pub fn depth(&self) -> usize {
        self.nesting.depth()
    }

    fn best_offer(&mut self) -> Result<Option<Offer<'l, K>>, ir::Error> {
        let grammar = self.scanners.grammar;
        let (before, after) = self.nesting.endable();
        let ends = |&opening: &Opening| {
            grammar.scopes[opening.scope.0].ends.iter().map(move |&end| (end, Some(opening)))
        };
        let rules = grammar.states[self.nesting.state().0].automaton.map(|own| (own, None));
        let candidates = before.iter().rev().flat_map(ends).chain(rules);
        let mut best: Option<Offer<'l, K>> = None;
        for (automaton, closes) in candidates.chain(after.iter().rev().flat_map(ends)) {
            let found = self.scanners.winner_at(automaton, self.at, closes.is_some())?;
            let Some((place, end)) = found else { continue };
            let may_loop = end == self.at && self.reopened_at == Some(end);
            if !may_loop && best.as_ref().is_none_or(|best| end > best.end) {
                best = Some(Offer { rule: &grammar.automata[automaton].list[place], end, closes });
                if grammar.winner == Winner::First {
                    break;
                }
            }
        }
        Ok(best)
    }

    /// Opens and closes scopes as `offer` says, and returns the depth of its token.
    fn accept(&mut self, offer: &Offer<'l, K>) -> usize {
        let scopes = &self.scanners.grammar.scopes;
        let mut opens = offer.rule.enters;
        if let Some(opening) = offer.closes {
            self.nesting.close(opening);
            opens = scopes[opening.scope.0].next;
        }
        if let Some(scope) = opens {
            self.nesting.open(scope, &scopes[scope.0]);
            self.reopened_at = (offer.end == self.at).then_some(self.at);
        }
        offer.closes.map_or(self.depth(), |opening| opening.depth)
    }
}

impl<'h, K: Clone, T: Text + ?Sized> Iterator for Tokens<'_, 'h, K, T> {
    type Item = Result<Token<'h, K, T>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.is_over {
            // At the end of the text too, where an end such as `$` may still close its scope.
            let (kind, end, depth) = match self.best_offer() {
                Ok(Some(offer)) => (&offer.rule.kind, offer.end, self.accept(&offer)),
                Ok(None) => {
                    let Some(character) = self.scanners.text.unit_after(self.at) else { break };
                    let state = &self.scanners.grammar.states[self.nesting.state().0];
                    (&state.fallback, self.at + character.len, self.depth())
                }
                Err(error) => {
                    self.is_over = true;
                    return Some(Err(error.into()));
                }
            };
            if end > self.at {
                let found = Match::new(self.text, std::mem::replace(&mut self.at, end)..end);
                return Some(Ok(Token { kind: kind.clone(), found, depth }));
            }
        }
        self.is_over = true;
        None
    }
}

impl<K: Clone, T: Text + ?Sized> FusedIterator for Tokens<'_, '_, K, T> {}

impl<K, T: Text + ?Sized> fmt::Debug for Tokens<'_, '_, K, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tokens").field("at", &self.at).finish_non_exhaustive()
    }
}

/// The automata at work on one text. Each lasts to its end, because what one scan has found to be in
/// vain must be known to the next for lexing to be linear.
struct Scanners<'l, 'h, K> {
    grammar: &'l Grammar<K>,
    text: matcher::Text<'h>,
    running: Vec<Option<Running<'l, 'h>>>,
    budget: Budget,
}

/// The place of a rule in its automaton, and the end of its match.
type Found = Option<(usize, usize)>;

struct Running<'l, 'h> {
    scanner: Scanner<'l, 'h>,
    /// The last position and its answer, which is wanted again after each empty end.
    last: Option<(usize, Found)>,
}

impl<K> Scanners<'_, '_, K> {
    fn winner_at(&mut self, automaton: usize, at: usize, is_end: bool) -> Result<Found, ir::Error> {
        let running = match &mut self.running[automaton] {
            Some(running) => running,
            idle => {
                let scanner = self.grammar.automata[automaton].lexicon()?.scanner(self.text);
                idle.insert(Running { scanner, last: None })
            }
        };
        if let Some((_, found)) = running.last.filter(|&(last, _)| last == at) {
            return Ok(found);
        }
        // An end is alone in its automaton, and has no rival there.
        let winner = if is_end { Winner::First } else { self.grammar.winner };
        let found = running.scanner.winner_at(at, winner, is_end, &mut self.budget)?;
        running.last = Some((at, found));
        Ok(found)
    }
}
