//! Picks the engines for a pattern, and sends each search to them.
//!
//! | pattern | the match | its groups |
//! | --- | --- | --- |
//! | fixed text | substring search | none |
//! | regular | lazy DFA | fixed offsets, or else a tagged DFA, which finds the match too |
//! | any other, or too large to unroll | backtracker | backtracker |
//!
//! A DFA that spends its budget hands the text over to the backtracker.
//!
//! What the first search will certainly need is built at once, and the rest when it is first used.

mod accounting;
mod admission;
mod column;
mod engines;
mod explain;
mod fallback;
mod fixed;
mod iter;
mod leftward;
mod plan;
mod searcher;
mod shape;

use std::sync::{Arc, OnceLock};

use polyrex_ir::{Error, Features, Limits, Pattern};

pub use column::{Column, Offset};
pub use explain::Strategy;
pub use iter::Iter;
pub use searcher::Searcher;

use crate::Encoding;
use crate::backtrack::{Order, Program};
use crate::dfa::{Automaton, FrozenDfa};
use crate::nfa::Tagging;
use crate::pool::Pool;
use crate::prefilter::LazyPrefilter;
use engines::Cache;
use plan::{Engine, Plan};

/// A compiled pattern.
#[derive(Debug)]
pub struct Matcher {
    pattern: Arc<Pattern>,
    plan: Plan,
    prefilter: LazyPrefilter,
    fallbacks: OnceLock<Box<Fallbacks>>,
    caches: Box<Pool<Cache>>,
    /// For [`Matcher::test`], if the pattern is anchored.
    frozen: OnceLock<FrozenDfa>,
    limits: Limits,
    encoding: Encoding,
}

/// What few searches need.
#[derive(Debug, Default)]
struct Fallbacks {
    /// Finds POSIX's groups where the first path may be the wrong one.
    ranker: OnceLock<Option<Automaton>>,
    /// The backtracker's program in each [`Order`].
    programs: [OnceLock<Result<Program, Error>>; 2],
    /// Matches wherever the pattern does, and in more places.
    approximation: OnceLock<Option<Automaton>>,
}

impl Matcher {
    /// Compiles `pattern`. With `single_byte`, it is for texts in that encoding and no other.
    pub fn new(pattern: Pattern, limits: Limits, single_byte: bool) -> Result<Matcher, Error> {
        let pattern = Arc::new(pattern);
        Ok(Matcher {
            plan: Plan::new(&pattern, limits, single_byte)?,
            prefilter: LazyPrefilter::new(&pattern, single_byte),
            fallbacks: OnceLock::new(),
            caches: Box::new(Pool::new()),
            frozen: OnceLock::new(),
            limits,
            encoding: Encoding::of(&pattern, single_byte),
            pattern,
        })
    }

    /// The same pattern on the backtracker, whatever it needs.
    #[cfg(any(test, feature = "testing"))]
    pub fn backtracking(mut self) -> Matcher {
        let because = plan::Obstacle::too_large(&self.pattern);
        let engine = plan::backtracker(&self.pattern, self.limits, self.is_single_byte(), because);
        self.plan =
            Plan::around(engine.expect("a small pattern"), &self.pattern, self.is_single_byte());
        self.plan.groups = plan::CaptureEngine::Backtracker { because };
        self
    }

    /// The pattern that was compiled.
    #[inline]
    pub fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    /// Frees the caches that no search is using.
    pub fn release_caches(&self) {
        self.caches.clear();
    }

    fn is_single_byte(&self) -> bool {
        self.encoding == Encoding::SingleByte
    }

    #[inline]
    fn fallbacks(&self) -> &Fallbacks {
        self.fallbacks.get_or_init(Box::default)
    }

    fn ranker(&self) -> Option<&Automaton> {
        let build = || self.automaton_of(&self.pattern, Tagging::Structure);
        self.fallbacks().ranker.get_or_init(build).as_ref()
    }

    #[inline]
    fn program(&self, order: Order) -> Result<&Program, Error> {
        let build = || Program::new(&self.pattern, order, self.is_single_byte(), self.limits.size);
        match &self.plan.engine {
            Engine::Backtracker { program, .. } if order == Order::Written => Ok(program),
            _ => self.fallbacks().programs[order as usize]
                .get_or_init(build)
                .as_ref()
                .map_err(Error::clone),
        }
    }

    fn approximation(&self) -> Option<&Automaton> {
        let build = || {
            let Pattern { root, groups, rules, .. } = self.pattern();
            if root.properties().has(Features::ACCEPT) {
                return None;
            }
            let loose = Pattern::new(shape::approximation(root), groups.clone(), *rules);
            self.automaton_of(&loose, Tagging::Plain)
        };
        self.fallbacks().approximation.get_or_init(build).as_ref()
    }

    fn automaton_of(&self, pattern: &Pattern, tagging: Tagging) -> Option<Automaton> {
        plan::automaton(pattern, tagging, self.limits, self.is_single_byte())
    }
}
