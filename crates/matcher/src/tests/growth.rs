//! Whatever is called linear does about four times the work on four times the text.

use polyrex_ir::{Assertion, CharSet, Greed, Groups, Limits, Node, Pattern, Rules, Span};

use super::generate::{Generator, Power};
use super::setting;
use crate::tuning::WORK;
use crate::{Iter, Matcher, Search};

const LEN: usize = 400;

/// The bytes read and the steps taken to find every match, and then every match's groups.
fn work(matcher: &Matcher, text: &str) -> usize {
    let mut slots = vec![0; 2 * (matcher.pattern().groups.count() as usize + 1)];
    let matches = || Iter::new(matcher.searcher(text.into()), Search::from(0), None);
    WORK.set(0);
    let (mut spans, mut groups) = (matches(), matches());
    while spans.find().unwrap().is_some() {}
    while groups.captures(&mut slots).unwrap().is_some() {}
    WORK.get()
}

/// Quadratic work grows 16 times. A lookaround's table is made only once its runs have covered the
/// text, so a short text may go without one; the slack allows for that.
fn grows_linearly(matcher: &Matcher, period: &str, end: &str) -> bool {
    let [short, long] = [LEN, 4 * LEN].map(|count| work(matcher, &(period.repeat(count) + end)));
    long <= 6 * short + 16 * LEN * period.len()
}

#[test]
fn patterns_that_are_called_linear_are() {
    let mut checked = 0;
    for (power, is_longest) in [(Power::Lookaround, false), (Power::Assertions, true)] {
        let mut generator = Generator::new(setting("POLYREX_SEED", 1), power, is_longest);
        for _ in 0..1500 * setting("POLYREX_ROUNDS", 1) {
            let matcher = Matcher::new(generator.pattern(), Limits::default(), false).unwrap();
            for _ in (0..3).filter(|_| matcher.obstacle_to_linear_time().is_none()) {
                let (period, end) = (generator.period(), generator.period());
                let root = &matcher.pattern().root;
                assert!(grows_linearly(&matcher, &period, &end), "{root} on {period:?}* {end:?}");
                checked += 1;
            }
        }
    }
    assert!(checked > 7000, "only {checked} patterns were linear");
}

#[test]
fn the_count_of_work_shows_what_is_not_linear() {
    let (span, mut groups) = (Span::NONE, Groups::default());
    let any = || Node::set(CharSet::all(), span);
    let rest = || Node::repeat(any(), 0, None, Greed::Greedy, span);
    let after_search_start =
        Node::concat(vec![Node::assertion(Assertion::SearchStart, span), any()], span);
    let overrun = Node::alternation(
        vec![Node::concat(vec![rest(), Node::char('x', span)], span), any()],
        span,
    );
    for root in [
        Node::lookahead(false, Node::capture(groups.open(), rest(), span), span),
        Node::concat(vec![Node::lookbehind(false, after_search_start, span), overrun], span),
    ] {
        let pattern = Pattern::new(root, groups.clone(), Rules::BACKTRACKING);
        let matcher = Matcher::new(pattern, Limits::default(), false).unwrap();
        assert!(matcher.obstacle_to_linear_time().is_some() && !grows_linearly(&matcher, "a", ""));
    }
}
