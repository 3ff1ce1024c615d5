use polyrex::Flavor::{self, *};
use polyrex::Regex;

fn warnings(flavor: Flavor, flags: &str, pattern: &str) -> Vec<String> {
    let all = Regex::builder(flavor, pattern).flags(flags).warnings();
    all.iter().map(|warning| format!("{:?} {warning}", warning.span)).collect()
}

#[test]
fn a_backslash_without_effect_is_pointed_at_with_what_would_give_it_one() {
    let cases = [
        (GnuBre, "", r"a\tb\t", "1..3 `\\t` is just the letter t in gnu-bre; the flag `s` gives"),
        (GnuEre, "gi", r"\x41", "the flag `s` or `a` gives"),
        (GnuEre, "s", r"\t\d+", "2..4 `\\d` is just the letter d in gnu-ere; it has a meaning in"),
        (GnuBre, "x", r"[ \t]", "2..4 in brackets, `\\t` is a backslash and the letter t"),
        (GnuEre, "a", r"[\w.]", "it has a meaning outside brackets"),
        (TRegExpr, "", r"a\Kb", "it has a meaning in perl, pcre2"),
        (TRegExpr, "", r"(a)\k<n>", "it has a meaning in perl, pcre2, java"),
        (
            EcmaScript,
            "",
            r"😀[\p{L}]",
            "5..7 `\\p` is just the letter p in ecmascript; the flag `u`",
        ),
        (EcmaScript, "i", r"\Aa", "it has a meaning in perl"),
        (Perl, "i", r"ss\yes", "2..4 `\\y` is just the letter y in perl; drop the backslash"),
        (Ere, "", r"\v", "it has a meaning in"),
        (Emacs, "", r"\n", "it has a meaning in"),
    ];
    for (flavor, flags, pattern, part) in cases {
        let found = warnings(flavor, flags, pattern);
        assert!(matches!(&found[..], [only] if only.contains(part)), "{pattern}: {found:?}");
    }
}

#[test]
fn nothing_else_is() {
    let cases = [
        (GnuBre, "", r"\\t\w\b\.[\\t]"),
        (GnuBre, "", r"\t\("),
        (GnuBre, "s", r"\t[\n]\x41\d065"),
        (GnuEre, "a", r"\y[\t]"),
        (Pcre2, "", r"\Q\y\E"),
        (Perl, "x", "(?#\\y) [\\w\\d\\x41] # \\y"),
        (EcmaScript, "", r"(?<n>a)\k<n>\x41\u0041[\cA\b]"),
        (EcmaScript, "u", r"[\p{L}]\u{41}"),
        (Java, "L", r"\y"),
    ];
    for (flavor, flags, pattern) in cases {
        assert_eq!(warnings(flavor, flags, pattern), [""; 0], "{pattern}");
    }
}
