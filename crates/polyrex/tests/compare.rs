//! `compare` on real patterns: its causes, their meanings and their order, and what it proves.

#![cfg(all(feature = "java", feature = "perl", feature = "posix", feature = "xsd"))]

use polyrex::Flavor::{self, Bre, Ere, GnuEre, Java, Perl, XPath, Xsd};
use polyrex::{Alphabet, Cause, Difference, Outcome, Regex, SideBySide, Verdict, compare};

/// Everyday patterns, for what must hold of every comparison.
const PATTERNS: &[&str] = &[
    r"(\w+)-(\d+)$",
    r"^[\w.+-]+@[\w-]+\.[a-z]{2,}$",
    r#"^(\S+) \[([^\]]+)\] "(GET|POST) (.*?)" (\d{3})$"#,
    r"(?<year>\d{4})-(\d\d)",
    r"^(?=.*[A-Z])(?=.*\d).{8,}$",
    r"(?<=(a+))b",
    r"<(\w+)>.*?</\1>",
    r"[[:alpha:]_][[:alnum:]_]*",
    r"(?i)\bstraße\b",
    r"(?m)^#.*$",
    r"\s*,\s*",
    r"((a)|b)+",
    r"(a*)*|x{,2}",
    r"\Aa\R\Z",
    "^..$",
    "😀+",
];

/// Each cause as it is written, or the name of its rule, with its text.
fn causes(pattern: &str, flavors: &[Flavor]) -> Vec<String> {
    let show = |difference: &Difference| match &difference.cause {
        Cause::Construct(spans) => {
            let constructs: Vec<&str> = spans.iter().map(|span| &pattern[span.clone()]).collect();
            format!("{} on {}", constructs.join(" "), difference.text)
        }
        rule => format!("{rule:?} on {}", difference.text),
    };
    compare(pattern, flavors).differences.iter().map(show).collect()
}

/// Those of the first cause, each with its spelling.
fn meanings(pattern: &str, flavors: &[Flavor]) -> Vec<String> {
    let meanings = compare(pattern, flavors).differences.swap_remove(0).meanings.into_iter();
    meanings
        .map(|it| it.description + &it.spelling.map(|it| format!(" = {it}")).unwrap_or_default())
        .collect()
}

#[test]
fn a_cause_is_the_smallest_construct_wherever_it_is_written() {
    assert_eq!(causes(r"[\w.]+@\w", &[Java, Perl]), [r"\w \w on a@é"]);
    assert_eq!(causes(r"\s\S", &[Java, Perl]), ["\\s \\S on  \u{A0}"]);
    assert_eq!(causes("(ab)+c", &[Bre, Ere]), ["( ) + on (ab)+c"]);
    assert_eq!(causes(r"(a)?\1b", &[Java, XPath]), [r"\1 on b"]);
    assert_eq!(causes("[[:digit:]][[:xdigit:]]", &[Java, Ere]).len(), 1);
}

#[test]
fn a_rule_is_a_cause_only_where_it_shows() {
    assert_eq!(causes("a|ab", &[Perl, Ere]), ["LongestMatch on ab"]);
    assert_eq!(causes("(a|ab)(c|bcd)(d*)", &[Perl, Ere]), ["LongestMatch on abcd"]);
    assert_eq!(causes("((a)|b)+", &[Perl, Ere]), ["ClearedGroups on ab"]);
    assert_eq!(causes("(?i)kiss", &[Java, Perl]), ["CaseFolding on kiß"]);
    assert_eq!(causes("ab|a", &[Perl, Ere]), [""; 0]);
}

