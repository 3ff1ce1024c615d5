//! A run and then a backreference, on texts long enough for `backtrack::stops` to search them.

use polyrex_ir::{CharSet, Folding, Greed, Groups, Node, Pattern, Rules, Span, UnsetGroup};

use super::{check, engines, on_large_stack};
use crate::Search;

const SPAN: Span = Span::NONE;

fn run(rng: &mut fastrand::Rng, min: u32) -> Node {
    let set = if rng.u8(..4) == 0 { CharSet::of("abAB") } else { CharSet::all() };
    let greed = if rng.bool() { Greed::Greedy } else { Greed::Lazy };
    Node::repeat(Node::set(set, SPAN), min, (rng.u8(..8) == 0).then_some(14), greed, SPAN)
}

fn folding(rng: &mut fastrand::Rng) -> Folding {
    let fold = |c: char| match c {
        'é' | '中' => "ab".chars().collect(),
        c => [c.to_ascii_lowercase()][..].into(),
    };
    match rng.u8(..4) {
        0 => Folding::Pairwise { name: "ascii", alike: |a, b| a.eq_ignore_ascii_case(&b) },
        1 => Folding::Full { name: "é and 中 are ab", fold },
        _ => Folding::Exact,
    }
}

fn pattern(rng: &mut fastrand::Rng) -> Pattern {
    let mut groups = Groups::default();
    let (number, min) = (groups.open(), [0, 1, 7, 8, 9][rng.usize(..5)]);
    let body = if rng.u8(..10) == 0 { Node::empty(SPAN) } else { run(rng, min) };
    let backref = Node::backref([number][..].into(), folding(rng), UnsetGroup::Fails, SPAN);
    let items = [
        (rng.u8(..6) == 0).then(|| run(rng, 0)),
        Some(Node::capture(number, body, SPAN)),
        (rng.u8(..3) == 0).then(|| run(rng, 0)),
        Some(match rng.u32(..6) {
            min @ 0..3 => Node::repeat(backref, min, None, Greed::Greedy, SPAN),
            _ => backref,
        }),
    ];
    let mut root = Node::concat(items.into_iter().flatten().collect(), SPAN);
    if rng.u8(..4) == 0 {
        root = Node::alternation(vec![root, Node::char('x', SPAN)], SPAN);
    }
    Pattern::new(root, groups, Rules::BACKTRACKING)
}

/// A piece and a copy of it, which may differ a little, between other characters.
fn text(rng: &mut fastrand::Rng) -> String {
    let chars: Vec<char> = "aaaabbbbABx!é".chars().collect();
    let mut piece =
        |most| -> String { (0..rng.usize(..most)).filter_map(|_| rng.choice(&chars)).collect() };
    let [before, piece, gap, after] = [3, 14, 2, 10].map(&mut piece);
    let copy = match rng.u8(..5) {
        0 => piece.to_uppercase(),
        1 => piece.replacen("ab", "中", 1),
        _ => piece.clone(),
    };
    [before, piece, gap, copy, after].concat()
}

#[test]
fn no_repetition_is_passed_over() {
    on_large_stack(|| {
        let (mut rng, mut checked) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..1500 {
            let engines = engines(&pattern(&mut rng), false);
            for _ in 0..4 {
                checked += check(&engines, text(&mut rng).as_str().into(), Search::from(0));
            }
        }
        assert!(checked > 10_000, "only {checked} searches");
    });
}
