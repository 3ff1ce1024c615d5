//! Holds every engine against the reference matcher.
//!
//! `POLYREX_SEED` and `POLYREX_ROUNDS` (a multiple of the usual number) make a longer run.

mod code_units;
mod doubled;
mod fuzzy;
mod generate;
mod growth;
mod iteration;
mod repetition;
mod rules;
mod set;

use polyrex_ir::{
    EmptyIteration, Greed, Groups, Limits, Node, Pattern, Preference, Rules, Scope, Span,
};

use self::set::set_of;
use crate::{Budget, Encoding, Extent, Goal, Lexicon, Matcher, Search, Text, Winner, reference};
use generate::{Generator, Power};

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect("a number"))
}

/// The planner's choice; the same with a cache that is cleared at every new state; the backtracker.
fn engines(pattern: &Pattern, single_byte: bool) -> [(&'static str, Matcher); 3] {
    let new = |cache| {
        Matcher::new(pattern.clone(), Limits { cache, ..Limits::default() }, single_byte).unwrap()
    };
    [
        ("planned", new(1 << 20)),
        ("tiny cache", new(0)),
        ("backtracker", new(1 << 20).backtracking()),
    ]
}

/// `None` if the reference matcher gave up.
fn expected(pattern: &Pattern, text: Text<'_>, mut search: Search) -> Option<Option<Vec<usize>>> {
    if pattern.rules.scope == Scope::WholeText {
        if search.start > 0 {
            return Some(None);
        }
        search.extent = Extent::ToEnd;
    }
    reference::search(pattern, text, search).ok()
}

/// Checks `search` and those that follow it in an iteration. Returns how many were checked.
fn check(engines: &[(&str, Matcher)], text: Text<'_>, mut search: Search) -> usize {
    let pattern = engines[0].1.pattern();
    let mut searchers: Vec<_> =
        engines.iter().map(|(_, engine)| [(); 2].map(|()| engine.searcher(text))).collect();
    let (mut checked, is_leftward) = (0, pattern.rules.is_right_to_left);
    while let Some(wanted) = expected(pattern, text, search) {
        let span = wanted.as_ref().map(|slots| slots[0]..slots[1]);
        if !is_leftward
            && span.as_ref().is_some_and(|span| !(search.start..=span.end).contains(&span.start))
        {
            let refusals = searchers.iter_mut().map(|[finder, _]| finder.find(search).is_err());
            assert!(refusals.eq([true; 3]), "{} on {:?}", pattern.root, text.bytes);
            return checked + 1;
        }
        for ((name, engine), [finder, capturer]) in engines.iter().zip(&mut searchers) {
            let mut slots = vec![0; 2 * (pattern.groups.count() as usize + 1)];
            let case = || {
                let shown = (text.bytes.escape_ascii().to_string(), text.encoding);
                format!("{name}: {} on {shown:?} {search:?} {:?}", pattern.root, pattern.rules)
            };
            let found = match capturer.captures(search, &mut slots) {
                Err(error) if error.message().starts_with("endless recursion") => return checked,
                found => found.unwrap_or_else(|error| panic!("{error}: {}", case())),
            };
            assert_eq!(found.map(|_| slots), wanted, "groups, {}", case());
            assert_eq!(finder.find(search).unwrap(), span, "span, {}", case());
            assert_eq!(
                engine.is_match(text, search).unwrap(),
                span.is_some(),
                "whether, {}",
                case()
            );
            if search == Search::from(0) {
                assert_eq!(engine.test(text).unwrap(), span.is_some(), "test, {}", case());
            }
        }
        checked += 1;
        let Some((span, slots)) = span.zip(wanted) else { break };
        assert!(slots.iter().all(|&at| at == crate::UNSET || text.is_boundary(at)));
        let (reached, next_unit) = match is_leftward {
            true => (text.len() - span.start, text.unit_before(span.start)),
            false => (span.end, text.unit_after(span.end)),
        };
        search = Search { extent: search.extent, ..Search::from(reached) };
        match next_unit {
            _ if !span.is_empty() => {}
            _ if text.len().is_multiple_of(2) => search.must_advance = true,
            Some(unit) => search.start += unit.len,
            None => break,
        }
    }
    checked
}

/// The reference matcher recurses on the text.
fn on_large_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(64 << 20).spawn(test).unwrap().join().unwrap();
}

