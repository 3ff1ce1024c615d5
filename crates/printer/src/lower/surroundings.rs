//! Compares assertions by trying them in every kind of surrounding that they can tell apart.
//!
//! An assertion looks only a few characters far, and only at which of its sets they are in. So one
//! character for each minterm gives all the cases. For a `$` that knows only LF and the very end of
//! the text, those are the short texts of LF and one other character, and the two differ before a
//! final LF.

use polyrex_ir::{Assertion, CharSet};

use crate::follow::{FollowSet, FollowSets};
use crate::nodes::partition;

/// Whether `test` holds of every text, given as what lies before and after a position with these
/// `follow`. It may depend only on whether `assertions` hold there.
pub(super) fn all(
    assertions: &[&Assertion],
    follow: &FollowSets,
    alphabet: &CharSet,
    test: impl Fn(&[char], &[char]) -> bool,
) -> bool {
    let sets: Vec<CharSet> = assertions.iter().flat_map(|assertion| assertion.sets()).collect();
    let examples = |among: &CharSet| -> Vec<char> {
        let parts = partition(among, &sets).expect("a few sets make few parts");
        parts.iter().filter_map(|part| part.chars().next()).collect()
    };
    let anywhere = examples(alphabet);
    // Each is listed from the position outwards.
    let side = |adjacent: &FollowSet, reach: usize| {
        let mut texts: Vec<Vec<char>> =
            examples(&adjacent.chars).iter().map(|&c| vec![c]).collect();
        let mut longest = 0..texts.len();
        for _ in 1..reach {
            for (i, &c) in longest.clone().flat_map(|i| anywhere.iter().map(move |c| (i, c))) {
                texts.push([&texts[i][..], &[c]].concat());
            }
            longest = longest.end..texts.len();
        }
        texts.extend(adjacent.may_be_missing.then(Vec::new));
        texts
    };
    let is_word = |assertion: &&Assertion| matches!(assertion, Assertion::Word(..));
    // A word edge sees a mark and its base behind it. A line edge sees a pair on either side, and
    // whether the text ends after it.
    let (behind, ahead) = if assertions.iter().all(is_word) { (2, 1) } else { (2, 3) };
    let afters = side(&follow.after, ahead);
    side(&follow.before, behind).iter_mut().all(|before| {
        before.reverse();
        afters.iter().all(|after| test(before, after))
    })
}
