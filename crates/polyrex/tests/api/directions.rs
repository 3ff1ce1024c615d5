//! Patterns that run from right to left, and patterns over UTF-16 code units, through each part of the API.

use polyrex::{ErrorKind, Flavor, Input, LineSearcher, Regex, RegexSet};

fn leftward(pattern: &str) -> Regex {
    Regex::builder(Flavor::DotNet, pattern).flags("r").build().unwrap()
}

fn matches<'h>(regex: &Regex, text: &'h str) -> Vec<&'h str> {
    regex.find_iter(text).map(|found| found.unwrap().as_str()).collect()
}

#[test]
fn limits_on_replacing_and_splitting_count_from_the_right() {
    assert_eq!(leftward("é(.)").replacen("éaébéc", 2, "<$1ß>").unwrap(), "éa<bß><cß>");
    let pieces: Result<Vec<_>, _> = leftward(",").splitn("a,b,c", 2).collect();
    assert_eq!(pieces.unwrap(), ["a,b", "c"]);
}

#[test]
fn a_leftward_search_takes_a_range_but_no_offset() {
    let digits = leftward(r"\d\d");
    assert_eq!(digits.find_at("1234", 1).unwrap_err().kind(), ErrorKind::Unsupported);
    assert_eq!(digits.is_match_at("1234", 1).unwrap_err().kind(), ErrorKind::Unsupported);
    assert_eq!(digits.search(&Input::new("12345").range(1..4)).unwrap().unwrap().range(), 2..4);
}

#[test]
fn a_leftward_pattern_selects_lines_but_does_not_cut_them() {
    let lines = LineSearcher::new([leftward(r"\1(a)")]);
    assert_eq!(lines.find_iter(b"a\naa\n").map(Result::unwrap).next(), Some(2..5));
    assert_eq!(lines.matches_in(b"aa").unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn a_match_that_would_cut_a_pair_takes_the_whole_character() {
    let regex = |pattern| Regex::new(Flavor::EcmaScript, pattern).unwrap();
    assert_eq!(matches(&regex("."), "a🎲b"), ["a", "🎲", "b"]);
    assert_eq!(matches(&regex("..."), "🎲🍕🎲"), ["🎲🍕"]);
    assert_eq!(matches(&regex(r"\B"), "a🎲b"), ["🎲"]);
    assert_eq!(matches(&leftward("."), "a🎲"), ["🎲", "a"]);
    let groups = regex("(.)(.)").captures("🎲").unwrap().unwrap();
    assert_eq!((&groups[1], &groups[2]), ("🎲", "🎲"));
    assert_eq!(regex("..").find_at("🎲", 2).unwrap_err().kind(), ErrorKind::Input);
    assert!(regex("^.{1,9}$").is_linear());
}

#[test]
fn members_of_a_set_count_units_as_they_do_alone() {
    // Enough members for the set to filter by their fixed text.
    let fillers = (0..100).map(|number| format!("filler{number}"));
    let patterns = ["^key..$", "^key.$", r"key\uD83C", "🎲.$"].map(String::from);
    let set = RegexSet::new(Flavor::EcmaScript, patterns.into_iter().chain(fillers)).unwrap();
    let matching = |text| set.matches(text).unwrap().iter().collect::<Vec<_>>();
    assert_eq!((matching("key🎲"), matching("key🎲!")), (vec![0, 2], vec![2, 3]));
    let line = "key🎲".as_bytes();
    assert_eq!(LineSearcher::from(set).matches_in(line).unwrap().pop(), Some(0..line.len()));
}