fn agree(power: Power, is_longest: bool, patterns: u64, longest_text: usize) {
    on_large_stack(move || {
        let mut generator = Generator::new(setting("POLYREX_SEED", 1), power, is_longest);
        generator.may_go_leftwards = !is_longest && power <= Power::Backrefs;
        let (patterns, mut checked) = (patterns * setting("POLYREX_ROUNDS", 1), 0);
        for _ in 0..patterns {
            let single_byte = generator.rng.u8(..10) == 0;
            let engines = engines(&generator.pattern(), single_byte);
            for round in 0..8 {
                let encoding = match round {
                    _ if single_byte => Encoding::SingleByte,
                    0..6 => Encoding::Utf8,
                    _ => Encoding::Utf8WithErrors,
                };
                let bytes = generator.text(longest_text, encoding != Encoding::Utf8);
                let (text, rng) = (Text { bytes: &bytes, encoding }, &mut generator.rng);
                let anywhere = text.unit_start(rng.usize(..=text.len()));
                let start = match rng.u8(..4) {
                    1.. => 0,
                    0 if engines[0].1.pattern().rules.is_right_to_left => text.len() - anywhere,
                    0 => anywhere,
                };
                let extent = [Extent::AtStart, Extent::ToEnd]
                    .get(rng.usize(..8))
                    .copied()
                    .unwrap_or(Extent::Anywhere);
                checked += check(&engines, text, Search { extent, ..Search::from(start) }) as u64;
            }
        }
        assert!(checked > 6 * patterns, "the reference matcher answered only {checked} searches");
    });
}

#[test]
fn plain_patterns() {
    agree(Power::Plain, false, 3000, 8);
}

#[test]
fn assertions() {
    agree(Power::Assertions, false, 3000, 8);
}

#[test]
fn lookaround_and_atomic_groups() {
    agree(Power::Lookaround, false, 6000, 8);
}

#[test]
fn backreferences() {
    agree(Power::Backrefs, false, 3000, 8);
}

#[test]
fn loops_within_loops() {
    dense(Power::Lookaround, 4000);
}

#[test]
fn stacks_of_captures() {
    dense(Power::Backrefs, 3000);
}

/// Patterns in which loops, groups and empty iterations meet far more often than by chance.
fn dense(power: Power, patterns: u64) {
    on_large_stack(move || {
        let mut generator = Generator::new(setting("POLYREX_SEED", 1), power, false);
        (generator.is_dense, generator.may_go_leftwards) = (true, true);
        let (patterns, mut checked) = (patterns * setting("POLYREX_ROUNDS", 1), 0);
        for _ in 0..patterns {
            let engines = engines(&generator.pattern(), false);
            for _ in 0..4 {
                let bytes = generator.text(5, false);
                let text = Text { bytes: &bytes, encoding: Encoding::Utf8 };
                checked += check(&engines, text, Search::from(0)) as u64;
            }
        }
        assert!(checked > 4 * patterns, "the reference matcher answered only {checked} searches");
    });
}

#[test]
fn calls() {
    agree(Power::Calls, false, 1000, 6);
}

#[test]
fn verbs() {
    agree(Power::Verbs, false, 1000, 6);
}

#[test]
fn leftmost_longest() {
    agree(Power::Assertions, true, 4000, 6);
}

#[test]
fn leftmost_longest_with_backreferences() {
    agree(Power::Backrefs, true, 2000, 5);
}

#[test]
fn a_dfa_that_gives_up_leaves_a_right_answer_or_an_error() {
    let (mut answers, mut errors) = (0, 0);
    for (power, is_longest) in [(Power::Lookaround, false), (Power::Assertions, true)] {
        let mut generator = Generator::new(setting("POLYREX_SEED", 1), power, is_longest);
        for round in 0..3000 * setting("POLYREX_ROUNDS", 1) {
            let (pattern, bytes) = (generator.pattern(), generator.text(12, false));
            let text = Text { bytes: &bytes, encoding: Encoding::Utf8 };
            let limits = Limits { steps: round % 100, steps_per_byte: 0, ..Limits::default() };
            let [hasty, patient] = [limits, Limits::default()]
                .map(|limits| Matcher::new(pattern.clone(), limits, false).unwrap());
            let groups = |matcher: &Matcher| {
                let mut slots = vec![0; 2 * (pattern.groups.count() as usize + 1)];
                matcher
                    .searcher(text)
                    .captures(Search::from(0), &mut slots)
                    .map(|found| found.map(|_| slots))
            };
            // Later rounds start from whatever the earlier ones left in the cache.
            for _ in 0..3 {
                let wanted = groups(&patient).unwrap();
                let in_set =
                    set_of(&[&pattern, &pattern], limits).matching(text, Goal::All, <[_]>::len);
                let count = if wanted.is_some() { 2 } else { 0 };
                assert!(in_set.is_err() || in_set == Ok(count), "{}", pattern.root);
                assert_ne!(
                    hasty.is_match(text, Search::from(0)),
                    Ok(wanted.is_none()),
                    "{}",
                    pattern.root
                );
                match groups(&hasty) {
                    Ok(found) => {
                        assert_eq!(found, wanted, "{} on {bytes:?}", pattern.root);
                        answers += 1;
                    }
                    Err(_) => errors += 1,
                }
            }
        }
    }
    assert!(errors > 0 && answers > 10 * errors, "{answers} answers and {errors} errors");
}

#[test]
fn texts_long_enough_for_vectors() {
    agree(Power::Lookaround, false, 300, 150);
}

