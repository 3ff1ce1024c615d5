//! Holds a set against a loop over its members. In tests a few members take every route.

use std::cmp::Reverse;
use std::ops::Range;

use polyrex_ir::{Error, Limits, Node, Pattern, Span, Stepping};

use super::generate::{Generator, Power};
use super::{on_large_stack, setting};
use crate::{Encoding, Goal, Matcher, Search, Set, SetBuilder, Text};

pub(super) fn set_of(patterns: &[&Pattern], limits: Limits) -> Set {
    let mut builder = SetBuilder::default();
    for &pattern in patterns {
        builder.push(pattern.clone(), limits, false).unwrap();
    }
    builder.build().unwrap()
}

/// A random pattern, often with fixed text at one end, so that the filter has something to go by.
fn member(generator: &mut Generator) -> Pattern {
    let mut pattern = generator.pattern();
    let fixed = String::from_utf8(generator.text(3, false)).unwrap();
    let mut items: Vec<Node> = fixed.chars().map(|c| Node::char(c, Span::NONE)).collect();
    items.insert(if generator.rng.bool() { 0 } else { items.len() }, pattern.root);
    pattern.root = Node::concat(items, Span::NONE);
    if generator.rng.bool() {
        pattern.rules.stepping = Stepping::RetryLonger;
    }
    pattern
}

fn first_with_text(
    matcher: &Matcher,
    text: Text<'_>,
    at: usize,
) -> Result<Option<Range<usize>>, Error> {
    let mut search = Search::from(at);
    while let Some(found) = matcher.searcher(text).find(search)? {
        search = Search::from(found.end);
        match (matcher.pattern().rules.stepping, text.unit_after(found.end)) {
            _ if !found.is_empty() => return Ok(Some(found)),
            (Stepping::RetryLonger, _) => search.must_advance = true,
            (_, Some(unit)) => search.start += unit.len,
            (_, None) => break,
        }
    }
    Ok(None)
}

fn leftmost_longest(matchers: &[Matcher], text: Text<'_>) -> Result<Vec<Range<usize>>, Error> {
    let firsts = matchers.iter().map(|matcher| first_with_text(matcher, text, 0));
    let (mut offers, mut winners) = (firsts.collect::<Result<Vec<_>, _>>()?, Vec::new());
    let rank = |found: &&Range<usize>| (found.start, Reverse(found.end));
    while let Some(best) = offers.iter().flatten().min_by_key(rank).cloned() {
        for (matcher, offer) in matchers.iter().zip(&mut offers) {
            if offer.as_ref().is_some_and(|offer| offer.start < best.end) {
                *offer = first_with_text(matcher, text, best.end)?;
            }
        }
        winners.push(best);
    }
    Ok(winners)
}

/// Returns an error if a member has no answer by itself.
fn check(set: &Set, matchers: &[Matcher], text: Text<'_>) -> Result<(), Error> {
    let case = || {
        let shown = |it: &Matcher| format!("{} {:?}\n", it.pattern().root, it.pattern().rules);
        format!(
            "{}on {}",
            matchers.iter().map(shown).collect::<String>(),
            text.bytes.escape_ascii()
        )
    };
    let (mut wanted, all) = (Vec::new(), leftmost_longest(matchers, text)?);
    for (index, matcher) in matchers.iter().enumerate() {
        let [mut slots, mut ours] = [(); 2].map(|()| vec![0; 2 * set.captures_len(index)]);
        let found = matcher.searcher(text).captures(Search::from(0), &mut slots)?;
        assert_eq!(set.captures(index, text, &mut ours), Ok(found.clone()), "{}", case());
        assert!(found.is_none() || ours == slots, "{}", case());
        wanted.extend(found.map(|_| index as u32));
    }
    let sorted = |goal| {
        let mut indices = set.matching(text, goal, <[u32]>::to_vec).unwrap();
        indices.sort_unstable();
        indices
    };
    assert_eq!(sorted(Goal::All), wanted, "{}", case());
    assert_eq!(sorted(Goal::First).first(), wanted.first(), "{}", case());
    assert_eq!(sorted(Goal::Any).is_empty(), wanted.is_empty(), "{}", case());
    assert_eq!(set.find_all(text), Ok(all), "{}", case());
    Ok(())
}

#[test]
fn a_set_answers_as_its_members_do() {
    on_large_stack(|| {
        let seed = setting("POLYREX_SEED", 1);
        let mut generators = [
            (Power::Plain, false),
            (Power::Assertions, true),
            (Power::Lookaround, false),
            (Power::Verbs, false),
        ]
        .map(|(power, is_longest)| Generator::new(seed + power as u64, power, is_longest));
        let (rounds, mut checked) = (1500 * setting("POLYREX_ROUNDS", 1) as usize, 0);
        for round in 0..rounds {
            let patterns: Vec<Pattern> =
                (0..round % 9).map(|n| member(&mut generators[(round / 9 + n) % 4])).collect();
            let limits = Limits { cache: (round % 2) << 20, ..Limits::default() };
            let set = set_of(&Vec::from_iter(&patterns), limits);
            let compile = |pattern| Matcher::new(pattern, limits, false).unwrap();
            let matchers: Vec<Matcher> = patterns.into_iter().map(compile).collect();
            for _ in 0..6 {
                let bytes = generators[0].text(16, round % 4 == 0);
                let text = Text { bytes: &bytes, encoding: Encoding::Utf8WithErrors };
                checked += usize::from(check(&set, &matchers, text).is_ok());
            }
        }
        assert!(checked > 4 * rounds, "only {checked} texts had an answer");
    });
}
