use polyrex::{Flavor, Regex, escape, escape_template};

use crate::random_text;

fn alphabet() -> String {
    ('\0'..='\u{7F}').chain("\\\\[]{}^$-é\u{85}\u{A0}\u{301}\u{2028}\u{FFFF}😀".chars()).collect()
}

#[test]
fn an_escaped_text_matches_itself_and_no_other() {
    let (mut rng, alphabet) = (fastrand::Rng::with_seed(1), alphabet());
    for &flavor in Flavor::ALL {
        for _ in 0..1000 {
            let text = random_text(&mut rng, &alphabet, 6);
            let pattern = escape(flavor, &text);
            let re = Regex::new(flavor, &pattern)
                .unwrap_or_else(|error| panic!("{flavor} {pattern:?}: {error}"));
            let mut other: Vec<char> = text.chars().collect();
            let at = rng.usize(..=other.len());
            let removed = at..other.len().min(at + rng.usize(..2));
            other.splice(removed, random_text(&mut rng, &alphabet, 1).chars());
            for tried in [text.clone(), String::from_iter(other)] {
                let is_match = re.full_match(&tried).unwrap().is_some();
                assert_eq!(is_match, tried == text, "{flavor} {pattern:?} on {tried:?}");
            }
            assert_eq!(re.captures_len(), 1);
        }
    }
}

#[test]
fn escaped_texts_can_be_joined() {
    let (mut rng, alphabet) = (fastrand::Rng::with_seed(2), alphabet());
    for &flavor in Flavor::ALL {
        for _ in 0..500 {
            let texts = [(); 2].map(|()| random_text(&mut rng, &alphabet, 2));
            let pattern = escape(flavor, &texts[0]) + &escape(flavor, &texts[1]);
            let found = Regex::new(flavor, &pattern)
                .and_then(|re| Ok(re.full_match(&texts.concat())?.is_some()));
            assert_eq!(found, Ok(true), "{flavor} {pattern:?}");
        }
    }
}

#[test]
fn escaped_whitespace_counts_where_a_flag_would_ignore_it() {
    let has_flag =
        |flavor: &Flavor| Regex::builder(*flavor, "").ignore_whitespace(true).build().is_ok();
    for flavor in Flavor::ALL.iter().copied().filter(has_flag) {
        let text = "a #\t\r\n\u{C}\u{85}\u{2028}b";
        let re = Regex::builder(flavor, &escape(flavor, text)).ignore_whitespace(true).build();
        assert!(re.unwrap().full_match(text).unwrap().is_some(), "{flavor}");
    }
}

#[test]
fn an_escaped_template_expands_to_the_text() {
    let mut rng = fastrand::Rng::with_seed(3);
    for &flavor in Flavor::ALL {
        let re = Regex::new(flavor, "x").unwrap();
        for alphabet in [&alphabet(), r"\$&@{}`'+01UuLEnx"] {
            for _ in 0..1000 {
                let text = random_text(&mut rng, alphabet, 8);
                let template = escape_template(flavor, &text);
                assert_eq!(re.replace("x", &template), Ok(text.into()), "{flavor} {template:?}");
            }
        }
    }
}
