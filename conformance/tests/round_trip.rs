//! Printing a pattern and parsing it again keeps its meaning.

use polyrex::{Alphabet, ErrorKind, Flavor, Limit, Regex, Target, Translator};
use polyrex_conformance::random::Generator;

const TEXTS: usize = 40;

type Spans = Vec<Option<(usize, usize)>>;

/// The first match with its groups, or `None` if the search ran into a limit.
fn first_match(regex: &Regex, text: &str) -> Option<Option<Spans>> {
    let groups = regex.captures(text).ok()?;
    Some(groups.map(|all| all.iter().map(|it| it.map(|it| (it.start(), it.end()))).collect()))
}

/// Translates random patterns to every flavor, and returns the share that was not refused.
/// `POLYREX_PATTERNS` sets how many, for a longer run.
fn round_trip(mut generator: Generator, match_only: bool, alphabet: Alphabet) -> f64 {
    let patterns = std::env::var("POLYREX_PATTERNS").map_or(60, |count| count.parse().unwrap());
    let mut translated = 0;
    let mut translator = Translator::new();
    translator.match_only(match_only).alphabet(alphabet.clone());
    for _ in 0..patterns {
        let (source, flags) = generator.regex();
        let texts: Vec<String> = (0..TEXTS)
            .map(|_| generator.text().chars().filter(|&c| alphabet.contains(c)).collect())
            .collect();
        for &flavor in Flavor::ALL {
            let about = format!("{} {:?} ({flags}) to {flavor}", source.flavor(), source.as_str());
            let translation = match translator.translate(&source, flavor) {
                Ok(translation) => translation,
                Err(refusal) => {
                    assert_eq!(refusal.error.kind(), ErrorKind::Unsupported, "{about}");
                    let construct = refusal.error.span().and_then(|span| source.as_str().get(span));
                    assert!(construct.is_some(), "{about}: {refusal}");
                    continue;
                }
            };
            translated += 1;
            // The others are also written for their older releases, or with their flags inside.
            let is_kept_at_home =
                Target::from(flavor) == Target::Flavor(flavor) && flavor != Flavor::Re2;
            if flavor == source.flavor() && is_kept_at_home {
                assert_eq!(translation.pattern, source.as_str(), "{about}");
            }
            let printed =
                Regex::builder(flavor, &translation.pattern).flags(&translation.flags).build();
            let printed =
                printed.unwrap_or_else(|error| panic!("{about}: {translation:?}: {error}"));
            let is_schema = |flavor| matches!(flavor, Flavor::Xsd | Flavor::Xsd10);
            let keeps_spans = !match_only && !is_schema(flavor) && !is_schema(source.flavor());
            for text in &texts {
                let (Some(expected), Some(found)) =
                    (first_match(&source, text), first_match(&printed, text))
                else {
                    continue;
                };
                let agree = if keeps_spans {
                    expected == found
                } else {
                    expected.is_some() == found.is_some()
                };
                assert!(agree, "{about}: {translation:?} on {text:?}: {found:?}, not {expected:?}");
            }
        }
    }
    f64::from(translated) / f64::from(patterns) / Flavor::ALL.len() as f64
}

#[test]
fn spans_and_groups_are_kept() {
    assert!(round_trip(Generator::new(1), false, Alphabet::UNICODE) > 0.4);
}

#[test]
fn matches_are_kept() {
    assert!(round_trip(Generator::new(2), true, Alphabet::UNICODE) > 0.6);
}

#[test]
fn meaning_is_kept_on_an_alphabet() {
    assert!(round_trip(Generator::new(3), false, Alphabet::ASCII) > 0.4);
    assert!(round_trip(Generator::new(8), false, Alphabet::BMP) > 0.4);
    assert!(round_trip(Generator::new(4), true, Alphabet::PRINTABLE) > 0.6);
}

#[test]
fn the_order_of_backtracking_is_kept() {
    assert!(round_trip(Generator::for_backtracking(6), false, Alphabet::UNICODE) > 0.2);
}

