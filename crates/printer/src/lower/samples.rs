//! Compares assertions by trying them in every kind of surrounding that they can tell apart.

use polyrex_ir::{Assertion, CharSet, LineBreaks, Words};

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
    let sets: Vec<CharSet> = assertions.iter().flat_map(|assertion| sets_of(assertion)).collect();
    let examples = |among: &CharSet| -> Vec<char> {
        partition(among, &sets).iter().filter_map(|part| part.chars().next()).collect()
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

fn sets_of(assertion: &Assertion) -> Vec<CharSet> {
    match assertion {
        Assertion::TextStart | Assertion::TextEnd | Assertion::SearchStart => Vec::new(),
        Assertion::LineStart { breaks, .. }
        | Assertion::LineEnd { breaks, .. }
        | Assertion::LastLineEnd(breaks) => {
            let halves = breaks.pair.into_iter().flat_map(<[char; 2]>::from);
            halves.map(CharSet::single).chain([breaks.singles.clone()]).collect()
        }
        Assertion::Word(_, words) => {
            let attached =
                words.attached.iter().flat_map(|it| [it.marks.clone(), it.bases.clone()]);
            attached.chain([words.chars.clone()]).collect()
        }
    }
}

/// Whether `assertion` holds between `before` and `after`, in a first search.
pub(super) fn holds(assertion: &Assertion, before: &[char], after: &[char]) -> bool {
    let outside_pair = |breaks: &LineBreaks| {
        breaks.pair.is_none() || breaks.pair != before.last().copied().zip(after.first().copied())
    };
    let is_break = |breaks: &LineBreaks, text: &[char]| match *text {
        [c] => breaks.singles.contains(c),
        [first, second] => breaks.pair == Some((first, second)),
        _ => false,
    };
    match assertion {
        Assertion::TextStart | Assertion::SearchStart => before.is_empty(),
        Assertion::TextEnd => after.is_empty(),
        Assertion::LineStart { at_text_start, in_empty_text, .. } if before.is_empty() => {
            if after.is_empty() { *in_empty_text } else { *at_text_start }
        }
        Assertion::LineStart { breaks, after_final_break, .. } => {
            (0..before.len()).any(|start| is_break(breaks, &before[start..]))
                && outside_pair(breaks)
                && (*after_final_break || !after.is_empty())
        }
        Assertion::LineEnd { at_text_end, .. } if after.is_empty() => *at_text_end,
        Assertion::LineEnd { breaks, .. } => {
            (1..=after.len()).any(|end| is_break(breaks, &after[..end])) && outside_pair(breaks)
        }
        Assertion::LastLineEnd(breaks) => {
            after.is_empty() || (is_break(breaks, after) && outside_pair(breaks))
        }
        Assertion::Word(edge, words) => {
            let last = before.split_last().is_some_and(|(&c, rest)| is_word(words, rest, c));
            let next = after.first().is_some_and(|&c| is_word(words, before, c));
            edge.sides().contains(&(last, next))
        }
    }
}

fn is_word(words: &Words, before: &[char], c: char) -> bool {
    words.chars.contains(c)
        || words.attached.as_ref().is_some_and(|attached| {
            let base = before.iter().rfind(|&&c| !attached.marks.contains(c));
            attached.marks.contains(c) && base.is_some_and(|&base| attached.bases.contains(base))
        })
}
