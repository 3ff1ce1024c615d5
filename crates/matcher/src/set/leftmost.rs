//! The matches of a whole set, as `grep -o` prints them: the leftmost that is not empty, of those
//! the longest, and then on from its end.
//!
//! Each member that may match offers its next match, and looks for another when the winner has
//! passed the start of that. This can waste a long match again and again:
//!
//! ```text
//! ab and b.*  on  abababab     `ab` wins with 0..2, and `b.*` loses 1..8. Then it loses 3..8, 5..8 …
//! ```
//!
//! So a regular member that has wasted many texts' worth stops searching ahead. It is then tried
//! at each position that the winners leave open, as a lexer's rule is, which takes linear time.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::{ControlFlow, Range};

use polyrex_ir::{Error, Features, Limit, Limits, Stepping};

use super::member::{Member, read_as};
use super::{Cache, Set};
use crate::Budget;
use crate::scanner::{fits_automaton, require_left_to_right};
use crate::size::compiled_size;
use crate::tuning::TOLERATED_WASTE;
use crate::{Lexicon, Scanner, Search, Searcher, Text, Winner};

/// What a search costs besides the bytes that it reads.
const STEPS_PER_SEARCH: u64 = 4;

/// A match, ordered so that the least wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Offer {
    start: usize,
    end: Reverse<usize>,
}

/// A member at work on the text.
struct Runner<'a, 'h> {
    member: &'a Member,
    searcher: Searcher<'a, 'h>,
    /// What has been counted for the searcher's caches.
    bytes: usize,
    wasted: usize,
    lexicon: &'a OnceCell<Box<Lexicon>>,
    scanner: Option<Box<Scanner<'a, 'h>>>,
}

/// What the runners of one text use up together.
struct Resources<'a> {
    budget: &'a mut Budget,
    bytes: usize,
    room: usize,
}

impl Offer {
    fn new(range: Range<usize>) -> Offer {
        Offer { start: range.start, end: Reverse(range.end) }
    }
}

impl Set {
    /// The matches that are not empty, in order.
    pub fn find_all(&self, text: Text<'_>) -> Result<Vec<Range<usize>>, Error> {
        let budget = &mut self.budget(&text);
        let mut guard = self.caches.guard();
        let cache = guard.get(Cache::default, |_| ());
        let literals = self.offers_of_literals(cache, text, budget)?;
        let bytes = self.compile_candidates(cache, text, budget)?;
        let Cache { matchers, candidates, .. } = cache;
        for member in candidates.iter().map(|&place| &self.members[place as usize]) {
            require_left_to_right(&member.pattern).map_err(|error| member.blame(error))?;
        }

        let lexicons: Vec<_> = candidates.iter().map(|_| OnceCell::new()).collect();
        let runner = |(&place, lexicon)| {
            let member = &self.members[place as usize];
            let searcher = matchers.searcher(place as usize, read_as(text, member.single_byte));
            Runner { member, searcher, bytes: 0, wasted: 0, lexicon, scanner: None }
        };
        let mut runners: Vec<_> = candidates.iter().zip(&lexicons).map(runner).collect();
        let resources = &mut Resources { budget, bytes, room: self.room() };
        let outcome = merge(&literals, &mut runners, resources);
        let usages: Vec<_> = runners.into_iter().map(|it| it.searcher.memory_usage()).collect();
        for (&place, bytes) in candidates.iter().zip(usages) {
            matchers.note_caches(place as usize, bytes);
        }
        outcome
    }

    /// The best match of a literal at each start, in order.
    fn offers_of_literals(
        &self,
        cache: &mut Cache,
        text: Text<'_>,
        budget: &mut Budget,
    ) -> Result<Vec<Offer>, Error> {
        let keep_best = |offers: &mut Vec<Offer>| {
            offers.sort();
            offers.dedup_by_key(|offer| offer.start);
        };
        let mut offers = Vec::new();
        self.filter(cache, text, budget, |_, found| {
            if offers.len() > 2 * text.len() {
                keep_best(&mut offers);
            }
            offers.push(Offer::new(found));
            ControlFlow::Continue(())
        })?;
        keep_best(&mut offers);
        Ok(offers)
    }

    /// Completes the candidates and compiles them. Returns the bytes that all matchers take.
    fn compile_candidates(
        &self,
        cache: &mut Cache,
        text: Text<'_>,
        budget: &mut Budget,
    ) -> Result<usize, Error> {
        let Cache { matchers, candidates, beside_filter, matched, .. } = cache;
        candidates.extend_from_slice(&self.beside_filter.alone);
        if let Some(shared) = &self.beside_filter.shared {
            matched.clear();
            let text = read_as(text, self.single_byte);
            let is_known =
                shared.search(&self.members, beside_filter, &text, false, budget, matched);
            // `\G` may hold after another member's match, where the DFA did not try it.
            candidates.extend(shared.places.iter().filter(|&&place| {
                let Member { index, pattern, .. } = &self.members[place as usize];
                !is_known
                    || matched.contains(*index)
                    || pattern.root.properties().has(Features::SEARCH_START)
            }));
        }
        candidates.retain(|&place| self.members[place as usize].fits_in(&text));
        // They are all needed at once, so they start with at least half of the room.
        matchers.keep_within(self.room() / 2);
        for &place in candidates.iter() {
            if matchers.memory_usage() > self.room() {
                return Err(Error::limit(Limit::Size, self.limits.size));
            }
            matchers.compile(place as usize, &self.members[place as usize], budget)?;
        }
        Ok(matchers.memory_usage())
    }
}

