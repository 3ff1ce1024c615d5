//! The rules of a pattern, each in a line.

use polyrex_ir::{
    EmptyIteration, Preference, Rules, Scope, SplitRules, Stepping, VerbReach, VerbRules,
};

pub(crate) fn scope(rules: &Rules) -> &'static str {
    match rules.scope {
        Scope::Anywhere => "searches for a match anywhere in the text",
        Scope::WholeText => "must match the whole text",
    }
}

pub(crate) fn preference(rules: &Rules) -> &'static str {
    match rules.preference {
        Preference::First => "takes the first match in the order written",
        Preference::Longest => "takes the longest match, and then the longest groups",
    }
}

pub(crate) fn empty_iteration(rules: &Rules) -> &'static str {
    match rules.empty_iteration {
        EmptyIteration::EndsLoop => "it counts and ends the loop, even below the minimum",
        EmptyIteration::EndsLoopAfterMinimum => {
            "it counts, and ends the loop if the minimum is reached"
        }
        EmptyIteration::EndsLoopIfOptional => "it counts, and ends the loop if it was optional",
        EmptyIteration::EndsUnboundedLoop => "it counts, and ends only a loop that has no maximum",
        EmptyIteration::FailsIfOptional => "it fails, unless the minimum needs it",
        EmptyIteration::FailsOnRevisit => "it fails if an iteration has already ended there",
    }
}

pub(crate) fn clears_groups(rules: &Rules) -> &'static str {
    match rules.clears_groups {
        true => "each iteration unsets the groups inside it",
        false => "a group keeps what it captured in an earlier iteration",
    }
}

pub(crate) fn direction(rules: &Rules) -> &'static str {
    match rules.is_right_to_left {
        true => "matches from right to left, starting at the end of the text",
        false => "matches from left to right",
    }
}

pub(crate) fn code_units(counts_them: bool) -> &'static str {
    match counts_them {
        true => "counts UTF-16 code units: a character above U+FFFF is two",
        false => "counts whole characters",
    }
}

pub(crate) fn verbs(rules: &Rules) -> &'static str {
    let VerbRules { reach, commits_when_passed, .. } = rules.verbs;
    match (reach, commits_when_passed) {
        (VerbReach::OutOfCalls, true) => {
            "acts out of a call, not a lookaround; a commit holds once it is passed"
        }
        (VerbReach::OutOfCalls, false) => {
            "acts out of a call, not a lookaround; a commit holds if it is backtracked into"
        }
        (VerbReach::OutOfPositiveLookaround, true) => {
            "acts out of a lookaround, not a call; a commit holds once it is passed"
        }
        (VerbReach::OutOfPositiveLookaround, false) => {
            "acts out of a lookaround, not a call; a commit holds if it is backtracked into"
        }
    }
}

/// `sees_search_start` says whether the pattern has `\G`.
pub(crate) fn stepping(stepping: Stepping, sees_search_start: bool) -> &'static str {
    match stepping {
        Stepping::SkipCharacterAfresh if sees_search_start => {
            "after an empty match, moves on by a character, and so does `\\G`"
        }
        Stepping::SkipCharacter | Stepping::SkipCharacterAfresh => {
            "after an empty match, moves on by a character"
        }
        Stepping::RetryLonger => "after an empty match, tries for a longer one at the same place",
        Stepping::NoEmptyAfterMatch => "passes over an empty match directly after another match",
    }
}

/// What the separators in a text are like, which decides the rules that show in its pieces.
#[derive(Clone, Copy)]
pub(crate) struct Separators {
    pub(crate) are_empty: bool,
    pub(crate) end_the_text: bool,
    pub(crate) have_groups: bool,
    pub(crate) have_unset_groups: bool,
}

pub(crate) fn splitting(rules: SplitRules, separators: Separators) -> String {
    let Separators { are_empty, end_the_text, have_groups, have_unset_groups } = separators;
    let at_ends = rules.skips_empty_match_at_edge;
    let clauses = [
        (
            are_empty && rules.separator_must_advance,
            "passes over an empty match at the start of a piece",
        ),
        (are_empty && at_ends, "passes over empty matches at the edges of a piece"),
        (
            are_empty && rules.skips_leading_empty_match && !rules.separator_must_advance,
            "passes over an empty match at the start of the text",
        ),
        (end_the_text && rules.drops_trailing_empty, "drops empty pieces at the end"),
        (have_groups && rules.inserts_groups, "puts the groups between the pieces"),
        (have_unset_groups && rules.omits_unset_groups, "leaves out unset groups"),
    ];
    let shown: Vec<&str> =
        clauses.iter().filter(|clause| clause.0).map(|clause| clause.1).collect();
    if shown.is_empty() { "gives every piece, and nothing else".into() } else { shown.join("; ") }
}
