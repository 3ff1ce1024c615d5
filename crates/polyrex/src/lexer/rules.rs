//! Patterns that run as one automaton.

use std::sync::{Arc, OnceLock};

use polyrex_ir::{self as ir, Limit, Limits, Pattern};
use polyrex_matcher::Lexicon;

use super::Scope;

#[derive(Clone)]
pub(super) struct Rule<K> {
    pub(super) pattern: Pattern,
    pub(super) limits: Limits,
    pub(super) kind: K,
    pub(super) enters: Option<Scope>,
}

#[derive(Clone)]
pub(super) struct Rules<K> {
    pub(super) list: Vec<Rule<K>>,
    limits: Limits,
    /// Built when a text first needs it, since most texts reach few of a language's states.
    lexicon: OnceLock<Result<Arc<Lexicon>, ir::Error>>,
}

impl<K> Rules<K> {
    pub(super) fn new(first: Rule<K>) -> Rules<K> {
        Rules { limits: first.limits, list: vec![first], lexicon: OnceLock::new() }
    }

    pub(super) fn push(&mut self, rule: Rule<K>) {
        self.limits = self.limits.max(rule.limits);
        self.list.push(rule);
    }

    pub(super) fn lexicon(&self) -> Result<&Lexicon, ir::Error> {
        let build = || {
            let patterns: Vec<_> = self.list.iter().map(|it| (&it.pattern, it.limits)).collect();
            Lexicon::new(&patterns, self.limits, false).map(Arc::new)
        };
        self.lexicon.get_or_init(build).as_deref().map_err(ir::Error::clone)
    }

    pub(super) fn release_caches(&self) {
        if let Some(Ok(lexicon)) = self.lexicon.get() {
            lexicon.release_caches();
        }
    }

    fn compiled_size(&self) -> usize {
        let sizes = self.list.iter().map(|rule| Lexicon::size_of_rule(&rule.pattern, &rule.limits));
        sizes.fold(0, usize::saturating_add)
    }
}

/// Makes the limits hold for all of a lexer's automata together, and returns them. An automaton for
/// which no room is left gives its error when a text reaches it.
pub(super) fn share_limits<K>(automata: &mut [Rules<K>], size_limit: usize) -> Limits {
    let limits = automata.iter().map(|it| it.limits).reduce(Limits::max).unwrap_or_default();
    let size_limit = size_limit.max(limits.size);
    let (mut total, mut admitted) = (0, Vec::new());
    for rules in automata {
        match rules.compiled_size() {
            size if size <= size_limit - total => {
                total += size;
                admitted.push((rules, size));
            }
            _ => rules.lexicon = Err(ir::Error::limit(Limit::Size, size_limit)).into(),
        }
    }
    // One cache is shared out equally, and another by size.
    let count = admitted.len() as f64;
    for (rules, size) in admitted {
        let share = limits.cache as f64 * (1.0 / count + size as f64 / total as f64);
        rules.limits.cache = rules.limits.cache.min(share as usize);
    }
    limits
}
