//! An example of each rule, with its tree built by hand. Under the rules of a real engine, the answer
//! is that engine's.

use polyrex_ir::{
    Assertion, BehindOrder, Bounds, CharSet, Condition, Direction, EmptyIteration, ErrorKind,
    Folding, Greed, Groups, Limits, Node, Pattern, Rules, Span, Stepping, UnsetGroup, Verb,
    VerbReach, VerbRules,
};

use super::{check, engines};
use crate::{Iter, Lexicon, Matcher, Search, SetBuilder, UNSET};

const SPAN: Span = Span::NONE;

const PERL: Rules = Rules::BACKTRACKING;
const ECMASCRIPT: Rules =
    Rules { empty_iteration: EmptyIteration::FailsIfOptional, clears_groups: true, ..PERL };
const PYTHON: Rules = Rules { empty_iteration: EmptyIteration::EndsLoopIfOptional, ..PERL };
const PCRE2: Rules = Rules {
    empty_iteration: EmptyIteration::EndsUnboundedLoop,
    verbs: VerbRules {
        reach: VerbReach::OutOfPositiveLookaround,
        commits_when_passed: false,
        accept_is_final: true,
    },
    ..PERL
};
const RE2: Rules = Rules { empty_iteration: EmptyIteration::FailsOnRevisit, ..PERL };
const DOTNET: Rules = PERL;
const DOTNET_LEFTWARDS: Rules = Rules { is_right_to_left: true, ..DOTNET };

fn text(text: &str) -> Node {
    Node::concat(text.chars().map(|c| Node::char(c, SPAN)).collect(), SPAN)
}

fn any() -> Node {
    Node::set(CharSet::all(), SPAN)
}

fn seq<const N: usize>(items: [Node; N]) -> Node {
    Node::concat(items.into(), SPAN)
}

fn alt<const N: usize>(branches: [Node; N]) -> Node {
    Node::alternation(branches.into(), SPAN)
}

fn count(body: Node, min: u32, max: u32) -> Node {
    Node::repeat(body, min, Some(max), Greed::Greedy, SPAN)
}

fn star(body: Node) -> Node {
    Node::repeat(body, 0, None, Greed::Greedy, SPAN)
}

fn plus(body: Node) -> Node {
    Node::repeat(body, 1, None, Greed::Greedy, SPAN)
}

fn group(index: u32, body: Node) -> Node {
    Node::capture(index, body, SPAN)
}

fn backref(index: u32) -> Node {
    Node::backref([index][..].into(), Folding::Exact, UnsetGroup::Fails, SPAN)
}

fn behind(body: Node) -> Node {
    Node::look(Direction::Behind(BehindOrder::Backwards), false, body, SPAN)
}

fn start() -> Node {
    Node::assertion(Assertion::TextStart, SPAN)
}

fn end() -> Node {
    Node::assertion(Assertion::TextEnd, SPAN)
}

fn verb(verb: Verb) -> Node {
    Node::verb(verb, SPAN)
}

fn pattern(rules: Rules, root: &Node) -> Pattern {
    let mut groups = Groups::default();
    root.descendants().filter_map(Node::group).for_each(|group| groups.extend_to(group));
    Pattern::new(root.clone(), groups, rules)
}

fn matcher(rules: Rules, root: &Node) -> Matcher {
    Matcher::new(pattern(rules, root), Limits::default(), false).unwrap()
}

/// Each match, as its spans: `0-2 ? 1-2` has a group that is not set. Every engine must agree.
fn all(rules: Rules, root: &Node, text: &str) -> Vec<String> {
    let engines = engines(&pattern(rules, root), false);
    assert!(check(&engines, text.into(), Search::from(0)) > 0);
    let matcher = &engines[0].1;
    let mut slots = vec![0; 2 * (matcher.pattern().groups.count() as usize + 1)];
    let mut matches = Iter::new(matcher.searcher(text.into()), Search::from(0), None);
    let show = |span: &[usize]| {
        if span[1] == UNSET { "?".into() } else { format!("{}-{}", span[0], span[1]) }
    };
    std::iter::from_fn(|| {
        matches.captures(&mut slots).unwrap()?;
        Some(slots.chunks(2).map(show).collect::<Vec<String>>().join(" "))
    })
    .collect()
}

fn first(rules: Rules, root: &Node, text: &str) -> String {
    all(rules, root, text).into_iter().next().unwrap_or_else(|| "none".into())
}