/// The winners among the offers of `literals` and `runners`.
fn merge(
    literals: &[Offer],
    runners: &mut [Runner<'_, '_>],
    resources: &mut Resources<'_>,
) -> Result<Vec<Range<usize>>, Error> {
    let (mut winners, mut offers) = (Vec::new(), BinaryHeap::new());
    for (number, runner) in runners.iter_mut().enumerate() {
        offers.extend(runner.offer_from(0, resources)?.map(|offer| Reverse((offer, number))));
    }
    let (mut literals, mut at) = (literals.iter().copied().peekable(), 0);
    loop {
        while literals.next_if(|offer| offer.start < at).is_some() {}
        let of_runner = offers.peek().map(|&Reverse((offer, _))| offer);
        let Some(best) = of_runner.into_iter().chain(literals.peek().copied()).min() else {
            return Ok(winners);
        };
        if best.start >= at && best.end.0 != UNTRIED {
            winners.push(best.start..best.end.0);
            at = best.end.0;
        } else if let Some(Reverse((old, number))) = offers.pop() {
            let next = runners[number].offer_after(old, at, resources)?;
            offers.extend(next.map(|offer| Reverse((offer, number))));
        }
    }
}

/// The end in the offer of a scanner that has yet to try a start. It comes before every real one.
const UNTRIED: usize = usize::MAX;

impl Runner<'_, '_> {
    /// What replaces `old`, which is untried or starts before `at`.
    fn offer_after(
        &mut self,
        old: Offer,
        at: usize,
        resources: &mut Resources<'_>,
    ) -> Result<Option<Offer>, Error> {
        if self.scanner.is_none() && old.end.0 > at {
            self.note_waste(at, resources)?;
        }
        let text = self.searcher.text();
        let Some(scanner) = &mut self.scanner else { return self.offer_from(at, resources) };
        if old.start < at {
            return Ok(Some(Offer::new(at..UNTRIED)));
        }
        let Some(unit) = text.unit_after(old.start) else { return Ok(None) };
        resources.budget.spend(STEPS_PER_SEARCH);
        let allows_empty = self.member.pattern.rules.stepping != Stepping::RetryLonger;
        let found = scanner.winner_at(old.start, Winner::First, allows_empty, resources.budget);
        Ok(Some(match found.map_err(|error| self.member.blame(error))? {
            Some((_, end)) if end > old.start => Offer::new(old.start..end),
            _ => Offer::new(old.start + unit.len..UNTRIED),
        }))
    }

    /// Notes that a match was cut into at `at`, so that all from there on may be read again.
    fn note_waste(&mut self, at: usize, resources: &mut Resources<'_>) -> Result<(), Error> {
        let Member { pattern, limits, single_byte, .. } = self.member;
        let (text, properties) = (self.searcher.text(), pattern.root.properties());
        // The backtracker counts its own steps.
        if !properties.is_regular() {
            return Ok(());
        }
        let reach = properties.max_len().unwrap_or(usize::MAX).min(text.len() - at);
        resources.budget.spend_on_bytes(reach);
        self.wasted = self.wasted.saturating_add(reach);
        if self.wasted > TOLERATED_WASTE.saturating_mul(text.len())
            && fits_automaton(pattern, limits)
            && !properties.has(Features::SEARCH_START)
            && resources.bytes < resources.room
        {
            let limits = Limits { cache: limits.cache / 64, ..*limits };
            let lexicon = Lexicon::new(&[(pattern, limits)], limits, *single_byte)?;
            resources.bytes += compiled_size(pattern, &limits) + limits.cache;
            let lexicon = self.lexicon.get_or_init(|| Box::new(lexicon));
            self.scanner = Some(Box::new(lexicon.scanner(text)));
        }
        Ok(())
    }

    /// The first match from `at` that is not empty, stepping past empty ones as the flavor does.
    fn offer_from(
        &mut self,
        at: usize,
        resources: &mut Resources<'_>,
    ) -> Result<Option<Offer>, Error> {
        let (text, mut search) = (self.searcher.text(), Search::from(at));
        loop {
            let found = resources.budget.run(&mut self.searcher, |searcher| searcher.find(search));
            let found = found.map_err(|error| self.member.blame(error))?;
            let end = found.as_ref().map_or(text.len(), |found| found.end);
            self.account(end.saturating_sub(search.start), resources);
            match found {
                Some(found) if found.is_empty() => search = Search::from(found.end),
                found => return Ok(found.map(Offer::new)),
            }
            match (self.member.pattern.rules.stepping, text.unit_after(end)) {
                (Stepping::RetryLonger, _) => search.must_advance = true,
                (Stepping::SkipCharacterAfresh, Some(unit)) => {
                    search = Search::from(end + unit.len)
                }
                (_, Some(unit)) => search.start += unit.len,
                (_, None) => return Ok(None),
            }
        }
    }

    /// Charges for a search that covered `len` bytes, and frees its caches if there is no room.
    fn account(&mut self, len: usize, resources: &mut Resources<'_>) {
        resources.budget.spend(STEPS_PER_SEARCH);
        resources.budget.spend_on_bytes(len);
        resources.bytes -= self.bytes;
        self.bytes = self.searcher.memory_usage().unwrap_or(0);
        if resources.bytes + self.bytes > resources.room {
            self.searcher.release_memory();
            self.bytes = 0;
        }
        resources.bytes += self.bytes;
    }
}
