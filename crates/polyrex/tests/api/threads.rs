use std::thread;

use polyrex::Flavor::*;
use polyrex::lexer::State;
use polyrex::{Lexer, RegexSet};

use crate::{random_text, regex, spans};

#[test]
fn threads_that_share_get_the_answers_of_one_alone() {
    let patterns = ["ab", r"\b[ab]*a[ab]{3}(?! )", r"(\w+) \1"];
    let compile = || {
        let mut builder = Lexer::builder("");
        for pattern in patterns {
            builder.rule(State::START, (Java, pattern), pattern).unwrap();
        }
        let (lexer, set) = (builder.build(), RegexSet::new(Java, patterns).unwrap());
        let regexes = patterns.map(|pattern| regex(Java, pattern));
        move |text: &str| {
            let tokens = lexer.tokens(text).map(|token| token.unwrap().into_kind());
            (
                regexes.each_ref().map(|re| spans(re, text)),
                set.matches(text),
                Vec::from_iter(tokens),
            )
        }
    };
    let shared = &compile();
    thread::scope(|scope| {
        for seed in 0..8 {
            scope.spawn(move || {
                let (own, mut rng) = (compile(), fastrand::Rng::with_seed(seed));
                for _ in 0..300 {
                    let text = random_text(&mut rng, "aab ", 40);
                    assert_eq!(shared(&text), own(&text));
                }
            });
        }
    });
}

#[test]
fn an_iterator_can_move_to_another_thread() {
    let re = regex(Java, r"\d+");
    let mut matches = re.find_iter("1 22 333");
    matches.next();
    assert_eq!(thread::scope(|scope| scope.spawn(move || matches.count()).join().unwrap()), 2);
}
