//! The hostile cases, for the tests and for the benchmark that times them.

use polyrex::{ErrorKind, Flavor, Regex};

const MEGABYTE: usize = 1 << 20;

pub struct Case {
    pub name: &'static str,
    pub flavor: Flavor,
    pub pattern: String,
    macros: Vec<(String, String)>,
    text: String,
    matches: bool,
    may_be_refused: bool,
}

impl Case {
    /// Says how it ended, or what was wrong with that.
    pub fn run_on_small_stack(&self) -> Result<&'static str, String> {
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(256 << 10);
            thread.spawn_scoped(scope, || self.run()).expect("a thread").join().expect("no panic")
        })
    }

    fn run(&self) -> Result<&'static str, String> {
        let mut builder = Regex::builder(self.flavor, &self.pattern);
        for (name, pattern) in &self.macros {
            builder.define_macro(name, pattern);
        }
        let answers = builder.build().and_then(|regex| {
            Ok([regex.is_match(&self.text)?, regex.captures(&self.text)?.is_some()])
        });
        match answers {
            Ok(answers) if answers == [self.matches; 2] => Ok("answered"),
            Ok(answers) => Err(format!("answered {answers:?}")),
            Err(error) => match error.kind() {
                ErrorKind::Limit(_) if self.may_be_refused => Ok("refused at a limit"),
                // Most flavors have a largest count of their own.
                ErrorKind::Syntax if self.may_be_refused && self.name.contains("count") => {
                    Ok("rejected by the flavor")
                }
                _ => Err(error.to_string()),
            },
        }
    }
}

/// A case whose pattern is written as an ERE, and respelled where the flavor is a BRE.
fn case(flavor: Flavor, name: &'static str, pattern: &str, text: String, matches: bool) -> Case {
    let escaped = match flavor {
        Flavor::Bre | Flavor::GnuBre | Flavor::Sre => "(){}|+?",
        Flavor::Emacs => "()|",
        _ => "",
    };
    let respell = |c: char| [escaped.contains(c).then_some('\\'), Some(c)];
    let pattern = pattern.chars().flat_map(respell).flatten().collect();
    Case { name, flavor, pattern, macros: Vec::new(), text, matches, may_be_refused: false }
}

fn nested(open: &str, inside: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), inside, &close.repeat(depth)].concat()
}

fn has_backreferences(flavor: Flavor) -> bool {
    let group = case(flavor, "", r"(a)\1", String::new(), true).pattern;
    Regex::new(flavor, &group).is_ok_and(|regex| !regex.is_linear())
}

pub fn may_be_refused(flavor: Flavor) -> Vec<Case> {
    let case = |name, pattern: &str, text: &str, matches| {
        case(flavor, name, pattern, text.to_owned(), matches)
    };
    let many = |count| "a".repeat(count);
    // PCRE2 rejects so many capturing groups by itself.
    let open = if flavor == Flavor::Pcre2 { "(?:" } else { "(" };
    // To RE2, ten digits in braces are text, and to Emacs any are.
    let is_count = !matches!(flavor, Flavor::Re2 | Flavor::Emacs);
    let mut cases = vec![
        case("100,000 nested groups", &nested(open, "a", ")", 100_000), "a", true),
        case("a count of a count of a count", "((a{1000}){1000}){1000}", &many(10_000), false),
        case("the count 2147483647", "a{2147483647}", &many(10_000), false),
        case("a count up to 2147483647", "(ab?){1,2147483647}", &many(10_000), is_count),
        case("a 10 MB pattern", &many(10 * MEGABYTE), "a", false),
        case("a pattern of the greatest length allowed", &"a.".repeat(MEGABYTE), "a", false),
        case("20,000 groups", &"(a*)".repeat(20_000), "aaa", true),
    ];
    // These are slow, and meet the same engines in any flavor of their kind.
    if matches!(flavor, Flavor::Java | Flavor::Xsd | Flavor::GnuEre) {
        cases.extend([
            case("a count of a count on a megabyte", "(a{1000}){1000}a*", &many(MEGABYTE), true),
            case(
                "a count of a count that keeps 40,000 threads running",
                "(.{0,200}){0,200}x",
                &(many(16_000) + "x"),
                true,
            ),
        ]);
    }
    match flavor {
        Flavor::Java | Flavor::Rust => {
            cases.push(case("100,000 nested classes", &nested("[", "a", "]", 100_000), "a", true))
        }
        Flavor::Xsd | Flavor::Xsd10 | Flavor::XPath | Flavor::DotNet => {
            cases.push(case(
                "100,000 nested classes",
                &nested("[a-", "[a]", "]", 100_000),
                "a",
                true,
            ));
        }
        Flavor::Perl | Flavor::Pcre2 => cases.extend([
            case("left recursion", "^((?1)a|a)$", "aaa", true),
            case(
                "recursion a million deep",
                "^(a(?1)?b)$",
                &(many(MEGABYTE) + &"b".repeat(MEGABYTE)),
                true,
            ),
        ]),
        Flavor::DotNetLexer => {
            let doubling = |n: usize| (format!("M{n}"), format!("{{M{}}}", n + 1).repeat(2));
            let macros = (0..40).map(doubling).chain([("M40".into(), "a".into())]).collect();
            cases.push(Case { macros, ..case("macros that double 40 times", "{M0}", "a", false) });
        }
        _ => {}
    }
    // TRegExpr rejects a loop over what can be empty, and an SRE any loop over a group.
    if has_backreferences(flavor) && !matches!(flavor, Flavor::TRegExpr | Flavor::Sre) {
        cases.push(case(r"(a*)*\1b on 10,000 a", r"(a*)*\1b", &many(10_000), false));
        cases.push(case(
            r"(a*)*x\1b, where only the groups rule a match out",
            r"(a*)*x\1b",
            &(many(10_000) + "xcb"),
            false,
        ));
    }
    if flavor == Flavor::Pcre2 {
        let calls = (1..20_000).map(|group| format!("((?{}))", group + 1)).collect::<String>();
        cases.push(case(
            "a lookbehind that counts 20,000 calls",
            &format!("(?<=(?1))(?(DEFINE){calls}(a))"),
            "a",
            true,
        ));
    }
    cases.into_iter().map(|case| Case { may_be_refused: true, ..case }).collect()
}

