//! Typical translations and refusals, as a person would read them.

use std::fmt::Write;

use polyrex::{Alphabet, Flavor, Regex, Target, Translator};

/// Shows each pattern in each of `targets`, and with match-only where that differs. A pattern's
/// flags follow it, after a tab.
fn table(translator: &Translator, from: Flavor, targets: &str, patterns: &[&str]) -> String {
    let mut table = String::new();
    for entry in patterns {
        let (pattern, flags) = entry.split_once('\t').unwrap_or((entry, ""));
        let regex = Regex::builder(from, pattern).flags(flags).build().unwrap();
        writeln!(table, "{}", format!("{from} {pattern}  {flags}").trim_end()).unwrap();
        for target in targets.split(' ').map(|name| name.parse::<Target>().unwrap()) {
            let [exact, loose] = [false, true].map(|match_only| {
                match translator.clone().match_only(match_only).translate(&regex, target) {
                    Ok(it) if it.flags.is_empty() => it.pattern,
                    Ok(it) => format!("{}  (flags {})", it.pattern, it.flags),
                    Err(it) => format!(
                        "refused at `{}`: {}",
                        &pattern[it.error.span().unwrap()],
                        it.error.message()
                    ),
                }
            });
            writeln!(table, "  {target:13}{}", visible(&exact)).unwrap();
            if loose != exact {
                writeln!(table, "    match-only {}", visible(&loose)).unwrap();
            }
        }
    }
    table
}

fn visible(text: &str) -> String {
    let hidden = |c: char| c.is_control() || (c.is_whitespace() && c != ' ');
    text.chars()
        .map(|c| if hidden(c) { format!("<{:X}>", u32::from(c)) } else { c.into() })
        .collect()
}

macro_rules! snapshot {
    ($name:ident: $from:ident to $targets:literal $(on $alphabet:ident)?, $patterns:expr) => {
        #[test]
        fn $name() {
            let mut translator = Translator::new();
            translator.match_only(false)$(.alphabet(Alphabet::$alphabet))?;
            let table = table(&translator, Flavor::$from, $targets, $patterns);
            insta::with_settings!({
                snapshot_path => "../translations/snapshots",
                prepend_module_to_snapshot => false,
                omit_expression => true,
            }, { insta::assert_snapshot!(stringify!($name), table) });
        }
    };
}

snapshot!(from_xsd: Xsd to "ecmascript java rust xpath", &[
    r"\d{3}-[A-Z]{2}|\d{7}",
    r"[\w.\-]+@\w+",
    r"$\s*.^",
    r"[a-z-[aeiou]]+",
    r"[\p{L}\p{N}-[_x]]",
    r"\p{IsGreek}\P{Lu}",
    r"\i\c*",
    r"(a?b*)*",
    "",
]);

snapshot!(from_java: Java to "rust ecmascript perl python pcre2", &[
    r"(?<year>[0-9]{4})-(a|bc)*?",
    r"\d+\s[\w.-]+\.",
    r"^a.c$",
    r"^\s*$",
    r"(?m)^a$",
    r"\bcat\b",
    r"(?i)hello",
    "select\\s+from\ti",
    "straße\tiu",
    r"[\p{Alpha}&&[^x]]\h",
    r#""[^"]*+""#,
    r"(?>a|ab)c",
    r"(?<=ab?)c(?!d)",
    r"(\w)\1(a)?\2",
    r"(?:(a)|b)+",
    r"(a*)*b",
    r"(?:^|a){2}b",
    r"\B",
]);

snapshot!(from_perl: Perl to "java pcre2 python ecmascript", &[
    r"^(?<my_id>\d+)\k<my_id>$",
    r"(?i)mass",
    r"(?i)([a-h])\1",
    r"(a)?(?(1)b|c)",
    r"(?(?!y)xb|ya)z",
    r"(a|^b){0}c",
    r"(\d\d):(?1)",
    r"\((?:[^()]|(?R))*\)",
    r"(?|(a)|(b))\Kc",
    r"a+(*SKIP)b",
    r"(?<=\p{So})a",
]);

snapshot!(from_posix: GnuEre to "java rust bre", &[
    r"^[[:digit:]]+(\.[0-9]+)?$",
    "a|ab",
    "(a|ab)(c|bcd)?",
    r"\<[ab]\>",
    "^a.$\tn",
    r"(a*)b\1",
]);

snapshot!(to_the_other_flavors: Java to "xsd xpath ere gnu-bre tregexpr dotnet-lexer", &[
    r"\Aab+\z",
    r"^(?:ab)+ c$",
    r"(?:^|,)[-\]^a]",
    r"(?i)a.*?b",
    r"(?!0)\d{300}",
    r"a\+\?",
    r"\p{L}",
]);

