//! A lexer's rules in one automaton: which of them wins at a position.

use polyrex_ir::{CharSet, Error, ErrorKind, Features, Limit, Limits, Node, Pattern, Rules, Span};

use crate::dfa::{self, Automaton, Mode};
use crate::nfa::{Nfa, Rule, Tagging};
use crate::pool::{Pool, PoolGuard};
use crate::prefilter::Skipper;
use crate::size::compiled_size;
use crate::{Budget, Extent, Matcher, Search, Searcher, Text};

/// Trying a rule on its own costs these steps even if it fails at once.
const STEPS_PER_TRY: u64 = 4;
/// The rules that may be tried at each position without that charge.
const FREE_TRIES: usize = 32;

/// A list of patterns, of any flavors, to be tried at given positions.
#[derive(Debug)]
pub struct Lexicon {
    automaton: Automaton,
    /// The place in the list of each of the automaton's rules.
    places: Vec<usize>,
    /// The patterns that no automaton can run, with their places.
    others: Vec<(usize, Matcher)>,
    limits: Limits,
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

/// A [`Lexicon`] at work on one text. Scanning it token by token takes linear time in all.
#[derive(Debug)]
pub struct Scanner<'l, 'h> {
    lexicon: &'l Lexicon,
    text: Text<'h>,
    cache: PoolGuard<'l, dfa::Cache>,
    others: Vec<Searcher<'l, 'h>>,
}

impl Lexicon {
    /// Roughly the bytes that `pattern` adds to a lexicon.
    pub fn size_of_rule(pattern: &Pattern, limits: &Limits) -> usize {
        match fits_automaton(pattern, limits) {
            true => Nfa::least_size(&pattern.root),
            false => compiled_size(pattern, limits),
        }
    }

    /// Compiles `patterns`, each with its own limits, within `limits` for all of them.
    pub fn new(
        patterns: &[(&Pattern, Limits)],
        limits: Limits,
        single_byte: bool,
    ) -> Result<Lexicon, Error> {
        patterns.iter().try_for_each(|(pattern, _)| require_left_to_right(pattern))?;
        let (places, alone): (Vec<usize>, Vec<usize>) = (0..patterns.len())
            .partition(|&place| fits_automaton(patterns[place].0, &patterns[place].1));
        let other = |&place: &usize| {
            let (pattern, own) = patterns[place];
            let own = Limits { cache: own.cache.min(limits.cache / alone.len()), ..own };
            Ok((place, Matcher::new(pattern.clone(), own, single_byte)?))
        };
        let others = alone.iter().map(other).collect::<Result<_, Error>>()?;

        let regular = places.iter().map(|&place| patterns[place].0);
        // With a last rule that takes any character, every scan has a match to report its vain
        // threads from, and so the next scan does not follow them again.
        let any = Node::set(CharSet::all(), Span::NONE);
        let any = Pattern::new(any, Default::default(), Rules::BACKTRACKING);
        let automaton = union(regular.chain([&any]), limits, single_byte)
            .ok_or_else(|| Error::limit(Limit::Size, limits.size))?;
        Ok(Lexicon { automaton, places, others, limits, caches: Pool::new() })
    }

    /// Frees the caches that no scanner is using.
    pub fn release_caches(&self) {
        self.caches.clear();
        self.others.iter().for_each(|(_, matcher)| matcher.release_caches());
    }

    /// Starts work on `text`.
    pub fn scanner<'h>(&self, text: Text<'h>) -> Scanner<'_, 'h> {
        let others = self.others.iter().map(|(_, matcher)| matcher.searcher(text)).collect();
        Scanner { lexicon: self, text, cache: self.caches.guard(), others }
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
        budget: &mut Budget,
    ) -> Result<Option<(usize, usize)>, Error> {
        budget.check()?;
        let Lexicon { automaton, places, others, limits, .. } = self.lexicon;
        let search =
            Search { extent: Extent::AtStart, must_advance: !allows_empty, ..Search::from(at) };
        let mode = match winner {
            Winner::First => Mode::of(&search),
            Winner::Longest => Mode::of(&search).longest_rule(),
        };
        let cache = self.cache.get(|| automaton.new_cache(), dfa::Cache::reset);
        let before = cache.steps();
        let found = automaton.find(cache, &self.text, &search, mode, Skipper::none());
        budget.spend(cache.steps() - before);
        if cache.gave_up() {
            return Err(Error::limit(Limit::Steps, limits.state_steps_for(self.text.len())));
        }
        let mut best = found.and_then(|found| {
            Some((*places.get(automaton.rule_of(cache, &found))?, found.range.end))
        });
        for (other, &(place, _)) in others.iter().enumerate() {
            if winner == Winner::First && best.is_some_and(|(best, _)| best < place) {
                break;
            }
            let Some(found) = self.end_of_other(other, search, budget)? else { continue };
            let beats = |(best, end)| winner == Winner::First || (found, best) > (end, place);
            if best.is_none_or(beats) {
                best = Some((place, found));
            }
        }
        Ok(best)
    }

    /// Tries a pattern that runs on its own, within the steps and the memory that all share.
    fn end_of_other(
        &mut self,
        other: usize,
        search: Search,
        budget: &mut Budget,
    ) -> Result<Option<usize>, Error> {
        let Limits { cache, backtrack_memory, .. } = self.lexicon.limits;
        let share = cache.saturating_add(backtrack_memory) / self.others.len();
        let searcher = &mut self.others[other];
        let found = budget.run(searcher, |searcher| searcher.find(search))?;
        budget.spend(if other < FREE_TRIES { 0 } else { STEPS_PER_TRY });
        if searcher.memory_usage().is_some_and(|bytes| bytes > share) {
            searcher.release_memory();
        }
        Ok(found.map(|found| found.end))
    }
}

/// Patterns that compete for a text all go through the text the same way.
pub(crate) fn require_left_to_right(pattern: &Pattern) -> Result<(), Error> {
    let message = "a pattern that runs from right to left cannot be used to cut a text into tokens or matches";
    if pattern.rules.is_right_to_left {
        Err(Error::new(ErrorKind::Unsupported, message))
    } else {
        Ok(())
    }
}

/// Whether `pattern` can be a rule of a [`union`].
pub(crate) fn fits_automaton(pattern: &Pattern, limits: &Limits) -> bool {
    let properties = pattern.root.properties();
    pattern.irregular_construct().is_none()
        && !properties.has(Features::RESET_START)
        && !pattern.rules.counts_code_units
        && Nfa::may_fit(&pattern.root, limits.size)
}

/// An automaton with a rule for each of `patterns`, or `None` if it would be too large.
pub(crate) fn union<'p>(
    patterns: impl Iterator<Item = &'p Pattern>,
    limits: Limits,
    single_byte: bool,
) -> Option<Automaton> {
    let roots: Vec<_> = patterns.map(|it| (it.scoped_root(), it.rules)).collect();
    let rules: Vec<Rule<'_>> =
        roots.iter().map(|(root, rules)| Rule { root, rules: *rules }).collect();
    let nfa = Nfa::new(&rules, Tagging::Plain, limits.size)?;
    Automaton::new(nfa, limits, single_byte)
}