#[test]
fn an_optional_empty_iteration_fails() {
    let empty_or_a = group(1, alt([text(""), text("a")]));
    assert_eq!(first(ECMASCRIPT, &star(group(1, star(text("a")))), "b"), "0-0 ?");
    assert_eq!(first(ECMASCRIPT, &star(empty_or_a.clone()), "a"), "0-1 0-1");
    assert_eq!(first(ECMASCRIPT, &count(empty_or_a.clone(), 0, 1), "a"), "0-1 0-1");
    assert_eq!(first(ECMASCRIPT, &count(empty_or_a, 2, 2), "a"), "0-0 0-0");
}

#[test]
fn an_iteration_clears_its_groups() {
    let root = plus(alt([group(1, text("a")), text("b")]));
    assert_eq!(first(ECMASCRIPT, &root, "ab"), "0-2 ?");
    assert_eq!(first(PYTHON, &root, "ab"), "0-2 0-1");
    let looks =
        plus(alt([seq([Node::lookahead(false, group(1, text("a")), SPAN), any()]), text("b")]));
    assert_eq!(first(ECMASCRIPT, &looks, "ab"), "0-2 ?");
}

#[test]
fn only_an_optional_empty_iteration_ends_the_loop() {
    let body = alt([group(1, start()), text("a")]);
    assert_eq!(first(PYTHON, &star(group(1, star(text("a")))), "aab"), "0-2 2-2");
    assert_eq!(first(PYTHON, &seq([plus(body.clone()), text("b")]), "ab"), "0-2 0-0");
    assert_eq!(first(PYTHON, &seq([star(body), text("b")]), "ab"), "0-2 ?");
}

#[test]
fn a_counted_group_is_so_many_copies() {
    let twice = count(group(1, alt([text(""), plus(text("a"))])), 0, 2);
    assert_eq!(first(PCRE2, &seq([start(), twice, any(), end()]), "ab"), "0-2 0-1");
    let body = alt([seq([backref(1), text("a")]), group(1, text(""))]);
    assert_eq!(first(PCRE2, &seq([start(), count(body.clone(), 0, 2), end()]), "a"), "0-1 0-0");
    assert_eq!(first(PCRE2, &seq([start(), star(body), end()]), "a"), "none");
}

#[test]
fn a_path_fails_where_it_comes_to_a_fork_again() {
    let a_star = group(1, star(text("a")));
    assert_eq!(first(RE2, &star(a_star.clone()), "aab"), "0-2 0-2");
    assert_eq!(first(RE2, &count(a_star, 2, 2), "aa"), "0-2 2-2");
    let root = star(alt([text("a"), text(""), text("b")]));
    assert_eq!(first(RE2, &root, "ab"), "0-2");
    assert_eq!(first(PERL, &root, "ab"), "0-1");
    let lazy = group(1, Node::repeat(text("a"), 0, None, Greed::Lazy, SPAN));
    assert_eq!(first(RE2, &seq([plus(lazy), text("b")]), "aab"), "0-3 0-2");
}

#[test]
fn every_rule_for_loops_is_linear() {
    let root = star(alt([group(1, star(text("a"))), group(2, count(text("b"), 0, 3))]));
    for rules in [ECMASCRIPT, PYTHON, PCRE2, RE2] {
        assert_eq!(matcher(rules, &root).obstacle_to_linear_time(), None);
    }
}

#[test]
fn the_memo_serves_circular_loops_and_stacks() {
    let options = Node::concat(vec![alt([count(text("a"), 0, 1), text("")]); 24], SPAN);
    let opens =
        plus(alt([plus(text("a")), group(1, text("(")), Node::balance(1, None, text(")"), SPAN)]));
    let is_open =
        Node::conditional(Condition::GroupSet([1][..].into()), Node::fail(SPAN), text(""), SPAN);
    let haystack = format!("({}", "a".repeat(60));
    let unbalanced = matcher(DOTNET, &seq([start(), opens, is_open, end()]));
    assert_eq!(unbalanced.is_match(haystack.as_str().into(), Search::from(0)), Ok(false));
    let circular =
        matcher(RE2, &alt([seq([any(), star(options), text("b")]), any()])).backtracking();
    assert_eq!(circular.searcher(haystack.as_str().into()).find(Search::from(0)), Ok(Some(0..1)));
}

