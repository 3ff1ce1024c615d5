use polyrex::Flavor::{self, *};
use polyrex::{ErrorKind, Regex};

use crate::{kind_of, random_text, spans};

#[test]
fn whole_words_and_texts_work_in_every_flavor() {
    let mut rng = fastrand::Rng::with_seed(1);
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    for &flavor in Flavor::ALL.iter().filter(|flavor| !matches!(flavor, Xsd | Xsd10)) {
        for _ in 0..60 {
            let needle = random_text(&mut rng, "aé-", 2);
            let builder = || Regex::builder(flavor, &polyrex::escape(flavor, &needle));
            let words = builder().whole_words(true).build().unwrap();
            let whole = builder().whole_text(true).build().unwrap();
            for _ in 0..10 {
                let text = random_text(&mut rng, "aé-_ \n", 5);
                let stands_alone = |at| {
                    let Some((before, rest)) = text.split_at_checked(at) else { return false };
                    let after = rest.strip_prefix(&needle);
                    !before.ends_with(is_word) && after.is_some_and(|it| !it.starts_with(is_word))
                };
                let wanted = [(0..=text.len()).any(stands_alone), text == needle];
                let found = [&words, &whole].map(|regex| regex.is_match(&text).unwrap());
                assert_eq!(found, wanted, "{flavor} {needle:?} {text:?}");
            }
        }
    }
}

#[test]
fn another_path_is_tried_if_the_first_ends_inside_a_word() {
    let words = Regex::builder(Java, "a|ab|b").whole_words(true).build().unwrap();
    assert_eq!(spans(&words, "ab abb b"), [(0, 2), (7, 8)]);
}

#[test]
fn what_would_escape_the_conditions_is_refused() {
    for pattern in ["a(?R)?b", "a(*ACCEPT)b"] {
        let outcome = Regex::builder(Perl, pattern).whole_text(true).build();
        assert_eq!(kind_of(outcome), ErrorKind::Unsupported);
    }
}