/// Every tree of `size` nodes over `a`, `b` and the empty text.
fn trees(size: usize, is_longest: bool) -> Vec<Node> {
    let span = Span::NONE;
    if size == 1 {
        return vec![Node::char('a', span), Node::char('b', span), Node::empty(span)];
    }
    let mut all = Vec::new();
    for body in trees(size - 1, is_longest) {
        let repeat = |min, max, greed| Node::repeat(body.clone(), min, max, greed, span);
        all.extend([
            repeat(0, None, Greed::Greedy),
            repeat(2, Some(3), Greed::Greedy),
            Node::capture(0, body.clone(), span),
        ]);
        if !is_longest {
            all.extend([repeat(1, None, Greed::Lazy), Node::atomic(body.clone(), span)]);
            all.extend([
                Node::lookahead(true, body.clone(), span),
                Node::lookbehind(false, body, span),
            ]);
        }
    }
    for left_size in 1..size - 1 {
        for left in trees(left_size, is_longest) {
            for right in trees(size - 1 - left_size, is_longest) {
                let pair = vec![left.clone(), right];
                all.extend([Node::concat(pair.clone(), span), Node::alternation(pair, span)]);
            }
        }
    }
    all
}

fn numbered(node: &Node, groups: &mut Groups) -> Node {
    match node.kind() {
        polyrex_ir::Kind::Capture(_, body) => {
            Node::capture(groups.open(), numbered(body, groups), node.span())
        }
        _ => node.map_children(&mut |child| numbered(child, groups)),
    }
}

#[test]
fn backreferences_in_texts_long_enough_for_vectors() {
    agree(Power::Backrefs, false, 600, 100);
}

#[test]
fn every_small_pattern_on_every_short_text() {
    let spell = |bits: u32| {
        (0..bits.ilog2()).map(|place| if bits >> place & 1 == 1 { 'b' } else { 'a' }).collect()
    };
    let texts: Vec<String> = (1..32).map(spell).collect();
    let first =
        EmptyIteration::ALL.map(|empty_iteration| Rules { empty_iteration, ..Rules::BACKTRACKING });
    let leftward = first.map(|rules| Rules { is_right_to_left: true, ..rules });
    for rules in first.into_iter().chain(leftward).chain([Rules::LONGEST]) {
        let is_longest = rules.preference == Preference::Longest;
        for tree in (1..=if is_longest { 5 } else { 4 }).flat_map(|size| trees(size, is_longest)) {
            let mut groups = Groups::default();
            let root = numbered(&tree, &mut groups);
            for clears_groups in [false, true].into_iter().take(1 + groups.count() as usize) {
                let rules = Rules { clears_groups, ..rules };
                let engines = engines(&Pattern::new(root.clone(), groups.clone(), rules), false);
                for text in &texts {
                    assert!(check(&engines, text.as_str().into(), Search::from(0)) > 0);
                }
            }
        }
    }
}

#[test]
fn a_lexicon_answers_as_its_members_do() {
    on_large_stack(|| {
        let seed = setting("POLYREX_SEED", 1);
        let mut generators =
            [(Power::Lookaround, false), (Power::Assertions, true), (Power::Backrefs, false)]
                .map(|(power, is_longest)| Generator::new(seed + power as u64, power, is_longest));
        for round in 0..1500 * setting("POLYREX_ROUNDS", 1) as usize {
            let patterns: Vec<Pattern> =
                (0..round % 5).map(|n| generators[(round + n) % 3].pattern()).collect();
            let limits = Limits { cache: (round % 2) << 20, ..Limits::default() };
            let members: Vec<_> = patterns.iter().map(|pattern| (pattern, limits)).collect();
            let bytes = generators[0].text(8, true);
            let text = Text { bytes: &bytes, encoding: Encoding::Utf8WithErrors };
            let ends = |search| -> Option<Vec<_>> {
                patterns
                    .iter()
                    .map(|pattern| Some(expected(pattern, text, search)?.map(|slots| slots[1])))
                    .collect()
            };

            let lexicon = Lexicon::new(&members, limits, false).unwrap();
            for winner in [Winner::First, Winner::Longest] {
                let (mut scanner, mut at) = (lexicon.scanner(text), 0);
                while let Some(unit) = text.unit_after(at) {
                    let Some(ends) = ends(Search {
                        extent: Extent::AtStart,
                        must_advance: true,
                        ..Search::from(at)
                    }) else {
                        break;
                    };
                    let mut offers =
                        ends.iter().enumerate().filter_map(|(place, end)| Some((place, (*end)?)));
                    let wanted = if winner == Winner::First {
                        offers.next()
                    } else {
                        offers.rev().max_by_key(|offer| offer.1)
                    };
                    let shown = || {
                        patterns
                            .iter()
                            .map(|pattern| format!("{} {:?}\n", pattern.root, pattern.rules.scope))
                            .collect::<String>()
                    };
                    assert_eq!(
                        scanner.winner_at(at, winner, false, &mut Budget::unlimited()).unwrap(),
                        wanted,
                        "{winner:?} at {at} of {bytes:?}\n{}",
                        shown()
                    );
                    at = wanted.map_or(at + unit.len, |(_, end)| end);
                    // A lexer leaves stretches of the text to the scanners of other states.
                    for _ in 0..(at + bytes.len()) % 4 {
                        at += text.unit_after(at).map_or(0, |unit| unit.len);
                    }
                }
            }
        }
    });
}
