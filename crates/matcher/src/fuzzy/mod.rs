//! Approximate matching: the cheapest insertions, deletions and substitutions that make a text match.
//!
//! This is Sellers' dynamic programming for edit distance, with the rows of its table replaced by
//! the states of an NFA, as Myers and Miller do it. A column says, for one position, the least cost
//! at which each state is reached. As in Ukkonen's cut-off, states that cost too much are left out.
//! Searching for `abc` in `xacd`, with one edit:
//!
//! ```text
//! state   start  x  a  c  d
//! ·abc        0  0  0  0  0    a match may start anywhere
//! a·bc        1  1  0  1  1
//! ab·c        -  -  1  1  -
//! abc·        -  -  -  1  -    `ac` matches, with `b` deleted
//! ```
//!
//! Anchors and lookarounds are conditions on a position of the text as it is, and take no edits.
//!
//! A search makes up to three passes, each over less text and at more cost for a character:
//!
//! | file | job |
//! | --- | --- |
//! | `column` | how one column follows from the last, for all passes |
//! | `dfa` | the first pass: whether anything is near enough |
//! | `search` | the second and the third: where the best match lies, and how it was reached |
//! | `trails` | the edits that the third remembers |

mod column;
mod dfa;
mod search;
mod trails;

use std::ops::Range;

use polyrex_ir::{Error, Features, Greed, Kind, Limit, Limits, Node, Pattern, Span};

use crate::dfa::Automaton;
use crate::nfa::{Nfa, Rule, Tagging};
use crate::pool::Pool;
use crate::{Budget, Encoding, Text};
use column::Column;
use dfa::ColumnDfa;
use search::Simulation;

/// What each edit costs, which is at least 1, and what they may cost together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Costs {
    /// Of [`EditKind::Insertion`].
    pub insertion: u32,
    /// Of [`EditKind::Deletion`].
    pub deletion: u32,
    /// Of [`EditKind::Substitution`].
    pub substitution: u32,
    /// Of a whole match. It is below the largest `u32`.
    pub max: u32,
}

/// How the text differs from what the pattern asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EditKind {
    /// It has a character too many.
    Insertion,
    /// It lacks a character.
    Deletion,
    /// It has another character.
    Substitution,
}

/// The best match.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alignment {
    /// Where it lies.
    pub range: Range<usize>,
    /// What its edits cost together.
    pub cost: u32,
    /// The edits in order, each with the character that it is about. That of a deletion is empty.
    pub edits: Vec<(EditKind, Range<usize>)>,
}

/// A pattern that is compiled for approximate matching.
#[derive(Debug)]
pub struct FuzzyMatcher {
    automaton: Automaton,
    costs: Costs,
    /// No match has more bytes than this.
    longest: usize,
    caches: Pool<Cache>,
    limits: Limits,
    encoding: Encoding,
}

struct Cache {
    column: Column,
    dfa: ColumnDfa,
    /// Answers the tests, if there are any.
    lookarounds: Option<crate::dfa::Cache>,
}

impl FuzzyMatcher {
    /// Compiles `pattern`. With `single_byte`, it is for texts in that encoding and no other.
    pub fn new(
        pattern: &Pattern,
        costs: Costs,
        limits: Limits,
        single_byte: bool,
    ) -> Result<FuzzyMatcher, Error> {
        if let Some((span, construct)) = obstacle(pattern) {
            let message = format!("fuzzy matching cannot serve {construct}");
            return Err(Error::unsupported(span, message));
        }
        let root = pattern.scoped_root();
        let rule = Rule { root: &root, rules: pattern.rules };
        let automaton = Nfa::new(&[rule], Tagging::Plain, limits.size)
            .and_then(|nfa| Automaton::new(nfa, limits, single_byte))
            .ok_or_else(|| Error::limit(Limit::Size, limits.size))?;
        let insertions = (costs.max / costs.insertion) as usize;
        let longest = root.properties().max_len().map_or(usize::MAX, |characters| {
            characters.saturating_add(insertions).saturating_mul(char::MAX.len_utf8())
        });
        let encoding = Encoding::of(pattern, single_byte);
        Ok(FuzzyMatcher { automaton, costs, longest, caches: Pool::new(), limits, encoding })
    }

    /// Whether any match is cheap enough.
    pub fn is_match(&self, text: Text<'_>) -> Result<bool, Error> {
        self.with_cache(text, |dfa, mut simulation| {
            let Some(lead) = dfa.scan(&mut simulation, self.costs.max)? else { return Ok(false) };
            if !self.has_tests() {
                return Ok(true);
            }
            Ok(simulation.best_match(lead.first_end, None)?.is_some())
        })
    }

    /// The cheapest match, and of those the leftmost, and then the longest.
    pub fn find(&self, text: Text<'_>) -> Result<Option<Alignment>, Error> {
        self.with_cache(text, |dfa, mut simulation| {
            let Some(lead) = dfa.scan(&mut simulation, 0)? else { return Ok(None) };
            let end = if self.has_tests() { lead.first_end } else { lead.first_cheapest_end };
            let best = simulation.best_match(end, Some(lead.least_cost))?;
            best.map(|(range, cost)| simulation.align(range, cost)).transpose()
        })
    }

    fn has_tests(&self) -> bool {
        !self.automaton.nfa.tests.is_empty()
    }

    fn with_cache<T>(
        &self,
        text: Text<'_>,
        search: impl FnOnce(&mut ColumnDfa, Simulation<'_>) -> T,
    ) -> T {
        let create = || Cache {
            column: Column::new(&self.automaton.nfa),
            dfa: ColumnDfa::default(),
            lookarounds: self.has_tests().then(|| self.automaton.new_cache()),
        };
        let mut guard = self.caches.guard();
        let Cache { column, dfa, lookarounds } = guard.get(create, |_| {});
        if let Some(lookarounds) = lookarounds {
            lookarounds.reset();
        }
        let text = Text { encoding: text.encoding.max(self.encoding), ..text };
        let budget = Budget::new(&self.limits, text.len());
        search(dfa, Simulation { matcher: self, text, column, lookarounds, budget })
    }
}

/// The first construct for which there is no edit distance here, and its name.
fn obstacle(pattern: &Pattern) -> Option<(Span, &'static str)> {
    pattern.irregular_construct().or_else(|| {
        let mut pending = vec![&pattern.root];
        while let Some(node) = pending.pop() {
            let name = match node.kind() {
                Kind::Look(_) if !node.properties().has(Features::RESET_START) => continue,
                Kind::ResetStart => r"\K",
                // What these commit to depends on the edits that come later.
                Kind::Atomic(_) => "an atomic group that rules out some matches",
                Kind::Repeat(it) if it.greed == Greed::Possessive => {
                    "a possessive repetition that rules out some matches"
                }
                kind => {
                    pending.extend(kind.children().rev());
                    continue;
                }
            };
            return Some((node.span(), name));
        }
        None
    })
}

/// `node` with its atomic groups and possessive repetitions as plain ones, except in lookarounds.
pub fn without_commitments(node: &Node) -> Node {
    match node.kind() {
        _ if !node.properties().has(Features::ATOMIC) => node.clone(),
        Kind::Look(_) => node.clone(),
        Kind::Atomic(body) => without_commitments(body),
        Kind::Repeat(it) if it.greed == Greed::Possessive => {
            Node::repeat(without_commitments(&it.body), it.min, it.max, Greed::Greedy, node.span())
        }
        _ => node.map_children(&mut without_commitments),
    }
}
