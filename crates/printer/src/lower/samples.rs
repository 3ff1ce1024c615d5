//! Compares assertions by trying them in every kind of surrounding that they can tell apart.

use polyrex_ir::{Assertion, CharSet};

use crate::neighbours::{Neighbour, Neighbours};
use crate::nodes::partition;

/// Whether `test` holds of every text, given as what lies before and after a position with these
/// `neighbours`. It may depend only on whether `assertions` hold there.
pub(super) fn all(
    assertions: &[&Assertion],
    neighbours: &Neighbours,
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
    let side = |neighbour: &Neighbour, reach: usize| {
        let mut texts: Vec<Vec<char>> =
            examples(&neighbour.chars).iter().map(|&c| vec![c]).collect();
        let mut longest = 0..texts.len();
        for _ in 1..reach {
            for (i, &c) in longest.clone().flat_map(|i| anywhere.iter().map(move |c| (i, c))) {
                texts.push([&texts[i][..], &[c]].concat());
            }
            longest = longest.end..texts.len();
        }
        texts.extend(neighbour.may_be_missing.then(Vec::new));
        texts
    };
    let is_word = |assertion: &&Assertion| matches!(assertion, Assertion::Word(..));
    let (behind, ahead) = if assertions.iter().all(is_word) { (2, 1) } else { (2, 3) };
    let afters = side(&neighbours.after, ahead);
    side(&neighbours.before, behind).iter_mut().all(|before| {
        before.reverse();
        afters.iter().all(|after| test(before, after))
    })
}