/// Constructs that some target gets by copying what they hold, as their text before and after it.
const MULTIPLIERS: &[(&str, &str, Target)] = &[
    ("(?:", r"|\b){8}", Target::Flavor(Flavor::Java)),
    ("(?(?=", ")b|c)", Target::Python),
    ("(?:", "){1,600}b", Target::Flavor(Flavor::Ere)),
    ("(?<=x(?=", ")a{1,30})", Target::Python),
    ("(?:a?", "|b?c?)*", Target::Flavor(Flavor::TRegExpr)),
    ("(?:(?!ab)", "|.)+b?", Target::Rust),
    ("(?:^|", "){2,3}", Target::Flavor(Flavor::Xsd)),
];

/// Without a budget, each of these would need more memory than any machine has.
#[test]
fn nested_copies_end_in_an_answer_or_a_limit() {
    let (mut rng, mut limits) = (fastrand::Rng::with_seed(7), 0);
    for &(before, after, target) in MULTIPLIERS {
        let mut pattern = String::from("a");
        for _ in 0..30 {
            let other = MULTIPLIERS[rng.usize(..MULTIPLIERS.len())];
            let (before, after) =
                if rng.u8(..8) == 0 { (other.0, other.1) } else { (before, after) };
            pattern = format!("{before}{pattern}{after}");
        }
        let regex = Regex::builder(Flavor::Perl, &pattern).size_limit(1 << 20).build().unwrap();
        let Err(refusal) = Translator::new().match_only(true).translate(&regex, target) else {
            continue;
        };
        match refusal.error.kind() {
            ErrorKind::Limit(Limit::Size | Limit::PatternLength) => limits += 1,
            kind => assert_eq!(kind, ErrorKind::Unsupported, "{pattern}"),
        }
    }
    assert!(limits >= 3, "only {limits} patterns grew large");
}

#[test]
fn a_long_list_of_words_is_translated() {
    let words: Vec<String> = (0..20_000).map(|n| format!("w{n}x")).collect();
    let regex = Regex::new(Flavor::Java, &(words.join("|") + r"|\d")).unwrap();
    let translation = Translator::new().match_only(true).translate(&regex, Flavor::Ere).unwrap();
    assert_eq!(translation.pattern, words.join("|") + "|[0-9]");
}

#[test]
fn each_target_has_one_name() {
    let mut names: Vec<&str> = Target::all().map(Target::name).collect();
    names.sort_unstable();
    names.dedup();
    assert_eq!((names.len(), Target::all().count()), (Flavor::ALL.len(), Flavor::ALL.len()));
    assert_eq!("rust".parse(), Ok(Target::Rust));
    let digit = Regex::new(Flavor::Java, r"\d").unwrap();
    let translation = Translator::new().translate(&digit, Target::Flavor(Flavor::Rust));
    assert_eq!(translation.unwrap().pattern, "[0-9]");
}

#[test]
fn rust_finds_the_same() {
    let mut generator = Generator::new(5);
    let mut compared = 0;
    for match_only in [false, true].into_iter().cycle().take(200) {
        let (source, flags) = generator.regex();
        let Ok(translation) =
            Translator::new().match_only(match_only).translate(&source, Target::Rust)
        else {
            continue;
        };
        let about = format!("{} {:?} ({flags}): {translation:?}", source.flavor(), source.as_str());
        let printed =
            regex::Regex::new(&translation.pattern).unwrap_or_else(|e| panic!("{about}: {e}"));
        for text in (0..TEXTS).map(|_| generator.text()) {
            let Ok(expected) = source.find(&text) else { continue };
            let (expected, found) =
                (expected.map(|it| it.range()), printed.find(&text).map(|it| it.range()));
            assert!(
                expected == found || (match_only && expected.is_some() == found.is_some()),
                "{about} on {text:?}"
            );
            compared += 1;
        }
    }
    assert!(compared > 100 * TEXTS);
}

#[test]
fn deep_patterns_fit_a_small_stack() {
    let work = || {
        for levels in [7, 98] {
            let pattern = r"(a|\bb$".repeat(levels) + &")*".repeat(levels);
            let regex = Regex::new(Flavor::Java, &pattern).unwrap();
            let translate = |target| Translator::new().match_only(true).translate(&regex, target);
            assert!(translate(Target::EcmaScript).is_ok());
            for refusal in [Target::Rust, Flavor::Xsd.into()]
                .map(translate)
                .iter()
                .flat_map(|it| it.as_ref().err())
            {
                assert_eq!(refusal.error.kind(), ErrorKind::Unsupported);
            }
        }
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}
