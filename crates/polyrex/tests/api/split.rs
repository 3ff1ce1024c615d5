use polyrex::Flavor::{self, *};

use crate::regex;

/// The pieces as `split.tsv` has them: each in angle brackets, and `~` for Perl's `undef`.
fn pieces(flavor: Flavor, pattern: &str, text: &str, limit: &str) -> String {
    let re = regex(flavor, pattern);
    let split = match limit {
        "0" => re.split(text),
        "-1" => re.splitn(text, usize::MAX),
        _ => re.splitn(text, limit.parse().unwrap()),
    };
    let shown = |piece: Option<&str>| piece.map_or("~".to_owned(), |piece| format!("<{piece}>"));
    split.with_unset_groups().map(|piece| shown(piece.unwrap())).collect()
}

#[test]
fn limits_work_as_in_java_and_perl() {
    for line in include_str!("split.tsv").lines().filter(|line| !line.starts_with('#')) {
        let [pattern, text, limit, java, perl] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        assert_eq!(pieces(Java, pattern, text, limit), java, "java: {line}");
        assert_eq!(pieces(Perl, pattern, text, limit), perl, "perl: {line}");
    }
}

#[test]
fn no_pieces_are_at_most_none() {
    for text in ["", "a,b"] {
        assert_eq!(regex(Java, ",").splitn(text, 0).count(), 0);
    }
}

#[test]
fn an_unset_group_is_an_empty_piece() {
    let pieces: Result<Vec<_>, _> = regex(Perl, "(-)|,").split("a,b").collect();
    assert_eq!(pieces.unwrap(), ["a", "", "b"]);
}

#[test]
fn xpath_refuses_a_separator_that_can_be_empty() {
    let outcomes: Vec<_> = regex(XPath, ",*").split("a,b").collect();
    assert!(matches!(&outcomes[..], [Err(error)] if error.code() == Some("FORX0003")));
}
