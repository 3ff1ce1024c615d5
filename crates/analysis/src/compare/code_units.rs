//! Hides that a flavor counts UTF-16 code units, so that this is one cause and not one in each set.
//!
//! Such a flavor's `\d` lacks the digits above U+FFFF, and its `.` matches half of an emoji, or in `a.b`
//! none. Here they become the sets that they would be over characters. What that changes is the cause.

use polyrex_ir::utf16::{BMP, PAIRED, SURROGATES};
use polyrex_ir::{Assertion, CharSet, Kind, Node, Pattern, Rules, Words};
use polyrex_unicode::general_categories;
use rustc_hash::FxHashMap;

use crate::budget::{Budget, Exhausted};

/// A set with more ranges was not written by hand.
const MOST_LISTED: usize = 24;
/// What it costs to hold a set against every category.
const STATES_PER_SET: usize = 1_000;

/// `pattern` as it would be if its flavor counted characters.
pub(super) fn uncut(pattern: &Pattern, budget: &Budget) -> Result<Pattern, Exhausted> {
    budget.spend_on_copy(&pattern.root)?;
    let mut wholes: FxHashMap<&CharSet, CharSet> = FxHashMap::default();
    for node in pattern.root.descendants() {
        let Some(set) = set_of(node) else { continue };
        // No class names U+FFFF, which is no character, so a set that has it is a negated one.
        let is_negated = set.contains('\u{FFFF}');
        let may_be_cut = is_negated || set.ranges().len() > MOST_LISTED;
        let is_of_units = pattern.rules.counts_code_units && SURROGATES.is_subset(set);
        if may_be_cut && (is_of_units || !has_paired(set)) && !wholes.contains_key(set) {
            let named = if is_negated { BMP.difference(set) } else { set.clone() };
            wholes.insert(set, with_whole_categories(named, budget)?.negated_if(is_negated));
        }
    }
    let rules = Rules { counts_code_units: false, ..pattern.rules };
    Ok(Pattern::new(replaced(&pattern.root, &wholes), pattern.groups.clone(), rules))
}

/// Whether a set of code units has some surrogates and not all, as those of an emoji in a pattern do.
pub(super) fn has_halves(set: &CharSet) -> bool {
    !SURROGATES.is_disjoint(set) && !SURROGATES.is_subset(set)
}

fn has_paired(set: &CharSet) -> bool {
    set.ranges().last().is_some_and(|&(_, last)| PAIRED.contains(last))
}

/// If `set` is some categories as far as U+FFFF and a few other characters, the rest of them too.
fn with_whole_categories(set: CharSet, budget: &Budget) -> Result<CharSet, Exhausted> {
    if set.ranges().len() <= MOST_LISTED {
        return Ok(set);
    }
    budget.spend_states(STATES_PER_SET)?;
    let allowed = set.union(&PAIRED).union(&CharSet::range('\0', '\x7F'));
    let categories = general_categories().iter().map(|category| category.set());
    let whole: CharSet = categories.filter(|category| category.is_subset(&allowed)).collect();
    let is_made_of_them = set.difference(&whole).ranges().len() <= MOST_LISTED;
    Ok(if is_made_of_them { set.union(&whole.intersection(&PAIRED)) } else { set })
}

/// The characters that `node` matches, or makes words of.
fn set_of(node: &Node) -> Option<&CharSet> {
    match node.kind() {
        Kind::Set(set) => Some(set),
        Kind::Assertion(assertion) => match &**assertion {
            Assertion::Word(_, words) => Some(&words.chars),
            _ => None,
        },
        _ => None,
    }
}

fn replaced(node: &Node, sets: &FxHashMap<&CharSet, CharSet>) -> Node {
    match set_of(node).and_then(|set| sets.get(set)) {
        Some(whole) => with_set(node, whole.clone()),
        None => node.map_children(&mut |child| replaced(child, sets)),
    }
}

#[inline(never)] // Keeps its temporaries out of the recursive frame.
fn with_set(node: &Node, chars: CharSet) -> Node {
    if let Kind::Assertion(assertion) = node.kind()
        && let Assertion::Word(edge, words) = &**assertion
    {
        return Node::assertion(
            Assertion::Word(*edge, Words { chars, ..words.clone() }),
            node.span(),
        );
    }
    Node::set(chars, node.span())
}
