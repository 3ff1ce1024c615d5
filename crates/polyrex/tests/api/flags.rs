use polyrex::Flavor::{self, *};
use polyrex::{ErrorKind, Limit, Regex, RegexBuilder};

use crate::kind_of;

type Switch = fn(&mut RegexBuilder, bool) -> &mut RegexBuilder;

const POSIX: [Flavor; 4] = [Bre, Ere, GnuBre, GnuEre];

/// Checks that `switch` decides whether `pattern` matches `text` in the flavors that have it. The
/// others must refuse to turn it on unless it always is, and must not leave it on when told not to.
#[track_caller]
fn check(switch: Switch, flavors: &[Flavor], pattern: &str, text: &str) {
    for &flavor in Flavor::ALL {
        let is_match =
            |on| switch(&mut Regex::builder(flavor, pattern), on).build()?.is_match(text);
        if flavors.contains(&flavor) {
            assert_eq!((is_match(true), is_match(false)), (Ok(true), Ok(false)), "{flavor}");
        } else if Regex::new(flavor, pattern).and_then(|re| re.is_match(text)) == Ok(true) {
            assert_eq!(is_match(true), Ok(true), "{flavor}");
            assert_eq!(kind_of(is_match(false)), ErrorKind::Flags, "{flavor}");
        } else {
            assert_eq!(kind_of(is_match(true)), ErrorKind::Flags, "{flavor}");
            assert_ne!(is_match(false), Ok(true), "{flavor}");
        }
    }
}

#[test]
fn common_flags() {
    let extended = [XPath, Java, Perl, TRegExpr, Python, Pcre2, DotNet, Rust];
    let rich = [&extended[..], &[EcmaScript, Re2]].concat();
    check(
        RegexBuilder::case_insensitive,
        &[&rich[..], &POSIX, &[DotNetLexer, Emacs, Sre]].concat(),
        "a",
        "A",
    );
    check(RegexBuilder::multi_line, &[&rich[..], &POSIX].concat(), "^b", "a\nb");
    check(RegexBuilder::dot_matches_new_line, &rich, "a.b", "a\nb");
    check(RegexBuilder::ignore_whitespace, &extended, "a b", "ab");
    check(RegexBuilder::literal, &[XPath, Java], "[a]b", "[a]b");
}

#[test]
fn flags_of_one_family() {
    let found = |builder: &mut RegexBuilder, text| {
        builder.build().unwrap().find(text).unwrap().map(|found| found.as_str())
    };
    assert_eq!(found(Regex::builder(Java, "é").flags("i"), "É"), None);
    assert_eq!(found(Regex::builder(Java, "é").flags("i").unicode_case(true), "É"), Some("É"));
    assert_eq!(found(Regex::builder(Java, r"\w").unicode(true), "ω"), Some("ω"));
    assert_eq!(kind_of(Regex::builder(Perl, r"\w").unicode(false).build()), ErrorKind::Flags);
    assert_eq!(found(Regex::builder(Java, ".").unix_lines(true), "\r"), Some("\r"));
    let mut composed = Regex::builder(Java, "[é]");
    assert_eq!(found(composed.canonical_equivalence(true), "e\u{301}"), Some("e\u{301}"));
    assert_eq!(found(Regex::builder(TRegExpr, "a+").greedy(false), "aa"), Some("a"));
    assert_eq!(found(Regex::builder(Ere, "^a").not_line_start(true), "a"), None);
    assert_eq!(found(Regex::builder(Ere, "a$").not_line_end(true), "a"), None);
    assert_eq!(kind_of(Regex::builder(Java, "a+").greedy(false).build()), ErrorKind::Flags);
    assert_eq!(kind_of(Regex::builder(Perl, "a").unicode_case(false).build()), ErrorKind::Flags);
}

#[test]
fn methods_apply_after_letters_and_the_last_call_counts() {
    let flags = |builder: &mut RegexBuilder| builder.build().unwrap().flags().to_owned();
    assert_eq!(flags(Regex::builder(Java, "").case_insensitive(false).flags("im")), "m");
    assert_eq!(flags(Regex::builder(Perl, "").flags("xx").ignore_whitespace(false)), "");
    assert_eq!(flags(Regex::builder(Java, "").multi_line(false).multi_line(true)), "m");
    assert_eq!(flags(Regex::builder(TRegExpr, "a").flags("-i").case_insensitive(true)), "i-");
}

#[test]
fn every_listed_letter_is_accepted_and_no_other() {
    for &flavor in Flavor::ALL {
        for (letters, _) in flavor.flags() {
            assert!(
                Regex::builder(flavor, "a").flags(letters).build().is_ok(),
                "{flavor} {letters}"
            );
        }
        assert_eq!(kind_of(Regex::builder(flavor, "a").flags("Z").build()), ErrorKind::Flags);
    }
}

#[test]
fn a_pattern_is_read_as_one_tool_reads_it() {
    let hint = |flavor, flags| {
        let error = Regex::builder(flavor, "a").flags(flags).build().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Flags);
        error.hint().unwrap().to_owned()
    };
    assert!(hint(GnuEre, "gs").starts_with("keep one"));
    assert_eq!([hint(GnuBre, "a"), hint(Ere, "s")], ["gnu-ere has it"; 2]);
}

#[test]
fn a_byte_escape_of_sed_must_be_text_in_the_locale() {
    let sed = || Regex::builder(GnuBre, r"\tcaf\xE9").flags("s").clone();
    let error = sed().build().unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Unsupported, Some(5..9)));
    assert!(sed().single_byte(true).build().unwrap().is_match(b"\tcaf\xE9").unwrap());
}

#[test]
fn an_option_of_another_flavor_is_named() {
    let error = Regex::builder(Java, "a").define_macro("A", "a").build().unwrap_err();
    assert_eq!(error.message(), "java has no option define_macro");
}

#[test]
fn each_limit_names_itself() {
    let limit = |builder: &mut RegexBuilder| kind_of(builder.build());
    let nested = || Regex::builder(Java, "(((a|b)c))");
    assert_eq!(limit(nested().pattern_length_limit(9)), ErrorKind::Limit(Limit::PatternLength));
    assert_eq!(limit(nested().nest_limit(2)), ErrorKind::Limit(Limit::Nesting));
    assert_eq!(limit(nested().size_limit(8)), ErrorKind::Limit(Limit::Size));
    assert!(nested().cache_limit(0).build().unwrap().is_match("abc").unwrap());
}
