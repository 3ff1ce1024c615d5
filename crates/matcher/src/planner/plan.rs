//! What the planner decides about a pattern. Searching, `is_linear` and `explain` all read this.

use memchr::memmem;
use polyrex_ir::{Error, Features, Limits, Pattern, Preference, Scope, Span};

use super::admission::Admission;
use super::fixed::FixedGroups;
use super::shape;
use crate::backtrack::{Order, Program};
use crate::dfa::Automaton;
use crate::nfa::{Nfa, Rule, Tagging};
use crate::posix;

#[derive(Debug)]
pub(super) struct Plan {
    pub(super) engine: Engine,
    pub(super) groups: CaptureEngine,
    pub(super) iteration: Iteration,
    pub(super) start: Anchor,
    pub(super) end: End,
    /// The order in which the backtracker tries paths when it is after the groups.
    pub(super) order: Order,
    pub(super) admission: Admission,
    /// Whether `\K` can make a match start elsewhere than its attempt did.
    pub(super) resets_start: bool,
}

/// What finds the match.
#[derive(Debug)]
pub(super) enum Engine {
    Substring(Box<memmem::Finder<'static>>),
    LazyDfa(Box<Automaton>),
    Backtracker { program: Box<Program>, because: Obstacle },
}

/// What finds its groups.
#[derive(Debug)]
pub(super) enum CaptureEngine {
    /// Arithmetic: each lies at a fixed distance from an end of the match, or there are none.
    Fixed(FixedGroups),
    TaggedDfa,
    /// The tagged DFA that ranks paths, since POSIX may prefer another than the first.
    PosixTaggedDfa,
    Backtracker {
        because: Obstacle,
    },
}

/// How one match follows another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Iteration {
    /// No match is empty or depends on the one before, so many can be found in one scan.
    Batched,
    OneByOne,
    /// Each search may read far into text that others read too.
    Rescanning {
        because: Obstacle,
    },
}

/// Where every attempt must start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Anchor {
    None,
    TextStart,
    SearchStart,
    WholeText,
}

/// Where every match must end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    Anywhere,
    /// At the end of the text or before a final line break, so a long text is searched from there.
    NearTextEnd,
}

/// A construct that stands in the way of linear time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Obstacle {
    pub(super) span: Span,
    pub(super) construct: &'static str,
}

impl Obstacle {
    pub(super) fn too_large(pattern: &Pattern) -> Obstacle {
        let construct = "a pattern whose counts unroll beyond the size limit";
        Obstacle { span: pattern.root.span(), construct }
    }
}

impl Plan {
    pub(super) fn new(pattern: &Pattern, limits: Limits, single_byte: bool) -> Result<Plan, Error> {
        let groups = pattern.groups.count() as usize + 1;
        let engine = if let Some(because) = shape::needs_backtracker(pattern) {
            backtracker(pattern, limits, single_byte, because)?
        } else if let Some(literal) = shape::literal(pattern, single_byte) {
            Engine::Substring(Box::new(memmem::Finder::new(&literal).into_owned()))
        } else if let Some(it) = automaton(pattern, Tagging::Groups(groups), limits, single_byte) {
            Engine::LazyDfa(Box::new(it))
        } else {
            backtracker(pattern, limits, single_byte, Obstacle::too_large(pattern))?
        };
        Ok(Plan::around(engine, pattern, single_byte))
    }

    /// The rest of the plan, once the engine is chosen.
    pub(super) fn around(engine: Engine, pattern: &Pattern, single_byte: bool) -> Plan {
        let (root, properties) = (&pattern.root, pattern.root.properties());
        let start = match pattern.rules.scope {
            Scope::WholeText => Anchor::WholeText,
            Scope::Anywhere if pattern.rules.is_right_to_left => Anchor::None,
            Scope::Anywhere => shape::start(root),
        };
        let first_path_wins = pattern.rules.preference != Preference::Longest
            || !properties.has(Features::CAPTURE)
            || posix::first_path_is_preferred(root);
        let order = if first_path_wins { Order::Written } else { Order::LongestItemFirst };
        let groups = match (&engine, FixedGroups::new(pattern, single_byte)) {
            (_, Some(fixed)) => CaptureEngine::Fixed(fixed),
            (&Engine::Backtracker { because, .. }, _) => CaptureEngine::Backtracker { because },
            _ => match shape::look_with_hidden_groups(root) {
                Some(because) => CaptureEngine::Backtracker { because },
                None if first_path_wins => CaptureEngine::TaggedDfa,
                None => CaptureEngine::PosixTaggedDfa,
            },
        };
        let depends_on_search = properties.has(Features::SEARCH_START | Features::RESET_START);
        let iteration = match (start, shape::rescans(root)) {
            (Anchor::TextStart | Anchor::WholeText, _) => Iteration::OneByOne,
            (_, Some(because)) => Iteration::Rescanning { because },
            _ if properties.can_be_empty() || depends_on_search => Iteration::OneByOne,
            // Each match may have to be widened, which moves the start of the next search.
            _ if pattern.rules.counts_code_units => Iteration::OneByOne,
            _ if matches!(engine, Engine::LazyDfa(_)) => Iteration::Batched,
            _ => Iteration::OneByOne,
        };
        Plan {
            engine,
            groups,
            iteration,
            start,
            end: shape::end(root),
            order,
            admission: Admission::new(pattern, start, single_byte),
            resets_start: properties.has(Features::RESET_START),
        }
    }
}

pub(super) fn backtracker(
    pattern: &Pattern,
    limits: Limits,
    single_byte: bool,
    because: Obstacle,
) -> Result<Engine, Error> {
    let program = Box::new(Program::new(pattern, Order::Written, single_byte, limits.size)?);
    Ok(Engine::Backtracker { program, because })
}

pub(super) fn automaton(
    pattern: &Pattern,
    tagging: Tagging,
    limits: Limits,
    single_byte: bool,
) -> Option<Automaton> {
    let rule = Rule { root: &pattern.root, rules: pattern.rules };
    Automaton::new(Nfa::new(&[rule], tagging, limits.size)?, limits, single_byte)
}
