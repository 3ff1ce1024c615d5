//! How the sets of texts that two patterns accept lie to each other.

use polyrex_ir::{Error, Pattern};

use crate::automaton::{Automaton, Marks};
use crate::budget::Exhausted;
use crate::prepare::{are_alike, narrow, require_regular};
use crate::run::{Pair, Runner, unconfirmed};
use crate::search::{Search, Target, best_text};
use crate::{Aspect, Question};

/// The first of these that holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// They accept the same texts.
    Equal,
    /// The right accepts all that the left does.
    Subset,
    /// The left accepts all that the right does.
    Superset,
    /// No text is accepted by both.
    Disjoint,
    /// Some texts are accepted by both, and some by each alone.
    Overlap,
}

/// The answer of [`relate`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relationship {
    /// How the two sets lie.
    pub relation: Relation,
    /// A shortest text that only the left accepts.
    pub only_left: Option<String>,
    /// A shortest text that only the right accepts.
    pub only_right: Option<String>,
}

/// Relates the texts that `left` matches to those that `right` matches.
///
/// It fails if the budget runs out, and for patterns that are neither regular nor the same tree.
pub fn relate(left: &Pattern, right: &Pattern, question: &Question) -> Result<Relationship, Error> {
    let equal = Relationship { relation: Relation::Equal, only_left: None, only_right: None };
    if are_alike(left, right, Aspect::Match) {
        return Ok(equal);
    }
    let narrowed = question.within_limit(narrow([left, right], Aspect::Match, question))?;
    if are_alike(&narrowed[0], &narrowed[1], Aspect::Match) {
        return Ok(equal);
    }
    require_regular(&narrowed[0], &narrowed[1], Aspect::Match)?;
    let found = question.within_limit(explore(narrowed.each_ref(), question))?;
    if found.relation != Relation::Equal {
        let runners = [left, right].map(|pattern| Runner::new(pattern, &question.budget));
        let pair = Pair::new(runners.each_ref());
        for (text, expected) in
            [(&found.only_left, [true, false]), (&found.only_right, [false, true])]
        {
            if let Some(text) = text
                && pair.accept(text)? != expected
            {
                return Err(unconfirmed(text));
            }
        }
    }
    Ok(found)
}

fn explore(patterns: [&Pattern; 2], question: &Question) -> Result<Relationship, Exhausted> {
    let automaton = &mut Automaton::new(patterns, Aspect::Match, question)?;
    let only_left = only_for(automaton, 0)?;
    let only_right = only_for(automaton, 1)?;
    let relation = match (&only_left, &only_right) {
        (None, None) => Relation::Equal,
        (None, Some(_)) => Relation::Subset,
        (Some(_), None) => Relation::Superset,
        (Some(_), Some(_)) if share_a_text(automaton)? => Relation::Overlap,
        (Some(_), Some(_)) => Relation::Disjoint,
    };
    Ok(Relationship { relation, only_left, only_right })
}

/// A shortest text that only the pattern on `side`, 0 or 1, accepts.
pub(crate) fn only_for(
    automaton: &mut Automaton,
    side: usize,
) -> Result<Option<String>, Exhausted> {
    let matches = automaton.matches()?;
    best_text(
        automaton,
        Target { need: matches[side], avoid: matches[1 - side], marks: Marks::NONE },
    )
}

fn share_a_text(automaton: &mut Automaton) -> Result<bool, Exhausted> {
    let [left, right] = automaton.matches()?;
    let target = Target { need: left, avoid: automaton.bdds.not(right)?, marks: Marks::NONE };
    Ok(Search::new(automaton, target)?.next_text(automaton)?.is_some())
}
