//! Every switch of the builder, on and off, in every flavor: it is obeyed or refused, never ignored.

use polyrex::Flavor::{self, *};
use polyrex::{ErrorKind, Regex, RegexBuilder};

use crate::kind_of;

type Switch = fn(&mut RegexBuilder, bool) -> &mut RegexBuilder;

/// A pattern, its flags, a text, and what is found there if and only if the switch is on.
type Probe = (&'static str, &'static str, &'static str, Option<&'static str>);

/// For each switch, the probes that show its effect in `flavor`.
fn probes(flavor: Flavor) -> Vec<(&'static str, Switch, Vec<Probe>)> {
    let whole = |pattern, flags, text| (pattern, flags, text, Some(text));
    let is_schema = matches!(flavor, Xsd | Xsd10);
    let unicode = match flavor {
        Bre | Ere | GnuBre | GnuEre => vec![whole("[[:alpha:]]", "", "ω")],
        Emacs => vec![whole(r"\w", "", "ω")],
        Sre => vec![whole(".", "", "ω")],
        // Its `\w` covers Unicode whatever is asked, but its `\d` does not.
        TRegExpr => vec![whole(r"\d", "", "٣")],
        _ => vec![whole(r"\w", "", "ω"), whole(r"\d", "", "٣")],
    };
    let one_line = match flavor {
        Bre | Ere | GnuBre | GnuEre => "n",
        TRegExpr => "-s",
        _ => "",
    };
    let mut all: Vec<(_, Switch, _)> = vec![
        ("case_insensitive", RegexBuilder::case_insensitive, vec![whole("a", "", "A")]),
        ("multi_line", RegexBuilder::multi_line, vec![("^b", "", "a\nb", Some("b"))]),
        ("dot_matches_new_line", RegexBuilder::dot_matches_new_line, vec![whole(".", "", "\n")]),
        ("ignore_whitespace", RegexBuilder::ignore_whitespace, vec![whole("a b", "", "ab")]),
        ("unicode", RegexBuilder::unicode, unicode),
        ("literal", RegexBuilder::literal, vec![whole("[a]b", "", "[a]b")]),
        ("unix_lines", RegexBuilder::unix_lines, vec![whole(".", one_line, "\r")]),
        ("greedy", RegexBuilder::greedy, vec![whole("aa*", "", "aaa")]),
        ("canonical", RegexBuilder::canonical_equivalence, vec![whole("é", "", "e\u{301}")]),
    ];
    // XML Schema can neither ignore case nor write an anchor.
    if !is_schema {
        all.push(("unicode_case", RegexBuilder::unicode_case, vec![whole("é", "i", "É")]));
        all.push(("not_line_start", RegexBuilder::not_line_start, vec![("^a", "", "a", None)]));
        all.push(("not_line_end", RegexBuilder::not_line_end, vec![("a$", "", "a", None)]));
    }
    all
}

#[test]
fn a_switch_is_obeyed_or_refused_and_what_holds_anyway_is_granted() {
    for &flavor in Flavor::ALL {
        for (name, switch, probes) in probes(flavor) {
            let effects = |setting: Option<bool>| -> Result<Vec<bool>, polyrex::Error> {
                let effect = |&(pattern, flags, text, when_on): &Probe| {
                    let mut builder = Regex::builder(flavor, pattern);
                    builder.flags(flags);
                    if let Some(on) = setting {
                        switch(&mut builder, on);
                    }
                    Ok(builder.build()?.find(text)?.map(|found| found.as_str()) == when_on)
                };
                probes.iter().map(effect).collect()
            };
            for on in [true, false] {
                let wanted = vec![on; probes.len()];
                match effects(Some(on)) {
                    Ok(found) => assert_eq!(found, wanted, "{flavor} ignores {name}({on})"),
                    Err(error) => {
                        assert_eq!(error.kind(), ErrorKind::Flags);
                        assert_ne!(effects(None), Ok(wanted), "{flavor} refuses {name}({on})");
                    }
                }
            }
        }
    }
}

#[test]
fn what_posix_does_anyway_depends_on_its_other_options() {
    let lines = |dot| Regex::builder(Ere, ".").multi_line(true).dot_matches_new_line(dot).build();
    assert_eq!(kind_of(lines(true)), ErrorKind::Flags);
    assert!(!lines(false).unwrap().is_match("\n").unwrap());

    let bytes = |on| Regex::builder(Ere, "[[:alpha:]]").single_byte(true).unicode(on).build();
    assert_eq!(kind_of(bytes(true)), ErrorKind::Flags);
    assert!(!bytes(false).unwrap().is_match(b"\xE9").unwrap());
}

#[test]
fn a_setting_that_the_flavor_does_not_declare_is_named() {
    for (flavor, name) in [(Java, "word_chars"), (TRegExpr, "words"), (DotNetLexer, "define_macro")]
    {
        let error = Regex::builder(flavor, "a").setting(name, "a").build().unwrap_err();
        assert_eq!(error.message(), format!("{flavor} has no option {name}"));
    }
}