#[test]
#[cfg(all(feature = "dotnet", feature = "ecmascript", feature = "python"))]
fn loops_numbers_and_direction_are_causes() {
    use Flavor::{DotNet, EcmaScript, Python};
    use polyrex::Analyzer;

    assert_eq!(causes("(a*)*", &[Python, EcmaScript])[0], "EmptyIteration on ");
    assert_eq!(causes("(?:(a)|b)+", &[Python, EcmaScript]), ["ClearedGroups on ab"]);
    assert_eq!(causes(r"(?<n>a)(b)\k<n>", &[Java, DotNet]), ["GroupNumbers on aba"]);
    assert_eq!(causes("(?<=(a+))b", &[Java, DotNet]), ["(?<= on aab"]);
    assert_eq!(meanings("a$", &[EcmaScript, Python])[0], r"the very end of the text = (?![\s\S])");
    let backwards = SideBySide::with_options("a", &[Java, DotNet], |flavor, builder| {
        builder.flags(if flavor == DotNet { "r" } else { "" });
    });
    assert_eq!(Analyzer::new().compare(&backwards).differences[0].cause, Cause::RightToLeft);
}

#[test]
#[cfg(all(feature = "dotnet", feature = "python"))]
fn code_units_are_one_cause_and_never_proved_away() {
    use polyrex::{ErrorKind, relate};

    let flavors = [Flavor::Python, Flavor::DotNet];
    for pattern in ["^..$", r"a.b\d", "😀+", "[^a]{2}", r"\D\d"] {
        let differences = compare(pattern, &flavors).differences;
        let causes: Vec<_> = differences.into_iter().map(|it| it.cause).collect();
        assert_eq!(causes, [Cause::CodeUnits], "{pattern}");
    }
    assert_eq!(compare("^..$", &flavors).pairings[0].same_on, Some(Alphabet::ASCII));
    assert_eq!(compare("<[^>]*>", &flavors).verdict, Verdict::Same);
    let [python, dotnet] = flavors.map(|flavor| Regex::new(flavor, "^..$").unwrap());
    assert_eq!(relate(&python, &dotnet).unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn what_follows_from_a_cause_is_no_cause_of_its_own() {
    assert_eq!(causes("(?i)ab", &[Java, Bre]), ["(?i) on ab"]);
}

#[test]
fn everyday_text_comes_before_a_rare_character() {
    assert_eq!(causes(r"x\d-.", &[Java, Perl]), [". on x0-\r", r"\d on x०-a"]);
    assert_eq!(causes(r"\w+", &[Java, Xsd]), ["WholeText on a!", r"\w on _"]);
}

#[test]
fn says_what_a_construct_means_and_how_all_can_say_it() {
    assert_eq!(
        meanings(r"\d", &[Java, Perl]),
        ["0-9 = [0-9]", r"any Unicode decimal digit = \p{Nd}"]
    );
    assert_eq!(meanings(r"[\d.]", &[Java, Ere]), ["0-9 = 0-9", r"`\` or `d`"]);
    assert_eq!(meanings("(a)", &[Ere, Bre]), ["opens a group", "a literal `(`"]);
    assert_eq!(
        meanings("a$", &[Perl, XPath]),
        [r"the end, or before a final \n", "the very end of the text"]
    );
    assert_eq!(meanings("a$", &[Perl, Java])[0], r"the end, or before a final \n = (?=\n?\z)");
}

#[test]
fn later_matches_count_toward_the_verdict_and_splitting_does_not() {
    let comparison = compare("a*", &[Java, Ere]);
    assert_eq!((comparison.verdict, comparison.camps), (Verdict::Different, vec![vec![Java, Ere]]));
    let answers = comparison.differences[0].answers.iter();
    let replaced: Vec<_> = answers.map(|it| it.replaced.clone().unwrap().unwrap()).collect();
    assert_eq!(
        (&comparison.differences[0].text[..], &replaced[..]),
        ("ba", &["-b--".into(), "-b-".into()][..])
    );
    assert_eq!(causes("a*", &[Java, Perl]), [""; 0]);
    assert_eq!(compare("a*?", &[Java, Perl]).differences[0].cause, Cause::LaterMatches);
    assert_eq!(compare("a*", &[Java, XPath]).differences[0].cause, Cause::LaterMatches);

    let comparison = compare(",", &[Java, XPath]);
    assert_eq!(comparison.verdict, Verdict::Same);
    let answers = comparison.splitting.unwrap().answers.into_iter();
    assert_eq!(answers.map(|it| it.pieces.unwrap().unwrap().len()).collect::<Vec<_>>(), [2, 3]);
    assert!(compare("^,$", &[Java, XPath]).splitting.is_none());
}

#[test]
fn a_proof_is_told_from_a_search_that_found_nothing() {
    for pattern in ["(a+)(a*)", "([a-z]+)-([a-z-]*)", "(ab|a)(c?)"] {
        assert_eq!(compare(pattern, &[Perl, Ere]).verdict, Verdict::Same, "{pattern}");
    }
    assert_eq!(compare(r"(a)\1", &[Java, XPath]).verdict, Verdict::Same);
    let unproved = compare(r"(a)?b\1", &[Java, GnuEre]).verdict;
    assert!(matches!(unproved, Verdict::NoDifferenceFound(_)), "{unproved:?}");
}

#[test]
fn says_on_which_plain_texts_flavors_agree() {
    let same_on = |pattern| compare(pattern, &[Java, Perl]).pairings[0].same_on.clone();
    assert_eq!(same_on(r"\d"), Some(Alphabet::ASCII));
    assert_eq!(same_on("a$"), Some(Alphabet::PRINTABLE));
    assert_eq!(same_on("[a&&b]"), None);
}

#[test]
fn a_rejection_is_a_difference() {
    let comparison = compare("a+?", &[Java, Xsd, Perl]);
    assert_eq!(comparison.verdict, Verdict::Different);
    assert_eq!(comparison.rejections[0].flavors, [Xsd]);
    assert_eq!(comparison.camps, [[Java, Perl]]);
}

#[test]
fn every_answer_is_the_flavors_own_and_every_camp_agrees() {
    for pattern in PATTERNS {
        let (comparison, all) =
            (compare(pattern, Flavor::ALL), SideBySide::new(pattern, Flavor::ALL));
        assert_eq!(comparison.verdict, Verdict::Different, "{pattern}");
        for difference in comparison.differences.iter().filter(|it| !it.on_whole_text) {
            let real = all.run(&difference.text);
            let outcome_in =
                |flavor| &real.iter().find(|it| it.flavors.contains(flavor)).unwrap().outcome;
            assert!(
                difference.answers.len() > 1 && difference.meanings.len() > 1,
                "{difference:?}"
            );
            for answer in &difference.answers {
                assert!(
                    answer.flavors.iter().all(|it| *outcome_in(it) == answer.outcome),
                    "{difference:?}"
                );
            }
            for camp in &comparison.camps {
                let matches = |flavor| matches!(outcome_in(flavor), Outcome::Match(_));
                assert!(
                    camp.iter().all(|it| matches(it) == matches(&camp[0])),
                    "{pattern} {camp:?}"
                );
            }
        }
    }
}

#[test]
fn a_spelling_removes_its_cause() {
    let mut spellings = 0;
    for pattern in PATTERNS {
        let comparison = compare(pattern, Flavor::ALL);
        for Difference { spans, meanings, .. } in &comparison.differences {
            for spelling in meanings.iter().filter_map(|meaning| meaning.spelling.as_ref()) {
                let mut respelled = pattern.to_string();
                respelled.replace_range(spans[0].clone(), spelling);
                let accepting = comparison.camps.concat();
                assert!(
                    accepting.iter().all(|&it| Regex::new(it, &respelled).is_ok()),
                    "{respelled}"
                );
                let place = spans[0].start..spans[0].start + spelling.len();
                let blames_it = |it: &Difference| matches!(&it.cause, Cause::Construct(spans) if spans.contains(&place));
                assert!(
                    !compare(&respelled, &accepting).differences.iter().any(blames_it),
                    "{respelled}"
                );
                spellings += 1;
            }
        }
    }
    assert!(spellings >= 5, "only {spellings}");
}
