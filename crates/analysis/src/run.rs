//! Runs patterns on a text, which is how every example is confirmed.
//!
//! A search is paid for in advance, by its step limit. It starts with a low limit, and is tried
//! again with a higher one for as long as the budget can pay. So an easy search is cheap, and a
//! hard one costs a small multiple of the work that it does.

use std::cell::RefCell;
use std::ops::Range;

use polyrex_ir::{Error, ErrorKind, Kind, Limits, Pattern};
use polyrex_matcher::{Extent, Iter, Matcher, Search, UNSET};

use crate::Aspect;
use crate::budget::{Budget, Exhausted};

/// The limits of a first try, which everyday patterns on short texts stay within.
const FIRST_STEPS: u64 = 2_000;
const FIRST_STEPS_PER_BYTE: u64 = 32;
/// Counts that unroll beyond the size limit go to the backtracker, which need not unroll them.
const FIRST_SIZE: usize = 32 << 10;
const SIZE_PER_NODE: usize = 256;
/// Many matchers are alive at once, so the cache grows with the size limit, from this.
const LEAST_CACHE: usize = 1 << 20;
/// The bytes of a compiled pattern that take about a step to build.
const SIZE_PER_STEP: usize = 32;
/// The steps of the matcher that take about as long as one of the budget.
const SEARCH_STEPS_PER_STEP: u64 = 4;
/// How much higher the limits are in each further try.
const GROWTH: u64 = 8;

/// The spans of a match and of its groups, or `None` for no match.
pub type Spans = Option<Vec<Option<Range<usize>>>>;

/// A pattern, compiled when it is first run.
pub(crate) struct Runner<'a> {
    pattern: &'a Pattern,
    budget: &'a Budget,
    /// The pattern under the limits of each try so far.
    matchers: RefCell<Vec<(Limits, Result<Matcher, Error>)>>,
}

impl<'a> Runner<'a> {
    pub(crate) fn new(pattern: &'a Pattern, budget: &'a Budget) -> Runner<'a> {
        Runner { pattern, budget, matchers: RefCell::default() }
    }

    pub(crate) fn is_match(&self, text: &str) -> Result<bool, Error> {
        self.run(text, |matcher| matcher.is_match(text.into(), Search::from(0)))
    }

    pub(crate) fn spans(&self, text: &str, extent: Extent) -> Result<Spans, Error> {
        let slot_count = 2 * (self.pattern.groups.count() as usize + 1);
        self.budget.spend_steps(slot_count).map_err(|Exhausted| self.budget.error())?;
        self.run(text, |matcher| {
            let (search, mut slots) =
                (Search { extent, ..Search::from(0) }, vec![UNSET; slot_count]);
            let found = matcher.searcher(text.into()).captures(search, &mut slots)?;
            let groups = slots[2..].chunks(2).map(|it| (it[1] != UNSET).then(|| it[0]..it[1]));
            Ok(found.map(|whole| [Some(whole)].into_iter().chain(groups).collect()))
        })
    }

    /// The span of every match. With `always_advances`, each must end beyond the one before.
    pub(crate) fn matches(
        &self,
        text: &str,
        always_advances: bool,
    ) -> Result<Vec<Range<usize>>, Error> {
        self.run(text, |matcher| {
            let mut matches = Iter::new(matcher.searcher(text.into()), Search::from(0), None);
            if always_advances {
                matches.always_advance();
            }
            std::iter::from_fn(|| matches.find().transpose()).collect()
        })
    }

    fn run<T>(&self, text: &str, ask: impl Fn(&Matcher) -> Result<T, Error>) -> Result<T, Error> {
        let mut matchers = self.matchers.borrow_mut();
        let limit_error = |Exhausted| self.budget.error();
        let mut tries = 0;
        loop {
            if tries == matchers.len() {
                matchers.push(self.compile(tries as u32).map_err(limit_error)?);
            }
            let (limits, matcher) = &matchers[tries];
            let price = limits.steps_for(text.len()) / SEARCH_STEPS_PER_STEP;
            self.budget.spend_steps(price as usize).map_err(limit_error)?;
            match matcher.as_ref().map_err(Error::clone).and_then(&ask) {
                Err(error) if matches!(error.kind(), ErrorKind::Limit(_)) => tries += 1,
                answer => return answer,
            }
        }
    }

    fn compile(&self, tries: u32) -> Result<(Limits, Result<Matcher, Error>), Exhausted> {
        let (root, scale) = (&self.pattern.root, GROWTH.checked_pow(tries).ok_or(Exhausted)?);
        self.budget.spend_on_copy(root)?;
        self.budget.spend_on_partition(root.descendants().filter_map(
            |node| match node.kind() {
                Kind::Set(set) => Some(set),
                _ => None,
            },
        ))?;
        let size = (FIRST_SIZE.saturating_mul(scale as usize))
            .saturating_add(SIZE_PER_NODE * root.descendants().count());
        self.budget.spend_steps(size / SIZE_PER_STEP)?;
        let limits = Limits {
            size,
            cache: size.clamp(LEAST_CACHE, Limits::default().cache),
            steps: FIRST_STEPS.saturating_mul(scale),
            steps_per_byte: FIRST_STEPS_PER_BYTE.saturating_mul(scale),
            ..Limits::default()
        };
        Ok((limits, Matcher::new(self.pattern.clone(), limits, false)))
    }
}

/// Two patterns that are put the same questions.
#[derive(Clone, Copy)]
pub(crate) struct Pair<'a> {
    runners: [&'a Runner<'a>; 2],
}

impl<'a> Pair<'a> {
    pub(crate) fn new(runners: [&'a Runner<'a>; 2]) -> Pair<'a> {
        Pair { runners }
    }

    /// Whether each matches `text`.
    pub(crate) fn accept(self, text: &str) -> Result<[bool; 2], Error> {
        let [left, right] = self.runners;
        Ok([left.is_match(text)?, right.is_match(text)?])
    }

    /// The first aspect, as far as `aspect`, in which their answers differ.
    pub(crate) fn difference(self, text: &str, aspect: Aspect) -> Result<Option<Aspect>, Error> {
        if aspect == Aspect::Match {
            let [left, right] = self.accept(text)?;
            return Ok((left != right).then_some(Aspect::Match));
        }
        let [left, right] = self.runners;
        let found = first_difference(
            &left.spans(text, Extent::Anywhere)?,
            &right.spans(text, Extent::Anywhere)?,
        );
        Ok(found.filter(|&found| found <= aspect))
    }
}

/// The first aspect in which two answers differ.
pub(crate) fn first_difference(left: &Spans, right: &Spans) -> Option<Aspect> {
    match (left, right) {
        (None, None) => None,
        (Some(left), Some(right)) if left[0] != right[0] => Some(Aspect::Span),
        (Some(left), Some(right)) => {
            let differs = |n| left.get(n).unwrap_or(&None) != right.get(n).unwrap_or(&None);
            (1..left.len().max(right.len())).any(differs).then_some(Aspect::Groups)
        }
        _ => Some(Aspect::Match),
    }
}

/// The automaton and the engines disagree about `text`, so neither is to be believed.
pub(crate) fn unconfirmed(text: &str) -> Error {
    let message = format!("running the patterns on {text:?} did not confirm the analysis");
    Error::new(ErrorKind::Unsupported, message).with_hint("this is a bug in polyrex")
}