pub fn must_be_answered(flavor: Flavor) -> Vec<Case> {
    let case =
        |name, pattern: &str, text: String, matches| case(flavor, name, pattern, text, matches);
    let megabyte = |unit: &str| unit.repeat(MEGABYTE / unit.len());
    let is_xsd = matches!(flavor, Flavor::Xsd | Flavor::Xsd10);
    let mut cases = vec![];
    if !matches!(flavor, Flavor::Bre | Flavor::Sre) {
        let word = |n: u64| {
            (0..9).map(move |place| {
                char::from(b'a' + (n.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (5 * place) & 15) as u8)
            })
        };
        let words: Vec<String> = (1..=50_000).map(|n| word(n).collect()).collect();
        let near_misses = if is_xsd {
            String::new()
        } else {
            words.iter().map(|word| format!("{}, ", &word[1..])).collect()
        };
        cases.extend([
            case(
                "an alternation of 50,000 words",
                &words.join("|"),
                near_misses + &words[49_999],
                true,
            ),
            case("(x+x+)+y on a megabyte", "(x+x+)+y", megabyte("x") + "-y", false),
            case("(a|aa)*b on a megabyte", "(a|aa)*b", megabyte("a") + "b", true),
        ]);
    }
    if is_xsd {
        cases.extend(
            [4000, 4001].map(|len| case(".{1,4000}", ".{1,4000}", "é".repeat(len), len == 4000)),
        );
    }
    if matches!(flavor, Flavor::Java | Flavor::Perl | Flavor::DotNetLexer | Flavor::EcmaScript) {
        let (plain, tenfold) = (
            if flavor == Flavor::DotNetLexer { "(" } else { "(?:" },
            megabyte(r#"a \"b\""#).repeat(10),
        );
        cases.extend([
            case(
                "(a|b|ab)*(?=c) on a million ab",
                "(a|b|ab)*(?=c)",
                "ab".repeat(1_000_000) + "c",
                true,
            ),
            case(
                r"(?<=\b[lL]a\s{1,9})x on a megabyte",
                r"(?<=\b[lL]a\s{1,9})x",
                megabyte("ala x ") + "La \t x",
                true,
            ),
            case(
                "^(?:(?=a)a|a)*$ on a megabyte",
                &format!("^{plain}(?=a)a|a)*$"),
                megabyte("a") + "!",
                false,
            ),
            case(
                "a quoted value of 10 MB",
                &format!(r#"\"({plain}[^"\\]|\\.)*)\""#),
                format!("\"{tenfold}\""),
                true,
            ),
        ]);
    }
    if matches!(flavor, Flavor::Java | Flavor::Perl) {
        cases.push(case("(?>a+|b)*c on a megabyte", "(?>a+|b)*c", megabyte("a") + "-c", true));
    }
    cases
}

/// Patterns at the default nesting limit, which every engine then has to walk.
pub fn deeply_nested(flavor: Flavor) -> Vec<Case> {
    let close = match flavor {
        Flavor::Emacs => ")+",
        Flavor::Sre => ")",
        _ => "){1,}",
    };
    let mut shapes = vec![("(b*", "a", close, 99)];
    if !matches!(flavor, Flavor::Bre | Flavor::Sre) {
        shapes.push(("(b|c*", "a", ")+", 99));
    }
    if matches!(flavor, Flavor::EcmaScript | Flavor::DotNet) {
        shapes.extend([
            ("(b|.*", "a", ")+", 99),
            ("(?=b|c*", "a+$", ")", 99),
            ("(?<=b|c*", "a", ")", 99),
        ]);
    }
    if matches!(flavor, Flavor::Java | Flavor::Perl | Flavor::Python | Flavor::Pcre2) {
        shapes.extend([
            ("(?>b|c*", "a", ")+", 99),
            ("(?=b|c*", "a+$", ")", 99),
            ("(?:b|c*", "a", ")++", 99),
            ("(?=(b|c*", "a+$", "))", 49),
        ]);
    }
    let mut cases = Vec::new();
    for (open, inside, close, depth) in shapes {
        let pattern = nested(open, inside, close, depth);
        cases.push(case(flavor, "99 levels", &pattern, "a".repeat(20_000), true));
        if has_backreferences(flavor) {
            cases.push(case(
                flavor,
                "99 levels and a backreference",
                &format!(r"(a)\1{pattern}"),
                "aaa".to_owned(),
                true,
            ));
        }
    }
    cases
}
