//! Patterns near the shape that `backtrack::doubled` filters, which random ones seldom have.

use polyrex_ir::{
    Assertion, CharSet, Folding, Greed, Groups, Node, Pattern, Rules, Span, UnsetGroup, WordEdge,
    Words,
};

use super::{check, engines};
use crate::Search;

const SPAN: Span = Span::NONE;

fn run(rng: &mut fastrand::Rng, sets: &[&str]) -> Node {
    let set = Node::set(CharSet::of(sets[rng.usize(..sets.len())]), SPAN);
    let greed = [Greed::Greedy, Greed::Lazy, Greed::Possessive][rng.usize(..3)];
    Node::repeat(set, u32::from(rng.u8(..8) > 0), (rng.u8(..4) == 0).then_some(2), greed, SPAN)
}

fn pattern(rng: &mut fastrand::Rng) -> Pattern {
    let (mut groups, mut items) = (Groups::default(), Vec::new());
    if rng.bool() {
        let edge = [WordEdge::Either, WordEdge::Start, WordEdge::Neither][rng.usize(..3)];
        let words = Words { chars: CharSet::of(["abAé", "a"][rng.usize(..2)]), attached: None };
        items.push(Node::assertion(Assertion::Word(edge, words), SPAN));
    }
    let number = groups.open();
    items.push(Node::capture(number, run(rng, &["ab", "abA", "aAé", "A"]), SPAN));
    let caseless = Folding::Pairwise { name: "ascii", alike: |a, b| a.eq_ignore_ascii_case(&b) };
    let folding = if rng.bool() { Folding::Exact } else { caseless };
    let backref = Node::backref([number][..].into(), folding, UnsetGroup::Fails, SPAN);
    let rest = Node::concat(vec![run(rng, &[" ", " ,", " é", " A", " b"]), backref], SPAN);
    items.push(match rng.u8(..6) {
        0 => Node::lookahead(rng.bool(), rest, SPAN),
        1 => Node::repeat(rest, rng.u32(..2), None, Greed::Greedy, SPAN),
        _ => rest,
    });
    Pattern::new(Node::concat(items, SPAN), groups, Rules::BACKTRACKING)
}

#[test]
fn no_doubled_word_is_skipped() {
    let (mut rng, mut checked) = (fastrand::Rng::with_seed(1), 0);
    let chars: Vec<char> = "aaabbbAB    ,é".chars().collect();
    for _ in 0..3000 {
        let engines = engines(&pattern(&mut rng), false);
        for _ in 0..8 {
            let text: String = (0..rng.usize(..24)).filter_map(|_| rng.choice(&chars)).collect();
            checked += check(&engines, text.as_str().into(), Search::from(0));
        }
    }
    assert!(checked > 30_000, "only {checked} searches");
}
