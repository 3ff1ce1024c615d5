//! Holds a set against its definition: a loop over its members.

use std::cmp::Reverse;
use std::ops::Range;

use fastrand::Rng;
use polyrex::{Captures, Error, Flavor, LineSearcher, Regex, RegexSet};

use crate::generate::{self, pick, valid};

/// Letters whose cases are unusual: with three forms, of different widths, or that fold to two.
const LETTERS: &str = "a a b A B s S ſ ß ss k K K i İ ı σ ς Σ é É ж Ж 中 ﬀ f 1 -";
const EDGES: &str = r"\b \b \B \< \> ^ $ (?<!\w) (?!\w) (?=a) . [ab] \d \s (a|s) (?:a|ab) b? \w+";

fn word(rng: &mut Rng) -> String {
    (0..rng.usize(1..4)).map(|_| pick(rng, LETTERS)).collect()
}

/// Mostly what long lists hold: words, with something before, between or after them.
fn source(rng: &mut Rng) -> String {
    let piece = |rng: &mut Rng| match rng.usize(..12) {
        0 => generate::pattern(rng, 1),
        1..5 => pick(rng, EDGES).to_owned(),
        _ => word(rng),
    };
    match rng.usize(..8) {
        0 => format!(r"{}{}{}", pick(rng, r"\b \b \< \B"), word(rng), pick(rng, r"\b \b \> \B")),
        _ => (0..rng.usize(1..4)).map(|_| piece(rng)).collect(),
    }
}

fn text(rng: &mut Rng) -> Vec<u8> {
    let piece = |rng: &mut Rng| match rng.usize(..8) {
        0 => generate::text(rng),
        1 | 2 => b" ".into(),
        _ => word(rng).into_bytes(),
    };
    (0..rng.usize(..8)).flat_map(|_| piece(rng)).collect()
}

fn spans(groups: Captures<'_, [u8]>) -> Vec<Option<Range<usize>>> {
    groups.iter().map(|group| group.map(|group| group.range())).collect()
}

fn leftmost_longest(regexes: &[Regex], text: &[u8]) -> Result<Vec<Range<usize>>, Error> {
    let first_from = |regex: &Regex, at| {
        let mut matches = regex.find_iter_at(text, at).map(|found| found.map(|it| it.range()));
        matches.find(|found| !found.as_ref().is_ok_and(Range::is_empty)).transpose()
    };
    let offers = regexes.iter().map(|regex| first_from(regex, 0));
    let (mut offers, mut winners) = (offers.collect::<Result<Vec<_>, _>>()?, Vec::new());
    let rank = |found: &&Range<usize>| (found.start, Reverse(found.end));
    while let Some(best) = offers.iter().flatten().min_by_key(rank).cloned() {
        for (regex, offer) in regexes.iter().zip(&mut offers) {
            if offer.as_ref().is_some_and(|offer| offer.start < best.end) {
                *offer = first_from(regex, best.end)?;
            }
        }
        winners.push(best);
    }
    Ok(winners)
}

/// Returns an error if a member has no answer by itself.
fn check(set: &RegexSet, lines: &LineSearcher, all: &[Regex], text: &[u8]) -> Result<(), Error> {
    let answers = all.iter().map(|regex| regex.captures(text)).collect::<Result<Vec<_>, _>>()?;
    let (found, shown) = (set.matches(text).unwrap(), text.escape_ascii());
    for (index, answer) in answers.iter().enumerate() {
        assert_eq!(found.matched(index), answer.is_some(), "{:?} on \"{shown}\"", all[index]);
    }
    assert_eq!(set.is_match(text), Ok(found.matched_any()));
    let first = answers.into_iter().enumerate().find_map(|(index, it)| Some((index, spans(it?))));
    assert_eq!(set.captures(text).unwrap().map(|(index, it)| (index, spans(it))), first);

    if all.iter().any(Regex::is_right_to_left) {
        return Ok(());
    }
    let matches = lines.matches_in(text).unwrap();
    // A member that reads UTF-8 cannot go on from where a single-byte match cut a character.
    if let Ok(wanted) = leftmost_longest(all, text) {
        assert_eq!(matches, wanted, "{all:?} on \"{shown}\"");
    }
    Ok(())
}

#[test]
fn a_set_answers_as_a_loop_over_its_members() {
    for (number, &flavor) in (0..).zip(Flavor::ALL) {
        let mut checked = 0;
        for (seed, len) in (100 * number..).zip([2, 3, 5, 8, 12, 20, 40, 100, 300, 300, 300]) {
            let rng = &mut Rng::with_seed(seed);
            let member = |_| {
                let other = *rng.choice(Flavor::ALL).unwrap();
                let flavor = if seed % 3 == 0 { other } else { flavor };
                valid(rng, flavor, source)
            };
            let (builders, regexes): (Vec<_>, Vec<_>) = (0..len).map(member).unzip();
            let set = RegexSet::mixed(builders).unwrap();
            let lines = LineSearcher::from(set.clone());
            checked +=
                (0..40).filter(|_| check(&set, &lines, &regexes, &text(rng)).is_ok()).count();
        }
        assert!(checked > 200, "only {checked} texts had an answer in {flavor}");
    }
}

#[test]
#[cfg(feature = "posix")]
fn single_byte_literals_match_bytes() {
    let word = |number: u32| {
        let pattern = [b"\xE9k", number.to_string().as_bytes(), b"\xFF"].concat();
        let mut builder = polyrex::RegexBuilder::from_bytes(Flavor::Ere, &pattern);
        builder.single_byte(true).case_insensitive(true).clone()
    };
    let set = RegexSet::mixed((0..1000).map(word)).unwrap();
    let found = set.matches(b"\xC9k1\xFF \xE9K22\xFF \xC3\xA9k3\xFF \xE9k999\xFF").unwrap();
    assert_eq!(Vec::from_iter(found), [22, 999]);
}

#[test]
#[cfg(feature = "java")]
fn the_first_pattern_comes_with_its_groups() {
    let rules = (0..1000).map(|number| format!(r"v{number}=(?<value>\d+)|w{number}\b"));
    let set = RegexSet::new(Flavor::Java, rules).unwrap();
    let (index, groups) = set.captures("v900=1 v17=23 v17=4").unwrap().unwrap();
    assert_eq!((index, &groups["value"]), (17, "23"));
    assert!(set.captures("v1000=1").unwrap().is_none());
}
