//! Picks the engines for a pattern.
//!
//! | pattern | the match | its groups |
//! | --- | --- | --- |
//! | fixed text | substring search | none |
//! | regular | lazy DFA | the backtracker's chain if it has no branches, or else a traced DFA |
//! | any other, or too large to unroll | backtracker | backtracker |
//!
//! A DFA that spends too many steps on building states hands the text over to the backtracker.
//!
//! What the first search will certainly need is built at once, and the rest when it is first used.

mod fallback;
mod searcher;
mod shape;

use std::fmt;
use std::sync::{Arc, OnceLock};

use memchr::memmem;
use polyrex_ir::{Error, ErrorKind, Features, Limits, Pattern, Preference, Scope, Span};

pub use searcher::Searcher;
pub(crate) use shape::looks_at_search_start;

use crate::backtrack::{Order, Program};
use crate::dfa::Automaton;
use crate::nfa::{Nfa, Rule, Tagging};
use crate::pool::Pool;
use crate::posix;
use crate::prefilter::LazyPrefilter;
use searcher::Cache;
use shape::Anchor;

/// A compiled pattern.
#[derive(Debug)]
pub struct Matcher {
    pattern: Arc<Pattern>,
    engine: Engine,
    anchor: Anchor,
    /// Bounds on the bytes of a match.
    min_len: usize,
    max_len: usize,
    ends_near_text_end: bool,
    moves_its_start: bool,
    /// Whether the pattern has no branches, so that a chain finds its groups sooner than a DFA.
    is_chain: bool,
    /// Whether the first path from a start is the match, with no longer one to look for.
    first_end_wins: bool,
    /// A lookaround whose groups only the backtracker can find.
    hidden_groups: Option<Span>,
    /// Whether the first path over a match is the one to report, even if there are others.
    first_path_wins: bool,
    prefilter: LazyPrefilter,
    fallbacks: OnceLock<Box<Fallbacks>>,
    caches: Pool<Cache>,
    limits: Limits,
    single_byte: bool,
}

#[derive(Debug)]
enum Engine {
    Literal(Box<memmem::Finder<'static>>),
    Automaton(Box<Automaton>),
    Backtracker(Box<Program>),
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

/// How a pattern is searched for. It displays in plain words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Strategy {
    engine: &'static str,
    has_prefilter: bool,
    groups: Option<&'static str>,
}

impl Matcher {
    /// Compiles `pattern`. With `single_byte`, it is for texts in that encoding and no other.
    pub fn new(pattern: Pattern, limits: Limits, single_byte: bool) -> Result<Matcher, Error> {
        let pattern = Arc::new(pattern);
        let (root, properties) = (&pattern.root, pattern.root.properties());
        let groups = Tagging::Groups(pattern.groups.count() as usize + 1);
        let engine = if let Some(literal) = shape::literal(root, single_byte) {
            Engine::Literal(Box::new(memmem::Finder::new(&literal).into_owned()))
        } else if let Some(automaton) = properties
            .is_regular()
            .then(|| automaton(&pattern, groups, limits, single_byte))
            .flatten()
        {
            Engine::Automaton(Box::new(automaton))
        } else {
            Engine::Backtracker(Box::new(Program::new(
                &pattern,
                Order::Written,
                single_byte,
                limits.size,
            )?))
        };
        Ok(Matcher {
            engine,
            anchor: if pattern.rules.scope == Scope::WholeText {
                Anchor::WholeText
            } else {
                shape::anchor(root)
            },
            min_len: properties.min_len(),
            max_len: properties
                .max_len()
                .map_or(usize::MAX, |chars| chars.saturating_mul(shape::widest_char(root))),
            ends_near_text_end: shape::ends_near_text_end(root),
            moves_its_start: properties.has(Features::RESET_START),
            is_chain: shape::is_chain(root),
            first_end_wins: pattern.rules.preference != Preference::Longest
                || shape::ends_at_text_end(root),
            hidden_groups: shape::look_with_hidden_groups(root),
            first_path_wins: pattern.rules.preference != Preference::Longest
                || !properties.has(Features::CAPTURE)
                || posix::first_path_is_preferred(root),
            prefilter: LazyPrefilter::new(&pattern, single_byte),
            fallbacks: OnceLock::new(),
            caches: Pool::new(),
            limits,
            single_byte,
            pattern,
        })
    }