snapshot!(on_printable_texts: Java to "rust ecmascript python xsd" on PRINTABLE, &[
    r"^\w+\b.\d$",
    r"\p{L}\P{Nd}",
    r"(?i)ask",
]);

snapshot!(around_the_faults_of_python: Perl to "python", &[
    r"(?:a+){2}+",
    r"(?:a|ab){2,}+c",
    r"(?:ab){2}+c++",
    r"(?:(a)|b)*+",
    r"(?<=(a)(?=\1))a",
    r"(?<=(a)(?=(?(1)a|b)))a",
    r"(a)(?<=(?=\1).)",
]);

snapshot!(around_the_faults_of_pcre2: Java to "pcre2", &[
    r"\S+\h+\S+",
    r"\v*?\S",
    r"\S\h",
    r"\d+(?:\.\d+)?+\d",
    r"a+(?>|b)a",
    r"a+(?:b)?+a",
    r"a+(?>b|c)a",
    r"\P{Nd}{1,2}\P{Po}",
    r"(?=a).*a",
    r"(?=a)[a-z]+",
    r"(?<=a{40000}a{40000})b",
]);

snapshot!(from_ecmascript: EcmaScript to "python java rust dotnet ecmascript", &[
    r#""[^"]*""#,
    r"a.b",
    r"^.{2}$",
    "^.{2}$\tu",
    r"\uD83D[\uDE00-\uDE4F]",
    "ab|c\ty",
    "^a\tgim",
    r"(a*)*b(c*)?",
    r"(?:|a)+",
    r"(a*)+",
    r"(?:(a)|b)+",
    r"(a)?\1",
    r"(?<=(\d+)(\d+))$",
    r"(?<=(a)\1)b",
    r"(?<=\1(a))b",
    "[\\q{ab|c}x]\tv",
]);

snapshot!(from_dotnet: DotNet to "pcre2 ecmascript dotnet", &[
    r"(?<y>[0-9]+)-([0-9]+)",
    r"(?<o>a)+(?<-o>b)+",
    "a+b\tr",
    "(a)\\1\tr",
    r"(?<=a(?>a*))b",
    r"(?<=(?(?=b)a|c))[bd]",
    r"(?>[a-z-[aeiou]]+)e",
]);

snapshot!(to_dotnet: Java to "dotnet", &[
    r#""[^"]*""#,
    r"a[^b]c",
    r"([^a]*)([^b]+)",
    r"(?<!\S)a(?=[^b])",
    "😀+[😀-😎]",
    r"[\x{1F300}-\x{1FAFF}]",
    r"(?<![a-z])(?![a-z])(?<!\A)",
    r"(?<year>[0-9]{4})-([0-9]+)\2",
    r"a++b",
    r"a(|b)+?c",
]);

snapshot!(to_the_automata: Pcre2 to "re2 rust", &[
    r"(?:a+)?b",
    r"a{2500}",
    r"(?:[a-z]{1,63}\.){1,40}",
    r"([a-z]{1,63}\.){1,40}",
    r"\B",
    r"a\B",
    r"(a|){0,2}b",
    "a.b\tis",
]);

snapshot!(for_older_releases_of_pcre2: Pcre2 to "pcre2 python", &[
    r"a\z",
    r"\Ba",
    r"a{,2}b{1, 2}",
    r"(?<=ab?)c",
    r"(?<=(?:a|bc))d",
    r"(?<=a.{1,99})b",
    r"(?r)(?i)k",
    r"[a&&b]",
    r"\p{Ol_Onal}",
    "a+(*SKIP)b\ti",
]);

snapshot!(for_older_releases_of_python: Python to "python", &[r"a\z", r"\Ba", r"(?:(a)|b)*+", "a.\ts"]);

snapshot!(for_older_releases_of_ecmascript: EcmaScript to "ecmascript", &[
    r"(?i:a)b",
    r"(?<n>a)|(?<n>b)",
    r"a{,2}\_",
]);

snapshot!(on_the_bmp: DotNet to "python ecmascript" on BMP, &[r"^\d.{2}\z", r"[^\uD800]"]);

snapshot!(calls_in_pcre2: Perl to "pcre2", &[
    r"(?<R>a)(?(R)b|c)",
    r"(?<R1>a(?(R1)b|c))\k<R1>",
    r"(?<R>a)\k<R>",
    r"x(?R)b|b+",
]);
