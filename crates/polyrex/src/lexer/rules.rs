//! Patterns that run as one automaton.

use std::sync::{Arc, OnceLock};

use polyrex_ir::{self as ir, Limits, Pattern};
use polyrex_matcher::Union;

use super::Scope;

#[derive(Clone)]
pub(super) struct Rule<K> {
    pub(super) pattern: Pattern,
    pub(super) kind: K,
    pub(super) enters: Option<Scope>,
}

#[derive(Clone)]
pub(super) struct Rules<K> {
    pub(super) list: Vec<Rule<K>>,
    pub(super) limits: Limits,
    /// Built when a text first needs it, since most texts reach few of a language's states.
    union: OnceLock<Result<Arc<Union>, ir::Error>>,
}

impl<K> Rules<K> {
    pub(super) fn new(first: Rule<K>, limits: Limits) -> Rules<K> {
        Rules { list: vec![first], limits, union: OnceLock::new() }
    }

    pub(super) fn union(&self) -> Result<&Union, ir::Error> {
        let build = || {
            let patterns: Vec<&Pattern> = self.list.iter().map(|rule| &rule.pattern).collect();
            Union::for_scanning(&patterns, self.limits).map(Arc::new)
        };
        self.union.get_or_init(build).as_deref().map_err(ir::Error::clone)
    }
}