    /// The same pattern on the backtracker, whatever it needs. It is for tests and fuzzing.
    pub fn backtracking(mut self) -> Matcher {
        let program =
            Program::new(&self.pattern, Order::Written, self.single_byte, self.limits.size);
        self.engine = Engine::Backtracker(Box::new(program.unwrap()));
        self.fallbacks().ranker.get_or_init(|| None);
        self
    }

    /// The pattern that was compiled.
    #[inline]
    pub fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    /// Why a search might take more than linear time, if it might.
    pub fn obstacle_to_linear_time(&self) -> Option<Error> {
        let root = &self.pattern.root;
        let too_large = (root.span(), "a pattern whose counts unroll beyond the size limit");
        let (span, construct) = match (&self.engine, self.hidden_groups) {
            (Engine::Backtracker(_), _) => root.irregular_construct().unwrap_or(too_large),
            (_, Some(span)) => (span, "this lookaround's groups"),
            _ if self.first_path_wins || self.ranker().is_some() => return None,
            _ => too_large,
        };
        Some(
            Error::new(
                ErrorKind::NotLinear,
                format!("linear time is not guaranteed for {construct}"),
            )
            .at(span),
        )
    }

    /// How the pattern is searched for.
    pub fn strategy(&self) -> Strategy {
        let (engine, groups) = match self.engine {
            Engine::Literal(_) => ("substring search", None),
            Engine::Backtracker(_) => ("backtracker", None),
            Engine::Automaton(_) if self.pattern.groups.count() == 0 => ("lazy DFA", None),
            Engine::Automaton(_) if self.hidden_groups.is_some() => {
                ("lazy DFA", Some("the backtracker"))
            }
            Engine::Automaton(_) if self.first_path_wins && self.is_chain => {
                ("lazy DFA", Some("a bounded pass over its items, or a traced DFA"))
            }
            Engine::Automaton(_) if self.first_path_wins => ("lazy DFA", Some("a traced DFA")),
            Engine::Automaton(_) => ("lazy DFA", Some("a DFA that ranks the paths")),
        };
        let may_skip = self.anchor == Anchor::None && !matches!(self.engine, Engine::Literal(_));
        Strategy { engine, has_prefilter: may_skip && self.prefilter.get().is_some(), groups }
    }

    #[inline]
    fn fallbacks(&self) -> &Fallbacks {
        self.fallbacks.get_or_init(Box::default)
    }

    fn ranker(&self) -> Option<&Automaton> {
        let build = || automaton(&self.pattern, Tagging::Structure, self.limits, self.single_byte);
        self.fallbacks().ranker.get_or_init(build).as_ref()
    }

    #[inline]
    fn program(&self, order: Order) -> Result<&Program, &Error> {
        let build = || Program::new(&self.pattern, order, self.single_byte, self.limits.size);
        match &self.engine {
            Engine::Backtracker(program) if order == Order::Written => Ok(program),
            _ => self.fallbacks().programs[order as usize].get_or_init(build).as_ref(),
        }
    }

    fn approximation(&self) -> Option<&Automaton> {
        let build = || {
            let Pattern { root, groups, rules, .. } = self.pattern();
            let loosened = || Pattern::new(shape::approximation(root), groups.clone(), *rules);
            automaton(
                &(!root.properties().has(Features::ACCEPT)).then(loosened)?,
                Tagging::Plain,
                self.limits,
                self.single_byte,
            )
        };
        self.fallbacks().approximation.get_or_init(build).as_ref()
    }
}

fn automaton(
    pattern: &Pattern,
    tagging: Tagging,
    limits: Limits,
    single_byte: bool,
) -> Option<Automaton> {
    let rule = Rule { root: &pattern.root, preference: pattern.rules.preference };
    let nfa = Nfa::new(&[rule], tagging, limits.size)?;
    Automaton::new(nfa, limits, single_byte, looks_at_search_start(&pattern.root))
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}{}",
            self.engine,
            if self.has_prefilter { " behind a vector prefilter" } else { "" }
        )?;
        self.groups.map_or(Ok(()), |groups| write!(f, "; groups by {groups}"))
    }
}