#[test]
fn a_lookbehind_runs_from_right_to_left() {
    let two_runs = behind(seq([group(1, plus(any())), group(2, plus(any()))]));
    assert_eq!(first(ECMASCRIPT, &seq([two_runs, end()]), "1053"), "4-4 0-1 1-4");
    assert_eq!(first(ECMASCRIPT, &behind(count(group(1, any()), 3, 3)), "abc"), "3-3 0-1");
    assert_eq!(first(DOTNET, &behind(seq([backref(1), group(1, text("a"))])), "aa"), "2-2 1-2");
    assert_eq!(first(DOTNET, &behind(seq([group(1, text("a")), backref(1)])), "aa"), "none");
    assert_eq!(
        first(DOTNET, &behind(seq([text("a"), Node::atomic(star(text("a")), SPAN)])), "aa"),
        "none"
    );
}

#[test]
fn a_whole_pattern_runs_from_right_to_left() {
    assert_eq!(all(DOTNET_LEFTWARDS, &text("aa"), "aaaaa"), ["3-5", "1-3"]);
    assert_eq!(all(DOTNET_LEFTWARDS, &star(text("a")), "éaa"), ["2-4", "2-2", "0-0"]);
    let adjacent = seq([text("a"), Node::assertion(Assertion::SearchStart, SPAN)]);
    assert_eq!(all(DOTNET_LEFTWARDS, &adjacent, "abaa"), ["3-4", "2-3"]);
}

#[test]
fn what_reads_from_left_to_right_refuses_the_other_way() {
    let (leftward, limits) = (pattern(DOTNET_LEFTWARDS, &text("a")), Limits::default());
    assert_eq!(Pattern::for_lines(&[&leftward]), None);
    let mut set = SetBuilder::default();
    set.push(leftward.clone(), limits, false).unwrap();
    let errors = [
        leftward.partial(&limits).unwrap_err(),
        leftward.within_range(Bounds::default(), false).unwrap_err(),
        Lexicon::new(&[(&leftward, limits)], limits, false).unwrap_err(),
        set.build().unwrap().find_all("a".into()).unwrap_err(),
    ];
    assert!(errors.iter().all(|error| error.kind() == ErrorKind::Unsupported));
}

#[test]
fn a_balancing_group_pops_a_capture() {
    let (opens, close) = (plus(group(1, text("("))), Node::balance(1, Some(2), text(")"), SPAN));
    let root = seq([opens, star(text("a")), plus(close)]);
    assert_eq!(first(DOTNET, &root, "((a)"), "0-4 0-1 2-3");
    assert_eq!(first(DOTNET, &root, "((a)))"), "0-5 ? 1-4");
    assert_eq!(first(DOTNET, &seq([root, text(")")]), "((a))"), "0-5 0-1 2-3");
}

#[test]
fn a_pop_does_not_bring_back_what_an_iteration_cleared() {
    let root = seq([plus(group(1, text("a"))), Node::balance(1, None, text("b"), SPAN)]);
    assert_eq!(first(DOTNET, &root, "aab"), "0-3 0-1");
    assert_eq!(first(Rules { clears_groups: true, ..DOTNET }, &root, "aab"), "0-3 ?");
}

#[test]
fn the_group_that_closes_last_holds_a_shared_number() {
    assert_eq!(
        first(DOTNET, &group(1, seq([text("a"), group(1, text("b")), text("c")])), "abc"),
        "0-3 0-3"
    );
}

#[test]
fn verbs_stay_in_calls_and_leave_positive_lookaround() {
    let commits = seq([text("a"), verb(Verb::Commit), text("b")]);
    let then_prunes = seq([commits.clone(), verb(Verb::Prune), text("c")]);
    assert_eq!(first(PCRE2, &then_prunes, "abxabc"), "3-6");
    assert_eq!(first(PERL, &then_prunes, "abxabc"), "none");
    let called =
        alt([seq([count(group(1, commits.clone()), 0, 0), Node::call(1, SPAN)]), text("a")]);
    assert_eq!(first(PCRE2, &called, "ac"), "0-1 ?");
    let in_look = |negated| alt([Node::lookahead(negated, commits.clone(), SPAN), text("a")]);
    assert_eq!(first(PCRE2, &in_look(false), "ac"), "none");
    assert_eq!(first(PCRE2, &in_look(true), "ac"), "0-0");
}

#[test]
fn a_sticky_search_moves_on_after_an_empty_match() {
    let root = seq([Node::assertion(Assertion::SearchStart, SPAN), star(text("a"))]);
    let sticky = Rules { stepping: Stepping::SkipCharacterAfresh, ..ECMASCRIPT };
    assert_eq!(all(sticky, &root, "aba"), ["0-1", "1-1", "2-3", "3-3"]);
    assert_eq!(all(DOTNET, &root, "aba"), ["0-1", "1-1"]);
}
