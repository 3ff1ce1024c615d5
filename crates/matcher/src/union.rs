//! Many patterns in one automaton: which of them match a text, or which wins at a position.

use std::sync::OnceLock;

use polyrex_ir::{Assertion, CharSet, Error, Features, Limit, Limits, Node, Pattern, Rules, Scope};

use crate::dfa::{self, Automaton, Mode};
use crate::nfa::{Nfa, Rule, Tagging};
use crate::pool::{Pool, PoolGuard};
use crate::prefilter::Skipper;
use crate::{Extent, Matcher, Search, Searcher, Text};

/// A list of patterns, of any flavors.
#[derive(Debug)]
pub struct Union {
    automaton: Automaton,
    /// The place in the list of each of the automaton's rules.
    places: Vec<usize>,
    /// The patterns that no automaton can run, with their places.
    others: Vec<(usize, Matcher)>,
    /// The patterns of the automaton's rules, and a matcher for each once the automaton has given up.
    members: Vec<(Pattern, OnceLock<Result<Matcher, Error>>)>,
    limits: Limits,
    single_byte: bool,
    caches: Pool<dfa::Cache>,
}

/// Which of the patterns that match at a position wins. Each offers the match that it would alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Winner {
    /// The earliest in the list.
    First,
    /// The one with the longest match, and of those the earliest.
    Longest,
}

/// A [`Union`] at work on one text. Scanning it token by token takes linear time in all.
#[derive(Debug)]
pub struct Scanner<'u, 'h> {
    union: &'u Union,
    text: Text<'h>,
    cache: PoolGuard<'u, dfa::Cache>,
    others: Vec<Searcher<'u, 'h>>,
}

impl Union {
    /// Compiles `patterns` to be searched for anywhere, with [`Union::matching`].
    pub fn for_matching(
        patterns: &[&Pattern],
        limits: Limits,
        single_byte: bool,
    ) -> Result<Union, Error> {
        Union::new(patterns, None, limits, single_byte)
    }

    /// Compiles `patterns` to be tried at given positions, with [`Union::scanner`].
    pub fn for_scanning(patterns: &[&Pattern], limits: Limits) -> Result<Union, Error> {
        // With a last rule that takes any character, every scan has a match to report its vain
        // threads from, and so the next scan does not follow them again.
        Union::new(patterns, Some(Node::set(CharSet::all(), polyrex_ir::Span::NONE)), limits, false)
    }

    fn new(
        patterns: &[&Pattern],
        last_rule: Option<Node>,
        limits: Limits,
        single_byte: bool,
    ) -> Result<Union, Error> {
        let (mut places, mut roots, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for (place, &pattern) in patterns.iter().enumerate() {
            let properties = pattern.root.properties();
            if properties.is_regular()
                && !properties.has(Features::RESET_START)
                && Nfa::may_fit(&pattern.root, limits.size)
            {
                places.push(place);
                roots.push((anchored_root(pattern), pattern.rules.preference));
            } else {
                others.push((place, Matcher::new(pattern.clone(), limits, single_byte)?));
            }
        }
        roots.extend(last_rule.map(|root| (root, Rules::BACKTRACKING.preference)));
        let rules: Vec<Rule<'_>> =
            roots.iter().map(|(root, preference)| Rule { root, preference: *preference }).collect();
        let automaton = Nfa::new(&rules, Tagging::Plain, limits.size)
            .and_then(|nfa| Automaton::new(nfa, limits, single_byte))
            .ok_or_else(|| Error::limit(Limit::Size, limits.size))?;
        let members =
            places.iter().map(|&place| (patterns[place].clone(), OnceLock::new())).collect();
        Ok(Union { automaton, members, limits, single_byte, places, others, caches: Pool::new() })
    }

    /// Calls `matched` with the place of each pattern that matches, perhaps more than once and in no
    /// order, until it returns false.
    pub fn matching(
        &self,
        text: Text<'_>,
        mut matched: impl FnMut(usize) -> bool,
    ) -> Result<(), Error> {
        let (mut goes_on, mut guard) = (true, self.caches.guard());
        let cache = self.cache(&mut guard);
        if !self.places.is_empty() {
            self.automaton.each_matching_rule(cache, &text, |rule| {
                goes_on = matched(self.places[rule]);
                goes_on
            });
        }
        let one_by_one = if cache.gave_up() { 0..self.places.len() } else { 0..0 };
        let members = one_by_one.map(|rule| Ok((self.places[rule], self.member(rule)?)));
        let mut rest = members
            .chain(self.others.iter().map(|(place, matcher)| Ok::<_, Error>((*place, matcher))));
        while goes_on && let Some((place, matcher)) = rest.next().transpose()? {
            goes_on = !matcher.is_match(text, Search::from(0))? || matched(place);
        }
        Ok(())
    }

    fn member(&self, rule: usize) -> Result<&Matcher, Error> {
        let (pattern, matcher) = &self.members[rule];
        let build = || Matcher::new(pattern.clone(), self.limits, self.single_byte);
        matcher.get_or_init(build).as_ref().map_err(Error::clone)
    }

    /// Starts work on `text`.
    pub fn scanner<'h>(&self, text: Text<'h>) -> Scanner<'_, 'h> {
        let others = self.others.iter().map(|(_, matcher)| matcher.searcher(text)).collect();
        Scanner { union: self, text, cache: self.caches.guard(), others }
    }

    fn cache<'a>(&self, guard: &'a mut PoolGuard<'_, dfa::Cache>) -> &'a mut dfa::Cache {
        guard.get(|| self.automaton.new_cache(), dfa::Cache::reset)
    }
}

impl Scanner<'_, '_> {
    /// The place of the pattern that wins at `at`, and where its match ends. Without `allows_empty`,
    /// each pattern offers its best match that consumes something.
    pub fn winner_at(
        &mut self,
        at: usize,
        winner: Winner,
        allows_empty: bool,
    ) -> Result<Option<(usize, usize)>, Error> {
        let Union { automaton, places, others, .. } = self.union;
        let search =
            Search { extent: Extent::AtStart, must_advance: !allows_empty, ..Search::from(at) };
        let mode = if winner == Winner::Longest {
            Mode::of(&search).longest_rule()
        } else {
            Mode::of(&search)
        };
        let cache = self.union.cache(&mut self.cache);
        let mut best = (automaton.find(cache, &self.text, &search, mode, Skipper::none()))
            .and_then(|found| {
                Some((*places.get(automaton.rule_of(cache, &found))?, found.range.end))
            });
        if cache.gave_up() {
            return Err(Error::limit(
                Limit::Steps,
                self.union.limits.state_steps_for(self.text.len()),
            ));
        }
        for ((place, _), searcher) in others.iter().zip(&mut self.others) {
            if winner == Winner::First && best.is_some_and(|(best, _)| best < *place) {
                break;
            }
            let Some(found) = searcher.find(search)? else { continue };
            let beats = |(best, end)| winner == Winner::First || (found.end, best) > (end, *place);
            if best.is_none_or(beats) {
                best = Some((*place, found.end));
            }
        }
        Ok(best)
    }
}

fn anchored_root(pattern: &Pattern) -> Node {
    let (root, span) = (pattern.root.clone(), pattern.root.span());
    match pattern.rules.scope {
        Scope::Anywhere => root,
        Scope::WholeText => Node::concat(
            vec![
                Node::assertion(Assertion::TextStart, span),
                root,
                Node::assertion(Assertion::TextEnd, span),
            ],
            span,
        ),
    }
}
