use polyrex::Flavor::*;

use crate::regex;

#[test]
fn groups_have_names_and_numbers() {
    let re = regex(Java, "(?<key>[a-z]+)(=)?(?<value>[0-9]+)?");
    assert_eq!(re.capture_names().collect::<Vec<_>>(), [None, Some("key"), None, Some("value")]);
    let groups = re.captures("ab=").unwrap().unwrap();
    assert_eq!((&groups["key"], &groups[2], groups.len()), ("ab", "=", re.captures_len()));
    assert_eq!((groups.name("value"), groups.name("other"), groups.get(9)), (None, None, None));
    let texts: Vec<_> = groups.iter().map(|group| group.map(|group| group.as_str())).collect();
    assert_eq!(texts, [Some("ab="), Some("ab"), Some("="), None]);
}

#[test]
fn a_shared_name_means_the_first_group_that_took_part() {
    let re = regex(Perl, "(?<n>a)|(?P<n>b)|(?'n'c)");
    for text in ["a", "b", "c"] {
        assert_eq!(&re.captures(text).unwrap().unwrap()["n"], text);
    }
}

#[test]
fn groups_outlive_their_regex() {
    let groups = regex(Perl, "(?<n>b)").captures("ab").unwrap().unwrap();
    assert_eq!(groups.name("n").unwrap().range(), 1..2);
}

#[test]
fn extract_gives_the_groups_that_took_part() {
    let re = regex(Ere, "([a-z])=([0-9])|([0-9]):([a-z])");
    let pairs: Vec<_> = re.captures_iter("a=1 2:b").map(|it| it.unwrap().extract()).collect();
    assert_eq!(pairs, [("a=1", ["a", "1"]), ("2:b", ["2", "b"])]);
}

#[test]
#[should_panic = "asked for 2 groups, but 1 took part"]
fn extract_checks_the_count() {
    regex(Java, "(a)(b)?").captures("a").unwrap().unwrap().extract::<2>();
}

#[test]
#[should_panic = "group 1 took no part"]
fn indexing_an_unset_group_panics() {
    let _ = &regex(Java, "(a)?").captures("").unwrap().unwrap()[1];
}

#[test]
fn a_buffer_keeps_nothing_from_the_last_search() {
    let (either, other) = (regex(Java, "(a)|(b)"), regex(Java, "c"));
    let mut groups = other.capture_locations();
    either.captures_read(&mut groups, "a").unwrap();
    either.captures_read(&mut groups, "b").unwrap();
    assert_eq!(groups.iter().collect::<Vec<_>>(), [Some(0..1), None, Some(0..1)]);
    other.captures_read(&mut groups, "c").unwrap();
    assert_eq!(groups.len(), 1);
}
