use polyrex::Flavor::*;
use polyrex::{ErrorKind, Limit, Regex};

use crate::{EXHAUSTING_TEXT, ends, exhaustible, kind_of, regex, spans};

#[test]
fn flavors_step_past_empty_matches_in_their_own_ways() {
    assert_eq!(spans(&regex(Java, "a*"), "baé"), [(0, 0), (1, 2), (2, 2), (4, 4)]);
    assert_eq!(spans(&regex(Perl, "|a"), "a"), [(0, 0), (0, 1), (1, 1)]);
    assert_eq!(spans(&regex(Ere, "a*"), "baé"), [(0, 0), (1, 2), (4, 4)]);
    assert_eq!(spans(&regex(Xsd, "a*"), "aa"), [(0, 2)]);
}

#[test]
fn every_at_form_sees_the_text_before_its_start() {
    let re = regex(Java, r"(?<=-)(\d)|^(\d)");
    assert!(re.is_match_at("-1", 1).unwrap() && !re.is_match_at("01", 1).unwrap());
    assert_eq!(re.find_at("12-3", 1).unwrap().unwrap().range(), 3..4);
    assert_eq!(&re.captures_at("-1", 1).unwrap().unwrap()[1], "1");
    assert!(re.full_match_at("-1", 1).unwrap().is_some());
    assert!(re.full_match_at("-12", 1).unwrap().is_none());
    assert_eq!(re.find_iter_at("1-2-3", 2).count(), 2);
    let starts = re.captures_iter_at("1-2-3", 2).map(|it| it.unwrap().get_match().start());
    assert_eq!(starts.collect::<Vec<_>>(), [2, 4]);
    let mut groups = re.capture_locations();
    assert!(re.captures_read_at(&mut groups, "-1", 1).unwrap().is_some());
    assert_eq!((groups.get(1), groups.get(2)), (Some((1, 2)), None));
}

#[test]
fn the_previous_match_ends_at_the_start() {
    let re = regex(Java, r"\G\d");
    let found = re.find_iter_at("x12y3", 1).map(|found| ends(found.unwrap().range()));
    assert_eq!(found.collect::<Vec<_>>(), [(1, 2), (2, 3)]);
}

#[test]
fn a_bad_offset_is_an_error() {
    let re = regex(Java, "");
    assert_eq!(re.find_at("é", 2).unwrap().unwrap().range(), 2..2);
    for start in [1, 3, usize::MAX] {
        assert_eq!(kind_of(re.is_match_at("é", start)), ErrorKind::Input);
        assert_eq!(kind_of(re.find_at("é", start)), ErrorKind::Input);
        assert_eq!(kind_of(re.captures_at("é", start)), ErrorKind::Input);
        assert_eq!(kind_of(re.full_match_at("é", start)), ErrorKind::Input);
        let mut matches = re.find_iter_at("é", start);
        assert_eq!(kind_of(matches.next().unwrap()), ErrorKind::Input);
        assert!(matches.next().is_none());
    }
}

#[test]
fn a_limit_is_an_error_and_ends_an_iterator() {
    let (re, steps) = (exhaustible().build().unwrap(), ErrorKind::Limit(Limit::Steps));
    let text = format!("b {EXHAUSTING_TEXT} b");
    let outcomes = re.find_iter(&text).map(|it| it.map(|it| it.start()).map_err(|it| it.kind()));
    assert_eq!(outcomes.collect::<Vec<_>>(), [Ok(0), Err(steps)]);
    assert_eq!(kind_of(re.is_match(EXHAUSTING_TEXT)), steps);
    assert_eq!(kind_of(re.replace_all(&text, "")), steps);
    assert_eq!(kind_of(re.split(&text).last().unwrap()), steps);
    assert!(re.is_match("b").unwrap(), "the next search has a budget of its own");
}

#[test]
fn linear_time_can_be_required() {
    let build = |pattern| Regex::builder(Perl, pattern).require_linear_time(true).build();
    assert!(build("(a+)+(?!b)").unwrap().is_linear());
    let error = build(r"(a)\1").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::NotLinear, Some(3..5)));
}

#[test]
fn iterators_of_one_regex_may_overlap() {
    let re = regex(Java, "[a-z]+");
    let pairs = re.find_iter("a bb").zip(re.find_iter("1 ccc d"));
    let pairs = pairs.map(|(left, right)| (left.unwrap().into(), right.unwrap().into()));
    assert_eq!(pairs.collect::<Vec<(&str, &str)>>(), [("a", "ccc"), ("bb", "d")]);
}
